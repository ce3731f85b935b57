"""The tables of docs/validation-chemistry.md, and the errors on pilot plants that a result quotes."""

import json
import math
from pathlib import Path

import pandas

from packcol.results.measured_scope import PILOT_PLANTS
from packcol.results.pilot_scope import ABSORBER
from validation.chemistry.pilots import NCCC_ABSORBER, NCCC_STRIPPER, TOBIESEN, Pilot
from validation.chemistry.scores import FIT_ERRORS, USUAL, read_table, sample_errors
from validation.pages import write_page
from validation.tables import markdown

Runs = dict[Pilot, pandas.DataFrame]
_TARGETS = {
    ("MEA", "CO2 pressure", USUAL): 0.25,
    ("MDEA", "CO2 pressure", "Ermatchkov and others (2006)"): 0.15,
    ("MEA", "kg'", "Dugas (2009)"): 0.2,
    ("PZ", "kg'", "Dugas (2009)"): 0.2,
}
_TEMPLATES = {
    "validation-chemistry.md": "page.md.template",
    "tables/validation-chemistry-fits.md": "fits.md.template",
    "tables/validation-pilot-runs.md": "runs.md.template",
}
_NEARLY_ALL = 97.0  # % captured
_ERROR_HEADERS = ("bias", "mean error", "worst error")


def _percent(fraction: float, sign: str = "") -> str:
    return "" if math.isnan(fraction) else f"{100 * fraction:{sign}.{int(abs(fraction) < 0.3)}f} %"


def _verdict(error: float, target: float, shown: str) -> str:
    return f"{shown}, {'met' if error <= target else '**missed**'}"


def _fit_tables() -> dict[str, str]:
    """Every fit, and in short those that have a target."""
    key, rows, targeted = ["solute", "quantity", "source"], [], []
    on_sample = sample_errors().set_index(key)["mean"]
    for name, row in read_table(FIT_ERRORS).set_index(key).iterrows():
        target = _TARGETS.get(name)
        cells = [*name, int(row.points), _percent(row.bias, "+"), _percent(row["mean"]), _percent(row.worst)]
        verdict = _verdict(row["mean"], target, f"{100 * target:.0f} %") if target else ""
        rows.append([*cells, _percent(row.left_out), _percent(on_sample.get(name, math.nan)), verdict])
        if target:
            targeted.append([*cells, verdict])
    headers = ("solution", "quantity", "data", "points", *_ERROR_HEADERS)
    return {
        "fits": markdown((*headers, "source left out", "kept sample", "target"), rows),
        "targeted_fits": markdown((*headers, "target"), targeted),
    }


def _figures(pilot: Pilot, errors: pandas.Series) -> list[object]:
    sizes = errors.abs()
    return [
        errors.count(),
        pilot.shown(errors.mean(), "+"),
        pilot.shown(sizes.mean()),
        pilot.shown(sizes.max()),
    ]


def _pilot_table(runs: Runs) -> str:
    rows = []
    for pilot, found in runs.items():
        verdict = _verdict(found.error.abs().mean(), pilot.target, pilot.shown(pilot.target))
        table = pilot.table
        theirs = pilot.shown((table.CCSI - table[pilot.heading]).abs().mean()) if "CCSI" in table else ""
        rows.append([pilot.title, pilot.quantity, *_figures(pilot, found.error), verdict, theirs])
        if pilot is NCCC_ABSORBER:
            is_hard = table[pilot.heading] < _NEARLY_ALL
            theirs = pilot.shown((table.CCSI - table[pilot.heading])[is_hard].abs().mean())
            quantity = f"capture, where below {_NEARLY_ALL:.0f} %"
            rows.append([pilot.title, quantity, *_figures(pilot, found.error[is_hard]), "", theirs])
    return markdown(("column", "quantity", "runs", *_ERROR_HEADERS, "target", "CCSI's mean error"), rows)


def _run_table(pilot: Pilot, found: pandas.DataFrame, columns: dict[str, tuple[str, int]]) -> str:
    """`columns` has a name and the decimals for each heading."""
    table, headers, cells = pilot.table, ["run"], [pilot.table.index]
    for heading, (name, decimals) in columns.items():
        for values, title in ((table[heading], name), (found.get(heading), "packcol")):
            if values is not None:
                headers.append(title)
                cells.append(["not solved" if math.isnan(v) else f"{v:.{decimals}f}" for v in values])
    return markdown(headers, zip(*cells, strict=True))


def _range_table() -> str:
    rows = []
    for name, limits in PILOT_PLANTS[ABSORBER].items():
        spans = (" to ".join(map(scope[name].shown, scope[name][1:3])) for scope in PILOT_PLANTS.values())
        rows.append([f"{limits.words}, {limits.unit}", *spans])
    return markdown(("along the bed", *PILOT_PLANTS), rows)


def write_pages(runs: Runs) -> None:
    lean = {"absorber.liquid.loading.CO2": ("lean loading", 3)}
    columns = {
        TOBIESEN: lean
        | {TOBIESEN.heading: ("absorbed, kg/h", 2), "summary.rich_loading": ("rich loading", 3)},
        NCCC_ABSORBER: {
            "beds": ("beds", 0),
            **lean,
            "capture by the liquid [%]": ("capture by the liquid, %", 1),
        }
        | {NCCC_ABSORBER.heading: ("capture by the gas, %", 1), "CCSI": ("CCSI", 1)},
        NCCC_STRIPPER: {NCCC_STRIPPER.heading: ("lean loading", 3), "CCSI": ("CCSI", 3)}
        | {"products.bottoms.temperature [degC]": ("reboiler, degC", 1)},
    }
    tables = {p.data_set.replace("-", "_"): _run_table(p, found, columns[p]) for p, found in runs.items()}
    tables |= _fit_tables() | {"pilots": _pilot_table(runs), "ranges": _range_table()}
    for name, template in _TEMPLATES.items():
        write_page(name, Path(__file__).with_name(template), tables)


def shipped_errors(runs: Runs) -> str:
    """A phrase for each pilot plant, by service."""
    phrases: dict[str, list[str]] = {"absorber": [], "stripper": []}
    for pilot, found in runs.items():
        count, bias, mean, worst = _figures(pilot, found.error)
        phrases[pilot.data_set.rpartition("-")[2]].append(
            f"In {count} runs of {pilot.title} the {pilot.quantity} was off by {mean} on average and {worst} "
            f"at worst, with a bias of {bias}."
        )
    return json.dumps(phrases, indent=1) + "\n"
