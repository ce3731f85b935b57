"""The example mea-absorber, beside SciPy's `solve_bvp` on exactly the same equations.

The baseline calls packcol's compiled `node_equations` and `boundary_conditions` from Python. The beds lie
side by side on [0, 1], and every variable is divided by packcol's typical size for it. At each height, `root`
finds the algebraic unknowns w from their last values nearby. `solve_bvp` is given the Jacobian, by forward
differences with w eliminated, since its own differences would find w again for every column.

From a flat profile it fails, so it starts from packcol's solution on mixed segments, and on their edges. Its
tolerance is the loosest of a ladder at which both products' mole fractions and the CO2 removal are within
1e-4 of packcol's at its default tolerance. packcol is timed at a tolerance of 1e-4, and checked alike.

These favour SciPy: the compiled equations and the scales; a start, a model and a search for the tolerance
that are not timed; and no estimate of its error. These favour packcol: the baseline's loops over the heights
are in Python, and `root` differences its own Jacobian afresh each time.
"""

from functools import partial

import numpy as np
from scipy.integrate import solve_bvp
from scipy.optimize import root

import packcol
from benchmarks.timing import Row, best_times, shown
from packcol.base.numerics import Array
from packcol.column.build.absorber import AbsorberModel
from packcol.column.build.physics import physics_for
from packcol.column.model import boundary_conditions, node_equations
from packcol.solver.boundary_value import SEGMENT_TOLERANCE, solve_on_mesh
from packcol.solver.mesh import node_heights
from packcol.solver.problem import Profile

_ACCURACY, _TARGET = 1e-4, 100
# They bound the residual of the slopes, which stays near 1 long after the outlets are accurate.
_TOLERANCES = (100.0, 30.0, 10.0, 3.0, 1.0, 0.5, 0.3)
_STEP, _SOLVED = 1e-7, 1e-9  # of a scaled variable in a difference; a residual of g that is small enough


def _interpolated(heights: Array, known: dict[float, Array]) -> Array:
    """[height, variable], by straight lines between the known rows."""
    at = sorted(known)
    return np.column_stack([np.interp(heights, at, each) for each in np.array([known[z] for z in at]).T])


