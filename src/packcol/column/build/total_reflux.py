"""A column at total reflux: its given end, and its model for the boundary-value solver."""

from collections.abc import Sequence

import numpy as np

from packcol.base.errors import Fault, InputError
from packcol.base.numerics import Array
from packcol.column.build.amounts import saturated_fractions
from packcol.column.build.guess import guess_rows
from packcol.column.build.junctions import WiredModel
from packcol.column.build.sides import side_equipment
from packcol.column.equipment.given_end import EndCondition, LoadKind, Location, add_given_end
from packcol.column.equipment.saturation import add_saturator
from packcol.column.march import MarchSolution
from packcol.column.physics import Physics
from packcol.column.stream import Stream
from packcol.compiled.structs import StructArray
from packcol.flux.point import Bed, Energy, SharedFlows
from packcol.solver.algebraic import solve_algebraic
from packcol.solver.boundary_value import initial_nodes_per_element
from packcol.solver.mesh import equidistributed_mesh, node_heights
from packcol.solver.problem import Profile

_LOAD_KINDS = {kind.name.lower(): kind for kind in LoadKind}
_LOAD_PROPERTIES = {
    "mass_flow": ("molar_mass",),
    "mass_flux": ("molar_mass",),
    "f_factor": ("molar_mass",),
    "reynolds": ("molar_mass", "gas_viscosity"),
    "duty": ("latent_heat",),
    "volume_flow": ("molar_mass", "liquid_density"),
}
# Fractions of the whole flow, and of a trace's flow at the given end, below which no digits are kept.
_MIN_FLOOR, _GIVEN_TRACE_FLOOR = 1e-24, 1e-3


def end_condition(physics: Physics) -> tuple[EndCondition, Sequence[float] | Array]:
    """What [total_reflux] gives, and its fractions by themselves."""
    case, mixture, given = physics.case, physics.mixture, EndCondition.new()
    section = case.total_reflux
    assert section is not None
    load, kind = section.load
    if kind not in _LOAD_KINDS:
        raise InputError(Fault("total_reflux.flow", "This unit is for a gas", "Give a mass or a molar flow"))
    if kind in ("velocity", "f_factor") and not mixture.has_temperatures:
        problem = "This needs the vapor's density, and these components have no boiling points"
        raise InputError(Fault(f"total_reflux.{kind}", problem, "Give a molar flow, or name real chemicals"))
    if (
        kind == "reynolds"
        and not physics.correlations[0 if section.end == "top" else -1].record.reynolds_length
    ):
        raise InputError(Fault("total_reflux.reynolds", "This needs a packing", "Name one, or give a flow"))
    mixture.require(_LOAD_PROPERTIES.get(kind, ()), "the load in [total_reflux]")
    fractions: Sequence[float] | Array | None = section.composition.fractions
    if fractions is None:
        fractions = saturated_fractions(
            mixture, section.composition, physics.top_pressure, f"total_reflux.{section.end}"
        )
    elif section.composition.basis == "mass":
        mixture.require(("molar_mass",), "a composition by mass")
        given.by_mass = True
    given.location = Location[section.end.upper()]
    given.load_kind = _LOAD_KINDS[kind]
    given.load = load
    given.top_pressure, given.tolerance = physics.top_pressure, physics.tolerance
    given.chooses_keys, given.fractions[: len(fractions)] = case.column.keys is None, fractions
    return given, fractions


