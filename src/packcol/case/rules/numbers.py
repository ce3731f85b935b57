"""Rules for numbers, with and without units."""

import math
import re
from functools import lru_cache, reduce
from itertools import islice
from typing import Any, NamedTuple

from packcol.base.errors import InputError, input_error
from packcol.base.units import (
    FLOW_KINDS,
    SI_UNITS,
    Quantity,
    in_words,
    parse_quantity,
    parse_unit,
    split_quantity,
)
from packcol.base.units.systems import FLOW_BY_MASS, units_for_messages, units_of_case
from packcol.case.reader import Place, Reader
from packcol.case.rules import Rule, Schema, plain

_UNITLESS = frozenset(kind for kind, unit in SI_UNITS.items() if not unit)
# Beyond these, in SI, no quantity of a column makes sense.
TINY, HUGE = 1e-30, 1e15
BELOW_ONE = math.nextafter(1, 0)  # the maximum of a fraction that cannot be 1
LIQUID_FLOW_KINDS = tuple(kind for kind in FLOW_KINDS if kind not in ("normal_volume_flow", "f_factor"))
_MAX_SEARCHED = 30  # entries of each table or list, for the units of a case
STARTS_WITH_NUMBER = r"^\s*[-+−]?\.?[0-9¼½¾]"


class Converted(NamedTuple):
    """A value that was given in SI, with the unit in which to show it."""

    value: float
    kind: str
    unit: str
    is_typed: bool = True  # False where nobody chose the unit, and SI stands in

    def as_text(self) -> str:
        """In the user's unit if that reads back exactly, else in SI."""
        if self.unit and math.isfinite(self.value):
            unit = parse_unit(self.unit, self.kind)
            number = unit.from_si(self.value)
            for digits in (f"{number:.15g}", repr(number)):
                if unit.to_si(float(digits)) == self.value:
                    return f"{digits} {self.unit}"
        return f"{self.value!r} {SI_UNITS[self.kind]}".strip()


@lru_cache(maxsize=4096)
def _convert(text: str, kinds: tuple[str, ...]) -> Converted:
    return Converted(*parse_quantity(text, kinds), split_quantity(text)[1])


def _is_number(typed: Any) -> bool:
    """A float, or an integer that fits in one. True is neither."""
    return type(typed) is float or (type(typed) is int and typed.bit_length() < 1000)


def _texts_in(tree: Any, depth: int = 4) -> Any:
    """The quantities that a user typed, from a case that is not yet checked and so may hold anything."""
    if type(tree) is dict and depth:
        return {name: _texts_in(item, depth - 1) for name, item in islice(tree.items(), _MAX_SEARCHED)}
    if type(tree) is list and depth:
        return [_texts_in(item, depth - 1) for item in tree[:_MAX_SEARCHED]]
    if type(tree) is Converted and tree.is_typed:
        return tree.as_text()
    return tree if type(tree) is str else None


def child_of(typed: Any, key: Any) -> Any:
    if type(typed) is dict:
        return typed.get(key)
    return typed[key] if type(typed) is list and type(key) is int and key < len(typed) else None


