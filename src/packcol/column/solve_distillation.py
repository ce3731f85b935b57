"""Solving a column at finite reflux: from the search's findings to one solution, or to a cause."""

from contextlib import suppress

from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.quoting import Quoted
from packcol.column.bring_in import continue_in_equipment, solved_with_equipment
from packcol.column.build.distillation import DistillationModel
from packcol.column.build.physics import physics_for
from packcol.column.build.sides import SideEquipment, side_equipment
from packcol.column.build.specified import SpecifiedModel
from packcol.column.build.still import StillModel
from packcol.column.build.stripper import StripperModel, is_stripper
from packcol.column.failures import solver_failure
from packcol.column.physics import Physics
from packcol.column.search import causes
from packcol.column.search.descent import Descent, Ending, descent_from, leaves_reflux_open, refined
from packcol.column.search.multistart import Search, search
from packcol.column.search.operating_point import OperatingPoint
from packcol.column.solution import Solution
from packcol.column.solve_stripper import solve_stripper
from packcol.column.stage_solution import solution_of
from packcol.correlations.efficiency import ENTRAINMENT_STARTS
from packcol.solver.boundary_value import NotConverged, RefinedSolution, initial_solution
from packcol.solver.newton import IterationLimit
from packcol.solver.problem import Profile

_ABOVE_BUBBLE_POINT = 0.01  # K
_BELOW_BUBBLE_POINT, _MAX_REFLUX_TRIALS = 0.05, 5  # the first in K
_NEARLY = 0.9
_FIRST_FRACTION = 0.3  # of the side equipment, if the column would be dry without it


def _over_still(model: StillModel) -> Search:
    def first_profile() -> Profile:
        return initial_solution(model.problem, model.flat_guess(), model.statistics, model.physics.tolerance)

    try:
        model.flat_guess()
        start = solved_with_equipment(model, first_profile)
        found = descent_from(OperatingPoint(model, start, model.first_specifications, model.specifications))
    except (NotConverged, IterationLimit):
        raise solver_failure(model) from None
    return Search([found], is_complete=found.ending != Ending.FAILED)


def _from_bare_column(model: DistillationModel) -> list[Descent]:
    """Meet the specifications without the side equipment, and hold them as it is brought in."""
    specs = model.specifications

    def bare_profile() -> Profile:
        model.update_estimate()
        if not (solutions := search(model, specs, finds_others=False).solutions):
            raise NotConverged
        solutions[0].point.restore()
        model.specify(specs)
        return solutions[0].point.profile

    try:
        profile = continue_in_equipment(model, bare_profile, _FIRST_FRACTION * model.needs_exchanger)
        point, solved = refined(OperatingPoint(model, profile, specs, specs))
        # Specifications that leave the reflux open give no slopes, so those are taken at fixed ratios.
        is_open = not model.are_local(specs) and leaves_reflux_open(
            point.moved_to(point.profile, point.ratios)
        )
    except (NotConverged, IterationLimit):
        return []
    finally:
        model.update_estimate()
    return [Descent(Ending.DEGENERATE if is_open else Ending.MET, point, solved)]


def _with_feeds(model: DistillationModel) -> Search:
    try:
        searched = search(model, model.specifications)
    except (NotConverged, IterationLimit):
        searched = Search([], is_complete=False)
    if not searched.solutions and model.sides.adjustable and (found := _from_bare_column(model)):
        return Search(found, is_complete=True)
    return searched


def _loses_efficiency(point: OperatingPoint) -> bool:
    """Whether some bed is near enough to flood for that."""
    point.restore()
    integrals = solution_of(point.model, RefinedSolution(point.profile, 0.0, 0.0)).integrals
    return bool((integrals["flood_fraction"] > _NEARLY * ENTRAINMENT_STARTS).any())


def _solution(found: Descent) -> Solution:
    assert found.solved is not None
    found.point.restore()
    found.point.model.choose_keys(found.solved.profile)
    return solution_of(found.point.model, found.solved)


