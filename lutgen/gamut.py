"""The gamut boundary: the printable colour nearest to any other, at the same hue."""

from functools import cached_property

import numpy as np

from lutgen.arrays import Array, smoothstep
from lutgen.forward import ForwardTable
from lutgen.grid import LabGrid
from lutgen.inking import Inking
from lutgen.matching import match, pull_toward
from lutgen.spaces import (
    chroma,
    from_linear,
    hue,
    hue_gap,
    hue_linear,
    polar_metric,
    to_linear,
    turned,
)

_FAINT_CAST = 2.2
_BLUE, _YELLOW = np.radians([255, 97])


def light_yellow(straight: Array) -> Array:
    """How far, 0 to 1, hue-linear colours `(m, 3)` count as light yellows."""
    near = np.exp(-((hue_gap(hue(straight), _YELLOW) / 0.4) ** 2))
    return near * smoothstep(straight[:, 0], 75, 92)


class Gamut:
    """The colours that the Lab `table` reaches under `inking`."""

    def __init__(self, table: ForwardTable, inking: Inking) -> None:
        self.table = table
        self.inking = inking
        self.straight = table.mapped(hue_linear)
        self.mixtures = inking.mixtures(1500 * table.inks, on_faces=0.55)
        self.colours = table(self.mixtures)

    def metric(self, straight: Array) -> Array:
        """How clipping weighs errors at colours in the hue-linear space.

        Chroma is given up before lightness, the more so the more there is. Hue is held hardest in
        blues, which soon look purple, and least in light yellows, where cyan looks like dirt.
        """
        c = chroma(straight) * (self.table.inks > 1)
        radial = 0.7 / (1 + c / 150)
        firm = 1.0 + 2.5 * np.exp(-((hue_gap(hue(straight), _BLUE) / 0.8) ** 2))
        firm -= 0.6 * light_yellow(straight)
        turning = radial + (firm - radial) * smoothstep(c, 0, 25)
        return polar_metric(straight, 1.0, radial, turning) * self.visible

    def clip(self, lab: Array, start: Array | None = None, upper: Array | None = None) -> Array:
        """Inks for the printable colours nearest to `lab` `(m, 3)`, close to `start` if given."""
        aim = hue_linear(lab)
        first = self._nearest_mixture(aim) if start is None else start
        aim = turned(aim, self.unveiling(lab, self.table(first)))
        return match(
            self.straight,
            aim,
            self.metric(aim),
            first,
            upper=self.inking.upper if upper is None else upper,
            total=self.inking.total,
            penalty=pull_toward(first, 0.1 if start is None else 4),
            iterations=12 if start is None else 4,
        )

    def unveiling(self, lab: Array, nearest: Array) -> Array:
        """The turn of hue that `clip` gives to `lab`, whose printable colour is about `nearest`.

        Most colours arrive through black point compensation, whose veil of grey turns dark blue
        toward purple: by 6° on coated paper, and 20° on newsprint. What cannot be printed anyway
        is turned back, unless no real colour could lie under such a veil.
        """
        veil = max(to_linear(self.black)[1], 1e-6)
        light = (to_linear(lab) - veil) / (1 - veil)
        # Hardly any colour has one of X, Y and Z below this.
        least = 0.06 * np.maximum(light.max(axis=1, keepdims=True), 1e-3)
        real = smoothstep((light - least).min(axis=1) / veil, -0.8, -0.1)
        bare = from_linear(np.maximum(light, least))
        reach = 20 * (1 - self.black[0] / 100) ** 2
        outside = smoothstep(np.linalg.norm(lab - nearest, axis=1), 0.5, 1 + reach)
        turn = hue_gap(hue(hue_linear(bare)), hue(hue_linear(lab)))
        return real * outside * np.clip(turn, -0.4, 0.4) * smoothstep(chroma(lab), 0, 15)

    @cached_property
    def darkest(self) -> Array:
        """The inks of black: the darkest colour with no more than a faint cast."""
        # From the darkest neutral, so that the grey axis leads to the result without a jump.
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        casts = np.r_[np.zeros((4, 2)), 0.9 * _FAINT_CAST * np.c_[np.cos(angles), np.sin(angles)]]
        firmness = np.r_[0.3, 1.5, 3, 12, np.full(len(angles), 12)]
        found = self._darken(np.tile(self.darkest_neutral, (len(casts), 1)), casts, firmness)
        lab = self.table(found)
        # Past a point the cast stops counting: some ink sets have no neutral worth the name.
        cost = lab[:, 0] + 0.04 * chroma(lab) + np.clip(3 * (chroma(lab) - _FAINT_CAST), 0, 15)
        return found[cost.argmin()]

    @cached_property
    def black(self) -> Array:
        """The colour of `darkest`."""
        return self.table(self.darkest)

    @cached_property
    def darkest_neutral(self) -> Array:
        """The inks of the darkest grey."""
        start = self.mixtures[np.argsort(self.colours[:, 0] + chroma(self.colours))[:24]]
        found = self._darken(start, np.zeros((len(start), 2)), np.full(len(start), 12.0))
        lab = self.table(found)
        return found[(lab[:, 0] + chroma(lab)).argmin()]

    def greys(self, lightness: Array) -> Array:
        """The colours to print for neutrals of each `lightness`, down to `black` at L* 0.

        At black's own lightness its cast is only taken if that gains more than half a unit of L*.
        """
        black, neutral = self.black[0], max(self.table(self.darkest_neutral)[0], self.black[0])
        worth = float(smoothstep(neutral - black, 0.3, 0.9))
        share = np.interp(lightness, [0, 0.7 * black, black, neutral + 1], [1, worth, worth, 0])
        floor = neutral + np.maximum(share, worth) * (black - neutral)
        return np.c_[np.maximum(lightness, floor), share[:, None] * self.black[1:]]

    def _darken(self, start: Array, casts: Array, firmness: Array) -> Array:
        """The darkest mixtures near `start` that hold a* and b* to `casts`, with no extra ink."""
        upper = self.inking.upper
        upper[list(self.inking.extra)] = 0
        # Aiming far below black makes the cost all but linear in L*.
        aim = np.c_[np.full(len(start), -50.0), casts]
        return match(
            self.table,
            aim,
            polar_metric(aim, 1.0, firmness, firmness) * self.visible,
            start,
            upper=upper,
            total=self.inking.total,
            penalty=pull_toward(start, 1.0),
            iterations=25,
        )

    def cusps(self, hues: Array) -> Array:
        """Lightness and chroma `(m, 2)` of the most colourful prints near hue-linear `hues`."""
        straight = hue_linear(self.colours)
        angles = np.linspace(-np.pi, np.pi, 73)
        near = np.exp(-0.5 * (hue_gap(hue(straight), angles[:, None]) / 0.2) ** 2)
        weights = (near * (chroma(straight) + 1e-3) / (chroma(straight).max() + 1e-3)) ** 8 + 1e-200
        ridge = weights @ np.c_[straight[:, 0], chroma(straight)] / weights.sum(1, keepdims=True)
        return np.stack([np.interp(hues, angles, values) for values in ridge.T], axis=-1)

    def signed_distance(self, grid: LabGrid, nearest: Array) -> Array:
        """How far each node lies outside the gamut, given its `nearest` printable colour.

        Nodes just inside get their depth, negated, so that the sign changes at the boundary.
        """
        gap = grid.cube(grid.lab - nearest)
        distance = np.linalg.norm(gap, axis=-1)
        outside = distance > 0.3
        normal = gap / np.maximum(distance, 1e-9)[..., None]
        depth = np.full(grid.shape, -np.inf)
        for axis, levels in enumerate(grid.axes):
            here, away, out, lean = (
                np.moveaxis(a, axis, -1) for a in (depth, distance, outside, normal[..., axis])
            )
            for node, other, sign in [(np.s_[:-1], np.s_[1:], -1), (np.s_[1:], np.s_[:-1], 1)]:
                seen = away[..., other] + sign * np.diff(levels) * lean[..., other]
                here[..., node] = np.maximum(here[..., node], np.where(out[..., other], seen, -9))
        return np.where(outside, distance, np.clip(depth, -9, 0)).ravel()

    @property
    def visible(self) -> Array:
        """One ink can only follow lightness."""
        return np.array([1, 1, 1] if self.table.inks > 1 else [1, 0, 0], np.float32)[:, None]

    def _nearest_mixture(self, aim: Array) -> Array:
        """The best of all sampled mixtures for each aim, which keeps clear of local minima."""
        known, metric = hue_linear(self.colours), self.metric(aim)
        form = metric.swapaxes(1, 2) @ metric
        features = np.c_[(known[:, :, None] * known[:, None]).reshape(-1, 9), known]
        factors = np.c_[form.reshape(-1, 9), -2 * (form @ aim[:, :, None])[..., 0]]
        features, factors = features.T.astype(np.float32), factors.astype(np.float32)
        parts = np.array_split(factors, len(factors) // 128 + 1)
        return self.mixtures[np.concatenate([(part @ features).argmin(axis=1) for part in parts])]
