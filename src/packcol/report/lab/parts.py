"""The reports of the parts of a laboratory's outcomes: the runs, one run, the replicates, the next runs."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from packcol.lab.comparison import Prediction, Predictions, RunComparison
from packcol.lab.fitting.result import NextRuns
from packcol.lab.reduction.result import ReducedRun, ReducedRuns, Reduction, SeriesList, unit_of
from packcol.lab.reduction.series import Series
from packcol.lab.replicates import Replicates
from packcol.report.document import BRIEF_ROWS, Picture, Report, ReportSection, ReportTable
from packcol.report.figures import add_legend, color, dots, plain
from packcol.report.files import rows_as_csv
from packcol.report.lab import comparison as common
from packcol.report.lab.fit import next_runs_section
from packcol.report.lab.reduction import (
    line_pictures,
    reduction_report,
    replicated_values,
    series_section,
    value_sections,
)
from packcol.report.lab.replicates import Shown, replicate_section
from packcol.report.labels import path_label
from packcol.report.panels import PanelGrid
from packcol.report.units import Units
from packcol.report.wording import titled
from packcol.results.sections import plain as plain_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_VALUES, _MAX_PANELS = 40, 6
_VALUE_HEADERS = ["Name", "Value", "Standard error", "Unit"]


def reduced_runs_report(runs: ReducedRuns) -> Report:
    whole = runs.reduction

    def brief(units: Units) -> list[ReportSection]:
        return [*value_sections(whole, units, BRIEF_ROWS), *common.failure_sections(runs, (), BRIEF_ROWS)]

    return replace(reduction_report(whole), brief=brief)


def predictions_report(runs: Predictions) -> Report:
    whole = runs.comparison
    sections = [*common.run_sections(whole, BRIEF_ROWS), *common.failure_sections(runs, (), BRIEF_ROWS)]
    return replace(common.comparison_report(whole), brief=lambda _: sections)


def _value_rows(found: ReducedRun | Series) -> list[dict[str, Any]]:
    errors = plain_data(found.errors)
    return [
        {"name": name, "value": value, "stderr": errors.get(name), "unit": unit_of(name)}
        for name, value in plain_data(found.values).items()
    ]


def reduced_run_report(run: ReducedRun) -> Report:
    return _run_report(run, _VALUE_HEADERS, _value_rows(run))


def line_report(line: Series) -> Report:
    rows = _value_rows(line)
    section = ReportSection("", [ReportTable(_VALUE_HEADERS, [list(row.values()) for row in rows])])
    return Report(f"{line.title}, in SI", rows, lambda _: [section], rows=lambda: rows)


def lines_report(lines: SeriesList) -> Report:
    whole = lines.reduction
    rows = [
        {"name": line.name, "runs": ", ".join(whole.runs[index].run.name for index in line.members)}
        | plain_data(line.conditions | line.values)
        | {f"stderr.{name}": error for name, error in plain_data(line.errors).items()}
        for line in lines
    ]

    def brief(units: Units) -> list[ReportSection]:
        none = ReportSection("", ["No runs differ in just one respect."])
        return [series_section(whole, units, BRIEF_ROWS) if lines else none]

    def plots(units: Units) -> dict[str, Picture]:
        return {picture.name: picture for picture in line_pictures(whole, units)}

    return replace(reduction_report(whole), brief=brief, rows=lambda: rows, plots=plots)


def prediction_report(run: Prediction) -> Report:
    measured, predicted = run.run.measured, run.predicted
    rows = [
        {"path": path, "measured": measured.get(path), "predicted": predicted.get(path)}
        for path in measured | predicted
    ]
    return _run_report(run, ["Quantity", "Measured", "Predicted"], rows)


def _run_report(run: ReducedRun | Prediction, headers: list[str], rows: list[dict[str, Any]]) -> Report:
    cells = [list(row.values()) for row in rows]
    more = f"And {len(cells) - _MAX_VALUES} more, which to_frame() gives." * (len(cells) > _MAX_VALUES)
    sections = [
        ReportSection("", [ReportTable(headers, cells[:_MAX_VALUES]), more]),
        *common.failure_sections([run], (), 1),
    ]
    return Report(f"Run {run.run.name}, in SI", run.to_dict(), lambda _: sections, rows=lambda: rows)


def reduced_replicates_report(replicates: Replicates) -> Report:
    return _replicates_report(replicates, lambda units: replicated_values(replicates.outcome, units))


def measured_replicates_report(replicates: Replicates) -> Report:
    return _replicates_report(replicates, lambda _: common.replicated_readings(replicates.outcome.table))


def _replicates_report(replicates: Replicates, shown_in: Callable[[Units], dict[str, Shown]]) -> Report:
    outcome: Reduction | RunComparison = replicates.outcome
    groups = replicates["replicates"]
    rows = [
        {"runs": ", ".join(group["runs"]), "name": name, **figures}
        for group in groups
        for name, figures in group["values"].items()
    ]

    def sections(units: Units, max_rows: int = BRIEF_ROWS) -> list[ReportSection]:
        if not groups:
            return [ReportSection("", ["No run repeats another."])]
        return [replicate_section(replicates, shown_in(units), max_rows)]

    def page(units: Units) -> list[ReportSection]:
        repeated = replicates["pure_error"]
        shown = [(name, form) for name, form in shown_in(units).items() if name in repeated][:_MAX_PANELS]

        def draw(all_axes: "list[Axes]") -> None:
            for (name, form), axes in zip(shown, all_axes, strict=True):
                found = {k: g["values"][name] for k, g in enumerate(groups, 1) if name in g["values"]}
                means = [form.from_si(figures["mean"]) for figures in found.values()]
                bars = [form.size(figures["standard_deviation"]) for figures in found.values()]
                axes.errorbar(list(found), means, bars, elinewidth=1, **dots(len(found)))
                axes.locator_params(axis="x", integer=True)
                axes.set(xlabel="Group of replicates", ylabel=plain(form.label or form.heading))

        caption = "The mean of each group of replicates, with the standard deviation of one run."
        picture = Picture("replicates", caption, draw, PanelGrid(len(shown))) if shown else None
        return [*sections(units, common.ROWS_ON_PAGE), ReportSection("Plots", [picture])]

    return Report(
        titled(outcome.table.case.title, "replicates"),
        dict(replicates),
        sections,
        page,
        lambda: {"replicates.csv": rows_as_csv(rows)} if rows else {},
        outcome.table.case,
        "replicates",
        rows=lambda: rows,
        inputs=[outcome.table.source],
    )


def next_runs_report(runs: NextRuns) -> Report:
    fit, entries = runs.fit, runs.entries()
    rows = [
        entry["settings"]
        | {"repeats": entry["repeats"]}
        | {f"stderr.{k}": e for k, e in entry["stderr"].items()}
        for entry in entries
    ]
    section = next_runs_section(fit) if runs else ReportSection("", ["None, since the runs vary no setting."])

    def draw(panels: "list[Axes]") -> None:
        (axes,) = panels
        for index, found in enumerate(fit.parameters.values()):
            if found.stderr > 0:
                left = [100.0, *(100 * one.stderr[index] / found.stderr for one in runs)]
                axes.plot(left, marker="o", color=color(index), label=plain(path_label(found.path)))
        axes.set(
            xlabel="Runs added", ylabel="Standard error left [%]", xticks=range(len(runs) + 1), ylim=(0, 105)
        )
        add_legend(axes)

    picture = Picture("errors", "The standard errors to expect after each run.", draw) if runs else None
    return Report(
        titled(fit.case.title, "runs to make next"),
        entries,
        lambda _: [section],
        lambda _: [section, ReportSection("Plots", [picture])],
        lambda: {"next-runs.csv": rows_as_csv(rows)} if rows else {},
        fit.case,
        "next-runs",
        rows=lambda: rows,
        inputs=[fit.comparison.table.source],
    )
