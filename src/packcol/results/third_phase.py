"""Warnings of the phases that the model lacks: fog in the gas, and a solid or a vapor in the liquid."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.column.build.junctions import WiredModel
from packcol.column.build.specified import SpecifiedModel
from packcol.column.failures import place_in_words
from packcol.column.solution import Solution
from packcol.column.stream import Stream, described
from packcol.properties.aqueous_limits import salt_limits
from packcol.properties.freezing import melting_points, supercooling
from packcol.properties.supersaturation import Drop, most_supersaturated_drop
from packcol.results.outputs import knows_enthalpy

_FOG_RATIO = 1.1
# Fog is serious where the gas holds twice what it can, and the excess is this much of its moles.
_DENSE_FOG_RATIO, _DENSE_FOG_FRACTION = 2.0, 0.01
_SUPERHEAT = 2.0  # K
_NAMED_IN_DROP = 0.05  # mole fraction
# Every sixth row of the profile is tried, and the worst one's neighbors if it is past saturation.
_FOG_STRIDE, _PAST_SATURATION = 6, 1.01


def _fractions(flows: Array, count: int) -> Array:
    return flows[..., :count] / flows[..., :count].sum(axis=-1, keepdims=True)


def _profile(solution: Solution, phase: str) -> Array:
    """One phase's streams from the bottom of the column up."""
    return np.concatenate([points[phase] for _, points in solution.profiles[::-1]])


def _place_of_row(solution: Solution, row: int) -> str:
    places = [(bed, z) for bed, (heights, _) in reversed(list(enumerate(solution.profiles))) for z in heights]
    return place_in_words(solution.physics, *places[row])


def fog_notices(solution: Solution) -> Iterator[Notice]:
    """Of an absorber, whose profile runs from the gas's inlet to its outlet."""
    mixture, gas = solution.physics.mixture, _profile(solution, "vapor")
    if not mixture.has_temperatures:
        return
    y, last = _fractions(gas["flows"], mixture.count), len(gas) - 1

    @cache
    def drop_at(row: int) -> Drop:
        return most_supersaturated_drop(mixture, y[row], gas["temperature"][row], gas["pressure"][row])

    def worst_of(rows: list[int]) -> int:
        return max(rows, key=lambda row: drop_at(row).saturation_ratio)

    row = worst_of([*range(0, last, _FOG_STRIDE), last])
    if drop_at(row).saturation_ratio > _PAST_SATURATION:
        row = worst_of([*range(max(row - _FOG_STRIDE + 1, 0), min(row + _FOG_STRIDE, last + 1))])
    ratio, x = drop_at(row)
    if not ratio > _FOG_RATIO:
        return
    main = np.flatnonzero(x >= min(_NAMED_IN_DROP, x.max()))
    excess = (y[row, main] / x[main]).min() * (1 - 1 / ratio)
    place = {0: "where it enters", last: "where it leaves"}.get(row) or _place_of_row(solution, row)
    yield Notice(
        "supersaturated-gas",
        f"The gas is supersaturated in {enumeration(mixture.names[i] for i in main)}: {place}, at "
        f"{Quoted(gas['temperature'][row], 'K'):.1f}, it is at {100 * ratio:,.0f} % of saturation. It may "
        "form fog, which is not modelled: drops would warm the gas, and pass through the bed with it. "
        + ("Check its temperature and composition." if row == 0 else "Expect more carry-over than is given."),
        "serious" if ratio > _DENSE_FOG_RATIO and excess > _DENSE_FOG_FRACTION else None,
    )


