"""The commands that show what packcol ships: examples, list and schema."""

import csv
import io
import sys
from typing import Annotated

import typer

from packcol.base.errors import Fault, InputError
from packcol.base.progress import is_terminal
from packcol.base.text import suggest
from packcol.cli.options import JsonOption, UnitsOption, complete_example
from packcol.cli.output import print_json, print_sections, write_output
from packcol.report.document import ReportSection, ReportTable
from packcol.report.units import Units

NameArgument = Annotated[
    str | None, typer.Argument(help="The example to print.", autocompletion=complete_example)
]


def examples_command(name: NameArgument = None, as_json: JsonOption = False) -> None:
    """List the examples, or print one to start from."""
    import tomllib

    from packcol.examples import example_titles, is_table, read_example

    if name is not None and as_json and is_table(name):
        print_json(list(csv.DictReader(read_example(name).splitlines())))
    elif name is not None and as_json:
        print_json(tomllib.loads(read_example(name)))
    elif name is not None:
        if isinstance(sys.stdout, io.TextIOWrapper) and not is_terminal(sys.stdout):
            sys.stdout.reconfigure(encoding="utf-8")  # it is becoming a case file
        write_output(read_example(name))
    elif as_json:
        print_json([{"name": key, "title": title} for key, title in example_titles().items()])
    else:
        hint = "Run one with `packcol run NAME`. Start from one with `packcol examples NAME > my.toml`."
        print_sections(
            "", [ReportSection("Examples", [ReportTable([], list(example_titles().items())), hint])]
        )


_CATALOGS = ("packings", "correlations")

CatalogArgument = Annotated[
    str,
    typer.Argument(metavar="|".join(_CATALOGS), help="The catalog.", autocompletion=lambda: list(_CATALOGS)),
]
FilterArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[WORD]...", help="Show only entries with all these words; one entry is shown in full."
    ),
]


def list_command(
    catalog: CatalogArgument,
    words: FilterArgument = None,
    as_json: JsonOption = False,
    units: UnitsOption = "metric",
) -> None:
    """List the packings or the correlations."""
    from packcol.report import catalogs

    name = catalog.strip().lower().removesuffix("s") + "s"
    if name not in _CATALOGS:
        raise InputError(Fault("list", "There is no such catalog", suggest(catalog, _CATALOGS), catalog))
    query = " ".join(words or ())
    entries = catalogs.find_packings(query) if name == "packings" else catalogs.find_correlations(query)
    if as_json:
        print_json(entries)
    elif name == "packings":
        print_sections("", catalogs.packing_sections(entries, Units(units)))
    else:
        print_sections("", catalogs.correlation_sections(entries))


def schema_command(as_json: JsonOption = False) -> None:
    """Print the JSON Schema of case files, for editors."""
    from packcol.case.manual import json_schema

    print_json(json_schema())
