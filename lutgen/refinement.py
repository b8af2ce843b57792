"""Tuning node values for what is printed between nodes.

Exact nodes are not the best nodes. An engine draws straight lines between them, which miss the
colours in between, and which show as bands wherever they meet at an angle. So the nodes are fitted,
all together, to printable colours and against the sharpest bends along gradients.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lutgen.arrays import Array
from lutgen.gamut import Gamut
from lutgen.grid import LabGrid
from lutgen.interpolation import corner_weights
from lutgen.quadratic import constrained_step
from lutgen.spaces import visual_metric

if TYPE_CHECKING:
    from scipy import sparse

# All costs are in squared dE. A bend of 1 % of ink counts as 1 dE, and one of 1 in Lab as 1.5.
_PER_INK, _PER_LAB = 100, 1.5
# This share of the bends is left alone, which suits the threshold to the printer.
_GENTLE_SHARE = 0.87
# The cost of moving a node by one solid ink, which steadies the nodes that little else reaches.
_HOLD = 100
_STEPS = 10


@dataclass(frozen=True, eq=False)
class Probes:
    """Table inputs `lab` `(m, 3)`, the colours `aim` that they should print, and their weights."""

    lab: Array
    aim: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class _Term:
    """Residuals `offset + slopes (mix @ change)`, of which lengths up to `slack` are free."""

    mix: sparse.csr_array
    offset: Array  # (k, m)
    slopes: Array  # (inks, k, m)
    slack: float


def refine(
    gamut: Gamut, grid: LabGrid, ink: Array, probes: Probes, gradients: Array, rounds: int
) -> Array:
    """The field `ink`, tuned for `probes` and for `gradients` `(n, steps, 3)` of table inputs."""
    at_probes = _mixing_matrix(grid, probes.lab)
    along = _mixing_matrix(grid, gradients.reshape(-1, 3))
    metric = visual_metric(probes.aim) * gamut.visible * np.sqrt(probes.weights)[:, None, None]
    metric = np.ascontiguousarray(metric.transpose(1, 2, 0), np.float32)
    tuned, slack = ink.copy(), None
    for _ in range(rounds):
        bends = _bend_term(gamut, along, gradients.shape[1], tuned, slack)
        slack = bends.slack
        terms = [_colour_term(gamut, at_probes, probes.aim, metric, tuned), bends]
        _descend(gamut, terms, tuned, ink)
    return tuned


def _mixing_matrix(grid: LabGrid, lab: Array) -> sparse.csr_array:
    """The matrix that interpolates a field at the colours `lab`."""
    from scipy import sparse  # Slow to import, and only table building needs it.

    nodes, shares = corner_weights(grid.shape, grid.place(lab))
    parts = (shares.astype(np.float32).ravel(), nodes.ravel(), np.arange(0, nodes.size + 1, 8))
    return sparse.csr_array(parts, shape=(len(lab), len(grid.lab)))


def _colour_term(
    gamut: Gamut, mix: sparse.csr_array, aim: Array, metric: Array, ink: Array
) -> _Term:
    printed, slopes = gamut.table.with_slopes((mix @ ink).T)
    error = np.einsum("ijm,jm->im", metric, printed - aim.T.astype(np.float32))
    # Large errors count for more than their square, which lowers the worst.
    stress = np.sqrt(1 + np.minimum(np.linalg.norm(error, axis=0) / 0.5, 4))
    return _Term(mix, error * stress, np.einsum("ijm,njm->nim", metric * stress, slopes), 0.0)


def _bend_term(
    gamut: Gamut, along: sparse.csr_array, steps: int, ink: Array, slack: float | None
) -> _Term:
    """Second differences of ink and of printed colour, where they come near to `slack`."""
    inks = along @ ink
    path = np.c_[_PER_INK * inks, _PER_LAB * gamut.table(inks)].astype(np.float32)
    bends = np.diff(path.reshape(-1, steps, path.shape[1]), 2, axis=1)
    size = np.sqrt(np.einsum("gsk,gsk->gs", bends, bends))
    slack = float(np.quantile(size, _GENTLE_SHARE)) if slack is None else slack
    gradient, step = np.nonzero(size > 0.75 * slack)
    middle = gradient * steps + step + 1
    _, slopes = gamut.table.with_slopes(inks[middle].T)
    identity = np.broadcast_to(
        np.eye(len(slopes), dtype=np.float32)[..., None], (len(slopes), len(slopes), len(middle))
    )
    return _Term(
        along[middle - 1] - 2 * along[middle] + along[middle + 1],
        np.ascontiguousarray(bends[gradient, step].T),
        np.concatenate([_PER_INK * identity, _PER_LAB * slopes], axis=1),
        slack,
    )


def _descend(gamut: Gamut, terms: list[_Term], ink: Array, origin: Array) -> None:
    """Lower the `terms` by accelerated projected gradient descent, changing `ink` in place."""
    used = np.zeros(len(ink), bool)
    for term in terms:
        used[term.mix.indices] = True
    nodes = np.flatnonzero(used)
    mixes = [term.mix[:, nodes] for term in terms]
    start, home = ink[nodes].T.copy(), origin[nodes].T.copy()
    size = len(start)

    # A block for each node, which together bound the whole Hessian from above.
    blocks = _HOLD * np.eye(size)[:, :, None]
    for term, mix in zip(terms, mixes, strict=True):
        shares = abs(mix)
        curvature = np.einsum("aim,bim->abm", term.slopes, term.slopes) * shares.sum(axis=1)
        blocks = blocks + (shares.T @ curvature.reshape(size**2, -1).T).T.reshape(size, size, -1)
    blocks = np.ascontiguousarray(blocks)
    ceiling = _ceiling(gamut, home)

    x = ahead = start
    for step in range(_STEPS):
        change = np.ascontiguousarray((ahead - start).T, np.float32)
        gradient = _HOLD * (ahead - home) - np.einsum("abm,bm->am", blocks, ahead - x)
        for term, mix in zip(terms, mixes, strict=True):
            r = term.offset + np.einsum(
                "nim,nm->im", term.slopes, np.ascontiguousarray((mix @ change).T)
            )
            if term.slack:
                r *= np.maximum(1 - term.slack / np.sqrt((r * r).sum(axis=0) + 1e-12), 0)
            gradient += (mix.T @ np.einsum("nim,im->nm", term.slopes, r).T).T
        move = constrained_step(
            blocks, gradient, -x, ceiling - x, gamut.inking.total - x.sum(axis=0)
        )
        x = np.clip(x + move, 0, ceiling)
        ahead = x + step / (step + 3) * move
    ink[nodes] = x.T


def _ceiling(gamut: Gamut, ink: Array) -> Array:
    """Limits `(inks, nodes)` that keep white bare, and off every ink that a rule turned off."""
    inking = gamut.inking
    allowed = ink > 0
    if not inking.extra:
        allowed[inking.process] = allowed.any(axis=0)
    return allowed * inking.upper[:, None]
