"""End effects from runs at several heights: the line that gives them, its error, and its warnings."""

import math
from collections.abc import Callable
from typing import NamedTuple

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.quoting import Quoted
from packcol.base.severity import Severity
from packcol.lab.reduction.bed import Values
from packcol.lab.reduction.each_run import FAILURES, PERTURBATION, Reducer, draft_of, members_of, reduce_each
from packcol.lab.reduction.measured_inputs import prepared
from packcol.lab.reduction.result import ReducedRun
from packcol.lab.reduction.series import Member, Series
from packcol.lab.runs import Progress, RunTable

_NOTABLE, _LARGE = 0.05, 0.2  # the ends' height, over the bed's
_ROUNDING = 1e-3  # of the same ratio


class EndModel(NamedTuple):
    """How one kind of column counts its ends. `measure` is the value of a line that says what they are worth.

    `whole` is the bed and its ends together in that measure, from a run's uncorrected values and the ends.
    """

    measure: str
    reducer_with: Callable[[float], Reducer]
    lines_through: Callable[[list[Member]], list[Series]]
    whole: Callable[[Values, float], float]
    has_ends: Callable[[Values], bool] = lambda _: True


def with_end_effects(
    table: RunTable, model: EndModel, progress: Progress | None
) -> tuple[list[ReducedRun], list[Series]]:
    """The runs, and the lines through those of several heights.

    If the case asks, each run is reduced again without the ends that its line gives.
    """
    measured = reduce_each(table, lambda _: model.reducer_with(0.0), progress)
    members = [member for member in members_of(measured) if model.has_ends(member.values)]
    lines, asked = model.lines_through(members), table.case.runs.end_effects
    if asked != "heights" or not members:
        return measured, lines
    if not lines:
        problem = "No two runs differ in height alone, so they cannot tell the end effects"
        fix = "Give them as a number, or as a height"
        raise InputError(Fault("runs.end_effects", problem, fix, "heights"))
    line_of = {index: line for line in lines for index in line.members}
    ends = {i: line.values[model.measure] for i, line in line_of.items() if _tells_ends(line)}
    runs = reduce_each(table, lambda index: model.reducer_with(ends.get(index, 0.0)), progress)
    for index in (member.position for member in members if not runs[member.position].error):
        run, line = runs[index], line_of.get(index)
        if line and index in ends:
            whole = model.whole(measured[index].values, ends[index])
            _add_line_error(table, model, run, line, line.members.index(index), whole)
            run.warnings += _negative_ends(line, model.measure, run.values["height"])
        else:
            cause = "The taller beds do no more" if line else "No run at another height has these loads"
            run.warnings.append(Notice("end-effects-unknown", f"{cause}, so the ends are still in this run."))
    return runs, lines


def _tells_ends(line: Series) -> bool:
    return math.isfinite(line.values["end_height"])


def _add_line_error(
    table: RunTable, model: EndModel, run: ReducedRun, line: Series, own: int, whole: float
) -> None:
    """Add the error of the ends E to a run's errors, allowing for the run's own part in the line.

    A relative error in the run's own point y acts as a change of -`whole` times that in E. So the values
    vary as if E had the variance sum_j (dE/dln y_j - whole delta_j)^2 s_j^2, of which the instruments' part
    (whole s_own)^2 is counted already.
    """
    if not (error := line.errors.get(model.measure, 0.0)) > 0 or run.run.case is None:
        return
    slope, point_error = line.slopes[model.measure][own], line.point_errors[own]
    of_others = max(error**2 - (slope * point_error) ** 2, 0.0)
    of_own = ((slope - whole) * point_error) ** 2 - (whole * line.stated_errors[own]) ** 2
    step = PERTURBATION * error
    try:
        reducer = model.reducer_with(line.values[model.measure] + step)
        moved = reducer(*prepared(table, run.run.case, run.run.measured))[0]
    except FAILURES as cause:
        run.warnings.append(
            Notice("no-errors", f"The run is within the ends' error of failing: {draft_of(cause)}")
        )
        return
    for name, value in run.values.items():
        if (gain := ((moved.get(name, math.nan) - value) / step) ** 2) > 0:
            variance = max(run.errors.get(name, 0.0) ** 2 + gain * of_own, 0.0) + gain * of_others
            run.errors[name] = error if name == model.measure else math.sqrt(variance)


def _negative_ends(line: Series, measure: str, height: float) -> list[Notice]:
    if (fraction := -line.values["end_height"] / height) < _ROUNDING:
        return []
    error, ends = line.errors.get(measure), line.values[measure]
    unit = "m" if measure == "end_height" else ""
    found = f"{measure} = {Quoted(ends, unit):.3g}"
    found += f" +- {Quoted(error, unit):.2g}" if error else ", with no known error"
    message = (
        f"The runs at several heights give negative end effects ({found}), so the taller beds do more for "
        f"their height. Taking these out counts this bed as {fraction:.1%} shorter. Check the heights and "
        "the samples, or give end_effects = 0."
    )
    severity: Severity = "serious" if fraction > _LARGE else "caution"
    return [Notice("end-effects-negative", message, severity)]


def ends_over_bed(lines: list[Series], runs: list[ReducedRun]) -> float:
    """The most that any line's ends are of one of its beds, or 0 if that is too little to matter."""
    fractions = (
        line.values["end_height"] / runs[index].values.get("height", math.nan)
        for line in lines
        for index in line.members
    )
    return max((fraction for fraction in fractions if fraction > _NOTABLE), default=0.0)


def uncorrected_ends(lines: list[Series], runs: list[ReducedRun]) -> list[Notice]:
    """An absorber's, whose coefficient hardly changes along the bed."""
    worst = ends_over_bed(lines, runs)
    message = (
        f"Runs at several heights put the ends at up to {worst:.0%} of the shortest bed, and the values "
        'include them. Give end_effects = "heights" under [runs] to take them out.'
    )
    return [Notice("end-effects", message)] if worst else []
