"""From one operating point toward the specifications, by a trust-region method on the surrogate."""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from packcol.base.numerics import Array
from packcol.column.build.guess import on_first_mesh
from packcol.column.equipment.specification import Specification, Specified
from packcol.column.search.operating_point import OperatingPoint
from packcol.column.search.surrogate import Surrogate
from packcol.solver.boundary_value import NotConverged, RefinedSolution, refine
from packcol.solver.newton import IterationLimit, Newton

_log = logging.getLogger("packcol.solver")

# A step of length 1 changes ln(R), and any split that matters, by at most these.
_REFLUX_SCALE, _SPLIT_SCALE = 0.6, 2.0
_MATTERS = 0.01  # the smaller part of a component, over the largest such
_FIRST_RADIUS, _MIN_RADIUS, _MAX_RADIUS, _GROWTH, _SHRINKAGE = 1.5, 0.02, 8.0, 2.0, 0.3
_MAX_OVERSHOOT, _FAR_BETTER = 0.5, 0.3  # ratios of distances
_FULL_STEP = 0.99  # of the radius
_POOR_GAIN, _GOOD_GAIN = 0.2, 0.6  # the part of its promise that a step keeps
_MAX_STEPS, _STEP_TOLERANCE, _STEP_JACOBIANS, _STEP_DIVERGENCE = 60, 1e-4, 14, 10.0
_MIN_HELD_SLOPES, _PREFERS_SPLIT = {1: 0.2, 2: 0.01}, 5.0  # the first by the number of coordinates
_FAILURES_BEFORE_RESTART, _MAX_RESTARTS = 2, 3
# Newton's method is tried on the specifications themselves, so often, from a step this short to a root.
_NEWTON_TRIES, _LAST_STEP, _ROOT = 2, 0.5, 1e-3
# Parts of the distance: that a step must promise, that so many steps must gain, and that two brisk ones do.
_MIN_PROMISE, _PATIENCE, _MIN_PROGRESS, _BRISK_PART = 0.003, 8, 0.1, 0.3
_BRISK_GAIN = 1.5
_MESH_ERROR, _MET_ON_FIRST_MESH = 0.1, 1e-4  # distances
# Ratios that are as good as none and as total reflux, unless one beyond them is asked for.
_LN_RATIO_RANGE = math.log(1e-3), math.log(1e4)
_DRY, _NEARLY_DRY, _MIN_PRODUCT = 3e-3, 0.03, 1e-6  # two over the distillate, and one over the feed
# Specifications that move less than this in a unit step leave the column open in that direction.
_UNMOVED, _OPEN_REFLUX = 1e-5, 0.05
_ALL_BUT_MET = 1e-4  # as a purity is that asks for all of a component
_SETTLED_STEP, _SHARP = 1e3, 10.0  # times the tolerance
# The smallest shortfall at which rounding leaves a front in one place. It grows with the reflux ratio.
_MIN_RESOLVED, _PER_REFLUX_RATIO, _MAX_COARSENING = 5e-9, 0.03, 40.0

# Solves the column afresh, at about this reflux ratio and this distillate.
Restart = Callable[[float, float], OperatingPoint | None]


class Ending(Enum):
    MET = auto()
    DEGENERATE = auto()  # they are met, and would be at other reflux ratios too
    LIMIT = auto()  # no step comes nearer, or only one to where a flow vanishes
    PAUSED = auto()
    FAILED = auto()  # the solver could go no further, which shows nothing


class Descent(NamedTuple):
    ending: Ending
    point: OperatingPoint
    solved: RefinedSolution | None = None  # if they are met
    before: OperatingPoint | None = None  # next to the point, with slopes that are already known

    @property
    def shortfall(self) -> float:
        """From a flow that asks for a perfectly sharp split, relative to it; else 0."""
        point = self.point
        is_sharp = point.reading.divided.sum() < _SHARP * point.model.physics.tolerance * point.distillate
        is_short = self.before is None and is_sharp and not any(spec.is_fraction for spec in point.wanted)
        return error if is_short and (error := float(abs(point.residuals).max(initial=0.0))) > 1e-12 else 0.0


