"""Total reflux with the Olano-Asano flux: an initial-value problem, marched from the given end.

Its variables are the logarithms of the flows of the components present, so that a trace stays positive and
accurate, and then ln(P / P_top).
"""

import math
import threading
from typing import Annotated, Any

import numpy as np

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.errors import SolveError
from packcol.base.numerics import Array, Flags, IndexMatrix, Matrix
from packcol.base.quoting import Quoted
from packcol.column.equipment.given_end import EndCondition, GivenEnd, Location, given_flows
from packcol.column.failures import flux_failure, place_in_words
from packcol.column.physics import Physics
from packcol.column.postprocessing import BedIntegrals, evaluate_points, integrate_bed
from packcol.column.solution import Solution, filled_heights
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of, copy_struct, struct_at
from packcol.compiled.structs import Address, Struct, StructArray
from packcol.flux.olano_asano import OlanoAsanoWorkspace, drop_starting_values, olano_asano
from packcol.flux.point import Bed, Point, Status, Variables, bed_at, call_flux_model
from packcol.properties.structs import mixture_at
from packcol.solver.march import (
    SCRATCH_ROWS,
    STEP_SIZE,
    STEP_START,
    DerivativeStatus,
    MarchOutcome,
    call_derivative,
    dense_output_width,
    interpolate,
    march,
)

# The march halts where the vapor has fallen to this fraction, or ln(P / P_top) to this value.
_DRY_FRACTION, _MIN_LN_PRESSURE = 1e-3, -0.7
_NEARLY_DRY = 30.0  # times that fraction
_MIN_LN_FLOW, _MIN_PRESSURE_RATIO, _MAX_PRESSURE_RATIO = -230.0, 1e-3, 1e4
# Of the secant method for the pressure at the bottom.
_PRESSURE_ITERATIONS, _MIN_SLOPE, _MAX_PRESSURE_ERROR = 80, 0.05, 1e-2
# Fractions of the tolerance for inner iterations and for the pressure at the top, each with its floor.
_INNER_FRACTION, _MIN_INNER_TOLERANCE, _PRESSURE_FRACTION, _ROUNDING = 1e-2, 1e-14, 1e-3, 1e-13
_STEP_CAPACITIES = (64, 4096, 100_000)
_FEW_STEPS, _MAX_PROFILE_STEPS = 16, 150
# Three-point Gauss quadrature over each step.
_ROOTS, _DOUBLE_WEIGHTS = np.polynomial.legendre.leggauss(3)
_NODES, _WEIGHTS, _NODES_PER_STEP = (_ROOTS + 1) / 2, _DOUBLE_WEIGHTS / 2, len(_ROOTS)


class MarchWorkspace(Struct):
    flux: OlanoAsanoWorkspace
    end: GivenEnd
    derivative: Address
    bed: Address  # the one in hand
    variable_count: int
    state: Annotated[Array, MAX_COMPONENTS + 1]
    stages: Annotated[Array, (SCRATCH_ROWS, MAX_COMPONENTS + 1)]
    dry_flow: float  # mol/s
    # Where the march got to, and the flux model's last status.
    last_bed: int
    last_height: float
    status: Status


_workspace_at = struct_at(MarchWorkspace)
_of_thread = threading.local()


@kernel
def _set_values(n: int, given: EndCondition, state: Array, values: Variables) -> None:
    """The flows and the pressure, from the marched variables."""
    k = 0
    for i in range(n):
        is_present = given.fractions[i] > 0.0
        values.vapor_flows[i] = math.exp(max(state[k], _MIN_LN_FLOW)) if is_present else 0.0
        k += is_present
    values.pressure = given.top_pressure * (math.exp(state[k]) if state[k] != 0.0 else 1.0)


