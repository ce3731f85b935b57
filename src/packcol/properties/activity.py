"""The ideal, Wilson and NRTL activity models.

Each reads the liquid's `activity_fraction` and temperature. It sets gamma, as a factor times an exponential,
which spares Wilson's logarithm; d ln(gamma) / dT in 1/K; and, if it is wanted, d ln(gamma_i) / d n_j.
"""

import math

from packcol.compiled.kernel import kernel
from packcol.properties.phase import needs_new_terms
from packcol.properties.structs import MixtureData, PhaseState

# Keeps the sums positive where a fraction is slightly negative and its partner's weight is tiny.
MIN_SUM = 1e-30


@kernel
def ideal(mixture: MixtureData, liquid: PhaseState) -> None:
    """gamma_i = 1."""
    for i in range(mixture.n):
        liquid.gamma_factor[i], liquid.gamma_exponent[i], liquid.dlngamma_dT[i] = 1.0, 0.0, 0.0
        if liquid.wants_gradient:
            for j in range(mixture.n):
                liquid.dlnphi_dn[i, j] = 0.0


@kernel
def _wilson(mixture: MixtureData, liquid: PhaseState, n: int) -> None:
    """Wilson (1964): ln(gamma_i) = 1 - ln(S_i) - sum_k(x_k Lambda_ki / S_k).

    S_i = sum_j(x_j Lambda_ij), and Lambda_ij = exp(a_ij + b_ij / T).
    """
    x = liquid.activity_fraction
    a = mixture.pair_a
    b = mixture.pair_b
    per_kelvin = 1.0 / liquid.temperature
    Lambda, weight = liquid.terms.values, liquid.matrices  # the second is Lambda_ij / S_i
    if needs_new_terms(mixture.activity_model, mixture, liquid):
        for i in range(n):
            for j in range(n):
                Lambda[0, i, j] = 1.0 if i == j else math.exp(a[i, j] + b[i, j] * per_kelvin)
    for i in range(n):
        liquid.gamma_exponent[i] = 1.0
        liquid.dlngamma_dT[i] = 0.0
    for i in range(n):
        total = mean_b = 0.0
        for j in range(n):
            total += x[j] * Lambda[0, i, j]
            mean_b += x[j] * Lambda[0, i, j] * b[i, j]
        inverse = 1.0 / max(total, MIN_SUM)
        mean_b *= inverse
        liquid.gamma_factor[i] = inverse
        liquid.dlngamma_dT[i] += mean_b * per_kelvin * per_kelvin
        for j in range(n):
            weight[0, i, j] = Lambda[0, i, j] * inverse
            term = x[i] * weight[0, i, j]
            liquid.gamma_exponent[j] -= term
            liquid.dlngamma_dT[j] += term * (b[i, j] - mean_b) * per_kelvin * per_kelvin
    if liquid.wants_gradient:
        for i in range(n):
            for j in range(n):
                liquid.dlnphi_dn[i, j] = 1.0 - weight[0, i, j] - weight[0, j, i]
            for k in range(n):  # The innermost loop runs along a row, and so on vector instructions.
                term = x[k] * weight[0, k, i]
                for j in range(n):
                    liquid.dlnphi_dn[i, j] += term * weight[0, k, j]


@kernel
def wilson(mixture: MixtureData, liquid: PhaseState) -> None:
    _wilson(mixture, liquid, mixture.n)


# With a literal count the loops unroll, which makes a bubble or dew point a quarter faster.
@kernel
def wilson_of_two(mixture: MixtureData, liquid: PhaseState) -> None:
    _wilson(mixture, liquid, 2)


@kernel
def wilson_of_three(mixture: MixtureData, liquid: PhaseState) -> None:
    _wilson(mixture, liquid, 3)


@kernel
def nrtl(mixture: MixtureData, liquid: PhaseState) -> None:
    """Renon and Prausnitz (1968): ln(gamma_i) = m_i + sum_j(x_j G_ij (tau_ij - m_j) / S_j).

    S_j = sum_k(x_k G_kj) and m_j = sum_k(x_k G_kj tau_kj) / S_j, with tau_ij = a_ij + b_ij / T and
    G_ij = exp(-alpha_ij tau_ij).
    """
    n, x = mixture.n, liquid.activity_fraction
    per_kelvin = 1.0 / liquid.temperature
    work = liquid.matrices  # [0] is G_ij / S_j; [1] is that times (tau_ij - m_j)
    G, is_new = liquid.terms.values, needs_new_terms(mixture.activity_model, mixture, liquid)
    for i in range(n):
        liquid.gamma_factor[i], liquid.gamma_exponent[i], liquid.dlngamma_dT[i] = 1.0, 0.0, 0.0
    for j in range(n):
        total = 0.0
        for i in range(n):
            tau = mixture.pair_a[i, j] + mixture.pair_b[i, j] * per_kelvin
            if is_new:
                G[0, i, j] = 1.0 if i == j else math.exp(-mixture.pair_alpha[i, j] * tau)
            work[1, i, j] = tau
            total += x[i] * G[0, i, j]
        inverse = 1.0 / max(total, MIN_SUM)
        mean_tau = 0.0
        for i in range(n):
            work[0, i, j] = G[0, i, j] * inverse
            mean_tau += x[i] * work[0, i, j] * work[1, i, j]
        total_slope = mean_slope = 0.0
        for i in range(n):
            work[1, i, j] = work[0, i, j] * (work[1, i, j] - mean_tau)
            tau_slope = -mixture.pair_b[i, j] * per_kelvin * per_kelvin
            work[2, i, j] = tau_slope * (work[0, i, j] - mixture.pair_alpha[i, j] * work[1, i, j])
            total_slope -= x[i] * work[0, i, j] * mixture.pair_alpha[i, j] * tau_slope
            mean_slope += x[i] * work[2, i, j]
        liquid.gamma_exponent[j] += mean_tau
        liquid.dlngamma_dT[j] += mean_slope
        for i in range(n):
            liquid.gamma_exponent[i] += x[j] * work[1, i, j]
            liquid.dlngamma_dT[i] += x[j] * (
                work[2, i, j] - work[0, i, j] * mean_slope - work[1, i, j] * total_slope
            )
    if liquid.wants_gradient:
        for i in range(n):
            for j in range(i + 1):
                total = work[1, i, j] + work[1, j, i]
                for k in range(n):
                    total -= x[k] * (work[0, i, k] * work[1, j, k] + work[0, j, k] * work[1, i, k])
                liquid.dlnphi_dn[i, j] = liquid.dlnphi_dn[j, i] = total
