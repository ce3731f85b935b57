"""The inputs that give a design its least objective, what holds them there, or why there are none."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, SolveError, error_text
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.case.sections.distillation import SPEC_NAMES
from packcol.results.result import Result
from packcol.studies.active_set import Coordinates, DesignProblem, azeotrope_in_words, no_solution
from packcol.studies.inputs import SearchScale, Unknown
from packcol.studies.minimum import MINIMUM_TOLERANCE, RATES, MinimumRate
from packcol.studies.objective import DesignObjective
from packcol.studies.sqp import LocalMinimum, Move, MoveOutcome, NonlinearProgram
from packcol.studies.targets import Target

_STEEP = 0.1  # d ln(objective) / d ln(input): the objective vanishes or diverges with the input
_FAR = 0.5  # on an input's scale: the search went this way, and did not merely start on a plateau

MinimumFinder = Callable[[Sequence[Target], Result], MinimumRate | None]


class Optimum(NamedTuple):
    point: Coordinates
    active: tuple[Target, ...]
    bounds: list[dict[str, Any]]  # the inputs that are at an end of their range
    notices: list[Notice]
    unbounded: SolveError | None  # if the point is only where the search gave up


def leaves_minimum_rate(case: Case, unknown: Unknown) -> bool:
    """Whether the minimum reflux or solvent for a design's targets is the same at any value of this input."""
    section, *_, key = unknown.path.split(".")
    if key == "diameter":  # unless a load is given per area
        return not case.absorber or getattr(case.absorber.gas.flow, "kind", "").endswith("_flow")
    if section == "distillation":
        return unknown.path.split(".")[1] in SPEC_NAMES
    return section == "bed" and key in ("height", "transfer_factor")


def _coordinates(point: Array) -> Coordinates:
    return tuple(point.tolist())


def _program(problem: DesignProblem, objective: DesignObjective) -> NonlinearProgram:
    targets, tolerance = problem.targets, problem.case.model.tolerance

    def function(point: Array) -> Array:
        if not isinstance(result := problem.at(_coordinates(point)), Result):
            return np.full(len(targets) + 1, math.nan)
        if objective.value(result) is None and len(problem.solved) == 1:
            _refuse_undefined(problem, objective, result)
        return np.array([objective.scaled(result), *(target.residual(result) for target in targets)])

    return NonlinearProgram(
        function,
        np.array([unknown.bounds for unknown in problem.unknowns]).reshape(-1, 2),
        np.array([target.is_limit for target in targets], dtype=bool),
        np.array([target.noise(tolerance) for target in targets]),
        tolerance,
    )


def _refuse_undefined(problem: DesignProblem, objective: DesignObjective, result: Result) -> None:
    undefined = [("target", target.text) for target in problem.targets if target.reached(result) is None]
    undefined += [(objective.sense, objective.path)] * (objective.value(result) is None)
    if undefined:
        words = "This output is undefined for this case", "Run the case to see which outputs it has"
        raise InputError(Fault(key, *words, text) for key, text in undefined)


def _pinch(problem: DesignProblem, result: Result, minimum: MinimumRate | None) -> str:
    """Words for a pinch, if the case fixes a rate below its minimum and no unknown can change either."""
    if minimum is None or not all(
        each.path != minimum.path and leaves_minimum_rate(problem.case, each) for each in problem.unknowns
    ):
        return ""
    rate, lowest = result[RATES[minimum.path]], minimum.value * (1.0 - MINIMUM_TOLERANCE)
    if problem.case.get(minimum.path) is None or not minimum.is_converged or rate >= lowest:
        return ""
    return (
        f"The {minimum} for this, and the case has {minimum.quoted(rate)}. Raise {minimum.path}, or find it "
        "too."
    )


def _infeasibility(
    problem: DesignProblem, objective: DesignObjective, point: Coordinates, minimum_for: MinimumFinder
) -> InputError | SolveError:
    if not isinstance(result := problem.at(point), Result):
        return no_solution(result, problem.paths) if problem.unknowns else result
    _refuse_undefined(problem, objective, result)
    violated, cause = problem.violated(point), ""
    if problem.unknowns and any(target.is_separation for target in violated):
        cause = azeotrope_in_words(result) or _pinch(problem, result, minimum_for(violated, result))
    broken = "; and ".join(problem.violations_in_words(point))
    place = f"The nearest is {problem.in_words(point)}, where" if problem.unknowns else "Here"
    return SolveError(
        f"No values were found that meet the targets. {place} {broken}. "
        f"{cause or 'Relax a target, or find another input too.'}",
        "target-out-of-reach",
    )


