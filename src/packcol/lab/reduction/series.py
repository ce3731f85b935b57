"""The straight lines that Hegely et al. (2017) draw through several runs that differ in one respect."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from packcol.base.display import Tabulated
from packcol.base.numerics import Array
from packcol.lab.reduction.bed import Values
from packcol.lab.reduction.methods import FAST_HATTA
from packcol.lab.replicates import alike_classes

# Runs are alike in a quantity when its values lie within this ratio.
_ALIKE = {
    "gas_velocity": 1.04,
    "liquid_velocity": 1.04,
    "temperature": 1.007,
    "height": 1.02,
    "first_order_rate": 1.1,
    "f_factor": 1.1,
    "pressure": 1.1,
    "reflux_ratio": 1.1,
}
_MIN_SPAN = 1.3  # of the quantity that varies, largest over smallest
_DIFFERENCE_STEP = 1e-6
_GAS_EXPONENTS = [hundredths / 100 for hundredths in range(30, 121)]
_USUAL_GAS_EXPONENT = 0.8
_MIN_LOADS_FOR_EXPONENT = 5


class Member(NamedTuple):
    """A reduced run. Only runs of one `rig` are compared."""

    position: int
    rig: tuple[str | None, float]  # the packing and the diameter
    values: Values
    errors: Values


@dataclass(frozen=True, repr=False)
class Series(Tabulated):
    """One line, y = intercept + slope x, through the runs at `members`, and the values that it gives."""

    _reporter = "lab.parts:line_report"

    name: str
    title: str
    x_label: str
    y_label: str
    members: list[int]
    x: list[float]
    y: list[float]
    intercept: float
    slope: float
    values: Values
    errors: Values
    # By member: the relative error of y as the instruments give it, and as it is taken.
    stated_errors: list[float]
    point_errors: list[float]
    slopes: dict[str, list[float]]  # of each value, by each ln(y)
    conditions: Values  # the means of what is alike in its runs

    def __repr__(self) -> str:
        return f"<packcol: the line {self.name}, through {len(self.members)} runs>"


class _Plot(NamedTuple):
    """y_name^y_power against x. `results` takes the intercept, the slope and the runs' mean values."""

    name: str
    title: str
    varies: str
    x_label: str
    x: Callable[[Values], float]
    y_label: str
    y_name: str
    y_power: float
    results: Callable[[float, float, Values], Values]


def _root(value: float) -> float:
    return math.sqrt(value) if value > 0 else math.nan


