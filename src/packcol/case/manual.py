"""What is generated from the keys: the JSON Schema for editors, and docs/tables/case-keys.md."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from packcol.base.files import write_whole
from packcol.base.units.table import BASE_SYMBOLS, DEFINITIONS
from packcol.case.case import CASE_RULE
from packcol.case.contents import KINDS
from packcol.case.rules.collections import Keyed, ListOf
from packcol.case.rules.numbers import HUGE, Measure
from packcol.case.rules.section import REQUIRED, Key, TableOf, table_in


def json_schema() -> dict[str, Any]:
    """The schema, with each key in its usual spelling. Only loading a case checks units, names and sums."""
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "packcol case file",
        **CASE_RULE.schema(),
        "oneOf": [{"required": [kind]} for kind in KINDS],
    }


COMMAND = "python -m packcol.case.manual docs/tables/case-keys.md"
_OPENING = f"""# Keys of the case file

This page lists every key of a case file, table by table, and then the unit symbols.
[The case file](../case-file.md) explains how to write one. The page is generated from packcol's source by
`{COMMAND}`.

- A name with a dot is a key inside another table. For example, `gas.flow` under `[absorber]` is the key
  `flow` of the table `[absorber.gas]`.
- `NAME` stands for a name that you choose.
- Ranges and defaults are in SI units. In the file, a value may have any [unit](../case-file.md#units) of the
  right kind.
- An empty default means that the key has no fixed default. It can be left out, unless the text above its
  table says otherwise or another key requires it."""


def page() -> str:
    """The text of docs/tables/case-keys.md."""
    return "\n".join([_OPENING, *_keys(), *_symbols(), ""])


def _keys() -> Iterator[str]:
    yield "\n## Top-level keys\n\nThese stand at the top of the file, before the first table.\n"
    tables = {name: found for name, key in CASE_RULE.keys.items() if (found := table_in(key.rule))}
    yield from _grid(_row(name, key) for name, key in CASE_RULE.keys.items() if name not in tables)
    for name, table in tables.items():
        key = CASE_RULE.keys[name]
        inner = f"[{name}]" if isinstance(key.rule, ListOf) else name + ".NAME" * isinstance(key.rule, Keyed)
        yield f"\n## `[{inner}]`\n\n{key.description}"
        for group in table.alternatives:
            names = ", ".join(f"`{name}`" for name in group.keys)
            yield f"Give {'exactly' if group.required else 'at most'} one of {names}."
        yield ""
        yield from _grid(_rows(table, ""))


def _rows(table: TableOf, prefix: str) -> Iterator[str]:
    for name, key in table.keys.items():
        yield _row(prefix + name, key)
        if name not in CASE_RULE.keys and (inner := table_in(key.rule)):
            yield from _rows(inner, f"{prefix}{name}." + "NAME." * isinstance(key.rule, Keyed))


def _row(name: str, key: Key) -> str:
    default = "" if key.default in (None, ()) else str(key.default).lower()
    rule, limits = getattr(key.rule, "measure", key.rule), ""
    if isinstance(rule, Measure) and len(rule.kinds) == 1 and rule.max < HUGE:
        limits = rule.describe_range(rule.kinds[0])
    cells = (key.description, key.rule.wanted, limits, "required" if key.default is REQUIRED else default)
    return f"| `{name}` | {' | '.join(cells)} |"


def _grid(rows: Iterator[str]) -> Iterator[str]:
    yield "| key | meaning | value | range | default |\n|---|---|---|---|---|"
    yield from rows


def _symbols() -> Iterator[str]:
    bases = BASE_SYMBOLS[:7]
    derived = [names.split()[0] for names, size, terms in DEFINITIONS if size != 1 or terms not in bases]
    yield "\n## Unit symbols\n\nA unit is built from these symbols."
    yield "Other common spellings work too, such as `hr`, `kgmol`, `degC` and `mmWC`.\n"
    yield ", ".join(f"`{symbol}`" for symbol in (*bases, *derived))


if __name__ == "__main__":
    write_whole(Path(sys.argv[1]), page().encode())
