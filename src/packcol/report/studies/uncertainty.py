"""The report of a study of uncertainty, with its plots."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.numerics import Array
from packcol.case.inputs import describe_input
from packcol.report.document import Picture, Report, ReportSection, ReportTable, warnings_section
from packcol.report.figures import GREY, LIGHT_GREY, color, line_style, plain
from packcol.report.files import columns_as_csv, csv_bytes
from packcol.report.labels import path_label
from packcol.report.panels import PanelGrid, bar_grid, name_rows
from packcol.report.result.solutes import solute_names
from packcol.report.studies.outputs import ValueFormat, chosen_outputs, input_format, output_format
from packcol.report.units import Units
from packcol.report.wording import percent, titled
from packcol.studies.uncertainty import NEEDED, Uncertainty

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_SHOWN, _MAX_PLOTTED, _MAX_NAMED, _MAX_SOURCES = 30, 6, 3, 9
_MIN_FRACTION = 0.005  # of the variance, for a source to be named


class UncertaintyView:
    """A study of uncertainty, with the outputs chosen to be shown."""

    def __init__(self, study: Uncertainty, wanted: Sequence[str]) -> None:
        self.study, outputs = study, study.outputs
        medians = {path: found["median"] for path, found in outputs.items()}
        self.paths = chosen_outputs(study.result.case, outputs, wanted, medians.get)[:_MAX_SHOWN]
        self.level = f"{100 * study.confidence:g} %"

    def _shown_unknown(self, key: str, units: Units) -> ValueFormat:
        found = describe_input(self.study.result.case, key)
        return input_format(found.path, found.kind, found.typed_unit, units)

    def _design_section(self, units: Units) -> ReportSection:
        design = self.study.design
        if design is None:
            return ReportSection("", [])
        shown = self._shown_unknown(design["key"], units)
        chance = percent(design["nominal_confidence"], 2)
        rows = [
            ["With the inputs as stated", shown.text(design["nominal"]), chance],
            [f"With {self.level} confidence", shown.text(design["value"]), self.level],
        ]
        table = ReportTable(["", shown.heading, "Chance of meeting it"], rows)
        note = "The intervals below are those of the first of these two designs."
        return ReportSection(f"Design for {' and '.join(design['targets'])}", [table, note])

    def summary(self, units: Units) -> list[ReportSection]:
        study, intervals, variances = self.study, [], []
        for path in self.paths:
            found, shown = study.outputs[path], output_format(path, units)
            values = [shown.text(found[name]) for name in ("nominal", "low", "median", "high")]
            intervals.append([shown.heading, *values])
            ranked = [f"{name} {100 * x:.0f} %" for name, x in found["shares"].items() if x >= _MIN_FRACTION]
            variances += [[path, ", ".join(ranked[:_MAX_NAMED])]] if ranked else []
        table = ReportTable(["Output", "As stated", "Low", "Median", "High"], intervals)
        drawn = f"From {study.samples - study.failed} cases, drawn with seed {study.seed}."
        return [
            warnings_section([*study.warnings, *study.result.warnings]),
            self._design_section(units),
            ReportSection(f"Intervals of {self.level}", [table, drawn]),
            ReportSection("Largest fractions of the variance", [ReportTable([], variances)]),
            ReportSection(
                "Sources", [ReportTable([], [[each["name"], each["spread"]] for each in study.sources])]
            ),
        ]

    def page(self, units: Units) -> list[ReportSection]:
        study = self.study
        varying = [path for path in self.paths if study.outputs[path]["shares"]][:_MAX_PLOTTED]
        warnings, design, intervals, variances, sources = self.summary(units)
        confidence = study.design and _confidence_picture(
            study, self._shown_unknown(study.design["key"], units)
        )
        return [
            warnings,
            ReportSection(design.title, [*design.blocks, confidence or None]),
            ReportSection(intervals.title, [*intervals.blocks, _histogram_picture(study, varying, units)]),
            ReportSection(variances.title, [*variances.blocks, _variance_picture(study, varying)]),
            ReportSection("Profiles", [_band_picture(study, units)]),
            sources,
        ]

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"output": path, **{name: found[name] for name in ("nominal", "low", "median", "high")}}
            for path, found in self.study.outputs.items()
        ]

    def files(self) -> dict[str, bytes]:
        table, band = self.study.table, self.study.band
        columns = {"z": band["z"]}
        columns |= {
            f"{name}.{part}": values for name in band if name != "z" for part, values in band[name].items()
        }
        return {
            "samples.csv": csv_bytes(list(table), table.itertuples(index=False)),
            "band.csv": columns_as_csv(columns),
        }


def uncertainty_report(study: Uncertainty, wanted: Sequence[str] = ()) -> Report:
    view, case = UncertaintyView(study, wanted), study.case
    title = titled(case.title, "uncertainty")
    return Report(
        title, study.to_dict(), view.summary, view.page, view.files, case, "uncertainty", rows=view.rows
    )


def _histogram_picture(study: Uncertainty, paths: Sequence[str], units: Units) -> Picture | None:
    if not paths:
        return None

    def draw(panels: "list[Axes]") -> None:
        for axes, path in zip(panels, paths, strict=True):
            shown, found = output_format(path, units), study.outputs[path]
            values = shown.convert(study.table[path].dropna().to_numpy())
            if found["shares_of_logarithm"]:
                axes.set_xscale("log")
            spaced = np.geomspace if found["shares_of_logarithm"] else np.linspace
            axes.hist(values, spaced(values.min(), values.max(), 31).tolist(), color=color(0))
            for name, style in (("nominal", "-"), ("low", "--"), ("high", "--")):
                if found[name] is not None:
                    axes.axvline(shown.convert(found[name]), color="black", linestyle=style, linewidth=1)
            axes.set_xlabel(shown.label)
            axes.set_yticks([])
            if not found["shares_of_logarithm"]:
                axes.locator_params(axis="x", nbins=4)

    caption = "The cases drawn. The full line is the case as stated; the dashed ones are the interval."
    return Picture("intervals", caption, draw, PanelGrid(len(paths), 2.4))


def _variance_picture(study: Uncertainty, paths: Sequence[str]) -> Picture | None:
    if not paths:
        return None
    fractions = {
        s["name"]: np.array([study.outputs[path]["shares"][s["name"]] for path in paths])
        for s in study.sources
    }

    def draw(panels: "list[Axes]") -> None:
        axes, places, taken = panels[0], range(len(paths)), np.zeros(len(paths))
        for index, name in enumerate(
            sorted(fractions, key=lambda name: -fractions[name].sum())[:_MAX_SOURCES]
        ):
            label = plain(path_label(name) if re.fullmatch(r"\w+\.\S+", name) else name, 40)
            axes.barh(places, 100 * fractions[name], left=taken, color=color(index), label=label)
            taken += 100 * fractions[name]
        axes.barh(places, 100 - taken, left=taken, color=LIGHT_GREY, label="the rest, and interactions")
        name_rows(axes, [path_label(path) for path in paths])
        axes.set(xlabel="Fraction of the variance [%]", xlim=(0, 100))

    grid = bar_grid(1, len(paths))._replace(has_top_legend=True)
    return Picture("shares", "What each source adds to the variance of each output.", draw, grid)


def _draw_band(axes: "Axes", heights: Array, band: dict[str, Array], index: int, label: str | None) -> None:
    axes.fill_betweenx(heights, band["low"], band["high"], color=color(index), alpha=0.25, linewidth=0)
    axes.plot(band["nominal"], heights, label=label, **line_style(index))


def _band_picture(study: Uncertainty, units: Units) -> Picture:
    result, band = study.result, study.band
    heights, is_absorber = units.value(band["z"], "length"), result["kind"] == "absorber"

    def draw(panels: "list[Axes]") -> None:
        for axes, letter, phase in zip(
            panels, "xy", ("liquid", "gas" if is_absorber else "vapor"), strict=False
        ):
            for name in solute_names(result) if is_absorber else result["components"]:
                _draw_band(
                    axes, heights, band[f"{letter}.{name}"], result["components"].index(name), plain(name)
                )
            axes.set_xlabel(f"Mole fraction in the {phase}")
            axes.locator_params(axis="x", nbins=5)
        if "T_liquid" in band:
            temperatures = {
                part: units.value(values, "temperature") for part, values in band["T_liquid"].items()
            }
            _draw_band(panels[2], heights, temperatures, 6, None)
            panels[2].set_xlabel(units.heading("Liquid temperature", "temperature"))
        for axes in panels:
            axes.set_ylabel(units.heading("Height", "length"))

    held = f"{100 * study.confidence:g} % of the cases"
    grid = PanelGrid(2 + ("T_liquid" in band), shares_y=True, has_top_legend=True)
    return Picture("band", f"The profiles as stated, in a band that holds {held} at each height.", draw, grid)


def _confidence_picture(study: Uncertainty, shown: ValueFormat) -> Picture:
    design = study.design or {}
    needed = np.sort(study.table[NEEDED].dropna().to_numpy())[:: 1 if design["more_is_safer"] else -1]

    def draw(panels: "list[Axes]") -> None:
        (axes,) = panels
        axes.plot(shown.convert(needed), 100 * np.arange(1, len(needed) + 1) / study.samples)
        for key, chance in (("nominal", design["nominal_confidence"]), ("value", study.confidence)):
            point = (shown.convert(design[key]), 100 * chance)
            axes.plot(*point, "o", color=color(1))
            axes.annotate(shown.text(design[key]), point, (7, -11), textcoords="offset points", color=GREY)
        axes.set(xlabel=shown.label, ylabel="Chance of meeting the targets [%]", ylim=(0, 102))

    return Picture("confidence", "The fraction of the cases drawn that each value satisfies.", draw)
