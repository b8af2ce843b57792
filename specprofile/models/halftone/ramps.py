"""Dot areas from single-ink ramps, band by band, as Zeng and Chin find them."""

import numpy as np

from specprofile.colorimetry import matrix_r
from specprofile.errors import SpecprofileError
from specprofile.models.halftone import curves
from specprofile.models.halftone.primaries import DARKEST
from specprofile.models.protocol import Samples
from specprofile.types import Array


def band_weighting(samples: Samples, method: str) -> Array:
    """Weights `(bands,)` that sum to 1 over 400 to 700 nm: even ones, or for "cqf" Neugebauer's.

    His colorimetric quality factor of one wavelength is the diagonal of Matrix R under equal
    energy. X, Y and Z are colour-matching functions themselves, so each has a factor of 1.
    """
    nm = samples.wavelengths
    if nm is None:
        return np.full(3, 1 / 3)
    weights = np.diag(matrix_r(nm, "E")) if method == "cqf" else np.gradient(nm)
    weights = weights * ((nm >= 400) & (nm <= 700))
    return weights / weights.sum()


def ramp_rows(device: Array) -> list[Array]:
    """For each ink, the patches that hold a tint of it and nothing else."""
    alone = (device > 1e-3).sum(axis=1) == 1
    return [np.flatnonzero(alone & (ink > 1e-3) & (ink < 1 - 1e-3)) for ink in device.T]


def ramp_curves(
    samples: Samples, paper: Array, solids: Array, n: float, method: str, size: int
) -> Array:
    """Curves `(inks, size)` through the weighted means of each band's area (equation 3.2)."""
    weights = band_weighting(samples, method)
    found = []
    for ink, rows in enumerate(ramp_rows(samples.device)):
        if not len(rows):
            raise SpecprofileError(
                f"Dot areas by {method} come from single-ink ramps, and the chart has no tint of "
                f"channel {ink + 1} alone. Choose areas=least-squares, or a chart with ramps."
            )
        lost = paper ** (1 / n) - np.maximum(samples.bands[rows], DARKEST) ** (1 / n)
        span = paper ** (1 / n) - solids[ink] ** (1 / n)
        # Where the ink absorbs nothing the ratio is noise, and unbounded.
        areas = np.clip(lost / np.where(np.abs(span) < 1e-9, 1e-9, span), 0, 1)
        found.append(curves.through(samples.device[rows, ink], areas @ weights, size))
    return np.array(found)
