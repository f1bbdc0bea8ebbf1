"""Follows docs/tutorial.md as a reader does."""

import re
import shlex
from pathlib import Path

from tests.cli.new_calls import call

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"
# A fenced block, and the text that leads to it.
BLOCK = re.compile(r"(.*?)```(\w+)\n(.*?)```", re.DOTALL)


def test_every_step_does_what_the_tutorial_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text, printed, commands = TUTORIAL.read_text("utf-8"), "", 0
    steps = BLOCK.findall(text)
    assert len(steps) == text.count("```") / 2
    for lead, language, body in steps:
        if language == "bat":
            for line in body.splitlines():
                program, *arguments = shlex.split(line.replace("\\", "/"))
                if program == "methodc":
                    assert call(*arguments) in (0, 1), line
                    printed = "".join(capsys.readouterr()).replace("\\", "/")
                    commands += 1
        elif language == "text":
            for line in body.replace("\\", "/").splitlines():
                assert line.strip() in printed
        else:
            path = Path(re.findall(r"`([\w\\]+\.(?:meth|csv))`", lead)[-1].replace("\\", "/"))
            old = path.read_text("utf-8") if path.exists() else ""
            if language == "diff":
                before, after = (line[1:] for line in body.splitlines())
                assert before in old
                path.write_text(old.replace(before, after), "utf-8")
            else:
                path.write_text(old + body, "utf-8")
    assert commands >= 6
    assert Path("results/report.html").exists()
