"""A chemical's critical constants, and Peng-Robinson's parameters for it and for its pairs."""

import json
import math
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from packcol.base.constants import GAS_CONSTANT
from packcol.properties.curves import NODES
from packcol.properties.sources.libraries import from_libraries
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import AIR

_NITROGEN = "7727-37-9"
_ACENTRIC_TEMPERATURE = 0.7  # reduced
_CRYOGENIC = 40.0  # K. Below this critical temperature the nodes are too few to refit to.
_FITTED_POINTS, _LOWEST_FITTED_PRESSURE = 16, 10.0  # Pa
# A refit is also held from the first reduced temperature to the second, or to _WARM in K if that is higher.
_SUPERCRITICAL_FROM, _SUPERCRITICAL_UNTIL, _WARM, _SUPERCRITICAL_WEIGHT = 1.2, 1.5, 450.0, 0.2

# Close boilers, whose stages hang on the third decimal. validation/equilibrium/reference.py fits each
# k_ij to the relative volatility of CoolProp's reference equations, over the pressures of industrial columns.
_FITTED_KIJ = {
    ("115-07-1", "74-98-6"): 0.0096,  # propylene, propane
    ("106-97-8", "75-28-5"): -0.0013,  # the butanes
    ("7727-37-9", "7782-44-7"): -0.0121,  # nitrogen, oxygen
    ("7440-37-1", "7782-44-7"): 0.0145,  # argon, oxygen
    ("7440-37-1", "7727-37-9"): -0.0045,  # argon, nitrogen
}
FITTED_KIJ, CHEMSEP_KIJ = "fitted to CoolProp's reference equations", "ChemSep, as stored in thermo"
PREDICTED_KIJ = "E-PPR78, as stored in thermo"


class CriticalData(NamedTuple):
    temperature: float  # K
    pressure: float  # Pa
    volume: float  # m3/mol
    acentric_factor: float

    @property
    def compressibility(self) -> float:
        return self.pressure * self.volume / (GAS_CONSTANT * self.temperature)


def _vapor_pressures(cas: str) -> list[list[float]]:
    """The stored temperatures in K, and ln(p / Pa) at each."""
    if not (curve := pure_data(cas).curves.get("vapor_pressure")):
        return [[], []]
    return [NODES[curve["first"] :][: len(curve["samples"])].tolist(), list(curve["samples"])]


@lru_cache(maxsize=256)
def critical_data(cas: str | None) -> CriticalData | None:
    """None for an invented component, and for one that neither the tables nor its vapor pressure describe.

    What the tables lack comes from the vapor pressure, by omega = -1 - log10(p(0.7 Tc) / Pc), and from
    Pitzer's Z_c = 0.291 - 0.080 omega.
    """
    if cas is None:
        return None
    temperature, (T, ln_p) = pure_data(cas).critical_temperature, _vapor_pressures(cas)
    pressure, volume, omega = from_libraries(_ask_about_constants, cas)
    if T:
        slope, intercept = np.polyfit(1 / np.array(T[-3:]), ln_p[-3:], 1)
        pressure = pressure or math.exp(intercept + slope / temperature)
        if omega is None:
            ln_reduced = np.interp(_ACENTRIC_TEMPERATURE * temperature, T, ln_p) - math.log(pressure)
            omega = -1 - ln_reduced / math.log(10)
    if not pressure or omega is None:
        return None
    volume = volume or (0.291 - 0.080 * omega) * GAS_CONSTANT * temperature / pressure
    return CriticalData(temperature, pressure, volume, float(omega))


def _ask_about_constants(cas: str) -> list[float | None]:
    from chemicals import Pc, Vc, air, omega

    if cas == AIR:
        return [air.lemmon2000_air_P_reducing, 1 / air.lemmon2000_air_rho_reducing, omega(_NITROGEN)]
    return [Pc(cas), Vc(cas), omega(cas)]


