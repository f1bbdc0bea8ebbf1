import gc
import os
from pathlib import Path

import pytest


def pytest_collection_finish():
    """Spares each full collection of garbage the thousands of tests and all that they import."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real instrument files, which is not part of the project."""
    folder = os.environ.get("METHODC_REAL_DATA")
    if not folder:
        pytest.skip("METHODC_REAL_DATA is not set, so there are no real instrument files")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def examples(real_data):
    """The example methods that are kept beside the real files."""
    folder = real_data.parent / "examples"
    if not folder.is_dir():
        pytest.skip("there is no examples folder beside METHODC_REAL_DATA")
    return folder
