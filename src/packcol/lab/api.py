"""What packcol does with a table of measured runs, or of equilibrium points."""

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
    """Simulate each run of a table, and compare the predictions with the measurements.

    Args:
        case: The apparatus. Its `[runs]` table says which columns are settings and which are readings.
        table: The runs, one to a row: the path of a CSV file or a workbook, or a DataFrame.
        sheets: The sheets of a workbook to read, or `"*"` for all that hold runs.
        progress: A function that is called with the number of runs done and their total.

    Returns:
        A comparison. Each entry of its `runs` has the `predicted` values by path, or an `error` that says why
        there are none. `statistics()` gives the bias and the mean error of each measured quantity.

    Raises:
        InputError: The table cannot be read, or does not match the case.
        SolveError: No run has a solution.
    """
    from packcol.lab.comparison import compare_runs

    check_case(case)
    return compare_runs(_read(case, table, sheets), progress)


@errors_in_case_units
def reduce_runs(
    case: Case, table: TableSource, *, sheets: str | Sequence[str] = (), progress: Progress | None = None
) -> "Reduction":
    """Calculate from each measured run how well the packing performed.

    A distillation run gives its stages and HETP, and its fluxes if both end flows were measured. An
    absorber's run gives a mass-transfer coefficient or the effective area.

    Args:
        case: The apparatus. Its `[runs]` table says which columns are settings and which are readings.
        table: The runs, one to a row: the path of a CSV file or a workbook, or a DataFrame.
        sheets: The sheets of a workbook to read, or `"*"` for all that hold runs.
        progress: A function that is called with the number of runs done and their total.

    Returns:
        A reduction. Each entry of its `runs` has the reduced `values` and their standard `errors`, or an
        `error` that says why the run could not be reduced. `series` holds the lines drawn through several
        runs, and `method` says how the runs were reduced.

    Raises:
        InputError: The table cannot be read, or does not match the case.
    """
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
    """Fit inputs of a case, such as a correlation's constants, to measured runs by least squares.

    Args:
        case: The apparatus. Its `[runs]` table says which columns are settings and which are readings.
        table: The runs, one to a row: the path of a CSV file or a workbook, or a DataFrame.
        find: The path of the input to fit, a list of paths, or a dict of starting values by path. A name
            without a dot is a constant of the correlation.
        sheets: The sheets of a workbook to read, or `"*"` for all that hold runs.
        progress: A function that is called with the number of runs done and their total.

    Returns:
        A fit. Its `parameters` give each input's `value`, its standard error `stderr`, and the `margin` of
        its 95 % interval. `case` is the case with the fitted values and their covariance, `comparison` holds
        the runs simulated with them, and `next_runs` suggests which runs to make next.

    Raises:
        InputError: The table cannot be used, an input cannot be fitted, or there are fewer readings than
            inputs.
        SolveError: No run has a solution, or the fit does not converge.
    """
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
    """Fit the binary parameters of the case's equilibrium model to measured vapor-liquid equilibrium.

    Args:
        case: A case that has the two components and the model to fit.
        table: The points, one to a row: the path of a CSV file or a workbook, or a DataFrame. Each point has
            the liquid's composition, with the vapor's composition, the temperature or the pressure.
        pair: The names of the two components, with that of `x1` first. It is needed if the case has more than
            two and the table does not name them.
        temperature: The temperature of all the points, if the table has no column for it.
        pressure: The pressure of all the points, if the table has no column for it.
        find: The parameters to fit, such as `["b12", "b21"]`. By default, as many are fitted as the points
            can determine.
        sheets: The sheets of a workbook to read.

    Returns:
        A fit. Its `pair` is the fitted `[[pair]]` table, `case` is the case with that table in it, and
        `parameters` gives each value with its standard error.

    Raises:
        InputError: The table cannot be used, or the model has no parameters to fit.
        SolveError: The model has a bubble point at too few of the points.
    """
    from packcol.lab.vle.fit import fit_points

    check_case(case)
    conditions = {"temperature": temperature, "pressure": pressure}
    return fit_points(case, table, pair, conditions, [find] if isinstance(find, str) else find, sheets)
