"""The output that a design minimizes or maximizes."""

import math
from typing import Any, NamedTuple

from packcol.base.errors import Fault, InputError
from packcol.case.case import Case
from packcol.results.result import Result
from packcol.results.variables import OutputVariable, find_output, output_variable
from packcol.studies.inputs import quoted_at
from packcol.studies.targets import FRACTION_FIELDS

_NEAR_ZERO = 1e-14  # in SI: below this, the logarithm gives way to a straight line
_EXAMPLE = "Name one output, such as summary.height or duties.reboiler"


def _signed_log(value: float) -> float:
    return math.asinh(value / _NEAR_ZERO)


class DesignObjective(NamedTuple):
    variable: OutputVariable
    sense: str  # "minimize" or "maximize"

    @property
    def path(self) -> str:
        return self.variable.compared_as

    @property
    def is_by_magnitude(self) -> bool:
        """A condenser's duty is negative, and its least is that nearest to zero."""
        return self.variable.kind == "duty"

    @property
    def name(self) -> str:
        return f"the magnitude of {self.path}" if self.is_by_magnitude else self.path

    def value(self, result: Result) -> float | None:
        return self.variable.predicted(result.case, result)

    def scaled(self, result: Result) -> float:
        """What the search lowers: a logarithm or a logit, as for a target's residual."""
        if (value := self.value(result)) is None:
            return math.nan
        scaled = _signed_log(abs(value) if self.is_by_magnitude else value)
        if self.variable.field in FRACTION_FIELDS:
            scaled -= _signed_log(1.0 - value)
        return scaled if self.sense == "minimize" else -scaled

    def in_words(self, result: Result) -> str:
        return f"{quoted_at(self.path, self.value(result) or 0.0, self.variable.kind):.6g}"


def objective_of(case: Case, minimize: Any, maximize: Any) -> DesignObjective | None:
    if minimize is not None and maximize is not None:
        problem, fix = "A design has one objective", "Keep one, and make the other a target with <= or >="
        raise InputError(Fault("maximize", problem, fix, maximize))
    sense, path = ("minimize", minimize) if maximize is None else ("maximize", maximize)
    if path is None:
        return None
    if not isinstance(path, str):
        raise InputError(Fault(sense, "This is not the path of an output", _EXAMPLE, path))
    if set(path) & set("<>="):
        raise InputError(
            Fault(sense, "An objective takes no value", f"{_EXAMPLE}, or make it a target", path)
        )
    try:
        variable = output_variable(case.replace({"runs": None}), find_output(case, path), "", takes_si=True)
    except InputError as error:
        raise InputError(Fault(sense, each.problem, each.fix, path) for each in error.faults) from None
    return DesignObjective(variable, sense)
