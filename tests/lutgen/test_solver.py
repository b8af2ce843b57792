import numpy as np
import pytest
from scipy.optimize import minimize

from lutgen import solve


def absorbing_inks(inks, bands, problems, seed):
    """Beer-Lambert mixtures to match, many of them out of reach."""
    random = np.random.default_rng(seed)
    density = random.random((bands, inks)) ** 2 * 1.5
    wanted = np.exp(-random.uniform(-0.2, 1.2, (problems, inks)) @ density.T)

    def residuals(x, rows):
        light = np.exp(-x @ density.T)
        return light - wanted[rows], -light[:, :, None] * density

    return residuals


@pytest.mark.parametrize("inks", [1, 2, 3, 4, 6, 8])
@pytest.mark.parametrize("bands", [3, 12])
def test_reaches_the_minimum_of_slsqp(inks, bands):
    residuals = absorbing_inks(inks, bands, 25, inks)
    total, start = 0.45 * inks, np.full((25, inks), 0.3)
    ours = solve(residuals, start, upper=0.9, total=total, iterations=100, tolerance=1e-8)
    assert ours.x.min() >= 0 and ours.x.max() <= 0.9
    assert ours.x.sum(axis=1).max() <= total + 1e-9
    for row in range(25):
        reference = minimize(
            lambda x, row=row: (residuals(x[None], [row])[0] ** 2).sum(),
            start[row],
            method="SLSQP",
            bounds=[(0, 0.9)] * inks,
            constraints={"type": "ineq", "fun": lambda x: total - x.sum()},
            options={"ftol": 1e-14, "maxiter": 300},
        )
        assert ours.cost[row] <= reference.fun * 1.0001 + 1e-9


def test_each_problem_has_its_own_bounds_and_total():
    random = np.random.default_rng(0)
    upper = random.random((500, 5)) * (random.random((500, 5)) > 0.3)
    total = random.uniform(0, 2, 500)
    found = solve(absorbing_inks(5, 3, 500, 1), np.ones((500, 5)), upper=upper, total=total)
    assert (found.x <= upper).all() and (found.x >= 0).all()
    assert (found.x.sum(axis=1) <= total + 1e-9).all()


def test_threads_do_not_change_the_result():
    residuals, start = absorbing_inks(3, 3, 13000, 2), np.zeros((13000, 3))
    alone, together = (solve(residuals, start, total=2, workers=n).x for n in (1, 2))
    assert np.array_equal(alone, together)


def test_impossible_constraints_are_refused():
    with pytest.raises(ValueError, match="no feasible point"):
        solve(absorbing_inks(3, 3, 1, 0), np.zeros((1, 3)), lower=0.5, total=1)
