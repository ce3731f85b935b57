"""Finding and listing the correlations: those in models/, and those that a user has registered."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any

from packcol.base.errors import Fault, InputError
from packcol.base.text import nearest_few
from packcol.base.unmodelled import refuse_unmodelled
from packcol.correlations import models
from packcol.correlations.bind import properties_behind, reads_of
from packcol.correlations.define import PARTS, Constant, Correlation

_registered: dict[str, Correlation] = {}


@cache
def _module_names() -> tuple[str, ...]:
    return tuple(sorted(module.name for module in pkgutil.iter_modules(models.__path__)))


@cache
def _defined_in(module_name: str) -> dict[str, Correlation]:
    module = import_module(f"{models.__name__}.{module_name}")
    return {value.name: value for value in vars(module).values() if isinstance(value, Correlation)}


def built_in(name: str) -> Correlation | None:
    """The built-in of this name. Its file is named after it, or at least after its first author."""
    stem = name.replace("-", "_")
    author = stem.split("_")[0]
    likely_first = sorted(_module_names(), key=lambda m: (not stem.startswith(m), not m.startswith(author)))
    for module_name in likely_first:
        if name in _defined_in(module_name):
            return _defined_in(module_name)[name]
    return None


def all_correlations() -> list[Correlation]:
    """The built-ins by name, then the user's."""
    found = {name: c for module in _module_names() for name, c in _defined_in(module).items()}
    return [*(found[name] for name in sorted(found)), *registered()]


def normal_name(name: str) -> str:
    return "-".join(name.lower().replace("_", " ").split())


def find_correlation(name: str, key: str = "correlation") -> Correlation:
    """The correlation of this name, or an InputError at `key` that gives the nearest."""
    wanted = normal_name(name)
    if found := _registered.get(wanted) or built_in(wanted):
        return found
    names = [correlation.name for correlation in all_correlations()]
    refuse_unmodelled(name, names, key)
    near = [n for n in names if wanted and n.startswith(wanted)] or nearest_few(wanted, names)
    hint = f"Did you mean {' or '.join(near)}? " if near else ""
    fix = f"{hint}`packcol list correlations` shows them all"
    raise InputError(Fault(key, "No correlation has this name", fix, name))


def register(correlation: Correlation) -> None:
    """Add a user's correlation, or replace the one of the same name."""
    _registered[normal_name(correlation.name)] = correlation


def unregister(name: str) -> None:
    _registered.pop(normal_name(name), None)


def registered() -> tuple[Correlation, ...]:
    """The user's correlations. Whatever memoises a choice made by name keys on this."""
    return tuple(_registered.values())


def transfer_sets() -> list[Correlation]:
    """Every correlation that settles kG, kL and the area. `why_not` says whether one suits a bed."""
    return [correlation for correlation in all_correlations() if correlation.is_transfer_set]


def _describe_constant(constant: Constant) -> dict[str, Any]:
    by_packing = callable(constant.default)
    return {
        "default": None if by_packing else constant.default,
        "required": constant.default is None,
        "depends_on_packing": by_packing,
        "is_guess": constant.is_guess,
        "meaning": constant.meaning,
    }


def describe(correlation: Correlation) -> dict[str, Any]:
    reads = [reads_of(correlation, part, kind) for part in correlation.parts for kind in correlation.kinds]
    return {
        "name": correlation.name,
        "authors": correlation.authors,
        "read_in": correlation.read_in,
        "status": correlation.status,
        "note": correlation.note,
        "gives": [part for part in PARTS if part in correlation.parts],
        "pairs_with": dict(correlation.pairs),
        "is_transfer_set": correlation.is_transfer_set,
        "kinds": list(correlation.kinds),
        "constants": {name: _describe_constant(c) for name, c in correlation.named_constants.items()},
        "packing_fields": sorted({field for read in reads for field in read.fields}),
        "properties": sorted({name for read in reads for name in properties_behind(read.inputs)}),
        "ranges": [f"{limits.quantity} {limits}" for limits in correlation.ranges],
        "fitted_to": correlation.fitted_to,
    }


def list_correlations() -> list[dict[str, Any]]:
    """Every correlation, the user's included, ready for JSON."""
    return [describe(correlation) for correlation in all_correlations()]
