"""Solving the discrete equations on one mesh, and the count of the work that this takes."""

import logging
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from packcol.base.numerics import Array
from packcol.solver.equations import discretize
from packcol.solver.iteration import Control, Workspace, evaluate_iterate, iterate
from packcol.solver.linear_system import allocate_factors
from packcol.solver.problem import BoundaryValueProblem, Profile
from packcol.solver.step_control import StepNorms, step_limits

_log = logging.getLogger("packcol.solver")
_STEP_LOG_LEVEL, _MAX_LOGGED_STEPS = 5, 1000
_JACOBIANS, _DIVERGENCE = 12, 1e4
_WORK_EXTRA_NODES, _WORK_EXTRA_VARIABLES = 10, 20  # the overheads in a Jacobian's count of work
_NOT_INHERITED = np.empty((0, 0, 0))


class IterationLimit(Exception):
    """The solve has done all the work that it may."""


class ModelFailure(NamedTuple):
    """Where a callback failed."""

    status: int  # the model's code, or NOT_FINITE
    section: int
    values: Array | None  # the node's variables, or None if the boundary conditions failed


@dataclass
class SolverStatistics:
    """A solve's work, in a count that does not depend on the machine, and where its model last failed."""

    max_work: float
    work: float = 0.0
    jacobians: int = 0
    last_failure: ModelFailure | None = None
    tallest: Profile | None = None  # the last that a continuation in height has solved


def jacobian_work(nodes: int, variables: int) -> int:
    """What one Jacobian adds to the count of work."""
    return (nodes + _WORK_EXTRA_NODES) * variables * (variables + _WORK_EXTRA_VARIABLES)


class Newton:
    """The equations on one mesh, from one starting profile. `height_factor` scales every length."""

    def __init__(
        self,
        problem: BoundaryValueProblem,
        start: Profile,
        statistics: SolverStatistics,
        height_factor: float = 1.0,
        sources: Array | None = None,
    ) -> None:
        self._start, self._statistics, self._limits = start, statistics, step_limits(problem)
        equations, self._jacobian = discretize(problem, start, sources)
        equations.lengths[:] *= height_factor
        self._equations, self._factors = equations, allocate_factors(equations, problem.mass_matrix)
        self._work = Workspace(
            inherited=_NOT_INHERITED if start.node_jacobians is None else start.node_jacobians,
            values=np.empty_like(equations.values),
            border=np.empty_like(equations.border),
            failed_values=np.empty(equations.values.shape[1]),
            log=np.empty(
                (_MAX_LOGGED_STEPS * _log.isEnabledFor(_STEP_LOG_LEVEL), len(StepNorms._fields) + 1)
            ),
        )
        self._control = Control.new()
        self._control.length = sum(problem.lengths.tolist()) * height_factor
        self.is_valid = self._evaluate()

    def profile(self) -> Profile:
        """The present iterate."""
        equations, sections = self._equations, len(self._start.edges)
        outlets = sections * equations.differential
        derivatives = self._jacobian.nodes if self._control.has_differenced else self._start.node_jacobians
        return Profile(
            self._start.edges,
            self._start.nodes_per_element,
            equations.values.copy(),
            equations.border[outlets:].copy(),
            derivatives if self._control.has_factors else None,
            equations.outflows.copy(),
            equations.border_rates[:outlets].reshape(sections, -1).copy(),
            equations.border[:outlets].reshape(sections, -1).copy(),
        )

    def border_after_step(self) -> Array:
        """The outlets and parameters to which a step would lead, if the model is as it now stands.

        The first call finds a new Jacobian, and later ones keep it. So the answers are linear in a change of
        the boundary conditions, and give the solution's sensitivity to them.
        """
        is_first = not self._control.has_differenced
        self._work, self._control.has_factors = self._work._replace(inherited=_NOT_INHERITED), not is_first
        self._evaluate()
        self._iterate(math.inf, max_jacobians=int(is_first))
        return self._equations.border + self._factors.border_step

    def converge(
        self,
        tolerance: float,
        max_jacobians: int = _JACOBIANS,
        include_traces: bool = True,
        divergence: float = _DIVERGENCE,
    ) -> bool:
        """By Newton's method. It gives up at a step that is `divergence` times the smallest so far."""
        return self.is_valid and self._iterate(tolerance, max_jacobians, include_traces, divergence)

    def pseudo_transient(self, tolerance: float, include_traces: bool = True) -> bool:
        """By pseudo-transient continuation, and then Newton's method."""
        return self.is_valid and self._iterate(tolerance, _JACOBIANS, include_traces, in_pseudo_time=True)

    def _evaluate(self) -> bool:
        if not (is_valid := evaluate_iterate(self._equations, self._work, self._control)):
            self._record_failure()
        return is_valid

    def _record_failure(self) -> None:
        control = self._control
        element = control.failed_node // self._start.nodes_per_element
        section = int(self._equations.first_elements.searchsorted(element, side="right")) - 1
        values = self._work.failed_values.copy() if control.failed_node >= 0 else None
        self._statistics.last_failure, control.failure = (
            ModelFailure(int(control.failure), section, values),
            0,
        )

    def _iterate(
        self,
        tolerance: float,
        max_jacobians: int,
        include_traces: bool = True,
        divergence: float = _DIVERGENCE,
        in_pseudo_time: bool = False,
    ) -> bool:
        control, statistics, cost = self._control, self._statistics, jacobian_work(*self._start.values.shape)
        control.tolerance, control.max_jacobians = tolerance, max_jacobians
        control.include_traces, control.divergence = include_traces, divergence
        control.affordable_jacobians = affordable = (statistics.max_work - statistics.work) / cost
        control.jacobians = control.logged_steps = 0
        has_converged = iterate(
            self._equations, self._jacobian, self._factors, self._limits, self._work, control, in_pseudo_time
        )
        for *norms, dt in self._work.log[: control.logged_steps].tolist():
            kind = ", new Jacobian" if dt == math.inf else f", dt {dt / control.length:.1e}" if dt else ""
            _log.log(_STEP_LOG_LEVEL, "%s%s", StepNorms(*norms), kind)
        if control.failure:
            self._record_failure()
        if jacobians := int(control.jacobians):
            statistics.jacobians += jacobians
            statistics.work += jacobians * cost
            if jacobians > affordable:
                raise IterationLimit
        return has_converged
