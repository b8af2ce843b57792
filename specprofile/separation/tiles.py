"""Separating a strip of an image so that smooth areas stay smooth.

Many mixtures print nearly the same spectrum, so pixels that are solved alone jump between them
with the least noise. Here the thorough search is made only for the mean of each cell of 8 by 8
pixels. A pixel that resembles the cells around it starts from their inks, and is tied to them in
the directions that leave its colour alone. Other pixels are detail, and are searched one by one.
"""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import product

import numpy as np

from specprofile.separation.objectives import Goals, Tether
from specprofile.separation.separator import Separator
from specprofile.types import Array

CELL = 8
MARGIN = 2 * CELL
"""The rows above and below a strip that bear on it."""

# The tether, in RMS error per unit of ink: the least, and what each unit of noise adds.
_LEAST_PULL, _PULL_PER_NOISE = 0.01, 6.0


@dataclass(frozen=True, eq=False)
class _Guides:
    """What cells, or blends of them, offer to pixels. All arrays have them along the last axis."""

    coordinates: Array
    noise: Array
    device: Array
    offset: Array
    directions: Array

    def blend(self, cells: Array, weights: Array) -> "_Guides":
        """The sums of `cells` `(k, m)` times `weights` `(k, m)`."""
        return _Guides(*(_blend(array, cells, weights) for array in vars(self).values()))


