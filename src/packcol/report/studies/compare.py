"""The report of a comparison of correlations."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.notices import as_cells, from_entries, gravest_by_code
from packcol.case.case import Case
from packcol.report.document import Picture, Report, ReportSection, ReportTable, warnings_section
from packcol.report.figures import GREY, color
from packcol.report.panels import bar_grid, name_rows
from packcol.report.studies.outputs import SPECIFIC_DUTY, output_format, separations, short_label
from packcol.report.studies.side_by_side import side_by_side_report, unit_height
from packcol.report.units import Units
from packcol.report.wording import marked_codes, number
from packcol.results.schema import quantity_at
from packcol.studies.compare import Comparison, Comparisons

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HETP = "summary.hetp"
_AXIS_LABELS = {_HETP: ("HETP", "Mole fraction"), SPECIFIC_DUTY: ("Specific duty", "Left in the bottoms")}


def _kinds(warnings: Sequence[Any]) -> list[tuple[str, str]]:
    """Each code with its gravest severity."""
    return list(gravest_by_code(from_entries(warnings)).items())


class ComparisonView:
    """The sets of correlations side by side, from the lowest HETP or HTU to the highest."""

    def __init__(self, case: Case, comparisons: Sequence[Comparison]) -> None:
        self.comparisons = comparisons
        solved = [(entry, entry.result) for entry in comparisons if entry.result is not None]
        separating = separations(case, solved[0][1].__getitem__)
        self.height, label = unit_height(case, separating)
        self.labels = [label, *map(short_label, separating)]
        self.paths = [self.height, *separating]
        self.solved = sorted(solved, key=lambda pair: pair[1][self.height] or float("inf"))
        estimates = [(entry.transfer, entry.estimate) for entry in comparisons if entry.estimate]
        self.estimates = sorted(estimates, key=lambda pair: pair[1]["hetp"])
        # What every set warns of is told once, in full.
        first, *others = (list(result["warnings"]) for _, result in solved)
        shared = set(_kinds(first)).intersection(*map(_kinds, others))
        self.common = [w for w in first if w["code"] in dict(shared) and w["code"] != "out-of-range"]

    def _name(self, entry: Comparison) -> str:
        return f"{entry.transfer} (this case)" if entry.is_own else entry.transfer

    def _spread(self, units: Units) -> str | None:
        heights = [height for _, result in self.solved if (height := result[self.height]) and height > 0]
        if len(heights) < 2:
            return None
        low, high, quantity = min(heights), max(heights), quantity_at(self.height) or "length"
        name = {_HETP: "HETP", SPECIFIC_DUTY: "specific duty"}.get(self.height, "HTU")
        return (
            f"The {name} runs from {units.text(low, quantity)} to {units.text(high, quantity)} over "
            f"{len(heights)} sets, a factor of {number(high / low, 2)}."
        )

    def _keys(self) -> str | None:
        pairs = {"-".join(result["model.keys"]) for _, result in self.solved}
        if len(pairs) == 1 or self.height != _HETP:
            return None
        return (
            f"These HETPs are not all of one pair ({', '.join(sorted(pairs))}). To compare them, name "
            "one in column.keys."
        )

    def summary(self, units: Units) -> list[ReportSection]:
        shown, told = [output_format(path, units) for path in self.paths], _kinds(self.common)
        rows = [
            [
                self._name(entry),
                *(form.text(result[form.path]) for form in shown),
                marked_codes(kind for kind in _kinds(result["warnings"]) if kind not in told),
            ]
            for entry, result in self.solved
        ]
        names = [form.named(label) for form, label in zip(shown, self.labels, strict=True)]
        estimates = [
            [name, units.number(found["hetp"], "length"), marked_codes(_kinds(found["warnings"]))]
            for name, found in self.estimates
        ]
        by_reason: dict[str, list[str]] = {}
        for entry in self.comparisons:
            if entry.error and not entry.estimate:
                by_reason.setdefault(entry.error, []).append(entry.transfer)
        sets = ReportTable(["Set", *names, "Warnings"], rows)
        rules = ReportTable(["Rule", units.heading("HETP", "length"), "Warnings"], estimates)
        left_out = [[", ".join(failed), reason] for reason, failed in by_reason.items()]
        return [
            warnings_section(self.common),
            ReportSection("Sets of kG, kL and area", [sets, self._spread(units), self._keys()]),
            ReportSection("Shortcut rules, which drive no solver", [rules]),
            ReportSection("No result", [ReportTable([], left_out)]),
        ]

    def picture(self, units: Units) -> Picture:
        labels = [self._name(entry) for entry, _ in self.solved] + [name for name, _ in self.estimates]
        values = {
            path: output_format(path, units).convert(np.array([r[path] for _, r in self.solved], dtype=float))
            for path in self.paths
        }
        places = range(len(self.solved))
        estimated = units.value([found["hetp"] for _, found in self.estimates], "length")

        def draw(panels: "list[Axes]") -> None:
            left, right = panels
            left.barh(places, values[self.height], color=[color(entry.is_own) for entry, _ in self.solved])
            left.barh(range(len(places), len(labels)), estimated, color="none", edgecolor=GREY, hatch="///")
            measure, separation = _AXIS_LABELS.get(self.height, ("HTU, gas side", "Removal"))
            left.set_xlabel(output_format(self.height, units).named(measure))
            for index, path in enumerate(self.paths[1:]):
                right.plot(
                    values[path], places, "o", color=color(index + 2), label=output_format(path, units).label
                )
            right.set_xlabel(separation)
            for axes in panels:
                name_rows(axes, labels)

        grid = bar_grid(2, len(labels))._replace(has_top_legend=True)
        shortcuts = " Hatched bars are shortcut rules." if self.estimates else ""
        return Picture("compare", f"The same column under each set of correlations.{shortcuts}", draw, grid)

    def page(self, units: Units) -> list[ReportSection]:
        warnings, *rest = self.summary(units)
        return [warnings, ReportSection("How far the sets agree", [self.picture(units)]), *rest]

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for entry in self.comparisons:
            values = {path: None if entry.result is None else entry.result[path] for path in self.paths}
            estimate = entry.estimate or {}
            warnings = from_entries(entry.result.warnings if entry.result else estimate.get("warnings", []))
            row = {"transfer": entry.transfer, **values, "estimated_hetp": estimate.get("hetp")}
            rows.append({**row, **as_cells(warnings), "error": entry.error})
        return rows


def compare_report(comparisons: Comparisons) -> Report:
    view = ComparisonView(comparisons.case, comparisons)
    return side_by_side_report(comparisons.case, "correlations", comparisons, view)
