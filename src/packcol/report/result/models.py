"""The models that a result used: their errors against measurements, their parameters, and what to cite."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import packcol
from packcol.packings.fields import FIELDS
from packcol.report.document import ReportSection, ReportTable
from packcol.report.result.chemistry import has_chemistry
from packcol.report.units import Units
from packcol.report.wording import percent, short_number
from packcol.results.data import ResultData

_ROLES = {
    "transfer": "Transfer set",
    "kG": "Gas film, kG",
    "kL": "Liquid film, kL",
    "area": "Interfacial area",
    "hG": "Gas heat transfer",
    "hL": "Liquid heat transfer",
    "pressure_drop": "Pressure drop",
    "holdup": "Holdup",
    "loading": "Loading",
    "flooding": "Flooding",
    "transfer_factor": "Transfer factor",
    "pressure_drop_factor": "Pressure drop factor",
}
_LAWS = {
    "peng-robinson": "Peng-Robinson",
    "henry": "Henry's law",
    "ideal-solubility": "ideal solubility",
    "ratio": "the given K-values",
}
_GIVEN = {"relative_volatility": "the given relative volatilities", "table": "the given x-y table"}
_CHEMISTRY = "aqueous: acids, bases and salts ionize in the liquid. A composition is the total of all forms"
_CHEDL = "chemical properties component of ChEDL"
_LIBRARIES = (
    ("thermo", f"Caleb Bell and contributors, Thermo: {_CHEDL}"),
    ("chemicals", f"Caleb Bell, Yoel Rene Cortes-Pena and contributors, Chemicals: {_CHEDL}"),
)


def identity(component: Mapping[str, Any]) -> str:
    """A component's name, with what it was taken to mean."""
    name, resolved, cas = component["name"], component["resolved_name"], component["cas"]
    meaning = f" = {resolved}" if resolved and resolved.lower() != name.lower() else ""
    return f"{name}{meaning} ({cas})" if cas else f"{name}{meaning}"


def equilibrium_text(model: Mapping[str, Any]) -> str:
    """The equilibrium in a few words. `model` is a result's, or that of an equilibrium report."""
    if given := model["given_equilibrium"]:
        return _GIVEN.get(given, given)
    laws = {component["equilibrium"] for component in model["components"]}
    parts = ["aqueous chemistry"] * has_chemistry(model)
    parts += [f"activity {model['activity']}, vapor pressure {model['vapor_pressure']}"] * ("raoult" in laws)
    parts += [text for law, text in _LAWS.items() if law in laws]
    if model.get("eos") == "none" and parts:
        parts += [f"{model['vapor']} vapor", *["heat of mixing"] * model["heat_of_mixing"]]
    return ", ".join(parts) or "as given"


def _named(value: Any) -> str:
    return short_number(value) if value is None or isinstance(value, int | float) else str(value)


def _column_rows(model: Mapping[str, Any]) -> list[tuple[str, str]]:
    closure = f", closure {model['closure']}" if model["flux"] == "olano-asano" else ""
    return [
        ("Components", ", ".join(map(identity, model["components"]))),
        ("Equilibrium", equilibrium_text(model)),
        *[("Chemistry", _CHEMISTRY)] * has_chemistry(model),
        *[("Decanter", f"split by activity {model.get('decanter_activity')}")]
        * ("decanter_activity" in model),
        ("Flux", f"{model['flux']}, energy {model['energy']}{closure}"),
    ]


def _bed_text(bed: Mapping[str, Any]) -> str:
    """A bed's correlations. kG, kL and the area are named only where they are not the set's."""
    parts = [bed["transfer"]] if bed["transfer"] else []
    parts += [
        str(bed[role]) if "=" in str(bed[role]) else f"{role} {_named(bed[role])}"
        for role in ("kG", "kL", "area")
        if bed[role] != bed["transfer"] and (bed["transfer"] or bed[role] != "none")
    ]
    parts += [f"{role} {_named(bed[role])}" for role in ("pressure_drop", "flooding")]
    parts += [
        f"{key} {_named(bed[key])}"
        for key in ("transfer_factor", "pressure_drop_factor", "foaming_factor")
        if bed.get(key, 1) != 1
    ]
    return ", ".join(dict.fromkeys(parts))


def _bed_rows(beds: Sequence[Mapping[str, Any]]) -> list[tuple[str, str]]:
    texts = [_bed_text(bed) for bed in beds]
    if len(set(texts)) == 1:
        return [("Correlations", texts[0])]
    return [(f"Bed {index}", text) for index, text in enumerate(texts, 1)]


