"""Quantities in the text of a message, marked so that they can be put in a case's units later.

Most messages are made where no case is known, and some are cached and shared by many cases. So a message is
first a *draft*, in which each quantity carries its exact value beside its text. `Notice` and `SolveError`
show the plain text and keep the draft, and `case/message_units.py` words it again for a case.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

# What a unit measures, unless the maker of a message says otherwise. Other units stay as they are written.
_MEASURES = {
    **dict.fromkeys(("K", "degC"), "temperature"),
    **dict.fromkeys(("Pa", "bar"), "pressure"),
    "Pa/m": "pressure_gradient",
    "m": "length",
    "mm": "small_length",
    "1/m": "inverse_length",
    "m2/m3": "specific_area",
    "min": "time",
    "W": "duty",
    "mol/s": "molar_flow",
    "kg/s": "mass_flow",
    "m/s": "velocity",
    "m3/(m2 h)": "liquid_load",
    "kg/(m2 s)": "mass_flux",
    "Pa^0.5": "f_factor",
    "kg/m3": "density",
    "mPa s": "viscosity",
    "mN/m": "surface_tension",
}
# Unicode sets these three characters aside for a program's own use, and no name in a case may hold them.
_OPEN, _SEPARATOR, _CLOSE = "\ufdd0", "\ufdd1", "\ufdd2"
_MARK = re.compile(f"{_OPEN}((?:[^{_OPEN}-{_CLOSE}]*{_SEPARATOR}){{7}})([^{_OPEN}-{_CLOSE}]*){_CLOSE}")


class Quoted(NamedTuple):
    """A quantity for an f-string: `f"{Quoted(T, 'K'):.1f}"` reads "300.0 K", or "80.3 degF" for a case.

    Name the `quantity` where the unit does not tell it: "temperature_difference", "pressure_difference",
    "absolute_pressure" (never gauge) or "diameter". Text that holds one must end in a Notice or a
    SolveError, or pass through `reworded`.
    """

    number: float
    unit: str
    quantity: str = ""
    is_bare: bool = False  # without its unit, as the start of a range is
    key: str = ""  # of the input that this is a value of. The unit typed there comes before any other.
    molar_mass: float = 0.0  # kg/mol. With it, a molar flow can be told by mass.

    def __format__(self, spec: str) -> str:
        if not (quantity := self.quantity or _MEASURES.get(self.unit)):
            return self.text(spec)
        numbers = (repr(float(number)) for number in (self.number, self.molar_mass))
        fields = *numbers, self.unit, quantity, "bare" * self.is_bare, self.key, spec, self.text(spec)
        return f"{_OPEN}{_SEPARATOR.join(fields)}{_CLOSE}"

    def text(self, spec: str) -> str:
        shown = format(self.number, spec)
        if spec.endswith("g") and "e+" in shown:  # 12300 lb/h, and not 1.23e+04
            shown = f"{float(shown):.8g}"
        elif not shown.strip("-0."):
            shown = shown.removeprefix("-")
        return shown if self.is_bare else f"{shown} {self.unit}".rstrip()


class QuotedRange(NamedTuple):
    """The same for two limits: "273 to 323 K"."""

    low: float
    high: float
    unit: str
    quantity: str = ""

    def __format__(self, spec: str) -> str:
        low = Quoted(self.low, self.unit, self.quantity, is_bare=True)
        high = Quoted(self.high, self.unit, self.quantity)
        return f"{low:{spec}} to {high:{spec}}"


def has_quantities(draft: str) -> bool:
    return _OPEN in draft


def as_written(draft: str) -> str:
    """The text of a draft, with each quantity in the unit in which its maker gave it."""
    return _MARK.sub(lambda mark: mark[2], draft) if _OPEN in draft else draft


def reworded(draft: str, convert: Callable[[Quoted], Quoted]) -> str:
    """The text of a draft, with each quantity converted."""

    def text(mark: re.Match[str]) -> str:
        number, molar_mass, unit, quantity, bare, key, spec, _ = mark[1].split(_SEPARATOR)
        return convert(Quoted(float(number), unit, quantity, bool(bare), key, float(molar_mass))).text(spec)

    return _MARK.sub(text, draft)
