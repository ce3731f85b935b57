"""A batch's plots: its history against time, and its profiles at the times that were kept."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from packcol.report.document import Picture
from packcol.report.figures import GREY, evenly_spaced, plain, spans
from packcol.report.panels import PanelGrid
from packcol.report.result.profiles import BLACK, DOTTED, MIN_SPAN, Panel, by_component, height_picture
from packcol.report.units import Units
from packcol.report.wording import short_number
from packcol.results.data import ResultData

_MAX_TIMES, _MAX_COMPONENTS = 10, 5
_MIN_NUMBERED = 0.04  # of the batch time: a shorter step has no room for its number
_LOG_SPAN = 30.0
_PALEST = 0.85  # of the colour map, whose end is too faint on white
# The components have the colours.
_DASHED, _DASH_DOTTED = {"color": GREY, "linestyle": "--"}, {"color": GREY, "linestyle": "-."}


def _history_panels(result: ResultData, units: Units) -> list[Panel]:
    history = result["history"]
    pot = history["still"]

    def panel(label: str, quantity: str, scale: str, *curves: tuple[str, Any, dict[str, str]]) -> Panel:
        shown = [(name, units.value(values, quantity), style) for name, values, style in curves]
        return Panel(units.heading(label, quantity), shown, scale)

    def fractions(label: str, holder: str) -> Panel:
        return Panel(label, by_component(result, history[holder]["composition"]), "fraction")

    head = ("head", history["top"]["vapor"]["temperature"], _DASHED)
    amounts = [
        ("pot", pot["amount"], BLACK),
        ("receiver", history["cut"]["amount"], _DASH_DOTTED),
        ("holdup", history["holdup"]["amount"], DOTTED),
    ]
    ratios = np.array(history["reflux_ratio"], dtype=float)
    ratio_scale = "log" if spans(ratios[np.isfinite(ratios)], _LOG_SPAN) else "from zero"
    return [
        fractions("Distillate mole fraction", "distillate"),
        fractions("Pot mole fraction", "still"),
        panel("Temperature", "temperature", "fitted", ("pot", pot["temperature"], BLACK), head),
        Panel("Reflux ratio", [("", ratios, BLACK)], ratio_scale),
        panel("Amount", "amount", "from zero", *amounts),
        panel("Boil-up", "molar_flow", "from zero", ("", history["boilup"], BLACK)),
    ]


def _set_scale(axes: Axes, panel: Panel) -> None:
    values = np.concatenate([curve[1] for curve in panel.curves])
    low, high = np.nanmin(values), np.nanmax(values)
    if panel.scale == "log":
        axes.set_yscale("log")
    elif panel.scale == "fraction":
        axes.set_ylim(-0.02, 1.02)
    elif panel.scale == "from zero" and high > 0:
        axes.set_ylim(-0.02 * high, 1.08 * high)
    elif high - low < MIN_SPAN * abs(high):
        axes.set_ylim(low - MIN_SPAN * abs(low), high + MIN_SPAN * abs(high))


def _mark_steps(axes: Axes, ends: Any) -> None:
    for end in ends[:-1]:
        axes.axvline(end, color=GREY, linewidth=0.7)
    above: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "bottom"}
    for step, (start, end) in enumerate(zip([0.0, *ends], ends, strict=False), 1):
        if len(ends) > 1 and end - start > _MIN_NUMBERED * ends[-1]:
            axes.text((start + end) / 2, 1.0, str(step), color=GREY, fontsize="small", **above)


def history_picture(result: ResultData, units: Units) -> Picture:
    panels = [panel for panel in _history_panels(result, units) if panel.curves]
    times = units.value(result["history"]["time"], "time")
    ends = units.value([cut.end_time for cut in result.cuts or ()], "time")
    has_run = times[-1] > 0

    def draw(all_axes: list[Axes]) -> None:
        for axes, panel in zip(all_axes, panels, strict=True):
            for name, values, style in panel.curves:
                label, marker = plain(name, 26) if name else None, None if has_run else "o"
                axes.plot(times, values, label=label, linewidth=1.7, marker=marker, **style)
            _mark_steps(axes, ends)
            axes.set(xlabel=units.heading("Time", "time"), ylabel=panel.label)
            axes.set_xlim((0.0, times[-1]) if has_run else (-1.0, 1.0))
            _set_scale(axes, panel)

    caption = (
        "The batch against time. Upright lines divide the steps, whose numbers stand above. "
        "At total reflux no reflux ratio is drawn, and the distillate's composition is that of the reflux."
    )
    return Picture("history", caption, draw, PanelGrid(len(panels), height=2.8, has_top_legend=True))


def snapshot_picture(result: ResultData, units: Units) -> Picture | None:
    if not (kept := result.profiles):
        return None
    chosen = [kept[i] for i in evenly_spaced(len(kept), _MAX_TIMES)]
    times = {
        f"{short_number(units.value(each.time, 'time'), 4)} {units.label('time')}": each for each in chosen
    }
    shown = list(times.values())
    heights = {time: units.value(each.z, "length") for time, each in times.items()}
    shades = colormaps["viridis"](np.linspace(0, _PALEST, len(shown)))

    def panel(label: str, columns: list[Any], scale: str) -> Panel:
        curves = zip(times, columns, ({"color": tuple(shade)} for shade in shades), strict=True)
        return Panel(label, list(curves), scale, heights=heights)

    peaks = {name: max(x or 0.0 for each in shown for x in each.x[name]) for name in result.components}
    largest = sorted(peaks, key=peaks.__getitem__, reverse=True)[:_MAX_COMPONENTS]
    names = [name for name in result.components if name in largest and peaks[name]]
    panels = [
        panel(
            f"{plain(name, 26)} in the liquid [mole fraction]", [each.x[name] for each in shown], "fraction"
        )
        for name in (names[:1] if len(names) == 2 else names)
    ]
    temperatures = [units.value(each.T_liquid, "temperature") for each in shown]
    panels.append(panel(units.heading("Liquid temperature", "temperature"), temperatures, "fitted"))
    some = "the" if len(shown) == len(kept) else f"{len(shown)} of the {len(kept)}"
    caption = f"Profiles at {some} times that were kept: the end of each step, and any profile_times."
    return height_picture("snapshots", caption, panels, shown[-1], units)
