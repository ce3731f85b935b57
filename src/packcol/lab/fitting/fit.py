"""Weighted least squares through the full model: the inputs to fit, their starts, and the search."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.notices import gravest_first
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.case.inputs import apply_settings, describe_input
from packcol.case.sections import MAX_FITTED_INPUTS
from packcol.column.build.mixture import mixture_for
from packcol.lab.comparison import RunComparison, compare_runs
from packcol.lab.fitting.lack_of_fit import lack_of_fit
from packcol.lab.fitting.least_squares import NORMAL_95, LeastSquaresFit, linearize, student_t95
from packcol.lab.fitting.objective import Objective
from packcol.lab.fitting.record import fit_record
from packcol.lab.fitting.result import Fit, Parameter, diagnostics, outliers
from packcol.lab.runs import Progress, Run, RunTable
from packcol.studies.inputs import quoted_at, value_in_use

# The model is differenced, so its own error must lie well below what a small step changes.
_MAX_TOLERANCE = 1e-7
_MAX_BATCH_TOLERANCE = 1e-5  # each tenfold costs an integration in time far more
_WEIGHT_ROUNDS, _SAME_WEIGHTS = 4, 1.3
# Over the number of readings, the fine gain stops within a fiftieth of a standard error.
_ROUGH_GAIN, _FINE_GAIN = 0.02, 4e-4
_PILOT_RUNS = 200
# A scale is a fraction of the start. Near zero it grows until a residual moves noticeably.
_SCALE_FRACTION, _NEAR_ZERO, _FIRST_SCALE, _SCALE_GROWTH, _NOTICED = 0.1, 0.05, 1e-3, 10.0, 0.5
_MAX_SCALE_TRIALS = 10
Find = str | Iterable[str] | Mapping[str, Any]

_REVERSED = {"a12": "a21", "a21": "a12", "b12": "b21", "b21": "b12"}


def fit_table(table: RunTable, paths: dict[str, str], progress: Progress | None = None) -> Fit:
    """Fit the inputs at `paths`, which are keyed as the user named them."""
    table.require_variables()
    case, defaults = _starting_case(table, paths.values())
    start = np.array([case.get(path) for path in paths.values()])
    tolerance = min(case.model.tolerance, _MAX_BATCH_TOLERANCE if case.batch else _MAX_TOLERANCE)
    table = _changed(table, defaults | {"model.tolerance": tolerance})
    comparison, point = compare_runs(table, progress, with_warnings=False), start
    used: list[Run] = []
    # A run with no solution at the start may have one at the answer, and is then taken in.
    while len(usable := _usable(comparison, table)) > len(used):
        used = usable
        objective = Objective(table, used, list(paths.values()), progress)
        if len(objective.measured) < len(paths):
            problem = f"There are {len(paths)} inputs to fit, and only {len(objective.measured)} readings"
            raise table.refusal(problem, "Add runs, or fit fewer")
        minimum = _minimum(objective, case, point)
        point = minimum.point
        found = dict(zip(paths.values(), point.tolist(), strict=True))
        comparison = compare_runs(_changed(table, found), progress)
    if not used:
        raise table.refusal("The model leaves every measured output undefined", "Measure others")
    return _conclude(case.replace(found), paths, start, objective, minimum, comparison)


def _changed(table: RunTable, changes: dict[str, Any]) -> RunTable:
    def changed(run: Run) -> Run:
        try:
            return replace(run, case=run.case and run.case.replace(changes))
        except InputError as error:
            return replace(run, case=None, error=str(error))

    return replace(table, runs=[changed(run) for run in table.runs])


def _usable(comparison: RunComparison, table: RunTable) -> list[Run]:
    """The runs that solve, each with those of its readings for which the model has a value."""
    runs = []
    for run, prediction in zip(table.runs, comparison.runs, strict=True):
        readings = {p: value for p, value in run.measured.items() if prediction.predicted.get(p) is not None}
        runs += [replace(run, measured=readings)] * bool(readings)
    return runs


def _minimum(objective: Objective, case: Case, start: Array) -> LeastSquaresFit:
    """A long table starts from the fit to a few of its runs, which saves most passes over the rest."""
    few = objective.runs[:: len(objective.runs) // _PILOT_RUNS + 1]
    is_long = len(few) < len(objective.runs)
    pilot = Objective(objective.table, few, objective.paths, objective.progress) if is_long else objective
    min_scales = _min_scales(pilot, case, start)
    if is_long and (at_start := pilot.residuals(start)) is not None:
        nearer = pilot.minimize(start, at_start, min_scales, _ROUGH_GAIN).point
        if (residuals := objective.residuals(nearer)) is not None:
            return _weighted_minimum(objective, nearer, residuals, min_scales)
    residuals = objective.residuals(start)
    assert residuals is not None  # These runs have just been solved at this point.
    return _weighted_minimum(objective, start, residuals, min_scales)


def _min_scales(objective: Objective, case: Case, start: Array) -> Array:
    """For an input at or near zero, the size of a change that the readings would notice."""
    scales = _SCALE_FRACTION * np.abs(start)
    at_start = None
    for index, path in enumerate(objective.paths):
        if (describe_input(case, path).min or 0.0) > 0 or abs(start[index]) >= _NEAR_ZERO:
            continue
        at_start = objective.residuals(start) if at_start is None else at_start
        scales[index] = scales[index] or _FIRST_SCALE
        for _ in range(_MAX_SCALE_TRIALS):
            moved = objective.residuals(start + scales * (np.arange(len(start)) == index))
            if moved is None or at_start is None or np.max(np.abs(moved - at_start)) > _NOTICED:
                break
            scales[index] *= _SCALE_GROWTH
    return scales


def _weighted_minimum(
    objective: Objective, point: Array, residuals: Array, min_scales: Array
) -> LeastSquaresFit:
    """A rough fit tells each quantity's scatter, and so the weights of the next."""
    has_one_weight = len(set(objective.quantities)) == 1 or objective.is_stated.all()
    jacobian = None
    for _ in range(0 if has_one_weight and not objective.table.input_errors else _WEIGHT_ROUNDS):
        rough = objective.minimize(point, residuals, min_scales, _ROUGH_GAIN, jacobian)
        point, before = rough.point, objective.errors
        objective.carry_input_errors(point, rough.residuals)
        objective.estimate_scatter(rough.residuals, linearize(rough.jacobian).leverage)
        change = before / objective.errors
        residuals, jacobian = rough.residuals * change, rough.jacobian * change[:, None]
        if change.max() < _SAME_WEIGHTS * change.min():
            break
    minimum = objective.minimize(point, residuals, min_scales, _FINE_GAIN / len(residuals), jacobian)
    if not minimum.converged:
        kinds = [describe_input(objective.table.case, path).kind or "number" for path in objective.paths]
        reached = zip(objective.paths, minimum.point, kinds, strict=True)
        where = ", ".join(
            f"{path} = {quoted_at(path, value, kind, key=path):.4g}" for path, value, kind in reached
        )
        text = f"The fit did not converge: it was still moving at {where}. Fit fewer inputs, or start nearer."
        raise SolveError(text, "fit-not-converged")
    return minimum


