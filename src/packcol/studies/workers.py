"""Solving the cases of a study in chunks, on threads or on a Dask cluster."""

import math
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, nullcontext
from fnmatch import fnmatchcase
from functools import lru_cache, partial
from numbers import Integral
from typing import Any, NamedTuple

from packcol.base.cores import usable_cores
from packcol.base.errors import Fault, InputError, SolveError
from packcol.base.progress import shown_progress
from packcol.base.text import suggest
from packcol.base.version import __version__
from packcol.case.case import Case
from packcol.correlations.user import export_correlations, install_correlations
from packcol.studies.batch import MIN_GROUP, OutputBlock, RowSolver, solve_block, solve_row, split_axes
from packcol.studies.cases import Axis, Cases

MAX_WORKERS = 1024
# Each takes some tenths of a second: long beside the cost of a task, and short to wait for or to lose.
_MIN_BATCHED_CHUNK, _MAX_BATCHED_CHUNK, _MAX_UNBATCHED_CHUNK = 128, 2048, 32
# Several chunks a worker, so that none waits long for the slowest at the end.
_BATCHED_CHUNKS_PER_WORKER, _UNBATCHED_CHUNKS_PER_WORKER = 6, 4
_SECONDS_TO_CONNECT, _SECONDS_FOR_A_WORKER, _SECONDS_WITHOUT_WORKERS = 10, 300, 60
_HOW_TO_RESUME = "A sweep with an output file keeps what was solved, and resumes when it is repeated."

Span = tuple[int, int]
Blocks = Generator[tuple[int, OutputBlock], None, None]  # in order, each with the number of its first case
_has_solved, _installing = threading.Event(), threading.Lock()


def matches(name: str, pattern: str) -> bool:
    """A path matches itself, any path that it starts with, and a pattern with `*`."""
    name, pattern = name.lower(), pattern.strip().lower().replace("vapour", "vapor")
    return f"{name}.".startswith(f"{pattern}.") or fnmatchcase(name, pattern.replace("[", "[[]"))


def patterns_of(outputs: str | Iterable[str] | None) -> tuple[str, ...] | None:
    return None if outputs is None else (outputs,) if isinstance(outputs, str) else tuple(map(str, outputs))


def check_patterns(patterns: Iterable[str], names: Sequence[str]) -> None:
    if unknown := [pattern for pattern in patterns if not any(matches(name, pattern) for name in names)]:
        raise InputError(Fault(each, "No output has this path", suggest(each, names)) for each in unknown)


class Job(NamedTuple):
    """What is done with each chunk. It pickles."""

    case: Case
    solver: RowSolver = solve_row
    outputs: tuple[str, ...] | None = None

    def solve(self, axes: list[Axis], stop: threading.Event | None = None) -> OutputBlock:
        block = solve_block(self.case, axes, self.solver, stop)
        if self.outputs is None:
            return block
        kept = [i for i, name in enumerate(block.names) if any(matches(name, p) for p in self.outputs)]
        return block._replace(names=tuple(block.names[i] for i in kept), values=block.values[kept])


class Workers:
    """Some threads, by default one for each core; or the Dask cluster of a client or at an address."""

    def __init__(self, count: Any, client: Any, shows_progress: bool) -> None:
        if count is None:
            count = usable_cores()
        elif not isinstance(count, Integral) or not 1 <= int(count) <= MAX_WORKERS:
            problem = f"This must be a whole number from 1 to {MAX_WORKERS}"
            raise InputError(Fault("workers", problem, "Leave it out to use every core", count))
        self._count, self._client, self._shows_progress = int(count), client, shows_progress

    def solve(self, job: Job, cases: Cases, spans: list[Span]) -> Blocks:
        if not spans:
            return
        if self._client is None:
            blocks = _on_threads(job, cases, spans, self._count)
        else:
            blocks = _on_cluster(job, cases, spans, self._client)
        done = cases.total - sum(stop - start for start, stop in spans)
        bar = shown_progress("Solving", done, cases.total) if self._shows_progress else nullcontext()
        with closing(blocks), bar as show:
            for start, block in blocks:
                yield start, block
                if show:
                    show(done := done + block.values.shape[1], cases.total)


def _chunks(job: Job, cases: Cases, spans: list[Span], workers: int) -> Iterator[Span]:
    total = sum(stop - start for start, stop in spans)
    if split_axes(job.case, cases.axes, job.solver)[0]:
        count = _BATCHED_CHUNKS_PER_WORKER * workers if workers > 1 else 1
        size = min(max(math.ceil(total / count), _MIN_BATCHED_CHUNK), _MAX_BATCHED_CHUNK)
    else:
        size = min(math.ceil(total / (_UNBATCHED_CHUNKS_PER_WORKER * workers)), _MAX_UNBATCHED_CHUNK)
    for start, stop in spans:
        yield from ((first, min(first + size, stop)) for first in range(start, stop, size))


