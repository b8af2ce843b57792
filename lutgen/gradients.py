"""Random colour gradients, such as images hold, along which tables are made smooth."""

import numpy as np

from lutgen.arrays import Array
from lutgen.spaces import from_linear

# sRGB's primaries as shares of the X, Y and Z of D50.
_PRIMARIES = np.array(
    [[0.4523, 0.2225, 0.0169], [0.3994, 0.7169, 0.1177], [0.1483, 0.0606, 0.8654]]
)


def random_gradients(count: int, steps: int = 56) -> Array:
    """Lab `(count, steps, 3)` along straight lines in sRGB, whose ends favour strong colours."""
    random = np.random.default_rng(0)
    start, end = random.beta(0.3, 0.3, (2, count, 1, 3))
    start[::6] = 0  # Fades to black are common, and inks change fastest there.
    rgb = start + (end - start) * (np.arange(steps)[:, None] + random.random((count, 1, 1))) / steps
    light = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    return from_linear(light @ _PRIMARIES)
