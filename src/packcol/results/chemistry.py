"""The outputs of the aqueous chemistry: a liquid's pH and species, and the figures of a capture plant."""

from typing import Any

import numpy as np

from packcol.base.numerics import Array
from packcol.column.build.absorber import AbsorberModel, water_index
from packcol.column.build.stripper import StripperModel
from packcol.column.solution import Solution
from packcol.column.stream import Stream
from packcol.properties.mixture import PropertyPackage

Tree = dict[str, Any]
_MIN_ABSORBENT = 2e-4  # a mole fraction. With less, as in drinking water, a liquid is no solvent.


def loadings(mixture: PropertyPackage, flows: Array) -> Tree:
    """Each acid gas's moles over the amines', for flows that are [..., component]."""
    assert (chemistry := mixture.chemistry) is not None
    absorbent = flows[..., chemistry.absorbents].sum(axis=-1)
    return {mixture.names[i]: flows[..., i] / absorbent for i in chemistry.acid_gases}


def liquid_outputs(mixture: PropertyPackage, streams: Array, in_full: bool = True) -> Tree:
    """Of these liquids at chemical equilibrium, as a sample would be. Nothing, without the chemistry."""
    if mixture.chemistry is None:
        return {}
    flows = streams["flows"][:, : mixture.count]
    x, temperatures = flows / flows.sum(axis=1, keepdims=True), streams["temperature"]
    found = [mixture.species(*state) for state in zip(x, temperatures, strict=True)]
    outputs = {"pH": np.array([each.pH for each in found]), "loading": loadings(mixture, flows)}
    if not in_full:
        return outputs
    molalities = np.array([each.molalities for each in found])
    return outputs | {
        "alkalinity": np.array(
            [mixture.alkalinity(*state) for state in zip(x, temperatures, streams["pressure"], strict=True)]
        ),
        "ionic_strength": np.array([each.ionic_strength for each in found]),
        "species": {species.name: molalities[:, s] for s, species in enumerate(mixture.chemistry.species)},
    }


def phase_flows(streams: list[Stream], is_liquid: bool, count: int) -> Array:
    """The component flows of all the liquid, or all the gas, among these streams."""
    return sum(
        (np.maximum(s.flows[:count], 0.0) for s in streams if s.is_liquid == is_liquid), np.zeros(count)
    )


def chemistry_summary(solution: Solution) -> Tree:
    """The capture, the loadings and the duty are those of the first key, if it is an acid gas."""
    mixture, model = solution.physics.mixture, solution.model
    if (chemistry := mixture.chemistry) is None or not isinstance(model, AbsorberModel | StripperModel):
        return {}
    key, count, masses = int(model.beds[0].first_key), mixture.count, mixture.molar_masses
    feeds, left = [phase for feed in model.feeds for phase in feed], model.products[1].flows[:count]
    if isinstance(model, AbsorberModel):
        gas_in, liquid_in = (phase_flows(feeds, is_liquid, count) for is_liquid in (False, True))
        to_gas = phase_flows(model.products, False, count) - gas_in
        heights = np.concatenate(
            [z + base for (z, _), base in zip(solution.profiles, solution.elevations, strict=True)]
        )
        temperatures = np.concatenate([points["liquid"]["temperature"] for _, points in solution.profiles])
        summary = {
            "capture": -to_gas[key] / gas_in[key] if to_gas[key] < 0 else None,
            "peak_temperature": temperatures.max(),
            "peak_temperature_height": heights[temperatures.argmax()],
        }
    else:
        liquid_in, to_gas = model.amounts, model.distillate.flows[:count]
        duty = model.reboiler.duty if model.reboiler is not None else np.nan
        summary = {"specific_reboiler_duty": duty / (to_gas[key] * masses[key])}
    lost, water = to_gas * masses, water_index(mixture)
    summary["water_loss"] = 0.0 if water is None else lost[water]
    if amines := chemistry.of_kind("amine"):
        summary["solvent_loss"] = lost[amines].sum()
    if key in chemistry.acid_gases and left[chemistry.absorbents].sum() > _MIN_ABSORBENT * left.sum():
        ends = [loadings(mixture, flows)[mixture.names[key]] for flows in (liquid_in, left)]
        summary["lean_loading"], summary["rich_loading"] = np.min(ends), np.max(ends)
    return summary
