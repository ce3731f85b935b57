"""[[feed]], [[draw]], [[exchanger]] and [[pumparound]]: what stands between the beds."""

from typing import Any

from packcol.base.units import FLOW_KINDS, Quantity
from packcol.case.composition import Composition, CompositionRule, basis_key, composition_at
from packcol.case.reader import Place, Reader
from packcol.case.rules import Keyword
from packcol.case.rules.numbers import LIQUID_FLOW_KINDS, TEMPERATURE, Integer, Measure, flow_rule, number
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, key
from packcol.case.sections import MAX_BEDS
from packcol.case.sections.aqueous import alkalinity_key, loading_key, ph_key

_BELOW_BED = Integer(0, MAX_BEDS, "0 is above the first bed")
_HEAT = Measure("duty", "-50 kW", -1e11, 1e11)


class FeedSection(CaseSection):
    below_bed: int = key(
        _BELOW_BED,
        "The number of the bed below which the feed enters, counted from the top. Use 0 for a feed above "
        "the first bed.",
        REQUIRED,
    )
    flow: Quantity = key(flow_rule(FLOW_KINDS, "1 mol/s", 0), "The feed's flow.", REQUIRED)
    composition: Composition = key(CompositionRule(), "The feed's composition.", REQUIRED)
    basis: str | None = basis_key()
    vapor_fraction: float | None = key(number("0.2", 0, 1), "The molar fraction of the feed that is vapor.")
    temperature: float | None = key(TEMPERATURE, "The feed's temperature.")
    q: float | None = key(
        number("1.1", -20, 20), "The thermal condition: 1 at the bubble point, 0 at the dew point."
    )
    pressure: float | None = key(
        Measure("pressure", "5 bar", 1, 1e9),
        "The pressure at which the feed has the given temperature, vapor fraction or q. The feed then "
        "flashes adiabatically as it enters the column.",
    )
    loading: tuple[Quantity | None, ...] | None = loading_key()
    pH: float | None = ph_key()
    alkalinity: float | None = alkalinity_key()

    _alternatives = (OneOf(("vapor_fraction", "temperature", "q"), required=True),)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        return {"composition": composition_at(self, "composition", place, reader)}


class DrawSection(CaseSection):
    below_bed: int = key(
        _BELOW_BED,
        "The number of the bed below which the draw leaves. Use 0 for above the first bed.",
        REQUIRED,
    )
    flow: Quantity = key(flow_rule(FLOW_KINDS[:4], "0.1 mol/s", 0), "The draw's flow.", REQUIRED)
    phase: str = key(Keyword("liquid", "vapor"), "The phase from which the draw is taken.", REQUIRED)


class ExchangerSection(CaseSection):
    below_bed: int = key(
        _BELOW_BED,
        "The number of the bed below which the exchanger stands. Use 0 for above the first bed.",
        REQUIRED,
    )
    temperature: float | None = key(TEMPERATURE, "The temperature at which the liquid leaves the exchanger.")
    duty: float | None = key(_HEAT, "The heat added to the liquid. It is negative for a cooler.")

    _alternatives = (OneOf(("temperature", "duty"), required=True),)


class PumpAroundSection(CaseSection):
    from_below_bed: int = key(
        _BELOW_BED,
        "The number of the bed below which the liquid is taken. Use 0 for above the first bed.",
        REQUIRED,
    )
    to_below_bed: int = key(
        _BELOW_BED,
        "The number of the bed below which the liquid returns. Use 0 for above the first bed.",
        REQUIRED,
    )
    flow: Quantity = key(
        flow_rule(LIQUID_FLOW_KINDS, "50 m3/h", 0),
        "The circulating flow rate, or its load per unit of cross-section. A volumetric flow is measured "
        "where the liquid is taken.",
        REQUIRED,
    )
    temperature: float | None = key(TEMPERATURE, "The temperature at which the liquid returns.")
    duty: float | None = key(
        _HEAT, "The heat added to the liquid before it returns. It is negative for cooling."
    )

    _alternatives = (OneOf(("temperature", "duty")),)
