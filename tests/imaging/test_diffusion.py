import numpy as np
import pytest

from specprofile.imaging.diffusion import MARGIN, Diffuser, floyd_steinberg


def textbook(coverage):
    """Floyd and Steinberg's loop, pixel by pixel."""
    values = np.pad(coverage.astype(float), 1)
    dots = np.zeros(values.shape, bool)
    for y in range(1, len(values) - 1):
        for x in range(1, values.shape[1] - 1):
            dots[y, x] = values[y, x] > 0.5
            error = (values[y, x] - dots[y, x]) / 16
            values[y, x + 1] += 7 * error
            values[y + 1, x - 1 : x + 2] += 3 * error, 5 * error, error
    return dots[1:-1, 1:-1]


@pytest.mark.parametrize("shape", [(1, 1), (23, 17)])
def test_dots_are_those_of_the_textbook_loop(shape):
    coverage = np.random.default_rng(1).random(shape, np.float32)
    expected = textbook(np.pad(coverage, ((MARGIN, 0), (MARGIN, MARGIN)), mode="edge"))
    assert np.array_equal(floyd_steinberg(coverage), expected[MARGIN:, MARGIN:-MARGIN])


def test_channels_are_independent_and_bands_leave_no_seam():
    coverage = np.random.default_rng(2).random((40, 30, 3), np.float32)
    diffuser = Diffuser(30, 3)
    banded = np.concatenate([diffuser(band) for band in np.split(coverage, [1, 2, 19])])
    for channel in range(3):
        assert np.array_equal(banded[..., channel], floyd_steinberg(coverage[..., channel]))


def test_mean_coverage_is_kept_down_to_the_lightest_tint():
    tints = np.array([0, 1 / 255, 0.01, 0.1, 1 / 3, 0.5, 0.8, 254 / 255, 1])
    means = floyd_steinberg(np.broadcast_to(tints, (400, 400, len(tints)))).mean(axis=(0, 1))
    assert np.abs(means - tints).max() < 0.0007
    assert means[1] == pytest.approx(1 / 255, rel=0.06)
    assert (means[0], means[-1]) == (0, 1)


def test_no_dots_stray_onto_paper_and_no_holes_into_solids():
    coverage = np.random.default_rng(3).random((90, 90))
    coverage[30:60, 30:60], coverage[70:, 10:40] = 0, 1
    dots = floyd_steinberg(coverage)
    assert not dots[30:60, 30:60].any()
    assert dots[70:, 10:40].all()
