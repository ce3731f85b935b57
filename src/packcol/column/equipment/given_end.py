"""The end of a column at total reflux at which the user gives the composition and the load."""

import math
from enum import IntEnum

from packcol.column.model import ColumnModel, Equipment
from packcol.column.stream import Stream, phase_of, saturate, total_flow, update_density
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Address, PerComponent, Struct
from packcol.correlations.evaluate import correlations_at
from packcol.flux.point import Status, bed_at, cross_section
from packcol.properties.phase import mass_of
from packcol.properties.structs import Equilibrium, MixtureData
from packcol.properties.transport import vapor_flow_properties


class Location(IntEnum):
    """Where the composition is given. The reboiler's liquid is one equilibrium stage below the bottom."""

    BOTTOM = 0
    TOP = 1
    REBOILER = 2


class LoadKind(IntEnum):
    """By the names of the kinds of unit."""

    MOLAR_FLOW = 0
    MASS_FLOW = 1
    MOLAR_FLUX = 2
    MASS_FLUX = 3
    VELOCITY = 4
    F_FACTOR = 5
    REYNOLDS = 6
    DUTY = 7
    VOLUME_FLOW = 8  # of the liquid


_BY_AMOUNT = (LoadKind.MOLAR_FLOW, LoadKind.MASS_FLOW, LoadKind.MOLAR_FLUX, LoadKind.MASS_FLUX)
_PER_AREA = (LoadKind.MOLAR_FLUX, LoadKind.MASS_FLUX, LoadKind.VELOCITY, LoadKind.F_FACTOR, LoadKind.REYNOLDS)


class EndCondition(Struct):
    """What [total_reflux] gives, and how the column is to be solved from it."""

    location: Location
    load_kind: LoadKind
    load: float  # in SI
    top_pressure: float  # Pa
    tolerance: float
    chooses_keys: bool
    by_mass: bool
    fractions: PerComponent


class GivenEnd(Equipment):
    """Both outlets have the given flows."""

    vapor: Stream
    liquid: Stream
    condition: EndCondition
    bed: Address


@kernel
def given_flows(end: GivenEnd, mixture: MixtureData, work: Equilibrium) -> Status:
    """The component flows in mol/s, from the load: u = V / (c A), F = u rho^(1/2), Re = rho u d / mu."""
    vapor, liquid, given, bed = end.vapor, end.liquid, end.condition, bed_at(end.bed)
    vapor.pressure = liquid.pressure = end.pressure + (
        bed.distributor_drop if given.location == Location.TOP else 0.0
    )
    vapor.is_liquid, liquid.is_liquid, kind, found = False, True, given.load_kind, True
    for i in range(mixture.n):
        liquid.flows[i] = given.fractions[i] / (mixture.molar_mass[i] if given.by_mass else 1.0)
    total, is_in_reboiler = total_flow(mixture, liquid), given.location == Location.REBOILER
    if is_in_reboiler:
        found = saturate(mixture, liquid, work)
    for i in range(mixture.n):
        vapor.flows[i] = liquid.flows[i] = (
            work.vapor.composition[i] if is_in_reboiler else liquid.flows[i] / total
        )

    # What one mol/s amounts to, in the load's own measure.
    measure = 1.0 if kind in (LoadKind.MOLAR_FLOW, LoadKind.MOLAR_FLUX) else mass_of(mixture, vapor.flows)
    if kind not in _BY_AMOUNT:
        found = found and saturate(mixture, liquid, work) and saturate(mixture, vapor, work)
        vapor_flow_properties(mixture, phase_of(mixture, vapor, work))
    if kind in _PER_AREA:
        measure /= cross_section(bed.diameter)
    if kind == LoadKind.VELOCITY:
        measure /= work.vapor.density
    elif kind == LoadKind.F_FACTOR:
        measure /= math.sqrt(work.vapor.density)
    elif kind == LoadKind.REYNOLDS:
        measure *= correlations_at(bed.correlations).reynolds_length / work.vapor.viscosity
    elif kind == LoadKind.DUTY:
        measure = vapor.enthalpy - liquid.enthalpy
    elif kind == LoadKind.VOLUME_FLOW:
        update_density(mixture, liquid, work)
        measure /= liquid.density
    for i in range(mixture.n):
        vapor.flows[i] = liquid.flows[i] = vapor.flows[i] * (given.load / measure)
    return Status.OK if found else Status.NO_EQUILIBRIUM


def add_given_end(model: ColumnModel, condition: EndCondition) -> GivenEnd:
    at_top = condition.location == Location.TOP
    end = model.add(GivenEnd.new(), given_flows, 0 if at_top else len(model.beds))
    end.condition, end.bed = condition, model.ports[0 if at_top else -1].bed
    return end
