"""The ends of a bed. An uneven distributor divides the bed into parallel sections, which mix again below it.

Each section is solved at the bed's full width, so that the correlations see the real wall. It therefore takes
the whole vapor and a multiple of the liquid, and what leaves the bed is the mean of what leaves its sections.
"""

from collections.abc import Callable
from functools import partial, reduce

from packcol.column.equipment.mixer import add_mixer
from packcol.column.model import ColumnModel, Equipment
from packcol.column.stream import Stream, stream_at, take_fraction
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import Address
from packcol.flux.point import Status
from packcol.properties.structs import Equilibrium, MixtureData


class Multiplier(Equipment):
    inlet: Address
    outlet: Stream
    factor: float


@kernel
def multiply(part: Multiplier, mixture: MixtureData, work: Equilibrium) -> Status:
    """The outlet is a multiple of the inlet, in the same state."""
    take_fraction(mixture, stream_at(part.inlet), part.factor, part.outlet)
    return Status.OK


def _multiplied(model: ColumnModel, junction: int, inlet: Stream, factor: float) -> Stream:
    if factor == 1.0:
        return inlet
    part = model.add(Multiplier.new(), multiply, junction)
    part.inlet, part.factor = address_of(inlet), factor
    return part.outlet


def connect_bed(model: ColumnModel, bed: int, vapor: Stream, liquid: Stream) -> None:
    """Give a bed, counted from 0 at the top, the streams that enter it."""
    for section in model.sections_of[bed]:
        ports, factor = model.ports[section], model.sections[section].liquid_factor
        ports.vapor_in = address_of(vapor)
        ports.liquid_in = address_of(_multiplied(model, bed, liquid, factor))


def bed_outlet(model: ColumnModel, bed: int, is_liquid: bool, each: Callable[[Stream], Stream]) -> Stream:
    """The liquid below a bed, or the vapor above it. `each` acts on a section's stream before they mix."""
    junction, streams = bed + is_liquid, []
    for ports in (model.ports[section] for section in model.sections_of[bed]):
        stream = each(ports.liquid_out if is_liquid else ports.vapor_out)
        streams.append(_multiplied(model, junction, stream, ports.area_fraction))
    return reduce(partial(add_mixer, model, junction), streams)
