import numpy as np
import pytest

from specprofile.colorimetry import delta_e_2000
from specprofile.measurements import read_measurements
from specprofile.simulation import VirtualPrinter

CHART = "ID,R,G,B\nwhite,255,255,255\nred,255,0,0\ngrey,128,128,128\nblack,0,0,0\n"


@pytest.mark.parametrize("name", ["out.ti3", "out.txt"])
def test_readings_keep_the_patches_and_say_that_they_are_simulated(cli, tmp_path, name):
    (tmp_path / "chart.csv").write_text(CHART)
    assert cli("simulate", tmp_path / "chart.csv", "-o", tmp_path / name, "--noise", 0).code == 0
    readings = read_measurements(tmp_path / name)
    assert readings.simulated
    assert "Simulated" in readings.keywords["DESCRIPTOR"]
    assert readings.ids == ("white", "red", "grey", "black")
    assert readings.lab[0, 0] > 90
    assert readings.lab[1, 1] > 60
    assert np.allclose(readings.lab, VirtualPrinter("RGB").lab(readings.device), atol=0.02)


@pytest.mark.parametrize(
    ("text", "output", "options", "message"),
    [
        ("L,a,b\n95,0,-2\n50,1,1\n", "out.ti3", (), "no device values"),
        (CHART, "chart.csv", (), "also an input"),
        (CHART, "out.ti3", ("--noise", "nan"), "from 0 to 10"),
    ],
)
def test_faults_give_one_message(cli, tmp_path, text, output, options, message):
    (tmp_path / "chart.csv").write_text(text)
    result = cli("simulate", tmp_path / "chart.csv", "-o", tmp_path / output, *options)
    assert result.code == 1
    assert message in result.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


def test_the_sample_is_what_the_printer_prints(fogra39):
    sample = read_measurements(fogra39.with_name("simulated-cmykog.ti3"))
    assert (len(sample), sample.ink_limit, sample.simulated) == (500, 300, True)
    some = sample.take(np.arange(0, 500, 20))
    assert delta_e_2000(some.lab, VirtualPrinter(some.inks).lab(some.device)).mean() < 0.2
