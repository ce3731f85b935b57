"""The report of a comparison of packings."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.errors import Notice
from packcol.base.notices import as_cells, from_entries
from packcol.case.case import Case
from packcol.report.document import Picture, Report, ReportSection, ReportTable, Warnings
from packcol.report.figures import color
from packcol.report.panels import bar_grid, name_rows
from packcol.report.studies.outputs import output_format, separations, short_label
from packcol.report.studies.side_by_side import side_by_side_report, unit_height
from packcol.report.units import Units
from packcol.report.wording import number, percent
from packcol.studies.compare_packings import PackingComparison, PackingComparisons

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FLOOD = "summary.flood_fraction"
_CAPACITY = "Capacity is the load at flood, at the same L/V and diameter, over that of the first packing."


def warnings_by_packing(found: Sequence[tuple[str, list[Notice]]]) -> ReportSection:
    """Each warning once. It names its packings, unless all have it."""
    owners: dict[Notice, list[str]] = {}
    for packing, notices in found:
        for notice in notices:
            owners.setdefault(notice, []).append(packing)
    named = [
        notice
        if len(names) == len(found)
        else Notice(notice.code, f"{', '.join(names)}: {notice.message}", notice.severity)
        for notice, names in owners.items()
    ]
    return ReportSection("Warnings", [Warnings(named)])


def failure_section(errors: Iterable[tuple[str, str | None]]) -> ReportSection:
    return ReportSection("No result", [ReportTable([], [pair for pair in errors if pair[1] is not None])])


class PackingsView:
    """The packings side by side, in the order given."""

    def __init__(self, case: Case, comparisons: Sequence[PackingComparison]) -> None:
        self.comparisons = comparisons
        self.solved = [(entry.packing, entry.result) for entry in comparisons if entry.result is not None]
        separating = separations(case, self.solved[0][1].__getitem__)
        height = dict([unit_height(case, separating)])
        self.plotted = {_FLOOD: "Fraction of flood", "summary.pressure_drop": "Pressure drop", **height}
        self.labels = {
            **self.plotted,
            "duties.reboiler": "Reboiler duty",
            **{path: short_label(path) for path in separating},
        }

    def summary(self, units: Units) -> list[ReportSection]:
        shown = {path: output_format(path, units) for path in self.labels if path != _FLOOD}
        first = self.solved[0][1][_FLOOD]
        rows = [
            [
                packing,
                percent(result[_FLOOD]),
                number(first and result[_FLOOD] and first / result[_FLOOD], 3),
                *(form.text(result[path]) for path, form in shown.items()),
            ]
            for packing, result in self.solved
        ]
        headings = [form.named(self.labels[path]) for path, form in shown.items()]
        table = ReportTable(["Packing", "Flood", "Capacity", *headings], rows).without_undefined()
        roles = ("transfer", "pressure_drop", "flooding")
        models = dict.fromkeys(
            (packing, *map(bed.get, roles)) for packing, result in self.solved for bed in result.model.beds
        )
        return [
            warnings_by_packing(
                [(packing, from_entries(result.warnings)) for packing, result in self.solved]
            ),
            ReportSection("Packings", [table, _CAPACITY if first else None]),
            ReportSection(
                "Correlations",
                [ReportTable(["Packing", "Transfer", "Pressure drop", "Flooding"], list(models))],
            ),
            failure_section((entry.packing, entry.error) for entry in self.comparisons),
        ]

    def page(self, units: Units) -> list[ReportSection]:
        def draw(panels: "list[Axes]") -> None:
            for axes, (path, label) in zip(panels, self.plotted.items(), strict=True):
                form, values = output_format(path, units), [result[path] for _, result in self.solved]
                axes.barh(range(len(values)), form.convert(np.array(values, dtype=float)), color=color(0))
                axes.set_xlabel(form.named(label))
                name_rows(axes, [packing for packing, _ in self.solved])

        warnings, *rest = self.summary(units)
        grid = bar_grid(len(self.plotted), len(self.solved))
        picture = Picture("compare", "The same column on each packing.", draw, grid)
        return [warnings, ReportSection("Side by side", [picture]), *rest]

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for packing, result, error in self.comparisons:
            values = {path: None if result is None else result[path] for path in self.labels}
            cells = as_cells(from_entries([] if result is None else result.warnings))
            rows.append({"packing": packing, **values, **cells, "error": error})
        return rows


def packings_report(comparisons: PackingComparisons) -> Report:
    view = PackingsView(comparisons.case, comparisons)
    return side_by_side_report(comparisons.case, "packings", comparisons, view)
