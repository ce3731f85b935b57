"""The conditions under which the correlations were measured, and how far they disagree outside them."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import InputError, Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.column.build.absorber import water_index
from packcol.column.postprocessing import ProfilePoint
from packcol.column.solution import Solution
from packcol.correlations.alone import new_states, values_at
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.checks import DESIGN_FLOOD_FRACTION, minimum_wetting_rate
from packcol.correlations.choose import BedInputs, why_not
from packcol.correlations.define import TRANSFER_PARTS
from packcol.correlations.registry import find_correlation
from packcol.correlations.state import PROPERTIES_BEHIND
from packcol.results.pilot_scope import ABSORBER, STRIPPER, pilot_service, solvent_conditions


class MeasuredRange(NamedTuple):
    """Of one input of the correlations, in SI, with the unit and the scale in which a message gives it."""

    words: str
    low: float
    high: float
    unit: str
    scale: float = 1.0
    zero: float = 0.0

    def quoted(self, value: float, is_bare: bool = False) -> str:
        quantity = "absolute_pressure" if self.words == "pressure" else ""
        return f"{Quoted((value - self.zero) * self.scale, self.unit, quantity, is_bare):.3g}"


Scope = dict[str, MeasuredRange]
# Each is the range of the runs in validation/data, rounded outward.
ORGANIC: Scope = {
    "pressure": MeasuredRange("pressure", 5e3, 1.2e5, "bar", 1e-5),
    "surface_tension": MeasuredRange("surface tension", 0.010, 0.030, "mN/m", 1e3),
    "liquid_viscosity": MeasuredRange("liquid's viscosity", 1.5e-4, 1e-3, "mPa s", 1e3),
    "water": MeasuredRange("liquid's water", 0.0, 0.01, "mol%", 100.0),
}
COLD_WATER: Scope = {
    "pressure": MeasuredRange("pressure", 7e4, 1.5e5, "bar", 1e-5),
    "temperature": MeasuredRange("temperature", 273.15, 323.15, "degC", 1.0, 273.15),
    "surface_tension": MeasuredRange("surface tension", 0.028, 0.085, "mN/m", 1e3),
    "liquid_density": MeasuredRange("liquid's density", 950.0, 1250.0, "kg/m3"),
    "liquid_viscosity": MeasuredRange("liquid's viscosity", 5e-4, 2e-3, "mPa s", 1e3),
}
THIN_LIQUIDS: Scope = {
    "surface_tension": MeasuredRange("surface tension", 0.010, 0.085, "mN/m", 1e3),
    "liquid_viscosity": MeasuredRange("liquid's viscosity", 1.5e-4, 2e-3, "mPa s", 1e3),
}
BELOW_LOADING: Scope = THIN_LIQUIDS | {
    "pressure": MeasuredRange("pressure", 2e3, 1.5e5, "bar", 1e-5),
    "flood_fraction": MeasuredRange("load", 0.0, DESIGN_FLOOD_FRACTION, "% of flood", 100.0),
}
PILOT_PLANTS: dict[str, Scope] = {
    ABSORBER: {
        "pressure": MeasuredRange("pressure", 9.5e4, 1.2e5, "bar", 1e-5),
        "temperature": MeasuredRange("temperature", 308.15, 358.15, "degC", 1.0, 273.15),
        "MEA": MeasuredRange("solvent's MEA", 0.25, 0.36, "wt%", 100.0),
        "loading": MeasuredRange("loading", 0.05, 0.55, "mol/mol"),
        "liquid_velocity": MeasuredRange("liquid load", 8 / 3600, 40 / 3600, "m3/(m2 h)", 3600.0),
    },
    STRIPPER: {
        "pressure": MeasuredRange("pressure", 1.7e5, 2e5, "bar", 1e-5),
        "temperature": MeasuredRange("temperature", 363.15, 398.15, "degC", 1.0, 273.15),
        "MEA": MeasuredRange("solvent's MEA", 0.22, 0.36, "wt%", 100.0),
        "loading": MeasuredRange("loading", 0.05, 0.5, "mol/mol"),
        "liquid_velocity": MeasuredRange("liquid load", 10 / 3600, 50 / 3600, "m3/(m2 h)", 3600.0),
    },
}
_FAR_TEMPERATURE, _FAR_PRESSURE = 353.15, 1e6  # K and Pa. They are judgments.

# The published sets that were made for this service and are in wide use, beside the default. A judgment too.
_CREDIBLE = {
    ("distillation", "sheet"): ("rocha-1996", "hanley-2012", "olujic-2004", "billet-1999"),
    ("distillation", "gauze"): ("rocha-1996", "bravo-1985", "hanley-2012"),
    ("distillation", "random"): ("bravo-1982-3m", "hanley-2012", "billet-1999", "song-wang"),
    ("absorption", "sheet"): ("song-wang", "hanley-2012", "billet-1999", "rocha-1996"),
    ("absorption", "gauze"): ("rocha-1996", "bravo-1985", "hanley-2012"),
    ("absorption", "random"): ("onda-1968", "song-wang", "hanley-2012", "billet-1999"),
}


def bed_conditions(solution: Solution, bed: int) -> dict[str, Array]:
    """The inputs of the scopes along a bed. Those that the mixture lacks are left out."""
    points, mixture = solution.profiles[bed][1], solution.physics.mixture
    states, flows = points["state"], points["liquid"]["flows"]
    known = (name for name in PROPERTIES_BEHIND if mixture.has(*PROPERTIES_BEHIND[name]))
    conditions = {name: states[name] for name in (*known, "flood_fraction") if states[name].all()}
    if (water := water_index(mixture)) is not None:
        conditions["water"] = flows[:, water] / flows.sum(axis=1)
    return conditions | solvent_conditions(solution, bed)


def outside(scope: Scope, conditions: dict[str, Array]) -> list[str]:
    """Each way in which a bed lies outside a scope, as the draft of a message."""
    found = []
    for name in (name for name in scope if name in conditions):
        limits, low, high = scope[name], conditions[name].min(), conditions[name].max()
        if low < limits.low or high > limits.high:
            worst = limits.quoted(high if high > limits.high else low)
            span = " to ".join(limits.quoted(limit, is_bare=True) for limit in (limits.low, limits.high))
            found.append(f"the {limits.words} is {worst} ({span} were measured)")
    return found


def unlike_a_test_bed(solution: Solution, bed: int, conditions: dict[str, Array]) -> list[str]:
    """The errors of mass transfer are those of evenly and fully wetted beds, well below flood."""
    packing, found = solution.physics.correlations[bed].packing, []
    if (flood := conditions.get("flood_fraction", np.zeros(1)).max()) > DESIGN_FLOOD_FRACTION:
        found.append(f"the bed is at {100 * flood:.0f} % of flood")
    if packing and 3600 * conditions.get("liquid_velocity", np.ones(1)).min() < minimum_wetting_rate(packing):
        found.append("the liquid load is below the minimum wetting rate")
    return found + ["the liquid is maldistributed"] * bool(solution.beds[bed].maldistribution)


def absorber_notices(solution: Solution, bed: int) -> Iterator[Notice]:
    """An absorber's published correlations were measured on cold water, and checked with MEA."""
    roles = solution.physics.correlations[bed].roles
    films = [roles[part] for part in ("kG", "kL") if part in roles]
    if not solution.physics.case.absorber or all(b.is_given or b.correlation.status == "user" for b in films):
        return
    conditions, service = bed_conditions(solution, bed), pilot_service(solution, bed)
    if ways := outside(PILOT_PLANTS[service] if service else COLD_WATER, conditions):
        hottest = PILOT_PLANTS[service]["temperature"].high if service else _FAR_TEMPERATURE
        is_far = any(
            conditions.get(name, np.zeros(1)).max() > limit
            for name, limit in (("temperature", hottest), ("pressure", _FAR_PRESSURE))
        )
        checked, doubt = (
            (f"an MEA {service} only in the range of its pilot runs", "further off than there")
            if service
            else ("absorbers only on cold water near 1 atm, and with MEA on sheet metal", "off severalfold")
        )
        message = (
            f"We have checked mass transfer in {checked}, and here {enumeration(ways)}. "
            f"The height of a transfer unit may be {doubt}. Run `packcol compare` for the spread."
        )
        yield Notice("beyond-measurements", message, "serious" if is_far else None, "absorber")


