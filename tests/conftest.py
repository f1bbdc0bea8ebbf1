import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    """The folder of real instrument files, which is not part of the project."""
    folder = os.environ.get("METHODC_REAL_DATA")
    if not folder:
        pytest.skip("METHODC_REAL_DATA is not set, so there are no real instrument files")
    return Path(folder).resolve()
