"""One case, solved over many values of its inputs."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from types import CodeType
from typing import TYPE_CHECKING, Any

from packcol.base.errors import Fault, InputError, SolveError
from packcol.base.version import __version__
from packcol.case.case import Case, check_case
from packcol.correlations.user import export_correlations
from packcol.studies.batch import solve_row, solve_row_with_all_warnings
from packcol.studies.cases import Cases, cases_of, changes_at
from packcol.studies.table import Journal, gather, input_column, table_path
from packcol.studies.workers import Job, Workers, check_patterns, patterns_of

if TYPE_CHECKING:
    import pandas as pd


def _code_of(code: CodeType) -> Any:
    constants = [_code_of(item) if isinstance(item, CodeType) else item for item in code.co_consts]
    return code.co_code, code.co_names, constants


def _identity(job: Job, cases: Cases) -> str:
    """A hash of everything that the table depends on."""
    own = [(*each[:2], _code_of(each.function.__code__), each.constants) for each in export_correlations()]
    facts = (__version__, job.case.to_toml(), cases.digest(), job.solver.__name__, job.outputs, own)
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def check_outputs(case: Case, cases: Cases, patterns: Sequence[str]) -> None:
    """Check patterns against the first and the last case, so that a misspelling is told at once."""
    rows = {0, cases.total - 1} if patterns else ()
    if names := [name for row in rows for name in Job(case).solve(cases.between(row, row + 1)).names]:
        check_patterns(patterns, names)


def job_for(case: Case, outputs: str | Sequence[str] | None, all_warnings: bool) -> Job:
    return Job(case, solve_row_with_all_warnings if all_warnings else solve_row, patterns_of(outputs))


@contextmanager
def _refusing_failures(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"This cannot be written ({error.strerror or error})"
        fix = "Choose another place, or mend this one and repeat the sweep: what was solved is kept"
        raise InputError(Fault(str(path), problem, fix)) from None


def solve_table(
    job: Job,
    cases: Cases,
    workers: Workers,
    out: Any = None,
    needs_a_solution: bool = False,
    tell: Callable[[str], None] | None = None,
) -> "pd.DataFrame":
    """The table of these cases. With `out` it is also written, by way of a journal.

    `tell` is given a sentence if the sweep resumes.
    """
    inputs = {axis.path: input_column(job.case, axis) for axis in cases.between(0, cases.total)}
    if out is None:
        with closing(workers.solve(job, cases, [(0, cases.total)])) as blocks:
            table = gather(blocks, inputs)
    else:
        with _refusing_failures(path := table_path(out)):
            journal = Journal(path, _identity(job, cases), cases.total)
        if tell and journal.count:
            tell(f"Resuming the sweep: {journal.count:,} of its {cases.total:,} cases are kept from before.")
        with closing(workers.solve(job, cases, journal.missing())) as blocks:
            for start, block in blocks:
                with _refusing_failures(path):
                    journal.add(start, block)
        with _refusing_failures(path):
            table = gather(journal.blocks(), inputs)
            if table["error"].isna().any() or not needs_a_solution:
                journal.write_table(inputs, list(table))
            journal.remove()
    if needs_a_solution and table["error"].notna().all():
        try:  # solved once more, the first case tells bad input from a column that has no solution
            job.solver(job.case.replace(changes_at(cases.between(0, 1), 0)))
        except SolveError as error:
            raise SolveError(f"No case of the sweep has a solution. The first: {error}", error.code) from None
    return table


def sweep(
    case: Case,
    inputs: Any,
    workers: int | None = None,
    *,
    outputs: str | Sequence[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    all_warnings: bool = False,
    progress: bool = False,
    client: Any = None,
) -> "pd.DataFrame":
    """Solve a case for many values of its inputs, and return the outputs as a table.

    A case that fails does not stop the sweep: its row gives the reason under `error`.

    Args:
        case: The column.
        inputs: A dict of lists of values by path, which is solved as a grid of all combinations. To list the
            cases one by one, give a list of dicts or a DataFrame. Values are those that `Case.replace` takes.
        workers: The number of threads. The default is one for each core.
        outputs: The paths of the outputs to keep. The default is every scalar output.
        out: A `.csv` or `.parquet` file to write. An interrupted sweep then resumes when it is repeated.
        all_warnings: Whether to list every warning, which is much slower. By default only those about
            flooding and the solver are listed.
        progress: Whether to show a progress bar.
        client: A Dask client or a scheduler's address, to solve on a cluster.

    Returns:
        A pandas DataFrame in SI units, with a row for each case. It has a column for each input and output,
        then `severities`, `warnings` and `error`, each of which is None if it is empty.

    Raises:
        InputError: A path is unknown, or `out` cannot be written.
    """
    check_case(case)
    pool, cases = Workers(workers, client, progress), cases_of(case, inputs)
    job = job_for(case, outputs, all_warnings)
    check_outputs(case, cases, job.outputs or ())
    table = solve_table(job, cases, pool, out)
    if hasattr(inputs, "columns"):
        table.index = inputs.index
    return table
