import warnings
from functools import cache

import pytest

from specprofile.charts import make_chart
from specprofile.errors import SpecprofileWarning


@pytest.fixture(scope="session")
def chart_of(tmp_path_factory):
    """`chart_of("CMYK")` is a small chart, made once. 47 patches leave a gap in the last strip."""

    @cache
    def make(inks, patches=47, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SpecprofileWarning)
            folder = tmp_path_factory.mktemp("charts") / "made"
            return make_chart(folder, inks=inks, patches=patches, **options)

    return make
