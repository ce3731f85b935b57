"""Bubble points, dew points, and the vapor over a liquid.

The methods are those of Seader, Henley and Roper, Separation Process Principles, chapter 4.
"""

import math

from packcol.compiled.kernel import kernel
from packcol.properties.k_values import (
    apply_given_volatilities,
    are_two_phases,
    model_k_values,
    raoult_k_values,
    set_conditions,
)
from packcol.properties.phase import update_residual
from packcol.properties.structs import (
    Equilibrium,
    FlashUnknown,
    MixtureData,
    Phases,
    PhaseState,
    call_bubble_model,
    call_equilibrium_model,
    call_flash_model,
)

START_TEMPERATURE, MIN_TEMPERATURE, MAX_TEMPERATURE = 340.0, 20.0, 2040.0
_LOOSEST_TOLERANCE = 1e-5  # beyond it, the error is no longer the square of the last step
# The error left is about this many times the square of the last step, in which dT / T has this weight.
_BUBBLE_ERROR, _NEWTON_ERROR, _TEMPERATURE_WEIGHT = 10.0, 4.0, 3.0
_SERIES_RANGE, _LN_OF_ZERO = 0.02, -1e3
_BUBBLE_ITERATIONS, _NEWTON_ITERATIONS, _VAPOR_ITERATIONS = 100, 2000, 50
_VAPOR_TOLERANCE = 1e-7  # of the last step, whose square is the error
# A dew point starts with a few substitutions. Of each cycle of iterations, the first ones are Newton's.
_FIRST_SUBSTITUTIONS, _CYCLE, _NEWTON_STEPS = 3, 60, 15
# An equation of state needs a closer start than that, and has a narrow range of temperatures with two phases.
_CUBIC_SUBSTITUTIONS, _CUBIC_ITERATIONS, _MAX_CUBIC_STEP = 12, 180, 0.03
_DAMPING, _LATE_DAMPING, _LATE_ITERATION = 0.5, 0.1, 600
_MIN_PIVOT, _MIN_DLNK_DT = 1e-7, 1e-3
_DIFFERENCE_STEP = 1e-6


@kernel
def temperature_after(temperature: float, linear_step: float) -> float:
    """Take a Newton step in 1/T, in which ln K is nearly linear, limited to a third of T."""
    step = min(max(linear_step, -0.5 * temperature), 0.25 * temperature)
    return temperature * temperature / (temperature - step)


@kernel
def _series_exp(value: float) -> float:
    return 1.0 + value * (1.0 + value * (0.5 + value * (1.0 / 6.0)))


@kernel
def _series_log(value: float) -> float:
    """Close enough for a Newton step, and quicker near 1."""
    excess = value - 1.0
    if abs(excess) < _SERIES_RANGE:
        return excess * (1.0 - excess * (0.5 - excess * (1.0 / 3.0)))
    return math.log(value) if value > 0.0 else _LN_OF_ZERO


@kernel
def _raoult_bubble_point(mixture: MixtureData, state: Equilibrium, tolerance: float) -> bool:
    """Where K does not depend on y, the temperature is the only unknown.

    The steps are of second order, and kept within a bracket. The last corrects K by its slope alone.
    """
    n, x, K, dlnK_dT = mixture.n, state.liquid.composition, state.K, state.dlnK_dT
    if not MIN_TEMPERATURE < state.temperature < MAX_TEMPERATURE:
        state.temperature = START_TEMPERATURE
    amount = 0.0
    for i in range(n):
        amount += x[i]
    per_amount, low, high = 1.0 / amount, MIN_TEMPERATURE, MAX_TEMPERATURE
    state.liquid.wants_gradient = False
    for _ in range(_BUBBLE_ITERATIONS):
        raoult_k_values(mixture, state)
        temperature, total, slope, square = state.temperature, 0.0, 0.0, 0.0
        for i in range(n):
            total += K[i] * x[i]
            term = K[i] * x[i] * dlnK_dT[i]
            slope += term
            square += term * dlnK_dT[i]
        residual = _series_log(total * per_amount)
        low, high = (temperature, high) if residual < 0.0 else (low, temperature)
        if not slope > 0.0:
            state.temperature = 0.5 * (low + min(high, 2.0 * temperature))
            continue
        kelvins = total / slope
        # The second-order term of the step comes from the spread of the components' slopes.
        spread = square / slope * kelvins - 1.0
        step = -residual * kelvins * (1.0 + min(max(0.5 * residual * spread, -0.5), 0.5))
        set_conditions(state, temperature_after(temperature, step))
        if _BUBBLE_ERROR * step * step < min(tolerance, _LOOSEST_TOLERANCE) * temperature * temperature:
            total = 0.0
            for i in range(n):
                K[i] *= _series_exp(dlnK_dT[i] * step)
                total += K[i] * x[i]
            inverse = 1.0 / total
            for i in range(n):
                K[i] *= amount * inverse
            apply_given_volatilities(mixture, state)
            for i in range(n):
                state.vapor.composition[i] = K[i] * x[i] * per_amount
            return True
        if not low < state.temperature < high:
            state.temperature = 0.5 * (low + high)
    state.temperature = 0.0
    return False


