"""Writes docs/api.md from the docstrings of what packcol exports: `python -m tests.docs.api_page`.

The page is real Markdown, not directives for a site generator, so that it also reads well on GitHub.
"""

import ast
import inspect
import re
import textwrap
from functools import cached_property
from types import FunctionType

import packcol
from tests.docs.pages import ROOT

PAGE = ROOT / "docs" / "api.md"
INTRODUCTION = """\
# API reference

This page lists every function and class that `import packcol` provides, with its arguments, what it returns
and what it raises. [Python](python.md) introduces them with examples, and is the better page to read first.

The page is written from the docstrings, so `help(packcol.simulate)` shows the same text. To change it, edit
the docstring and run `python -m tests.docs.api_page`."""
# Each section's title, its opening sentence, and its names.
SECTIONS = [
    (
        "Cases and results",
        "[Keys of the case file](tables/case-keys.md) lists every input, and "
        "[The result](result.md) lists every output.",
        "load_case Case simulate Result load_result",
    ),
    (
        "Studies",
        "[Studies](studies.md) explains these functions, each of which solves a case many times.",
        "sweep design compare uncertainty",
    ),
    ("Rating packings", "[Rating a tower](rating.md) explains these functions.", "rate compare_packings"),
    (
        "Measured data",
        "[Measured runs](laboratory.md) describes the tables that these functions read, and their methods.",
        "simulate_runs reduce_runs fit_runs fit_vle",
    ),
    ("Phase equilibrium", "[Equilibrium](equilibrium.md) describes the models.", "Mixture"),
    (
        "Correlations",
        "[Adding a correlation](adding-a-correlation.md) has an example of both functions.",
        "correlation evaluate_correlation",
    ),
    (
        "Errors",
        "[Errors and warnings](messages.md) says what each code means, and what to do about it.",
        "InputError SolveError",
    ),
]
_MEMBER_TYPES = (property, cached_property, classmethod, FunctionType)
_INTERNAL_BASES = ("CaseSection",)  # its members serve the reader of case files
_HEADINGS = {"Args": "Arguments", "Attributes": "Attributes", "Returns": "Returns", "Raises": "Raises"}
_WIDTH = 120


def members_of(cls):
    """The public methods and properties by name, with the inherited ones, and constructors first."""
    found = {}
    for base in cls.__mro__:
        if base.__module__.startswith("packcol") and base.__name__ not in _INTERNAL_BASES:
            for name, member in vars(base).items():
                if not name.startswith("_") and isinstance(member, _MEMBER_TYPES):
                    found.setdefault(name, member)
    return dict(sorted(found.items(), key=lambda item: not isinstance(item[1], classmethod)))


def function_of(member):
    return next((getattr(member, a) for a in ("fget", "func", "__func__") if hasattr(member, a)), member)


def signature_of(name, function):
    """The call without its types, many of which are aliases that a reader cannot look up."""
    arguments = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0].args
    arguments.args = [each for each in arguments.args if each.arg not in ("self", "cls")]
    for node in ast.walk(arguments):
        if isinstance(node, ast.arg):
            node.annotation = None
    call = f"{name}({ast.unparse(arguments)})".replace("'", '"')
    return textwrap.fill(call, 100, subsequent_indent=" " * (len(name) + 1))


def _filled(text, first="", rest=""):
    unbroken = re.sub(r"`[^`]*`", lambda span: span[0].replace(" ", "\0"), " ".join(text.split()))
    filled = textwrap.fill(
        unbroken, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
    return filled.replace("\0", " ")


def markdown_of(docstring):
    """The paragraphs of a docstring whose sections are in Google's style."""
    for paragraph in docstring.split("\n\n"):
        heading, _, body = paragraph.partition(":\n")
        if heading not in _HEADINGS:
            yield _filled(paragraph)
        elif heading == "Returns":
            yield _filled(f"**Returns:** {body}")
        else:
            entries = (entry.split(": ", 1) for entry in re.split(r"\n(?=\S)", textwrap.dedent(body)))
            yield f"**{_HEADINGS[heading]}:**"
            yield "\n".join(_filled(f"`{name}`: {text}", "- ", "  ") for name, text in entries)


def _entry(level, title, signature, documented):
    yield f"{'#' * level} `{title}`"
    if signature:
        yield f"```text\n{signature}\n```"
    yield from markdown_of(inspect.getdoc(documented))


def entries_of(name):
    exported = getattr(packcol, name)
    if not inspect.isclass(exported):
        yield from _entry(3, name, signature_of(f"packcol.{name}", exported), exported)
        return
    is_called = "\nArgs:" in inspect.getdoc(exported)  # the others come from packcol's functions
    yield from _entry(3, name, is_called and signature_of(f"packcol.{name}", exported.__init__), exported)
    for key, member in members_of(exported).items():
        function, owner = (
            function_of(member),
            f"packcol.{name}" if isinstance(member, classmethod) else name.lower(),
        )
        is_property = isinstance(member, property | cached_property)
        signature = f"{owner}.{key}" if is_property else signature_of(f"{owner}.{key}", function)
        yield from _entry(4, f"{name}.{key}", signature, function)


def page_text():
    rows = (
        f"| {title} | {', '.join(f'[`{name}`](#{name.lower()})' for name in names.split())} |"
        for title, _, names in SECTIONS
    )
    parts = [INTRODUCTION, "\n".join(["| topic | names |", "|---|---|", *rows])]
    for title, opening, names in SECTIONS:
        parts += [f"## {title}", opening, *(part for name in names.split() for part in entries_of(name))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
