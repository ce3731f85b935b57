"""The commands that read a table of measurements: runs, reduce, fit and fit-vle."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from packcol.base.errors import InputError
from packcol.cli.options import CaseArgument, JsonOption, OutOption, SetOption, UnitsOption, read_case
from packcol.cli.output import deliver, progress_bar, write_error
from packcol.report.document import Report

TableArgument = Annotated[str, typer.Argument(metavar="TABLE", help="The measured runs: CSV or a workbook.")]
SheetOption = Annotated[
    list[str] | None,
    typer.Option("--sheet", metavar="NAME", help='A sheet of the workbook to read, or "*" for all. Repeats.'),
]


def runs_command(
    case: CaseArgument,
    table: TableArgument,
    sheets: SheetOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Simulate measured runs, and set the predictions beside the readings."""
    from packcol.lab.api import simulate_runs
    from packcol.report.lab.comparison import comparison_report

    with progress_bar("Simulating runs") as show:
        comparison = simulate_runs(read_case(case, settings), table, sheets=sheets or (), progress=show)
    deliver(comparison_report(comparison), as_json, out, units)


def reduce_command(
    case: CaseArgument,
    table: TableArgument,
    sheets: SheetOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Reduce measured runs to HETP, fluxes, coefficients and areas."""
    from packcol.lab.api import reduce_runs
    from packcol.report.lab.reduction import reduction_report

    with progress_bar("Reducing runs") as show:
        reduction = reduce_runs(read_case(case, settings), table, sheets=sheets or (), progress=show)
    deliver(reduction_report(reduction), as_json, out, units)


FindOption = Annotated[
    list[str],
    typer.Option(
        "--find", metavar="KEY[=START]", help="An input to fit, or a correlation's constant. Repeats."
    ),
]
MoreKeys = Annotated[
    list[str] | None, typer.Argument(metavar="[KEY]...", help="Further inputs, after --find.")
]


def fit_command(
    case: CaseArgument,
    table: TableArgument,
    find: FindOption,
    more: MoreKeys = None,
    sheets: SheetOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Fit inputs to measured runs. The fitted case goes to CASE-fitted.toml here, or to DIR/fitted.toml."""
    from packcol.lab.api import fit_runs
    from packcol.report.lab.fit import fit_report, fitted_case_bytes

    with progress_bar("Fitting: runs in this pass") as show:
        keys = [*find, *(more or ())]
        fit = fit_runs(read_case(case, settings), table, keys, sheets=sheets or (), progress=show)
    report = _with_saved_case(partial(fit_report, fit), fitted_case_bytes(fit), case, table, out)
    deliver(report, as_json, out, units)


def _with_saved_case(
    report_of: Callable[[str | None], Report], content: bytes, case: str, table: str, out: str | None
) -> Report:
    """Save a fitted case, or leave that to the report if it goes to a folder. The report names the file."""
    from packcol.report.files import write_folder
    from packcol.report.lab.fit import free_path, with_fitted_case

    if out:
        return with_fitted_case(report_of, content, out)
    path = free_path(Path(f"{Path(case).stem}-fitted.toml"), [case, table])
    try:
        write_folder(path.parent, {path.name: content})
    except InputError as error:  # The fit itself is still worth printing.
        write_error(f"packcol: the fitted case was not saved. {error}")
        return report_of(None)
    return report_of(str(path))


PointsArgument = Annotated[
    str, typer.Argument(metavar="TABLE", help="Measured x, with y, T or P: CSV or a workbook.")
]
PairOption = Annotated[
    tuple[str, str] | None,
    typer.Option("--pair", metavar="A B", help="The two components. x1 and y1 are of A."),
]
TemperatureOption = Annotated[
    str | None, typer.Option("--temperature", metavar="T", help='Of a table that has none, as "25 degC".')
]
PressureOption = Annotated[
    str | None, typer.Option("--pressure", metavar="P", help="Of a table that has none, if not the case's.")
]
ParameterOption = Annotated[
    list[str] | None,
    typer.Option("--find", metavar="NAME", help="Fit just these of a12, a21, b12, b21 and alpha. Repeats."),
]


def fit_vle_command(
    case: CaseArgument,
    table: PointsArgument,
    pair: PairOption = None,
    temperature: TemperatureOption = None,
    pressure: PressureOption = None,
    find: ParameterOption = None,
    sheets: SheetOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Fit a [[pair]] to measured vapor-liquid equilibrium. The fitted case is saved as by fit."""
    from packcol.case.inputs import apply_settings
    from packcol.case.loading import load_case_or_mixture
    from packcol.lab.vle.fit import fit_points
    from packcol.report.lab.vle import vle_case_bytes, vle_fit_report

    loaded, has_column = load_case_or_mixture(case)
    changed = apply_settings(loaded, settings) if settings else loaded
    conditions = {"temperature": temperature, "pressure": pressure}
    fit = fit_points(changed, table, pair, conditions, find or (), sheets or (), has_column)
    content = vle_case_bytes(fit, has_column)
    report = _with_saved_case(partial(vle_fit_report, fit, has_column), content, case, table, out)
    deliver(report, as_json, out, units)
