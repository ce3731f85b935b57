"""The flash of a feed z into a vapor and a liquid in equilibrium, by successive substitution.

At a vapor fraction psi, x_i = z_i / (1 + psi (K_i - 1)) and y_i = K_i x_i (Rachford and Rice, 1952).
"""

import math

from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.properties.equilibrium import (
    MAX_TEMPERATURE,
    MIN_TEMPERATURE,
    START_TEMPERATURE,
    temperature_after,
)
from packcol.properties.k_values import are_two_phases, k_values, raoult_k_values
from packcol.properties.peng_robinson import CRITICAL_PACKING
from packcol.properties.phase import liquid_enthalpy, vapor_enthalpy
from packcol.properties.structs import Equilibrium, FlashUnknown, MixtureData, Phases, call_flash_model

_INSOLUBLE_K, _ABSENT_FRACTION = 1e100, 1e-50
_TOLERANCE, _ROUNDING = 3e-14, 4e-16
_MAX_ITERATIONS, _RACHFORD_RICE_ITERATIONS = 5000, 200
# The limit on a step in temperature, in K, and how it adapts.
_MAX_TEMPERATURE_STEP, _MIN_TEMPERATURE_STEP = 100.0, 1e-3
_SHRINKAGE, _GROWTH = 0.5, 1.2
_MIN_SLOPE = 1e-12
_START_PRESSURE, _MAX_LN_PRESSURE_STEP, _MAX_CUBIC_LN_STEP = 1e5, 5.0, 0.1
_MIN_PRESSURE_SLOPE = 0.05
# An equation of state takes over from Raoult's law at this residual, and then takes short steps, in K.
_ESTIMATED_WITHIN, _MAX_CUBIC_STEP = 0.02, 8.0
_CUBIC_TOLERANCE = 3e-13  # for its greater rounding error
_SETTLED = 300  # iterations with all of the feed in one phase
_TRIVIAL, _NEAR_CRITICAL = 1e-8, 0.1  # a difference in mole fractions; a thermodynamic factor
# Substitution is damped from these iterations on, by these factors.
_DAMPED_FROM, _DAMPING = 30, 0.5
_HEAVILY_DAMPED_FROM, _HEAVY_DAMPING = 1000, 0.15
_EXTRAPOLATED_FROM, _EXTRAPOLATED_EVERY = 100, 50
_SLOW_RATIO = 0.8  # of one step to the last, above which it is extrapolated
_MIN_CONTRACTION = 1e-4
_MAX_CHANGE = 0.3  # of a mole fraction, relative to itself


@kernel
def flash_k_value(mixture: MixtureData, state: Equilibrium, i: int) -> float:
    """K, kept finite. A solute that is absorbed irreversibly belongs to the gas until it meets the bed."""
    phases = mixture.phases[i]
    if phases == Phases.GAS_ONLY or (mixture.is_irreversible[i] and phases != Phases.LIQUID_ONLY):
        return _INSOLUBLE_K
    return max(state.K[i], 1.0 / _INSOLUBLE_K)


@kernel
def split(mixture: MixtureData, state: Equilibrium, z: Array, slopes: Array) -> tuple[float, float, float]:
    """Set the next x, and y, at the present K.

    Returns ln(sum y / sum x), its slope from these slopes of ln K, and the change in the compositions.
    """
    psi, x, y = state.vapor_fraction, state.next_fractions, state.step
    liquid = vapor = liquid_slope = vapor_slope = change = 0.0
    for i in range(mixture.n):
        K = flash_k_value(mixture, state, i)
        denominator = 1.0 - psi + psi * K
        x[i] = z[i] / denominator
        y[i] = K * x[i]
        liquid += x[i]
        vapor += y[i]
        slope = slopes[i] * mixture.is_volatile[i]
        liquid_slope -= x[i] * slope * psi * K / denominator
        vapor_slope += y[i] * slope * (1.0 - psi) / denominator
    for i in range(mixture.n):
        x[i] /= liquid
        y[i] /= vapor
        change = max(change, abs(x[i] - state.liquid.composition[i]))
        if mixture.k_model:
            change = max(change, abs(y[i] - state.vapor.composition[i]))
        state.vapor.composition[i] = y[i]
    return math.log(vapor / liquid), vapor_slope / vapor - liquid_slope / liquid, change


