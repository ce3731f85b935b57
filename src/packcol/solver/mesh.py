"""The Galerkin element, meshes of it and their refinement, and interpolation on them."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from packcol.base.numerics import Array, Matrix
from packcol.compiled.kernel import kernel
from packcol.solver.problem import TRACE_TOLERANCE_FACTOR, BoundaryValueProblem, Profile

_LOG_CHANGE_PER_ELEMENT, _MIN_ELEMENTS = 1.5, 2
_LAYER_GRADING, _END_GRADING = 5.0, 0.4  # ratios of lengths: toward a boundary layer; of cuts at an end
_MAX_PIECES = 4  # into which one refinement cuts an element
_MIN_CUT_LENGTH, _MIN_FIXED_EDGE_GAP = 1e-9, 1e-6  # over the section's length


class ReferenceElement(NamedTuple):
    """The upwind discontinuous Galerkin element (Lesaint and Raviart, 1974), on Gauss nodes in [0, 1].

    For a variable that enters at 0: y = y_in + length * coupling @ f, and y_out = outflow @ y.
    One that enters at 1 uses the same numbers, with the nodes counted from that end.
    """

    nodes: Array
    weights: Array
    coupling: Array
    outflow: Array
    basis: Array  # column k is the polynomial, in 2 x - 1 from its highest power, that is 1 at node k alone
    basis_with_ends: Array  # the same through 0, the nodes and 1


@cache
def reference_element(count: int) -> ReferenceElement:
    """The element with this many nodes, of order 2 count - 1 at its outflow. With one it is well mixed."""
    roots, weights = np.polynomial.legendre.leggauss(count)
    nodes, weights = (roots + 1) / 2, weights / 2
    basis, with_ends = (np.linalg.inv(np.vander(2 * x - 1)) for x in (nodes, np.r_[0.0, nodes, 1.0]))
    outflow = basis.sum(axis=0)
    slopes = np.array([2 * np.polyval(np.polyder(column), roots) * np.ones(count) for column in basis.T])
    stiffness = np.outer(outflow, outflow) - slopes * weights
    coupling = np.ascontiguousarray(np.linalg.solve(stiffness, np.diag(weights)))
    return ReferenceElement(nodes, weights, coupling, outflow / outflow.sum(), basis, with_ends)


def node_heights(edges: Array, nodes_per_element: int) -> Array:
    """The heights of one section's Gauss nodes."""
    nodes = reference_element(nodes_per_element).nodes
    return (edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * nodes).ravel()


def error_scales(problem: BoundaryValueProblem, values: Array) -> Array:
    """The scales of errors in y (the last axis): for an amount, min(stream's total, 1000 (|y| + floor))."""
    count, sizes = problem.differential_count, np.abs(values)
    totals, traces = sizes @ problem.stream_sums, sizes + problem.trace_floor[:count]
    of_amounts = np.minimum(totals, TRACE_TOLERANCE_FACTOR * traces)
    return np.where(problem.is_amount[:count], of_amounts, problem.typical[:count])


def equidistributed_mesh(
    problem: BoundaryValueProblem, profile: Profile, fineness: float = 1.0
) -> list[Array]:
    """Edges that equidistribute max |d ln y / dz| over the amounts, graded toward a boundary layer."""
    if problem.stages:
        return problem.stages
    amounts = np.flatnonzero(problem.is_amount[: problem.differential_count])
    meshes = []
    for section, edges in enumerate(profile.edges):
        length, heights = edges[-1], node_heights(edges, profile.nodes_per_element)
        flows = profile.node_values(section).reshape(len(heights), -1)[:, amounts]
        logs = np.log(np.abs(flows) + problem.trace_floor[amounts])
        slopes = np.abs(logs[1:] - logs[:-1]).max(axis=1) / (heights[1:] - heights[:-1])
        knots = np.concatenate([[0.0], heights[1:-1], [length]])
        density = slopes / _LOG_CHANGE_PER_ELEMENT + _MIN_ELEMENTS / length
        progress = np.concatenate([[0.0], np.cumsum(density * (knots[1:] - knots[:-1]))])
        count = math.ceil(progress[-1] * fineness)
        mesh = np.interp(np.arange(count + 1) * (progress[-1] / count), progress, knots).tolist()[:-1]
        while problem.boundary_layer and (gap := length - mesh[-1]) > _LAYER_GRADING * problem.boundary_layer:
            mesh.append(length - gap / _LAYER_GRADING)
        mesh.append(length)
        if fixed := problem.fixed_edges and problem.fixed_edges[section]:
            clear = [z for z in mesh if min(abs(z - edge) for edge in fixed) > _MIN_FIXED_EDGE_GAP * length]
            mesh = sorted({mesh[0], *clear, *fixed, length})
        meshes.append(np.array(mesh))
    return meshes


