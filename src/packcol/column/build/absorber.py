"""An absorber or a stripper: its inlets, its reactions, its model and its first guess."""

from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.case.case import Case
from packcol.column.build.amounts import Conditions, molar_density, molar_flow, mole_fractions
from packcol.column.build.aqueous import liquid_fractions
from packcol.column.build.guess import add_side_flows, flat_profile, flows_in_beds, guess_rows
from packcol.column.build.junctions import WiredModel
from packcol.column.build.physics import build_beds
from packcol.column.build.sides import SideEquipment, side_equipment, unused_heat
from packcol.column.equipment.feed import add_single_phase_feed
from packcol.column.physics import Physics
from packcol.flux.kinetics import KnownReaction, known_reaction
from packcol.flux.maxwell_stefan import MaxwellStefanWorkspace
from packcol.flux.point import Energy
from packcol.flux.reactions import add_reaction, call_law, with_products
from packcol.properties.aqueous.catalog import H2O, PROTON
from packcol.properties.mixture import PhaseEquilibrium, PropertyPackage
from packcol.properties.spec import WATER
from packcol.properties.structs import Phases
from packcol.solver.algebraic import solve_algebraic
from packcol.solver.problem import Profile

_SEGMENTS = 10
_BOILING = 1.05  # the liquid's vapor pressure over the column's
_MIN_RELATIVE_TRANSFER = 0.05  # of a key, beside the solute that moves most readily
_BEYOND_REAGENT, _MAX_K = 10.0, 1e30
_MIN_CARRIER_K = 3.0  # With less, the main gas is being absorbed, and does not saturate the liquid.


class Inlets(NamedTuple):
    """Component flows in mol/s, and the K-values between the two at the liquid's temperature."""

    gas: Array
    liquid: Array
    K: Array

    def with_feeds(self, sides: SideEquipment) -> "Inlets":
        """With each phase of the feeds added to its inlet."""
        feeds, count = sides.flowing_feeds, len(self.K)
        gas = sum((feed.vapor.flows[:count] for feed in feeds), self.gas)
        return Inlets(gas, sum((feed.liquid.flows[:count] for feed in feeds), self.liquid), self.K)

    @property
    def max_transfer(self) -> Array:
        """The fraction of each component that the other stream could carry off, by its stripping factor."""
        stripping = (
            np.clip(np.nan_to_num(self.K, nan=1.0), 1.0 / _MAX_K, _MAX_K) * self.gas.sum() / self.liquid.sum()
        )
        return np.minimum(np.where(self.gas > self.liquid, 1.0 / stripping, stripping), 1.0)


def water_index(mixture: PropertyPackage) -> int | None:
    """Of water that can evaporate."""
    compounds = enumerate(mixture.models.compounds)
    return next((i for i, compound in compounds if compound.spec.cas == WATER and mixture.transfers[i]), None)


def saturation_fraction(
    mixture: PropertyPackage, index: int, y: Array, temperature: float, pressure: float
) -> float:
    """A component's mole fraction in this gas when it is saturated over the pure liquid."""
    return float(mixture.k_values(np.eye(mixture.count)[index], y, temperature, pressure)[index])


def _humidified(mixture: PropertyPackage, gas: Any, y: Array, pressure: float) -> Array:
    """The water takes the place of the carrier gas, so that each solute stays as typed."""
    key = "absorber.gas.relative_humidity"
    humidity = gas.relative_humidity
    water = water_index(mixture)
    if humidity == 0 and (water is None or y[water] == 0):
        return y
    if water is None:
        raise InputError(
            Fault(key, "This needs water that can evaporate", "Add it to mixture.components", humidity)
        )
    if y[water] > 0:
        raise InputError(Fault(key, "The gas's composition already gives its water", "Remove one", humidity))
    fraction = humidity * saturation_fraction(mixture, water, y, gas.temperature, pressure)
    carrier = y.argmax()
    if fraction >= y[carrier]:
        problem = "At this temperature, that is more water than the gas holds"
        raise InputError(Fault(key, problem, "Lower it", humidity))
    y[carrier], y[water] = y[carrier] - fraction, fraction
    return y