@kernel
def _start(mixture: MixtureData, state: Equilibrium, z: Array) -> tuple[bool, float]:
    """Returns whether K must first be estimated, and the tolerance.

    From x = y, an equation of state may find K = 1.
    """
    for i in range(mixture.n):
        state.liquid.composition[i] = state.vapor.composition[i] = z[i]
    return (True, _CUBIC_TOLERANCE) if mixture.liquid_model else (False, _TOLERANCE)


@kernel
def _update_k_values(mixture: MixtureData, state: Equilibrium, is_estimate: bool) -> None:
    if is_estimate:
        raoult_k_values(mixture, state)
    else:
        k_values(mixture, state)


@kernel
def finish(mixture: MixtureData, state: Equilibrium) -> bool:
    """Take the last split as the answer, with exactly nothing where a component cannot be."""
    x, y = state.liquid.composition, state.vapor.composition
    for i in range(mixture.n):
        phases = mixture.phases[i]
        x[i] = state.next_fractions[i]
        x[i] = 0.0 if phases == Phases.GAS_ONLY and x[i] < _ABSENT_FRACTION else x[i]
        y[i] = 0.0 if phases == Phases.LIQUID_ONLY and y[i] < _ABSENT_FRACTION else y[i]
    return True


@kernel
def _substitute(n: int, state: Equilibrium, iteration: int, change: float, last_change: float) -> None:
    """Move x toward the next x.

    Plain substitution oscillates where the components attract strongly, so it is damped in time. It crawls
    where they nearly demix, so now and then it is extrapolated, by the dominant eigenvalue.
    """
    x, next_x = state.liquid.composition, state.next_fractions
    factor = 1.0 if iteration < _DAMPED_FROM else _DAMPING
    factor = factor if iteration < _HEAVILY_DAMPED_FROM else _HEAVY_DAMPING
    is_due = iteration >= _EXTRAPOLATED_FROM and (iteration + 1) % _EXTRAPOLATED_EVERY == 0
    if is_due and change > _SLOW_RATIO * last_change:
        factor /= max(1.0 - change / last_change, _MIN_CONTRACTION)
        for i in range(n):
            if abs(next_x[i] - x[i]) * factor > _MAX_CHANGE * abs(x[i]) > 0.0:
                factor = _MAX_CHANGE * abs(x[i] / (next_x[i] - x[i]))
    for i in range(n):
        x[i] += factor * (next_x[i] - x[i])


@kernel
def flash_at_fraction(mixture: MixtureData, state: Equilibrium, z: Array) -> bool:
    """From the vapor fraction and P: T, x and y, by Newton's steps on ln(sum y / sum x) = 0."""
    if mixture.flash_model:
        return call_flash_model(mixture.flash_model, mixture, state, z, FlashUnknown.TEMPERATURE, math.nan)
    is_estimate, tolerance = _start(mixture, state, z)
    state.temperature = START_TEMPERATURE
    max_step, last_residual, last_change = _MAX_TEMPERATURE_STEP, 0.0, 1.0
    for iteration in range(_MAX_ITERATIONS):
        _update_k_values(mixture, state, is_estimate)
        residual, slope, change = split(mixture, state, z, state.dlnK_dT)
        if abs(residual) < tolerance and change < tolerance and not is_estimate:
            if are_two_phases(mixture, state):
                return finish(mixture, state)
            break
        is_estimate &= abs(residual) > _ESTIMATED_WITHIN
        _substitute(mixture.n, state, iteration, change, last_change)
        # Between wide boilers the slope all but vanishes: overshooting shortens the next step.
        max_step *= _SHRINKAGE if residual * last_residual < 0.0 else _GROWTH
        longest = _MAX_CUBIC_STEP if mixture.liquid_model and not is_estimate else _MAX_TEMPERATURE_STEP
        max_step = min(max(max_step, _MIN_TEMPERATURE_STEP), longest)
        last_residual, last_change = residual, change
        step = min(max(-residual / max(slope, _MIN_SLOPE), -max_step), max_step)
        state.temperature = temperature_after(state.temperature, step)
        if not MIN_TEMPERATURE < state.temperature < MAX_TEMPERATURE:
            break
    state.temperature = 0.0
    return False


