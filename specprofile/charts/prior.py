"""What to expect of a printer that has not been measured: where it is used, and how it errs."""

from functools import cache

import numpy as np
from scipy.stats import qmc

from specprofile.charts.levels import LEVELS, quantise
from specprofile.measurements import Inks
from specprofile.types import Array

P = dict(
    noise=2e-3,
    len=0.75,
    gam=0.8,
    warp=0.35,
    dark=0.5,
    two=0.03,
    l2=0.4,
    add=0.02,
    rgb=0.3,
    sens=1.0,
    zero=0.2,
    full=0.06,
)


def _matern(distance: Array) -> Array:
    r = np.abs(distance) * np.sqrt(5)
    return (1 + r + r * r / 3) * np.exp(-r)


def _tables(black: bool) -> tuple[Array, Array, Array]:
    amount = np.linspace(0, 1, LEVELS + 1)
    area = amount + P["warp"] * amount * (1 - amount)
    apart = area[:, None] - area
    size = np.exp(-P["dark"] * (1 if black else 0.35) * (area[:, None] + area - 1))
    broad = (1 + 1.5 * np.outer(area - 0.5, area - 0.5) + P["gam"] * _matern(apart / P["len"])) / (
        1.12 + P["gam"]
    )
    r = np.abs(apart) * np.sqrt(3) / P["l2"]
    return tuple(
        t.astype(np.float32)
        for t in (broad * size, (1 + r) * np.exp(-r) * size, _matern(apart / 0.22))
    )


def covariance(inks: Inks, a: Array, b: Array) -> Array:
    a, b = (np.rint(x * LEVELS).astype(int) for x in (a, b))
    broad, fine, alone = 1, np.float32(P["two"]), 0
    for i in range(len(inks)):
        t = _tables(i == inks.black)
        broad = broad * t[0][a[:, i]][:, b[:, i]]
        fine = fine * t[1][a[:, i]][:, b[:, i]]
        alone = alone + t[2][a[:, i]][:, b[:, i]]
    k = broad + fine + np.float32(P["add"] / len(inks)) * alone
    if inks.space == "RGB":
        t = _tables(False)[1]
        k += np.float32(P["rgb"]) * broad * t[a.min(1)][:, b.min(1)] * t[a.max(1)][:, b.max(1)]
    return k


def usual_colours(inks: Inks, count: int, limit: float, seed: int) -> Array:
    """`count` device values, spread as profiles and separations use them."""
    n = len(inks)
    random = np.random.default_rng(seed)
    device = qmc.Halton(n, seed=random).random(count)
    zero, full = P["zero"], P["full"]
    if inks.additive:
        zero = full = 0.08
    device = np.clip(device * (1 + zero + full) - zero, 0, 1)
    if n > 4:
        used = np.where(random.random(count) < 0.6, 4, n)
        device *= random.random((count, n)).argsort(axis=1) < used[:, None]
    total = device.sum(1)
    over = total > limit
    device[over] *= (limit / total[over] * np.minimum(1, 0.6 + 0.6 * random.random(over.sum())))[
        :, None
    ]
    return quantise(device, limit)


def visibility(lab: Array) -> Array:
    """How much dE00 an error of one CIELAB unit makes at `lab`, in a random direction."""
    chroma = np.hypot(lab[:, 1], lab[:, 2])
    from_middle = (lab[:, 0] - 50) ** 2
    lightness = 1 + 0.015 * from_middle / np.sqrt(20 + from_middle)
    return (
        np.sqrt((lightness**-2 + (1 + 0.045 * chroma) ** -2 + (1 + 0.015 * chroma) ** -2) / 3)
        ** P["sens"]
    )
