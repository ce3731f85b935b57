"""A result's streams and side equipment, under the names by which a report shows them.

A result that an earlier release saved lacks the keys of the equipment, and has none.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from packcol.results.data import ResultData
from packcol.results.schema import ExchangerStreams, StreamOutputs

Streams = Mapping[str, StreamOutputs]  # by heading
_Item = TypeVar("_Item")
_MAX_GAS_DENSITY = 250.0  # kg/m3


class SidePart(NamedTuple):
    """An exchanger or a pump-around. Its places are counted as a feed's `below_bed`."""

    name: str
    streams: ExchangerStreams
    duty: float | None
    place: int  # where its liquid goes on
    taken_at: int | None  # of a pump-around


def numbered(label: str, items: Sequence[_Item]) -> dict[str, _Item]:
    return {label if len(items) == 1 else f"{label} {n}": item for n, item in enumerate(items, 1)}


def place_of(typed: Mapping[str, Any], key: str = "below_bed") -> int:
    """From a table of the case as it was typed, where a number may be text."""
    return int(float(typed.get(key, -1)))


def packing_ends(result: ResultData) -> tuple[StreamOutputs, StreamOutputs, StreamOutputs, StreamOutputs]:
    """The gas into and out of the packing, and then the liquid."""
    return result.bottom.vapor, result.top.vapor, result.top.liquid, result.bottom.liquid


def absorber_streams(result: ResultData) -> Streams:
    """What enters and leaves an absorber's ends, net of any pump-around."""
    inlets, products = getattr(result, "inlets", None), result.products
    if inlets and "gas" in products and "liquid" in products:
        streams = inlets.gas, products.gas, inlets.liquid, products.liquid
    else:
        streams = packing_ends(result)
    return dict(zip(("Gas in", "Gas out", "Liquid in", "Liquid out"), streams, strict=True))


def feed_streams(result: ResultData) -> Streams:
    return numbered("Feed", getattr(result, "feeds", []))


def draw_streams(result: ResultData) -> Streams:
    return numbered("Draw", result.products.draws)


def is_gas(name: str, stream: StreamOutputs) -> bool:
    """Whether an absorber's stream takes a gas's units. A feed names no phase, so its density tells."""
    if name.startswith(("Gas", "Liquid")):
        return name.startswith("Gas")
    mass, volume = stream.mass_flow, stream.volume_flow
    return bool(mass and volume and mass < _MAX_GAS_DENSITY * volume)


def gas_streams(result: ResultData) -> list[list[StreamOutputs]]:
    """All the gas that enters an absorber, and all that leaves it."""
    entering, leaving, *_ = absorber_streams(result).values()
    return [
        [end, *(stream for name, stream in sides.items() if is_gas(name, stream))]
        for end, sides in ((entering, feed_streams(result)), (leaving, draw_streams(result)))
    ]


def side_parts(result: ResultData) -> list[SidePart]:
    """The pump-arounds and then the exchangers, which is the order in which a liquid meets them."""
    parts = []
    for table, label in (("pumparound", "Pump-around"), ("exchanger", "Exchanger")):
        named = numbered(label, getattr(result, f"{table}s", [])).items()
        duties, typed = result.duties.get(f"{table}s", []), result["case"].get(table, [])
        for (name, streams), duty, given in zip(named, duties, typed, strict=False):
            if table == "exchanger":
                parts.append(SidePart(name, streams, duty, place_of(given), None))
            else:
                places = place_of(given, "to_below_bed"), place_of(given, "from_below_bed")
                parts.append(SidePart(name, streams, duty, *places))
    return parts


def decanter_phases(result: ResultData) -> tuple[str, str] | None:
    """The phase that returns and the phase that leaves, each "light" or "heavy". None with no decanter."""
    if not (decanter := getattr(result, "decanter", None)):
        return None
    leaves_light = decanter.light.composition == result["products.distillate.composition"]
    return ("heavy", "light") if leaves_light else ("light", "heavy")
