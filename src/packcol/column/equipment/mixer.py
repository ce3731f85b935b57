"""A mixer, which adds one stream to another of the same phase."""

from packcol.column.model import ColumnModel, Equipment
from packcol.column.stream import Stream, stream_at, take_fraction
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import Address
from packcol.flux.point import Status
from packcol.properties.structs import Equilibrium, MixtureData


class Mixer(Equipment):
    first: Address
    second: Address
    outlet: Stream


@kernel
def mix(mixer: Mixer, mixture: MixtureData, work: Equilibrium) -> Status:
    """Flows and enthalpies add. The outlet is not flashed: it keeps the phase of the first inlet."""
    outlet, second = mixer.outlet, stream_at(mixer.second)
    take_fraction(mixture, stream_at(mixer.first), 1.0, outlet)
    for i in range(mixture.n):
        outlet.flows[i] += second.flows[i]
    outlet.enthalpy += second.enthalpy
    outlet.unreacted += second.unreacted
    outlet.vapor_equivalent += second.vapor_equivalent
    outlet.pressure = mixer.pressure
    return Status.OK


def add_mixer(model: ColumnModel, junction: int, first: Stream, second: Stream) -> Stream:
    mixer = model.add(Mixer.new(), mix, junction)
    mixer.first, mixer.second = address_of(first), address_of(second)
    return mixer.outlet
