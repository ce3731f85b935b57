"""Compositions: fractions, concentrations, and "rest"."""

from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from packcol.base.errors import InputError, input_error
from packcol.base.units import Quantity, split_quantity
from packcol.base.units.normality import is_normality
from packcol.case.equivalents import molarity_per, unknown_equivalents
from packcol.case.reader import Place, Reader
from packcol.case.rules import Keyword, Schema, is_word
from packcol.case.rules.collections import ByComponent
from packcol.case.rules.numbers import Converted, Measure
from packcol.case.rules.section import CaseSection, key

SUM_REFUSED, SUM_WARNED = 0.02, 0.001
# Leaves room for rounding, so that a sum of exactly 0.98 or 1.001 is within its limit.
_ROUNDING = 1e-12
_MACHINE_ROUNDING = 4e-16
FRACTION_KINDS = ("fraction", "mole_fraction", "mass_fraction")
_CONCENTRATION_CEILINGS = {
    "mass_concentration": 2.5e4,
    "molar_concentration": 2e5,
    "normal_concentration": 100,
}
_REST = Quantity(0.0, "rest")
_BASIS_OF = {"mole_fraction": "mole", "mass_fraction": "mass"}


class Composition(NamedTuple):
    """`amounts` are by component, with None for one that is absent.

    Fractions of one basis sum to 1, and are also in `fractions`. Otherwise `fractions` is None, and what the
    other amounts leave goes to the "rest" if `basis` is None, or else to the fractions on that `basis`.
    """

    amounts: tuple[Quantity | None, ...]
    fractions: tuple[float, ...] | None
    basis: str | None
    typed_sum: float = 1.0

    @property
    def is_far_from_normal(self) -> bool:
        return abs(self.typed_sum - 1) > SUM_WARNED + _ROUNDING


class Amount(Measure):
    """A fraction, a concentration or "rest". Two further kinds mark what only some streams allow."""

    def __init__(self) -> None:
        kinds = (*FRACTION_KINDS, *_CONCENTRATION_CEILINGS)
        hint = 'Check the number and its unit; a percentage is written "12 %"'
        super().__init__(kinds, "0.12", 0, 1 + SUM_REFUSED, dict(_CONCENTRATION_CEILINGS), hint)
        self.wanted = 'a fraction such as 0.12 or "50 ppm", a concentration such as "2 mg/L", or "rest"'

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        """A normality is kept as the molarity that it means, so that it has one value in SI."""
        if type(raw) is str:
            with suppress(InputError):  # `read` says what is wrong
                number, unit = split_quantity(raw)
                if is_normality(unit):
                    return f"{number * molarity_per(unit, str(place[-1])):.15g} mol/L"
        return super().normalize(raw, old, place, reader)

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        if type(typed) is float and 0 < typed <= 1:
            return Quantity(typed, "fraction")
        if is_rest(typed):
            return _REST
        amount = super().read(typed, place, reader)
        unit = found.unit.lower() if (found := self.converted(typed)) else ""
        if unit in ("ppm", "ppb"):
            return Quantity(amount.value, "parts")
        is_by_volume = "%" in unit and "v" in unit and amount.kind == "mole_fraction"  # but not % w/v
        return Quantity(amount.value, "by_volume") if is_by_volume else amount

    def _unreadable(self, typed: Any, place: Place, reader: Reader) -> InputError:
        if type(typed) is str and is_normality(typed.lstrip("0123456789.eE+- ")):
            return unknown_equivalents()
        error = super()._unreadable(typed, place, reader)
        # Six kinds and their SI units would say less than three examples do.
        return self.wrong_type() if error.faults[0].fix.endswith(self.example) else error

    def describe_range(self, kind: str, unit: str = "") -> str:
        return "0 to 1" if kind in FRACTION_KINDS else super().describe_range(kind, unit)

    def schema(self) -> Schema:
        return {"anyOf": [*super().schema()["anyOf"], {"const": "rest"}]}


class CompositionRule(ByComponent):
    """Amounts by component. Its section resolves them into a Composition."""

    item: Amount

    def __init__(self) -> None:
        super().__init__(Amount(), '{ methanol = 0.4, water = "rest" }')

    def child_value(self, value: Any, key: Any, reader: Reader) -> Any:
        amount = super().child_value(value.amounts, key, reader)
        return 0.0 if amount is None else "rest" if amount.kind == "rest" else amount

    def rescale(self, typed: dict[str, Any], old: dict[str, Any], edited: list[Any], basis: Any) -> None:
        """Scale the fractions that were not `edited`, so that those which made up the stream still do."""
        for item in typed.values():
            if type(item) is str and is_rest(item):
                return
        open_kind = "mass_fraction" if is_word(basis, "mass") else "mole_fraction"
        was, now = self._fractions(old, open_kind), self._fractions(typed, open_kind)
        for kind, fractions in now.items():
            taken = kept = 0.0
            for name, value in fractions.items():
                if name in edited:
                    taken += value
                else:
                    kept += value
            filled = _is_whole(sum(was[kind].values())) if kind in was else False
            if kept > 0 and (filled or (len(now) == 1 and any(map(is_rest, old.values())))):
                self._scale(typed, fractions, edited, max(1 - taken, 0.0) / kept)

    def _scale(
        self, typed: dict[str, Any], fractions: dict[str, float], edited: list[Any], by: float
    ) -> None:
        for name, value in fractions.items():
            if name not in edited:
                found = None if type(typed[name]) is float else self.item.converted(typed[name])
                typed[name] = Converted(value * by, *found[1:]) if found and found.unit else value * by

    def _fractions(self, typed: dict[str, Any], open_kind: str) -> dict[str, dict[str, float]]:
        by_kind: dict[str, dict[str, float]] = {}
        for name, item in typed.items():
            if type(item) is float:
                value, kind = item, open_kind
            elif (found := self.item.converted(item)) and found.kind in FRACTION_KINDS:
                value, kind = found.value, open_kind if found.kind == "fraction" else found.kind
            else:
                continue
            if 0 <= value < 2:
                by_kind.setdefault(kind, {})[name] = value
        return by_kind


