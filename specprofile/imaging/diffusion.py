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

_CELLS = 2**24
_WAVEFRONT = 4096
_TILE = 256
_LEFT, _ABOVE_RIGHT, _ABOVE, _ABOVE_LEFT = np.array([7, 3, 5, 1], np.float32) / 16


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
        padded = width + 2 * MARGIN
        self.rows = max(1, min(_WAVEFRONT // channels, _CELLS // (padded * channels)))
        self._errors: Array | None = None

    def __call__(self, coverage: Array) -> Array:
        """Dots for the next `(rows, width, channels)` of coverage."""
        run_in = MARGIN if self._errors is None else 0
        padded = np.pad(coverage, ((run_in, 0), (MARGIN, MARGIN), (0, 0)), mode="edge")
        dots, self._errors = _diffuse(padded, self._errors)
        return dots[run_in:, MARGIN:-MARGIN]


def _diffuse(coverage: Array, above: Array | None) -> tuple[Array, Array]:
    """The dots of a band and the errors of its last row, given those of the row `above` it."""
    height, width, channels = coverage.shape
    # Cell [x + 2y + 1, y] holds pixel x of row y, first its coverage and then its error. Row 0 is
    # the one above the band, and the cells outside the image stay zero.
    cells = np.zeros((width + 2 * height + 1, height + 1, channels), np.float32)
    marks = np.zeros(cells.shape, bool)
    errors = _unskewed(cells, width)
    if above is not None:
        errors[0] = above
    _copy_tiles(np.ascontiguousarray(coverage, np.float32), errors[1:])

    cells_flat, marks_flat = cells.reshape(len(cells), -1), marks.reshape(len(cells), -1)
    for step in range(3, len(cells)):
        first = max(1, (step - width + 1) // 2) * channels
        last = (min(height, (step - 1) // 2) + 1) * channels
        here, up = slice(first, last), slice(first - channels, last - channels)
        value, dots = cells_flat[step, here], marks_flat[step, here]
        value += _LEFT * cells_flat[step - 1, here]
        value += _ABOVE_RIGHT * cells_flat[step - 1, up]
        value += _ABOVE * cells_flat[step - 2, up]
        value += _ABOVE_LEFT * cells_flat[step - 3, up]
        np.greater(value, 0.5, out=dots)
        value -= dots

    result = np.empty(coverage.shape, bool)
    _copy_tiles(_unskewed(marks, width)[1:], result)
    return result, errors[-1].copy()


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
