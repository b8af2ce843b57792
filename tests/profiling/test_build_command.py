import re

import numpy as np
import pytest

from specprofile import cmm, icc, read_measurements


@pytest.fixture(scope="module")
def saved(press, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "press.npz"
    press.save(path)
    return path


def test_ends_with_what_a_user_needs_to_trust_it(cli, saved, fogra39, tmp_path):
    out = tmp_path / "press.icc"
    name = "Presse <b>für</b> [red]Müller"
    result = cli("build", saved, "-o", out, "--quality", "draft", "--description", name)
    assert result.code == 0
    assert "Inverting" in result.err
    assert re.search(r"Paper white +L\* 95.0  a\* 0.0  b\* -2.0", result.out)
    assert "unseen patches" in result.out and "Black point" in result.out
    limit = float(re.search(r"Ink limit +(\d+) % \(from the data", result.out)[1])
    highest = float(re.search(r"Highest ink total +([\d.]+)", result.out)[1])
    profile = icc.read_profile(out)
    assert 260 <= limit <= 340
    assert limit - 1 < cmm.estimate_ink_limit(profile) <= highest + 0.05 <= limit + 0.05
    assert profile.description == name
    assert np.allclose(read_measurements(out).lab, read_measurements(fogra39).lab, atol=0.01)


def test_the_file_s_limit_is_the_default_and_single_inks_have_theirs(cli, fogra39, tmp_path):
    lines = fogra39.read_text().replace("ORIGINATOR", 'TOTAL_INK_LIMIT "270"\nORIGINATOR', 1)
    (tmp_path / "press.ti3").write_text(lines)
    options = ["--black-limit", 90, "--channel-limit", "m=85", "--report", tmp_path / "r.html"]
    out = tmp_path / "press.icc"
    result = cli("build", tmp_path / "press.ti3", "-o", out, "--quality", "draft", *options)
    assert "270 % (from the file)" in result.out
    lab = np.random.default_rng(0).uniform((0, -90, -90), (100, 90, 90), (20_000, 3))
    ink = cmm.from_lab(icc.read_profile(out), lab)
    assert ink.max(axis=0) == pytest.approx((1, 0.85, 1, 0.9), abs=0.005)
    assert "unseen" in (tmp_path / "r.html").read_text().lower()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--ink-limit", "3.2"], "percentage"),
        (["--ink-limit", "nan"], "percentage"),
        (["--gcr", "0.5"], "in percent: 50"),
        (["--black-limit", "120"], "from 0 to 100"),
        (["--icc-version", "3"], "2 or 4"),
        (["--channel-limit", "Orange=80"], "C, M, Y, K"),
        (["--channel-limit", "80"], "C=90"),
        (["--max-inks", "2"], "4 or more"),
        (["--illuminant", "A"], "without spectra"),
        (["--illuminant", "sunset"], "Unknown illuminant"),
        (["--colour-constant"], "needs spectra"),
        (["--model", "ynsn"], "holds a fitted auto model"),
        (["--source-profile", "nowhere.icc"], "nowhere.icc"),
        (["--report", "no/such/folder.html"], "does not exist"),
    ],
)
def test_a_bad_option_gives_one_message_and_keeps_the_output(
    cli, saved, tmp_path, options, message
):
    out = tmp_path / "old.icc"
    out.write_bytes(b"old")
    result = cli("build", saved, "-o", out, *options)
    assert result.code == 1
    assert message in result.err and result.err.count("Error:") == 1
    assert list(tmp_path.iterdir()) == [out] and out.read_bytes() == b"old"


@pytest.mark.parametrize("length", [None, 0, 300, 50_000])
def test_a_missing_or_truncated_file_keeps_the_output(cli, fogra39, tmp_path, length):
    source, out = tmp_path / "cut.ti3", tmp_path / "old.icc"
    out.write_bytes(b"old")
    if length is not None:
        source.write_bytes(fogra39.read_bytes()[:length])
    result = cli("build", source, "-o", out)
    assert result.code == 1
    assert "cut.ti3" in result.err and result.err.count("Error:") == 1
    assert out.read_bytes() == b"old"


def test_never_replaces_its_input(cli, saved):
    before = saved.read_bytes()
    assert "also an input" in cli("build", saved, "-o", saved).err
    assert saved.read_bytes() == before


def test_newsprint_gets_a_newsprint_limit(cli, system_file, tmp_path):
    """Its black keeps darkening up to 400 %, far past what the paper can take."""
    chart = system_file("/usr/share/color/icc/TR002.ti3")
    result = cli("build", chart, "-o", tmp_path / "news.icc", "--quality", "draft")
    assert re.search(r"Ink limit +240 % \(from the data: the usual most", result.out)


def test_a_refusal_by_the_system_is_one_message(cli, saved, tmp_path):
    result = cli("build", saved, "-o", tmp_path / ("x" * 300 + ".icc"), "--quality", "draft")
    assert result.code == 1 and result.err.count("Error: ") == 1
