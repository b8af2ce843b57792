"""False alarms on real charts, and what becomes of bad readings that are put into them.

    python benchmarks/screening.py [--data FOLDER] [--only clean|spoiled]

The charts are real and the faults are simulated. Error is that on a fifth of each chart, which
no fit sees and which is never spoiled.
"""

import argparse
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from specprofile.colorimetry import delta_e_2000
from specprofile.errors import SpecprofileError
from specprofile.measurements import Measurements, read_measurements
from specprofile.models import PrinterModel, fit
from specprofile.types import Array

SPOILED = ("p800-rgb.txt", "munki-rgb.ti3", "barbieri-cmyk.txt", "spectroscan-cmyk.ti3")
STRIP = 24
WORDS = {"smudges": "smudged", "backwards": "backwards", "shifted": "shifted", "pages": "swapped"}


def fit_and_listen(m: Measurements) -> tuple[PrinterModel, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return fit(m), [str(warning.message) for warning in caught]


def spoil(m: Measurements, fault: str, random: np.random.Generator) -> tuple[Measurements, Array]:
    """The chart with a fault, and each patch's dE00 from its true reading."""
    rows, share = np.arange(len(m)), np.ones((len(m), 1))
    source, gain = rows.copy(), share.copy()
    start = STRIP * random.integers(1, len(m) // STRIP - 1)
    strip = rows[start : start + STRIP]
    if fault == "smudges":  # half are dirtied, and half are read partly off their neighbour
        dirty, astray = np.array_split(random.choice(rows, round(len(m) / 50), replace=False), 2)
        gain[dirty, 0] = random.uniform(0.5, 0.85, len(dirty))
        source[astray], share[astray, 0] = astray - 1, random.uniform(0.2, 0.6, len(astray))
    elif fault == "backwards":
        source[strip] = strip[::-1]
    elif fault == "shifted":
        source[strip] = strip + 1
    else:
        page = len(m) // 4
        source[page : 3 * page] = np.roll(rows[page : 3 * page], page)

    def mixed(values: Array) -> Array:
        return gain * (share * values[source] + (1 - share) * values)

    spoiled = replace(m, xyz=mixed(m.xyz), spectra=mixed(m.spectra))
    return spoiled, delta_e_2000(m.lab, spoiled.lab)


def count_false_alarms(paths: list[Path]) -> None:
    print(f"{'chart':24}{'patches':>8}{'suspects':>9}  other warnings")
    for path in paths:
        model, said = fit_and_listen(read_measurements(path))
        others = [text for text in said if "smudged" not in text]
        print(f"{path.name:24}{len(model.suspects):8}{model.suspects.sum():9}  {others or ''}")


def try_faults(paths: list[Path]) -> None:
    print(f"{'chart':22}{'fault':11}{'error':>7}{'rise':>7}  found of those off by 3, named as")
    for path in paths:
        m, random = read_measurements(path), np.random.default_rng(0)
        unseen = random.random(len(m)) < 0.2
        # Holding patches out tears gaps in the strips, so they are taken in the file's order.
        chart, test = replace(m.take(~unseen), places=()), m.take(unseen)
        clean = delta_e_2000(fit_and_listen(chart)[0].lab(test.device), test.lab).mean()
        print(f"{path.name:22}{'none':11}{clean:7.3f}")
        for fault, word in WORDS.items():
            spoiled, damage = spoil(chart, fault, random)
            try:
                model, said = fit_and_listen(spoiled)
            except SpecprofileError as error:
                print(f"{'':22}{fault:11}refused: {str(error).partition(': ')[2][:90]}")
                continue
            error_now = delta_e_2000(model.lab(test.device), test.lab).mean()
            named = any(word in text for text in said)
            print(
                f"{'':22}{fault:11}{error_now:7.3f}{error_now / clean - 1:+7.1%}  "
                f"{model.suspects[damage > 3].sum()} of {(damage > 3).sum()}, "
                f"{word if named else 'NOT NAMED'}",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--only", choices=("clean", "spoiled"))
    options = parser.parse_args()
    charts = options.data / "charts"
    if options.only != "spoiled":
        debian = sorted(Path("/usr/share/color/icc").glob("*.ti3"))
        count_false_alarms(
            [*sorted(charts.iterdir()), options.data / "dialects/IFRA26L.txt", *debian]
        )
    if options.only != "clean":
        try_faults([charts / name for name in SPOILED])


if __name__ == "__main__":
    main()
