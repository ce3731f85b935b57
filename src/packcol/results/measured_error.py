"""How wrong a result's correlations have been against real columns. `python -m validation` measures it."""

import json
import math
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from packcol.base.numerics import Array
from packcol.base.text import enumeration
from packcol.case.message_units import text_in_units
from packcol.column.build.absorber import has_finite_rate
from packcol.column.solution import Solution
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.choose import TRANSFER_BY_PACKING
from packcol.correlations.define import TRANSFER_PARTS
from packcol.packings.packing import Packing
from packcol.results import measured_scope as scope
from packcol.results.pilot_scope import pilot_errors, pilot_service

FILE = Path(__file__).with_name("measured_errors.json")
FIGURES = ("bias", "mean_error", "worst_error", "log_bias", "log_sd")

# Each test that a correlation is put to: its role, the quantity, and the service in which that was measured.
TESTS = {
    "hetp": ("transfer", "HETP", "organic distillation up to 1 bar"),
    "stripping": ("transfer", "NTU", "stripping under liquid-film control"),
    "gas_film": ("transfer", "NTU", "absorption under gas-film control"),
    "area": ("transfer", "effective area", "absorption with a fast reaction"),
    "pressure_drop": ("pressure_drop", "pressure drop", "below loading"),
    "flood": ("flooding", "gas load at flood", "air and water"),
}
SCOPES = dict.fromkeys(TESTS, scope.COLD_WATER) | {
    "hetp": scope.ORGANIC,
    "pressure_drop": scope.BELOW_LOADING,
}
_ROLES = {
    "transfer": TRANSFER_PARTS,
    "pressure_drop": ("pressure_drop",),
    "flooding": ("flooding", "flood_basis"),
}
_CONTROLS = 3.0  # times the other film's resistance. Our own choice
_NOT_MEASURED: dict[str, Any] = {"points": 0, **dict.fromkeys(FIGURES), "fitted": False, "data_sets": []}


def group_of(packing: Packing) -> str:
    """The packings among which an error is taken to carry over."""
    return f"{packing.likely_material} {packing.kind}"


def signature(test: str, used: Mapping[str, Any]) -> str:
    """What decides this test's outcome, from the name of the model in each role."""
    role = TESTS[test][0]
    parts = ("area",) if test == "area" else ("kG", "kL", "area") if role == "transfer" else (role,)
    return " + ".join(dict.fromkeys(str(used[part]) for part in parts))


@cache
def _table() -> dict[str, Any]:
    """The figures, by test, then by group of packings, then by signature."""
    return json.loads(FILE.read_text(encoding="utf-8"))


def typical_error(role: str) -> float:
    """The root mean square of ln(predicted / measured), over every default in this role."""
    squares = [
        figures["log_bias"] ** 2 + figures["log_sd"] ** 2
        for test, groups in _table().items()
        if TESTS[test][0] == role
        for models in groups.values()
        for figures in models.values()
        if figures["default"]
    ]
    return math.sqrt(sum(squares) / len(squares))


def measured_errors(solution: Solution) -> list[dict[str, Any]]:
    """One entry for each quantity, choice of models and scope, with the beds that it covers."""
    entries: dict[tuple[Any, ...], dict[str, Any]] = {}
    for index in range(len(solution.beds)):
        for entry in _of_bed(solution, index):
            alike = tuple(entry[key] for key in ("quantity", "correlation", "scope", "points", "remarks"))
            merged = entries.setdefault(alike, entry | {"beds": []})
            merged["beds"].append(index + 1)
            if (spread := merged["spread"]) and (more := entry["spread"]):
                spread.update(low=min(spread["low"], more["low"]), high=max(spread["high"], more["high"]))
    for entry in entries.values():
        entry["note"] = " ".join([*_sentences(entry), *entry.pop("remarks")])
    return list(entries.values())


def _transfer_test(solution: Solution, index: int) -> str:
    """The measurements that a bed is most like: in an absorber, those of the film that resists more."""
    physics = solution.physics
    if physics.case.absorber is None:
        return "hetp"
    # A reaction of finite rate sets the rate for each m2 of interface, so that only the area is in doubt.
    middle, key = scope.middle_of(solution, index), int(solution.beds[index].first_key)
    is_fast = key in physics.slow_solutes and middle.enhancement[key] > _CONTROLS
    if is_fast or has_finite_rate(physics.case, physics.mixture):
        return "area"
    by_gas, by_liquid = scope.film_resistances(middle)
    return "stripping" if by_liquid > by_gas else "gas_film"


