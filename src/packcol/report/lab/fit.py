"""The report of a fit, and the file of the fitted case."""

import hashlib
import itertools
import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.errors import Notice
from packcol.base.files import user_path
from packcol.base.numerics import Array
from packcol.base.units import parse_unit
from packcol.case.sections.studies import SIGNIFICANCE
from packcol.lab.comparison import RunComparison
from packcol.lab.fitting.hetp import MAX_RUNS, hetp_series
from packcol.lab.fitting.result import Fit, Parameter
from packcol.report.document import BRIEF_ROWS, Picture, Report, ReportSection, ReportTable
from packcol.report.figures import GREY, add_legend, color, dots, plain
from packcol.report.files import PathLike, existing_files, rows_as_csv
from packcol.report.lab import comparison as common
from packcol.report.labels import path_label
from packcol.report.panels import PanelGrid
from packcol.report.units import Units
from packcol.report.wording import is_defined, number, percent, printable, titled
from packcol.results.variables import OutputVariable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_QUANTITIES, _MAX_SETTINGS = 6, 4  # of the plot of residuals
_SMALL_PANEL = (1.3, 1.6)  # inches: two abreast in a journal's column
_MARK = "# Written by packcol fit. Checksum: "
_MAX_FILE_BYTES = 1_000_000


def fit_report(fit: Fit, case_file: str | None = None) -> Report:
    """The report. `case_file` is where the fitted case is saved."""
    comparison = fit.comparison

    def sections(max_rows: int) -> list[ReportSection]:
        counts = f" {fit.readings} readings leave {fit.degrees_of_freedom} degrees of freedom."
        held = "and their covariance" if fit.case.fit else "but no covariance, since an error is unknown,"
        saved = f"The case with these values {held} is in {case_file}." if case_file else None
        return [
            ReportSection("", [common.table_summary(comparison.table) + counts]),
            ReportSection("Fitted values", [parameter_table(fit.parameters), saved]),
            ReportSection("Correlations of their errors", [_correlation_table(fit)]),
            common.calibration_section(comparison.table, min(max_rows, BRIEF_ROWS)),
            common.agreement_section(comparison),
            ReportSection("Lack of fit", [_lack_of_fit_text(fit)]),
            next_runs_section(fit),
            *common.failure_sections(comparison.runs, fit.warnings, max_rows),
        ]

    def page(units: Units) -> list[ReportSection]:
        pictures = [
            _residual_picture(comparison),
            _hetp_picture(comparison, units),
            *common.parity_pictures(comparison),
        ]
        plots = ReportSection("Plots", [*pictures, *common.profile_pictures(comparison, units)])
        return [*sections(common.ROWS_ON_PAGE), plots, *common.run_sections(comparison, common.ROWS_ON_PAGE)]

    return Report(
        titled(comparison.table.case.title, "fit"),
        fit.to_dict() | {"case_file": case_file},
        summary=lambda units: sections(common.ROWS_ON_SCREEN),
        page=page,
        files=lambda: {"comparison.csv": rows_as_csv(comparison.rows())},
        case=fit.case,
        name="fit",
        brief=lambda units: sections(BRIEF_ROWS),
        rows=lambda: _parameter_rows(fit),
        for_folder=lambda folder: with_fitted_case(partial(fit_report, fit), fitted_case_bytes(fit), folder),
        inputs=[comparison.table.source],
    )


def with_fitted_case(report_of: Callable[[str | None], Report], content: bytes, folder: PathLike) -> Report:
    """The report with the fitted case among its files, under a name that is free in the folder."""
    plain_report = report_of(None)
    path = free_path(user_path(folder) / "fitted.toml", plain_report.sources)
    report = report_of(str(path))
    report.files = lambda: {**plain_report.files(), path.name: content}
    return report


def _parameter_rows(fit: Fit) -> list[dict[str, Any]]:
    return [
        {"input": key, "value": p.value, "stderr": p.stderr, "low": p.value - p.margin}
        | {"high": p.value + p.margin, "start": p.start, "unit": p.unit}
        for key, p in fit.parameters.items()
    ]


