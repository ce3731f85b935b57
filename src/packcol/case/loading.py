"""Reading a case from a file or an example."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from packcol.base.errors import InputError, input_error
from packcol.base.files import user_path
from packcol.base.text import decode_text, nearest
from packcol.case.case import Case, read_case
from packcol.case.reader import Reader, fold_key, printable
from packcol.case.syntax import KeyLines, parse_toml
from packcol.examples import example_names, find_example, read_example

MAX_FILE_BYTES = 500_000
_OF_A_MIXTURE = ("format", "title", "mixture", "component", "pair", "runs")


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a case from a TOML file, or load one of the built-in examples.

    Args:
        path: The path of a case file. If there is no such file, it is taken as the name of an example, such
            as `"olano-ternary"`.

    Returns:
        The `Case`, checked and ready for `simulate`.

    Raises:
        InputError: The file cannot be read, or is not a valid case. The error lists all the faults.
    """
    if not isinstance(path, str | os.PathLike):
        fix = "Give the path of a case file; for a dict, use Case.from_dict"
        raise input_error(f"A case cannot be loaded from a {type(path).__name__}", fix)
    return _load(os.fsdecode(path), needs_column=True)[0]


def load_case_or_mixture(source: str) -> tuple[Case, bool]:
    """A case, or a file with no more than its mixture; and whether the column is the file's own."""
    return _load(source, needs_column=False)


def with_any_column(tables: dict[str, Any]) -> dict[str, Any]:
    """A mixture's tables as a case, which checks their keys. Its column is never solved."""
    mixture = tables.get("mixture")
    names = mixture.get("components") if isinstance(mixture, dict) else None
    count = len(names) if isinstance(names, list) and names else 1
    return tables | {
        "column": {"diameter": "1 m", "pressure": "1 atm"},
        "bed": [{"height": "1 m"}],
        "total_reflux": {"bottom": [1 / count] * count, "flow": "1 mol/s"},
    }


def without_column(tables: dict[str, Any]) -> dict[str, Any]:
    return {name: table for name, table in tables.items() if fold_key(name) in _OF_A_MIXTURE}


def _load(source: str, needs_column: bool) -> tuple[Case, bool]:
    try:
        return _parse_case(_read_text(source), source, needs_column)
    except InputError as error:
        raise InputError(error.faults, printable(source[:300])) from None


def _parse_case(text: str, source: str, needs_column: bool) -> tuple[Case, bool]:
    contents = parse_toml(text)
    if not contents:
        raise input_error("The file holds no case", "Start from one that `packcol examples` lists")
    reader, has_column = Reader(), needs_column or without_column(contents) != contents
    case = read_case(contents if has_column else with_any_column(contents), reader, source)
    if case is not None:
        return case, has_column
    lines = KeyLines(text)
    faults = [replace(fault, line=lines.find(place)) for place, fault in reader.faults]
    raise InputError(sorted(faults, key=lambda fault: (fault.line is None, fault.line)))


def _read_text(source: str) -> str:
    path = user_path(source)
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        is_denied = isinstance(error, PermissionError) and not os.path.isdir(path)  # noqa: PTH112 (never raises)
        if is_denied:
            raise input_error("The file cannot be read", "Check its permissions") from None
        if find_example(source):
            return read_example(source)
        raise _not_found(path) from None
    if len(content) > MAX_FILE_BYTES:
        problem = f"The file is too large: a case file has at most {MAX_FILE_BYTES // 1000} kB"
        raise input_error(problem, "Check that this is the right file")
    return decode_text(content)


def _not_found(path: Path) -> InputError:
    try:
        if path.is_dir():
            return input_error("This is a folder, not a case file", "Name the .toml file itself")
        neighbours = [entry.name for entry in path.parent.glob("*.toml*")]
    except (OSError, ValueError):
        neighbours = []
    match = nearest(path.name, [*neighbours, *example_names()])
    fix = f'Did you mean "{printable(match)}"?' if match else f"The examples are {', '.join(example_names())}"
    return input_error("There is no such file or example", fix)
