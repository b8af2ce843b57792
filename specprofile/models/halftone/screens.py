"""The plain screen: one dot-gain curve per ink, and dots that fall independently."""

from collections.abc import Callable

import numpy as np

from specprofile.models.halftone import curves
from specprofile.models.halftone.demichel import demichel, mix_with_slopes
from specprofile.models.halftone.regression import Slopes
from specprofile.types import Array


class SingleCurves:
    """A `Screen` whose parameters are the shapes of each ink's curve of `size` coefficients."""

    def __init__(self, inks: int, size: int) -> None:
        self.inks, self.size = inks, size
        self.start = np.zeros(inks * (size - 1))
        self.lower, self.upper = self.start - 6, self.start + 6
        self.precision = np.kron(np.eye(inks), curves.roughness(size))

    def curves(self, parameters: Array) -> Array:
        """The curves `(inks, size)` that `parameters` stand for."""
        return curves.from_shapes(parameters.reshape(self.inks, -1))[0]

    def areas_at(self, device: Array) -> Callable[[Array], tuple[Array, Array]]:
        """From parameters to areas `(n, inks)` and their slopes `(n, inks, size - 1)`."""
        design = curves.basis(device.T, self.size)

        def areas(parameters: Array) -> tuple[Array, Array]:
            values, slopes = curves.from_shapes(parameters.reshape(self.inks, -1))
            return (design @ values[..., None])[..., 0].T, (design @ slopes).swapaxes(0, 1)

        return areas

    def at(self, device: Array) -> Callable[[Array], tuple[Array, Slopes]]:
        find_areas = self.areas_at(device)

        def shares_of(parameters: Array) -> tuple[Array, Slopes]:
            areas, by_shape = find_areas(parameters)
            shares = demichel(areas)

            def slopes(values: Array) -> Array:
                by_area = mix_with_slopes(shares, values)[1].swapaxes(0, 1)
                return (by_area[..., None] * by_shape).reshape(*by_area.shape[:2], -1)

            return shares, slopes

        return shares_of


class FixedCurves:
    """A `Screen` with nothing to fit."""

    start = lower = upper = np.zeros(0)
    precision = np.zeros((0, 0))

    def __init__(self, coefficients: Array) -> None:
        self.coefficients = coefficients

    def at(self, device: Array) -> Callable[[Array], tuple[Array, Slopes]]:
        shares = demichel(curves.evaluate(self.coefficients, device))
        return lambda _: (shares, lambda values: np.zeros((values.shape[1], len(shares), 0)))
