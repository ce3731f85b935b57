"""What thermo gives for a pair: ChemSep's parameters if they pass a check, else a regression to UNIFAC."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from packcol.base.numerics import Array
from packcol.properties.binary import ln_gammas, stable_states
from packcol.properties.sources.fitted_pairs import fitted_pair
from packcol.properties.sources.libraries import from_libraries
from packcol.properties.sources.pair_regression import FRACTIONS, regress_to_unifac, without_gap
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.sources.unifac_data import DORTMUND, unifac_ln_gammas, unifac_models
from packcol.properties.spec import WATER, PairParameters

PairKind = Literal["user", "fitted", "stored", "dortmund", "dortmund-2", "homologues", "ideal"]

# Stored NRTL entries that are plainly wrong: triethylamine, acetophenone, N-methylpyrrolidine (the entry
# is N-methylpyrrolidone's) and diisopropyl ether with water; methanol with DMF; diethylamine with toluene.
_BLOCKED_NRTL = (
    *({cas, WATER} for cas in ("121-44-8", "98-86-2", "120-94-5", "108-20-3")),
    {"67-56-1", "68-12-2"},
    {"109-89-7", "108-88-3"},
)
DILUTE_TEMPERATURES = (283.15, 313.15)  # K
_COLD = 293.15  # K, of cooling water and of a decanter
_MAX_UNIFAC_TEMPERATURE = 450.0  # K. Above it the table's quadratics in T stray, for want of measurements.
# How far a stored pair may lie from UNIFAC in ln gamma, at infinite dilution and from x = 0.1 to 0.9.
_CHECKED_FRACTIONS = np.array([1e-9, 0.1, 0.3, 0.5, 0.7, 0.9, 1 - 1e-9])
_TOLERANCES = np.array([math.log(2.0), *[0.5] * 5, math.log(2.0)])
_MAX_STABLE = 0.15  # of the width of a gap
_GAP_FRACTIONS = 1 / (1 + np.exp(-np.linspace(-14, 14, 141)))
_MAX_HOMOLOGUE_MASS_RATIO = 3.5


class PairData(NamedTuple):
    """A pair of chemicals. The fields from `temperatures` on are known only where UNIFAC covers it."""

    kind: PairKind = "ideal"
    parameters: PairParameters | None = None
    temperatures: Sequence[float] = ()  # the ends of the range over which it was regressed, K
    difference: float = 0.0  # the largest between the parameters and UNIFAC, in ln gamma
    is_doubtful: bool = False  # it is stored, and kept though it fails the check
    is_replaced: bool = False  # the stored pair failed the check
    had_false_gap: bool = False  # the stored pair split a liquid that UNIFAC does not, and was refitted
    disagreement: float = 0.0  # the mean between UNIFAC's two tables, in ln(alpha)
    # Each one's ln gamma at infinite dilution, by each of UNIFAC's tables, at DILUTE_TEMPERATURES.
    dilute: Sequence[list[list[float]]] = ()
    has_gap: bool = False  # UNIFAC splits the liquid, cool or boiling


@lru_cache(maxsize=1024)
def pair_data(first: str | None, second: str | None, model: str) -> PairData:
    """By CAS numbers, in either order. Nothing is known of a pair with an invented component."""
    if first is None or second is None:
        return PairData()
    data = PairData(*from_libraries(_ask_about_pair, *sorted((first, second)), model))
    parameters = PairParameters(*data.parameters) if data.parameters else None
    if first <= second:
        return data._replace(parameters=parameters)
    return data._replace(parameters=parameters and parameters.reversed(), dilute=data.dilute[::-1])


def has_fitted_pair(first: str | None, second: str | None) -> bool:
    return fitted_pair(first, second, "wilson") is not None


def unifac_for(first: str, second: str) -> Any:
    """thermo's model of the pair by the best table that covers it, or None."""
    return next(iter(unifac_models(first, second).values()), None)


def _stored(first: str, second: str, model: str) -> PairParameters | None:
    from thermo.interaction_parameters import IPDB

    table = "ChemSep Wilson" if model == "wilson" else "ChemSep NRTL"
    orders = ([first, second], [second, first])
    if not all(IPDB.has_ip_specific(table, order, "bij") for order in orders):
        return None
    b12, b21 = (IPDB.get_ip_specific(table, order, "bij") for order in orders)
    if model == "wilson":
        a12, a21 = (IPDB.get_ip_specific(table, order, "aij") for order in orders)
        return PairParameters(a12, a21, b12, b21)
    alpha = IPDB.get_ip_specific(table, orders[0], "alphaij")
    return None if {first, second} in _BLOCKED_NRTL else PairParameters(0.0, 0.0, b12, b21, alpha)


def _temperatures_of_use(first: str, second: str) -> list[float]:
    """From a cold reflux or a vacuum to the heavier one's boiling point, K. The lighter boils at [1]."""
    low, high = sorted(pure_data(cas).boiling_point for cas in (first, second))
    hot = max(min(high, low + 150, _MAX_UNIFAC_TEMPERATURE), low + 30)
    return [min(max(_COLD, low - 130), 0.87 * low), low, (low + hot) / 2, hot]


