"""How much ink a separation may use."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from specprofile.errors import SpecprofileError, warn
from specprofile.models import PrinterModel
from specprofile.types import Array


@dataclass(frozen=True, eq=False)
class Limits:
    """The `most` of each ink and the `total`, as fractions. RGB printers have no total."""

    most: Array
    total: float | None

    @property
    def percent(self) -> float | None:
        return None if self.total is None else round(100 * self.total, 6)


def limits_for(model: PrinterModel, ink_limit: float | None, black_limit: float | None) -> Limits:
    """The limits as given in percent; by default the chart's stated total, or else its highest."""
    for name, value, low, high in (("ink", ink_limit, 10, 800), ("black", black_limit, 0, 100)):
        if value is not None and (not low <= value <= high or 0 < value < 1):
            raise SpecprofileError(
                f"The {name} limit is {value:g}, but must be a percentage from {low} to {high}."
            )
    inks, chart = model.inks, model.measurements
    if model.wavelengths is None:
        raise SpecprofileError(
            f"{chart.source}: the printer was measured without spectra, so it cannot reproduce "
            "any. Export its measurements with spectra, and fit the model again."
        )
    most = np.ones(len(inks))
    if inks.space == "RGB":
        if (ink_limit, black_limit) != (None, None):
            warn("An RGB printer's driver chooses the inks, so the ink limits have no effect.")
        return Limits(most, None)
    if black_limit is not None:
        black = 0 if inks.space == "GRAY" else inks.black
        if black is None:
            raise SpecprofileError(
                f"{chart.source}: none of its inks ({', '.join(inks.names)}) is named as black. "
                "Leave out the black limit, or name that ink K."
            )
        most[black] = black_limit / 100
    printed = chart.ink_limit or round(100 * cast(Array, chart.device).sum(axis=1).max())
    total = min(ink_limit or printed, 100 * len(inks))
    if total > printed + 10:
        warn(
            f"{chart.source}: the chart stops at {printed:g} % of ink, so spectra up to the limit "
            f"of {total:g} % are estimated, and the paper may not take that much."
        )
    return Limits(most, total / 100)
