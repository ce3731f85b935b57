"""Damped Newton iteration and pseudo-transient continuation on one mesh, as one compiled call."""

import math
from typing import NamedTuple

from packcol.base.constants import TINY
from packcol.base.numerics import Array, Matrices, Matrix
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Struct
from packcol.solver.equations import (
    Equations,
    Jacobian,
    difference_border,
    difference_nodes,
    eliminate_algebraic,
    evaluate,
)
from packcol.solver.linear_system import Factors, factor_system, solve_system
from packcol.solver.step_control import Limits, StepNorms, step_norms, take_step

_MAX_OVER_LIMIT = 3.0  # a step is scaled to at most this many times max_step, and then clipped
_MAX_BACKTRACKS, _BACKTRACKING = 6, 0.4
_MIN_DAMPING = 1e-14  # times 1 / length; it keeps the matrix regular where nothing fixes a front's position
# A Jacobian is kept while steps are small and contract this fast. One from another mesh gets a small step.
_SMALL_STEP, _REUSE_CONTRACTION = 0.1, 0.2
# A very sharp split leaves its front free to jitter with rounding, while the equations hold this well.
_JITTER_RESIDUAL, _JITTER_STEP, _JITTER_CONTRACTION = 1e-9, 1e-3, 0.5

# Pseudo-time steps, over the length, and the changes in a step that steer them, on the streams' scale.
_FIRST_DT, _MIN_DT, _STEADY_DT = 0.05, 1e-5, 1e9
_TARGET_CHANGE, _MAX_CHANGE, _STEADY_CHANGE = 0.3, 0.6, 1e-2
_DT_CUT, _MAX_DT_GROWTH = 0.3, 30.0
_MAX_TIME_STEPS_MIXED, _MAX_TIME_STEPS = 480, 80


class Control(Struct):
    """What an iteration is asked for, and what it has done."""

    tolerance: float
    divergence: float  # it gives up at a step that is this many times the smallest so far
    length: float  # of all sections together
    max_jacobians: int  # in Newton's method
    affordable_jacobians: float  # in all; one more is counted, and ends the iteration
    jacobians: int
    failure: int  # the status of the last evaluation that failed, or 0
    failed_node: int
    logged_steps: int
    include_traces: bool
    has_factors: bool
    has_differenced: bool  # so the nodes' derivatives are those in the Jacobian, and not the inherited ones


class Workspace(NamedTuple):
    inherited: Matrices  # the nodes' derivatives from another mesh or instant, or no rows
    values: Matrix  # this and the next are the iterate before a step
    border: Array
    failed_values: Array  # at the node that failed
    # A row for each step: its StepNorms, and dt. Newton's own is infinite with a new Jacobian, and else 0.
    log: Matrix


@kernel
def evaluate_iterate(equations: Equations, work: Workspace, control: Control) -> bool:
    """False if the model fails there, which `control` then records."""
    status, node = evaluate(equations)
    if status != 0:
        control.failure, control.failed_node = status, node
        for i in range(len(work.failed_values) if node >= 0 else 0):
            work.failed_values[i] = equations.values[node, i]
    return status == 0


@kernel
def _linearize(
    equations: Equations, jacobian: Jacobian, work: Workspace, control: Control, is_inherited: bool
) -> bool:
    """False if no more Jacobians can be afforded."""
    if not is_inherited:
        control.jacobians += 1
        if control.jacobians > control.affordable_jacobians:
            return False
        difference_nodes(equations, jacobian)
        control.has_differenced = True
    difference_border(equations, jacobian)
    eliminate_algebraic(work.inherited if is_inherited else jacobian.nodes, jacobian)
    return True


@kernel
def _log_step(work: Workspace, control: Control, step: StepNorms, dt: float) -> None:
    if control.logged_steps < len(work.log):
        row = work.log[control.logged_steps]
        row[0], row[1], row[2], row[3] = step
        row[4] = dt
        control.logged_steps += 1


@kernel
def _copy_iterate(values: Matrix, border: Array, to_values: Matrix, to_border: Array) -> None:
    for node in range(len(values)):
        for i in range(values.shape[1]):
            to_values[node, i] = values[node, i]
    for i in range(len(border)):
        to_border[i] = border[i]