@kernel
def saturation_pressure(mixture: MixtureData, state: Equilibrium, z: Array) -> bool:
    """From the vapor fraction and T: P, x and y, by the same steps in ln P."""
    if mixture.flash_model:
        return call_flash_model(mixture.flash_model, mixture, state, z, FlashUnknown.PRESSURE, math.nan)
    is_estimate, tolerance = _start(mixture, state, z)
    is_estimate |= mixture.k_model != 0
    state.pressure, last_change = _START_PRESSURE, 1.0
    for iteration in range(_MAX_ITERATIONS):
        _update_k_values(mixture, state, is_estimate)
        residual, slope, change = split(mixture, state, z, state.dlnK_dlnP)
        if abs(residual) < tolerance and change < tolerance and not is_estimate:
            return are_two_phases(mixture, state) and finish(mixture, state)
        _substitute(mixture.n, state, iteration, change, last_change)
        longest = _MAX_CUBIC_LN_STEP if mixture.liquid_model and not is_estimate else _MAX_LN_PRESSURE_STEP
        state.pressure *= math.exp(min(max(residual / max(-slope, _MIN_PRESSURE_SLOPE), -longest), longest))
        is_estimate &= abs(residual) > _ESTIMATED_WITHIN
        last_change = change
    return False


@kernel
def rachford_rice(n: int, z: Array, K: Array) -> float:
    """The psi within 0 to 1 at which sum(z_i (K_i - 1) / (1 + psi (K_i - 1))) = 0."""
    bubble = dew = 0.0
    for i in range(n):
        bubble += z[i] * (K[i] - 1.0)
        dew += z[i] * (1.0 / K[i] - 1.0)
    if bubble <= 0.0 or dew <= 0.0:
        return 0.0 if bubble <= 0.0 else 1.0
    low, high, psi = 0.0, 1.0, 0.5
    for _ in range(_RACHFORD_RICE_ITERATIONS):
        residual = slope = 0.0
        for i in range(n):
            term = (K[i] - 1.0) / (1.0 - psi + psi * K[i])
            residual += z[i] * term
            slope += z[i] * term * term
        if abs(residual) <= _ROUNDING * slope * psi:
            break
        low, high = (psi, high) if residual > 0.0 else (low, psi)
        psi += residual / slope
        if not low < psi < high:
            psi = 0.5 * (low + high)
    return psi


@kernel
def _is_flashed(mixture: MixtureData, state: Equilibrium, z: Array) -> bool:
    """Whether the flash has told liquid from vapor. An absent phase need not exist, even as an incipient one.

    Where an equation of state finds no second phase, the feed is a liquid if it is denser than a critical
    fluid.
    """
    absent = state.vapor if state.vapor_fraction == 0.0 else state.liquid
    is_single = state.vapor_fraction == 0.0 or state.vapor_fraction == 1.0
    if are_two_phases(mixture, state) or (is_single and absent.residual.is_extrapolated):
        return True
    is_sound = True
    for i in range(mixture.n):
        is_sound &= abs(state.next_fractions[i] - state.vapor.composition[i]) < _TRIVIAL
        # The thermodynamic factor, 1 + z d ln(phi) / dz, vanishes at a mixture's critical point.
        is_sound &= z[i] * state.liquid.dlnphi_dn[i, i] >= (_NEAR_CRITICAL - 1.0) * (1.0 - z[i]) - _TRIVIAL
        state.next_fractions[i] = state.vapor.composition[i] = z[i]
    state.vapor_fraction = 0.0 if state.liquid.residual.packing_fraction > CRITICAL_PACKING else 1.0
    return is_sound


