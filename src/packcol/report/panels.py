"""Where the panels of a plot go: on a new figure of some width, or into the user's own axes."""

import textwrap
from collections.abc import Callable
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from packcol.base.errors import Fault, InputError
from packcol.base.units import parse_quantity
from packcol.report.figures import add_legend, blank_figure, legend_entries, plain, style_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Draw = Callable[[list["Axes"]], None]
_INCH = 0.0254  # m
_MIN_WIDTH, _MAX_WIDTH = 0.04, 1.0  # m
# These are in inches.
_MAX_USUAL_WIDTH, _MAX_HEIGHT = 10.0, 200.0
_LETTER = 0.58 / 72  # a letter's mean width, for each point of its font's size
_MAX_NAME_LENGTH, _MAX_LEGEND_COLUMNS = 24, 7
_MAX_IN_ONE_COLUMN, _MAX_LEGEND_LENGTH = 6, 21
_LEGEND_FILL = 0.95  # of its room: a wider legend would squeeze the plot
_TOP_LEGEND = "legend of all panels"
_BELOW: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.0)}


class PanelGrid(NamedTuple):
    """The panels of a plot, row by row. Sizes are in inches."""

    panels: int = 1
    height: float = 3.5  # of a row
    width: float = 3.4  # of a column
    margin: float = 1.0  # the width that the labels at the left add
    columns: int | None = None  # by default at most three
    shares_y: bool = False  # within each row
    keeps_height: bool = False  # in a narrower figure, as a list of bars must
    has_top_legend: bool = False  # one for all the panels, above them, where it covers no curve
    min_size: tuple[float, float] = (2.1, 2.3)  # the width and the height to which a panel may shrink

    @property
    def abreast(self) -> int:
        return self.columns or min(self.panels, 2 if self.panels == 4 else 3)


def bar_grid(panels: int, bars: int) -> PanelGrid:
    """For horizontal bars, with their names at the left."""
    return PanelGrid(panels, 0.8 + 0.26 * bars, margin=2.4, columns=panels, shares_y=True, keeps_height=True)


def name_rows(axes: "Axes", names: list[str]) -> None:
    """Name each horizontal bar, from the top down. A long name takes two lines."""
    wrapped = ["\n".join(map(plain, textwrap.wrap(name, _MAX_NAME_LENGTH))) for name in names]
    axes.set_yticks(range(len(names)), wrapped, fontsize="small", linespacing=0.9)
    axes.set_ylim(len(names) - 0.4, -0.6)


def draw_panels(
    draw: Draw, grid: PanelGrid, ax: Any = None, width: float | str | None = None, panel: int | None = None
) -> "Figure":
    """The figure on which `draw` has drawn. The arguments after `grid` are those of `plot`."""
    if panel is not None and (not isinstance(panel, Integral) or not 1 <= panel <= grid.panels):
        fix = f"Give a whole number from 1 to {grid.panels}"
        raise InputError(Fault("panel", "This plot has no such panel", fix, panel))
    if ax is not None and width is not None:
        raise InputError(Fault("width", "Your axes already have a size", "Give either ax or width", width))
    shown = grid if panel is None else grid._replace(panels=1, columns=1)
    visible = _new_axes(shown, _in_inches(width)) if ax is None else _given_axes(ax, shown.panels)
    all_axes = visible
    if len(visible) < grid.panels:  # The other panels go to a figure that nobody sees.
        all_axes = _new_axes(grid, None)
        all_axes[(panel or 1) - 1] = visible[0]
    draw(all_axes)
    figure = visible[0].figure.figure  # the whole one, if the axes are in a subfigure
    earlier = [legend for legend in figure.legends if legend.get_label() == _TOP_LEGEND]
    if earlier or (grid.has_top_legend and ax is None):  # A second plot in a figure of ours joins its legend.
        height = -sum(legend.get_window_extent().height for legend in earlier)
        for legend in earlier:
            legend.remove()
        height += _add_wide_legend(figure, figure.axes, figure.bbox.width, loc="outside upper center")
        for legend in figure.legends[-1:]:
            legend.set_label(_TOP_LEGEND)
        figure.set_figheight(figure.get_figheight() + height / figure.dpi)
    elif grid.has_top_legend or not any(axes.get_legend() for axes in visible):
        for axes in visible:
            if axes.axison:
                add_legend(axes)
            else:  # A drawing with no frame fills its axes, so its legend goes under it.
                _add_wide_legend(axes, [axes], _cell_width(axes), **_BELOW)
    for axes in visible:
        _wrap_labels(axes)
    return figure


