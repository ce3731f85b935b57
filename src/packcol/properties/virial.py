"""A real vapor over an activity model: the second virial coefficient, and the dimers of carboxylic acids.

Each is a term of the residual Gibbs energy, so the two simply add.
"""

import math

from packcol.base.constants import GAS_CONSTANT
from packcol.compiled.kernel import kernel
from packcol.properties.curves import locate, locate_slope, read
from packcol.properties.phase import needs_new_terms
from packcol.properties.structs import MixtureData, PhaseState

# J per mole of dimer. It is recalled as typical of the lower acids, and taken for all.
HEAT_OF_DIMERIZATION = -60e3
# B P / RT is about -0.35 at a critical point. Beyond the first value no vapor exists, and it is levelled off
# within the second, so that a solver's trial there still has a volume.
_LEVELLED_FROM, _LEVELLED_WITHIN = 0.4, 0.3
_MAX_ITERATIONS, _LAST_STEP = 60, 1e-9
_COLDEST = 100.0  # K. It keeps the dimerization constant finite.
_MIN_COMPRESSIBILITY = 0.1


@kernel
def _pair_coefficients(mixture: MixtureData, vapor: PhaseState) -> None:
    """B_ij / RT in 1/Pa, and its first and second slopes in T, as the vapor's terms."""
    terms, place, slope_place = vapor.terms.values, locate(vapor.temperature), locate_slope(vapor.temperature)
    for i in range(mixture.n):
        for j in range(i + 1):
            terms[0, i, j] = terms[0, j, i] = read(mixture.virial[i, j], place)
            terms[1, i, j] = terms[1, j, i] = read(mixture.virial_slope[i, j], place)
            terms[2, i, j] = terms[2, j, i] = read(mixture.virial_slope[i, j], slope_place)


@kernel
def virial_vapor(mixture: MixtureData, vapor: PhaseState) -> None:
    """Z = 1 + B P / RT with B = sum_ij(y_i y_j B_ij), so ln(phi_i) = (2 sum_j(y_j B_ij) - B) P / RT.

    (Poling, Prausnitz and O'Connell, The Properties of Gases and Liquids, chapters 4 and 5.) It is coded for
    a residual Gibbs energy g / RT = F(u) with u = B P / RT, where F(u) = u short of the levelling.
    """
    n, residual, pressure, work = mixture.n, vapor.residual, vapor.pressure, vapor.matrices
    y, terms = residual.fractions, vapor.terms.values
    if needs_new_terms(residual.model, mixture, vapor):
        _pair_coefficients(mixture, vapor)
    u = u_T = u_TT = 0.0
    for i in range(n):
        value = slope = curvature = 0.0
        for j in range(n):
            value += y[j] * terms[0, i, j]
            slope += y[j] * terms[1, i, j]
            curvature += y[j] * terms[2, i, j]
        work[1, 0, i], work[1, 1, i] = (
            pressure * value,
            pressure * slope,
        )  # sum_j(y_j u_ij), and its slope in T
        u += y[i] * work[1, 0, i]
        u_T += y[i] * work[1, 1, i]
        u_TT += y[i] * pressure * curvature
    F, F_u, F_uu = u, 1.0, 0.0
    if u < -_LEVELLED_FROM:
        tanh = math.tanh((u + _LEVELLED_FROM) / _LEVELLED_WITHIN)
        F, F_u = _LEVELLED_WITHIN * tanh - _LEVELLED_FROM, 1.0 - tanh * tanh
        F_uu = -2.0 * tanh * F_u / _LEVELLED_WITHIN
    per_amount = 1.0 / residual.amount
    for i in range(n):
        rise = 2.0 * (work[1, 0, i] - u)  # n du / dn_i
        residual.ln_phi[i] = F + F_u * rise
        residual.dlnphi_dT[i] = F_u * (2.0 * work[1, 1, i] - u_T) + F_uu * u_T * rise
        residual.dlnphi_dlnP[i] = F_u * (u + rise) + F_uu * u * rise
        for j in range(i + 1):
            other = 2.0 * (work[1, 0, j] - u)
            slope = F_u * (2.0 * (pressure * terms[0, i, j] - u) - rise - other) + F_uu * rise * other
            vapor.dlnphi_dn[i, j] = vapor.dlnphi_dn[j, i] = slope * per_amount
    RT, temperature = GAS_CONSTANT * vapor.temperature, vapor.temperature
    residual.compressibility = 1.0 + F_u * u
    residual.heat_capacity = -RT * (2.0 * F_u * u_T + temperature * (F_u * u_TT + F_uu * u_T * u_T))
    residual.physical_heat_capacity = residual.heat_capacity
    residual.dH_dP = -RT * temperature * u_T * (F_u + F_uu * u) / pressure


