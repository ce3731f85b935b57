"""The numbers that can describe a packing, and what each must satisfy. Each is a key of `[packing.NAME]`."""

import math
from collections.abc import Mapping
from typing import Any, cast

from packcol.base.errors import Fault, InputError

KINDS = ("random", "sheet", "gauze")
_BELOW, _ABOVE = (f"Shulman's area {side} 2 kg/(m2 s) of liquid" for side in ("below", "above"))


def _field(description: str, dimension: str = "number") -> float:
    return cast(float, (dimension, description))


class _FittedFields:
    """These hold only with the area and the voids that they were regressed with."""

    C_S = _field("Billet and Schultes's constant for the loading point")
    C_Fl = _field("Billet and Schultes's constant for the flood point")
    C_h = _field("Billet and Schultes's constant for the holdup")
    C_P = _field("Billet and Schultes's constant for the pressure drop")
    C_L = _field("Billet and Schultes's constant for the liquid film")
    C_V = _field("Billet and Schultes's constant for the gas film")
    stichlmair_C1 = _field("Stichlmair's friction factor: coefficient of 1/Re")
    stichlmair_C2 = _field("Stichlmair's friction factor: coefficient of 1/Re^0.5")
    stichlmair_C3 = _field("Stichlmair's friction factor: constant term")
    F_SE = _field("Rocha's surface enhancement factor")
    sherwood_m = _field("Sherwood and Holloway's coefficient, in feet, pounds and hours")
    sherwood_n = _field("Sherwood and Holloway's exponent")
    murch_K1 = _field("Murch's coefficient, for an HETP in inches")
    murch_K2 = _field("Murch's exponent of the gas flux")
    murch_K3 = _field("Murch's exponent of the column diameter")
    strigle_m = _field("Strigle's constant, for an HETP in feet")
    brunazzi_A = _field("Brunazzi and Paglianti's coefficient for the liquid film")
    shulman_low_m = _field(f"{_BELOW}: coefficient")
    shulman_low_n0 = _field(f"{_BELOW}: exponent of the gas load at no liquid")
    shulman_low_n1 = _field(f"{_BELOW}: rise of that exponent with the liquid flux")
    shulman_low_p = _field(f"{_BELOW}: exponent of the liquid flux")
    shulman_high_m = _field(f"{_ABOVE}: coefficient")
    shulman_high_n0 = _field(f"{_ABOVE}: exponent of the gas load at no liquid")
    shulman_high_n1 = _field(f"{_ABOVE}: rise of that exponent with the liquid flux")
    shulman_high_p = _field(f"{_ABOVE}: exponent of the liquid flux")


class PackingFields(_FittedFields):
    """Every field, in SI."""

    specific_area = _field("dry surface per volume of bed", "specific_area")
    void_fraction = _field("open fraction of the dry bed's volume")
    nominal_size = _field("nominal size of a piece of random packing", "length")
    corrugation_base = _field("base of a corrugation's triangle", "length")
    corrugation_side = _field("side of a corrugation's triangle", "length")
    crimp_height = _field("height of a corrugation's triangle", "length")
    angle = _field("slope of the corrugations, from the horizontal", "angle")
    element_height = _field("height of one layer of structured packing", "length")
    hole_fraction = _field("perforated fraction of a sheet")
    packing_factor = _field("packing factor Fp of the generalized pressure-drop chart", "inverse_length")
    dry_packing_factor = _field("Robbins's dry packing factor Fpd", "inverse_length")
    critical_surface_tension = _field("critical surface tension of the material", "surface_tension")
    sphere_diameter = _field("diameter of the sphere that has the surface of one piece", "length")
    form_factor = _field("open fraction of the wall of one piece")
    saddle = _field("1 for a saddle, 0 for a ring")


# name -> (dimension, description)
FIELDS: dict[str, tuple[str, str]] = {
    name: field for cls in PackingFields.__mro__ for name, field in vars(cls).items() if name[0] != "_"
}
FITTED_FIELDS = frozenset(vars(_FittedFields)).intersection(FIELDS)
# These may be zero or negative; every other field is positive, or zero where it is a fraction.
SIGNED_FIELDS = frozenset(
    {"stichlmair_C1", "stichlmair_C2", "sherwood_n", "murch_K2", "murch_K3", "strigle_m"}
    | {name for name in FIELDS if name.startswith("shulman_") and not name.endswith("_m")}
)
FRACTION_FIELDS = frozenset({"hole_fraction", "form_factor", "saddle"})
CORRUGATION = ("corrugation_base", "corrugation_side", "crimp_height")


def check_values(name: str, kind: str | None, numbers: Mapping[str, Any]) -> None:
    """Raise an InputError that lists every impossible value of `[packing.name]`."""
    faults = [
        Fault(f"packing.{name}.{field}", problem, value=value)
        for field, value in numbers.items()
        if (problem := _problem(field, value))
    ]
    if kind is not None and kind not in KINDS:
        faults.append(Fault(f"packing.{name}.kind", "No such kind", f"Write one of {', '.join(KINDS)}", kind))
    if not faults and (side := numbers.get("corrugation_side")):
        # Measured folds are rounded, so only a side that cannot reach at all is refused.
        reach = max(numbers.get("crimp_height", 0.0), numbers.get("corrugation_base", 0.0) / 2)
        if side < 0.9 * reach:
            problem = "A side cannot be shorter than the crimp height or than half the base"
            faults.append(Fault(f"packing.{name}.corrugation_side", problem))
    if faults:
        raise InputError(faults)


def _problem(field: str, value: Any) -> str | None:
    if field not in FIELDS:
        from difflib import get_close_matches

        return f"A packing has no such key. The nearest is {get_close_matches(field, FIELDS, 1, 0)[0]}"
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return "It must be a finite number"
    if field == "void_fraction":
        return None if 0 < value < 1 else "It must lie between 0 and 1"
    if field == "angle":
        is_upright = 0 < value <= math.pi / 2
        return None if is_upright else "It must lie between 0 and 90 degrees from the horizontal"
    if field == "saddle":
        return None if value in (0, 1) else "It must be 1 for a saddle or 0 for a ring"
    if field in FRACTION_FIELDS:
        return None if 0 <= value < 1 else "It must be at least 0 and below 1"
    return None if value > 0 or field in SIGNED_FIELDS else "It must be positive"
