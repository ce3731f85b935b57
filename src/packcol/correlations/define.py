"""How a correlation is defined: its kernels, its constants, its ranges, and what the catalog says of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, cast

from numba.extending import is_jitted

from packcol.base.quoting import Quoted, QuotedRange, as_written
from packcol.correlations.state import LocalState, PackingView

Kernel = Callable[..., float]
RangeValue = Callable[[LocalState, PackingView], Any]

NONE = "none"
NOMINAL = "nominal"
RANDOM = ("random",)
STRUCTURED = ("sheet", "gauze")
TRANSFER_PARTS = ("kG", "kL", "area")
# What a correlation can give. models/__init__.py has their meanings and units.
PARTS = (*TRANSFER_PARTS, "holdup", "pressure_drop", "loading", "flooding", "flood_gradient", "hetp")

REVIEW = "Wang, Yuan and Yu, Ind. Eng. Chem. Res. 44 (2005) 8715"


class Constant(NamedTuple):
    default: float | Callable[[PackingView], float | None] | None
    meaning: str = ""
    is_guess: bool = False  # the default only starts a fit, so a result that rests on it is warned of


def constant(
    default: float | Callable[[PackingView], float | None] | None, meaning: str = "", is_guess: bool = False
) -> float:
    """Declares a number that `[model] constants` may set, and must set where the default is None."""
    return cast(float, Constant(default, meaning, is_guess))


def precomputed(function: Callable[[PackingView, Any], float]) -> float:
    """Declares a number that is worked out once for a bed, from the packing and the constants."""
    return cast(float, function)


def python_function(function: Any) -> Any:
    """The Python function behind a kernel. Anything else is returned as it is."""
    return function.py_func if is_jitted(function) else function


def range_of(quantity: str, unit: str, value: RangeValue) -> Callable[..., "Range"]:
    """A function (low, high, *parts) that gives a range of this quantity."""
    return lambda low, high, *parts: Range(quantity, low, high, value, unit, parts)


@dataclass(frozen=True)
class Range:
    """Where a correlation was fitted. `value(state, packing)` is plain Python, and is given arrays."""

    quantity: str
    low: float
    high: float
    value: RangeValue
    unit: str = ""
    parts: tuple[str, ...] = ()  # the parts that it limits, if not all

    # The usual ones, as Range.NAME(low, high, *parts), in the units that papers use.
    liquid_load = range_of("liquid load", "m3/(m2 h)", lambda s, _: 3600 * s.liquid_velocity)
    liquid_flux = range_of("liquid mass flux", "kg/(m2 s)", lambda s, _: s.liquid_velocity * s.liquid_density)
    f_factor = range_of("F-factor", "Pa^0.5", lambda s, _: s.gas_velocity * s.gas_density**0.5)
    liquid_viscosity = range_of("liquid viscosity", "mPa s", lambda s, _: 1e3 * s.liquid_viscosity)
    surface_tension = range_of("surface tension", "mN/m", lambda s, _: 1e3 * s.surface_tension)
    pressure = range_of("pressure", "bar", lambda s, _: 1e-5 * s.pressure)
    bed_height = range_of("bed height", "m", lambda s, _: s.bed_height)
    specific_area = range_of("specific area", "m2/m3", lambda _, p: p.specific_area)
    nominal_size = range_of("nominal size", "mm", lambda _, p: 1e3 * p.nominal_size)
    liquid_reynolds = range_of(
        "liquid Reynolds number",
        "",
        lambda s, p: s.liquid_velocity * s.liquid_density / (p.specific_area * s.liquid_viscosity),
    )

    @property
    def measures(self) -> str:
        """Its quantity for `Quoted`, where the unit does not tell."""
        return {"pressure": "absolute_pressure", "column diameter": "diameter"}.get(self.quantity, "")

    def quoted(self, spec: str) -> str:
        """The limits, for the draft of a message."""
        if self.high == math.inf:
            return f"above {Quoted(self.low, self.unit, self.measures):{spec}}"
        if self.low in (0, -math.inf):
            return f"up to {Quoted(self.high, self.unit, self.measures):{spec}}"
        return f"{QuotedRange(self.low, self.high, self.unit, self.measures):{spec}}"

    def __str__(self) -> str:
        return as_written(self.quoted("g"))


# A state does not say what its liquid is, so "fitted to aqueous liquids" is checked by the surface tension.
AQUEOUS = Range.surface_tension(45, math.inf)
Y_TYPE = Range("angle", 40, 50, lambda _, packing: math.degrees(packing.angle), "degrees")


@dataclass(frozen=True, eq=False)
class Correlation:
    """One published model.

    Each of `parts` is a kernel `(state, packing, constants, shared)`, less any last arguments that it does
    not read, or a table of kernels by kind of packing. What a part needs is read off its code.
    """

    name: str
    authors: str
    read_in: str
    status: Literal["confirmed", "corrected", "as printed", "incomplete", "recalled", "unavailable", "user"]
    parts: Mapping[str, Kernel | Mapping[str, Kernel]] = field(default_factory=dict)
    # The correlation, "none" or "nominal" that goes with it, for each part that it does not give.
    pairs: Mapping[str, str] = field(default_factory=dict)
    kinds: tuple[str, ...] = RANDOM + STRUCTURED
    # A class whose attributes declare them. By default, the most derived that annotates a kernel's argument.
    constants: type | None = None
    # A kernel that fills the struct `shared`, once a height, with what several parts need. NaN is failure.
    shared: Kernel | None = None
    # Where kG or kL is a pure power of its diffusivity, that power: the kernel then runs once a height.
    diffusivity_powers: Mapping[str, float] = field(default_factory=dict)
    # Fields of a packing that it reads but can do without. They are then NaN.
    optional_fields: frozenset[str] = frozenset()
    ranges: tuple[Range, ...] = ()
    fitted_to: str = ""
    # The source in the packing catalog whose geometry it was fitted with, if that matters.
    geometry_source: str | None = None
    # For the catalog: what was corrected, or why the correlation is unavailable.
    note: str = ""
    # A warning for each result that uses it, or a function of the packing that gives one or None.
    caution: str | Callable[[PackingView], str | None] | None = None

    def kernel_for(self, part: str, kind: str | None) -> Kernel:
        given = self.parts[part]
        return (given.get(kind or "") or next(iter(given.values()))) if isinstance(given, Mapping) else given

    @property
    def kernels(self) -> list[Kernel]:
        """Those of all its parts, on every kind of packing, and the step that they share."""
        by_kind = (given.values() if isinstance(given, Mapping) else [given] for given in self.parts.values())
        return [*(kernel for own in by_kind for kernel in own), *filter(None, [self.shared])]

    def source_of(self, part: str) -> str | None:
        """The name of what supplies this part when this correlation is chosen, if it says."""
        if part in self.parts or (part == "flooding" and "flood_gradient" in self.parts):
            return self.name
        return self.pairs.get(part)

    @property
    def is_transfer_set(self) -> bool:
        """Whether it settles kG, kL and the area, by itself or through its pairs."""
        return all(self.source_of(part) for part in TRANSFER_PARTS)

    @cached_property
    def declared(self) -> dict[str, Constant | Callable[[PackingView, Any], float]]:
        """Every field of the kernels' `constants`, in order: a constant, or what precomputes it."""
        kernels = (python_function(self.kernel_for(part, None)) for part in self.parts)
        annotated = (kernel.__annotations__.get("constants", object) for kernel in kernels)
        owner = self.constants or max(annotated, key=lambda cls: len(cls.__mro__), default=object)
        fields = {name: value for base in owner.__mro__[-2::-1] for name, value in vars(base).items()}
        return {
            name: Constant(value) if isinstance(value, float) else value
            for name, value in fields.items()
            if not name.startswith("__")
        }

    @cached_property
    def named_constants(self) -> dict[str, Constant]:
        """Those that a user may set."""
        return {name: value for name, value in self.declared.items() if isinstance(value, Constant)}
