"""One phase as it passes from one place to another. `work` is an `Equilibrium` that may be overwritten."""

import math

from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import struct_at
from packcol.compiled.structs import PerComponent, Struct
from packcol.properties.equilibrium import (
    MAX_TEMPERATURE,
    MIN_TEMPERATURE,
    START_TEMPERATURE,
    bubble_point,
    dew_point,
)
from packcol.properties.flash import flash_at_fraction
from packcol.properties.phase import (
    heat_of_vaporization,
    liquid_density,
    liquid_enthalpy,
    vapor_density,
    vapor_enthalpy,
)
from packcol.properties.structs import Equilibrium, MixtureData, PhaseState

# J/mol. It scales enthalpy flows and their residuals.
TYPICAL_LATENT_HEAT = 3e4
_SATURATION_TOLERANCE = 1e-14
_MAX_ITERATIONS, _MAX_TEMPERATURE_STEP, _TEMPERATURE_TOLERANCE = 60, 50.0, 1e-10


class Stream(Struct):
    flows: PerComponent  # mol/s
    is_liquid: bool
    temperature: float  # K
    pressure: float  # Pa
    enthalpy: float  # W
    heat_capacity: float  # W/K
    latent_heat: float  # J/mol
    vapor_equivalent: float  # mol/s: its enthalpy as constant molar overflow counts it
    density: float  # kg/m3
    unreacted: float  # mol/s, as among a bed's variables


stream_at = struct_at(Stream)


@kernel
def total_flow(mixture: MixtureData, stream: Stream) -> float:
    total = 0.0
    for i in range(mixture.n):
        total += stream.flows[i]
    return total


@kernel
def take_fraction(mixture: MixtureData, source: Stream, fraction: float, target: Stream) -> None:
    """Make `target` this fraction of `source`, in the same state."""
    for i in range(mixture.n):
        target.flows[i] = fraction * source.flows[i]
    target.enthalpy = fraction * source.enthalpy
    target.vapor_equivalent = fraction * source.vapor_equivalent
    target.unreacted = fraction * source.unreacted
    target.is_liquid = source.is_liquid
    target.temperature = source.temperature
    target.pressure = source.pressure


@kernel
def phase_of(mixture: MixtureData, stream: Stream, work: Equilibrium) -> PhaseState:
    """The phase of `work` that is of the stream's kind, put in the stream's state."""
    phase, total = work.liquid if stream.is_liquid else work.vapor, total_flow(mixture, stream)
    phase.temperature, phase.pressure = stream.temperature, stream.pressure
    for i in range(mixture.n):
        phase.composition[i] = stream.flows[i] / total if total != 0.0 else 0.0
    return phase


@kernel
def update_enthalpy(mixture: MixtureData, stream: Stream, work: Equilibrium) -> None:
    """From the flows, T and P: the enthalpy flow sum(n_i H_i), its slope in T, and the latent heat."""
    phase, enthalpy, capacity = phase_of(mixture, stream, work), 0.0, 0.0
    if stream.is_liquid:
        liquid_enthalpy(mixture, phase)
    else:
        vapor_enthalpy(mixture, phase)
    for i in range(mixture.n):
        enthalpy += stream.flows[i] * phase.partial_enthalpy[i]
        capacity += stream.flows[i] * phase.partial_heat_capacity[i]
    stream.enthalpy, stream.heat_capacity = enthalpy, capacity
    stream.latent_heat = heat_of_vaporization(mixture, phase)


@kernel
def set_temperature(mixture: MixtureData, stream: Stream, temperature: float, work: Equilibrium) -> float:
    """Heat or cool a stream with no change of phase, and return the heat added, in W.

    Constant molar overflow counts that heat as the vapor that it would boil.
    """
    before, stream.temperature = stream.enthalpy, temperature
    update_enthalpy(mixture, stream, work)
    stream.vapor_equivalent += (stream.enthalpy - before) / stream.latent_heat
    return stream.enthalpy - before


@kernel
def update_density(mixture: MixtureData, stream: Stream, work: Equilibrium) -> None:
    """From the flows, T and P."""
    phase = phase_of(mixture, stream, work)
    if stream.is_liquid:
        liquid_density(mixture, phase)
    else:
        vapor_density(mixture, phase)
    stream.density = phase.density


