"""An absorber's solute balance: what went from the gas to the liquid, by each reading that tells."""

from functools import cached_property
from typing import NamedTuple

from packcol.base.constants import TINY
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.column.build.absorber import inlets, known_pair
from packcol.column.build.mixture import mixture_for
from packcol.flux.kinetics import KnownReaction
from packcol.lab.columns import AMOUNTS
from packcol.lab.reduction.bed import Unreducible, Values, normalized

REAGENT_ALONE = "the reagent"
_MAX_ITERATIONS, _TOLERANCE = 200, 1e-12  # of successive substitution
_MAX_SOLVENT_FRACTION = 0.999
# A rise from nothing is known only as well as the reading, whereas a fall is known by its ratio.
_WEIGHT_OF_A_RISE = 0.3


class TransferEstimate(NamedTuple):
    """The solute transferred, in mol/s, and the relative change of the reading that tells it."""

    transferred: float
    change: float
    source: str


class SoluteBalance:
    """G_in - G_out = L_out - L_in for the solute, in mol/s. A reaction turns it and its reagent to product.

    As it enters, the gas goes the fraction `saturation` of the way to being saturated with the solvent.
    """

    def __init__(self, case: Case, readings: Values, solute: int) -> None:
        self.case, self.readings, self.solute = case, readings, solute
        self.mixture = mixture = mixture_for(case)
        assert case.absorber is not None
        self.absorber = case.absorber
        self.gas_in, self.liquid_in, self.inlet_K = inlets(case, mixture)
        self.solvent = int(mixture.spec.solvent or 0)
        self.reaction = next((r for r in mixture.reactions if r.solute == solute), None)
        self.top_temperature = float(self.absorber.liquid.temperature)
        self.carrier = self.gas_in.copy()
        self.carrier[[solute, self.solvent]] = 0.0
        self.saturation = 1.0

    @property
    def known_reaction(self) -> KnownReaction | None:
        own = (reaction for reaction in self.case.reactions if reaction.solute == self.solute)
        return known_pair(self.mixture, next(own)) if self.reaction else None

    @cached_property
    def solvent_fraction(self) -> float:
        """y = y_in + saturation (K x - y_in) in the bed, with K that of this y; or else as measured."""
        if (solvent := self.solvent) == self.solute:
            return 0.0
        if measured := self.readings.get(f"top.vapor.composition.{self.mixture.names[solvent]}"):
            return min(measured, _MAX_SOLVENT_FRACTION)
        x, y_in = normalized(self.liquid_in), normalized(self.gas_in)
        y, K = y_in, self.inlet_K
        for _ in range(_MAX_ITERATIONS):
            if (at_saturation := K[solvent] * x[solvent]) >= 1:
                raise Unreducible("The liquid enters above its boiling point")
            gain = self.saturation * (at_saturation - y_in[solvent]) if at_saturation else 0.0
            if not abs(y_in[solvent] + gain - y[solvent]) > _TOLERANCE:
                break
            y = y_in * (1.0 - gain / (1.0 - y_in[solvent]))
            y[solvent] = y_in[solvent] + gain
            K = self.mixture.k_values(x, y, self.top_temperature, self.case.column.pressure)
        return float(y_in[solvent] + gain)

    def gas_with(self, transferred: float) -> Array:
        """The gas's flows once it has given up this much solute."""
        flows = self.carrier.copy()
        flows[self.solute] = self.gas_in[self.solute] - transferred
        flows[self.solvent] += flows.sum() * self.solvent_fraction / (1.0 - self.solvent_fraction)
        return flows

    def liquid_with(self, transferred: float) -> Array:
        """The liquid's flows once it has taken up this much solute."""
        flows = self.liquid_in.copy()
        if self.reaction is None:
            flows[self.solute] += transferred
        else:
            flows[self.reaction.reagent] -= self.reaction.ratio * transferred
            flows[self.reaction.product] += transferred
        return flows

    def estimates(self) -> list[TransferEstimate]:
        """From each outlet that was measured, the best first: that whose reading changed most."""
        names, reaction, found = self.mixture.names, self.reaction, []
        removal = self.readings.get(f"summary.removal.{names[self.solute]}")
        if removal is not None:
            brought = self.gas_in[self.solute] or -self.liquid_in[self.solute]
            found.append(TransferEstimate(removal * brought, abs(removal), "the removal"))
        if self.carrier.any() and (out := self._leaving("top.vapor", self.solute)) is not None:
            found.append(_estimate(self.gas_in[self.solute], out, 1.0, "the gas"))
        tracer, sign = (reaction.reagent, 1 / reaction.ratio) if reaction else (self.solute, -1.0)
        if self.solute != self.solvent and (out := self._leaving("bottom.liquid", tracer)) is not None:
            estimate = _estimate(self.liquid_in[tracer], out, sign, "the liquid")
            if reaction:
                free = self._unreacted(estimate.transferred)
                source = REAGENT_ALONE if free is None else estimate.source
                estimate = TransferEstimate(estimate.transferred + (free or 0.0), estimate.change, source)
            found.append(estimate)
        if not found:
            in_gas = f"top.vapor.composition.{names[self.solute]} or " if self.carrier.any() else ""
            in_liquid = f"bottom.liquid.concentration.{names[tracer]}"
            raise Unreducible(f"No outlet was measured: this needs {in_gas}{in_liquid}")
        return sorted(found, key=lambda estimate: -estimate.change)

    def _reading(self, stream: str, component: int) -> tuple[str, float] | None:
        paths = ((field, f"{stream}.{field}.{self.mixture.names[component]}") for field in AMOUNTS)
        return next(((field, self.readings[path]) for field, path in paths if path in self.readings), None)

    def _unreacted(self, reacted: float) -> float | None:
        """The solute that the liquid gains without its reacting, if that was measured."""
        if (found := self._reading("bottom.liquid", self.solute)) is None:
            return None
        leaving = found[1] * self._total(self.liquid_with(reacted), found[0], self.solute, is_gas=False)
        return float(leaving - self.liquid_in[self.solute])

    def _leaving(self, stream: str, component: int) -> float | None:
        """The flow of a component at which an outlet would give the reading that it gave."""
        if (found := self._reading(stream, component)) is None:
            return None
        (field, reading), is_gas = found, stream == "top.vapor"
        flow = (self.gas_in if is_gas else self.liquid_in)[component]
        # The stream's total depends on the answer, but only weakly unless the solute is most of it.
        for _ in range(_MAX_ITERATIONS):
            flows = self._gas_leaving(flow) if is_gas else self._liquid_leaving(component, flow)
            flow, before = reading * self._total(flows, field, component, is_gas), flow
            if abs(flow - before) <= _TOLERANCE * flow:
                return float(flow)
        raise Unreducible(f"The reading of {stream} leaves no room for the rest of the stream")

    def _gas_leaving(self, flow: float) -> Array:
        flows = self.gas_with(self.gas_in[self.solute] - flow)
        if self.case.runs.gas_analysis == "dry" and self.solute != self.solvent:
            flows[self.solvent] = 0.0
        return flows

    def _liquid_leaving(self, component: int, flow: float) -> Array:
        gain = flow - self.liquid_in[component]
        transferred = -gain / self.reaction.ratio if self.reaction else gain
        flows = self.liquid_with(transferred)
        flows[self.solvent] -= self.gas_with(transferred)[self.solvent] - self.gas_in[self.solvent]
        return flows

    def _total(self, flows: Array, field: str, component: int, is_gas: bool) -> float:
        """The component's flow, in mol/s, for a mole fraction, mass fraction or kg/m3 of 1."""
        mixture, pressure = self.mixture, self.case.column.pressure
        if field == "composition":
            return float(flows.sum())
        mixture.require(("molar_mass",), "to convert a reading by mass")
        if field == "mass_fractions":
            return float(flows @ mixture.molar_masses / mixture.molar_masses[component])
        temperature = self.top_temperature
        if not is_gas:
            mixture.require(("liquid_density",), "to convert a concentration")
            temperature = self.readings.get("bottom.liquid.temperature", temperature)
        molar_density = mixture.molar_density(normalized(flows), temperature, pressure, not is_gas)
        return float(flows.sum() / (molar_density * mixture.molar_masses[component]))

    def warming(self, transferred: float) -> float:
        """The liquid's rise in K, Q / (L cp), where the transfer releases Q at the inlet temperature."""
        mixture, n = self.mixture, self.mixture.count
        if self.case.model.energy == "isothermal" or not mixture.has("liquid_heat_capacity", "latent_heat"):
            return 0.0
        # Partial molar enthalpies at the mean compositions allow for a heat of mixing.
        conditions, gas_flows = (self.top_temperature, self.case.column.pressure), self.gas_in.copy()
        gas_flows[self.solute] -= 0.5 * transferred
        gas = mixture.vapor(normalized(gas_flows), *conditions)
        liquid = mixture.liquid(normalized(self.liquid_with(0.5 * transferred)), *conditions)
        gained = (self.liquid_with(transferred) - self.liquid_in) @ liquid.partial_enthalpy[:n]
        released = transferred * gas.partial_enthalpy[self.solute] - gained
        return float(released / (self.liquid_in @ liquid.partial_heat_capacity[:n]))


def _estimate(entering: float, leaving: float, sign: float, source: str) -> TransferEstimate:
    weight = 1.0 if leaving < entering else _WEIGHT_OF_A_RISE
    change = abs(entering - leaving) / max(entering, leaving, TINY) * weight
    return TransferEstimate(sign * (entering - leaving), change, source)
