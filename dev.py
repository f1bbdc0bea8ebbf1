"""Run methodc's demo, tests or linters from a checkout, with nothing installed but Python.

    python dev.py demo [arguments of methodc demo]
    python dev.py test [arguments of pytest; paths start at the top of the checkout]
    python dev.py lint

Each command makes or updates the environment in .venv, at the versions in constraints.txt.
"""

import sys

# An old Python has to parse the whole file to get here, so use no syntax newer than 3.6.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"error: methodc needs Python 3.11 or newer, but this is Python {sys.version.split()[0]}.\n"
        "Install a newer Python and run this command with it."
    )

import hashlib
import json
import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
# Written only after an install has succeeded, so a half-made environment has none.
RECORD = VENV / "methodc-installed.json"


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(*command: str | Path, folder: Path = ROOT) -> int:
    variables = dict(os.environ)
    # These would let another installation's packages stand in for the pinned ones.
    for name in ("PYTHONPATH", "PYTHONHOME"):
        variables.pop(name, None)
    # The tests start Python hundreds of times, and each would compile the sources again.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    if variables.get("METHODC_REAL_DATA"):  # the caller's relative path must survive `folder`
        variables["METHODC_REAL_DATA"] = str(Path(variables["METHODC_REAL_DATA"]).resolve())
    return subprocess.run(command, cwd=folder, env=variables, check=False).returncode


def read_record() -> dict[str, str]:
    """The environment's place, and the fingerprint at which each command's needs were met."""
    try:
        record = json.loads(RECORD.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def requirements_fingerprint() -> str:
    contents = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"\0".join(contents)).hexdigest()


def environment_starts() -> bool:
    """False when, for instance, the Python that it was made from has been removed."""
    try:
        probe = subprocess.run([PYTHON, "-I", "-c", "import pip"], capture_output=True, check=False)
    except OSError:
        return False
    return probe.returncode == 0


def make_environment() -> None:
    if Path(sys.prefix).resolve() == VENV.resolve() and environment_starts():
        return  # activated by hand, and Windows cannot delete a running Python: install into it
    say(f"Making a Python environment in {VENV}")
    try:
        if VENV.is_symlink() or VENV.is_file():
            VENV.unlink()
        elif VENV.exists():
            shutil.rmtree(VENV)
    except OSError as error:
        sys.exit(f"error: cannot replace {VENV} ({error}).\nDelete that folder and try again.")
    if run(sys.executable, "-m", "venv", VENV) != 0:
        sys.exit(
            f"error: Python could not make {VENV}; its reason is above.\n"
            "On Debian and Ubuntu, it needs the python3-venv package."
        )


def prepare(command: str, requirement: str) -> None:
    """Install what the command needs, unless the environment has it already."""
    record = read_record()
    # An environment holds absolute paths: a moved or copied one would run the old checkout.
    if record.get("place") != str(ROOT) or not environment_starts():
        make_environment()
        record = {"place": str(ROOT)}
    fingerprint = requirements_fingerprint()
    if record.get(command) == fingerprint:
        return
    say(f"Installing the packages for `{command}`. The first time takes a minute or so.")
    options = ["--quiet", "--disable-pip-version-check", "--constraint", "constraints.txt"]
    if run(PYTHON, "-m", "pip", "install", *options, "--editable", requirement) != 0:
        sys.exit(
            "error: the packages could not be installed; pip's reason is above.\n"
            "This step needs a network connection. Run the command again to retry."
        )
    # Entries at other fingerprints are dropped, since this install may have changed their versions.
    record = {key: value for key, value in record.items() if value == fingerprint}
    record.update({"place": str(ROOT), "demo": fingerprint, command: fingerprint})
    RECORD.write_text(json.dumps(record, indent=2), encoding="utf-8")


def demo(arguments: list[str]) -> int:
    prepare("demo", ".")
    return run(PYTHON, "-P", "-m", "methodc", "demo", *arguments, folder=Path.cwd())


def test(arguments: list[str]) -> int:
    prepare("test", ".[test]")
    return run(PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=8", *arguments)


def lint(arguments: list[str]) -> int:
    """Run every linter, even after one has failed."""
    if arguments:
        say("error: lint takes no arguments.")
        return 2
    prepare("lint", ".[lint]")
    failed = []
    for linter in ("ruff check", "ruff format --check", "mypy", "lint-imports --no-logo"):
        say(f"> {linter}")
        program, *options = linter.split()
        if run(SCRIPTS / program, *options) != 0:
            failed.append(linter)
    say(f"Failed: {', '.join(failed)}" if failed else "All linters passed.")
    return 1 if failed else 0


def main(arguments: list[str]) -> int:
    commands = {"demo": demo, "test": test, "lint": lint}
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not arguments or arguments[0] not in commands:
        say(f"error: give one of the commands {', '.join(commands)}.\n\n{__doc__}")
        return 2
    try:
        return commands[arguments[0]](arguments[1:])
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        say(f"error: {error}\nIf the environment is damaged, delete {VENV} and try again.")
        return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