def _in_inches(width: float | str | None) -> float | None:
    if width is None:
        return None
    length = parse_quantity(width, "length", "width").value if isinstance(width, str) else width
    if not isinstance(length, int | float) or not _MIN_WIDTH <= length <= _MAX_WIDTH:
        problem = f"A figure is from {_MIN_WIDTH:g} to {_MAX_WIDTH:g} m wide"
        raise InputError(Fault("width", problem, 'Give it with its unit, as in "85 mm"', width))
    return length / _INCH


def _given_axes(ax: Any, count: int) -> "list[Axes]":
    import numpy as np
    from matplotlib.axes import Axes

    given = list(np.ravel(ax))
    if not all(isinstance(axes, Axes) for axes in given):
        fix = "Give what plt.subplots() returns after the figure"
        raise InputError(Fault("ax", "These are not matplotlib axes", fix, ax))
    if len(given) not in (1, count):
        problem = f"There are {len(given)} axes, and the number of panels is {count}"
        raise InputError(Fault("ax", problem, "Give one for each panel, or one alone and choose its panel"))
    return given


def _new_axes(grid: PanelGrid, width: float | None) -> "list[Axes]":
    """In a narrower figure, fewer panels stand abreast. The letters keep their size."""
    columns, height = grid.abreast, grid.height
    usual = min(grid.margin + grid.width * columns, _MAX_USUAL_WIDTH)
    if width is not None:
        columns = max(1, min(columns, int((width - grid.margin / 2) / grid.min_size[0])))
    rows = -(-grid.panels // columns)
    if width is not None and not grid.keeps_height:
        in_proportion = height * (width / columns) / (usual / grid.abreast)
        height = max(min(height, grid.min_size[1]), in_proportion if columns == grid.abreast else 0.0)
    figure = blank_figure(width or usual, min(0.3 + height * rows, _MAX_HEIGHT))
    places = figure.add_gridspec(rows, columns, wspace=0.05)
    all_axes: list[Axes] = []
    for index in range(grid.panels):
        is_follower = grid.shares_y and index % grid.abreast > 0
        axes = style_axes(figure.add_subplot(places[index], sharey=all_axes[-1] if is_follower else None))
        if is_follower and index % columns:
            axes.tick_params(labelleft=False)
            axes.yaxis.label.set_visible(False)
        all_axes.append(axes)
    return all_axes


def _cell_width(axes: "Axes") -> float:
    """In pixels: the part of the figure's width that these axes have, with their labels."""
    place = axes.get_subplotspec()
    if place is None:
        return axes.bbox.width
    return axes.figure.bbox.width * len(place.colspan) / place.get_gridspec().ncols


def _add_wide_legend(owner: "Figure | Axes", all_axes: "list[Axes]", room: float, **place: Any) -> float:
    """A legend in as many columns as fit the room. That and the height that it returns are in pixels."""
    entries = legend_entries(*all_axes)
    options: dict[str, Any] = {"fontsize": "small", "frameon": False, "columnspacing": 1, "handlelength": 1.7}
    layouts = [(across, list(entries)) for across in range(min(len(entries), _MAX_LEGEND_COLUMNS), 0, -1)]
    if len(entries) > _MAX_IN_ONE_COLUMN:  # Before they stand in one tall column, long labels take two lines.
        wrapped = [
            textwrap.fill(its, _MAX_LEGEND_LENGTH, break_on_hyphens=False, break_long_words=False)
            for its in entries
        ]
        layouts.insert(-1, (2, wrapped))
    for across, labels in layouts:
        legend = owner.legend(entries.values(), labels, ncols=across, **options, **place)
        box = legend.get_window_extent()
        if box.width <= _LEGEND_FILL * room or across == 1:
            return box.height
        legend.remove()
    return 0.0


def _wrap_labels(axes: "Axes") -> None:
    """Break the title and the labels into lines that are no longer than the axes."""
    width, height = (side / axes.figure.dpi for side in axes.bbox.size)
    for text, room in ((axes.title, width), (axes.xaxis.label, width), (axes.yaxis.label, height)):
        letters = max(12, int(room / (_LETTER * text.get_fontproperties().get_size_in_points())))
        if len(text.get_text()) > letters and "$^" not in text.get_text():
            text.set_text(textwrap.fill(text.get_text(), letters, break_long_words=False))
