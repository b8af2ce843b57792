"""What a separation minimises, as residuals for the solver.

A spectrum is reduced to its "coordinates": X, Y and Z over the white's, and then its components
along the few shapes that the printer's spectra are made of. What lies outside those shapes is an
error that no ink changes. Spectra lie along the last axis.
"""

from dataclasses import dataclass

import numpy as np

from lutgen.solver import Residuals
from specprofile.colorimetry import Illuminant, matrix_r, tristimulus_weights
from specprofile.separation.surrogate import Surrogate
from specprofile.types import Array

OBJECTIVES = ("match", "rms", "matrix-r")

_SHAPES = 14
_KNEE = (6 / 29) ** 3
_OPPONENTS = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]], np.float32)


def coordinate_matrix(wavelengths: Array, lamp: Illuminant, objective: str, prints: Array) -> Array:
    """The matrix `(coordinates, bands)` for a printer that makes the spectra `prints`.

    Distance in the spectral coordinates is RMS error: from 400 to 700 nm for "match", and with
    Matrix R's weights for "matrix-r".
    """
    colour = tristimulus_weights(wavelengths, lamp)
    weights = np.ones(len(wavelengths))
    if objective == "match":
        # Plants, and many dyes, reflect strongly past 700 nm. Chasing that adds metamerism.
        weights[(wavelengths < 400) | (wavelengths > 700)] = 0
    if objective == "matrix-r":
        weights = np.maximum(np.diag(matrix_r(wavelengths, lamp)), 0)
    scale = np.sqrt(weights / weights.sum())
    shapes = np.linalg.svd(prints * scale, full_matrices=False)[2][:_SHAPES]
    return np.vstack([(colour / colour.sum(axis=0)).T, shapes * scale])


def compress(ratios: Array) -> tuple[Array, Array]:
    """CIELAB's cube root with its straight toe, and its slope."""
    above = np.maximum(ratios, _KNEE)
    root = np.cbrt(above)
    slope = root / (3 * above)
    return root + slope * (ratios - above), slope


@dataclass(frozen=True, eq=False)
class Goals:
    """The targets' `coordinates`, and what it takes to measure dE94 from them.

    `metric` `(3, 3, m)` turns a difference of compressed X, Y and Z into those of lightness,
    chroma and hue, each weighted as in dE94.
    """

    coordinates: Array
    compressed: Array
    metric: Array

    @classmethod
    def at(cls, coordinates: Array) -> "Goals":
        coordinates = coordinates.astype(np.float32)
        compressed = compress(coordinates[:3])[0]
        _, a, b = _OPPONENTS @ compressed
        chroma, hue = np.hypot(a, b), np.arctan2(b, a)
        lightness, red, yellow = _OPPONENTS[..., None]
        outward = (np.cos(hue) * red + np.sin(hue) * yellow) / (1 + 0.045 * chroma)
        around = (np.cos(hue) * yellow - np.sin(hue) * red) / (1 + 0.015 * chroma)
        return cls(
            coordinates, compressed, np.stack(np.broadcast_arrays(lightness, outward, around))
        )

    def __len__(self) -> int:
        return self.coordinates.shape[1]

    def take(self, rows: Array) -> "Goals":
        return Goals(*(array.take(rows, axis=-1) for array in vars(self).values()))

    def colour_error(self, values: Array, rows: Array) -> Array:
        """The three parts of dE94 and their slopes, for coordinates as `Surrogate` stacks them."""
        compressed, slope = compress(values[0, :3])
        changes = values[:, :3] * slope
        changes[0] = compressed - self.compressed.take(rows, axis=1)
        return np.einsum("ijm,ljm->lim", self.metric.take(rows, axis=2), changes)


@dataclass(frozen=True, eq=False)
class Tether:
    """A pull toward the inks `anchor` `(inks, m)`; `stiffness` `(inks, inks, m)` is in RMS."""

    anchor: Array
    stiffness: Array

    def take(self, rows: Array) -> "Tether":
        return Tether(self.anchor.take(rows, axis=-1), self.stiffness.take(rows, axis=-1))


def residuals(
    surrogate: Surrogate,
    onto: Array,
    goals: Goals,
    colour_weight: float,
    *,
    offset: Array | None = None,
    tether: Tether | None = None,
) -> Residuals:
    """Spectral error, and dE94 times `colour_weight`.

    `onto` takes the surrogate's bands to coordinates, to which each problem adds its `offset`.
    """

    def evaluate(device: Array, rows: Array) -> tuple[Array, Array]:
        values = surrogate.evaluate(device.T, onto)
        if offset is not None:
            values[0] += offset.take(rows, axis=1)
        if colour_weight:
            values[:, :3] = colour_weight * goals.colour_error(values, rows)
        values[0, 3:] -= goals.coordinates[3:].take(rows, axis=1)
        values = values if colour_weight else values[:, 3:]
        if tether is not None:
            own = tether.take(rows)
            pull = np.einsum("ijm,jm->im", own.stiffness, device.T - own.anchor)
            stack = np.concatenate([pull[None], own.stiffness], dtype=np.float32)
            values = np.concatenate([values, stack], axis=1)
        return values[0].T, values[1:].transpose(2, 1, 0)

    return evaluate