class TotalRefluxModel(WiredModel):
    """The flows run from the given end. The vapor enters at its dew point, the reflux at its bubble point."""

    # What enters and what leaves each end.
    condensed: tuple[Stream, Stream]
    boiled: tuple[Stream, Stream]

    def close_ends(self, given: EndCondition) -> None:
        end, at_top = add_given_end(self, given), given.location == Location.TOP
        # With nothing between them, beds that are kept saturated exchange no heat outside themselves.
        self.keeps_saturated &= bool(self.sides.adjustable)
        has_enthalpy = self.keeps_saturated or self.physics.energy == Energy.BALANCE

        def condense(vapor: Stream) -> Stream:
            reflux = end.liquid if at_top else vapor
            self.condensed = vapor, add_saturator(self, 0, reflux, True, in_bed=0) if has_enthalpy else reflux
            return self.condensed[1]

        def reboil(liquid: Stream) -> Stream:
            boilup = liquid if at_top else end.vapor
            self.boiled = (
                liquid,
                add_saturator(self, len(self.beds), boilup, False) if has_enthalpy else boilup,
            )
            return self.boiled[1]

        self.wire(condense, reboil)


def total_reflux_model(
    beds: StructArray[Bed], given: EndCondition, marched: MarchSolution
) -> TotalRefluxModel:
    """Posed, with each flow scaled to what a march of the same column found."""
    physics = marched.physics
    count = marched.physics.mixture.count
    at_top = given.location == Location.TOP
    ends = [
        marched.values_at(k, np.array([0.0, bed.height]))["vapor_flows"][:, :count]
        for k, bed in enumerate(beds)
    ]
    given_flows = ends[0][1] if at_top else ends[-1][0]
    is_present = given.fractions[:count] > 0
    flow = float(given_flows.sum())
    min_floors = _MIN_FLOOR * flow * is_present
    beds["shared_flows"] = SharedFlows.LIQUID if at_top else SharedFlows.VAPOR
    sides = side_equipment(physics)
    # The flows are equal only over both halves of a bed, only between stages, and not inside a pump-around.
    if beds["maldistribution"].any() or physics.has_stages or sides.adjustable:
        beds["shared_flows"] = SharedFlows.NONE
    for part in (part for part in sides.pumparounds if part.draw.flow):
        beds["is_total_reflux"][slice(*sorted((part.junction, part.draw.junction)))] = False
    model = TotalRefluxModel(physics, beds, np.maximum(np.concatenate(ends).max(axis=0), min_floors), sides)
    # A trace at the given end may grow into a main component, and then all of its digits count.
    model.trace_floors = np.maximum(
        np.minimum(_GIVEN_TRACE_FLOOR * given_flows, model.trace_floors), min_floors
    )
    # The two phases' flows are one variable, so each enthalpy flow must count sensible heat alone.
    reflux = marched.integrals[0].top_liquid
    state = reflux.flows[:count] / reflux.flows.sum(), reflux.temperature, reflux.pressure
    model.point.vapor_reference[:count] = physics.mixture.partial_enthalpies(*state, is_liquid=False)
    model.point.liquid_reference[:count] = physics.mixture.partial_enthalpies(*state, is_liquid=True)
    model.close_ends(given)
    model.pose(flow, flow)
    return model


def guess_from_march(model: TotalRefluxModel, marched: MarchSolution) -> Profile:
    """The march's flows and pressures, on a mesh that suits them, with the interface solved at each node."""

    def on_mesh(edges: list[Array], nodes_per_element: int) -> Profile:
        rows = []
        for section, own in zip(model.sections, edges, strict=True):
            values = marched.values_at(section.bed, node_heights(own, nodes_per_element))
            flows = values["vapor_flows"][:, : len(model.amounts)]
            rows.append(
                model.in_section(section, guess_rows(model, flows, flows, pressures=values["pressure"]))
            )
        return Profile(edges, nodes_per_element, np.concatenate(rows), np.zeros(len(model.condensations)))

    problem = model.problem
    outline = on_mesh([marched.profile_heights(section.bed) for section in model.sections], 1)
    guess = on_mesh(
        equidistributed_mesh(problem, outline), initial_nodes_per_element(problem, model.physics.tolerance)
    )
    for k in range(len(model.sections)):
        solve_algebraic(problem, k, guess.node_values(k).reshape(-1, guess.values.shape[1]), problem.context)
    return guess
