"""[column], [[bed]], [[sample]] and [packing.NAME]: the equipment."""

import math
from itertools import pairwise
from typing import Any

from packcol.case.catalogs import check_own_packing, fold_packing_name
from packcol.case.reader import Place, Reader
from packcol.case.rules import ComponentName, Keyword, Text
from packcol.case.rules.collections import Keyed, ListOf, MeasureOrTable
from packcol.case.rules.numbers import BELOW_ONE, HUGE, Integer, Measure, number
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, key, table
from packcol.case.sections import MAX_BEDS, MAX_CURVE_POINTS
from packcol.case.sections.model import ModelSection
from packcol.packings.fields import FIELDS, FRACTION_FIELDS, KINDS, SIGNED_FIELDS

_MAX_HEIGHT, _MAX_MALDISTRIBUTION = 2000, 0.95
DIAMETER = Measure("length", "0.4 m", 1e-4, 100)
_HETP = Measure("length", "0.35 m", 1e-5, 100)
_GRADIENT = Measure("pressure_gradient", "2 mbar/m", 0, 1e6)
_CURVE = "{ f_factor = [...], values = [...] }"


class ColumnSection(CaseSection):
    diameter: float = key(DIAMETER, "The inside diameter.", REQUIRED)
    pressure: float = key(Measure("pressure", "1 atm", 0.01, 1e8), "The pressure at the top.", REQUIRED)
    heat_loss: float = key(
        Measure("duty", "10 W", -1e10, 1e10),
        "Heat lost through the wall, spread evenly over the packed height. A gain is negative.",
        0.0,
    )
    keys: tuple[int, int] | None = key(
        ListOf(ComponentName(), 2, 2),
        "The two key components, for which the stages and the HETP are computed. By default they are the "
        "components that the specifications name, or else the most abundant.",
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if self.keys and self.keys[0] is not None and self.keys[0] == self.keys[1]:
            reader.refuse((*place, "keys"), "These are one component", "Name two", self._typed["keys"])


class CurveSection(CaseSection):
    """A vendor's values against the F-factor. A single value has an empty `f_factor`."""

    f_factor: tuple[float, ...] = key(
        ListOf(Measure("f_factor", "1.5 Pa^0.5", 0, 1e3), 1, MAX_CURVE_POINTS),
        "The F-factors of the vendor's curve, in increasing order.",
        REQUIRED,
    )
    values: tuple[float, ...]

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if not self.f_factor or not self.values or None in self.f_factor:
            return
        if len(self.f_factor) != len(self.values):
            problem = f"f_factor has {len(self.f_factor)} entries and values has {len(self.values)}"
            reader.refuse(place, problem, "Give one value for each F-factor")
        elif any(a >= b for a, b in pairwise(self.f_factor)):
            reader.refuse((*place, "f_factor"), "These must rise", "Sort the points", self._typed["f_factor"])


class HetpCurveSection(CurveSection):
    values: tuple[float, ...] = key(
        ListOf(_HETP, 1, MAX_CURVE_POINTS), "The HETP at each F-factor.", REQUIRED
    )


class GradientCurveSection(CurveSection):
    values: tuple[float, ...] = key(
        ListOf(_GRADIENT, 1, MAX_CURVE_POINTS), "The pressure gradient at each F-factor.", REQUIRED
    )


class BedSection(CaseSection):
    packing: str | None = key(
        Text(), "The name of a packing in the catalog, or of a `[packing.NAME]` table in this case."
    )
    height: float = key(Measure("length", "3 m", 1e-9, _MAX_HEIGHT), "The packed height.", REQUIRED)
    diameter: float | None = key(DIAMETER, "This bed's diameter, if it is not the column's.")
    model: ModelSection = table("Correlations for this bed alone. They override the same keys of `[model]`.")
    transfer_factor: float = key(
        number("0.8", max=1e6), "A factor that multiplies the bed's rates of mass and heat transfer.", 1.0
    )
    pressure_drop_factor: float = key(
        number("1.2", 0, 1e6), "A factor that multiplies the bed's pressure gradient.", 1.0
    )
    foaming_factor: float = key(
        number("0.85", 0.01, 1),
        "A factor that multiplies the load at flood, to derate the bed for a liquid that foams.",
        1.0,
    )
    maldistribution: float = key(
        number("0.05", 0, _MAX_MALDISTRIBUTION, hint='Write it like 0.05 or "5 %", up to 95 %'),
        "The liquid maldistribution. One half of the bed gets this fraction more liquid than the mean, "
        "and the other half gets this fraction less.",
        0.0,
    )
    inactive_height: float = key(
        Measure("length", "0.2 m", 0, _MAX_HEIGHT),
        "The part of the packed height in which no transfer takes place.",
        0.0,
    )
    distributor_pressure_drop: float = key(
        Measure("pressure_difference", "1 mbar", 0, 1e7), "The pressure lost in this bed's distributor.", 0.0
    )
    hetp: CurveSection | None = key(
        MeasureOrTable(_HETP, HetpCurveSection, _CURVE),
        "A vendor's HETP, as one value or as a curve against the F-factor. The mass transfer "
        "coefficients are scaled to give this HETP.",
    )
    stages: float | None = key(
        number("12", max=1e6),
        "The number of equilibrium stages in the bed. It sets the HETP to the height divided by this number.",
    )
    pressure_drop: CurveSection | None = key(
        MeasureOrTable(_GRADIENT, GradientCurveSection, _CURVE),
        "A vendor's pressure gradient, as one value or as a curve against the F-factor.",
    )

    _alternatives = (OneOf(("hetp", "stages")),)

    @property
    def stage_count(self) -> float:
        """The stages that its one HETP gives, after derating; NaN if it has no such HETP."""
        hetp = self.hetp.values[0] if self.hetp and len(self.hetp.values) == 1 else math.nan
        return (self.height - self.inactive_height) * self.transfer_factor / hetp

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        if self.inactive_height and self.height and self.inactive_height >= self.height:
            problem = f"This leaves nothing of the bed's {self.as_typed('height')}"
            reader.refuse(
                (*place, "inactive_height"), problem, "Make it less", self._typed["inactive_height"]
            )
        curves: dict[str, Any] = {}
        hetp = self.height / self.stages if self.height and self.stages else self.hetp
        if isinstance(hetp, float):
            curves["hetp"] = HetpCurveSection._of(f_factor=(), values=(hetp,))
        if isinstance(self.pressure_drop, float):
            curves["pressure_drop"] = GradientCurveSection._of(f_factor=(), values=(self.pressure_drop,))
        return curves


class SampleSection(CaseSection):
    name: str = key(Text(), "The point's name in the result.", REQUIRED)
    bed: int = key(
        Integer(1, MAX_BEDS),
        "The number of the bed, counted from the top. It is required if there are several beds.",
        1,
    )
    height: float = key(
        Measure("length", "55 mm", 0, _MAX_HEIGHT),
        "The height of the point above the bottom of its bed.",
        REQUIRED,
    )


_BY_KIND = {
    "number": number("0.75"),
    "length": Measure("length", "25 mm", 1e-6, 10),
    "specific_area": Measure("specific_area", "250 m2/m3", 1, 1e5),
    "inverse_length": Measure("inverse_length", "20 1/ft", max=1e6),
    "angle": Measure("angle", "45 deg", max=math.pi / 2, hint="Give it from the horizontal, up to 90 deg"),
    "surface_tension": Measure("surface_tension", "75 mN/m", 1e-6, 3),
}
_BY_NAME = {
    "void_fraction": number("0.95", 0.01, BELOW_ONE, hint='Write it like 0.95 or "95 %"'),
    **dict.fromkeys(FRACTION_FIELDS, number("0", 0, 1)),
    **dict.fromkeys(SIGNED_FIELDS, number("0.75", -HUGE)),
}


class PackingSection(CaseSection):
    kind: str | None = key(Keyword(*KINDS), "The kind of packing.")
    material: str | None = key(Text(lower=True), "The packing's material, such as metal, plastic or ceramic.")
    # The catalog's list of fields is the one source of the other keys.
    vars().update(
        {
            name: key(_BY_NAME.get(name) or _BY_KIND[kind], f"{text[0].upper()}{text[1:]}.")
            for name, (kind, text) in FIELDS.items()
        }
    )

    name: str

    @property
    def values(self) -> dict[str, float | str]:
        """Everything given, by key."""
        return dict(self._values)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        name = str(place[-1])
        is_read = len(self._values) == len(self._typed) and None not in self._values.values()
        if reader.is_restructured and is_read:
            check_own_packing(name, self._values, reader)
        return {"name": " ".join(name.split())}


class KeyedByPacking(Keyed):
    def identify(self, name: str, reader: Reader) -> str:
        return fold_packing_name(Text().read(name, (), reader))