def middle_of(solution: Solution, bed: int) -> ProfilePoint:
    return solution.points_at(bed, np.array([solution.beds[bed].height / 2]))[0]


def film_resistances(point: ProfilePoint) -> tuple[float, float]:
    """The key's HG and lambda HL, in m."""
    return float(point.HG), float(point.state.stripping_factor * point.HL)


@lru_cache(maxsize=64)
def _alone(inputs: BedInputs, name: str) -> BedCorrelations | None:
    correlation = find_correlation(name)
    try:
        return None if why_not(correlation, inputs) else BedCorrelations(inputs, correlation, *TRANSFER_PARTS)
    except InputError:
        return None


def _enhanced(point: ProfilePoint, key: int, kL: float) -> float:
    """Another kL with this point's reaction. By Danckwerts, (E kL)^2 = kL^2 + k D at a finite rate."""
    factor, free = max(float(point.enhancement[key]), 1.0), float(point.free_fraction)
    if not (free and point.HL):
        return factor * kL
    own = point.state.liquid_velocity / (point.HL * point.area * free)
    return free * math.sqrt(kL**2 + own**2 * (1.0 - factor**-2))


def transfer_spread(solution: Solution, bed: int) -> dict[str, Any] | None:
    """The `low` and `high` HG + lambda HL of the credible `correlations`, over this result's, at mid-bed."""
    mixture, inputs = solution.physics.mixture, solution.physics.correlations[bed].inputs
    if (packing := inputs.packing) is None or inputs.lacking_properties:
        return None
    point = middle_of(solution, bed)
    first = solution.beds[bed].first_key
    second = solution.beds[bed].second_key if solution.beds[bed].is_boiling else first
    state = {name: float(getattr(point.state, name)) for name in PROPERTIES_BEHIND}
    for name, phase, stream in (
        ("gas", mixture.vapor, point.vapor),
        ("liquid", mixture.liquid, point.liquid),
    ):
        flows = stream.flows[: mixture.count]
        at_state = phase(flows / flows.sum(), stream.temperature, stream.pressure)
        state[f"{name}_diffusivity"] = float(at_state.diffusivity[first, second])
    own, ratios = sum(film_resistances(point)), {}
    inputs = inputs._replace(transfer=None, named=(), constant_names=frozenset())
    for name in _CREDIBLE[inputs.service, packing.kind]:
        if other := _alone(inputs, name):
            values = values_at(other, new_states(state))
            by_gas = state["gas_velocity"] / values["kG"]
            kL = _enhanced(point, first, values["kL"])
            by_liquid = state["stripping_factor"] * state["liquid_velocity"] / kL
            ratios[name] = (by_gas + by_liquid) / values["area"] / own if own > 0 else math.nan
    ratios = {name: ratio for name, ratio in ratios.items() if 0 < ratio < math.inf}
    if len(ratios) < 2:
        return None
    return {"low": min(ratios.values()), "high": max(ratios.values()), "correlations": list(ratios)}
