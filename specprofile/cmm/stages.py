"""The steps that every transform is made of. Each maps `(..., n)` to `(..., m)`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lutgen.interpolation import interpolate
from specprofile.colorimetry import lab_to_xyz, xyz_to_lab
from specprofile.icc import Curve, Parametric
from specprofile.types import Array

_FAR_OUT = 1e6


def apply_curve(curve: Curve, x: Array) -> Array:
    """A curve's values at `x`. Tables end at 0 and 1; formulas go on beyond them."""
    if not isinstance(curve, Parametric):
        return np.interp(x, np.linspace(0, 1, len(curve)), curve)
    count = len(curve.parameters)
    g, a, b, c, d, e, f = [*curve.parameters, *[1.0, 1, 0, 0, 0, 0, 0][count:]]
    with np.errstate(all="ignore"):
        base = a * x + b
        power = np.minimum(np.where(base > 0, np.abs(base) ** g, 0), _FAR_OUT)
    return power + c if count <= 4 else np.where(x >= d, power + e, c * x + f)


def invert_curve(curve: Curve, y: Array) -> Array:
    """The `x` in 0..1 at which a monotone curve is `y`."""
    if isinstance(curve, Parametric):
        # Steps that shrink toward zero follow a steep power law there.
        x = np.linspace(0, 1, 8193) ** 2
        table = apply_curve(curve, x)
    else:
        x, table = np.linspace(0, 1, len(curve)), curve
    if table[0] > table[-1]:
        x, table = x[::-1], table[::-1]
    table = np.maximum.accumulate(table)
    # Of a flat stretch this takes the far end, as LittleCMS does.
    return np.interp(np.maximum(y, table[0]), table, x)


@dataclass(frozen=True, eq=False)
class Curves:
    """One curve per channel, or with `inverse` their inverses."""

    curves: Sequence[Curve]
    inverse: bool = False

    def __call__(self, values: Array) -> Array:
        apply = invert_curve if self.inverse else apply_curve
        return np.stack([apply(c, values[..., i]) for i, c in enumerate(self.curves)], axis=-1)


@dataclass(frozen=True, eq=False)
class Matrix:
    """`values @ matrix.T + offset`."""

    matrix: Array
    offset: Array

    @classmethod
    def of(cls, matrix: ArrayLike, offset: ArrayLike = 0.0) -> "Matrix":
        """A stage from a matrix, or from a vector that is its diagonal."""
        square = np.diag(matrix) if np.ndim(matrix) == 1 else np.asarray(matrix)
        return cls(square.astype(float), np.full(len(square), offset, float))

    def __call__(self, values: Array) -> Array:
        return values @ self.matrix.T + self.offset


@dataclass(frozen=True, eq=False)
class Clut:
    """A grid `(g1, ..., gn, m)`; `tetrahedral` is for the last three axes, else all is linear."""

    table: Array
    tetrahedral: bool

    def __call__(self, values: Array) -> Array:
        return interpolate(self.table, np.clip(values, 0, 1), tetrahedral=self.tetrahedral)


@dataclass(frozen=True)
class LabToXyz:
    """CIELAB to XYZ, for D50 with Y = 1."""

    def __call__(self, values: Array) -> Array:
        return lab_to_xyz(values)


@dataclass(frozen=True)
class XyzToLab:
    """XYZ, for D50 with Y = 1, to CIELAB."""

    def __call__(self, values: Array) -> Array:
        return xyz_to_lab(values)


Stage = Curves | Matrix | Clut | LabToXyz | XyzToLab


def run(stages: Sequence[Stage], values: ArrayLike) -> Array:
    """`values` `(..., n)` after each of `stages` in turn."""
    given = np.asarray(values, float)
    rows = given.reshape(-1, given.shape[-1])
    for stage in stages:
        rows = stage(rows)
    return rows.reshape(*given.shape[:-1], rows.shape[-1])