def _error_rows(model: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for index, entry in enumerate(model.get("measured_error") or ()):
        text = "no measurement" + " at these conditions" * bool(entry.get("outside"))
        if spread := entry.get("spread"):
            text += f"; other correlations give {spread['low']:.2g} to {spread['high']:.2g} times the HTU"
        if entry["points"]:
            fitted = ", to which it was fitted" if entry["fitted"] else ""
            text = f"{percent(entry['mean_error'], 2)} on {entry['points']} points{fitted}"
        label = "" if index else "Measured error"
        beds = entry.get("beds") or ()
        place = f" in bed {', '.join(map(str, beds))}" if 0 < len(beds) < len(model["beds"]) else ""
        yield label, f"{entry['quantity']} by {entry['correlation']}{place}: {text} ({entry['scope']})"


def brief_section(result: ResultData) -> ReportSection:
    model = result.model
    return ReportSection(
        "Models", [ReportTable([], [*_column_rows(model), *_bed_rows(model.beds), *_error_rows(model)])]
    )


def _role_table(beds: Sequence[Mapping[str, Any]]) -> ReportTable:
    columns = [[_named(bed[role]) for role in _ROLES] for bed in beds]
    is_uniform = all(column == columns[0] for column in columns)
    headers = ["Model"] if is_uniform else [f"Bed {index}" for index in range(1, len(beds) + 1)]
    rows = [[label, *cells] for label, *cells in zip(_ROLES.values(), *columns[: len(headers)], strict=True)]
    return ReportTable(["Part", *headers], [row for row in rows if set(row[1:]) != {"1"}]).without_undefined()


def full_section(result: ResultData) -> ReportSection:
    solver = ", ".join(
        f"{key.replace('_', ' ')} {short_number(value, 2) if isinstance(value, float) else value}"
        for key, value in result.solver.items()
        if value is not None
    )
    overview = ReportTable([], [*_column_rows(result.model)[1:], ("Solver", solver)])
    return ReportSection("Models", [overview, _role_table(result.model.beds)])


def error_section(result: ResultData) -> ReportSection:
    entries, rows = result.model.get("measured_error") or (), []
    for entry in entries:
        errors = [percent(entry[key], 2) for key in ("mean_error", "bias", "worst_error")]
        rows.append([entry.quantity, entry.correlation, entry.scope, entry.points, *errors])
    table = ReportTable(
        ["Quantity", "Correlation", "Measured on", "Points", "Mean error", "Bias", "Worst"], rows
    )
    return ReportSection("Measured error", [table.without_undefined(), *(entry.note for entry in entries)])


def component_table(model: Mapping[str, Any]) -> ReportTable:
    keys = ("name", "resolved_name", "cas", "equilibrium", "source")
    rows = [[component[key] for key in keys] for component in model["components"]]
    return ReportTable(["Component", "Taken as", "CAS", "Equilibrium", "Source"], rows).without_undefined()


def pair_table(model: Mapping[str, Any]) -> ReportTable:
    keys = list(dict.fromkeys(key for pair in model["pairs"] for key in pair.get("parameters", ())))
    rows = []
    for pair in model["pairs"]:
        values = [short_number(pair.get("parameters", {}).get(key), 5) for key in keys]
        rows.append([" / ".join(pair["components"]), *values, pair["source"]])
    return ReportTable(["Pair", *(f"{key} [K]" if key[:1] == "b" else key for key in keys), "Source"], rows)


def equilibrium_section(model: Mapping[str, Any]) -> ReportSection:
    return ReportSection(f"Model: {equilibrium_text(model)}", [component_table(model), pair_table(model)])


def field_text(field: str, value: float | None, is_estimate: bool, units: Units) -> str:
    """A packing's number, with its unit."""
    kind = FIELDS.get(field, ("number",))[0]
    quantity = "small_length" if kind == "length" else kind
    text = f"{short_number(units.value(value, quantity), 4)} {units.label(quantity)}".strip()
    return f"{text} (estimate)" if is_estimate else text


def _packing_table(beds: Sequence[Mapping[str, Any]], units: Units) -> ReportTable:
    readers: dict[tuple[str, ...], dict[str, None]] = {}
    for bed in beds:
        for correlation, fields in bed["geometry"].items():
            for field, entry in fields.items():
                value = field_text(field, entry["value"], entry["estimated"], units)
                readers.setdefault((bed["packing"], field, value, entry["source"]), {})[correlation] = None
    rows = [[*row[:3], ", ".join(names), row[3]] for row, names in readers.items()]
    return ReportTable(["Packing", "Field", "Value", "Read by", "Source"], rows)


def _constant_table(beds: Sequence[Mapping[str, Any]]) -> ReportTable:
    rows = dict.fromkeys(
        (name, ", ".join(f"{key} = {short_number(value)}" for key, value in constants.items()))
        for bed in beds
        for name, constants in bed["constants"].items()
    )
    return ReportTable(["Correlation", "Constants"], list(rows))


def parameter_section(result: ResultData, units: Units) -> ReportSection:
    model = result.model
    tables = [component_table(model), pair_table(model), _packing_table(model.beds, units)]
    return ReportSection("Parameters", [*tables, _constant_table(model.beds)])


def citation_section(result: ResultData) -> ReportSection:
    cited = {
        name: [name, citation["authors"], citation["read_in"], bed["status"].get(name)]
        for bed in result.model.beds
        for name, citation in bed["citations"].items()
    }
    software = [("packcol", f"packcol {packcol.__version__}, a rate-based simulator of packed columns")]
    if result.model.flux == "olano-asano":
        software.append(("olano-asano", "Olaño, Nagura, Kosuge and Asano (1995), for the flux model"))
    if any(component["cas"] for component in result.model.components):
        software += _LIBRARIES
    correlations = ReportTable(["Correlation", "Authors", "Read in", "Formula"], list(cited.values()))
    return ReportSection("What to cite", [correlations, ReportTable([], software)])
