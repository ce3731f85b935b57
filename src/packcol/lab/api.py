"""What packcol does with a table of measured runs, or of equilibrium points.

The table is the path of a CSV file or a workbook, or a DataFrame. `sheets` names the sheets of a workbook to
read, or is "*" for all that hold runs. `progress` is told how many runs are done, and of how many.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from packcol.case.case import Case, check_case
from packcol.case.message_units import errors_in_case_units
from packcol.lab.runs import Progress, RunTable, read_runs
from packcol.lab.table.sheets import TableSource
from packcol.lab.unused_keys import unused_keys

if TYPE_CHECKING:
    from packcol.lab.comparison import RunComparison
    from packcol.lab.fitting.fit import Find
    from packcol.lab.fitting.result import Fit
    from packcol.lab.reduction.result import Reduction
    from packcol.lab.vle.result import VleFit


def _read(
    case: Case, table: TableSource, sheets: str | Sequence[str], is_reduction: bool = False
) -> RunTable:
    runs = read_runs(case, table, sheets)
    runs.warnings += unused_keys(runs, is_reduction)
    return runs


@errors_in_case_units
def simulate_runs(
    case: Case, table: TableSource, *, sheets: str | Sequence[str] = (), progress: Progress | None = None
) -> "RunComparison":
    """Simulate each run of a table, and set the predictions beside what was measured."""
    from packcol.lab.comparison import compare_runs

    check_case(case)
    return compare_runs(_read(case, table, sheets), progress)


@errors_in_case_units
def reduce_runs(
    case: Case, table: TableSource, *, sheets: str | Sequence[str] = (), progress: Progress | None = None
) -> "Reduction":
    """Reduce each run of a table to stages and fluxes, or to an absorber's coefficients or area."""
    from packcol.lab.reduction.reduce import reduce_table

    check_case(case)
    return reduce_table(_read(case, table, sheets, is_reduction=True), progress)


@errors_in_case_units
def fit_runs(
    case: Case,
    table: TableSource,
    find: "Find",
    *,
    sheets: str | Sequence[str] = (),
    progress: Progress | None = None,
) -> "Fit":
    """Fit the inputs that `find` names to a table's readings. A dict gives each one's starting value."""
    from packcol.lab.fitting.fit import fit_table, with_starts

    check_case(case)
    case, paths = with_starts(case, find)
    return fit_table(_read(case, table, sheets), paths, progress)


@errors_in_case_units
def fit_vle(
    case: Case,
    table: TableSource,
    *,
    pair: Sequence[str] | None = None,
    temperature: float | str | None = None,
    pressure: float | str | None = None,
    find: str | Sequence[str] = (),
    sheets: str | Sequence[str] = (),
) -> "VleFit":
    """Fit a [[pair]] of the case's model to a binary's measured x, with its y, T or P.

    `pair` names the two components, that of x1 first. `temperature` or `pressure` stands in for a column that
    the table lacks. `find` names the parameters to fit, which are otherwise as many as the points can fix.
    """
    from packcol.lab.vle.fit import fit_points

    check_case(case)
    conditions = {"temperature": temperature, "pressure": pressure}
    return fit_points(case, table, pair, conditions, [find] if isinstance(find, str) else find, sheets)
