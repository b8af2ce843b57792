"""Keeps black and the primaries on one ink each in a device link.

Ink here is 0 for bare paper on both sides, so RGB cyan is (1, 0, 0), as CMY cyan is.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lutgen.arrays import smoothstep
from specprofile import cmm
from specprofile.colorimetry import delta_e_76, lab_to_xyz
from specprofile.errors import SpecprofileError
from specprofile.icc import Profile
from specprofile.types import Array

# Each process ink's name, the usual relative Lab of its solid, and the one of X, Y, Z it absorbs.
_PROCESS = {
    "C": ("cyan", (58, -39, -50), 0),
    "M": ("magenta", (51, 77, -1), 1),
    "Y": ("yellow", (94, -5, 98), 2),
    "K": ("black", (17, 0, 0), 1),
}
_LIKENESS = 45
_BLACK_REACH = 0.5
"""How far from pure black, in source ink, the ordinary conversion takes over fully."""


@dataclass(frozen=True, eq=False)
class PureRamp:
    """The source's ramp from paper to `solid`, which prints with the destination's `ink` alone.

    `tone` holds that ink's amounts at even steps along the ramp.
    """

    letter: str
    solid: Array
    ink: int
    tone: Array

    def amount(self, source_ink: Array) -> Array:
        """How much of this ramp is in each colour. It is 0 on every other pure ramp."""
        amount = source_ink[:, self.solid > 0].min(axis=1)
        if len(self.solid) == 3 and self.solid.sum() == 1:
            return amount - source_ink.min(axis=1)  # What three inks share is grey.
        return amount

    def remoteness(self, source_ink: Array) -> Array:
        """0 on the ramp, and 1 or more where it has no influence."""
        amount = self.amount(source_ink)
        rest = source_ink - amount[:, None] * self.solid
        if self.letter == "K":
            return np.linalg.norm(rest, axis=1) / _BLACK_REACH
        # RGB cyan is 20 L* lighter than the ink. To fade that without a reversal of tone takes
        # the whole way to the next secondary, where another ink is as strong.
        return rest.max(axis=1) / np.maximum(amount, 1e-9)


def colour_of(profile: Profile, ink: Array) -> Array:
    """The media-relative Lab of amounts of ink."""
    return cmm.to_lab(profile, cmm.swap_polarity(profile.space, ink))


def pure_ramp(source: Profile, destination: Profile, letter: str) -> PureRamp:
    """The ramp of "C", "M", "Y" or "K", with the source's tone values and its solid kept solid."""
    if letter == "K" and source.space != "CMYK":
        solid = np.ones(source.channels)
    else:
        solid = np.eye(source.channels)["CMYK".index(letter)]
    ink = _find_ink(destination, letter)
    steps = np.linspace(0, 1, 257)

    def tone_values(profile: Profile, full: Array) -> Array:
        light = lab_to_xyz(colour_of(profile, steps[:, None] * full))[:, _PROCESS[letter][2]]
        absorbed = np.maximum.accumulate(light[0] - light)
        if absorbed[-1] < 0.02:
            raise SpecprofileError(
                f"{profile.source}: its {_PROCESS[letter][0]} has next to no colour, so it cannot "
                "be kept pure. Leave out the option."
            )
        # The slight tilt keeps flat stretches invertible.
        return (absorbed / absorbed[-1] + 1e-6 * steps) / (1 + 1e-6)

    printed = tone_values(destination, np.eye(destination.channels)[ink])
    return PureRamp(letter, solid, ink, np.interp(tone_values(source, solid), printed, steps))


def _find_ink(profile: Profile, letter: str) -> int:
    name, usual, _ = _PROCESS[letter]
    names = cmm.ink_names(profile)
    for position, given in enumerate(names):
        if given == letter or given.lower() == name:
            return position
    distance = delta_e_76(usual, colour_of(profile, np.eye(profile.channels)))
    if distance.min() > _LIKENESS:
        option = "--keep-black" if letter == "K" else "--keep-primaries"
        raise SpecprofileError(
            f"{profile.source}: none of its inks ({', '.join(names)}) is {name}. "
            f"Leave out {option}."
        )
    return int(distance.argmin())


def keep_pure(
    ramps: list[PureRamp],
    nodes: Array,
    ink: Array,
    convert: Callable[[Array], Array],
    destination: Profile,
) -> tuple[Array, Array, Array]:
    """Move `ink`, which is `convert(nodes)`, onto the ramps, by less and less away from them.

    Returns the moved ink, which may lie outside 0..1; the Lab that it should have; and which
    nodes lie on a ramp. A solid that stays solid has another colour than the ordinary conversion
    gives it, so colour is blended too, or gradients would jump next to the ramp.
    """
    moved, lab = ink.copy(), colour_of(destination, ink)
    exact = np.full_like(ink, np.nan)
    for ramp in ramps:
        amount, distance = ramp.amount(nodes), ramp.remoteness(nodes)
        near = np.flatnonzero(distance < 1)
        weight = smoothstep(distance[near, None], 1, 0)
        ordinary = convert(amount[near, None] * ramp.solid)
        pure = np.zeros_like(ordinary)
        pure[:, ramp.ink] = np.interp(amount[near], np.linspace(0, 1, len(ramp.tone)), ramp.tone)
        moved[near] += weight * (pure - ordinary)
        lab[near] += weight * (colour_of(destination, pure) - colour_of(destination, ordinary))
        on_ramp = distance[near] < 1e-9
        exact[near[on_ramp]] = pure[on_ramp]
    fixed = ~np.isnan(exact[:, 0])
    return np.where(fixed[:, None], exact, moved), lab, fixed