def _conclude(
    case: Case,
    paths: dict[str, str],
    start: Array,
    objective: Objective,
    minimum: LeastSquaresFit,
    comparison: RunComparison,
) -> Fit:
    """The covariance s^2 (J'J)^-1, where s^2 is the reduced chi-square or else 1."""
    linear, keys = linearize(minimum.jacobian), list(paths)
    freedom, all_stated = linear.degrees_of_freedom, bool(objective.is_stated.all())
    chi_square = float(minimum.residuals @ minimum.residuals) / freedom if freedom else math.nan
    # Stated errors are believed unless the residuals are larger; other errors come from the residuals alone.
    is_believed = all_stated and not chi_square > 1
    variance = 1.0 if is_believed else chi_square
    t95 = NORMAL_95 if is_believed else student_t95(freedom) if freedom else math.nan
    covariance = linear.covariance * variance
    if not all_stated and freedom:  # The scatter may not be in proportion to the reading, as the weights are.
        covariance = linear.robust_covariance(minimum.residuals, variance)
    is_known = np.ones(len(keys))
    is_known[[index for group in linear.confounded for index in group]] = math.nan
    covariance = covariance * np.outer(is_known, is_known)
    errors = np.sqrt(np.diag(covariance))
    shape = covariance if variance > 0 else linear.covariance  # Exact readings still show what is in step.
    sizes = np.sqrt(np.diag(shape)) * is_known
    test = lack_of_fit(objective, minimum.residuals, freedom)
    record = fit_record(
        objective, minimum, covariance, None if is_believed else freedom, test and test.p_value
    )
    parameters, scatter = {}, {}
    for key, (value, error, first) in zip(keys, np.c_[minimum.point, errors, start].tolist(), strict=True):
        target = describe_input(case, paths[key])
        unit = target.si_unit or "", target.typed_unit, target.kind or "number"
        parameters[key] = Parameter(target.path, value, error, t95 * error, first, *unit)
    for path in dict.fromkeys(objective.quantities.tolist()):
        rows = objective.quantities == path
        size = float(np.sqrt(np.mean(objective.errors[rows] ** 2) * variance))
        scatter[path] = size, bool(objective.is_relative[rows][0])
    objective.progress = None  # The fit outlives whatever showed its progress.
    fit = Fit(
        case=case.replace({"fit": record}),
        parameters=parameters,
        covariance=covariance,
        correlations=shape / np.outer(sizes, sizes),
        indistinguishable=[[keys[index] for index in group] for group in linear.confounded],
        comparison=comparison,
        scatter=scatter,
        readings=len(minimum.residuals),
        degrees_of_freedom=freedom,
        reduced_chi_square=chi_square if all_stated else math.nan,
        lack_of_fit=test,
        _objective=objective,
        _minimum=minimum,
    )
    fit.warnings += [*comparison.table.warnings, *diagnostics(fit, minimum)]
    fit.warnings += outliers(objective, minimum, linear)
    if left_out := (total := len(comparison.runs)) - len(objective.runs):
        message = f"{left_out} of {total} runs have an error or no reading, and are not in the fit."
        fit.warnings.append(Notice("runs-left-out", message))
    fit.warnings = gravest_first(fit.warnings)
    return fit


