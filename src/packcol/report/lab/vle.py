"""The report of a pair's fit to measured equilibrium, and the file of its case."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.text import enumeration
from packcol.case.loading import without_column
from packcol.case.syntax import toml_text
from packcol.lab.vle.result import VleFit
from packcol.report.document import BRIEF_ROWS, Listing, Picture, Report, ReportSection, ReportTable, Warnings
from packcol.report.figures import GREY, RED, add_legend, color, dots, plain
from packcol.report.files import rows_as_csv
from packcol.report.lab.fit import checksummed_case, parameter_table, with_fitted_case
from packcol.report.panels import PanelGrid
from packcol.report.units import Units
from packcol.report.wording import number, short_number, titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROWS_ON_SCREEN, _ROWS_ON_PAGE = 40, 500
_OTHER = {"pressure": "temperature", "temperature": "pressure"}


def vle_fit_report(fit: VleFit, has_column: bool = True, case_file: str | None = None) -> Report:
    """`case_file` is where the fitted case is saved."""

    def sections(units: Units, max_rows: int) -> list[ReportSection]:
        saved = f"The case with this pair is in {case_file}." if case_file else None
        held = enumeration(
            [f"{path.rpartition('.')[2]} = {short_number(v)}" for path, v in fit.held.items()] or [""]
        )
        start = f"The start is from this source: {fit.start_source}." + f" It keeps {held}." * bool(held)
        return [
            ReportSection("", [_summary(fit, units), _columns(fit)]),
            ReportSection("Warnings", [Warnings(fit.warnings)]),
            ReportSection("The fitted pair", [Listing(fit.to_toml()), saved]),
            ReportSection("Fitted values", [parameter_table(fit.parameters), start]),
            ReportSection("Deviations, predicted minus measured", [_deviation_table(fit, units)]),
            ReportSection("Points", _point_blocks(fit, units, max_rows)),
        ]

    def page(units: Units) -> list[ReportSection]:
        *first, points = sections(units, _ROWS_ON_PAGE)
        pictures = [_phase_picture(fit, units), _residual_picture(fit, units)]
        return [*first, ReportSection("Plots", pictures), points]

    return Report(
        titled(fit.case.title, f"fit of {enumeration(fit.components)}"),
        fit.to_dict() | {"case_file": case_file},
        summary=lambda units: sections(units, _ROWS_ON_SCREEN),
        page=page,
        files=lambda: {"comparison.csv": rows_as_csv(fit.rows())},
        case=fit.case if has_column else None,
        name="fit",
        brief=lambda units: sections(units, BRIEF_ROWS),
        rows=fit.rows,
        for_folder=lambda folder: with_fitted_case(
            partial(vle_fit_report, fit, has_column), vle_case_bytes(fit, has_column), folder
        ),
        inputs=[fit.case.source, fit.table.source],
    )


def vle_case_bytes(fit: VleFit, has_column: bool) -> bytes:
    source, tables = fit.table.source, fit.case.to_dict()
    points = f"{fit.is_fitted.sum()} equilibrium points{f' of {Path(source).name}' if source else ''}"
    text = toml_text(tables if has_column else without_column(tables))
    return checksummed_case(points, fit.parameters, fit.warnings, text)


def _summary(fit: VleFit, units: Units) -> str:
    spans = []
    for quantity in _OTHER:
        values = getattr(fit.measured, quantity)[fit.is_fitted]
        if (values := values[np.isfinite(values)]).size:
            ends = dict.fromkeys(units.number(end, quantity) for end in (values.min(), values.max()))
            spans.append(f"{' to '.join(ends)} {units.label(quantity)}")
    return (
        f"{fit.is_fitted.sum()} of {len(fit.measured)} points are fitted, at {' and '.join(spans)}. "
        f"{fit.readings} readings leave {fit.degrees_of_freedom} degrees of freedom."
        + " Points of a pure component only check its vapor pressure."
        * bool(fit.measured.is_pure.any())
    )


def _columns(fit: VleFit) -> ReportTable:
    unused = [["not used", ", ".join(fit.table.unused_columns[:20])]] * bool(fit.table.unused_columns)
    return ReportTable([], [*fit.table.columns.items(), *unused])


def _shown(quantity: str, units: Units) -> tuple[str, float]:
    """A deviation's heading, and the factor from SI."""
    if quantity == "temperature":
        return units.heading("T", "temperature_difference"), 1 / units.unit("temperature_difference").scale
    return {"pressure": ("P [%]", 100.0), "ln_alpha": ("ln alpha", 1.0)}.get(quantity, (quantity, 1.0))