@kernel
def _solve_steps(n: int, state: Equilibrium, phase: PhaseState) -> bool:
    """Apply the inverse of (I + diag(next_fractions) dlnphi_dn) to `step` and to `step_per_kelvin`.

    For a stable phase the matrix is similar to a positive definite one, and needs no pivoting. For any
    other, it returns False.
    """
    a, step, per_kelvin = phase.matrices, state.step, state.step_per_kelvin
    for i in range(n):
        for j in range(n):
            a[0, i, j] = state.next_fractions[i] * phase.dlnphi_dn[i, j]
        a[0, i, i] += 1.0
    for k in range(n):
        if not a[0, k, k] > _MIN_PIVOT:
            return False
        a[0, k, k] = 1.0 / a[0, k, k]
        for i in range(k + 1, n):
            factor = a[0, i, k] * a[0, k, k]
            for j in range(k + 1, n):
                a[0, i, j] -= factor * a[0, k, j]
            step[i] -= factor * step[k]
            per_kelvin[i] -= factor * per_kelvin[k]
    for i in range(n - 1, -1, -1):
        for j in range(i + 1, n):
            step[i] -= a[0, i, j] * step[j]
            per_kelvin[i] -= a[0, i, j] * per_kelvin[j]
        step[i] *= a[0, i, i]
        per_kelvin[i] *= a[0, i, i]
    return True


@kernel
def _take_step(
    n: int, state: Equilibrium, phase: PhaseState, sign: float, residual: float, dT: float
) -> float:
    """Move the new phase's fractions and K by Newton's step, and return its size."""
    fractions, step, gradient = phase.composition, state.step, phase.dlnphi_dn
    for i in range(n):
        step[i] -= state.step_per_kelvin[i] * dT
    largest = total = 0.0
    for i in range(n):
        change, size = sign * state.dlnK_dT[i] * dT, abs(step[i])
        for j in range(n):
            change += gradient[i, j] * step[j]
            size += abs(gradient[i, j] * step[j])
        largest = max(largest, size)
        # Multiplying keeps a trace's relative accuracy, and its sign.
        fractions[i] = state.next_fractions[i] * _series_exp(min(max(residual - change, -1.0), 1.0))
        state.K[i] *= _series_exp(sign * change)
        total += fractions[i]
    inverse = 1.0 / total
    for i in range(n):
        fractions[i] *= inverse
    return largest + _TEMPERATURE_WEIGHT * abs(dT) / state.temperature


@kernel
def _saturation_point(
    mixture: MixtureData, state: Equilibrium, tolerance: float, is_dew: bool, substitutions: int
) -> bool:
    """The T and the composition of the new phase, x_i = y_i / K_i or y_i = K_i x_i, by Newton's method.

    It starts with some substitutions by Raoult's law. Where the new phase is unstable, or Newton cycles, it
    takes damped substitution steps too, which lead to a stable phase.
    """
    n, sign, next_fractions = mixture.n, 1.0 if is_dew else -1.0, state.next_fractions
    new, given = (
        (state.liquid, state.vapor.composition) if is_dew else (state.vapor, state.liquid.composition)
    )
    fractions, amount = new.composition, 0.0
    for i in range(n):
        amount += given[i]
    per_amount, state.liquid.wants_gradient = 1.0 / amount, is_dew
    for iteration in range(-substitutions, _CUBIC_ITERATIONS if mixture.liquid_model else _NEWTON_ITERATIONS):
        if iteration < 0:
            raoult_k_values(mixture, state)
        else:
            model_k_values(mixture, state)
        total = slope = 0.0
        for i in range(n):
            ratio = 1.0 / state.K[i] if is_dew else state.K[i]
            next_fractions[i] = given[i] * ratio if mixture.is_volatile[i] else 0.0
            total += next_fractions[i]
        if not total > 0.0:
            break
        residual, inverse = _series_log(total * per_amount), 1.0 / total
        for i in range(n):
            next_fractions[i] *= inverse
            state.step[i] = next_fractions[i] * (1.0 + residual) - fractions[i]
            state.step_per_kelvin[i] = sign * next_fractions[i] * state.dlnK_dT[i]
            slope += next_fractions[i] * state.dlnK_dT[i]
        excess, excess_slope, error = -1.0, 0.0, math.inf
        is_newton = iteration >= 0 and iteration % _CYCLE < _NEWTON_STEPS and abs(residual) < 1.0
        if is_newton and _solve_steps(n, state, new):
            for i in range(n):
                excess += state.step[i] + fractions[i]
                excess_slope += state.step_per_kelvin[i]
        is_newton = sign * excess_slope > 0.0
        step = excess / excess_slope if is_newton else sign * residual / max(slope, _MIN_DLNK_DT)
        if mixture.liquid_model and iteration >= 0 and abs(step) > _MAX_CUBIC_STEP * state.temperature:
            is_newton, step = False, math.copysign(_MAX_CUBIC_STEP * state.temperature, step)
        if is_newton:
            error = _take_step(n, state, new, sign, residual, step)
        else:
            damping = _DAMPING if iteration < _LATE_ITERATION else _LATE_DAMPING
            for i in range(n):
                fractions[i] += (next_fractions[i] - fractions[i]) * damping
        temperature = temperature_after(state.temperature, step)
        set_conditions(state, min(max(temperature, MIN_TEMPERATURE), MAX_TEMPERATURE))
        if _NEWTON_ERROR * error * error < min(tolerance, _LOOSEST_TOLERANCE):
            if are_two_phases(mixture, state):
                return True
            break
    state.temperature = 0.0
    return False


