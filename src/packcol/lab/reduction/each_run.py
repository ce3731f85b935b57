"""Each run of a table reduced by itself, with the errors that its instruments give it."""

import math
from collections.abc import Callable

from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.text import enumeration
from packcol.case.case import Case
from packcol.case.message_units import text_in_units
from packcol.lab.reduction.bed import Reduced, Unreducible, Values, diameter_of
from packcol.lab.reduction.measured_inputs import blank_inputs, prepared
from packcol.lab.reduction.result import ReducedRun
from packcol.lab.reduction.series import Member
from packcol.lab.runs import Progress, Run, RunTable, no_good_run

Reducer = Callable[[Case, Values], Reduced]

FAILURES = (Unreducible, InputError, SolveError)
# Each reading is moved by this fraction of its standard error, to find the results' derivatives.
PERTURBATION = 0.01


def draft_of(cause: Exception) -> str:
    """The words of one of FAILURES, with its quantities still marked."""
    return cause.draft if isinstance(cause, SolveError) else str(cause)


def reduce_each(
    table: RunTable, reducer_at: Callable[[int], Reducer], progress: Progress | None
) -> list[ReducedRun]:
    """A run that cannot be reduced keeps its place, with an error. If none can be, the table is refused."""
    runs = [_reduce_run(table, run, reducer_at(index)) for index, run in enumerate(table.each(progress))]
    if all(run.error for run in runs):
        raise no_good_run(table, [(run.run, str(run.error)) for run in runs])
    return runs


def members_of(runs: list[ReducedRun]) -> list[Member]:
    """The runs through which a line can be drawn."""
    return [
        Member(index, (case.beds[0].packing, diameter_of(case)), run.values, run.errors)
        for index, run in enumerate(runs)
        if (case := run.run.case) and not run.error
    ]


def _reduce_run(table: RunTable, run: Run, reducer: Reducer) -> ReducedRun:
    if run.case is None:
        return ReducedRun(run, warnings=run.warnings, error=run.error)
    try:
        values, notices = reducer(*prepared(table, run.case, run.measured))
    except FAILURES as cause:
        return ReducedRun(
            run, warnings=run.warnings, error=text_in_units(table.case, _why_not(table, run, cause))
        )
    warnings = [*run.warnings, *blank_inputs(table, run.measured), *notices]
    try:
        errors = _standard_errors(table, run, run.case, reducer, values)
    except FAILURES as cause:
        errors = {}
        warnings.append(Notice("no-errors", f"The run is within its errors of failing: {draft_of(cause)}"))
    return ReducedRun(run, values, errors, warnings)


def _why_not(table: RunTable, run: Run, cause: Exception) -> str:
    """The cells that cannot be read come first, and say it all if they leave the run no reading."""
    if unread := [notice.message for notice in run.warnings]:
        return " ".join([*unread, draft_of(cause)] if run.measured else unread)
    blank = [its.compared_as for path, its in table.variables.items() if path not in run.measured]
    if blank and isinstance(cause, Unreducible):
        return f"{cause}. There is no reading of {enumeration(blank)}"
    return draft_of(cause)


def _standard_errors(table: RunTable, run: Run, case: Case, reducer: Reducer, at: Values) -> Values:
    """s_f = sqrt(sum((s_i df/dx_i)^2)): the instruments' errors, to first order and as independent."""
    measured = run.measured
    cases = (run.own(instrument).perturbed(case, PERTURBATION) for instrument in table.input_errors)
    trials = [(moved, measured) for moved in cases if moved]
    for path, instrument in table.output_errors.items():
        if (value := measured.get(path)) is not None:
            step = PERTURBATION * run.own(instrument).error_of(value)
            trials.append((case, measured | {path: value + step}))
    if not (results := [reducer(*prepared(table, *trial))[0] for trial in trials]):
        return {}
    return {
        name: math.hypot(*(result.get(name, math.nan) - value for result in results)) / PERTURBATION
        for name, value in at.items()
    }
