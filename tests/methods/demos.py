"""Runs each demo once, for all the tests that read it."""

import csv

import pytest

from methodc.cli.main import main

_EXIT_CODES = {}


def exit_code(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    return stopped.value.code


def demo_folder(name, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / f"demo-{name}"
    if name not in _EXIT_CODES:
        _EXIT_CODES[name] = exit_code("demo", name, "-o", folder)
    assert _EXIT_CODES[name] == 0
    return folder


def rows(path, keys=("sample", "analyte")):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {tuple(row[key] for key in keys): row for row in csv.DictReader(file)}
