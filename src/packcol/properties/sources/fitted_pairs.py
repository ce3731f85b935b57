"""The pairs that were fitted to measurements. `python -m validation.pairs` writes their table."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from packcol.properties.spec import PairParameters

FILE = Path(__file__).with_suffix(".csv")
TRIETHYLENE_GLYCOL, _OTHER_POLYGLYCOLS = "112-27-6", ("111-46-6", "112-60-7")
_APPARENT = "; apparent coefficients, for an ideal vapor"


class FittedPair(NamedTuple):
    parameters: PairParameters
    source: str
    temperatures: tuple[float, float]  # the range of the measurements, K
    error: float | None  # mean |d ln(alpha)|, where the measurements allow it to be found
    estimate: str  # "UNIFAC" or "ChemSep", if that stood in for measurements over much of the range
    estimate_error: float  # the factor by which that estimate misses the measured dilute end
    dilute: tuple[float, ...]  # the first one's measured ln gamma in the second, at DILUTE_TEMPERATURES


def _from_row(row: dict[str, str]) -> FittedPair:
    source = f"fitted for packcol to {row['fitted_to']}"
    source += f", and elsewhere to {row['estimate']}" if row["estimate"] else ""
    return FittedPair(
        PairParameters(*(float(row[name]) for name in PairParameters._fields)),
        source + (_APPARENT if row["vapor"] == "ideal" else ""),
        (float(row["T_min"]), float(row["T_max"])),
        float(row["error"]) if row["error"] else None,
        row["estimate"],
        float(row["estimate_error"] or 1),
        tuple(float(row[name]) for name in ("ln_gamma_283", "ln_gamma_313") if row[name]),
    )


@cache
def _table() -> dict[tuple[str, str, str, str], FittedPair]:
    table = {}
    with FILE.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            first, second, basis = row["cas1"], row["cas2"], (row["model"], row["vapor"])
            pair = _from_row(row)
            table[first, second, *basis] = pair
            table[second, first, *basis] = pair._replace(parameters=pair.parameters.reversed(), dilute=())
    return table


def fitted_pair(first: str | None, second: str | None, model: str, vapor: str = "real") -> FittedPair | None:
    """By CAS numbers, in either order. Acids and ammonia have apparent parameters for an ideal vapor."""
    key = first or "", second or "", model
    return _table().get((*key, vapor)) or _table().get((*key, "real"))


def nearest_fitted_pair(first: str | None, second: str | None, model: str) -> FittedPair | None:
    """Di- and tetraethylene glycol take TEG's, as UNIFAC and ChemSep have them repel water."""
    one, other = (TRIETHYLENE_GLYCOL if cas in _OTHER_POLYGLYCOLS else cas for cas in (first, second))
    return fitted_pair(one, other, model)