class Interrupted(IterationLimit):
    """The limit on work ended a descent, which had come this far."""

    def __init__(self, point: OperatingPoint) -> None:
        self.point = point


def _solved_from(point: OperatingPoint, specs: list[Specification]) -> OperatingPoint | None:
    """By Newton's method, on a first mesh that suits the point."""
    model, problem = point.model, point.problem
    point.restore()
    model.specify(specs)
    start = on_first_mesh(model, point.profile)
    if not (newton := Newton(problem, start, model.statistics)).is_valid:  # next to a steep front
        newton = Newton(problem, point.profile, model.statistics)
    if not newton.converge(_STEP_TOLERANCE, _STEP_JACOBIANS, divergence=_STEP_DIVERGENCE):
        return None
    return point.moved_to(newton.profile(), specs)


def refined(point: OperatingPoint) -> tuple[OperatingPoint, RefinedSolution]:
    model = point.model
    point.restore()
    model.choose_keys(point.profile)
    solved = refine(point.problem, point.profile, model.statistics, model.physics.tolerance)
    return point.moved_to(solved.profile, point.met), solved


class _Step(NamedTuple):
    """The best step from a point, within a radius."""

    point: OperatingPoint
    change: Array  # of the coordinates
    scale: Array  # the change in each that has a length of 1
    residuals: Array  # that it would leave

    @property
    def length(self) -> float:
        return float(abs(self.change / self.scale).max())

    @property
    def promised(self) -> float:
        return self.point.norm(self.residuals)

    @property
    def ends_at_root(self) -> bool:
        return self.promised < max(_ROOT * self.point.distance, _MIN_RESOLVED)

    @property
    def specs(self) -> list[Specification]:
        """Its coordinates, with one replaced by the most sensitive specification, at its predicted value.

        Newton's method then keeps to the curve on which that one holds, however it bends.
        """
        point, specs = self.point, self.point.specs_at(self.change)
        slopes = np.abs(point.slopes.log_values) * point.is_resolved[:, None]
        held = int((slopes.max(axis=1) * point.weights).argmax())
        if point.model.splits_feed and slopes[held].max() > _MIN_HELD_SLOPES[len(specs)]:
            replaced = int((slopes[held] * self.scale * [1.0, _PREFERS_SPLIT][-len(specs) :]).argmax())
            specs[replaced] = point.wanted[held].at_log_value(point.targets[held] + self.residuals[held])
        return specs


def _best_step(point: OperatingPoint, radius: float, trusts_curvature: bool = True) -> _Step:
    scale = np.full(len(point.met), _REFLUX_SCALE)
    if point.model.splits_feed:
        matters = point.reading.divided > _MATTERS * point.reading.divided.max()
        by_splits = _SPLIT_SCALE / np.abs(point.slopes.splits[matters]).max(axis=0, initial=_SPLIT_SCALE)
        scale = np.append(np.minimum(scale, by_splits)[:-1], by_splits[-1])
    bounds = np.outer(radius * scale, [-1.0, 1.0])
    if len(bounds) == 2 or not point.model.splits_feed:
        asked = [spec.log_value for spec in point.wanted if spec.kind == Specified.RATIO]
        limits = np.array([min([_LN_RATIO_RANGE[0], *asked]), max([_LN_RATIO_RANGE[1], *asked])])
        bounds[0] = np.clip(limits - point.reading.ln_ratios[0], *bounds[0])
    for is_linear in (False, True) if trusts_curvature else (True,):
        change, residuals = Surrogate(point, is_linear=is_linear).nearest(np.zeros(len(bounds)), bounds)
        step = _Step(point, change, scale, residuals)
        # At a pinch the splits bend to keep a purity, and the surrogate sees a best point that is none.
        if step.ends_at_root or step.length > _FULL_STEP * radius or not point.is_resolved.all():
            break
    return step


def _runs_dry(point: OperatingPoint, fraction: float) -> bool:
    """Whether some flow in the column is below this fraction of the distillate, or a product has vanished."""
    flows, model = point.flows, point.model
    is_asked = any(spec.kind == Specified.RATIO and spec.value < fraction for spec in point.wanted)
    smaller = min(point.distillate, point.reading.bottoms.sum()) if model.splits_feed else point.distillate
    is_dry = min(flows.min_liquid, flows.min_vapor) < fraction * smaller and not is_asked
    return is_dry or (model.splits_feed and smaller < _MIN_PRODUCT * model.amounts.sum())


