"""The command that compiles everything ahead."""

import sys
import time
from contextlib import nullcontext
from functools import partial

from packcol.base.cache import cache_folder, why_unwritable
from packcol.base.errors import Fault, InputError
from packcol.base.progress import shown_progress
from packcol.cli.options import JsonOption
from packcol.cli.output import is_terminal, print_json, write_output


def warm_command(as_json: JsonOption = False) -> None:
    """Compile everything ahead, for an image or a classroom."""
    from packcol.compiled.ahead import compile_ahead
    from packcol.compiled.entry_points import entry_points
    from packcol.compiled.kernel import is_cached
    from packcol.compiled.signatures import argument_types
    from packcol.correlations.bind import compile_part
    from packcol.correlations.given import GIVEN
    from packcol.correlations.registry import all_correlations

    start, folder = time.perf_counter(), cache_folder()
    if reason := why_unwritable():
        fix = "Set it to a folder that you can write to"
        raise InputError(
            Fault("PACKCOL_CACHE_DIR", f"The cache cannot be written ({reason})", fix, str(folder))
        )
    # A kernel that several correlations share is compiled for each, since their constants differ.
    parts = [(each, function) for each in (*all_correlations(), *GIVEN) for function in each.kernels]
    of_correlations = {function for _, function in parts}
    others = [function for function in entry_points() if function not in of_correlations]
    compile_ahead(*others)
    jobs = [partial(compile_part, *part) for part in parts]
    jobs += [partial(function.compile, argument_types(function)) for function in reversed(others)]
    with shown_progress("Compiling", 0, len(jobs)) if is_terminal(sys.stderr) else nullcontext() as show:
        for done, job in enumerate(jobs, 1):
            job()
            if show:
                show(done, len(jobs))
    if not all(map(is_cached, (*of_correlations, *others))):
        problem = "Some kernels were compiled, but could not be kept"
        raise InputError(
            Fault("PACKCOL_CACHE_DIR", problem, "The message above gives the reason", str(folder))
        )
    seconds = time.perf_counter() - start
    if as_json:
        print_json({"kernels": len(jobs), "cache": str(folder), "seconds": seconds})
    else:
        write_output(f"All {len(jobs)} kernels are ready in {folder}. That took {seconds:.0f} s.\n")
