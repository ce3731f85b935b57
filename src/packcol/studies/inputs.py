"""The inputs that a study varies: their values where the case gives none, and their scales in a search."""

import math
from enum import Enum, auto
from typing import Any, NamedTuple

from packcol.base.errors import Fault, InputError
from packcol.base.quoting import Quoted
from packcol.base.text import suggest
from packcol.base.units import SI_UNITS, Quantity, parse_quantity
from packcol.base.unmodelled import refuse_unmodelled
from packcol.case.case import Case
from packcol.case.inputs import describe_input
from packcol.column.build.correlations import bed_correlations, constants_with
from packcol.column.build.mixture import mixture_for
from packcol.packings.names import squeezed

LOG_FLOOR, _MIN_COMPLEMENT = 1e-300, 1e-16  # of x and of 1 - x, under a logarithm
_KELVINS_PER_STEP = 25.0
_SEARCH_HALF_WIDTH = 14.0  # a millionfold either way
_MAX_BED_HEIGHT = 500.0  # m
_FRACTION_LIMITS = (0.9, 1.1)  # an input whose upper limit lies between these is a fraction


def value_in_use(case: Case, path: str) -> float | str | None:
    """What the models take for a constant, a packing's field or a property. `path` is canonical."""
    parts = path.split(".")
    if "constants" in parts:
        return _constant(case, path, ".".join(parts[parts.index("constants") + 1 :]))
    if parts[0] == "packing":
        return _packing_field(case, ".".join(parts[1:-1]), parts[-1])
    if parts[0] == "component" and parts[-1] == "volatility_factor":
        return 1.0
    if parts[0] == "pair" and parts[-1] == "kij":
        kijs = mixture_for(case).models.kijs
        return kijs.get((min(indices := case.pairs[int(parts[1]) - 1].indices), max(indices)), (None,))[0]
    if parts[0] == "bed" and parts[-1] == "diameter":
        return case.column.diameter
    return _property(case, parts) if parts[0] in ("component", "pair") else None


def with_value_at(case: Case, path: str) -> Case:
    """The case with the value in use typed in at this path, if it has none there and one is known."""
    found = describe_input(case, path)
    if not found.kinds or case.get(path) is not None:
        return case
    value = value_in_use(case, found.path)
    if value is None:
        return case
    changes = {path: value}
    if found.path.endswith(".henry"):  # which would otherwise change the defaults
        spec = mixture_for(case).spec
        changes |= {f"mixture.{key}": getattr(spec, key) for key in ("eos", "vapor", "heat_of_mixing")}
    return case.replace(changes)


def _constant(case: Case, path: str, name: str) -> float:
    known: dict[str, float] = {}
    beds = [int(path.split(".")[1]) - 1] if path.startswith("bed.") else range(len(case.beds))
    for index in beds:
        for correlation, constants in constants_with(case, index, name).items():
            for constant, value in constants.items():
                known |= {constant: value, f"{correlation}.{constant}": value}
    for spelling, value in known.items():
        if spelling.lower() == name.lower():
            return value
    refuse_unmodelled(name, known, path)
    fix = suggest(name, [spelling for spelling in known if ("." in spelling) == ("." in name)])
    raise InputError(Fault(path, "No correlation in use has this constant", fix or "Try bed.transfer_factor"))


def _packing_field(case: Case, name: str, field: str) -> float | None:
    for index, bed in enumerate(case.beds):
        correlations = bed_correlations(case, index)
        packing = correlations.packing
        if packing and squeezed(name) in (squeezed(packing.name), squeezed(bed.packing or "")):
            geometries = correlations.describe()["geometry"].values()
            read = [fields[field]["value"] for fields in geometries if field in fields]
            return read[0] if read else packing.row_for((field,)).values.get(field)
    return None


def _property(case: Case, parts: list[str]) -> str | None:
    from packcol.results.equilibrium import property_report

    report = property_report(case)
    if parts[0] == "component":
        holders = [entry for entry in report["components"] if entry["name"] == ".".join(parts[1:-1])]
    else:
        pair = set(case.pairs[int(parts[1]) - 1].components)
        holders = [entry for entry in report["pairs"] if set(entry["components"]) == pair]
    rows = [row for holder in holders for row in holder["properties"] if row["property"] == parts[-1]]
    return f"{rows[0]['value']!r} {rows[0]['unit']}" if rows and rows[0]["value"] is not None else None


