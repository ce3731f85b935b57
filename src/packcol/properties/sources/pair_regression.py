"""Regressing the parameters of Wilson's equation or NRTL: to any residuals, and to UNIFAC."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from packcol.base.numerics import Array
from packcol.properties.binary import ln_gammas, stable_states, thermodynamic_factor
from packcol.properties.sources.unifac_data import unifac_ln_gammas
from packcol.properties.spec import PairParameters

# Mole fractions, evenly spaced in ln(x_1 / x_2) but for the dilute ends.
_LOGITS = np.array([5.0, 6.0, 7.5, 10.0, 20.0])
FRACTIONS = 1 / (1 + np.exp(-np.concatenate((-_LOGITS[::-1], np.linspace(-4, 4, 25), _LOGITS))))
_USUAL_ALPHA = 0.3
_MISCIBLE_ALPHAS, _MISCIBLE_FIRST_ALPHA = (0.15, 0.6), 0.5  # A larger alpha closes a gap.
_REGULARIZATION = 0.003  # It fixes the parameters of a nearly ideal pair, which cancel each other.
_ALPHA_REGULARIZATION = 0.3
_MIN_FACTOR, _INSTABILITY_WEIGHT = 0.02, 30.0
_DILUTE_WEIGHT, _GAP_EDGE_WEIGHT = 0.3, 3.0
_WEIGHTS = (_DILUTE_WEIGHT + np.sqrt([FRACTIONS, 1 - FRACTIONS]))[:, None]


def regress(
    model: str,
    residuals: Callable[[PairParameters], Array],
    temperature: float,
    starts: Sequence[tuple[float, float]],
    alphas: tuple[float, float] = (0.15, 0.45),
    first_alpha: float = _USUAL_ALPHA,
) -> PairParameters:
    """Least squares from each start, which is ln Lambda or tau at `temperature`, for 12 and for 21."""
    from scipy.optimize import least_squares

    def parameters(unknowns: Array) -> PairParameters:
        p12, p21, slope12, slope21, alpha = map(float, unknowns)  # a + b / T = p + slope (T_0 / T - 1)
        b12, b21 = slope12 * temperature, slope21 * temperature
        return PairParameters(p12 - slope12, p21 - slope21, b12, b21, alpha if model == "nrtl" else 0.0)

    def regularized(unknowns: Array) -> Array:
        pull = [*_REGULARIZATION * unknowns[:4], _ALPHA_REGULARIZATION * (unknowns[4] - _USUAL_ALPHA)]
        return np.append(residuals(parameters(unknowns)), pull)

    bounds = [-np.inf] * 4 + [alphas[0]], [np.inf] * 4 + [alphas[1]]
    fits = [
        least_squares(regularized, [*start, 0, 0, first_alpha], bounds=bounds, ftol=1e-5, max_nfev=60)
        for start in starts
    ]
    return parameters(min(fits, key=lambda fit: fit.cost).x)


def starting_points(model: str, limits: Sequence[float]) -> list[tuple[float, float]]:
    """For `regress`, from the two ln gamma at infinite dilution. A nearly ideal pair has two minima."""
    first, second = (-limits[0], -limits[1]) if model == "wilson" else (limits[1], limits[0])
    return [(0.5 * first + offset, 0.5 * second - offset) for offset in (0.5, -0.5)]


def instability(model: str, parameters: PairParameters, T: Array) -> Array:
    """Residuals that keep the liquid from splitting at these temperatures. Wilson's never does."""
    if model == "wilson" or not T.size:
        return np.zeros(0)
    factor = thermodynamic_factor(model, parameters, T.reshape(-1, 1), FRACTIONS[1:-1])
    return _INSTABILITY_WEIGHT * np.minimum(factor - _MIN_FACTOR, 0.0).ravel()


def regress_to_unifac(unifac: Any, model: str, temperatures: Sequence[float]) -> tuple[PairParameters, float]:
    """The parameters, and their largest difference from UNIFAC in ln gamma.

    Only the states in which UNIFAC has one liquid count. So the two dilute ends are kept, which Wilson's
    equation would give up to follow a liquid that does not exist, and NRTL keeps the edges of a gap.
    """
    T, target = np.array(temperatures)[:, None], unifac_ln_gammas(unifac, temperatures, FRACTIONS)
    is_stable = np.array([stable_states(FRACTIONS, target[:, k]) for k in range(len(T))])
    weights = is_stable * _WEIGHTS
    if model == "nrtl":
        is_edge = is_stable & ~(np.roll(is_stable, 1, axis=1) & np.roll(is_stable, -1, axis=1))
        weights = np.where(is_edge, _GAP_EDGE_WEIGHT, weights)
    miscible = T[is_stable.all(axis=1)]
    # Where UNIFAC's thermodynamic factor is negative NRTL's must be too, or it would part one gap into two.
    factor = 1 + np.gradient(target[0] - target[1], np.log(FRACTIONS / (1 - FRACTIONS)), axis=1)
    is_unstable = (factor < 0)[:, 1:-1] & (model == "nrtl")

    def residuals(parameters: PairParameters) -> Array:
        errors = weights * (ln_gammas(model, parameters, T, FRACTIONS) - target)
        stability = np.maximum(thermodynamic_factor(model, parameters, T, FRACTIONS[1:-1]) + _MIN_FACTOR, 0.0)
        penalties = _INSTABILITY_WEIGHT * stability[is_unstable], instability(model, parameters, miscible)
        return np.concatenate([errors.ravel(), *penalties])

    starts = starting_points(model, (target[0, 1, 0], target[1, 1, -1]))
    parameters = regress(model, residuals, temperatures[1], starts)
    return parameters, float(np.max(is_stable * np.abs(ln_gammas(model, parameters, T, FRACTIONS) - target)))


def without_gap(nrtl: PairParameters, temperatures: Sequence[float]) -> PairParameters | None:
    """The nearest NRTL pair that has one liquid at these temperatures. None if this one has."""
    T = np.array(temperatures)[:, None]
    if thermodynamic_factor("nrtl", nrtl, T, FRACTIONS[1:-1]).min() > 0:
        return None
    target = ln_gammas("nrtl", nrtl, T, FRACTIONS)

    def residuals(parameters: PairParameters) -> Array:
        errors = _WEIGHTS * (ln_gammas("nrtl", parameters, T, FRACTIONS) - target)
        return np.append(errors, instability("nrtl", parameters, T))

    start = nrtl.a12 + nrtl.b12 / temperatures[1], nrtl.a21 + nrtl.b21 / temperatures[1]
    return regress("nrtl", residuals, temperatures[1], [start], _MISCIBLE_ALPHAS, _MISCIBLE_FIRST_ALPHA)
