"""The inputs that meet some targets, and that make an output least or greatest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from packcol.base.display import Reported
from packcol.base.errors import Fault, InputError, Notice, SolveError, error_text
from packcol.base.notices import as_entries, from_entries
from packcol.base.quoting import Quoted
from packcol.case.case import Case, check_case
from packcol.case.message_units import errors_in_case_units, notices_in_units
from packcol.results.result import Result
from packcol.studies.active_set import (
    Attempt,
    Coordinates,
    DesignProblem,
    check_degrees_of_freedom,
    infeasibility,
    listed,
    physical_cause,
)
from packcol.studies.inputs import Unknown, unknown_at, with_value_at
from packcol.studies.minimum import (
    MINIMUM_TOLERANCE,
    RATES,
    REFLUX,
    SOLVENT,
    STRIPPING_GAS,
    MinimumRate,
    find_minimum,
    initial_result,
    rate_change,
)
from packcol.studies.objective import DesignObjective, objective_of
from packcol.studies.optimum import Optimum, find_optimum, leaves_minimum_rate
from packcol.studies.placements import bed_numbers_among, no_placement, placements, unsolved_placements
from packcol.studies.simulate import multiple_of_minimum, refusal, simulate, solve_at_multiple
from packcol.studies.startup import has_startup, reads_startup
from packcol.studies.targets import Target, Targets, targets_of

MAX_UNKNOWNS = 6
_MAX_MINIMUM_ITERATIONS = 8
_NEGLIGIBLE = 0.01  # of the top pressure, or of a minimum

_Search = Callable[[DesignProblem], Attempt | Optimum]


@dataclass(frozen=True, repr=False)
class Design(Reported):
    """A design. `values` are in SI, by the keys asked for. `governing` names the targets that decide them.

    `objective` describes the output that was minimized or maximized, if any.
    """

    _reporter = "studies.design:design_report"

    values: dict[str, float]
    result: Result
    targets: list[dict[str, Any]]
    minimum: dict[str, Any] | None
    warnings: list[dict[str, str]]
    _unknowns: Sequence[Unknown]
    _targets: Sequence[Target]
    objective: dict[str, Any] | None = None

    @property
    def value(self) -> float:
        """The first of `values`."""
        return next(iter(self.values.values()))

    @property
    def governing(self) -> list[str]:
        return [target["target"] for target in self.targets if target["governs"]]

    def to_dict(self) -> dict[str, Any]:
        names: tuple[str, ...] = ("value", "values", "governing", "targets", "minimum", "warnings")
        names += ("objective",) * (self.objective is not None)
        return {**{name: getattr(self, name) for name in names}, "result": self.result.to_dict()}

    def __repr__(self) -> str:
        return f"<packcol design {self.values}>"


def _pose(
    case: Case, keys: Sequence[str], targets: Sequence[Target], has_objective: bool = False
) -> DesignProblem:
    for key in keys:
        case = with_value_at(case, key)
    unknowns = [unknown_at(case, key) for key in keys]
    paths = [unknown.path for unknown in unknowns]
    if len(set(paths)) < len(paths):
        raise InputError(Fault("find", "An input is named twice", "Keep one"))
    check_degrees_of_freedom(unknowns, targets, has_objective)
    if multiple_of_minimum(case) is not None and (REFLUX in paths or SOLVENT in paths):
        path = REFLUX if case.distillation else SOLVENT
        case = case.replace(rate_change(path, initial_result(case)[RATES[path]]))
        return _pose(case, keys, targets, has_objective)
    return DesignProblem(case, unknowns, targets)


def _minimum(problem: DesignProblem, case: Case, initial: Result) -> MinimumRate | None:
    """The minimum rate for the targets that are separations."""
    separations = [target.as_separation(case) for target in problem.targets if target.is_separation]
    specs = section.specs if (section := case.distillation) else ()
    if (
        case.kind in ("total_reflux", "batch")
        or case.regenerator
        or (section and (section.still or section.condenser in ("none", "decanter")))
    ):
        return None
    if not separations and sum(spec.component is not None for spec in specs) < 2:
        return None
    freed = [each.path.split(".")[1] for each in problem.unknowns if each.path.startswith("distillation.")]
    return find_minimum(case, initial, separations, freed)


def _solve(problem: DesignProblem) -> Attempt:
    found, attempts = problem.solve()
    if found is None:
        raise infeasibility(problem, attempts, lambda result: _minimum(problem, result.case, result))
    return found


def _solve_at_multiple(
    original: DesignProblem, search: _Search, multiple: float, basis: str
) -> tuple[Attempt | Optimum, Result, MinimumRate]:
    """The design at a multiple of the minimum. Where that depends on an unknown, the two are iterated."""
    case, unknowns = original.case, original.unknowns
    minimum = _minimum(original, case, initial_result(case))
    if minimum is not None and minimum.path == STRIPPING_GAS:
        raise refusal(case, "This column is a stripper, so its liquid flow has no minimum", "Give a flow")
    for _ in range(_MAX_MINIMUM_ITERATIONS):
        if (used := minimum) is None:
            break
        found = search(
            problem := DesignProblem(case.replace(used.times(multiple)), unknowns, original.targets)
        )
        result = problem.result(found.point)
        if not all(u.path.endswith(".height") or u.path.startswith("distillation.") for u in unknowns):
            minimum = _minimum(problem, result.case, result)
        if minimum is not None and abs(minimum.value / used.value - 1.0) < MINIMUM_TOLERANCE:
            return found, Result(solve_at_multiple(result.case, multiple, used, basis)), used
    raise SolveError(
        f'No minimum was found for {basis}, so "{multiple:g} minimum" has no value. Even infinitely tall '
        "beds may not reach it: check it against the material balance, any azeotrope, and what the entering "
        "streams carry. Or give a number in its place.",
        "no-minimum",
    )


def _compresses_gas(problem: DesignProblem, result: Result) -> bool:
    """Whether a height was found for an absorber whose own pressure drop shifts its equilibrium."""
    return (
        result.case.kind == "absorber"
        and any(unknown.path.endswith(".height") for unknown in problem.unknowns)
        and (result["summary.pressure_drop"] or 0.0) > _NEGLIGIBLE * result.case.column.pressure
    )


def _refuse_below_minimum(
    problem: DesignProblem, point: Coordinates, result: Result, minimum: MinimumRate
) -> None:
    """A bed of hundreds of metres passes a pinch by compressing the gas at its bottom. That is no design."""
    if result[RATES[minimum.path]] > (1.0 - _NEGLIGIBLE - (minimum.excess or 0.0)) * minimum.value:
        return
    beds = range(1, len(result.case.beds) + 1)
    isobaric = simulate(result.case.replace({f"bed.{number}.pressure_drop_factor": 0.0 for number in beds}))
    targets = [target for target in problem.targets if target.is_separation]
    best = " and ".join(target.in_words(isobaric) for target in targets)
    drop = result["summary.pressure_drop"]
    raise SolveError(
        f"{listed(targets, 'with')} is out of reach. The best that can be reached at the column's pressure "
        f"is {best}. {physical_cause(result, minimum)} "
        f"At this rate it is met only at {problem.in_words(point)}, by a pressure drop of "
        f"{Quoted(drop, 'Pa', 'pressure_difference'):.3g} that compresses the gas.",
        "target-out-of-reach",
    )


def _describe(target: Target, found: Attempt | Optimum, result: Result) -> dict[str, Any]:
    return {
        "target": target.text,
        "path": target.variable.compared_as,
        "relation": target.relation,
        "value": target.value,
        "reached": target.reached(result),
        "governs": target in found.active,
    }


class _Solved(NamedTuple):
    problem: DesignProblem
    found: Attempt | Optimum
    result: Result
    rate: MinimumRate | None  # if the case asks for a multiple of it


def _solved(problem: DesignProblem, search: _Search) -> _Solved:
    multiple = multiple_of_minimum(problem.case)
    basis = listed(each for each in problem.targets if each.is_separation)
    # With no separation among the targets, the case itself must define its minimum, as in any solve.
    if multiple is not None and basis:
        return _Solved(problem, *_solve_at_multiple(problem, search, multiple, basis))
    found = search(problem)
    return _Solved(problem, found, problem.result(found.point), None)


def _design_of(solved: _Solved, keys: Sequence[str], minimum: bool) -> Design:
    problem, found, result, rate = solved
    if has_startup(problem.case) and not problem.needs_startup:  # The search left it out.
        result = simulate(problem.case_at(found.point))
    if rate is None and (minimum or _compresses_gas(problem, result)):
        rate = _minimum(problem, result.case, result)
    if rate and _compresses_gas(problem, result):
        _refuse_below_minimum(problem, found.point, result, rate)
    notices = rate.notices() if rate else []
    if isinstance(found, Optimum):
        notices += found.notices
    elif found.is_singular:
        message = "The targets do not fix every unknown: other values meet them too."
        notices.append(Notice("design-not-unique", f"{message} Add a target that tells them apart."))
    described = rate and {**rate.to_dict(), "multiple": result[RATES[rate.path]] / rate.value}
    return Design(
        dict(zip(keys, problem.values(found.point), strict=True)),
        result,
        [_describe(target, found, result) for target in problem.targets],
        described if minimum or multiple_of_minimum(problem.case) else None,
        as_entries(notices_in_units(problem.case, notices)),
        problem.unknowns,
        problem.targets,
    )


@errors_in_case_units
def _optimized(
    case: Case, keys: Sequence[str], targets: Sequence[Target], objective: DesignObjective
) -> _Solved:
    problem = _pose(case, keys, targets, has_objective=True)
    problem.needs_startup |= reads_startup([objective.variable])
    if multiple_of_minimum(problem.case) is not None and problem.unknowns:
        # The search holds the rate fixed, and so would not see what an input gains by moving its minimum.
        fix = "Give a number, or find this rate too"
        if not any(target.is_separation for target in targets):
            raise refusal(case, "With an objective, this needs a purity or a removal among the targets", fix)
        if moving := [each.path for each in problem.unknowns if not leaves_minimum_rate(case, each)]:
            raise refusal(case, f"The minimum may change with {moving[0]}, which is being optimized", fix)

    def search(posed: DesignProblem) -> Optimum:
        def minimum_for(violated: Sequence[Target], result: Result) -> MinimumRate | None:
            return _minimum(DesignProblem(posed.case, posed.unknowns, violated), result.case, result)

        return find_optimum(posed, objective, minimum_for)

    return _solved(problem, search)


def _optimal_design(
    case: Case, keys: Sequence[str], targets: Sequence[Target], objective: DesignObjective, minimum: bool
) -> Design:
    """The best of the optima, one for each placement of whatever is placed by a bed's number."""
    if not targets and objective.sense == "minimize" and objective.variable.field == "height":
        # Purities in the case do not stop it: the reflux rises to meet them, until the column fails.
        fix = 'Add a target: a purity, or if the case fixes two, a limit such as "summary.reflux_ratio<=2"'
        raise InputError(Fault("minimize", "With no target, nothing limits the height", fix, objective.path))
    places = bed_numbers_among(case, keys)
    smooth = [key for key in keys if key not in places]
    solutions: list[tuple[dict[str, int], _Solved]] = []
    failures: list[tuple[dict[str, int], InputError | SolveError]] = []
    tried: list[dict[str, Any]] = []
    for placement, placed in placements(case, places):
        try:
            solved = _optimized(placed, smooth, targets, objective)
        except (InputError, SolveError) as error:
            failures.append((placement, error))
            tried.append({"values": placement, "value": None, "error": error_text(error)})
        else:
            solutions.append((placement, solved))
            tried.append({"values": placement, "value": objective.value(solved.result), "error": None})
    if not solutions:
        raise no_placement(failures)
    placement, best = min(solutions, key=lambda pair: objective.scaled(pair[1].result))
    assert isinstance(best.found, Optimum)
    if best.found.unbounded:
        raise best.found.unbounded
    found = _design_of(best, smooth, minimum)
    values, unknowns = found.values | placement, dict(zip(smooth, found._unknowns, strict=True)) | places
    return replace(
        found,
        values={key: values[key] for key in keys},
        warnings=as_entries([*from_entries(found.warnings), *unsolved_placements(failures)]),
        _unknowns=[unknowns[key] for key in keys],
        objective={
            "path": objective.path,
            "sense": objective.sense,
            "value": objective.value(found.result),
            "by_magnitude": objective.is_by_magnitude,
            "active_bounds": best.found.bounds,
            "tried": tried if places else [],
        },
    )


