"""One run of a distillation, to its stages, by finding the simulated column that gives its readings.

That serves where Fenske's equation does not: at finite reflux, and with temperatures in place of samples.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.column.build.amounts import saturated_fractions
from packcol.column.build.correlations import bed_correlations
from packcol.column.build.mixture import mixture_for
from packcol.lab.reduction import match_quality as quality
from packcol.lab.reduction.bed import Reduced, Values, bottom_pressure, normalized, packed_height
from packcol.lab.reduction.operation import MeasuredOperation
from packcol.lab.reduction.places import given_end, span_values
from packcol.lab.reduction.selection import SelectedReadings, select_readings
from packcol.lab.reduction.span import values_between
from packcol.results.result import Result
from packcol.studies.simulate import simulate

_FIRST_STAGES, _MAX_LN_CHANGE = 5.0, 12.0
_TOLERANCE, _DIFFERENCE_STEP, _MAX_TRIALS = 1e-8, 1e-4, 60
_MIN_TRANSFER_FACTOR, _MAX_STAGES = 1e-6, 500.0


def _as_measured(case: Case, readings: Values) -> Case:
    """Even beds with no derating, a measured pressure drop, and an HETP where nothing else gives a rate."""
    changes: dict[str, Any] = {"model.tolerance": _TOLERANCE}
    drop = bottom_pressure(case, readings) - case.column.pressure
    for index, bed in enumerate(case.beds):
        own: dict[str, Any] = dict.fromkeys(("maldistribution", "inactive_height", "transfer_factor"))
        if drop > 0:
            own["pressure_drop"] = f"{drop / packed_height(case)!r} Pa/m"
            own |= dict.fromkeys(("distributor_pressure_drop", "pressure_drop_factor"))
        try:
            bed_correlations(case, index)
        except InputError:
            if bed.packing is None:
                own["hetp"] = f"{packed_height(case) / _FIRST_STAGES!r} m"
        changes |= {f"bed.{index + 1}.{key}": value for key, value in own.items()}
    return case.replace(changes)


def _given_fractions(case: Case) -> tuple[str, Array]:
    """The key of the given end, and its mole fractions. A column with a feed has neither."""
    if (end := given_end(case)) is None:
        return "", np.ones(1)
    return end.key, saturated_fractions(mixture_for(case), end.composition, case.column.pressure, end.key)


def reduce_by_matching(
    case: Case, readings: Values, end_holds: bool, operation: MeasuredOperation
) -> Reduced:
    """The values are those of the matching column between the outermost readings."""
    result, selected, notices = matching_column(case, readings, end_holds, operation)
    values = values_between(result, selected.low.height, selected.high.height)
    return values | span_values(selected.low, selected.high), notices


def matching_column(
    case: Case, readings: Values, end_holds: bool, operation: MeasuredOperation
) -> tuple[Result, SelectedReadings, list[Notice]]:
    """Least squares in one factor on the rates of all beds, and in whatever else the readings must tell.

    That is the given end's composition unless `end_holds`, and any specification that yields to a measured
    flow.
    """
    from scipy.optimize import approx_fprime, least_squares

    case = _as_measured(case.replace(operation.changes), readings)
    key, end = _given_fractions(case)
    selected = select_readings(case, readings, end_holds, int(np.count_nonzero(end)))
    varied = np.flatnonzero(end)[1:] if selected.finds_end else np.zeros(0, dtype=int)
    flows = [operation.sources[spec] for spec in operation.searched]
    matched = selected.readings | {path: readings[path] for path in flows}
    first_stages = simulate(case).summary.stages or _FIRST_STAGES

    @cache
    def column(ln_factor: float, *ln_changes: float) -> Result:
        factor = max(_FIRST_STAGES / first_stages * math.exp(ln_factor), _MIN_TRANSFER_FACTOR)
        changes: dict[str, Any] = {f"bed.{k + 1}.transfer_factor": factor for k in range(len(case.beds))}
        for spec, ln_change in zip(operation.searched, ln_changes[len(varied) :], strict=True):
            changes[spec] = case.get(spec) * math.exp(ln_change)
        if selected.finds_end:
            amounts = end.copy()
            amounts[varied] *= np.exp(ln_changes[: len(varied)])
            fractions = zip(case.mixture.components, normalized(amounts).tolist(), strict=False)
            changes[key] = {name: f"{100 * x!r} mol%" for name, x in fractions}
            changes[f"{key.partition('.')[0]}.basis"] = None
        return simulate(case.replace(changes))

    def residuals(unknowns: Array) -> Array:
        result = column(*unknowns.tolist())
        return np.array([quality.residual(result, *reading) for reading in matched.items()])

    def trial(unknowns: Array) -> Array:
        """A step to a column that has no solution is shortened: its failure says nothing of the run."""
        try:
            return residuals(unknowns)
        except (InputError, SolveError):
            if not unknowns.any():
                raise
            return np.full(len(matched), np.inf)

    highest = np.full(1 + len(varied) + len(flows), _MAX_LN_CHANGE)
    highest[0] = math.log(_MAX_STAGES / _FIRST_STAGES)
    found = least_squares(
        trial,
        np.zeros(len(highest)),
        lambda unknowns: np.reshape(approx_fprime(unknowns, residuals, _DIFFERENCE_STEP), (len(matched), -1)),
        (-_MAX_LN_CHANGE, highest),
        xtol=_TOLERANCE,
        max_nfev=_MAX_TRIALS,
    )
    result = column(*found.x.tolist())
    notices = quality.check_match(result, found.jac, found.fun, matched, found.success)
    notices += quality.check_thermometers(case, result, found.jac, matched)
    notices += quality.check_spare_flows(result, readings, operation.spare)
    notices += [*quality.check_extent(case, selected.readings), *quality.column_warnings(result)]
    return result, selected, notices