@kernel
def flash_at_temperature(mixture: MixtureData, state: Equilibrium, z: Array) -> bool:
    """From T and P: the vapor fraction, x and y. An absent phase is the incipient one, if there is any."""
    if mixture.flash_model:
        return call_flash_model(mixture.flash_model, mixture, state, z, FlashUnknown.VAPOR_FRACTION, math.nan)
    is_estimate, tolerance = _start(mixture, state, z)
    last_change, last_fraction, unchanged = 1.0, math.nan, 0
    for iteration in range(_MAX_ITERATIONS):
        _update_k_values(mixture, state, is_estimate)
        for i in range(mixture.n):
            state.step[i] = flash_k_value(mixture, state, i)
        state.vapor_fraction = rachford_rice(mixture.n, z, state.step)
        _, _, change = split(mixture, state, z, state.dlnK_dT)
        if change < tolerance and not is_estimate:
            return _is_flashed(mixture, state, z) and finish(mixture, state)
        # Far from saturation, the search for an incipient phase that cannot exist may cycle.
        unchanged = unchanged + 1 if state.vapor_fraction == last_fraction else 0
        last_fraction = state.vapor_fraction
        if mixture.liquid_model and unchanged > _SETTLED and last_fraction * (1.0 - last_fraction) == 0.0:
            return finish(mixture, state)
        _substitute(mixture.n, state, iteration, change, last_change)
        is_estimate, last_change = False, change
    return False


@kernel
def _adiabatic_split(
    mixture: MixtureData, state: Equilibrium, z: Array, superheat: float, cooling: float
) -> tuple[float, float]:
    """Rachford and Rice's psi for K exp(dlnK_dT dT), and that step dT = superheat - cooling psi, in K."""
    low, high, psi, step = 0.0, 1.0, 0.0, 0.0
    for _ in range(_RACHFORD_RICE_ITERATIONS):
        wanted, residual, slope = superheat - cooling * psi, 0.0, 0.0
        step = min(max(wanted, -_MAX_CUBIC_STEP), _MAX_CUBIC_STEP)
        for i in range(mixture.n):
            dlnK_dT = state.dlnK_dT[i] * mixture.is_volatile[i]
            K = flash_k_value(mixture, state, i) * math.exp(dlnK_dT * step)
            inverse = 1.0 / (1.0 - psi + psi * K)
            residual += z[i] * (K - 1.0) * inverse
            slope += z[i] * inverse**2 * ((K - 1.0) ** 2 + (step == wanted) * cooling * dlnK_dT * K)
        low, high = (psi, high) if residual > 0.0 else (low, psi)
        if high == 0.0 or abs(residual) <= _ROUNDING * slope * psi or high - low <= _ROUNDING * high:
            break
        psi += residual / slope
        if not low < psi < high:
            psi = 0.5 * (low + high)
    return psi, step


@kernel
def flash_at_enthalpy(mixture: MixtureData, state: Equilibrium, z: Array, enthalpy: float) -> bool:
    """From the enthalpy in J/mol, P and a first T: T, the vapor fraction, x and y.

    Each pass takes the enthalpy as linear in T and in psi, which serves a pure liquid and wide boilers alike.
    """
    if mixture.flash_model:
        return call_flash_model(mixture.flash_model, mixture, state, z, FlashUnknown.VAPOR_FRACTION, enthalpy)
    is_estimate, tolerance = _start(mixture, state, z)
    liquid, vapor, last_change = state.liquid, state.vapor, 1.0
    state.vapor_fraction = 0.0
    for iteration in range(_MAX_ITERATIONS):
        _update_k_values(mixture, state, is_estimate)
        split(mixture, state, z, state.dlnK_dT)
        liquid.temperature = vapor.temperature = state.temperature
        liquid.pressure = vapor.pressure = state.pressure
        liquid_enthalpy(mixture, liquid)
        vapor_enthalpy(mixture, vapor)
        surplus, latent_heat, capacity = enthalpy, 0.0, 0.0
        for i in range(mixture.n):
            surplus -= z[i] * liquid.partial_enthalpy[i]
            latent_heat += vapor.composition[i] * (vapor.partial_enthalpy[i] - liquid.partial_enthalpy[i])
            capacity += z[i] * liquid.partial_heat_capacity[i]
        psi, step = _adiabatic_split(mixture, state, z, surplus / capacity, latent_heat / capacity)
        state.vapor_fraction = psi
        _, _, change = split(mixture, state, z, state.dlnK_dT)
        if abs(step) < tolerance * state.temperature and change < tolerance and not is_estimate:
            return finish(mixture, state)
        _substitute(mixture.n, state, iteration, change, last_change)
        state.temperature += step * (1.0 if iteration < _DAMPED_FROM else _DAMPING)
        is_estimate, last_change = False, change
        if not MIN_TEMPERATURE < state.temperature < MAX_TEMPERATURE:
            break
    return False
