"""The report of reduced runs, with its plots: HETP, those of Olano et al. (1995), and an absorber's."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.numerics import Array
from packcol.lab.reduction.intercept import MODEL_INTERCEPT
from packcol.lab.reduction.result import Reduction, unit_of
from packcol.lab.reduction.series import Series, differing_conditions
from packcol.lab.replicates import alike_classes
from packcol.report.document import BRIEF_ROWS, Picture, Report, ReportBlock, ReportSection, ReportTable
from packcol.report.figures import GREY, MANY_POINTS, add_legend, color, dots, plain
from packcol.report.files import rows_as_csv
from packcol.report.lab import comparison as common
from packcol.report.lab.replicates import Shown, replicate_section
from packcol.report.panels import PanelGrid
from packcol.report.units import Units
from packcol.report.wording import is_defined, number, percent, titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOADS = ("gas_velocity", "liquid_velocity")
_BY_UNKNOWN = {
    "area": ("area", "fractional_area", "kL", "hatta", "ntu_og"),
    "kGa": ("kGa", "kG", "area", "fractional_area", "ntu_og", "htu_og"),
    "kLa": ("kLa", "kL", "ntu_ol", "htu_ol", "hatta"),
}
_OLANO = ("N", "J", "Sh", "diffusion_number", "Gv", "coefficient", "coefficient_integrated")
_MAX_SERIES, _MAX_GROUPS = 40, 8
_MIN_ERROR_SHOWN = 1e-3  # relative
_ONE_LEVEL = 1.06  # settings within this ratio get one colour
_LABELS = {
    "hetp": "HETP",
    "height": "Height",
    "stages": "Stages",
    "f_factor": "F-factor",
    "relative_volatility": "Relative volatility",
    "convective_flux": "Convective",
    "diffusion_number": "Sh J/N",
    "coefficient": "Coefficient",
    "coefficient_integrated": "Integrated",
    "gas_velocity": "Gas velocity",
    "liquid_velocity": "Liquid load",
    "area": "Area",
    "fractional_area": "Area / nominal",
    "hatta": "Hatta",
    "ntu_og": "NTU OG",
    "ntu_ol": "NTU OL",
    "htu_og": "HTU OG",
    "htu_ol": "HTU OL",
    "htu": "HTU",
    "reflux_ratio": "Reflux ratio",
    "end_stages": "Stages of the ends",
    "end_ntu": "NTU of the ends",
    "end_height": "Height of the ends",
    "kGa_at_1_m_s": "kGa at 1 m/s",
    "gas_exponent": "Exponent",
    "pressure": "Pressure",
    "temperature": "Temperature",
    "first_order_rate": "Rate constant",
}
_OF_STAGE_LINES = {
    "hetp": "HETP by slope",
    "end_stages": "Intercept [stages]",
    "end_height": "Intercept",
    MODEL_INTERCEPT: "Model with no ends [stages]",
}
_QUANTITIES = {
    "m": "length",
    "Pa^0.5": "f_factor",
    "kg/(m2 s)": "mass_flux",
    "m2/m3": "specific_area",
    "m/s": "velocity",
}


def _quantity(name: str) -> str | None:
    return "liquid_load" if name == "liquid_velocity" else _QUANTITIES.get(unit_of(name))


def _heading(name: str, units: Units, labels: dict[str, str] = _LABELS) -> str:
    base = name.partition(".")[0]
    label, quantity = labels.get(base, base), _quantity(name)
    if quantity:
        return units.heading(label, quantity)
    return f"{label} [{unit_of(name)}]" if unit_of(name) else label


def _shown(name: str, value: Any, units: Units) -> Any:
    """A value, or an array, in the unit of its heading."""
    quantity = _quantity(name)
    return units.value(value, quantity) if quantity else value


def reduction_report(reduction: Reduction) -> Report:
    table = reduction.table

    def sections(units: Units, max_rows: int, pictures: list[ReportSection]) -> list[ReportSection]:
        return [
            ReportSection(
                "Method", [common.table_summary(table), ReportTable([], list(_method_rows(reduction)))]
            ),
            common.calibration_section(table, max_rows),
            *value_sections(reduction, units, max_rows),
            replicate_section(reduction.replicates(), replicated_values(reduction, units), max_rows),
            series_section(reduction, units),
            *common.failure_sections(reduction.runs, reduction.warnings, max_rows),
            *pictures,
        ]

    def page(units: Units) -> list[ReportSection]:
        return sections(units, common.ROWS_ON_PAGE, [ReportSection("Plots", _pictures(reduction, units))])

    return Report(
        titled(table.case.title, "reduced runs"),
        reduction.to_dict(),
        summary=lambda units: sections(units, common.ROWS_ON_SCREEN, []),
        page=page,
        files=lambda: {"reduced.csv": _csv(reduction)},
        case=table.case,
        name="reduced",
        brief=lambda units: sections(units, BRIEF_ROWS, []),
        rows=reduction.rows,
        inputs=[table.source],
    )


def _csv(reduction: Reduction) -> bytes:
    rows, units = reduction.rows(), {name: unit_of(name) for name in reduction.names}
    headers = {
        name: f"{name} [{unit}]" if (unit := units.get(name.removeprefix("stderr."))) else name
        for name in rows[0]
    }
    return rows_as_csv([{headers[name]: value for name, value in row.items()} for row in rows])


def _method_rows(reduction: Reduction) -> Iterator[tuple[str, str]]:
    method = reduction.method
    yield "Method", f"{method['name']}: {method['title']}"
    if "solute" not in method:
        mixture = method["mixture"]
        pairs = "; ".join(f"{', '.join(p['components'])}: {p['source']}" for p in mixture["pairs"][:6])
        activity = " ".join(filter(None, [mixture["activity"], pairs and f"({pairs})"]))
        vapor = f"; {mixture['vapor']} vapor" * (mixture["eos"] == "none")
        yield "Equilibrium", mixture["given_equilibrium"] or activity + vapor
        if method["from_case"]:
            yield "From the case", f"{method['from_case']}, in every run"
        for key, path in method["from_readings"].items():
            yield "From the table", f"{path}, in place of the case's {key}"
    else:
        yield "Equations", method["equations"]
        yield "Solute", method["solute"]
        reaction, model, measured = method["reaction"] or {}, method["model"] or {}, method["measures"]
        for role in ("kinetics", "solubility"):
            if role in reaction:
                yield role.capitalize(), f"{reaction[role]} ({reaction[f'{role}_source']})"
        corrected = f"corrected for, by {model.get('kL' if measured == 'kGa' else 'kG')}"
        yield "Other film", corrected if method["other_film"] == "model" else "not corrected for"
        if measured != "area" and any(run.values.get("model_area", 0) > 0 for run in reduction.runs):
            yield "Area", f"{model.get('area', 'as given')}, which turns {measured} into {measured[:2]}"
    if reduction.table.output_errors or reduction.table.input_errors:
        yield "Errors", "one standard error, from the instruments'"
    elif any(run.errors for run in reduction.runs):
        yield "Errors", "one standard error, from the scatter about the lines through several runs"
    else:
        yield "Errors", "none given under [runs.errors]"


def _with_error(name: str, value: float | None, error: float | None, units: Units) -> Any:
    if value is None or not math.isfinite(value):
        return None
    text = number(_shown(name, value, units))
    relative = error / abs(value) if error and value else 0.0
    return f"{text} ± {percent(relative, 2)}" if _MIN_ERROR_SHOWN < relative < math.inf else text


def _values_table(
    reduction: Reduction, names: list[str], units: Units, max_rows: int
) -> list[ReportBlock | None]:
    runs = [run for run in reduction.runs if not run.error]
    names = [name for name in names if any(is_defined(run.values.get(name)) for run in runs)]
    rows = [
        [run.run.name, *(_with_error(n, run.values.get(n), run.errors.get(n), units) for n in names)]
        for run in runs
    ]
    return (
        common.first_rows(["Run", *(_heading(name, units) for name in names)], rows, max_rows)
        if names
        else []
    )


def value_sections(reduction: Reduction, units: Units, max_rows: int) -> list[ReportSection]:
    if unknown := reduction.method.get("measures"):
        return [
            ReportSection("Runs", _values_table(reduction, [*_LOADS, *_BY_UNKNOWN[unknown]], units, max_rows))
        ]
    names = ["f_factor", "reflux_ratio", "stages", "end_stages", "hetp", "relative_volatility"]
    names += ["height"] * any(
        notice.code == "part-of-bed" for run in reduction.runs for notice in run.warnings
    )
    sections = [ReportSection("Stages", _values_table(reduction, names, units, max_rows))]
    for component in reduction.shown_components if "convective_flux" in reduction.names else ():
        names = ["Re", "convective_flux", *(f"{name}.{component}" for name in (*_OLANO, "htu_og"))]
        blocks = _values_table(reduction, names, units, max_rows)
        sections.append(ReportSection(f"Fluxes of {component}, after Olano et al.", blocks))
    return sections


def replicated_values(reduction: Reduction, units: Units) -> dict[str, Shown]:
    """Those whose replicates are shown."""
    names = _BY_UNKNOWN[unknown][:1] if (unknown := reduction.method.get("measures")) else ("hetp",)
    return {name: Shown(_heading(name, units), partial(_shown, name, units=units)) for name in names}


def series_section(reduction: Reduction, units: Units, max_rows: int = _MAX_SERIES) -> ReportSection:
    """A table for each kind of line."""
    is_stages, shown = "measures" not in reduction.method, reduction.series[:max_rows]
    blocks: list[ReportBlock | None] = []
    for title in dict.fromkeys(line.title for line in shown):
        lines, rows = [line for line in shown if line.title == title], []
        names = list(dict.fromkeys(name for line in lines for name in line.values))
        for line in lines:
            labels = [reduction.runs[index].run.name for index in line.members]
            values = (_with_error(n, line.values.get(n), line.errors.get(n), units) for n in names)
            rows.append([", ".join(labels[:4]) + ", ..." * (len(labels) > 4), *values])
        headings = (_heading(name, units, _OF_STAGE_LINES if is_stages else _LABELS) for name in names)
        blocks.append(ReportTable([f"{title} [runs]", *headings], rows))
    if more := len(reduction.series) - len(shown):
        blocks.append(f"And {more} more.")
    if shown and is_stages:
        blocks.append(
            "An intercept may come from the ends, or from an HETP that changes with the composition."
        )
    return ReportSection("Lines through several runs", blocks)


class _RunArrays:
    """The reduced runs as arrays, with NaN for what a run lacks."""

    def __init__(self, reduction: Reduction) -> None:
        self.runs = [run for run in reduction.runs if not run.error]

    def __getitem__(self, name: str) -> Array:
        return np.array([run.values.get(name, math.nan) for run in self.runs])

    def errors(self, name: str) -> Array:
        return np.array([run.errors.get(name, math.nan) for run in self.runs])

    def has(self, *names: str) -> bool:
        return bool(np.isfinite(np.sum([self[name] for name in names], axis=0)).any())


def _pictures(reduction: Reduction, units: Units) -> list[Picture]:
    runs = _RunArrays(reduction)
    if unknown := reduction.method.get("measures"):
        return [*_absorber(runs, unknown, units), *line_pictures(reduction, units)]
    pictures = []
    if runs.has("hetp", "f_factor"):
        pictures.append(Picture("hetp", "HETP against the F-factor.", partial(_draw_hetp, runs, units)))
    if runs.has("Re"):
        pictures += _olano(runs, reduction.shown_components, units)
    return pictures + line_pictures(reduction, units)


def _draw_hetp(runs: _RunArrays, units: Units, panels: "list[Axes]") -> None:
    _scatter(panels[0], runs, "f_factor", "hetp", "height", units)


def _scatter(axes: "Axes", runs: _RunArrays, x: str, y: str, by: str, units: Units) -> None:
    """`y` against `x`, with a colour for each value of `by` if it takes only a few."""
    levels, classes = _shown(by, runs[by], units), np.array(alike_classes(runs[by].tolist(), _ONE_LEVEL))
    members = [classes == number for number in range(min(classes.max(), _MAX_GROUPS) + 1)]
    groups = [(group, f"{levels[group].mean():.3g}") for group in members]
    if not 1 < len(groups) <= _MAX_GROUPS:
        groups = [(np.ones(len(levels), dtype=bool), "")]
    xs, ys, errors = _shown(x, runs[x], units), _shown(y, runs[y], units), _shown(y, runs.errors(y), units)
    for index, (group, label) in enumerate(groups):
        bars = errors[group] if np.isfinite(errors[group]).any() and len(xs) <= MANY_POINTS else None
        axes.errorbar(
            xs[group], ys[group], bars, color=color(index), label=label, elinewidth=1, **dots(len(xs))
        )
    axes.set(xlabel=_heading(x, units), ylabel=_heading(y, units))
    axes.set_ylim(bottom=0, top=axes.get_ylim()[1] * 1.05)
    add_legend(axes, title=_heading(by, units), title_fontsize="small")


def _absorber(runs: _RunArrays, unknown: str, units: Units) -> list[Picture]:
    names = [name for name in (unknown, "kG" if unknown == "kGa" else "kL") if runs.has(name)]
    if not names:
        return []
    x, by = _LOADS if unknown == "kGa" or not runs.has("liquid_velocity") else _LOADS[::-1]

    def draw(all_axes: "list[Axes]") -> None:
        for name, axes in zip(names, all_axes, strict=True):
            _scatter(axes, runs, x, name, by, units)

    return [Picture(unknown, "What the method measures, against the load.", draw, PanelGrid(len(names)))]


def line_pictures(reduction: Reduction, units: Units) -> list[Picture]:
    by_title: dict[tuple[str, str], list[Series]] = {}
    for line in reduction.series:
        by_title.setdefault((line.title, line.x_label), []).append(line)
    if not by_title:
        return []
    kinds = list(by_title.values())[:6]

    def draw(all_axes: "list[Axes]") -> None:
        for lines, axes in zip(kinds, all_axes, strict=True):
            title, labels = _line_names(reduction, shown := lines[:_MAX_GROUPS], units)
            for index, (line, label) in enumerate(zip(shown, labels, strict=True)):
                span = np.array([0.0, 1.05 * max(line.x)])
                axes.plot(span, line.intercept + line.slope * span, color=color(index), linewidth=1)
                axes.plot(line.x, line.y, color=color(index), label=label, **dots(len(line.x)))
            axes.set(xlabel=lines[0].x_label, ylabel=lines[0].y_label, xlim=(0, None))
            axes.set_title(lines[0].title, fontsize="medium")
            add_legend(axes, title=title, title_fontsize="small")

    caption = "Runs that differ in one respect, and the lines through them."
    return [Picture("lines", caption, draw, PanelGrid(len(kinds)))]


def _line_names(reduction: Reduction, lines: list[Series], units: Units) -> tuple[str, list[str]]:
    """A legend's title and its labels: the conditions in which the lines differ, or else their first runs."""
    names = differing_conditions(lines) or list(lines[0].conditions)[:1]
    labels = [
        ", ".join(number(_shown(name, line.conditions.get(name, math.nan), units), 3) for name in names)
        for line in lines
    ]
    if names and len(set(labels)) == len(lines):
        return ",\n".join(_heading(name, units) for name in names), labels
    return "Runs", [plain(reduction.runs[line.members[0]].run.name, 20) + ", ..." for line in lines]


