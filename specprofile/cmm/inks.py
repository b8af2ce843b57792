"""What a profile tells about its inks."""

from collections.abc import Callable
from functools import partial

import numpy as np

from specprofile.cmm.black import counts_ink
from specprofile.cmm.pipelines import INTENTS, table_for
from specprofile.cmm.transforms import apply_link, from_lab
from specprofile.icc import CHANNELS, Profile, decode_lab
from specprofile.types import Array

_LETTERS = {"GRAY": "K", "RGB": "RGB", "CMY": "CMY", "CMYK": "CMYK", "Lab": "Lab", "XYZ": "XYZ"}


def output_space(profile: Profile) -> str:
    """The colour space that converting to the profile, or through the link, ends in."""
    return profile.pcs if profile.device_class == "link" else profile.space


def ink_names(profile: Profile) -> tuple[str, ...]:
    """Names of the channels of `output_space`: its letters, or those in the colorant table."""
    space = output_space(profile)
    if space in _LETTERS:
        return tuple(_LETTERS[space])
    count = CHANNELS.get(space) or profile.channels
    tag = "clot" if profile.device_class == "link" else "clrt"
    names = profile.colorant_names(tag) if tag in profile.tags else ()
    if len(names) != count:
        names = ("",) * count
    return tuple(name or f"Ink {i}" for i, name in enumerate(names, 1))


def swap_polarity(space: str, values: Array) -> Array:
    """Ink, where 0 is bare paper, as a profile's device values, or those as ink."""
    return values if counts_ink(space) else 1 - values


def estimate_ink_limit(profile: Profile) -> float | None:
    """The highest total, in percent, that a profile or link asks for with any intent.

    It is `None` where there is no ink to count, as for RGB printers. It comes from a search, so
    the true peak may be a little higher.
    """
    if not counts_ink(output_space(profile)):
        return None
    if profile.device_class == "link":
        return _highest_total(lambda x: apply_link(profile, x), profile.channels)
    intents = {table_for(profile, "B2A", intent): intent for intent in INTENTS[:3]}
    totals = [
        _highest_total(partial(_inks_of_unit_lab, profile, intent), 3)
        for tag, intent in intents.items()
        if tag
    ]
    return max(totals, default=None)


def _inks_of_unit_lab(profile: Profile, intent: str, points: Array) -> Array:
    return from_lab(profile, decode_lab(points, legacy=False), intent)


def _highest_total(inks: Callable[[Array], Array], inputs: int) -> float:
    """Scatter points over the unit cube and its faces, then close in on the best of them."""
    random = np.random.default_rng(0)
    points = np.clip(random.uniform(-0.1, 1.1, (20_000, inputs)), 0, 1)
    for reach in (0.04, 0.015, 0.005, 0.001):
        best = points[np.argsort(inks(points).sum(axis=1))[-50:]]
        near = best + random.normal(0, reach, (40, *best.shape))
        points = np.r_[best, np.clip(near.reshape(-1, inputs), 0, 1)]
    return float(100 * inks(points).sum(axis=1).max())
