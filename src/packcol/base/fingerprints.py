"""Fingerprints of packcol's own source, which key the entries of the cache."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent.parent
_IMPORT = re.compile(r"^\s*(?:from (packcol[\w.]+) import (\([^)]*\)|.*)|import (packcol[\w.]+))", re.M)


@cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@cache
def _imported_by(module: str) -> frozenset[str]:
    found = set()
    for parent, names, whole in _IMPORT.findall(_source(module)):
        found.add(parent or whole)
        if parent and not _source(parent):
            found.update(f"{parent}.{name}" for name in re.findall(r"\w+", names))
    return frozenset(name for name in found if _source(name))


@cache
def source_fingerprint(module: str) -> str | None:
    """A hash of a module and of every packcol module that it imports, however indirectly.

    None where the source cannot be read, and nothing made from it may then be cached.
    """
    if not module.startswith("packcol.") or not _source(module):
        return None
    seen, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            waiting.extend(_imported_by(name))
    return hashlib.sha256("".join(_source(name) for name in sorted(seen)).encode()).hexdigest()
