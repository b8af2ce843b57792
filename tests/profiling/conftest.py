from functools import cache

import pytest

import specprofile
from tests import lcms
from tests.profiling.figures import Printed


@pytest.fixture(scope="session")
def press(fogra39):
    return specprofile.fit(specprofile.read_measurements(fogra39))


@pytest.fixture(scope="session")
def engine(needs):
    return needs(lcms.load(), "LittleCMS")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """`built(model, **options)` is the path of that profile, which is made only once."""

    @cache
    def build(model, **options):
        path = tmp_path_factory.mktemp("profile") / "printer.icc"
        return specprofile.build_profile(model, path, **options).path

    return build


@pytest.fixture(scope="session", params=[2, 4], ids=["v2", "v4"])
def coated(request, press, built, engine):
    return Printed(engine, built(press, ink_limit=330, icc_version=request.param))