class _Diagnosis:
    """What the moves away from a minimum say of each input."""

    def __init__(
        self,
        problem: DesignProblem,
        objective: DesignObjective,
        program: NonlinearProgram,
        found: LocalMinimum,
    ) -> None:
        self._problem, self._objective, self._program, self._found = problem, objective, program, found
        self._comparative = "lower" if objective.sense == "minimize" else "higher"
        self.bounds: list[dict[str, Any]] = []
        self.notices: list[Notice] = []
        self.unbounded: SolveError | None = None
        self._edges: list[Notice] = []
        if found.moves is None:
            message = (
                f"The search ran out of solves. The targets hold here, but a {self._comparative} value of "
                f"{objective.name} may exist. Start from these values, or find fewer inputs."
            )
            self.notices.append(Notice("optimum-unconfirmed", message))
        elif found.is_fixed and problem.unknowns:
            message = f"The exact targets fix every input that varies smoothly, whatever {objective.path} is."
            fix = "Find another input too, or turn a target into a limit."
            self.notices.append(Notice("optimum-fixed", f"{message} {fix}"))
        else:
            for index, moves in enumerate(found.moves):
                self._examine(index, moves)
            self.notices += self._edges[:1]

    def _has_moved(self, move: Move) -> bool:
        return bool((move.last != self._found.point).any())

    def _is_open(self, move: Move) -> bool:
        """Whether the objective is level for as far as the input can be taken this way."""
        is_level_to_failure = move.outcome is MoveOutcome.UNDEFINED and self._has_moved(move)
        return move.outcome is MoveOutcome.BOUND or is_level_to_failure

    def _is_steep(self, index: int, move: Move) -> bool:
        if move.outcome is not MoveOutcome.WORSE or move.beyond is None or self._has_moved(move):
            return False
        rise = self._program.objective(move.beyond) - self._program.objective(move.last)
        return bool(rise > _STEEP * abs(move.beyond[index] - move.last[index]))

    def _examine(self, index: int, moves: tuple[Move, Move]) -> None:
        unknown = self._problem.unknowns[index]
        for move in moves:
            if (
                move.outcome is MoveOutcome.UNDEFINED
                and move.beyond is not None
                and not self._has_moved(move)
            ):
                self._edges.append(self._edge(unknown, move.beyond))
        is_level = any(self._has_moved(move) for move in moves)
        if is_level and not any(move.outcome is MoveOutcome.WORSE for move in moves):
            low, high = (unknown.in_words(unknown.value_at(move.last[index])) for move in moves)
            if abs(moves[1].last[index] - moves[0].last[index]) > _FAR:
                self._note_no_effect(unknown, f"from {low} to {high}")
                return
        for is_up, (move, back) in enumerate((moves, moves[::-1])):
            if self._is_open(move):
                self._examine_end(index, bool(is_up), move, back)

    def _examine_end(self, index: int, is_up: bool, move: Move, back: Move) -> None:
        unknown, name, point = self._problem.unknowns[index], self._objective.name, self._found.point
        value = unknown.value_at(point[index])
        travel = (point[index] - self._found.start[index]) * (1 if is_up else -1)
        is_there = not self._has_moved(move)
        is_asymptote = self._has_moved(back) and travel > _FAR
        is_logarithm = unknown.scale is SearchScale.LOG
        is_endless = unknown.scale is SearchScale.ASINH or (is_logarithm and is_up)
        way = "rises" if is_up else "falls"
        if (is_endless and (is_there or is_asymptote)) or (
            is_logarithm and is_there and self._is_steep(index, back)
        ):
            reached = self._objective.in_words(self._problem.result(_coordinates(point)))
            self.unbounded = self.unbounded or SolveError(
                f"There is no optimum: {name} gets {self._comparative} as {unknown.path} {way}, and no "
                f"target stops that. The search ended at {self._problem.in_words(_coordinates(point))}, "
                f"where it is {reached}. "
                f"Add a limit that does, or leave {unknown.path} out of the inputs to find.",
                "objective-unbounded",
            )
        elif is_there or is_asymptote or (not is_endless and self._has_moved(back)):
            self.bounds.append(
                {"input": unknown.path, "bound": "upper" if is_up else "lower", "value": value}
            )
            meaning = ", which stands for none" if is_logarithm else ""
            message = (
                f"{unknown.path} ran to the {'upper' if is_up else 'lower'} end of its range, at "
                f"{unknown.in_words(value)}{meaning}. If that cannot be built, add a limit."
            )
            self.notices.append(Notice("input-at-bound", message))
        else:
            self._note_no_effect(unknown, f"as it {way} from {unknown.in_words(value)}")

    def _note_no_effect(self, unknown: Unknown, span: str) -> None:
        message = f"{unknown.path} has no effect on {self._objective.name} {span}"
        self.notices.append(Notice("input-without-effect", f"{message}, so its value is not the only one."))

    def _edge(self, unknown: Unknown, beyond: Array) -> Notice:
        failure = self._problem.at(_coordinates(beyond))
        why = "An output is undefined there." if isinstance(failure, Result) else error_text(failure)
        return Notice(
            "optimum-unconfirmed",
            f"A small change of {unknown.path} leaves the column with no solution, so this is the edge of "
            f"what can be solved, and a {self._comparative} value of {self._objective.name} may lie along "
            f"it. Add a limit that keeps the design away from that edge. Beyond it: {why}",
        )


def find_optimum(problem: DesignProblem, objective: DesignObjective, minimum_for: MinimumFinder) -> Optimum:
    """A local optimum at which every target holds. The problem may have no unknowns."""
    program = _program(problem, objective)
    start = np.array([unknown.origin for unknown in problem.unknowns])
    if problem.unknowns:
        start = program.nearest_to_feasible(start)
    if not program.is_feasible(start):
        raise _infeasibility(problem, objective, _coordinates(start), minimum_for)
    found = program.minimum_from(start) if problem.unknowns else LocalMinimum(start, start, [])
    point, diagnosis = _coordinates(found.point), _Diagnosis(problem, objective, program, found)
    tolerance = problem.case.model.tolerance
    active = tuple(each for each in problem.targets if problem.residual(each, point) <= each.noise(tolerance))
    return Optimum(point, active, diagnosis.bounds, diagnosis.notices, diagnosis.unbounded)
