"""Replicates: the runs that repeat one another, and the pure error that their scatter shows."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from packcol.base.display import Reported, in_report
from packcol.base.text import folded
from packcol.case.inputs import describe_input
from packcol.lab.instruments import Instrument
from packcol.lab.runs import LOAD_KINDS, Run, RunTable

_Values = Mapping[str, float | None]

_COUNTER = re.compile(r"(?:rep|repl|replicate|replica|replication|repeat|repetition)\.? ?(?:no\.?|number|#)?")
_AGREEMENT = 3.0  # standard errors of the difference
_ALIKE = 1.05  # the ratio within which two measured loads or inlets are one
_GROUPS_TRIED = 20  # which keeps the time in step with a long table


class PureError(NamedTuple):
    """The scatter within groups of replicates, which no model can explain."""

    sum_of_squares: float
    degrees_of_freedom: int

    @property
    def standard_deviation(self) -> float:
        """Of one run. It is NaN without replicates."""
        return (
            math.sqrt(self.sum_of_squares / self.degrees_of_freedom) if self.degrees_of_freedom else math.nan
        )


class Replicates(Reported, dict[str, Any]):
    """A dict of `replicates` and `pure_error`, as JSON has them. `outcome` is the reduction or comparison."""

    def __init__(self, outcome: Any, contents: Mapping[str, Any], reporter: str) -> None:
        super().__init__(contents)
        self.outcome, self._own_reporter = outcome, reporter

    def _report(self) -> Any:
        return in_report(self._own_reporter)(self)


def pure_error(groups: Iterable[Sequence[float]]) -> PureError:
    """SS = sum((y - mean of its group)^2), with n - 1 degrees of freedom from each group of n values."""
    squares, freedom = 0.0, 0
    for values in filter(len, groups):
        mean = math.fsum(values) / len(values)
        squares += math.fsum((value - mean) ** 2 for value in values)
        freedom += len(values) - 1
    return PureError(squares, freedom)


def replicate_groups(table: RunTable, runs: Sequence[Run]) -> list[list[int]]:
    """The positions in `runs` of each set of two or more replicates.

    They agree in the columns under [runs] replicates, or else in every setting. A composition is analysed and
    not chosen, so it may differ within its error, or freely where a column numbers the replicates.
    A test of a model therefore takes the scatter of their residuals.
    """
    amounts = [path for path in table.settings if "mass_fraction" in describe_input(table.case, path).kinds]
    chosen = [path for path in table.settings if path not in amounts]
    alike: dict[Hashable, list[int]] = {}
    for index, run in enumerate(runs):
        if run.case is not None and "" not in run.condition:
            values = run.condition or [run.case.get(path) for path in chosen]
            alike.setdefault(tuple(map(_rounded, values)), []).append(index)
    groups = list(alike.values())
    if amounts and not table.case.runs.replicates:
        groups = [part for group in groups for part in _by_composition(table, runs, group, amounts)]
    for path in () if table.case.runs.replicates else _measured_conditions(table):
        groups = [part for group in groups for part in _by_reading(runs, group, path)]
    return sorted(group for group in groups if len(group) > 1)


def _measured_conditions(table: RunTable) -> list[str]:
    """The readings that say what was run: an absorber's inlets, or a load or a charge that no column sets."""
    if table.case.kind == "absorber":
        case = table.case
        is_plain = not (case.feeds or case.draws or case.exchangers or case.pumparounds)
        inlets = ("inlets.", *(("top.liquid.", "bottom.vapor.") if is_plain else ()))
        return [path for path in table.variables if path.startswith(inlets)]
    own = [describe_input(table.case, path) for path in table.settings if path.startswith(table.case.kind)]
    sets_load = any(target.component is None for target in own)
    sets_charge = any(target.component is not None for target in own)
    return [
        path
        for path, variable in table.variables.items()
        if (variable.kind.endswith(LOAD_KINDS) and not sets_load)
        or (path.startswith("bottom.") and variable.output.component is not None and not sets_charge)
    ]


