"""Runs each demo once, for all the tests that read it."""

import csv
import os
import shutil

import pytest

from methodc.cli.main import main


def exit_code(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    return stopped.value.code


def demo_folder(name, tmp_path_factory):
    """The workers of one test run share it. If two make it at once, the first is kept."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / f"demo-{name}"
    if not folder.exists():
        assert exit_code("demo", name, "-o", own / "making") == 0
        try:
            (own / "making").rename(folder)
        except OSError:
            shutil.rmtree(own / "making")
    return folder


def rows(path, keys=("sample", "analyte")):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {tuple(row[key] for key in keys): row for row in csv.DictReader(file)}
