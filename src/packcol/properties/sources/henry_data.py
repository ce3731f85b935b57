"""Henry constants in water, and how far each can be trusted."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from packcol.properties.curves import NODES, continued, value_at
from packcol.properties.sources.libraries import from_libraries
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.sources.selection import Samples
from packcol.properties.sources.unifac_data import DORTMUND, unifac_models
from packcol.properties.spec import WATER

# A, B and C of IAPWS G7-04, Table 2, read second-hand in several independent transcriptions.
_IAPWS = {
    "7440-59-7": (-3.52839, 7.12983, 4.47770),  # helium
    "7440-01-9": (-3.18301, 5.31448, 5.43774),  # neon
    "7440-37-1": (-8.40954, 4.29587, 10.52779),  # argon
    "7439-90-9": (-8.97358, 3.61508, 11.29963),  # krypton
    "7440-63-3": (-14.21635, 4.00041, 15.60999),  # xenon
    "1333-74-0": (-4.73284, 6.08954, 6.06066),  # hydrogen
    "7727-37-9": (-9.67578, 4.72162, 11.70585),  # nitrogen
    "7782-44-7": (-9.44833, 4.43822, 11.42005),  # oxygen
    "630-08-0": (-10.52862, 5.13259, 12.01421),  # carbon monoxide
    "124-38-9": (-8.55445, 4.01195, 9.52345),  # carbon dioxide
    "7783-06-4": (-4.51499, 5.23538, 4.42126),  # hydrogen sulfide
    "74-82-8": (-10.44708, 4.66491, 12.12986),  # methane
    "74-84-0": (-19.67563, 4.51222, 20.62567),  # ethane
    "2551-62-4": (-16.56118, 2.15289, 20.35440),  # sulfur hexafluoride
}
# Others of ChemSep's rows are wrong by up to 30 orders of magnitude. These agree with Sander's, or for
# ammonia with handbooks: NH3, SO2, Cl2, N2O, NO, ethylene, propane.
_CHEMSEP = ("7664-41-7", "7446-09-5", "7782-50-5", "10024-97-2", "10102-43-9", "74-85-1", "74-98-6")
# thermo's fits to Sander's compilation average all its entries, good and bad. For these, its two separate
# tables agree within 20 % at 25 degC: BTEX, naphthalene, chlorinated solvents, MTBE, radon.
_SANDER_CHECKED = (
    *("71-43-2", "108-88-3", "100-41-4", "95-47-6", "108-38-3", "106-42-3", "91-20-3", "108-90-7"),
    *("79-01-6", "127-18-4", "67-66-3", "75-09-2", "107-06-2", "71-55-6", "1634-04-4", "10043-92-2"),
)
# Acetone, for which the two tables differ twofold, and imply activity coefficients of 10 and 21.
_SANDER_REJECTED = ("67-64-1",)
_WATER_CRITICAL_TEMPERATURE = 647.096  # K
_ROOM, _WARM = 298.15, 333.0  # K
UNCONFIRMED = 99.0  # the `error` of a constant that nothing can be compared with


@lru_cache(maxsize=256)
def henry_in_water(cas: str | None) -> Samples | None:
    """ln(H / Pa), with p = H x. Where only its value `at_25` degC is known, there are no samples.

    The `error` of one of Sander's is its distance from a second source.
    """
    return None if cas is None or cas in _SANDER_REJECTED else from_libraries(_ask_about_henry, cas)


def _iapws_henry(cas: str, temperature: float) -> float:
    """IAPWS G7-04: ln(H / p_sat) = (A + B tau^0.355) / Tr + C Tr^-0.41 exp(tau), with tau = 1 - Tr."""
    from chemicals.iapws import iapws92_Psat

    a, b, c = _IAPWS[cas]
    reduced = temperature / _WATER_CRITICAL_TEMPERATURE
    tau = 1 - reduced
    power = (a + b * tau**0.355) / reduced + c * reduced**-0.41 * math.exp(tau)
    return float(math.log(iapws92_Psat(temperature)) + power)


def _thermo_henry(table: str, cas: str, t: float) -> float | None:
    """ln(H / Pa) = A + B / T + C ln T + D T + E / T^2 + F T^2, from one of thermo's tables."""
    from thermo.interaction_parameters import IPDB

    if not IPDB.has_ip_specific(table, [cas, WATER], "A"):
        return None
    a, b, c, d, e, f = (IPDB.get_ip_specific(table, [cas, WATER], name) for name in "ABCDEF")
    return float(a + b / t + c * math.log(t) + d * t + e / t**2 + f * t**2)


def _ask_about_henry(cas: str) -> Samples | None:
    table = "ChemSep Henry" if cas in _CHEMSEP else "Sander T dep"
    ln_henry: Callable[[float], float | None]
    if cas in _IAPWS:
        ln_henry, method, high = partial(_iapws_henry, cas), "IAPWS G7-04", 473.0
    elif _thermo_henry(table, cas, _ROOM) is not None:
        ln_henry, method, high = partial(_thermo_henry, table, cas), f"thermo's table '{table}'", 333.0
    else:
        at_25, method = _thermo_henry("Sander Const", cas, _ROOM), "Sander's compilation at 25 degC"
        if at_25 is None:
            return None
        implied = _implied_henry(cas, _ROOM)
        error = UNCONFIRMED if implied is None else abs(at_25 - implied)
        return {"at_25": at_25, "method": f"{method}, in thermo", "error": error}
    nodes = np.flatnonzero((NODES >= 273.0) & (high >= NODES))
    samples = {"first": int(nodes[0]), "samples": list(map(ln_henry, NODES[nodes])), "range": [273.0, high]}
    is_estimate = cas not in (*_IAPWS, *_CHEMSEP, *_SANDER_CHECKED)
    error = _error_of_fit(cas) if is_estimate else 0.0
    return samples | {"method": method, "is_estimate": is_estimate, "error": error}


def _implied_henry(cas: str, T: float) -> float | None:
    """ln(gamma p_sat / Pa), with the limiting activity coefficient in water by UNIFAC (Dortmund)."""
    data, unifac = pure_data(cas), unifac_models(cas, WATER).get(DORTMUND)
    if not (unifac and (curve := data.curves.get("vapor_pressure")) and data.critical_temperature > T):
        return None
    ln_pressure = continued(curve["first"], np.array(curve["samples"]), "pressure")
    return math.log(unifac.to_T_xs(T, [1e-12, 1.0]).gammas()[0]) + value_at(ln_pressure, T)


def _error_of_fit(cas: str) -> float:
    """How far thermo's fit to Sander's entries is from gamma p_sat, or else from its table at 25 degC."""
    fitted = [_thermo_henry("Sander T dep", cas, T) or math.nan for T in (_ROOM, _WARM)]
    room, warm = (
        ln_H - (_implied_henry(cas, T) or math.nan) for ln_H, T in zip(fitted, (_ROOM, _WARM), strict=True)
    )
    between_tables = abs(fitted[0] - (_thermo_henry("Sander Const", cas, _ROOM) or math.nan))
    if math.isnan(room + warm):
        return UNCONFIRMED if math.isnan(between_tables) else between_tables
    # UNIFAC is far too low for what has no oxygen or nitrogen to bond to water. It checks only their slope.
    if math.isfinite(between_tables) and pure_data(cas).atoms.keys().isdisjoint("ON"):
        return max(between_tables, abs(warm - room))
    return max(abs(room), abs(warm))
