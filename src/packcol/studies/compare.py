"""One case under every set of mass-transfer correlations, and the shortcut rules beside them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from packcol.base.display import Reported
from packcol.base.errors import Fault, InputError, SolveError, error_text
from packcol.base.notices import as_entries, fold_beds
from packcol.case.case import Case, check_case
from packcol.case.message_units import errors_in_case_units, notices_in_units
from packcol.case.sections.model import GAS_FILM_KEYS, LIQUID_FILM_KEYS
from packcol.column.build.correlations import bed_correlations, bed_inputs, unused_constants
from packcol.column.physics import EQUILIBRIUM_STAGES, OLANO_ASANO
from packcol.column.solution import Solution
from packcol.correlations.alone import shortcut_hetps
from packcol.correlations.choose import choose, why_not
from packcol.correlations.define import Correlation
from packcol.correlations.registry import transfer_sets
from packcol.results.result import Result
from packcol.studies.simulate import multiple_of_minimum, solve

# What a case may give in a set's place. Left in, it would make every set agree.
_OVERRIDES = ("transfer", "area", *GAS_FILM_KEYS, *LIQUID_FILM_KEYS)
_ONLY_AN_ESTIMATE = "a shortcut rule, which estimates the HETP and drives no solver"


class Comparison(NamedTuple):
    """One set's result, or why it has none. A shortcut rule has no result, and may have an `estimate`."""

    transfer: str
    result: Result | None = None
    error: str | None = None
    estimate: dict[str, Any] | None = None
    is_own: bool = False  # the set that the case runs with

    def to_dict(self) -> dict[str, Any]:
        if self.result is not None:
            return {"transfer": self.transfer, "result": self.result.to_dict(), "is_own": self.is_own}
        estimate = {} if self.estimate is None else {"estimate": self.estimate}
        return {"transfer": self.transfer, "error": self.error, **estimate}


class Comparisons(Reported, list[Comparison]):
    """A list with an entry for each set of correlations and each shortcut rule."""

    _reporter = "studies.compare:compare_report"

    def __init__(self, case: Case, entries: list[Comparison]) -> None:
        super().__init__(entries)
        self.case = case


def _without_overrides(case: Case) -> Case:
    holders = ["model", *(f"bed.{number}.model" for number in range(1, len(case.beds) + 1))]
    changes: dict[str, Any] = {f"{holder}.{key}": None for holder in holders for key in _OVERRIDES}
    changes |= {f"bed.{k}.{key}": None for k in range(1, len(case.beds) + 1) for key in ("hetp", "stages")}
    if case.model.flux == EQUILIBRIUM_STAGES.name:
        changes["model.flux"] = None
    for index in range(len(case.beds)):  # naming a set would otherwise switch the loss off
        if bed_inputs(case, index).loses_efficiency:
            changes[f"bed.{index + 1}.model.efficiency_loss"] = True
    if case.model.energy == "interface":
        changes["model.flux"] = OLANO_ASANO.name
    return case.replace(changes)


def _own_sets(case: Case) -> dict[str, set[str]]:
    """The case's own sets, each with the names of its constants."""
    sets = {}
    for index in range(len(case.beds)):
        with suppress(InputError):
            if found := choose(bed_inputs(case, index))[0]:
                sets[found.name] = {name.lower() for name in found.named_constants}
    return sets


def _without_constants(case: Case, dropped: set[str]) -> Case:
    contents = case.to_dict()
    models = {"model": contents.get("model", {})}
    models |= {f"bed.{number}.model": bed.get("model", {}) for number, bed in enumerate(contents["bed"], 1)}
    changes = {
        f"{holder}.constants": {k: v for k, v in model["constants"].items() if k.lower() not in dropped}
        or None
        for holder, model in models.items()
        if "constants" in model
    }
    return case.replace(changes)


