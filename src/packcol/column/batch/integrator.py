"""Stepping a batch still through time, with the error of each step and of the mesh held to the tolerance."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from packcol.case.sections.batch import StepSection
from packcol.column.batch.history import read_instant
from packcol.column.batch.inventory import Inventory
from packcol.column.batch.model import BatchModel, Purity
from packcol.column.batch.record import Reading
from packcol.column.batch.start import charged, settled
from packcol.solver.bdf import Bdf, Moment
from packcol.solver.boundary_value import NotConverged
from packcol.solver.mesh import error_indicators, refine_mesh
from packcol.solver.newton import Newton
from packcol.solver.problem import TRACE_TOLERANCE_FACTOR, Profile

_log = logging.getLogger("packcol.solver")

# Over the time that the liquid spends in the holdups: the first step after a change, the shortest one, and
# how long the change takes to pass, during which the mesh cannot follow its front.
_FIRST_STEP, _MIN_STEP, _PASSING = (3e-4, 3e-3), 1e-5, 3.0
_MIN_RESIDENCE, _MAX_STEP_OF_POT = 1e-7, 0.5  # over the time that boils the charge, and that empties the pot
_WITHOUT_HOLDUP = 1e-5  # of the time that boils the charge, in place of a residence time
_MAX_SLOWING = 4.0  # of the liquid, by a low reflux
_UNCHECKED_STEPS = 2  # after a change, since the flows jump in the first
_NEWTON_FRACTION, _MAX_NEWTON_TOLERANCE, _ROUNDING, _JACOBIANS = 0.01, 1e-6, 4e-15, 6
_MIN_NEWTON_TOLERANCE = 1e-11
_SAME_RATE = 0.15  # within which an old Jacobian is tried
_MESH_THRESHOLD, _ROUGH_THRESHOLD, _MIN_ELEMENT, _MAX_NODES = 10.0, 1e-3, 5e-3, 800
_MAX_TRIES, _ROOT_FRACTION, _SAME_TIME = 40, 1e-3, 1e-12

Event = Callable[[Reading], float]  # it is positive until it happens


class Instant(NamedTuple):
    moment: Moment
    profile: Profile
    reading: Reading


class Integrator:
    """`now` is the last instant that was accepted, and the model stands as it did then."""

    def __init__(self, model: BatchModel, step: StepSection, ln_ratio: float) -> None:
        self.model, self.tolerance = model, model.physics.tolerance
        self.inventory, moment = charged(model, ln_ratio)
        self.steps, self.mesh_error, self._allowance = 0, 0.0, model.statistics.max_work
        self._jacobians: tuple[float, np.ndarray] | None = None  # with the rate at which they were found
        # Newton's method takes any dilute component for a trace, and a step's error does not.
        dilution = max(model.charge[model.charge > 0].min() / model.charge.sum(), 1 / TRACE_TOLERANCE_FACTOR)
        self._newton_tolerance = max(
            min(_NEWTON_FRACTION * self.tolerance, _MAX_NEWTON_TOLERANCE) * min(10 * dilution, 1.0),
            _MIN_NEWTON_TOLERANCE,
        )
        self._settle(moment, step, ln_ratio)
        # The first reflux meets the charge in a sharp front, which a mesh that chased it would only ripple.
        self._wetted_at = _PASSING * self.in_beds * min(1.0 + math.exp(-ln_ratio), _MAX_SLOWING)

    @property
    def time(self) -> float:
        return self.now.moment.time

    @property
    def shortest_step(self) -> float:
        return _MIN_STEP * self.residence + _SAME_TIME * self.time

    def count_last_mesh(self) -> None:
        """A front that is left unresolved while it passes still counts if the batch ends on it."""
        if self.steps and not self.model.problem.stages:
            indicators = error_indicators(self.model.problem, self.now.profile)
            self.mesh_error = max(self.mesh_error, *(float(own.max()) for own in indicators))

    def _instant(self, moment: Moment, profile: Profile) -> Instant:
        return Instant(moment, profile, read_instant(self.inventory, moment))

    def _keep(self, instant: Instant) -> None:
        model, self.now = self.model, instant
        self._kept = self.inventory, float(model.data.pressures[0]), model.heater.rate, model.heater.history

    def _settle(self, last: Moment, step: StepSection, ln_ratio: float) -> None:
        self.model.statistics.max_work = self.model.statistics.work + self._allowance
        self.inventory, moment, profile = settled(self.inventory, last, step, ln_ratio)
        self._keep(self._instant(moment, profile))
        self._restart()

    def _restart(self) -> None:
        stored, boilup = self.inventory.split(self.now.moment.stored), self.now.reading["boilup"]
        self.in_beds = self.inventory.in_beds(stored).sum() / boilup * self.model.has_holdup
        self._turnover = self.model.charge.sum() / boilup
        held = self.in_beds or stored.drum.sum() / boilup or _WITHOUT_HOLDUP * self._turnover
        self.residence = max(held, _MIN_RESIDENCE * self._turnover)
        self.model.data.lag = self.residence
        first = float(np.clip(np.sqrt(self.tolerance), *_FIRST_STEP)) * self.residence
        self.bdf, self._changed_at, self._unchecked = Bdf(self.now.moment, first), self.time, _UNCHECKED_STEPS
        self._jacobians = None

    def restore(self) -> None:
        """After a failure: put the model back as it was at the last instant."""
        model, heater = self.model, self.model.heater
        self.inventory, pressure, heater.rate, heater.history = self._kept
        model.set_pressure(pressure)

    def empty_receiver(self) -> None:
        self.inventory.split(self.now.moment.stored).cut[:] = 0.0
        self._keep(self._instant(*self.now[:2]))

    def change(self, step: StepSection, ln_ratio: float) -> None:
        """To a step's heating and pressure, at this reflux."""
        model = self.model
        if model.pressure_of(step) != model.data.pressures[0] or not self.in_beds:
            self._settle(self.now.moment, step, ln_ratio)
            return
        pot = model.reboiler.bottoms.flows[: len(model.charge)]
        model.estimate_boiling(step, np.maximum(pot, 0.0) / pot.sum())  # which refuses too low a duty
        model.set_heating(step)
        model.set_reflux(ln_ratio)
        moment, profile, _ = self.now
        for own in (
            self.inventory.profile(moment.unknowns),
            profile := replace(profile, parameters=profile.parameters.copy()),
        ):
            own.parameters[model.place_of(model.condenser)] = ln_ratio
        model.evaluate(profile)
        self._keep(self._instant(moment, profile))
        self._restart()

    def purity_error(self, purity: Purity) -> float:
        """The controller's, at the present reflux. This leaves it in charge."""
        model = self.model
        model.set_reflux(purity)
        model.control.reset_time = self.in_beds
        model.evaluate(self.now.profile)
        self.inventory.split(self.now.moment.stored).scalars[2] = model.control.stored
        return float(model.control.error)

    def _solved_at(self, time: float) -> Instant:
        inventory, (rate, history) = self.inventory, self.bdf.derivative(time)
        inventory.pose_step(rate, past := inventory.split(history))
        sources = inventory.sources(past)
        # The heat that warms a large pot in a short step is a small difference, and rounding shows in it.
        heater = self.model.heater
        noise = _ROUNDING * rate * self._turnover * (heater.is_duty and heater.has_sensible_heat)
        tolerance = self._newton_tolerance + noise
        statistics = self.model.statistics
        statistics.max_work = statistics.work + self._allowance
        start = inventory.profile(self.bdf.predicted(time))
        if self._jacobians and abs(rate / self._jacobians[0] - 1.0) < _SAME_RATE:
            start.node_jacobians = self._jacobians[1]
        before = statistics.jacobians
        newton = Newton(self.model.problem, start, statistics, sources=sources)
        if not newton.is_valid:
            start = inventory.profile(self.bdf.moments[0].unknowns)
            newton = Newton(self.model.problem, start, statistics, sources=sources)
        if not newton.converge(tolerance, _JACOBIANS * (1 + 4 * bool(self._unchecked))):
            raise NotConverged
        profile = newton.profile()
        if statistics.jacobians > before and profile.node_jacobians is not None:
            self._jacobians = rate, profile.node_jacobians
        stored = inventory.after_step(profile, rate, past)
        return self._instant(Moment(time, stored, np.append(profile.values, profile.parameters)), profile)

    def _refines_mesh(self, new: Instant) -> bool:
        """Elements are only ever cut, so that the amounts of earlier steps carry over exactly."""
        problem, profile = self.model.problem, new.profile
        if problem.stages or new.moment.time < self._wetted_at:
            return False
        is_passing = new.moment.time - self._changed_at < _PASSING * self.in_beds
        threshold = max(_MESH_THRESHOLD * self.tolerance, _ROUGH_THRESHOLD * is_passing)
        indicators = error_indicators(problem, profile)
        worst = max(float(own.max()) for own in indicators)
        if worst > threshold and len(profile.values) < _MAX_NODES:
            shortest = [_MIN_ELEMENT * (4 if is_passing else 0.1) * own[-1] for own in profile.edges]
            cut = [
                own * (np.diff(e) > s) for own, e, s in zip(indicators, profile.edges, shortest, strict=True)
            ]
            if max(own.max() for own in cut) > threshold:
                finer = Inventory(
                    self.model, refine_mesh(profile, cut, threshold / 10), profile.nodes_per_element
                )
                self.bdf.transform(lambda moment: self.inventory.onto(finer, moment))
                self.inventory, self._jacobians = finer, None
                return True
        self.mesh_error = max(self.mesh_error, 0.0 if is_passing else worst)
        return False

    def _located(self, event: Event, new: Instant) -> Instant:
        """The instant of an event within a step, by solving that step again to other times."""
        from scipy.optimize import brentq

        solved = {self.time: self.now, new.moment.time: new}
        earliest = min(self.time + self.shortest_step, new.moment.time)

        def at(time: float) -> Instant:
            if time not in solved:
                solved[time] = self._solved_at(max(time, earliest))
            return solved[time]

        if event(self.now.reading) <= 0:
            return new
        xtol = _ROOT_FRACTION * self.tolerance * (new.moment.time - self.time)
        root = brentq(lambda time: event(at(time).reading), self.time, new.moment.time, xtol=xtol)
        return self._solved_at(max(root, earliest))

    def _next_time(self, limit: float) -> float:
        reading, left = self.now.reading, limit - self.time
        emptied = reading["still.amount"] / max(reading["distillate.flow"], 1e-300)
        step = min(self.bdf.step, _MAX_STEP_OF_POT * emptied)
        return limit if left <= step * (1 + 1e-9) else self.time + min(step, left / 2)

    def _accept(self, new: Instant) -> None:
        self._keep(new)
        self.steps, self.model.statistics.last_failure = self.steps + 1, None
        self.bdf.accept(new.moment)
        if self._unchecked:
            self._unchecked -= 1
            self.bdf.moments = self.bdf.moments[: _UNCHECKED_STEPS - self._unchecked]

    def advance(self, limit: float, events: Sequence[Event]) -> Event | None:
        """One step, to this time at most. It ends at the first event, and returns that one."""
        for _ in range(_MAX_TRIES):
            time = self._next_time(limit)
            taken = time - self.time
            try:
                new = self._solved_at(time)
                if self._refines_mesh(new):
                    continue
                scales = self.inventory.error_scales(new.moment.stored, self.tolerance)
                is_shortest = taken <= 2 * self.shortest_step
                if not (self._unchecked or self.bdf.is_accurate(new.moment, scales) or is_shortest):
                    _log.debug("t = %.6g: a step of %.3g was too long", self.time, taken)
                    continue
                happened = None
                for event in events:
                    if event(new.reading) <= 0:
                        new, happened = self._located(event, new), event
            except NotConverged:
                _log.debug("t = %.6g: a step of %.3g failed", self.time, taken)
                if taken <= 2 * self.shortest_step:
                    break
                self.bdf.shorten(taken)
                continue
            finally:
                self.bdf.step = max(self.bdf.step, self.shortest_step)
            nodes = len(new.profile.values)
            _log.debug("t = %.6g: step %.3g, order %d, %d nodes", time, taken, self.bdf.order, nodes)
            self._accept(new)
            return happened
        raise NotConverged

    def is_steady(self) -> bool:
        """Whether nothing would change by the tolerance in as long again as has passed."""
        moments, passed = self.bdf.moments, self.time - self._changed_at
        if len(moments) < 2 or passed < _PASSING * self.residence:
            return False
        rates = (moments[0].stored - moments[1].stored) / (moments[0].time - moments[1].time)
        return bool(
            (np.abs(rates) * passed < self.inventory.error_scales(moments[0].stored, self.tolerance)).all()
        )
