"""From a case to its result, resolving a rate that is given as a multiple of its minimum."""

import math

from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.units import Quantity
from packcol.case.case import Case, check_case
from packcol.case.message_units import errors_in_case_units
from packcol.case.sections.distillation import Spec
from packcol.column.solution import Solution
from packcol.column.solve import solve_column
from packcol.results.result import Result
from packcol.studies.inputs import LOG_FLOOR, logit
from packcol.studies.loop import solve_loop
from packcol.studies.minimum import REFLUX, SOLVENT, MinimumRate, find_minimum, initial_result, is_stripper
from packcol.studies.targets import SeparationTarget, component_flows, separation_for

_COMPLETE = 0.999  # stands for a complete recovery or removal, which no finite bed reaches
_FAR_FROM_COMPLETE = 0.95
_USE_DESIGN = "Give a number, or use it in `packcol design`, where the targets define the minimum"


def simulate(case: Case) -> Result:
    """Solve a column. No starting values are needed.

    Args:
        case: The column to solve, from `load_case` or `Case.from_dict`.

    Returns:
        The `Result`. Its warnings are not printed, so read `result.warnings`.

    Raises:
        InputError: The case cannot be used, for example because a property that it needs is unknown.
        SolveError: The column has no solution, or none was found.
    """
    check_case(case)
    return Result(solve(case))


@errors_in_case_units
def solve(case: Case) -> Solution:
    """The solution of a case. For a multiple of the minimum, the case itself must define the separation."""
    if (multiple := multiple_of_minimum(case)) is None:
        return solve_loop(case) if case.regenerator else solve_column(case)
    initial, separation, basis = (_distillation_basis if case.distillation else _absorber_basis)(case)
    if (minimum := find_minimum(case, initial, [separation])) is None:
        raise SolveError(
            f"No minimum was found for {basis}: very tall beds reach that at any rate, or at none at which "
            "they could be solved. "
            f'Give a number in place of "{multiple:g} minimum", or use `packcol design` with a target.',
            "no-minimum",
        )
    solution = solve_at_multiple(case.replace(minimum.times(multiple)), multiple, minimum, basis)
    solution.notices += _short_of_basis(Result(solution), separation)
    return solution


def _short_of_basis(result: Result, separation: SeparationTarget) -> list[Notice]:
    """The minimum is that of a complete recovery, which finite beds at a multiple of it may be far from."""
    if (spec := separation.spec) is None or spec.component is None:
        return []
    recovery = 1.0 / (1.0 + math.exp(-separation.residual(result) - logit(_COMPLETE)))
    message = (
        f"These beds recover only {100 * recovery:.3g} % of the {result.components[spec.component]} in the "
        f"{spec.name.partition('_')[0]}, and not the {100 * _COMPLETE:g} % that defines the minimum. "
        "Add height, or take a larger multiple."
    )
    return [Notice("product-lost", message)] if recovery < _FAR_FROM_COMPLETE else []


def multiple_of_minimum(case: Case) -> float | None:
    """The 1.3 of a reflux ratio or a liquid flow typed as "1.3 minimum"."""
    absorber, distillation = case.absorber, case.distillation
    rate = absorber.liquid.flow if absorber else distillation and distillation.reflux_ratio
    if not (isinstance(rate, Quantity) and rate.kind == "times_minimum"):
        return None
    if case.regenerator:
        problem = "In a loop the minimum depends on the lean loading"
        raise InputError(Fault(SOLVENT, problem, "Give a flow", f"{rate.value:g} minimum"), case.source)
    return rate.value


def refusal(case: Case, problem: str, fix: str = _USE_DESIGN) -> InputError:
    """The error for a multiple of the minimum that cannot be used."""
    path = REFLUX if case.distillation else SOLVENT
    return InputError(Fault(path, problem, fix, f"{multiple_of_minimum(case):g} minimum"), case.source)


def solve_at_multiple(case: Case, multiple: float, minimum: MinimumRate, basis: str) -> Solution:
    """The solution of a case that already has the multiple's rate, which says where that came from."""
    solution, is_reflux = solve_column(case), minimum.path == REFLUX
    rate = minimum.quoted(multiple * minimum.value)
    taken = f'"{multiple:g} minimum" is then {rate}'
    message = f"The {minimum}, that of infinitely tall beds for {basis}. {taken}."
    solution.notices += [Notice("minimum-taken", message), *minimum.notices()]
    solution.described["minimum"] = {**minimum.to_dict(), "multiple": multiple, "basis": basis}
    solution.summary["minimum_reflux_ratio" if is_reflux else "minimum_liquid_flow"] = minimum.value
    return solution


def _other_key(case: Case, spec: Spec, initial: Result) -> Spec:
    """The complete recovery, as a rule of the other key, that makes a sharp split of one specification."""
    assert spec.component is not None
    up, down = (component_flows(initial["products"][name], spec) for name in ("distillate", "bottoms"))
    product, measure = spec.name.split("_")
    fed = (up[spec.component] + down[spec.component]) / (sum(up) + sum(down))
    is_enriched = spec.value.value > fed if measure == "purity" else spec.value > 0.5
    if is_enriched and measure == "purity":
        return Spec(f"{product}_recovery", _COMPLETE, spec.component)
    present = [i for i in range(len(up)) if up[i] + down[i] > 0]
    heavy_first = sorted(present, key=lambda i: up[i] / max(down[i], LOG_FLOOR))
    is_light = is_enriched == (product == "distillate")
    rank = heavy_first.index(spec.component) + (-1 if is_light else 1) if spec.component in present else -1
    if not 0 <= rank < len(present):
        raise refusal(case, f"{spec.name} asks for no separation, so it defines no minimum")
    return Spec("bottoms_recovery" if is_light else "distillate_recovery", _COMPLETE, heavy_first[rank])


def _distillation_basis(case: Case) -> tuple[Result, SeparationTarget, str]:
    """A first result, the separation that defines the minimum reflux, and that in words."""
    specs = case.distillation.specs if case.distillation else ()
    given = next((spec for spec in specs if spec.component is not None), None)
    if given is None:
        problem = "A minimum is that of a separation, and this case asks for none"
        raise refusal(case, problem, f"{_USE_DESIGN}, or make the other specification a purity or a recovery")
    other = _other_key(case, given, initial := initial_result(case))
    product, name = other.name.partition("_")[0], case.mixture.components[other.component or 0]
    basis = f"{given.name}, with {100 * _COMPLETE:g} % of the {name} in the {product}"
    return initial, separation_for(other), basis


def _absorber_basis(case: Case) -> tuple[Result, SeparationTarget, str]:
    """The same for the minimum solvent rate."""
    initial = initial_result(case)
    solute = initial["model.keys"][0]
    if is_stripper(initial):
        raise refusal(case, f"This column strips {solute}, so its liquid flow has no minimum", "Give a flow")
    # What the entering liquid leaves in the gas stays there, however tall the bed.
    y_min = initial["profile"]["y_equilibrium"][solute][-1] or 0.0

    def residual(result: Result) -> float:
        entering, leaving = result["inlets.gas"], result["products.gas"]
        fed = entering.flow * entering.composition[solute]
        removed, removable = fed - leaving.flow * leaving.composition[solute], fed - leaving.flow * y_min
        return logit(removed / removable) - logit(_COMPLETE) if removable > 0 else math.nan

    basis = f"{100 * _COMPLETE:g} % of the removal of {solute} that the entering liquid allows"
    return initial, SeparationTarget(residual), basis