def _preferred(model: SpecifiedModel, solutions: list[Descent]) -> tuple[Descent, list[Notice]]:
    """The one that is not flooded and has the least duty, and a warning of each other."""
    if len(solutions) == 1:
        return solutions[0], []
    ranked = []
    for found in solutions:
        is_flooded = bool((_solution(found).integrals["flood_fraction"] >= 1.0).any())
        duty = max(abs(end.duty) for end in (model.reboiler, model.condenser) if end is not None)
        flows, distillate = found.point.flows, found.point.distillate
        molar_masses = model.physics.mixture.molar_masses[found.point.present]
        molar_mass = found.point.reading.distillate @ molar_masses / distillate
        flow = Quoted(distillate, "mol/s", molar_mass=molar_mass)
        words = f"{flow:.4g} of distillate, a reflux ratio of {found.point.reflux_ratio:.4g}"
        words += f" and a duty of {Quoted(duty, 'W'):.4g}" if duty > 0 else ""
        ranked.append((is_flooded, duty or flows.boilup, words + ", and floods" * is_flooded, found))
    (*_, own, best), *others = sorted(ranked, key=lambda entry: entry[:2])
    messages = (
        f"Another steady state meets the same specifications: it has {words}. This result has {own}. "
        "To get the other, specify its reflux ratio and its distillate."
        for _, _, words, _ in others
    )
    return best, [Notice("several-solutions", message) for message in messages]


def _without_loss_near_flood(physics: Physics) -> Solution | None:
    """More reflux can cost more efficiency than it gains. Then the column that would meet its specifications
    but for that loss says more than an error: it shows the flood, and the diameter that would avoid it.
    """
    losing = [number for number, bed in enumerate(physics.correlations, 1) if bed.record.loses_near_flood]
    if not losing:
        return None
    changed = physics.case.replace({f"bed.{number}.model.efficiency_loss": False for number in losing})
    try:
        solution = solve_distillation(physics_for(changed))
    except SolveError:
        return None
    message = (
        "The specifications could not be met while efficiency is lost near flood, so this result leaves that "
        "loss out. A real column would probably not reach them. Widen it."
    )
    solution.notices.append(Notice("limited-by-flood", message))
    return solution if (solution.integrals["flood_fraction"] > ENTRAINMENT_STARTS).any() else None


def _searched(physics: Physics, sides: SideEquipment) -> tuple[StillModel | DistillationModel, Search]:
    model = StillModel(physics) if physics.has_still else DistillationModel(physics, sides)
    return model, _over_still(model) if isinstance(model, StillModel) else _with_feeds(model)


def _liquid_reflux_temperature(physics: Physics, key: str, bubble: float) -> float:
    """One just below the bubble point. That moves with the reflux's temperature, so each is tried."""
    with suppress(InputError, SolveError):
        for _ in range(_MAX_REFLUX_TRIALS):
            trial = bubble - _BELOW_BUBBLE_POINT
            changed = physics_for(physics.case.replace({key: trial}))
            model, searched = _searched(changed, side_equipment(changed))
            if not searched.solutions or model.condenser is None:
                break
            _solution(_preferred(model, searched.solutions)[0])
            if (bubble := model.condenser.bubble_temperature) >= trial:
                return trial
    return bubble - _BELOW_BUBBLE_POINT


def _check_condenser(point: OperatingPoint) -> None:
    if error := causes.one_phase_condensate(point):
        raise error
    model = point.model
    end, key = model.condenser, "decanter.temperature" if model.has_decanter else "reflux_temperature"
    if end is not None and end.reflux_temperature > end.bubble_temperature + _ABOVE_BUBBLE_POINT:
        path = f"distillation.{key}"
        given = Quoted(end.reflux_temperature, "K", key=path)
        advised = given._replace(
            number=_liquid_reflux_temperature(model.physics, path, end.bubble_temperature)
        )
        raise SolveError(
            f"{path} = {given:.2f} is above the reflux's bubble point, "
            f"so it would not be liquid. Give {advised:.2f} or less"
            + ("." if model.has_decanter else ", or leave it out."),
            "reflux-not-liquid",
        )


def solve_distillation(physics: Physics) -> Solution:
    sides = side_equipment(physics)
    if is_stripper(physics, sides):
        return solve_stripper(StripperModel(physics, sides))
    model, searched = _searched(physics, sides)
    if not (solutions := searched.solutions):
        nears_flood = searched.is_complete and any(
            _loses_efficiency(found.point) for found in searched.descents
        )
        if nears_flood and (flooded := _without_loss_near_flood(physics)):
            return flooded
        if isinstance(model, StillModel):
            raise causes.still_out_of_reach(searched.descents[0])
        raise causes.out_of_reach(model, searched)
    found, notices = _preferred(model, solutions)
    if found.ending == Ending.DEGENERATE:
        raise causes.left_open(found.point)
    solution = _solution(found)
    _check_condenser(found.point)
    solution.notices += notices
    if found.shortfall:
        message = (
            "The bed is far taller than this perfectly sharp split needs, and the place of its front is lost "
            f"in rounding. The specification is met to {found.shortfall:.0e} of itself, and impurities "
            "of that size or less are upper bounds."
        )
        solution.notices.append(Notice("sharp-split", message))
    return solution