@kernel
def describe_by_enthalpy(mixture: MixtureData, stream: Stream, work: Equilibrium) -> None:
    """From the flows, the enthalpy and P: the temperature, by bracketed Newton steps, and the density."""
    enthalpy, low, high = stream.enthalpy, MIN_TEMPERATURE, MAX_TEMPERATURE
    stream.temperature = stream.temperature if stream.temperature > 0.0 else START_TEMPERATURE
    residual = work.liquid.residual if stream.is_liquid else work.vapor.residual
    for _ in range(_MAX_ITERATIONS):
        update_enthalpy(mixture, stream, work)
        step = (enthalpy - stream.enthalpy) / stream.heat_capacity
        if mixture.liquid_model and residual.is_extrapolated:
            # No such phase exists here, and its enthalpy is no guide.
            step = -math.inf if stream.is_liquid else math.inf
        if not abs(step) > _TEMPERATURE_TOLERANCE:
            break
        low, high = (stream.temperature, high) if step > 0.0 else (low, stream.temperature)
        stream.temperature += min(max(step, -_MAX_TEMPERATURE_STEP), _MAX_TEMPERATURE_STEP)
        if not low < stream.temperature < high:
            stream.temperature = 0.5 * (low + high)
    update_density(mixture, stream, work)


def described(mixture: MixtureData, stream: Stream) -> Stream:
    """A copy, with the temperature and the density that its enthalpy gives."""
    describe_by_enthalpy(mixture, copy := stream.copy(), Equilibrium.new())
    return copy


@kernel
def saturate(mixture: MixtureData, stream: Stream, work: Equilibrium) -> bool:
    """Put a stream at its bubble or dew point, and leave that equilibrium in `work`. False if it has none."""
    total = total_flow(mixture, stream)
    work.pressure, work.temperature = stream.pressure, 0.0
    phase_of(mixture, stream, work)
    if stream.is_liquid:
        found = bubble_point(mixture, work, _SATURATION_TOLERANCE)
    else:
        found = dew_point(mixture, work, _SATURATION_TOLERANCE)
    stream.temperature = work.temperature
    stream.vapor_equivalent = 0.0 if stream.is_liquid else total
    update_enthalpy(mixture, stream, work)
    return found and total > 0.0


@kernel
def separate_phases(
    mixture: MixtureData, flows: Array, vapor: Stream, liquid: Stream, work: Equilibrium
) -> None:
    """The two streams into which the flash in `work` separates these flows.

    Each component's larger part is the whole less its smaller one. That keeps the flash's own error out of
    the large recycle at high reflux, and the balance exact.
    """
    total = 0.0
    for i in range(mixture.n):
        total += flows[i]
    vapor.is_liquid, liquid.is_liquid, liquid.unreacted = False, True, 0.0
    vapor.vapor_equivalent, liquid.vapor_equivalent = total * work.vapor_fraction, 0.0
    for i in range(mixture.n):
        as_vapor = total * work.vapor_fraction * work.vapor.composition[i]
        as_liquid = total * (1.0 - work.vapor_fraction) * work.liquid.composition[i]
        if abs(as_vapor) > abs(as_liquid):
            vapor.flows[i], liquid.flows[i] = flows[i] - as_liquid, as_liquid
        else:
            vapor.flows[i], liquid.flows[i] = as_vapor, flows[i] - as_vapor
    for stream in (vapor, liquid):
        stream.temperature, stream.pressure = work.temperature, work.pressure
        update_enthalpy(mixture, stream, work)


@kernel
def equilibrium_stage(
    mixture: MixtureData,
    inlet: Stream,
    vapor_fraction: float,
    vapor: Stream,
    liquid: Stream,
    work: Equilibrium,
) -> bool:
    """Flash a stream to this vapor fraction, at its own pressure. False if there is no such equilibrium."""
    z, total = vapor.flows, total_flow(mixture, inlet)
    for i in range(mixture.n):
        z[i] = inlet.flows[i] / total
    work.vapor_fraction, work.pressure = vapor_fraction, inlet.pressure
    if not (total > 0.0 and flash_at_fraction(mixture, work, z)):
        return False
    separate_phases(mixture, inlet.flows, vapor, liquid, work)
    return True
