"""The model's residuals on a table's readings, and their weights."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from packcol.base.errors import InputError, SolveError
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.lab.fitting.least_squares import DIFFERENCE_STEP, LeastSquaresFit, minimize
from packcol.lab.prediction import Predicted, predict_each
from packcol.lab.runs import Progress, Run, RunTable

# What a quantity's scatter is taken to be until its residuals tell: relative, or in kelvins.
_FIRST_RELATIVE_ERROR, _FIRST_KELVINS = 0.02, 0.5
# A quantity's own scatter is blended with this many readings' worth of the scatter of all.
_BORROWED_READINGS = 2.0
_PERTURBATION = 0.05  # of an input's standard error
_LINEAR_BELOW = 1e-6  # of the reading: there the logarithm turns linear, as arcsinh does
_MIN_FREEDOM, _MIN_ERROR = 0.5, 1e-6
_BATCH_STEP = 1e-2


class Objective:
    """Each reading of each run is one residual: ln(predicted / measured), or their difference."""

    def __init__(
        self, table: RunTable, runs: Sequence[Run], paths: Sequence[str], progress: Progress | None
    ) -> None:
        self.table, self.runs, self.paths, self.progress = table, runs, paths, progress
        self.quantities = np.array([path for run in runs for path in run.measured])
        self.measured = np.array([value for run in runs for value in run.measured.values()])
        self.is_stated = np.isin(self.quantities, list(table.output_errors))
        self.is_relative = np.ones(len(self.measured), dtype=bool)
        self.own_errors = np.full(len(self.measured), _FIRST_RELATIVE_ERROR)
        self.scales = np.ones(len(self.measured))
        for path, variable in table.variables.items():
            rows, instrument = self.quantities == path, table.output_errors.get(path)
            self.is_relative[rows] = (
                bool(instrument.relative) if instrument else variable.kind != "temperature"
            )
            if instrument:
                own = (run.own(instrument) for run in runs if path in run.measured)
                self.own_errors[rows] = [one.relative + one.amount for one in own]
            elif variable.kind == "temperature":
                self.own_errors[rows] = _FIRST_KELVINS
            sizes = np.abs(self.measured[rows])
            # A reading of zero has no ratio, and is compared on the scale of the smallest that has.
            smallest = sizes[sizes > 0].min() if sizes.any() else 1.0
            self.scales[rows] = np.where(sizes > 0, _LINEAR_BELOW * sizes, smallest)
        self.carried_errors = np.zeros(len(self.measured))

    @property
    def errors(self) -> Array:
        return np.hypot(self.own_errors, self.carried_errors)

    def by_run(self, rows: Array) -> Iterator[tuple[Run, Array]]:
        """Each run, with its own part of an array that has a row for each reading."""
        ends = np.cumsum([len(run.measured) for run in self.runs])
        return zip(self.runs, np.split(rows, ends[:-1]), strict=True)

    def _scaled(self, values: Array) -> Array:
        return np.where(self.is_relative, np.arcsinh(values / self.scales), values)

    def _cases(self, point: Array) -> Iterator[Case]:
        changes = dict(zip(self.paths, point.tolist(), strict=True))
        return (run.case.replace(changes) for run in self.runs if run.case)

    def _unweighted(self, cases: Iterable[Case]) -> Array | None:
        predicted: list[float | None] = []
        try:
            outcomes = predict_each(list(cases), self.table.variables, with_warnings=False)
            for done, (run, found) in enumerate(zip(self.runs, outcomes, strict=True), 1):
                if not isinstance(found, Predicted):
                    return None
                predicted += [found.values[path] for path in run.measured]
                if self.progress:
                    self.progress(done, len(self.runs))
        except (InputError, SolveError):
            return None
        return None if None in predicted else self._scaled(np.array(predicted)) - self._scaled(self.measured)

    @property
    def difference_step(self) -> float:
        """Over an input's scale. A batch's outputs jump by about the tolerance as its steps change."""
        return _BATCH_STEP if self.table.case.batch else DIFFERENCE_STEP

    def residuals(self, point: Array) -> Array | None:
        """The residuals over their standard errors; None if any run has no answer at this point."""
        unweighted = self._unweighted(self._cases(point))
        return None if unweighted is None else unweighted / self.errors

    def minimize(
        self, start: Array, residuals: Array, min_scales: Array, min_gain: float, known: Array | None = None
    ) -> LeastSquaresFit:
        return minimize(self.residuals, start, residuals, min_scales, min_gain, known, self.difference_step)

    def carry_input_errors(self, point: Array, residuals: Array) -> None:
        """Add to each reading's error what the errors of its run's inputs do to its prediction."""
        unweighted, carried = residuals * self.errors, np.zeros(len(residuals))
        for instrument in self.table.input_errors:
            if instrument.path not in self.paths:
                pairs = zip(self.runs, self._cases(point), strict=True)
                cases = (run.own(instrument).perturbed(case, _PERTURBATION) or case for run, case in pairs)
                if (moved := self._unweighted(cases)) is not None:
                    carried = np.hypot(carried, (moved - unweighted) / _PERTURBATION)
        # A scatter that is estimated from the residuals holds these already.
        self.carried_errors = carried * self.is_stated

    def estimate_scatter(self, residuals: Array, leverage: Array) -> None:
        """Scale the errors of each quantity that has none stated to its own residuals."""
        free = ~self.is_stated
        freedom = 1.0 - leverage
        if freedom[free].sum() < _MIN_FREEDOM:
            return
        pooled = max(residuals[free] @ residuals[free] / freedom[free].sum(), _MIN_ERROR**2)
        for path in np.unique(self.quantities[free]):
            rows = self.quantities == path
            squares = residuals[rows] @ residuals[rows] + _BORROWED_READINGS * pooled
            self.own_errors[rows] *= np.sqrt(squares / (freedom[rows].sum() + _BORROWED_READINGS))
        self.own_errors[free] = np.maximum(self.own_errors[free], _MIN_ERROR)
