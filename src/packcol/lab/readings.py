"""A column's cells as the settings or the readings of its runs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, input_error
from packcol.base.units import SI_UNITS, Unit, parse_unit
from packcol.base.units.normality import is_normality
from packcol.case.case import Case
from packcol.case.composition import FRACTION_KINDS, Amount
from packcol.case.equivalents import molarity_per
from packcol.case.inputs import Input
from packcol.case.rules.numbers import TEMPERATURE
from packcol.column.build.amounts import VOLUME_TEMPERATURE
from packcol.column.build.mixture import mixture_for
from packcol.lab.bases import (
    CALIBRATE,
    basis_of,
    check_unit_text,
    named_bases,
    remarks_on_basis,
    says_dry,
    unit_with_basis,
)
from packcol.lab.calibration.columns import CalibratedColumn
from packcol.lab.columns import REFLUX_RATIO, TableColumn
from packcol.lab.table import ratios
from packcol.lab.table.cells import (
    Notation,
    UnreadableCell,
    as_text,
    holds_number,
    is_missing,
    is_unit,
    scaled_unit,
)
from packcol.lab.table.layout import SheetTable
from packcol.results.variables import OutputPath, OutputVariable, output_variable

# Inputs that take a name in place of a number.
_TAKE_NAMES = ("kG", "kL", "area", "pressure_drop", "rate", "end_effects")
_MAX_FRACTION = 1.02  # with room for an analysis's error
_UNITS_OF_DENSITY = ("g/ml", "g/cm3", "g/cm³", "g/cc", "kg/l", "kg/dm3", "kg/dm³")
_AMOUNT_KINDS = Amount().kinds


class CellValue(NamedTuple):
    """A reading in SI, or a setting for `Case.replace`. `error` is a calibration's standard error, in SI."""

    value: Any
    error: float = 0.0


class _TooLarge(UnreadableCell):
    """More than a pure component, which is how a wrong unit shows."""