def logit(fraction: float) -> float:
    """ln(x / (1 - x)), kept finite at 0 and 1."""
    return math.log(max(fraction, LOG_FLOOR) / max(1.0 - fraction, _MIN_COMPLEMENT))


def quoted_at(path: str, value: float, kind: str, key: str = "") -> Quoted:
    """The SI value of an input or an output. Its path tells a diameter from a height, and a pressure drop."""
    quantity = "pressure_difference" if kind == "pressure" and "drop" in path else kind
    return Quoted(
        value, SI_UNITS.get(kind, ""), "diameter" if path.endswith("diameter") else quantity, key=key
    )


class SearchScale(Enum):
    """A coordinate in which a step of 1 is a large one, as `solver/roots.py` needs."""

    LOG = auto()  # ln(x)
    LOGIT = auto()  # for a fraction
    ASINH = auto()  # for an input of either sign
    TEMPERATURE = auto()  # T / 25 K


class Unknown(NamedTuple):
    """An input whose value is sought. Its values are in SI, and a point is a value on its scale."""

    path: str
    kind: str
    unit: str  # to show it in
    start: float
    min: float
    max: float
    scale: SearchScale

    def point_of(self, value: float) -> float:
        if self.scale is SearchScale.TEMPERATURE:
            return value / _KELVINS_PER_STEP
        if self.scale is SearchScale.ASINH:
            return math.asinh(value)
        return logit(value) if self.scale is SearchScale.LOGIT else math.log(max(value, LOG_FLOOR))

    def value_at(self, point: float) -> float:
        if self.scale is SearchScale.TEMPERATURE:
            value = point * _KELVINS_PER_STEP
        elif self.scale is SearchScale.ASINH:
            value = math.sinh(point)
        else:
            value = 1.0 / (1.0 + math.exp(-point)) if self.scale is SearchScale.LOGIT else math.exp(point)
        return min(max(float(value), self.min), self.max)

    @property
    def origin(self) -> float:
        return self.point_of(min(max(self.start, self.min), self.max))

    @property
    def bounds(self) -> tuple[float, float]:
        width = _SEARCH_HALF_WIDTH * (2 if self.scale in (SearchScale.ASINH, SearchScale.LOGIT) else 1)
        low, high = self.point_of(self.min), self.point_of(self.max)
        return max(low, self.origin - width), min(high, self.origin + width)

    def change_at(self, point: float) -> dict[str, Any]:
        return {self.path: Quantity(self.value_at(point), self.kind)}

    def in_words(self, value: float) -> str:
        """For the draft of a message."""
        return f"{quoted_at(self.path, value, self.kind, key=self.path):.5g}"


def unknown_at(case: Case, path: str) -> Unknown:
    """The input at a path, as an unknown. It starts from the case's own value, or else from a typical one."""
    found = describe_input(case, path)
    if not found.kinds or found.is_whole or found.min is None or found.max is None:
        problem = "This is not a number that can vary smoothly"
        raise InputError(Fault(path, problem, "Try its values in a sweep"))
    start, kind, unit, high = case.get(path), found.kind, found.typed_unit, found.max
    if start is None and ".until." in found.path and not found.path.endswith(".until.time"):
        raise InputError(
            Fault(path, "The step has no such stop to start from", "Give it a value in the case")
        )
    if kind is None or kind == "times_minimum" or not isinstance(start, float):
        (start, kind), unit = parse_quantity(found.example, found.kinds), None
    if found.path.endswith(".height") and start < _MAX_BED_HEIGHT:
        high = min(high, _MAX_BED_HEIGHT)
    if kind == "temperature" or found.min < 0:
        scale = SearchScale.TEMPERATURE if kind == "temperature" else SearchScale.ASINH
    else:
        is_fraction = _FRACTION_LIMITS[0] < high < _FRACTION_LIMITS[1]
        scale, high = (SearchScale.LOGIT, min(high, 1.0)) if is_fraction else (SearchScale.LOG, high)
        if not 0 < start < (1 if is_fraction else math.inf):
            start = parse_quantity(found.example, found.kinds).value
    return Unknown(found.path, kind, unit or SI_UNITS[kind], start, found.min, high, scale)
