"""From a flat guess to a profile within the tolerance, through a sequence of fallbacks.

Mixed segments come first, since they keep every amount positive. Their solution gives the mesh and the
start for polynomial elements, which are then refined until two solutions of different degree agree.
"""

import logging
from typing import NamedTuple

import numpy as np

from packcol.solver import mesh
from packcol.solver.mesh import equidistributed_mesh, error_indicators, interpolate_profile, subdivide
from packcol.solver.newton import Newton, SolverStatistics
from packcol.solver.problem import BoundaryValueProblem, Profile

_log = logging.getLogger("packcol.solver")

# Newton's tolerances: on mixed segments, in a fallback, on the first polynomials, and to close the balances.
SEGMENT_TOLERANCE, _FALLBACK_TOLERANCE, INITIAL_TOLERANCE, _BALANCE_TOLERANCE = 1e-3, 1e-4, 2e-5, 1e-9
_UNREFINED_TOLERANCE = 5e-4  # on first polynomials that are too coarse to estimate the next ones' error
_TIGHT_TOLERANCE = 3e-8  # from which the elements start with one more node
# Jacobians allowed: on mixed segments, on polynomials, for the shortest bed, a taller one, and the balances.
_MIXED_JACOBIANS, _JACOBIANS, _SHORT_JACOBIANS, _TALLER_JACOBIANS, _BALANCE_JACOBIANS = 20, 12, 30, 10, 2
_MAX_SEGMENTS, _PSEUDO_TRANSIENT_SEGMENTS = 400, 60  # beyond which to give up, and to try pseudo-time too
_FALLBACK_PIECES, _REMESH_PIECES = 3, 4

# Continuation in height multiplies the height by a ratio, which is raised to a power after each trial.
_FIRST_HEIGHT_FACTOR, _FIRST_RATIO, _MIN_RATIO, _MAX_RATIO = 1e-4, 2.0, 1.002, 3.0
_FIRST_STAGE_FACTOR = 1e-12  # since a stage is a segment of very many transfer units
_POWER_ON_SUCCESS, _POWER_ON_FAILURE = 1.4, 0.4

_MAX_REFINEMENTS, _MAX_FAILURES, _MAX_MATRIX_ENTRIES = 16, 2, 2e7
_NEWTON_FRACTION, _MAX_NEWTON_TOLERANCE = 0.05, 1e-5  # Newton's tolerance is this fraction of the mesh's
_THRESHOLD_RATIO, _MIN_THRESHOLD = 10.0, 1e-40  # the indicators' threshold starts above, and falls, by this
_USUAL_CONTRACTION = 0.1  # of the error in one round
_MARGIN, _SLOW_MARGIN = 3.0, 10.0  # by which the error estimate must be inside the tolerance
_STALLED_ROUNDS, _STALLED_CONTRACTION = 4, 0.5
_ROUNDS_BEFORE_KINK = 2  # within the tolerance
_KINK_WEIGHT = 0.03  # across a kink the error goes as the jump itself, not as its square


class NotConverged(Exception):
    """Every fallback failed."""


class RefinedSolution(NamedTuple):
    profile: Profile
    error: float  # estimated at the outlets, on the tolerance's scale
    bulk_error: float  # the same, with no special regard for traces


def solve_on_mesh(
    problem: BoundaryValueProblem,
    start: Profile,
    statistics: SolverStatistics,
    tolerance: float,
    pseudo_transient: bool = True,
) -> Newton | None:
    """Newton's method from `start`; if that fails, pseudo-transient continuation from it."""
    include_traces, nodes = tolerance < SEGMENT_TOLERANCE, start.nodes_per_element
    newton = Newton(problem, start, statistics)
    if newton.converge(tolerance, _MIXED_JACOBIANS if nodes == 1 else _JACOBIANS, include_traces):
        return newton
    if not pseudo_transient:
        return None
    _log.debug("Newton failed on %d nodes, %d to an element; trying pseudo-time", len(start.values), nodes)
    newton = Newton(problem, start, statistics)
    return newton if newton.pseudo_transient(tolerance, include_traces) else None


