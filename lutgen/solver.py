"""Constrained least squares for many small problems at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lutgen.arrays import Array, in_batches
from lutgen.quadratic import constrained_step, make_feasible

Residuals = Callable[[Array, Array], tuple[Array, Array]]
"""Takes `x` `(m, n)` and its problems' numbers `(m,)`; gives `r` `(m, k)` and `J` `(m, k, n)`."""

_BATCH = 6000


@dataclass(frozen=True, eq=False)
class Solution:
    """The minimisers `(problems, n)` and their sums of squared residuals `(problems,)`."""

    x: Array
    cost: Array


def solve(
    residuals: Residuals,
    start: ArrayLike,
    *,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = 1.0,
    total: ArrayLike | None = None,
    iterations: int = 30,
    tolerance: float = 1e-5,
    workers: int = 1,
) -> Solution:
    """Minimise each problem's squared residuals with `lower <= x <= upper` and `sum(x) <= total`.

    Levenberg-Marquardt from `start` `(problems, n)` to a local minimum; each step solves the
    constrained quadratic model exactly, so every iterate is feasible. The bounds broadcast against
    `start`, and `total` against its rows. A problem is done when its step is below `tolerance` in
    every variable. `workers` threads call `residuals` at once, without changing the result.
    """
    x = np.array(start, float)
    if x.ndim != 2:
        raise ValueError(f"start must have the shape (problems, variables), not {x.shape}")
    low, high = (np.broadcast_to(np.asarray(bound, float), x.shape) for bound in (lower, upper))
    most = np.broadcast_to(np.asarray(np.inf if total is None else total, float), len(x))
    if (low > high).any() or (low.sum(axis=1) > most + 1e-9).any():
        raise ValueError("the bounds and the total leave no feasible point")
    x = make_feasible(x, low, high, most)
    cost = np.empty(len(x))

    def work(batch: slice) -> None:
        rows = np.arange(batch.start, batch.stop)
        point, floor, ceiling = (np.ascontiguousarray(a[batch].T) for a in (x, low, high))
        value, gradient, hessian = _quadratic_model(residuals, point, rows)
        cost[rows] = value
        damping = np.full(len(rows), 1e-6)
        diagonal = np.arange(len(point))
        for _ in range(iterations):
            damped = hessian.copy()
            damped[diagonal, diagonal] += damping * (np.trace(hessian) / len(point) + 1e-12)
            room = most[rows] - point.sum(axis=0)
            step = constrained_step(damped, gradient, floor - point, ceiling - point, room)
            going = np.flatnonzero(np.abs(step).max(axis=0) > tolerance)
            if not len(going):
                break
            if len(going) < len(rows):
                state = (rows, point, floor, ceiling, step, value, gradient, hessian, damping)
                rows, point, floor, ceiling, step, value, gradient, hessian, damping = (
                    array.take(going, axis=-1) for array in state
                )
            trial = np.clip(point + step, floor, ceiling)
            new_value, new_gradient, new_hessian = _quadratic_model(residuals, trial, rows)
            curvature = (step * np.einsum("ijm,jm->im", hessian, step)).sum(axis=0)
            promised = -2 * (gradient * step).sum(axis=0) - curvature
            kept = (value - new_value) / np.maximum(promised, 1e-300)
            # After a poor step, damp by enough to shorten a step in that direction.
            stiffness = curvature / (step * step).sum(0) / (np.trace(hessian) / len(point) + 1e-12)
            damping = np.where(kept > 0.25, np.maximum(damping / 5, 1e-12), 4 * damping + stiffness)
            better = new_value < value
            point = np.where(better, trial, point)
            value = np.where(better, new_value, value)
            gradient = np.where(better, new_gradient, gradient)
            hessian = np.where(better, new_hessian, hessian)
            x[rows], cost[rows] = point.T, value

    in_batches(work, len(x), _BATCH, workers)
    return Solution(x, cost)


def _quadratic_model(residuals: Residuals, point: Array, rows: Array) -> tuple[Array, Array, Array]:
    """`r'r`, `J'r` and `J'J`, with the problems along the last axis."""
    r, jacobian = residuals(point.T, rows)
    r, jacobian = np.asarray(r, float), np.asarray(jacobian, float)
    if jacobian.strides[0] == jacobian.itemsize:
        gradient = np.einsum("mki,mk->im", jacobian, r)
        hessian = np.einsum("mki,mkj->ijm", jacobian, jacobian)
    else:
        gradient = (r[:, None] @ jacobian)[:, 0].T
        hessian = (jacobian.swapaxes(1, 2) @ jacobian).transpose(1, 2, 0)
    value = np.einsum("mk,mk->m", r, r)
    return value, np.ascontiguousarray(gradient), np.ascontiguousarray(hessian)
