"""How well a printer profile's tables agree with each other."""

from dataclasses import dataclass

import numpy as np

from specprofile import cmm, icc
from specprofile.colorimetry import delta_e_2000
from specprofile.types import Array


@dataclass(frozen=True)
class TableFigures:
    """`round_trip` is the dE00 of printable colours to ink and back. Ink is in percent."""

    round_trip_mean: float
    round_trip_p95: float
    ink_on_white: float
    highest_ink_total: float | None


def printable(profile: icc.Profile, count: int, limit: float | None) -> Array:
    """Device values of `count` mixtures of up to four inks, within a total of `limit` percent."""
    random = np.random.default_rng(0)
    ink = random.random((count, profile.channels))
    ink[random.random(ink.shape).argsort(axis=1) >= 4] = 0
    if limit is not None:
        ink *= np.minimum(1, limit / 100 / ink.sum(axis=1, keepdims=True))
    return cmm.swap_polarity(profile.space, ink)


def table_figures(profile: icc.Profile) -> TableFigures:
    """The figures of a profile that has tables in both directions."""
    highest = cmm.estimate_ink_limit(profile)
    wanted = cmm.to_lab(profile, printable(profile, 3000, highest))
    error = delta_e_2000(wanted, cmm.to_lab(profile, cmm.from_lab(profile, wanted)))
    white = np.array([cmm.from_lab(profile, [100, 0, 0], intent) for intent in cmm.INTENTS[:3]])
    on_white = 100 * cmm.swap_polarity(profile.space, white).max()
    return TableFigures(
        float(error.mean()), float(np.percentile(error, 95)), float(on_white), highest
    )
