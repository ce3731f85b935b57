"""Whether the intercept of stages against height shows end effects.

The HETP changes with the composition, and a taller bed reaches other compositions. That bends the stages
against the height, and gives a straight line through them an intercept where there are no ends at all.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from packcol.base.errors import Notice
from packcol.case.case import Case
from packcol.lab.reduction.each_run import FAILURES
from packcol.lab.reduction.end_effects import ends_over_bed
from packcol.lab.reduction.result import ReducedRun
from packcol.lab.reduction.series import Series, relative_fit
from packcol.lab.replicates import alike_classes
from packcol.lab.runs import Run
from packcol.studies.simulate import simulate

MODEL_INTERCEPT = "intercept_without_ends"
_MAX_LINES, _MAX_HEIGHTS, _SAME_HEIGHT = 6, 4, 1.02  # each height of each line takes a search
_MIN_FRACTION = 0.25  # of the intercept, for either cause to count
_STANDARD_ERRORS = 2.0
_OTHER_CAUSE = "an HETP that changes with the composition along the bed"


def with_model_intercepts(
    lines: list[Series], runs: list[ReducedRun], matched: Callable[[Run], Case]
) -> list[Series]:
    """Each line whose intercept matters, with the one that the case's model gives for the same runs.

    `matched` gives the case whose column has a run's readings.
    """
    notable = [line for line in lines if ends_over_bed([line], runs) and _has_model(line, runs)][:_MAX_LINES]
    found = []
    for line in lines:
        with suppress(*FAILURES):
            if line in notable:
                intercept = _model_intercept(line, runs, matched)
                line = replace(line, values=line.values | {MODEL_INTERCEPT: intercept})
        found.append(line)
    return found


def _has_model(line: Series, runs: list[ReducedRun]) -> bool:
    """A given HETP is the same at every composition, and so tells nothing."""
    case = runs[line.members[0]].run.case
    return case is not None and all(bed.packing and not (bed.hetp or bed.stages) for bed in case.beds)


def _model_intercept(line: Series, runs: list[ReducedRun], matched: Callable[[Run], Case]) -> float:
    """All heights get the rates that match the tallest bed, in which any ends count least."""
    by_height = dict(zip(alike_classes(line.x, _SAME_HEIGHT), line.members, strict=True))
    chosen = np.unique(np.linspace(0, max(by_height), _MAX_HEIGHTS).round()).astype(int)
    cases = [matched(runs[by_height[number]].run) for number in chosen]
    factors = {f"bed.{k}.transfer_factor": bed.transfer_factor for k, bed in enumerate(cases[-1].beds, 1)}
    summaries = [simulate(case.replace(factors)).summary for case in cases]
    heights, stages = np.array([(its.height, its.stages) for its in summaries], dtype=float).T
    return float(relative_fit(heights, stages)[0][0]) if np.isfinite(stages).all() else math.nan


def intercept_notices(lines: list[Series], runs: list[ReducedRun], is_taken_out: bool) -> list[Notice]:
    """The ends are named as its cause only if the model and the scatter leave much of it unexplained."""
    if not (fraction := ends_over_bed(lines, runs)):
        return []
    found = f"Stages against height have an intercept of up to {fraction:.0%} of the shortest bed."
    modelled = [line for line in lines if math.isfinite(line.values.get(MODEL_INTERCEPT, math.nan))]
    if not modelled:
        advice = 'give end_effects = "heights" under [runs] to take it out'
        message = f"{found} It may be the ends, or {_OTHER_CAUSE}. If it is the ends, {advice}."
        return [] if is_taken_out else [Notice("end-effects", message)]
    measured, model = (
        np.mean([its.values[name] for its in modelled]) for name in ("end_stages", MODEL_INTERCEPT)
    )
    error = math.hypot(*(line.errors.get("end_stages", 0.0) for line in modelled)) / len(modelled)
    found += (
        f" It is {measured:.2f}{f' +- {error:.2f}' * (error > 0)} stages, and with no ends the case's model "
        f"gives {model:.2f}, by {_OTHER_CAUSE}."
    )
    if (left := measured - model) > max(_MIN_FRACTION * measured, _STANDARD_ERRORS * error):
        found += f" That leaves {left:.2f} for the ends"
        if not is_taken_out:
            fix = 'Under [runs], give that number as end_effects, or "heights" for the whole intercept'
            return [Notice("end-effects", f"{found}, which the values include. {fix}.")]
        note = Notice("end-effects-not-shown", f"{found}, but the whole intercept is taken out.", "note")
        return [note] if model > _MIN_FRACTION * measured else []
    found += " So these runs do not show end effects"
    if is_taken_out:
        fix = "Remove end_effects, or give it as a number, from a run with no packing"
        return [Notice("end-effects-not-shown", f"{found}, and each HETP may now be too high. {fix}.")]
    return [Notice("end-effects-not-shown", f"{found}.", "note")]