@kernel
def _has_start(n: int, state: Equilibrium, phase: PhaseState) -> bool:
    amount = 0.0
    for i in range(n):
        amount += phase.composition[i]
    return MIN_TEMPERATURE < state.temperature < MAX_TEMPERATURE and 0.5 < amount < 2.0


@kernel
def real_bubble_point(mixture: MixtureData, state: Equilibrium, tolerance: float) -> bool:
    """Where K depends on y. If the start fails, or there is none, Raoult's law gives one."""
    for attempt in range(0 if _has_start(mixture.n, state, state.vapor) else 1, 2):
        has_start = attempt == 0 or _raoult_bubble_point(mixture, state, _LOOSEST_TOLERANCE)
        if has_start and _saturation_point(mixture, state, tolerance, False, 0):
            return True
    return False


@kernel
def bubble_point(mixture: MixtureData, state: Equilibrium, tolerance: float) -> bool:
    """From x and P, the T at which sum(K_i x_i) = 1, with K and y. It starts from T and y, unless T is 0."""
    if mixture.bubble_model:
        return call_bubble_model(mixture.bubble_model, mixture, state, tolerance)
    return _raoult_bubble_point(mixture, state, tolerance)


@kernel
def dew_point(mixture: MixtureData, state: Equilibrium, tolerance: float) -> bool:
    """From y and P, the T and x at which x_i = y_i / K_i. It starts from T and x, unless T is 0."""
    n, x, y = mixture.n, state.liquid.composition, state.vapor.composition
    if mixture.volatility_model:
        call_equilibrium_model(mixture.volatility_inverse, mixture, state)
        for i in range(n):
            state.step[i] = y[i]
        converged = _raoult_bubble_point(mixture, state, tolerance)
        for i in range(n):
            y[i] = state.step[i]
        return converged
    if mixture.flash_model:
        state.vapor_fraction, z, amount = 1.0, state.step_per_kelvin, 0.0
        for i in range(n):
            amount += y[i]
        for i in range(n):
            z[i] = y[i] / amount
        return call_flash_model(mixture.flash_model, mixture, state, z, FlashUnknown.TEMPERATURE, math.nan)
    for attempt in range(0 if _has_start(n, state, state.liquid) else 1, 2):
        substitutions = attempt * (_CUBIC_SUBSTITUTIONS if mixture.liquid_model else _FIRST_SUBSTITUTIONS)
        if attempt > 0:
            state.temperature, amount = START_TEMPERATURE, 0.0
            for i in range(n):
                amount += y[i]
            for i in range(n):
                x[i] = y[i] / amount
        if _saturation_point(mixture, state, tolerance, True, substitutions):
            return True
    return False


