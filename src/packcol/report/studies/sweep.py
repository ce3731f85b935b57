"""The report of a sweep, with its line and contour plots."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from packcol.case.case import Case
from packcol.case.inputs import describe_input
from packcol.report.document import Picture, Report, ReportBlock, ReportSection, ReportTable, warnings_section
from packcol.report.figures import RED, add_legend, color, evenly_spaced, plain, spans
from packcol.report.labels import path_label
from packcol.report.panels import PanelGrid
from packcol.report.studies.outputs import ValueFormat, chosen_outputs, input_format, output_format
from packcol.report.units import Units
from packcol.report.wording import marked_codes, short_number, titled
from packcol.studies.batch import FLOOD, TEXT_COLUMNS
from packcol.studies.cases import Cases

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_ROWS_ON_SCREEN, _ROWS_ON_PAGE = 25, 200
_MAX_SHOWN, _MAX_ERRORS = 9, 3
_MAX_CURVES, _MAX_MARKERS, _MAX_POINTS, _MAX_CELLS = 6, 25, 2000, 200
_LOG_RATIO = 10**2.5  # an output that spans more gets a logarithmic scale
_ALL_CASES = "--out and --json give them all, with every output."
_KEYS_CHANGE = (
    "The HETP is that of the two most abundant components, and steps where they change. "
    "To hold one pair, name it in column.keys."
)
_ONLY_THE_CODE = "this warning is given. A sweep keeps only its code, so run one such case for its text"
_MEANINGS = {
    "flooded": "the bed is flooded, and no real column would give these results",
    "near-flood": "the bed runs above 80 % of flood",
    "pot-dry": "the batch ended early, when its pot ran dry",
    "purity-lost": "the batch ended early, at a purity that could not be held",
    "stop-not-reached": "the batch ended early, steady at total reflux and short of its stop",
    "batch-stalled": "the batch ended early, where no further step in time could be solved",
    "sampled-early": "the column is not yet steady at total_reflux.time",
}


def _kinds(codes: str | None, severities: str | None) -> list[tuple[str, str]]:
    return list(zip((codes or "").split(), (severities or "").split(), strict=True))


class SweepView:
    """A sweep's table, with the outputs chosen to be shown."""

    def __init__(self, case: Case, cases: Cases, table: "pd.DataFrame", wanted: Sequence[str]) -> None:
        self.case, self.cases, self.table = case, cases, table
        names = list(table.columns[len(cases.axes) : -len(TEXT_COLUMNS)])

        @cache
        def typical(path: str) -> float | None:
            values = table[path].to_numpy() if path in names else np.zeros(0)
            return float(np.nanmean(values)) if np.isfinite(values).any() else None

        self.outputs = chosen_outputs(case, names, wanted, typical)[:_MAX_SHOWN]

    def shown_inputs(self, units: Units) -> list[ValueFormat]:
        shown = []
        for axis in self.cases.axes:
            found = describe_input(self.case, axis.path)
            kind = None if axis.numbers is None else axis.kind or found.kind
            unit = axis.unit or (found.typed_unit if kind == found.kind else None)
            shown.append(input_format(axis.path, kind, unit, units))
        return shown

    def rows(self, units: Units, limit: int) -> list[ReportBlock | None]:
        table, inputs = self.table, self.shown_inputs(units)
        outputs = [output_format(path, units) for path in self.outputs]
        rows = []
        for row in evenly_spaced(len(table), limit):
            cells = [
                str(table[axis.path].iat[row])
                if axis.numbers is None
                else short_number(shown.convert(table[axis.path].iat[row]))
                for axis, shown in zip(self.cases.axes, inputs, strict=True)
            ]
            cells += [shown.text(table[shown.path].iat[row]) for shown in outputs]
            codes = marked_codes(_kinds(table["warnings"].iat[row], table["severities"].iat[row]))
            rows.append([*cells, "failed" if table["error"].iat[row] else codes])
        headers = [shown.heading for shown in (*inputs, *outputs)]
        more = f"These are {len(rows)} of the {len(table):,} cases. {_ALL_CASES}"
        return [ReportTable([*headers, ""], rows), more if len(rows) < len(table) else None]

    def warnings_and_errors(self) -> list[ReportSection]:
        total = len(self.table)
        kinds: Counter[tuple[str, str]] = Counter()
        for cells, count in Counter(
            zip(self.table["warnings"], self.table["severities"], strict=True)
        ).items():
            kinds.update(dict.fromkeys(_kinds(*cells), count))
        warnings = []
        for (code, severity), count in kinds.items():
            meaning = _MEANINGS.get(code, _ONLY_THE_CODE)
            message = f"In {count:,} of {total:,} cases {meaning}."
            warnings.append({"code": code, "message": message, "severity": severity})
        errors = self.table["error"].dropna()
        first = [
            [f"case {row + 1}", text] for row, text in errors.drop_duplicates().head(_MAX_ERRORS).items()
        ]
        failed = f"{len(errors):,} of the {total:,} cases failed. The first causes:" if first else None
        return [warnings_section(warnings), ReportSection("Failed cases", [failed, ReportTable([], first)])]

    def summary(self, units: Units) -> list[ReportSection]:
        return [ReportSection("Cases", self.rows(units, _ROWS_ON_SCREEN)), *self.warnings_and_errors()]

    def page(self, units: Units) -> list[ReportSection]:
        has_free_keys = len(self.case.mixture.components) > 2 and self.case.column.keys is None
        may_step = has_free_keys and "summary.hetp" in self.outputs
        picture = _picture(self.cases, self.table, self.shown_inputs(units), self.outputs, units)
        return [
            *self.warnings_and_errors(),
            ReportSection("Plots", [picture, _KEYS_CHANGE if may_step else None]),
            ReportSection("Cases", self.rows(units, _ROWS_ON_PAGE)),
        ]


