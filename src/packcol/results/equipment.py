"""What a result says of the streams and the equipment outside the beds."""

import math
from typing import Any

import numpy as np

from packcol.column.batch.model import BatchModel
from packcol.column.build.absorber import AbsorberModel
from packcol.column.build.junctions import WiredModel
from packcol.column.build.specified import SpecifiedModel
from packcol.column.build.still import StillModel
from packcol.column.build.total_reflux import TotalRefluxModel
from packcol.column.equipment.decanter import Decanter
from packcol.column.equipment.exchanger import Exchanger
from packcol.column.equipment.still import Still
from packcol.column.physics import Physics
from packcol.column.solution import Solution
from packcol.column.stream import Stream, describe_by_enthalpy, described, update_density
from packcol.flux.point import Energy
from packcol.flux.reactions import as_reactants
from packcol.properties.structs import Equilibrium
from packcol.results import batch, outputs
from packcol.results.chemistry import phase_flows
from packcol.results.schema import StillOutputs, fields_of


def _stream(physics: Physics, *phases: Stream) -> outputs.Tree:
    """Each phase at the temperature that its enthalpy gives, and all as one stream of their joint volume."""
    parts, work = Stream.zeros(max(len(phases), 1)), Equilibrium.new()
    parts["pressure"] = np.nan
    for k, phase in enumerate(phases):
        parts[k] = phase
    parts["flows"] = np.maximum(parts["flows"], 0.0)
    if not (flowing := parts["flows"].any(axis=1)).any():
        parts["temperature"] = np.nan
        return outputs.stream_outputs(physics, parts[:1])
    parts = parts[flowing]
    for part in parts:
        describe_by_enthalpy(physics.mixture.data, part, work)
    masses, whole = parts["flows"] @ physics.mixture.data.molar_mass, parts[:1]
    whole["flows"] = parts["flows"].sum(axis=0)
    whole["density"] = masses.sum() / (masses / parts["density"]).sum()
    return outputs.stream_outputs(physics, whole)


def feeds(solution: Solution) -> Any:
    fed = solution.model.feeds[: len(solution.physics.case.feeds)] if solution.model else []
    return [_stream(solution.physics, *phases) for phases in fed]


def inlets(solution: Solution) -> Any:
    if not isinstance(model := solution.model, AbsorberModel):
        return None
    return {"gas": _stream(solution.physics, model.gas), "liquid": _stream(solution.physics, model.liquid)}


def products(solution: Solution) -> Any:
    found: dict[str, Any] = {"distillate": None, "bottoms": None, "draws": []}
    if solution.model is None or solution.is_total_reflux:
        return found
    top, bottom, *found["draws"] = (_stream(solution.physics, product) for product in solution.model.products)
    if isinstance(solution.model, AbsorberModel):
        return found | {"gas": top, "liquid": bottom}
    return found | {"distillate": top, "bottoms": None if solution.physics.has_still else bottom}


def still(solution: Solution) -> Any:
    if not isinstance(solution.model, StillModel | BatchModel):
        return None
    liquid = _stream(solution.physics, solution.model.reboiler.bottoms)
    found = {key: liquid[key] for key in fields_of(StillOutputs) if key in liquid}
    return found | batch.pot(solution) if solution.batch else found


def _decanter(solution: Solution) -> Decanter | None:
    part = solution.model.condenser if isinstance(solution.model, SpecifiedModel) else None
    return part if isinstance(part, Decanter) else None


def decanter(solution: Solution) -> Any:
    if (part := _decanter(solution)) is None:
        return None
    light, heavy = (part.reflux, part.distillate) if part.returns_light else (part.distillate, part.reflux)
    return {"light": _stream(solution.physics, light), "heavy": _stream(solution.physics, heavy)}


def decanter_model(solution: Solution) -> outputs.Tree:
    """What split the condensate. It is not the beds' model if that cannot split a liquid."""
    splitting = None if _decanter(solution) is None else solution.physics.mixture.with_two_liquids
    return {"decanter_activity": splitting.spec.activity} if splitting else {}


