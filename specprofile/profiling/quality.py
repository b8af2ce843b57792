"""Grid sizes for each quality."""

from dataclasses import dataclass

from specprofile.errors import SpecprofileError


@dataclass(frozen=True)
class Quality:
    """Nodes along each axis of the tables, and rounds of tuning for the colorimetric one.

    `forward` has a size for each number of inks from one to eight. From five inks on it is set by
    the size of the file.
    """

    forward: tuple[int, ...]
    colorimetric: int
    rendering: int
    rounds: int


_QUALITIES = {
    "draft": Quality((65, 33, 21, 11, 7, 6, 5, 4), 25, 21, 1),
    "standard": Quality((255, 65, 41, 19, 13, 9, 7, 6), 41, 33, 2),
    "high": Quality((255, 129, 65, 27, 17, 11, 8, 6), 57, 45, 4),
}


def find_quality(name: str) -> Quality:
    """The quality called `name`."""
    if name not in _QUALITIES:
        raise SpecprofileError(f"Unknown quality {name!r}. Choose {', '.join(_QUALITIES)}.")
    return _QUALITIES[name]