@errors_in_case_units
def design(
    case: Case,
    find: str | Sequence[str],
    targets: Targets,
    *,
    minimum: bool = True,
    minimize: str | None = None,
    maximize: str | None = None,
) -> Design:
    """Find the values of inputs, such as a height and a diameter, at which a column meets its targets.

    No starting values are needed. Where the targets are limits that a range of values would meet, the design
    is the smallest value at which a limit is just met.

    Args:
        case: The column.
        find: The path of the input to find, or a list of paths.
        targets: A string such as `"summary.flood_fraction <= 70 %"`, a list of such strings, or a dict of
            values by output path, in which a bare number is in SI. With `minimize` or `maximize` it may be
            `[]`.
        minimum: Whether to find the minimum reflux or solvent rate as well. False saves time, unless the case
            gives that rate as a multiple of its minimum.
        minimize: The path of an output, such as `"summary.height"`, to minimize over whatever the targets
            leave open. A duty counts by its magnitude.
        maximize: The path of an output to maximize in the same way.

    Returns:
        A design. Its `values` are the inputs found, by path and in SI, and `value` is the first of them.
        `result` is the column at the design, and `governing` names the targets that decide it. It also has
        `targets`, `minimum`, `objective` and `warnings`.

    Raises:
        InputError: An input or a target is not valid.
        SolveError: A target is out of reach, or the output to optimize improves without limit.
    """
    check_case(case)
    keys: Any = find if isinstance(find, list | tuple) else [find]
    if not 0 < len(keys) <= MAX_UNKNOWNS:
        raise InputError(Fault("find", f"Name from 1 to {MAX_UNKNOWNS} inputs", "One is bed.1.height"))
    if objective := objective_of(case, minimize, maximize):
        return _optimal_design(case, keys, targets_of(case, targets) if targets else [], objective, minimum)
    return _design_of(_solved(_pose(case, keys, targets_of(case, targets)), _solve), keys, minimum)
