"""Finding the inks for a batch of spectra: the steps that lists and images share."""

from typing import cast

import numpy as np

from lutgen.solver import Solution, solve
from specprofile.colorimetry import Illuminant
from specprofile.errors import SpecprofileError
from specprofile.models import PrinterModel
from specprofile.separation.bands import common_bands
from specprofile.separation.library import Library, spread_of_inks
from specprofile.separation.limits import Limits
from specprofile.separation.objectives import (
    OBJECTIVES,
    Goals,
    Tether,
    coordinate_matrix,
    residuals,
)
from specprofile.separation.surrogate import Surrogate
from specprofile.types import Array

GAMUT_TOLERANCE = 1.0
"""A colour is out of gamut if no inks within the limits come within this dE94 of it."""

# The RMS error that `match` trades for one dE94. The search gets down to the colour quickly with
# a gentle weight, and the strict one then leaves about 0.01 dE94.
_GENTLE, _STRICT = 0.01, 0.25
# The steps of ink at which a search and a final descent stop.
_ROUGH, _FINE = 4e-3, 2e-4
# RMS errors that cannot be bettered, and that the surrogate cannot be trusted to rank.
_EXACT, _NEARLY = 2e-4, 4e-3
# A further start is tried if its print's squared error is within a factor of the nearest's, and
# its inks are far from those found. It goes on if it soon comes within a factor of their cost.
_MOST_STARTS, _WORTH_A_START, _FAR = 4, 3.0, 0.4
_HOPE, _SAME_BASIN = 1.3, 0.25


