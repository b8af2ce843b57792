"""The array type, and small numerical helpers."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def smoothstep(x: ArrayLike, start: float, end: float) -> Array:
    """0 at `start`, 1 at `end`, and level at both."""
    t = np.clip((np.asarray(x) - start) / (end - start), 0, 1)
    return t * t * (3 - 2 * t)


def among_strongest(values: Array, count: int) -> Array:
    """A mask of the `count` largest values along the last axis."""
    return (-values).argsort(axis=-1, kind="stable").argsort(axis=-1) < count


def cores() -> int:
    """How many processors this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_batches(work: Callable[[slice], None], count: int, size: int, workers: int = 1) -> None:
    """Call `work` on slices of `range(count)`. The slices do not depend on `workers`."""
    pieces = -(-count // size)
    batches = [slice(count * i // pieces, count * (i + 1) // pieces) for i in range(pieces)]
    if workers == 1 or pieces <= 1:
        for batch in batches:
            work(batch)
        return
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(work, batches))
