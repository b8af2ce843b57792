"""CIELAB and chromatic adaptation."""

import numpy as np
from numpy.typing import ArrayLike

from specprofile.types import Array

D50 = np.array([0.9642, 1.0, 0.8249])
"""The white of the ICC connection space."""

_KNEE = 6 / 29
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def xyz_to_lab(xyz: ArrayLike, white: ArrayLike = D50) -> Array:
    """CIELAB `(..., 3)` of XYZ `(..., 3)`."""
    ratio = np.asarray(xyz) / np.asarray(white)
    f = np.where(ratio > _KNEE**3, np.cbrt(ratio), ratio / (3 * _KNEE**2) + 4 / 29)
    fx, fy, fz = np.moveaxis(f, -1, 0)
    return np.stack([116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz)], axis=-1)


def lab_to_xyz(lab: ArrayLike, white: ArrayLike = D50) -> Array:
    """XYZ `(..., 3)` of CIELAB `(..., 3)`."""
    lightness, a, b = np.moveaxis(np.asarray(lab), -1, 0)
    fy = (lightness + 16) / 116
    f = np.stack([fy + a / 500, fy, fy - b / 200], axis=-1)
    return np.where(f > _KNEE, f * f * f, 3 * _KNEE**2 * (f - 4 / 29)) * np.asarray(white)


def adaptation_matrix(source: ArrayLike, target: ArrayLike = D50) -> Array:
    """The Bradford matrix `M` that takes white `source` to `target`; apply it as `xyz @ M.T`."""
    gain = (_BRADFORD @ np.asarray(target)) / (_BRADFORD @ np.asarray(source))
    return np.linalg.solve(_BRADFORD, gain[:, None] * _BRADFORD)
