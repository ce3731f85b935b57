"""A batch on its way through time: its steps in time up to an event, and what is recorded of them."""

import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import NamedTuple

from packcol.base.errors import Notice
from packcol.case.sections.batch import StepSection
from packcol.column.batch.integrator import Event, Integrator
from packcol.column.batch.model import DRY, LN_TOTAL_REFLUX, BatchModel, ln_ratio_of
from packcol.column.batch.record import BatchRecord, Reading, Snapshot
from packcol.column.physics import Physics
from packcol.column.solution import Solution
from packcol.column.stage_solution import solution_of
from packcol.solver.boundary_value import RefinedSolution

_MAX_TIME_STEPS = 5_000
_CHECKED_AFTER = 3.0  # residence times, when a change has passed through the beds
_MAX_RESIDUE = 0.5  # a mole fraction in the pot


class Progress(NamedTuple):
    step: int  # from 1
    steps: int
    time: float  # s, of the batch
    done: float  # about how much of the step, from 0 to 1


# Whoever shows a batch's progress sets this.
progress_listener: ContextVar[Callable[[Progress], None] | None] = ContextVar(
    "progress_listener", default=None
)


class BatchEnded(Exception):
    """The batch can go no further."""

    def __init__(self, notice: Notice) -> None:
        self.notice = notice


def reaching(path: str, value: float, side: float) -> Event:
    return lambda reading: math.copysign(1.0, side) * (reading[path] - value)


def first_ratio(model: BatchModel, step: StepSection) -> float:
    """ln(R) as a step begins. One that holds a purity begins at total reflux."""
    return LN_TOTAL_REFLUX if step.distillate_purity else ln_ratio_of(step, model.has_holdup)


class BatchRun:
    """`number` is that of the case's step in hand, from 1."""

    def __init__(self, physics: Physics) -> None:
        self.model, self.record = BatchModel(physics), BatchRecord()
        self.given, self.number, self.notices = self.model.given, 1, list[Notice]()
        self.end = math.inf if self.given.time is None else self.given.time
        self.integrator = Integrator(
            self.model, self.given.steps[0], first_ratio(self.model, self.given.steps[0])
        )
        volatile = zip(physics.mixture.names, physics.mixture.transfers, strict=False)
        self._residue = [f"still.composition.{name}" for name, evaporates in volatile if not evaporates]
        self._profile_times = sorted(self.given.profile_times)

    @property
    def now(self) -> Reading:
        return self.integrator.now.reading

    def log(self) -> None:
        self.record.history.append(self.now | {"step": self.number})

    def snapshot(self, is_shown: bool) -> Solution:
        """Its profiles are worked out now, while the model has this step's pressure."""
        solution = solution_of(self.model, RefinedSolution(self.integrator.now.profile, 0.0, 0.0))
        _ = solution.profiles, solution.integrals
        self.record.snapshots.append(Snapshot(self.integrator.time, solution, is_shown))
        return solution

    def _short_of_residue(self, reading: Reading) -> float:
        return _MAX_RESIDUE - sum(reading[path] for path in self._residue)

    def has_reached(self, time: float) -> bool:
        """Times that differ by less than any step are one."""
        return self.integrator.time >= time - self.integrator.shortest_step

    def advance(self, limit: float, events: list[Event]) -> Event | None:
        """One step in time, which is logged."""
        wanted = next((time for time in self._profile_times if not self.has_reached(time)), math.inf)
        happened = self.integrator.advance(
            wanted if wanted < limit - self.integrator.shortest_step else limit, events
        )
        self.log()
        if self._profile_times and self.has_reached(self._profile_times[0]):
            self._profile_times = [time for time in self._profile_times if not self.has_reached(time)]
            self.snapshot(is_shown=True)
        return happened

    def until(self, limit: float, events: dict[Event, str], ends_if_steady: bool = False) -> str | None:
        """Until an event, whose name it returns, or until the time."""
        integrator, listener, start = self.integrator, progress_listener.get(), self.now
        checked_at = integrator.time + _CHECKED_AFTER * integrator.residence
        events = events | {reaching("still.amount", DRY * self.model.charge.sum(), 1.0): "pot-dry"}
        events |= {self._short_of_residue: "boiled-down"} if self._residue else {}
        for _ in range(_MAX_TIME_STEPS):
            if self.has_reached(limit):
                return None
            happened = self.advance(limit, list(events))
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
        raise BatchEnded(Notice("batch-stalled", reason))