def _open_direction(point: OperatingPoint, unmoved: float = _UNMOVED) -> Array | None:
    """A unit step that moves no specification, if there is one."""
    _, values, directions = np.linalg.svd(point.slopes.log_values)
    return directions[-1] if values[-1] < unmoved else None


def leaves_reflux_open(point: OperatingPoint, unmoved: float = _UNMOVED) -> bool:
    is_reflux = len(point.met) == 2 and point.model.splits_feed
    direction = _open_direction(point, unmoved) if is_reflux else None
    return direction is not None and abs(direction[0]) > _OPEN_REFLUX


def _settled(step: _Step) -> Ending | None:
    """At a refined point, the ending if that is as near as the specifications can tell."""
    point = step.point
    error, tolerance = float(abs(point.residuals).max()), point.model.physics.tolerance
    if error > tolerance:
        return None
    if leaves_reflux_open(point):
        return Ending.DEGENERATE
    resolved = _MIN_RESOLVED * np.clip(_PER_REFLUX_RATIO * point.reflux_ratio, 1.0, _MAX_COARSENING)
    if error < resolved and _open_direction(point) is not None:
        return Ending.MET
    return Ending.MET if abs(step.change).max() < _SETTLED_STEP * tolerance else None


def _finished(point: OperatingPoint) -> Descent | None:
    """By Newton's method on the specifications themselves."""
    with suppress(NotConverged):
        if _open_direction(point) is None and (met := _solved_from(point, point.wanted)):
            met, solved = refined(met)
            if solved.error <= met.model.physics.tolerance:
                return Descent(Ending.MET, met, solved, before=point)
    return None


