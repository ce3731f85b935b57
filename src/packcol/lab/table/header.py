"""Finding a sheet's header, in one row or in two."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from packcol.lab.table.cells import (
    as_one_line,
    bare_unit,
    header_splits,
    holds_number,
    is_plainly_unit,
    is_unit,
    scaled_unit,
)
from packcol.lab.table.grid import HEAD_ROWS, Row

Recogniser = Callable[[str], bool]

_MAX_HEADERS_TRIED, _MAX_WIDTH = 5000, 200
_LETTERS_THAT_ARE_UNITS = ("K", "M", "N", "W", "m", "s")  # whereas T, P, L and w name quantities


class Header(NamedTuple):
    """`recognised` counts the names looked for. The header is the sheet's `rows[start:end]`."""

    recognised: int
    start: int
    end: int
    names: list[str]
    units: list[str]


def find_header(rows: list[Row], recognises: Recogniser) -> Header:
    """The first row with the most names looked for, or two rows if together they name more."""
    head = [list(map(as_one_line, cells)) for _, cells in _within_budget(rows[:HEAD_ROWS])]
    singles = [Header(_count(row, recognises), i, i + 1, row, [""] * len(row)) for i, row in enumerate(head)]
    best = max(singles, key=lambda one: (one.recognised, len(_words(one.names)) > 1), default=None)
    if best is None:
        return Header(0, 0, 0, [], [])
    if not best.recognised:  # The caller says what it looked for, beside the likeliest header.
        best = max(singles, key=lambda one: len(_words(one.names)))
    for start, (upper, lower) in enumerate(pairwise(head)):
        if _may_be_header(upper, lower):
            names, units = map(list, zip(*_joined(upper, lower, recognises), strict=True))
            double = Header(_count(names, recognises), start, start + 2, names, units)
            is_fuller = start <= best.start <= start + 1 and _distinct(names) > _distinct(best.names)
            if double.recognised + is_fuller > best.recognised:
                best = double
    return best


def _within_budget(rows: list[Row]) -> Iterator[Row]:
    tried = 0
    for number, cells in rows:
        yield number, cells[:_MAX_HEADERS_TRIED]
        tried += sum(isinstance(cell, str) and cell != "" and not holds_number(cell) for cell in cells)
        if tried > _MAX_HEADERS_TRIED:
            return


def _words(texts: list[str]) -> list[str]:
    return [text for text in texts if text and not holds_number(text)]


def _count(texts: list[str], recognises: Recogniser) -> int:
    return sum(map(recognises, _words(texts)))


def _distinct(texts: list[str]) -> int:
    return len(set(texts) - {""})


def _may_be_header(upper: list[str], lower: list[str]) -> bool:
    """Neither row holds a reading, and the upper is no title."""
    if max(len(upper), len(lower)) > _MAX_WIDTH:
        return False
    if any(holds_number(text) and not is_unit(text) for text in upper + lower):
        return False
    first_upper, first_lower = (next((i for i, text in enumerate(row) if text), 0) for row in (upper, lower))
    return _distinct(upper) > 1 or first_upper > first_lower


def without_unit(text: str) -> str:
    return next((name for name, unit in header_splits(text) if is_unit(unit)), text)


def _joined(upper: list[str], lower: list[str], recognises: Recogniser) -> Iterator[tuple[str, str]]:
    """Each column's name and unit. The name is its two cells joined, unless one alone is looked for."""
    group, uses = "", Counter(lower)
    for above, below in zip_longest(upper, lower, fillvalue=""):
        unit = bare_unit(below)
        if below == above or (below and scaled_unit(unit) == (1.0, "")):
            below = unit = ""
        # A group's name stands over the first of its columns only.
        group = (above or group) if below else ""
        above = above or group
        joined = f"{above} {below}".strip()
        if above and (is_plainly_unit(unit) or unit in _LETTERS_THAT_ARE_UNITS):
            yield (above if recognises(above) else joined), unit
        elif recognises(joined):
            yield joined, ""
        elif above and below and recognises(unitless := f"{without_unit(above)} {below}".strip()):
            yield unitless, ""
        elif is_unit(unit) and recognises(above):
            yield above, unit
        else:
            yield (below if uses[below] == 1 and below and recognises(below) else joined), ""