def basis_key(of: str = "the composition") -> Any:
    return key(
        Keyword("mole", "mass"), f"Whether plain fractions in {of} are by mole (the default) or by mass."
    )


def is_rest(typed: Any) -> bool:
    return is_word(typed, "rest")


def composition_at(
    section: CaseSection, name: str, place: Place, reader: Reader, stream: str = ""
) -> Composition | None:
    """What a section's key `name` and its `basis` give. `stream` is an absorber's "gas" or "liquid"."""
    amounts, basis = section._values.get(name), section._values.get("basis", "")
    if amounts is None or basis is None:
        return None
    try:
        return _resolve(amounts, basis, stream)
    except InputError as error:
        reader.refuse_as(error, (*place, name), section._typed[name])
        return None


@lru_cache(maxsize=64)
def _resolve(typed: tuple[Quantity | None, ...], basis: str, stream: str) -> Composition:
    amounts: list[Quantity | None] = []
    sums: dict[str, float] = {}
    open_kind, rests = "mass_fraction" if basis == "mass" else "mole_fraction", 0
    for amount in typed:
        if amount == _REST:
            rests += 1
        elif amount is not None:
            value, kind = amount
            kind = open_kind if kind == "fraction" else _resolve_kind(kind, basis, stream)
            sums[kind] = sums.get(kind, 0.0) + value
            amount = Quantity(value, kind)
        amounts.append(amount)
    if rests > 1:
        raise input_error('Only one component may be "rest"', "Give the others a number")
    if rests:
        return _with_rest(amounts, sums or {open_kind: 0.0})
    return _normalized(amounts, sums)


def _resolve_kind(kind: str, basis: str, stream: str) -> str:
    if kind == "parts":
        if stream == "liquid" and not basis:
            fix = 'Write "ppmw" or "mg/L", or put basis = "mass" or "mole" beside the composition'
            raise input_error("A bare ppm or ppb in a liquid is ambiguous: it may be by mass or by mole", fix)
        return f"{basis or 'mole'}_fraction"
    if kind == "by_volume":
        if stream != "gas":
            raise input_error(
                "A percentage by volume is a mole fraction only in a gas", 'Write "mol%" or "wt%"'
            )
        return "mole_fraction"
    if kind == "normal_concentration" and stream == "liquid":
        raise input_error("A normal cubic metre measures gas, and this is a liquid", 'Write it like "2 mg/L"')
    return kind


def _with_rest(amounts: list[Quantity | None], sums: dict[str, float]) -> Composition:
    for kind in _BASIS_OF:
        if sums.get(kind, 0.0) > 1 + _ROUNDING:
            problem = f'The fractions add up to {sums[kind]:.6g}, which leaves nothing for the "rest"'
            raise input_error(problem, "Make them add up to 1 at most")
    kind = next(iter(sums))
    if len(sums) > 1 or kind not in _BASIS_OF:
        return Composition(tuple(amounts), None, None)
    amounts[amounts.index(_REST)] = Quantity(max(1 - sums[kind], 0.0), kind)
    return Composition(tuple(amounts), tuple([a.value if a else 0.0 for a in amounts]), _BASIS_OF[kind])


def _normalized(amounts: list[Quantity | None], sums: dict[str, float]) -> Composition:
    whole = [kind for kind, total in sums.items() if kind in _BASIS_OF and _is_whole(total)]
    if len(whole) != 1 or (len(sums) > 1 and min(sums.get(kind, 0.0) for kind in _BASIS_OF) >= 1):
        raise _bad_sum(sums)
    kind, total = whole[0], sums[whole[0]]
    if abs(total - 1) > _MACHINE_ROUNDING:
        amounts = [Quantity(a.value / total, kind) if a and a.kind == kind else a for a in amounts]
    fractions = tuple([a.value if a else 0.0 for a in amounts]) if len(sums) == 1 else None
    return Composition(
        tuple(amounts), fractions, _BASIS_OF[kind], total if abs(total - 1) > _ROUNDING else 1.0
    )


def _is_whole(total: float) -> bool:
    return abs(total - 1) <= SUM_REFUSED + _ROUNDING


def _bad_sum(sums: dict[str, float]) -> InputError:
    totals = [total for kind, total in sums.items() if kind in _BASIS_OF]
    if len(totals) > 1:
        return input_error(
            "This mixes mole and mass fractions", 'Use one basis, or make one component "rest"'
        )
    if not totals:
        return input_error(
            "Nothing makes up the bulk of this stream", 'Add its main component, as water = "rest"'
        )
    return input_error(
        f"The fractions add up to {totals[0]:.6g}, not 1", 'Correct them, or make one component "rest"'
    )
