"""Gamut mapping: the colours that the perceptual and saturation intents aim for."""

from collections.abc import Callable

import numpy as np

from lutgen.arrays import Array, smoothstep
from lutgen.gamut import Gamut, light_yellow
from lutgen.interpolation import interpolate
from lutgen.spaces import chroma, from_hue_linear, hue, hue_gap, hue_linear, move_black, turned

Clip = Callable[[Array], Array]
"""Takes Lab `(m, 3)` and gives the nearest printable Lab."""

# The share of the printer's chroma that lies outside the core.
_CORE_DEPTH = 0.14


def fit_tones(gamut: Gamut, lab: Array) -> Array:
    """`lab`, with black at L* 0, moved into the printer's range; in the hue-linear space.

    Black point compensation keeps midtones but flattens shadows, and an even scaling of L* does
    the opposite, so shadows lean to the second. Hue is kept. The last of the grey axis bends
    toward the printer's darkest colour, which need not be quite neutral.
    """
    black = gamut.black
    source, moved = hue_linear(lab), hue_linear(move_black(lab, 0, black[0]))
    level = np.clip(lab[:, 0] / 100, 0, 1)
    even = black[0] + (100 - black[0]) * level
    moved[:, 0] += (
        np.interp(black[0], [12, 35], [0.45, 0.7]) * (1 - level) ** 3 * (even - moved[:, 0])
    )
    moved[:, 1:] = source[:, 1:] * (chroma(moved) / np.maximum(chroma(source), 1e-9))[:, None]
    moved[:, 1:] += np.clip(1 - lab[:, :1] / 13, 0, 1) ** 1.5 * hue_linear(black)[1:]
    return moved


def perceptual(gamut: Gamut, clip: Clip, lab: Array, source: Array) -> Array:
    """Aim colours that fit the gamut whose surface is `source` into the printer's.

    Colours in a core of the printer's gamut stay. Others move toward the core, by the share that
    brings the source's surface nearby onto the printer's. Where the source fits, that share is 0.
    """

    def way_to(depth: float, straight: Array) -> Array:
        # Light colours have a larger core, since what dulls them is a scum of the opposite ink.
        inward = depth * (1 - 0.6 * smoothstep(straight[:, :1], 45, 75))
        scale = 1 - inward * (0, 1, 1)
        return hue_linear(clip(from_hue_linear(straight / scale))) * scale - straight

    surface = fit_tones(gamut, source)
    to_gamut, to_core = (np.linalg.norm(way_to(s, surface), axis=1) for s in (0, _CORE_DEPTH))
    share = np.clip(to_gamut / np.maximum(to_core, 1), 0, 1)

    straight = fit_tones(gamut, lab)
    local = _over_hue_and_lightness(surface, share, straight)
    moved = straight + local[:, None] * way_to(_CORE_DEPTH, straight)
    back = hue_gap(hue(straight), hue(moved)) * (1 - light_yellow(straight))
    return from_hue_linear(turned(moved, back))


def saturation(gamut: Gamut, lab: Array) -> Array:
    """Aim colours with more chroma, drawn toward the lightness at which their hue prints best."""
    straight = fit_tones(gamut, lab)
    lightness, most = gamut.cusps(hue(straight)).T
    vivid = smoothstep(chroma(lab), 3, 30)
    straight[:, 0] += (
        0.3
        * smoothstep(vivid * chroma(straight) / (most + 5), 0.2, 1.4)
        * (lightness - straight[:, 0])
    )
    straight[:, 1:] *= 1 + 0.25 * vivid[:, None]
    return from_hue_linear(straight)


def _over_hue_and_lightness(known: Array, values: Array, wanted: Array) -> Array:
    """A smooth average of `values` at the `known` colours, for the `wanted` ones."""
    levels, angles = np.linspace(0, 100, 26), np.linspace(-np.pi, np.pi, 49)
    by_level = np.exp(-0.5 * ((levels[:, None] - known[:, 0]) / 8) ** 2) + 1e-12
    by_hue = (np.exp(-0.5 * (hue_gap(angles[:, None], hue(known)) / 0.25) ** 2) + 1e-12) * (
        chroma(known) + 1e-3
    )
    chart = ((by_level * values) @ by_hue.T) / (by_level @ by_hue.T)
    places = np.c_[wanted[:, 0] / 100, hue(wanted) / (2 * np.pi) + 0.5]
    return interpolate(chart[..., None], places)[:, 0]
