"""The stages that one profile contributes, chosen as LittleCMS chooses them.

Device values run from 0 to 1 as the profile counts them: RGB 1 is white and CMYK 1 is solid ink.
Lab and XYZ have their own units, also where they are a profile's device space.
"""

import numpy as np

from specprofile.cmm.stages import Clut, Curves, LabToXyz, Matrix, Stage, XyzToLab
from specprofile.colorimetry import D50
from specprofile.errors import SpecprofileError
from specprofile.icc import (
    CHANNELS,
    CLASSES,
    XYZ_FULL_SCALE,
    Lut,
    Profile,
    decode_lab,
    encode_lab,
)
from specprofile.limits import MAX_CHANNELS
from specprofile.types import Array

INTENTS = ("perceptual", "relative", "saturation", "absolute")
"""In the order of their ICC numbers."""


def intent_number(intent: str) -> int:
    """The ICC number of a rendering intent."""
    if intent not in INTENTS:
        raise SpecprofileError(f"Unknown intent {intent!r}. Choose {', '.join(INTENTS)}.")
    return INTENTS.index(intent)


def table_for(profile: Profile, direction: str, intent: str) -> str | None:
    """The "A2B" or "B2A" tag that serves `intent`: its own, else number 0, else none."""
    own = f"{direction}{(0, 1, 2, 1)[intent_number(intent)]}"
    return next((tag for tag in (own, f"{direction}0") if tag in profile.tags), None)


def is_shaper(profile: Profile) -> bool:
    """Whether the profile describes its device by a grey curve, or by curves and a matrix."""
    if profile.space == "GRAY":
        return "kTRC" in profile.tags
    return profile.channels == 3 and any(f"{c}TRC" in profile.tags for c in "rgb")


def paper_white(profile: Profile) -> Array:
    """The XYZ that the absolute intent gives the profile's white."""
    # A v2 display profile states its own white, to which the viewer is taken to be adapted.
    if "wtpt" not in profile.tags or (profile.device_class == "mntr" and profile.version[0] < 4):
        return D50
    white = profile.xyz("wtpt")
    if white.min() <= 0:
        raise SpecprofileError(
            f"{profile.source}: tag 'wtpt' holds no white. Get a fresh copy of the profile."
        )
    return white


def input_stages(profile: Profile, intent: str) -> list[Stage]:
    """From device values to the profile's connection space, relative to its white."""
    _check_device_profile(profile)
    if tag := table_for(profile, "A2B", intent):
        return table_stages(profile.lut(tag), profile.space, profile.pcs, tetrahedral=True)
    if not is_shaper(profile):
        raise SpecprofileError(
            f"{profile.source}: tag 'A2B0' is missing, so the profile cannot say what colour "
            "its device values have. Choose another profile."
        )
    if profile.space == "GRAY":
        white = D50 if profile.pcs == "XYZ" else np.array([100.0, 0, 0])
        return [Curves([profile.curve("kTRC")]), Matrix.of(white[:, None])]
    curves, primaries = _shaper(profile)
    return [curves, Matrix.of(primaries), *change_space("XYZ", profile.pcs)]


def output_stages(profile: Profile, intent: str) -> list[Stage]:
    """From the profile's connection space, relative to its white, to device values."""
    _check_device_profile(profile)
    if tag := table_for(profile, "B2A", intent):
        lut = profile.lut(tag)
        return table_stages(lut, profile.pcs, profile.space, tetrahedral=profile.pcs != "Lab")
    if not is_shaper(profile):
        raise SpecprofileError(
            f"{profile.source}: the profile has no BToA table (tag 'B2A0'), so it can describe "
            "colours but cannot be converted to. Choose a printer or display profile."
        )
    if profile.space == "GRAY":
        lightness = [0, 1.0, 0] if profile.pcs == "XYZ" else [0.01, 0, 0]
        return [Matrix.of([lightness]), Curves([profile.curve("kTRC")], inverse=True)]
    curves, primaries = _shaper(profile)
    if abs(np.linalg.det(primaries)) < 1e-6:
        raise SpecprofileError(
            f"{profile.source}: tags 'rXYZ', 'gXYZ' and 'bXYZ' span no colour space. "
            "Get a fresh copy of the profile."
        )
    to_linear = Matrix.of(np.linalg.inv(primaries))
    return [*change_space(profile.pcs, "XYZ"), to_linear, Curves(curves.curves, inverse=True)]


