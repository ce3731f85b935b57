"""The laboratory column: single solves and sweeps."""

import numpy as np

import packcol
from benchmarks.thermo_baseline import Baseline
from benchmarks.timing import Row, best_times, run_python, shown

_HEIGHTS = np.linspace(0.160, 0.170, 2000)
_SWEEP = """
import time, numpy, packcol
case = packcol.load_case("olano-ternary")
packcol.sweep(case, {{"bed.height": [0.1, 0.2]}})
start = time.perf_counter()
packcol.sweep(case, {{"bed.height": numpy.linspace(0.1, 0.2, {count})}})
print(time.perf_counter() - start)
"""


def _faster_than_script(work: str, seconds: float, script: float, target: int) -> Row:
    measured = f"{shown(seconds)}: {script / seconds:,.0f} times faster"
    return Row(
        work, f"the thermo script, {shown(script)}", measured, f"{target:,}", script >= target * seconds
    )


def against_the_baseline() -> list[Row]:
    case, baseline = packcol.load_case("olano-ternary"), Baseline()
    ours = np.array(list(packcol.simulate(case).top.liquid.composition.values()))
    if np.abs(ours - baseline.top_liquid()).max() > 1e-4:
        raise RuntimeError("the baseline does not solve the same problem")
    few = _HEIGHTS[::20].tolist()
    script, solve, read = best_times(
        baseline.top_liquid,
        lambda: [packcol.simulate(case.replace({"bed.height": height})) for height in few],
        lambda: [packcol.simulate(case.replace({"bed.height": height})).top for height in few],
    )
    return [
        _faster_than_script("olano-ternary: change a height and `simulate`", solve / len(few), script, 200),
        _faster_than_script("the same, and read the top streams", read / len(few), script, 200),
    ]


def in_a_sweep() -> list[Row]:
    case = packcol.load_case("olano-ternary")
    script, swept = best_times(
        Baseline().top_liquid, lambda: packcol.sweep(case, {"bed.height": _HEIGHTS}, workers=1)
    )
    work = f"olano-ternary in a sweep of {len(_HEIGHTS):,}, one thread, per case"
    return [_faster_than_script(work, swept / len(_HEIGHTS), script, 3000)]


def on_two_threads() -> list[Row]:
    rows = []
    for name, path, values in (
        ("olano-ternary", "bed.height", np.linspace(0.1, 0.2, 8192)),
        ("methanol-water", "distillation.reflux_ratio", np.linspace(1.2, 2.5, 60)),
    ):
        case = packcol.load_case(name)
        one, two = best_times(
            *(lambda w=w, c=case, vary={path: values}: packcol.sweep(c, vary, workers=w) for w in (1, 2)),
            rounds=15,
        )
        work = f"a sweep of {name} on two threads"
        rows.append(Row(work, "one thread", f"{one / two:.2f} times faster", "1.7", one / two >= 1.7))
    return rows


def a_million_cases() -> list[Row]:
    tenth, million = (
        run_python("-c", _SWEEP.format(count=count), watches_memory=True) for count in (10**5, 10**6)
    )
    ratio = million.data / tenth.data
    measured = f"{shown(million.data)}: {ratio:.1f} times as long, {million.megabytes:.0f} MB"
    return [
        Row(
            "a million total-reflux cases",
            "100,000",
            measured,
            "11, 1 GB",
            ratio <= 11 and million.megabytes < 1000,
        )
    ]