def _are_homologues(first: str, second: str) -> bool:
    """Whether they differ only in the lengths of their carbon chains, or in units of ethylene oxide."""
    from chemicals.identifiers import search_chemical

    chemicals = [search_chemical(cas) for cas in (first, second)]
    one, other = (re.sub(r"C+(?![a-z])", "C", re.sub("O(CCO)+", "O", c.smiles or "")) for c in chemicals)
    light, heavy = sorted(chemical.MW for chemical in chemicals)
    return "C" in one and one == other and heavy < _MAX_HOMOLOGUE_MASS_RATIO * light


def _excess(values: Array, references: Sequence[Array]) -> Array:
    """How far each value lies outside the span of the references."""
    return np.abs(values - np.clip(values, np.min(references, axis=0), np.max(references, axis=0)))


def _check_stored(
    first: str, second: str, model: str, temperatures: list[float], predictions: list[Array]
) -> PairData | None:
    """The stored pair, unless UNIFAC's `predictions` at _CHECKED_FRACTIONS contradict it.

    ChemSep's two models were fitted to the same measurements. Where both contradict UNIFAC alike, it is the
    measurements that do, and the pair is kept. Where they part, the measurements did not fix the parameters.
    """
    if (parameters := _stored(first, second, model)) is None:
        return None
    T = np.array(temperatures)[:, None]
    own = ln_gammas(model, parameters, T, _CHECKED_FRACTIONS)
    excess = _excess(own, predictions)
    data = PairData("stored", parameters, difference=float(excess.max()))
    if np.all(excess < _TOLERANCES):
        return data
    other_model = "nrtl" if model == "wilson" else "wilson"
    twin = _stored(first, second, other_model)
    if twin and np.all(np.abs(ln_gammas(other_model, twin, T, _CHECKED_FRACTIONS) - own) < _TOLERANCES):
        return data._replace(is_doubtful=True)
    return None


def _miscibility_gap(unifac: Any, T: float) -> list[float]:
    """x_1 of the two liquids, if there are two."""
    x = _GAP_FRACTIONS
    inside = np.flatnonzero(~stable_states(x, unifac_ln_gammas(unifac, [T], x)[:, 0]))
    return [float(x[inside[0] - 1]), float(x[inside[-1] + 1])] if len(inside) > 1 else []


def _misplaces(stored: PairData, T: float, gap: list[float]) -> bool:
    """Whether a stored NRTL pair splits the liquid, but leaves much of UNIFAC's gap stable."""
    x = np.linspace(0.005, 0.995, 199)
    is_stable = stable_states(x, ln_gammas("nrtl", stored.parameters, T, x)) if stored.parameters else x > 0
    return bool(gap and not is_stable.all() and is_stable[(x > gap[0]) & (x < gap[1])].mean() > _MAX_STABLE)


def _ask_about_pair(first: str, second: str, model: str) -> PairData:
    tables = unifac_models(first, second)
    if not tables or (DORTMUND not in tables and _are_homologues(first, second)):
        if stored := _stored(first, second, model):
            return PairData("stored", stored)
        return PairData("homologues" if _are_homologues(first, second) else "ideal")
    temperatures, unifac = _temperatures_of_use(first, second), next(iter(tables.values()))
    checked = temperatures[:2]
    predictions = [unifac_ln_gammas(table, checked, _CHECKED_FRACTIONS) for table in tables.values()]
    data = _check_stored(first, second, model, checked, predictions)
    cool_and_boiling = min(298.15, temperatures[1] - 20), temperatures[1]
    gaps = [(T, _miscibility_gap(unifac, T)) for T in cool_and_boiling]
    if data is None or (model == "nrtl" and WATER not in (first, second) and _misplaces(data, *gaps[0])):
        parameters, difference = regress_to_unifac(unifac, model, temperatures)
        between = (predictions[0] - predictions[-1])[:, 1, 1:-1]
        data = PairData(
            "dortmund" if DORTMUND in tables else "dortmund-2",
            parameters,
            (temperatures[0], temperatures[-1]),
            difference,
            is_replaced=_stored(first, second, model) is not None,
            disagreement=float(np.mean(np.abs(between[0] - between[1]))),
        )
    ends = np.array([unifac_ln_gammas(u, DILUTE_TEMPERATURES, FRACTIONS[[0, -1]]) for u in tables.values()])
    has_gap = any(gap for _, gap in gaps)
    # With water, it is UNIFAC that is more often wrong about a gap.
    is_miscible = WATER not in (first, second) and not has_gap
    if model == "nrtl" and is_miscible and data.kind == "stored" and data.parameters:
        mended = without_gap(data.parameters, temperatures)
        data = data._replace(parameters=mended or data.parameters, had_false_gap=mended is not None)
    return data._replace(dilute=[ends[:, 0, :, 0].tolist(), ends[:, 1, :, 1].tolist()], has_gap=has_gap)
