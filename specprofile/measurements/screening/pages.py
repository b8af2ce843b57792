"""Swapped pages spoil too many patches for any fit to stand, so they are looked for first."""

from itertools import combinations

import numpy as np

from specprofile.measurements.screening.naming import reading_orders, run_name
from specprofile.measurements.trend import polynomial_terms, unexplained
from specprofile.measurements.value import Measurements
from specprofile.types import Array

_SMALLEST_PAGE, _MOST_PAGES, _MOST_PATCHES = 40, 12, 8000


def find_swapped_pages(m: Measurements, device: Array, lab: Array, missed: float) -> str | None:
    """The two pages whose exchange makes the chart much smoother than `missed`, in words.

    Few files tell where their pages end, so every size of page is tried.
    """
    if not 2 * _SMALLEST_PAGE <= len(m) <= _MOST_PATCHES:
        return None
    basis = np.linalg.svd(polynomial_terms(device), full_matrices=False)[0]
    best = (0.7 * missed, "")
    for order in reading_orders(m):
        a, b = (order[page] for page in _best_swap(basis[order], lab[order]))
        mended = lab.copy()
        mended[a], mended[b] = lab[b], lab[a]
        words = f"the {len(a)} patches from {run_name(m, a)} and those from {run_name(m, b)}"
        best = min(best, (unexplained(device, mended) or 0.0, words))
    return best[1] or None


def _best_swap(basis: Array, lab: Array) -> tuple[slice, slice]:
    """The swap that puts most of `lab` into the span of the orthonormal `basis`."""
    count, projection = len(lab), basis.T @ lab
    best, chosen = -1.0, (slice(0, 1), slice(1, 2))
    for size in range(max(_SMALLEST_PAGE, count // _MOST_PAGES), count // 2 + 1):
        pages = count // size
        terms = basis[: pages * size].reshape(pages, size, -1).transpose(0, 2, 1)
        # crossed[i, j] is what page i adds to the projection with the readings of page j.
        crossed = terms[:, None] @ lab[: pages * size].reshape(pages, size, 3)
        i, j = np.array(list(combinations(range(pages), 2))).T
        moved = projection + crossed[i, j] + crossed[j, i] - crossed[i, i] - crossed[j, j]
        gains = np.square(moved).sum(axis=(1, 2))
        if gains.max() > best:
            best, (a, b) = gains.max(), (page[gains.argmax()] * size for page in (i, j))
            chosen = slice(a, a + size), slice(b, b + size)
    return chosen
