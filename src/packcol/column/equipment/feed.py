"""What enters a column: a feed that is flashed on its way in, or one phase that enters as it is."""

from enum import IntEnum

from packcol.base.numerics import Array
from packcol.column.model import ColumnModel, Equipment
from packcol.column.stream import Stream, saturate, separate_phases, total_flow, update_enthalpy
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import PerComponent
from packcol.flux.point import Status
from packcol.properties.flash import flash_at_enthalpy, flash_at_fraction, flash_at_temperature
from packcol.properties.mixture import PropertyPackage
from packcol.properties.structs import Equilibrium, MixtureData


class ThermalCondition(IntEnum):
    """How a feed's state is given."""

    VAPOR_FRACTION = 0
    TEMPERATURE = 1
    Q = 2
    ENTHALPY = 3  # J/mol


class FlashedFeed(Equipment):
    vapor: Stream
    liquid: Stream
    flows: PerComponent  # mol/s
    condition: ThermalCondition
    value: float  # of the condition
    flashed_at: float  # the pressure for which the outlets stand, or 0
    fractions: PerComponent


class SinglePhaseFeed(Equipment):
    outlet: Stream


@kernel
def flash_feed(feed: FlashedFeed, mixture: MixtureData, work: Equilibrium) -> Status:
    """Flash a feed at its junction's pressure.

    A q outside 0 to 1 gives one phase, with the enthalpy h_bubble + (1 - q) (H_dew - h_bubble). Constant
    molar overflow counts a subcooled or superheated feed by the same q.
    """
    if feed.flashed_at == feed.pressure:
        return Status.OK
    vapor, liquid, by_q = feed.vapor, feed.liquid, feed.condition == ThermalCondition.Q
    vapor.is_liquid, liquid.is_liquid = False, True
    saturates, last_temperature = True, liquid.temperature
    for stream in (vapor, liquid):
        stream.pressure = feed.pressure
        for i in range(mixture.n):
            stream.flows[i] = feed.flows[i]
        saturates = saturates and saturate(mixture, stream, work)
    total = total_flow(mixture, vapor)
    bubble = liquid.enthalpy
    vaporization = vapor.enthalpy - liquid.enthalpy
    for i in range(mixture.n):
        feed.fractions[i] = feed.flows[i] / total
    if feed.condition == ThermalCondition.TEMPERATURE:
        work.temperature = feed.value
        found = flash_at_temperature(mixture, work, feed.fractions)
    elif feed.condition == ThermalCondition.ENTHALPY:
        work.temperature, work.pressure = last_temperature, feed.pressure
        found = flash_at_enthalpy(mixture, work, feed.fractions, feed.value)
    else:
        work.vapor_fraction = min(max(1.0 - feed.value, 0.0), 1.0) if by_q else feed.value
        found = flash_at_fraction(mixture, work, feed.fractions)
    separate_phases(mixture, feed.flows, vapor, liquid, work)
    if work.vapor_fraction == 0.0 or work.vapor_fraction == 1.0:
        whole = vapor if work.vapor_fraction == 1.0 else liquid
        if by_q:
            whole.enthalpy = bubble + (1.0 - feed.value) * vaporization
            found = found and saturates
            whole.vapor_equivalent = (1.0 - feed.value) * total
        elif feed.condition != ThermalCondition.VAPOR_FRACTION and saturates:
            whole.vapor_equivalent = total * (whole.enthalpy - bubble) / vaporization
    feed.flashed_at = feed.pressure if found else 0.0
    return Status.OK if found else Status.NO_EQUILIBRIUM


def thermal_condition(mixture: PropertyPackage, z: Array, temperature: float, pressure: float) -> float:
    """The q of a feed at this temperature, as `flash_feed` counts it."""
    feed = FlashedFeed.new()
    feed.flows[: mixture.count], feed.pressure = z, pressure
    feed.condition, feed.value = ThermalCondition.TEMPERATURE, temperature
    flash_feed(feed, mixture.data, Equilibrium.new())
    return float(1.0 - feed.vapor.vapor_equivalent - feed.liquid.vapor_equivalent)


@kernel
def admit_phase(feed: SinglePhaseFeed, mixture: MixtureData, work: Equilibrium) -> Status:
    """The stream's enthalpy at its own temperature and its junction's pressure."""
    feed.outlet.pressure = feed.pressure
    update_enthalpy(mixture, feed.outlet, work)
    return Status.OK


def add_single_phase_feed(
    model: ColumnModel, junction: int, flows: Array, is_liquid: bool, temperature: float
) -> Stream:
    feed = model.add(SinglePhaseFeed.new(), admit_phase, junction)
    stream, feed.pressure = feed.outlet, model.physics.top_pressure
    stream.flows[: len(flows)] = flows
    stream.is_liquid = is_liquid
    stream.temperature = temperature
    admit_phase(feed, model.physics.mixture.data, model.point.trial)
    model.feeds.append((stream,))
    return stream
