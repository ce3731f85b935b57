"""packcol: a rate-based simulator of packed columns."""

from importlib import import_module
from typing import Any

from packcol.base.errors import InputError, SolveError
from packcol.base.version import __version__ as __version__

# Imported on first use, so that `packcol --help` does not wait for numba and pandas. See __init__.pyi too.
_LAZY_EXPORTS: dict[str, str] = {
    "Case": "packcol.case.case",
    "correlation": "packcol.correlations.user",
    "evaluate_correlation": "packcol.correlations.alone",
    "fit_runs": "packcol.lab.api",
    "fit_vle": "packcol.lab.api",
    "load_case": "packcol.case.loading",
    "reduce_runs": "packcol.lab.api",
    "simulate_runs": "packcol.lab.api",
    "load_result": "packcol.results.file",
    "Mixture": "packcol.studies.mixture",
    "Result": "packcol.results.result",
    "simulate": "packcol.studies.simulate",
    "compare": "packcol.studies.compare",
    "compare_packings": "packcol.studies.compare_packings",
    "rate": "packcol.lab.rating.rate",
    "design": "packcol.studies.design",
    "uncertainty": "packcol.studies.uncertainty",
    "sweep": "packcol.studies.sweep",
}

__all__ = ["InputError", "SolveError", *_LAZY_EXPORTS]


def __getattr__(name: str) -> Any:
    if name not in _LAZY_EXPORTS:
        raise AttributeError(f"module 'packcol' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_LAZY_EXPORTS[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
