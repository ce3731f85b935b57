"""Inputs that are a bed's number, such as `feed.1.below_bed`, and every way to set them."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product

from packcol.base.errors import Fault, InputError, Notice, SolveError, error_text
from packcol.case.case import Case
from packcol.case.inputs import describe_input
from packcol.case.sections import MAX_BEDS
from packcol.studies.inputs import SearchScale, Unknown

MAX_PLACEMENTS = 100

Failures = Sequence[tuple[Mapping[str, int], InputError | SolveError]]


def bed_numbers_among(case: Case, keys: Sequence[str]) -> dict[str, Unknown]:
    """Those of the inputs that are a bed's number, by their keys. Each one's range is the case's beds."""
    places: dict[str, Unknown] = {}
    for key in keys:
        found = describe_input(case, key)
        if found.is_whole and found.max == MAX_BEDS:
            if any(found.path == other.path for other in places.values()):
                raise InputError(Fault("find", "An input is named twice", "Keep one", key))
            first = found.min or 0
            places[key] = Unknown(found.path, "number", "", first, first, len(case.beds), SearchScale.ASINH)
    return places


def placements(case: Case, places: Mapping[str, Unknown]) -> list[tuple[dict[str, int], Case]]:
    """Each combination of values that makes a valid case, with that case."""
    ranges = [range(int(place.min), int(place.max) + 1) for place in places.values()]
    if (count := math.prod(map(len, ranges))) > MAX_PLACEMENTS:
        problem = f"These can be placed in {count} ways, and a design tries at most {MAX_PLACEMENTS}"
        raise InputError(Fault("find", problem, "Find fewer of them", ", ".join(places)))
    valid = []
    for values in product(*ranges):
        with suppress(InputError):
            placement = dict(zip(places, values, strict=True))
            valid.append((placement, case.replace(placement)))
    return valid


def _in_words(placement: Mapping[str, int]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in placement.items())


def no_placement(failures: Failures) -> InputError | SolveError:
    """The error where no placement gives a design."""
    codes = [error.code for _, error in failures if isinstance(error, SolveError)]
    if len(failures) == 1 or not codes:
        return failures[0][1]
    each = "".join(f"\n  {_in_words(placement)}: {error_text(error)}" for placement, error in failures)
    return SolveError(f"No value of {' and '.join(failures[0][0])} gives a design.{each}", codes[0])


def unsolved_placements(failures: Failures) -> list[Notice]:
    """A placement at which the solver failed, with no physical cause, may yet be the best."""
    unsolved = [_in_words(each) for each, error in failures if getattr(error, "code", "") == "not-converged"]
    message = f"The solver did not converge at {'; '.join(unsolved)}, where a better design may exist."
    return [Notice("optimum-unconfirmed", message)] if unsolved else []
