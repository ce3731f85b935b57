"""The equation of state of Peng and Robinson (1976), for either phase:

    P = R T / (v - b) - a / (v^2 + 2 b v - b^2)

with a = sum_ij(z_i z_j (1 - k_ij) sqrt(a_i a_j)) in Pa m6/mol2, and b = sum_i(z_i b_i) in m3/mol.
"""

import math

from packcol.base.constants import GAS_CONSTANT
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import struct_at
from packcol.compiled.structs import PerComponent, Struct
from packcol.properties.phase import needs_new_terms
from packcol.properties.structs import MixtureData, PhaseState

# A = a P / (R T)^2 and B = b P / RT at the critical point, where the cubic has the triple root (1 - B) / 3.
CRITICAL_A, CRITICAL_B = 0.4572355289213822, 0.0777960739038885
CRITICAL_PACKING = 3.0 * CRITICAL_B / (1.0 - CRITICAL_B)  # b / v
_ROOT_TWO = math.sqrt(2.0)
_MAX_EXTRAPOLATED_PACKING = 0.5
_MAX_ITERATIONS, _LAST_STEP = 100, 1e-9  # of Z, relative: its square is lost in rounding


class CubicConstants(Struct):
    """Each component's. The k_ij are the mixture's `pair_a`."""

    ln_critical_temperature: PerComponent
    root_attraction: PerComponent  # sqrt(a) at the critical point
    covolume: PerComponent  # b
    twu_l: PerComponent
    twu_m: PerComponent
    twu_n: PerComponent


_constants_at = struct_at(CubicConstants)


@kernel
def _pure_attractions(mixture: MixtureData, phase: PhaseState) -> None:
    """Twu's (1991) a_i / a_ci = Tr^(N (M - 1)) exp(L (1 - Tr^(M N))).

    The rows of `terms.values[0]` get sqrt(a_i), and T and T^2 times its two slopes.
    """
    constants, roots = _constants_at(mixture.cubic), phase.terms.values[0]
    if not needs_new_terms(phase.residual.model, mixture, phase):
        return
    ln_temperature = math.log(phase.temperature)
    for i in range(mixture.n):
        ln_reduced = ln_temperature - constants.ln_critical_temperature[i]
        power = constants.twu_m[i] * constants.twu_n[i]
        lead, tail = power - constants.twu_n[i], constants.twu_l[i] * math.exp(power * ln_reduced)
        root = constants.root_attraction[i] * math.exp(0.5 * (lead * ln_reduced + constants.twu_l[i] - tail))
        slope = 0.5 * (lead - power * tail)  # of ln sqrt(a_i) in ln T
        roots[0, i], roots[1, i] = root, root * slope
        roots[2, i] = root * (slope * slope - slope - 0.5 * power * power * tail)


@kernel
def _attraction(mixture: MixtureData, phase: PhaseState) -> tuple[float, float, float]:
    """a, T da/dT and T^2 d2a/dT2. It leaves sum_j(z_j a_ij) in matrices[1, 0], and T d/dT of it in [1, 1]."""
    _pure_attractions(mixture, phase)
    z, roots, work = phase.residual.fractions, phase.terms.values[0], phase.matrices
    a = first = second = 0.0
    for i in range(mixture.n):
        partners = partners_slope = 0.0
        for j in range(mixture.n):
            weight = z[j] * (1.0 - mixture.pair_a[i, j])
            partners += weight * roots[0, j]
            partners_slope += weight * roots[1, j]
        work[1, 0, i] = roots[0, i] * partners
        work[1, 1, i] = roots[1, i] * partners + roots[0, i] * partners_slope
        a += z[i] * work[1, 0, i]
        first += z[i] * work[1, 1, i]
        second += 2.0 * z[i] * (roots[2, i] * partners + roots[1, i] * partners_slope)
    return a, first, second


@kernel
def _root_slopes(Z: float, A: float, B: float) -> tuple[float, float]:
    """dZ / d ln(A) and dZ / d ln(B) at a root of the cubic."""
    inverse = -1.0 / (Z * (3.0 * Z - 2.0 * (1.0 - B)) + A - B * (3.0 * B + 2.0))
    return A * (Z - B) * inverse, B * (Z * (Z - 6.0 * B - 2.0) - A + B * (2.0 + 3.0 * B)) * inverse


