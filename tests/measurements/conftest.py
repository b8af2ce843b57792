import warnings

import pytest

from specprofile.errors import SpecprofileWarning
from specprofile.measurements import read_measurements


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", SpecprofileWarning)
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.fixture
def saved(tmp_path):
    """`saved(text or bytes)` is the path of a new file with that content."""
    paths = []

    def save(content):
        paths.append(tmp_path / f"file{len(paths) + 1}.txt")
        paths[-1].write_bytes(content.encode() if isinstance(content, str) else content)
        return paths[-1]

    return save


@pytest.fixture
def read(saved):
    """`read(content, ..., **options)` reads files with that content."""
    return lambda *contents, **options: read_measurements(*map(saved, contents), **options)
