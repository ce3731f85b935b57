"""Errors and warnings in the units of their case. `base/quoting.py` tells how they hold their quantities."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.quoting import Quoted, has_quantities, reworded
from packcol.base.units import SI_UNITS, parse_unit, split_quantity
from packcol.base.units.systems import FLOW_BY_MASS, kind_of, units_for_messages
from packcol.case.case import Case, route_in
from packcol.case.editing import typed_at
from packcol.case.reader import Reader
from packcol.case.rules.numbers import Converted

Function = TypeVar("Function", bound=Callable[..., Any])
# A case, or else values as they were typed, by the keys that a case has for them.
UnitSource = Case | Mapping[str, Any]


class FlowMeasure(NamedTuple):
    """How a stream's flow was typed, so that a message can give other flows of that stream alike."""

    key: str = ""
    molar_mass: float = 0.0  # kg/mol
    kind: str = "molar_flow"
    per_mole: float = 1.0  # the flow of that kind, in SI, for 1 mol/s

    def quoted(self, moles: float) -> Quoted:
        molar_mass = self.molar_mass if self.kind == "molar_flow" else 0.0
        unit = SI_UNITS[self.kind]
        return Quoted(moles * self.per_mole, unit, self.kind, key=self.key, molar_mass=molar_mass)


def _as_typed(tree: Any) -> Any:
    """Without the values that were put in with no unit, as a study does: those say nothing of the user."""
    if isinstance(tree, Case):
        return _as_typed(tree._typed)
    if type(tree) is Converted:
        return f"{tree.value!r} {tree.unit}" if tree.is_typed else None
    if type(tree) is dict:
        return {name: _as_typed(item) for name, item in tree.items()}
    return [_as_typed(item) for item in tree] if type(tree) is list else tree


def _unit_at(source: UnitSource, quoted: Quoted) -> str | None:
    """The unit typed at the key that this is a value of, if there is one of the same kind."""
    if quoted.key and isinstance(source, Case):
        with suppress(InputError):
            typed = _as_typed(typed_at(route_in(source, quoted.key), source._typed, Reader(source._names)))
            if isinstance(typed, str):
                return parse_unit(split_quantity(typed)[1], kind_of(quoted.quantity)).text
    return None


def _converted(quoted: Quoted, source: UnitSource, units: Mapping[str, str]) -> Quoted:
    if quoted.molar_mass > 0 and FLOW_BY_MASS in units:
        quoted = quoted._replace(number=quoted.number * quoted.molar_mass, unit="kg/s", quantity=FLOW_BY_MASS)
    if (unit := _unit_at(source, quoted) or units.get(quoted.quantity, quoted.unit)) == quoted.unit:
        return quoted
    kind = kind_of(quoted.quantity)
    number = parse_unit(unit, kind).from_si(parse_unit(quoted.unit, kind).to_si(quoted.number))
    return quoted._replace(number=number, unit=unit)


def _wording(source: UnitSource) -> Callable[[str], str]:
    """From a draft to its text. The units are looked for only when the first quantity is met."""
    units: dict[str, str] = {}

    def convert(quoted: Quoted) -> Quoted:
        if not units:
            units.update(units_for_messages(_as_typed(source)))
        return _converted(quoted, source, units)

    return lambda draft: reworded(draft, convert)


def text_in_units(source: UnitSource, draft: str) -> str:
    return _wording(source)(draft)


def notices_in_units(source: UnitSource, notices: Iterable[Notice]) -> list[Notice]:
    text = _wording(source)
    return [
        Notice(each.code, text(each.draft), each.severity) if has_quantities(each.draft) else each
        for each in notices
    ]


def error_in_units(source: UnitSource, error: SolveError) -> SolveError:
    """The same error, reworded. It keeps its draft, so the case of an outer study has the last word."""
    error.message = text_in_units(source, error.draft)
    error.args = error.message, error.code
    return error


def errors_in_case_units(function: Function) -> Function:
    """For a function whose first argument is the case."""

    @wraps(function)
    def wrapper(case: Case, *arguments: Any, **keywords: Any) -> Any:
        try:
            return function(case, *arguments, **keywords)
        except SolveError as error:
            error_in_units(case, error)
            raise

    return cast(Function, wrapper)
