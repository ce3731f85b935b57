"""The warnings that follow from a bed's correlations, and from the array of its states once it is solved."""

import math
from collections.abc import Collection, Iterator, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.severity import Severity
from packcol.correlations.bind import BoundCorrelation
from packcol.correlations.default_hydraulics import DEFAULT_NAMES
from packcol.correlations.define import TRANSFER_PARTS, Correlation, Range
from packcol.correlations.efficiency import retained_near_flood, retained_when_under_wetted
from packcol.correlations.state import PROPERTIES_BEHIND, PackingView
from packcol.packings.fields import FITTED_FIELDS
from packcol.packings.packing import USER_SOURCE, Packing

DESIGN_FLOOD_FRACTION = 0.8
# The flood correlations miss measurements by 10 % or more on average, so past this a bed may well flood.
_DOUBTFUL_FLOOD_FRACTION = 0.9
# Above each of these, the warning's code or its severity changes.
FLOOD_LEVELS = (DESIGN_FLOOD_FRACTION, _DOUBTFUL_FLOOD_FRACTION, math.nextafter(1.0, 0.0))
# The factors by which a limit is passed slightly, and far.
_SLIGHTLY, _FAR = 1.1, 3.0
# A rule of thumb: a column should be 8 pieces, or 8 channels, wide.
MIN_PIECES_ACROSS = 8.0
# Recalled rules of thumb, in m3/(m2 h): for random packings by material and for structured ones by kind.
MIN_LIQUID_LOAD = {"ceramic": 0.54, "metal": 1.08, "plastic": 4.32, "sheet": 0.25, "gauze": 0.12}
_WETS_LIKE = {"glass": "metal", "carbon": "ceramic", "pvc": "plastic"}  # by their critical surface tensions
_LOADED_FLOOD_FRACTION = 0.7  # about where loading starts
_ROUNDING = 1e-9  # a value on a limit is inside it

# A vendor's "hetp" and "pressure_drop": F-factors, and the values at them. A single value has no F-factor.
Curves = Mapping[str, tuple[tuple[float, ...], tuple[float, ...]]]


def of_correlations(parts: Collection[BoundCorrelation], default_set: Correlation | None) -> Iterator[Notice]:
    estimates = {
        name: bound.packing.sources.get(name, "estimated")
        for bound in parts
        for name in sorted(bound.reads.fields & bound.packing.estimated)
        # A typical layer's height moves a flood point by about 1 %: the result lists it, with no warning.
        if bound.part in TRANSFER_PARTS or name != "element_height"
    }
    if estimates:
        by_source = {
            source: [n for n in estimates if estimates[n] == source] for source in estimates.values()
        }
        listed = "; ".join(f"{', '.join(names)} ({source})" for source, names in by_source.items())
        name = next(iter(parts)).packing.name
        message = f'Estimated for {name}: {listed}. Give measured values under [packing."{name}"].'
        yield Notice("estimated-packing-data", message)
    for correlation, packing in {b.correlation: b.packing for b in parts if not b.is_given}.items():
        name, caution, kind = correlation.name, correlation.caution, packing.kind
        # A user can do nothing about a default, so its status is told with its measured error instead.
        if correlation.status == "recalled" and correlation is not default_set and name not in DEFAULT_NAMES:
            message = f"{name} was recalled, and has not been checked against a printed source."
            yield Notice("unconfirmed-correlation", message)
        if kind and kind not in correlation.kinds:
            message = f"{name} was made for {' and '.join(correlation.kinds)} packings, not for {kind}."
            yield Notice("other-kind-of-packing", message)
        if text := (caution(packing) if callable(caution) else caution):
            yield Notice("correlation-caution", f"{name}: {text}")


