"""[absorber] and [[reaction]]: an absorber or a stripper."""

from typing import Any

from packcol.base.units import FLOW_KINDS, Quantity
from packcol.case.composition import Composition, CompositionRule, basis_key, composition_at
from packcol.case.reader import Place, Reader
from packcol.case.rules import ComponentName, Keyword, Text
from packcol.case.rules.numbers import (
    LIQUID_FLOW_KINDS,
    TEMPERATURE,
    Measure,
    WordOrMeasure,
    flow_rule,
    number,
)
from packcol.case.rules.section import REQUIRED, CaseSection, key, table
from packcol.case.sections.aqueous import alkalinity_key, loading_key, ph_key


class InletSection(CaseSection):
    flow: Quantity | None = key(
        flow_rule(FLOW_KINDS, "100 kmol/h"), "The stream's flow rate, or its load per unit of cross-section."
    )
    composition: Composition = key(CompositionRule(), "The stream's composition.", REQUIRED)
    basis: str | None = basis_key()
    temperature: float = key(TEMPERATURE, "The stream's inlet temperature.", REQUIRED)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        return {"composition": composition_at(self, "composition", place, reader, stream=str(place[-1]))}


class GasInletSection(InletSection):
    relative_humidity: float | None = key(
        number("0.6", 0, 1, hint='Give a fraction such as 0.6, or "60 %"'),
        "Water vapor is added to the gas to give it this relative humidity.",
    )


class LiquidInletSection(InletSection):
    flow: Quantity | None = key(
        flow_rule((*LIQUID_FLOW_KINDS, "times_minimum"), "6 m3/h"),
        "The liquid's flow rate, its load per unit of cross-section, or a multiple of the minimum flow "
        'rate, such as "1.3 minimum".',
    )
    loading: tuple[Quantity | None, ...] | None = loading_key()
    pH: float | None = ph_key()
    alkalinity: float | None = alkalinity_key()


class AbsorberSection(CaseSection):
    gas: GasInletSection = table("The gas that enters at the bottom.", REQUIRED)
    liquid: LiquidInletSection = table("The liquid that enters at the top.", REQUIRED)
    gas_to_liquid: float | None = key(
        number("30", max=1e9),
        "The ratio of the actual volumetric flows of gas and liquid at their inlets. Give it in place of "
        "one of the two flows.",
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if not (self.gas and self.liquid):
            return
        lacking = [name for name in ("gas", "liquid") if "flow" not in self._typed[name]]
        ratio = self._typed.get("gas_to_liquid")
        if ratio is not None and not lacking:
            problem = "This conflicts with the two flows"
            reader.refuse((*place, "gas_to_liquid"), problem, "Remove it, or one of the flows", ratio)
        for name in lacking[ratio is not None :]:
            reader.refuse(
                (*place, name, "flow"), "This is missing", "Give both flows, or one and gas_to_liquid"
            )
        is_multiple = self.liquid.flow and self.liquid.flow.kind == "times_minimum"
        if lacking == ["gas"] and ratio is not None and is_multiple:
            reader.refuse(
                (*place, "gas", "flow"), "A multiple of the minimum liquid needs this flow", "Give it"
            )


class ReactionSection(CaseSection):
    solute: int = key(ComponentName(), "The component that is absorbed.", REQUIRED)
    reagent: int = key(
        ComponentName(),
        "The component that the solute reacts with. It must be in the liquid's composition.",
        REQUIRED,
    )
    ratio: float | None = key(number("2", max=1e3), "Moles of reagent for each mole of solute.")
    rate: str | Quantity | None = key(
        WordOrMeasure(Keyword("instantaneous"), Measure(("rate", "second_order_rate"), "8000 L/(mol s)", 0)),
        "The first-order or second-order rate constant. It can be left out if packcol has a rate law for "
        "this solute and reagent.",
    )
    kinetics: str | None = key(
        Text(lower=True),
        "The name of the published rate law to use, if packcol knows this solute and reagent.",
    )
    solubility: str | None = key(
        Text(lower=True),
        "The name of the published model for the solute's solubility in the reagent's solution.",
    )
    heat: float | None = key(
        Measure("molar_energy", "90 kJ/mol", -1e7, 1e7), "The heat released per mole of solute."
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if self.solute is not None and self.solute == self.reagent:
            reader.refuse(
                (*place, "reagent"), "This is also the solute", "Name another", self._typed["reagent"]
            )
