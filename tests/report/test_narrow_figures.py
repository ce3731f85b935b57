"""Figures at the width of a journal's column."""

from itertools import pairwise

import pytest

import packcol
from packcol.report.panels import PanelGrid, draw_panels

STAGES = {"model.flux": "equilibrium-stages", "bed.stages": 3}


def labels_of(legend):
    return [text.get_text().replace("\n", " ") for text in legend.get_texts()]


@pytest.mark.parametrize("limits", [(0.143, 0.158), (101300, 101350), (0.44525, 0.44529), (0, 1)])
def test_the_numbers_of_an_axis_keep_apart(limits):
    def draw(panels):
        for axes in panels:
            axes.plot(limits, [0, 1])

    figure = draw_panels(draw, PanelGrid(2, min_size=(1.3, 1.6)), width="85 mm")
    figure.draw_without_rendering()
    low, high = figure.axes[0].get_xlim()
    shown = [text for text in figure.axes[0].get_xticklabels() if low <= text.get_position()[0] <= high]
    boxes = [text.get_window_extent() for text in shown]
    assert len(boxes) > 1 and all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_a_second_path_joins_the_legend_and_leaves_the_triangle_its_size():
    case = packcol.load_case("olano-ternary")
    figure = packcol.simulate(case).plot("path", width="85 mm")
    figure.draw_without_rendering()
    (axes,), width = figure.axes, figure.axes[0].bbox.width
    packcol.simulate(case.replace(STAGES)).plot("path", ax=axes)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert {"liquid, olano-asano", "liquid, equilibrium-stages"} <= set(labels_of(legend))
    assert axes.get_legend() is None and axes.bbox.width == pytest.approx(width, rel=0.03)


def test_stages_have_one_equilibrium_curve_and_a_name_beside_another_path():
    case = packcol.load_case("laboratory-still")
    (axes,) = packcol.simulate(case.replace(STAGES)).plot("path", width="85 mm").axes
    (curve,) = (line for line in axes.lines if line.get_label() == "equilibrium")
    assert [line.get_color() for line in axes.lines].count(curve.get_color()) == 1
    packcol.simulate(case).plot("path", ax=axes)
    names = {"operating line, equilibrium-stages", "operating line, maxwell-stefan"}
    assert names <= set(labels_of(axes.get_legend()))


def test_each_interval_is_named_on_its_own_axis():
    study = packcol.uncertainty(packcol.load_case("olano-binary"), samples=20)
    assert all(axes.get_xlabel() and not axes.get_title() for axes in study.plot("intervals").axes)
