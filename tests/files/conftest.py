import warnings
from pathlib import Path

import pytest

from cwenv import InputWarning


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[1] / "data" / "formats"


@pytest.fixture
def saved(tmp_path):
    """A function that saves text or bytes, and returns the path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
