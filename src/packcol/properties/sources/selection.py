"""Choosing one curve for a property from all that is known of it, and saying how far off it may be."""

import math
from typing import Any, NamedTuple

import numpy as np

from packcol.base.numerics import Array
from packcol.properties.curves import NODES, continued, value_at
from packcol.properties.sources.methods import Candidates, MethodCurve, through_point

# A property as JSON: its logarithms (`samples`) at the nodes from the `first`, the `range` of its data in K,
# its `method`, `is_estimate`, and the `error` in its logarithm where it is estimated or disputed.
Samples = dict[str, Any]


class Accuracy(NamedTuple):
    """Errors in a property's logarithm.

    The tolerance is a judgment. The others are what nine chemicals in ten stay within, as
    `python -m validation.pure_properties` prints them.
    """

    tolerance: float  # sources that differ by more disagree
    estimated: float
    scaled: float  # an estimate that is scaled to one measurement
    extrapolated: float  # EXTRAPOLATION_DISTANCE beyond the data


EXTRAPOLATION_DISTANCE = 50.0  # K
ACCURACY = {
    "vapor_pressure": Accuracy(0.06, 0.62, 0.47, 0.064),
    "latent_heat": Accuracy(0.08, 0.12, 0.06, 0.006),
    "gas_viscosity": Accuracy(0.15, 0.12, 0.12, 0.003),
    "gas_conductivity": Accuracy(0.2, 0.17, 0.17, 0.011),
    "gas_heat_capacity": Accuracy(0.12, 0.14, 0.15, 0.004),
    "liquid_density": Accuracy(0.05, 0.08, 0.02, 0.002),
    "liquid_viscosity": Accuracy(0.25, 0.94, 0.94, 0.083),
    "liquid_conductivity": Accuracy(0.2, 0.26, 0.26, 0.011),
    "liquid_heat_capacity": Accuracy(0.12, 0.18, 0.14, 0.017),
    "surface_tension": Accuracy(0.15, 0.23, 0.23, 0.011),
}
_FULL_COVERAGE = 0.85  # of the core range
_FAR_FROM_DATA = 30.0  # K. Nearer than this, a curve is trusted more than a listed boiling point.


def as_samples(method: MethodCurve, is_estimate: bool = False, error: float = 0.0) -> Samples:
    nodes = np.flatnonzero(np.isfinite(method.values))
    described = {"method": method.name, "range": list(method.range), "is_estimate": is_estimate}
    return described | {"error": error, "first": int(nodes[0]), "samples": method.values[nodes].tolist()}


def best_curve(key: str, known: Candidates) -> Samples | None:
    """A measured curve, else an estimate through a measured point, else a bare estimate."""
    accuracy = ACCURACY[key]
    if known.measured:
        method, error = best_measured(known, accuracy.tolerance)
        return as_samples(extended(key, method, known), error=error)
    if known.estimate is None:
        return None
    scaled = scaled_estimate(known)
    method, error = (scaled, accuracy.scaled) if scaled else (known.estimate, accuracy.estimated)
    return as_samples(extended(key, method, known), True, error)


def scaled_estimate(known: Candidates) -> MethodCurve | None:
    estimate = known.estimate
    return next(filter(None, (through_point(estimate, p) for p in known.points)), None) if estimate else None


def deviation(first: MethodCurve, second: MethodCurve, core: tuple[float, float]) -> float:
    """The median difference of the logarithms where both hold within the core range, else NaN."""
    differences = np.abs(first.values - second.values)[(core[0] <= NODES) & (core[1] >= NODES)]
    shared = differences[np.isfinite(differences)]
    return float(np.median(shared)) if shared.size else math.nan


def best_measured(known: Candidates, tolerance: float) -> tuple[MethodCurve, float]:
    """The most trusted curve that covers the core range and is not outvoted, and its error if disputed.

    Each curve has a vote, the single measurements have one between them, and the estimate breaks a tie.
    If all are outvoted, the one nearest to another source is taken.
    """
    core, estimate = known.core, scaled_estimate(known) or known.estimate

    def from_estimate(method: MethodCurve) -> float:
        return deviation(method, estimate, core) if estimate else math.nan

    def judged(method: MethodCurve) -> tuple[tuple[float, ...], MethodCurve, float]:
        others = [(deviation(method, other, core), other) for other in known.measured if other is not method]
        residuals = [abs(value_at(method.values, T) - value) for T, value in known.points]
        votes = [0.0, min(filter(math.isfinite, residuals), default=math.nan), *(d for d, _ in others)]
        against = [d for d in votes if d > tolerance]
        lead = sum(d <= tolerance for d in votes) - len(against)
        loses_tie = any(d > tolerance and from_estimate(other) < from_estimate(method) for d, other in others)
        covered = (min(method.range[1], core[1]) - max(method.range[0], core[0])) / (core[1] - core[0])
        dispute = min(against) if lead <= 0 else 0.0
        standing = (1, -lead, dispute) if lead < 0 or (lead == 0 and loses_tie) else (0, 0, 0.0)
        return (*standing, -min(covered, _FULL_COVERAGE)), method, dispute

    _, method, error = min(map(judged, known.measured), key=lambda judgment: judgment[0])
    return method, error


def extended(key: str, method: MethodCurve, known: Candidates) -> MethodCurve:
    """A liquid's curve, carried on to its limits with the bend of the estimate, and with no kink.

    What is continued is the curve's ratio to the estimate: linearly in 1/T for a vapor pressure, and else
    levelling off. A viscosity, whose estimates are poor, is itself continued linearly in 1/T.
    """
    is_viscosity = key == "liquid_viscosity"
    guide: Array
    if is_viscosity:
        guide = np.where((known.limits[0] <= NODES) & (known.limits[1] >= NODES), 0.0, np.nan)
    elif known.estimate and not key.startswith("gas_"):
        guide = known.estimate.values
    else:
        return method
    nodes = np.flatnonzero(np.isfinite(method.values))
    ratio = (method.values - guide)[nodes]
    if not np.isfinite(ratio).all():
        return method
    law = "pressure" if is_viscosity or key == "vapor_pressure" else "liquid"
    values = guide + continued(nodes[0], ratio, law)
    if key == "vapor_pressure" and known.points and known.points[0][0] > method.range[1] + _FAR_FROM_DATA:
        values = _bent_through(values, method.range[1], known.points[0])
    return method._replace(values=values)


def _bent_through(values: Array, end: float, point: tuple[float, float]) -> Array:
    """A vapor pressure whose data `end` below the measured boiling point, led smoothly through that point."""
    T, value = point
    residual = value - value_at(values, T)
    t = np.clip((NODES - end) / (T - end), 0.0, 1.0)
    return values + residual * t * t * (3 - 2 * t) if math.isfinite(residual) else values
