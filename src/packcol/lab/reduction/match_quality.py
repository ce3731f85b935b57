"""How well a simulated column matches a run's readings, and what that leaves in doubt."""

import math
from collections.abc import Iterator

import numpy as np

from packcol.base.errors import Notice
from packcol.base.notices import from_entries
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.case.case import Case
from packcol.column.build.mixture import mixture_for
from packcol.lab.reduction.bed import Unreducible, Values, saturated
from packcol.lab.reduction.places import places_of
from packcol.results.result import Result
from packcol.studies.inputs import logit, quoted_at

# Our own choice of typical errors, which weigh the readings: of a fraction's log-odds, in K, and relative.
_ODDS_ERROR, _TEMPERATURE_ERROR, _FLOW_ERROR = 0.05, 0.2, 0.02
# The relative error of the stages that those errors give: worth a warning, a serious one, and a refusal.
_UNCERTAIN, _VERY_UNCERTAIN, _UNDETERMINED = 0.25, 1.0, 5.0
_POOR_MATCH = 5.0  # in typical errors
_NO_STAGES = 0.1
_NOTABLE_CHANGE, _LARGE_CHANGE = 0.03, 0.25  # of the stages, relative
_PINCHED, _PURE = 0.01, 0.99  # a driving force over the column's largest, and a mole fraction
# The search scales the rates, so a doubt about their size does not reach the stages.
_OF_THE_RATES = ("constant-not-fitted", "other-kind-of-packing")
_RELEVANT_CAUTIONS = ("near-flood", "volatility-reverses", "tolerance-missed")
_KIND_OF_FIELD = {"flow": "molar_flow"} | {kind: kind for kind in ("temperature", "mass_flow", "volume_flow")}


def _predicted(result: Result, path: str) -> float:
    if (predicted := result[path]) is None:
        raise Unreducible(f"This column has no {path}")
    return float(predicted)


def residual(result: Result, path: str, measured: float) -> float:
    """In typical errors."""
    predicted = _predicted(result, path)
    if path.endswith(".temperature"):
        return (predicted - measured) / _TEMPERATURE_ERROR
    if ".composition." in path or ".mass_fractions." in path:
        return (logit(predicted) - logit(measured)) / _ODDS_ERROR
    if not (measured and predicted):
        raise Unreducible(f"{path} is zero{'' if predicted else ' in the simulated column'}")
    return math.log(abs(predicted / measured)) / _FLOW_ERROR


def _misfit(result: Result, path: str, measured: float) -> str:
    kind = "duty" if path.startswith("duties.") else _KIND_OF_FIELD.get(path.rpartition(".")[2], "number")
    found, nearest = (quoted_at(path, value, kind) for value in (measured, result[path]))
    return f"{path} is {found:.5g}, where the nearest column has {nearest:.5g}"


def check_match(
    result: Result, jacobian: Array, residuals: Array, matched: Values, has_converged: bool
) -> list[Notice]:
    """The stages' relative error is 1 over the part of their column of the Jacobian that the others lack."""
    own, others = jacobian[:, 0], jacobian[:, 1:]
    sensitivity = np.linalg.norm(own - others @ np.linalg.lstsq(others, own, rcond=None)[0])
    worst = list(matched)[int(np.abs(residuals).argmax())]
    misfit = _misfit(result, worst, matched[worst])
    if result.summary.stages is None:
        raise Unreducible("The matching column has no stages to count for its keys")
    if sensitivity * _UNDETERMINED < 1:
        cause = _why_undetermined(result, is_confounded=bool(np.linalg.norm(own) * _UNDETERMINED >= 1))
        shown = f". {misfit}" * bool(np.abs(residuals).max() > 1)
        raise Unreducible(f"The readings do not fix the stages: {cause}{shown}")
    if not has_converged:
        raise Unreducible(f"The search for the stages did not settle on one number. {misfit}")
    notices = []
    if sensitivity * _UNCERTAIN < 1:
        message = (
            "The readings hardly fix the stages. Errors of "
            f"{Quoted(_TEMPERATURE_ERROR, 'K', 'temperature_difference'):.2g}, or of {100 * _ODDS_ERROR:g} "
            f"% in the ratio of two fractions, would move those by {100 / sensitivity:.0f} %."
        )
        is_serious = sensitivity * _VERY_UNCERTAIN < 1
        notices.append(Notice("near-equilibrium", message, "serious" if is_serious else "caution"))
    if math.sqrt(np.mean(residuals**2)) > _POOR_MATCH:
        message = f"No one number of stages gives all the readings: {misfit}. Check it, and the equilibrium."
        notices.append(Notice("poor-match", message))
    return notices


