"""A batch's step that holds the distillate's purity, by raising the reflux."""

import math

import numpy as np

from packcol.base.errors import Notice
from packcol.case.sections.batch import StepSection, Stop
from packcol.column.batch.integrator import Event
from packcol.column.batch.model import Purity
from packcol.column.batch.record import Reading
from packcol.column.batch.run import BatchEnded, BatchRun, reaching
from packcol.column.batch.stops import ON_THE_STOP, stop_events
from packcol.column.equipment.vessel import MAX_HELD_RATIO, MIN_HELD_RATIO

_FIRST_HELD_RATIO, _RATIO_STEP = 300.0, math.log(2.0)
_AS_REFLUX_RISES = {"reflux_ratio": -1.0, "distillate.flow": 1.0}  # the sides from which they are reached
_OVERSHOOT = 1.01  # of a reflux ratio over its stop
_LOST = Stop("purity-lost", "reflux_ratio", MAX_HELD_RATIO)


def _lost(reason: str) -> BatchEnded:
    return BatchEnded(Notice("purity-lost", reason))


def _wait_for(
    batch: BatchRun, path: str, purity: Purity, limit: float, events: dict[Event, str]
) -> str | None:
    """At total reflux, until the distillate is "pure"."""
    ended = batch.until(limit, events | {reaching(path, purity.fraction, -1.0): "pure"}, ends_if_steady=True)
    reached = f"{path} is {batch.now[path]:.6g}, short of {purity.fraction:.12g}."
    if ended == "steady":
        raise _lost(f"Even when steady at total reflux, {reached} Ask for less, or add height.")
    if ended is None and not batch.has_reached(batch.end):
        raise _lost(f"The step's time ran out at total reflux: {reached} Allow longer.")
    return ended


def _start_control(batch: BatchRun, step: StepSection, purity: Purity, last_ratio: float) -> None:
    """With no holdup the reflux jumps to its value, and Newton's method must start near that."""
    integrator, limits = batch.integrator, np.log([MIN_HELD_RATIO, MAX_HELD_RATIO])
    ratio = min(max(last_ratio, MIN_HELD_RATIO), _FIRST_HELD_RATIO) if last_ratio > 0 else _FIRST_HELD_RATIO
    integrator.change(step, ln_ratio := math.log(ratio))
    while (error := integrator.purity_error(purity)) and not batch.model.has_holdup:
        if not limits[0] < (ln_ratio := ln_ratio - math.copysign(_RATIO_STEP, error)) < limits[1]:
            break
        integrator.change(step, ln_ratio)
        if integrator.purity_error(purity) * error < 0:
            break


def _once_rising(batch: BatchRun, event: Event, path: str, purity: Purity) -> Event:
    """The same event, but not while the reflux is still falling from the start of the step."""
    is_armed = False

    def armed(reading: Reading) -> float:
        nonlocal is_armed
        earlier, last = batch.record.history[-2:]
        is_held = last[path] <= purity.fraction * (1 + ON_THE_STOP)
        is_armed |= event(batch.now) > 0 or (is_held and last["reflux_ratio"] >= earlier["reflux_ratio"])
        return event(reading) if is_armed else 1.0

    return armed


def hold_purity(
    batch: BatchRun, step: StepSection, purity: Purity, limit: float, stops: list[Stop], before: Reading
) -> str | None:
    """At total reflux until the purity is there, and then with the controller."""
    name = batch.model.physics.mixture.names[purity.component]
    path = f"distillate.{'mass_fractions' if purity.by_mass else 'composition'}.{name}"
    overhead = batch.model.overhead.flows
    if overhead[purity.component] / overhead.sum() < batch.now[f"still.composition.{name}"]:
        reason = f"The top is poorer in {name} than the pot, so more reflux would only lower it."
        raise _lost(f"{reason} Hold the purity of the component that now distils.")
    if batch.now[path] < purity.fraction:
        events = stop_events(
            batch, (stop for stop in stops if stop.path.startswith(("still.", "energy"))), before
        )
        if (ended := _wait_for(batch, path, purity, limit, events)) != "pure":
            return ended
        before = batch.now
    _start_control(batch, step, purity, before["reflux_ratio"])
    if not batch.has_reached(limit):
        batch.advance(limit, [])
    events = stop_events(batch, (stop for stop in stops if stop.path not in _AS_REFLUX_RISES), before)
    for stop in (*(stop for stop in stops if stop.path in _AS_REFLUX_RISES), _LOST):
        event = reaching(stop.path, stop.value, _AS_REFLUX_RISES[stop.path])
        events[_once_rising(batch, event, path, purity)] = stop.key
    if (ended := batch.until(limit, events)) == _LOST.key:
        reason = (
            f"Even a reflux ratio of {MAX_HELD_RATIO:g} no longer holds {path} at {purity.fraction:.12g}."
        )
        raise _lost(f"{reason} End the step sooner, as with until.reflux_ratio.")
    max_ratio = min((stop.value for stop in stops if stop.path == "reflux_ratio"), default=math.inf)
    if ended and (ratio := batch.now["reflux_ratio"]) > _OVERSHOOT * max_ratio:
        reason = f"Holding {path} at {purity.fraction:.12g} takes a reflux ratio of {ratio:.3g}"
        raise _lost(f"{reason}, which is already past the stop at {max_ratio:g}.")
    return ended
