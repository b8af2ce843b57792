"""Fitting `auto`: base model, settings, bad readings, and the final regression."""

from typing import NamedTuple

import numpy as np

from specprofile.colorimetry import delta_e_2000, xyz_to_lab
from specprofile.models.auto.domain import colour_axes, to_even, to_reflectance
from specprofile.models.auto.kernel import Kernel
from specprofile.models.auto.model import MAX_CENTRES, Auto, Base, lightness_of
from specprofile.models.auto.physics import Physics
from specprofile.models.auto.prior import Prior, noise_traits, noise_variance
from specprofile.models.auto.readings import Readings, weigh
from specprofile.models.auto.regression import Exact, solve_sparse
from specprofile.models.auto.tuning import Block, tune
from specprofile.models.protocol import Samples
from specprofile.models.sampling import repeat_groups
from specprofile.types import Array, Progress, no_progress

STAGE = "Fitting the model"

_BASE_PATCHES = 400
_WHOLE, _RANDOM, _LOCAL, _LOCAL_BLOCKS, _MANY = 520, 320, 260, 5, 900
_EVALUATIONS = 30
_SPARSE_CENTRES = 2000
_SCREENED_TOGETHER = 1000
_COMPONENTS = 12
# A reading is named as a suspect if it is both this surprising and this many dE00 off.
_SUSPECT_SURPRISE, _SUSPECT_ERROR = 7.0, 2.0
_UNTUNED_SURPRISE = 6.0
_PAPER_TRUST = 1e-3


class Fitted(NamedTuple):
    """The model, each patch's bands as predicted without it, and the suspect patches."""

    model: Auto
    held_out: Array
    suspects: Array


def fit_auto(
    samples: Samples, progress: Progress = no_progress, base: Base | None = None
) -> Fitted:
    """Fit a correction to `base`, which by default is a physical model fitted here."""
    progress(STAGE, 0)
    groups = repeat_groups(samples.device)
    first = np.unique(groups, return_index=True)[1]
    device = samples.device[first]
    if base is None:
        base = Physics.fit(samples.take(first[spread_out(device, _BASE_PATCHES)]))
    expected = to_even(np.concatenate([base.predict(device[rows]) for rows in _runs(len(device))]))
    residuals = to_even(samples.bands) - expected[groups]
    axes = colour_axes(samples.weights)
    readings = Readings(device, groups, residuals @ axes)
    luminance = samples.weights[:, 1] / samples.weights[:, 1].sum()
    traits = noise_traits(device, lightness_of(expected, luminance))
    progress(STAGE, 0.15)

    prior = Prior(device.shape[1])
    scores = _settle(prior, readings, traits)
    kernel, noise_weights = prior.kernel(scores), prior.noise_weights(scores)
    noise = noise_variance(noise_weights, traits)
    progress(STAGE, 0.7)

    exact = Exact(kernel, device, noise / readings.counts) if len(device) <= MAX_CENTRES else None
    if exact:
        surprise, variance = weigh(readings, exact, noise)
    else:
        blocks = neighbourhoods(device, np.arange(len(device)), _SCREENED_TOGETHER)
        surprise, variance = _weigh_blocks(readings, kernel, noise, blocks)
    values, pooled = readings.pool(residuals, variance)
    # Relative colorimetry divides by the paper, so the model must meet its reading.
    paper = ~device.any(axis=1) & (pooled <= 2 * noise)
    pooled[paper] *= _PAPER_TRUST
    directions, amounts = _components(
        values, axes, np.where(paper, 1e3, np.minimum(noise / pooled, 1))
    )
    if exact:
        rows = np.arange(len(device))
        solved = exact.solve(amounts, pooled)
    else:
        rows = spread_out(device, _SPARSE_CENTRES)
        solved = solve_sparse(kernel, device[rows], device, amounts, pooled)
    progress(STAGE, 0.95)

    held_out = to_reflectance(expected + solved.held_out @ directions)[groups]
    error = delta_e_2000(*(xyz_to_lab(b @ samples.weights) for b in (samples.bands, held_out)))
    suspects = (surprise > _SUSPECT_SURPRISE) & (error > _SUSPECT_ERROR)
    scale = np.mean((error / np.sqrt(solved.variance + noise)[groups])[~suspects])
    model = Auto(
        base=base,
        kernel=kernel,
        centres=device[rows],
        coefficients=solved.coefficients,
        directions=directions,
        centre_noise=pooled[rows] * len(rows) / len(device),
        noise_weights=noise_weights,
        luminance=luminance,
        scale=float(scale),
    )
    return Fitted(model, held_out, suspects)


