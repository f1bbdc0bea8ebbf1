"""Calls the command line as a user does, for the tests of `new`, `simulate` and the tutorial."""

import csv

import pytest

from methodc.cli.main import main


def call(*arguments):
    """The exit code."""
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code or 0


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