def alike_classes(values: list[float], ratio: float) -> list[int]:
    """A number for each value, the same for those that are alike; -1 for NaN."""
    classes, current, first = [-1] * len(values), -1, -math.inf
    for index in sorted((i for i, value in enumerate(values) if value > 0), key=values.__getitem__):
        if values[index] > first * ratio:
            current, first = current + 1, values[index]
        classes[index] = current
    return classes


def _by_reading(runs: Sequence[Run], members: list[int], path: str) -> list[list[int]]:
    sizes = [abs(runs[index].measured.get(path, math.inf)) for index in members]
    groups: dict[int, list[int]] = {}
    for index, number in zip(members, alike_classes(sizes, _ALIKE), strict=True):
        groups.setdefault(number, []).append(index)
    return list(groups.values())


def _by_composition(
    table: RunTable, runs: Sequence[Run], members: list[int], paths: list[str]
) -> list[list[int]]:
    errors = {instrument.path: instrument for instrument in table.input_errors}
    by_value: dict[Hashable, list[int]] = {}
    groups: list[list[int]] = []
    latest, count = list[int](), math.nan
    for index in members:
        run, before = runs[index], count
        count, key = _count_of(run), tuple(_rounded(_setting(run, path)) for path in paths)
        group = latest if count > before else by_value.get(key)
        if group is None and errors.keys() & paths:
            recent = groups[-_GROUPS_TRIED:]
            group = next((other for other in recent if _agree(runs[other[0]], run, paths, errors)), None)
        if group is None:
            groups.append(group := [])
        group.append(index)
        latest = group
        by_value.setdefault(key, group)
    return groups


def _count_of(run: Run) -> float:
    """The run's number among its replicates, if a column gives one."""
    cell = next((cell for header, cell in run.columns.items() if _COUNTER.fullmatch(folded(header))), None)
    return cell if isinstance(cell, float) else math.nan


def _setting(run: Run, path: str) -> Any:
    return run.case.get(path) if run.case else None


def _agree(first: Run, second: Run, paths: list[str], errors: dict[str, Instrument]) -> bool:
    for path in paths:
        a, b = _setting(first, path), _setting(second, path)
        if a != b:
            if not (path in errors and isinstance(a, float) and isinstance(b, float)):
                return False
            error = math.hypot(first.own(errors[path]).error_of(a), second.own(errors[path]).error_of(b))
            if abs(a - b) > _AGREEMENT * error:
                return False
    return True


def _rounded(value: object) -> str:
    """55 mm and 5.5 cm differ in their last bit."""
    return f"{value:.9g}" if isinstance(value, float) else repr(value)


def describe_replicates(
    runs: Sequence[Run], groups: list[list[int]], values: Sequence[_Values], expected: Sequence[_Values] = ()
) -> dict[str, Any]:
    """Each group's means and the pooled pure error of each value, ready for JSON.

    `values` and `expected` are by run. Where the runs are expected to differ, that is no part of the scatter.
    """
    described, pooled = [], dict[str, list[list[float]]]()
    for group in groups:
        figures = {}
        for name in dict.fromkeys(name for index in group for name in values[index]):
            pairs = [(values[i].get(name), expected[i].get(name) if expected else 0.0) for i in group]
            known = [(a, b) for a, b in pairs if a is not None and b is not None and math.isfinite(a - b)]
            if len(known) > 1:
                pooled.setdefault(name, []).append(deviations := [a - b for a, b in known])
                scatter = pure_error([deviations]).standard_deviation
                figures[name] = {
                    "count": len(known),
                    "mean": fmean(a for a, _ in known),
                    "standard_deviation": scatter,
                    "stderr": scatter / math.sqrt(len(known)),
                }
        described += [{"runs": [runs[index].name for index in group], "values": figures}] * bool(figures)
    errors = {name: pure_error(groups) for name, groups in pooled.items()}
    return {
        "replicates": described,
        "pure_error": {
            name: {
                "standard_deviation": error.standard_deviation,
                "degrees_of_freedom": error.degrees_of_freedom,
            }
            for name, error in errors.items()
        },
    }
