"""Floyd-Steinberg error diffusion, each channel on its own.

A pixel waits for its left neighbour and for three in the row above, so all pixels with the same
x + 2y are independent. Working along that wavefront lets NumPy do whole columns at a time.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import ArrayLike

from specprofile.types import Array

MARGIN = 64
"""Edge pixels are repeated this far above and beside the image, and their dots are discarded.
Without that run-in, light tints start late and lose coverage."""

_CELLS = 2**23
_WAVEFRONT = 4096
_TILE = 256
_LEFT, _ABOVE_RIGHT, _ABOVE, _ABOVE_LEFT, _HALF = (
    np.array(sixteenths / 16, np.float32) for sixteenths in (7, 3, 5, 1, 8)
)


def floyd_steinberg(coverage: ArrayLike) -> Array:
    """Dots (bool) for `coverage` of 0 to 1, `(height, width)` or `(height, width, channels)`."""
    values = np.asarray(coverage, np.float32)
    planes = values.reshape(*values.shape[:2], -1)
    diffuser = Diffuser(*planes.shape[1:])
    tops = range(0, len(planes), diffuser.rows)
    dots = [diffuser(planes[top : top + diffuser.rows]) for top in tops]
    return np.concatenate(dots).reshape(values.shape)


class Diffuser:
    """Halftones an image from its top, band by band. Where the bands are cut changes nothing.

    `rows` is the height of band that is quickest within a bounded amount of memory.
    """

    def __init__(self, width: int, channels: int) -> None:
        self._width = width + 2 * MARGIN
        self.rows = max(1, min(_WAVEFRONT // channels, _CELLS // (self._width * channels)))
        self._above: Array | None = None
        self._cells = self._marks = np.empty((0, 0, channels))

    def __call__(self, coverage: Array) -> Array:
        """Dots for the next `(rows, width, channels)` of coverage."""
        run_in = MARGIN if self._above is None else 0
        height = run_in + len(coverage)
        if self._cells.shape[1] <= height:
            # Cell [x + 2y + 1, y] holds pixel x of row y, first its coverage and then its error.
            # Row 0 is the one above the band, and the cells outside the image stay zero.
            shape = (self._width + 2 * height + 1, height + 1, coverage.shape[2])
            self._cells, self._marks = np.zeros(shape, np.float32), np.zeros(shape, bool)
        rows = _unskewed(self._cells, self._width)[: height + 1]
        rows[0] = 0 if self._above is None else self._above
        inner = np.s_[1 + run_in : 1 + height, MARGIN:-MARGIN]
        _copy_tiles(np.ascontiguousarray(coverage, np.float32), rows[inner])
        rows[1 : 1 + run_in] = rows[1 + run_in]
        rows[1:, :MARGIN], rows[1:, -MARGIN:] = rows[1:, MARGIN, None], rows[1:, -MARGIN - 1, None]

        _sweep(self._cells, self._marks, self._width, height)
        self._above = rows[-1].copy()
        dots = np.empty(coverage.shape, bool)
        _copy_tiles(_unskewed(self._marks, self._width)[inner], dots)
        return dots


def _sweep(cells: Array, marks: Array, width: int, height: int) -> None:
    """Decide the dots of one wavefront after another."""
    channels = cells.shape[2]
    fronts, marked = list(cells.reshape(len(cells), -1)), marks.reshape(len(cells), -1)
    for step in range(3, width + 2 * height + 1):
        first = max(1, (step - width + 1) // 2) * channels
        last = (min(height, (step - 1) // 2) + 1) * channels
        here, up = slice(first, last), slice(first - channels, last - channels)
        value, dots = fronts[step][here], marked[step, here]
        value += _LEFT * fronts[step - 1][here]
        value += _ABOVE_RIGHT * fronts[step - 1][up]
        value += _ABOVE * fronts[step - 2][up]
        value += _ABOVE_LEFT * fronts[step - 3][up]
        np.greater(value, _HALF, dots)
        value -= dots


def _unskewed(cells: Array, width: int) -> Array:
    """The view of `cells` as `(rows, width, channels)`."""
    step, row, channel = cells.strides
    return as_strided(
        cells[1:], (cells.shape[1], width, cells.shape[2]), (2 * step + row, step, channel)
    )


def _copy_tiles(source: Array, target: Array) -> None:
    """Copy between two orders in memory: a whole pixel at a time, in tiles that stay in cache."""
    pixel = f"V{source.shape[2] * source.itemsize}"
    source, target = source.view(pixel), target.view(pixel)
    for top in range(0, source.shape[0], _TILE):
        for left in range(0, source.shape[1], _TILE):
            tile = np.s_[top : top + _TILE, left : left + _TILE]
            target[tile] = source[tile]
