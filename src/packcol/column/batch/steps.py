"""Running a batch: each step until one of its stops, or until the still can go no further."""

import math
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.base.units import SI_UNITS
from packcol.case.sections.batch import SCALAR_STOPS, StepSection, Stop
from packcol.column.batch.history import pot_and_holdup
from packcol.column.batch.integrator import Event, Integrator
from packcol.column.batch.model import DRY, LN_TOTAL_REFLUX, BatchModel, Purity, ln_ratio_of, purity_of
from packcol.column.batch.record import BatchRecord, Cut, Reading, Snapshot
from packcol.column.equipment.vessel import MAX_HELD_RATIO, MIN_HELD_RATIO
from packcol.column.failures import correlation_failure
from packcol.column.physics import Physics
from packcol.column.solution import Solution
from packcol.column.stage_solution import solution_of
from packcol.solver.boundary_value import NotConverged, RefinedSolution
from packcol.solver.newton import IterationLimit

_FIRST_HELD_RATIO, _RATIO_STEP = 300.0, math.log(2.0)
_MAX_TIME_STEPS, _ON_THE_STOP, _MESH_MARGIN = 5_000, 1e-7, 100.0
# In residence times: when a change has passed through the beds, and how long a start-up may take.
_CHECKED_AFTER, _START_UP = 3.0, 10.0
# These begin anew with each step, so its own first value says on which side of a stop they are.
_OF_THE_LOAD = ("duties.", "boilup", "pressure_drop", "distillate.flow")
_OF_THE_STEP = ("cut.", "reflux_ratio", *_OF_THE_LOAD)
_AS_REFLUX_RISES = {"reflux_ratio": -1.0, "distillate.flow": 1.0}  # the sides from which they are reached
_MAX_RESIDUE, _OVERSHOOT = 0.5, 1.01  # a mole fraction in the pot; of a reflux ratio over its stop
_LOST = Stop("purity-lost", "reflux_ratio", MAX_HELD_RATIO)


class Progress(NamedTuple):
    step: int  # from 1
    steps: int
    time: float  # s, of the batch
    done: float  # about how much of the step, from 0 to 1


# Whoever shows a batch's progress sets this.
progress_listener: ContextVar[Callable[[Progress], None] | None] = ContextVar(
    "progress_listener", default=None
)


class _Ended(Exception):
    """The batch can go no further."""

    def __init__(self, notice: Notice) -> None:
        self.notice = notice


def in_minutes(seconds: float) -> str:
    return f"{Quoted(seconds / 60, 'min'):.4g}"


def _reaching(path: str, value: float, side: float) -> Event:
    return lambda reading: math.copysign(1.0, side) * (reading[path] - value)


def _is_on(stop: Stop, reading: Reading) -> bool:
    return not abs(reading[stop.path] - stop.value) > _ON_THE_STOP * stop.value


def _shown(path: str, value: float) -> str:
    kind = SCALAR_STOPS.get(path, "fraction")
    quoted = Quoted(value, SI_UNITS[kind], "pressure_difference" if kind == "pressure" else kind)
    return f"{quoted:.2f}" if kind == "temperature" else f"{quoted:.5g}"


