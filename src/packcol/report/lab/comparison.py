"""Predicted beside measured, as tables and plots, and what every report on a table of runs has."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from packcol.base.errors import Notice
from packcol.base.severity import Severity
from packcol.base.units import parse_unit
from packcol.lab.comparison import RunComparison, profile_of, sampled_quantities
from packcol.lab.runs import TOLD_FOR_COLUMN, UNREAD, Run, RunTable
from packcol.lab.table.header import without_unit
from packcol.report.document import (
    BRIEF_ROWS,
    Picture,
    Report,
    ReportBlock,
    ReportSection,
    ReportTable,
    Warnings,
)
from packcol.report.figures import GREY, color, dots, plain, spans
from packcol.report.files import rows_as_csv
from packcol.report.lab.replicates import Shown, replicate_section
from packcol.report.labels import path_label
from packcol.report.panels import PanelGrid
from packcol.report.units import Units
from packcol.report.wording import percent, titled
from packcol.results.variables import OutputVariable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROWS_ON_SCREEN, ROWS_ON_PAGE = 60, 500
_MAX_NAMED, _MAX_PANELS, _MAX_PROFILES = 6, 12, 8
_LOG_RATIO = 50  # a parity plot that spans more gets logarithmic axes
_BAND = 0.1


class RunOutcome(Protocol):
    """What became of one run."""

    run: Run
    warnings: list[Notice]
    error: str | None


def first_rows(
    headers: Sequence[str], rows: Sequence[Sequence[Any]], max_rows: int
) -> list[ReportBlock | None]:
    more = f"And {len(rows) - max_rows} more. --json, --out and to_frame() give them all."
    return [ReportTable(headers, rows[:max_rows]), more if len(rows) > max_rows else None]


def variable_heading(variable: OutputVariable, name: str | None = None) -> str:
    """A measured quantity, with the unit in which the table has it."""
    name = name or variable.compared_as
    return f"{name} [{variable.unit.text}]" if variable.unit.text else name


def variable_label(variable: OutputVariable, path: str | None = None) -> str:
    """The same in words, for a plot."""
    return plain(variable_heading(variable, path_label(path or variable.compared_as)))


def failure_sections(
    outcomes: Sequence[RunOutcome], general: Iterable[Notice], max_rows: int
) -> list[ReportSection]:
    """The runs that failed, and each kind of warning once, with the runs that have it."""
    failed = [[outcome.run.name, outcome.error] for outcome in outcomes if outcome.error]
    by_kind: dict[tuple[str, Severity], list[tuple[str, str]]] = {}
    warnings = list(general)
    codes = {notice.code for notice in warnings}
    for outcome in outcomes:
        for notice in outcome.warnings:
            if not (notice.subject == TOLD_FOR_COLUMN and notice.code in codes):
                by_kind.setdefault((notice.code, notice.severity), []).append(
                    (outcome.run.name, notice.message)
                )
    for (code, severity), found in by_kind.items():
        warnings += [Notice(code, message, severity) for message in _told_once(code, found, len(outcomes))]
    return [
        ReportSection("Runs left out", first_rows(["Run", "Cause"], failed, max_rows)),
        ReportSection("Warnings", [Warnings(warnings)]),
    ]


def _told_once(code: str, found: list[tuple[str, str]], run_count: int) -> list[str]:
    labels = list(dict.fromkeys(label for label, _ in found))
    messages = list(dict.fromkeys(message for _, message in found))
    if len(found) == run_count * len(messages):
        return messages
    if code in UNREAD:  # Each names its own cell, which the user has to mend.
        more = f"And {len(messages) - _MAX_NAMED} more."
        return messages if len(messages) <= _MAX_NAMED else [*messages[:_MAX_NAMED], more]
    more = f" and {len(labels) - _MAX_NAMED} more" if len(labels) > _MAX_NAMED else ""
    others = f" Also in {', '.join(labels[1:_MAX_NAMED])}{more}." if len(labels) > 1 else ""
    return [f"{labels[0]}: {found[0][1]}{others}"]


def table_summary(table: RunTable) -> str:
    count = len(table.runs)
    unused = f" Columns not used: {', '.join(table.unused_columns[:20])}." if table.unused_columns else ""
    return f"{count} run{'s' * (count != 1)}{f' from {table.source}' if table.source else ''}.{unused}"


def calibration_section(table: RunTable, max_rows: int) -> ReportSection:
    """So that a mistake in a calibration shows."""
    units = {path: parse_unit(unit) for path, (_, unit) in table.calibrated.items()}
    rows = [
        [
            run.name,
            *(
                units[path].from_si(run.calibrated[path]) if path in run.calibrated else None
                for path in units
            ),
        ]
        for run in table.runs
        if run.calibrated
    ]
    headers = [
        "Run",
        *(f"From {without_unit(header)} [{unit}]" for header, unit in table.calibrated.values()),
    ]
    return ReportSection("Compositions by calibration", first_rows(headers, rows, max_rows))


def replicated_readings(table: RunTable) -> dict[str, Shown]:
    return {
        path: Shown(variable_heading(v), v.unit.from_si, variable_label(v))
        for path, v in table.variables.items()
    }


def comparison_report(comparison: RunComparison) -> Report:
    table = comparison.table

    def sections(max_rows: int, pictures: list[ReportSection]) -> list[ReportSection]:
        return [
            ReportSection("", [table_summary(table)]),
            calibration_section(table, max_rows),
            agreement_section(comparison),
            replicate_section(comparison.replicates(), replicated_readings(table), max_rows),
            *failure_sections(comparison.runs, table.warnings, max_rows),
            *pictures,
            *run_sections(comparison, max_rows),
        ]

    def page(units: Units) -> list[ReportSection]:
        pictures = [*parity_pictures(comparison), *profile_pictures(comparison, units)]
        return sections(ROWS_ON_PAGE, [ReportSection("Plots", pictures)])

    return Report(
        titled(table.case.title, "predicted beside measured"),
        comparison.to_dict(),
        summary=lambda units: sections(ROWS_ON_SCREEN, []),
        page=page,
        files=lambda: {"comparison.csv": rows_as_csv(comparison.rows())},
        case=table.case,
        name="comparison",
        brief=lambda units: sections(BRIEF_ROWS, []),
        rows=comparison.rows,
        inputs=[table.source],
    )


def agreement_section(comparison: RunComparison) -> ReportSection:
    rows = []
    for path, figures in comparison.statistics().items():
        variable = comparison.table.variables[path]
        amounts = [figures[name] and figures[name] / variable.unit.scale for name in ("bias", "mean_error")]
        relative = [percent(figures[name], 2) for name in ("relative_bias", "mean_relative_error")]
        rows.append([variable_heading(variable), figures["count"], *amounts, *relative])
    headers = ["Quantity", "Runs", "Bias", "Mean error", "Bias [relative]", "Mean error [relative]"]
    note = "The bias is the mean of predicted minus measured; the mean error is that of its size."
    remark = note if rows else "No column holds a measured output."
    return ReportSection("Agreement", [ReportTable(headers, rows), remark])


def run_sections(comparison: RunComparison, max_rows: int) -> list[ReportSection]:
    sections = []
    for path, variable in comparison.table.variables.items():
        rows = []
        for one in comparison.runs:
            pair = (one.run.measured.get(path), one.predicted.get(path))
            measured, predicted = (None if value is None else variable.unit.from_si(value) for value in pair)
            difference = None if measured is None or predicted is None else predicted - measured
            rows.append([one.run.name, measured, predicted, difference])
        blocks = first_rows(["Run", "Measured", "Predicted", "Difference"], rows, max_rows)
        sections.append(ReportSection(variable_heading(variable), blocks))
    return sections


def compared_variables(comparison: RunComparison) -> list[OutputVariable]:
    """Those that some run has both measured and predicted."""
    return [variable for path, variable in comparison.table.variables.items() if comparison.pairs(path)[0]]


def parity_pictures(comparison: RunComparison) -> list[Picture]:
    variables = compared_variables(comparison)[:_MAX_PANELS]
    if not variables:
        return []

    def draw(all_axes: "list[Axes]") -> None:
        for variable, axes in zip(variables, all_axes, strict=True):
            measured, predicted = map(variable.unit.from_si, comparison.pairs(variable.output.path)[1:])
            both = np.concatenate([measured, predicted])
            line = np.array([both.min(), both.max()])
            axes.plot(line, line, color=GREY, linewidth=1)
            if variable.kind not in ("temperature", "pressure"):
                low, high = line * (1 - _BAND), line * (1 + _BAND)
                axes.fill_between(line, low, high, color=GREY, alpha=0.12, linewidth=0)
            axes.plot(measured, predicted, color=color(0), **dots(len(measured)))
            if spans(both, _LOG_RATIO):
                axes.set(xscale="log", yscale="log")
            axes.set(xlabel="Measured", ylabel="Predicted")
            axes.set_title(variable_label(variable), fontsize="medium")

    caption = "Predicted against measured. The band is 10 % either way."
    return [Picture("parity", caption, draw, PanelGrid(len(variables)))]


def profile_pictures(comparison: RunComparison, units: Units) -> list[Picture]:
    quantities = sampled_quantities(comparison.table.variables)[:_MAX_PANELS]
    sampled = [
        variable.output.path for variables in quantities for variable in variables if variable.output.sample
    ]
    runs = [
        one.run for one in comparison.runs if not one.error and any(p in one.run.measured for p in sampled)
    ]
    if not runs:
        return []
    shown = runs[:: math.ceil(len(runs) / _MAX_PROFILES)]

    def draw(all_axes: "list[Axes]") -> None:
        for variables, axes in zip(quantities, all_axes, strict=True):
            first = variables[0]
            for index, run in enumerate(shown):
                assert run.case is not None
                profile = profile_of(run.case, run.measured, variables)
                for values, heights, style in (
                    (profile.predicted, profile.heights, {"label": plain(run.name, 20)}),
                    (profile.measured, profile.measured_heights, dots(1)),
                ):
                    x = first.unit.from_si(np.array(values, dtype=float))
                    axes.plot(x, units.value(heights, "length"), color=color(index), **style)
            name = first.compared_as.removeprefix(first.output.holder.rpartition(".")[0] + ".")
            axes.set(xlabel=variable_label(first, name), ylabel=units.heading("Height", "length"))

    which = f", for {len(shown)} of the {len(runs)} runs" if len(shown) < len(runs) else ""
    caption = f"The samples (dots) on the predicted profiles (lines){which}."
    return [Picture("profiles", caption, draw, PanelGrid(len(quantities), has_top_legend=True))]
