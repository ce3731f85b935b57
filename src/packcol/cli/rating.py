"""The command that rates packings from a table of loads."""

from typing import Annotated

import typer

from packcol.cli.options import PACKING, JsonOption, MorePackings, OutOption, UnitsOption
from packcol.cli.output import deliver

LoadsArgument = Annotated[
    str,
    typer.Argument(
        metavar="LOADS", help="Flows and properties, such as a run's loads.csv: CSV or a workbook."
    ),
]
DiameterOption = Annotated[
    list[str] | None,
    typer.Option("--diameter", metavar="D", help='As in "1.2 m". Repeat it to give each bed its own.'),
]
FloodOption = Annotated[
    str | None,
    typer.Option(metavar="FRACTION", help="Without a diameter, size for this; by default 80 %."),
]


def rate_command(
    loads: LoadsArgument,
    packings: Annotated[list[str], PACKING],
    more: MorePackings = None,
    diameters: DiameterOption = None,
    flood_fraction: FloodOption = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet to read.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="The table's decimal mark.")] = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "metric",
) -> None:
    """Rate or size packings from a table of loads and properties alone."""
    from packcol.lab.rating.rate import rate
    from packcol.report.lab.rating import rating_report

    names = [*packings, *(more or ())]
    ratings = rate(
        loads, names, diameters or None, flood_fraction=flood_fraction, sheet=sheet, decimal=decimal
    )
    deliver(rating_report(ratings), as_json, out, units)