def _exchangers(solution: Solution) -> dict[str, list[Exchanger]]:
    sides = solution.model.sides if isinstance(solution.model, WiredModel) else None
    return {
        "exchangers": sides.exchangers if sides else [],
        "pumparounds": [part.exchanger for part in sides.pumparounds] if sides else [],
    }


def exchanger_streams(solution: Solution, kind: str) -> Any:
    """`kind` is "exchangers" or "pumparounds"."""
    parts = _exchangers(solution)[kind]
    ports = ({"inlet": part.entering, "outlet": part.liquid, "vapor": part.vapor} for part in parts)
    return [{name: _stream(solution.physics, stream) for name, stream in own.items()} for own in ports]


def _end_duties(solution: Solution) -> outputs.Tree:
    physics, model = solution.physics, solution.model
    if isinstance(model, AbsorberModel) or not outputs.knows_duties(physics):
        return {"condenser": None, "reboiler": None}
    if isinstance(model, SpecifiedModel):
        ends = {"condenser": model.condenser, "reboiler": model.reboiler}
        return {name: 0.0 if end is None else end.duty for name, end in ends.items()}
    if isinstance(model, TotalRefluxModel) and model.sides.adjustable:
        streams = {"condenser": model.condensed, "reboiler": model.boiled}
        return {name: leaving.enthalpy - entering.enthalpy for name, (entering, leaving) in streams.items()}
    return outputs.reflux_duties(physics, solution.integrals[None])


def duties(solution: Solution) -> Any:
    is_known = solution.physics.energy != Energy.ISOTHERMAL
    between = {
        kind: [part.duty if is_known else None for part in parts]
        for kind, parts in _exchangers(solution).items()
    }
    return _end_duties(solution) | between


def end_ratios(model: SpecifiedModel) -> outputs.Tree:
    condenser, reboiler, ratio = model.condenser, model.reboiler, None
    if condenser is not None:
        is_unknown = condenser.unknown_count > 0
        ratio = (
            math.exp(condenser.unknowns[0])
            if is_unknown
            else condenser.reflux.flows.sum() / condenser.distillate.flows.sum()
        )
    boilup = None if reboiler is None or isinstance(reboiler, Still) else math.exp(reboiler.unknowns[0])
    return {"reflux_ratio": ratio, "boilup_ratio": boilup}


def _given_up(solution: Solution, model: AbsorberModel) -> outputs.Tree:
    """What passes from the gas to the liquid, or back, between all that enters and all that leaves.

    The removal is the fraction of a solute that the stream which brings most of it loses. The cooling duty is
    H_in - H_out - sum((n_in - n_out) h_L) of the gas, with h_L as in the liquid that leaves the packing.
    """
    physics, mixture = solution.physics, solution.physics.mixture
    liquid = solution.integrals[-1].bottom_liquid
    count, solvent = mixture.count, model.beds[0].second_key
    ends = [phase for feed in model.feeds for phase in feed], model.products
    gas_in, gas_out = (phase_flows(streams, False, count) for streams in ends)
    liquid_in, liquid_out = (phase_flows(streams, True, count) for streams in ends)
    heat_in, heat_out = (sum(s.enthalpy for s in streams if not s.is_liquid) for streams in ends)
    is_absorbed = (gas_out < gas_in) | (liquid_in == 0)
    removal = np.where(is_absorbed, 1.0 - gas_out / gas_in, 1.0 - liquid_out / liquid_in)
    duty, x = None, liquid.flows[:count] / liquid.flows.sum()
    if physics.energy == Energy.BALANCE:
        as_liquid = mixture.partial_enthalpies(x, liquid.temperature, liquid.pressure, is_liquid=True)
        duty = heat_in - heat_out - (gas_in - gas_out)[mixture.transfers] @ as_liquid[mixture.transfers]
    condensate = (gas_in - gas_out)[solvent] * mixture.molar_masses[solvent]
    return {
        "removal": outputs.by_name(physics, outputs.known(removal, mixture.transfers)),
        "condensate": condensate if mixture.has_molar_masses else None,
        "cooling_duty": duty,
    }


