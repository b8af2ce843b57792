"""From the device-to-Lab table to the Lab-to-device table of each rendering intent."""

from dataclasses import dataclass

import numpy as np

from lutgen import mapping
from lutgen.arrays import Array
from lutgen.exclusion import cancel_opposites, surplus_inks
from lutgen.forward import ForwardTable
from lutgen.gamut import Gamut
from lutgen.generation import preferred_inks, upper_bounds
from lutgen.gradients import random_gradients
from lutgen.grid import LabGrid, lightness_levels
from lutgen.inking import Inking
from lutgen.interpolation import interpolate
from lutgen.refinement import Probes, refine
from lutgen.smoothing import settle
from lutgen.spaces import chroma, from_hue_linear, hue_linear, move_black, turned

_GUIDE_SIZE = 21
# Gradients for each node along a side of the grid; fewer leave gaps that the fit makes use of.
_GRADIENTS = 65


@dataclass(frozen=True, eq=False)
class InverseTable:
    """Ink `(nodes, inks)` over `grid`. Call it with Lab `(..., 3)` to interpolate."""

    grid: LabGrid
    ink: Array

    def __call__(self, lab: Array) -> Array:
        return self.grid.sample(self.ink, lab)


class Inversion:
    """One inversion of the media-relative Lab `table`, from which each intent's table is made.

    `grid` has `size` nodes a side, and `distance` is each node's signed distance from the gamut.
    With `drift`, a table of colour change under other lamps, the mixtures that change least are
    preferred to those of `inking`'s black generation.
    """

    def __init__(
        self, table: ForwardTable, inking: Inking, size: int, *, drift: ForwardTable | None = None
    ) -> None:
        if len(inking.most) != table.inks:
            raise ValueError(f"the table has {table.inks} inks, the inking {len(inking.most)}")
        self.gamut = Gamut(table, inking)
        coarse = self._colorimetric_grid(_GUIDE_SIZE)
        guide = preferred_inks(self.gamut, self.gamut.clip(coarse.lab), drift)
        # With extra inks, neighbouring nodes often find unlike mixtures. Make them agree first.
        for width in (8, 6) if inking.extra else ():
            guide = self._clip_near(coarse.lab, coarse.blur(guide, width))

        self.grid = grid = self._colorimetric_grid(size)
        self._clipped = self._clip_near(grid.lab, coarse.sample(guide, grid.lab))
        self._nearest = table(self._clipped)
        self.distance = self.gamut.signed_distance(grid, self._nearest)
        firmness = 0.01 + 1 / (1 + (np.maximum(self.distance, 0) / 3) ** 1.5)
        self._settled = settle(self.gamut, grid, self._clipped, self._nearest, firmness, [4, 2])

    def colorimetric(self, *, rounds: int = 2) -> InverseTable:
        """The table that matches printable colours and clips the rest, after `rounds` of tuning."""
        # Extra inks give the fit more ways to hide a bend between gradients, and slow it down.
        effort = 2 if self.gamut.inking.extra else 1
        gradients = random_gradients(effort * _GRADIENTS * self.grid.shape[0])
        compensated = np.arange(len(gradients)) % 5 > 1
        gradients[compensated] = move_black(gradients[compensated], 0, self.gamut.black[0])
        probes = self._printable()
        ink = refine(self.gamut, self.grid, self._settled, probes, gradients, effort * rounds)
        return InverseTable(self.grid, ink)

    def perceptual(self, source: Array, size: int, *, black: float = 0.0) -> InverseTable:
        """The table that compresses the gamut whose surface is the Lab `source` `(n, 3)`.

        `source` has its black at L* 0. The table's input has it at L* `black`.
        """
        grid = LabGrid.around(source, lightness_levels(black, size))
        lab = move_black(grid.lab, black, 0)
        return self._render(grid, mapping.perceptual(self.gamut, self._clip, lab, source))

    def saturation(self, source: Array, size: int, *, black: float = 0.0) -> InverseTable:
        """The table that makes colours more vivid; the arguments are those of `perceptual`."""
        grid = LabGrid.around(source, lightness_levels(black, size))
        return self._render(grid, mapping.saturation(self.gamut, move_black(grid.lab, black, 0)))

    def _render(self, grid: LabGrid, aim: Array) -> InverseTable:
        """The inks for each node's `aim`: exact for greys, and smooth before all else."""
        gamut, black = self.gamut, grid.axes[0][0]
        # These aims have had no veil, so undo in advance what clipping does about one.
        turn = gamut.unveiling(aim, self._clip(aim))
        ink = self.grid.sample(self._settled, from_hue_linear(turned(hue_linear(aim), -turn)))
        firmness = 0.02 + 1 / (1 + (chroma(grid.lab) / 3) ** 2)
        ink = settle(gamut, grid, ink, gamut.table(ink), firmness, [3])
        self._pin_black(grid, ink)
        greys = _greys(grid)
        probes = Probes(greys, grid.sample(gamut.table(ink), greys), np.full(len(greys), 100.0))
        gradients = move_black(random_gradients(_GRADIENTS * grid.shape[0]), 0, black)
        ink = refine(gamut, grid, ink, probes, gradients, 1)
        self._pin_black(grid, ink)
        return InverseTable(grid, ink)

    def _pin_black(self, grid: LabGrid, ink: Array) -> None:
        """Give black the darkest inks, unless that puts too many inks in the cells around it."""
        before, most = ink[grid.neutral[0]].copy(), self.gamut.inking.per_colour
        ink[grid.neutral[0]] = self.gamut.darkest
        if most is not None and surplus_inks(grid, ink, most).any():
            ink[grid.neutral[0]] = before

    def _printable(self) -> Probes:
        """Printable colours, spread evenly over the grid, over the inks and along the greys."""
        gamut, grid = self.gamut, self.grid
        cells = np.argwhere(grid.most_in_cells(-self.distance)[..., 0] > -1).repeat(3, axis=0)
        places = (cells + np.random.default_rng(0).random(cells.shape)) / (np.array(grid.shape) - 1)
        mixtures = gamut.inking.mixtures(len(cells), on_faces=0.15)
        colours = gamut.table(np.r_[interpolate(grid.cube(self._clipped), places), mixtures])
        # An image's black lands on one of the last two: without compensation, or with it.
        greys = np.r_[_greys(grid), [(0, 0, 0), (gamut.black[0], 0, 0)]]
        weights = np.r_[np.ones(len(colours)), np.full(len(greys) - 2, 40.0), 5000, 5000]
        return Probes(np.r_[colours, greys], np.r_[colours, gamut.greys(greys[:, 0])], weights)

    def _clip(self, lab: Array) -> Array:
        return self.grid.sample(self._nearest, lab)

    def _clip_near(self, lab: Array, start: Array) -> Array:
        upper = upper_bounds(self.gamut, self.gamut.table(start))
        anchor, losers = cancel_opposites(self.gamut, start)
        return self.gamut.clip(lab, anchor, upper * ~losers)

    def _colorimetric_grid(self, size: int) -> LabGrid:
        """A grid with a level at the printer's black, and few below it."""
        black = max(self.gamut.black[0], 0.5)
        below = black * np.array([0, 0.45, 0.78] if size > 30 and black > 6 else [0])
        levels = np.r_[below, lightness_levels(black, size - len(below))]
        return LabGrid.around(self.gamut.colours, levels)


def _greys(grid: LabGrid) -> Array:
    return np.outer(np.linspace(grid.axes[0][0], 100, 8 * grid.shape[0]), (1, 0, 0))
