from types import SimpleNamespace

import pytest

from tests import lcms
from tests.imaging import profiles


@pytest.fixture(scope="session")
def engine(needs):
    return needs(lcms.load(), "LittleCMS")


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    """Paths of small synthetic profiles, by name."""
    folder = tmp_path_factory.mktemp("profiles")
    everything = {
        "cmyk": profiles.printer("CMYK"),
        "other": profiles.printer("CMYK", strength=0.9),
        "seven": profiles.printer("7CLR", names=(*"CMYKOG", "Reflex Blue")),
        "linear": profiles.rgb_space(1.0),
        "gamma": profiles.rgb_space(1.8),
        "grey": profiles.grey_space(),
    }
    paths = {name: folder / f"{name}.icc" for name in everything}
    for name, profile in everything.items():
        paths[name].write_bytes(profile.data)
    return SimpleNamespace(**paths)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Work in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
