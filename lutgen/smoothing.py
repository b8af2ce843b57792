"""Settling a field of inks between its aim colours and its neighbours."""

import numpy as np

from lutgen.arrays import Array
from lutgen.exclusion import cancel_opposites, surplus_inks
from lutgen.gamut import Gamut
from lutgen.generation import upper_bounds
from lutgen.grid import LabGrid
from lutgen.matching import match, pull_toward
from lutgen.spaces import visual_metric

# The colour error, in dE, that is as bad as lying one solid ink away from the neighbours.
_PULL = 12
# Less black or extra ink than this is what the solver left over. Refinement would make it grow.
_TRACE = 0.002


def settle(
    gamut: Gamut, grid: LabGrid, ink: Array, aim: Array, firmness: Array, widths: list[float]
) -> Array:
    """A smooth, legal field like `ink` that prints `aim`, exactly where `firmness` is 1.

    Each sweep draws every node toward a blur, of the next of `widths`, of the field. Where firmness
    is 1 that trades between mixtures of nearly one colour; where it is low, colour gives way.
    """
    inking = gamut.inking
    upper = upper_bounds(gamut, aim)
    # A blend of unlike mixtures can be lighter than any of them, which shows as a streak. So where
    # colour gives way, lightness still holds, to a blur of itself.
    aim = aim.copy()
    aim[:, 0] += np.clip(1 - firmness, 0, 1) * (grid.blur(aim[:, 0], widths[0]) - aim[:, 0])
    weights = np.maximum(firmness[:, None], (0.3, 0, 0))
    metric = visual_metric(aim) * gamut.visible * weights[:, :, None]
    # A blur would spread a trace of black or an extra ink into colours that should have none.
    steered = inking.steered
    absent = np.zeros(ink.shape)
    absent[:, steered] = 0.04 * np.clip(1 - ink[:, steered] / 0.03, 0, 1)
    upper[grid.neutral[-1]] = 0

    def relax(anchor: Array, allowed: Array, rows: Array | slice = slice(None)) -> Array:
        found = match(
            gamut.table,
            aim[rows],
            metric[rows],
            ink[rows],
            upper=allowed[rows],
            total=inking.total,
            penalty=pull_toward(anchor[rows], _PULL),
            iterations=3,
        )
        found[:, steered] *= found[:, steered] > _TRACE
        return found

    allowed = upper
    for width in widths:
        anchor, losers = cancel_opposites(gamut, grid.blur(ink, width) - absent)
        allowed = np.where(losers, 0, upper)
        ink = relax(anchor, allowed)
    if inking.per_colour is None:
        return ink
    for _ in range(6):
        allowed[surplus_inks(grid, ink, inking.per_colour)] = 0
        rows = np.flatnonzero((ink > allowed).any(axis=1))
        ink[rows] = relax(ink, allowed, rows)
    return np.where(surplus_inks(grid, ink, inking.per_colour), 0, ink)
