"""Naming the physical limit that keeps a distillation from its specifications, where that is shown."""

import math
from contextlib import suppress

import numpy as np

from packcol.base.constants import TINY
from packcol.base.errors import SolveError
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.column.build.distillation import DistillationModel
from packcol.column.equipment.specification import Specification, Specified
from packcol.column.failures import place_in_words, solver_failure
from packcol.column.search.descent import Descent, Ending, descent_from
from packcol.column.search.multistart import Search, solved_from_flat
from packcol.column.search.operating_point import OperatingPoint
from packcol.properties.critical_point import critical_failure
from packcol.solver.boundary_value import NotConverged
from packcol.solver.newton import IterationLimit, Newton
from packcol.solver.roots import find_root

# A flow has all but vanished below these fractions of the largest of its phase, the distillate and the feed.
_DRY_OF_PHASE, _DRY_OF_DISTILLATE, _DRY_OF_FEED = 0.03, 0.3, 0.003
# A gain in the logarithm of a purity's odds, from this much more height. At a pinch there is next to none.
_MIN_GAIN, _TALLER, _TALLER_TOLERANCE = 0.02, 1.1, 1e-5
_RESOLUTION, _EXTRA_WORK, _UNCHANGED = 1e-9, 1.25, 1e-3
_NO_REFLUX, _TOTAL_REFLUX = 0.02, 200.0  # reflux ratios
_MIN_DISTANCE = 0.01  # from which a cause is named
_HELD_WEIGHT, _RAISED = 300.0, 2.0
_AT_AZEOTROPE = 0.02  # in mole fraction
_CRITICAL_MARGIN = 1.05  # on the pressure. Within it, a bed's phases are too alike to solve.


def dry_column(model: DistillationModel) -> SolveError:
    """For a column in which some bed has no vapor or no liquid, whatever the specifications."""
    vapor, liquid = model.estimate.in_beds(0.0, 0.0)
    if not model.estimate.has_reboiler and vapor.min() <= 0:
        bed = int(vapor.argmin())
        lacks = "vapor"
        fix = "Feed vapor below it, or add a reboiler"
    else:
        bed = int(liquid.argmin())
        lacks = "liquid"
        fix = "Feed liquid above it, or add a condenser"
    place = place_in_words(model.physics, bed)
    return SolveError(
        f"There is no {lacks} {place}. {fix}; and check the draws and the heat loss.", "dry-bed"
    )


def _with_critical_hint(model: DistillationModel, error: SolveError) -> SolveError:
    """A perfect column's products may be past their critical point. A real one's need not be."""
    estimate, physics, top = model.estimate, model.physics, np.zeros(len(model.amounts))
    order, fed = estimate.lightest_first, model.amounts[estimate.lightest_first]
    distillate = estimate.distillate(*estimate.flows_for(model.specifications))
    top[order] = np.clip(distillate - (np.cumsum(fed) - fed), 0.0, fed)
    products = {"the bottoms": model.amounts - top, "the distillate": top * estimate.condenses_all}
    failures = (
        critical_failure(
            physics.mixture, flows, physics.top_pressure, f"{name} of a sharp split", _CRITICAL_MARGIN
        )
        for name, flows in products.items()
        if flows.any()
    )
    hint = next(filter(None, failures), None)
    return SolveError(f"{error.draft} It may be that {hint}", error.code) if hint else error


def unsolved_distillation(model: DistillationModel) -> SolveError:
    """For a column that could not be solved at any flows."""
    failure = solver_failure(model)
    is_open = failure.code in ("not-converged", "no-equilibrium")
    return _with_critical_hint(model, failure) if is_open else failure


def _in_words(specs: list[Specification]) -> str:
    return " with ".join(map(str, specs))


def _nearest_in_words(nearest: OperatingPoint) -> str:
    residuals = zip(nearest.achieved, nearest.residuals, strict=True)
    moved = [spec for spec, residual in residuals if abs(residual) > _UNCHANGED]
    return f"The nearest that works is {_in_words(moved or nearest.achieved)}."


def one_phase_condensate(point: OperatingPoint) -> SolveError | None:
    """If a decanter has nothing to separate there, that error."""
    point.restore()
    model = point.model
    if not model.has_decanter or model.distillate.flows.any():
        return None
    assert model.condenser is not None
    mixture, condensate = model.physics.mixture, model.condenser.reflux
    x = condensate.flows / condensate.flows.sum()
    contents = ", ".join(f"{x[i]:.3g} of {mixture.names[i]}" for i in np.argsort(-x)[:2])
    return SolveError(
        f"The condensate does not split in the decanter. Even with all of it returned, it is one liquid at "
        f"{Quoted(condensate.temperature, 'K'):.1f}, with {contents}. "
        'Cool the decanter, boil up more, or add height; or use condenser = "total".',
        "decanter-one-phase",
    )


