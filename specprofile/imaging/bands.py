"""Running a function of pixels over a page: in cache-sized blocks, on several cores, in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from lutgen.arrays import cores
from specprofile.cmm.stages import Stage, run
from specprofile.errors import warn
from specprofile.types import Array

PixelMap = Callable[[Array], Array]
"""Takes `(pixels, channels)` to `(pixels, other channels)`, each pixel on its own."""

T = TypeVar("T")
R = TypeVar("R")

_BLOCK = 2**15
_MAX_THREADS = 6  # More only wait for the file.


def in_threads(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """`map`, with a few items in hand at a time."""
    threads = min(cores(), _MAX_THREADS)
    pending: deque[Future[R]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def map_pixels(function: PixelMap, band: Array) -> Array:
    """`function` over `(rows, width, channels)`, in blocks that stay in the processor's cache."""
    pixels = np.ascontiguousarray(band).reshape(-1, band.shape[2])
    first = function(pixels[:_BLOCK])
    result = np.empty((len(pixels), *first.shape[1:]), first.dtype)
    result[:_BLOCK] = first
    for start in range(_BLOCK, len(pixels), _BLOCK):
        result[start : start + _BLOCK] = function(pixels[start : start + _BLOCK])
    return result.reshape(*band.shape[:2], -1)


def compile_stages(
    stages: Sequence[Stage], channels: int, source: np.dtype, target: np.dtype
) -> PixelMap:
    """A `kernel.Kernel`, or the same result slowly where no machine code can be made."""
    try:
        from specprofile.imaging.kernel import Kernel

        return Kernel(stages, channels, source, target)
    except (ImportError, OSError) as error:
        warn(f"Converting will be slow, because llvmlite does not work here: {error}")

    def slowly(pixels: Array) -> Array:
        values = run(stages, pixels / np.iinfo(source).max)
        if target.kind == "u":
            values = np.rint(values.clip(0, 1) * np.iinfo(target).max)
        return np.ascontiguousarray(values, target)

    return slowly
