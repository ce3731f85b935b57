"""From a table of points to the fitted pair, its case and its warnings."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from packcol.base.errors import Fault, InputError, SolveError
from packcol.base.notices import gravest_first
from packcol.base.numerics import Array
from packcol.base.text import enumeration, suggest
from packcol.case.case import Case
from packcol.case.message_units import notices_in_units
from packcol.lab.fitting.result import Parameter
from packcol.lab.table.sheets import TableSource
from packcol.lab.vle import diagnostics
from packcol.lab.vle.conditions import level_numbers, set_conditions, with_conditions
from packcol.lab.vle.model import PairModel
from packcol.lab.vle.points import Points, read_points
from packcol.lab.vle.regression import Estimate, Regression
from packcol.lab.vle.result import Diagram, VleFit
from packcol.properties.azeotropes import PAIR_GRID
from packcol.properties.mixture import PropertyPackage
from packcol.studies.mixture import condition_in_si

_DIGITS = 6  # of the parameters as they are written
_MAX_DIAGRAMS = 4
_UNITS = {"b": ("K", None, "temperature_difference")}
_ANY_TEMPERATURE = 300.0  # K. It only scales the steps in b.


def fit_points(
    case: Case,
    source: TableSource,
    names: Sequence[str] | None,
    typed_conditions: Mapping[str, float | str | None],
    find: Sequence[str],
    sheets: str | Sequence[str],
    has_column: bool = True,
) -> VleFit:
    """As `packcol.fit_vle`. A case without a column of its own has no pressure."""
    given = {
        kind: condition_in_si(typed, kind) for kind, typed in typed_conditions.items() if typed is not None
    }
    table = read_points(case, source, sheets, names)
    measured = with_conditions(table, given, case.column.pressure if has_column else None)
    model = PairModel(case, table.pair)
    conditions = set_conditions(measured, model.has_gas)
    free, before = _free_parameters(model, find), model.bubble_points(model.before, conditions)
    known = np.where(np.isnan(measured.temperature), before.temperature, measured.temperature)
    typical = float(np.nanmedian(known)) if np.isfinite(known).any() else _ANY_TEMPERATURE
    whole = Regression(model, measured, conditions, typical)
    has_condition = np.isfinite(conditions.temperature) | np.isfinite(conditions.pressure)
    is_usable = whole.is_read.any(axis=0) & has_condition & ~measured.is_pure
    if (readings := int(whole.is_read[:, is_usable].sum())) < len(free):
        problem = f"To fit {enumeration(free)}, the table has only {readings} readings of mixtures"
        raise table.refusal(problem, "Add points with 0 < x < 1, each with its y, or with both T and P")
    estimate, is_fitted = _estimate(whole, is_usable, free)
    regression = whole.of(is_fitted)
    estimate = estimate if find else regression.extended(estimate)

    # All that is reported comes from the case as it is written.
    values = {key: float(f"{value:.{_DIGITS}g}") for key, value in estimate.values.items()}
    fitted = model.case_with(values)
    mixture = model.mixture_of(fitted)
    after, described = model.bubble_points(mixture, conditions), mixture.describe()
    paths = {key: ".".join(dict.fromkeys([model.path, model.name, key])) for key in values}
    fit = VleFit(
        case=fitted,
        pair=fitted.to_dict()["pair"][model.place],
        model={key: described[key] for key in ("eos", "activity", "vapor")},
        parameters={
            paths[key]: Parameter(
                paths[key],
                values[key],
                error,
                estimate.margin(key),
                model.start[key],
                *_UNITS.get(key[0], ("", None, "number")),
            )
            for key, error in estimate.errors.items()
        },
        held={paths[key]: value for key, value in values.items() if key not in estimate.free},
        start_source=model.start_source,
        table=table,
        measured=measured,
        conditions=conditions,
        before=before,
        after=after,
        is_fitted=is_fitted & np.isfinite(after.y),
        readings=len(estimate.residuals),
        degrees_of_freedom=len(estimate.residuals) - len(estimate.free),
        diagrams=_diagrams(model, mixture, conditions),
    )
    fit.outliers = diagnostics.outliers(fit)
    fit.warnings = gravest_first(
        [
            *table.warnings,
            *diagnostics.mislabelling_notices(fit, regression, estimate, free),
            *diagnostics.point_notices(fit, estimate),
            *diagnostics.pure_end_notices(fit),
            *diagnostics.azeotrope_notices(fit),
            *diagnostics.model_notices(fit, model, values, mixture),
        ]
    )
    fit.warnings = notices_in_units(fitted, fit.warnings)
    return fit


def _free_parameters(model: PairModel, find: Sequence[str]) -> list[str]:
    """With no slope to keep, b is fitted and a is held, so that a pair grows more ideal as it gets hotter."""
    start, asked = model.start, [str(key).rpartition(".")[2].strip().lower() for key in find]
    for typed, key in zip(find, asked, strict=True):
        if key not in start:
            raise InputError(
                Fault("find", "The pair's model has no such parameter", suggest("", start), typed)
            )
    if asked or "kij" in start:
        return [key for key in start if key in (asked or start)]
    return ["a12", "a21"] if any(start[key] for key in ("a12", "a21", "b12", "b21")) else ["b12", "b21"]


def _estimate(whole: Regression, is_usable: Array, free: list[str]) -> tuple[Estimate, Array]:
    """A point with no bubble point at the start may have one at the answer, and is then taken in."""
    estimate, is_fitted = None, np.zeros_like(is_usable)
    solved = max(
        (is_usable & np.isfinite(whole.predicted(start).y) for start in whole.starts(free)), key=np.sum
    )
    while solved.sum() > is_fitted.sum():
        if not (found := whole.of(solved).lowest_minimum(free, estimate.values if estimate else None)):
            break
        estimate, is_fitted = found, solved
        solved = is_usable & np.isfinite(whole.predicted(estimate.values).y)
    if estimate is None:
        text = f"The model has a bubble point at only {solved.sum()} of the {is_usable.sum()} points."
        raise SolveError(
            f"{text} Check their units, and whether they are past a critical point.", "no-equilibrium"
        )
    return estimate, is_fitted


def _diagrams(model: PairModel, mixture: PropertyPackage, conditions: Points) -> list[Diagram]:
    """The isobars or isotherms that hold the most points."""
    levels = []
    for quantity in ("pressure", "temperature"):
        numbers = level_numbers(getattr(conditions, quantity), quantity)
        levels += [(quantity, numbers == level) for level in range(numbers.max() + 1)]
    diagrams, unknown = [], np.full(len(PAIR_GRID), math.nan)
    for quantity, members in sorted(levels, key=lambda level: -level[1].sum())[:_MAX_DIAGRAMS]:
        value = float(np.median(getattr(conditions, quantity)[members]))
        constant = {"temperature": unknown, "pressure": unknown, quantity: np.full_like(unknown, value)}
        grid = Points(PAIR_GRID, unknown, **constant)
        curves = (model.bubble_points(each, grid) for each in (model.before, mixture))
        diagrams.append(Diagram(quantity, value, members, *curves))
    return sorted(diagrams, key=lambda diagram: diagram.value)
