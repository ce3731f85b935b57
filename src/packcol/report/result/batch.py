"""A batch's cuts and totals, and a column's start-up, as tables and as CSV."""

from collections.abc import Mapping, Sequence
from typing import Any

from packcol.report.document import ReportSection, ReportTable
from packcol.report.files import columns_as_csv, rows_as_csv
from packcol.report.result.tables import is_typed_by_mass
from packcol.report.units import Units
from packcol.report.wording import UNDEFINED, fraction, number, percent, short_number
from packcol.results.data import ResultData, flattened

EARLY_ENDINGS = {
    "pot-dry": "early: the pot ran dry",
    "purity-lost": "early: the purity could not be held",
    "stop-not-reached": "early: no stop could be reached",
    "batch-stalled": "early: no further step could be solved",
}
# Any other end of a step is the key of its `until`.
_ENDINGS = {"time": "its time", "batch.time": "the batch's time", **EARLY_ENDINGS}


def _operation(rows: Sequence[float | None]) -> str:
    """From the reflux ratios of one step, in which None is total reflux."""
    # The first row is the instant of the change, which for a held purity is at total reflux.
    *earlier, last = ("total" if ratio is None else short_number(ratio, 4) for ratio in rows[1:] or rows)
    return last if set(earlier) <= {last} else f"varied, {last} at the end"


def step_section(result: ResultData, units: Units) -> ReportSection:
    history, rows = result["history"], []
    for step, cut in enumerate(result.cuts or (), 1):
        ratios = [r for r, own in zip(history["reflux_ratio"], history["step"], strict=True) if own == step]
        times = (units.number(time, "time") for time in (cut.time, cut.end_time))
        ending = _ENDINGS.get(cut.ended_by, cut.ended_by)
        rows.append([step, _operation(ratios) if ratios else UNDEFINED, *times, ending])
    headers = ["Step", "Reflux ratio", units.heading("Duration", "time"), units.heading("End", "time")]
    planned = len(result["case"].get("batch", {}).get("step", ()))
    unrun = f"The batch ended in step {len(rows)} of {planned}." if len(rows) < planned else None
    return ReportSection("Steps", [ReportTable([*headers, "Ended by"], rows), unrun])


def cut_section(result: ResultData, units: Units, is_full: bool) -> ReportSection:
    """Each cut has the number of its step. An empty vessel is left out."""
    vessels: dict[str, Any] = {f"Cut {step}": cut for step, cut in enumerate(result.cuts or (), 1)}
    vessels |= {"Pot": result.still, "Holdup": result.holdup}
    liquids = {name: liquid for name, liquid in vessels.items() if liquid and liquid.get("amount")}

    def row(label: str, key: str) -> list[str]:
        return units.row(label, key, (each.get(key) for each in liquids.values()))

    def by_component(label: str, columns: Sequence[Mapping[str, Any]]) -> list[list[str]]:
        return [[f"{name} [{label}]", *(fraction(c[name]) for c in columns)] for name in result.components]

    rows = [row("Amount", "amount"), row("Mass", "mass"), row("Volume at 20 degC", "volume")]
    rows += by_component("mole fraction", [each["composition"] for each in liquids.values()])
    if is_full or is_typed_by_mass(result["case"]):
        rows += by_component("mass fraction", [each["mass_fractions"] for each in liquids.values()])
    for name in result.components:
        amounts = [each["amount"] * each["composition"][name] for each in liquids.values()]
        if charged := sum(amounts):
            rows.append([f"{name} recovery", *(percent(amount / charged) for amount in amounts)])
    table = ReportTable(["", *liquids], rows).without_undefined()
    return ReportSection("Cuts, and what is left at the end", [table])


def total_section(result: ResultData, units: Units) -> ReportSection:
    summary, energy = result.summary, result.summary.get("energy")
    rows = [
        ("Batch time", units.text(summary.batch_time, "time")),
        ("Yield", f"{percent(summary.batch_yield)} of the charge's moles distilled"),
        ("Energy", UNDEFINED if energy is None else f"{units.text(energy, 'energy')} into the pot"),
        ("Relative imbalance", short_number(result.balance.mass, 2)),
    ]
    return ReportSection("The whole batch", [ReportTable([], rows).without_undefined()])


def last_instant_section(result: ResultData, units: Units) -> ReportSection:
    summary, history = result.summary, result["history"]
    condenser, reboiler = (history["duties"][name][-1] for name in ("condenser", "reboiler"))
    rows = [
        ("Head temperature", units.text(history["top"]["vapor"]["temperature"][-1], "temperature")),
        ("Pot temperature", units.text(history["still"]["temperature"][-1], "temperature")),
        ("Reflux ratio", _operation(history["reflux_ratio"][-1:])),
        ("Boil-up", units.text(history["boilup"][-1], "molar_flow")),
        ("Reboiler duty", units.text(reboiler, "duty")),
        ("Condenser duty", units.text(condenser and abs(condenser), "duty")),
        ("Pressure drop", units.text(summary.pressure_drop or None, "pressure_difference")),
        ("Approach to flood", percent(summary.flood_fraction)),
    ]
    return ReportSection("At the last instant", [ReportTable([], rows).without_undefined()])


def startup_section(result: ResultData, units: Units) -> ReportSection:
    if not (startup := getattr(result, "startup", None)):
        return ReportSection("Start-up", [])
    totals = [
        (
            "Time to steady state",
            f"{units.text(startup.time, 'time')}, to within 1 % of the change at the top",
        ),
        ("Holdup", f"{units.text(startup.holdup, 'amount')} in the beds and the condenser"),
    ]
    rows = [
        [name, fraction(x - shift), fraction(x), number(shift), fraction(startup.top_composition[name])]
        for name in result.components
        for x, shift in [(startup.still_composition[name], startup.still_shift[name])]
    ]
    headers = ["Mole fraction", "Pot at first", "Pot when steady", "Shift", "Top when steady"]
    return ReportSection("Start-up", [ReportTable([], totals), ReportTable(headers, rows)])


def batch_files(result: ResultData) -> dict[str, bytes]:
    """With the columns of `Result.history`, and a row for each cut. Both are in SI."""
    if result.kind != "batch":
        return {}
    cuts = [{"step": step, **dict(flattened(cut))} for step, cut in enumerate(result.cuts or (), 1)]
    return {
        "history.csv": columns_as_csv(dict(flattened(result["history"]))),
        "cuts.csv": rows_as_csv(cuts),
    }
