"""What every reduction needs of the bed: its size, its pressure, its equilibria and its correlations."""

import math

import numpy as np

from packcol.base.errors import Notice
from packcol.base.numerics import Array, Matrix, circle_area
from packcol.base.quoting import Quoted
from packcol.case.case import Case
from packcol.column.build.correlations import bed_inputs
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import Address
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.evaluate import evaluate_bed
from packcol.correlations.state import VOLATILITY_INPUTS, LocalState
from packcol.flux.point import Bed, Point, point_at, set_liquid_load, set_vapor_load
from packcol.flux.transfer_units import update_volatility
from packcol.properties.equilibrium import bubble_point
from packcol.properties.k_values import k_values
from packcol.properties.mixture import PhaseEquilibrium, PropertyPackage
from packcol.properties.structs import Equilibrium, MixtureData, PhaseState

Values = dict[str, float]  # a run's readings or results by name, in SI. NaN is undefined
Reduced = tuple[Values, list[Notice]]
Flowing = tuple[PhaseState, float]  # a phase, and its flow in mol/s

_BUBBLE_TOLERANCE = 1e-11


class Unreducible(ValueError):
    """A run whose readings cannot be reduced. Its text is the cause."""


def diameter_of(case: Case) -> float:
    diameters = {bed.diameter or case.column.diameter for bed in case.beds}
    if len(diameters) > 1:
        raise Unreducible("The beds differ in diameter, so they have no one load. Use fit for such a column")
    return diameters.pop()


def cross_section(case: Case) -> float:
    return circle_area(diameter_of(case))


def packed_height(case: Case) -> float:
    return sum(bed.height for bed in case.beds)


def nominal_area(case: Case) -> float:
    """The specific area of the first bed's packing, in m2/m3; NaN if it has none."""
    packing = bed_inputs(case, 0).packing
    return packing.row_for(("specific_area",)).values.get("specific_area", math.nan) if packing else math.nan


def bottom_pressure(case: Case, readings: Values) -> float:
    """The top's pressure, plus the drop if that was measured."""
    for path in ("bottom.vapor.pressure", "bottom.liquid.pressure", "still.pressure"):
        if path in readings:
            return readings[path]
    drop = readings.get("summary.pressure_drop", readings.get("beds.1.pressure_drop", 0.0))
    return case.column.pressure + max(drop, 0.0)


def saturated(
    mixture: PropertyPackage, z: Array, pressure: float, is_vapor: bool = False
) -> PhaseEquilibrium:
    """A liquid's bubble point, or a vapor's dew point. A sample that has none cannot be reduced."""
    if (point := (mixture.dew_point if is_vapor else mixture.bubble_point)(z, pressure)) is None:
        raise Unreducible(
            f"A sample has no {'dew' if is_vapor else 'bubble'} point at {Quoted(pressure, 'Pa'):.4g}"
        )
    return point


def saturated_vapor(mixture: PropertyPackage, y: Array, pressure: float) -> PhaseState:
    return mixture.vapor(y, saturated(mixture, y, pressure, is_vapor=True).temperature, pressure)


@kernel
def _fill_k_values(
    mixture: MixtureData, state: Equilibrium, x: Matrix, y: Matrix, T: Array, K: Matrix
) -> None:
    for row in range(len(x)):
        for i in range(mixture.n):
            state.liquid.composition[i], state.vapor.composition[i] = x[row, i], y[row, i]
        state.temperature = T[row]
        k_values(mixture, state)
        for i in range(mixture.n):
            K[row, i] = state.K[i]


def k_values_along(
    mixture: PropertyPackage, x: Array, y: Array, temperature: Array, pressure: float
) -> Array:
    """`k_values` for each row, in one call: entering a kernel costs far more than a K does."""
    state, K = Equilibrium.new(), np.empty_like(x)
    state.pressure = pressure
    _fill_k_values(mixture.data, state, x, y, temperature, K)
    return K


@kernel
def _fill_bubble_k_values(mixture: MixtureData, state: Equilibrium, x: Matrix, P: Array, K: Matrix) -> bool:
    for row in range(len(x)):
        for i in range(mixture.n):
            state.liquid.composition[i] = state.vapor.composition[i] = x[row, i]
        state.pressure = P[row]
        if not bubble_point(mixture, state, _BUBBLE_TOLERANCE):
            return False
        for i in range(mixture.n):
            K[row, i] = state.K[i]
    return True


def bubble_k_values_along(mixture: PropertyPackage, x: Array, pressures: Array) -> Array:
    """The K of `PropertyPackage.bubble_point` for each row, in one call."""
    state, K = Equilibrium.new(), np.empty_like(x)
    if not _fill_bubble_k_values(mixture.data, state, x, pressures, K):
        raise Unreducible(f"A sample has no bubble point at {Quoted(state.pressure, 'Pa'):.4g}")
    return K


def normalized(amounts: Array) -> Array:
    """The fractions of the total, in each row."""
    return amounts / amounts.sum(axis=-1, keepdims=True)


@kernel
def _set_loads(point: Address, bed: Bed) -> None:
    set_vapor_load(point_at(point), bed)
    set_liquid_load(point_at(point), bed)


def evaluated_state(
    case: Case,
    mixture: PropertyPackage,
    correlations: BedCorrelations,
    keys: tuple[int, int],
    phases: tuple[Flowing, Flowing],
    **known: float,
) -> LocalState:
    """The first bed's correlations, evaluated for a vapor and a liquid by the simulator's own kernels.

    `keys` are a boiling pair, or a solute and its solvent. `known` are inputs that the caller has computed.
    """
    point, bed = Point.new(), Bed.new()
    (point.vapor, point.vapor_flow), (point.liquid, point.liquid_flow) = phases
    point.values.pressure, point.tolerance = point.vapor.pressure, _BUBBLE_TOLERANCE
    bed.mixture, bed.is_boiling = mixture.address, case.kind != "absorber"
    bed.height, bed.diameter, (bed.first_key, bed.second_key) = case.beds[0].height, diameter_of(case), keys
    point.cross_section, state = cross_section(case), point.state
    _set_loads(address_of(point), bed)
    state.stripping_factor = state.relative_volatility = state.surface_tension_change = math.nan
    roles = correlations.roles.values()
    is_read = any(bound.is_plain_python or VOLATILITY_INPUTS & bound.reads.inputs for bound in roles)
    if is_read and not update_volatility(point, bed):
        raise Unreducible("A correlation needs the volatility, and the mean liquid has no bubble point")
    for name, value in known.items():
        setattr(state, name, value)
    evaluate_bed(correlations.record, state)
    return state


def area_values(case: Case, area: float) -> Values:
    """An area in m2/m3, over the packing's a_p, and over a_p + 4 / D with the wall (equation 57)."""
    nominal = nominal_area(case)
    with_wall = nominal + 4.0 / diameter_of(case)
    return {"area": area, "fractional_area": area / nominal, "fractional_area_with_wall": area / with_wall}
