"""Quantities as engineers type them, to and from SI.

Every function refuses bad text with an InputError, whose fault carries `key` if one is given.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from packcol.base.errors import Fault, InputError, input_error
from packcol.base.units.grammar import Dimension, read_unit
from packcol.base.units.table import FLOW_KINDS, HENRY_KINDS, SI_UNITS

__all__ = [
    "FLOW_KINDS",
    "HENRY_KINDS",
    "SI_UNITS",
    "Quantity",
    "Unit",
    "from_si",
    "in_words",
    "parse_quantity",
    "parse_unit",
    "split_quantity",
]

_LONGEST_QUANTITY = 120
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_INCH_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/(\d+)(?![\d.,])(.*)", re.ASCII)
_DECIMAL = re.compile(
    r"([+-]?(?:\d+\.?\d*|\.\d+))(?:(?:[eE]| ?[x×*] ?10(?:\^|\*\*))([+-]?\d+))?(.*)", re.ASCII
)


class Quantity(NamedTuple):
    """A value in the SI unit of its kind."""

    value: float
    kind: str


class Unit(NamedTuple):
    """A unit as typed. The SI value is `scale * number + offset`."""

    scale: float
    offset: float
    kind: str
    text: str

    def to_si(self, number: Any) -> Any:
        """A number, or an array, from this unit to SI."""
        # Dividing makes "165 mm" exactly 0.165 m, which multiplying by 0.001 does not.
        divisor = round(1 / self.scale)
        if divisor > 1 and abs(divisor * self.scale - 1) < 1e-15:
            return number / float(divisor) + self.offset
        return number * self.scale + self.offset

    def from_si(self, value: Any) -> Any:
        """A number, or an array, from SI to this unit."""
        return (value - self.offset) / self.scale

    def range_text(self, low: float, high: float) -> str:
        """Two SI limits, in this unit: "32 to 212 degF"."""
        return f"{self.from_si(low):g} to {self.from_si(high):g} {self.text}".strip()


def parse_quantity(text: str, kinds: str | Sequence[str] = (), key: str = "") -> Quantity:
    """A number with its unit, such as "2 barg". It must be of one of `kinds`, if any are given."""
    try:
        number, unit_text = split_quantity(text)
        unit = parse_unit(unit_text, kinds)
    except InputError as error:
        raise _with_key(error, key, text) from None
    value = unit.to_si(number)
    if not math.isfinite(value):
        raise InputError(Fault(key, "The number is too large", "Check its exponent", text))
    return Quantity(value, unit.kind)


def parse_unit(text: str, kinds: str | Sequence[str] = ()) -> Unit:
    """A unit alone, such as "kg/h". Its kind is the first of `kinds` that fits, or the usual one for it."""
    try:
        return _unit(text.strip(), (kinds,) if isinstance(kinds, str) else tuple(kinds))
    except InputError as error:
        raise _with_key(error, "", text) from None


def from_si(value: Any, unit: str) -> Any:
    """An SI number, or array, in the named unit."""
    return parse_unit(unit).from_si(value)


def split_quantity(text: str) -> tuple[float, str]:
    """The number, and the text of the unit after it, which may be empty."""
    if len(text) > _LONGEST_QUANTITY:
        raise input_error(f"A number and its unit have at most {_LONGEST_QUANTITY} characters")
    plain = text
    if not text.isascii():
        plain = re.sub(f"(?<![A-Za-z)^]){_VULGAR_FRACTION.pattern}", _spell_fraction, text).replace("−", "-")
    plain = " ".join(plain.split())
    if (match := _INCH_FRACTION.fullmatch(plain)) and int(match[3]):
        number, unit = int(match[1] or 0) + int(match[2]) / int(match[3]), match[4]
    elif match := _DECIMAL.fullmatch(plain):
        number, unit = float(f"{match[1]}e{match[2] or 0}"), match[3]
    else:
        raise InputError(Fault("", "This does not start with a finite number", "", text))
    if re.match(r"[,'’]\d| \d{3}\b", unit):
        problem = "A comma or a space inside a number is ambiguous"
        fix = "Use a point for decimals and nothing between thousands, as in 1.5 or 1500"
        raise InputError(Fault("", problem, fix, text))
    if re.match(r"\.\d|\.\.", unit) or not math.isfinite(number):
        raise InputError(Fault("", "This is not a finite number", "", text))
    return number, unit.strip()


def in_words(kind: str) -> str:
    """A kind as a message names it, with its article."""
    words = {
        "f_factor": "F-factor",
        "times_minimum": "multiple of the minimum",
        "duty": "heat flow",
        "mass_concentration": "mass per volume",
    }.get(kind, "Henry constant" if kind.startswith("henry_") else kind.replace("_", " "))
    return f"{'an' if words[0] in 'aeiouF' else 'a'} {words}"


def _spell_fraction(match: re.Match[str]) -> str:
    return " " + unicodedata.normalize("NFKC", match[0]).replace("⁄", "/")


@lru_cache(maxsize=1024)
def _unit(text: str, kinds: tuple[str, ...]) -> Unit:
    scale, offset, dimension = read_unit(text)
    kind = _first_of(dimension, kinds or tuple(SI_UNITS))
    if kind is None:
        raise _wrong_kind(text, dimension, kinds)
    if kind == "pressure_difference" and offset:
        raise input_error("A pressure drop cannot be in gauge units", 'Leave out the "g"')
    return Unit(scale, 0.0 if kind == "temperature_difference" else offset, kind, text)


def _first_of(dimension: Dimension, kinds: tuple[str, ...]) -> str | None:
    return next((kind for kind in kinds if _dimension(kind) == dimension), None)


@cache
def _dimension(kind: str) -> Dimension:
    return read_unit(SI_UNITS[kind])[2]


def _wrong_kind(text: str, dimension: Dimension, kinds: tuple[str, ...]) -> InputError:
    if not kinds:
        return input_error(f'"{text}" is not the unit of any quantity here')
    wanted = " or ".join(dict.fromkeys(in_words(kind) for kind in kinds))
    units = ", ".join(dict.fromkeys(SI_UNITS[kind] or "no unit" for kind in kinds))
    fix = f"Use {units}, or another unit of the same kind" if units != "no unit" else "Leave out the unit"
    if not text:
        return input_error(f"The unit is missing: this is {wanted}", fix)
    found = _first_of(dimension, tuple(SI_UNITS))
    measures = f"measures {in_words(found)}, not" if found else "does not measure"
    return input_error(f'"{text}" {measures} {wanted}', fix)


def _with_key(error: InputError, key: str, text: str) -> InputError:
    return InputError(Fault(key, fault.problem, fault.fix, text) for fault in error.faults)
