"""What the pixels of one page mean, apart from the file that holds them."""

from dataclasses import dataclass, field

import numpy as np

from specprofile.types import Array

_CHANNELS = {"GRAY": 1, "RGB": 3, "Lab": 3, "CMY": 3, "CMYK": 4} | {
    f"{count}CLR": count for count in range(1, 9)
}
_INK_NAMES = {
    "C": "Cyan",
    "M": "Magenta",
    "Y": "Yellow",
    "K": "Black",
    "O": "Orange",
    "G": "Green",
    "V": "Violet",
    "R": "Red",
    "B": "Blue",
}
SPACES = frozenset(_CHANNELS)
"""The ICC colour spaces that an image can have."""


@dataclass(frozen=True)
class Layout:
    """A page's size and meaning.

    `space` is an ICC colour space: GRAY, RGB, Lab, CMY, CMYK, or 1CLR to 8CLR. `depth` is 8 or 16
    bits, or 1 for a plate. `inks` names the channels of a separation. `resolution` is pixels per
    inch, across and down. `profile` is the embedded ICC profile.
    """

    width: int
    height: int
    space: str
    depth: int = 8
    inks: tuple[str, ...] = ()
    resolution: tuple[float, float] | None = None
    profile: bytes | None = field(default=None, repr=False)

    @property
    def channels(self) -> int:
        return _CHANNELS[self.space]

    @property
    def dtype(self) -> np.dtype:
        return np.dtype({1: np.bool_, 8: np.uint8, 16: np.uint16}[self.depth])

    @property
    def full_scale(self) -> int:
        return (1 << self.depth) - 1

    @property
    def separated(self) -> bool:
        """Whether the channels count ink."""
        return self.space not in ("GRAY", "RGB", "Lab")

    @property
    def paper(self) -> Array:
        """The pixel that stands for white or bare paper."""
        if self.space == "Lab":
            return (np.array([255, 128, 128]) * (self.full_scale // 255)).astype(self.dtype)
        return np.full(self.channels, 0 if self.separated else self.full_scale, self.dtype)

    @property
    def ink_names(self) -> tuple[str, ...]:
        """A name for each ink, with the usual letters spelled out as RIPs expect."""
        names = self.inks or (tuple(self.space) if self.space in ("CMY", "CMYK") else ())
        if len(names) != self.channels:
            names = ("",) * self.channels
        return tuple(
            _INK_NAMES.get(name, name) or f"Ink {number}" for number, name in enumerate(names, 1)
        )


def describe_space(space: str) -> str:
    """A colour space as messages name it."""
    return f"{space[0]}-ink" if space.endswith("CLR") else "grey" if space == "GRAY" else space
