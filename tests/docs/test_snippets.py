"""Each page is followed from the top, in an empty folder, as a reader would."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import packcol
from packcol.correlations import registry
from tests.cli.command import run_command
from tests.docs.pages import PAGES, blocks_of

RUN, SHOWN = {"console", "python", "toml"}, {"sh", "text", "powershell", "math"}


def run_console(text):
    for line in text.replace("\\\n", " ").splitlines():
        prompt, program, *arguments = shlex.split(line)
        assert (prompt, program) == ("$", "packcol"), line
        target = arguments.pop() if arguments[-2:-1] == [">"] else None
        outcome = run_command(*(arguments[:-1] if target else arguments))
        assert outcome.status == 0 and outcome.out, f"{line}\n{outcome.err}"
        if target:
            Path(target).write_text(outcome.out, encoding="utf-8")


def load_toml(text):
    """A whole case is loaded. One that opens with a file's name, as a comment, is kept under it."""
    if "mixture" in tomllib.loads(text):
        named = re.match(r"# (\S+\.toml)\n", text)
        path = Path(named[1] if named else "shown.toml")
        path.write_text(text, encoding="utf-8")
        packcol.load_case(path)


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    for correlation in registry.registered():
        registry.unregister(correlation.name)


@pytest.mark.parametrize("page", [page for page in PAGES if RUN & dict(blocks_of(page)).keys()])
def test_every_command_snippet_and_case_works(page, empty_folder):
    names = {"__name__": "__main__"}
    for language, text in blocks_of(page):
        if language == "console":
            run_console(text)
        elif language == "toml":
            load_toml(text)
        elif language == "python":
            exec(compile(text, page, "exec"), names)


@pytest.mark.parametrize("page", PAGES)
def test_no_block_escapes_by_its_language(page):
    assert dict(blocks_of(page)).keys() <= RUN | SHOWN
