"""Colours from a device to Lab, from Lab to a device, and from one device to another."""

import numpy as np
from numpy.typing import ArrayLike

from specprofile.cmm.black import compensation, destination_black, has_fixed_black, source_black
from specprofile.cmm.pipelines import (
    change_space,
    input_stages,
    link_stages,
    output_stages,
    paper_white,
)
from specprofile.cmm.stages import Matrix, Stage, run
from specprofile.colorimetry import D50
from specprofile.icc import Profile
from specprofile.types import Array


def transform_stages(
    source: Profile | None,
    destination: Profile | None,
    intent: str = "relative",
    *,
    bpc: bool = False,
) -> list[Stage]:
    """The stages between two profiles. `None` stands for Lab, with D50 white and L* 0 black.

    Between two profiles, a v4 destination forces black point compensation for the perceptual
    and saturation intents, as in LittleCMS. The absolute intent never has it.
    """
    before = input_stages(source, intent) if source else []
    after = output_stages(destination, intent) if destination else []
    first, last = (profile.pcs if profile else "Lab" for profile in (source, destination))
    scaling = Matrix.of(np.ones(3))
    if intent == "absolute":
        whites = [paper_white(profile) if profile else D50 for profile in (source, destination)]
        scaling = Matrix.of(whites[0] / whites[1])
    elif bpc or (source and destination and has_fixed_black(destination, intent)):
        scaling = compensation(
            source_black(source, intent) if source else np.zeros(3),
            destination_black(destination, intent) if destination else np.zeros(3),
        )
    if np.array_equal(scaling.matrix, np.eye(3)):
        return [*before, *change_space(first, last), *after]
    return [*before, *change_space(first, "XYZ"), scaling, *change_space("XYZ", last), *after]


def to_lab(
    profile: Profile, device: ArrayLike, intent: str = "relative", *, bpc: bool = False
) -> Array:
    """Lab `(..., 3)` of device values `(..., channels)`; `bpc` takes their black to L* 0."""
    return run(transform_stages(profile, None, intent, bpc=bpc), _checked(profile, device))


def from_lab(
    profile: Profile, lab: ArrayLike, intent: str = "relative", *, bpc: bool = False
) -> Array:
    """Device values `(..., channels)` of Lab `(..., 3)`; `bpc` takes L* 0 to their black."""
    return _clipped(run(transform_stages(None, profile, intent, bpc=bpc), lab), profile.space)


def transform(
    source: Profile,
    destination: Profile,
    device: ArrayLike,
    intent: str = "relative",
    *,
    bpc: bool = False,
) -> Array:
    """The destination's device values for those of the source."""
    stages = transform_stages(source, destination, intent, bpc=bpc)
    return _clipped(run(stages, _checked(source, device)), destination.space)


def apply_link(link: Profile, device: ArrayLike) -> Array:
    """Device values after a device link."""
    return _clipped(run(link_stages(link), _checked(link, device)), link.pcs)


def _checked(profile: Profile, device: ArrayLike) -> Array:
    values = np.asarray(device, float)
    if values.shape[-1:] != (profile.channels,):
        raise ValueError(f"{profile.source} takes {profile.channels} channels, not {values.shape}")
    return values


def _clipped(values: Array, space: str) -> Array:
    return values if space in ("Lab", "XYZ") else np.clip(values, 0, 1)
