"""The size of a Newton step, and the limits within which it is taken."""

import math
from typing import NamedTuple

from packcol.base.numerics import Array, Flags, Matrix
from packcol.compiled.kernel import kernel
from packcol.solver.equations import Equations
from packcol.solver.linear_system import Factors
from packcol.solver.problem import TRACE_TOLERANCE_FACTOR, BoundaryValueProblem

# An amount keeps this fraction of itself in a step, and less if it is a minor fraction of its stream.
MIN_KEPT, _MIN_KEPT_IF_MINOR, _MINOR_FRACTION = 0.1, 1e-3, 1e-3
_NEGLIGIBLE_FRACTION = 1e-5  # of its stream: below it an amount may cross zero, as polynomials undershoot


class Limits(NamedTuple):
    """The problem's arrays of these names, in a form that kernels take."""

    typical: Array
    is_amount: Flags
    max_amount: Array
    trace_floor: Array
    max_step: Array


def step_limits(problem: BoundaryValueProblem) -> Limits:
    return Limits(
        problem.typical, problem.is_amount, problem.max_amount, problem.trace_floor, problem.max_step
    )


class StepNorms(NamedTuple):
    """Scaled maximum norms. The first two are NaN if the step is not finite."""

    with_traces: float  # of the step, on the tolerance's scale
    bulk: float  # of the step, with each amount over its stream's total
    over_limit: float  # of the step, over max_step
    residual: float


@kernel
def _stream_totals(equations: Equations, limits: Limits, values: Array) -> tuple[float, float]:
    """The sums of the up-flowing and of the down-flowing amounts at one node."""
    up = down = 0.0
    for i in range(equations.differential):
        if limits.is_amount[i]:
            up, down = (up + abs(values[i]), down) if i < equations.upflowing else (up, down + abs(values[i]))
    return up, down


@kernel
def step_norms(equations: Equations, factors: Factors, limits: Limits) -> StepNorms:
    """Of the step in `factors`. An algebraic variable with no max_step counts only in the residual."""
    with_traces = bulk = over_limit = residual = check = 0.0
    for node in range(len(equations.values)):
        up, down = _stream_totals(equations, limits, equations.values[node])
        for i in range(equations.values.shape[1]):
            size, value = abs(factors.step[node, i]), abs(equations.values[node, i])
            check += size
            over_limit = max(over_limit, size / limits.max_step[i])
            scale = total = limits.typical[i]
            if i >= equations.differential:
                residual = max(residual, abs(equations.rates[node, i]))
                if limits.max_step[i] == math.inf:
                    continue
            else:
                if limits.is_amount[i]:
                    total = up if i < equations.upflowing else down
                    as_trace = TRACE_TOLERANCE_FACTOR * (value + limits.trace_floor[i])
                    scale = min(total, limits.max_amount[i], as_trace)
                residual = max(residual, abs(equations.residuals[node, i]) / max(scale, value))
            with_traces, bulk = max(with_traces, size / scale), max(bulk, size / total)
    for i in range((len(equations.first_elements) - 1) * equations.differential, len(equations.border)):
        size = abs(factors.border_step[i])
        check += size
        with_traces, bulk, over_limit = max(with_traces, size), max(bulk, size), max(over_limit, size)
        residual = max(residual, abs(equations.border_rates[i]))
    return StepNorms(with_traces + 0.0 * check, bulk + 0.0 * check, over_limit, residual)


@kernel
def take_step(
    equations: Equations, factors: Factors, limits: Limits, start: Matrix, border: Array, length: float
) -> None:
    """Move from `start` and `border` by `length` times the step, each variable clipped to its limits."""
    for node in range(len(start)):
        up, down = _stream_totals(equations, limits, start[node])
        for i in range(start.shape[1]):
            before, limit = start[node, i], limits.max_step[i]
            after = before + min(max(length * factors.step[node, i], -limit), limit)
            if limits.is_amount[i]:
                total = 1.0 if i >= equations.differential else up if i < equations.upflowing else down
                slack = 0.0 if len(equations.outflow) == 1 else _NEGLIGIBLE_FRACTION * total
                kept = MIN_KEPT if before > _MINOR_FRACTION * total else _MIN_KEPT_IF_MINOR
                lowest = kept * before if before > slack else before - slack if before < 0.0 else -slack
                after = max(after, lowest)
            equations.values[node, i] = after
    for i in range((len(equations.first_elements) - 1) * equations.differential, len(border)):
        equations.border[i] = border[i] + min(max(length * factors.border_step[i], -1.0), 1.0)
