"""A column between a pot and a condenser, whose equations are those of one implicit step in time."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError
from packcol.base.numerics import Array
from packcol.base.units import Quantity
from packcol.case.sections.batch import TOTAL, BatchSection, StepSection
from packcol.column.batch.accumulation import accumulating_node_equations
from packcol.column.build.amounts import VOLUME_TEMPERATURE, Conditions, molar_density, mole_fractions
from packcol.column.build.physics import build_beds
from packcol.column.build.sides import side_equipment
from packcol.column.build.specified import SpecifiedModel
from packcol.column.equipment import vessel
from packcol.column.equipment.condenser import Condenser, add_condenser
from packcol.column.equipment.draw import FlowBasis
from packcol.column.equipment.saturation import add_saturator
from packcol.column.equipment.still import Still, add_still
from packcol.column.failures import boiling_liquid, check_heat_loss
from packcol.column.physics import ENTHALPY_PROPERTIES, Physics
from packcol.column.stream import Stream
from packcol.compiled.pointers import address_of
from packcol.flux.point import Energy
from packcol.properties.mixture import PhaseEquilibrium
from packcol.solver.problem import call_node_equations

LN_TOTAL_REFLUX, _MIN_RATIO = 200.0, 1e-6  # ratios that are as good as infinite, and as none
_MIN_WETTING_RATIO = 3e-3  # a bed with a holdup needs some liquid to run through it
# A trace's flows are scaled for this enrichment, and resolved down to this part of its share of the charge.
_ENRICHMENT, TRACE_FLOOR = 1e3, 1e-5
DRY = 1e-3  # of the charge, in a pot that counts as dry
_BASES = {"amount": FlowBasis.MOLES, "mass": FlowBasis.MASS, "volume": FlowBasis.VOLUME}


class Purity(NamedTuple):
    component: int
    fraction: float
    by_mass: bool


def purity_of(step: StepSection) -> Purity | None:
    given = ((i, each) for i, each in enumerate(step.distillate_purity or ()) if each is not None)
    return next((Purity(i, each.value, each.kind == "mass_fraction") for i, each in given), None)


def ln_ratio_of(step: StepSection, has_holdup: bool = False) -> float:
    """Of a step that holds no purity."""
    assert step.reflux_ratio is not None
    return (
        LN_TOTAL_REFLUX
        if step.reflux_ratio == TOTAL
        else math.log(max(float(step.reflux_ratio), _MIN_WETTING_RATIO if has_holdup else _MIN_RATIO))
    )


class BatchModel(SpecifiedModel):
    """The flows of `reboiler.bottoms` are the amounts in the pot."""

    reboiler: Still
    condenser: Condenser
    drum: vessel.Drum | None = None

    def __init__(self, physics: Physics) -> None:
        assert physics.case.batch is not None
        self.physics, mixture = physics, physics.mixture
        self.given: BatchSection = physics.case.batch
        self.charge = self._charge()
        x = self.charge / self.charge.sum()
        self.usual_boilup = self.estimate_boiling(self.given.steps[0], x)[1]
        beds = build_beds(physics, x)
        beds["has_holdup"] = [self._has_holdup(bed) for bed in range(len(beds))]
        largest = self.usual_boilup * np.minimum(_ENRICHMENT * x, 1.0)
        super().__init__(physics, beds, largest, side_equipment(physics))
        self.trace_floors = TRACE_FLOOR * self.usual_boilup * x
        self.flow_scales = np.where(x > 0, largest, self.usual_boilup)
        # Nothing stands between the beds, so only the ends need the enthalpies of saturated streams.
        self._saturates, self.keeps_saturated = self.keeps_saturated, False
        self.balances: list[vessel.VesselBalance] = []  # the drum's, if there is one, and then the pot's
        self.wire(self._condense, self._boil)
        self.heater.has_sensible_heat = physics.energy != Energy.CONSTANT_MOLAR_OVERFLOW and mixture.has(
            *ENTHALPY_PROPERTIES
        )
        self.pose(self.usual_boilup, self.usual_boilup)
        self.has_holdup, self.data.lag = bool(beds["has_holdup"].any()), 1.0
        if self.has_holdup:
            self.problem = replace(
                self.problem, node_equations=call_node_equations.address_of(accumulating_node_equations)
            )

    def _has_holdup(self, bed: int) -> bool:
        correlations, key = self.physics.correlations[bed], "model.holdup"
        if (given := correlations.record.given_holdup) == 0:
            return False
        if math.isnan(given) and "holdup" not in correlations.roles:
            if self.physics.case.beds[bed].model.holdup is not None:
                return False
            problem = f"A batch needs the liquid that bed {bed + 1} holds, and no correlation gives it"
            raise InputError(Fault(key, problem, "Give its part of the bed's volume, such as 0.05, or 0"))
        needs = correlations.roles["holdup"].properties if math.isnan(given) else ()
        self.physics.mixture.require(
            ("molar_mass", "liquid_density", *needs), f"the holdup; or set {key} = 0"
        )
        return True

    def _charge(self) -> Array:
        """In mol. A liquid that boils below 20 degC has its volume at its bubble point."""
        mixture, charge = self.physics.mixture, self.given.charge
        pressure = self.pressure_of(self.given.steps[0])
        self.measured_at = Conditions(VOLUME_TEMPERATURE, pressure, is_liquid=True)
        x = mole_fractions(mixture, charge.composition, self.measured_at, "batch.charge.composition")
        if mixture.chemistry:
            x = x @ mixture.chemistry.as_totals / (x @ mixture.chemistry.as_totals).sum()
        if (bubble := mixture.bubble_point(x, pressure)) and bubble.temperature < VOLUME_TEMPERATURE:
            self.measured_at = self.measured_at._replace(temperature=bubble.temperature)
        return x * self.moles(charge.amount, x, "batch.charge.amount")

    def moles(self, amount: Quantity, x: Array, key: str) -> float:
        mixture = self.physics.mixture
        if amount.kind == "volume":
            return amount.value * molar_density(mixture, x, self.measured_at, key)
        if amount.kind.startswith("mass"):
            mixture.require(("molar_mass",), f"{key} is given by mass")
            return amount.value / float(x @ mixture.molar_masses)
        return amount.value

    def pressure_of(self, step: StepSection) -> float:
        return step.pressure or self.physics.top_pressure

    def _heating(self, step: StepSection) -> Quantity:
        own = step if step.duty or step.boilup else self.given
        return own.boilup or Quantity(own.duty or 0.0, "duty")

    def estimate_boiling(self, step: StepSection, x: Array) -> tuple[PhaseEquilibrium, float]:
        """The bubble point of a pot of this composition, and about its boil-up in mol/s."""
        mixture, pressure, heating = self.physics.mixture, self.pressure_of(step), self._heating(step)
        bubble = boiling_liquid(self.physics, x, pressure, "in the pot")
        if heating.kind == "duty":
            mixture.require(("latent_heat",), "batch.duty; or give batch.boilup")
        latent_heat = mixture.heat_of_vaporization(bubble.y, bubble.temperature, pressure)
        boilup = (
            heating.value / latent_heat
            if heating.kind == "duty"
            else self.moles(heating, bubble.y, "batch.boilup")
        )
        check_heat_loss(self.physics, boilup * latent_heat, "the pot")
        return bubble, boilup

    def _add_contents(self, junction: int, stream: Stream | None, scales: Array) -> vessel.Filling:
        part = self.add(vessel.Filling.new(), vessel.fill, junction, unknowns=len(scales))
        part.stream, part.scales[: len(scales)] = 0 if stream is None else address_of(stream), scales
        return part

    def _add_balance(self, junction: int, inlet: Stream, outlet: Stream, contents: Stream) -> None:
        part = self.add(
            vessel.VesselBalance.new(), vessel.balance_vessel, junction, residuals=len(self.charge)
        )
        part.inlet, part.outlet, part.contents = map(address_of, (inlet, outlet, contents))
        part.scales[: len(self.charge)] = self.flow_scales
        self.balances.append(part)

    def _condense(self, vapor: Stream) -> Stream:
        self.overhead = vapor = add_saturator(self, 0, vapor, False) if self._saturates else vapor
        if (holdup := self.given.condenser_holdup) and holdup.value:
            drum = self.drum = vessel.Drum.new()
            self.drum_flows = self._add_contents(0, drum.outlet, self.flow_scales)
            self.add(drum, vessel.hold_in_drum, 0)
            drum.inlet, drum.capacity, drum.basis = address_of(vapor), holdup.value, _BASES[holdup.kind]
            drum.contents.temperature, drum.contents.pressure, drum.contents.is_liquid = self.measured_at
            self._add_balance(0, vapor, drum.outlet, drum.contents)
            vapor = drum.outlet
        self.condenser = add_condenser(self, vapor, True, None)
        self.distillate = self.condenser.distillate
        self.control = self.add(vessel.RefluxControl.new(), vessel.control_reflux, 0, residuals=1)
        self.control.condenser, self.control.vapor = address_of(self.condenser), address_of(self.overhead)
        return self.condenser.reflux

    def _boil(self, liquid: Stream) -> Stream:
        last = len(self.beds)
        # As in [total_reflux], the duty is counted from a liquid that returns at its bubble point.
        self.bottoms = liquid = add_saturator(self, last, liquid, True)
        self.pot = self._add_contents(last, None, np.where(self.charge > 0, self.charge, self.charge.sum()))
        self.reboiler = still = add_still(self, liquid, self.distillate, [])
        self.pot.stream = address_of(still.bottoms)
        self._add_balance(last, liquid, still.boilup, still.bottoms)
        self.heater = self.add(vessel.Heater.new(), vessel.heat_pot, last, residuals=1)
        self.heater.still = address_of(still)
        self.feeds, self.products = [(still.boilup,)], [self.distillate, liquid]
        return still.boilup

    def set_heating(self, step: StepSection) -> None:
        """And the pressure."""
        heating, heater = self._heating(step), self.heater
        heater.target, heater.is_duty = heating.value, heating.kind == "duty"
        heater.by_mass = heating.kind == "mass_flow"
        self.set_pressure(self.pressure_of(step))

    def set_pressure(self, pressure: float) -> None:
        self.data.pressures[0] = self.data.outlet.pressure = self.point.values.pressure = pressure

    def set_reflux(self, setting: float | Purity) -> None:
        """A number is ln(R)."""
        control = self.control
        if isinstance(setting, Purity):
            control.component, fraction, control.by_mass = setting
            control.target = math.log(fraction / (1.0 - fraction))
        else:
            control.component, control.target = -1, setting

    def place_of(self, part: vessel.Filling | Condenser | Still) -> slice:
        """That of a part's unknowns among a profile's parameters."""
        before = self.equipment[: [each is part for each in self.equipment].index(True)]
        first = sum(each.unknown_count for each in before)
        return slice(first, first + part.unknown_count)
