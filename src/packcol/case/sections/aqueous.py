"""The keys that describe a liquid of the aqueous chemistry, beside its composition."""

from typing import Any

from packcol.case.rules.collections import ByComponent
from packcol.case.rules.numbers import Measure, number
from packcol.case.rules.section import key

AQUEOUS_KEYS = ("loading", "pH", "alkalinity")


def loading_rule(min: float) -> ByComponent:
    return ByComponent(Measure(("number", "mole_fraction"), "0.22", min, 5), "{ CO2 = 0.22 }")


def loading_key() -> Any:
    return key(
        loading_rule(0),
        "The loading, in moles of acid gas per mole of amine. If it is given, the composition describes "
        "the solvent without that gas.",
    )


def ph_key() -> Any:
    return key(
        number("10.5", -1, 15),
        "The pH at the stream's temperature. A strong acid or base is added to reach it.",
    )


def alkalinity_key() -> Any:
    return key(
        Measure("alkalinity", "200 mg/L as CaCO3", -1e4, 1e4),
        "The total alkalinity. Any two of the pH, the alkalinity and the total CO2 fix the third.",
    )
