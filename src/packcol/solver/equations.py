"""The discrete equations on one mesh: their residuals, and their Jacobian by forward differences."""

import math
from typing import NamedTuple

import numpy as np

from packcol.base.numerics import Array, IndexMatrix, Indices, Matrices, Matrix
from packcol.compiled.kernel import kernel
from packcol.compiled.linear import factor, solve_columns, subtract_rows
from packcol.compiled.structs import Address
from packcol.solver.mesh import reference_element
from packcol.solver.problem import (
    BoundaryValueProblem,
    Profile,
    call_boundary_conditions,
    call_node_equations,
)

NOT_FINITE = -1  # the status of a model that reported no failure, but gave NaN or infinity
_RELATIVE_PERTURBATION = 3e-8
_TYPICAL_PARAMETER = 30.0  # large, since a parameter may move only a small part of a large flow


class Equations(NamedTuple):
    """The unknowns and the residuals, in the symbols of problem.py."""

    node_equations: Address
    boundary_conditions: Address
    context: Address
    upflowing: int
    differential: int
    first_elements: Indices
    lengths: Array  # of the elements
    coupling: Matrix
    outflow: Array
    values: Matrix  # [node, y and w]
    rates: Matrix  # [node, f and g]
    outflows: Matrix  # [element, y]
    border: Array  # each section's outlets, then the parameters
    border_rates: Array  # each section's inlets, then the parameters' residuals
    residuals: Matrix  # [node, y]
    sources: Matrix  # [node, f and g], added to the rates, as the past is in a step in time


class Jacobian(NamedTuple):
    """The model's derivatives, and the same with each node's algebraic variables eliminated."""

    typical: Array
    difference_order: Indices
    nodes: Matrices  # [node, variable perturbed, f and g]
    dg_dw: Matrices  # at each node, as LU factors
    pivots: IndexMatrix
    elimination: Matrices  # (dg/dw)^-1 dg/dy, which is -dw/dy at constant g
    df_dw: Matrices
    df_dy: Matrices  # at constant g
    border: Matrix  # of border_rates to border
    scratch: Array


