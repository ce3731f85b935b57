"""Solving the algebraic variables alone, at heights where the differential ones are known."""

import numpy as np

from packcol.base.numerics import Array, Indices, Matrix
from packcol.compiled.kernel import kernel
from packcol.compiled.linear import factor, solve
from packcol.compiled.structs import Address
from packcol.solver.equations import perturb
from packcol.solver.problem import BoundaryValueProblem, call_node_equations
from packcol.solver.step_control import MIN_KEPT, Limits, step_limits

# Changes are relative.
_ITERATIONS, _TOLERANCE, _ACCEPTED = 40, 1e-10, 1e-7
_SMALL_STEP, _CONTRACTION, _NEGLIGIBLE = 1e-3, 0.1, 1e-6


@kernel
def solve_algebraic_rows(
    model: Address,
    context: Address,
    section: int,
    rows: Matrix,
    limits: Limits,
    work: Matrix,
    pivots: Indices,
) -> int:
    """Newton's method on g(y, w) = 0 in each row. Returns how many rows failed, and were left as they were.

    `pivots` is as long as w. `work` has three rows more than that, each as long as a row.
    """
    algebraic, first, failures = len(pivots), rows.shape[1] - len(pivots), 0
    rates, shifted, guess = work[algebraic], work[algebraic + 1], work[algebraic + 2]
    for r in range(len(rows)):
        values, step, change, previous = rows[r], rates[first:], 1.0, 1.0
        for i in range(len(values)):
            guess[i] = values[i]
        for _ in range(_ITERATIONS):
            if call_node_equations(model, context, section, values, rates) != 0:
                break
            if change > _SMALL_STEP or change > _CONTRACTION * previous:
                for j in range(first, len(values)):
                    before, per_step = values[j], perturb(values, j, limits.typical[j])
                    call_node_equations(model, context, section, values, shifted)
                    values[j] = before
                    for i in range(algebraic):
                        work[i, j - first] = (shifted[first + i] - rates[first + i]) * per_step
                factor(work, pivots, algebraic)
            solve(work, pivots, algebraic, step)
            previous, change, over_limit = change, 0.0, 1.0
            for j in range(first, len(values)):
                change += abs(step[j - first]) / max(abs(values[j]), limits.typical[j])
                over_limit = max(over_limit, abs(step[j - first]) / limits.max_step[j])
            for j in range(first, len(values)):
                before, after = values[j], values[j] - step[j - first] / over_limit
                stays_positive = limits.is_amount[j] and before > _NEGLIGIBLE
                values[j] = max(after, MIN_KEPT * before) if stays_positive else after
            if not change > _TOLERANCE:
                break
        if not change <= _ACCEPTED:
            failures += 1
            for i in range(len(values)):
                values[i] = guess[i]
    return failures


def solve_algebraic(problem: BoundaryValueProblem, section: int, rows: Array, context: Address) -> int:
    """Solve each row's algebraic variables in place. Returns how many rows failed and were left alone."""
    if not (count := rows.shape[1] - problem.differential_count):
        return 0
    work, pivots = np.zeros((count + 3, rows.shape[1])), np.zeros(count, dtype=np.int64)
    limits = step_limits(problem)
    return solve_algebraic_rows(problem.node_equations, context, section, rows, limits, work, pivots)