def sweep_report(case: Case, cases: Cases, table: "pd.DataFrame", wanted: Sequence[str]) -> Report:
    """The report, whose data describe the sweep. The table may be too large, and is written apart."""
    view = SweepView(case, cases, table, wanted)
    data: dict[str, Any] = {
        "cases": len(table),
        "failed": int(table["error"].notna().sum()),
        "inputs": [axis.path for axis in cases.axes],
        "shape": list(cases.shape),
        "case": case.to_dict(),
    }
    title = titled(case.title, f"a sweep of {len(table):,} cases")
    return Report(title, data, view.summary, view.page, case=case, name="sweep")


class _InputAxis(NamedTuple):
    """One input, as an axis of a plot."""

    label: str
    values: Any
    is_numeric: bool

    def text(self, index: int) -> str:
        return short_number(self.values[index], 4) if self.is_numeric else plain(str(self.values[index]), 24)

    @property
    def is_logarithmic(self) -> bool:
        if not self.is_numeric or len(self.values) < 3 or not self.values.min() > 0:
            return False
        ratios = self.values[1:] / self.values[:-1]
        return bool(self.values.max() > 8 * self.values.min() and np.allclose(ratios, ratios[0]))


def _lines(axes: "Axes", scales: list[_InputAxis], values: Any, loads: Any) -> None:
    across = scales[0]
    places = across.values if across.is_numeric else np.arange(len(across.values))
    marker = "o" if len(places) <= _MAX_MARKERS or not across.is_numeric else None
    line = "-" if across.is_numeric else ""
    for index, (curve, is_flooded) in enumerate(zip(values.T, loads.T >= 1, strict=True)):
        label = scales[1].text(index) if len(scales) > 1 else None
        axes.plot(
            places, curve, linestyle=line, marker=marker, markersize=3.5, color=color(index), label=label
        )
        axes.plot(places[is_flooded], curve[is_flooded], "x", color=RED, markersize=5)
    if not across.is_numeric:
        axes.set_xlim(-0.5, len(places) - 0.5)
        axes.set_xticks(places, [across.text(int(place)) for place in places], rotation=30, ha="right")
    if spans(values[np.isfinite(values)], _LOG_RATIO):
        axes.set_yscale("log")


