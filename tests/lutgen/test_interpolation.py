import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from lutgen.interpolation import corner_weights, evaluate, interpolate

SHAPES = [(5,), (3, 4), (4, 3, 5), (3, 4, 2, 3), (2, 3, 2, 3, 3, 2, 3)]


@pytest.mark.parametrize("shape", SHAPES)
def test_multilinear_agrees_with_scipy(shape):
    random = np.random.default_rng(0)
    table, points = random.random((*shape, 3)), random.random((200, len(shape)))
    expected = RegularGridInterpolator([np.linspace(0, 1, n) for n in shape], table)(points)
    assert np.allclose(interpolate(table, points), expected)
    nodes, weights = corner_weights(shape, points)
    assert np.allclose((table.reshape(-1, 3)[nodes] * weights[..., None]).sum(axis=1), expected)


def test_tetrahedral_uses_only_the_diagonal_for_greys():
    table = np.random.default_rng(1).random((2, 2, 2, 1))
    table[0, 0, 0], table[1, 1, 1] = 0, 1
    grey = np.linspace(0, 1, 9)[:, None]
    assert np.allclose(interpolate(table, grey.repeat(3, axis=1), tetrahedral=True), grey)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("tetrahedral", [False, True])
def test_slopes_agree_with_differences(shape, tetrahedral):
    random = np.random.default_rng(2)
    table, points = random.random((*shape, 3)), random.random((len(shape), 100))
    value, *slopes = evaluate(table, points, tetrahedral=tetrahedral, slopes=True)
    for slope, nudge in zip(slopes, 1e-8 * np.eye(len(shape)), strict=True):
        moved = evaluate(table, points + nudge[:, None], tetrahedral=tetrahedral)[0]
        assert np.allclose((moved - value) / 1e-8, slope, atol=1e-5)
