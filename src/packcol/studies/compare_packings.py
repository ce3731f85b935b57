"""One case on each of several packings."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from packcol.base.display import Reported
from packcol.base.errors import Fault, InputError, Notice, SolveError, error_text
from packcol.case.case import Case, check_case
from packcol.case.catalogs import packing_spellings
from packcol.results.result import Result
from packcol.studies.simulate import solve

MAX_COMPARED_PACKINGS = 500

T = TypeVar("T")


class PackingComparison(NamedTuple):
    """One packing's result, or why it has none."""

    packing: str
    result: Result | None = None
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        if self.result is None:
            return {"packing": self.packing, "error": self.error}
        return {"packing": self.packing, "result": self.result.to_dict()}


class PackingComparisons(Reported, list[PackingComparison]):
    """A list with an entry for each packing."""

    _reporter = "studies.packings:packings_report"

    def __init__(self, case: Case, entries: list[PackingComparison]) -> None:
        super().__init__(entries)
        self.case = case


def on_each_packing(
    packings: str | Sequence[str],
    work: Callable[[str], T],
    failure: Callable[[str, str], T],
    progress: Callable[[int, int], None] | None = None,
) -> list[T]:
    """An entry for each name, from `work` or else from its error. If all fail, the first error is raised."""
    names = list(packings) if isinstance(packings, list | tuple) else [packings]
    if not 0 < len(names) <= MAX_COMPARED_PACKINGS or not all(isinstance(name, str) for name in names):
        fix = f"Give 1 to {MAX_COMPARED_PACKINGS} of those that `packcol list packings` shows"
        raise InputError(Fault("packing", "This is not a list of names of packings", fix, packings))
    entries, errors = [], []
    for done, name in enumerate(map(str, names)):
        if progress:
            progress(done, len(names))
        try:
            entries.append(work(name))
        except (InputError, SolveError) as error:
            errors.append(error)
            entries.append(failure(name, error_text(error)))
    if len(errors) == len(names):
        raise errors[0]
    return entries


def _solve_on(case: Case, name: str) -> PackingComparison:
    numbered = list(enumerate(case.beds, 1))
    vendors = [
        f"bed.{number}.{key}"
        for number, bed in numbered
        if not bed.packing or set(packing_spellings(bed.packing)).isdisjoint(packing_spellings(name))
        for key in ("hetp", "stages", "pressure_drop")
        if getattr(bed, key) is not None
    ]
    solution = solve(case.replace({f"bed.{n}.packing": name for n, _ in numbered} | dict.fromkeys(vendors)))
    if vendors:
        message = (
            f"A vendor's figures hold for one packing, so these are left out here: {', '.join(vendors)}."
        )
        solution.notices.append(Notice("vendor-figures-left-out", message))
    return PackingComparison(name, Result(solution))


def compare_packings(
    case: Case, packings: str | Sequence[str], progress: Callable[[int, int], None] | None = None
) -> PackingComparisons:
    """Solve a case with each of several packings in all its beds.

    A vendor's HETP or pressure drop in the case is used only for the packing that it was given for.

    Args:
        case: The column.
        packings: The names of the packings, from the catalog or from the case's own `[packing.NAME]` tables.
        progress: A function that is called with the number of packings done and their total.

    Returns:
        A list with an entry for each packing. An entry has the name in `packing`, and either a `result` or an
        `error`.

    Raises:
        InputError: The case can be used with none of the packings.
        SolveError: The column has no solution with any of them.
    """
    check_case(case)
    entries = on_each_packing(
        packings,
        lambda name: _solve_on(case, name),
        lambda name, error: PackingComparison(name, error=error),
        progress,
    )
    return PackingComparisons(case, entries)