class _TrustRegion:
    """It works on first meshes until their own error may be what is left, and then on refined ones."""

    def __init__(self, point: OperatingPoint, restart: Restart | None) -> None:
        self.point, self.radius = point, _FIRST_RADIUS
        self.solved: RefinedSolution | None = None
        self.distances: list[float] = []  # before each step
        self._restart, self._restarts, self._newton_tries = restart, _MAX_RESTARTS, _NEWTON_TRIES
        self._failed: list[_Step] = []  # in a row
        self._trusts_curvature = True

    def _gained(self, steps: int) -> float:
        return self.distances[-1 - steps] - self.distances[-1] if len(self.distances) > steps else math.inf

    def _trial(self, step: _Step) -> OperatingPoint | None:
        """Newton's method cannot follow a front that jumps. A solve from a flat guess passes over it."""
        if trial := _solved_from(self.point, step.specs):
            return trial
        self._failed.append(step)
        if self._restart is None or not self._restarts or len(self._failed) != _FAILURES_BEFORE_RESTART:
            return None
        self._restarts -= 1
        predicted = Surrogate(self.point).predict(self._failed[0].change)
        trial = self._restart(float(predicted.reflux_ratio), float(predicted.distillate))
        if (
            trial is None
            or (trial := self.point.moved_to(trial.profile, trial.met)).distance >= self.point.distance
        ):
            return None
        self.radius = _FIRST_RADIUS
        return trial

    def _changes_model(self, step: _Step, trial: OperatingPoint) -> bool:
        """To the surrogate with its curvature or without, if the other foresaw this trial far better."""
        other = Surrogate(step.point, is_linear=self._trusts_curvature).predict(step.change).residuals
        is_better = trial.norm(other - trial.residuals) < _FAR_BETTER * trial.norm(
            step.residuals - trial.residuals
        )
        self._trusts_curvature ^= is_better
        return is_better

    def _take(self, step: _Step) -> bool:
        """False if the solver fails at the shortest step."""
        point = self.point
        if (trial := self._trial(step)) is None:
            self.radius = _SHRINKAGE * step.length
            return self.radius >= _MIN_RADIUS
        self._failed = []
        trial, solved = refined(trial) if self.solved else (trial, None)
        gain = (point.distance - trial.distance) / (point.distance - step.promised)
        if not point.is_resolved.all():  # such a fraction shows no gain until it comes into view
            gain = 1.0
        overshoots = (point.residuals * point.weights**2) @ trial.residuals < 0
        if overshoots and trial.distance > _MAX_OVERSHOOT * point.distance:  # the root lies between the two
            gain = 0.0
        is_explained = gain < _GOOD_GAIN and self._changes_model(step, trial)
        if gain < _POOR_GAIN and not is_explained:
            self.radius = _SHRINKAGE * step.length
        elif gain > _GOOD_GAIN:
            self.radius = min(max(self.radius, _GROWTH * step.length), _MAX_RADIUS)
        if gain > 0:
            self.point, self.solved = trial, solved
        return True

    def _refine(self) -> bool:
        """Whether that changed the residuals enough to go on."""
        before, (self.point, self.solved) = self.point, refined(self.point)
        self.radius, self.distances = _FIRST_RADIUS, []
        change = before.norm(self.point.residuals - before.residuals)
        return before.distance < _MET_ON_FIRST_MESH or change > _MIN_PROGRESS * before.distance

    def advance(self, is_patient: bool) -> Descent | None:
        """One step. Returns the ending, if there is one."""
        point, step, left = (
            self.point,
            _best_step(self.point, self.radius, self._trusts_curvature),
            self.point.distance,
        )
        _log.debug(
            "search at R = %.4g, D = %.6g: %s left", point.reflux_ratio, point.distillate, point.residuals
        )
        if self.solved is None and self._newton_tries and step.ends_at_root and step.length < _LAST_STEP:
            self._newton_tries -= 1
            if found := _finished(point):
                return found
        if self.solved and (ending := _settled(step)):
            return Descent(ending, point, self.solved)
        self.distances.append(left)
        is_level = left - step.promised <= _MIN_PROMISE * min(self.radius, 1.0) * left
        if (
            is_level and self.radius >= _FIRST_RADIUS and step.promised < left
        ):  # as it is next to a sharp split
            is_level = left - _best_step(point, _MAX_RADIUS).promised <= _MIN_PROMISE * left
        is_stuck = is_level or self.radius < _MIN_RADIUS or self._gained(_PATIENCE) < _MIN_PROGRESS * left
        is_slow = self._gained(2) < min(_BRISK_PART * left, _BRISK_GAIN) and not (
            step.ends_at_root or self._failed
        )
        if not is_patient and left > _MET_ON_FIRST_MESH and (is_stuck or is_slow):
            return Descent(Ending.PAUSED, point)
        needs_refining = left < _MET_ON_FIRST_MESH or (is_stuck and left < _MESH_ERROR)
        if self.solved is None and needs_refining and self._refine():
            return None
        if is_stuck or _runs_dry(point, _DRY):
            return self.ended()
        return None if self._take(step) else self.ended()

    def ended(self, has_failed: bool = False) -> Descent:
        """A failure of the solver hides nothing if its step promised next to nothing, or led to dryness."""
        point = self.point
        has_failed |= any(step.promised < (1 - _MIN_PROGRESS) * point.distance for step in self._failed)
        error = abs(point.residuals).max()
        with suppress(NotConverged):
            if self.solved and error < _ALL_BUT_MET and leaves_reflux_open(point, _ALL_BUT_MET):
                return Descent(Ending.DEGENERATE, point, self.solved)
        if self.solved and error < point.model.physics.tolerance:
            return Descent(Ending.MET, point, self.solved)
        return Descent(
            Ending.FAILED if has_failed and not _runs_dry(point, _NEARLY_DRY) else Ending.LIMIT, point
        )


def descent_from(
    point: OperatingPoint,
    restart: Restart | None = None,
    pauses_at: Callable[[OperatingPoint], bool] | None = None,
) -> Descent:
    """With `pauses_at`, it pauses at a point for which that is true, and wherever it gains little."""
    region = _TrustRegion(point, restart)
    try:
        for _ in range(_MAX_STEPS):
            if pauses_at and pauses_at(region.point):
                return Descent(Ending.PAUSED, region.point)
            if found := region.advance(is_patient=pauses_at is None):
                return found
    except NotConverged:
        pass
    except IterationLimit:
        raise Interrupted(region.point) from None
    return region.ended(has_failed=True)
