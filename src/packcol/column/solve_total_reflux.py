"""Solving a column at total reflux: by a march where that can be done, and else from one."""

import numpy as np

from packcol.base.errors import SolveError
from packcol.base.numerics import Array
from packcol.column.bring_in import solved_with_equipment
from packcol.column.build.physics import build_beds, most_abundant_pair
from packcol.column.build.total_reflux import end_condition, guess_from_march, total_reflux_model
from packcol.column.equipment.given_end import EndCondition
from packcol.column.failures import solver_failure
from packcol.column.march import MarchSolution
from packcol.column.model import ColumnModel
from packcol.column.physics import OLANO_ASANO, Physics
from packcol.column.solution import GALERKIN_KERNELS, Solution
from packcol.column.stage_solution import solution_of
from packcol.compiled.ahead import compile_ahead
from packcol.compiled.structs import StructArray
from packcol.flux.point import Bed, SharedFlows, call_flux_model
from packcol.solver.boundary_value import (
    INITIAL_TOLERANCE,
    NotConverged,
    continue_in_height,
    refine,
    remesh_from_segments,
    solve_on_mesh,
)
from packcol.solver.newton import IterationLimit
from packcol.solver.problem import Profile

_ROUGH_TOLERANCE, _SHORTENED = 1e-4, 1e-4
# A bed's area is adjusted to a vendor's HETP at most so often, each time by at most this factor.
_MAX_RESCALINGS, _MAX_RESCALING = 8, 2.0
_MIN_RESCALING, _CURVE_POINTS = 1e-9, 41


def _rough_march(
    physics: Physics, beds: StructArray[Bed], given: EndCondition, scale: float
) -> MarchSolution:
    """The same column with the Olano-Asano flux, and this fraction of its area."""
    beds, given = beds.copy(), given.copy()
    beds["flux_model"] = call_flux_model.address_of(OLANO_ASANO.kernel)
    beds["is_saturated"] = True
    beds["shared_flows"], given.tolerance = SharedFlows.VAPOR, _ROUGH_TOLERANCE
    beds["active_fraction"] *= scale
    return MarchSolution(physics, beds, given)


def _two_film_failure(model: ColumnModel, could_march: bool) -> SolveError:
    failure = solver_failure(model)
    if not (could_march and failure.code in ("not-converged", "liquid-split")):
        return failure
    hint = f'model.flux = "{OLANO_ASANO.name}", which has no thermodynamic factor, solves this column.'
    return SolveError(f"{failure.draft} The simpler {hint}", failure.code)


def _solve_from_march(physics: Physics, beds: StructArray[Bed], given: EndCondition) -> Solution:
    """Temperatures or parallel sections make total reflux a boundary-value problem. A march starts it."""
    compile_ahead(physics.flux.kernel, *GALERKIN_KERNELS)
    try:
        marched, is_shortened = _rough_march(physics, beds, given, 1.0), False
    except SolveError as error:
        if error.code != "no-interface":
            raise
        marched, is_shortened = _rough_march(physics, beds, given, _SHORTENED), True
    beds["first_key"] = marched.beds["first_key"]
    beds["second_key"] = marched.beds["second_key"]
    model = total_reflux_model(beds, given, marched)
    problem, statistics, tolerance = model.problem, model.statistics, physics.tolerance

    def first_profile() -> Profile:
        if not is_shortened and (
            newton := solve_on_mesh(problem, guess_from_march(model, marched), statistics, INITIAL_TOLERANCE)
        ):
            return newton.profile()
        short = guess_from_march(
            model, marched if is_shortened else _rough_march(physics, beds, given, _SHORTENED)
        )
        return continue_in_height(problem, short, statistics, short.nodes_per_element)

    try:
        profile = solved_with_equipment(model, first_profile)
        try:
            solved = refine(problem, profile, statistics, tolerance)
        except NotConverged:
            solved = refine(
                problem, remesh_from_segments(problem, profile, statistics, tolerance), statistics, tolerance
            )
    except (NotConverged, IterationLimit):
        raise _two_film_failure(
            model,
            could_march=not (
                is_shortened or physics.has_stages or physics.has_sides or beds["maldistribution"].any()
            ),
        ) from None
    return solution_of(model, solved)


def _vendor_scales(solution: Solution) -> Array:
    """By how much each bed's area must change for its Fenske stages to be those of its vendor's HETP."""
    scales = np.ones(len(solution.beds))
    for index, bed in enumerate(solution.physics.case.beds):
        stages = solution.integrals[index].stages
        if bed.hetp is not None and stages.crossing < 0 and stages.value > 0:
            heights = np.linspace(0.0, bed.height, _CURVE_POINTS if len(bed.hetp.values) > 1 else 2)
            promised = np.trapezoid(1.0 / solution.points_at(index, heights)["state"]["vendor_hetp"], heights)
            scales[index] = promised * (1.0 - bed.inactive_height / bed.height) / stages.value
    return np.clip(scales, 1.0 / _MAX_RESCALING, _MAX_RESCALING)


def _solve_beds(physics: Physics, beds: StructArray[Bed], given: EndCondition) -> Solution:
    can_march = physics.flux.is_saturated and not (beds["maldistribution"].any() or physics.has_sides)
    return (MarchSolution if can_march else _solve_from_march)(physics, beds, given)


def solve_total_reflux(physics: Physics) -> Solution:
    given, fractions = end_condition(physics)
    beds = build_beds(physics, fractions)
    if physics.has_stages or not physics.reads_keys:
        return _solve_beds(physics, beds, given)
    # A first solve chooses the keys, which these models read. A vendor's HETP is that of an even bed.
    maldistribution, beds["maldistribution"] = beds["maldistribution"].copy(), 0.0
    solution, given.chooses_keys = _solve_beds(physics, beds, given), False
    if (beds[0].first_key, beds[0].second_key) != (physics.case.column.keys or most_abundant_pair(fractions)):
        solution = _solve_beds(physics, beds, given)
    for _ in range(_MAX_RESCALINGS):
        scales = _vendor_scales(solution)
        if np.abs(scales - 1.0).max() < max(physics.tolerance, _MIN_RESCALING):
            break
        beds = beds.copy()
        beds["active_fraction"] *= scales
        solution = _solve_beds(physics, beds, given)
    if not maldistribution.any():
        return solution
    beds = beds.copy()
    beds["maldistribution"] = maldistribution
    return _solve_beds(physics, beds, given)