def _azeotrope_before(
    model: DistillationModel, nearest: OperatingPoint, purity: Specification
) -> float | None:
    """The fraction at which the component's K is 1, if that lies between every feed and the purity.

    Among more than two components that is no barrier, unless the product has come to rest against it.
    """
    mixture, index, fed = model.physics.mixture, purity.component, model.amounts
    weights = mixture.molar_masses if purity.by_mass else np.ones(len(fed))
    product = np.zeros(len(fed))
    product[nearest.present] = nearest.reading.distillate if purity.at_top else nearest.reading.bottoms
    others = product * weights * (np.arange(len(fed)) != index)

    def fraction_in(flows: Array) -> float:
        return float(flows[index] * weights[index] / (flows[: len(fed)] @ weights))

    def ln_K(fraction: float) -> float:
        amounts = others / others.sum() * (1.0 - fraction)
        amounts[index] = fraction
        bubble = mixture.bubble_point(
            amounts / weights / (amounts / weights).sum(), model.physics.top_pressure
        )
        return math.log(max(bubble.K[index], TINY)) if bubble else math.nan

    far, feeds = purity.value, [fraction_in(feed.flows) for feed in model.sides.flowing_feeds]
    near = max(feeds) if far > fraction_in(fed) else min(feeds)
    sign = 1.0 if (far > fraction_in(fed)) == purity.at_top else -1.0
    if (
        model.has_decanter
        or min(feeds) <= far <= max(feeds)
        or not sign * ln_K(near) > 0.0 >= sign * ln_K(far)
    ):
        return None
    found = find_root(ln_K, near, (min(near, far), max(near, far)), 0.0, _RESOLUTION, far - near).point
    return found if len(nearest.present) == 2 or abs(fraction_in(product) - found) < _AT_AZEOTROPE else None


def _dry_place(nearest: OperatingPoint) -> str | None:
    """Where a flow has all but vanished at the nearest solution."""
    model, distillate = nearest.model, nearest.distillate
    nearest.restore()
    for phase, flows in zip(("vapor", "liquid"), model.flows_at_bed_ends(nearest.profile), strict=True):
        if flows.min() < min(_DRY_OF_PHASE * flows.max(), _DRY_OF_DISTILLATE * distillate):
            driest = model.sections[int(flows.min(axis=0).argmin())]
            return f"no {phase} is left {place_in_words(model.physics, driest.bed)}"
    for name, product in (("distillate", model.distillate), ("bottoms", model.bottoms)):
        if product.flows.sum() < _DRY_OF_FEED * model.amounts.sum():
            return f"no {name} is left"
    for name, end, flow in (
        ("reflux", model.condenser, nearest.flows.reflux),
        ("boil-up", model.reboiler, nearest.flows.boilup),
    ):
        if end is not None and flow < _DRY_OF_PHASE * distillate:
            return f"no {name} is left"
    for key, draw in model.sides.withdrawals.items():
        if draw.flow > (1.0 - _DRY_OF_PHASE) * draw.available:
            return f"{key} takes all of its stream"
    return None


def _with_first_held(nearest: OperatingPoint) -> OperatingPoint:
    """Of two ratios, flows or duties: the nearest point that meets one, so that the other shows the limit."""
    specs = nearest.wanted
    flows = (k for k, spec in enumerate(specs) if spec.kind == Specified.FLOW and nearest.model.splits_feed)
    held = next(flows, int(nearest.model.physics.has_still and specs[-1].kind == Specified.DUTY))
    if len(specs) < 2 or specs[-1].is_fraction:
        return nearest
    nearest.restore()
    weights = np.where(np.arange(2) == held, _HELD_WEIGHT, 1.0)
    with suppress(IterationLimit):
        return descent_from(OperatingPoint(nearest.model, nearest.profile, nearest.met, specs, weights)).point
    return nearest


def _with_free_reflux(model: DistillationModel, nearest: OperatingPoint) -> Descent | None:
    """Toward a purity or a recovery, at a product's flow that allows it, with whatever reflux that takes."""
    estimate, spec = model.estimate, nearest.wanted[-1]
    distillate = estimate.distillate_for(spec)
    if spec.kind == Specified.PURITY:
        distillate = (min if spec.at_top else max)(distillate, nearest.distillate)
    if (flows := estimate.wetted(*estimate.flows_at(_RAISED * nearest.reflux_ratio, distillate))) is None:
        return None
    bottoms = Specification(Specified.FLOW, False, estimate.products - estimate.distillate(*flows))
    return descent_from(solved_from_flat(model, flows, [bottoms, spec]))


def _gain_from_height(point: OperatingPoint) -> float | None:
    """How much nearer a slightly taller bed comes, in the log odds, at the same ratios and bottoms."""
    model = point.model
    point.restore()
    held = point.ratios
    if model.splits_feed and not held[-1].at_top:
        held[-1] = Specification(Specified.FLOW, False, float(model.bottoms.flows.sum()))
    model.specify(held)
    newton = Newton(model.problem, point.profile, model.statistics, height_factor=_TALLER)
    if not newton.converge(_TALLER_TOLERANCE):
        return None
    after = OperatingPoint(model, newton.profile(), held, point.wanted).reading.log_values
    gains = (point.reading.log_values - after) * np.sign(point.residuals)
    return float(gains[np.abs(point.residuals).argmax()])


