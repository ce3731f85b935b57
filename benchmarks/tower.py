"""The ternary column of two 3 m beds: against a peer, against mixed segments, and as it grows."""

import math
import tracemalloc

import numpy as np

import packcol
from benchmarks import peer
from benchmarks.timing import Row, best_times, run_python, shown
from packcol.column.build.distillation import DistillationModel
from packcol.column.build.physics import physics_for
from packcol.solver.equations import discretize
from packcol.solver.linear_system import allocate_factors
from packcol.solver.mesh import interpolate_profile, subdivide
from packcol.solver.newton import Newton, SolverStatistics
from packcol.solver.problem import BoundaryValueProblem, Profile

_ACCURACY = 1e-4
_REFLUX_RATIOS = {"distillation.reflux_ratio": np.linspace(2.0, 4.0, 200)}
_ALL_HYDROCARBONS = """
import packcol
from benchmarks import peer
packcol.simulate(peer.column(peer.HYDROCARBONS)).summary
"""


def against_the_peer() -> list[Row]:
    case = peer.column()
    ours, read, theirs = best_times(
        lambda: packcol.simulate(case),
        lambda: packcol.simulate(case).products,
        peer.stages_solver(),
        rounds=40,
    )
    beside = f"stages-thermo, 20 stages, {shown(theirs)}"
    return [
        Row(
            "the ternary column, from no guess",
            beside,
            f"{shown(ours)}: {ours / theirs:.2f} times as long",
            "0.33",
            ours <= 0.33 * theirs,
        ),
        Row("the same, and read the products", beside, f"{shown(read)}: {read / theirs:.2f} times as long"),
    ]


def sweep_of_towers(workers: int) -> None:
    packcol.sweep(peer.column(), _REFLUX_RATIOS, workers=workers)


def in_a_sweep() -> list[Row]:
    """Alone, the same columns are solved one by one, and their summaries read."""
    ((path, values),) = _REFLUX_RATIOS.items()
    cases = [peer.column().replace({path: value}) for value in values.tolist()]
    alone, one, two = best_times(
        lambda: [packcol.simulate(case).summary for case in cases],
        lambda: sweep_of_towers(1),
        lambda: sweep_of_towers(2),
        rounds=4,
    )
    return [
        Row(
            f"the ternary column in a sweep of {len(cases)}, one thread, per case",
            f"the same columns alone, {shown(alone / len(cases))}",
            f"{shown(one / len(cases))}: {one / alone:.2f} times as long",
            "0.33",
            one <= 0.33 * alone,
        ),
        Row(
            "that sweep on two threads",
            "one thread",
            f"{one / two:.2f} times faster",
            "1.7",
            one / two >= 1.7,
        ),
    ]


def with_a_real_gas() -> list[Row]:
    """The same column with each of the three kinds of equilibrium."""
    keys = ({"vapor": "ideal", "heat_of_mixing": False}, {}, {"eos": "peng-robinson"})
    cases = [peer.column().replace({f"mixture.{key}": value for key, value in own.items()}) for own in keys]
    ideal, *others = best_times(*(lambda case=case: packcol.simulate(case) for case in cases), rounds=40)
    works = "the same column, with its real vapor and heat of mixing", "the same by Peng-Robinson"
    return [
        Row(
            work,
            f"an ideal gas, {shown(ideal)}",
            f"{shown(own)}: {own / ideal:.2f} times as long",
            "1.5",
            own <= 1.5 * ideal,
        )
        for work, own in zip(works, others, strict=True)
    ]


def with_the_chemistry_and_in_time() -> list[Row]:
    works = {
        "mea-absorber": ("an intercooled MEA absorber", 10),
        "capture-loop": ("the closed loop, with its lean loading found for a capture", 100),
        "batch-ternary": ("a ternary batch of three cuts, after its start-up", 200),
    }
    cases = [peer.column(), *map(packcol.load_case, works)]
    tower, *others = best_times(*(lambda case=case: packcol.simulate(case) for case in cases))
    beside = f"the ternary column, {shown(tower)}"
    return [
        Row(
            work, beside, f"{shown(own)}: {own / tower:.1f} times as long", str(target), own <= target * tower
        )
        for (work, target), own in zip(works.values(), others, strict=True)
    ]


def _flat_start(case: packcol.Case) -> tuple[DistillationModel, Profile]:
    model = DistillationModel(physics_for(case))
    flows = model.estimate.flows_for(model.specifications)
    flat = model.flat_guess(flows)
    model.specify(model.local_specifications(flows, model.specifications))
    return model, flat