def _log_axes(axes: "Axes") -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def _draw_olano(runs: _RunArrays, components: list[str], units: Units, panels: "list[Axes]") -> None:
    sherwood, diffusion, convection, fluxes, coefficient, height = panels
    reynolds, first, points = runs["Re"], components[0], dots(len(runs.runs))
    is_short = np.array([all(n.code != "bed-not-short" for n in run.warnings) for run in runs.runs])

    def each(axes: "Axes", x: Array, y: Callable[[str], Array]) -> None:
        for index, name in enumerate(components):
            style: dict[str, Any] = {**points, "color": color(index)}
            axes.plot(x[is_short], y(name)[is_short], label=plain(name), **style)
            style.update(marker="x", alpha=0.5)
            axes.plot(x[~is_short], y(name)[~is_short], **style)

    def grouped(value: str, name: str) -> Array:
        positive = np.where(runs[f"{value}.{name}"] > 0, runs[f"{value}.{name}"], np.nan)
        return positive / np.cbrt(runs[f"Sc.{name}"])

    each(sherwood, reynolds, lambda name: grouped("Sh", name))
    each(diffusion, reynolds, lambda name: grouped("diffusion_number", name) / runs["Gv_correlation"])
    for axes, label in ((sherwood, "Sh / Sc$^{1/3}$"), (diffusion, "Sh (J/N) / (Sc$^{1/3}$ Gv)")):
        _curve(axes, reynolds, grouped("diffusion_number_correlation", first))
        axes.set(xlabel="Re", ylabel=label)
        _log_axes(axes)
    each(convection, 1e3 * runs["convective_ratio"], lambda name: runs[f"Gv.{name}"])
    _curve(convection, 1e3 * runs["convective_ratio"], runs["Gv_correlation"])
    convection.set(xlabel="1000 × convective flux / G", ylabel="Gv")
    for index, name in enumerate(components):
        for flux, face in (("J", color(index)), ("N", "none")):
            x, y = runs[f"driving_force.{name}"], _shown(flux, runs[f"{flux}.{name}"], units)
            fluxes.plot(x, y, color=color(index), mfc=face, label=f"{flux}, {plain(name)}", **points)
    fluxes.set(xlabel="Mean driving force, by mass", ylabel=units.heading("Flux", "mass_flux"))
    fluxes.locator_params(nbins=5)
    for name, label, face in (
        ("coefficient", "mean driving force", "none"),
        ("coefficient_integrated", "integrated", color(0)),
    ):
        coefficient.plot(reynolds, runs[f"{name}.{first}"], color=color(0), mfc=face, label=label, **points)
    top = 1.05 * coefficient.get_ylim()[1]
    coefficient.set(xlabel="Re", ylabel=f"Coefficient, {plain(first, 20)}", ylim=(0, top))
    _scatter(height, runs, "Re", f"htu_og.{first}", "height", units)
    for axes in (sherwood, fluxes, coefficient):
        add_legend(axes)


def _olano(runs: _RunArrays, components: list[str], units: Units) -> list[Picture]:
    caption = (
        "After figures 2, 5, 4, 6 and 11 of Olano et al. (1995): the Sherwood number, the diffusion flux, "
        "the effect of convection, the fluxes, and the HTU; and each run's coefficient. Lines are the "
        "correlation; crosses are beds too tall for a mean driving force."
    )
    return [Picture("olano", caption, partial(_draw_olano, runs, components, units), PanelGrid(6))]


def _curve(axes: "Axes", x: Array, y: Array) -> None:
    order = np.argsort(x)
    axes.plot(x[order], y[order], color=GREY, linewidth=1, label="correlation")
