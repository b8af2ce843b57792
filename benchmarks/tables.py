"""The quality of our tables, beside other makers' profiles of the same measurements.

    python benchmarks/tables.py [DATA_FOLDER] [--also COLPROF.icc]

Every figure is taken through the system's LittleCMS. docs/profiles.md explains them. `--also`
adds the FOGRA51 profile that `benchmarks/speed.py --keep` saves from colprof.
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import specprofile
from specprofile.colorimetry import delta_e_2000, lab_to_xyz

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from tests import lcms
from tests.profiling.figures import Printed

DEBIAN = Path("/usr/share/color/icc")


def blue_turn(printed: Printed, intent: str) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import colour

    def hue(lab: np.ndarray) -> np.ndarray:
        d65 = colour.chromatic_adaptation(lab_to_xyz(lab), (0.9642, 1, 0.8249), (0.9505, 1, 1.0888))
        return np.arctan2(*colour.XYZ_to_IPT(d65).T[:0:-1])

    blues = np.outer(np.linspace(0.5, 1, 11), (0, 0, 1))
    turn = hue(printed.colour(printed.separate(blues, intent))) - hue(printed.source_lab(blues))
    return float(np.degrees(np.abs(turn)).max())


def row(path: Path, limit: float | None) -> str:
    printed = Printed(lcms.load(), path)
    error = printed.round_trip(limit or 400)
    cells = [f"{error.mean():.2f} / {error.max():.1f}"]
    rgb = np.random.default_rng(7).random((20_000, 3))
    for figure in (
        lambda intent: f"{printed.bend(intent):.1f}",
        lambda intent: f"{blue_turn(printed, intent):.0f}°",
        lambda intent: f"{printed.greys(intent)[0, 0]:.1f}",
        lambda intent: f"{np.hypot(*printed.greys(intent)[40:, 1:].T).max():.2f}",
        lambda intent: "{:.1f}".format(
            delta_e_2000(
                printed.source_lab(rgb), printed.colour(printed.separate(rgb, intent))
            ).mean()
        ),
    ):
        cells.append(" / ".join(map(figure, ("relative", "perceptual"))))
    highest = max(map(printed.highest_total, ("relative", "perceptual", "saturation")))
    return " | ".join([*cells, f"{highest:.1f}" if limit else ""])


def main(data: Path, also: Path | None, scratch: Path) -> None:
    charts, profiles = data / "charts", data / "profiles"
    kodak = profiles / "APTEC_Offset_Coated_LinearCTV_2025.icc"
    cases = [
        (charts / "APTEC-coated.txt", 320, {"Kodak": kodak}),
        (charts / "CRPC6.txt", 320, {"X-Rite": profiles / "GRACoL2013_CRPC6.icc"}),
        (charts / "FOGRA51_Spectral.txt", 300, {"colprof -qm": also} if also else {}),
        (charts / "spectroscan-cmyk.ti3", 300, {}),
        (DEBIAN / "FOGRA29L.ti3", 260, {}),
        (DEBIAN / "TR002.ti3", 240, {}),
        (charts / "p800-rgb.txt", None, {}),
        (charts / "FOGRA55.txt", 300, {}),
    ]
    print("| chart, limit | maker | round trip | bend | blue | black | cast | shift | total |")
    print("| --- " * 9 + "|")
    for chart, limit, rivals in cases:
        ours = scratch / "ours.icc"
        model = specprofile.fit(specprofile.read_measurements(chart))
        specprofile.build_profile(model, ours, ink_limit=limit)
        title = chart.stem + (f", {limit} %" if limit else "")
        for maker, path in {"specprofile": ours, **rivals}.items():
            print(f"| {title} | {maker} | {row(path, limit)} |", flush=True)
            title = ""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--also", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        main(given.data, given.also, Path(folder))