def _runs(count: int) -> list[Array]:
    return np.array_split(np.arange(count), count // 4096 + 1)


def spread_out(device: Array, count: int) -> Array:
    """The rows of up to `count` device values: half as far apart as can be, half at random."""
    if len(device) <= count:
        return np.arange(len(device))
    columns = np.ascontiguousarray(device.T, np.float32)
    gap, row = np.full(len(device), np.inf, np.float32), int(device.sum(axis=1).argmin())
    chosen = np.zeros(len(device), bool)
    for _ in range(count // 2):
        chosen[row] = True
        gap = np.minimum(gap, ((columns - columns[:, row, None]) ** 2).sum(axis=0))
        row = int(gap.argmax())
    chosen[_shuffled(np.flatnonzero(~chosen))[: count - count // 2]] = True
    return np.flatnonzero(chosen)


def _shuffled(rows: Array) -> Array:
    return np.random.default_rng(0).permutation(rows)


def neighbourhoods(device: Array, rows: Array, size: int) -> list[Array]:
    """`rows` cut into compact blocks of about equal size, at most `size`."""
    count = -(-len(rows) // size)
    if count <= 1:
        return [rows]
    widest = device[rows].var(axis=0).argmax()
    ordered = rows[np.argsort(device[rows, widest], kind="stable")]
    halves = np.split(ordered, [len(rows) * (count // 2) // count])
    return [block for half in halves for block in neighbourhoods(device, half, size)]


def _tuning_blocks(device: Array) -> list[Array]:
    """A random block shows the broad shape; compact blocks tell fine detail from noise."""
    rows = np.arange(len(device))
    if len(rows) <= _WHOLE:
        return [rows]
    if device.shape[1] > 4:
        # In many dimensions no small block is compact.
        return [_shuffled(rows)[:_MANY]]
    local = neighbourhoods(device, rows, _LOCAL)
    chosen = np.unique(np.linspace(0, len(local) - 1, _LOCAL_BLOCKS).round().astype(int))
    return [*(local[i] for i in chosen), _shuffled(rows)[:_RANDOM]]


def _weigh_blocks(
    readings: Readings, kernel: Kernel, noise: Array, blocks: list[Array]
) -> tuple[Array, Array]:
    """`weigh` within each block. A reading that is in two counts as its lesser surprise."""
    surprise, variance = np.full((2, len(readings.groups)), np.inf)
    for rows in blocks:
        part, patches = readings.within(rows)
        found = weigh(part, Exact(kernel, part.device, noise[rows] / part.counts), noise[rows])
        surprise[patches] = np.minimum(surprise[patches], found[0])
        variance[patches] = np.minimum(variance[patches], found[1])
    return surprise, variance


def _settle(prior: Prior, readings: Readings, traits: Array) -> Array:
    """The scores that suit the sound readings: tuning and screening take turns."""
    blocks = _tuning_blocks(readings.device)
    scores, used = np.zeros(prior.size), None
    for evaluations in (_EVALUATIONS, _EVALUATIONS // 2):
        noise = noise_variance(prior.noise_weights(scores), traits)
        surprise = _weigh_blocks(readings, prior.kernel(scores), noise, blocks)[0]
        sound = surprise < _UNTUNED_SURPRISE
        if used is not None and (sound != used).sum() <= sound.sum() // 400:
            break
        colour, variance = readings.pool(readings.colour, np.where(sound, 1, 1e12))
        kept = [rows[variance[rows] <= 1] for rows in blocks]
        parts = [Block(readings.device[k], colour[k], traits[k], 1 / variance[k]) for k in kept]
        scores, used = tune(prior, parts, scores, evaluations), sound
    return scores


def _components(values: Array, axes: Array, weight: Array) -> tuple[Array, Array]:
    """A few `directions` among the bands, and the `amounts` of them that make up `values`.

    The first three amounts are the colour, so that nothing visible under D50 is dropped.
    """
    if values.shape[1] <= _COMPONENTS:
        return np.eye(values.shape[1]), values
    colour, root = values @ axes, np.sqrt(weight)[:, None]
    plain = np.linalg.pinv(axes)
    along = plain + np.linalg.lstsq(colour * root, (values - colour @ plain) * root, 1e-6)[0]
    rest = values - colour @ along
    across = np.linalg.eigh(rest.T @ (rest * weight[:, None]))[1][:, 3 - _COMPONENTS :]
    return np.vstack([along, across.T]), np.hstack([colour, rest @ across])
