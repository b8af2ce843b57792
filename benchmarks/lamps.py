"""What `--colour-constant` and `--illuminant` gain on greys, as the fitted model predicts it.

    python benchmarks/lamps.py [DATA_FOLDER]

Each cell is the mean dE00 from neutral, relative to the paper, of greys from L* 25 to 90 that are
separated by the profile and seen under the lamp.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import specprofile
from specprofile import cmm, icc
from specprofile.colorimetry import delta_e_2000, xyz_to_lab

LAMPS = ("D50", "D65", "A", "F11", "LED-B3")
SETTINGS = {
    "default": {},
    "`--gcr 100`": {"gcr": 100},
    "`--colour-constant`": {"colour_constant": True},
    "`--illuminant A`": {"illuminant": "A"},
}


def main(data: Path, path: Path) -> None:
    greys = np.outer(np.linspace(25, 90, 66), (1, 0, 0))
    print("| chart | built with |", " | ".join(LAMPS), "|")
    print("| --- " * (2 + len(LAMPS)) + "|")
    for name in ("FOGRA51_Spectral.txt", "spectroscan-cmyk.ti3"):
        model = specprofile.fit(specprofile.read_measurements(data / "charts" / name))
        for label, options in SETTINGS.items():
            specprofile.build_profile(model, path, ink_limit=300, **options)
            ink = cmm.from_lab(icc.read_profile(path), greys)
            seen = [xyz_to_lab(model.xyz(ink, lamp), model.xyz(0 * ink[0], lamp)) for lamp in LAMPS]
            cells = " | ".join(f"{delta_e_2000(greys, lab).mean():.2f}" for lab in seen)
            print(f"| {Path(name).stem} | {label} | {cells} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else "../shared/data"), Path(scratch) / "lamp.icc")
