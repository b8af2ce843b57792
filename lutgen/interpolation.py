"""Interpolation in regular grids, as colour engines do it.

LittleCMS is multilinear in tables indexed by Lab. In tables indexed by a device it is tetrahedral
on the last three channels and linear on those before. Points lie along the last axis inside this
module, so that every operation runs over long contiguous rows.
"""

import numpy as np
from numpy.typing import ArrayLike

from lutgen.arrays import Array, in_batches


def interpolate(table: Array, points: ArrayLike, *, tetrahedral: bool = False) -> Array:
    """Values `(..., k)` of `table` `(g1, ..., gn, k)` at `points` `(..., n)`, clipped to 0..1."""
    given = np.asarray(points, float)
    flat = given.reshape(-1, table.ndim - 1)
    values = np.empty((len(flat), table.shape[-1]))

    def work(batch: slice) -> None:
        values[batch] = evaluate(table, flat[batch].T, tetrahedral=tetrahedral)[0].T

    in_batches(work, len(flat), max(2**18 >> flat.shape[1], 64))
    return values.reshape(*given.shape[:-1], table.shape[-1])


def evaluate(table: Array, points: Array, *, tetrahedral: bool, slopes: bool = False) -> Array:
    """Values `(1, k, m)` at `points` `(n, m)`; with `slopes`, the n partial derivatives follow."""
    shape = table.shape[:-1]
    simplex = tetrahedral and len(shape) >= 3
    linear = len(shape) - 3 * simplex
    index, fractions, strides = _locate(shape, points)
    fractions = fractions.astype(np.result_type(table, np.float32))
    corners = _corner_offsets(strides[:linear])[:, None] + index
    rows = table.reshape(-1, table.shape[-1])

    def fetch(nodes: Array) -> Array:
        return np.ascontiguousarray(rows.take(nodes, axis=0).transpose(2, 0, 1), fractions.dtype)

    if simplex:
        last, steps = fractions[linear:], strides[linear:]
        # Ties must not give one axis both places, so they break in opposite directions.
        most = np.where(last[0] >= np.maximum(last[1], last[2]), 0, 2 - (last[1] >= last[2]))
        least = np.where(last[2] <= np.minimum(last[0], last[1]), 2, last[1] <= last[0])
        far = corners + steps.sum()
        path = [fetch(i) for i in (corners, corners + steps[most], far - steps[least], far)]
        rises = [path[i + 1] - path[i] for i in range(3)]
        high, low = last.max(axis=0), last.min(axis=0)
        value = path[0] + high * rises[0] + (last.sum(0) - high - low) * rises[1] + low * rises[2]
        stack = np.stack([value, *rises]) if slopes else value[None]
    else:
        stack = fetch(corners)[None]

    for axis in range(linear):
        half = stack.shape[2] // 2
        rise = stack[:, :, half:] - stack[:, :, :half]
        stack = stack[:, :, :half] + fractions[axis] * rise
        if slopes:
            stack = np.concatenate([stack, rise[:1]])
    stack = stack[:, :, 0]
    if not slopes:
        return stack
    if simplex:
        by_axis = [
            np.where(most == axis, stack[1], np.where(least == axis, stack[3], stack[2]))
            for axis in range(3)
        ]
        stack = np.stack([stack[0], *stack[4:], *by_axis])
    stack[1:] *= (np.array(shape, stack.dtype) - 1)[:, None, None]
    return stack


def corner_weights(shape: tuple[int, ...], points: Array) -> tuple[Array, Array]:
    """Flat node numbers and multilinear weights, both `(m, 2**n)`, for `points` `(m, n)`."""
    index, fractions, strides = _locate(shape, points.T)
    weights = np.ones((1, len(points)))
    for fraction in fractions[::-1]:
        weights = np.concatenate([weights * (1 - fraction), weights * fraction])
    return index[:, None] + _corner_offsets(strides), weights.T


def _locate(shape: tuple[int, ...], points: Array) -> tuple[Array, Array, Array]:
    """Each point's cell as a flat node number, its place in the cell, and the grid's strides."""
    cells = np.array(shape)[:, None] - 1
    scaled = np.ascontiguousarray(np.clip(points, 0, 1)) * cells
    whole = np.minimum(scaled.astype(np.intp), cells - 1)
    strides = np.cumprod((1, *shape[:0:-1]))[::-1]
    return (whole * strides[:, None]).sum(axis=0), scaled - whole, strides


def _corner_offsets(strides: Array) -> Array:
    offsets = np.zeros(1, np.intp)
    for stride in strides[::-1]:
        offsets = np.concatenate([offsets, offsets + stride])
    return offsets