@lru_cache(maxsize=256)
def twu_constants(cas: str, critical: CriticalData) -> tuple[float, float, float]:
    """L, M and N of Twu's alpha function, with which Peng-Robinson gives the stored vapor pressure.

    The published constants are good to about 1 %, which would be a tenth of a C3 splitter's alpha - 1.
    """
    L, M, N = from_libraries(_ask_about_twu, cas, list(critical), *_vapor_pressures(cas))
    return L, M, N


def _ask_about_twu(cas: str, critical: list[float], T: list[float], ln_p: list[float]) -> list[float]:
    """It starts from Pina-Martinez's constants, or from Le Guennec's correlation with the acentric factor."""
    from scipy.optimize import least_squares
    from thermo import PR, PRTranslatedConsistent
    from thermo.eos_alpha_functions import Twu91_alpha_pure as alpha
    from thermo.interaction_parameters import SPDB

    Tc, Pc, _, omega = critical
    pure = {"Tc": Tc, "Pc": Pc, "omega": omega, "T": Tc, "P": 1e5}
    row = SPDB.tables["PRTwu_PinaMartinez"].get(cas)
    published = [row[f"TwuPR{key}"] for key in "LMN"] if row else PRTranslatedConsistent(**pure).alpha_coeffs
    points = [(t, math.exp(value)) for t, value in zip(T, ln_p, strict=True)]
    points = [(t, p) for t, p in points if _LOWEST_FITTED_PRESSURE < p < Pc]
    if Tc < _CRYOGENIC:
        points = []
    elif len(points) < _FITTED_POINTS / 2:
        return list(published)
    soave, points = PR(**pure), points[:: -max(1, len(points) // _FITTED_POINTS)]
    # Above Tc, the published function suits the pure gas and Soave's the stored k_ij. Solubilities lie
    # between.
    hot = np.geomspace(_SUPERCRITICAL_FROM * Tc, max(_SUPERCRITICAL_UNTIL * Tc, _WARM), 4).tolist()
    between = [math.sqrt(alpha(t, Tc, *published) * soave.a_alpha_pure(t) / soave.a) for t in hot]

    def residuals(constants: Any) -> list[float]:
        eos = PRTranslatedConsistent(**pure, alpha_coeffs=tuple(constants), c=0.0)
        # Columns seldom run in a deep vacuum, where the stored curve is also least sure.
        below = [min(1.0, (p / 1e5) ** 0.25) * math.log(eos.Psat(t) / p) for t, p in points]
        above = [alpha(t, Tc, *constants) - target for t, target in zip(hot, between, strict=True)]
        return [*below, *np.multiply(_SUPERCRITICAL_WEIGHT, above)]

    return list(least_squares(residuals, published, bounds=(0.0, 10.0), gtol=1e-14).x.tolist())


@lru_cache(maxsize=1024)
def stored_kij(first: str, second: str) -> tuple[float, str] | None:
    """Peng-Robinson's k_ij and its source. Air is taken for nitrogen."""
    pair = sorted(_NITROGEN if cas == AIR else cas for cas in (first, second))
    if pair[0] == pair[1]:
        return 0.0, "zero, as air is mostly nitrogen"
    if (fitted := _FITTED_KIJ.get((pair[0], pair[1]))) is not None:
        return fitted, FITTED_KIJ
    found = from_libraries(_ask_about_kij, *pair)
    return (found[0], found[1]) if found else None


@cache
def _predicted_kijs() -> dict[str, dict[str, float]]:
    """thermo ships this table, and cannot load it."""
    import thermo

    path = Path(thermo.__file__).parent / "Interaction Parameters" / "eppr78_common.json"
    return dict(json.loads(path.read_text(encoding="utf-8"))["data"])


def _ask_about_kij(first: str, second: str) -> list[Any] | None:
    from thermo.interaction_parameters import IPDB

    keys = f"{first} {second}", f"{second} {first}"
    tables = [(IPDB.tables["ChemSep PR"], CHEMSEP_KIJ), (_predicted_kijs(), PREDICTED_KIJ)]
    found = ([table[key]["kij"], source] for table, source in tables for key in keys if key in table)
    return next(found, None)
