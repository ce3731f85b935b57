"""The [fit] table of a fitted case: what `uncertainty` needs to carry the fit's error into a prediction."""

from typing import Any

import numpy as np

from packcol.base.numerics import Array
from packcol.case.rules.section import MAX_KEYS
from packcol.lab.fitting.least_squares import LeastSquaresFit
from packcol.lab.fitting.objective import Objective
from packcol.studies.fit_error import packing_names
from packcol.studies.fit_models import models_in_use
from packcol.studies.sampling import moved_by

_TRIAL_STEP = 2.0  # standard errors
_MIN_RELATIVE_ERROR = 0.01  # below it, a value and its logarithm scatter alike


def fit_record(
    objective: Objective,
    minimum: LeastSquaresFit,
    covariance: Array,
    freedom: int | None,
    p_value: float | None,
) -> dict[str, Any] | None:
    """None if the runs leave some error unknown. `freedom` is None where the stated errors are believed."""
    if not np.isfinite(covariance).all():
        return None
    cases = [run.case for run in objective.runs if run.case]
    measured = list(dict.fromkeys(objective.quantities.tolist()))
    found = dict(zip(objective.paths, minimum.point.tolist(), strict=True))
    models = dict.fromkeys(entry for case in cases for entry in models_in_use(case.replace(found), measured))
    is_logarithmic = _logarithmic(objective, minimum, covariance)
    return {
        "inputs": list(objective.paths),
        "values": minimum.point.tolist(),
        "covariance": covariance.tolist(),
        "logarithmic": [path for path, chosen in zip(objective.paths, is_logarithmic, strict=True) if chosen]
        or None,
        "degrees_of_freedom": freedom,
        "lack_of_fit_p_value": p_value,
        "measured": measured,
        "models": list(models)[:MAX_KEYS],
        "components": list(cases[0].mixture.components),
        "packings": sorted({name for case in cases for name in packing_names(case) if name}) or None,
    }


def _logarithmic(objective: Objective, minimum: LeastSquaresFit, covariance: Array) -> Array:
    """Which inputs to draw by their logarithms: those for which that keeps the model nearer to linear.

    In c Re^m the runs fix ln c + m ln Re. Values drawn along a straight line in c and m would leave that
    curve, and widen a prediction. Each input is tried where it is high, with the others following it.
    """
    point, errors = minimum.point, np.sqrt(np.diag(covariance))
    chosen = np.zeros(len(point), dtype=bool)

    def departure(step: Array, is_logarithmic: Array) -> float:
        found = objective.residuals(moved_by(point, step, is_logarithmic))
        linear = minimum.residuals + minimum.jacobian @ step
        return np.inf if found is None else float(np.linalg.norm(found - linear))

    relative = errors / np.where(point > 0, point, np.inf)
    for index in np.argsort(-relative):
        if relative[index] > _MIN_RELATIVE_ERROR:
            step, trial = _TRIAL_STEP * covariance[index] / errors[index], chosen.copy()
            trial[index] = True
            chosen = trial if departure(step, trial) < departure(step, chosen) else chosen
    return chosen