def inlets(case: Case, mixture: PropertyPackage) -> Inlets:
    """Volumes are those at each inlet's temperature and the column's top pressure."""
    absorber, pressure = case.absorber, case.column.pressure
    assert absorber is not None
    fractions, flows, densities, faults = {}, {}, {}, []
    for name, bed, barred in (
        ("gas", case.beds[-1], Phases.LIQUID_ONLY),
        ("liquid", case.beds[0], Phases.GAS_ONLY),
    ):
        inlet, key = getattr(absorber, name), f"absorber.{name}"
        state = Conditions(inlet.temperature, pressure, name == "liquid")
        if name == "liquid":
            z = liquid_fractions(mixture, inlet, state, key)
        else:
            z = mole_fractions(mixture, inlet.composition, state, f"{key}.composition")
        if name == "gas" and inlet.relative_humidity is not None:
            z = _humidified(mixture, inlet, z, pressure)
        if inlet.flow is not None:
            flows[name] = molar_flow(
                mixture, inlet.flow, z, state, bed.diameter or case.column.diameter, f"{key}.flow"
            )
        if absorber.gas_to_liquid is not None:
            densities[name] = molar_density(mixture, z, state, "absorber.gas_to_liquid")
        fractions[name] = z
        for component in (mixture.names[i] for i in np.flatnonzero((z > 0) & (mixture.phases == barred))):
            problem = f"{component} is never in the {name}"
            faults.append(Fault(f"{key}.composition.{component}", problem, "Leave it out of this stream"))
    if faults:
        raise InputError(faults)
    if absorber.gas_to_liquid is not None:
        ratio = absorber.gas_to_liquid * densities["gas"] / densities["liquid"]
        flows = {"gas": flows.get("liquid", 0.0) * ratio, "liquid": flows.get("gas", 0.0) / ratio, **flows}
    K = mixture.k_values(fractions["liquid"], fractions["gas"], absorber.liquid.temperature, pressure)
    return Inlets(flows["gas"] * fractions["gas"], flows["liquid"] * fractions["liquid"], K)


def known_pair(mixture: PropertyPackage, reaction: Any) -> KnownReaction | None:
    """The stored laws for a case's [[reaction]], if there are any."""
    solute, reagent = (
        mixture.models.compounds[index].spec.cas for index in (reaction.solute, reaction.reagent)
    )
    return known_reaction(solute, reagent, reaction.kinetics, reaction.solubility)


def has_finite_rate(case: Case, mixture: PropertyPackage) -> bool:
    """Whether some reaction is not instantaneous."""
    stored = (known_pair(mixture, reaction) for reaction in case.reactions if reaction.rate is None)
    return any(isinstance(r.rate, tuple) for r in case.reactions) or any(
        pair and pair.rate_law for pair in stored
    )


def _area_notices(physics: Physics) -> list[Notice]:
    """At a finite rate the area does not cancel from a volumetric kL: the Hatta number needs kL alone."""
    assumed = (
        {bed.assumed_area for bed in physics.correlations}
        if has_finite_rate(physics.case, physics.mixture)
        else ()
    )
    needs = "A reaction's enhancement needs kL and the area apart"
    if "unit" in assumed:
        problem = f"{needs}, and only their product is given"
        raise InputError(Fault("model.area", problem, 'Give it, as area = "100 m2/m3"'))
    message = f"{needs}, so the packing's whole area is taken to be wet. Give model.area if it is not."
    return [Notice("assumed-area", message)] if "nominal" in assumed else []


def _boiling_notices(fed: Inlets, pressure: float) -> list[Notice]:
    own = pressure * float(fed.K[fed.liquid > 0] @ fed.liquid[fed.liquid > 0] / fed.liquid.sum())
    if not own > _BOILING * pressure:
        return []
    of_liquid, of_column = (Quoted(each, "Pa", "absolute_pressure") for each in (own, pressure))
    message = (
        f"The liquid enters above its bubble point: its own vapor pressure is {of_liquid:.4g}, "
        f"in a column at {of_column:.4g}. It would flash at the inlet, which is not modelled. "
        "Cool it, or raise the pressure."
    )
    return [Notice("liquid-flashes", message)]


