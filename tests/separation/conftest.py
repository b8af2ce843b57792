from functools import cache

import pytest

from specprofile.measurements import read_measurements
from specprofile.models import fit
from specprofile.separation import separator
from specprofile.separation.surrogate import Surrogate
from tests.conftest import ROOT
from tests.separation.printers import known_printer


@pytest.fixture(scope="package", autouse=True)
def one_surrogate_for_each_model():
    """Fitting it is most of the work of a small separation."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(separator, "Surrogate", cache(Surrogate))
        yield


@pytest.fixture(scope="package")
def six_inks():
    return fit(read_measurements(ROOT / "profiles" / "simulated-cmykog.ti3"))


@pytest.fixture(scope="package")
def two_inks():
    return known_printer(2)
