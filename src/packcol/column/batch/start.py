"""The column at one instant, when its liquid is known: at the start, or after a change of pressure."""

import math

import numpy as np

from packcol.base.errors import Fault, InputError, SolveError
from packcol.base.numerics import Array
from packcol.case.sections.batch import StepSection
from packcol.column.batch.accumulation import set_steady_holdups
from packcol.column.batch.inventory import Inventory, Stored
from packcol.column.batch.model import DRY, BatchModel
from packcol.column.build.guess import flat_profile, guess_rows
from packcol.column.failures import boiling_liquid
from packcol.solver.bdf import Moment
from packcol.solver.boundary_value import (
    INITIAL_TOLERANCE,
    NotConverged,
    initial_nodes_per_element,
    initial_solution,
)
from packcol.solver.mesh import equidistributed_mesh, interpolate_profile
from packcol.solver.newton import Newton
from packcol.solver.problem import Profile

_FIRST_PIECES, _JACOBIANS, _TOLERANCE = 3, 30, 1e-7
# The liquid is pinned by a step so short that it moves this part of a bed, or of a vessel.
_PINNED, _PINNED_IN_VESSELS = 1e-5, 1e-7
_MIN_FRACTION = 1e-30


def _guess(model: BatchModel, step: StepSection, ln_ratio: float, pot: Array, drum: Array) -> Profile:
    """Mixed segments with the pot's liquid and its vapor."""
    x, pressure, count = np.maximum(pot, 0.0) / pot.sum(), model.pressure_of(step), len(pot)
    bubble, vapor = model.estimate_boiling(step, x)
    model.pot.unknowns[:count] = pot / model.pot.scales[:count]
    model.reboiler.unknowns[0], model.condenser.unknowns[0] = math.log(vapor), ln_ratio
    if model.drum is not None:
        model.drum_flows.unknowns[:count] = vapor * drum / drum.sum() / model.flow_scales
    each_bed = np.ones((len(model.beds), 1))
    liquid = vapor / (1.0 + math.exp(-ln_ratio))
    rows = guess_rows(
        model, each_bed * vapor * bubble.y, each_bed * liquid * x, pressures=each_bed[:, 0] * pressure
    )
    return flat_profile(model, rows)


def _pin_vessels(inventory: Inventory, pot: Array, drum: Array) -> None:
    model, history = inventory.model, inventory.split(np.zeros(inventory.size))
    inventory.pose_step(0.0, history)
    for balance, amounts in zip(model.balances[::-1], (pot, drum), strict=False):
        balance.rate = model.usual_boilup / (_PINNED_IN_VESSELS * amounts.sum())
        balance.history[: len(amounts)] = -balance.rate * amounts


def _rows_with_liquid(inventory: Inventory, flat: Profile, fractions: Array) -> Profile:
    """The flat guess's flows, with these mole fractions at the nodes and the vapor that they give."""
    model, width = inventory.model, inventory.model.layout.differential_count
    guess = interpolate_profile(flat, inventory.edges, inventory.nodes_per_element)
    vapors, liquids = np.zeros((2, len(fractions), len(model.charge)))
    liquid = guess.values[:, :width][:, inventory.is_flow].sum(axis=1, keepdims=True)
    liquids[:, inventory.components] = liquid * np.maximum(fractions, _MIN_FRACTION)
    pressures = np.full(len(liquids), model.data.pressures[0])
    for row, flows in zip(vapors, liquids, strict=True):
        bubble = boiling_liquid(model.physics, flows / flows.sum(), pressures[0], "in the beds")
        row[:] = math.exp(model.reboiler.unknowns[0]) * bubble.y
    guess.values = guess_rows(model, vapors, liquids, pressures=pressures)
    set_steady_holdups(
        model.problem.context, inventory.sections, guess.values, np.empty(guess.values.shape[1])
    )
    return guess


def _with_pinned_liquid(inventory: Inventory, guess: Profile, amounts: Array) -> Profile:
    """The vapor, the flows and the temperatures that go with these amounts at the nodes."""
    model, pinned = inventory.model, inventory.split(np.zeros(inventory.size))
    model.data.rate = model.usual_boilup / (_PINNED * inventory.heights @ amounts.sum(axis=1))
    model.data.is_stored[: len(inventory.is_flow)], model.data.lag = inventory.is_flow, math.inf
    pinned.nodes[:, inventory.is_flow] = -model.data.rate * amounts
    guess.values[:, -1] = amounts.sum(axis=1)
    newton = Newton(model.problem, guess, model.statistics, sources=inventory.sources(pinned))
    if not newton.converge(_TOLERANCE, _JACOBIANS):
        raise NotConverged
    return newton.profile()


