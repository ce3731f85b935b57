"""The inputs that meet a design's targets, by enumeration of active sets; or why there are none.

An active set holds the equalities, and enough limits to fix the unknowns. Its residuals are brought to zero
by `solver/roots.py`, and the solution is feasible if every other limit holds there.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, SolveError, error_text
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.column.build.mixture import mixture_for
from packcol.properties.azeotropes import azeotropes
from packcol.results.result import Result
from packcol.solver.roots import RootOutcome, find_root, find_system_root
from packcol.studies.inputs import Unknown
from packcol.studies.minimum import RATES, MinimumRate
from packcol.studies.simulate import simulate
from packcol.studies.startup import reads_startup, without_startup
from packcol.studies.targets import Target

_MAX_ACTIVE_SETS = 40
# The search's tolerance over the solver's, its floor, and how much looser it is for several unknowns.
_TOLERANCE_FACTOR, _MIN_TOLERANCE, _SYSTEM_FACTOR = 0.1, 1e-9, 10
_NEAR_AZEOTROPE = 0.03  # in mole fraction
_CHECK_THE_BALANCE = "The material balance may set the limit: check the product's flow against the feed."

Coordinates = tuple[float, ...]  # a point of each unknown


class Attempt(NamedTuple):
    """The end of the search with one active set."""

    active: tuple[Target, ...]
    point: Coordinates
    outcome: RootOutcome
    beyond: float | None = None  # as in `Root`, for one unknown
    is_singular: bool = False


class DesignProblem:
    """A case with its unknowns and its targets. It is solved once at each point."""

    def __init__(self, case: Case, unknowns: Sequence[Unknown], targets: Sequence[Target]) -> None:
        self.case, self.unknowns, self.targets = case, unknowns, targets
        self.tolerance = max(_TOLERANCE_FACTOR * case.model.tolerance, _MIN_TOLERANCE)
        self.solved: dict[Coordinates, Result | InputError | SolveError] = {}
        self.needs_startup = reads_startup(target.variable for target in targets)

    def case_at(self, point: Coordinates) -> Case:
        changes: dict[str, Any] = {}
        for unknown, coordinate in zip(self.unknowns, point, strict=True):
            changes |= unknown.change_at(coordinate)
        return self.case.replace(changes)

    def at(self, point: Coordinates) -> Result | InputError | SolveError:
        if point not in self.solved:
            try:
                case = self.case_at(point)
                self.solved[point] = simulate(case if self.needs_startup else without_startup(case))
            except (InputError, SolveError) as error:
                self.solved[point] = error
        return self.solved[point]

    def result(self, point: Coordinates) -> Result:
        if not isinstance(found := self.at(point), Result):
            raise found
        return found

    def residual(self, target: Target, point: Coordinates) -> float:
        return target.residual(found) if isinstance(found := self.at(point), Result) else math.nan

    def holds(self, target: Target, point: Coordinates) -> bool:
        residual = self.residual(target, point)
        return residual >= 0 if target.is_limit else abs(residual) <= target.noise(self.case.model.tolerance)

    def violated(self, point: Coordinates, among: Sequence[Target] = ()) -> list[Target]:
        return [target for target in among or self.targets if not self.holds(target, point)]

    def violations_in_words(self, point: Coordinates) -> list[str]:
        return [
            f"{each.variable.compared_as} is {each.in_words(self.result(point))}, which breaks {each.text}"
            for each in self.violated(point)
        ]

    @property
    def paths(self) -> str:
        """Of the unknowns, for a message."""
        return " and ".join(unknown.path for unknown in self.unknowns)

    def values(self, point: Coordinates) -> list[float]:
        return [unknown.value_at(each) for unknown, each in zip(self.unknowns, point, strict=True)]

    def in_words(self, point: Coordinates) -> str:
        pairs = zip(self.unknowns, self.values(point), strict=True)
        return ", ".join(f"{unknown.path} = {unknown.in_words(value)}" for unknown, value in pairs)

    def _solve_scalar(self, active: tuple[Target, ...]) -> Attempt:
        (unknown,), (target,), tolerance = self.unknowns, active, self.tolerance
        margin = tolerance * target.is_limit  # a limit is met from just inside, so that it truly holds
        point, outcome, beyond = find_root(
            lambda x: self.residual(target, (x,)) - margin,
            unknown.origin,
            unknown.bounds,
            tolerance,
            tolerance,
        )
        if outcome == RootOutcome.DISCONTINUITY and self.holds(target, (point,)):
            outcome = RootOutcome.CONVERGED
        return Attempt(active, (point,), outcome, beyond)

    def _solve_system(self, active: tuple[Target, ...]) -> Attempt:
        tolerance, bounds = _SYSTEM_FACTOR * self.tolerance, np.array([each.bounds for each in self.unknowns])
        noise = np.array([target.noise(self.case.model.tolerance) for target in active])
        is_limit = np.array([target.is_limit for target in active])

        def search(start: Array, margins: Array) -> Attempt:
            def residuals(point: Array) -> Array:
                return np.array([self.residual(target, tuple(point.tolist())) for target in active]) - margins

            root = find_system_root(residuals, start, bounds, tolerance, noise)
            outcome = RootOutcome.CONVERGED if all(np.abs(root.residuals) <= noise) else RootOutcome.PLATEAU
            outcome = RootOutcome.UNDEFINED if np.isnan(root.residuals).any() else outcome
            return Attempt(active, tuple(root.point.tolist()), outcome, None, root.is_singular)

        found = search(np.array([unknown.origin for unknown in self.unknowns]), tolerance * is_limit)
        if found.outcome == RootOutcome.CONVERGED and self.violated(found.point, active):
            return search(np.array(found.point), noise * is_limit)
        return found

    def solve(self) -> tuple[Attempt | None, list[Attempt]]:
        """The feasible attempt with the smallest inputs, if there is one, and all the attempts."""
        equalities = tuple(target for target in self.targets if not target.is_limit)
        limits = [target for target in self.targets if target.is_limit]
        search = self._solve_scalar if len(self.unknowns) == 1 else self._solve_system
        attempts: list[Attempt] = []
        # As many targets as unknowns, and then one fewer, since targets may depend on one another.
        for size in (len(self.unknowns), len(self.unknowns) - 1):
            if size >= max(len(equalities), 1):
                sets = (equalities + chosen for chosen in combinations(limits, size - len(equalities)))
                attempts += map(search, sets)
            converged = [found for found in attempts if found.outcome == RootOutcome.CONVERGED]
            if feasible := [found for found in converged if not self.violated(found.point)]:
                return min(feasible, key=lambda found: (found.is_singular, sum(found.point))), attempts
        return None, attempts


def check_degrees_of_freedom(
    unknowns: Sequence[Unknown], targets: Sequence[Target], has_objective: bool
) -> None:
    exact = sum(not target.is_limit for target in targets)
    counts = f"{len(unknowns)} unknown{'s' * (len(unknowns) != 1)}"
    if exact > len(unknowns):
        fix = "Find more inputs, or turn some targets into limits with <= or >="
        raise InputError(Fault("target", f"{exact} exact targets are too many for {counts}", fix))
    if has_objective:  # which takes up any freedom that is left
        return
    if len(targets) < len(unknowns):
        fix = "Add a target, or find fewer inputs"
        raise InputError(Fault("target", f"{counts} need as many targets", fix))
    if math.comb(len(targets) - exact, len(unknowns) - exact) > _MAX_ACTIVE_SETS:
        problem = f"These limits can govern {counts} in more than {_MAX_ACTIVE_SETS} ways"
        raise InputError(Fault("target", problem, "Make those that surely govern exact, with ="))


def listed(targets: Iterable[Target], word: str = "and") -> str:
    return f" {word} ".join(target.text for target in targets)


def _how_it_ended(problem: DesignProblem, attempt: Attempt) -> str:
    if attempt.is_singular:
        return (
            "There the targets do not move independently with these inputs: a pinch or the material "
            "balance ties them, or an input has no effect."
        )
    if len(problem.unknowns) > 1:
        return "No change of these inputs comes nearer."
    path = problem.unknowns[0].path
    failure = None if attempt.beyond is None else problem.at((attempt.beyond,))
    if attempt.outcome == RootOutcome.UNDEFINED_BEYOND and isinstance(failure, InputError | SolveError):
        return f"Beyond that the column has no solution: {error_text(failure)}"
    is_by_keys = attempt.active[0].variable.field in ("hetp", "stages")
    keys = " Stages and HETP do so where the key pair changes: fix it with column.keys." * is_by_keys
    return {
        RootOutcome.CONSTANT: f"It does not depend on {path}: find another input.",
        RootOutcome.AT_BOUND: f"That is the end of the range that is searched for {path}.",
        RootOutcome.EXTREMUM: f"It turns back there: more or less of {path} makes it worse.",
        RootOutcome.DISCONTINUITY: f"It jumps past the target there.{keys}",
        RootOutcome.UNDEFINED_BEYOND: "Beyond that it is undefined.",
    }.get(attempt.outcome, f"It levels off there, and a further change of {path} gains nothing.")


def azeotrope_in_words(result: Result) -> str:
    """Words for an azeotrope that an end of the column has reached, if any."""
    case = result.case
    for azeotrope in () if case.absorber else azeotropes(mixture_for(case), case.column.pressure):
        fractions = azeotrope["composition"].items()
        for end in ("top", "bottom"):
            if all(abs(result[end].liquid.composition[name] - x) < _NEAR_AZEOTROPE for name, x in fractions):
                composition = ", ".join(f"{name} {x:.3g}" for name, x in fractions)
                return f"The {end} of the column is at an azeotrope ({composition}), which no bed can pass."
    return ""


def physical_cause(result: Result, minimum: MinimumRate | None, is_singular: bool = False) -> str:
    """Words for what limits a separation: a pinch, the height, equilibrium or the material balance."""
    if minimum is not None and (rate := result[RATES[minimum.path]]) < minimum.value:
        return (
            f"The bed is pinched: the {minimum} for this, and the case has {minimum.quoted(rate)}. Raise "
            f"{minimum.path}."
        )
    if minimum is not None and not is_singular:
        fix = f"make the beds taller, or raise {minimum.path}"
        return f"The {minimum} for this, with infinitely tall beds: {fix}."
    if minimum is None and result.case.absorber:
        fix = "feed a cleaner stream, or change the temperature"
        return f"Equilibrium with what enters may set the limit: {fix}."
    return _CHECK_THE_BALANCE if result.case.distillation else ""


def no_solution(first: InputError | SolveError, paths: str) -> InputError | SolveError:
    """The error of a search in which every solve failed."""
    if isinstance(first, InputError):
        return first
    message = f"The column has no solution at any value of {paths} that was tried. {first.draft}"
    return SolveError(message, first.code)


def _undefined(problem: DesignProblem, attempt: Attempt) -> InputError | SolveError:
    first = next(iter(problem.solved.values()))
    if not isinstance(first, Result):
        return no_solution(first, problem.paths)
    texts = [target.text for target in attempt.active if target.reached(first) is None]
    fix = "Run the case to see which outputs it has"
    if first.case.batch and (begun := len(first["cuts"])) < len(first.case.batch.steps):
        fix = f"The batch ends in step {begun}, and makes no later cut. Run the case to see why"
    return InputError(Fault("target", "This output is undefined for this case", fix, text) for text in texts)


def _conflict(problem: DesignProblem, converged: Sequence[Attempt]) -> SolveError:
    active, point, *_ = min(converged, key=lambda found: len(problem.violated(found.point)))
    broken = " and ".join(problem.violations_in_words(point))
    message = f"The targets conflict: {listed(active)} needs {problem.in_words(point)}, and there {broken}."
    return SolveError(f"{message} Relax one, or find another input too.", "targets-conflict")


def infeasibility(
    problem: DesignProblem, attempts: Sequence[Attempt], minimum_at: Callable[[Result], MinimumRate | None]
) -> InputError | SolveError:
    """The error for attempts of which none is feasible."""
    if undefined := [found for found in attempts if found.outcome == RootOutcome.UNDEFINED]:
        return _undefined(problem, undefined[0])
    converged = [found for found in attempts if found.outcome == RootOutcome.CONVERGED]
    stalled = [found for found in attempts if found.outcome != RootOutcome.CONVERGED]
    failed = [found for found in stalled if problem.violated(found.point, found.active)]
    if not failed and converged:
        return _conflict(problem, converged)
    if not failed:
        message = f"The limits hold at every value of {problem.paths} that was tried, so none of them"
        return SolveError(
            f"{message} decides it. Add a limit that does, or tighten one.", "limits-never-govern"
        )
    attempt, result, cause = failed[0], problem.result(failed[0].point), ""
    best = " and ".join(target.in_words(result) for target in attempt.active)
    if attempt.outcome != RootOutcome.CONSTANT and any(target.is_separation for target in attempt.active):
        cause = azeotrope_in_words(result) or physical_cause(result, minimum_at(result), attempt.is_singular)
    if result.case.batch:
        ending = result["cuts"][-1]["ended_by"]
        cause = " ".join(
            [cause, *(each["message"] for each in result.warnings if each["code"] == ending)]
        ).strip()
    return SolveError(
        f"{listed(attempt.active, 'with')} is out of reach. The best that can be reached is {best}, at "
        f"{problem.in_words(attempt.point)}. {_how_it_ended(problem, attempt)} {cause}".strip(),
        "target-out-of-reach",
    )
