"""Figures that need no display and leave pyplot and its settings alone. The first one imports matplotlib."""

import colorsys
import io
import warnings
from functools import partial
from typing import TYPE_CHECKING, Any

from packcol.report.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart, and then three more.
COLORS = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00",
    "#56B4E9", "#000000", "#7F3C8D", "#8C6D31", "#999999",
)  # fmt: skip
GREY, LIGHT_GREY, RED = "#666666", "#E3E3E3", "#B3261E"
MANY_POINTS = 200
# Each with the metadata that is left out, since it would change from one saving to the next.
IMAGE_FORMATS = {"png": ["Software"], "svg": ["Date"], "pdf": ["CreationDate"]}
_DOTS_PER_INCH = 130
_GOLDEN_RATIO = 0.618034  # steps of it round the circle of hues never meet
_DASHES = ("-", "--", "-.")
_MAX_LABEL_LENGTH = 60


def color(index: int) -> str:
    """No two are the same: after COLORS come other hues, dark and light in turn."""
    if index < len(COLORS):
        return COLORS[index]
    shades = colorsys.hls_to_rgb(index * _GOLDEN_RATIO % 1, 0.58 if index % 2 else 0.32, 0.7)
    return "#" + "".join(f"{round(255 * shade):02X}" for shade in shades)


def line_style(index: int) -> dict[str, Any]:
    """The eye tells about ten colours apart, so each further ten have their own dashes."""
    return {"color": color(index), "linestyle": _DASHES[index // len(COLORS) % len(_DASHES)]}


def plain(text: str, max_length: int = _MAX_LABEL_LENGTH) -> str:
    """A user's text as a label: `$` starts no formula, and a leading `_` hides no entry of a legend."""
    text = printable(text)
    text = text if len(text) <= max_length else text[: max_length - 1] + "…"
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def style_axes(axes: "Axes") -> "Axes":
    from packcol.report.ticks import SpacedLocator

    axes.xaxis.set_major_locator(SpacedLocator())
    axes.set_prop_cycle(color=COLORS)
    axes.grid(color=LIGHT_GREY, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 6))
    return axes


def blank_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained", facecolor="white")
    vars(figure)["_repr_png_"] = partial(image_bytes, figure)  # so that a notebook shows it without pyplot
    return figure


def new_figure(columns: int, rows: int, size: tuple[float, float]) -> "tuple[Figure, list[Axes]]":
    """A figure and its axes, row by row. `size` is in inches."""
    figure = blank_figure(*size)
    return figure, [style_axes(axes) for axes in figure.subplots(rows, columns, squeeze=False).flat]


def legend_entries(*all_axes: "Axes") -> dict[str, Any]:
    """Each label once, with the first thing that has it."""
    entries: dict[str, Any] = {}
    for axes in all_axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    return entries


def add_legend(axes: "Axes", **options: Any) -> None:
    """A legend, if anything is labelled."""
    if entries := legend_entries(axes):
        options = {"fontsize": "small", "framealpha": 0.85, "edgecolor": "none", **options}
        axes.legend(entries.values(), entries, **options)


def image_bytes(figure: "Figure", image_format: str = "png") -> bytes:
    """In one of IMAGE_FORMATS."""
    stream, metadata = io.BytesIO(), dict.fromkeys(IMAGE_FORMATS[image_format])
    with warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which says as much.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(stream, format=image_format, dpi=_DOTS_PER_INCH, metadata=metadata)
    return stream.getvalue()


def dots(count: int) -> dict[str, Any]:
    """The style of `count` points: smaller and fainter where there are many."""
    size, alpha = (2, 0.4) if count > MANY_POINTS else (4.5, 0.85)
    return {"marker": "o", "linestyle": "none", "markersize": size, "alpha": alpha}


def in_decades(axes: "Axes", values: Any) -> None:
    """Make the vertical axis logarithmic, over whole decades, which then are its only labels."""
    import numpy as np

    axes.set_yscale("log")
    if (logarithms := np.log10(values[values > 0])).size:
        axes.set_ylim(10 ** np.floor(logarithms.min() - 0.02), 10 ** np.ceil(logarithms.max() + 0.02))
    axes.tick_params(axis="y", which="minor", labelleft=False)


def evenly_spaced(count: int, limit: int) -> Any:
    """At most `limit` of the indices below `count`, from the first to the last."""
    import numpy as np

    return np.linspace(0, count - 1, min(count, limit)).round().astype(int)


def spans(values: Any, ratio: float) -> bool:
    """Whether an array is positive and spans more than `ratio`, so that a logarithmic axis suits it."""
    return bool(len(values) and values.min() > 0 and values.max() > ratio * values.min())
