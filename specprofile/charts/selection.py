"""Choosing the patches that most lower the expected error of a Gaussian process."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from specprofile.types import Array, Progress, no_progress

Covariance = Callable[[Array, Array], Array]
"""The covariance `(len(a), len(b))` of the error at two sets of device values."""

_SHORTLIST = 400
_BLOCK = 256


class Planner:
    """What would still be unknown after some patches had been measured with variance `noise`.

    The error to lower is the sum over the `colours` of `weights` times the standard deviation.
    This needs no readings, as the variance of a Gaussian process does not depend on them.
    """

    def __init__(
        self,
        covariance: Covariance,
        noise: float,
        candidates: Array,
        colours: Array,
        weights: Array,
    ) -> None:
        self._covariance, self._noise = covariance, noise
        self._candidates, self._weights = candidates, weights
        self._colour_variance = _variance(covariance, colours)
        self._variance = _variance(covariance, candidates)
        self._cross = np.empty((len(candidates), len(colours)), np.float32)
        for start in range(0, len(candidates), 4 * _BLOCK):
            rows = slice(start, start + 4 * _BLOCK)
            self._cross[rows] = covariance(candidates[rows], colours)
        # The covariance among candidates is the prior's less `factors.T @ factors`.
        self._factors = np.empty((0, len(candidates)))
        self._taken = np.zeros(len(candidates), bool)

    def take(self, rows: Array) -> None:
        """Count the candidates at `rows` as measured."""
        among = self._covariance(self._candidates[rows], self._candidates)
        among = among - self._factors[:, rows].T @ self._factors
        root = cholesky(among[:, rows] + self._noise * np.eye(len(rows)), lower=True)
        factors = solve_triangular(root, among, lower=True)
        told = solve_triangular(root, self._cross[rows], lower=True).astype(np.float32)
        for start in range(0, len(self._cross), _BLOCK):
            block = slice(start, start + _BLOCK)
            self._cross[block] -= factors[:, block].T.astype(np.float32) @ told
        self._variance = np.maximum(self._variance - (factors**2).sum(axis=0), 0)
        self._colour_variance = np.maximum(self._colour_variance - (told**2).sum(axis=0), 0)
        self._factors = np.vstack([self._factors, factors])
        self._taken[rows] = True

    def choose(self, count: int, progress: Progress = no_progress) -> Array:
        """Take the `count` most telling candidates, or all that are left, and return their rows."""
        count = min(count, int((~self._taken).sum()))
        chosen: list[int] = []
        while len(chosen) < count:
            progress("Choosing patches", len(chosen) / count)
            rows = self._next(min(max(4, int(self._taken.sum()) // 12), 64, count - len(chosen)))
            self.take(rows)
            chosen += rows.tolist()
        return np.array(chosen, int)

    def _next(self, count: int) -> Array:
        """Greedy choices among the most promising, so that the large arrays change in blocks."""
        # The slope of the standard deviation in the variance.
        worth = (self._weights / np.sqrt(self._colour_variance + self._noise)).astype(np.float32)
        starts = range(0, len(self._cross), _BLOCK)
        gain = np.concatenate([np.square(self._cross[i : i + _BLOCK]) @ worth for i in starts])
        free = np.flatnonzero(~self._taken)
        rows = free[np.argsort(-(gain / (self._variance + self._noise))[free])[:_SHORTLIST]]

        cross, factors = (self._cross[rows] * np.sqrt(worth)).astype(float), self._factors[:, rows]
        shared = cross @ cross.T
        among = self._covariance(self._candidates[rows], self._candidates[rows])
        among = among - factors.T @ factors
        picked: list[int] = []
        for _ in range(count):
            spread = np.maximum(among.diagonal(), 0) + self._noise
            score = shared.diagonal() / spread
            score[picked] = -np.inf
            best = int(score.argmax())
            picked.append(best)
            step = among[best] / spread[best]
            among -= np.outer(step, among[best])
            shared -= np.outer(step, shared[best])
            shared -= np.outer(shared[:, best], step)
        return rows[picked]


def _variance(covariance: Covariance, points: Array) -> Array:
    blocks = (points[i : i + _BLOCK] for i in range(0, len(points), _BLOCK))
    return np.concatenate([covariance(block, block).diagonal() for block in blocks]).astype(float)