class Measure(Rule):
    """A number from `min` to `max`, in SI. It reads as a float, or with several kinds as a Quantity."""

    def __init__(
        self,
        kinds: str | tuple[str, ...],
        example: str,
        min: float = TINY,
        max: float = HUGE,
        max_by_kind: dict[str, float] | None = None,
        hint: str = "",
    ) -> None:
        self.kinds = (kinds,) if isinstance(kinds, str) else kinds
        self.min, self.max, self.hint = min, max, hint
        self.max_by_kind = dict.fromkeys(self.kinds, max) | (max_by_kind or {})
        self.bare_kind = next((kind for kind in self.kinds if kind in _UNITLESS), None)
        self._keeps_kind = len(self.kinds) > 1
        self.example = example if self.bare_kind else f'"{example}"'
        self.wanted = f"a number{'' if self.bare_kind else ' with its unit'}, such as {self.example}"

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        if type(raw) is not float:
            if type(raw) is Quantity:
                return self._normalize_quantity(raw, old)
            raw = plain(raw)
            if not _is_number(raw):
                return raw
        if not reader.takes_si:
            return raw
        before = self.converted(old)
        if before is not None and before.unit and before.kind != "times_minimum":
            return Converted(float(raw), before.kind, before.unit, before.is_typed)
        if self.bare_kind or self._keeps_kind:
            return raw
        return Converted(float(raw), self.kinds[0], SI_UNITS[self.kinds[0]], False)

    def _normalize_quantity(self, quantity: Quantity, old: Any) -> Any:
        value = plain(quantity.value)
        if type(quantity.kind) is not str or quantity.kind not in SI_UNITS or not _is_number(value):
            return list(quantity)
        unit, before = SI_UNITS[quantity.kind], self.converted(old)
        is_typed = False
        if before is not None and before.kind == quantity.kind:
            unit, is_typed = before.unit, before.is_typed
        if not unit:
            return value
        if quantity.kind in self.kinds:
            return Converted(float(value), quantity.kind, unit, is_typed)
        return f"{value!r} {unit}"

    def converted(self, typed: Any) -> Converted | None:
        """What a typed value amounts to, whatever its size. None if it is no such number."""
        if type(typed) is Converted:
            return typed
        if type(typed) is str:
            try:
                return _convert(typed, self.kinds)
            except InputError:
                return None
        if self.bare_kind and _is_number(typed):
            return Converted(float(typed), self.bare_kind, "")
        return None

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        if type(typed) is float and self.bare_kind:
            value, kind = typed, self.bare_kind
        elif found := self.converted(typed):
            value, kind, _, _ = found
        else:
            raise self._unreadable(typed, place, reader)
        if not self.min <= value <= self.max_by_kind[kind]:
            raise self._out_of_range(value, kind, found.unit if (found := self.converted(typed)) else "")
        return Quantity(value + 0.0, kind) if self._keeps_kind else value + 0.0

    def _usual_unit(self, place: Place, reader: Reader) -> str:
        """The unit that the case has at this key, or else for this kind of quantity, or the example's."""
        before = self.converted(reduce(child_of, place, reader.typed_case))
        if before and before.is_typed and before.kind != "times_minimum":
            return before.unit
        example, texts = _convert(self.example[1:-1], self.kinds), _texts_in(reader.typed_case)
        units, quantity = units_for_messages(texts) | units_of_case(texts), example.kind
        if "mass_flow" in self.kinds and FLOW_BY_MASS in units:
            quantity = FLOW_BY_MASS
        elif quantity == "length":
            is_small = example.unit == "mm"
            quantity = "diameter" if place[-1] == "diameter" else "small_length" if is_small else quantity
        elif quantity == "pressure" and place[-1] != "pressure":
            quantity = "absolute_pressure"
        elif quantity == "volume_flow" and "gas" in place:
            quantity = "gas_volume_flow"
        return units.get(quantity, example.unit)

    def _example_in(self, unit: str) -> str:
        """The example, converted if the unit is of its kind."""
        if self.bare_kind or not unit:
            return self.example
        example, wanted = _convert(self.example[1:-1], self.kinds), parse_unit(unit, self.kinds)
        if unit == example.unit:
            return self.example
        number = wanted.from_si(example.value) if wanted.kind == example.kind else 2.0
        return f'"{float(f"{number:.3g}"):g} {unit}"'

    def _unreadable(self, typed: Any, place: Place, reader: Reader) -> InputError:
        unit = "" if self.bare_kind else self._usual_unit(place, reader)
        if type(typed) is str:
            try:
                _convert(typed, self.kinds)
            except InputError as error:
                fault = error.faults[0]
                start = f"{fault.fix}, as in" if fault.fix.startswith("Use ") else "Write it like"
                is_complete = fault.fix and not fault.fix.endswith("same kind")
                fix = fault.fix if is_complete else f"{start} {self._example_in(unit)}"
                return input_error(fault.problem, fix)
        if type(typed) not in (int, float) or self.bare_kind:
            return self.wrong_type()
        number = f"{typed:g}" if abs(typed) < 1e300 else "1"
        fix = f'Write it with its unit, such as "{number} {unit}"'
        if reader.takes_si:
            kinds = ", ".join(dict.fromkeys(in_words(kind) for kind in self.kinds))
            return input_error(f"A bare number is ambiguous here, where it could be {kinds}", fix)
        return input_error("The unit is missing", fix)

    def _out_of_range(self, value: float, kind: str, unit: str) -> InputError:
        is_absolute = not (unit and parse_unit(unit, kind).offset)  # a gauge pressure may be negative
        if not math.isfinite(value):
            problem = "This is not a finite number"
        elif value <= 0 < self.min and kind != "temperature" and is_absolute:
            problem = "This must be more than zero"
        elif value < 0 == self.min and is_absolute:
            problem = "This cannot be negative"
        else:
            size = "small" if value < self.min else "large"
            problem = f"This is too {size}: the range is {self.describe_range(kind, unit)}"
        fix = self.hint or f"Check the number, which is written like {self._example_in(unit)}"
        return input_error(problem, fix)

    def describe_range(self, kind: str, unit: str = "") -> str:
        """In SI, unless a unit is given."""
        limit, shown = self.max_by_kind[kind], parse_unit(unit or SI_UNITS[kind], kind).from_si
        start = f"above {shown(0.0):g}" if 0 < self.min <= TINY else f"{shown(self.min):g}"
        end = f"below {shown(1.0):g}" if limit == BELOW_ONE else f"{shown(limit):g}"
        return f"{start} to {end} {unit or SI_UNITS[kind]}".strip()

    def schema(self) -> Schema:
        text = {"type": "string", "pattern": STARTS_WITH_NUMBER}
        if not self.bare_kind:
            return {**text, "examples": [self.example[1:-1]]}
        return {"anyOf": [{"type": "number", "minimum": self.min, "maximum": self.max}, text]}


