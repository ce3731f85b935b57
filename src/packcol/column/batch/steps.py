"""Running a batch: each step until one of its stops, or until the still can go no further."""

import math

from packcol.base.errors import Notice, SolveError
from packcol.base.quoting import Quoted
from packcol.case.sections.batch import StepSection, Stop
from packcol.column.batch.history import in_receiver, pot_and_holdup
from packcol.column.batch.model import DRY, LN_TOTAL_REFLUX, ln_ratio_of, purity_of
from packcol.column.batch.purity import hold_purity
from packcol.column.batch.record import Cut
from packcol.column.batch.run import BatchEnded, BatchRun, first_ratio
from packcol.column.batch.stops import OF_THE_LOAD, START_UP, check_stops, missed_stops, run_to_stops
from packcol.column.failures import correlation_failure
from packcol.column.physics import Physics
from packcol.column.solution import Solution
from packcol.solver.boundary_value import NotConverged
from packcol.solver.newton import IterationLimit

_MESH_MARGIN = 100.0  # over the tolerance
_EMPTY_POT = {
    "boiled-down": "The pot is boiled down: half of its moles cannot evaporate.",
    "pot-dry": f"The pot ran dry: it holds {100 * DRY:g} % of the charge.",
}


def in_minutes(seconds: float) -> str:
    return f"{Quoted(seconds / 60, 'min'):.4g}"


def _check_start_up(batch: BatchRun, stop: Stop | None, step: StepSection) -> None:
    """The top first grows purer, and so passes from below what was meant to be passed from above."""
    is_at_top = stop is not None and stop.path.startswith(("distillate.", "top.", "cut.comp", "cut.mass_"))
    is_early = batch.number == 1 and batch.integrator.time < START_UP * batch.integrator.in_beds
    if stop and is_at_top and is_early and ln_ratio_of(step) != LN_TOTAL_REFLUX:
        message = (
            f"Step 1 ended on {stop.key} after only {in_minutes(batch.integrator.time)}, while the column "
            "was starting up. If that was not meant, begin with a step at total reflux."
        )
        batch.notices.append(Notice("stop-in-start-up", message))


def _step(batch: BatchRun, step: StepSection) -> str:
    integrator, before, pressure = batch.integrator, batch.now, batch.model.data.pressures[0]
    purity, stops = purity_of(step), [stop for stop in step.stops if stop.path != "time"]
    own_end = min(
        (integrator.time + stop.value for stop in step.stops if stop.path == "time"), default=math.inf
    )
    limit = min(own_end, batch.end)
    if batch.number > 1:
        integrator.change(step, first_ratio(batch.model, step))
        before = before if pressure == batch.model.pressure_of(step) else batch.now
    batch.log()
    if purity:
        ended = hold_purity(batch, step, purity, limit, stops, before)
    else:
        if any(stop.path.startswith(OF_THE_LOAD) for stop in stops) and not batch.has_reached(limit):
            batch.advance(limit, [])
        has_no_end = ln_ratio_of(step) == LN_TOTAL_REFLUX and math.isinf(own_end)
        ended = run_to_stops(batch, stops, before, limit, has_no_end)
        _check_start_up(batch, next((stop for stop in stops if stop.key == ended), None), step)
    missed = missed_stops(batch, stops) if ended in (*_EMPTY_POT, "steady") else ""
    if ended == "steady":
        reason = f"The column is steady at total reflux.{missed} Add a time to until."
        raise BatchEnded(Notice("stop-not-reached", reason))
    if ended in _EMPTY_POT:
        raise BatchEnded(Notice("pot-dry", _EMPTY_POT[ended] + missed))
    return ended or ("time" if batch.has_reached(own_end) else "batch.time")


def _finished(batch: BatchRun, solution: Solution) -> Solution:
    integrator, record = batch.integrator, batch.record
    record.pot, record.holdup = pot_and_holdup(integrator.inventory, integrator.now.moment)
    integrator.count_last_mesh()
    record.solver = {"steps": integrator.steps, "error_estimate": integrator.mesh_error}
    if integrator.mesh_error > _MESH_MARGIN * integrator.tolerance:
        message = (
            "The mesh could not follow a front to the tolerance. Fractions are good to "
            f"{integrator.mesh_error:.1g}."
        )
        batch.notices.append(Notice("tolerance-missed", message))
    solution.batch, solution.notices = record, solution.notices + batch.notices
    return solution


def _run_steps(batch: BatchRun) -> Solution:
    integrator = batch.integrator
    for number, step in enumerate(batch.given.steps, 1):
        batch.number, start, failure = number, integrator.time, None
        integrator.empty_receiver()
        try:
            ended_by = _step(batch, step)
        except (NotConverged, IterationLimit):
            cause = correlation_failure(batch.model)
            reason = (
                cause.draft if cause else "No further step in time could be solved, and no cause was shown."
            )
            failure = Notice("batch-stalled", reason)
        except SolveError as error:
            failure = Notice("batch-stalled", error.draft)
        except BatchEnded as ended:
            failure = ended.notice
        if failure:
            integrator.restore()
            where = f"The batch ended in step {batch.number}, at {in_minutes(integrator.time)}."
            batch.notices.append(Notice(ended_by := failure.code, f"{where} {failure.draft}"))
        amounts = in_receiver(integrator.inventory, integrator.now.moment)
        batch.record.cuts.append(Cut(amounts, batch.now, integrator.time - start, ended_by))
        solution = batch.snapshot(is_shown=True)
        if failure or batch.has_reached(batch.end):
            break
    return _finished(batch, solution)


def solve_batch(physics: Physics) -> Solution:
    """The last instant's solution, which holds the record of the whole batch."""
    try:
        batch = BatchRun(physics)
    except (NotConverged, IterationLimit):
        raise SolveError(
            "The wetted column at the start of the batch could not be solved. Try more reflux in the "
            "first step, or a lower duty.",
            "not-converged",
        ) from None
    check_stops(batch)
    return _run_steps(batch)
