"""Where an equation of state's two phases become one."""

import math

import numpy as np

from packcol.base.errors import SolveError
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.properties.mixture import PhaseEquilibrium, PropertyPackage

_LOWEST_PRESSURE, _HIGHEST_PRESSURE = 1e5, 1e8  # Pa
_STARTS, _HALVINGS, _NEAR = 8, 12, 0.97
# At the end of a bubble curve, phases whose b / v differ by less are about to merge. Others end it otherwise.
_MERGING = 0.2


def _critical_point(mixture: PropertyPackage, x: Array, pressure: float) -> PhaseEquilibrium | None:
    """The end of this liquid's bubble curve, to about 2 %, if it is a critical point below this pressure."""
    low, high, x = _LOWEST_PRESSURE, pressure, x / np.sum(x)
    if not mixture.spec.is_cubic or mixture.bubble_point(x, high):
        return None
    starts = (mixture.bubble_point(x, start) for start in np.geomspace(high, low, _STARTS)[1:])
    if not (last := next(filter(None, starts), None)):
        return None
    for _ in range(_HALVINGS):
        middle = math.sqrt(last.pressure * high)
        last, high = (point, high) if (point := mixture.bubble_point(x, middle)) else (last, middle)
    liquid, vapor = mixture.liquid(*last.liquid_state), mixture.vapor(last.y, last.temperature, last.pressure)
    return last if liquid.residual.packing_fraction - vapor.residual.packing_fraction < _MERGING else None


def _failure(subject: str, state: str, critical: PhaseEquilibrium, fix: str) -> SolveError:
    return SolveError(
        f"{subject} is too near its critical point at {state}, or past it: its liquid and vapor become one "
        f"at about {Quoted(critical.pressure / 1e5, 'bar'):.3g} and "
        f"{Quoted(critical.temperature, 'K'):.0f}. Lower the {fix}.",
        "near-critical",
    )


def critical_failure(
    mixture: PropertyPackage, x: Array, pressure: float, subject: str, margin: float = 1.0
) -> SolveError | None:
    """The error for these amounts, if `margin` times the pressure is past their critical one."""
    critical = _critical_point(mixture, x, margin * pressure)
    return critical and _failure(subject, f"{Quoted(pressure / 1e5, 'bar'):.4g}", critical, "pressure")


def critical_temperature_failure(
    mixture: PropertyPackage, x: Array, temperature: float, subject: str
) -> SolveError | None:
    """The same for a temperature."""
    critical = _critical_point(mixture, x, _HIGHEST_PRESSURE)
    if critical is None or not temperature > _NEAR * critical.temperature:
        return None
    return _failure(subject, f"{Quoted(temperature, 'K'):.5g}", critical, "temperature")