def _by_segments(case: packcol.Case, pieces: int) -> np.ndarray:
    """The products' fractions, with each of the first mesh's segments cut into this many, in two stages."""
    model, profile = _flat_start(case)
    first_edges = profile.edges
    for cut, tolerance in ((1, 1e-3), (math.isqrt(pieces), 1e-3), (pieces, 0.1 * _ACCURACY)):
        newton = Newton(
            model.problem,
            interpolate_profile(profile, subdivide(first_edges, cut), 1),
            SolverStatistics(math.inf),
        )
        if not newton.converge(tolerance, 20, include_traces=False):
            raise RuntimeError("mixed segments did not converge")
        profile = newton.profile()
    model.evaluate(profile)
    flows = np.array([each.flows[: len(model.amounts)] for each in (model.distillate, model.bottoms)])
    return flows / flows.sum(axis=1, keepdims=True)


def _by_elements(case: packcol.Case, tolerance: float) -> np.ndarray:
    products = packcol.simulate(case.replace({"model.tolerance": tolerance})).products
    return np.array([list(products[name].composition.values()) for name in ("distillate", "bottoms")])


def against_mixed_segments() -> list[Row]:
    return [
        _segments_row("the same column, main fractions to 1e-4", peer.column()),
        _segments_row(
            "that for acetone, methanol and ethanol", peer.column(("acetone", "methanol", "ethanol"))
        ),
    ]


def _segments_row(work: str, case: packcol.Case) -> Row:
    pieces = 1
    exact, loose = _by_elements(case, 1e-9), case.replace({"model.tolerance": _ACCURACY})
    if np.abs(_by_elements(case, _ACCURACY) - exact).max() > _ACCURACY:
        raise RuntimeError("the tolerance was not met")
    while np.abs(_by_segments(case, pieces) - exact).max() > _ACCURACY:
        pieces = math.ceil(1.2 * pieces)
    ours, segments = best_times(lambda: packcol.simulate(loose), lambda: _by_segments(case, pieces))
    count = pieces * len(_flat_start(case)[1].values)
    measured = f"{shown(ours)}: {segments / ours:.1f} times faster"
    return Row(work, f"{count:,} mixed segments, {shown(segments)}", measured, "10", segments >= 10 * ours)


def with_more_components() -> list[Row]:
    cases = [peer.column(peer.HYDROCARBONS[:count]) for count in (3, 6, 10, 24)]
    *times, all_24 = best_times(*(lambda case=case: packcol.simulate(case) for case in cases))
    power = math.log(times[2] / times[0]) / math.log(10 / 3)
    measured = f"{', '.join(map(shown, times))}: as the power {power:.1f}"
    megabytes = run_python("-c", _ALL_HYDROCARBONS, watches_memory=True).megabytes
    return [
        Row("3, 6 and 10 hydrocarbons in that column", "each other", measured, "3", power <= 3),
        Row(
            "24 hydrocarbons in that column",
            f"3 of them, {shown(times[0])}",
            f"{shown(all_24)}: {all_24 / times[0]:.0f} times as long, {megabytes:.0f} MB",
            "40, 400 MB",
            all_24 <= 40 * times[0] and megabytes < 400,
        ),
    ]


def _bytes_needed(problem: BoundaryValueProblem, start: Profile) -> int:
    equations, jacobian = discretize(problem, start)
    arrays = (*equations, *jacobian, *allocate_factors(equations, problem.mass_matrix))
    return sum(getattr(array, "nbytes", 0) for array in arrays)


def with_a_finer_mesh() -> list[Row]:
    model, flat = _flat_start(peer.column())
    newton = Newton(model.problem, flat, SolverStatistics(math.inf))
    newton.converge(1e-6, 20)
    starts = [interpolate_profile(newton.profile(), subdivide(flat.edges, pieces), 3) for pieces in (4, 40)]
    for start in starts:
        start.values *= 1.0 + 1e-9 * np.arange(len(start.values))[:, None]  # no two nodes alike
    coarse, fine = best_times(
        *(lambda s=s: Newton(model.problem, s, SolverStatistics(math.inf)).converge(0.0, 1) for s in starts)
    )
    sizes = [_bytes_needed(model.problem, start) for start in starts]
    measured = f"{fine / coarse:.1f} times as long, {sizes[1] / sizes[0]:.1f} times the memory"
    return [
        Row(f"a Newton step on {len(starts[1].values):,} nodes", f"{len(starts[0].values)} nodes", measured)
    ]


def with_more_steps_in_a_batch() -> list[Row]:
    """Each step changes the reflux, and so brings as many steps in time as the last."""
    steps = [{"reflux_ratio": ratio, "until": {"time": "2 min"}} for ratio in (8, 12)]
    case = packcol.load_case("batch-ternary").replace({"model.tolerance": 1e-4})
    cases = [case.replace({"batch.step": steps * count}) for count in (5, 50)]
    times, counts, peaks = (
        best_times(*(lambda each=each: packcol.simulate(each) for each in cases), rounds=2),
        [],
        [],
    )
    for each in cases:
        tracemalloc.start()
        counts.append(packcol.simulate(each).solver["steps"])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    measured = f"{times[1] / times[0]:.1f} times as long, {peaks[1] / peaks[0]:.1f} times the memory"
    return [Row(f"a batch of {counts[1]:,} steps in time", f"{counts[0]:,} steps", measured)]
