"""Patch sets: the patches that every chart needs, and then those that tell the model most."""

from functools import partial
from itertools import combinations

import numpy as np

from specprofile.charts import prior
from specprofile.charts.appearance import guess_xyz
from specprofile.charts.levels import distinct, quantise
from specprofile.charts.selection import Planner
from specprofile.colorimetry import xyz_to_lab
from specprofile.measurements import Inks
from specprofile.measurements.inks import letters_of
from specprofile.types import Array, Progress, no_progress

MOST_PLANNED = 2000
"""Planning grows with the square of the count. Patches past this many are spread evenly."""


def design(
    inks: Inks, count: int, limit: float, *, seed: int = 0, progress: Progress = no_progress
) -> Array:
    """Ink `(count, inks)` for a printer's first chart, with totals of at most `limit`."""
    needed = essentials(inks, count, limit)
    again = repeats(inks, count, limit)
    wanted = count - len(again)
    pool = candidates(inks, wanted, limit, seed)
    pool = distinct(np.vstack([needed, pool]))
    rows = choose_among(inks, pool, len(needed), wanted, limit, seed=seed, progress=progress)
    return np.vstack([fill(inks, pool[rows], wanted, limit, seed), again])


def choose_among(
    inks: Inks,
    pool: Array,
    given: int,
    count: int,
    limit: float,
    *,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Array:
    """The rows of `pool` to print: its first `given`, and the best others up to `count`."""
    count = min(count, MOST_PLANNED)
    colours = prior.usual_colours(inks, min(2000 + 2 * count, 5000), limit, seed + 1)
    weights = prior.visibility(xyz_to_lab(guess_xyz(inks, colours)))
    planner = Planner(partial(prior.covariance, inks), prior.P["noise"], pool, colours, weights)
    planner.take(np.arange(given))
    return np.r_[np.arange(given), planner.choose(count - given, progress)]


def candidates(inks: Inks, count: int, limit: float, seed: int) -> Array:
    """Device values to choose `count` patches from."""
    size = 2500 + 3 * min(count, MOST_PLANNED)
    return distinct(
        np.vstack([overprints(len(inks), limit), prior.usual_colours(inks, size, limit, seed)])
    )


def fill(inks: Inks, patches: Array, count: int, limit: float, seed: int) -> Array:
    """`patches` made up to `count` with evenly spread ones, and repeats where levels run out."""
    if len(patches) < count:
        spread = prior.usual_colours(inks, 2 * count, limit, seed + 2)
        patches = distinct(np.vstack([patches, spread]))
    return np.resize(patches, (count, len(inks)))


def overprints(channels: int, limit: float) -> Array:
    """Paper, the solids and their overprints, fewest inks first, each scaled down to `limit`."""
    sets = [s for size in range(channels + 1) for s in combinations(range(channels), size)]
    return quantise(np.array([np.isin(np.arange(channels), s) for s in sets], float), limit)


def ramps(ends: Array, amounts: Array) -> Array:
    """Each of `ends` `(ramps, inks)` at each of `amounts`."""
    return (ends[:, None] * amounts[:, None]).reshape(-1, ends.shape[1])


def essentials(inks: Inks, count: int, limit: float) -> Array:
    """Paper, solids, the darkest patch, ramps and greys, in about the measure of the chart."""
    n = len(inks)
    solids = overprints(n, limit)
    if n > 4:
        solids = solids[: 1 + n + n * (n - 1) // 2]
    steps = int(np.clip(np.sqrt(count / n) * 0.6, 1, 15))
    parts = [solids[: 1 + n], _darkest(inks), ramps(np.eye(n), _between(steps))]
    parts += [_greys(inks, _between(steps * 2 if inks.space == "RGB" else steps)), solids]
    return distinct(quantise(np.vstack(parts), limit))[: max(count * 2 // 3, n + 2)]


def repeats(inks: Inks, count: int, limit: float) -> Array:
    """Second copies, which show the noise. Paper has most, as all colour is relative to it."""
    n = len(inks)
    paper = np.zeros((1, n))
    order = np.vstack(
        [paper, _darkest(inks), paper, _greys(inks, np.array([0.5])), paper, np.eye(n)]
    )
    return quantise(order, limit)[: 1 + count // 100]


def _between(steps: int) -> Array:
    """Amounts between paper and solid, closer in the light tones, where dots gain most."""
    return (np.arange(1, steps + 1) / (steps + 1)) ** 1.2


def _process(inks: Inks) -> Array:
    """Where cyan, magenta and yellow are, if the printer has all three."""
    letters = ("C", "M", "Y") if inks.space == "RGB" else letters_of(inks)
    found = [letters.index(x) for x in "CMY" if x in letters]
    return np.array(found if len(found) == 3 else [], int)


def _greys(inks: Inks, amounts: Array) -> Array:
    channels = _process(inks)
    if not channels.size:
        return np.empty((0, len(inks)))
    greys = np.zeros((len(amounts), len(inks)))
    # The near-neutral scale of CGATS TR 015, in which magenta and yellow fall short of cyan.
    percent = 100 * amounts
    less = (0.747 * percent - 4.1e-4 * percent**2 + 2.94e-5 * percent**3) / 100
    greys[:, channels] = (
        (amounts if inks.additive else np.array([amounts, less, less])).reshape(-1, len(amounts)).T
    )
    return greys


def _darkest(inks: Inks) -> Array:
    return np.ones((1, len(inks)))