def separate_strip(separator: Separator, spectra: Array, own: slice) -> Array:
    """Inks `(rows, width, inks)` for the rows `own` of `spectra` `(rows, width, common bands)`.

    `spectra` begins at a multiple of `CELL` in the image, and includes the `MARGIN`.
    """
    height, width, bands = spectra.shape
    shape = -(-height // CELL), -(-width // CELL)
    guides = _solve_cells(separator, spectra, shape)
    goals = separator.goals(spectra[own].reshape(-1, bands))
    y, x = (axis.ravel() for axis in np.mgrid[own, :width])
    cells, weights = _bilinear(y, x, (height, width))
    coordinates, noise = (_blend(a, cells, weights) for a in (guides.coordinates, guides.noise))
    unlike = _unlikeness(goals.coordinates, coordinates, noise)

    # Beside an edge the blend is of both sides, but one of the cells may be all of this side.
    rest = np.flatnonzero(unlike > 0.2)
    around, wanted = _around(y[rest] // CELL, x[rest] // CELL, shape), goals.coordinates[:, rest]
    apart = np.array(
        [_unlikeness(wanted, guides.coordinates[:, c], guides.noise[c]) for c in around]
    )
    nearer = np.flatnonzero(apart.min(axis=0) < 0.7 * unlike[rest])
    cells[:, rest[nearer]] = around[apart.argmin(axis=0)[nearer], nearer]
    unlike[rest[nearer]] = apart.min(axis=0)[nearer]

    device = np.empty((len(goals), len(guides.device)))
    rows = np.flatnonzero(unlike < 1)
    device[rows] = _follow(
        separator, goals.take(rows), guides.blend(cells[:, rows], weights[:, rows])
    )
    rows = np.flatnonzero(unlike >= 1)
    nearby = _blend(guides.device, cells[:, rows], weights[:, rows]).T
    device[rows] = _search_detail(separator, goals.take(rows), nearby, unlike[rows])
    return device.reshape(-1, width, device.shape[1])


def _search_detail(separator: Separator, goals: Goals, nearby: Array, unlike: Array) -> Array:
    """Each pixel's own inks; but those of its surroundings win if they do nearly as well."""
    rough = separator.search(goals, thorough=False)
    found = separator.finish(goals, rough, separator.offset(rough))
    rows = np.flatnonzero((unlike < 8) & (np.abs(found.x - nearby).max(axis=1) > 0.4))
    doubted = goals.take(rows)
    rough = separator.finish(doubted, nearby[rows]).x
    other = separator.finish(doubted, rough, separator.offset(rough))
    error = np.sqrt(found.cost[rows])
    wins = np.sqrt(other.cost) < error + np.minimum(0.4 * error, 0.01)
    found.x[rows[wins]] = other.x[wins]
    return found.x


def _solve_cells(separator: Separator, spectra: Array, shape: tuple[int, int]) -> _Guides:
    means = _cell_means(spectra)
    # Spectra are smooth, so what varies from band to band and from pixel to pixel is noise.
    rough = spectra @ (np.diff(np.eye(spectra.shape[2]), 4) / np.sqrt(70)).astype(spectra.dtype)
    scatter = np.maximum(_cell_means(rough * rough) - _cell_means(rough) ** 2, 0)
    goals, noise = separator.goals(means), np.sqrt(scatter.mean(axis=1))
    distinct, index = np.unique(means, axis=0, return_inverse=True)
    device = separator.search(separator.goals(distinct), thorough=True)[index.ravel()]

    # Cells that look alike may have found different mixtures, and meet halfway.
    row, column = np.indices(shape).reshape(2, -1)
    around = _around(row, column, shape)
    apart = np.array(
        [_unlikeness(goals.coordinates, goals.coordinates[:, c], noise) for c in around]
    )
    weights = np.exp(-4 * np.maximum(apart, apart[::-1]) ** 2)  # Even pairs keep ramps unbiased.
    device = _blend(device.T, around, weights / weights.sum(axis=0)).T
    directions = separator.metameric_directions(goals, device)
    guides = _Guides(goals.coordinates, noise, device.T, separator.offset(device), directions)
    return replace(guides, device=_follow(separator, goals, guides).T)


def _follow(separator: Separator, goals: Goals, guides: _Guides) -> Array:
    pull = _LEAST_PULL + _PULL_PER_NOISE * guides.noise
    tether = Tether(guides.device, guides.directions * pull)
    return separator.finish(goals, guides.device.T, guides.offset, tether).x


def _unlikeness(coordinates: Array, guide: Array, noise: Array) -> Array:
    """The RMS difference, over what noise and slight shading explain."""
    allowed = 0.002 + 0.06 * np.abs(guide[1]) + 2 * noise
    return np.linalg.norm(coordinates[3:] - guide[3:], axis=0) / allowed


def _cell_means(values: Array) -> Array:
    """The means `(cells, k)` of `values` `(rows, width, k)`. The last cells may be smaller."""
    for axis in (0, 1):
        starts = np.arange(0, values.shape[axis], CELL)
        sizes = np.diff(starts, append=values.shape[axis]).reshape(-1, *[1] * (2 - axis))
        values = np.add.reduceat(values, starts, axis, float) / sizes
    return values.reshape(-1, values.shape[2])


def _blend(values: Array, cells: Array, weights: Array) -> Array:
    values = values.astype(np.float32)
    parts = (values.take(c, axis=-1) * w for c, w in zip(cells, weights.astype("f4"), strict=True))
    return reduce(np.add, parts)


def _bilinear(y: Array, x: Array, size: tuple[int, int]) -> tuple[Array, Array]:
    """The four cells `(4, m)` whose centres surround each pixel, and their weights."""
    sides = []
    for position, length in zip((y, x), size, strict=True):
        starts = np.arange(0, length, CELL)
        centres = (starts + np.minimum(starts + CELL, length) - 1) / 2
        before, share = np.divmod(np.interp(position, centres, np.arange(len(centres))), 1)
        sides.append([(before, 1 - share), (np.minimum(before + 1, len(centres) - 1), share)])
    across = -(-size[1] // CELL)
    corners = [(row * across + column, v * h) for (row, v), (column, h) in product(*sides)]
    return np.array([c for c, _ in corners], np.intp), np.array([w for _, w in corners])


def _around(row: Array, column: Array, shape: tuple[int, int]) -> Array:
    """The nine cells `(9, m)` at and around each cell; opposite ones are in reverse order."""
    steps = product((-1, 0, 1), repeat=2)
    return np.array([np.ravel_multi_index((row + v, column + h), shape, "clip") for v, h in steps])