def discretize(
    problem: BoundaryValueProblem, profile: Profile, sources: Array | None = None
) -> tuple[Equations, Jacobian]:
    """The arrays for solving from `profile`, which is left as it is."""
    element, (nodes, variables) = reference_element(profile.nodes_per_element), profile.values.shape
    differential, algebraic = problem.differential_count, variables - problem.differential_count
    border = np.concatenate([np.zeros(len(problem.lengths) * differential), profile.parameters])
    return Equations(
        problem.node_equations,
        problem.boundary_conditions,
        problem.context,
        problem.upflowing_count,
        differential,
        np.array(profile.first_elements, dtype=np.int64),
        np.concatenate([edges[1:] - edges[:-1] for edges in profile.edges]),
        element.coupling,
        element.outflow,
        values=np.array(profile.values, order="C"),
        rates=np.empty((nodes, variables)),
        outflows=np.empty((nodes // profile.nodes_per_element, differential)),
        border=border,
        border_rates=np.empty(len(border)),
        residuals=np.empty((nodes, differential)),
        sources=np.zeros((nodes, variables)) if sources is None else sources,
    ), Jacobian(
        problem.typical,
        problem.difference_order,
        nodes=np.empty((nodes, variables, variables)),
        dg_dw=np.empty((nodes, algebraic, algebraic)),
        pivots=np.zeros((nodes, algebraic), dtype=np.int64),
        elimination=np.empty((nodes, algebraic, differential)),
        df_dw=np.empty((nodes, differential, algebraic)),
        df_dy=np.empty((nodes, differential, differential)),
        border=np.empty((len(border), len(border))),
        scratch=np.empty(max(len(border), variables)),
    )


@kernel
def evaluate(equations: Equations) -> tuple[int, int]:
    """Fill the rates, and the residuals y - y_in -+ length * coupling @ f, with - for what flows up.

    Returns 0, or a failure's status and its node (-1 for the boundary conditions).
    """
    up, differential, first = equations.upflowing, equations.differential, equations.first_elements
    values, rates, outflows, border = equations.values, equations.rates, equations.outflows, equations.border
    model, inlets, residuals = equations.node_equations, equations.border_rates, equations.residuals
    count, total = len(equations.outflow), 0.0
    for section in range(len(first) - 1):
        for e in range(first[section], first[section + 1]):
            for node in range(e * count, (e + 1) * count):
                status = call_node_equations(model, equations.context, section, values[node], rates[node])
                for i in range(rates.shape[1]):
                    rates[node, i] += equations.sources[node, i]
                    total += rates[node, i]
                if status != 0 or not math.isfinite(total):
                    return (status if status > 0 else NOT_FINITE), node
            for i in range(differential):
                # From differences, so that rounding adds nothing to a flow that does not change.
                base, change = values[e * count, i], 0.0
                for k in range(1, count):
                    weight = equations.outflow[k if i < up else count - 1 - k]
                    change += weight * (values[e * count + k, i] - base)
                outflows[e, i] = base + change
        for i in range(differential):
            last = first[section + 1] - 1 if i < up else first[section]
            border[section * differential + i] = outflows[last, i]

    status = call_boundary_conditions(equations.boundary_conditions, equations.context, border, inlets)
    for i in range(len(border)):
        total += inlets[i]
    if status != 0 or not math.isfinite(total):
        return (status if status > 0 else NOT_FINITE), -1

    for section in range(len(first) - 1):
        for e in range(first[section], first[section + 1]):
            for i in range(differential):
                sign, start = (1, e * count) if i < up else (-1, (e + 1) * count - 1)
                inside = first[section] <= e - sign < first[section + 1]
                inflow = outflows[e - sign, i] if inside else inlets[section * differential + i]
                for k in range(count):
                    node, gain = start + sign * k, 0.0
                    for j in range(count):
                        gain += equations.coupling[k, j] * rates[start + sign * j, i]
                    residuals[node, i] = values[node, i] - inflow - sign * equations.lengths[e] * gain
    return 0, 0


@kernel
def perturb(values: Array, index: int, typical: float) -> float:
    """Move one value for a forward difference. Returns one over the step that was really taken."""
    before = values[index]
    values[index] += _RELATIVE_PERTURBATION * max(abs(before), typical)
    return 1.0 / (values[index] - before)


@kernel
def difference_nodes(equations: Equations, jacobian: Jacobian) -> None:
    """d(f, g)/d(y, w) at each node, after `evaluate`. A model's failure gives a poor or infinite step."""
    first, count, shifted = equations.first_elements, len(equations.outflow), jacobian.scratch
    for section in range(len(first) - 1):
        for node in range(first[section] * count, first[section + 1] * count):
            values, rates = equations.values[node], equations.rates[node]
            # A flat guess, or one from mixed segments, repeats itself from node to node.
            repeats = node > first[section] * count
            for j in range(len(values)):
                repeats = repeats and values[j] == equations.values[node - 1, j]
            for j in jacobian.difference_order:
                before, derivatives = values[j], jacobian.nodes[node, j]
                if repeats:
                    for i in range(len(values)):
                        derivatives[i] = jacobian.nodes[node - 1, j, i]
                    continue
                per_step = perturb(values, j, jacobian.typical[j])
                call_node_equations(equations.node_equations, equations.context, section, values, shifted)
                values[j] = before
                for i in range(len(values)):
                    derivatives[i] = (shifted[i] + equations.sources[node, i] - rates[i]) * per_step


@kernel
def difference_border(equations: Equations, jacobian: Jacobian) -> None:
    """The boundary conditions' derivatives, after `evaluate`."""
    border, shifted, differential = equations.border, jacobian.scratch, equations.differential
    outlets = (len(equations.first_elements) - 1) * differential
    for j in range(len(border)):
        before, typical = border[j], jacobian.typical[j % differential] if j < outlets else _TYPICAL_PARAMETER
        per_step = perturb(border, j, typical)
        call_boundary_conditions(equations.boundary_conditions, equations.context, border, shifted)
        border[j] = before
        for i in range(len(border)):
            jacobian.border[i, j] = (shifted[i] - equations.border_rates[i]) * per_step


@kernel
def eliminate_algebraic(nodes: Matrices, jacobian: Jacobian) -> None:
    """From each node's derivatives in `nodes`, the Schur complement df/dy - df/dw (dg/dw)^-1 dg/dy."""
    algebraic, differential = jacobian.elimination.shape[1:]
    for node in range(len(nodes)):
        df_dy, df_dw = jacobian.df_dy[node], jacobian.df_dw[node]
        elimination, dg_dw = jacobian.elimination[node], jacobian.dg_dw[node]
        for j in range(differential + algebraic):
            of_f, of_g = (df_dy, elimination) if j < differential else (df_dw, dg_dw)
            column, derivatives = j if j < differential else j - differential, nodes[node, j]
            for i in range(differential):
                of_f[i, column] = derivatives[i]
            for i in range(algebraic):
                of_g[i, column] = derivatives[differential + i]
        factor(dg_dw, jacobian.pivots[node], algebraic)
        solve_columns(dg_dw, jacobian.pivots[node], algebraic, elimination)
        for i in range(differential):
            subtract_rows(df_dy[i], df_dw[i], elimination, 0, algebraic, 0, differential)
