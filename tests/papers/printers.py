"""Printers that follow the papers' equations, written out without the models' own code."""

from itertools import product

import numpy as np

from specprofile.colorimetry import D50, pcs_weights
from specprofile.models.protocol import Samples

NM = np.arange(400.0, 701.0, 10)


def samples(device, bands):
    if bands.shape[1] == 3:
        return Samples(device, bands, None, np.diag(D50))
    return Samples(device, bands, NM, pcs_weights(NM))


def primaries(inks, nm=NM):
    """Bell-shaped absorptions over a surface reflection, the first ink being the highest bit."""
    centres = [630, 540, 440, 550, 480, 680, 410, 580][:inks]
    widths = [70, 45, 50, 400, 50, 60, 60, 40][:inks]
    density = 2.2 * np.exp(-(((nm - np.c_[centres]) / np.c_[widths]) ** 2)) + 0.08
    return 0.015 + 0.85 * np.exp(-np.array(list(product([0, 1], repeat=inks))) @ density)


def shares(areas):
    """Taplin and Berns, equation 2."""
    rows = product([0, 1], repeat=areas.shape[1])
    return np.stack([np.where(row, areas, 1 - areas).prod(axis=1) for row in rows], axis=1)


def gain(device):
    return device + np.linspace(0.3, 0.7, device.shape[1]) * device * (1 - device)


def yule_nielsen(areas, n, nm=NM):
    """Taplin and Berns, equation 1."""
    return (shares(areas) @ primaries(areas.shape[1], nm) ** (1 / n)) ** n


def grid(inks, levels):
    return np.array(list(product(levels, repeat=inks)), float)


def scattered(inks, count, seed=1):
    return np.random.default_rng(seed).random((count, inks))


def chart(inks, count=200):
    """Solids, single-ink ramps, and mixtures in which many inks are absent or solid."""
    ramps = np.concatenate([np.eye(inks) * level for level in np.arange(0.1, 0.95, 0.1)])
    mixtures = np.clip(scattered(inks, count, seed=0) * 1.5 - 0.3, 0, 1)
    return np.concatenate([grid(inks, [0, 1]), ramps, mixtures])