def _of_mixed_control(solution: Solution, index: int) -> Iterator[str]:
    smaller, larger = sorted(scope.film_resistances(scope.middle_of(solution, index)))
    if larger < _CONTROLS * smaller:
        yield "In this bed both films resist, and those points test only the one that resists more."


def _of_pilot_plants(solution: Solution, index: int, along: dict[str, Array]) -> Iterator[str]:
    """Those runs test the correlation, the rates and the equilibrium together, so they give it no figure."""
    bed, service = solution.physics.correlations[index], pilot_service(solution, index)
    is_default = not (bed.inputs.transfer or any(map(bed.inputs.source, TRANSFER_PARTS)))
    if service and is_default and not scope.outside(scope.PILOT_PLANTS[service], along):
        yield f"The model as a whole was checked on pilot plants with MEA. {pilot_errors(service)}"


def _of_bed(solution: Solution, index: int) -> Iterator[dict[str, Any]]:
    bed = solution.physics.correlations[index]
    if (packing := bed.packing) is None:
        return
    along = scope.bed_conditions(solution, index)
    for test in (_transfer_test(solution, index), "pressure_drop", "flood"):
        role, quantity, conditions = TESTS[test]
        used = [b.correlation for name in _ROLES[role] if (b := bed.roles.get(name)) and not b.is_given]
        if not used or ("hetp" if role == "transfer" else role) in bed.curves:
            continue
        models, group = signature(test, bed.describe()), group_of(packing)
        # What a packing's own correlation does on other packings says nothing of it on that one.
        is_own = used[0].name in TRANSFER_BY_PACKING.get(packing.name, ())
        figures = None if is_own else _table().get(test, {}).get(group, {}).get(models)
        beyond = scope.outside(SCOPES[test], along) if figures else []
        if figures and role == "transfer":
            beyond += scope.unlike_a_test_bed(solution, index, along)
        figures = _NOT_MEASURED if beyond or not figures else figures
        is_whole_set = role == "transfer" and test != "area" and not any(map(bed.inputs.source, _ROLES[role]))
        has_spread = role == "transfer" and not (figures["points"] or is_own)
        yield {
            "role": role,
            "quantity": quantity,
            "correlation": (is_whole_set and bed.transfer) or models,
            "kind": packing.kind,
            "service": "stripping" if bed.inputs.is_stripper else bed.inputs.service,
            "scope": f"{packing.name if is_own else f'{group} packings'}, {conditions}",
            **{name: figures[name] for name in _NOT_MEASURED},
            "data_sets": list(figures["data_sets"]),
            "outside": [text_in_units(solution.units_from, way) for way in beyond],
            "spread": scope.transfer_spread(solution, index) if has_spread else None,
            "remarks": (
                *_remarks(bed, role, figures, any(c.status == "recalled" for c in used)),
                *(_of_pilot_plants(solution, index, along) if role == "transfer" else ()),
                *(_of_mixed_control(solution, index) if quantity == "NTU" and figures["points"] else ()),
            ),
        }


def _sentences(entry: dict[str, Any]) -> Iterator[str]:
    subject = f"the {entry['quantity']} by {entry['correlation']}"
    if entry["points"]:
        mean, worst, bias = (100 * entry[name] for name in ("mean_error", "worst_error", "bias"))
        yield (
            f"Against {entry['points']} measured points, {subject} ({entry['scope']}) was off by {mean:.0f} "
            f"% on average and {worst:.0f} % at worst, with a bias of {bias:+.0f} %."
        )
    elif entry["outside"]:
        yield f"We have no measurement to check {subject} here, where {enumeration(entry['outside'])}."
    else:
        yield f"We have no measurement to check {subject} ({entry['scope']})."
    if spread := entry["spread"]:
        yield (
            f"{enumeration(spread['correlations'])} give {spread['low']:.2g} to {spread['high']:.2g} times "
            "this result's height of a transfer unit."
        )


def _remarks(bed: BedCorrelations, role: str, figures: dict[str, Any], is_recalled: bool) -> Iterator[str]:
    if figures["fitted"]:
        yield "It was fitted to some of those points, so expect more elsewhere."
    elif figures.get("default"):
        yield "It was chosen as the default on those points, so expect more elsewhere."
    if len(figures["data_sets"]) == 1:
        yield "They all come from one study."
    factor = getattr(bed.record, f"{role}_factor", 1.0)
    if figures["points"] and (factor != 1.0 or bed.given_constants):
        yield "That is with the published constants and no factor, not with yours."
    if is_recalled:
        yield "Its formula was recalled, and has not been checked against a printed source."
