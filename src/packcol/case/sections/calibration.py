"""[runs.calibration.NAME]: how an instrument's reading tells a composition."""

from typing import Any

from packcol.base.units import parse_unit
from packcol.base.units.normality import is_normality
from packcol.case.composition import FRACTION_KINDS, Amount
from packcol.case.reader import Place, Reader
from packcol.case.rules import ComponentName, Text
from packcol.case.rules.collections import ByComponent, ListOf
from packcol.case.rules.numbers import HUGE, Integer, number
from packcol.case.rules.section import CaseSection, OneOf, key
from packcol.case.sections import MAX_POINTS

_MAX_COLUMNS, _MAX_DEGREE = 300, 6
_READING, _COMPOSITION = number("1.3878", -HUGE), number("0.25", 0)
_COEFFICIENTS = ListOf(number("0.031", -HUGE), 2, _MAX_DEGREE + 1)
# Each kind of calibration by its own key: the keys that it needs, and those that it may have.
_KINDS = {
    "readings": (["compositions"], ["degree", "composition_range", "reading_range", "component"]),
    "reading_polynomial": ([], ["composition_range", "reading_range", "component"]),
    "composition_polynomial": (["reading_range"], ["composition_range", "component"]),
    "response_factors": ([], []),
}
_OF_ANY_KIND = ("columns", "reading_unit", "composition_unit", "error")


class CompositionUnitRule(Text):
    wanted = 'a unit such as "mol%", "wt%", "kg/kg" or "mg/L"'

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> str:
        text = super().read(typed, place, reader)
        if not is_normality(text):
            parse_unit(text, Amount().kinds)
        return text


class CalibrationSection(CaseSection):
    columns: tuple[str, ...] = key(
        ListOf(Text(), 1, _MAX_COLUMNS),
        "The headers of the columns that hold the readings. By default they are the composition columns "
        "whose header contains NAME.",
        (),
    )
    component: int | None = key(
        ComponentName(),
        "The component whose amount the calibration gives. By default it is the component of its columns.",
    )
    compositions: tuple[float, ...] = key(
        ListOf(_COMPOSITION, 2, MAX_POINTS), "The compositions of the standards.", ()
    )
    readings: tuple[float, ...] = key(ListOf(_READING, 2, MAX_POINTS), "The reading of each standard.", ())
    degree: int | None = key(
        Integer(1, _MAX_DEGREE),
        "The degree of a polynomial to fit to the standards. By default the standards are interpolated.",
    )
    reading_polynomial: tuple[float, ...] = key(
        _COEFFICIENTS,
        "The coefficients of the reading as a polynomial in the composition, with the constant term first.",
        (),
    )
    composition_polynomial: tuple[float, ...] = key(
        _COEFFICIENTS,
        "The coefficients of the composition as a polynomial in the reading, with the constant term first.",
        (),
    )
    response_factors: tuple[float | None, ...] = key(
        ByComponent(number("0.74"), "{ methanol = 0.74, ethanol = 1 }"),
        "A chromatograph's response factors: the peak area that the same amount of each component gives.",
        (),
    )
    composition_unit: str | None = key(
        CompositionUnitRule(),
        "The unit of the calibration's compositions. By default they are fractions, on the basis that "
        "`[runs]` gives.",
    )
    reading_unit: str | None = key(
        Text(), "The unit of the calibration's readings. By default it is the unit of each column."
    )
    composition_range: tuple[float, ...] = key(
        ListOf(_COMPOSITION, 2, 2),
        "The lowest and the highest composition at which the calibration is valid.",
        (),
    )
    reading_range: tuple[float, ...] = key(
        ListOf(_READING, 2, 2), "The lowest and the highest reading at which the calibration is valid.", ()
    )
    error: float | None = key(number("0.0002"), "The standard error of a reading, in the readings' unit.")

    _alternatives = (OneOf(tuple(_KINDS), required=True),)

    @property
    def pure(self) -> float | None:
        """The composition of a pure component: 1, or 100 in percent. None for a concentration."""
        text = self.composition_unit or ""
        if is_normality(text) or (unit := parse_unit(text)).kind not in FRACTION_KINDS:
            return None
        return unit.from_si(1.0)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        kinds = [name for name in _KINDS if name in self._typed]
        if len(kinds) != 1 or any(where[: len(place)] == place for where, _ in reader.faults):
            return

        def refuse(name: str, problem: str, fix: str) -> None:
            reader.refuse((*place, name), problem, fix, self._typed.get(name))

        needed, allowed = _KINDS[kind := kinds[0]]
        if kind == "reading_polynomial" and self.pure is None:
            needed = ["composition_range"]
        for name in needed:
            if name not in self._typed:
                refuse(name, f"This is missing, and {kind} needs it", f"Give {self._keys[name].rule.wanted}")
        for name in self._typed:
            value = getattr(self, name)
            if name not in (kind, *needed, *allowed, *_OF_ANY_KIND):
                refuse(name, f"This has no effect beside {kind}", "Remove it")
            elif name.endswith("_range") and value[0] >= value[1]:
                refuse(name, "A range must rise", "Give the lower end first")
            elif name in ("compositions", "composition_range") and max(value) > (self.pure or HUGE):
                refuse(name, "This is more than a pure component", 'Give composition_unit, such as "wt%"')
            elif name.endswith("_polynomial") and not any(value[1:]):
                refuse(name, "This polynomial is a constant", "Give the constant first, and then the slope")
        if self.response_factors and self.pure is None:
            refuse("composition_unit", "Response factors give fractions", 'Give "mol%" or "wt%"')
        if self.response_factors and sum(map(bool, self.response_factors)) < 2:
            refuse("response_factors", "One peak alone tells no fraction", "Give every component's factor")
        if self.readings and self.compositions:
            count, distinct = len(self.compositions), len(set(self.compositions))
            if len(self.readings) != count:
                problem = f"There are {len(self.readings)} readings for {count} compositions"
                refuse("readings", problem, "Give one for each")
            elif len(set(self.readings)) == 1:
                refuse("readings", "These are all the same", "Give each standard's own reading")
            elif self.degree is None and distinct < count:
                refuse(
                    "compositions", "A standard is given twice", "Give a degree, to fit a line through all"
                )
            elif self.degree and distinct <= self.degree:
                refuse("degree", f"This needs {self.degree + 1} different standards", "Give a lower degree")
            low, high = self.composition_range or (0.0, HUGE)
            if low >= max(self.compositions) or high <= min(self.compositions):
                refuse("composition_range", "This lies outside the standards", "Check it and its unit")
