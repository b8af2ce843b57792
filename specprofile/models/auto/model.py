"""`Auto`: a base model plus a Gaussian-process correction of its spectrum."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, ClassVar, Self

import numpy as np

from specprofile.errors import SpecprofileError
from specprofile.limits import MAX_CHANNELS
from specprofile.models.auto import curves, splines
from specprofile.models.auto.carried import Carried
from specprofile.models.auto.correction import Summed, Tabulated, correction
from specprofile.models.auto.domain import to_even, to_reflectance
from specprofile.models.auto.kernel import Centred, Kernel
from specprofile.models.auto.physics import Physics
from specprofile.models.auto.prior import noise_traits, noise_variance
from specprofile.models.auto.state import nested, stored, under
from specprofile.models.protocol import Samples
from specprofile.types import Array

MAX_CENTRES = 5000
"""Charts with more distinct patches are fitted through a subset of them."""

COMPONENTS = 12
"""The most spectral shapes that a correction is made of."""

Base = Physics | Carried

_ROWS = 256
# Nodes in one matrix product, and band values in one pass that should stay in the cache.
_SLAB, _PIECE = 1 << 19, 1 << 17


@dataclass(frozen=True, eq=False)
class Auto:
    """On the even scale, `base(ink + offsets) + kernel(ink, centres) @ coefficients @ directions`.

    The other fields serve the uncertainty: the noise at the centres and elsewhere, the bands'
    shares of luminance, and the dE00 that a variance of 1 stands for.
    """

    name: ClassVar[str] = "auto"

    base: Base
    offsets: Array
    kernel: Kernel
    centres: Array
    coefficients: Array
    directions: Array
    centre_noise: Array
    noise_weights: Array
    luminance: Array
    scale: float

    @classmethod
    def fit(cls, samples: Samples, **options: Any) -> "Auto":
        """Fit to `samples`. There is nothing to set."""
        # Fitting needs SciPy, which a build from a saved model should not wait for.
        from specprofile.models.auto.training import fit_auto

        refuse_options(options)
        return fit_auto(samples).model

    @property
    def parameter_count(self) -> int:
        """How many numbers were fitted."""
        own = self.offsets, self.coefficients, self.directions
        return self.base.parameter_count + sum(part.size for part in own)

    def predict(self, device: Array) -> Array:
        """Bands `(n, bands)` of ink `(n, inks)`."""
        amounts = np.concatenate([self._correction.at(part) for part in _parts(device)])
        return to_reflectance(self._even(device) + amounts @ self.directions)

    def on_grid(self, axes: list[Array], weights: Array) -> Array:
        """`bands @ weights` at every combination of the inks' `axes`."""
        table = np.empty((prod(map(len, axes)), weights.shape[1]))
        directions, matrix = self.directions.astype(np.float32), weights.astype(np.float32)
        done = 0
        for slab in slabs(axes, _SLAB):
            amounts = self._correction.on_grid(slab).astype(np.float32)
            adjusted = list(map(curves.adjust, slab, self.offsets))
            for piece in slabs(adjusted, max(_PIECE // len(weights), 1)):
                even = to_even(self.base.on_grid(piece))
                even += amounts[: len(even)] @ directions
                table[done : done + len(even)] = to_reflectance(even) @ matrix
                amounts, done = amounts[len(even) :], done + len(even)
        return table.reshape(*map(len, axes), weights.shape[1])

    def noise(self, device: Array) -> Array:
        """The variance `(n,)` of one reading at each device value, in squared dE00."""
        lightness = self._even(device) @ self.luminance
        return self.scale**2 * noise_variance(self.noise_weights, noise_traits(device, lightness))

    def covariance(self, a: Array, b: Array) -> Array:
        """The covariance `(len(a), len(b))` of the model's own errors, in squared dE00."""
        explained = self._explained(a)
        other = explained if b is a else self._explained(b)
        return self.scale**2 * (self.kernel(a, b) - explained.T @ other)

    def variance(self, device: Array) -> Array:
        """The diagonal `(n,)` of `covariance`."""
        explained = np.concatenate([(self._explained(p) ** 2).sum(axis=0) for p in _parts(device)])
        return self.scale**2 * np.maximum(self.kernel.variance(device) - explained, 0)

    def uncertainty(self, device: Array) -> Array:
        """The dE00 `(n,)` to expect between the prediction and a fresh reading."""
        return np.sqrt(self.variance(device) + self.noise(device))

    def _even(self, device: Array) -> Array:
        return to_even(self.base.predict(curves.adjust_all(device, self.offsets)))

    @cached_property
    def _centred(self) -> Centred:
        return self.kernel.against(self.centres)

    @cached_property
    def _correction(self) -> Tabulated | Summed:
        return correction(self.kernel, self.centres, self.coefficients)

    @cached_property
    def _factor(self) -> Array:
        from specprofile.models.auto.regression import factorise

        try:
            return factorise(self._centred.covariance(self.centres), self.centre_noise)
        except np.linalg.LinAlgError:
            raise SpecprofileError("The model's kernel is damaged. Fit the model anew.") from None

    def _explained(self, device: Array) -> Array:
        from specprofile.models.auto.regression import divide

        return divide(self._factor, self._centred.covariance(device).T)

    def to_arrays(self) -> dict[str, Array]:
        """The whole state as plain arrays, for a model file."""
        kind = "physics" if isinstance(self.base, Physics) else "carried"
        return {
            **nested(kind, self.base.to_arrays()),
            **nested("kernel", self.kernel.to_arrays()),
            "offsets": self.offsets,
            "centres": self.centres,
            "coefficients": self.coefficients,
            "directions": self.directions,
            "centre_noise": self.centre_noise,
            "noise_weights": self.noise_weights,
            "luminance": self.luminance,
            "scale": np.array(self.scale),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Self:
        """The inverse of `to_arrays`."""
        carried = under("carried", arrays)
        base = (
            Carried.from_arrays(carried)
            if carried
            else Physics.from_arrays(under("physics", arrays))
        )
        inks, bands = base.size
        centres = stored(arrays, "centres", None, inks)
        directions = stored(arrays, "directions", None, bands)
        if len(centres) > MAX_CENTRES or len(directions) > COMPONENTS or inks > MAX_CHANNELS:
            raise ValueError("the correction is too large")
        return cls(
            base=base,
            offsets=stored(arrays, "offsets", inks, splines.SIZE),
            kernel=Kernel.from_arrays(under("kernel", arrays), inks),
            centres=centres,
            coefficients=stored(arrays, "coefficients", len(centres), len(directions)),
            directions=directions,
            centre_noise=stored(arrays, "centre_noise", len(centres)),
            noise_weights=stored(arrays, "noise_weights", inks + 3),
            luminance=stored(arrays, "luminance", bands),
            scale=float(stored(arrays, "scale")),
        )


def refuse_options(options: Mapping[str, Any]) -> None:
    """Say that `auto` has none, if any are given."""
    if options:
        raise SpecprofileError(
            f"The auto model takes no options, but was given {', '.join(options)}. "
            "Name the model that they belong to."
        )


def _parts(device: Array) -> list[Array]:
    return [device[start : start + _ROWS] for start in range(0, max(len(device), 1), _ROWS)]


def slabs(axes: list[Array], nodes: int) -> Iterator[list[Array]]:
    """The grid in order, as smaller grids of at most `nodes` nodes."""
    rest = prod(map(len, axes[1:]))
    if rest <= nodes:
        step = max(nodes // max(rest, 1), 1)
        for start in range(0, len(axes[0]) if rest else 0, step):
            yield [axes[0][start : start + step], *axes[1:]]
    else:
        for start in range(len(axes[0])):
            for slab in slabs(axes[1:], nodes):
                yield [axes[0][start : start + 1], *slab]
