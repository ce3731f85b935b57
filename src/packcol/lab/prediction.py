"""The model's values for the runs of a table. The rows of one logged batch share one integration."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.notices import from_entries
from packcol.case.case import Case
from packcol.case.message_units import text_in_units
from packcol.column.batch.steps import in_minutes
from packcol.results.result import Result
from packcol.results.variables import OutputVariable
from packcol.studies.simulate import simulate
from packcol.studies.startup import reads_startup, without_startup

_MAX_SHARED = 50  # as many as batch.profile_times takes
_SAME_TIME = 1e-9
# The starts of outputs' paths, and of the columns of the history that hold them.
_IN_HISTORY = {
    "still.": "still.",
    "holdup.": "holdup.",
    "duties.": "duties.",
    "products.distillate.": "distillate.",
    "top.liquid.composition.": "distillate.composition.",
    "top.liquid.mass_fractions.": "distillate.mass_fractions.",
    "top.vapor.temperature": "top.vapor.temperature",
    "summary.batch_time": "time",
    "summary.energy": "energy",
    "summary.reflux_ratio": "reflux_ratio",
}
_FIELDS_IN_HISTORY = {
    "still": ("amount", "mass", "volume", "composition", "mass_fractions", "temperature", "pressure"),
    "holdup": ("amount",),
    "duties": ("reboiler", "condenser"),
    "products": ("composition", "mass_fractions", "temperature", "flow"),
    "cuts": ("amount", "mass", "volume", "composition", "mass_fractions"),
}

Variables = Mapping[str, OutputVariable]


class Predicted(NamedTuple):
    values: dict[str, float | None]  # in SI, by measured path
    warnings: list[Notice]


Outcome = Predicted | InputError | SolveError


def predict_each(
    cases: Sequence[Case], variables: Variables, with_warnings: bool = True
) -> Iterator[Outcome]:
    """For each case in turn, its values or the error that it has."""
    groups, shared = _logged_batches(cases, variables), dict[int, Outcome]()
    for index, case in enumerate(cases):
        if group := groups.get(index):
            outcomes = _along_batch([cases[each] for each in group], variables, with_warnings)
            shared |= dict(zip(group, outcomes, strict=True))
        yield shared.pop(index) if index in shared else _alone(case, variables, with_warnings)


def _alone(case: Case, variables: Variables, with_warnings: bool) -> Outcome:
    is_timed = with_warnings and case.total_reflux and case.total_reflux.time is not None
    try:
        result = simulate(case if is_timed or reads_startup(variables.values()) else without_startup(case))
        warnings = [*from_entries(result.warnings), *_past_end(case, result)] if with_warnings else []
    except (InputError, SolveError) as error:
        return error
    return Predicted({path: each.predicted(case, result) for path, each in variables.items()}, warnings)


def _time(case: Case) -> float | None:
    return case.batch.time if case.batch else None


def _past_end(case: Case, result: Result) -> list[Notice]:
    if (time := _time(case)) is None or (end := result["summary.batch_time"]) >= time * (1 - _SAME_TIME):
        return []
    message = (
        f"The simulated batch ends at {in_minutes(end)}, before this run's {in_minutes(time)}, so the "
        "readings are compared with its end. Let the last step run longer."
    )
    return [Notice("unused-input", text_in_units(case, message), "serious")]


def _history_column(variable: OutputVariable) -> str | None:
    path, root = variable.compared_as, variable.output.holder.partition(".")[0]
    if variable.is_dry or variable.field not in _FIELDS_IN_HISTORY.get(root, (variable.field,)):
        return None
    starts = {f"{variable.output.holder}.": "cut."} if root == "cuts" else _IN_HISTORY
    return next((own + path.removeprefix(one) for one, own in starts.items() if path.startswith(one)), None)


def _logged_batches(cases: Sequence[Case], variables: Variables) -> dict[int, list[int]]:
    """The cases that differ only in batch.time, by the first of them. None if the history lacks a reading."""
    alike: dict[str, list[int]] = {}
    if all(map(_history_column, variables.values())):
        for index, case in enumerate(cases):
            if _time(case) is not None:
                alike.setdefault(case.replace({"batch.time": None}).to_toml(), []).append(index)
    groups = (
        each[at : at + _MAX_SHARED] for each in alike.values() for at in range(0, len(each), _MAX_SHARED)
    )
    return {group[0]: group for group in groups if len(group) > 1}


def _along_batch(cases: Sequence[Case], variables: Variables, with_warnings: bool) -> list[Outcome]:
    """The integrator stops at each of batch.profile_times, so no reading is interpolated."""
    times = [_time(case) or 0.0 for case in cases]
    stops = [f"{time!r} s" for time in sorted(set(times)) if time >= _SAME_TIME]
    try:
        result = simulate(cases[times.index(max(times))].replace({"batch.profile_times": stops}))
        warnings = from_entries(result.warnings) if with_warnings else []
    except (InputError, SolveError) as error:
        return [error] * len(cases)
    assert result.history is not None
    history, outcomes = result.history.reset_index(), list[Outcome]()
    ending = result["cuts"][-1]["ended_by"]
    for case, time in zip(cases, times, strict=True):
        so_far = history.iloc[: int((history["time"] < time * (1 - _SAME_TIME)).sum()) + 1]
        late = _past_end(case, result)
        own = [notice for notice in warnings if late or notice.code != ending]
        outcomes.append(
            Predicted({path: _last(so_far, each) for path, each in variables.items()}, own + late)
        )
    return outcomes


def _last(history: Any, variable: OutputVariable) -> float | None:
    root, _, number = variable.output.holder.partition(".")
    values = (history[history["step"] == int(number)] if root == "cuts" else history)[
        _history_column(variable)
    ]
    return float(values.iat[-1]) if len(values) and math.isfinite(values.iat[-1]) else None
