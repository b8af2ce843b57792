"""A Gaussian process on the cube root of reflectance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from specprofile.models.protocol import Samples
from specprofile.models.sampling import repeat_groups
from specprofile.types import Array, Progress, no_progress


def _factor(a: Array, b: Array) -> Array:
    r = np.abs(a[:, None] - b) / 0.7
    return (1 + r + r * r / 3) * np.exp(-r)


def _kernel(a: Array, b: Array) -> Array:
    k = _factor(a[:, 0], b[:, 0])
    for i in range(1, a.shape[1]):
        k *= _factor(a[:, i], b[:, i])
    return k


@dataclass(frozen=True, eq=False)
class Auto:
    name: ClassVar[str] = "auto"
    centres: Array
    coefficients: Array

    @classmethod
    def fit(cls, samples: Samples, **options: Any) -> Self:
        return fit_auto(samples)[0]

    def predict(self, device: Array) -> Array:
        parts = np.array_split(device, len(device) // 256 + 1)
        z = np.concatenate([_kernel(part, self.centres) @ self.coefficients for part in parts])
        return np.maximum(z + 0.5, 0.05) ** 3

    def on_grid(self, axes: list[Array], weights: Array) -> Array:
        factors = [_factor(axis, self.centres[:, i]) for i, axis in enumerate(axes)]
        halves = []
        for part in (factors[: len(axes) // 2], factors[len(axes) // 2 :]):
            half = np.ones((1, len(self.centres)))
            for factor in part:
                half = (half[:, None] * factor).reshape(-1, len(self.centres))
            halves.append(half)
        out = np.zeros((len(halves[0]), len(halves[1]), weights.shape[1]))
        for column, weight in zip(self.coefficients.T, weights, strict=True):
            z = np.maximum((halves[0] * column) @ halves[1].T + 0.5, 0.05)
            out += (z * z * z)[..., None] * weight
        return out.reshape(*map(len, axes), -1)

    def uncertainty(self, device: Array) -> Array:
        return np.ones(len(device))

    @property
    def parameter_count(self) -> int:
        return self.coefficients.size

    def to_arrays(self) -> dict[str, Array]:
        return {"centres": self.centres, "coefficients": self.coefficients}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Self:
        return cls(arrays["centres"], arrays["coefficients"])


def fit_auto(samples: Samples, progress: Progress = no_progress) -> tuple[Any, Array, Array]:
    """The model, each patch's bands as predicted without it, and the suspect patches."""
    groups = repeat_groups(samples.device)
    _, first, counts = np.unique(groups, return_index=True, return_counts=True)
    z = np.zeros((len(first), samples.bands.shape[1]))
    np.add.at(z, groups, np.cbrt(np.maximum(samples.bands, 1e-4)) - 0.5)
    z /= counts[:, None]
    x = samples.device[first]
    inverse = np.linalg.inv(_kernel(x, x) + np.diag(np.where(x.any(axis=1), 1e-4, 1e-8)))
    alpha = inverse @ z
    held = (z - alpha / np.diag(inverse)[:, None] + 0.5) ** 3
    return Auto(x, alpha), held[groups], np.zeros(len(groups), bool)