def _in_order(
    submit: Callable[[list[Axis]], Any],
    cases: Cases,
    chunks: Iterable[Span],
    ahead: int,
    while_waiting: Callable[[], None] = lambda: None,
) -> Blocks:
    """The blocks of these chunks, of which `ahead` are kept submitted. `submit` gives a future."""
    waiting: deque[tuple[int, Future[OutputBlock]]] = deque()

    def oldest() -> tuple[int, OutputBlock]:
        # On Windows, Ctrl-C reaches a thread only between waits.
        while not (waiting[0][1].done() or wait([waiting[0][1]], timeout=0.5).done):
            while_waiting()
        start, future = waiting.popleft()
        return start, future.result()

    try:
        for chunk in chunks:
            waiting.append((chunk[0], submit(cases.between(*chunk))))
            if len(waiting) > ahead:
                yield oldest()
        while waiting:
            yield oldest()
    finally:
        for _, future in waiting:
            future.cancel()


def _on_threads(job: Job, cases: Cases, spans: list[Span], threads: int) -> Blocks:
    chunks, stop = _chunks(job, cases, spans, threads), threading.Event()
    if threads == 1:
        yield from ((chunk[0], job.solve(cases.between(*chunk))) for chunk in chunks)
        return
    # What must be compiled is compiled on this thread, where Ctrl-C can stop it.
    if not _has_solved.is_set():
        job.solve(cases.between(0, min(cases.total, MIN_GROUP)))
        _has_solved.set()
    with ThreadPoolExecutor(threads, thread_name_prefix="packcol") as pool:
        try:
            yield from _in_order(lambda axes: pool.submit(job.solve, axes, stop), cases, chunks, 2 * threads)
        finally:
            stop.set()


@lru_cache(maxsize=1)
def _install(correlations: bytes) -> None:
    """Register the user's correlations: once for a worker, since each is compiled."""
    install_correlations(pickle.loads(correlations))


def _solve_on_worker(version: str, correlations: bytes, job: Job, axes: list[Axis]) -> OutputBlock:
    if version != __version__:
        problem = f"A worker has packcol {__version__}, and this is {version}"
        raise InputError(Fault("client", problem, "Install one version on both"))
    with _installing:
        _install(correlations)
    return job.solve(axes)


def _client_for(client: Any, stack: ExitStack) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(Fault("client", "This needs Dask", 'Run: pip install "packcol[dask]"')) from None
    if isinstance(client, Client):
        return client
    fix = 'Give a distributed.Client, or the address of a running scheduler, such as "tcp://127.0.0.1:8786"'
    if not isinstance(client, str) or not client.strip():
        raise InputError(Fault("client", "This is neither a client nor an address", fix, client))
    try:
        return stack.enter_context(Client(client, timeout=_SECONDS_TO_CONNECT, set_as_default=False))
    except (OSError, ValueError) as error:
        raise InputError(Fault("client", f"No scheduler answers there ({error})", fix, client)) from None


def _watch_for_workers(client: Any) -> Callable[[], None]:
    """A check that raises once the cluster has had no worker for too long. Dask would wait for ever."""
    empty_since = math.inf

    def check() -> None:
        nonlocal empty_since
        empty_since = math.inf if client.nthreads() else min(empty_since, time.monotonic())
        if time.monotonic() - empty_since > _SECONDS_WITHOUT_WORKERS:
            raise SolveError(
                f"The cluster lost its last worker, and no other joined it in {_SECONDS_WITHOUT_WORKERS} s. "
                f"Start one, with `dask worker`. {_HOW_TO_RESUME}",
                "cluster-failed",
            )

    return check


def _on_cluster(job: Job, cases: Cases, spans: list[Span], client: Any) -> Blocks:
    """The blocks, from a Dask cluster, which solves again what a lost worker held."""
    with ExitStack() as stack:
        client = _client_for(client, stack)
        import cloudpickle
        from distributed import KilledWorker

        correlations = cloudpickle.dumps(export_correlations())
        try:
            client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
        except TimeoutError:
            problem = f"No worker joined the cluster in {_SECONDS_FOR_A_WORKER} s"
            raise InputError(Fault("client", problem, "Start one, with `dask worker`")) from None
        executor, threads = client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
        submit = partial(executor.submit, _solve_on_worker, __version__, correlations, job)
        try:
            chunks = _chunks(job, cases, spans, threads)
            yield from _in_order(submit, cases, chunks, 4 * threads, _watch_for_workers(client))
        except (KilledWorker, CancelledError, OSError) as error:
            message = f"The cluster gave up on some cases ({error!r}). Check its scheduler and its workers."
            raise SolveError(f"{message} {_HOW_TO_RESUME}", "cluster-failed") from None
