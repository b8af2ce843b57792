"""Running a function of pixels over a page: in cache-sized blocks, on several cores, in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from specprofile.imaging.layout import Layout
from specprofile.types import Array

PixelMap = Callable[[Array], Array]
"""Takes `(pixels, channels)` to `(pixels, other channels)`, each pixel on its own."""

T, R = TypeVar("T"), TypeVar("R")

_BLOCK = 28_672  # Just below the size at which BLAS starts threads of its own for a 3×3 matrix.
_MAX_THREADS = 6  # More only queue for the interpreter's lock.


def in_threads(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """`map`, with a few items in hand at a time."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    threads = min(cores or 1, _MAX_THREADS)
    pending: deque[Future[R]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def for_page(function: PixelMap, layout: Layout) -> Callable[[Array], Array]:
    """`function` for whole bands `(rows, width, channels)` of a page with this layout."""
    sample = function(layout.paper[None])
    colours = 1 << layout.depth * layout.channels

    def in_blocks(pixels: Array) -> Array:
        result = np.empty((len(pixels), sample.shape[1]), sample.dtype)
        for start in range(0, len(pixels), _BLOCK):
            result[start : start + _BLOCK] = function(pixels[start : start + _BLOCK])
        return result

    whole: PixelMap = in_blocks
    if colours <= 2**24 and layout.width * layout.height > colours // 16:
        whole = _Remembered(in_blocks, colours, sample)
    return lambda band: whole(_flat(band)).reshape(*band.shape[:2], -1)


def _flat(band: Array) -> Array:
    return np.ascontiguousarray(band).reshape(-1, band.shape[2])


class _Remembered:
    """Works out each colour once. Even a large 8-bit photograph has few of the possible ones.

    Threads share it without a lock: a colour is marked as known only after its result is stored.
    """

    def __init__(self, function: PixelMap, colours: int, sample: Array) -> None:
        self._function, self._sample = function, sample
        self._known = np.zeros(colours, bool)
        self._results = np.zeros(colours, f"V{sample.nbytes}")

    def __call__(self, pixels: Array) -> Array:
        keys = pixels[:, 0].astype(np.uint32)
        for plane in pixels.T[1:]:
            keys <<= 8
            keys |= plane
        keys = keys.astype(np.intp)
        new = np.flatnonzero(~self._known.take(keys))
        if len(new):
            results = self._function(pixels.take(new, axis=0))
            new_keys = keys.take(new)
            self._results[new_keys] = results.view(self._results.dtype)[:, 0]
            self._known[new_keys] = True
        return self._results.take(keys).view(self._sample.dtype).reshape(len(pixels), -1)
