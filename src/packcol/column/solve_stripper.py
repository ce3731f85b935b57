"""Solving a stripper: at a boil-up that is sure to work, and from there toward its specifications."""

from contextlib import suppress

import numpy as np

from packcol.base.errors import SolveError
from packcol.base.text import enumeration
from packcol.column.bring_in import solved_with_equipment
from packcol.column.build.guess import on_first_mesh
from packcol.column.build.stripper import StripperModel
from packcol.column.equipment.specification import Specified
from packcol.column.failures import solver_failure
from packcol.column.search.descent import Descent, Ending, descent_from, refined
from packcol.column.search.operating_point import OperatingPoint
from packcol.column.solution import Solution
from packcol.column.stage_solution import solution_of
from packcol.solver.boundary_value import (
    INITIAL_TOLERANCE,
    NotConverged,
    initial_solution,
    solve_on_mesh,
)
from packcol.solver.newton import IterationLimit
from packcol.solver.problem import Profile

_MORE_STEAM, _LESS_STEAM = 3.0, (0.5, 0.25, 0.1)
_NEXT_TO_NOTHING = 0.05  # of the key, stripped


def _first_point(model: StripperModel, boilup: float, all_fallbacks: bool) -> OperatingPoint:
    guess, first = model.flat_guess(boilup)
    problem, statistics, tolerance = model.problem, model.statistics, model.physics.tolerance
    profile = solved_with_equipment(
        model, lambda: initial_solution(problem, guess, statistics, tolerance, all_fallbacks)
    )
    return OperatingPoint(model, profile, first, model.specifications)


def _descent(model: StripperModel) -> Descent:
    """With little steam, a front where it condenses can stop the descent. A start beyond that passes it."""
    usual, given, descents = model.usual_boilup(), model.given_boilup() or 0.0, list[Descent]()
    ample = max(usual, given)
    less = [given] if given else [model.usual_boilup(part) for part in _LESS_STEAM]
    starts = [
        (ample, False),
        *((boilup, False) for boilup in less if boilup < usual),
        (_MORE_STEAM * ample, False),
        (ample, True),
    ]
    for boilup, all_fallbacks in starts:
        if descents and boilup >= ample:
            break
        with suppress(NotConverged):
            point = _first_point(model, boilup, all_fallbacks)
            descents.append(descent_from(point) if point.wanted else Descent(Ending.MET, *refined(point)))
            if descents[-1].ending != Ending.FAILED:
                return descents[-1]
    if not descents:
        raise NotConverged
    return min(descents, key=lambda found: found.point.distance)


def _cause(point: OperatingPoint) -> str:
    """What the nearest column shows."""
    model = point.model
    assert isinstance(model, StripperModel)
    key = int(np.searchsorted(point.present, model.beds[0].first_key))
    is_short = any(
        spec.kind == Specified.DUTY and spec.value < met.value
        for spec, met in zip(point.wanted, point.achieved, strict=True)
    )
    if is_short and point.reading.distillate[key] < _NEXT_TO_NOTHING * point.reading.bottoms[key]:
        return "That heat only brings the feeds to the boil, and stripping takes more."
    with suppress(NotConverged, IterationLimit):
        flood = np.fmax.reduce(solution_of(model, refined(point)[1]).integrals["flood_fraction"])
        if flood > 1:
            return f"There the packing is at {100 * flood:.0f} % of flood. Widen the column."
    return ""


def _out_of_reach(found: Descent) -> SolveError:
    wanted, achieved = (enumeration(map(str, specs)) for specs in (found.point.wanted, found.point.achieved))
    nearest = f"The nearest that works is {achieved}. {_cause(found.point)}".strip()
    if found.ending == Ending.FAILED:
        message = f"No stripper was found with {wanted}, and none was shown to be impossible."
        return SolveError(f"{message} {nearest}", "not-converged")
    return SolveError(f"{wanted} is out of reach. {nearest}", "out-of-reach")


def _from_profile(model: StripperModel, start: Profile) -> Descent | None:
    """By Newton's method on the specifications themselves."""
    model.flat_guess(model.usual_boilup())
    model.specify(model.specifications)
    if start.values.shape[1] != len(model.layout.names):
        return None
    start = on_first_mesh(model, start)
    with suppress(NotConverged):
        if newton := solve_on_mesh(model.problem, start, model.statistics, INITIAL_TOLERANCE, False):
            point = OperatingPoint(model, newton.profile(), model.specifications, model.specifications)
            return Descent(Ending.MET, *refined(point))
    return None


def solve_stripper(model: StripperModel, start: Profile | None = None) -> Solution:
    """`start` is the solution of a stripper much like it."""
    try:
        found = (start and _from_profile(model, start)) or _descent(model)
    except (NotConverged, IterationLimit):
        raise solver_failure(model) from None
    if found.solved is None:
        raise _out_of_reach(found)
    found.point.restore()
    return solution_of(model, found.solved)