def _with_set(case: Case, correlation: Correlation, own: dict[str, set[str]]) -> Case | str:
    """The case with this set, or why the set does not apply."""
    # A constant tuned for the case's own set is not another's of the same name.
    case = _without_constants(case, set() if correlation.name in own else set().union(*own.values()))
    beds = range(len(case.beds))
    for index in beds:
        if reason := why_not(correlation, bed_inputs(case, index)):
            return reason if len(beds) == 1 else f"bed {index + 1}: {reason}"
    case = case.replace({"model.transfer": correlation.name})
    return _without_constants(case, unused_constants(case))


def _estimates(solution: Solution) -> list[Comparison]:
    """The shortcut rules, at the middle of each bed. Stages add: HETP = sum(Z) / sum(Z / HETP of the bed)."""
    case, heights = solution.physics.case, solution.beds["height"]
    by_bed = [
        shortcut_hetps(bed_inputs(case, index), solution.points_at(index, np.array([height / 2]))[0].state)
        for index, height in enumerate(heights)
    ]
    estimates = []
    for found in zip(*by_bed, strict=True):
        name, errors = found[0]["name"], [entry["error"] for entry in found if "error" in entry]
        if errors:
            estimates.append(Comparison(name, error=errors[0]))
            continue
        hetp = float(heights.sum() / (heights / [entry["hetp"] for entry in found]).sum())
        warnings = as_entries(notices_in_units(case, fold_beds([entry["warnings"] for entry in found])))
        estimates.append(Comparison(name, None, _ONLY_AN_ESTIMATE, {"hetp": hetp, "warnings": warnings}))
    return estimates


def _runs_with(case: Case, name: str) -> bool:
    if not any(bed.hetp or any(getattr(bed.model, key) for key in _OVERRIDES[1:]) for bed in case.beds):
        with suppress(InputError):
            return all(bed_correlations(case, index).transfer == name for index in range(len(case.beds)))
    return False


@errors_in_case_units
def compare(case: Case, progress: Callable[[int, int], None] | None = None) -> Comparisons:
    """Solve a case with each mass-transfer correlation in turn, to see how far they differ.

    Each correlation is a set of kG, kL and effective area. Whatever the case gives in place of such a set
    (coefficients, HTUs or a vendor's HETP) is left out, and the rest of the case stays as it is.

    Args:
        case: The column. Each of its beds must name a packing.
        progress: A function that is called with the number of correlations done and their total.

    Returns:
        A list with an entry for each correlation. An entry has the correlation's name in `transfer`, and
        either a `result` or an `error`. `is_own` marks the correlation that the case itself uses. Except for
        an absorber or a batch, the shortcut rules for the HETP come last, each with an `estimate`.

    Raises:
        InputError: A bed names no packing, or no correlation applies.
        SolveError: The column has no solution with any of the correlations.
    """
    check_case(given := case)
    if bare := [number for number, bed in enumerate(case.beds, 1) if bed.packing is None]:
        problem = "Correlations need a packing, and this bed names none"
        raise InputError([Fault(f"bed.{n}.packing", problem, "Name one") for n in bare], case.source)
    if multiple_of_minimum(case) is not None:
        case = solve(case).physics.case
    plain, own, sets = _without_overrides(case), _own_sets(case), transfer_sets()
    comparisons, failures = [], []
    reference = None
    for done, correlation in enumerate(sets):
        if progress:
            progress(done, len(sets))
        name = correlation.name
        try:
            changed = _with_set(plain, correlation, own)
            if isinstance(changed, str):
                comparisons.append(Comparison(name, error=changed))
                continue
            solution = solve(changed)
        except (InputError, SolveError) as error:
            failures.append(error)
            comparisons.append(Comparison(name, error=error_text(error)))
            continue
        reference = solution if reference is None or name in own else reference
        comparisons.append(Comparison(name, Result(solution), is_own=_runs_with(case, name)))
    if reference is None:
        reasons = [Fault(entry.transfer, f"Does not apply: {entry.error}") for entry in comparisons]
        raise failures[0] if failures else InputError(reasons, case.source)
    return Comparisons(
        given, comparisons + (_estimates(reference) if case.kind not in ("absorber", "batch") else [])
    )
