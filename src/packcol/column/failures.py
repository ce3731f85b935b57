"""Putting the failure of a flux model, or of the solver, into words."""

import numpy as np

from packcol.base.errors import Notice, SolveError
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.column.model import ColumnModel, node_equations
from packcol.column.physics import Physics
from packcol.compiled.pointers import address_of
from packcol.flux.point import Point, Status
from packcol.properties.critical_point import critical_failure
from packcol.properties.mixture import PhaseEquilibrium
from packcol.properties.states import check_states
from packcol.solver.boundary_value import RefinedSolution
from packcol.solver.problem import TRACE_TOLERANCE_FACTOR

_MAX_ERROR_RETURNED = 1e-4


def place_in_words(physics: Physics, bed: int, height: float | None = None) -> str:
    name = f"bed {bed + 1}" if len(physics.correlations) > 1 else "the bed"
    return f"in {name}" if height is None else f"{Quoted(height, 'm'):.4g} above the bottom of {name}"


def no_equilibrium(physics: Physics, x: Array, place: str = "at its inlets") -> SolveError:
    """`x` holds the amounts in the liquid that may have failed."""
    subject = f"The liquid {place}"
    return critical_failure(
        physics.mixture, x[: physics.mixture.count], physics.top_pressure, subject
    ) or SolveError(
        f"The mixture has no bubble or dew point at {Quoted(physics.top_pressure, 'Pa'):.4g} ({place}). "
        "Check the pressure and the vapor pressures. "
        "A gas that does not condense, or a liquid that does not boil, needs [absorber].",
        "no-equilibrium",
    )


def boiling_liquid(physics: Physics, x: Array, pressure: float, place: str) -> PhaseEquilibrium:
    """The bubble point of these mole fractions, or the error of a liquid that has none."""
    if not (bubble := physics.mixture.bubble_point(x, pressure)):
        raise no_equilibrium(physics, x, place)
    return bubble


def check_heat_loss(physics: Physics, duty: float, boiler: str) -> None:
    """A pot's duty, in W, must exceed what the wall loses."""
    if 0 < duty <= (loss := physics.case.column.heat_loss):
        raise SolveError(
            f"column.heat_loss = {Quoted(loss, 'W', key='column.heat_loss'):.4g} condenses all the vapor "
            f"that {boiler} boils. Raise the duty above it.",
            "dry-bed",
        )


def flux_failure(
    physics: Physics, status: int, point: Point, bed: int, place: str, x: Array
) -> SolveError | None:
    """The error for a point that a flux model refused, if its status names a cause. `x` is its liquid."""
    if status == Status.CORRELATION_FAILED and (
        reason := physics.correlations[bed].explain_failure(point.state)
    ):
        return SolveError(f"{reason.rstrip('.')} ({place}).", "correlation-failed")
    if status != Status.NO_INTERFACE:
        return no_equilibrium(physics, x, place) if status == Status.NO_EQUILIBRIUM else None
    advice = (
        'With closure = "heaviest" that happens where the heaviest component runs out: '
        'use closure = "symmetric".'
        if physics.closure == "heaviest"
        else "The liquid may split in two there: look at `packcol vle`, "
        'or leave out the liquid film with model.kL = "none".'
    )
    return SolveError(
        f"No interface gives the same flux through both films ({place}). {advice}", "no-interface"
    )


def correlation_failure(model: ColumnModel) -> SolveError | None:
    """If a correlation is what last stopped the solver, that error."""
    failure = model.statistics.last_failure
    if failure is None or failure.status != Status.CORRELATION_FAILED:
        return None
    status, section, row = failure
    assert row is not None
    bed = model.sections[section].bed
    node_equations(address_of(model.data), section, row, np.empty(len(row)))
    return flux_failure(
        model.physics, status, model.point, bed, place_in_words(model.physics, bed), model.amounts
    )


def _liquid_split(model: ColumnModel) -> SolveError | None:
    """If some boiling liquid between the mixed feed and a pure component would split in two, that error."""
    mixture, mixed = model.physics.mixture, model.amounts / model.amounts.sum()
    if not model.beds[0].is_boiling or not (
        bubble := mixture.bubble_point(mixed, model.physics.top_pressure)
    ):
        return None
    corners = np.eye(len(mixed))[mixed > 0]
    liquids = np.concatenate([mixed + fraction * (corners - mixed) for fraction in (0.0, 0.25, 0.5, 0.75)])
    for notice in check_states(mixture, liquids, np.array(bubble.temperature), np.array(bubble.pressure)):
        if notice.code == "liquid-split":
            return SolveError(
                f"No steady state with one liquid phase was found. {notice.draft}", "liquid-split"
            )
    return None


def solver_failure(model: ColumnModel) -> SolveError:
    """The error for a solve that failed, with a cause only if the models themselves show one."""
    error, failure = correlation_failure(model), model.statistics.last_failure
    if error is None and failure and model.statistics.jacobians == 0:
        error = flux_failure(model.physics, failure.status, model.point, 0, "at its inlets", model.amounts)
    message = (
        "No steady state was found, by Newton's method, in pseudo-time or from a shorter bed. "
        "The column may be next to a limit, such as a dry section or a second liquid phase. "
        "Try a shorter bed, more reflux or solvent, or a looser model.tolerance, "
        "and approach this case from there."
    )
    return error or _liquid_split(model) or SolveError(message, "not-converged")


def accuracy_notices(model: ColumnModel, solved: RefinedSolution) -> list[Notice]:
    """A warning if the tolerance was missed narrowly or by traces alone; an error if by more."""
    tolerance = model.physics.tolerance
    if solved.error <= tolerance:
        return []
    if solved.bulk_error > max(tolerance, _MAX_ERROR_RETURNED):
        raise solver_failure(model)
    message = (
        f"The mesh could not be refined to the tolerance of {tolerance:g}. "
        f"The main fractions are good to {max(solved.bulk_error, 1e-15):.1g}; "
        f"traces may be off by {min(TRACE_TOLERANCE_FACTOR * solved.error, 1.0):.1g} of themselves, or more."
    )
    return [Notice("tolerance-missed", message)]
