"""From a case to the equipment that stands between its beds: feeds, draws, exchangers and pump-arounds."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from packcol.base.constants import NORMAL_MOLAR_DENSITY
from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.numerics import Array, circle_area
from packcol.base.quoting import Quoted
from packcol.base.units import Quantity
from packcol.case.message_units import text_in_units
from packcol.case.sections.equipment import ExchangerSection, PumpAroundSection
from packcol.column.build.amounts import VOLUME_TEMPERATURE, Conditions, molar_flow
from packcol.column.build.aqueous import liquid_fractions
from packcol.column.equipment.draw import Draw, FlowBasis, new_draw
from packcol.column.equipment.exchanger import Exchanger, new_exchanger
from packcol.column.equipment.feed import FlashedFeed, ThermalCondition, flash_feed
from packcol.column.equipment.pumparound import PumpAround
from packcol.column.physics import ENTHALPY_PROPERTIES, Physics
from packcol.flux.point import Energy, Status
from packcol.properties.structs import Equilibrium

_PH_PASSES = 8  # for a pH at a boiling point that itself depends on the pH
_BASES = {
    "mass_flow": FlowBasis.MASS,
    "mass_flux": FlowBasis.MASS,
    "volume_flow": FlowBasis.VOLUME,
    "velocity": FlowBasis.VOLUME,
}


class SideEquipment(NamedTuple):
    """In the case's order. None stands for a feed with no flow."""

    feeds: list[FlashedFeed | None]
    draws: list[Draw]
    exchangers: list[Exchanger]
    pumparounds: list[PumpAround]

    @property
    def flowing_feeds(self) -> list[FlashedFeed]:
        return [feed for feed in self.feeds if feed is not None]

    @property
    def all_exchangers(self) -> list[Exchanger]:
        """With those of the pump-arounds."""
        return [*self.exchangers, *(part.exchanger for part in self.pumparounds)]

    @property
    def withdrawals(self) -> dict[str, Draw]:
        """The draws, and those of the pump-arounds, by their keys."""
        pumped = {f"pumparound.{k}": part.draw for k, part in enumerate(self.pumparounds, 1)}
        return {f"draw.{k}": draw for k, draw in enumerate(self.draws, 1)} | pumped

    @property
    def overdrawn(self) -> str | None:
        """The key of one that takes more than there is, in the profile that was last evaluated."""
        return next((key for key, draw in self.withdrawals.items() if draw.rest.flows.sum() < 0), None)

    @property
    def adjustable(self) -> list[Draw | Exchanger]:
        """The parts with an effect that the column could run without. A continuation can bring them in."""
        draws = [draw for draw in self.withdrawals.values() if draw.flow]
        return [*draws, *(part for part in self.all_exchangers if part.temperature or part.given_duty)]

    def fed(self, count: int) -> Array:
        """Each component's flow in all the feeds, in mol/s."""
        return sum((feed.flows[:count] for feed in self.flowing_feeds), np.zeros(count))


def _flash_again(physics: Physics, feed: FlashedFeed) -> Status:
    feed.flashed_at = 0.0
    return flash_feed(feed, physics.mixture.data, Equilibrium.new())


def _flashed_feed(physics: Physics, number: int) -> FlashedFeed:
    """A [[feed]], counted from 1. A volume is the liquid's, unless the feed is all vapor."""
    case, mixture, feed, key = physics.case, physics.mixture, FlashedFeed.new(), f"feed.{number}"
    given = case.feeds[number - 1]
    feed.pressure = pressure = given.pressure or physics.top_pressure
    if given.temperature is not None:
        if physics.energy != Energy.ISOTHERMAL:
            mixture.require(ENTHALPY_PROPERTIES, f"{key}.temperature")
        feed.condition, feed.value = ThermalCondition.TEMPERATURE, given.temperature
    elif given.q is not None:
        feed.condition, feed.value = ThermalCondition.Q, given.q
    else:
        feed.condition = ThermalCondition.VAPOR_FRACTION
        feed.value = given.vapor_fraction or 0.0

    def flashed_in(state: Conditions, temperature: float | None = None) -> tuple[Array, Status]:
        feed.flows[: mixture.count] = z = liquid_fractions(mixture, given, state, key, temperature)
        return z, _flash_again(physics, feed)

    state, is_vapor = Conditions(given.temperature or VOLUME_TEMPERATURE, pressure, False), False
    with suppress(InputError):  # a liquid's concentrations may more than fill a gas
        z, status = flashed_in(state)
        is_vapor = status == Status.OK and not feed.liquid.flows.any()
    state = state._replace(temperature=feed.vapor.temperature) if is_vapor else state._replace(is_liquid=True)
    if given.composition.fractions is None:
        z, status = flashed_in(state)
    else:
        z = liquid_fractions(mixture, given, state, key)
    for _ in range(_PH_PASSES if given.pH is not None and given.temperature is None else 0):
        z, status = flashed_in(state, feed.liquid.temperature) if status == Status.OK else (z, status)
    if status != Status.OK:
        raise SolveError(
            f"The feed below bed {given.below_bed} has no equilibrium with that vapor fraction at "
            f"{Quoted(pressure, 'Pa'):.4g}. If it holds a gas, or a liquid that does not boil, "
            "give its temperature instead.",
            "no-equilibrium",
        )
    feed.flows *= molar_flow(mixture, given.flow, z, state, case.column.diameter, f"{key}.flow")
    feed.junction = given.below_bed
    _flash_again(physics, feed)
    if given.pressure is not None:
        _let_down(physics, feed, f"{key}.pressure")
    return feed


