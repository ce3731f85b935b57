"""The standard errors that [runs.errors] gives the inputs and the measured outputs."""

from dataclasses import dataclass
from typing import Any

from packcol.base.errors import InputError, input_error
from packcol.base.units import parse_unit
from packcol.base.units.normality import is_normality
from packcol.case.case import Case
from packcol.case.composition import FRACTION_KINDS
from packcol.case.equivalents import molarity_per
from packcol.case.inputs import describe_input
from packcol.lab.columns import placed
from packcol.lab.readings import ColumnReader
from packcol.results.variables import OutputVariable, find_output, is_output, output_variable


@dataclass(frozen=True)
class Instrument:
    """A standard error: the fraction `relative` of the reading, plus `amount`, in SI."""

    path: str
    relative: float = 0.0
    amount: float = 0.0

    def error_of(self, reading: float) -> float:
        return self.relative * abs(reading) + self.amount

    def perturbed(self, case: Case, fraction: float) -> Case | None:
        """The case with this input moved by a `fraction` of its error: down, if up is not allowed."""
        value: Any = case.get(self.path)
        if not isinstance(value, float) or self.error_of(value) == 0:
            return None
        try:
            return case.replace({self.path: value + fraction * self.error_of(value)})
        except InputError:
            return case.replace({self.path: value - fraction * self.error_of(value)})

    share, nudged = property(lambda self: self.relative), perturbed  # as released


def stated_errors(
    case: Case, variables: dict[str, OutputVariable], readers: list[ColumnReader]
) -> list[Instrument]:
    """`case` is that of one run, and `variables` are what the table measures."""
    by_entry = {name: reader for reader in readers for name, _ in reader.column.errors}
    found, faults = list[Instrument](), []
    for name, (number, unit) in case.runs.errors:
        reader = by_entry.get(name)
        path = reader.column.target.path if reader else name
        try:
            if reader and reader.calibration:
                continue  # This is the error of a reading, which its calibration carries.
            if is_normality(unit) and reader and reader.column.is_amount:
                component = case.mixture.components[reader.column.target.component or 0]
                number, unit = number * molarity_per(unit, component), "mol/L"
            if is_output(path):
                found.append(_of_output(case, variables.get(find_output(case, path).path), number, unit))
            else:
                found.append(_of_input(case, path, number, unit))
        except InputError as error:
            faults += placed(error, f'runs.errors."{name}"')
    if faults:
        raise InputError(faults, case.source)
    return found


def _of_output(case: Case, variable: OutputVariable | None, number: float, unit: str) -> Instrument:
    if variable is None:
        raise input_error("The table does not measure this", "Remove it, or map its column")
    if unit == "%":
        return Instrument(variable.output.path, relative=number / 100)
    own = output_variable(case, variable.output, unit)
    is_plain = own.unit.kind == "fraction" and variable.kind.endswith("fraction")
    if own.kind != variable.kind and not is_plain:
        raise input_error(f'The readings are in "{variable.unit.text}"', "Use a unit of that kind")
    return Instrument(variable.output.path, amount=number * own.unit.scale)


def _of_input(case: Case, path: str, number: float, unit: str) -> Instrument:
    target = describe_input(case, path)
    if not isinstance(case.get(path), float):
        raise input_error("The case has no number here", "Give it one, or remove this error")
    if unit == "%":
        return Instrument(target.path, relative=number / 100)
    kinds = (target.kind,) if target.kind else target.kinds
    scale = parse_unit(unit, FRACTION_KINDS if target.kind in FRACTION_KINDS else kinds).scale
    return Instrument(target.path, amount=number * scale)