@kernel
def _compressibility(A: float, B: float, is_liquid: bool) -> tuple[float, float, float, bool]:
    """Z from Z^3 - (1 - B) Z^2 + (A - 3 B^2 - 2 B) Z - (A B - B^2 - B^3) = 0, and its `_root_slopes`.

    Where the only root is the other phase's, the last result is True, and Z is the real part of the complex
    pair. That continues the lost root, so an iteration can find its way back and does not settle on y = x.
    """
    c2, c1, c0 = B - 1.0, A - B * (3.0 * B + 2.0), B * (B * (1.0 + B) - A)
    bend = -c2 / 3.0
    # From the outer side of the inflection, Newton's method descends steadily to one root.
    is_largest = bend <= B or ((bend + c2) * bend + c1) * bend + c0 < 0.0
    Z = 1.0 + B if is_largest else B
    for _ in range(_MAX_ITERATIONS):
        step = (((Z + c2) * Z + c1) * Z + c0) / ((3.0 * Z + 2.0 * c2) * Z + c1)
        Z -= step
        if not abs(step) > _LAST_STEP * Z:
            break
    product = -c0 / Z
    mean = 0.5 * ((c1 - product) / Z if is_largest else -c2 - Z)  # of the other two roots
    if mean > B and mean * mean >= product:
        high = mean + math.sqrt(mean * mean - product)
        Z = min(Z, product / high) if is_liquid else max(Z, high)
        return (Z, *_root_slopes(Z, A, B), False)
    by_A, by_B = _root_slopes(Z, A, B)
    critical = B / CRITICAL_PACKING
    if is_liquid and critical < Z and B < CRITICAL_B:
        bounded = min(max(mean, B / _MAX_EXTRAPOLATED_PACKING), critical)
    elif not is_liquid and critical > Z and A * CRITICAL_B > B * CRITICAL_A:
        bounded = max(mean, critical)
    else:
        return Z, by_A, by_B, False
    return (mean, -0.5 * by_A, -0.5 * (B + by_B), True) if bounded == mean else (bounded, 0.0, bounded, True)


@kernel
def _peng_robinson(mixture: MixtureData, phase: PhaseState, is_liquid: bool) -> None:
    """The residual properties. All are derivatives of

        ln(phi_i) = beta_i (Z - 1) - ln(Z - B) - q (2 s_i - beta_i) L

    where beta_i = b_i / b, s_i = sum_j(z_j a_ij) / a, q = A / (2 sqrt(2) B), and
    L = ln((Z + (1 + sqrt(2)) B) / (Z + (1 - sqrt(2)) B)). The residual enthalpy is
    R T (Z - 1 + q L (d ln(a) / d ln(T) - 1)).
    """
    n, covolume = mixture.n, _constants_at(mixture.cubic).covolume
    residual, work = phase.residual, phase.matrices
    a, first, second = _attraction(mixture, phase)
    roots = phase.terms.values[0]
    b = 0.0
    for i in range(n):
        b += residual.fractions[i] * covolume[i]
    RT, per_a, per_b = GAS_CONSTANT * phase.temperature, 1.0 / a, 1.0 / b
    A, B, theta = a * phase.pressure / (RT * RT), b * phase.pressure / RT, first * per_a
    Z, Z_by_A, Z_by_B, residual.is_extrapolated = _compressibility(A, B, is_liquid)
    wide, narrow, per_free = Z + (1.0 + _ROOT_TWO) * B, Z + (1.0 - _ROOT_TWO) * B, 1.0 / (Z - B)
    q = A / (2.0 * _ROOT_TWO * B)
    qL, qL_by_Z, ln_free = q * math.log(wide / narrow), -A / (wide * narrow), math.log(Z - B)
    per_amount, per_kelvin = 1.0 / residual.amount, 1.0 / phase.temperature
    for i in range(n):
        beta, s = covolume[i] * per_b, work[1, 0, i] * per_a
        c = 2.0 * s - beta
        by_Z = beta - per_free - c * qL_by_Z
        by_A = by_Z * Z_by_A - c * qL  # these two are by ln(A) and ln(B)
        by_B = by_Z * Z_by_B + B * per_free + c * (qL + Z * qL_by_Z)
        residual.ln_phi[i] = beta * (Z - 1.0) - ln_free - c * qL
        by_s = 2.0 * qL * (work[1, 1, i] * per_a - s * theta)
        residual.dlnphi_dT[i] = (by_A * (theta - 2.0) - by_B - by_s) * per_kelvin
        residual.dlnphi_dlnP[i] = by_A + by_B
        by_size = by_B - beta * (Z - 1.0 + qL)
        for j in range(i + 1):
            s_j, a_ij = work[1, 0, j] * per_a, (1.0 - mixture.pair_a[i, j]) * roots[0, i] * roots[0, j]
            slope = 2.0 * by_A * (s_j - 1.0) + by_size * (covolume[j] * per_b - 1.0)
            slope -= 2.0 * qL * (a_ij * per_a + s - 2.0 * s * s_j)
            phase.dlnphi_dn[i, j] = phase.dlnphi_dn[j, i] = slope * per_amount
    Z_by_T = Z_by_A * (theta - 2.0) - Z_by_B  # by ln(T)
    heat_capacity = Z - 1.0 + Z_by_T + qL * second * per_a + (theta - 1.0) * qL_by_Z * (Z_by_T + Z)
    residual.heat_capacity = residual.physical_heat_capacity = GAS_CONSTANT * heat_capacity
    residual.compressibility, residual.packing_fraction = Z, B / Z
    residual.dH_dP = -RT * Z_by_T / phase.pressure


@kernel
def peng_robinson_vapor(mixture: MixtureData, vapor: PhaseState) -> None:
    _peng_robinson(mixture, vapor, False)


@kernel
def peng_robinson_liquid(mixture: MixtureData, liquid: PhaseState) -> None:
    _peng_robinson(mixture, liquid, True)
