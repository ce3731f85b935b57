"""The reboiler, which turns the liquid from the bottom of the column into the boil-up and the bottoms."""

import math

from packcol.column.model import ColumnModel, Equipment
from packcol.column.stream import Stream, equilibrium_stage, stream_at
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import Address
from packcol.flux.point import Status
from packcol.properties.structs import Equilibrium, MixtureData


class Reboiler(Equipment):
    """Its one unknown is ln(VB), where VB is the boil-up ratio. A specification supplies the residual."""

    liquid: Address
    boilup: Stream
    bottoms: Stream


@kernel
def partial_reboiler(reboiler: Reboiler, mixture: MixtureData, work: Equilibrium) -> Status:
    """One equilibrium stage, in which VB / (1 + VB) boils. The duty is V H + B h_B - L h, in W."""
    liquid, ratio = stream_at(reboiler.liquid), math.exp(reboiler.unknowns[0])
    found = equilibrium_stage(mixture, liquid, ratio / (1.0 + ratio), reboiler.boilup, reboiler.bottoms, work)
    reboiler.duty = reboiler.boilup.enthalpy + reboiler.bottoms.enthalpy - liquid.enthalpy
    return Status.OK if found else Status.NO_EQUILIBRIUM


def add_reboiler(model: ColumnModel, liquid: Stream) -> Reboiler:
    reboiler = model.add(Reboiler.new(), partial_reboiler, len(model.beds), unknowns=1)
    reboiler.liquid = address_of(liquid)
    return reboiler