def with_starts(case: Case, find: Find) -> tuple[Case, dict[str, str]]:
    """The case with any start values given, and each key's path. A bare name is a correlation's constant."""
    starts = dict(find) if isinstance(find, Mapping) else {}
    keys = [find] if isinstance(find, str) else list(find)
    if not 0 < len(keys) <= MAX_FITTED_INPUTS:
        problem = f"Name from 1 to {MAX_FITTED_INPUTS} inputs"
        raise InputError(Fault("find", problem, "One is model.constants.NAME"))
    paths: dict[str, str] = {}
    for typed in keys:
        key, _, start = (part.strip() for part in str(typed).partition("="))
        path = key if "." in key else f"model.constants.{key}"
        if path.lower().startswith("pair."):
            case = _with_whole_pair(case, path)
        path = describe_input(case, path).path
        if path in paths.values():
            raise InputError(Fault(key, "This is named twice", "Keep one"))
        paths[key] = path
        if start:
            case = apply_settings(case, [f"{path}={start}"])
        elif starts.get(typed) is not None:
            case = case.replace({path: starts[typed]})
    return case, paths


def _starting_case(table: RunTable, paths: Iterable[str]) -> tuple[Case, dict[str, Any]]:
    """The table's case with a number at every path, and the changes that put them there."""
    sample, changes = table.first_case, {}
    for path in paths:
        target = describe_input(table.case, path)
        if (
            not target.kinds
            or target.is_whole
            or path.startswith(("runs.", "fit."))
            or path == "model.tolerance"
        ):
            raise InputError(Fault(path, "This is not a number that can be fitted"))
        if path in table.settings:
            fix = "To fit one value, leave that column out"
            raise InputError(Fault(path, "The table sets this for each run", fix))
        if not isinstance(sample.get(path), float):
            changes[path] = _default(sample, path)
    return table.case.replace(changes), changes


def _default(case: Case, path: str) -> Any:
    """The value that the model uses where the case gives none."""
    if (value := value_in_use(case, path)) is not None:
        return value
    unit = describe_input(case, path).si_unit
    example = f"{path}=NUMBER {'UNIT' if unit is None else unit}".rstrip()
    fix = f'Give one in the case, or find "{example}"'
    raise InputError(Fault(path, "There is no number here to start from", fix))


def _with_whole_pair(case: Case, path: str) -> Case:
    """A pair's parameters stand or fall together, so the ones not fitted are copied from those in use."""
    names, activity = case.mixture.components, case.mixture.activity
    if not case.pairs and len(names) == 2:
        case = case.replace({"pair.1.components": list(names)})
    parts = describe_input(case, path).path.split(".")
    if int(parts[1]) > len(case.pairs):
        raise InputError(Fault(path, "The case has no such pair", "Add a [[pair]] that names its components"))
    pair = case.pairs[int(parts[1]) - 1]
    if parts[2:3] != [activity] or getattr(pair, activity) is not None:
        return case
    for entry in mixture_for(case).describe()["pairs"]:
        if set(entry["components"]) == set(pair.components) and (parameters := entry.get("parameters")):
            if tuple(entry["components"]) != pair.components:
                parameters = {_REVERSED.get(name, name): value for name, value in parameters.items()}
            return case.replace({f"pair.{parts[1]}.{activity}": parameters})
    return case
