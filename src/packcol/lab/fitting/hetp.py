"""The runs' HETP beside the fitted model's. The model's samples are reduced just as the measured ones are."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from packcol.base.errors import InputError, SolveError
from packcol.base.numerics import Array
from packcol.case.inputs import describe_input
from packcol.lab.comparison import RunComparison, compare_runs
from packcol.lab.reduction.reduce import reduce_table
from packcol.lab.replicates import alike_classes
from packcol.lab.runs import Run, RunTable
from packcol.studies.startup import without_startup

MAX_RUNS = 300
_MAX_HEIGHTS, _SAME_HEIGHT = 6, 1.06
_LINE_POINTS = 13
_FOLLOWS = 0.8  # the correlation with the F-factor from which a setting is taken for the load


class HetpSeries(NamedTuple):
    """The runs of one height, in m, or of all heights. Each array is (F-factors, HETPs), in SI."""

    height: float | None
    measured: Array
    errors: Array  # of the measured HETPs; NaN where none is stated
    fitted: Array  # at each run's own settings
    line: Array  # against the load, with the other settings of the most typical run


def hetp_series(comparison: RunComparison) -> list[HetpSeries]:
    """Empty if the runs give no HETP against the F-factor. A long table is thinned to MAX_RUNS."""
    if comparison.table.case.kind in ("absorber", "batch"):
        return []
    solved = [one.run for one in comparison.runs if one.predicted]
    table = replace(comparison.table, runs=solved[:: -(-len(solved) // MAX_RUNS)])
    measured = _reduced(table)
    fitted, usable = _modelled(table), np.flatnonzero(np.isfinite(measured[0] * measured[1]))
    runs = [table.runs[index] for index in usable]
    if not runs:
        return []
    (f_factors, _, heights, errors), fitted = (measured := measured[:, usable]), fitted[:, usable]
    load, loads = _load(table, runs, f_factors)
    classes = np.array(alike_classes(heights.tolist(), _SAME_HEIGHT))
    if has_many := classes.max() >= _MAX_HEIGHTS:
        classes[:] = 0
    # The most typical run is the one in the middle of the scatter about a power of the F-factor.
    ln_f, ln_hetp = np.log(measured[:2])
    scatter = ln_hetp - np.polyfit(ln_f, ln_hetp, 1)[0] * ln_f if load else ln_hetp
    series = []
    for members in (np.flatnonzero(classes == number) for number in range(classes.max() + 1)):
        typical = runs[members[np.argsort(scatter[members])[len(members) // 2]]]
        swept = [replace(typical, case=typical.case and typical.case.replace({load: one})) for one in loads]
        height = None if has_many else float(heights[members].mean())
        line = _modelled(replace(table, runs=swept))
        series.append(
            HetpSeries(height, measured[:2, members], errors[members], fitted[:2, members], line[:2])
        )
    return series


def _load(table: RunTable, runs: Sequence[Run], f_factors: Array) -> tuple[str, list[float]]:
    """The setting of the column's operation that the F-factor follows, and values across its range."""
    found, best = ("", list[float]()), _FOLLOWS
    for path in table.settings:
        target, values = describe_input(table.case, path), [run.case.get(path) for run in runs if run.case]
        is_operation = target.section == table.case.kind and target.component is None
        if is_operation and all(type(one) is float for one in values) and np.ptp(values) * np.ptp(f_factors):
            correlation = np.corrcoef(values, f_factors)[0, 1]
            if correlation > best:
                found = path, np.linspace(min(values), max(values), _LINE_POINTS).tolist()
                best = correlation
    return found


def _modelled(table: RunTable) -> Array:
    """As `_reduced`, with the model's values in place of the readings."""
    runs = [replace(run, case=None) for run in table.runs]
    with suppress(InputError, SolveError):
        runs = [
            replace(
                one.run, measured={p: v for p in one.run.measured if (v := one.predicted.get(p)) is not None}
            )
            for one in compare_runs(table, with_warnings=False).runs
        ]
    return _reduced(replace(table, runs=runs, output_errors={}, input_errors=[]))


def _reduced(table: RunTable) -> Array:
    """The F-factor, the HETP, the height and the HETP's error, as [4, run]; NaN where a run gives none."""
    found = np.full((4, len(table.runs)), np.nan)
    if any(run.case for run in table.runs):
        table = replace(
            table, runs=[replace(run, case=run.case and without_startup(run.case)) for run in table.runs]
        )
        with suppress(InputError, SolveError):
            for index, run in enumerate(reduce_table(table).runs):
                found[:3, index] = [run.values.get(name, np.nan) for name in ("f_factor", "hetp", "height")]
                found[3, index] = run.errors.get("hetp", np.nan)
    return found
