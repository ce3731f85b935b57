"""Which of a run's readings a simulated column is matched to, and whether they are enough."""

from collections import Counter
from typing import NamedTuple

from packcol.case.case import Case
from packcol.lab.reduction.bed import Unreducible, Values, packed_height
from packcol.lab.reduction.places import Place, given_end, places_of


class SelectedReadings(NamedTuple):
    """The readings to match, the places that bound them, and whether the given end is to be found too."""

    readings: Values
    low: Place
    high: Place
    finds_end: bool


def select_readings(case: Case, readings: Values, end_holds: bool, component_count: int) -> SelectedReadings:
    """Temperatures serve where samples do not suffice. `component_count` is of those in the charge.

    A simulated column has no end effects. So where those are to be taken out, it is matched to the two ends
    alone or to the inside of the bed alone, if either is enough.
    """
    fractions = [path for path, x in readings.items() if 0 < x < 1 and ".concentration." not in path]
    samples = places_of(case, fractions, by_temperature=False)
    everything = samples | places_of(case, readings, by_temperature=True)
    if not everything:
        raise Unreducible("A composition or a temperature is needed, such as top.vapor.temperature")
    if (end := given_end(case)) is None:
        chosen = samples or everything  # The feed and the balance tie each reading to both ends.
        bounds = Place(0.0, True), Place(packed_height(case), True)
        return SelectedReadings({path: readings[path] for path in chosen}, *bounds, False)
    for is_end in (True, False, None) if case.runs.end_effects is not None else (None,):
        for candidates in (samples, everything):
            chosen = {path: place for path, place in candidates.items() if is_end in (None, place.is_end)}
            is_given = end_holds and is_end is not False
            places = [*chosen.values(), *[end.place] * is_given]
            is_spread = len({place.height for place in places}) > 1
            if is_spread and (is_given or _independent(chosen, component_count) >= component_count):
                low = min(places, key=lambda place: (place.height, not place.is_end))
                return SelectedReadings(
                    {path: readings[path] for path in chosen}, low, max(places), not is_given
                )
    if end_holds:
        raise Unreducible(f"A reading is needed at another height than that of {end.key}")
    raise Unreducible(
        f"Too few readings: the stages and {end.key} are {component_count} unknowns, and this run gives "
        f"{_independent(everything, component_count)} independent of each other. Measure more, at two "
        f"heights or more, or set {end.key} from the table"
    )


def _independent(places: dict[str, Place], component_count: int) -> int:
    """A boiling liquid at a known pressure has one degree of freedom fewer than components (Gibbs)."""
    by_height = Counter(place.height for place in places.values())
    return sum(min(count, component_count - 1) for count in by_height.values())