def _deviation_table(fit: VleFit, units: Units) -> ReportTable:
    columns = [(figure, when) for figure in ("mean", "max", "bias") for when in ("before", "after")]
    rows = []
    for quantity, found in fit.statistics().items():
        heading, factor = _shown(quantity, units)
        sizes = [number(found[when] and found[when][figure] * factor, 2) for figure, when in columns]
        rows.append([heading, found["after"]["points"], *sizes])
    words = {"mean": "Mean size", "max": "Largest", "bias": "Bias"}
    return ReportTable(["", "Points", *(f"{words[figure]} {when}" for figure, when in columns)], rows)


def _point_blocks(fit: VleFit, units: Units, max_rows: int) -> list[ReportTable | str | None]:
    measured, count = fit.measured, len(fit.measured)
    columns = {"x": [number(x) for x in measured.x], "y": [number(y) for y in measured.y]}
    for quantity in ("temperature", "pressure"):
        heading = units.heading(quantity[0].upper(), quantity)
        columns[heading] = [units.number(value, quantity) for value in getattr(measured, quantity)]
    for quantity, values in fit.deviations("after").items():
        heading, factor = _shown(quantity, units)
        columns[f"Deviation of {heading}"] = [number(value * factor, 2) for value in values]
    shown = sorted([*fit.outliers, *(k for k in range(count) if k not in fit.outliers)][:max_rows])
    rows = [
        [fit.table.place(k) + " (outlier)" * (k in fit.outliers), *(cells[k] for cells in columns.values())]
        for k in shown
    ]
    rest = (
        f"These are {max_rows} of {count} points. With --out, comparison.csv has all."
        if count > max_rows
        else None
    )
    return [
        f"x and y are mole fractions of {fit.components[0]}.",
        ReportTable(["", *columns], rows).without_undefined(),
        rest,
    ]


def _phase_picture(fit: VleFit, units: Units) -> Picture:
    name, constant = plain(fit.components[0], 30), max(fit.diagrams, key=lambda d: d.members.sum()).quantity
    varied = _OTHER[constant]

    def draw(panels: "list[Axes]") -> None:
        left, right = panels
        right.plot([0, 1], [0, 1], color=GREY, linewidth=0.7)
        for index, diagram in enumerate(fit.diagrams):
            points, ink = fit.measured[diagram.members], color(index)
            styles: list[dict[str, Any]] = [{"linestyle": ":", "linewidth": 1}, {}, dots(len(points))]
            for curve, style in zip((diagram.before, diagram.after, points), styles, strict=True):
                label = units.text(diagram.value, diagram.quantity) if curve is diagram.after else None
                right.plot(curve.x, curve.y, color=ink, label=label, **style)
                if diagram.quantity == constant:
                    heights = units.value(getattr(curve, varied), varied)
                    left.plot(curve.x, heights, color=ink, **style)
                    left.plot(curve.y, heights, color=ink, markerfacecolor="white", **style)
        left.set(xlabel=f"x and y, {name}", ylabel=units.heading(varied.capitalize(), varied), xlim=(0, 1))
        right.set(xlabel=f"x, {name}", ylabel=f"y, {name}", xlim=(0, 1), ylim=(0, 1))
        add_legend(right)

    caption = "The points, the fitted pair as a line, and the earlier one dotted. Open points are vapors."
    return Picture("equilibrium", caption, draw, PanelGrid(2))


def _residual_picture(fit: VleFit, units: Units) -> Picture:
    quantities, x = list(fit.statistics()), fit.measured.x

    def draw(panels: "list[Axes]") -> None:
        for quantity, axes in zip(quantities, panels, strict=True):
            heading, factor = _shown(quantity, units)
            before, after = (fit.deviations(when)[quantity] * factor for when in ("before", "after"))
            axes.axhline(0, color=GREY, linewidth=1)
            axes.plot(x, before, color=GREY, markerfacecolor="white", label="before", **dots(len(x)))
            axes.plot(x, after, color=color(0), label="after", **dots(len(x)))
            if fit.outliers:
                axes.plot(x[fit.outliers], after[fit.outliers], color=RED, label="outlier", **dots(1))
            axes.set(xlabel=f"x, {plain(fit.components[0], 30)}", ylabel=f"Deviation of {heading}")
        add_legend(panels[0])

    caption = "Predicted minus measured. A trend against x shows what the model lacks."
    return Picture("residuals", caption, draw, PanelGrid(len(quantities)))
