"""How Lab and XYZ are scaled to the 0..1 of a table, and how many channels a space has."""

import numpy as np
from numpy.typing import ArrayLike

from specprofile.types import Array

XYZ_FULL_SCALE = 65535 / 32768
"""The XYZ value that a table stores as 1."""

CHANNELS = {
    "GRAY": 1,
    **dict.fromkeys(("XYZ", "Lab", "Luv", "YCbr", "Yxy", "RGB", "HSV", "HLS", "CMY"), 3),
    "CMYK": 4,
    **{f"{count:X}CLR": count for count in range(1, 16)},
    **{f"MCH{count:X}": count for count in range(1, 16)},
}

_OFFSET = np.array([0.0, 128.0, 128.0])
_SPAN = np.array([100.0, 255.0, 255.0])
_LEGACY = 0xFFFF / 0xFF00


def encode_lab(lab: ArrayLike, *, legacy: bool) -> Array:
    """Lab `(..., 3)` as table values, not clipped.

    lut16 tables use the `legacy` scale in every ICC version: L* 100 is 0xFF00 and neutral is
    0x8000. All other tables have 0xFFFF and 0x8080.
    """
    return (np.asarray(lab) + _OFFSET) / (_SPAN * _LEGACY if legacy else _SPAN)


def decode_lab(values: ArrayLike, *, legacy: bool) -> Array:
    """The inverse of `encode_lab`."""
    return np.asarray(values) * (_SPAN * _LEGACY if legacy else _SPAN) - _OFFSET
