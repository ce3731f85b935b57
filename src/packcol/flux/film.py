"""Mass and heat transfer across one film (Taylor and Krishna, Multicomponent Mass Transfer, 1993).

The Maxwell-Stefan equations are written for all n components alike. R_ij = 1 / (c k_ij) is a pair's
resistance, in m2 s/mol, and N_i a flux, in mol/(m2 s).
"""

import math

from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel, reordering_kernel

_MAX_TERMS, _SERIES_TOLERANCE = 48, 1e-14
_SINH_SERIES_RANGE, _EXP_SERIES_RANGE = 1e-3, 1e-8
# The departure of the thermodynamic factor from the identity is limited from the first size on, and by
# at most the second more.
_LIMITED_FROM, _LIMITED_WITHIN = 0.8, 0.1


@reordering_kernel
def film_residuals(
    n: int, resistance: Array, fluxes: Array, near: Array, far: Array, residuals: Array, scratch: Array
) -> None:
    """How far `fluxes` are from carrying the composition `near` to `far`: zero at the solution.

    Across the film, dy_i/ds = -(A y)_i = -sum_j R_ij (y_j N_i - y_i N_j), which is linear in y. So the
    exact solution obeys exp(-A/2) near = exp(A/2) far, and both sides are summed as one series.
    """
    drag, product = scratch[0], scratch[1]
    norm = mean_drag = 0.0
    for i in range(n):
        signed = unsigned = 0.0
        for j in range(n):
            signed += resistance[i, j] * fluxes[j]
            unsigned += resistance[i, j] * abs(fluxes[j])
        drag[i] = signed
        mean_drag += 0.5 * (near[i] + far[i]) * signed
        norm = max(norm, unsigned)
    terms, last_term = 2, 0.5 * norm * norm
    while last_term > _SERIES_TOLERANCE and terms < _MAX_TERMS:
        last_term *= norm * norm / ((terms + 1) * (terms + 2))
        terms += 2

    for i in range(n):
        residuals[i] = near[i] - far[i]
    sign = 1.0
    for order in range(terms, 0, -1):
        sign, weight = -sign, 0.5 / order
        for i in range(n):
            total = 0.0
            for j in range(n):
                total += resistance[i, j] * residuals[j]
            product[i] = fluxes[i] * total - drag[i] * residuals[i]
        for i in range(n):
            residuals[i] = sign * near[i] - far[i] + weight * product[i]
    # This factor keeps the residuals nearly linear in fluxes of any size. It leaves their root alone, and
    # sets the weight of the term that a thermodynamic factor adds to them.
    half = 0.5 * mean_drag
    scale = 1.0 / (1.0 + half * half / 6.0) if abs(half) < _SINH_SERIES_RANGE else half / math.sinh(half)
    for i in range(n):
        residuals[i] *= scale


@kernel
def low_flux_residuals(
    n: int, resistance: Array, fluxes: Array, near: Array, far: Array, bulk: Array, residuals: Array
) -> None:
    """The same with no high-flux correction: near_i - far_i - sum_j R_ij (bulk_j N_i - bulk_i N_j)."""
    for i in range(n):
        total = near[i] - far[i]
        for j in range(n):
            total -= resistance[i, j] * (bulk[j] * fluxes[i] - bulk[i] * fluxes[j])
        residuals[i] = total


@kernel
def thermodynamic_excess(n: int, x: Array, dlnphi_dn: Array, excess: Array) -> None:
    """A phase's thermodynamic factor less the identity: Gamma_ij - delta_ij = x_i d ln(phi_i) / d n_j.

    In a liquid that would split, the factor falls to zero and diffusion stalls. It is held above 0.1.
    """
    trace = squares = 0.0
    for i in range(n):
        trace += x[i] * dlnphi_dn[i, i]
        for j in range(n):
            squares += x[i] * dlnphi_dn[i, j] * x[j] * dlnphi_dn[j, i]
    size, scale = math.sqrt(max(squares, 0.0)), 1.0
    if trace < 0.0 and size > _LIMITED_FROM:
        scale = (_LIMITED_FROM + _LIMITED_WITHIN * math.tanh((size - _LIMITED_FROM) / _LIMITED_WITHIN)) / size
    for i in range(n):
        for j in range(n):
            excess[i, j] = scale * x[i] * dlnphi_dn[i, j]


@kernel
def ackermann(rate_factor: float) -> float:
    """Phi / (exp(Phi) - 1), with Phi = sum(N cp) / h: conduction at a film's upstream edge over h dT."""
    return (
        1.0 - 0.5 * rate_factor
        if abs(rate_factor) < _EXP_SERIES_RANGE
        else rate_factor / math.expm1(rate_factor)
    )