def _wetted(inventory: Inventory, flat: Profile, stored: Stored) -> None:
    """Fill the beds from the pot."""
    model, x = inventory.model, stored.pot / stored.pot.sum()
    fractions = np.tile(x[inventory.components], (len(inventory.sections), 1))
    holdups = _rows_with_liquid(inventory, flat, fractions).values[:, -1:]
    if not np.isfinite(holdups).all():
        raise SolveError(
            "The holdup's correlation fails at the first step's loads. Give a number in model.holdup.",
            "correlation-failed",
        )
    stored.nodes[:, inventory.is_flow] = fractions * holdups
    stored.pot[:] -= inventory.in_beds(stored)
    if (share := 1.0 - stored.pot.sum() / model.charge.sum()) > 1.0 - 10 * DRY:
        problem = f"The beds and the condenser hold {100 * share:.3g} % of this, which leaves nothing to boil"
        raise InputError(
            Fault("batch.charge.amount", problem, "Charge more", model.given.charge._typed["amount"])
        )


def _without_holdup(inventory: Inventory, flat: Profile) -> tuple[Inventory, Profile]:
    """A steady column, on a mesh of its own."""
    model = inventory.model
    profile = initial_solution(model.problem, flat, model.statistics, INITIAL_TOLERANCE)
    profile = interpolate_profile(profile, profile.edges, inventory.nodes_per_element)
    if not (newton := Newton(model.problem, profile, model.statistics)).converge(_TOLERANCE, _JACOBIANS):
        raise NotConverged
    return Inventory(model, profile.edges, profile.nodes_per_element), newton.profile()


def settled(
    inventory: Inventory, last: Moment, step: StepSection, ln_ratio: float
) -> tuple[Inventory, Moment, Profile]:
    """At a step's pressure and heating and this reflux, with every liquid's composition as it was."""
    model, old = inventory.model, inventory.split(last.stored)
    model.set_heating(step)
    model.set_reflux(ln_ratio)
    _pin_vessels(inventory, old.pot, old.drum)
    flat = _guess(model, step, ln_ratio, old.pot, old.drum)
    if model.has_holdup:
        amounts = old.nodes[:, inventory.is_flow]
        # Where nothing is stored, the liquid is as it last flowed.
        flows = inventory.profile(last.unknowns).values[:, : old.nodes.shape[1]][:, inventory.is_flow]
        shares = np.where(inventory.holds[:, None], amounts, flows)
        guess = _rows_with_liquid(inventory, flat, shares / shares.sum(axis=1, keepdims=True))
        profile = _with_pinned_liquid(inventory, guess, amounts)
        nodes, pot = inventory.at_nodes(profile), old.pot
        nodes[:, inventory.is_flow] = amounts
    else:
        pot = old.pot + inventory.in_beds(old)
        inventory, profile = _without_holdup(inventory, flat)
        nodes = inventory.at_nodes(profile)
    model.evaluate(profile)
    scalars = np.nan_to_num([model.reboiler.bottoms.enthalpy, *old.scalars[1:]])
    stored = np.concatenate([nodes.ravel(), old.drum, pot, old.cut, scalars])
    return inventory, Moment(last.time, stored, np.append(profile.values, profile.parameters)), profile


def charged(model: BatchModel, ln_ratio: float) -> tuple[Inventory, Moment]:
    """The charge in the pot and the drum, and wetting the beds."""
    step, x, problem = model.given.steps[0], model.charge / model.charge.sum(), model.problem
    holdup = model.given.condenser_holdup
    drum = x * (model.moles(holdup, x, "batch.condenser_holdup") if holdup and holdup.value else 0.0)
    if drum.sum() >= model.charge.sum():
        words, typed = "This is the whole charge, or more", model.given._typed["condenser_holdup"]
        raise InputError(Fault("batch.condenser_holdup", words, "Make it less", typed))
    model.set_heating(step)
    flat = _guess(model, step, ln_ratio, model.charge - drum, drum)
    edges = problem.stages or equidistributed_mesh(problem, flat, _FIRST_PIECES)
    nodes = initial_nodes_per_element(problem, model.physics.tolerance) + (not problem.stages)
    inventory, profile = Inventory(model, edges, nodes), interpolate_profile(flat, edges, nodes)
    stored = inventory.split(vector := np.zeros(inventory.size))
    stored.drum[:], stored.pot[:] = drum, model.charge - drum
    if model.has_holdup:
        _wetted(inventory, flat, stored)
    return inventory, Moment(0.0, vector, np.append(profile.values, profile.parameters))
