"""The command that compiles everything ahead."""

import time
from functools import partial

from packcol.base.cache import cache_folder, why_unwritable
from packcol.base.errors import Fault, InputError
from packcol.base.progress import Show
from packcol.cli.options import JsonOption
from packcol.cli.output import print_json, progress_bar, write_output


def _refusal(problem: str, fix: str) -> InputError:
    return InputError(Fault("PACKCOL_CACHE_DIR", problem, fix, str(cache_folder())))


def _compile_all(show: Show) -> int:
    """Returns the number of kernels."""
    from packcol.compiled.ahead import compile_ahead
    from packcol.compiled.entry_points import entry_points
    from packcol.compiled.kernel import is_cached
    from packcol.compiled.signatures import argument_types
    from packcol.correlations.bind import compile_part
    from packcol.correlations.given import GIVEN
    from packcol.correlations.registry import all_correlations

    # A kernel that several correlations share is compiled for each, since their constants differ.
    parts = [(each, function) for each in (*all_correlations(), *GIVEN) for function in each.kernels]
    of_correlations = {function for _, function in parts}
    others = [function for function in entry_points() if function not in of_correlations]
    compile_ahead(*others)
    jobs = [partial(compile_part, *part) for part in parts]
    jobs += [partial(function.compile, argument_types(function)) for function in reversed(others)]
    for done, job in enumerate(jobs, 1):
        job()
        show(done, len(jobs))
    if not all(map(is_cached, (*of_correlations, *others))):
        raise _refusal(
            "Some kernels were compiled, but could not be kept", "The message above gives the reason"
        )
    return len(jobs)


def warm_command(as_json: JsonOption = False) -> None:
    """Compile everything ahead, for an image or a classroom."""
    if reason := why_unwritable():
        raise _refusal(f"The cache cannot be written ({reason})", "Set it to a folder that you can write to")
    start = time.perf_counter()
    with progress_bar("Compiling") as show:
        count = _compile_all(show)
    seconds = time.perf_counter() - start
    if as_json:
        print_json({"kernels": count, "cache": str(cache_folder()), "seconds": seconds})
    else:
        write_output(f"All {count} kernels are ready in {cache_folder()}. That took {seconds:.0f} s.\n")
