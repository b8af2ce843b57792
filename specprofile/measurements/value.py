"""The `Measurements` value that every reader returns and every model is fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from specprofile.colorimetry import xyz_to_lab
from specprofile.types import Array


@dataclass(frozen=True)
class Inks:
    """A printer's channels.

    `space` is the ICC colour space: GRAY, RGB, CMY, CMYK, or 2CLR to 8CLR. `names` are the
    channels' letters, or the names that the file gives them.
    """

    space: str
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.names)

    @property
    def additive(self) -> bool:
        """Whether profiles and images count light, not ink: their full scale is bare paper."""
        return self.space in ("RGB", "GRAY")

    @property
    def black(self) -> int | None:
        """The position of the channel that is named as black, if any."""
        if self.additive:
            return None
        return next((i for i, n in enumerate(self.names) if n.lower() in ("k", "black")), None)


GRAY = Inks("GRAY", ("K",))
RGB = Inks("RGB", ("R", "G", "B"))
CMY = Inks("CMY", ("C", "M", "Y"))
CMYK = Inks("CMYK", ("C", "M", "Y", "K"))


@dataclass(frozen=True, eq=False)
class Measurements:
    """Patches of a chart: their device values, their readings, or both.

    `device` is `(patches, inks)` of ink from 0 (bare paper) to 1, for every printer: RGB 255 is 0.
    `xyz` is `(patches, 3)` for D50 and the 2° observer, with Y = 1 for the perfect diffuser; it
    is computed from `spectra` wherever those exist. `spectra` is `(patches, bands)` of reflectance
    factors at `wavelengths`, in rising nanometres. `names` and `places` (such as "B12") are empty
    or have one entry per patch, as `ids` always has. `ink_limit` is the chart's stated total, in
    percent. `condition` is M0 to M3 where the file tells. `source` names the file in messages.
    `notes` tell what was done to the files' readings, such as averaging repeats.
    """

    ids: tuple[str, ...]
    inks: Inks | None = None
    device: Array | None = None
    xyz: Array | None = None
    wavelengths: Array | None = None
    spectra: Array | None = None
    names: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    ink_limit: float | None = None
    condition: str | None = None
    simulated: bool = False
    source: str = "measurements"
    keywords: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def lab(self) -> Array | None:
        """Absolute CIELAB `(patches, 3)` for D50 and the 2° observer."""
        return None if self.xyz is None else xyz_to_lab(self.xyz)

    def take(self, rows: ArrayLike) -> "Measurements":
        """The patches at `rows`, which are positions or a mask."""
        chosen = np.arange(len(self))[np.asarray(rows)]

        def labels(values: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(values[i] for i in chosen) if values else ()

        def numbers(values: Array | None) -> Array | None:
            return None if values is None else values[chosen]

        return replace(
            self,
            ids=labels(self.ids),
            names=labels(self.names),
            places=labels(self.places),
            device=numbers(self.device),
            xyz=numbers(self.xyz),
            spectra=numbers(self.spectra),
        )