def continue_in_height(
    problem: BoundaryValueProblem, flat: Profile, statistics: SolverStatistics, nodes_per_element: int
) -> Profile:
    """Natural-parameter continuation, from a bed so short that the flat guess is nearly its solution."""
    _log.debug("continuing in height, %d nodes to an element", nodes_per_element)
    reached = _FIRST_STAGE_FACTOR if problem.stages else _FIRST_HEIGHT_FACTOR
    newton = Newton(problem, flat, statistics, reached)
    if not newton.converge(SEGMENT_TOLERANCE, _SHORT_JACOBIANS, include_traces=False):
        raise NotConverged
    profile, ratio = newton.profile(), _FIRST_RATIO
    while reached < 1.0:
        statistics.tallest = profile
        start, trial = profile, min(1.0, reached * ratio)
        if nodes_per_element > 1:
            start = interpolate_profile(profile, equidistributed_mesh(problem, profile), nodes_per_element)
        newton = Newton(problem, start, statistics, trial)
        if newton.converge(_FALLBACK_TOLERANCE, _TALLER_JACOBIANS):
            profile, reached, ratio = newton.profile(), trial, min(ratio**_POWER_ON_SUCCESS, _MAX_RATIO)
        else:
            _log.debug("no solution at %.3g of the height, from %.3g", trial, reached)
            if (ratio := (trial / reached) ** _POWER_ON_FAILURE) < _MIN_RATIO:
                raise NotConverged
    return profile


def initial_nodes_per_element(problem: BoundaryValueProblem, tolerance: float) -> int:
    """For the first polynomial elements: degree 2, or 3 at a tight tolerance. Stages stay mixed."""
    return 1 if problem.stages else 3 if tolerance > _TIGHT_TOLERANCE else 4


def _from_segments(
    problem: BoundaryValueProblem,
    newton: Newton | None,
    statistics: SolverStatistics,
    tolerance: float,
    retry: bool,
) -> Profile | None:
    """From solved mixed segments to polynomial elements; with `retry`, from ever finer segments."""
    nodes, pseudo_transient = initial_nodes_per_element(problem, tolerance), False
    newton_tolerance = INITIAL_TOLERANCE if tolerance >= INITIAL_TOLERANCE else _UNREFINED_TOLERANCE
    while newton:
        segments = newton.profile()
        start = interpolate_profile(segments, equidistributed_mesh(problem, segments), nodes)
        if newton := solve_on_mesh(problem, start, statistics, newton_tolerance, pseudo_transient):
            return newton.profile()
        if retry and (count := len(segments.values)) <= _MAX_SEGMENTS:
            _log.debug("polynomials failed from %d segments; dividing them", count)
            finer = interpolate_profile(segments, subdivide(segments.edges, _FALLBACK_PIECES), 1)
            newton = solve_on_mesh(problem, finer, statistics, _FALLBACK_TOLERANCE)
            pseudo_transient = count > _PSEUDO_TRANSIENT_SEGMENTS
    return None


def remesh_from_segments(
    problem: BoundaryValueProblem, profile: Profile, statistics: SolverStatistics, tolerance: float
) -> Profile:
    """Back through mixed segments, whose mesh finds a front that the polynomials have stepped over."""
    if problem.stages:
        raise NotConverged
    _log.debug("no higher degree converged; meshing again from segments")
    start = interpolate_profile(profile, subdivide(profile.edges, _REMESH_PIECES), 1)
    segments = solve_on_mesh(problem, start, statistics, _FALLBACK_TOLERANCE)
    if remeshed := _from_segments(problem, segments, statistics, tolerance, retry=True):
        return remeshed
    raise NotConverged


def initial_solution(
    problem: BoundaryValueProblem,
    flat: Profile,
    statistics: SolverStatistics,
    tolerance: float,
    all_fallbacks: bool = True,
) -> Profile:
    """From flat mixed segments to polynomial elements. Without `all_fallbacks`, slow ones are left out."""
    segments = solve_on_mesh(problem, flat, statistics, SEGMENT_TOLERANCE)
    if segments and problem.stages:
        return segments.profile()
    if profile := _from_segments(problem, segments, statistics, tolerance, all_fallbacks):
        return profile
    if not all_fallbacks:
        raise NotConverged
    return continue_in_height(problem, flat, statistics, initial_nodes_per_element(problem, tolerance))