@kernel
def log_slopes(context: Address, state: Array, slopes: Array) -> DerivativeStatus:
    """d ln(V y_i)/dz and d ln(P)/dz, in 1/m."""
    work = _workspace_at(context)
    point, bed, given, k = work.flux.point, bed_at(work.bed), work.end.condition, 0
    n = mixture_at(bed.mixture).n
    _set_values(n, given, state, point.values)
    work.status = call_flux_model(bed.flux_model, point, bed)
    if work.status != Status.OK:
        return DerivativeStatus.FAILED
    for i in range(n):
        if given.fractions[i] > 0.0:
            slopes[k] = point.rates.vapor_flows[i] / point.values.vapor_flows[i]
            k += 1
    slopes[k] = point.rates.pressure / point.values.pressure
    halts = point.vapor_flow < work.dry_flow or state[k] < _MIN_LN_PRESSURE
    return DerivativeStatus.HALT if halts else DerivativeStatus.CONTINUE


@kernel
def _start(work: MarchWorkspace, bed: Bed, pressure: float) -> bool:
    """The state at the given end, whose junction has this pressure. False if it has no equilibrium."""
    end, mixture, k = work.end, mixture_at(bed.mixture), 0
    end.pressure, end.bed, work.dry_flow = pressure, address_of(bed), 0.0
    work.status = given_flows(end, mixture, work.flux.point.trial)
    for i in range(mixture.n):
        if end.condition.fractions[i] > 0.0:
            work.state[k] = math.log(end.vapor.flows[i])
            work.dry_flow += _DRY_FRACTION * end.vapor.flows[i]
            k += 1
    work.state[k] = math.log(end.vapor.pressure / end.condition.top_pressure)
    work.variable_count = k + 1
    return work.status == Status.OK


@kernel
def _march_beds(
    work: MarchWorkspace, beds: StructArray[Bed], steps: Matrix, spans: IndexMatrix
) -> MarchOutcome:
    """Through every bed, and the distributor above each. `spans` gets each bed's rows of the dense output."""
    given, state = work.end.condition, work.state[: work.variable_count]
    downward, used, last = given.location == Location.TOP, 0, len(state) - 1
    for k in range(len(beds)):
        index = k if downward else len(beds) - 1 - k
        bed = beds[index]
        drop = bed.distributor_drop / given.top_pressure
        if downward and k > 0 and drop > 0.0:
            state[last] = math.log(math.exp(state[last]) + drop)
        work.bed, work.last_bed = address_of(bed), index
        start, end = (bed.height, 0.0) if downward else (0.0, bed.height)
        outcome, rows, work.last_height = march(
            work.derivative, address_of(work), state, start, end, given.tolerance, work.stages, steps[used:]
        )
        spans[index, 0], spans[index, 1] = used, used + rows
        used += rows
        if outcome != MarchOutcome.REACHED_END:
            return outcome
        if not downward and drop > 0.0:
            state[last] = math.log(max(math.exp(state[last]) - drop, _MIN_PRESSURE_RATIO))
    return MarchOutcome.REACHED_END


@kernel
def _choose_keys(work: MarchWorkspace, beds: StructArray[Bed]) -> None:
    """The two components most abundant in the mean of the two ends."""
    n = mixture_at(beds[0].mixture).n
    given = work.end.condition
    far = work.flux.point.values
    total = 0.0
    _set_values(n, given, work.state, far)
    for i in range(n):
        total += far.vapor_flows[i]
    first = second = -1
    largest = next_largest = -1.0
    for i in range(n):
        if given.fractions[i] > 0.0:
            amount = far.vapor_flows[i] / total + work.end.vapor.flows[i] * _DRY_FRACTION / work.dry_flow
            if amount > largest:
                first, second, largest, next_largest = i, first, amount, largest
            elif amount > next_largest:
                second, next_largest = i, amount
    second = first if second < 0 else second
    for index in range(len(beds)):
        beds[index].first_key, beds[index].second_key = min(first, second), max(first, second)


@kernel
def _reset(flux: OlanoAsanoWorkspace, tolerance: float) -> None:
    drop_starting_values(flux)
    flux.point.tolerance = max(_INNER_FRACTION * tolerance, _MIN_INNER_TOLERANCE)