def _main_electrolyte(mixture: PropertyPackage, fed: Inlets, is_candidate: Array) -> int | None:
    """The most plentiful, and one in the gas before one in the liquid. None where it is the only one.

    CO2 comes last unless an amine takes it up quickly: it may be only the air's, or be meant to slip past.
    """
    assert (chemistry := mixture.chemistry) is not None
    amounts, is_slow = fed.gas + fed.liquid, chemistry.data.is_slow
    present = [i for i in chemistry.solutes if amounts[i]]
    has_carbamate = any(len(s.masters.keys() - {PROTON, H2O}) > 1 for s in chemistry.species)
    is_captured = has_carbamate and bool(chemistry.of_kind("amine"))

    def rank(i: int) -> tuple[bool, bool, float]:
        return not is_slow[i] or is_captured, fed.gas[i] > 0, amounts[i]

    return max((i for i in present if is_candidate[i] and len(present) > 1), key=rank, default=None)


def _main_solute(mixture: PropertyPackage, fed: Inlets, solvent: int) -> int:
    """The key: a solute that reacts, else the most plentiful. A carrier that dissolves a little is none."""
    amounts = fed.gas + fed.liquid
    is_candidate = mixture.transfers & (amounts > 0)
    is_candidate[solvent] = False
    for reaction in mixture.reactions:
        if is_candidate[reaction.solute]:
            return reaction.solute
    if mixture.chemistry:
        is_candidate[mixture.chemistry.of_kind("amine")] = False
        if (key := _main_electrolyte(mixture, fed, is_candidate)) is not None:
            return key
    is_carrier = fed.gas > 0.5 * fed.gas.sum()
    if (is_candidate & ~is_carrier).sum() > 1 and (water := water_index(mixture)) is not None:
        is_candidate[water] = False
    if is_candidate.sum() > 1:
        threshold = np.where(is_carrier, 1.0, _MIN_RELATIVE_TRANSFER)
        is_candidate &= fed.max_transfer >= threshold * fed.max_transfer[is_candidate].max()
    return int(np.argmax(amounts * is_candidate)) if is_candidate.any() else solvent


