"""The tables of a `Mixture`, and of what its methods give."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from packcol.report.document import BRIEF_ROWS, Report, ReportSection, ReportTable, warnings_section
from packcol.report.figures import evenly_spaced
from packcol.report.result.chemistry import ph_text
from packcol.report.result.models import equilibrium_section
from packcol.report.units import Units
from packcol.report.wording import fraction, number
from packcol.studies.mixture import Mixture
from packcol.studies.mixture_results import (
    Azeotropes,
    EquilibriumPoint,
    Liquids,
    MixtureResidueCurve,
    SpeciatedLiquid,
)


def mixture_report(mixture: Mixture) -> Report:
    sections = [warnings_section(mixture.warnings), equilibrium_section(mixture.model)]
    return Report(f"Mixture of {', '.join(mixture.components)}", None, lambda _: sections)


def _species_table(species: Mapping[str, float] | None) -> ReportTable:
    return ReportTable(["Species", "Molality [mol/kg]"], [row for row in (species or {}).items() if row[1]])


def speciation_report(liquid: SpeciatedLiquid) -> Report:
    def summary(units: Units) -> list[ReportSection]:
        state = [
            ["pH", ph_text(liquid.pH)],
            ["Ionic strength", units.text(liquid.ionic_strength, "molality")],
        ]
        state += [
            [f"Partial pressure of {name}", units.text(pressure, "partial_pressure")]
            for name, pressure in liquid.partial_pressures.items()
        ]
        return [ReportSection("", [ReportTable([], state), _species_table(liquid.species)])]

    rows = {"species": list(liquid.species), "molality": list(liquid.species.values())}
    return Report("Species in the liquid, per kg of water", None, summary, rows=lambda: rows)


def point_report(point: EquilibriumPoint) -> Report:
    rows = [
        {"component": name, "x": x, "y": y, "K": K}
        for name, x, y, K in zip(point.components, point.x, point.y, point.K, strict=True)
    ]

    def summary(units: Units) -> list[ReportSection]:
        state: list[list[Any]] = [
            ["Temperature", units.text(point.temperature, "temperature")],
            ["Pressure", units.text(point.pressure, "pressure")],
            ["Vapor fraction", number(point.vapor_fraction)],
            ["Liquid phases", len(point.liquids)],
            ["pH", ph_text(point.pH)],
        ]
        cells = [[row["component"], fraction(row["x"]), fraction(row["y"]), number(row["K"])] for row in rows]
        tables = [ReportTable([], state), ReportTable(["Component", "x", "y", "K"], cells)]
        tables.append(_species_table(point.species))
        return [warnings_section(point.warnings), ReportSection("", [t.without_undefined() for t in tables])]

    return Report("Equilibrium, in mole fractions", None, summary, rows=lambda: rows)


def _liquids_report(
    title: str, names: Sequence[str], x: Any, columns: dict[str, Any], max_rows: int | None = None
) -> Report:
    """A row for each liquid: its mole fractions, and then `columns`. Of many, some are shown evenly apart."""
    x = np.reshape(x, (-1, len(names)))
    shown = evenly_spaced(len(x), max_rows or len(x))

    def summary(units: Units) -> list[ReportSection]:
        cells: dict[str, list[Any]] = {
            f"x, {name}": [*map(fraction, x[:, i])] for i, name in enumerate(names)
        }
        for key, values in columns.items():
            if key == "temperature":
                cells[units.heading("Boils at", key)] = [units.number(value, key) for value in values]
            else:
                cells[key.capitalize()] = values
        table = ReportTable(list(cells), [[values[k] for values in cells.values()] for k in shown])
        some = f"These are {len(shown)} of {len(x)} points. to_frame() gives them all."
        note = some if len(shown) < len(x) else None if len(x) else "There are none."
        return [ReportSection("", [table.without_undefined(), note])]

    by_column = {f"x.{name}": x[:, i] for i, name in enumerate(names)} | columns
    return Report(title, None, summary, rows=lambda: by_column)


def azeotropes_report(found: Azeotropes) -> Report:
    columns = {key: [each[key] for each in found] for key in ("temperature", "heterogeneous")}
    return _liquids_report("Azeotropes", found.components, [each["x"] for each in found], columns)


def liquids_report(liquids: Liquids) -> Report:
    columns = {"fraction": [liquid.fraction for liquid in liquids]}
    return _liquids_report("Liquid phases", liquids.components, [liquid.x for liquid in liquids], columns)


def residue_curve_report(curve: MixtureResidueCurve) -> Report:
    columns = {"temperature": curve.temperature}
    return _liquids_report("Residue curve", curve.components, curve.x, columns, BRIEF_ROWS)
