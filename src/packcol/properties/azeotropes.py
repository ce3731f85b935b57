"""The azeotropes of each pair and triple of a mixture's liquids: where all of their K-values are equal."""

import itertools
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from packcol.base.constants import TINY
from packcol.base.errors import SolveError
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.properties.building.roles import Law
from packcol.properties.critical_point import critical_failure
from packcol.properties.mixture import PhaseEquilibrium, PropertyPackage
from packcol.properties.sources.pure_data import pure_data

# Fractions from 0 to 1, closest near the ends, where the curves bend most.
PAIR_GRID = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
_TRIANGLE_STARTS = ((1, 1, 1), (4, 1, 1), (1, 4, 1), (1, 1, 4), (5, 5, 1), (5, 1, 5), (1, 5, 5))
_OFF_SYMMETRY, _MAX_EVALUATIONS = 0.01, 60
_ROUNDING = 1e-9  # in ln(alpha). It must not make azeotropes of two components that are alike.
_MAX_RESIDUAL, _MIN_FRACTION, _MIN_DISTANCE, _MAX_LOGIT = 1e-7, 1e-4, 1e-3, 30.0

# ln(K_i / K_last) of some components but the last, from their mole fractions.
_LnVolatilities = Callable[[Any], Array]


def boil(
    mixture: PropertyPackage, members: Sequence[int], fractions: Any, pressure: float
) -> PhaseEquilibrium:
    """The bubble point of a liquid that is made of some of the components."""
    x = np.zeros(mixture.count)
    x[list(members)] = fractions
    if point := mixture.bubble_point(x, pressure):
        return point
    names = enumeration(mixture.names[i] for i in members)
    raise critical_failure(mixture, x, pressure, f"A liquid of {names}") or SolveError(
        f"A liquid of {names} has no bubble point at {Quoted(pressure / 1e5, 'bar'):.4g}.", "no-bubble-point"
    )


def try_to_boil(
    mixture: PropertyPackage, members: Sequence[int], fractions: Any, pressure: float
) -> PhaseEquilibrium | None:
    """As `boil`, but None where an equation of state has no two phases, as past a critical point."""
    if not mixture.spec.is_cubic:
        return boil(mixture, members, fractions, pressure)
    x = np.zeros(mixture.count)
    x[list(members)] = fractions
    return mixture.bubble_point(x, pressure)


def boiling_point(
    mixture: PropertyPackage, members: Sequence[int], fractions: Any, pressure: float
) -> float | None:
    """In K. None for invented components, whose temperature has no meaning, and past a critical point."""
    point = try_to_boil(mixture, members, fractions, pressure) if mixture.has_temperatures else None
    critical = max(
        pure_data(mixture.models.compounds[i].spec.cas).critical_temperature or np.inf for i in members
    )
    return point.temperature if point and point.temperature < critical else None


def boiling_liquids(mixture: PropertyPackage) -> list[int]:
    """The components that can be a liquid of their own: not gases, solutes or non-volatiles."""
    roles = enumerate(compound.role for compound in mixture.models.compounds)
    return [i for i, role in roles if role.law in (Law.RAOULT, Law.CUBIC) and not role.is_solute]


def azeotropes(mixture: PropertyPackage, pressure: float) -> list[dict[str, Any]]:
    """Binary and ternary azeotropes, each with its composition, its temperature in K, and its liquids.

    A liquid near or past its critical point is passed over.
    """
    if mixture.spec.relative_volatility:
        return []

    def ln_volatilities(members: Sequence[int], fractions: Any) -> Array:
        point = try_to_boil(mixture, members, fractions, pressure)
        K = np.maximum(point.K[list(members)], TINY) if point else np.full(len(members), np.nan)
        return np.log(K[:-1] / K[-1])

    liquids = boiling_liquids(mixture)
    pairs = itertools.combinations(liquids, 2)
    found = [(pair, x) for pair in pairs for x in _binary_roots(partial(ln_volatilities, pair))]
    azeotropic = [set(pair) for pair, _ in found]
    triples = [t for t in itertools.combinations(liquids, 3) if any(pair <= set(t) for pair in azeotropic)]
    everything = [*found, *((t, x) for t in triples for x in _ternary_roots(partial(ln_volatilities, t)))]
    return [_described(mixture, members, boil(mixture, members, x, pressure)) for members, x in everything]


def _described(mixture: PropertyPackage, members: Sequence[int], point: PhaseEquilibrium) -> dict[str, Any]:
    def by_name(x: Array) -> dict[str, float]:
        return {mixture.names[i]: float(x[i]) for i in members}

    liquids = mixture.liquid_split(*point.liquid_state)
    return {
        "composition": by_name(point.x),
        "temperature": point.temperature if mixture.has_temperatures else None,
        "heterogeneous": len(liquids) > 1,
        "liquids": [{"fraction": liquid.fraction, "composition": by_name(liquid.x)} for liquid in liquids],
    }


def _binary_roots(ln_volatilities: _LnVolatilities) -> list[Array]:
    from scipy.optimize import brentq

    def ln_volatility(x: float) -> float:
        return float(ln_volatilities((x, 1 - x))[0])

    signed = [(x, value) for x in PAIR_GRID if abs(value := ln_volatility(x)) > _ROUNDING]
    roots = [
        brentq(ln_volatility, a, b)
        for (a, left), (b, right) in itertools.pairwise(signed)
        if left * right < 0
    ]
    return [np.array([x, 1 - x]) for x in roots]


def _ternary_roots(ln_volatilities: _LnVolatilities) -> list[Array]:
    from scipy.optimize import root

    def fractions(logits: Array) -> Array:
        amounts = np.exp(np.append(np.clip(logits, -_MAX_LOGIT, _MAX_LOGIT), 0.0))
        return amounts / amounts.sum()

    roots: list[Array] = []
    for start in _TRIANGLE_STARTS:
        fit = root(
            lambda logits: ln_volatilities(fractions(logits)),
            np.log(np.array(start[:2]) / start[2]) + _OFF_SYMMETRY,
            options={"maxfev": _MAX_EVALUATIONS, "factor": 1.0},
        )
        x = fractions(fit.x)
        if (
            np.abs(fit.fun).max() < _MAX_RESIDUAL
            and x.min() > _MIN_FRACTION
            and all(np.abs(x - old).max() > _MIN_DISTANCE for old in roots)
        ):
            roots.append(x)
    return roots