class _Collocation:
    """One solve. A row is (y, w) at one height of one bed, scaled."""

    def __init__(self, model: AbsorberModel, start: Profile) -> None:
        self.model, self.problem, self.n = model, model.problem, model.problem.differential_count
        self.mesh, self.scale = start.edges[0] / start.edges[0][-1], model.problem.typical
        self.known = [  # the last row found at each height of each bed
            dict(
                zip(
                    node_heights(edges / edges[-1], 1), start.node_values(bed)[:, 0] / self.scale, strict=True
                )
            )
            for bed, edges in enumerate(start.edges)
        ]

    def _equations(self, row: Array, bed: int) -> Array:
        """(f, g). A failure is NaN, from which `solve_bvp` shortens its step."""
        out = np.empty(len(row))
        return (
            np.full_like(out, np.nan)
            if node_equations(self.problem.context, bed, row * self.scale, out)
            else out
        )

    def _algebraic(self, w: Array, y: Array, bed: int) -> Array:
        return self._equations(np.concatenate([y, w]), bed)[self.n :]

    def _rows(self, heights: Array, ys: Array, bed: int) -> Array:
        n, known = self.n, self.known[bed]
        rows = _interpolated(heights, known)
        for z, y, row in zip(heights, ys[bed * n : (bed + 1) * n].T, rows, strict=True):
            if z in known and np.array_equal(y, known[z][:n]):
                continue
            found = root(self._algebraic, row[n:], args=(y, bed))
            if found.success or np.abs(found.fun).max() < _SOLVED:
                row[:] = known[z] = np.concatenate([y, found.x])
            else:
                row[:] = np.nan
        return rows

    def _slopes(self, heights: Array, ys: Array) -> Array:
        rates = [
            length * np.array([self._equations(row, bed) for row in self._rows(heights, ys, bed)])
            for bed, length in enumerate(self.problem.lengths)
        ]
        return np.hstack([(each / self.scale)[:, : self.n] for each in rates]).T

    def _jacobian(self, heights: Array, ys: Array) -> Array:
        """f_y - f_w g_w^-1 g_y for each bed, on the diagonal."""
        n, out, steps = self.n, np.zeros((len(ys), *ys.shape)), _STEP * np.eye(len(self.scale))
        for bed, length in enumerate(self.problem.lengths):
            own = slice(bed * n, (bed + 1) * n)
            for k, row in enumerate(self._rows(heights, ys, bed)):
                base = self._equations(row, bed)
                d = np.array([self._equations(each, bed) - base for each in row + steps]).T / _STEP
                total = d[:n, :n] - d[:n, n:] @ np.linalg.solve(d[n:, n:], d[n:, :n])
                out[own, own, k] = length * total / self.scale[:n, None]
        return out

    def _mismatch(self, bottom: Array, top: Array) -> Array:
        """Each bed's inlets, less those that the equipment makes from the outlets."""
        scale = np.tile(self.scale[: self.n], len(self.known))
        flows_up = np.arange(len(top)) % self.n < self.problem.upflowing_count
        inlets, outlets = np.where(flows_up, bottom, top), np.where(flows_up, top, bottom)
        made = np.empty(len(top))
        if boundary_conditions(self.problem.context, outlets * scale, made):
            made[:] = np.nan
        return inlets - made / scale

    def products(self, tolerance: float) -> Array:
        """[gas or liquid, component] in mol/s, or NaN if it did not converge."""
        start = np.hstack([_interpolated(self.mesh, known)[:, : self.n] for known in self.known]).T
        found = solve_bvp(
            self._slopes, self._mismatch, self.mesh, start, fun_jac=self._jacobian, tol=tolerance
        )
        self._mismatch(found.y[:, 0], found.y[:, -1])  # which sets the model's streams
        flows = np.array([stream.flows[: len(self.model.amounts)] for stream in self.model.products])
        return flows if found.success else flows * np.nan


def _by_packcol(case: packcol.Case) -> Array:
    products = packcol.simulate(case).products
    streams = products["gas"], products["liquid"]
    return np.array([each.flow * np.array(list(each.composition.values())) for each in streams])


def against_scipy() -> list[Row]:
    case = packcol.load_case("mea-absorber")
    loose, exact = case.replace({"model.tolerance": _ACCURACY}), _by_packcol(case)
    model = AbsorberModel(physics_for(case))
    co2 = model.physics.mixture.names.index("CO2")
    if not (newton := solve_on_mesh(model.problem, model.flat_guess(), model.statistics, SEGMENT_TOLERANCE)):
        raise RuntimeError("mixed segments did not converge")
    segments = newton.profile()

    def by_scipy(tolerance: float) -> Array:
        return _Collocation(model, segments).products(tolerance)

    def agrees(flows: Array) -> bool:
        fractions = flows / flows.sum(axis=1, keepdims=True) - exact / exact.sum(axis=1, keepdims=True)
        removal = (flows[0, co2] - exact[0, co2]) / model.fed.gas[co2]
        return bool(np.abs(fractions).max() <= _ACCURACY and abs(removal) <= _ACCURACY)

    if not agrees(_by_packcol(loose)):
        raise RuntimeError("the tolerance was not met")
    if (tolerance := next((each for each in _TOLERANCES if agrees(by_scipy(each))), None)) is None:
        raise RuntimeError("solve_bvp does not agree with packcol at any tolerance")
    ours, theirs = best_times(partial(_by_packcol, loose), partial(by_scipy, tolerance))
    return [
        Row(
            "an intercooled MEA absorber to 1e-4, from no guess",
            f"`solve_bvp` at a tolerance of {tolerance:g}, from our mixed segments, {shown(theirs)}",
            f"{shown(ours)}: {theirs / ours:.1f} times faster",
            str(_TARGET),
            theirs >= _TARGET * ours,
        )
    ]
