"""A pure component along its saturation curve, by the same kernels that its mixtures use."""

from typing import NamedTuple

import numpy as np

from packcol.base.constants import GAS_CONSTANT
from packcol.base.numerics import Array, Matrix
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Address
from packcol.properties.curves import NODE_COUNT, NODES
from packcol.properties.phase import update_residual
from packcol.properties.structs import MixtureData, PhaseState

_MIN_PRESSURE = 1e-3  # Pa


class Saturated(NamedTuple):
    """At each node."""

    pressure: Array  # Pa
    volume: Array  # m3/mol
    ln_phi: Array
    residual_enthalpy: Array  # J/mol


@kernel
def _residuals(
    model: Address, mixture: MixtureData, phase: PhaseState, T: Array, P: Array, out: Matrix
) -> None:
    for k in range(NODE_COUNT):
        phase.temperature, phase.pressure, phase.composition[0] = T[k], P[k], 1.0
        update_residual(model, mixture, phase)
        out[0, k] = phase.residual.compressibility * GAS_CONSTANT * T[k] / P[k]
        out[1, k] = phase.residual.ln_phi[0]
        out[2, k] = -GAS_CONSTANT * T[k] ** 2 * phase.residual.dlnphi_dT[0]


def saturated(model: Address, pure: MixtureData, temperatures: Array, ln_pressure: Array) -> Saturated:
    """The phase of `model`, for a mixture of one component, at its vapor pressure at these temperatures."""
    pressures = np.maximum(np.exp(np.interp(temperatures, NODES, ln_pressure)), _MIN_PRESSURE)
    out = np.empty((3, NODE_COUNT))
    _residuals(model, pure, PhaseState.new(), temperatures, pressures, out)
    return Saturated(pressures, *out)