def _separation_limit(model: DistillationModel, nearest: OperatingPoint) -> SolveError:
    specs, last, works = nearest.wanted, nearest.wanted[-1], _nearest_in_words(nearest)
    tested = nearest
    if len(specs) == 2 and specs[0].sets_reflux and (freed := _with_free_reflux(model, nearest)):
        needed = OperatingPoint(model, (tested := freed.point).profile, tested.met, specs).achieved[0]
        if freed.ending in (Ending.MET, Ending.DEGENERATE) and needed.value > specs[0].value:
            message = f"{specs[0]} is below the minimum reflux for {last} in this column"
            return SolveError(f"{message}, which {needed} would reach. {works}", "below-minimum-reflux")
        tested = tested if freed.ending == Ending.LIMIT else nearest
    gain = _gain_from_height(tested)
    if gain is not None and gain > _MIN_GAIN:
        is_free = len(specs) == 2 and (tested is not nearest or not specs[0].sets_reflux)
        limit = ", from no reflux to total reflux" if is_free else ""
        message = f"The bed is too short for {_in_words(specs)}{limit}."
        return SolveError(f"{message} {works} Add height, or use a finer packing.", "bed-too-short")
    if place := _dry_place(nearest):
        cause = f": on the way there, {place}"
    elif gain is None:
        return _not_found(nearest)
    else:
        cause = ", and more height comes no nearer"
    advice = "Change the reflux, the product flow or where the feed enters."
    return SolveError(f"{_in_words(specs)} is out of reach{cause}. {works} {advice}", "out-of-reach")


def _not_found(nearest: OperatingPoint) -> SolveError:
    advice = "Approach them from there, or specify a ratio and a product's flow."
    if nearest.model.has_decanter:
        advice = "Check that decanter.reflux names the phase that is like the bottoms."
        if one_phase_condensate(nearest):
            advice = "There the condensate is one liquid, so try a cooler decanter."
    elif [spec.kind for spec in nearest.wanted] == [Specified.DUTY] * 2:
        advice = "The energy balance leaves two duties a narrow range, so replace one with a product's flow."
    return SolveError(
        f"No column was found with {_in_words(nearest.wanted)}, and none was shown to be impossible. "
        f"{_nearest_in_words(nearest)} {advice}",
        "not-converged",
    )


def out_of_reach(model: DistillationModel, searched: Search) -> SolveError:
    """The error for a search that met no solution."""
    if not searched.descents:
        return dry_column(model) if searched.is_complete else unsolved_distillation(model)
    model.statistics.max_work *= _EXTRA_WORK
    splitting = [found.point for found in searched.descents if not one_phase_condensate(found.point)]
    if not splitting:
        nearest = min((found.point for found in searched.descents), key=lambda point: point.distance)
        return (one_phase_condensate(nearest) if searched.is_complete else None) or _not_found(nearest)
    nearest = min(splitting, key=lambda point: point.distance)
    nearest = _with_first_held(nearest) if searched.is_complete else nearest
    specs = nearest.wanted
    works = _nearest_in_words(nearest)
    for spec in (spec for spec in specs if spec.kind == Specified.PURITY):
        if (searched.is_complete or len(nearest.present) == 2) and (
            fraction := _azeotrope_before(model, nearest, spec)
        ):
            name = model.physics.mixture.names[spec.component]
            message = f"{spec} lies past an azeotrope at {fraction:.4f} of {name}"
            return SolveError(f"{message}, which no height or reflux can cross. {works}", "azeotrope")
    if not searched.is_complete or nearest.distance < _MIN_DISTANCE:
        return _with_critical_hint(model, _not_found(nearest))
    if specs[-1].is_fraction:
        try:
            return _separation_limit(model, nearest)
        except (IterationLimit, NotConverged):
            return _not_found(nearest)
    if place := _dry_place(nearest):
        return SolveError(
            f"The column runs dry before it reaches {_in_words(specs)}: {place}. {works} "
            "Change them toward that.",
            "dry-bed",
        )
    return _not_found(nearest)


def still_out_of_reach(found: Descent) -> SolveError:
    """The same for a column over a still. The reflux ratio that was reached shows which limit it met."""
    if found.ending == Ending.FAILED:
        return _not_found(found.point)
    nearest = _with_first_held(found.point)
    ratio = math.exp(nearest.reading.ln_ratios[0])
    limit = ", at total reflux" if ratio > _TOTAL_REFLUX else ", with no reflux" if ratio < _NO_REFLUX else ""
    return SolveError(
        f"{_in_words(nearest.wanted)} is out of reach over this still. "
        f"The nearest that works is {_in_words(nearest.achieved)}{limit}.",
        "out-of-reach",
    )


def left_open(point: OperatingPoint) -> SolveError:
    """For specifications that a range of reflux ratios meets."""
    return SolveError(
        f"{_in_words(point.wanted)} leave the reflux open. A reflux ratio of {point.reflux_ratio:.4g} meets "
        "them, and so do others, since the reflux moves neither while the other holds. "
        "Replace one with reflux_ratio, or with an impurity that the reflux decides.",
        "specs-degenerate",
    )
