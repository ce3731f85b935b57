"""A gas's Henry constant in a solvent other than water, by the PSRK equation of state.

(Holderbaum and Gmehling, 1991.) thermo has its tables, and cannot evaluate its fugacities.
"""

import math
from functools import lru_cache
from typing import Any

from packcol.base.constants import GAS_CONSTANT
from packcol.properties.curves import NODES
from packcol.properties.sources.critical_data import CriticalData, critical_data
from packcol.properties.sources.libraries import from_libraries
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.sources.selection import Samples

PSRK = "PSRK"
_SOAVE_A, _SOAVE_B, _Q1 = 0.42748, 0.08664, -0.64663
_COLDEST, _HOTTEST = 0.35, 0.85  # the solvent's reduced temperatures
# The molecules that are a subgroup of their own. thermo's look-up gives them none.
_GAS_SUBGROUPS = {
    "74-85-1": 109,  # ethylene
    "74-86-2": 110,  # acetylene
    "7664-41-7": 111,  # NH3
    "630-08-0": 112,  # CO
    "1333-74-0": 113,  # H2
    "7783-06-4": 114,  # H2S
    "7727-37-9": 115,  # N2
    "7440-37-1": 116,  # Ar
    "124-38-9": 117,  # CO2
    "74-82-8": 118,  # CH4
    "7782-44-7": 119,  # O2
    "7446-09-5": 121,  # SO2
    "10102-43-9": 122,  # NO
    "10024-97-2": 123,  # N2O
    "2551-62-4": 124,  # SF6
    "7440-59-7": 125,  # He
    "7440-01-9": 126,  # Ne
    "7439-90-9": 127,  # Kr
    "7440-63-3": 128,  # Xe
    "7647-01-0": 130,  # HCl
    "463-58-1": 133,  # COS
    "7782-50-5": 143,  # Cl2
}


@lru_cache(maxsize=256)
def henry_in_solvent(gas: str | None, solvent: str | None) -> Samples | None:
    """ln(H / Pa), with p = H x. None if PSRK lacks a group or an interaction."""
    constants = [critical_data(gas), critical_data(solvent)]
    if None in constants:
        return None
    found: Samples | None = from_libraries(
        _ask_about, gas, solvent, constants, pure_data(solvent).melting_point
    )
    return found


def _soave_constants(cas: str, critical: CriticalData, T: float) -> tuple[float, float]:
    """a / (b R T) and b, with Mathias and Copeman's alpha function, or else Soave's."""
    from thermo.eos_alpha_functions import Mathias_Copeman_untruncated_alpha_pure as alpha
    from thermo.interaction_parameters import SPDB

    Tc, omega = critical.temperature, critical.acentric_factor
    row = SPDB.tables["chemsep_PSRK_matthias_copeman"].get(cas) or {
        "MCSRKC1": 0.48 + 1.574 * omega - 0.176 * omega**2
    }
    terms = [row.get(f"MCSRKC{k}") or 0.0 if k == 1 or Tc > T else 0.0 for k in (1, 2, 3)]
    q = _SOAVE_A / _SOAVE_B * alpha(T, Tc, *terms) * Tc / T
    return q, _SOAVE_B * GAS_CONSTANT * Tc / critical.pressure


def _ln_henry(gas: tuple[float, float], solvent: tuple[float, float], gamma: float, T: float) -> float:
    """H = phi P at infinite dilution and zero pressure, where the solvent (2) has the volume v = u b_2:

    ln(H) = -b_1 / b_2 - ln((u - 1) b_2 / RT) - q ln(1 + 1 / u)
    q = q_1 + (ln(gamma_1) + ln(b_2 / b_1) + b_1 / b_2 - 1) / Q1, with q_i = a_i / (b_i R T)
    """
    (q_1, b_1), (q_2, b_2) = gas, solvent
    u = (q_2 - 1 - math.sqrt(q_2 * q_2 - 6 * q_2 + 1)) / 2
    q = q_1 + (math.log(gamma * b_2 / b_1) + b_1 / b_2 - 1) / _Q1
    return -b_1 / b_2 - math.log((u - 1) * b_2 / (GAS_CONSTANT * T)) - q * math.log(1 + 1 / u)


def _ask_about(gas: str, solvent: str, constants: list[Any], melting_point: float) -> Samples | None:
    from thermo.unifac import PSRKIP, PSRKSG, UNIFAC, UNIFAC_group_assignment_DDBST

    groups = [
        {_GAS_SUBGROUPS[cas]: 1} if cas in _GAS_SUBGROUPS else UNIFAC_group_assignment_DDBST(cas, "PSRK")
        for cas in (gas, solvent)
    ]
    mains = {PSRKSG[group].main_group_id for own in groups for group in own}
    if not all(groups) or not all(k in PSRKIP.get(m, ()) for m in mains for k in mains - {m}):
        return None
    unifac = UNIFAC.from_subgroups(300.0, [1e-12, 1.0], groups, PSRKSG, PSRKIP, version=2)
    high = _HOTTEST * constants[1].temperature
    low = min(max(melting_point, _COLDEST * constants[1].temperature), 0.8 * high)
    nodes = [k for k, T in enumerate(NODES) if low <= T <= high]
    samples = [
        _ln_henry(
            _soave_constants(gas, constants[0], T),
            _soave_constants(solvent, constants[1], T),
            unifac.to_T_xs(T, unifac.xs).gammas()[0],
            T,
        )
        for T in NODES[nodes].tolist()
    ]
    return {
        "first": nodes[0],
        "samples": samples,
        "range": [low, high],
        "method": PSRK,
        "is_estimate": False,
        "error": 0.0,
    }
