"""The linear system of a Newton step, solved at a cost linear in the mesh.

Each element is reduced to the response of its outflows to its inflows. A Riccati sweep joins the elements
of a section, and a dense system, the border, joins the sections through the boundary conditions.
"""

from typing import NamedTuple

import numpy as np

from packcol.base.numerics import Array, IndexMatrix, Indices, Matrices, Matrix
from packcol.compiled.kernel import kernel
from packcol.compiled.linear import dot, factor, solve, solve_columns, subtract_rows
from packcol.solver.equations import Equations, Jacobian


class Factors(NamedTuple):
    """The factored Newton matrix, and the step. Up to `border`, each has a first axis over the elements."""

    element: Matrices  # LU factors, of the equations of its nodes
    element_pivots: IndexMatrix
    response: Matrices  # of its nodes to its inflows
    scattering: Matrices  # S, of its outflows to its inflows, in blocks u (up-flowing) and d (down-flowing)
    reflection: Matrices  # R, of what flows up into it, to what flows down out of it
    loop: Matrices  # LU factors of I - S_du R
    loop_pivots: IndexMatrix
    transmission: Matrices  # T, of what flows down out of it, to what flows down into it
    offsets: Matrix  # the step in its outflows at fixed inflows
    inflows: Matrix  # the step in its inflows
    border: Matrix
    border_pivots: Indices
    mass_matrix: Array
    returned: Matrix  # -R T, of the element in hand
    scratch: Matrix
    step: Matrix  # [node, variable]
    border_step: Array


def allocate_factors(equations: Equations, mass_matrix: Array) -> Factors:
    """Kernels allocate nothing, so every array that they need is made here."""
    (elements, differential), up, size = equations.outflows.shape, equations.upflowing, len(equations.border)
    down, block = differential - up, differential * len(equations.outflow)
    return Factors(
        element=np.empty((elements, block, block)),
        element_pivots=np.zeros((elements, block), dtype=np.int64),
        response=np.empty((elements, block, differential)),
        scattering=np.empty((elements, differential, differential)),
        reflection=np.zeros((elements, up, down)),
        loop=np.empty((elements, down, down)),
        loop_pivots=np.zeros((elements, down), dtype=np.int64),
        transmission=np.empty((elements, down, down)),
        offsets=np.zeros((elements, differential)),
        inflows=np.empty((elements, differential)),
        border=np.empty((size, size)),
        border_pivots=np.zeros(size, dtype=np.int64),
        mass_matrix=mass_matrix,
        returned=np.empty((up, down)),
        scratch=np.empty((4, block)),
        step=np.empty(equations.values.shape),
        border_step=np.empty(size),
    )


@kernel
def _signed_coupling(coupling: Array, k: int, j: int, flows_up: bool) -> float:
    """The weight of f at node j in y at node k, with nodes counted upward."""
    return coupling[k, j] if flows_up else -coupling[len(coupling) - 1 - k, len(coupling) - 1 - j]


@kernel
def _factor_element(equations: Equations, df_dy: Array, factors: Factors, e: int, damping: float) -> None:
    """Factor I - length * kron(coupling, +-df/dy - damping M), with + for what flows up, and find S."""
    up, differential, count = equations.upflowing, equations.differential, len(equations.outflow)
    matrix, response, scattering = factors.element[e], factors.response[e], factors.scattering[e]
    for k in range(count):
        for i in range(differential):
            row = k * differential + i
            for j in range(count):
                weight = equations.lengths[e] * _signed_coupling(equations.coupling, k, j, i < up)
                source, target = df_dy[e * count + j, i], matrix[row, j * differential :]
                for c in range(differential):
                    target[c] = -weight * source[c]
                target[i] += (weight if i < up else -weight) * damping * factors.mass_matrix[i]
            matrix[row, row] += 1.0
            for c in range(differential):
                response[row, c] = 1.0 if c == i else 0.0
    factor(matrix, factors.element_pivots[e], count * differential)
    solve_columns(matrix, factors.element_pivots[e], count * differential, response)
    for i in range(differential):
        for c in range(differential):
            total = 0.0
            for k in range(count):
                total += equations.outflow[k if i < up else count - 1 - k] * response[k * differential + i, c]
            scattering[i, c] = total


@kernel
def _join_element(factors: Factors, e: int, up: int, is_last: bool) -> None:
    """Join an element to those below it: T = (I - S_du R)^-1 S_dd, and the next R = S_ud + S_uu R T."""
    scattering, reflection = factors.scattering[e], factors.reflection[e]
    loop, transmission, returned = factors.loop[e], factors.transmission[e], factors.returned
    down = len(loop)
    for i in range(down):
        for j in range(down):
            loop[i, j], transmission[i, j] = 1.0 if i == j else 0.0, scattering[up + i, up + j]
        subtract_rows(loop[i], scattering[up + i], reflection, 0, up, 0, down)
    factor(loop, factors.loop_pivots[e], down)
    solve_columns(loop, factors.loop_pivots[e], down, transmission)
    if is_last:
        return
    for i in range(up):
        for j in range(down):
            returned[i, j], factors.reflection[e + 1, i, j] = 0.0, scattering[i, up + j]
        subtract_rows(returned[i], reflection[i], transmission, 0, down, 0, down)
    for i in range(up):
        subtract_rows(factors.reflection[e + 1, i], scattering[i], returned, 0, up, 0, down)