@kernel
def march_column(
    context: Address, beds: StructArray[Bed], given: EndCondition, steps: Matrix, spans: IndexMatrix
) -> MarchOutcome:
    """Solve the column. It ends as HALTED if it runs dry, or if no pressure at the bottom drives the load."""
    work = _workspace_at(context)
    _reset(work.flux, given.tolerance)
    copy_struct(given, work.end.condition)
    downward = given.location == Location.TOP
    pressure = given.top_pressure
    work.last_bed, work.last_height = (0, beds[0].height) if downward else (len(beds) - 1, 0.0)
    first_bed = beds[work.last_bed]
    for index in range(0 if downward else len(beds)):
        pressure += beds[index].distributor_drop

    # From below, the pressure at the bottom is unknown: a bracketed secant makes it arrive at the top's.
    low, high, last_pressure, last_residual = 0.0, math.inf, 0.0, 0.0
    for _ in range(_PRESSURE_ITERATIONS):
        if not _start(work, first_bed, pressure):
            return MarchOutcome.STALLED
        outcome = _march_beds(work, beds, steps, spans)
        is_too_low = outcome == MarchOutcome.HALTED and work.flux.point.vapor_flow >= work.dry_flow
        if outcome != MarchOutcome.REACHED_END and not is_too_low:
            return outcome
        residual = given.top_pressure * math.expm1(work.state[work.variable_count - 1])
        # Where the drop is large, the march's own error can keep the top from being met more closely.
        is_narrow = high - low < _INNER_FRACTION * given.tolerance * pressure
        is_bracketed = is_narrow and abs(residual) < _MAX_PRESSURE_ERROR * pressure
        is_met = abs(residual) <= max(_PRESSURE_FRACTION * given.tolerance, _ROUNDING) * given.top_pressure
        if not is_too_low and (downward or is_met or is_bracketed):
            if given.chooses_keys:
                _choose_keys(work, beds)
            return MarchOutcome.REACHED_END
        low, high = (pressure, high) if residual < 0.0 else (low, pressure)
        if not is_too_low:
            slope = (residual - last_residual) / (pressure - last_pressure) if last_pressure > 0.0 else 1.0
            last_pressure, last_residual = pressure, residual
            pressure -= residual / max(slope, _MIN_SLOPE)
        if is_too_low or not low < pressure < high:
            pressure = min(2.0 * low, 0.5 * (low + high))
        if pressure > _MAX_PRESSURE_RATIO * given.top_pressure:
            break
    return MarchOutcome.HALTED


@kernel
def _interpolate(n: int, given: EndCondition, step: Array, fraction: float, values: Variables) -> None:
    """The flows and the pressure at this fraction of one step of the dense output."""
    k = 0
    for i in range(n):
        if given.fractions[i] > 0.0:
            values.vapor_flows[i] = math.exp(max(interpolate(step, fraction, k), _MIN_LN_FLOW))
            k += 1
    values.pressure = given.top_pressure * math.exp(interpolate(step, fraction, k))


@kernel
def _interpolate_steps(
    n: int, given: EndCondition, steps: Matrix, heights: Array, values: StructArray[Variables]
) -> None:
    for k in range(len(heights)):
        _interpolate(n, given, steps[k], (heights[k] - steps[k, STEP_START]) / steps[k, STEP_SIZE], values[k])


