import pytest

from tests.cli.small_batch import write_batch
from tests.workbench.serving import serving


@pytest.fixture
def batch(tmp_path):
    """The method and the sequence of a small simulated batch."""
    (tmp_path / "lab").mkdir()
    return write_batch(tmp_path / "lab")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def page(batch, out):
    with serving(*batch, output=out) as client:
        yield client