def of_unread_constants(parts: Collection[BoundCorrelation], packing: Packing) -> Iterator[Notice]:
    """A fitted constant belongs to one correlation, and typing it does not select that one."""
    typed = {name for row in packing.rows if row.source == USER_SOURCE for name, _ in row.values}
    read = {name for bound in parts for name in bound.reads.fields}
    # An estimate's rule names what it was made from.
    rules = " ".join(bound.packing.sources.get(name, "") for bound in parts for name in bound.reads.fields)
    if unread := sorted(name for name in (typed & FITTED_FIELDS) - read if name not in rules):
        message = (
            f'No correlation in use reads {", ".join(unread)} of [packing."{packing.name}"]. '
            "Name the one that does under [model]."
        )
        yield Notice("unused-input", message)


def _worst_outside(low: float, high: float, values: Any) -> float | None:
    listed = values.tolist() if isinstance(values, np.ndarray) else [values]
    if max(listed) > high + _ROUNDING * abs(high):
        return max(listed)
    return min(listed) if min(listed) < low - _ROUNDING * abs(low) else None


def _factor_outside(low: float, high: float, value: float) -> float:
    limit = high if value > high else low
    return max(value / limit, limit / value) if value * limit > 0 else math.inf


def _by_factor(factor: float, slight: Severity = "caution") -> Severity:
    return "serious" if factor > _FAR else "caution" if factor > _SLIGHTLY else slight


def of_ranges(states: Array, ranges: Mapping[tuple[str, Range], PackingView]) -> Iterator[Notice]:
    columns: Any = SimpleNamespace(**{name: states[name] for name in PROPERTIES_BEHIND})
    for (name, limits), packing in ranges.items():
        if (worst := _worst_outside(limits.low, limits.high, limits.value(columns, packing))) is not None:
            value = f"{Quoted(worst, limits.unit, limits.measures):.3g}"
            message = f"{name} is outside its range: the {limits.quantity} is {value}"
            message += f", and the range {limits.quoted('.4g')}."
            subject = f"{name} {limits.quantity} {limits}"
            factor = _factor_outside(limits.low, limits.high, worst)
            if factor > _FAR:
                message += " So far out, it may be far off."
            yield Notice("out-of-range", message, _by_factor(factor, "note"), subject, factor)


def flood_notice(fraction: float, message: str = "", subject: str = "") -> Notice:
    """For a bed above the design fraction of flood."""
    if fraction >= 1.0:
        return Notice("flooded", message, None, subject, fraction)
    severity: Severity = "serious" if fraction > _DOUBTFUL_FLOOD_FRACTION else "caution"
    return Notice("near-flood", message, severity, subject, fraction)


def _loss_in_words(retained: float, is_counted: bool | None) -> str:
    """`is_counted` is None where nothing transfers, as in a rating of loads, or the loss was switched off."""
    if is_counted is None or retained == 1.0:
        return ""
    if not is_counted:
        return " No loss of efficiency is counted; model.efficiency_loss = true would estimate one."
    return (
        f" Up to {100 * (1 - retained):.2g} % of the efficiency is taken as lost, which is only an estimate."
    )


def of_flooding(states: Array, model: str, counts_loss: bool | None, foams: bool) -> Iterator[Notice]:
    fraction, diameter = float(np.fmax.reduce(states["flood_fraction"])), float(states["diameter"][0])
    if not fraction > DESIGN_FLOOD_FRACTION:
        return
    load = f"{100 * fraction:.0f} % of flood, by {model}"
    needed = diameter * math.sqrt(fraction / DESIGN_FLOOD_FRACTION)
    advice = (
        f"A diameter of {Quoted(needed, 'm', 'diameter'):.3g}, in place of "
        f"{Quoted(diameter, 'm', 'diameter'):.3g}, would bring it to 80 %."
    )
    if fraction >= 1.0:
        held = "those of a liquid that does not foam" if foams else "held at their flood values"
        message = (
            f"THE BED IS FLOODED: it runs at {load}, and no real column would give this result. "
            f"The pressure drop and holdup are {held}."
        )
    elif fraction > _DOUBTFUL_FLOOD_FRACTION:
        message = f"The bed runs at {load}. That is within the correlation's usual error, so it may flood."
    else:
        message = f"The bed runs at {load}."
    message += _loss_in_words(retained_near_flood(fraction), counts_loss)
    yield flood_notice(fraction, f"{message} {advice}", subject=str(diameter))


