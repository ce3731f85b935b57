"""Each page is followed from the top, in an empty folder, as a reader would.

The output that a page shows is checked in the same pass; shown_output.py has the rules.
"""

import contextlib
import io
import re
import shlex
import tomllib
from pathlib import Path

import pytest

import packcol
from packcol.correlations import registry
from tests.cli.command import run_command
from tests.docs.pages import PAGES, blocks_of, blocks_with_output, text_of
from tests.docs.shown_output import first_difference

RUN, SHOWN = {"console", "python", "toml"}, {"sh", "text", "powershell", "math"}


def run_console(text):
    """Gives what the commands print on standard output."""
    printed = ""
    for line in text.replace("\\\n", " ").splitlines():
        prompt, program, *arguments = shlex.split(line)
        assert (prompt, program) == ("$", "packcol"), line
        target = arguments.pop() if arguments[-2:-1] == [">"] else None
        outcome = run_command(*(arguments[:-1] if target else arguments))
        assert outcome.status == 0 and outcome.out, f"{line}\n{outcome.err}"
        if target:
            Path(target).write_text(outcome.out, encoding="utf-8")
        else:
            printed += outcome.out
    return printed


def run_python(text, page, names):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(text, page, "exec"), names)
    return printed.getvalue()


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
    names, stale = {"__name__": "__main__"}, []
    for language, text, shown in blocks_with_output(text_of(page)):
        if language == "toml":
            load_toml(text)
        elif language in RUN:
            printed = run_console(text) if language == "console" else run_python(text, page, names)
            if shown is not None and (difference := first_difference(shown, printed)):
                stale.append(f"{text}{difference}\nIt prints:\n{printed}")
    if stale:
        pytest.fail("\n".join(stale), pytrace=False)


@pytest.mark.parametrize("page", PAGES)
def test_no_block_escapes_by_its_language(page):
    assert dict(blocks_of(page)).keys() <= RUN | SHOWN
