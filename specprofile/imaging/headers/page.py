"""The `Page` value that every format's header is read into."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from specprofile.imaging.layout import Layout


@dataclass(frozen=True)
class Page:
    """One page as it is stored, before `orientation` (1 to 8, as in EXIF) is applied.

    `name` is for messages. `alpha` is the decoded channel that holds opacity, which the colours may
    be `premultiplied` by. `declared` is the colour space that a page without a profile claims in
    other ways. `unmarked` is for a CMYK JPEG that does not say which way its inks count.
    `signed_lab` tells TIFF's own Lab from ICC's. `disguise` maps places in the file to the bytes
    that the decoder should see there, so that it hands over the samples as they are.
    """

    path: Path
    format: str
    name: str
    layout: Layout
    index: int = 0
    orientation: int = 1
    alpha: int | None = None
    premultiplied: bool = False
    declared: str = ""
    unmarked: bool = False
    signed_lab: bool = False
    disguise: Mapping[int, int] = field(default_factory=dict)

    @property
    def upright(self) -> Layout:
        """The layout of the page as it is meant to be seen."""
        stored = self.layout
        if self.orientation < 5:
            return stored
        resolution = stored.resolution and (stored.resolution[1], stored.resolution[0])
        return replace(stored, width=stored.height, height=stored.width, resolution=resolution)


def valid_orientation(value: Any) -> int:
    return int(value) if value in range(1, 9) else 1


def tiff_resolution(across: Any, down: Any, unit: int) -> tuple[float, float] | None:
    per_inch = {2: 1, 3: 2.54}.get(unit, 0)
    return valid_resolution(float(across) * per_inch, float(down) * per_inch)


def valid_resolution(across: float, down: float) -> tuple[float, float] | None:
    return (across, down) if 0.01 <= across < 1e6 and 0.01 <= down < 1e6 else None