def _why_undetermined(result: Result, is_confounded: bool) -> str:
    """A pinch is named only if the nearest column has one."""
    if is_confounded:
        return "another charge or load would give the same readings with other stages"
    if (result.summary.stages or 0.0) < _NO_STAGES:
        return "they show no separation, or one in the wrong direction"
    x, y, equilibrium = (
        result.profile[[f"{column}.{name}" for name in result.components]].to_numpy()
        for column in ("x", "y", "y_equilibrium")
    )
    forces = np.abs(equilibrium - y).max(axis=1)
    is_pinched = np.any((forces < _PINCHED * forces.max()) & (x.max(axis=1) < _PURE))
    return "more stages would not change them" + ", since the nearest column is pinched" * bool(is_pinched)


def check_thermometers(case: Case, result: Result, jacobian: Array, matched: Values) -> Iterator[Notice]:
    """A stream is off its boiling or dew point by what the heat transfer model says, which no run tests.

    The stages that saturated streams would give follow from one Gauss-Newton step.
    """
    mixture, offsets = mixture_for(case), np.zeros(len(matched))
    for index, path in enumerate(matched):
        if path.endswith(("liquid.temperature", "vapor.temperature")):
            stream = result[path.removesuffix(".temperature")]
            z = np.array([stream.composition[name] for name in mixture.names])
            point = saturated(mixture, z, stream.pressure, is_vapor=path.endswith("vapor.temperature"))
            offsets[index] = stream.temperature - point.temperature
    change = abs(np.linalg.lstsq(jacobian, offsets / _TEMPERATURE_ERROR, rcond=None)[0][0])
    if change > _NOTABLE_CHANGE:
        message = (
            "By the case's heat transfer, the streams at the thermometers are up to "
            f"{Quoted(np.abs(offsets).max(), 'K', 'temperature_difference'):.2g} from saturation. Were they "
            f"saturated, the stages would differ by about {change:.0%}. Samples are free of this doubt."
        )
        yield Notice("not-saturated", message, "serious" if change > _LARGE_CHANGE else "caution")


def check_spare_flows(result: Result, readings: Values, paths: list[str]) -> Iterator[Notice]:
    for path in paths:
        if abs(residual(result, path, readings[path])) > _POOR_MATCH:
            message = (
                f"{_misfit(result, path, readings[path])}. The other flows and settings leave it no "
                "freedom, so it is not used. Check them, and the heat loss."
            )
            yield Notice("poor-match", message)


def check_extent(case: Case, readings: Values) -> Iterator[Notice]:
    """With a feed the values are the whole column's, wherever it was read."""
    places = places_of(case, readings, True) | places_of(case, readings, False)
    if case.feeds and not any(place.is_end for place in places.values()):
        message = (
            "No product or end was read, so the stages beyond the readings are those that the case's "
            "correlations give there, scaled like the rest."
        )
        yield Notice("stages-extrapolated", message)


def column_warnings(result: Result) -> Iterator[Notice]:
    for notice in from_entries(result.warnings):
        if notice.code in _RELEVANT_CAUTIONS or (
            notice.severity == "serious" and notice.code not in _OF_THE_RATES
        ):
            yield notice
