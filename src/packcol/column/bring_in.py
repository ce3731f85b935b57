"""Continuation in the size of the side equipment: from the column without it to the column as it is given."""

import logging
from collections.abc import Callable

from packcol.base.errors import SolveError
from packcol.base.quoting import Quoted
from packcol.column.build.guess import on_first_mesh
from packcol.column.build.junctions import WiredModel
from packcol.column.failures import place_in_words
from packcol.column.stream import described
from packcol.solver.boundary_value import INITIAL_TOLERANCE, NotConverged
from packcol.solver.newton import Newton
from packcol.solver.problem import Profile

_log = logging.getLogger("packcol.solver")

_FIRST_STEP, _MIN_STEP, _GROWTH, _SHRINKAGE = 0.2, 1e-3, 1.5, 0.3  # the first two of the whole size
_MAX_STEPS = 100
_FROZEN = 0.75  # of a liquid's temperature at a cooler's inlet
_VANISHED = 0.03  # of a flow without the equipment


def _leave_out(model: WiredModel, fraction: float) -> None:
    for part in model.sides.adjustable:
        part.left_out = fraction


def _is_wet(model: WiredModel, profile: Profile) -> bool:
    model.evaluate(profile)
    return model.sides.overdrawn is None


def _flows(model: WiredModel, profile: Profile) -> dict[str, float]:
    """Each flow that the equipment could use up, in mol/s, under the words for that."""
    model.evaluate(profile)
    sides, flows = model.sides, {}
    for key, draw in sides.withdrawals.items():
        phase = "liquid" if draw.drawn.is_liquid else "vapor"
        flows[f"{key}.flow takes more {phase} than there is"] = draw.rest.flows.sum()
    for number, part in enumerate(sides.exchangers, 1):
        flows[f"exchanger.{number} boils off all of its liquid"] = part.liquid.flows.sum()
    for number, pumped in enumerate(sides.pumparounds, 1):
        kept = (
            pumped.exchanger.liquid.flows.sum() / pumped.draw.drawn.flows.sum()
            if pumped.draw.drawn.flows.any()
            else 1.0
        )
        flows[f"pumparound.{number} boils off all of its liquid"] = kept
    for phase, at_ends in zip(("vapor", "liquid"), model.flows_at_bed_ends(profile), strict=True):
        for section, flow in zip(model.sections, at_ends.min(axis=0), strict=True):
            flows[f"no {phase} is left {place_in_words(model.physics, section.bed)}"] = flow
    for end, product in zip(("top", "bottom"), model.products, strict=False):
        flows[f"no product is left at the {end}"] = product.flows.sum()
    return flows


def _stalled(model: WiredModel, profile: Profile, reached: float, bare: dict[str, float]) -> Exception:
    """The cause, if a flow has all but vanished on the way."""
    _leave_out(model, 1.0 - reached)
    gone = (words for words, flow in _flows(model, profile).items() if flow < _VANISHED * bare[words])
    if words := next(gone, None):
        advice = (
            f"It works with at most about {100 * reached:.3g} % of the flows and duties of its draws, "
            "exchangers and pump-arounds. Lower them, or raise the load."
        )
        if any(part.temperature for part in model.sides.all_exchangers):  # which has no percentage
            advice = "Take less, bring the given temperatures nearer to the liquid's own, or raise the load."
        return SolveError(f"The column runs dry: {words}. {advice}", "dry-bed")
    for part in (part for part in model.sides.all_exchangers if part.given_duty < 0):
        inlet, outlet = (described(model.physics.mixture.data, own) for own in (part.entering, part.liquid))
        if outlet.temperature < _FROZEN * inlet.temperature:
            return SolveError(
                f"A cooler takes more heat than its liquid has: {Quoted(-part.duty, 'W'):.4g} of its "
                f"{Quoted(-part.given_duty, 'W'):.4g} would already cool it to "
                f"{Quoted(outlet.temperature, 'K'):.0f}. Give it a temperature, or far less duty.",
                "out-of-reach",
            )
    return NotConverged()


def continue_in_equipment(
    model: WiredModel, first_profile: Callable[[], Profile], reached: float = 0.0
) -> Profile:
    """`first_profile` solves it with the fraction `reached`. A dry column raises `SolveError`."""
    tallest = model.statistics.tallest  # which must stay that of the column as it is given
    try:
        _leave_out(model, 1.0 - reached)
        profile, step = first_profile(), _FIRST_STEP
        bare = _flows(model, profile)
        for _ in range(_MAX_STEPS):
            _leave_out(model, 1.0 - (trial := min(reached + step, 1.0)))
            newton = Newton(model.problem, on_first_mesh(model, profile), model.statistics)
            if newton.converge(INITIAL_TOLERANCE) and _is_wet(model, newton.profile()):
                profile, reached, step = newton.profile(), trial, _GROWTH * step
            else:
                _log.debug("no solution with %.3g of the side equipment, from %.3g", trial, reached)
                step = _SHRINKAGE * (trial - reached)
            if reached == 1.0:
                return profile
            if step < _MIN_STEP * max(reached, _MIN_STEP):
                break
        raise _stalled(model, profile, reached, bare)
    finally:
        _leave_out(model, 0.0)
        model.statistics.tallest = tallest


def solved_with_equipment(model: WiredModel, first_profile: Callable[[], Profile]) -> Profile:
    """At once, or else by bringing it in."""
    try:
        profile = first_profile()
        if not model.sides.pumparounds or _is_wet(model, profile):
            return profile
    except NotConverged:
        if not model.sides.adjustable:
            raise
    return continue_in_equipment(model, first_profile)
