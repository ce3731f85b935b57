"""The runs to make next: those that narrow the fitted inputs most, by a sequential D-optimal design."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import InputError, SolveError
from packcol.base.numerics import Array
from packcol.lab.comparison import RunComparison, compare_runs
from packcol.lab.fitting.least_squares import LeastSquaresFit, column_lengths, differences
from packcol.lab.fitting.objective import Objective
from packcol.lab.runs import Run

_COUNT, _MAX_CORNERS = 3, 32
_RIDGE = 1e-9  # of each input's own information, so that inputs which the runs confound can be ranked too


class NextRun(NamedTuple):
    """`run` has a label if it repeats one. `stderr` is to be expected after it and those before it, in SI."""

    run: Run
    settings: dict[str, Any]
    stderr: list[float]

    def __repr__(self) -> str:
        return f"NextRun(repeats={self.run.label or None!r}, settings={self.settings}, stderr={self.stderr})"


def next_runs(
    objective: Objective, minimum: LeastSquaresFit, comparison: RunComparison, errors: Array
) -> list[NextRun]:
    """Each in turn adds most to det(J'J), and so shrinks the inputs' joint confidence region most.

    The candidates are the runs made, and the corners of the ranges of their settings. None are suggested
    if the table varies nothing.
    """
    if not (levels := _levels(objective)):
        return []
    lengths = column_lengths(minimum.jacobian)
    made = list(objective.by_run(minimum.jacobian / lengths))
    corners = _corner_objective(objective, minimum, comparison, levels)
    candidates = list(made)
    if corners.runs and (residuals := corners.residuals(minimum.point)) is not None:
        jacobian = differences(
            corners.residuals, minimum.point, residuals, objective.difference_step * minimum.scales
        )
        candidates += corners.by_run(jacobian / lengths)
    gains = np.array([rows.T @ rows for _, rows in candidates])
    information = gains[: len(made)].sum(axis=0) + _RIDGE * np.eye(len(errors))
    variances, found = np.diag(np.linalg.inv(information)), []
    for _ in range(_COUNT):
        best = int(np.argmax(np.linalg.slogdet(information + gains)[1]))
        information, run = information + gains[best], candidates[best][0]
        expected = errors * np.sqrt(np.diag(np.linalg.inv(information)) / variances)
        settings = {path: run.case.get(path) for path in levels if run.case}
        found.append(NextRun(run, settings, expected.tolist()))
    return found


def _levels(objective: Objective) -> dict[str, list[Any]]:
    """For each setting that the runs vary: its lowest and highest number, or else each of its values."""
    levels = {}
    for path in objective.table.settings:
        values = list(dict.fromkeys(run.case.get(path) for run in objective.runs if run.case))
        if len(values) > 1 and all(isinstance(value, float | int | str) for value in values):
            is_numeric = all(isinstance(value, float) for value in values)
            levels[path] = [min(values), max(values)] if is_numeric else values
    return levels


def _corners(levels: dict[str, list[Any]]) -> Iterator[tuple[Any, ...]]:
    """All of them, or a fixed random few where the settings are many."""
    if math.prod(map(len, levels.values())) <= _MAX_CORNERS:
        return itertools.product(*levels.values())
    random = np.random.default_rng(0)
    return (
        tuple(values[random.integers(len(values))] for values in levels.values()) for _ in range(_MAX_CORNERS)
    )


def _corner_objective(
    objective: Objective, minimum: LeastSquaresFit, comparison: RunComparison, levels: dict[str, list[Any]]
) -> Objective:
    """The new corners as runs that read just what the model predicts, with the errors of the runs made.

    One is left out if it has no solution, or a serious warning that no run had, as of flooding.
    """
    table, runs = comparison.table, []
    solved = [one for one in comparison.runs if one.predicted]
    known = {notice.code for one in solved for notice in one.warnings}
    made = {tuple(run.case.get(path) for path in levels) for run in objective.runs if run.case}
    base = next(one.run for one in solved if one.run.measured)
    for corner in dict.fromkeys(_corners(levels)):
        if corner in made or base.case is None:
            continue
        try:
            case = base.case.replace(dict(zip(levels, corner, strict=True)))
            (one,) = compare_runs(replace(table, runs=[Run("", 0, "", case, base.measured)])).runs
        except (InputError, SolveError):
            continue
        read = {p: v for p, v in one.predicted.items() if v is not None and p in objective.quantities}
        if read and all(notice.severity != "serious" or notice.code in known for notice in one.warnings):
            runs.append(replace(one.run, measured=read))
    corners = Objective(table, runs, objective.paths, None)
    for path in set(corners.quantities.tolist()):
        own_errors = objective.own_errors[objective.quantities == path]
        corners.own_errors[corners.quantities == path] = own_errors.mean()
    corners.carry_input_errors(minimum.point, np.zeros(len(corners.measured)))
    return corners
