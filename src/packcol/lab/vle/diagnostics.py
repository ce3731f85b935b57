"""The warnings of a pair's fit: on the points, on how they were read, and on what the fitted model does."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.lab.vle.model import PairModel, Values
from packcol.lab.vle.regression import Estimate, Regression, weighted_residuals
from packcol.lab.vle.result import VleFit
from packcol.properties.binary import ln_gammas, stable_states
from packcol.properties.mixture import PropertyPackage
from packcol.properties.spec import PairParameters
from packcol.properties.states import check_states

_FEW_LIQUIDS, _NARROW = 5, 0.5  # different values of x, and their span
_PURE_LIMITS = {"temperature": 0.5, "pressure": 0.02}  # K, and relative; serious at _FAR times these
_POOR_LIMITS = {"temperature": 1.0, "pressure": 0.04, "y": 0.02}  # mean deviations
_FAR = 4.0
# An outlier is this many times its weight's error, and this many times the median of its kind.
_OUTLIER, _TIMES_MEDIAN, _MIN_FOR_OUTLIERS = 3.0, 6.0, 6
_SUSPECT, _FAR_BETTER, _AS_GOOD = 4.0, 0.1, 3.0  # a mean square; and ratios of sums of squares
_TRIAL_POINTS, _TRIAL_GAIN = 12, 0.01  # A rough fit tells as much, and there are thirty of them.
_CLEAR_SIDE = 0.003  # of y - x
_MAX_NAMED = 5
_FRACTIONS = 1 / (1 + np.exp(-np.linspace(-12, 12, 241)))


def _places(fit: VleFit, indices: Array | list[int]) -> str:
    more = [f"{len(indices) - _MAX_NAMED} more"] * (len(indices) > _MAX_NAMED)
    return enumeration([*(fit.table.place(k) for k in indices[:_MAX_NAMED]), *more])


def _size(quantity: str, value: float) -> str:
    if quantity == "temperature":
        return f"{Quoted(value, 'K', 'temperature_difference'):.2f}"
    return f"{100 * value:.1f} %" if quantity == "pressure" else f"{value:.3f}"


def outliers(fit: VleFit) -> list[int]:
    """The points with a reading that is far from the fit, and far beyond the others of its kind."""
    far = np.zeros(len(fit.measured), dtype=bool)
    for residuals in np.abs(weighted_residuals(fit.measured, fit.conditions, fit.after)):
        if (read := fit.is_fitted & np.isfinite(residuals)).sum() >= _MIN_FOR_OUTLIERS:
            far |= read & (residuals > max(_OUTLIER, _TIMES_MEDIAN * np.median(residuals[read])))
    return np.flatnonzero(far).tolist()


def point_notices(fit: VleFit, estimate: Estimate) -> Iterator[Notice]:
    x, name = fit.measured.x[fit.is_fitted], fit.components[0]
    if fit.degrees_of_freedom == 0:
        yield Notice(
            "no-spare-readings", "There are no more readings than parameters, so nothing tests the fit."
        )
    if (count := np.unique(x).size) < _FEW_LIQUIDS:
        text = (
            f"The number of different liquids is {count}, too few to show whether the model suits the pair."
        )
        yield Notice("few-points", f"{text} Measure at least {_FEW_LIQUIDS}.")
    if np.ptp(x) < _NARROW:
        text = f"The liquids hold only {x.min():.3g} to {x.max():.3g} of {name} by moles."
        yield Notice("narrow-range", f"{text} Outside that range the fitted pair is an extrapolation.")
    if estimate.linear.confounded:
        text = f"These points do not determine {enumeration(estimate.free)}: other values fit them as well."
        if count < _FEW_LIQUIDS or np.ptp(x) < _NARROW:
            yield Notice("indistinguishable", f"{text} Add other liquids, or fit fewer with --find.")
        else:  # As for a nearly ideal pair, whose two terms have the same effect.
            yield Notice("indistinguishable", f"{text} Their curves are alike over these liquids.", "caution")
    for key in estimate.at_limit:
        yield Notice(
            "fit-at-limit",
            f"{key} stopped where the model has no answer beyond it, or at the end of its range.",
        )
    if (left_out := np.flatnonzero(~fit.is_fitted & ~fit.measured.is_pure)).size:
        text = f"Not in the fit, for want of a reading or of a bubble point there: {_places(fit, left_out)}."
        yield Notice("runs-left-out", text)
    if fit.outliers:
        yield Notice("outlier", f"Far from the fit, and still in it: {_places(fit, fit.outliers)}.")
    if not estimate.converged:
        text = f"The search ended while {enumeration(estimate.free)} were still moving."
        yield Notice("fit-stalled", f"{text} Check the points, or try another model.")
    means = {quantity: figures["after"]["mean"] for quantity, figures in fit.statistics().items()}
    if poor := [
        f"{q} by {_size(q, mean)}" for q, mean in means.items() if mean > _POOR_LIMITS.get(q, math.inf)
    ]:
        text = f"On average, the fitted pair still misses the measured {enumeration(poor)}."
        yield Notice(
            "poor-fit", f"{text} Check the units, the pressure and the components, or try another model."
        )


def pure_end_notices(fit: VleFit) -> Iterator[Notice]:
    found = fit.deviations("after")
    for name, x in zip(fit.components, (1, 0), strict=True):
        for quantity, limit in _PURE_LIMITS.items():
            sizes = np.where(fit.measured.x == x, np.nan_to_num(found[quantity]), 0.0)
            if abs(sizes[k := int(np.abs(sizes).argmax())]) > limit:
                what = "boiling point" if quantity == "temperature" else "vapor pressure"
                fix = "" if fit.model["activity"] is None else f", or give component.{name}.antoine"
                text = (
                    f"The model's {what} of pure {name} is {_size(quantity, abs(sizes[k]))} "
                    f"{'above' if sizes[k] > 0 else 'below'} that of {fit.table.place(k)}. No pair can mend "
                    f"that, and it biases the fit. Check the reading and the pressure{fix}."
                )
                yield Notice("pure-end", text, "serious" if abs(sizes[k]) > _FAR * limit else None)


def mislabelling_notices(
    fit: VleFit, regression: Regression, estimate: Estimate, free: list[str]
) -> Iterator[Notice]:
    """Where the fit is poor, whether it would be good with the columns read another way."""
    if estimate.cost < _SUSPECT * len(estimate.residuals) or not fit.degrees_of_freedom:
        return
    pilot, (first, second) = regression.pilot(_TRIAL_POINTS), fit.components
    x, y = pilot.measured.x, pilot.measured.y
    readings = {
        f"the fractions are those of {second} where {first} was read, and the reverse": (1 - x, 1 - y)
    }
    if np.isfinite(y).any():
        readings |= {"x and y are swapped": (y, x), "y is that of the other component": (x, 1 - y)}
        readings |= {"x is that of the other component": (1 - x, y)}
    costs = {}
    for words, (liquid, vapor) in {"": (x, y), **readings}.items():
        points, conditions = replace(pilot.measured, x=liquid, y=vapor), replace(pilot.conditions, x=liquid)
        other = Regression(pilot.model, points, conditions, pilot.temperature).of(
            np.isfinite(liquid) & ~points.is_pure
        )
        trials = (other.minimum(start, free, _TRIAL_GAIN) for start in other.starts(free))
        costs[words] = min((trial.cost / len(trial.residuals) for trial in trials if trial), default=math.inf)
    if (lowest := min(costs.values())) < _FAR_BETTER * costs[""] < math.inf:
        likely = [
            words
            for words in sorted(costs, key=costs.__getitem__)
            if words and costs[words] <= _AS_GOOD * lowest
        ]
        text = f"The points fit far better if {', or if '.join(likely)}. They were fitted as they are headed."
        yield Notice("columns-swapped", f'{text} Name the component in each header, as in "x.{first}".')


def azeotrope_notices(fit: VleFit) -> Iterator[Notice]:
    has_y = fit.is_fitted & np.isfinite(fit.measured.y)
    measured, fitted = ((points.y - points.x)[has_y] for points in (fit.measured, fit.after))
    x, name = fit.measured.x[fit.is_fitted], fit.components[0]
    roots = []
    for curve in (diagram.after for diagram in fit.diagrams):
        gap = np.where(curve.is_pure, math.nan, curve.y - curve.x)
        for k in np.flatnonzero(gap[:-1] * gap[1:] < 0):
            roots.append(curve.x[k] + (curve.x[k + 1] - curve.x[k]) * gap[k] / (gap[k] - gap[k + 1]))
    if _changes_sign(measured, _CLEAR_SIDE) and not (roots or _changes_sign(fitted, 0.0)):
        yield Notice(
            "azeotrope-differs", "The points show an azeotrope, and the fitted pair has none.", "serious"
        )
    if not roots or (measured.size and measured.min() <= 0 <= measured.max()):
        return
    text = f"The fitted pair has an azeotrope at {roots[0]:.3f} of {name}"
    if (measured * fitted < 0).any():
        yield Notice("azeotrope-differs", f"{text}, and the points on both sides of it show none.", "serious")
    elif not any(x.min() <= root <= x.max() for root in roots):
        yield Notice(
            "azeotrope-differs", f"{text}, beyond the measured liquids. Measure there before relying on it."
        )


def _changes_sign(values: Array, margin: float) -> bool:
    return bool((values > margin).any() and (values < -margin).any())


def _gap(values: Values, temperature: float) -> Array:
    """The mole fractions at which NRTL splits the liquid."""
    return _FRACTIONS[
        ~stable_states(_FRACTIONS, ln_gammas("nrtl", PairParameters(**values), temperature, _FRACTIONS))
    ]


def model_notices(
    fit: VleFit, model: PairModel, values: Values, mixture: PropertyPackage
) -> Iterator[Notice]:
    """What the fitted model does besides fitting, and where it does not hold."""
    after, names = fit.after[fit.is_fitted], enumeration(fit.components)
    for T in (after.temperature.min(), after.temperature.max()) if model.name == "nrtl" else ():
        if (gap := _gap(values, T)).size:
            text = (
                f"The fitted NRTL splits the liquid at {Quoted(T, 'K'):.0f}, from {gap[0]:.2g} to "
                f"{gap[-1]:.3g} of {fit.pair['components'][0]}. Boiling points fix such a gap poorly. If "
                f"{names} mix in all "
                'proportions, fit with mixture.activity = "wilson".'
            )
            yield Notice("fit-splits", text, "caution" if _gap(model.start, T).size else None)
            break
    if model.name not in ("kij", model.case.mixture.activity):
        text = f'If you paste this [[pair]], add activity = "{model.name}" to [mixture], or it goes unused.'
        yield Notice("model-changed", f"{text} The fitted case has that key.")
    if before := model.before:
        for old, new in ((before.models.compounds[i], mixture.models.compounds[i]) for i in model.pair):
            if old.role.law is not new.role.law:
                text = f"With this [[pair]], {old.name} follows the activity model in place of Henry's law."
                yield Notice("model-changed", text)
        if before.outside_a_bed.spec.activity != before.spec.activity:
            text = (
                "This mixture can form two liquids, for which `packcol vle` and packcol.Mixture took NRTL. "
                "With this [[pair]] they take Wilson's equation, which cannot split. To keep the two "
                'liquids, fit with mixture.activity = "nrtl".'
            )
            yield Notice("model-changed", text)
    own = re.compile("|".join(rf"(?<![\w-]){re.escape(name)}(?![\w-])" for name in fit.components))
    about_pure = [notice for notice in mixture.notices if notice.code.startswith(("property-", "vapor-"))]
    yield from (notice for notice in about_pure if own.search(notice.message))
    yield from check_states(mixture, model.liquids(mixture, after), after.temperature, after.pressure)