@kernel
def _advance(
    equations: Equations, factors: Factors, limits: Limits, work: Workspace, control: Control, length: float
) -> float:
    """Take the step, backtracking until the model accepts it. Returns the step length, or 0."""
    _copy_iterate(equations.values, equations.border, work.values, work.border)
    for _ in range(_MAX_BACKTRACKS):
        take_step(equations, factors, limits, work.values, work.border, length)
        if evaluate_iterate(equations, work, control):
            return length
        length *= _BACKTRACKING
    _copy_iterate(work.values, work.border, equations.values, equations.border)
    evaluate_iterate(equations, work, control)
    return 0.0


@kernel
def _longest(step: StepNorms) -> float:
    return min(1.0, _MAX_OVER_LIMIT / max(step.over_limit, TINY))


@kernel
def _follow_pseudo_time(
    equations: Equations,
    jacobian: Jacobian,
    factors: Factors,
    limits: Limits,
    work: Workspace,
    control: Control,
) -> bool:
    """Pseudo-transient continuation (Kelley and Keyes, 1998). Returns whether it came near a steady state.

    It takes linearly implicit Euler steps of M dy/dt = +-(f - dy/dz), which grow while little changes.
    """
    dt, min_dt, steady_dt = _FIRST_DT * control.length, _MIN_DT * control.length, _STEADY_DT * control.length
    for _ in range(_MAX_TIME_STEPS_MIXED if len(equations.outflow) == 1 else _MAX_TIME_STEPS):
        if not _linearize(equations, jacobian, work, control, False):
            return False
        while True:
            factor_system(equations, jacobian, factors, 1.0 / dt)
            solve_system(equations, jacobian, factors)
            step = step_norms(equations, factors, limits)
            if (step.bulk < _MAX_CHANGE and step.over_limit < _MAX_OVER_LIMIT) or dt < min_dt:
                break
            dt *= _DT_CUT
        _log_step(work, control, step, dt)
        if not math.isfinite(step.bulk):
            return False
        change = max(step.bulk, TINY)
        length = _advance(
            equations, factors, limits, work, control, min(_longest(step), _MAX_CHANGE / change)
        )
        if length == 0.0 and dt < min_dt:
            return False
        if dt >= steady_dt and change < _STEADY_CHANGE:
            return True
        growth = min(_MAX_DT_GROWTH, max(1.0, _TARGET_CHANGE / change))
        dt = min(dt * (growth if length == 1.0 else _DT_CUT), steady_dt)
    return False


@kernel
def iterate(
    equations: Equations,
    jacobian: Jacobian,
    factors: Factors,
    limits: Limits,
    work: Workspace,
    control: Control,
    in_pseudo_time_first: bool,
) -> bool:
    """Iterate J dx = -F until dx is within the tolerance, keeping an old J while that converges fast."""
    if in_pseudo_time_first:
        control.has_factors = False
        if not _follow_pseudo_time(equations, jacobian, factors, limits, work, control):
            return False
    is_inherited = len(work.inherited) > 0 and not (control.has_factors or control.has_differenced)
    previous, smallest = _SMALL_STEP / _REUSE_CONTRACTION if is_inherited else math.inf, math.inf
    max_jacobians = control.jacobians + control.max_jacobians
    while True:
        is_fresh = not (control.has_factors or is_inherited)
        if not control.has_factors:
            if is_fresh and control.jacobians == max_jacobians:
                return False
            if not _linearize(equations, jacobian, work, control, is_inherited):
                return False
            factor_system(equations, jacobian, factors, _MIN_DAMPING / control.length)
            control.has_factors, is_inherited = True, False
        solve_system(equations, jacobian, factors)
        step = step_norms(equations, factors, limits)
        _log_step(work, control, step, math.inf if is_fresh else 0.0)
        size = step.with_traces if control.include_traces else step.bulk
        stalls = is_fresh and _JITTER_CONTRACTION * previous < size < _JITTER_STEP
        if size <= control.tolerance or (stalls and step.residual < _JITTER_RESIDUAL):
            return True
        if not is_fresh and not size < _REUSE_CONTRACTION * previous:
            control.has_factors = False
            continue
        if not step.bulk < control.divergence * max(smallest, _SMALL_STEP):
            return False
        length = _advance(equations, factors, limits, work, control, _longest(step))
        if length == 0.0:
            return False
        previous, smallest = size, min(smallest, step.bulk)
        control.has_factors = length == 1.0 and step.bulk < _SMALL_STEP
