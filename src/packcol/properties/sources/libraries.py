"""Keeping what was asked of thermo and chemicals on disk, so that a later run imports neither."""

import importlib.util
import threading
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from packcol.base.cache import cached_data
from packcol.base.fingerprints import source_fingerprint

# The libraries load their tables on first use, and are not safe to enter from two threads then.
_libraries = threading.RLock()


@cache
def _library_stamps() -> list[Any]:
    """Each library's `__init__.py`, which holds its version, by size and time: faster than its metadata."""
    stamps = []
    for name in ("thermo", "chemicals"):
        spec = importlib.util.find_spec(name)
        status = Path(spec.origin).stat() if spec and spec.origin else None
        stamps.append(status and (status.st_size, status.st_mtime_ns))
    return stamps


def from_libraries(function: Callable[..., Any], *arguments: Any) -> Any:
    """`function(*arguments)` as plain data, until the libraries or the function's source change."""

    def compute() -> Any:
        with _libraries, warnings.catch_warnings():
            # They warn of files that they leave open, and of methods that are tried here and not used.
            warnings.simplefilter("ignore")
            return function(*arguments)

    fingerprint = source_fingerprint(function.__module__)
    if fingerprint is None:
        return compute()
    return cached_data("properties", [function.__name__, arguments, fingerprint, _library_stamps()], compute)
