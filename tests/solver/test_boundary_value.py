"""A counter-current exchanger with a closed form: u' = d' = k s, where s = 2 d - u is algebraic."""

import math
from enum import IntEnum

import numpy as np
import pytest

from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.solver.algebraic import solve_algebraic
from packcol.solver.boundary_value import (
    NotConverged,
    continue_in_height,
    initial_solution,
    refine,
)
from packcol.solver.mesh import reference_element
from packcol.solver.newton import IterationLimit, Newton, SolverStatistics
from packcol.solver.problem import (
    BoundaryValueProblem,
    Profile,
    call_boundary_conditions,
    call_node_equations,
)


class ExchangerStatus(IntEnum):
    OK = 0
    NEGATIVE_RATE = 7


@kernel
def exchanger(rate: int, section: int, values: Array, out: Array) -> ExchangerStatus:
    out[0] = out[1] = rate * values[2]
    out[2] = values[2] - (2.0 * values[1] - values[0])
    return ExchangerStatus.NEGATIVE_RATE if rate < 0 else ExchangerStatus.OK


@kernel
def two_sections(context: int, outlets: Array, inlets: Array) -> ExchangerStatus:
    """The second section lies below the first. 1 enters at the top, and 0.1 at the bottom."""
    inlets[0], inlets[1], inlets[2], inlets[3] = outlets[2], 1.0, 0.1, outlets[1]
    return ExchangerStatus.OK


def exchanger_problem(rate):
    ones = np.ones(3)
    addresses = (
        call_node_equations.address_of(exchanger),
        call_boundary_conditions.address_of(two_sections),
        rate,
    )
    limits = ones, np.array([True, True, False]), ones, 1e-11 * ones, np.inf * ones, ones, np.arange(3)
    return BoundaryValueProblem(*addresses, np.array([0.4, 0.6]), 1, 2, *limits)


def flat(elements=4, nodes_per_element=1):
    edges = [np.linspace(0, length, elements + 1) for length in (0.4, 0.6)]
    return Profile(
        edges, nodes_per_element, np.tile([0.5, 0.5, 0.0], (2 * elements * nodes_per_element, 1)), np.empty(0)
    )


def exact_top(rate):
    """The up-flowing outlet. The force 2 d - u grows as exp(k z), and u - d is constant."""
    growth = math.exp(rate)
    return (2.1 * growth - 2.0) / (2.0 * growth - 1.0)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_outlets_converge_at_order_two_nodes_less_one(count):
    errors = []
    for elements in (8, 16):
        newton = Newton(exchanger_problem(2), flat(elements, count), SolverStatistics(1e9))
        assert newton.converge(1e-14)
        errors.append(abs(newton.profile().outlets[0, 0] - exact_top(2)))
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2 * count - 1, abs=0.15)


def test_a_linear_problem_takes_one_jacobian_and_conserves_on_any_mesh():
    statistics = SolverStatistics(1e9)
    newton = Newton(exchanger_problem(1), flat(1, 2), statistics)
    assert newton.converge(1e-6) and statistics.jacobians <= 2
    outlets = newton.profile().outlets
    assert outlets[0, 0] + outlets[1, 1] == pytest.approx(1.1, abs=1e-12)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-10])
def test_refinement_meets_the_tolerance(tolerance):
    problem, statistics = exchanger_problem(12), SolverStatistics(1e9)
    solved = refine(problem, initial_solution(problem, flat(), statistics, tolerance), statistics, tolerance)
    assert abs(solved.profile.outlets[0, 0] - exact_top(12)) <= tolerance and solved.error <= tolerance


def test_each_fallback_reaches_the_same_solution():
    newton = Newton(exchanger_problem(3), flat(8, 3), SolverStatistics(1e9))
    assert newton.pseudo_transient(1e-10)
    for profile in (
        newton.profile(),
        continue_in_height(exchanger_problem(3), flat(), SolverStatistics(1e9), 3),
    ):
        assert profile.outlets[0, 0] == pytest.approx(exact_top(3), abs=1e-3)


def test_a_failing_model_and_the_iteration_limit_end_the_solve():
    statistics = SolverStatistics(1e9)
    with pytest.raises(NotConverged):
        initial_solution(exchanger_problem(-1), flat(), statistics, 1e-6)
    assert statistics.last_failure.status == ExchangerStatus.NEGATIVE_RATE
    with pytest.raises(IterationLimit):
        initial_solution(exchanger_problem(1), flat(), SolverStatistics(10), 1e-6)


def test_the_algebraic_variable_is_solved_or_its_row_is_left_alone():
    rows = np.array([[0.1, 1.0, 0.0], [0.5, 0.2, 0.0]])
    assert solve_algebraic(exchanger_problem(1), 0, rows, context=-1) == 2 and not rows[:, 2].any()
    assert solve_algebraic(exchanger_problem(1), 0, rows, context=1) == 0
    assert rows[:, 2] == pytest.approx([1.9, -0.1])


def test_three_nodes_give_the_pade_approximant_of_a_decay():
    element, z = reference_element(3), -2.5
    decay = element.outflow @ np.linalg.solve(np.eye(3) - z * element.coupling, np.ones(3))
    assert decay == pytest.approx((1 + 2 * z / 5 + z**2 / 20) / (1 - 3 * z / 5 + 3 * z**2 / 20 - z**3 / 60))