@dataclass(frozen=True)
class ColumnReader:
    """`takes_si` is for a DataFrame, in which a bare number is SI as elsewhere in Python."""

    case: Case
    table: SheetTable
    column: TableColumn
    notation: Notation
    calibration: CalibratedColumn | None
    takes_si: bool

    @property
    def place(self) -> str:
        return self.table.place(self.table.header_row, self.column.index)

    def fault(self, position: int, problem: str, fix: str = "") -> Fault:
        return self.table.fault(position, self.column.index, problem, fix)

    @property
    def is_remainder(self) -> bool:
        return self.calibration is not None and self.calibration.is_remainder

    @property
    def _has_numbers(self) -> bool:
        return any(map(holds_number, self.table.column(self.column.index)))

    @cached_property
    def _typed_unit(self) -> str:
        """The column's, or else the first that a cell has."""
        unit = scaled_unit(self.column.unit)[1]
        for cell in () if unit else self.table.column(self.column.index):
            with suppress(UnreadableCell):
                if unit := self.notation.read_under(cell, "")[1]:
                    break
        return unit

    @cached_property
    def unit(self) -> str:
        """That of the column's values. An InputError if they cannot be what the column is mapped to."""
        return self._meaning(self.calibration.unit if self.calibration else self._typed_unit)[1]

    @cached_property
    def _words(self) -> str:
        """What the table says of a composition's basis. A calibrated column's header speaks of readings."""
        if self.calibration:
            return ""
        index = self.column.index
        header = self.table.headers[index]
        own = "" if self.column.is_path else header
        # A column that names its own basis may only stand beside a group.
        if named_bases(f"{own} ({self.column.unit})") and not self._is_surely_grouped:
            return own
        return f"{self.table.full_header(index).removesuffix(header)}{own}".strip()

    @property
    def _is_surely_grouped(self) -> bool:
        return any(its.is_certain and not its.unit for its in self.table.groups.get(self.column.index, ()))

    def _meaning(self, unit: str) -> tuple[float, str]:
        """A composition's unit with its basis spelled out, and a factor that turns a normality into it."""
        if not self.column.is_amount:
            return 1.0, unit
        if is_normality(unit):
            return molarity_per(
                unit, self.case.mixture.components[self.column.target.component or 0]
            ), "mol/L"
        header = self._words
        if not is_unit(unit) and named_bases(f"({unit})"):  # as in "top (by mass)"
            header, unit = f"{header} ({unit})", ""
        try:
            kind = parse_unit(unit, _AMOUNT_KINDS).kind
        except InputError as error:
            if error.faults[0].fix.startswith("Use "):
                raise input_error(f'"{unit}" is not the unit of a composition', CALIBRATE) from None
            raise
        if kind == "fraction" and "/" not in unit:
            check_unit_text(header, unit, self.case.mixture.components)
        return 1.0, unit_with_basis(header, unit, self.column.is_gas, self.case.runs.basis)

    @cached_property
    def _meanings(self) -> dict[str, tuple[float, str]]:
        return {}

    def _number(self, position: int) -> tuple[float, str, float]:
        """The number, its unit, and its standard error if a calibration gives one."""
        if self.calibration:
            (number, error), unit = self.calibration.composition(position), self.calibration.unit
        else:
            cell = self.table.cell(position, self.column.index)
            if self.column.target.path.endswith(REFLUX_RATIO):
                has_still = bool(self.case.distillation and self.case.distillation.still)
                cell = ratios.as_number(cell, self.notation, has_still)
            (number, unit), error = self.notation.read_under(cell, self.column.unit), 0.0
        if unit not in self._meanings:
            self._meanings[unit] = self._meaning(unit)
        factor, unit = self._meanings[unit]
        return factor * number, unit, factor * error

    @cached_property
    def variable(self) -> OutputVariable:
        assert isinstance(self.column.target, OutputPath)
        return output_variable(self.case, self.column.target, self.unit, self.takes_si)

    def check_unit(self) -> None:
        """Refuse, once for the whole column, a unit that its input or its output cannot have."""
        target = self.column.target
        try:
            if isinstance(target, OutputPath):
                _ = self.variable
            elif target.kinds and self._has_numbers and (self.unit or not self.takes_si):
                parse_unit(self.unit, target.kinds if self.unit else self._bare_kinds(target))
        except InputError as error:
            advice = 'Put the unit in the header, as in "flow [kg/h]", or in a row below it'
            is_missing_unit = "unit is missing" in error.faults[0].problem
            raise InputError(
                Fault(self.place, f.problem, advice if is_missing_unit else f.fix) for f in error.faults
            ) from None

    def _bare_kinds(self, target: Input) -> tuple[str, ...]:
        """A bare number is of the kind that the case has there, which may be a concentration."""
        is_open = not self.column.is_amount or self.case.runs.basis or target.kind in (None, *FRACTION_KINDS)
        return target.kinds if is_open else (str(target.kind),)

    def notices(self) -> Iterator[Notice]:
        """What the header says that bears on how the numbers were read."""
        yield from self.column.notices
        if self.calibration:
            yield from self.calibration.notices()
        if not self.column.is_amount or self.calibration or is_normality(self._typed_unit):
            return
        header = self.table.full_header(self.column.index)
        yield from self._basis_notices(header)
        if (
            self.unit.lower() in _UNITS_OF_DENSITY
            and "conc" not in f"{header} {self.column.target.path}".lower()
        ):
            message = (
                f'The column "{header}" is read as a concentration. If it is a density, give a calibration.'
            )
            yield Notice("unit-from-header", message, "caution")
        is_setting = isinstance(self.column.target, Input)
        if self.column.is_gas and says_dry(header) and (is_setting or self.case.runs.gas_analysis != "dry"):
            fix = "A gas that is set counts any water that the case gives it"
            fix = fix if is_setting else 'Give gas_analysis = "dry" under [runs]'
            yield Notice("mixed-bases", f'The column "{header}" is read with the water vapor counted. {fix}.')

    def _basis_notices(self, header: str) -> Iterator[Notice]:
        basis, path = basis_of(self.unit), self.column.target.path
        groups = self.table.groups.get(self.column.index, ())
        stated, key = self.case.runs.basis, f'runs.basis = "{self.case.runs.basis}"'
        if isinstance(self.column.target, OutputPath) and self.column.target.field == "mass_fractions":
            stated, key = "mass", path
        if basis and stated and basis != stated:
            message = (
                f'The column "{header}" is read by {basis}, as the table says, and not as {key} does. '
                "If that is wrong, correct its header."
            )
            # A gas's analysis is by volume whatever the basis of the liquids.
            yield Notice("mixed-bases", message, "note" if self.column.is_gas and basis == "mole" else None)
        elif self.unit.lower() != self._typed_unit.lower() or " frac" in self.unit.lower():
            message = f'The column "{header}" is read as "{self.unit}", since its header says so.'
            is_doubtful = not all(its.is_certain for its in groups if named_bases(its.text) and not its.unit)
            yield Notice("unit-from-header", message, "caution" if is_doubtful else None)
        if not stated and parse_unit(self.unit).kind == "fraction":
            yield from remarks_on_basis(self.table)

    def values(self) -> list[CellValue | UnreadableCell | None]:
        """One for each row: None where nothing was measured, or why the cell cannot be used."""
        found: list[CellValue | UnreadableCell | None] = []
        target = self.column.target
        for position, cell in enumerate(self.table.column(self.column.index)):
            try:
                if isinstance(target, Input):
                    found.append(self._setting(target, position))
                else:
                    found.append(None if is_missing(cell) else self._reading(position))
            except UnreadableCell as cause:
                found.append(cause.with_traceback(None))
            except InputError as error:  # a cell's own unit
                found.append(UnreadableCell(error.faults[0].problem))
        # Among percentages that were taken for fractions, 0.8 would pass.
        too_large = [value for value in found if isinstance(value, _TooLarge)]
        if len(too_large) > max(1, sum(isinstance(value, CellValue) for value in found)):
            return [too_large[0] if isinstance(value, CellValue) else value for value in found]
        return found

    def _setting(self, target: Input, position: int) -> CellValue:
        cell = self.table.cell(position, self.column.index)
        if is_missing(cell) and str(cell).lower() != "none":
            raise UnreadableCell("This setting has no value")
        if not target.kinds:
            return CellValue({"true": True, "false": False}.get(as_text(cell).lower(), as_text(cell)))
        is_name = str(cell)[0].isalpha() and target.path.rpartition(".")[2] in _TAKE_NAMES
        if is_name or (self.column.is_amount and not self.calibration and str(cell).lower() == "rest"):
            return CellValue(cell)
        number, unit, error = self._number(position)
        if self.column.is_amount:
            own = parse_unit(unit)
            error *= own.scale
            self._check_possible(own.to_si(number), own.kind if unit else self._bare_kinds(target)[0], own)
            if kind := self._basis_kind(unit):
                number, unit = own.to_si(number), SI_UNITS[kind]
        if not unit and not self.takes_si and all(SI_UNITS[kind] for kind in target.kinds):
            raise UnreadableCell("The unit is missing")
        return CellValue(f"{number!r} {unit}" if unit else number, error)

    def _basis_kind(self, unit: str) -> str | None:
        """The kind that [runs] basis makes of a plain fraction. A gas's ppm stay by volume."""
        is_parts_of_gas = self.column.is_gas and unit.lower() in ("ppm", "ppb")
        if self.case.runs.basis is None or is_parts_of_gas or parse_unit(unit).kind != "fraction":
            return None
        return f"{self.case.runs.basis}_fraction"

    def _reading(self, position: int) -> CellValue:
        number, unit, error = self._number(position)
        own = variable = self.variable
        if unit != variable.unit.text:
            own = output_variable(self.case, variable.output, unit, self.takes_si)
            if own.kind != variable.kind:
                usual = variable.unit.text
                raise UnreadableCell(f'The rest of this column is in "{usual}", another kind of unit')
        value = float(own.unit.to_si(number))
        if value < 0 and (variable.output.is_stream or variable.kind == "length"):
            raise UnreadableCell("This cannot be negative")
        self._check_possible(value, "fraction" if variable.field == "removal" else variable.kind, own.unit)
        return CellValue(value, error * own.unit.scale)

    def _check_possible(self, value: float, kind: str, unit: Unit) -> None:
        if kind in FRACTION_KINDS and value > _MAX_FRACTION:
            raise _TooLarge(
                'A fraction is at most 1. If these are percentages, put "[%]" in the header; '
                "an instrument's readings need a [runs.calibration.NAME]"
            )
        if kind == "mass_concentration" and value > _MAX_FRACTION * self._pure_density:
            raise _TooLarge(
                f"The pure liquid holds only {unit.from_si(self._pure_density):.4g} {unit.text}. Check the "
                "unit; densities need a [runs.calibration.NAME]"
            )
        if kind == "temperature" and not TEMPERATURE.min <= value <= TEMPERATURE.max:
            raise UnreadableCell(
                f"This is outside {TEMPERATURE.describe_range(kind, unit.text)}. Check the unit"
            )

    @cached_property
    def _pure_density(self) -> float:
        """In kg/m3, at room temperature or at a lower boiling point. An absorber's solute has none."""
        if self.case.kind == "absorber":
            return np.inf
        mixture, pressure = mixture_for(self.case), self.case.column.pressure
        if not (mixture.has("liquid_density") and mixture.has_molar_masses and mixture.has_temperatures):
            return np.inf
        pure = np.eye(len(mixture.names))[self.column.target.component or 0]
        bubble = mixture.bubble_point(pure, pressure)
        temperature = min(bubble.temperature, VOLUME_TEMPERATURE) if bubble else VOLUME_TEMPERATURE
        return mixture.molar_density(pure, temperature, pressure, True) * float(pure @ mixture.molar_masses)