def _parameter_row(key: str, found: Parameter) -> list[str]:
    typed = found.typed_unit or found.unit
    unit = parse_unit(typed, found.kind)
    value, start = unit.from_si(found.value), unit.from_si(found.start)
    error, margin = found.stderr / unit.scale, found.margin / unit.scale
    interval = f"{number(value - margin)} to {number(value + margin)}" if is_defined(margin) else "-"
    return [f"{key} [{typed}]" if typed else key, number(value, 5), number(error, 2), interval, number(start)]


def parameter_table(parameters: Mapping[str, Parameter]) -> ReportTable:
    rows = [_parameter_row(key, found) for key, found in parameters.items()]
    return ReportTable(["Input", "Value", "Standard error", "95 % interval", "Start"], rows)


def _correlation_table(fit: Fit) -> ReportTable:
    keys = list(fit.parameters)
    rows = [
        [f"{row + 1}. {keys[row]}", *(f"{r:.4f}" if is_defined(r) else "-" for r in fit.correlations[row])]
        for row in range(len(keys))
    ]
    return ReportTable(["", *(str(column + 1) for column in range(len(keys)))], rows if len(keys) > 1 else [])


def _lack_of_fit_text(fit: Fit) -> str:
    if (test := fit.lack_of_fit) is None:
        return (
            "Not tested. The test needs runs that are repeated, and more different runs than fitted inputs."
        )
    verdict = "more" if test.p_value < SIGNIFICANCE else "no more"
    return f"{test}: the model misses the runs by {verdict} than the scatter of their replicates explains."


def next_runs_section(fit: Fit) -> ReportSection:
    """A column for each run. The rows are its settings, and then the standard errors to expect after it."""
    runs, table = [one.run for one in fit.next_runs], fit.comparison.table
    rows: list[list[str]] = []
    for path in fit.next_runs[0].settings if runs else ():
        values = [one.settings[path] for one in fit.next_runs]
        heading, shown = table.shown_setting(path, runs) if isinstance(values[0], float) else (path, values)
        rows.append(
            [heading, *(number(value) if isinstance(value, float) else str(value) for value in shown)]
        )
    for index, (key, found) in enumerate(fit.parameters.items()):
        if runs and found.stderr > 0:
            left = (percent(one.stderr[index] / found.stderr, 2) for one in fit.next_runs)
            rows.append([f"error left in {key}", *left])
    headers = [
        f"{count}. {run.name} again" if run.label else f"{count}." for count, run in enumerate(runs, 1)
    ]
    note = "Within the ranges of your settings, these narrow the fitted values most." if runs else None
    return ReportSection("Runs to make next", [ReportTable(["", *headers], rows), note])


def _residual_picture(comparison: RunComparison) -> Picture:
    """The residuals against the run and against each setting. Those in one unit share their panels."""
    variables, table = common.compared_variables(comparison)[:_MAX_QUANTITIES], comparison.table
    cases = [one.run.case for one in comparison.runs if one.run.case]
    varied = [path for path in table.settings if all(isinstance(c.get(path), float) for c in cases)]
    varied = [path for path in varied if len({case.get(path) for case in cases}) > 1][:_MAX_SETTINGS]
    columns, found = 1 + len(varied), [_residuals(comparison, variable) for variable in variables]
    labels = list(dict.fromkeys(label for label, _ in found))
    order = {id(one): position for position, one in enumerate(comparison.runs, 1)}

    def draw(all_axes: "list[Axes]") -> None:
        for axes in all_axes:
            axes.axhline(0, color=GREY, linewidth=1)
        for index, (variable, (label, residuals)) in enumerate(zip(variables, found, strict=True)):
            runs = comparison.pairs(variable.output.path)[0]
            against = [("Run, in the table's order", [float(order[id(one)]) for one in runs])]
            for path in varied:
                heading, values = table.shown_setting(path, [one.run for one in runs])
                against.append((heading.replace(path, path_label(path)), values))
            style = {
                "color": color(index),
                "label": plain(path_label(variable.compared_as)),
                **dots(len(runs)),
            }
            for (name, values), axes in zip(against, all_axes[labels.index(label) * columns :], strict=False):
                axes.plot(values, residuals, **style)
                axes.set(xlabel=plain(name), ylabel=label)

    caption = "Predicted minus measured, after the fit. A trend against a setting shows what the model lacks."
    grid = PanelGrid(columns * len(labels), 2.7, 2.3 if columns > 1 else 3.4, columns=columns, shares_y=True)
    return Picture("residuals", caption, draw, grid._replace(has_top_legend=True, min_size=_SMALL_PANEL))


