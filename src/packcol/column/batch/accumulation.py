"""The liquid that a bed stores. The vapor stores next to nothing, and follows the liquid at once."""

from packcol.base.numerics import Array, Indices, Matrix
from packcol.column.model import bed_of, model_at, node_equations
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Address
from packcol.correlations.evaluate import correlations_at, liquid_holdup
from packcol.flux.point import Status, point_at, set_liquid_load
from packcol.properties.structs import mixture_at
from packcol.properties.transport import liquid_flow_properties


@kernel
def _steady_holdup(context: Address, section: int) -> float:
    """After `node_equations`: hL c A, in mol/m."""
    point, bed = point_at(model_at(context).point), bed_of(context, section)
    correlations = correlations_at(bed.correlations)
    if not bed.has_holdup:
        return 0.0
    if bed.is_saturated and not correlations.reads_liquid:
        liquid_flow_properties(mixture_at(bed.mixture), point.liquid)
        set_liquid_load(point, bed)
    return liquid_holdup(correlations, point.state) * point.liquid.molar_density * point.cross_section


@kernel
def accumulating_node_equations(context: Address, section: int, variables: Array, out: Array) -> Status:
    """d(L x_i)/dz = N_i a A + d(M x_i)/dt, the like for the liquid's enthalpy, and dM/dt = (hL c A - M) / T.

    M is the holdup in mol/m, and the last variable. It follows the steady one with a lag T, in place of
    the waves of liquid that a change of reflux really sends down a bed. This adds the part of each time
    derivative that depends on the new values, and the solver adds the rest.
    """
    model, status = model_at(context), node_equations(context, section, variables, out)
    if status == Status.OK:
        holdup = variables[len(variables) - 1]
        factor = model.rate * holdup / point_at(model.point).liquid_flow
        for k in range(model.differential_count):
            out[k] += factor * model.is_stored[k] * variables[k]
        out[len(variables) - 1] = (
            model.rate * holdup + (holdup - _steady_holdup(context, section)) / model.lag
        )
    return status


@kernel
def set_steady_holdups(context: Address, sections: Indices, rows: Matrix, scratch: Array) -> None:
    """In each row of the solver's variables."""
    for row in range(len(rows)):
        node_equations(context, sections[row], rows[row], scratch)
        rows[row, rows.shape[1] - 1] = _steady_holdup(context, sections[row])
