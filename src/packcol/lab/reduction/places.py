"""Where in a distillation column each reading is taken, and the part of the bed that lies between them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from packcol.case.case import Case
from packcol.case.composition import Composition
from packcol.lab.comparison import sample_heights
from packcol.lab.reduction.bed import Values, packed_height

_READING = re.compile(
    r"(?P<place>top|bottom|still|products\.\w+(\.\d+)?|samples\..+?)(\.liquid|\.vapor)?"
    r"\.((?P<temperature>temperature)|(composition|mass_fractions|concentration)\..+)"
)
_END_OF = {"still": "bottom", "products.bottoms": "bottom", "products.distillate": "top"}


class Place(NamedTuple):
    """`height` is in m above the bottom of the packing. A place at an end lies outside the packing."""

    height: float
    is_end: bool


class KnownEnd(NamedTuple):
    """The composition from which a column with no feed is solved."""

    key: str
    place: Place
    composition: Composition


def places_of(case: Case, paths: Iterable[str], by_temperature: bool) -> dict[str, Place]:
    """The place of each reading of a temperature, or else of a composition, by its path."""
    heights, found = sample_heights(case), {}
    for number, draw in enumerate(case.draws, 1):
        heights[f"products.draws.{number}"] = sum(bed.height for bed in case.beds[draw.below_bed :])
    for match in filter(None, map(_READING.fullmatch, paths)):
        name = _END_OF.get(match["place"], match["place"])
        if bool(match["temperature"]) == by_temperature and name in heights:
            found[match[0]] = Place(heights[name], name in ("top", "bottom"))
    return found


def heights_of(places: dict[str, Place]) -> set[float]:
    return {place.height for place in places.values()}


def given_end(case: Case) -> KnownEnd | None:
    if section := case.total_reflux:
        height = packed_height(case) if section.end == "top" else 0.0
        return KnownEnd(f"total_reflux.{section.end}", Place(height, True), section.composition)
    assert case.distillation is not None
    still = case.distillation.still
    return KnownEnd("distillation.still", Place(0.0, True), still) if still else None


def span_values(low: Place, high: Place) -> Values:
    """The height of packing between two places, and how many of the column's ends lie between them."""
    return {"height": high.height - low.height, "ends_included": float(low.is_end + high.is_end)}
