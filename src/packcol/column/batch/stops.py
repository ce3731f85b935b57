"""The stops of a batch's step: from which side each is reached, and the words for one that never is."""

import math
from collections.abc import Iterable

from packcol.base.errors import Fault, InputError
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.base.units import SI_UNITS
from packcol.case.sections.batch import SCALAR_STOPS, Stop
from packcol.column.batch.integrator import Event
from packcol.column.batch.model import purity_of
from packcol.column.batch.record import Reading
from packcol.column.batch.run import BatchRun, reaching

ON_THE_STOP = 1e-7  # relative
START_UP = 10.0  # residence times that a start-up may take
# These begin anew with each step, so its own first value says on which side of a stop they are.
OF_THE_LOAD = ("duties.", "boilup", "pressure_drop", "distillate.flow")
_OF_THE_STEP = ("cut.", "reflux_ratio", *OF_THE_LOAD)


def _is_on(stop: Stop, reading: Reading) -> bool:
    return not abs(reading[stop.path] - stop.value) > ON_THE_STOP * stop.value


def _shown(path: str, value: float) -> str:
    kind = SCALAR_STOPS.get(path, "fraction")
    quoted = Quoted(value, SI_UNITS[kind], "pressure_difference" if kind == "pressure" else kind)
    return f"{quoted:.2f}" if kind == "temperature" else f"{quoted:.5g}"


def check_stops(batch: BatchRun) -> None:
    for number, step in enumerate(batch.given.steps, 1):
        for stop in step.stops:
            key = f"batch.step.{number}.until.{stop.key}"
            if stop.path == "reflux_ratio" and not step.distillate_purity:
                raise InputError(Fault(key, "The reflux ratio does not change in this step", "Name another"))
            if stop.path != "reflux_ratio" and math.isnan(batch.now[stop.path]):
                problem = "These components lack the data for this"
                raise InputError(Fault(key, problem, "End the step on a time, moles or a mole fraction"))
        if (purity := purity_of(step)) and purity.by_mass:
            batch.model.physics.mixture.require(("molar_mass",), "a purity by mass")


def stop_events(batch: BatchRun, stops: Iterable[Stop], before: Reading) -> dict[Event, str]:
    """A stop is reached from the side on which the step found it."""
    events = {}
    for stop in stops:
        side = before[stop.path] - stop.value
        if stop.path.startswith(_OF_THE_STEP) or _is_on(stop, before):
            side = batch.now[stop.path] - stop.value
        events[reaching(stop.path, stop.value, -1.0 if math.isnan(side) else side)] = stop.key
    return events


def run_to_stops(
    batch: BatchRun, stops: list[Stop], before: Reading, limit: float, has_no_end: bool
) -> str | None:
    """If the last step ended on a stop it is met, but the top may recover once the holdup answers."""
    repeated = [stop for stop in stops if _is_on(stop, before) and not stop.path.startswith(_OF_THE_STEP)]
    for stop in (stop for stop in repeated if not stop.path.startswith(("distillate.", "top."))):
        return stop.key
    events = stop_events(batch, (stop for stop in stops if stop not in repeated), before)
    if repeated:
        answered = START_UP * max(
            batch.now["holdup.amount"] / batch.now["boilup"], batch.integrator.residence
        )
        if ended := batch.until(min(batch.integrator.time + answered, limit), events):
            return ended
    return batch.until(limit, events | stop_events(batch, repeated, batch.now), has_no_end)


def missed_stops(batch: BatchRun, stops: list[Stop]) -> str:
    rows, spans = [row for row in batch.record.history if row["step"] == batch.number], []
    for stop in stops:
        if values := [row[stop.path] for row in rows if not math.isnan(row[stop.path])]:
            low, high, wanted = (_shown(stop.path, each) for each in (min(values), max(values), stop.value))
            spans.append(f"{stop.path} stayed between {low} and {high}, and never met {wanted}")
    return f" In this step {enumeration(spans)}." if spans else ""