def absorber_summary(solution: Solution, model: AbsorberModel) -> outputs.Tree:
    physics, mixture, liquid = solution.physics, solution.physics.mixture, model.liquid.copy()
    # As they are typed: the gas's volume and its humidity are those at the top pressure.
    y, flow = model.fed.gas / model.fed.gas.sum(), model.fed.gas.sum()
    gas_volume = flow / mixture.molar_density(y, model.gas.temperature, physics.top_pressure, is_liquid=False)
    update_density(mixture.data, liquid, Equilibrium.new())
    ratio = gas_volume * liquid.density / (liquid.flows @ mixture.data.molar_mass)
    entering, leaving = model.gas.copy(), described(mixture.data, model.products[0])
    entering.pressure = physics.top_pressure
    return _given_up(solution, model) | {
        "gas_to_liquid": ratio if outputs.knows_liquid_volume(physics) else None,
        "relative_humidity": {
            "inlet": outputs.relative_humidity(mixture, entering),
            "outlet": outputs.relative_humidity(mixture, leaving),
        },
    }


def _reflux_balance(solution: Solution, model: TotalRefluxModel) -> outputs.Tree:
    """The larger imbalance of flow at the two ends, and that of all the duties over the heat added."""
    ends = (model.condensed, model.boiled)
    mass = max(
        np.abs(leaving.flows - entering.flows).max() / leaving.flows.sum() for entering, leaving in ends
    )
    if not outputs.knows_enthalpy(solution.physics):
        return {"mass": mass, "energy": None}
    heats = [*_end_duties(solution).values(), *(part.duty for part in model.sides.all_exchangers)]
    heats.append(-solution.physics.case.column.heat_loss)
    return {"mass": mass, "energy": abs(sum(heats)) / sum(heat for heat in heats if heat > 0)}


def balance(solution: Solution) -> Any:
    """What leaves the column less what enters it. What reacted counts as what it came from."""
    physics, model, ends = solution.physics, solution.model, solution.integrals
    if solution.batch:
        return batch.batch_balance(solution)
    if isinstance(model, TotalRefluxModel) and model.sides.adjustable:
        return _reflux_balance(solution, model)
    if model is None or solution.is_total_reflux:
        return outputs.reflux_balance(physics, ends[None], solution.beds[None])
    entering, count = [phase for feed in model.feeds for phase in feed], physics.mixture.count
    fed = np.sum([stream.flows[:count] for stream in entering], axis=0)
    leaving = np.sum([np.maximum(stream.flows[:count], 0.0) for stream in model.products], axis=0)
    mass = np.abs(as_reactants(physics.mixture.reactions, leaving - fed)) / np.where(fed > 0, fed, fed.sum())
    # A still's heat is in its vapor, which counts as a feed.
    added = (
        sum(part.duty for part in model.equipment if not isinstance(part, Still))
        - physics.case.column.heat_loss
    )
    gain = (
        sum(stream.enthalpy for stream in entering)
        + added
        - sum(stream.enthalpy for stream in model.products)
    )
    # Against the heat that would boil the largest vapor flow, or at least warm the streams that leave by 1 K.
    vapor = max(ends[f"{end}_vapor"]["flows"].sum(axis=1).max() for end in ("top", "bottom"))
    top, bottom = ends[0].top_vapor, ends[-1].bottom_liquid
    scale = max(vapor * abs(bottom.latent_heat), top.heat_capacity + bottom.heat_capacity)
    # An isothermal column gives off whatever heat keeps it so, and has no balance to miss.
    is_balanced = outputs.knows_enthalpy(physics) and physics.energy != Energy.ISOTHERMAL
    return {"mass": mass.max(), "energy": abs(gain) / scale if is_balanced else None}