class _Batch:
    def __init__(self, physics: Physics) -> None:
        self.model, self.record = BatchModel(physics), BatchRecord()
        self.given, self.number, self.notices = self.model.given, 1, list[Notice]()
        self.end = math.inf if self.given.time is None else self.given.time
        self.integrator = Integrator(self.model, self.given.steps[0], self._first_ratio(self.given.steps[0]))
        self._check_stops()
        volatile = zip(physics.mixture.names, physics.mixture.transfers, strict=False)
        self._residue = [f"still.composition.{name}" for name, evaporates in volatile if not evaporates]
        self._profile_times = sorted(self.given.profile_times)

    def _check_stops(self) -> None:
        for number, step in enumerate(self.given.steps, 1):
            for stop in step.stops:
                key = f"batch.step.{number}.until.{stop.key}"
                if stop.path == "reflux_ratio" and not step.distillate_purity:
                    raise InputError(
                        Fault(key, "The reflux ratio does not change in this step", "Name another")
                    )
                if stop.path != "reflux_ratio" and math.isnan(self.now[stop.path]):
                    problem = "These components lack the data for this"
                    raise InputError(Fault(key, problem, "End the step on a time, moles or a mole fraction"))
            if (purity := purity_of(step)) and purity.by_mass:
                self.model.physics.mixture.require(("molar_mass",), "a purity by mass")

    def _first_ratio(self, step: StepSection) -> float:
        return LN_TOTAL_REFLUX if step.distillate_purity else ln_ratio_of(step, self.model.has_holdup)

    @property
    def now(self) -> Reading:
        return self.integrator.now.reading

    def _log(self) -> None:
        self.record.history.append(self.now | {"step": self.number})

    def snapshot(self, is_shown: bool) -> Solution:
        """Its profiles are worked out now, while the model has this step's pressure."""
        solution = solution_of(self.model, RefinedSolution(self.integrator.now.profile, 0.0, 0.0))
        _ = solution.profiles, solution.integrals
        self.record.snapshots.append(Snapshot(self.integrator.time, solution, is_shown))
        return solution

    def _short_of_residue(self, reading: Reading) -> float:
        return _MAX_RESIDUE - sum(reading[path] for path in self._residue)

    def _has_reached(self, time: float) -> bool:
        """Times that differ by less than any step are one."""
        return self.integrator.time >= time - self.integrator.shortest_step

    def _advance(self, limit: float, events: list[Event]) -> Event | None:
        """One step in time, which is logged."""
        wanted = next((time for time in self._profile_times if not self._has_reached(time)), math.inf)
        happened = self.integrator.advance(
            wanted if wanted < limit - self.integrator.shortest_step else limit, events
        )
        self._log()
        if self._profile_times and self._has_reached(self._profile_times[0]):
            self._profile_times = [time for time in self._profile_times if not self._has_reached(time)]
            self.snapshot(is_shown=True)
        return happened

    def _run(self, limit: float, events: dict[Event, str], ends_if_steady: bool = False) -> str | None:
        """Until an event, whose name it returns, or until the time."""
        integrator, listener, start = self.integrator, progress_listener.get(), self.now
        checked_at = integrator.time + _CHECKED_AFTER * integrator.residence
        events = events | {_reaching("still.amount", DRY * self.model.charge.sum(), 1.0): "pot-dry"}
        events |= {self._short_of_residue: "boiled-down"} if self._residue else {}
        for _ in range(_MAX_TIME_STEPS):
            if self._has_reached(limit):
                return None
            happened = self._advance(limit, list(events))
            if integrator.time > checked_at:
                self.snapshot(is_shown=False)
                checked_at = math.inf
            if listener:
                parts = [1.0 - event(self.now) / event(start) for event in events if event(start) > 0]
                done = max([(integrator.time - start["time"]) / (limit - start["time"]), *parts])
                listener(Progress(self.number, len(self.given.steps), integrator.time, min(done, 1.0)))
            if happened:
                return events[happened]
            if ends_if_steady and integrator.is_steady():
                return "steady"
        reason = f"It took over {_MAX_TIME_STEPS:,} steps in time. Loosen model.tolerance."
        raise _Ended(Notice("batch-stalled", reason))

    def _events(self, stops: Iterable[Stop], before: Reading) -> dict[Event, str]:
        """A stop is reached from the side on which the step found it."""
        events = {}
        for stop in stops:
            side = before[stop.path] - stop.value
            if stop.path.startswith(_OF_THE_STEP) or _is_on(stop, before):
                side = self.now[stop.path] - stop.value
            events[_reaching(stop.path, stop.value, -1.0 if math.isnan(side) else side)] = stop.key
        return events

    def _run_to_stops(self, stops: list[Stop], before: Reading, limit: float, is_endless: bool) -> str | None:
        """If the last step ended on a stop it is met, but the top may recover once the holdup answers."""
        repeated = [stop for stop in stops if _is_on(stop, before) and not stop.path.startswith(_OF_THE_STEP)]
        for stop in (stop for stop in repeated if not stop.path.startswith(("distillate.", "top."))):
            return stop.key
        events = self._events((stop for stop in stops if stop not in repeated), before)
        if repeated:
            answered = _START_UP * max(
                self.now["holdup.amount"] / self.now["boilup"], self.integrator.residence
            )
            if ended := self._run(min(self.integrator.time + answered, limit), events):
                return ended
        return self._run(limit, events | self._events(repeated, self.now), is_endless)

    def _missed(self, stops: list[Stop]) -> str:
        rows, spans = [row for row in self.record.history if row["step"] == self.number], []
        for stop in stops:
            if values := [row[stop.path] for row in rows if not math.isnan(row[stop.path])]:
                low, high, wanted = (
                    _shown(stop.path, each) for each in (min(values), max(values), stop.value)
                )
                spans.append(f"{stop.path} stayed between {low} and {high}, and never met {wanted}")
        return f" In this step {enumeration(spans)}." if spans else ""

    def _wait_for(self, path: str, purity: Purity, limit: float, events: dict[Event, str]) -> str | None:
        """At total reflux, until the distillate is "pure"."""
        ended = self._run(
            limit, events | {_reaching(path, purity.fraction, -1.0): "pure"}, ends_if_steady=True
        )
        reached = f"{path} is {self.now[path]:.6g}, short of {purity.fraction:.12g}."
        if ended == "steady":
            raise _Ended(
                Notice(
                    "purity-lost", f"Even when steady at total reflux, {reached} Ask for less, or add height."
                )
            )
        if ended is None and not self._has_reached(self.end):
            raise _Ended(
                Notice("purity-lost", f"The step's time ran out at total reflux: {reached} Allow longer.")
            )
        return ended

    def _start_control(self, step: StepSection, purity: Purity, last_ratio: float) -> None:
        """With no holdup the reflux jumps to its value, and Newton's method must start near that."""
        integrator, limits = self.integrator, np.log([MIN_HELD_RATIO, MAX_HELD_RATIO])
        ratio = (
            min(max(last_ratio, MIN_HELD_RATIO), _FIRST_HELD_RATIO) if last_ratio > 0 else _FIRST_HELD_RATIO
        )
        integrator.change(step, ln_ratio := math.log(ratio))
        while (error := integrator.purity_error(purity)) and not self.model.has_holdup:
            if not limits[0] < (ln_ratio := ln_ratio - math.copysign(_RATIO_STEP, error)) < limits[1]:
                break
            integrator.change(step, ln_ratio)
            if integrator.purity_error(purity) * error < 0:
                break

    def _once_rising(self, event: Event, path: str, purity: Purity) -> Event:
        """The same event, but not while the reflux is still falling from the start of the step."""
        is_armed = False

        def armed(reading: Reading) -> float:
            nonlocal is_armed
            earlier, last = self.record.history[-2:]
            is_held = last[path] <= purity.fraction * (1 + _ON_THE_STOP)
            is_armed |= event(self.now) > 0 or (is_held and last["reflux_ratio"] >= earlier["reflux_ratio"])
            return event(reading) if is_armed else 1.0

        return armed

    def _hold(
        self, step: StepSection, purity: Purity, limit: float, stops: list[Stop], before: Reading
    ) -> str | None:
        """At total reflux until the purity is there, and then with the controller."""
        name = self.model.physics.mixture.names[purity.component]
        path = f"distillate.{'mass_fractions' if purity.by_mass else 'composition'}.{name}"
        overhead = self.model.overhead.flows
        if overhead[purity.component] / overhead.sum() < self.now[f"still.composition.{name}"]:
            reason = f"The top is poorer in {name} than the pot, so more reflux would only lower it."
            raise _Ended(
                Notice("purity-lost", f"{reason} Hold the purity of the component that now distils.")
            )
        if self.now[path] < purity.fraction:
            events = self._events(
                (stop for stop in stops if stop.path.startswith(("still.", "energy"))), before
            )
            if (ended := self._wait_for(path, purity, limit, events)) != "pure":
                return ended
            before = self.now
        self._start_control(step, purity, before["reflux_ratio"])
        if not self._has_reached(limit):
            self._advance(limit, [])
        events = self._events((stop for stop in stops if stop.path not in _AS_REFLUX_RISES), before)
        for stop in (*(stop for stop in stops if stop.path in _AS_REFLUX_RISES), _LOST):
            event = _reaching(stop.path, stop.value, _AS_REFLUX_RISES[stop.path])
            events[self._once_rising(event, path, purity)] = stop.key
        if (ended := self._run(limit, events)) == _LOST.key:
            reason = (
                f"Even a reflux ratio of {MAX_HELD_RATIO:g} no longer holds {path} at {purity.fraction:.12g}."
            )
            raise _Ended(Notice("purity-lost", f"{reason} End the step sooner, as with until.reflux_ratio."))
        most = min((stop.value for stop in stops if stop.path == "reflux_ratio"), default=math.inf)
        if ended and (ratio := self.now["reflux_ratio"]) > _OVERSHOOT * most:
            reason = f"Holding {path} at {purity.fraction:.12g} takes a reflux ratio of {ratio:.3g}"
            raise _Ended(Notice("purity-lost", f"{reason}, which is already past the stop at {most:g}."))
        return ended

    def _step(self, step: StepSection) -> str:
        integrator, before, pressure = self.integrator, self.now, self.model.data.pressures[0]
        purity, stops = purity_of(step), [stop for stop in step.stops if stop.path != "time"]
        own_end = min(
            (integrator.time + stop.value for stop in step.stops if stop.path == "time"), default=math.inf
        )
        limit = min(own_end, self.end)
        if self.number > 1:
            integrator.change(step, self._first_ratio(step))
            before = before if pressure == self.model.pressure_of(step) else self.now
        self._log()
        if purity:
            ended = self._hold(step, purity, limit, stops, before)
        else:
            if any(stop.path.startswith(_OF_THE_LOAD) for stop in stops) and not self._has_reached(limit):
                self._advance(limit, [])
            is_endless = ln_ratio_of(step) == LN_TOTAL_REFLUX and math.isinf(own_end)
            ended = self._run_to_stops(stops, before, limit, is_endless)
            self._check_start_up(next((stop for stop in stops if stop.key == ended), None), step)
        missed = self._missed(stops) if ended in ("pot-dry", "boiled-down", "steady") else ""
        if ended == "boiled-down":
            raise _Ended(
                Notice("pot-dry", f"The pot is boiled down: half of its moles cannot evaporate.{missed}")
            )
        if ended == "pot-dry":
            raise _Ended(
                Notice("pot-dry", f"The pot ran dry: it holds {100 * DRY:g} % of the charge.{missed}")
            )
        if ended == "steady":
            raise _Ended(
                Notice(
                    "stop-not-reached", f"The column is steady at total reflux.{missed} Add a time to until."
                )
            )
        return ended or ("time" if self._has_reached(own_end) else "batch.time")

    def _check_start_up(self, stop: Stop | None, step: StepSection) -> None:
        """The top first grows purer, and so passes from below what was meant to be passed from above."""
        is_at_top = stop is not None and stop.path.startswith(
            ("distillate.", "top.", "cut.comp", "cut.mass_")
        )
        is_early = self.number == 1 and self.integrator.time < _START_UP * self.integrator.in_beds
        if stop and is_at_top and is_early and ln_ratio_of(step) != LN_TOTAL_REFLUX:
            message = (
                f"Step 1 ended on {stop.key} after only {in_minutes(self.integrator.time)}, while the column "
                "was starting up. If that was not meant, begin with a step at total reflux."
            )
            self.notices.append(Notice("stop-in-start-up", message))

    def _stalled(self) -> Notice:
        cause = correlation_failure(self.model)
        reason = str(cause) if cause else "No further step in time could be solved, and no cause was shown."
        return Notice("batch-stalled", reason)

    def run(self) -> Solution:
        integrator = self.integrator
        for number, step in enumerate(self.given.steps, 1):
            self.number, start, failure = number, integrator.time, None
            integrator.empty_receiver()
            try:
                ended_by = self._step(step)
            except (NotConverged, IterationLimit):
                failure = self._stalled()
            except SolveError as error:
                failure = Notice("batch-stalled", error.draft)
            except _Ended as ended:
                failure = ended.notice
            if failure:
                integrator.restore()
                where = f"The batch ended in step {self.number}, at {in_minutes(integrator.time)}."
                self.notices.append(Notice(ended_by := failure.code, f"{where} {failure.draft}"))
            amounts = integrator.inventory.split(integrator.now.moment.stored).cut
            self.record.cuts.append(
                Cut(
                    np.where(amounts.sum() > 1e-30, amounts, 0.0), self.now, integrator.time - start, ended_by
                )
            )
            solution = self.snapshot(is_shown=True)
            if failure or self._has_reached(self.end):
                break
        return self._finished(solution)

    def _finished(self, solution: Solution) -> Solution:
        integrator, record = self.integrator, self.record
        record.pot, record.holdup = pot_and_holdup(integrator.inventory, integrator.now.moment)
        integrator.count_last_mesh()
        record.solver = {"steps": integrator.steps, "error_estimate": integrator.mesh_error}
        if integrator.mesh_error > _MESH_MARGIN * integrator.tolerance:
            message = (
                "The mesh could not follow a front to the tolerance. Fractions are good to "
                f"{integrator.mesh_error:.1g}."
            )
            self.notices.append(Notice("tolerance-missed", message))
        solution.batch, solution.notices = record, solution.notices + self.notices
        return solution


def solve_batch(physics: Physics) -> Solution:
    """The last instant's solution, which holds the record of the whole batch."""
    try:
        batch = _Batch(physics)
    except (NotConverged, IterationLimit):
        raise SolveError(
            "The wetted column at the start of the batch could not be solved. Try more reflux in the "
            "first step, or a lower duty.",
            "not-converged",
        ) from None
    return batch.run()