def number(example: str, min: float = TINY, max: float = HUGE, hint: str = "") -> Measure:
    """A dimensionless number."""
    return Measure("number", example, min, max, hint=hint)


TEMPERATURE = Measure("temperature", "20 degC", 50, 2000)


def flow_rule(kinds: tuple[str, ...], example: str, min: float = TINY) -> Measure:
    """A flow or a load, with a limit that suits each kind."""
    ceilings = {"velocity": 1e3, "f_factor": 1e3, "mass_flux": 1e5, "volume_flow": 1e6, "mass_flow": 1e7}
    return Measure(kinds, example, min, 1e9, {kind: ceilings[kind] for kind in kinds if kind in ceilings})


class Integer(Rule):
    """A whole number."""

    def __init__(self, min: int, max: int, hint: str = "") -> None:
        self.min, self.max, self.hint = min, max, hint
        self.wanted = f"a whole number from {min} to {max}" if max > min else str(min)

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> int:
        if type(typed) is str and len(typed) < 9 and typed.strip().isdecimal():
            typed = int(typed)
        if type(typed) not in (int, float) or not self.min <= typed <= self.max or typed != int(typed):
            raise input_error(f"This must be {self.wanted}", self.hint)
        return int(typed)

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": self.min, "maximum": self.max}


class WordOrMeasure(Rule):
    """A name, or a constant in its place."""

    def __init__(self, word: Rule, measure: Measure) -> None:
        self.word, self.measure = word, measure
        self.wanted = f"{word.wanted}, or {measure.wanted}"

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        return self.measure.normalize(raw, old, place, reader)

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        is_word = type(typed) is str and not re.match(STARTS_WITH_NUMBER, typed)
        return (self.word if is_word else self.measure).read(typed, place, reader)

    def schema(self) -> Schema:
        return {"anyOf": [self.word.schema(), self.measure.schema()]}
