"""Bringing streams to saturation, for beds that have no temperatures of their own and at total reflux.

Where two streams of such beds meet a subcooled or superheated feed, some vapor condenses, or some liquid
boils, until both are saturated with no heat added. A `Condensation` and an adiabatic `Saturator` do that.
"""

import math

from packcol.column.model import ColumnModel, Equipment
from packcol.column.stream import (
    TYPICAL_LATENT_HEAT,
    Stream,
    phase_of,
    saturate,
    stream_at,
    take_fraction,
)
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import Address
from packcol.flux.point import Energy, Status
from packcol.properties.structs import Equilibrium, MixtureData


class Saturator(Equipment):
    """Its outlet is its inlet's flows, as the saturated phase that `outlet.is_liquid` names."""

    inlet: Address
    outlet: Stream
    pressure_rise: float  # Pa above its junction's, for a stream below a distributor
    feed_flow: float  # mol/s, which scales the residual
    is_equimolar: bool  # heat is counted as constant molar overflow counts it


class Condensation(Equipment):
    """Saturates one stream by an exchange with the other phase. Its unknown is the vapor that condenses."""

    inlet: Address
    boiling: Address  # the stream whose vapor is exchanged if it boils off; else that is the inlet
    outlet: Stream
    exchanged: Stream  # what the other phase gains, with the heat that the outlet gave up
    feed_flow: float  # mol/s, which scales the unknown


@kernel
def saturate_stream(part: Saturator, mixture: MixtureData, work: Equilibrium) -> Status:
    """If it is adiabatic, its residual is the heat given off, as a flow of vapor over the feed's."""
    inlet, outlet = stream_at(part.inlet), part.outlet
    for i in range(mixture.n):
        outlet.flows[i] = inlet.flows[i]
    outlet.pressure = part.pressure + part.pressure_rise
    found = saturate(mixture, outlet, work)
    outlet.pressure = part.pressure
    if part.residual_count == 0:
        return Status.OK if found else Status.NO_EQUILIBRIUM
    surplus = (inlet.enthalpy - outlet.enthalpy) / TYPICAL_LATENT_HEAT
    surplus = inlet.vapor_equivalent - outlet.vapor_equivalent if part.is_equimolar else surplus
    # A poor guess of the exchange may leave no stream to saturate, which shows no physical cause.
    part.residuals[0] = surplus / part.feed_flow if found else math.nan
    return Status.OK


@kernel
def condense(part: Condensation, mixture: MixtureData, work: Equilibrium) -> Status:
    """What is exchanged has the composition of the vapor, or of the vapor that boils off the liquid."""
    inlet, outlet, exchanged = stream_at(part.inlet), part.outlet, part.exchanged
    condensed = part.feed_flow * part.unknowns[0]
    take_fraction(mixture, stream_at(part.inlet if condensed >= 0.0 else part.boiling), 1.0, exchanged)
    exchanged.pressure = part.pressure
    if exchanged.is_liquid:
        saturate(mixture, exchanged, work)
    else:
        phase_of(mixture, exchanged, work)
    take_fraction(mixture, inlet, 1.0, outlet)
    for i in range(mixture.n):
        exchanged.flows[i] = (-condensed if inlet.is_liquid else condensed) * work.vapor.composition[i]
        outlet.flows[i] -= exchanged.flows[i]
    outlet.pressure = part.pressure
    found = saturate(mixture, outlet, work)
    exchanged.enthalpy = inlet.enthalpy - outlet.enthalpy if found else math.nan
    exchanged.vapor_equivalent = inlet.vapor_equivalent - outlet.vapor_equivalent if found else math.nan
    return Status.OK


def add_saturator(
    model: ColumnModel,
    junction: int,
    inlet: Stream,
    is_liquid: bool,
    in_bed: int | None = None,
    adiabatic: bool = False,
) -> Stream:
    """`in_bed` names the bed whose top the stream is at, below the distributor."""
    part = model.add(Saturator.new(), saturate_stream, junction, residuals=int(adiabatic))
    part.inlet = address_of(inlet)
    part.outlet.is_liquid = is_liquid
    part.feed_flow = model.amounts.sum()
    part.pressure_rise = 0.0 if in_bed is None else model.beds[in_bed].distributor_drop
    part.is_equimolar = model.physics.energy == Energy.CONSTANT_MOLAR_OVERFLOW
    return part.outlet


def add_condensation(model: ColumnModel, junction: int, inlet: Stream, boiling: Stream) -> Condensation:
    """`inlet` is what condenses. `boiling` is the same stream, unless the other phase is already at hand."""
    part = model.add(Condensation.new(), condense, junction, unknowns=1)
    part.inlet = address_of(inlet)
    part.boiling, part.feed_flow = address_of(boiling), model.amounts.sum()
    return part
