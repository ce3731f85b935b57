"""What a fit gives, and its diagnostics."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from packcol.base.display import Reported
from packcol.base.errors import Notice
from packcol.base.notices import as_entries
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.case.sections.studies import SIGNIFICANCE
from packcol.lab.comparison import RunComparison
from packcol.lab.fitting.lack_of_fit import LackOfFit
from packcol.lab.fitting.least_squares import (
    NORMAL_95,
    LeastSquaresFit,
    Linearization,
    remaining_step,
    student_t95,
)
from packcol.lab.fitting.next_runs import NextRun, next_runs
from packcol.lab.fitting.objective import Objective
from packcol.results.sections import plain

_LOOSE = 0.5  # a standard error, over its parameter
_MAX_CORRELATION, _MAX_CORRELATION_IF_LOOSE = 0.9995, 0.95
_CHI_SQUARE_DEVIATIONS = 4  # The reduced chi-square of a model that fits is 1 +- sqrt(2 / freedom).
_MAX_MEAN_ERROR, _NEGLIGIBLE = 0.25, 1e-3  # relative
_OUTLIER, _FALSE_ALARM = 3.5, 0.05  # standard errors; and the chance of one in a whole table
_MIN_FREEDOM_FOR_OUTLIERS, _MAX_NAMED, _MIN_SCATTER = 5, 5, 1e-6


@dataclass(frozen=True)
class Parameter:
    """In SI. The 95 % interval is `value` ± `margin`. An error that the data do not give is NaN."""

    path: str
    value: float
    stderr: float
    margin: float
    start: float
    unit: str
    typed_unit: str | None
    kind: str

    def to_dict(self) -> dict[str, Any]:
        interval = [self.value - self.margin, self.value + self.margin]
        return {
            "value": self.value,
            "stderr": plain(self.stderr),
            "interval": interval if math.isfinite(self.margin) else None,
            "start": self.start,
            "unit": self.unit,
        }


class NextRuns(Reported, list[NextRun]):
    """A list of the runs that would narrow the inputs of this `fit` most, in the order to make them."""

    _reporter = "lab.parts:next_runs_report"

    def __init__(self, fit: "Fit", runs: list[NextRun]) -> None:
        super().__init__(runs)
        self.fit = fit

    def entries(self) -> list[dict[str, Any]]:
        """As JSON holds them."""
        return [
            {
                "settings": one.settings,
                "repeats": one.run.label or None,
                "stderr": self.fit.by_key(one.stderr),
            }
            for one in self
        ]


@dataclass(repr=False)
class Fit(Reported):
    """`case` holds the fitted values and their covariance, and `comparison` the runs under them.

    `scatter` is, by measured path, the standard error of a reading and whether that is relative.
    """

    _reporter = "lab.fit:fit_report"

    case: Case
    parameters: dict[str, Parameter]
    covariance: Array
    correlations: Array
    indistinguishable: list[list[str]]
    comparison: RunComparison
    scatter: dict[str, tuple[float, bool]]
    readings: int
    degrees_of_freedom: int
    reduced_chi_square: float
    lack_of_fit: LackOfFit | None
    _objective: Objective
    _minimum: LeastSquaresFit
    warnings: list[Notice] = field(default_factory=list)

    @cached_property
    def next_runs(self) -> NextRuns:
        """The runs that would narrow the fitted inputs most. They are worked out when first asked for."""
        errors = np.sqrt(np.diag(self.covariance))
        return NextRuns(self, next_runs(self._objective, self._minimum, self.comparison, errors))

    def by_key(self, values: Iterable[float]) -> dict[str, float | None]:
        """A number for each fitted input, with None for what is undefined."""
        return dict(zip(self.parameters, map(plain, values), strict=True))

    def to_dict(self) -> dict[str, Any]:
        """What `packcol fit --json` prints."""
        compared = self.comparison.to_dict()
        return {
            "format": 1,
            "parameters": {key: parameter.to_dict() for key, parameter in self.parameters.items()},
            "covariance": dict(zip(self.parameters, map(self.by_key, self.covariance), strict=True)),
            "correlations": dict(zip(self.parameters, map(self.by_key, self.correlations), strict=True)),
            "indistinguishable": self.indistinguishable,
            "readings": self.readings,
            "degrees_of_freedom": self.degrees_of_freedom,
            "reduced_chi_square": plain(self.reduced_chi_square),
            "lack_of_fit": self.lack_of_fit and self.lack_of_fit._asdict(),
            "next_runs": self.next_runs.entries(),
            "scatter": {
                path: {"value": plain(value), "relative": is_relative}
                for path, (value, is_relative) in self.scatter.items()
            },
            **{name: compared[name] for name in ("statistics", "runs", "unused_columns")},
            "warnings": as_entries(self.warnings),
        }


def diagnostics(fit: Fit, minimum: LeastSquaresFit) -> Iterator[Notice]:
    """A fit's warnings. Pairs whose errors are nearly in step are added to `fit.indistinguishable`."""
    keys, freedom = list(fit.parameters), fit.degrees_of_freedom
    for key in (group[0] for group in fit.indistinguishable if len(group) == 1):
        yield Notice("no-effect", f"{key} has no effect on these readings, so they cannot determine it.")
    is_loose = [parameter.stderr > _LOOSE * abs(parameter.value) for parameter in fit.parameters.values()]
    for first, second in zip(*np.triu_indices(len(keys), 1), strict=True):
        limit = _MAX_CORRELATION_IF_LOOSE if is_loose[first] or is_loose[second] else _MAX_CORRELATION
        if abs(fit.correlations[first, second]) > limit:
            fit.indistinguishable.append([keys[first], keys[second]])
    for names in (" and ".join(group) for group in fit.indistinguishable if len(group) > 1):
        text = f"The data cannot tell apart {names}: a change in one is undone by the rest. Fix one of them."
        yield Notice("indistinguishable", text)
    for key in np.array(keys)[minimum.at_limit]:
        text = (
            f"{key} stopped where the model has no answer beyond it, so its standard error is only a guide."
        )
        yield Notice("fit-at-limit", text)
    if freedom == 0:
        yield Notice("no-spare-readings", "There are no more readings than inputs, so nothing tests the fit.")
    elif fit.reduced_chi_square > 1 + _CHI_SQUARE_DEVIATIONS * math.sqrt(2 / freedom):
        text = f"The residuals are {fit.reduced_chi_square**0.5:.2g} times the stated errors"
        yield Notice("poor-fit", f"{text}; the standard errors are widened to match.")
    if fit.lack_of_fit and fit.lack_of_fit.p_value < SIGNIFICANCE:
        text = f"The model misses the runs by more than their replicates scatter: {fit.lack_of_fit}."
        yield Notice("lack-of-fit", f"{text} Look for a trend in the residuals, and fit what causes it.")
    steps = zip(fit.parameters.items(), np.abs(remaining_step(minimum)), strict=True)
    if short := [key for (key, p), step in steps if step > max(p.stderr, _NEGLIGIBLE * abs(p.value))]:
        text = f"The fit could not go on downhill in {', '.join(short)}, where the model is not smooth."
        yield Notice("fit-stalled", f"{text} Try another start.")
    for path, figures in fit.comparison.statistics().items():
        if (error := figures["mean_relative_error"] or 0.0) > _MAX_MEAN_ERROR:
            yield Notice("poor-fit", f"The fitted model still misses {path} by {error:.0%} on average.")


