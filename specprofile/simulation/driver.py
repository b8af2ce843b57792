"""The separation that an inkjet's driver hides behind its RGB input."""

import numpy as np

from specprofile.types import Array

DRIVER_INKS = ("cyan", "magenta", "yellow", "black", "light cyan", "light magenta")
_TOTAL = 2.7


def separate_rgb(device: Array) -> Array:
    """Coverage `(n, 6)` of `DRIVER_INKS` for `(n, 3)` of 1 - R, 1 - G and 1 - B."""
    wanted = device ** np.array([1.35, 1.45, 1.5])
    grey = wanted.min(axis=1, keepdims=True)
    black = np.clip((grey - 0.2) / 0.8, 0, 1) ** 1.6
    colour = (wanted - 0.62 * black) * (1 - grey * np.array([0.0, 0.16, 0.18]))

    # A light ink prints the pale tones, and gives way to the dark one.
    dark = np.clip((colour[:, :2] - 0.12) / 0.88, 0, 1) ** 1.15
    light = 0.62 * np.tanh(colour[:, :2] / 0.24) * (1 - dark) ** 1.3
    inks = np.hstack([dark, colour[:, 2:], black, light])
    return inks / (1 + (inks.sum(axis=1, keepdims=True) / _TOTAL) ** 16) ** (1 / 16)
