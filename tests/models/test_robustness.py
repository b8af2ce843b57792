from dataclasses import replace

import numpy as np
import pytest

from specprofile.colorimetry import delta_e_2000
from specprofile.errors import SpecprofileWarning
from specprofile.measurements import read_measurements
from specprofile.models import fit
from tests.models import toy


@pytest.fixture(scope="module")
def press(fogra39):
    """The CMY cube of a real chart in its printed order, and its clean fit's error elsewhere."""
    chart = read_measurements(fogra39)
    chart = chart.take(np.isin(chart.device[:, 3], (0, 0.4, 1)))
    held = np.random.default_rng(0).random(len(chart)) < 0.55
    held &= ~np.isin(chart.device, (0, 1)).all(axis=1)
    train, test = chart.take(~held), chart.take(held)

    def error(model):
        return delta_e_2000(test.lab, model.lab(test.device)).mean()

    clean = fit(train)
    assert not clean.suspects.any()
    return train, error, error(clean)


@pytest.mark.parametrize("fault", ["smudged", "reversed", "shifted"])
def test_two_percent_spoiled_cost_under_ten_percent(press, fault):
    train, error, clean = press
    count, xyz = len(train) // 50, train.xyz.copy()
    rows = np.arange(100, 100 + count)
    if fault == "smudged":
        rows = np.random.default_rng(1).choice(len(train), count, replace=False)
        xyz[rows] *= np.linspace(0.6, 0.9, count)[:, None]
    else:
        xyz[rows] = xyz[rows[::-1] if fault == "reversed" else rows + 1]
    spoiled = replace(train, xyz=xyz)
    with pytest.warns(SpecprofileWarning):
        model = fit(spoiled)
    assert error(model) < 1.1 * clean
    assert model.suspects[delta_e_2000(train.lab, spoiled.lab) > 3].all()
    assert not np.delete(model.suspects, rows).any()


def smudged(chart, rows):
    spectra = chart.spectra.copy()
    spectra[rows] *= 0.7
    return toy.with_spectra(chart, spectra)


def test_one_bad_reading_among_repeats_of_the_paper_is_named_and_ignored():
    chart = toy.chart(2, 80)
    chart = chart.take(np.r_[np.arange(80), 0])
    with pytest.warns(SpecprofileWarning, match="toy: Patch 1 "):
        model = fit(smudged(chart, [80]))
    assert np.flatnonzero(model.suspects).tolist() == [80]
    assert delta_e_2000(chart.lab[0], model.lab([0, 0])) < 0.1


def test_a_lone_reading_of_the_paper_is_refused_if_dirty():
    with pytest.warns(SpecprofileWarning, match="toy: Patch 1 "):
        model = fit(smudged(toy.chart(2, 80).take(np.r_[0, 1, 2, 3, _inked(80)]), [0]))
    assert delta_e_2000(toy.lab(np.zeros((1, 2))), model.lab([0, 0])) < 2


def _inked(patches):
    return 4 + np.flatnonzero(toy.chart(2, patches).device[4:].any(axis=1))


@pytest.mark.filterwarnings("ignore:.*misread")
def test_repeats_that_agree_are_believed():
    chart = toy.chart(2, 80).take(np.r_[np.arange(80), 3, 3])
    model = fit(smudged(chart, [3, 80, 81]))
    assert not model.suspects[[3, 80, 81]].any()


def test_a_paper_model_is_shielded_too():
    chart = toy.chart(2, 80)
    with pytest.warns(SpecprofileWarning, match="misread"):
        model = fit(smudged(chart, [20, 50]), "ynsn")
    assert np.flatnonzero(model.suspects).tolist() == [20, 50]
    assert toy.error(model) < 1.1 * toy.error(fit(chart, "ynsn"))


def test_a_whole_raw_chart_raises_no_alarm(shared):
    assert not fit(read_measurements(shared("charts/p800-rgb-reprint.txt"))).suspects.any()