def _estimate_error(problem: BoundaryValueProblem, newer: Profile, older: Profile) -> RefinedSolution:
    """How far two solutions differ at the outlets, or the newer one dips below zero anywhere."""
    change, scales = np.abs(newer.outlets - older.outlets), mesh.error_scales(problem, newer.outlets)
    is_amount = problem.is_amount[: problem.differential_count]
    dips = np.maximum(-newer.outflows.min(axis=0), 0.0) / problem.max_amount[: problem.differential_count]
    dip = float(dips[is_amount].max())
    bulk = (change / scales.max(axis=1, keepdims=True, where=is_amount, initial=0.0))[:, is_amount]
    return RefinedSolution(newer, max(float((change / scales).max()), dip), max(float(bulk.max()), dip))


def refine(
    problem: BoundaryValueProblem, profile: Profile, statistics: SolverStatistics, tolerance: float
) -> RefinedSolution:
    """Raise the degree and cut elements until the outlets stop changing, or no more can be afforded."""
    if problem.stages:
        if not (newton := solve_on_mesh(problem, profile, statistics, min(tolerance, _BALANCE_TOLERANCE))):
            raise NotConverged
        return RefinedSolution(newton.profile(), 0.0, 0.0)
    first, threshold = initial_nodes_per_element(problem, tolerance), _THRESHOLD_RATIO * tolerance
    newton_tolerance = min(_NEWTON_FRACTION * tolerance, _MAX_NEWTON_TOLERANCE)
    edges = mesh.refine_mesh(profile, error_indicators(problem, profile), threshold)
    failures, errors = 0, list[float]()
    for _ in range(_MAX_REFINEMENTS):
        # The degree changes every round, so that each element's error shows in the difference.
        nodes = first + 1 if profile.nodes_per_element != first + 1 else first + 2
        if sum(map(len, edges)) * (nodes * problem.differential_count) ** 2 > _MAX_MATRIX_ENTRIES:
            break
        for interpolate, is_fallback in ((interpolate_profile, False), (mesh.interpolate_linearly, True)):
            start = interpolate(profile, edges, nodes)
            if newton := solve_on_mesh(problem, start, statistics, newton_tolerance, is_fallback):
                break
        else:
            if (failures := failures + 1) > _MAX_FAILURES:
                break
            edges = subdivide(edges, 2)
            continue
        latest, (profile, error, bulk_error) = newton, _estimate_error(problem, newton.profile(), profile)
        _log.debug("%d nodes, %d to an element: error %.2g", len(profile.values), nodes, error)
        # A kink in a correlation shows as slow convergence, and there one small difference can be chance.
        is_slow = bool(errors) and error > _USUAL_CONTRACTION * errors[-1]
        margin = _SLOW_MARGIN if is_slow and errors[-1] > tolerance else _MARGIN
        errors.append(error)
        # Where rounding sets the error, as next to a sharp split, more nodes only add to it.
        early, late = errors[:-_STALLED_ROUNDS], errors[-_STALLED_ROUNDS:]
        if error * margin <= tolerance or (len(early) > 1 and min(late) > _STALLED_CONTRACTION * min(early)):
            break
        # The first mesh was cut for this degree. Only a higher one on the same mesh tells how well.
        if len(errors) > 1:
            # Looking for a kink cuts nearly every element. If only the margin is lacking, that can wait.
            can_wait = error <= tolerance and sum(each <= tolerance for each in errors) <= _ROUNDS_BEFORE_KINK
            kink_weight = _KINK_WEIGHT if is_slow and not can_wait else 0.0
            indicators = [s + kink_weight * np.sqrt(s) for s in error_indicators(problem, profile)]
            largest = max(float(s.max()) for s in indicators)
            threshold = max(min(threshold, largest) / _THRESHOLD_RATIO, _MIN_THRESHOLD)
            edges = mesh.refine_mesh(profile, indicators, threshold)
    if not errors:
        raise NotConverged
    if newton_tolerance > _BALANCE_TOLERANCE and latest.converge(_BALANCE_TOLERANCE, _BALANCE_JACOBIANS):
        profile = latest.profile()
    return RefinedSolution(profile, error, bulk_error)
