"""Finding the inks that match colours: the least-squares problem behind every table."""

from collections.abc import Callable

import numpy as np

from lutgen.arrays import Array, cores
from lutgen.forward import ForwardTable
from lutgen.solver import solve

Penalty = Callable[[Array, Array], tuple[Array, Array]]
"""Takes ink `(n, m)` and node numbers; gives more residuals `(k, m)` and slopes `(n, k, m)`."""


def match(
    table: ForwardTable,
    aim: Array,
    metric: Array,
    start: Array,
    *,
    upper: Array,
    total: float,
    penalty: Penalty,
    iterations: int,
) -> Array:
    """Inks `(m, n)` that minimise `|metric (table(ink) - aim)|² + |penalty(ink)|²`."""
    aims = np.ascontiguousarray(aim.T, np.float32)
    metrics = np.ascontiguousarray(metric.transpose(1, 2, 0), np.float32)

    def residuals(x: Array, rows: Array) -> tuple[Array, Array]:
        colour, slopes = table.with_slopes(x.T)
        weights = metrics.take(rows, axis=-1)
        r = np.einsum("ijm,jm->im", weights, colour - aims.take(rows, axis=-1))
        jacobian = np.einsum("ijm,njm->nim", weights, slopes)
        more, more_slopes = penalty(x.T, rows)
        return np.concatenate([r, more]).T, np.concatenate([jacobian, more_slopes], axis=1).T

    return solve(
        residuals,
        start,
        upper=upper,
        total=total,
        iterations=iterations,
        tolerance=3e-4,
        workers=cores(),
    ).x


def pull_toward(anchor: Array, strength: Array | float) -> Penalty:
    """A penalty of `strength`, in colour units per solid ink, for leaving `anchor` `(m, n)`."""
    anchors = np.ascontiguousarray(anchor.T)
    strengths = np.ascontiguousarray(np.broadcast_to(strength, anchor.shape).T)
    identity = np.eye(len(anchors))[:, :, None]

    def penalty(ink: Array, rows: Array) -> tuple[Array, Array]:
        weight = strengths.take(rows, axis=-1)
        return weight * (ink - anchors.take(rows, axis=-1)), identity * weight

    return penalty
