"""[regenerator]: the stripper and the exchangers that close an absorber's loop of solvent."""

from packcol.case.rules.collections import ListOf
from packcol.case.rules.numbers import BELOW_ONE, TEMPERATURE, Integer, Measure, number
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, TableOf, key
from packcol.case.sections import MAX_BEDS
from packcol.case.sections.column import DIAMETER, BedSection


class RegeneratorSection(CaseSection):
    diameter: float = key(DIAMETER, "The stripper's inside diameter.", REQUIRED)
    pressure: float = key(
        Measure("pressure", "1.8 bar", 0.01, 1e8), "The pressure at the top of the stripper.", REQUIRED
    )
    beds: tuple[BedSection, ...] = key(
        ListOf(TableOf(BedSection), 1, MAX_BEDS),
        "The stripper's packed beds, from the top down. Each takes the keys of a `[[bed]]`.",
        REQUIRED,
        name="bed",
    )
    feed_below_bed: int = key(
        Integer(0, MAX_BEDS, "0 is above the first bed"),
        "The number of the stripper's bed below which the rich solvent enters. Use 0 for above the first "
        "bed.",
        0,
    )
    heat_loss: float = key(
        Measure("duty", "10 kW", -1e10, 1e10), "The heat lost through the stripper's wall.", 0.0
    )
    condenser_temperature: float = key(
        TEMPERATURE, "The temperature of the stripper's partial condenser.", 313.15
    )
    approach: float = key(
        Measure("temperature_difference", "10 K", 0, 300),
        "The temperature approach of the lean/rich cross exchanger: the smaller of the temperature "
        "differences at its two ends.",
        REQUIRED,
    )
    capture: float | None = key(
        number("0.9", max=BELOW_ONE, hint='Give a fraction such as 0.9, or "90 %"'),
        "The fraction of the acid gas to capture. packcol finds the lean loading that gives it. With "
        "neither this key nor `reboiler_duty`, the lean loading stays as given.",
    )
    reboiler_duty: float | None = key(
        Measure("duty", "5 MW", max=1e11),
        "The stripper's reboiler duty. packcol finds the lean loading that this duty gives.",
    )

    _alternatives = (OneOf(("capture", "reboiler_duty")),)
