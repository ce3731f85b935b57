"""The units in which results are shown. Results themselves are always in SI."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from packcol.base.errors import Fault, InputError
from packcol.base.text import suggest
from packcol.base.units import SI_UNITS, Unit, parse_unit
from packcol.base.units.systems import kind_of, units_of_case, units_of_system
from packcol.report.wording import UNDEFINED, is_defined, number

SYSTEMS = ("case", "si", "metric", "us")

_TYPESET = (
    (r"deg([CF])", r"°\1"),
    (r"(?<=[a-z])2\b", "²"),
    (r"(?<=[a-z])3\b", "³"),
    (r"\bug\b", "µg"),
    (r"\^0\.5", "⁰·⁵"),
)


@cache
def _kind_of(quantity: str) -> str:
    from packcol.results.schema import SUBKINDS  # which `packcol --help` need not load

    return SUBKINDS.get(quantity) or kind_of(quantity)


def system_named(name: str) -> str:
    system = str(name).strip().lower()
    if system not in SYSTEMS:
        raise InputError(Fault("units", "There is no such system of units", suggest(system, SYSTEMS), name))
    return system


class Units:
    """The unit shown for each quantity: a kind of SI_UNITS, or one that shares a kind, such as diameter.

    `case` is a case as plain data. With `is_typeset` labels read °C and m³, and without it as they are typed.
    """

    def __init__(
        self, system: str = "case", case: Mapping[str, Any] | None = None, is_typeset: bool = False
    ) -> None:
        self.system, self.is_typeset = system_named(system), is_typeset
        self._chosen = units_of_case(case or {}) if self.system == "case" else units_of_system(self.system)

    def unit(self, quantity: str) -> Unit:
        kind = _kind_of(quantity)
        return parse_unit(self._chosen.get(quantity, SI_UNITS[kind]), kind)

    def spell(self, unit: str) -> str:
        """A unit's text, as the labels here are spelled."""
        for pattern, replacement in _TYPESET if self.is_typeset else ():
            unit = re.sub(pattern, replacement, unit)
        return unit

    def label(self, quantity: str) -> str:
        return self.spell(self.unit(quantity).text)

    def heading(self, name: str, quantity: str) -> str:
        """For a column or an axis: "Height [ft]"."""
        label = self.label(quantity)
        return f"{name} [{label}]" if label else name

    def value(self, si: Any, quantity: str) -> Any:
        """A number, an array or None, in the unit shown. A list becomes an array, with NaN for None."""
        if isinstance(si, list | tuple):
            import numpy as np

            si = np.array(si, dtype=float)
        return None if si is None else self.unit(quantity).from_si(si)

    def number(self, si: Any, quantity: str) -> str:
        value = self.value(si, quantity)
        return f"{value:z.2f}" if quantity == "temperature" and is_defined(value) else number(value)

    def row(self, name: str, quantity: str, values: Iterable[Any]) -> list[str]:
        """For a table: the heading, and then the numbers."""
        return [self.heading(name, quantity), *(self.number(si, quantity) for si in values)]

    def text(self, si: Any, quantity: str) -> str:
        """The number with its unit, or a dash."""
        return f"{self.number(si, quantity)} {self.label(quantity)}".strip() if is_defined(si) else UNDEFINED