@kernel
def real_equilibrium_vapor(mixture: MixtureData, state: Equilibrium) -> None:
    """Where K depends on y: Newton's method on y_i - K_i(y) x_i = 0. A failure leaves y not a number."""
    n, x, y, step = mixture.n, state.liquid.composition, state.vapor.composition, state.step
    ln_phi = state.vapor.residual.ln_phi
    model_k_values(mixture, state)
    for i in range(n):
        state.first_K[i], state.first_ln_phi[i] = state.K[i], ln_phi[i]
    for iteration in range(_VAPOR_ITERATIONS):
        if iteration > 0:  # The liquid stays as it is, so K changes only as 1 / phi of the vapor.
            update_residual(mixture.vapor_model, mixture, state.vapor)
            for i in range(n):
                state.K[i] = state.first_K[i] * math.exp(state.first_ln_phi[i] - ln_phi[i])
        for i in range(n):
            state.next_fractions[i] = state.K[i] * x[i]
            step[i] = 0.0 if mixture.phases[i] == Phases.GAS_ONLY else state.next_fractions[i] - y[i]
            state.step_per_kelvin[i] = 0.0
        is_newton, largest = _solve_steps(n, state, state.vapor), 0.0
        for i in range(n):
            change = 0.0
            for j in range(n if is_newton else 0):
                change += state.vapor.dlnphi_dn[i, j] * step[j]
            largest = max(largest, abs(step[i]), abs(change))
            if mixture.phases[i] != Phases.GAS_ONLY:
                state.K[i] *= _series_exp(-min(max(change, -1.0), 1.0))
                y[i] = state.K[i] * x[i]
        if is_newton and largest < _VAPOR_TOLERANCE:
            return
    for i in range(n):
        y[i] = math.nan


@kernel
def equilibrium_vapor(mixture: MixtureData, state: Equilibrium, with_gradient: bool) -> None:
    """y_i = K_i x_i at T and P. The caller's y is an estimate, but an insoluble gas's stands.

    `with_gradient` also gives the liquid's d ln(phi_i) / d n_j, for less than a second evaluation.
    """
    state.liquid.wants_gradient = with_gradient
    if mixture.interface_model:
        call_equilibrium_model(mixture.interface_model, mixture, state)
        return
    model_k_values(mixture, state)
    apply_given_volatilities(mixture, state)
    if with_gradient and mixture.liquid_model:
        update_residual(mixture.liquid_model, mixture, state.liquid)
    for i in range(mixture.n):
        if mixture.phases[i] != Phases.GAS_ONLY:
            state.vapor.composition[i] = state.K[i] * state.liquid.composition[i]


@kernel
def bubble_slopes(mixture: MixtureData, state: Equilibrium) -> None:
    """After `bubble_point`: dT/dn_j and dT/dP of the saturated liquid, from d sum(K_i x_i) = 0.

    By Gibbs and Duhem, the change of the vapor's composition drops out.
    """
    x, K = state.liquid.composition, state.K
    state.liquid.wants_gradient = True
    model_k_values(mixture, state)
    slope = by_pressure = 0.0
    for i in range(mixture.n):
        slope += K[i] * x[i] * state.dlnK_dT[i]
        by_pressure -= K[i] * x[i] * state.dlnK_dlnP[i]
    for j in range(mixture.n):
        rise = K[j] - 1.0
        for i in range(mixture.n):
            rise += K[i] * x[i] * state.liquid.dlnphi_dn[i, j]
        state.dT_dn[j] = -rise / slope
    state.dT_dP = by_pressure / (state.pressure * slope)
    apply_given_volatilities(mixture, state)


@kernel
def dew_slopes(mixture: MixtureData, state: Equilibrium) -> None:
    """After `dew_point`: dT/dn_j and dT/dP of the saturated vapor, from d sum(y_i / K_i) = 0."""
    n, x, y = mixture.n, state.liquid.composition, state.vapor.composition
    if mixture.volatility_model:
        # The dew point is the bubble point of the liquid below, whose derivative is taken by differences.
        bubble_slopes(mixture, state)
        for j in range(n):
            unchanged, rise = y[j], 0.0
            for sign in (1.0, -1.0):
                y[j] = unchanged + sign * _DIFFERENCE_STEP
                call_equilibrium_model(mixture.volatility_inverse, mixture, state)
                for i in range(n):
                    rise += sign * x[i] * state.dT_dn[i]
            y[j], state.step[j] = unchanged, rise / (2.0 * _DIFFERENCE_STEP)
        call_equilibrium_model(mixture.volatility_inverse, mixture, state)
        for j in range(n):
            state.dT_dn[j] = state.step[j]
        return
    # By Gibbs and Duhem, the change of the liquid's composition drops out.
    state.liquid.wants_gradient = False
    model_k_values(mixture, state)
    slope = by_pressure = 0.0
    for i in range(n):
        slope += x[i] * state.dlnK_dT[i]
        by_pressure -= x[i] * state.dlnK_dlnP[i]
    for j in range(n):
        rise = (1.0 / state.K[j] if mixture.is_volatile[j] else 0.0) - 1.0
        for i in range(n if mixture.k_model else 0):
            rise += x[i] * state.vapor.dlnphi_dn[i, j]
        state.dT_dn[j] = rise / slope
    state.dT_dP = by_pressure / (state.pressure * slope)