def link_stages(link: Profile) -> list[Stage]:
    """From the source's device values to the destination's, through a device link."""
    if link.device_class not in ("link", "abst") or link.pcs not in CHANNELS:
        raise SpecprofileError(f"{link.source}: not a device link. Make one with `link`.")
    _check_channels(link, max(link.channels, CHANNELS[link.pcs]))
    return table_stages(link.lut("A2B0"), link.space, link.pcs, tetrahedral=link.pcs != "Lab")


def change_space(source: str, destination: str) -> list[Stage]:
    """From "Lab" or "XYZ" to either."""
    return [] if source == destination else [LabToXyz() if source == "Lab" else XyzToLab()]


def table_stages(lut: Lut, source: str, destination: str, *, tetrahedral: bool) -> list[Stage]:
    """The stages of a table that goes from one colour space to another."""
    nodes = lut.nodes()
    grid: list[Stage] = [] if nodes is None else [Clut(nodes, tetrahedral and lut.inputs >= 3)]
    middle: list[Stage] = [Curves(lut.middle_curves)] if len(lut.middle_curves) else []
    matrix: list[Stage] = []
    if lut.matrix is not None:
        matrix = [Matrix.of(lut.matrix[:, :3], lut.matrix[:, 3])]
    first, last = Curves(lut.input_curves), Curves(lut.output_curves)
    stages: list[Stage]
    if lut.kind == "mAB ":
        stages = [first, *grid, *middle, *matrix, last]
    elif lut.kind == "mBA ":
        stages = [first, *matrix, *middle, *grid, last]
    else:
        stages = [*matrix, first, *grid, last]
    return [*_scaling(source, lut, into=True), *stages, *_scaling(destination, lut, into=False)]


def _scaling(space: str, lut: Lut, *, into: bool) -> list[Stage]:
    """Between a space's own units and the 0..1 of a table."""
    if space == "XYZ":
        return [Matrix.of(np.full(3, 1 / XYZ_FULL_SCALE if into else XYZ_FULL_SCALE))]
    if space != "Lab":
        return []
    zero, one = (encode_lab if into else decode_lab)([[0.0] * 3, [1.0] * 3], legacy=lut.legacy)
    return [Matrix.of(one - zero, zero)]


def _shaper(profile: Profile) -> tuple[Curves, Array]:
    primaries = np.stack([profile.xyz(f"{c}XYZ") for c in "rgb"], axis=1)
    return Curves([profile.curve(f"{c}TRC") for c in "rgb"]), primaries


def _check_channels(profile: Profile, count: int) -> None:
    if count > MAX_CHANNELS:
        raise SpecprofileError(
            f"{profile.source}: {count} channels, but the limit is {MAX_CHANNELS}. "
            "Choose a profile with fewer inks."
        )


def _check_device_profile(profile: Profile) -> None:
    _check_channels(profile, profile.channels)
    if profile.device_class in ("link", "nmcl", "abst"):
        raise SpecprofileError(
            f"{profile.source}: this {CLASSES[profile.device_class]} profile does not describe "
            "a device. Choose the profile of a printer, display or colour space."
        )
    if profile.pcs not in ("Lab", "XYZ"):
        raise SpecprofileError(
            f"{profile.source}: the header names the invalid connection space '{profile.pcs}'. "
            "Get a fresh copy of the profile."
        )