def error_indicators(problem: BoundaryValueProblem, profile: Profile) -> list[Array]:
    """About what each element adds to the outlets' error: max jump^2 / (|y| scale), at its inflow edge."""
    outflow = reference_element(profile.nodes_per_element).outflow
    up, count = problem.upflowing_count, problem.differential_count
    indicators = []
    for section in range(len(profile.edges)):
        nodes, edges = profile.node_values(section)[:, :, :count], profile.edge_values(section, up)
        jumps = outflow[::-1] @ nodes - edges[:-1]
        jumps[:, up:] = outflow @ nodes[:, :, up:] - edges[1:, up:]
        sizes = np.abs(nodes).max(axis=1)
        scales = error_scales(problem, sizes)
        sizes = np.where(problem.is_amount[:count], sizes + problem.trace_floor[:count], scales)
        indicators.append((jumps**2 / (sizes * scales)).max(axis=1))
    return indicators


def refine_mesh(profile: Profile, indicators: list[Array], threshold: float) -> list[Array]:
    """Cut each element of n nodes into (indicator / threshold)^(1 / 2n) pieces, graded at section ends."""
    meshes = []
    for edges, indicator in zip(profile.edges, indicators, strict=True):
        pieces = np.ceil(np.maximum(indicator / threshold, 1.0) ** (0.5 / profile.nodes_per_element))
        mesh, listed = [0.0], edges.tolist()
        for e, wanted in enumerate(pieces.tolist()):
            low, high = listed[e], listed[e + 1]
            count = 1 if high - low < _MIN_CUT_LENGTH * listed[-1] else int(min(wanted, _MAX_PIECES))
            cuts = [k / count for k in range(1, count)]
            if e == len(pieces) - 1:
                cuts = [1.0 - _END_GRADING**k for k in range(1, count)]
            elif e == 0:
                cuts = [_END_GRADING**k for k in range(count - 1, 0, -1)]
            mesh += [*(low + (high - low) * cut for cut in cuts), high]
        meshes.append(np.array(mesh))
    return meshes


def subdivide(edges: list[Array], pieces: int) -> list[Array]:
    """Every element cut into equal pieces."""
    return [np.interp(np.arange((len(e) - 1) * pieces + 1) / pieces, np.arange(len(e)), e) for e in edges]


@kernel
def _add_polynomials(edges: Array, basis: Matrix, known: Matrix, heights: Array, out: Matrix) -> None:
    """Add to `out` each element's polynomial through its rows of `known`, at heights that run upward."""
    count, e = len(basis), 0
    for r in range(len(heights)):
        while e < len(edges) - 2 and heights[r] > edges[e + 1]:
            e += 1
        x, row = 2.0 * (heights[r] - edges[e]) / (edges[e + 1] - edges[e]) - 1.0, out[r]
        for k in range(count):
            weight, source = 0.0, known[e * count + k]
            for power in range(count):
                weight = weight * x + basis[power, k]
            for c in range(len(row)):
                row[c] += weight * source[c]


def _interpolate(profile: Profile, known: Array, heights: list[Array]) -> Array:
    """`known` has a row for each of the profile's nodes; the result has one for each section's heights."""
    flat, basis = known.reshape(len(known), -1), reference_element(profile.nodes_per_element).basis
    out, row = np.zeros((sum(map(len, heights)), flat.shape[1])), 0
    for edges, first, wanted in zip(profile.edges, profile.first_elements, heights, strict=False):
        _add_polynomials(edges, basis, flat[first * len(basis) :], wanted, out[row:])
        row += len(wanted)
    return out.reshape(-1, *known.shape[1:])


def interpolate_profile(profile: Profile, edges: list[Array], nodes_per_element: int) -> Profile:
    """The same profile on another mesh, or with other nodes."""
    heights = [node_heights(new, nodes_per_element) for new in edges]
    values, jacobians = _interpolate(profile, profile.values, heights), None
    if profile.node_jacobians is not None and profile.nodes_per_element > 1:
        jacobians = _interpolate(profile, profile.node_jacobians, heights)
    return Profile(edges, nodes_per_element, values, profile.parameters, jacobians)


def interpolate_linearly(profile: Profile, edges: list[Array], nodes_per_element: int) -> Profile:
    """The same by straight lines between the nodes, where a steep layer makes polynomials overshoot."""
    parts = []
    for section, (old, new) in enumerate(zip(profile.edges, edges, strict=True)):
        known, wanted = node_heights(old, profile.nodes_per_element), node_heights(new, nodes_per_element)
        columns = profile.node_values(section).reshape(len(known), -1).T
        parts.append(np.column_stack([np.interp(wanted, known, column) for column in columns]))
    return Profile(edges, nodes_per_element, np.concatenate(parts), profile.parameters)


def evaluate_profile(problem: BoundaryValueProblem, profile: Profile, section: int, heights: Array) -> Array:
    """[height, variable] at sorted heights. y passes through the edge values too, so it is continuous."""
    edges, count = profile.edges[section], problem.differential_count
    values = _interpolate(profile, profile.values, [heights[:0]] * section + [heights])
    at_edges = profile.edge_values(section, problem.upflowing_count)
    inside, smooth = profile.node_values(section)[:, :, :count], np.zeros((len(heights), count))
    known = np.concatenate([at_edges[:-1, None], inside, at_edges[1:, None]], axis=1).reshape(-1, count)
    _add_polynomials(edges, reference_element(inside.shape[1]).basis_with_ends, known, heights, smooth)
    nearest = np.minimum(edges.searchsorted(heights), len(edges) - 1)
    values[:, :count] = np.where((edges[nearest] == heights)[:, None], at_edges[nearest], smooth)
    return values
