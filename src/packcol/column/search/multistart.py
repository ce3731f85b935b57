"""The search for a column with feeds: descents from the most promising starts, until one arrives."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from packcol.column.build.distillation import DistillationModel
from packcol.column.build.overflow import Flows
from packcol.column.equipment.specification import Specification
from packcol.column.search import starts
from packcol.column.search.descent import Descent, Ending, Interrupted, descent_from, refined
from packcol.column.search.operating_point import OperatingPoint
from packcol.column.search.starts import Region, Start
from packcol.solver.boundary_value import NotConverged, initial_solution
from packcol.solver.newton import IterationLimit, jacobian_work

_log = logging.getLogger("packcol.solver")

_MARGINS = (1.0, 0.1)
_MIN_REFLUX_RATIO, _RAISED = 0.05, 3.0
_NEAR, _BETTER, _AT_ROOT = 1.0, 0.3, 0.01  # distances
_NEARER = 0.5  # a ratio of two distances
_SAME, _APART = 0.03, 0.05  # relative differences in the flows
_MAX_WORK = 2.5e8  # for one solution: some 20 s
# Parts of that: with a decanter's one coordinate, for other solutions, and for the rest of the solve.
_DECANTER_SHARE, _OTHERS_SHARE, _WHOLE_SHARE = 0.48, 0.24, 1.4
_USUAL_COMPONENTS, _USUAL_TOLERANCE = 4, 1e-6  # up to which that limit holds as it is
_MIN_JACOBIANS = 120  # on the first mesh, however large the column
_MAX_STARTS, _MAX_OTHER_STARTS = 16, 2


class Search(NamedTuple):
    descents: list[Descent]
    is_complete: bool  # every start was tried, and the solver failed from none

    @property
    def solutions(self) -> list[Descent]:
        return [found for found in self.descents if found.solved is not None]


def solved_from_flat(
    model: DistillationModel, flows: Flows, wanted: list[Specification], all_fallbacks: bool = True
) -> OperatingPoint:
    """At these flows' reflux ratio and bottoms, on a first mesh."""
    guess, local = model.flat_guess(flows), model.local_specifications(flows, wanted)
    model.specify(local)
    profile = initial_solution(model.problem, guess, model.statistics, model.physics.tolerance, all_fallbacks)
    return OperatingPoint(model, profile, local, wanted)


class _Searcher:
    def __init__(self, model: DistillationModel, wanted: list[Specification]) -> None:
        self.model, self.wanted = model, wanted
        self.descents: list[Descent] = []
        self.started: list[OperatingPoint] = []
        self.tried: set[Region] = set()
        self.has_failed = False  # to solve some start
        self._flows: list[Flows] = []  # of every start so far

    def _solved_at(self, flows: Flows | None) -> OperatingPoint | None:
        if flows is None or any(np.allclose(flows, other, rtol=1e-3, atol=0.0) for other in self._flows):
            return None
        self._flows.append(flows)
        _log.debug("search starts at a reflux of %.5g and a boil-up of %.5g mol/s", *flows)
        self.started.append(solved_from_flat(self.model, flows, self.wanted))
        return self.started[-1]

    def restart(self, reflux_ratio: float, distillate: float) -> OperatingPoint | None:
        """With narrower margins, if the usual ones lead to a start that has been made."""
        estimate = self.model.estimate
        with suppress(NotConverged):
            for scale in _MARGINS:
                flows = estimate.wetted(
                    *estimate.flows_at(reflux_ratio, distillate), _MIN_REFLUX_RATIO, scale
                )
                if point := self._solved_at(flows):
                    return point
        return None

    def first_point(self) -> OperatingPoint | None:
        """At the estimated flows; else with more reflux; else in the middle of the distillate's range."""
        estimate = self.model.estimate
        if (first := estimate.wetted(*estimate.flows_for(self.wanted))) is None:
            return None
        ratio = _RAISED * (1.0 + first[0] / estimate.distillate(*first))
        middle = estimate.flows_at(starts.HIGH_REFLUX_RATIO, float(np.mean(estimate.distillate_range())))
        for flows in (first, estimate.wetted(*first, ratio), estimate.wetted(*middle)):
            with suppress(NotConverged):
                if point := self._solved_at(flows):
                    return point
        raise NotConverged

    def descend(self, point: OperatingPoint, is_patient: bool = False) -> bool:
        """Whether it met the specifications. It stops where it nears a solution that is known."""
        known = [found.point for found in self.descents if found.solved is not None]

        def is_known(point: OperatingPoint) -> bool:
            return any(starts.separation(point, other) < _SAME for other in known)

        restart = self.restart if self.model.splits_feed and not known else None
        try:
            found = descent_from(point, restart, None if is_patient else is_known)
        except Interrupted as stop:
            self.descents.append(Descent(Ending.FAILED, stop.point))
            raise
        _log.debug("search ends %s, %.3g away", found.ending.name.lower(), found.point.distance)
        self.tried |= starts.region_of(self.model, point)
        if not is_known(found.point):
            self.descents.append(found)
        return found.solved is not None

    def untried(self, *points: OperatingPoint) -> list[Start]:
        """The most promising first, by the surrogate of any of these points."""
        left: list[Start] = []
        for point in dict.fromkeys(points):
            with suppress(NotConverged):
                left += starts.in_regions(self.model, point, self.tried)
        return sorted(left, key=lambda start: start.distance)

    def descend_from(self, start: Start) -> bool:
        self.tried |= {start.region} if start.region else set()
        count = len(self._flows)
        if point := self.restart(start.reflux_ratio, start.distillate):
            return self.descend(point)
        self.has_failed |= len(self._flows) > count
        return False

    def find_one(self, first: OperatingPoint) -> bool:
        """Returns whether it ended with a solution, or with nothing left to try."""
        if first.distance > _NEAR and self.model.splits_feed and (left := self.untried(first)):
            own = starts.region_of(self.model, first)
            here = min((start.distance for start in left if start.region in own), default=0.0)
            if here > left[0].distance + _BETTER and self.descend_from(left[0]):
                return True
        count, bisected, is_met = 0, set[Start](), self.descend(first)
        while not is_met:
            by_distance = sorted(self.descents, key=lambda found: found.point.distance)
            paused = next((found for found in by_distance if found.ending == Ending.PAUSED), None)
            halfway = starts.between(self.model, [*self.started, *(found.point for found in by_distance)])
            left = self.untried(by_distance[0].point, first)
            if halfway and halfway not in bisected and (not left or left[0].distance > _AT_ROOT):
                left.insert(0, halfway)
            is_better = left and (paused is None or left[0].distance < _NEARER * paused.point.distance)
            if is_better and count < _MAX_STARTS:
                count, bisected = count + 1, bisected | {left[0]}
                is_met = self.descend_from(left[0])
            elif paused is not None:
                is_met = self.descend(paused.point, is_patient=True)
                self.descents = [found for found in self.descents if found is not paused]
            else:
                return not left
        return True

    def find_others(self, point: OperatingPoint) -> None:
        """From next to a solution: where the surrogate has another root, or one is to be expected."""
        self.tried = starts.region_of(self.model, point)
        roots: list[Start | None] = [
            start
            for start in self.untried(point)
            if start.distance < _AT_ROOT
            and not math.isclose(start.distillate, point.distillate, rel_tol=_APART)
        ]
        expected = [starts.at_less_reflux(point), *(roots or [starts.at_less_product(point)])]
        for start in [*filter(None, expected)][:_MAX_OTHER_STARTS]:
            self.descend_from(start)