def _residuals(comparison: RunComparison, variable: OutputVariable) -> tuple[str, Array]:
    """Their label and their values: relative, except for a temperature or where a reading is zero."""
    _, measured, predicted = comparison.pairs(variable.output.path)
    if variable.kind != "temperature" and measured.all():
        return "Residual [%]", 100 * (predicted / measured - 1)
    return plain(common.variable_heading(variable, "Residual")), (predicted - measured) / variable.unit.scale


def _hetp_picture(comparison: RunComparison, units: Units) -> Picture | None:
    if not (all_series := hetp_series(comparison)):
        return None

    def shown(points: Array) -> tuple[Array, Array]:
        return units.value(points[0], "f_factor"), units.value(points[1], "length")

    def draw(panels: "list[Axes]") -> None:
        (axes,) = panels
        for index, series in enumerate(all_series):
            style = {"color": color(index), **dots(len(series.errors))}
            bars = units.value(series.errors, "length") if np.isfinite(series.errors).any() else None
            height = series.height and f"{units.value(series.height, 'length'):.3g} {units.label('length')}"
            label = f"Bed of {height}" if len(all_series) > 1 else "Measured"
            axes.errorbar(*shown(series.measured), bars, label=label, elinewidth=1, **style)
            axes.plot(*shown(series.fitted), "+", color=color(index), markersize=7)
            axes.plot(*shown(series.line), color=color(index), linewidth=1.2)
        axes.plot([], [], "+", color=GREY, label="Fit, for each run")
        if any(series.line.size for series in all_series):
            axes.plot([], [], color=GREY, linewidth=1.2, label="Fit, for a typical run")
        axes.set(xlabel=units.heading("F-factor", "f_factor"), ylabel=units.heading("HETP", "length"))
        axes.set_ylim(bottom=0, top=axes.get_ylim()[1] * 1.05)
        add_legend(axes, loc="lower right")

    caption = (
        "HETP against the F-factor. Dots are measured, and crosses are the fitted model at each run's own "
        "settings. A line is that model as the load alone varies, from the most typical run of its height."
    )
    thinned = f" At most {MAX_RUNS} runs are shown." * (len(comparison.runs) > MAX_RUNS)
    return Picture("hetp", caption + thinned, draw)


def fitted_case_bytes(fit: Fit) -> bytes:
    source = fit.comparison.table.source
    readings = f"{fit.readings} readings{f' of {Path(source).name}' if source else ''}"
    return checksummed_case(readings, fit.parameters, fit.warnings, fit.case.to_toml())


def checksummed_case(
    readings: str, parameters: Mapping[str, Parameter], warnings: Iterable[Notice], toml: str
) -> bytes:
    """A fitted case, under a checksum by which a later fit knows that nobody has changed it."""
    lines = [f"# Fitted to {readings}. In SI, with standard errors:"]
    lines += [
        f"#   {found.path} = {found.value:.6g} +- {number(found.stderr, 2)} {found.unit}".rstrip()
        for found in parameters.values()
    ]
    lines += [f"# Warning ({notice.severity}): {notice.message}" for notice in warnings]
    body = ("\n".join(map(printable, lines)) + "\n\n" + toml).encode()
    return _first_line(body) + body


def _first_line(body: bytes) -> bytes:
    return f"{_MARK}{hashlib.sha256(body).hexdigest()[:16]}\n".encode()


def free_path(wanted: Path, inputs: Iterable[PathLike | None]) -> Path:
    """`wanted`, or else the first of NAME-2, NAME-3, ... that is absent or a fit's unchanged file."""
    read = existing_files(inputs)
    numbered = (wanted.with_stem(f"{wanted.stem}-{count}") for count in itertools.count(2))
    return next(path for path in itertools.chain([wanted], numbered) if _is_free(path, read))


def _is_free(path: Path, read: list[Path]) -> bool:
    if not os.path.lexists(path):
        return True
    try:
        if path.is_symlink() or not path.is_file() or any(map(path.samefile, read)):
            return False
        with path.open("rb") as stream:
            first, body = stream.readline(200), stream.read(_MAX_FILE_BYTES)
    except OSError:
        return False
    return first == _first_line(body)