def _let_down(physics: Physics, feed: FlashedFeed, key: str) -> None:
    """Keep the enthalpy that a feed has at its own pressure."""
    physics.mixture.require(("vapor_pressure", *ENTHALPY_PROPERTIES), key)
    if feed.pressure < physics.top_pressure:
        top, own = (
            text_in_units(physics.case, f"{Quoted(each, 'Pa'):.5g}")
            for each in (physics.top_pressure, feed.pressure)
        )
        problem = f"This is below the column's {top}, so the feed could not enter"
        raise InputError(Fault(key, problem, "Raise it, or leave it out", own))
    feed.condition, feed.pressure = ThermalCondition.ENTHALPY, physics.top_pressure
    feed.value = (feed.vapor.enthalpy + feed.liquid.enthalpy) / feed.flows.sum()
    _flash_again(physics, feed)


def _draw(physics: Physics, junction: int, is_liquid: bool, flow: Quantity, key: str) -> Draw:
    """A load is over the cross-section of the bed that the liquid has left."""
    (value, kind), case, basis = flow, physics.case, _BASES.get(flow.kind, FlowBasis.MOLES)
    if basis == FlowBasis.VOLUME and not physics.mixture.has_temperatures:
        problem = "A volume needs a temperature, and these components have no boiling points"
        raise InputError(Fault(key, problem, 'Give a molar flow, such as "5 kmol/h"'))
    if basis != FlowBasis.MOLES:
        needs = ("molar_mass", *["liquid_density"] * (is_liquid and basis == FlowBasis.VOLUME))
        physics.mixture.require(needs, f"{key} is given by {basis.name.lower()}")
    if kind in ("velocity", "mass_flux", "molar_flux"):
        value *= circle_area(case.beds[max(junction - 1, 0)].diameter or case.column.diameter)
    return new_draw(
        junction, is_liquid, value * (NORMAL_MOLAR_DENSITY if kind == "normal_volume_flow" else 1), basis
    )


def _exchanger(
    physics: Physics, junction: int, given: ExchangerSection | PumpAroundSection, key: str, on_reflux: bool
) -> Exchanger:
    """Reflux is not flashed, since its vapor would go to the condenser that makes it."""
    mixture = physics.mixture
    if physics.energy == Energy.ISOTHERMAL or (given.temperature is None and not given.duty):
        return new_exchanger(junction, None, None, flashes=False)
    name = f"{key}.{'duty' if given.temperature is None else 'temperature'}"
    if given.temperature is not None and not mixture.has_temperatures:
        problem = "These components have no boiling points, and so the liquid has no temperature"
        raise InputError(Fault(name, problem, "Give a duty, or name real chemicals"))
    mixture.require(("latent_heat",) if given.temperature is None else ENTHALPY_PROPERTIES, name)
    has_enthalpies = mixture.has_temperatures and mixture.has(*ENTHALPY_PROPERTIES)
    # A solute that is absorbed irreversibly has no K-value by which to stay in the liquid.
    flashes = has_enthalpies and not on_reflux and not mixture.data.is_irreversible.any()
    return new_exchanger(junction, given.temperature, given.duty, flashes)


def side_equipment(physics: Physics) -> SideEquipment:
    case = physics.case
    has_reflux = not (case.absorber or (case.distillation and case.distillation.condenser == "none"))
    pumparounds = []
    for number, given in enumerate(case.pumparounds, 1):
        key, start, end = f"pumparound.{number}", given.from_below_bed, given.to_below_bed
        if given.duty and not given.flow.value:
            raise InputError(
                Fault(f"{key}.duty", "No liquid flows to take this heat", "Give a flow, or no duty")
            )
        exchanger = _exchanger(physics, end, given, key, has_reflux and start == end == 0)
        pumparounds.append(PumpAround(_draw(physics, start, True, given.flow, f"{key}.flow"), exchanger))
    return SideEquipment(
        [_flashed_feed(physics, k) if feed.flow.value > 0 else None for k, feed in enumerate(case.feeds, 1)],
        [
            _draw(physics, draw.below_bed, draw.phase == "liquid", draw.flow, f"draw.{k}.flow")
            for k, draw in enumerate(case.draws, 1)
        ],
        [
            _exchanger(physics, given.below_bed, given, f"exchanger.{k}", has_reflux and given.below_bed == 0)
            for k, given in enumerate(case.exchangers, 1)
        ],
        pumparounds,
    )


def unused_heat(physics: Physics) -> list[Notice]:
    """For the temperatures and duties that an isothermal column ignores."""
    tables: dict[str, Sequence[ExchangerSection | PumpAroundSection]] = {
        "exchanger": physics.case.exchangers,
        "pumparound": physics.case.pumparounds,
    }
    keys = [
        f"{name}.{number}.{'duty' if part.duty else 'temperature'}"
        for name, parts in tables.items()
        for number, part in enumerate(parts, 1)
        if physics.energy == Energy.ISOTHERMAL and (part.duty or part.temperature)
    ]
    return [Notice("unused-input", f"{key} has no effect in an isothermal column.") for key in keys]
