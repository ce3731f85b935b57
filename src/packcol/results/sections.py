"""Each top-level section of a result, built from a solution as plain data."""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from packcol.base.errors import Notice
from packcol.base.notices import as_entries, gravest_first
from packcol.case.message_units import notices_in_units
from packcol.column.build.absorber import AbsorberModel
from packcol.column.build.specified import SpecifiedModel
from packcol.column.solution import Solution
from packcol.correlations.define import NONE, TRANSFER_PARTS
from packcol.results import batch, equipment, outputs
from packcol.results.chemistry import chemistry_summary
from packcol.results.equilibrium_error import equilibrium_error
from packcol.results.handbook import handbook_hetps
from packcol.results.hydraulics import operating_limits, worst_of
from packcol.results.measured_error import measured_errors
from packcol.results.notices import notices_of
from packcol.results.profile import profile_table
from packcol.results.schema import FORMAT


def plain(tree: Any) -> Any:
    """A tree over one case, with floats for its arrays and None for what is undefined."""
    if isinstance(tree, dict):
        return {key: plain(value) for key, value in tree.items()}
    if isinstance(tree, list):
        return [plain(value) for value in tree]
    value = tree.item() if isinstance(tree, np.ndarray | np.generic) else tree
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _summary(solution: Solution) -> Any:
    summary = outputs.summary_outputs(solution.physics, solution.integrals[None], solution.beds[None])
    model = solution.model
    if isinstance(model, SpecifiedModel):
        summary |= equipment.end_ratios(model)
    elif isinstance(model, AbsorberModel):
        summary |= equipment.absorber_summary(solution, model)
    if solution.batch:
        summary |= batch.batch_summary(solution)
    return summary | chemistry_summary(solution) | solution.summary


def _samples(solution: Solution) -> Any:
    samples = {}
    for sample in solution.physics.case.samples:
        points = solution.points_at(sample.bed - 1, np.array([sample.height]))
        streams = {
            phase: outputs.stream_outputs(solution.physics, points[phase]) for phase in ("liquid", "vapor")
        }
        samples[sample.name] = {"z": solution.elevations[sample.bed - 1] + sample.height, **streams}
    return samples


def _rating(solution: Solution) -> Any:
    physics, beds = solution.physics, []
    for bed, (_, points) in enumerate(solution.profiles):
        correlations, states = physics.correlations[bed], points["state"].copy()
        if not physics.mixture.has(*correlations.diagnostic_properties):
            states["flood_fraction"] = np.nan
        f_factors = states["gas_velocity"] * np.sqrt(states["gas_density"])
        worst = worst_of(states["flood_fraction"].tolist(), f_factors.tolist())
        limits = operating_limits(correlations, states[worst])
        beds.append(limits | {"handbook_hetp": handbook_hetps(solution, bed)})
    return beds


def _model(solution: Solution) -> Any:
    """Everything that was used, defaults included. The first bed's models also stand at the top level."""
    physics, first = solution.physics, solution.beds[0]
    by_bed = [
        correlations.describe()
        | {"hG": bed.model.hG or "analogy", "hL": bed.model.hL or "analogy"}
        | {"maldistribution": bed.maldistribution}
        | dict.fromkeys(TRANSFER_PARTS if physics.has_stages else (), NONE)
        for correlations, bed in zip(physics.correlations, physics.case.beds, strict=True)
    ]
    keys = int(first.first_key), int(first.second_key)
    described = {
        "flux": physics.flux.name,
        "energy": physics.energy.name.lower().replace("_", "-"),
        "closure": physics.closure,
        "tolerance": physics.tolerance,
        "keys": [physics.mixture.names[key] for key in keys],
        **physics.mixture.describe(),
        **equipment.decanter_model(solution),
        **by_bed[0],
        "beds": by_bed,
        "measured_error": [
            *measured_errors(solution),
            *filter(None, [equilibrium_error(physics.mixture, keys)]),
        ],
        **solution.described,
    }
    return deepcopy(described)


def warnings_of(solution: Solution) -> list[Notice]:
    with np.errstate(all="ignore"):
        volatility = build_section(solution, "summary")["relative_volatility"]
        own = notices_of(solution, volatility, lambda: build_section(solution, "balance")["energy"])
    if solution.regenerator is None:
        return own
    others = (notice for notice in warnings_of(solution.regenerator) if notice not in own)
    return gravest_first([*own, *(replace(n, message=f"In the regenerator: {n.draft}") for n in others)])


def _regenerator(solution: Solution) -> Any:
    stripper = solution.regenerator
    return stripper and {name: build_section(stripper, name) for name in SECTIONS}


SECTIONS: dict[str, Callable[[Solution], Any]] = {
    "format": lambda _: FORMAT,
    "title": lambda solution: solution.physics.case.title,
    "kind": lambda solution: solution.physics.case.kind,
    "components": lambda solution: list(solution.physics.mixture.names),
    "top": lambda solution: outputs.end_outputs(solution.physics, solution.integrals[None], "top"),
    "bottom": lambda solution: outputs.end_outputs(solution.physics, solution.integrals[None], "bottom"),
    "feeds": equipment.feeds,
    "products": equipment.products,
    "inlets": equipment.inlets,
    "exchangers": partial(equipment.exchanger_streams, kind="exchangers"),
    "pumparounds": partial(equipment.exchanger_streams, kind="pumparounds"),
    "decanter": equipment.decanter,
    "still": equipment.still,
    "cuts": batch.cuts,
    "holdup": batch.holdup,
    "history": batch.history,
    "profiles": batch.profiles,
    "startup": lambda solution: solution.startup,
    "loop": lambda solution: solution.loop,
    "regenerator": _regenerator,
    "duties": equipment.duties,
    "summary": _summary,
    "beds": lambda solution: outputs.bed_outputs(
        solution.physics, solution.integrals[None], solution.beds[None]
    ),
    "rating": _rating,
    "samples": _samples,
    "balance": equipment.balance,
    "solver": lambda solution: (
        {"tolerance": solution.physics.tolerance, **solution.solver}
        | (solution.batch.solver if solution.batch else {})
    ),
    "model": _model,
    "profile": profile_table,
    "warnings": lambda solution: as_entries(notices_in_units(solution.units_from, warnings_of(solution))),
    "case": lambda solution: solution.physics.case.to_dict(),
}


# These are built as plain data, and some are too large to go through again.
_ALREADY_PLAIN = ("regenerator", "solver", "model", "profile", "case")


def build_section(solution: Solution, name: str) -> Any:
    # A zero flow or an undefined ratio is meant to give NaN, which becomes None.
    with np.errstate(all="ignore"):
        section = SECTIONS[name](solution)
    return section if name in _ALREADY_PLAIN else plain(section)
