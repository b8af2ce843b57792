"""Device values that an 8-bit page holds exactly."""

import numpy as np

from specprofile.types import Array

LEVELS = 255


def quantise(device: Array, limit: float) -> Array:
    """`device` `(n, inks)` scaled down to a total of at most `limit`, on the 8-bit levels."""
    most = np.floor(limit * LEVELS + 1e-6)
    exact = device * LEVELS
    exact = exact * (most / np.maximum(exact.sum(axis=1, keepdims=True), most))
    counts = np.floor(exact + 0.5)
    while (over := np.flatnonzero(counts.sum(axis=1) > most)).size:
        counts[over, (counts - exact)[over].argmax(axis=1)] -= 1
    return counts / LEVELS


def distinct(device: Array) -> Array:
    """The rows of `device` without repeats, in their order."""
    return device[np.sort(np.unique(device, axis=0, return_index=True)[1])]