def _liquids_outside_beds(solution: Solution) -> dict[str, Stream]:
    """A draw, and an absorber's inlet, are as the end of a bed."""
    model = solution.model
    if not isinstance(model, WiredModel):
        return {}
    feeds, sides = enumerate(model.sides.feeds, 1), model.sides
    streams = {f"in feed {k}": feed.liquid for k, feed in feeds if feed is not None}
    heated = {"exchanger": sides.exchangers, "pump-around": [part.exchanger for part in sides.pumparounds]}
    for name, parts in heated.items():
        for number, part in enumerate(parts, 1):
            streams[f"after {name} {number}"] = described(solution.physics.mixture.data, part.liquid)
    if isinstance(model, SpecifiedModel) and model.condenser is not None:
        streams["in the condenser"] = model.condenser.reflux
    if isinstance(model, SpecifiedModel) and model.reboiler is not None:
        streams["in the reboiler"] = model.reboiler.bottoms
    return {place: stream for place, stream in streams.items() if stream.flows.sum() > 0}


def freezing_notices(solution: Solution) -> Iterator[Notice]:
    """One warning, for the liquid that is farthest below its freezing point."""
    mixture = solution.physics.mixture
    if not mixture.has_temperatures:
        return
    outside, inside = _liquids_outside_beds(solution), _profile(solution, "liquid")
    flows = np.vstack([*(stream.flows for stream in outside.values()), inside["flows"]])
    temperature = np.append([stream.temperature for stream in outside.values()], inside["temperature"])
    x = _fractions(np.maximum(flows, 0.0), mixture.count)
    below = supercooling(mixture, x, temperature)
    row, i = map(int, np.unravel_index(below.argmax(), below.shape))
    if below[row, i] > 0:
        place = list(outside)[row] if row < len(outside) else _place_of_row(solution, row - len(outside))
        yield Notice(
            "freezing",
            f"The liquid is below its freezing point: {place}, it is at "
            f"{Quoted(temperature[row], 'K'):.1f}, with {100 * x[row, i]:.3g} mol% of {mixture.names[i]}, "
            f"which melts at {Quoted(melting_points(mixture)[i], 'K'):.1f}. It would freeze out, and solids "
            "are not modelled. Keep the liquid warmer there.",
        )


def superheat_notices(solution: Solution) -> Iterator[Notice]:
    """Of an exchanger that forms no vapor in the model, and heats its liquid past its bubble point."""
    model, mixture = solution.model, solution.physics.mixture
    if not (isinstance(model, WiredModel) and knows_enthalpy(solution.physics)):
        return
    for part in (part for part in model.sides.all_exchangers if part.duty > 0 and not part.flashes):
        liquid = described(mixture.data, part.liquid)
        bubble = mixture.bubble_point(_fractions(np.maximum(liquid.flows, 0.0), mixture.count), part.pressure)
        if bubble and liquid.temperature > bubble.temperature + _SUPERHEAT:
            yield Notice(
                "liquid-flashes",
                f"An exchanger heats its liquid to {Quoted(liquid.temperature, 'K'):.1f}, and that boils at "
                f"{Quoted(bubble.temperature, 'K'):.1f}. It would flash there, which is not modelled. "
                "Heat it less.",
            )


def condenser_notices(solution: Solution) -> Iterator[Notice]:
    """Of a condenser that is too warm to condense, or whose liquid is a brine of the stripped gases."""
    model, mixture = solution.model, solution.physics.mixture
    if not isinstance(model, SpecifiedModel) or (condenser := model.condenser) is None:
        return
    reflux, reaching = condenser.reflux, model.distillate.temperature
    if reaching < condenser.temperature:
        yield Notice(
            "condenser-idle",
            f"The vapor reaches the condenser at {Quoted(reaching, 'K'):.1f}, which is below its "
            f"condenser_temperature of {Quoted(condenser.temperature, 'K'):.1f}. It passes through "
            "uncooled, and there is no reflux.",
        )
    elif reflux.flows.sum() > 0:
        x = _fractions(np.maximum(reflux.flows, 0.0), mixture.count)
        for notice in salt_limits(mixture, x, reflux.temperature):
            yield replace(notice, message=f"In the condenser: {notice.draft}")