def _label_logarithms(axis: "Axis", values: Any) -> None:
    """Label a logarithmic axis. Over a decade or two, matplotlib's own labels run into one another."""
    from matplotlib.ticker import LogLocator, NullFormatter

    if values.max() < 200 * values.min():
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _contours(axes: "Axes", scales: list[_InputAxis], values: Any, loads: Any) -> None:
    from matplotlib.colors import LogNorm
    from matplotlib.ticker import LogLocator, MaxNLocator

    known = values[np.isfinite(values)]
    axes.grid(False)
    axes.set_ylabel(plain(scales[1].label))
    if not len(known) or np.ptp(known) <= 1e-9 * np.abs(known).max():
        text = f"{short_number(known[0], 4)} everywhere" if len(known) else "undefined"
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
        return
    grid = (scales[0].values, scales[1].values)
    low, high = known.min(), known.max()
    if spans(known, _LOG_RATIO):
        levels, norm, ticks = np.geomspace(low / 1.001, high * 1.001, 13), LogNorm(low, high), LogLocator()
    else:
        levels, norm, ticks = np.array(MaxNLocator(12).tick_values(low, high)), None, None
    filled = axes.contourf(*grid, np.ma.masked_invalid(values.T), levels=levels, norm=norm, cmap="viridis")
    axes.figure.colorbar(filled, ax=axes, ticks=ticks).ax.tick_params(labelsize=8)
    if (loads >= 1).any():
        hatched = axes.contourf(*grid, loads.T, levels=[1, np.inf], colors="none", hatches=["//"])
        hatched.set_edgecolor(RED)
    if scales[1].is_logarithmic:
        axes.set_yscale("log")
        _label_logarithms(axes.yaxis, scales[1].values)


def _thinned(scale: _InputAxis, limit: int) -> Any:
    """The indices of at most `limit` values, in rising order."""
    order = np.argsort(scale.values) if scale.is_numeric else np.arange(len(scale.values))
    order = order[np.isfinite(scale.values[order])] if scale.is_numeric else order
    return order[evenly_spaced(len(order), limit)]


def _picture(
    cases: Cases, table: "pd.DataFrame", inputs: list[ValueFormat], outputs: Sequence[str], units: Units
) -> Picture | None:
    """Each output against the two inputs with most values. Any other is held at its middle one."""
    if not outputs:
        return None
    scales = [
        _InputAxis(shown.named(path_label(shown.path)), shown.convert(axis.shown), axis.numbers is not None)
        for axis, shown in zip(cases.axes, inputs, strict=True)
    ]
    ranked = sorted(range(len(scales)), key=lambda i: (not scales[i].is_numeric, -len(scales[i].values)))
    drawn = [i for i in ranked if len(scales[i].values) > 1][:2] or ranked[:1]
    is_map = len(drawn) == 2 and all(
        scales[i].is_numeric and len(scales[i].values) > _MAX_CURVES for i in drawn
    )
    limits = (_MAX_CELLS, _MAX_CELLS) if is_map else (_MAX_POINTS, 10)
    picks = {i: _thinned(scales[i], limit) for i, limit in zip(drawn, limits, strict=False)}
    held = {i: len(scale.values) // 2 for i, scale in enumerate(scales) if i not in drawn}
    places = held | dict(zip(drawn, np.meshgrid(*picks.values(), indexing="ij"), strict=True))
    rows = np.ravel_multi_index([places[i] for i in range(len(scales))], cases.shape)
    rows = rows.reshape(len(picks[drawn[0]]), -1)
    codes = table["warnings"].to_numpy()[rows]
    flooded = np.array([["flooded" in (text or "").split() for text in line] for line in codes])
    loads = np.nan_to_num(table[FLOOD].to_numpy()[rows]) if FLOOD in table else 2.0 * flooded
    plotted = [scales[i]._replace(values=scales[i].values[picks[i]]) for i in drawn]

    def draw(panels: "list[Axes]") -> None:
        for axes, path in zip(panels, outputs, strict=False):
            shown = output_format(path, units)
            (_contours if is_map else _lines)(
                axes, plotted, shown.convert(table[path].to_numpy()[rows]), loads
            )
            axes.set_title(shown.label, fontsize="medium")
            axes.set_xlabel(plain(plotted[0].label))
            if scales[drawn[0]].is_logarithmic:
                axes.set_xscale("log")
                _label_logarithms(axes.xaxis, plotted[0].values)
        if len(plotted) > 1:
            add_legend(panels[0], title=plain(plotted[1].label), title_fontsize="small")

    caption = f"Outputs against {' and '.join(scale.label for scale in plotted)}"
    caption += "".join(f", at {scales[i].label} = {scales[i].text(place)}" for i, place in held.items())
    marks = f" Red {'hatching marks' if is_map else 'crosses mark'} a flooded bed." if flooded.any() else ""
    return Picture(
        "sweep", f"{caption}. A gap is a case that failed.{marks}", draw, PanelGrid(len(outputs), 3.3)
    )
