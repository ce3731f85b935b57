"""Where the time goes: in whole solves, by Python's profiler, and in the parts of a Newton step."""

import cProfile
import pstats
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import packcol
from benchmarks import peer, tower
from benchmarks.timing import best_times, shown
from packcol.column.solve import solve_column
from packcol.compiled.entry_points import entry_points
from packcol.solver.equations import difference_nodes, discretize, eliminate_algebraic, evaluate
from packcol.solver.linear_system import allocate_factors, factor_system, solve_system

_SHOWN_FRACTION = 0.02


def _profile(name: str, work: Callable[[], Any]) -> str:
    kernels, profiler = {cProfile.label(each.py_func.__code__) for each in entry_points()}, cProfile.Profile()
    work()
    profiler.runcall(work)
    timings = [(timing[2], key) for key, timing in pstats.Stats(profiler).stats.items()]
    total = sum(seconds for seconds, _ in timings)
    compiled = sorted(((seconds / total, key[2]) for seconds, key in timings if key in kernels), reverse=True)
    largest = ", ".join(f"`{each}` {100 * part:.0f} %" for part, each in compiled if part > _SHOWN_FRACTION)
    return f"| {name} | {largest} | {100 * (1 - sum(part for part, _ in compiled)):.0f} % |"


def of_whole_solves() -> str:
    """Rows of a table: the largest kernels, and all that is not a kernel."""
    three, all_24 = peer.column(), peer.column(peer.HYDROCARBONS)
    laboratory, absorber = map(packcol.load_case, ("olano-ternary", "mea-absorber"))
    works = {
        "the ternary column": lambda: [packcol.simulate(three) for _ in range(20)],
        "the ternary column in a sweep": lambda: tower.sweep_of_towers(1),
        "24 hydrocarbons": lambda: packcol.simulate(all_24),
        "the MEA absorber": lambda: packcol.simulate(absorber),
        "olano-ternary in a sweep": lambda: packcol.sweep(
            laboratory, {"bed.height": np.linspace(0.16, 0.17, 8192)}, 1
        ),
    }
    return "\n".join(_profile(name, work) for name, work in works.items())


def _newton_step(name: str, case: packcol.Case) -> str:
    solution: Any = solve_column(case)
    problem, profile = solution.model.problem, solution.profile
    equations, jacobian = discretize(problem, profile)
    factors = allocate_factors(equations, problem.mass_matrix)

    def factorize() -> None:
        eliminate_algebraic(jacobian.nodes, jacobian)
        factor_system(equations, jacobian, factors, 0.0)

    jacobian.border[:] = np.eye(len(jacobian.border))
    parts = partial(evaluate, equations), partial(difference_nodes, equations, jacobian), factorize
    times = best_times(*parts, partial(solve_system, equations, jacobian, factors))
    nodes, unknowns = profile.values.shape
    cells = " | ".join(shown(seconds / nodes) for seconds in times)
    return f"| {name} | {unknowns} | {nodes} | {cells} |"


def of_newton_steps() -> str:
    """Rows of a table: the time of each part for one node, on the final mesh."""
    cases = {
        "the ternary column": peer.column(),
        "24 hydrocarbons": peer.column(peer.HYDROCARBONS),
        "the MEA absorber": packcol.load_case("mea-absorber"),
    }
    return "\n".join(_newton_step(name, case) for name, case in cases.items())