def _over(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else math.nan


# (E kLa)^2 = (kLa)^2 + a^2 D k
_DANCKWERTS = _Plot(
    "danckwerts",
    "Danckwerts' plot (equation 27)",
    "first_order_rate",
    "D k [m²/s²]",
    lambda v: v["liquid_diffusivity"] * v["first_order_rate"],
    "(Φ / A*)² [1/s²]",
    "enhanced_kLa",
    2,
    lambda a, b, _: {"area": _root(b), "kLa": _root(a), "kL": _root(_over(a, b))},
)
# 1 / KGa = 1 / kGa + H / (a sqrt(D k)), where H = c_G / c_L at equilibrium
_GAS_FILM = _Plot(
    "gas-film",
    "The gas film beside a fast reaction (equation 38)",
    "first_order_rate",
    "H / √(D k) [s/m]",
    lambda v: v["henry"] / math.sqrt(v["liquid_diffusivity"] * v["first_order_rate"]),
    "1 / KGa [s]",
    "KGa",
    -1,
    lambda a, b, _: {"area": _over(1, b), "kGa": _over(1, a), "kG": _over(b, a)},
)
# 1 / (E kLa) = 1 / kLa + 1 / (h_L k)
_SLOW = _Plot(
    "slow-reaction",
    "A slow reaction (equation 51)",
    "first_order_rate",
    "1 / k [s]",
    lambda v: 1 / v["first_order_rate"],
    "A* / Φ [s]",
    "enhanced_kLa",
    -1,
    lambda a, b, _: {"kLa": _over(1, a), "holdup": _over(1, b)},
)


def _gas_load_plot(exponent: float) -> _Plot:
    """1 / KGa = H / kLa + 1 / (C u_G^q), in s, where C is kGa at 1 m/s."""
    return _Plot(
        "gas-load",
        f"The two films, from the gas load (equation {31 if exponent == _USUAL_GAS_EXPONENT else 30})",
        "gas_velocity",
        f"1 / (gas velocity [m/s])^{exponent:.2g}",
        lambda v: v["gas_velocity"] ** -exponent,
        "1 / KGa [s]",
        "KGa",
        -1,
        lambda a, b, v: {"kGa_at_1_m_s": _over(1, b), "gas_exponent": exponent, "kLa": _over(v["henry"], a)},
    )


def end_effect_series(members: Sequence[Member], overall: str) -> list[Series]:
    """Ka as measured = Ka + u NTU_ends / Z, in 1/s, through runs that differ only in their height Z."""
    velocity = "liquid_velocity" if overall == "KLa" else "gas_velocity"
    plot = _Plot(
        "end-effects",
        "End effects, from several heights (equations 52 to 56)",
        "height",
        "1 / height [1/m]",
        lambda v: 1 / v["height"],
        f"{overall} as measured [1/s]",
        overall,
        1,
        lambda a, b, v: {
            overall: a,
            "htu": _over(v[velocity], a),
            "end_ntu": b / v[velocity],
            "end_height": _over(b, a),
        },
    )
    return _lines(plot, members)


def end_stage_series(members: Sequence[Member]) -> list[Series]:
    """N as measured = N_ends + Z / HETP, through distillations that differ only in their height Z."""
    plot = _Plot(
        "end-effects",
        "Stages against the height",
        "height",
        "Height [m]",
        lambda v: v["height"],
        "Stages as measured",
        "stages",
        1,
        lambda a, b, _: {"hetp": _over(1, b), "end_stages": a, "end_height": _over(a, b)},
    )
    return _lines(plot, members)


def reaction_series(members: Sequence[Member], is_slow: bool) -> list[Series]:
    """For each set of runs that differ only in the reaction's speed."""
    if is_slow:
        return _lines(_SLOW, members)
    found = []
    for group in _groups(members, _DANCKWERTS.varies, _DANCKWERTS.y_name):
        found.append(_line(_DANCKWERTS, group))
        if not any(member.values.get("hatta", math.nan) < FAST_HATTA for member in group):
            found.append(_line(_GAS_FILM, group))
    return found


def gas_load_series(members: Sequence[Member]) -> list[Series]:
    """For each set of runs that differ only in gas load. With enough loads, the exponent is fitted too."""
    usual, found = _gas_load_plot(_USUAL_GAS_EXPONENT), []
    for group in _groups(members, usual.varies, usual.y_name):
        found.append(_line(usual, group))
        loads = [member.values["gas_velocity"] for member in group]
        if len(set(alike_classes(loads, _ALIKE["gas_velocity"]))) >= _MIN_LOADS_FOR_EXPONENT:
            y = np.array([1 / member.values["KGa"] for member in group])
            best = min(_GAS_EXPONENTS, key=lambda q: relative_fit(np.array(loads) ** -q, y)[2])
            found += [_line(_gas_load_plot(best), group)] * (best != _USUAL_GAS_EXPONENT)
    return found


def differing_conditions(lines: Sequence[Series]) -> list[str]:
    """The names of those that tell these lines apart."""
    return [
        name
        for name, ratio in _ALIKE.items()
        if len(set(alike_classes([line.conditions.get(name, math.nan) for line in lines], ratio))) > 1
    ]


def liquid_load_groups(members: Sequence[Member]) -> list[list[list[int]]]:
    """For each set of runs that differ only in liquid load: their positions at each load, from the lowest."""
    found = []
    for group in _groups(members, "liquid_velocity", "kGa"):
        loads = alike_classes(
            [member.values["liquid_velocity"] for member in group], _ALIKE["liquid_velocity"]
        )
        by_load = list(zip(loads, group, strict=True))
        found.append(
            [[m.position for level, m in by_load if level == load] for load in range(max(loads) + 1)]
        )
    return found


def _groups(members: Sequence[Member], varies: str, y_name: str) -> list[list[Member]]:
    usable = [m for m in members if all(m.values.get(name, math.nan) > 0 for name in (varies, y_name))]
    held = [
        alike_classes([member.values.get(name, math.nan) for member in usable], ratio)
        for name, ratio in _ALIKE.items()
        if name != varies
    ]
    groups = defaultdict(list)
    for member, *classes in zip(usable, *held, strict=True):
        groups[member.rig, *classes].append(member)
    spans = ([member.values[varies] for member in group] for group in groups.values())
    return [g for g, span in zip(groups.values(), spans, strict=True) if max(span) > _MIN_SPAN * min(span)]


def relative_fit(x: Array, y: Array) -> tuple[Array, Array, float]:
    """The line that minimizes sum(((a + b x) / y - 1)^2), its derivatives by each ln(y), and that sum."""
    design = np.column_stack([1.0 / y, x / y])
    lengths = np.linalg.norm(design, axis=0)
    response = np.linalg.pinv(design / lengths) / lengths[:, None]
    line = response.sum(axis=1)
    return line, response, float(np.sum((design @ line - 1.0) ** 2))


def _lines(plot: _Plot, members: Sequence[Member]) -> list[Series]:
    return [_line(plot, group) for group in _groups(members, plot.varies, plot.y_name)]


def _line(plot: _Plot, group: list[Member]) -> Series:
    x = np.array([plot.x(member.values) for member in group])
    y = np.array([member.values[plot.y_name] for member in group]) ** plot.y_power
    line, response, chi_square = relative_fit(x, y)
    means = {name: float(np.mean([m.values.get(name, math.nan) for m in group])) for name in group[0].values}
    values = plot.results(float(line[0]), float(line[1]), means)

    # Each point's error is the larger of the scatter and what the instruments give it.
    scatter = math.sqrt(chi_square / (len(group) - 2)) if len(group) > 2 else 0.0
    stated = [abs(plot.y_power) * m.errors.get(plot.y_name, 0.0) / m.values[plot.y_name] for m in group]
    point_errors = np.maximum(scatter, stated)
    errors, by_point = {}, {}
    if point_errors.any():
        steps = _DIFFERENCE_STEP * np.abs(line)
        moved = [plot.results(float(a), float(b), means) for a, b in line + np.diag(steps)]
        for name, value in values.items():
            slopes = np.array([one[name] - value for one in moved]) / steps
            by_point[name] = (slopes @ response).tolist()
            errors[name] = float(np.linalg.norm(by_point[name] * point_errors)) if slopes.any() else math.nan
    labels, members = (plot.name, plot.title, plot.x_label, plot.y_label), [m.position for m in group]
    drawn = x.tolist(), y.tolist(), float(line[0]), float(line[1])
    held = {name: means[name] for name in _ALIKE if name != plot.varies and means.get(name, math.nan) > 0}
    return Series(*labels, members, *drawn, values, errors, stated, point_errors.tolist(), by_point, held)