@kernel
def _sweep(factors: Factors, first: int, last: int, inlets: Array, forced: float, outlets: Array) -> None:
    """Each element's inflows and the section's outlets, from its inlets and `forced` times the offsets."""
    inflows, offsets, passing = factors.inflows, factors.offsets, factors.scratch[0]
    scattering, reflection = factors.scattering, factors.reflection
    up, down, top = reflection.shape[1], reflection.shape[2], last - 1
    # Upward, as if nothing flowed down into each element. Its d slots hold what would then flow down out.
    for i in range(up):
        inflows[first, i] = inlets[i]
    for e in range(first, last):
        inflow, out_below = inflows[e], inflows[e, up:]
        for i in range(down):
            out_below[i] = dot(forced * offsets[e, up + i], scattering[e, up + i], inflow, 0, up)
        solve(factors.loop[e], factors.loop_pivots[e], down, out_below)
        for i in range(up):
            passing[i] = dot(inflow[i], reflection[e, i], out_below, 0, down)
        for i in range(up if e < top else 0):
            inflows[e + 1, i] = dot(forced * offsets[e, i], scattering[e, i], passing, 0, up)
    # Downward, with what really flows in.
    from_above = outlets[up:]
    for i in range(down):
        from_above[i] = inlets[up + i]
    for e in range(top, first - 1, -1):
        for i in range(down):
            passing[i] = dot(inflows[e, up + i], factors.transmission[e, i], from_above, 0, down)
        for i in range(down):
            inflows[e, up + i], from_above[i] = from_above[i], passing[i]
        for i in range(up):
            inflows[e, i] = dot(inflows[e, i], reflection[e, i], passing, 0, down)
    for i in range(up):
        outlets[i] = dot(forced * offsets[top, i], scattering[top, i], inflows[top], 0, up + down)


@kernel
def factor_system(equations: Equations, jacobian: Jacobian, factors: Factors, damping: float) -> None:
    """Factor the matrix. `damping` is one over the pseudo-time step, a length; 0 gives Newton's own."""
    differential, first, border = equations.differential, equations.first_elements, factors.border
    inlets, outlets, size = factors.scratch[1], factors.scratch[2], len(factors.border)
    for i in range(size):
        for j in range(size):
            is_outlet = i < (len(first) - 1) * differential
            border[i, j] = (1.0 if i == j else 0.0) if is_outlet else jacobian.border[i, j]
    for section in range(len(first) - 1):
        row = section * differential
        for e in range(first[section], first[section + 1]):
            _factor_element(equations, jacobian.df_dy, factors, e, damping)
            _join_element(factors, e, equations.upflowing, e + 1 == first[section + 1])
        for c in range(differential):
            for i in range(differential):
                inlets[i] = 1.0 if i == c else 0.0
            _sweep(factors, first[section], first[section + 1], inlets, 0.0, outlets)
            for i in range(differential):
                for j in range(size):
                    border[row + i, j] -= outlets[i] * jacobian.border[row + c, j]
    factor(border, factors.border_pivots, size)


@kernel
def _step_at_fixed_inflows(equations: Equations, jacobian: Jacobian, factors: Factors, e: int) -> None:
    """One element's step: dw = -(dg/dw)^-1 g at each node, and then dy with that change in f."""
    up, differential, count = equations.upflowing, equations.differential, len(equations.outflow)
    step, forcing, side = factors.step, factors.scratch[0], factors.scratch[3]
    algebraic = step.shape[1] - differential
    for k in range(count):
        node, dw = e * count + k, step[e * count + k, differential:]
        for i in range(algebraic):
            dw[i] = -equations.rates[node, differential + i]
        solve(jacobian.dg_dw[node], jacobian.pivots[node], algebraic, dw)
        for i in range(differential):
            forcing[k * differential + i] = dot(0.0, jacobian.df_dw[node, i], dw, 0, algebraic)
    for k in range(count):
        for i in range(differential):
            total = 0.0
            for j in range(count):
                total += _signed_coupling(equations.coupling, k, j, i < up) * forcing[j * differential + i]
            side[k * differential + i] = equations.lengths[e] * total - equations.residuals[e * count + k, i]
    solve(factors.element[e], factors.element_pivots[e], count * differential, side)
    for i in range(differential):
        total = 0.0
        for k in range(count):
            step[e * count + k, i] = side[k * differential + i]
            total += equations.outflow[k if i < up else count - 1 - k] * side[k * differential + i]
        factors.offsets[e, i] = total


@kernel
def solve_system(equations: Equations, jacobian: Jacobian, factors: Factors) -> None:
    """The step for the latest residuals, by the latest factors."""
    differential, first, count = equations.differential, equations.first_elements, len(equations.outflow)
    step, border_step, inlets = factors.step, factors.border_step, factors.scratch[1]
    for i in range(len(border_step)):
        border_step[i] = -equations.border_rates[i]
    for i in range(differential):
        inlets[i] = 0.0
    for section in range(len(first) - 1):
        for e in range(first[section], first[section + 1]):
            _step_at_fixed_inflows(equations, jacobian, factors, e)
        outlets = border_step[section * differential :]
        _sweep(factors, first[section], first[section + 1], inlets, 1.0, outlets)
    solve(factors.border, factors.border_pivots, len(border_step), border_step)

    for section in range(len(first) - 1):
        for i in range(differential):
            inlets[i] = dot(
                0.0, jacobian.border[section * differential + i], border_step, 0, len(border_step)
            )
        _sweep(factors, first[section], first[section + 1], inlets, 1.0, factors.scratch[2])
    for node in range(len(step)):
        e, row = node // count, node % count * differential
        for i in range(differential):
            step[node, i] += dot(0.0, factors.response[e, row + i], factors.inflows[e], 0, differential)
        for i in range(step.shape[1] - differential):
            step[node, differential + i] -= dot(
                0.0, jacobian.elimination[node, i], step[node], 0, differential
            )