@kernel
def dimerizing_vapor(mixture: MixtureData, vapor: PhaseState) -> None:
    """The virial vapor, with the chemical theory: acids form an ideal mixture of monomers and dimers.

    (Prausnitz, Lichtenthaler and Azevedo, Molecular Thermodynamics of Fluid-Phase Equilibria, chapter 5.) A
    dimer has z_ii = K_i P z_i^2, and a mixed one K_ij = 2 sqrt(K_i K_j). With s_i = sqrt(K_i P), all dimers
    make up the true fraction S^2, where S = sum(s_i z_i). For the apparent fractions y_i,

        phi_i = z_i / y_i = (1 + S^2) / (1 + 2 s_i S)        Z = 1 / (1 + S^2)

    and S is the root of G = sum(y_i s_i / (1 + 2 s_i S)) - S / (1 + S^2).
    """
    virial_vapor(mixture, vapor)
    n, residual, work, temperature = (
        mixture.n,
        vapor.residual,
        vapor.matrices,
        max(vapor.temperature, _COLDEST),
    )
    y, half_heat = residual.fractions, 0.5 * HEAT_OF_DIMERIZATION / (GAS_CONSTANT * temperature)
    scale, S = math.sqrt(vapor.pressure) * math.exp(-half_heat), 0.0
    for i in range(n):
        work[1, 0, i] = scale * mixture.root_dimerization[i]
    for iteration in range(_MAX_ITERATIONS):
        # As (1 + S^2) sum(y_i w_i) - S = 0, with w_i = s_i / (1 + 2 s_i S).
        mean = mean_square = 0.0
        for i in range(n):
            w = work[1, 0, i] / (1.0 + 2.0 * work[1, 0, i] * S)
            mean += y[i] * w
            mean_square += y[i] * w * w
        if iteration == 0:
            # This is the root for one acid, whose s and y are taken from the two means.
            s, fraction = (
                (mean_square / mean, mean * mean / mean_square) if mean * mean_square > 0.0 else (0.0, 0.0)
            )
            S = 2.0 * mean / (1.0 + math.sqrt(1.0 + 4.0 * s * mean * max(2.0 - fraction, 1.0)))
            continue
        step = ((1.0 + S * S) * mean - S) / (2.0 * S * mean - 2.0 * (1.0 + S * S) * mean_square - 1.0)
        S = min(max(S - step, 0.5 * S), 1.0) if S > 0.0 else S - step
        if not abs(step) > _LAST_STEP * abs(S):
            break
    Z, G_S, G_scale = 1.0 / (1.0 + S * S), 0.0, 0.0  # G_scale is by ln(s), of all acids at once
    for i in range(n):
        work[1, 1, i] = free = 1.0 / (1.0 + 2.0 * work[1, 0, i] * S)
        G_S -= 2.0 * y[i] * (work[1, 0, i] * free) ** 2
        G_scale += y[i] * work[1, 0, i] * free * free
    per_G_S = 1.0 / (G_S - (1.0 - S * S) * Z * Z)
    S_scale, per_amount = -G_scale * per_G_S, 1.0 / residual.amount
    for i in range(n):
        w = work[1, 0, i] * work[1, 1, i]
        by_S = 2.0 * (S * Z - w)
        by_scale = by_S * S_scale - 2.0 * w * S
        residual.ln_phi[i] += math.log(work[1, 1, i] / Z)
        residual.dlnphi_dT[i] += by_scale * half_heat / temperature
        residual.dlnphi_dlnP[i] += 0.5 * by_scale
        for j in range(n):
            vapor.dlnphi_dn[i, j] -= by_S * (work[1, 0, j] * work[1, 1, j] - S * Z) * per_G_S * per_amount
    # The residual enthalpy is the heat of dimerization times (1 - Z), the dimers in a mole of monomer.
    heat_by_scale = HEAT_OF_DIMERIZATION * 2.0 * S * Z * Z * S_scale
    residual.compressibility = max(residual.compressibility + Z - 1.0, _MIN_COMPRESSIBILITY)
    residual.heat_capacity += heat_by_scale * half_heat / temperature
    residual.dH_dP += 0.5 * heat_by_scale / vapor.pressure