def of_gradient(
    model: str, gradient: float, fraction: float, own_at_flood: float, at_flood: float
) -> Iterator[Notice]:
    """In Pa/m: at this fraction of flood, by the same model at flood, and by the model of flood.

    That half of the last is far too low is our own choice.
    """
    found = f"{model} gives {Quoted(gradient, 'Pa/m'):.3g} at {100 * fraction:.0f} % of flood"
    if gradient >= at_flood * (1.0 - _ROUNDING) and fraction < DESIGN_FLOOD_FRACTION:
        message = (
            f"{found}, and is already held at its value at flood. Either it or the flood point is far off."
        )
    elif fraction > _LOADED_FLOOD_FRACTION and 2.0 * own_at_flood < at_flood:
        message = (
            f"{found}, and only {Quoted(own_at_flood, 'Pa/m'):.3g} at flood, but such a bed floods at about "
            f"{Quoted(at_flood, 'Pa/m'):.3g}. Expect a steeper gradient."
        )
    else:
        return
    yield Notice("pressure-drop-doubtful", message, subject=model, degree=fraction)


def minimum_wetting_rate(packing: Packing) -> float:
    """In m3/(m2 h). It goes by the material of a random packing, and by the kind of a structured one."""
    group = packing.likely_material if packing.kind == "random" else packing.kind
    return MIN_LIQUID_LOAD.get(_WETS_LIKE.get(group, group), MIN_LIQUID_LOAD["metal"])


def of_wetting(states: Array, packing: Packing, counts_loss: bool | None) -> Iterator[Notice]:
    minimum = minimum_wetting_rate(packing)
    if (load := 3600 * min(states["liquid_velocity"].tolist())) < minimum:
        factor = _factor_outside(minimum, math.inf, load)
        loss = _loss_in_words(retained_when_under_wetted(load / minimum), counts_loss)
        yield Notice(
            "under-wetted",
            f"The liquid load falls to {Quoted(load, 'm3/(m2 h)'):.3g}, below the minimum wetting rate of "
            f"about {Quoted(minimum, 'm3/(m2 h)', is_bare=True):.3g} (a recalled rule of thumb) for "
            f"{packing.name}.{loss} The bed may separate much worse than predicted.",
            _by_factor(factor),
            packing.name,
            factor,
        )


def of_size(states: Array, packing: PackingView) -> Iterator[Notice]:
    size = packing.get("nominal_size") if packing.kind == "random" else None
    size = size or 4.0 * packing.get("void_fraction", 1.0) / packing.specific_area
    if (across := float(states["diameter"][0]) / size) < MIN_PIECES_ACROSS * (1 - _ROUNDING):
        yield Notice(
            "coarse-packing",
            f"{packing.name} is too coarse for this column: the diameter is {across:.2g} times its size, "
            f"and below {MIN_PIECES_ACROSS:g} liquid runs down the wall. Use a finer packing.",
            _by_factor(MIN_PIECES_ACROSS / across),
        )


def of_curves(states: Array, curves: Curves) -> Iterator[Notice]:
    for name, (f_factors, _) in curves.items():
        low, high = min(f_factors, default=-math.inf), max(f_factors, default=math.inf)
        loads = states["gas_velocity"] * np.sqrt(states["gas_density"])
        if (worst := _worst_outside(low, high, loads)) is not None:
            factor = _factor_outside(low, high, worst)
            yield Notice(
                "outside-vendor-curve",
                f"The F-factor is {Quoted(worst, 'Pa^0.5'):.3g}, outside the vendor's {name} curve "
                f"({QuotedRange(low, high, 'Pa^0.5'):.4g}). The value at the curve's end is used.",
                _by_factor(factor),
                f"{name} {low} {high}",
                factor,
            )
