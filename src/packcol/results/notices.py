"""Gathering the warnings of a solved column."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from packcol.base.errors import Notice
from packcol.base.notices import fold_advice, fold_beds, gravest_first
from packcol.base.quoting import Quoted
from packcol.base.severity import Severity
from packcol.base.text import enumeration
from packcol.column.batch.startup import APPROACH
from packcol.column.batch.steps import in_minutes
from packcol.column.build.absorber import AbsorberModel, known_pair
from packcol.column.solution import Solution
from packcol.flux.olano_asano import MAX_CONVECTION_FACTOR, MIN_CONVECTION_FACTOR
from packcol.flux.point import Energy
from packcol.flux.reactions import as_reactants
from packcol.properties.states import check_states
from packcol.results.handbook import handbook_notices
from packcol.results.maldistribution import maldistribution_notices
from packcol.results.measured_scope import absorber_notices
from packcol.results.outputs import bed_outputs
from packcol.results.reaction_notices import reaction_notices
from packcol.results.reflux_sensitivity import reflux_notices
from packcol.results.third_phase import condenser_notices, fog_notices, freezing_notices, superheat_notices

_MAX_ENERGY_IMBALANCE, _PINCH, _SPENT_REAGENT = 0.05, 5e-4, 0.02
_LARGE_ENERGY_IMBALANCE = 0.25
_ENERGY_CAUSES = {
    Energy.INTERFACE: "Olano's equation 16 leaves out the liquid's sensible heat",
    Energy.CONSTANT_MOLAR_OVERFLOW: "Constant molar overflow does not hold for this mixture",
}


def _of_bed(solution: Solution, index: int, outputs: dict[str, float]) -> Iterator[Notice]:
    physics, (heights, points) = solution.physics, solution.profiles[index]
    correlations, states = physics.correlations[index], solution.local_states(index)
    if not physics.mixture.has(*correlations.diagnostic_properties):
        states["flood_fraction"] = np.nan
    yield from correlations.check_states(states, in_column=True)
    yield from absorber_notices(solution, index)
    yield from handbook_notices(solution, index, outputs["hetp"])
    if correlations.packing:
        yield from maldistribution_notices(outputs, solution.beds[index].maldistribution)
    if (
        is_held := np.isin(points["convection_factor"], (MIN_CONVECTION_FACTOR, MAX_CONVECTION_FACTOR))
    ).any():
        yield Notice(
            "gv-limited",
            f"Gv was held within {MIN_CONVECTION_FACTOR:g} to {MAX_CONVECTION_FACTOR:g}, first "
            f"{Quoted(heights[is_held][0], 'm'):.4g} above the bottom of the bed: the convective flux is "
            "far beyond those it was fitted to. Raise the load, or lower the heat loss.",
            subject="Gv",
            degree=is_held.mean(),
        )


def _of_beds(solution: Solution) -> Iterator[Notice]:
    physics = solution.physics
    for correlations in physics.correlations:
        yield from correlations.notices
    if not physics.mixture.has_temperatures and any(bed.reads_gas_volume for bed in physics.correlations):
        temperatures = np.concatenate([points["state"]["temperature"] for _, points in solution.profiles])
        yield Notice(
            "assumed-temperature",
            f"These components have no boiling points, so the vapor's density is that at about "
            f"{Quoted(temperatures.mean(), 'K'):.0f}. Give each an antoine, or use molar coefficients or "
            "HTUs.",
        )
    by_bed = bed_outputs(physics, solution.integrals[None], solution.beds[None])
    outputs = ({name: float(values[0]) for name, values in bed.items()} for bed in by_bed)
    yield from fold_beds([_of_bed(solution, index, own) for index, own in enumerate(outputs)])


def _of_properties(solution: Solution) -> Iterator[Notice]:
    physics = solution.physics
    read = sorted(physics.properties | {"vapor_pressure"})
    points = np.concatenate([points for _, points in solution.profiles])
    liquid = points["liquid"]
    flows, vapors = (points[phase]["flows"][:, : physics.mixture.count] for phase in ("liquid", "vapor"))
    yield from physics.mixture.notices
    yield from physics.mixture.notices_for(read)
    fractions = flows / flows.sum(axis=1, keepdims=True)
    yield from check_states(
        physics.mixture, fractions, liquid["temperature"], liquid["pressure"], read, vapors
    )


def _of_equilibrium(solution: Solution, volatility: float | None) -> list[Notice]:
    found, bed = list(_of_properties(solution)), solution.beds[0]
    if volatility is None:  # an absorber, or a column without a pair of keys
        return fold_advice(found)
    keys = int(bed.first_key), int(bed.second_key)
    return fold_advice([*found, *reflux_notices(found, solution.physics.mixture, keys, volatility)])


def _first_crossing(solution: Solution, crossings: np.ndarray) -> float | None:
    heights = (crossings + solution.elevations)[crossings >= 0]
    return float(heights.min()) if len(heights) else None


def _of_crossings(solution: Solution) -> Iterator[Notice]:
    physics, integrals = solution.physics, solution.integrals
    fed, reversing = integrals[0].top_liquid.flows, []
    amines = physics.mixture.chemistry.of_kind("amine") if physics.mixture.chemistry else []
    for i, name in enumerate(physics.mixture.names):
        if i in amines or (not solution.beds[0].is_boiling and fed[i] > 0.5 * fed.sum()):
            continue
        found = {
            side: _first_crossing(solution, integrals[f"{side}_units"]["crossing"][:, i])
            for side in ("gas", "liquid")
        }
        if any(i == reaction.solute for reaction in physics.mixture.reactions):
            del found["liquid"]
        sides = [side for side, height in found.items() if height is not None]
        if sides:
            only = "" if len(sides) == 2 else f"{sides[0]} side, "
            reversing.append(f"{name} ({only}z = {Quoted(found[sides[0]] or 0.0, 'm'):.4g})")
    if reversing:
        yield Notice(
            "zero-driving-force",
            f"The driving force passes through zero for {enumeration(reversing)}. Such an NTU and HTU have "
            "no meaning, and are left out. The profiles do not depend on them.",
        )
    if (height := _first_crossing(solution, integrals["stages"]["crossing"])) is not None:
        yield Notice(
            "volatility-reverses",
            f"The keys' relative volatility crosses 1 at z = {Quoted(height, 'm'):.4g}, so stages and HETP "
            "are left out. Name another pair in column.keys.",
        )


def _of_given_end(solution: Solution, end: str) -> Iterator[Notice]:
    point = solution.profiles[0][1][-1] if end == "top" else solution.profiles[-1][1][0]
    flows = point.vapor.flows
    if np.count_nonzero(flows) > 1 and np.abs(point.y_equilibrium - flows / flows.sum()).max() < _PINCH:
        yield Notice(
            "pinch-at-given-end",
            f"The given {end} composition is at a pinch: an azeotrope or a nearly pure component. Its "
            "last digits decide the rest of the profile. If they are not known that well, "
            "give the other end.",
        )


def _of_energy(energy: Energy, imbalance: Callable[[], float | None]) -> Iterator[Notice]:
    if energy in _ENERGY_CAUSES and (error := imbalance() or 0.0) > _MAX_ENERGY_IMBALANCE:
        message = f"{_ENERGY_CAUSES[energy]}, and the enthalpy balance is off by {100 * error:.0f} %."
        severity: Severity = "serious" if error > _LARGE_ENERGY_IMBALANCE else "caution"
        yield Notice("energy-imbalance", f'{message} Use energy = "balance".', severity)


def _of_absorber(solution: Solution, model: AbsorberModel) -> Iterator[Notice]:
    mixture = solution.physics.mixture
    points = np.concatenate([points for _, points in solution.profiles])
    temperatures = points["liquid"]["temperature"]
    left = solution.integrals["bottom_liquid"]["flows"]  # [bed, component]
    unreacted = np.array([as_reactants(mixture.reactions, flows) for flows in left])
    for reaction in solution.physics.case.reactions:
        if reaction.rate is None and (known := known_pair(mixture, reaction)):
            yield from known.check_temperatures(temperatures.min(), temperatures.max())
        reagent = reaction.reagent
        if model.amounts[reagent] == 0 or (left < _SPENT_REAGENT * unreacted)[:, reagent].any():
            yield Notice(
                "reagent-spent",
                f"The {mixture.names[reaction.reagent]} is used up in the bed. Below that height absorption "
                "is only physical, and no further reaction is modelled.",
            )
    yield from fog_notices(solution)


def _of_sampling(solution: Solution) -> Iterator[Notice]:
    given = solution.physics.case.total_reflux
    if solution.startup and given and given.time is not None and given.time < solution.startup["time"]:
        yield Notice(
            "sampled-early",
            f"At {in_minutes(given.time)} the column is not yet steady: its top needs about "
            f"{in_minutes(solution.startup['time'])} to come within {100 * APPROACH:g} % of its final "
            "composition. A sample understates the separation. Wait longer.",
        )


def _of_earlier_instants(solution: Solution, last: list[Notice]) -> list[Notice]:
    """Of a batch: each kind of warning that the end does not have as gravely, where it first is gravest."""
    if solution.batch is None:
        return []
    earlier = [
        replace(notice, message=f"At {in_minutes(time)}: {notice.draft}")
        for time, then, _ in solution.batch.snapshots[:-1]
        for notice in (*_of_beds(then), *fold_advice(list(_of_properties(then))))
    ]
    if solution.physics.mixture.has_temperatures:
        mixture, end = solution.physics.mixture, solution.batch.history[-1]
        x = np.array([end[f"still.composition.{name}"] for name in mixture.names])
        state = np.array(end["still.temperature"]), np.array(end["still.pressure"])
        earlier += [replace(n, message=f"In the pot: {n.draft}") for n in check_states(mixture, x, *state)]
    gravest = {notice.code: notice for notice in gravest_first([*last, *earlier])[::-1]}
    return [notice for notice in gravest.values() if notice not in last]


def notices_of(
    solution: Solution, volatility: float | None, energy_imbalance: Callable[[], float | None]
) -> list[Notice]:
    """Each once, the gravest first. The imbalance is worked out only for a model that may have one."""
    case = solution.physics.case
    found = [
        *solution.notices,
        *(_of_absorber(solution, solution.model) if isinstance(solution.model, AbsorberModel) else ()),
        *case.notices,
        *solution.physics.notices,
        *_of_energy(solution.physics.energy, energy_imbalance),
        *(_of_given_end(solution, case.total_reflux.end) if case.total_reflux else ()),
        *_of_equilibrium(solution, volatility),
        *reaction_notices(solution),
        *freezing_notices(solution),
        *condenser_notices(solution),
        *superheat_notices(solution),
        *_of_beds(solution),
        *(() if solution.batch else _of_crossings(solution)),
        *_of_sampling(solution),
    ]
    found += _of_earlier_instants(solution, found)
    return gravest_first(found)