class Separator:
    """Separates spectra at `wavelengths` for one printer, objective and lamp, on any thread."""

    def __init__(
        self,
        model: PrinterModel,
        wavelengths: Array,
        objective: str,
        lamp: Illuminant,
        limits: Limits,
    ) -> None:
        if objective not in OBJECTIVES:
            raise SpecprofileError(
                f"There is no objective {objective!r}. Choose from {', '.join(OBJECTIVES)}."
            )
        total = limits.total or len(limits.most)
        self._surrogate = Surrogate(model.reflectance, len(limits.most), total)
        self.model, self.objective, self.lamp, self.limits = model, objective, lamp, limits
        self.bands = common_bands(cast(Array, model.wavelengths), wavelengths)
        device = spread_of_inks(limits.most, total)
        prints = self._surrogate.evaluate(device.T, self.bands.from_printer.T, slopes=False)[0]
        self._matrix = coordinate_matrix(self.bands.wavelengths, lamp, objective, prints.T)
        self._onto = self._matrix @ self.bands.from_printer.T
        self._library = Library(device, self._matrix @ prints)
        self._gentle, self._strict = (_GENTLE, _STRICT) if objective == "match" else (0.0, 0.0)

    def goals(self, spectra: Array) -> Goals:
        """The goals for `spectra` `(m, bands)` on the common bands."""
        return Goals.at(self._matrix @ spectra.T)

    def search(self, goals: Goals, *, thorough: bool) -> Array:
        """Inks `(m, inks)` near the least error: from the nearest known print, or from several."""
        starts, distances = self._library.nearest(goals.coordinates, self._gentle)
        best = self._descend(goals, starts[:, 0], self._gentle, _ROUGH)
        if not thorough:
            return best.x
        worth = distances < _WORTH_A_START * distances[:, :1]
        worth[:, :2] = True
        worth &= np.abs(starts - best.x[:, None]).max(axis=2) > _FAR
        worth[best.cost < (5 * _EXACT) ** 2] = worth[:, 0] = worth[:, _MOST_STARTS:] = False
        best = self._try_starts(goals, best, starts, worth, self._gentle, _ROUGH)
        return self._nearest_colour(goals, best.x).x if self._strict else best.x

    def finish(
        self, goals: Goals, device: Array, offset: Array | None = None, tether: Tether | None = None
    ) -> Solution:
        """The minimum next to `device`."""
        return self._descend(goals, device, self._strict, _FINE, offset, tether)

    def offset(self, device: Array) -> Array:
        """The printer model's coordinates at `device`, less the surrogate's."""
        exact = self._onto @ self.model.reflectance(device).T
        return (exact - self._surrogate.evaluate(device.T, self._onto, slopes=False)[0]).astype(
            "f4"
        )

    def best_inks(self, goals: Goals) -> Array:
        """A thorough search, polished on the printer model itself."""
        device, cost = self._polish(goals, self.search(goals, thorough=True))
        # Dark prints differ by less than the surrogate errs, so it may have chosen the wrong
        # minimum for a spectrum that is nearly met. The model itself then judges every start.
        rows = np.flatnonzero((cost > _EXACT**2) & (cost < _NEARLY**2))
        starts = self._library.nearest(goals.coordinates[:, rows], self._gentle)[0]
        count, families, inks = starts.shape
        again = goals.take(np.repeat(rows, families))
        rough = self._descend(again, starts.reshape(-1, inks), self._gentle, _ROUGH).x
        found, costs = self._polish(again, rough)
        best = costs.reshape(count, families).argmin(axis=1) + families * np.arange(count)
        wins = costs[best] < cost[rows]
        device[rows[wins]] = found[best[wins]]
        return device

    def _polish(self, goals: Goals, device: Array) -> tuple[Array, Array]:
        """Inks and cost by the printer model, whose offset holds only near where it was taken."""
        device, cost, rows = device.copy(), np.empty(len(device)), np.arange(len(device))
        for _ in range(4):
            before = device[rows]
            found = self._descend(
                goals.take(rows), before, self._strict, _FINE, self.offset(before)
            )
            device[rows], cost[rows] = found.x, found.cost
            rows = rows[np.abs(device[rows] - before).max(axis=1) > 0.015]
            if not len(rows):
                break
        return device, cost

    def out_of_gamut(self, goals: Goals, device: Array, de94: Array) -> Array:
        """Which goals' colours cannot be printed, given the error of their separations."""
        outside = de94 > GAMUT_TOLERANCE
        if self._strict:
            return outside
        # Two steps toward the colour are enough to clear most.
        rows = np.flatnonzero(outside)
        nearer = self._descend(goals.take(rows), device[rows], _STRICT, _ROUGH, iterations=2)
        outside[rows] = doubtful = nearer.cost > (_STRICT * GAMUT_TOLERANCE) ** 2
        missed = goals.take(rows[doubtful])
        nearest = self._nearest_colour(missed, nearer.x[doubtful]).x
        outside[rows[doubtful]] = self.colour_error(missed, nearest) > GAMUT_TOLERANCE
        return outside

    def colour_error(self, goals: Goals, device: Array) -> Array:
        """dE94 by the surrogate."""
        values = self._surrogate.evaluate(device.T, self._onto[:3], slopes=False)
        return np.linalg.norm(goals.colour_error(values, np.arange(len(goals)))[0], axis=0)

    def metameric_directions(self, goals: Goals, device: Array) -> Array:
        """Projectors `(inks, inks, m)` onto the changes of ink that leave the colour as it is."""
        values = self._surrogate.evaluate(device.T, self._onto[:3])
        slopes = goals.colour_error(values, np.arange(len(goals)))[1:].transpose(2, 1, 0)
        seen = np.linalg.solve(slopes @ slopes.swapaxes(1, 2) + np.eye(3), slopes)
        return (np.eye(device.shape[1]) - slopes.swapaxes(1, 2) @ seen).transpose(1, 2, 0)

    def _nearest_colour(self, goals: Goals, device: Array) -> Solution:
        """Strict `match` from `device`; where the colour is missed, also from prints like it."""
        best = self._descend(goals, device, _STRICT, _ROUGH / 4)
        rows = np.flatnonzero(self.colour_error(goals, best.x) > 0.15)
        missed = goals.take(rows)
        starts = self._library.nearest(missed.coordinates, _STRICT)[0][:, :_MOST_STARTS]
        so_far, every = Solution(best.x[rows], best.cost[rows]), np.ones(starts.shape[:2], bool)
        better = self._try_starts(missed, so_far, starts, every, _STRICT, _ROUGH / 4)
        best.x[rows], best.cost[rows] = better.x, better.cost
        return best

    def _try_starts(
        self, goals: Goals, best: Solution, starts: Array, worth: Array, weight: float, step: float
    ) -> Solution:
        """`best`, improved from those `starts` `(m, families, inks)` that are `worth` it."""
        rows, families = np.nonzero(worth)
        # Two steps show most starts to be hopeless, or to be bound for the minimum in hand.
        early = self._descend(goals.take(rows), starts[rows, families], weight, step, iterations=2)
        elsewhere = np.abs(early.x - best.x[rows]).max(axis=1) > _SAME_BASIN
        hopeful = early.cost < np.where(
            elsewhere, _HOPE * best.cost[rows] + _NEARLY**2, best.cost[rows]
        )
        rows, families = rows[hopeful], families[hopeful]
        found = self._descend(goals.take(rows), early.x[hopeful], weight, step)
        for family in np.unique(families):
            wins = (families == family) & (found.cost < best.cost[rows])
            best.x[rows[wins]], best.cost[rows[wins]] = found.x[wins], found.cost[wins]
        return best

    def _descend(
        self,
        goals: Goals,
        start: Array,
        colour_weight: float,
        tolerance: float,
        offset: Array | None = None,
        tether: Tether | None = None,
        iterations: int = 20,
    ) -> Solution:
        return solve(
            residuals(
                self._surrogate, self._onto, goals, colour_weight, offset=offset, tether=tether
            ),
            start,
            upper=self.limits.most,
            total=self.limits.total,
            tolerance=tolerance,
            iterations=iterations,
        )
