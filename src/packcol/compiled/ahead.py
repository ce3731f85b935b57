"""Compiling kernels in other processes, on the cores that this one leaves idle.

numba compiles on one thread. So a run names the large kernels that it will need, and other processes put them
into the cache while it reads its properties and compiles the small ones. Whichever process comes to a kernel
first compiles it. A process that fails costs only time.
"""

import atexit
import multiprocessing
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from packcol.base.cache import why_unwritable
from packcol.base.cores import usable_cores
from packcol.base.errors import Fault, InputError
from packcol.compiled.kernel import compile_unless_claimed, missing_entry
from packcol.compiled.signatures import argument_types

_MAX_PROCESSES = 7  # each takes some 300 MB
_COUNT_VARIABLE = "PACKCOL_COMPILE_PROCESSES"


def _process_count() -> int:
    if typed := os.environ.get(_COUNT_VARIABLE, "").strip():
        if not (typed.isdecimal() and int(typed) <= _MAX_PROCESSES):
            problem = f"This must be a whole number from 0 to {_MAX_PROCESSES}"
            raise InputError(Fault(_COUNT_VARIABLE, problem, "Unset it to use every core", typed))
        return int(typed)
    # The workers of a pool or of Dask have the cores between them, and share the compiling as it is.
    return 0 if multiprocessing.parent_process() else min(usable_cores() - 1, _MAX_PROCESSES)


@cache
def compile_ahead(*kernels: Callable[..., Any]) -> None:
    """Start on those that the cache lacks, in this order, and return at once."""
    names = [f"{k.__module__}:{k.__name__}" for k in kernels if missing_entry(k, argument_types(k))]
    # In a program that embeds Python, the executable is that program.
    if not (names and Path(sys.executable or "").name.lower().startswith("python")) or why_unwritable():
        return
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path),
    }
    for _ in range(min(_process_count(), len(names))):
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(os.getpid()), *names],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            threading.Thread(target=process.wait, daemon=True).start()  # or it would stay as a zombie
            atexit.register(process.kill)


if __name__ == "__main__":
    import gc

    gc.disable()  # The process is short, and looking for garbage would take a tenth of it.
    parent, *names = sys.argv[1:]
    for name in names:
        if os.name == "posix" and os.getppid() != int(parent):  # it was killed
            break
        function = resolve_name(name)
        compile_unless_claimed(function, argument_types(function))
