"""Solving each kind of column: from a first guess, through its fallbacks, to a solution or a cause."""

import numpy as np

from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.quoting import Quoted
from packcol.case.case import Case
from packcol.column import diagnose
from packcol.column.batch.startup import startup_of
from packcol.column.batch.steps import solve_batch
from packcol.column.bring_in import solved_with_equipment
from packcol.column.build.absorber import AbsorberModel
from packcol.column.build.junctions import WiredModel
from packcol.column.build.mixture import mixture_for
from packcol.column.build.physics import physics_for
from packcol.column.failures import correlation_failure, place_in_words, solver_failure
from packcol.column.march import MARCH_KERNELS
from packcol.column.physics import Physics
from packcol.column.solution import GALERKIN_KERNELS, Solution
from packcol.column.solve_distillation import solve_distillation
from packcol.column.solve_total_reflux import solve_total_reflux
from packcol.column.stage_solution import solution_of
from packcol.compiled.ahead import compile_ahead
from packcol.flux.maxwell_stefan import maxwell_stefan
from packcol.solver.boundary_value import (
    NotConverged,
    initial_solution,
    refine,
)
from packcol.solver.newton import IterationLimit
from packcol.solver.problem import Profile

_BARELY_SOLUBLE = 0.02  # the fraction of a gas that the liquid could take up
_CHECKED_INTERFACES = 3  # in each bed


def solve_column(case: Case) -> Solution:
    """Raises `InputError` if the case cannot be used, and `SolveError` if it has no solution."""
    compile_ahead(*(MARCH_KERNELS if case.total_reflux else (maxwell_stefan, *GALERKIN_KERNELS)))
    try:
        solution = _SOLVE_BY_KIND[case.kind](physics_for(case))
    except SolveError as error:
        doubts = [notice.draft for notice in mixture_for(case).notices if notice.severity == "serious"]
        if doubts and error.code in ("not-converged", "no-equilibrium"):
            raise SolveError(
                f"{error.draft} The equilibrium is in doubt too: {doubts[0]}", error.code
            ) from None
        raise
    except InputError as error:
        raise InputError(error.faults, error.source or case.source) from None
    if isinstance(solution.model, WiredModel) and (key := solution.model.sides.overdrawn):
        raise SolveError(
            f"The column runs dry: {key}.flow takes more liquid than there is. Lower it.", "dry-bed"
        )
    if solution.physics.mixture.spec.is_cubic:
        _check_two_phases(solution)
    if case.total_reflux and case.total_reflux.charge:
        try:
            solution.startup = startup_of(solution)
        except SolveError as error:
            solution.notices.append(
                Notice("batch-stalled", f"The start-up could not be followed. {error.draft}")
            )
    return solution


def _check_two_phases(solution: Solution) -> None:
    """An equation of state also balances a bed whose interface is one phase, or an impossible one."""
    mixture = solution.physics.mixture
    for bed, height in enumerate(solution.beds["height"]):
        points = solution.points_at(bed, heights := np.linspace(0.0, height, _CHECKED_INTERFACES))
        for k in range(_CHECKED_INTERFACES):
            x, y = (points[name][k, : mixture.count] for name in ("x_interface", "y_interface"))
            T, P = points["interface_temperature"][k], points["vapor"]["pressure"][k]
            if not mixture.are_two_phases(x, y, T, P):
                place = place_in_words(solution.physics, bed, float(heights[k]))
                raise SolveError(
                    f"At {Quoted(T, 'K'):.0f} and {Quoted(P / 1e5, 'bar'):.4g}, {place}, the mixture is too "
                    "near its critical point to be a liquid and a vapor. Lower the pressure.",
                    "near-critical",
                )


def _without_dissolved_carrier(model: AbsorberModel) -> Solution | None:
    """With no liquid film, a gas that barely dissolves must saturate the liquid in no height at all."""
    physics, fed = model.physics, model.fed
    is_carrier = (
        physics.mixture.transfers & (fed.gas > 0) & (fed.liquid == 0) & (fed.max_transfer < _BARELY_SOLUBLE)
    )
    carriers = [physics.mixture.names[i] for i in np.flatnonzero(is_carrier) if i != model.beds[0].first_key]
    if not carriers or all(bed.record.has_liquid_film for bed in physics.correlations):
        return None
    solution = _solve_absorber(
        physics_for(physics.case.replace({f"component.{name}.phase": "gas" for name in carriers}))
    )
    message = f"With no liquid film, the little {' and '.join(carriers)} that dissolves is left out."
    solution.notices.append(Notice("carrier-insoluble", message))
    return solution


def _after_absorber_failed(model: AbsorberModel) -> Solution:
    cause = correlation_failure(model) or diagnose.vanishing_stream(model) or diagnose.unbounded_rate(model)
    if cause is None and (simpler := _without_dissolved_carrier(model)):
        return simpler
    try:
        raise cause or diagnose.with_inlet_doubts(model, solver_failure(model)) from None
    finally:
        del cause  # or its traceback would keep this frame, and the whole model, in a cycle


def _solve_absorber(physics: Physics) -> Solution:
    model = AbsorberModel(physics)
    problem, statistics = model.problem, model.statistics

    def first_profile() -> Profile:
        profile = initial_solution(problem, model.flat_guess(), statistics, physics.tolerance)
        if model.sides.pumparounds and (error := diagnose.evaporated_make_up(model, profile)):
            raise error
        return profile

    try:
        profile = solved_with_equipment(model, first_profile)
        solution = solution_of(model, refine(problem, profile, statistics, physics.tolerance))
    except (NotConverged, IterationLimit):
        return _after_absorber_failed(model)
    solution.described["reactions"] = model.reactions
    solution.notices += model.notices
    return solution


_SOLVE_BY_KIND = {
    "total_reflux": solve_total_reflux,
    "distillation": solve_distillation,
    "absorber": _solve_absorber,
    "batch": solve_batch,
}
