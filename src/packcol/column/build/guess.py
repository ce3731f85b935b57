"""A first guess of a column's profile."""

import numpy as np

from packcol.base.numerics import Array
from packcol.column.build.junctions import WiredModel
from packcol.column.equipment.draw import Draw, FlowBasis
from packcol.column.failures import no_equilibrium
from packcol.column.model import ColumnModel, model_at, write_streams
from packcol.column.stream import Stream, saturate, total_flow, update_enthalpy
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import Address, StructArray
from packcol.flux.point import Variables, point_at
from packcol.properties.structs import Phases, mixture_at
from packcol.solver.boundary_value import initial_nodes_per_element
from packcol.solver.mesh import equidistributed_mesh, interpolate_profile
from packcol.solver.problem import Profile

_SEGMENTS = 8
_MIN_FLOW = 1e-3  # of the largest


@kernel
def _fill_guesses(
    context: Address,
    vapors: StructArray[Stream],
    liquids: StructArray[Stream],
    guesses: StructArray[Variables],
) -> bool:
    mixture, point = mixture_at(model_at(context).mixture), point_at(model_at(context).point)
    for k in range(len(guesses)):
        vapor, liquid, guess = vapors[k], liquids[k], guesses[k]
        for stream in (vapor, liquid):
            if stream.temperature > 0.0:
                update_enthalpy(mixture, stream, point.trial)
            elif not saturate(mixture, stream, point.trial):
                return False
        write_streams(mixture.n, point, vapor, liquid, guess)
        for i in range(mixture.n):
            is_gas = mixture.phases[i] == Phases.GAS_ONLY or (
                point.reacts[i] != 0 and mixture.electrolytes != 0
            )
            stream = vapor if is_gas else liquid
            guess.interface[i] = stream.flows[i] / total_flow(mixture, stream)
        guess.pressure, guess.vapor_temperature = vapor.pressure, vapor.temperature
        guess.liquid_temperature = guess.interface_temperature = liquid.temperature
    return True


def guess_rows(
    model: ColumnModel,
    vapor_flows: Array,
    liquid_flows: Array,
    temperatures: tuple[float, float] = (0.0, 0.0),
    pressures: Array | None = None,
) -> Array:
    """The solver's variables for each row of component flows, with no flux and the interface at the liquid.

    The vapor and the liquid are saturated, unless their temperatures are given.
    """
    streams, guesses = Stream.zeros((2, len(vapor_flows))), Variables.zeros(len(vapor_flows))
    streams["flows"][:, :, : len(model.amounts)] = (vapor_flows, liquid_flows)
    streams["is_liquid"][1] = True
    streams["temperature"] = np.array(temperatures)[:, None]
    streams["pressure"] = model.physics.top_pressure if pressures is None else pressures
    if not _fill_guesses(address_of(model.data), streams[0, :], streams[1, :], guesses):
        raise no_equilibrium(model.physics, model.amounts)
    return model.layout.pack(guesses)


def flat_profile(model: ColumnModel, rows: Array, segments: int = _SEGMENTS) -> Profile:
    """Mixed segments, each bed's all as its row. The equipment's unknowns start from their present values."""
    edges = model.problem.stages or [
        np.linspace(0.0, height, segments + 1) for height in model.problem.lengths.tolist()
    ]
    rows = np.array([model.in_section(section, rows[section.bed]) for section in model.sections])
    parameters = np.concatenate([part.unknowns[: part.unknown_count] for part in model.equipment])
    return Profile(edges, 1, np.repeat(rows, [len(own) - 1 for own in edges], axis=0), parameters)


def on_first_mesh(model: ColumnModel, profile: Profile) -> Profile:
    """A profile interpolated onto a coarse mesh that suits it, as a start for Newton's method."""
    nodes = initial_nodes_per_element(model.problem, model.physics.tolerance)
    return interpolate_profile(profile, equidistributed_mesh(model.problem, profile), nodes)


def drawn_moles(model: WiredModel, draw: Draw, fractions: Array, temperature: float) -> float:
    """A draw's flow in mol/s, if its stream were of this composition and temperature."""
    mixture, flow = model.physics.mixture, (1.0 - draw.left_out) * draw.flow
    if draw.basis == FlowBasis.VOLUME:
        return flow * mixture.molar_density(
            fractions, temperature, model.physics.top_pressure, draw.drawn.is_liquid
        )
    return flow / float(fractions @ mixture.molar_masses) if draw.basis == FlowBasis.MASS else flow


def liquid_gains(model: WiredModel, x: Array, temperature: float) -> Array:
    """What the pump-arounds add to a liquid like this at each junction, in mol/s."""
    gains = np.zeros(len(model.beds) + 1)
    for part in model.sides.pumparounds:
        flow = drawn_moles(model, part.draw, x, temperature)
        gains[part.junction] += flow
        gains[part.draw.junction] -= flow
    return gains


def add_side_flows(model: WiredModel, vapor: Array, liquid: Array, temperature: float) -> None:
    """Add the feeds and the pump-arounds to what each phase gains, as [junction, component] in mol/s."""
    for feed in model.sides.flowing_feeds:
        vapor[feed.junction] += feed.vapor.flows[: len(model.amounts)]
        liquid[feed.junction] += feed.liquid.flows[: len(model.amounts)]
    x = liquid.sum(axis=0) / liquid.sum()
    liquid += np.outer(liquid_gains(model, x, temperature), x)


def flows_in_beds(vapor_gain: Array, liquid_gain: Array) -> tuple[Array, Array]:
    """Each bed's vapor and liquid, from what each phase gains at the junctions."""
    return np.cumsum(vapor_gain[::-1], axis=0)[::-1][1:], np.cumsum(liquid_gain, axis=0)[:-1]


def wetted(flows: Array) -> Array:
    """For a guess, each bed's flow with none next to nothing."""
    return np.maximum(flows, _MIN_FLOW * np.abs(flows).max())
