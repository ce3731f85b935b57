"""The data of virial.py: second virial coefficients and dimerization constants."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from packcol.base.constants import GAS_CONSTANT
from packcol.base.numerics import Array
from packcol.properties.building import pure
from packcol.properties.building.saturated import saturated
from packcol.properties.curves import NODES, SPACING, Curve, constant_curve, levelled, value_at
from packcol.properties.phase import update_residual
from packcol.properties.sources.critical_data import critical_data
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import WATER, Chemical, ComponentSpec
from packcol.properties.structs import MixtureData, PhaseState, call_phase_model
from packcol.properties.virial import HEAT_OF_DIMERIZATION, dimerizing_vapor, virial_vapor

# Tsonopoulos's (1974) f0 and f1, by powers of 1 / Tr.
_SIMPLE = (0.1445, -0.330, -0.1385, -0.0121, 0.0, 0.0, 0.0, 0.0, -0.000607)
_ACENTRIC = (0.0637, 0.0, 0.331, -0.423, 0.0, 0.0, 0.0, 0.0, -0.008)
_COLDEST, _SHARPNESS = 0.25, 16  # Tr is kept above the first, where its eighth power would run away
# k_ij of water with CO2 and H2S, and with any other gas or hydrocarbon. They are recalled from Tsonopoulos.
_WATER_WITH_ACID_GAS, _WATER_WITH_NON_POLAR, _ACID_GASES = 0.15, 0.34, ("124-38-9", "7783-06-4")
_SIMPLE_GAS = 200.0  # K. With a lower critical temperature, a gas is as non-polar as nitrogen.
_LEVELLED_FROM, _LEVELLED_WITHIN = 0.95, 0.05  # reduced temperatures: no saturated vapor exists past 1
# Formic, acetic, propionic and butyric acid. The latent heats of the others do not show their dimers.
LOWER_ACIDS = ("64-18-6", "64-19-7", "79-09-4", "107-92-6")


def _kij_with_water(other: str) -> float | None:
    data = pure_data(other)
    if other in _ACID_GASES:
        return _WATER_WITH_ACID_GAS
    return _WATER_WITH_NON_POLAR if data.critical_temperature < _SIMPLE_GAS or data.is_hydrocarbon else None


def second_virial(first: str | None, second: str | None, T: Array) -> Array:
    """B_ij = (f0(Tr) + omega f1(Tr)) R Tc / Pc, in m3/mol, by Tsonopoulos without his polar terms.

    Two unlike molecules have the means of omega, Z_c and v_c^(1/3), and Tc = (1 - k_ij) sqrt(Tc_i Tc_j),
    where 1 - k_ij = sqrt(v_ci v_cj) / v_cij (Poling, Prausnitz and O'Connell, chapter 5). A salt has B = 0.
    """
    one, other = critical_data(first), critical_data(second)
    if not (first and second and one and other):
        return np.zeros_like(T)
    volume = ((one.volume ** (1 / 3) + other.volume ** (1 / 3)) / 2) ** 3
    kij = _kij_with_water(second if first == WATER else first) if WATER in (first, second) else None
    Tc = math.sqrt(one.temperature * other.temperature)
    Tc *= math.sqrt(one.volume * other.volume) / volume if kij is None else 1 - kij
    omega = (one.acentric_factor + other.acentric_factor) / 2
    Zc = (one.compressibility + other.compressibility) / 2
    inverse = ((T / Tc) ** _SHARPNESS + _COLDEST**_SHARPNESS) ** (-1 / _SHARPNESS)
    coefficients = np.add(_SIMPLE, np.multiply(omega, _ACENTRIC))
    return np.polynomial.polynomial.polyval(inverse, coefficients) * volume / Zc


@lru_cache(maxsize=1024)
def _virial_curves(first: str | None, second: str | None) -> tuple[Curve, Curve]:
    """B / RT, and its slope."""

    def reduced(T: Array) -> Array:
        return second_virial(first, second, T) / (GAS_CONSTANT * T)

    if not (first and second):
        return constant_curve(0.0), constant_curve(0.0)
    step = 1e-5 * NODES
    return Curve(reduced(NODES)), Curve((reduced(NODES + step) - reduced(NODES - step)) / (2 * step))


@lru_cache(maxsize=64)
def dimerization_constant(cas: str) -> tuple[float, float]:
    """K in 1/Pa at the normal boiling point, and that temperature. Any higher acid takes butyric acid's.

    Clapeyron's equation gives the saturated vapor's Z = latent heat / (R T^2 d(ln p)/dT), and what the second
    virial coefficient leaves of it is due to the dimers: their true fraction is z = 1 / Z - 1, and
    K p = z / (1 - z)^2.
    """
    cas = cas if cas in LOWER_ACIDS else LOWER_ACIDS[-1]
    acid, T = ComponentSpec(cas, Chemical(cas, cas, "", 1.0)), pure_data(cas).boiling_point
    ln_pressure, latent = pure.vapor_pressure(acid).values, pure.pure_property(acid, "latent_heat").values
    pressure = math.exp(value_at(ln_pressure, T))
    Z = value_at(latent / (GAS_CONSTANT * NODES**2 * np.gradient(ln_pressure, SPACING)), T)
    B = float(second_virial(cas, cas, np.array(T)))
    Z += pressure * (pure_data(cas).boiling_volume - B) / (GAS_CONSTANT * T)
    dimers = 1 / Z - 1
    return dimers / (1 - dimers) ** 2 / pressure, T


def fill_real_vapor(data: MixtureData, numbers: Sequence[str | None]) -> list[object]:
    """For the components with these CAS numbers. Returns what the data's addresses point to."""
    kept: list[object] = []
    for i, cas in enumerate(numbers):
        for j in range(i + 1):
            kept.append(curves := _virial_curves(cas, numbers[j]))
            data.virial[i, j], data.virial_slope[i, j] = (curve.address for curve in curves)
        if cas and pure_data(cas).is_acid:
            K, T = dimerization_constant(cas)
            data.root_dimerization[i] = math.sqrt(K * math.exp(HEAT_OF_DIMERIZATION / (GAS_CONSTANT * T)))
    data.vapor_model = call_phase_model.address_of(
        dimerizing_vapor if data.root_dimerization.any() else virial_vapor
    )
    return kept


def saturated_vapor(cas: str | None, ln_pressure: Array, liquid_volume: Array) -> tuple[Array, Array]:
    """The liquid's ln(f / p_sat) at zero pressure, and the saturated vapor's residual enthalpy in J/mol.

    f = p_sat phi_sat exp(-v p_sat / RT), so that a pure liquid still boils at its vapor pressure.
    """
    if (critical := critical_data(cas)) is None:
        return np.zeros_like(NODES), np.zeros_like(NODES)
    data = MixtureData.new()
    data.n = 1
    _kept = fill_real_vapor(data, [cas])
    T = levelled(_LEVELLED_FROM * critical.temperature, _LEVELLED_WITHIN * critical.temperature)
    vapor = saturated(data.vapor_model, data, T, ln_pressure)
    poynting = np.interp(T, NODES, liquid_volume) * vapor.pressure / (GAS_CONSTANT * T)
    return vapor.ln_phi - poynting, vapor.residual_enthalpy


def virial_compressibility(data: MixtureData, y: Array, temperature: float, pressure: float) -> float:
    """Z of a vapor by the virial equation alone, without any dimers."""
    vapor = PhaseState.new()
    vapor.composition[: len(y)], vapor.temperature, vapor.pressure = y, temperature, pressure
    update_residual(call_phase_model.address_of(virial_vapor), data, vapor)
    return float(vapor.residual.compressibility)
