"""What may be printed, and what each ink is for."""

from dataclasses import dataclass

import numpy as np

from lutgen.arrays import Array, among_strongest
from lutgen.quadratic import make_feasible


@dataclass(frozen=True, kw_only=True)
class Inking:
    """Limits and black generation, as shares in which one solid ink is 1.

    `most` has a limit for each ink, `total` limits their sum, and `per_colour` how many print
    together. `black` and `extra` are the positions of the black ink and of the inks that only
    widen the gamut. Black starts at the darkness `black_start`, and `gcr` runs from the least
    black that reaches each colour, 0, to the most, 1.
    """

    most: tuple[float, ...]
    total: float
    per_colour: int | None = None
    black: int | None = None
    extra: tuple[int, ...] = ()
    black_start: float = 0.15
    gcr: float = 0.5

    def __post_init__(self) -> None:
        if self.per_colour is not None and self.per_colour < 4:
            raise ValueError("per_colour must be 4 or more: near grey, black meets three colours")

    @property
    def upper(self) -> Array:
        """`most` as a new array."""
        return np.array(self.most, float)

    @property
    def steered(self) -> list[int]:
        """The positions of black and the extra inks, whose amounts are a matter of choice."""
        return [i for i in range(len(self.most)) if i == self.black or i in self.extra]

    @property
    def process(self) -> list[int]:
        """The positions of the other inks, whose amounts follow from the colour."""
        return [i for i in range(len(self.most)) if i not in self.steered]

    def legal(self, ink: Array, upper: Array | None = None) -> Array:
        """`ink` `(..., inks)` brought within the limits on amount."""
        return make_feasible(ink, 0.0, self.upper if upper is None else upper, self.total)

    def mixtures(self, count: int, *, on_faces: float) -> Array:
        """Seeded legal mixtures of up to four inks, a share `on_faces` of them off or full."""
        random = np.random.default_rng(len(self.most))
        shape = (count, len(self.most))
        ink = random.random(shape)
        ink = np.where(random.random(shape) < on_faces, np.round(ink), ink) * self.most
        if shape[1] > 4:
            ink *= among_strongest(random.random(shape), 4)
        return self.legal(ink)
