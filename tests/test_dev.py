"""When dev.py remakes, updates or reuses its environment. The commands it starts are recorded."""

import runpy
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


class Checkout:
    def __init__(self, folder):
        self.folder = folder

    def dev(self, *arguments, failing=None, starts=True):
        """The exit code, and the module or program of each command started."""
        started = []

        def run(*command, folder=None):
            name = command[command.index("-m") + 1] if "-m" in command else command[0].name
            started.append(name)
            if name == "venv":
                (self.folder / ".venv").mkdir()
            return int(name == failing)

        main = runpy.run_path(str(self.folder / "dev.py"))["main"]
        main.__globals__.update(run=run, environment_starts=lambda: starts)
        return main(list(arguments)), started


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "checkout"
    folder.mkdir()
    for name in ("dev.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, folder)
    return Checkout(folder)


def test_installs_only_what_is_missing(checkout):
    assert checkout.dev("demo") == (0, ["venv", "pip", "methodc"])
    assert checkout.dev("test") == (0, ["pip", "pytest"])
    assert checkout.dev("demo") == (0, ["methodc"])
    assert checkout.dev("test", failing="pytest") == (1, ["pytest"])


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_reinstalls_when_requirements_change(checkout, name):
    checkout.dev("test")
    (checkout.folder / name).write_text("# changed")
    assert checkout.dev("demo") == (0, ["pip", "methodc"])
    assert checkout.dev("test") == (0, ["pip", "pytest"])


def test_remakes_a_half_made_broken_or_moved_environment(checkout, tmp_path):
    remade = (0, ["venv", "pip", "methodc"])
    with pytest.raises(SystemExit, match="could not be installed"):
        checkout.dev("demo", failing="pip")
    assert checkout.dev("demo") == remade
    assert checkout.dev("demo", starts=False) == remade
    assert Checkout(checkout.folder.rename(tmp_path / "moved")).dev("demo") == remade


def test_lint_goes_on_after_a_failure_and_then_fails(checkout):
    code, started = checkout.dev("lint", failing="ruff")
    assert (code, started[2:]) == (1, ["ruff", "ruff", "mypy", "lint-imports"])


@pytest.mark.parametrize("arguments", [[], ["tset"], ["lint", "--fix"]])
def test_a_wrong_command_starts_nothing(checkout, arguments):
    assert checkout.dev(*arguments) == (2, [])