@kernel
def integrate_column(
    context: Address,
    beds: StructArray[Bed],
    given: EndCondition,
    steps: Matrix,
    spans: IndexMatrix,
    quadrature: tuple[Array, Array, StructArray[Variables]],
    integrals: StructArray[BedIntegrals],
) -> None:
    """Each bed's integrals, from the dense output. `quadrature` holds heights, weights and variables."""
    work = _workspace_at(context)
    _reset(work.flux, given.tolerance)
    (heights, weights, values), n = quadrature, mixture_at(beds[0].mixture).n
    for index in range(len(beds)):
        first = spans[index, 0]
        count = _NODES_PER_STEP * (spans[index, 1] - first) + 2
        upward = steps[first, STEP_SIZE] > 0.0
        for k in range(count):
            inner = min(max(k - 1, 0), count - 3)
            step, node = steps[first + inner // _NODES_PER_STEP], inner % _NODES_PER_STEP
            fraction = 0.0 if k == 0 else 1.0 if k == count - 1 else _NODES[node]
            at = k if upward else count - 1 - k
            heights[at] = step[STEP_START] + fraction * step[STEP_SIZE]
            weights[at] = _WEIGHTS[node] * abs(step[STEP_SIZE]) if 0 < k < count - 1 else 0.0
            _interpolate(n, given, step, fraction, values[at])
        integrate_bed(
            work.flux.point,
            beds[index],
            heights[:count],
            weights,
            values,
            steps[:0],
            given.tolerance,
            integrals[index],
        )


@kernel
def _march_columns(
    context: Address,
    beds: StructArray[StructArray[Bed]],
    givens: StructArray[EndCondition],
    steps: Matrix,
    spans: IndexMatrix,
    quadrature: tuple[Array, Array, StructArray[Variables]],
    integrals: StructArray[StructArray[BedIntegrals]],
    solved: Flags,
) -> None:
    for case in range(len(givens)):
        solved[case] = (
            march_column(context, beds[case], givens[case], steps, spans) == MarchOutcome.REACHED_END
        )
        if solved[case]:
            integrate_column(context, beds[case], givens[case], steps, spans, quadrature, integrals[case])


# For other processes to compile, in this order, while the solve itself compiles the march.
MARCH_KERNELS = (olano_asano, integrate_column, evaluate_points)


def _workspace() -> tuple[MarchWorkspace, Address]:
    """This thread's, with its address."""
    if not hasattr(_of_thread, "workspace"):
        work = MarchWorkspace.new()
        work.derivative = call_derivative.address_of(log_slopes)
        _of_thread.workspace = work, address_of(work)
    return _of_thread.workspace


def _dense_output(capacity: int, given: EndCondition) -> Array:
    return np.empty((capacity, dense_output_width(int(np.count_nonzero(given.fractions)) + 1)))


def _quadrature(steps: int) -> tuple[Array, Array, StructArray[Variables]]:
    count = _NODES_PER_STEP * steps + 2
    return np.empty(count), np.empty(count), Variables.zeros(count)


def march_columns(beds: Any, givens: Any) -> tuple[Array, Array]:
    """Solve many cases with the same components present. `beds`, and the integrals, are [case, bed].

    Also returns which cases were solved: one that fails, or needs unusually many steps, is not.
    """
    capacity = _STEP_CAPACITIES[0] * beds.shape[1]
    spans = np.zeros((beds.shape[1], 2), dtype=np.int64)
    integrals: Any = BedIntegrals.zeros(beds.shape)
    steps, solved = _dense_output(capacity, givens[0]), np.zeros(len(beds), dtype=bool)
    _march_columns(_workspace()[1], beds, givens, steps, spans, _quadrature(capacity), integrals, solved)
    return integrals, solved


class MarchSolution(Solution):
    def __init__(self, physics: Physics, beds: StructArray[Bed], given: EndCondition) -> None:
        """Solves the column, or raises SolveError."""
        super().__init__(physics, beds)
        self._given, self._spans = given, np.zeros((len(beds), 2), dtype=np.int64)
        work, context = _workspace()
        for capacity in _STEP_CAPACITIES:
            self._steps = _dense_output(capacity, given)
            outcome = march_column(context, beds, given, self._steps, self._spans)
            if outcome != MarchOutcome.OUTPUT_FULL:
                break
        if outcome != MarchOutcome.REACHED_END:
            raise self._failure(outcome, work)

    @property
    def solver(self) -> dict[str, Any]:
        return {"method": "march", "steps": int(self._spans.max())}

    def new_point(self) -> Point:
        _reset(flux := OlanoAsanoWorkspace.new(), self._given.tolerance)
        return flux.point

    def _integrate(self, integrals: StructArray[BedIntegrals]) -> None:
        quadrature = _quadrature(int(self._spans.max()))
        integrate_column(
            _workspace()[1], self.beds, self._given, self._steps, self._spans, quadrature, integrals
        )

    def _steps_upward(self, bed: int) -> tuple[Array, Array]:
        """A bed's steps from its bottom up, and the heights between them."""
        steps = self._steps[slice(*self._spans[bed])]
        steps = steps if steps[0, STEP_SIZE] > 0 else steps[::-1]
        lower = np.minimum(steps[:, STEP_START], steps[:, STEP_START] + steps[:, STEP_SIZE])
        return steps, np.concatenate([[0.0], lower[1:], [self.beds[bed].height]])

    def profile_heights(self, bed: int) -> Array:
        edges = self._steps_upward(bed)[1]
        if len(edges) <= _FEW_STEPS:
            return filled_heights(edges[[0, -1]])
        # A tall bed changes over a small part of its height, which is where its short steps are.
        shortest = np.sort(np.argsort(np.diff(edges), kind="stable")[:_MAX_PROFILE_STEPS])
        return filled_heights(np.unique([0.0, *edges[shortest], edges[-1]]))

    def values_at(self, bed: int, heights: Array) -> StructArray[Variables]:
        (steps, edges), values = self._steps_upward(bed), Variables.zeros(len(heights))
        holding = steps[np.minimum(edges[1:].searchsorted(heights), len(steps) - 1)]
        _interpolate_steps(
            self.physics.mixture.count, self._given, holding, np.ascontiguousarray(heights), values
        )
        return values

    def _failure(self, outcome: MarchOutcome, work: MarchWorkspace) -> SolveError:
        physics, bed, point = self.physics, int(work.last_bed), work.flux.point
        place = place_in_words(physics, bed, work.last_height)
        closes_on_one = physics.closure == "heaviest"
        given, masses = self._given, physics.mixture.molar_masses
        at_start = given.fractions[: len(masses)] / (masses if given.by_mass else 1.0)
        x = point.liquid.composition if point.liquid.composition.any() else at_start
        if error := flux_failure(physics, work.status, point, bed, place, x):
            return error
        if point.vapor_flow < _NEARLY_DRY * work.dry_flow:
            cause = self._why_dry(work.last_height + self.elevations[bed])
            return SolveError(f"The column runs dry {place}: {cause}", "dry-bed")
        if outcome == MarchOutcome.HALTED:
            return SolveError(
                "No pressure at the bottom drives this load through the packing: the pressure drop grows as "
                "fast as the pressure. Lower the load, widen the column, or give the load as a mass flow.",
                "pressure-drop-runaway",
            )
        if closes_on_one and outcome != MarchOutcome.OUTPUT_FULL:
            message = f'closure = "heaviest" drives the highest-boiling component below zero {place}.'
            return SolveError(f'{message} Use closure = "symmetric".', "closure-negative")
        other = ', or use closure = "symmetric"' if closes_on_one else ""
        return SolveError(
            f"The bed holds too many transfer units to follow, and the march stopped {place}. "
            f"Check the load, the height and the coefficients, or shorten the bed{other}.",
            "too-many-units",
        )

    def _why_dry(self, height: float) -> str:
        loss, total = self.physics.case.column.heat_loss, self.beds["height"].sum()
        from_top = self._given.location == Location.TOP
        if loss == 0 or (loss > 0) == from_top:
            return "the flow has fallen a thousandfold. Raise the load, or shorten the bed."
        action = "evaporates all the reflux" if from_top else "condenses all the vapor"
        limit = abs(loss) * (total - height if from_top else height) / total
        return (
            f"column.heat_loss = {Quoted(loss, 'W', key='column.heat_loss'):.4g} {action} by that height. "
            f"Keep its size below about {Quoted(limit, 'W', key='column.heat_loss'):.3g}, or raise the load."
        )
