"""Compiling kernels in other processes, on the cores that this one leaves idle.

numba compiles on one thread. So a run names the large kernels that it will need, and other processes put them
into the cache while it reads its properties and compiles the small ones. Whichever process comes to a kernel
first compiles it. A process that fails costs only time.
"""

import atexit
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from packcol.base.cache import why_unwritable
from packcol.base.cores import usable_cores
from packcol.compiled.kernel import compile_unless_claimed, missing_entry
from packcol.compiled.signatures import argument_types

_MAX_PROCESSES = 7  # each takes some 300 MB


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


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
    for _ in range(min(usable_cores() - 1, len(names), _MAX_PROCESSES)):
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *names],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            atexit.register(_stop, process)


if __name__ == "__main__":
    import gc

    gc.disable()  # The process is short, and looking for garbage would take a tenth of it.
    for name in sys.argv[1:]:
        function = resolve_name(name)
        compile_unless_claimed(function, argument_types(function))