def _allowed_work(first: OperatingPoint) -> float:
    """For one solution. A unit of work takes longer with more components, so they get fewer."""
    slowness = math.sqrt(max(1.0, len(first.present) / _USUAL_COMPONENTS))
    fineness = max(1.0, _USUAL_TOLERANCE / first.model.physics.tolerance) ** 0.25  # as the nodes grow
    return fineness * max(_MAX_WORK / slowness, _MIN_JACOBIANS * jacobian_work(*first.profile.values.shape))


@contextmanager
def _limited(model: DistillationModel, work: float) -> Iterator[None]:
    """Leave the block once it has done this much more work."""
    statistics, whole = model.statistics, model.statistics.max_work
    statistics.max_work = min(whole, statistics.work + work)
    try:
        with suppress(IterationLimit):
            yield
    finally:
        statistics.max_work = whole


def _directly(model: DistillationModel, wanted: list[Specification], all_fallbacks: bool) -> Search | None:
    """For specifications that each end meets by itself. A sharp split is quicker to approach."""
    with suppress(NotConverged, IterationLimit):
        flows = model.estimate.flows_for(wanted)
        point, solved = refined(solved_from_flat(model, flows, wanted, all_fallbacks))
        if all_fallbacks or solved.error <= model.physics.tolerance:
            return Search([Descent(Ending.MET, point, solved)], True)
    return None


def search(model: DistillationModel, wanted: list[Specification], finds_others: bool = True) -> Search:
    """It has no descents if some bed is dry at any flows. Raises if the column could not be solved at all."""
    searcher, flows = _Searcher(model, wanted), model.estimate.flows_for(wanted)
    is_local = model.are_local(wanted) and model.estimate.is_wet(*flows)
    is_sharp = is_local and model.splits_feed and model.estimate.is_sharp(flows)
    if is_local and (found := _directly(model, wanted, all_fallbacks=not is_sharp)):
        return found
    if is_local and not wanted:
        raise NotConverged
    is_complete = False
    if not wanted or (first := searcher.first_point()) is None:
        return Search([], True)
    statistics, work = model.statistics, _allowed_work(first)
    # This limit stays, so that the fallbacks after a failed search share it.
    statistics.max_work = min(statistics.max_work, statistics.work + _WHOLE_SHARE * work)
    with _limited(model, _DECANTER_SHARE * work if model.has_decanter else work):
        is_complete = searcher.find_one(first)
    if not any(found.solved for found in searcher.descents):
        if is_sharp and (found := _directly(model, wanted, all_fallbacks=True)):
            return found
        if not is_complete:
            return Search(searcher.descents, False)
    last = searcher.descents[-1]
    if finds_others and last.ending == Ending.MET and model.splits_feed and wanted[-1].is_fraction:
        with suppress(NotConverged), _limited(model, _OTHERS_SHARE * work):
            searcher.find_others(last.before or last.point)
    # However far away the solver failed, a solution may lie beyond.
    has_failed = searcher.has_failed or any(found.ending == Ending.FAILED for found in searcher.descents)
    return Search(searcher.descents, is_complete and not has_failed)
