"""The commands that solve a column many times: compare, sweep, design and uncertainty."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from packcol.base.errors import Fault, InputError
from packcol.base.files import user_path
from packcol.base.progress import is_terminal
from packcol.cli.options import (
    PACKING,
    CaseArgument,
    JsonOption,
    MorePackings,
    OutOption,
    SetOption,
    UnitsOption,
    read_case,
)
from packcol.cli.output import deliver, progress_bar, write_error, write_output

if TYPE_CHECKING:
    import pandas as pd

WorkersOption = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="The number of threads; by default, one for each core."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster at this address."),
]
ShowOption = Annotated[
    list[str] | None,
    typer.Option("--show", metavar="PATH", help="An output to print and plot; * is a wildcard. Repeats."),
]
TARGET = typer.Option(
    "--target",
    metavar="PATH=VALUE",
    help='An output and its value or limit, as in "summary.flood_fraction<=70 %". Repeats.',
)


def compare_command(
    case: CaseArgument,
    packings: Annotated[list[str] | None, PACKING] = None,
    more: MorePackings = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Solve a column under every set of correlations that applies, or on each of some packings."""
    if more and not packings:
        raise InputError(Fault("compare", "It takes one case", "Put --packing before a packing", more[0]))
    loaded = read_case(case, settings)
    if packings:
        from packcol.report.studies.packings import packings_report
        from packcol.studies.compare_packings import compare_packings

        with progress_bar("Comparing") as show:
            entries = compare_packings(loaded, [*packings, *(more or ())], show)
        deliver(packings_report(entries), as_json, out, units)
        return

    from packcol.report.studies.compare import compare_report
    from packcol.studies.compare import compare

    with progress_bar("Comparing") as show:
        comparisons = compare(loaded, show)
    deliver(compare_report(comparisons), as_json, out, units)


VaryOption = Annotated[
    list[str],
    typer.Option(
        "--vary",
        metavar="KEY=FROM..TO:COUNT",
        help='As in "bed.height=1 m..4 m:50". Add :log for equal ratios, '
        "or list values: KEY=A,B,C. Repeats, for a grid.",
    ),
]
KeepOption = Annotated[
    list[str] | None,
    typer.Option(
        "--keep", metavar="PATH", help="Keep only these outputs in the table; * is a wildcard. Repeats."
    ),
]
ParquetOption = Annotated[
    bool, typer.Option("--parquet", help="With --out, write sweep.parquet in place of sweep.csv.")
]
WarningsOption = Annotated[
    bool, typer.Option("--all-warnings", help="List every warning of each case. Much slower.")
]
_ROWS_AT_ONCE = 2000


def _print_rows(table: "pd.DataFrame") -> None:
    """As one JSON list, a part at a time."""
    from packcol.report.files import json_text

    write_output("[\n")
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = json_text(table.iloc[start : start + _ROWS_AT_ONCE].to_dict("records"))
        write_output(",\n" * (start > 0) + rows.strip()[1:-1].strip("\n"))
    write_output("\n]\n")


def sweep_command(
    case: CaseArgument,
    vary: VaryOption,
    show: ShowOption = None,
    keep: KeepOption = None,
    parquet: ParquetOption = False,
    all_warnings: WarningsOption = False,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Solve a column over a grid of inputs. With --out, a sweep that was interrupted resumes."""
    from packcol.studies.cases import cases_of, grid_of

    loaded = read_case(case, settings)
    grid = grid_of(loaded, vary)
    if parquet and out is None:
        raise InputError(Fault("--parquet", "This needs a folder to write to", "Add --out DIR"))

    from packcol.report.studies.sweep import sweep_report
    from packcol.studies.sweep import check_outputs, job_for, solve_table
    from packcol.studies.workers import Workers

    cases, wanted = cases_of(loaded, grid), [*(show or ()), *(keep or ())]
    check_outputs(loaded, cases, wanted)
    path = out and user_path(out) / ("sweep.parquet" if parquet else "sweep.csv")
    job = job_for(loaded, wanted if keep else None, all_warnings)
    pool = Workers(workers, scheduler, is_terminal(sys.stderr))
    table = solve_table(job, cases, pool, path or None, needs_a_solution=True, tell=write_error)
    report = sweep_report(loaded, cases, table, wanted)
    if not as_json:
        deliver(report, False, out, units)
        if path:
            write_error(f"The table is {path}")
        return
    if out is not None:
        from packcol.report.page import save_report

        save_report(report, out, units)
    _print_rows(table)


DesignFindOption = Annotated[
    list[str], typer.Option("--find", metavar="KEY", help="An input to find. Repeats.")
]
NoMinimumOption = Annotated[
    bool, typer.Option("--no-minimum", help="Do not look for the minimum reflux or solvent rate.")
]
MinimizeOption = Annotated[
    str | None,
    typer.Option("--minimize", metavar="PATH", help="An output to make least, such as summary.height."),
]
MaximizeOption = Annotated[
    str | None, typer.Option("--maximize", metavar="PATH", help="An output to make greatest.")
]


def design_command(
    case: CaseArgument,
    find: DesignFindOption,
    targets: Annotated[list[str] | None, TARGET] = None,
    minimize: MinimizeOption = None,
    maximize: MaximizeOption = None,
    no_minimum: NoMinimumOption = False,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Find the inputs that meet some targets: a height, a diameter, a reflux, the best feed point."""
    loaded = read_case(case, settings)

    from packcol.report.studies.design import design_report
    from packcol.studies.design import design

    found = design(loaded, find, targets or (), minimum=not no_minimum, minimize=minimize, maximize=maximize)
    deliver(design_report(found), as_json, out, units)


SpreadOption = Annotated[
    list[str] | None,
    typer.Option(
        "--spread",
        metavar="KEY=SPREAD",
        help='A standard deviation, as in "column.pressure=2 %", '
        'or a range, as in "bed.height=2.9 m..3.1 m". Repeats.',
    ),
]
ConfidentFindOption = Annotated[
    str | None,
    typer.Option("--find", metavar="KEY", help="The input that must meet --target with confidence."),
]
SamplesOption = Annotated[int | None, typer.Option(metavar="N", help="The cases to draw; by default 500.")]


def uncertainty_command(
    case: CaseArgument,
    spreads: SpreadOption = None,
    find: ConfidentFindOption = None,
    targets: Annotated[list[str] | None, TARGET] = None,
    samples: SamplesOption = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Their seed; by default 0.")] = None,
    confidence: Annotated[str | None, typer.Option(metavar="FRACTION", help="By default 0.95.")] = None,
    show: ShowOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Put an interval on the outputs, from the inputs' spread and the correlations' measured error."""
    from packcol.case.inputs import parse_setting

    loaded = read_case(case, settings)
    stated = dict(loaded.uncertainty.spread)
    for path, value in map(parse_setting, spreads or ()):
        stated[path] = (
            [end.strip() for end in value.split("..")] if isinstance(value, str) and ".." in value else value
        )
    given = {"spread": stated or None, "samples": samples, "seed": seed, "confidence": confidence}
    changes = {f"uncertainty.{name}": value for name, value in given.items() if value is not None}
    loaded = loaded.replace(changes)

    from packcol.report.studies.uncertainty import uncertainty_report
    from packcol.studies.uncertainty import uncertainty
    from packcol.studies.workers import check_patterns

    study = uncertainty(
        loaded,
        find=find,
        targets=targets or None,
        workers=workers,
        client=scheduler,
        progress=is_terminal(sys.stderr),
    )
    check_patterns(show or (), list(study.outputs))
    deliver(uncertainty_report(study, show or ()), as_json, out, units)