class AbsorberModel(WiredModel):
    """The gas enters below the last bed and the liquid above the first. The second key is the solvent."""

    def __init__(self, physics: Physics) -> None:
        case, mixture, absorber = physics.case, physics.mixture, physics.case.absorber
        assert absorber is not None
        self.fed = fed = inlets(case, mixture)
        self.notices = [
            *_area_notices(physics),
            *unused_heat(physics),
            *_boiling_notices(fed, physics.top_pressure),
        ]
        sides = side_equipment(physics)
        amounts = with_products(mixture.reactions, fed.gas + fed.liquid + sides.fed(mixture.count))
        solvent = int(fed.liquid.argmax())
        keys = case.column.keys
        beds = build_beds(physics, amounts, is_boiling=False)
        solute = _main_solute(mixture, fed.with_feeds(sides), solvent)
        beds["first_key"] = solute if keys is None else keys[keys[0] == solvent]
        beds["second_key"], crosses = solvent, mixture.transfers.copy()
        if crosses[solvent] and not physics.has_gas_film:
            # With no gas film nothing would limit the solvent's evaporation.
            message = f"With no gas film, the evaporation of {mixture.names[solvent]} is left out."
            crosses[solvent] = False
            self.notices.append(Notice("no-evaporation", message))
        super().__init__(physics, beds, amounts, sides, crosses)

        values, temperature = self.point.values, absorber.liquid.temperature
        values.vapor_temperature = values.liquid_temperature = values.interface_temperature = temperature
        gas_temperature = temperature if physics.energy == Energy.ISOTHERMAL else absorber.gas.temperature
        if physics.energy == Energy.ISOTHERMAL:
            # With no enthalpy to say otherwise, every stream keeps this temperature.
            self.data.outlet.vapor_enthalpy = self.data.outlet.liquid_enthalpy = np.nan
            self.ports["vapor_out"]["temperature"] = self.ports["liquid_out"]["temperature"] = temperature
        self.gas = add_single_phase_feed(self, len(beds), fed.gas, False, gas_temperature)
        self.liquid = add_single_phase_feed(self, 0, fed.liquid, True, temperature)
        self.products[:0] = self.wire(self.liquid, self.gas)
        self.reactions = self._add_reactions() if case.reactions else []
        self.pose(*(flows.sum(axis=1).max() for flows in self._flows_in_beds()))

    def _add_reactions(self) -> list[dict[str, Any]]:
        """Give the flux model the reactions that can take place, and describe them all for the result."""
        mixture = self.physics.mixture
        liquid = self.fed.with_feeds(self.sides).liquid
        x = liquid / liquid.sum()
        described = []
        assert isinstance(self.workspace, MaxwellStefanWorkspace)
        inlet = Conditions(self.liquid.temperature, self.physics.top_pressure, is_liquid=True)
        concentrations = x * molar_density(mixture, x, inlet, "a reaction")
        mixture.require(("molar_mass", "liquid_density", "liquid_diffusivity"), "a reaction")
        for number, (given, stoichiometry) in enumerate(
            zip(self.physics.case.reactions, mixture.reactions, strict=True), 1
        ):
            known = known_pair(mixture, given)
            if given.rate is None and known is None:
                fix = 'Give rate = "instantaneous", or a constant such as "8000 L/(mol s)"'
                raise InputError(Fault(f"reaction.{number}.rate", "This pair has no stored rate", fix))
            entry = {
                role: mixture.names[getattr(stoichiometry, role)] for role in ("solute", "reagent", "product")
            }
            described.append({**entry, **(known.describe() if known else {}), "ratio": stoichiometry.ratio})
            if given.rate is not None:
                described[-1].update(
                    instantaneous=given.rate == "instantaneous", kinetics="given", kinetics_source="the case"
                )
            if not self.amounts[stoichiometry.product]:
                continue
            reaction = add_reaction(self.workspace.reactions, self.point, stoichiometry)
            if isinstance(given.rate, tuple):
                # A first-order constant holds at the reagent's inlet concentration.
                value, kind = given.rate
                reaction.rate_constant = value / (
                    concentrations[stoichiometry.reagent] if kind == "rate" else 1.0
                )
            elif given.rate is None and known and known.rate_law:
                reaction.rate_law = call_law.address_of(known.rate_law)
            if known and known.salting_law:
                reaction.salting_law = call_law.address_of(known.salting_law)
        return described

    def flashed_together(self) -> PhaseEquilibrium | None:
        """By an equation of state, any two phases that both inlets make at the liquid's temperature."""
        mixture, fed = self.physics.mixture, self.fed.gas + self.fed.liquid
        if not mixture.spec.is_cubic:
            return None
        mixed = mixture.flash(fed / fed.sum(), self.liquid.temperature, self.physics.top_pressure)
        return mixed if mixed and 0 < mixed.vapor_fraction < 1 else None

    def _flows_in_beds(self) -> tuple[Array, Array]:
        """[bed, component] of the gas and of the liquid, if nothing passed from one to the other."""
        gas, liquid = np.zeros((2, len(self.beds) + 1, len(self.amounts)))
        gas[-1], liquid[0] = self.fed.gas, self.fed.liquid
        add_side_flows(self, gas, liquid, self.liquid.temperature)
        gas, liquid = flows_in_beds(gas, liquid)
        return gas, np.where((liquid >= 0).all(axis=1, keepdims=True), liquid, self.fed.liquid)

    def flat_guess(self) -> Profile:
        """What enters, unchanged throughout."""
        names = self.layout.names
        rows = guess_rows(self, *self._flows_in_beds(), (self.gas.temperature, self.liquid.temperature))
        mixture, carrier = self.physics.mixture, int(self.fed.gas.argmax())
        saturates = mixture.transfers[carrier] and self.fed.K[carrier] > _MIN_CARRIER_K and not self.reactions
        if mixed := self.flashed_together():
            for i in (i for field, i in names if field == "interface" and mixture.transfers[i]):
                rows[:, names.index(("interface", i))] = mixed.x[i]
        elif saturates and mixture.spec.has_fugacities and ("interface", carrier) in names:
            # Without the dissolved carrier, the interface's vapor would be the solvent's, far too dense.
            rows[:, names.index(("interface", carrier))] = 1 / self.fed.K[carrier]
        if self.reactions and not self.physics.has_gas_film:
            # There is then solute at the interface, so its E x_I starts beyond what the reagent can supply.
            for reaction in self.physics.mixture.reactions:
                if self.amounts[reaction.product]:
                    solute, reagent = (
                        names.index(("interface", i)) for i in (reaction.solute, reaction.reagent)
                    )
                    rows[:, solute] = _BEYOND_REAGENT * rows[:, reagent]
            for bed, sections in enumerate(self.sections_of):
                solve_algebraic(self.problem, sections[0], rows[bed : bed + 1], self.problem.context)
        return flat_profile(self, rows, _SEGMENTS)
