"""Compiling text, running the command line, and comparing with stored text."""

import os

import pytest

from methodc.cli.main import main
from methodc.language.compiler import compile_text

UPDATE = "METHODC_UPDATE_GOLDEN"
HEADER = 'method m { version = "1" }\n'
PEAK = "ions = 178; at = 10 min ± 0.1 min"


def plan_of(text):
    return compile_text(text).plan_or_raise()


def method_of(body):
    return plan_of(HEADER + body).method


def codes_of(body):
    return [found.code for found in compile_text(HEADER + body).diagnostics]


def run_cli(capsys, *arguments):
    """The exit code, and what went to standard output and standard error."""
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code, *capsys.readouterr()


def assert_matches_file(text, path):
    if os.environ.get(UPDATE):
        path.write_text(text, encoding="utf-8", newline="\n")
    assert text == path.read_text(encoding="utf-8"), f"if intended, run again with {UPDATE}=1"
