"""A fast stand-in for any printer model, with exact slopes.

The cube root of reflectance is a polynomial in the inks. Of the countless products of Chebyshev
polynomials, a few hundred matter, and they are picked greedily. Values and slopes then come from
one matrix product. Points lie along the last axis here, as they do inside the solver.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebvander

from specprofile.types import Array

Term = tuple[int, ...]

_TERMS = (0, 30, 250, 600, 600, 700, 700, 800, 900)
_SAMPLES_PER_TERM = 7
_MOST_DEGREE = 29
_MOST_COMPONENTS = 14
_CLOSE_ENOUGH = 5e-5
_CHUNK = 512


class Surrogate:
    """`reflectance`, a function of ink `(n, inks)`, approximated best up to a `total` of ink."""

    def __init__(self, reflectance: Callable[[Array], Array], inks: int, total: float) -> None:
        random = np.random.default_rng(0)
        # Chebyshev's own density, which also favours the edges, where most solutions lie.
        device = np.sin(random.uniform(0, np.pi / 2, (_SAMPLES_PER_TERM * _TERMS[inks], inks))) ** 2
        device[::2] *= np.minimum(1, total / device[::2].sum(axis=1, keepdims=True))
        weight = np.where(device.sum(axis=1) <= total + 0.1, 1, 0.1).astype(np.float32)
        roots = np.cbrt(np.maximum(reflectance(device), 0))
        _, sizes, axes = np.linalg.svd(roots * weight[:, None], full_matrices=False)
        axes = axes[sizes > 1e-6 * sizes[0]][:_MOST_COMPONENTS]
        terms, coefficients = _pursue(device.T, roots @ axes.T, weight, _TERMS[inks])
        self.inks = inks
        self._basis = _Basis(terms)
        self._to_bands = axes.T.astype(np.float32)
        self._coefficients = _with_slopes(terms, coefficients).astype(np.float32)

    def evaluate(self, device: Array, onto: Array, *, slopes: bool = True) -> Array:
        """`onto @ reflectance` `(1, k, m)` at `device` `(inks, m)`, then its slope by each ink."""
        layers = 1 + self.inks * slopes
        coefficients = self._coefficients[:layers].reshape(-1, self._coefficients.shape[2])
        result = np.empty((layers, len(onto), device.shape[1]), np.float32)
        matrix = onto.astype(np.float32)
        powers = self._basis.powers(device)
        for start in range(0, device.shape[1], _CHUNK):
            part = slice(start, start + _CHUNK)
            mixed = coefficients @ self._basis.products(powers[..., part])
            roots = self._to_bands @ mixed.reshape(layers, -1, mixed.shape[1])
            square = roots[0] * roots[0]
            roots[0] *= square
            roots[1:] *= 3 * square
            result[..., part] = matrix @ roots
        return result


class _Basis:
    """Evaluates terms as products of their two halves, of which few are distinct."""

    def __init__(self, terms: list[Term]) -> None:
        degrees = np.array(terms)
        self._degree = degrees.max()
        self._halves = []
        for inks in np.array_split(np.arange(degrees.shape[1]), 2):
            if len(inks):
                distinct, index = np.unique(degrees[:, inks], axis=0, return_inverse=True)
                self._halves.append((inks[:, None], distinct.T, index.ravel()))

    def powers(self, device: Array) -> Array:
        """Chebyshev polynomials `(degree + 1, inks, m)`."""
        return np.moveaxis(chebvander((2 * device - 1).astype(np.float32), self._degree), -1, 0)

    def products(self, powers: Array) -> Array:
        """Each term `(terms, m)`."""
        first, *second = (
            powers[degrees, inks].prod(axis=0)[index] for inks, degrees, index in self._halves
        )
        return np.multiply(first, second[0], out=first) if second else first


def _pursue(device: Array, values: Array, weight: Array, most: int) -> tuple[list[Term], Array]:
    """Terms, and their coefficients `(terms, k)`. A term comes only after those of lower degree."""

    def columns(terms: list[Term]) -> Array:
        basis = _Basis(terms)
        return basis.products(basis.powers(device)) * weight

    terms: list[Term] = [(0,) * len(device)]
    design = columns(terms).astype(float)
    normal, target = design @ design.T, values * weight[:, None]
    while True:
        coefficients = np.linalg.solve(normal + 1e-7 * np.eye(len(normal)), design @ target)
        left = (target - design.T @ coefficients).astype(np.float32)
        candidates = _next_terms(terms)
        if len(terms) >= most or not candidates or (left**2).mean() < _CLOSE_ENOUGH**2:
            return terms, coefficients
        trial = columns(candidates)
        merit = ((trial @ left) ** 2).sum(axis=1) / np.einsum("ij,ij->i", trial, trial)
        best = np.argsort(-merit)[: min(most - len(terms), max(len(terms) // 4, 24))]
        terms += [candidates[i] for i in best]
        design = np.vstack([design, trial[best]])
        added = design[-len(best) :] @ design.T
        normal = np.vstack([np.c_[normal, added[:, : len(normal)].T], added])


def _stepped(term: Term, ink: int, by: int) -> Term:
    return (*term[:ink], term[ink] + by, *term[ink + 1 :])


def _next_terms(terms: list[Term]) -> list[Term]:
    have, inks = set(terms), range(len(terms[0]))
    raised = {_stepped(term, i, 1) for term in terms for i in inks if term[i] < _MOST_DEGREE}
    return sorted(
        term
        for term in raised - have
        if all(_stepped(term, i, -1) in have for i in inks if term[i])
    )


def _with_slopes(terms: list[Term], coefficients: Array) -> Array:
    """Coefficients `(1 + inks, k, terms)` of the polynomial and of its slope by each ink."""
    number = {term: i for i, term in enumerate(terms)}
    derivative = chebder(np.eye(_MOST_DEGREE + 1), scl=2)
    stack = np.zeros((1 + len(terms[0]), *coefficients.shape))
    stack[0] = coefficients
    for term, row in zip(terms, coefficients, strict=True):
        for ink, degree in enumerate(term):
            for lower in range(degree - 1, -1, -2):
                place = number[_stepped(term, ink, lower - degree)]
                stack[1 + ink, place] += derivative[lower, degree] * row
    return np.ascontiguousarray(stack.swapaxes(1, 2))
