"""What a user installs is complete, and the checkout's own set-up is consistent."""

import os
import re
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from methodc.resources import data_folder

ROOT = Path(__file__).resolve().parents[1]
DATA_FOLDERS = ["grammar", "stdlib", "methods"]


def build(target, source, folder):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder]
    subprocess.run(command, cwd=source, check=True)
    (archive,) = folder.iterdir()
    return archive


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The unpacked wheel, built from the sdist so that a file missing from either shows."""
    folder = tmp_path_factory.mktemp("packaging")
    with tarfile.open(build("sdist", ROOT, folder / "sdist")) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)  # new in 3.11.4
        sdist.extractall(folder / "source")
    (source,) = (folder / "source").iterdir()
    with zipfile.ZipFile(build("wheel", source, folder / "wheel")) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files_under(folder):
    paths = {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}
    return {path for path in paths if not any(p.startswith((".", "__pyc")) for p in path.parts)}


def test_the_wheel_has_every_file_and_finds_its_own_data(installed):
    package = installed / "methodc"
    expected = files_under(ROOT / "engine" / "methodc")
    for name in DATA_FOLDERS:
        expected |= {Path("data", name, path) for path in files_under(ROOT / name)}
    assert files_under(package) == expected
    assert list(installed.glob("*.dist-info/licenses/LICENSE"))

    code = "from methodc.resources import data_folder; print(data_folder('stdlib').as_uri())"
    variables = {**os.environ, "PYTHONPATH": str(installed)}
    found = subprocess.check_output([sys.executable, "-c", code], env=variables, text=True)
    assert found.strip() == (package / "data" / "stdlib").resolve().as_uri()


@pytest.mark.parametrize("name", DATA_FOLDERS)
def test_a_checkout_reads_its_live_data(name):
    # An editable install also leaves a copy in site-packages, which goes stale.
    assert data_folder(name) == ROOT / name


def test_every_requirement_has_a_plain_pin_within_its_range():
    pins = {}
    for line in (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            assert re.fullmatch(r"[\w.-]+==[\w.]+", line)
            name, version = line.split("==")
            pins[canonicalize_name(name)] = version
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for text in project["dependencies"] + extras["test"] + extras["lint"]:
        requirement = Requirement(text)
        name = canonicalize_name(requirement.name)
        assert name in pins, f"pin {name} in constraints.txt"
        assert pins[name] in requirement.specifier