def outliers(objective: Objective, minimum: LeastSquaresFit, linear: Linearization) -> list[Notice]:
    """Readings whose externally studentized residual, r / (s_others sqrt(1 - leverage)), is too large."""
    freedom, residuals = linear.degrees_of_freedom, minimum.residuals
    if freedom < _MIN_FREEDOM_FOR_OUTLIERS:
        return []
    squares = residuals**2 / np.maximum(1.0 - linear.leverage, _MIN_SCATTER)
    of_others = np.maximum((residuals @ residuals - squares) / (freedom - 1), _MIN_SCATTER**2)
    by_chance = math.sqrt(2 * math.log(len(residuals) / _FALSE_ALARM))
    limit = student_t95(freedom - 1) / NORMAL_95 * max(_OUTLIER, by_chance)
    is_far = (squares > limit**2 * of_others) & (np.abs(residuals * objective.errors) > _NEGLIGIBLE)
    labels = [f"{path} of run {run.name}" for run in objective.runs for path in run.measured]
    far = [labels[index] for index in np.flatnonzero(is_far)]
    listed = "; ".join(far[:_MAX_NAMED]) + f"; and {len(far) - _MAX_NAMED} more" * (len(far) > _MAX_NAMED)
    return [Notice("outlier", f"Far from the fit, and still in it: {listed}.")] if far else []
