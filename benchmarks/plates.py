"""A picture of hard gradients through printer profiles, plate by plate, to look for bands in.

    python benchmarks/plates.py OUT.png PROFILE... [--intent perceptual]

Each row is a profile: the print as sRGB, then its plates. From the top, the test image has a
Granger rainbow, a grey ramp, skin tones and a blue sky.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.colors import hsv_to_rgb
from PIL import Image, ImageDraw

from specprofile import cmm, icc

WIDTH, GAP, CAPTION = 300, 4, 16


def blend(corners: list[tuple[int, int, int]], height: int) -> np.ndarray:
    """A field between the colours at top left, top right, bottom left and bottom right."""
    top, bottom = (np.linspace(*corners[i : i + 2], WIDTH) / 255 for i in (0, 2))
    return np.linspace(top, bottom, height)


def test_image() -> np.ndarray:
    hue, level = np.meshgrid(np.linspace(0, 1, WIDTH), np.linspace(0, 2, 200))
    rainbow = hsv_to_rgb(np.dstack([hue, np.minimum(level, 1), np.minimum(2 - level, 1)]))
    grey = blend([(255, 255, 255), (0, 0, 0)] * 2, 30)
    skin = blend([(255, 224, 205), (70, 40, 32), (245, 205, 160), (50, 32, 20)], 50)
    sky = blend([(60, 110, 230), (0, 10, 150), (215, 232, 250), (90, 160, 240)], 70)
    return np.vstack([rainbow, grey, skin, sky])


def panels(rgb: np.ndarray, profile: icc.Profile, intent: str) -> list[tuple[str, np.ndarray]]:
    device = cmm.transform(cmm.srgb(), profile, rgb, intent, bpc=intent == "relative")
    plates = 1 - cmm.swap_polarity(profile.space, device)
    named = zip(cmm.ink_names(profile), np.moveaxis(plates, -1, 0), strict=True)
    return [(profile.description, cmm.transform(profile, cmm.srgb(), device, "relative")), *named]


def main(output: Path, paths: list[Path], intent: str) -> None:
    rgb = test_image()
    rows = [panels(rgb, icc.read_profile(path), intent) for path in paths]
    step_x, step_y = WIDTH + GAP, len(rgb) + CAPTION + GAP
    sheet = Image.new("RGB", (step_x * max(map(len, rows)), step_y * len(rows)), "white")
    for y, row in enumerate(rows):
        for x, (caption, pixels) in enumerate(row):
            picture = Image.fromarray(np.round(255 * pixels.clip(0, 1)).astype(np.uint8))
            sheet.paste(picture, (x * step_x, y * step_y + CAPTION))
            ImageDraw.Draw(sheet).text((x * step_x + 2, y * step_y + 2), caption, "black")
    sheet.save(output, optimize=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("profiles", type=Path, nargs="+")
    parser.add_argument("--intent", default="relative")
    given = parser.parse_args()
    main(given.output, given.profiles, given.intent)
