"""Modified UNIFAC (Dortmund), as an activity model in the sense of activity.py."""

import math
from typing import Annotated

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import struct_at
from packcol.compiled.structs import PerComponent, PerPair, Struct
from packcol.properties.activity import MIN_SUM
from packcol.properties.phase import needs_new_terms
from packcol.properties.structs import MixtureData, PhaseState

# A liquid's terms hold components by groups.
MAX_GROUPS = MAX_COMPONENTS
_MAX_LN_PSI = 60.0


class Groups(Struct):
    """A mixture's UNIFAC subgroups."""

    n: int
    volume: PerComponent  # r
    volume_power: PerComponent  # r^(3/4)
    area: PerComponent  # q
    group_area: PerPair  # nu_ki Q_k, of group k in component i
    interaction: Annotated[Array, (MAX_GROUPS, MAX_GROUPS, 3)]  # Psi = exp(-(a + b T + c T^2) / T)


_groups_at = struct_at(Groups)


@kernel
def _group_sums(mixture: MixtureData, groups: Groups, liquid: PhaseState) -> None:
    """The terms [0, i, k]: over component i's groups g, the sum of area times Psi_gk. [1] is its slope."""
    temperature = liquid.temperature
    for k in range(groups.n):
        for i in range(mixture.n):
            liquid.terms.values[0, i, k] = 0.0
            liquid.terms.values[1, i, k] = 0.0
        for g in range(groups.n):
            a = groups.interaction[g, k, 0]
            b = groups.interaction[g, k, 1]
            c = groups.interaction[g, k, 2]
            exponent = -(a / temperature + b + c * temperature)
            psi = 1.0 if exponent == 0.0 else math.exp(min(max(exponent, -_MAX_LN_PSI), _MAX_LN_PSI))
            slope = psi * (a / (temperature * temperature) - c)
            for i in range(mixture.n):
                liquid.terms.values[0, i, k] += groups.group_area[i, g] * psi
                liquid.terms.values[1, i, k] += groups.group_area[i, g] * slope


@kernel
def unifac(mixture: MixtureData, liquid: PhaseState) -> None:
    """ln(gamma_i) is a combinatorial part plus a residual one (Weidlich and Gmehling, 1987).

    The first is 1 - V'_i + ln(V'_i) - 5 q_i (1 - V_i / F_i + ln(V_i / F_i)), where V', V and F are r^(3/4),
    r and q over their means. The second is sum_k(nu_ki ln(Gamma_k / Gamma_k in pure i)).
    """
    groups = _groups_at(mixture.groups)
    n, x, work = mixture.n, liquid.activity_fraction, liquid.terms.values
    if needs_new_terms(mixture.activity_model, mixture, liquid):
        _group_sums(mixture, groups, liquid)
    mean_volume = mean_power = mean_area = 0.0
    for i in range(n):
        mean_volume += x[i] * groups.volume[i]
        mean_power += x[i] * groups.volume_power[i]
        mean_area += x[i] * groups.area[i]
    for i in range(n):
        area, power = groups.area[i], groups.volume_power[i] / mean_power
        shape = groups.volume[i] * mean_area / (mean_volume * area)
        liquid.gamma_factor[i] = power
        liquid.gamma_exponent[i] = 1.0 - power - 5.0 * area * (1.0 - shape + math.log(shape)) + area
        liquid.dlngamma_dT[i] = 0.0
        if liquid.wants_gradient:
            for j in range(n):
                liquid.dlnphi_dn[i, j] = (
                    (1.0 - power) * (1.0 - groups.volume_power[j] / mean_power)
                    - 5.0
                    * area
                    * (1.0 - shape)
                    * (groups.area[j] / mean_area - groups.volume[j] / mean_volume)
                    + area * groups.area[j] / mean_area
                )
    for k in range(groups.n):
        present = weighted = weighted_slope = 0.0
        for i in range(n):
            present += x[i] * groups.group_area[i, k]
            weighted += x[i] * work[0, i, k]
            weighted_slope += x[i] * work[1, i, k]
        inverse = 1.0 / max(weighted, MIN_SUM)
        for i in range(n):
            own, relative = groups.group_area[i, k], work[0, i, k] * inverse
            relative_slope = (work[1, i, k] - relative * weighted_slope) * inverse
            liquid.gamma_exponent[i] -= present * relative
            liquid.dlngamma_dT[i] -= present * relative_slope
            if own > 0.0:
                liquid.gamma_exponent[i] += own * math.log(relative * mean_area / groups.area[i])
                liquid.dlngamma_dT[i] += own * relative_slope / relative
            if liquid.wants_gradient:
                for j in range(n):
                    other = work[0, j, k] * inverse
                    liquid.dlnphi_dn[i, j] -= (
                        groups.group_area[j, k] - present * other
                    ) * relative + own * other
