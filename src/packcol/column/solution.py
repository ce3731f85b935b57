"""A solved column, whichever solver found it. What is read from it is computed when first asked."""

from abc import ABC, abstractmethod
from functools import cached_property, reduce
from typing import Any

import numpy as np

from packcol.base.errors import Notice
from packcol.base.numerics import Array, circle_area
from packcol.case.case import Case
from packcol.column.batch.record import BatchRecord
from packcol.column.failures import accuracy_notices
from packcol.column.model import ColumnModel
from packcol.column.physics import Physics
from packcol.column.postprocessing import BedIntegrals, ProfilePoint, evaluate_points, integrate_bed
from packcol.compiled.pointers import address_of
from packcol.compiled.structs import StructArray
from packcol.flux.point import Bed, Point, Variables
from packcol.properties.transport import liquid_transport_properties, vapor_transport_properties
from packcol.solver.algebraic import solve_algebraic, solve_algebraic_rows
from packcol.solver.boundary_value import RefinedSolution
from packcol.solver.iteration import iterate
from packcol.solver.mesh import evaluate_profile, node_heights, reference_element

_PROFILE_POINTS, _MAX_PROFILE_EDGES = 61, 200
_ROUNDING = 1e-9
_LIMITS = ("flood_fraction", "loading_fraction")
# For other processes to compile, in the order in which a solve and its result need them.
GALERKIN_KERNELS = (
    iterate,
    solve_algebraic_rows,
    integrate_bed,
    evaluate_points,
    liquid_transport_properties,
    vapor_transport_properties,
)


class Solution(ABC):
    """Beds are counted from 0 at the top, and heights are in m above a bed's bottom."""

    model: ColumnModel | None = None  # with the streams and duties of this solution. The march needs none.

    def __init__(self, physics: Physics, beds: StructArray[Bed]) -> None:
        self.physics, self.beds = physics, beds
        self.notices: list[Notice] = []
        # What a kind of column, or a study, adds to the result's `model` and `summary`.
        self.described: dict[str, Any] = {}
        self.summary: dict[str, Any] = {}
        # Of an absorber in a closed loop.
        self.regenerator: Solution | None = None
        self.part_of: Case | None = None  # for the regenerator itself, the case that the user typed
        self.loop: dict[str, Any] | None = None
        self.batch: BatchRecord | None = None  # of which this is the last instant
        self.startup: dict[str, Any] | None = None  # of a column at total reflux with a charge

    @property
    def units_from(self) -> Case:
        """The case whose units its messages take."""
        return self.part_of or self.physics.case

    @property
    def is_total_reflux(self) -> bool:
        """Whether nothing enters or leaves the column."""
        return self.model is None or not self.model.feeds

    @property
    @abstractmethod
    def solver(self) -> dict[str, Any]:
        """The method, and its statistics."""

    @abstractmethod
    def new_point(self) -> Point:
        """A point of its own in which a thread may evaluate the beds."""

    @abstractmethod
    def values_at(self, bed: int, heights: Array) -> StructArray[Variables]:
        """The variables at heights that run upward."""

    @abstractmethod
    def profile_heights(self, bed: int) -> Array:
        """Enough heights, from the bottom to the top, to draw the bed."""

    @abstractmethod
    def _integrate(self, integrals: StructArray[BedIntegrals]) -> None: ...

    @cached_property
    def integrals(self) -> StructArray[BedIntegrals]:
        """One for each bed."""
        self._integrate(integrals := BedIntegrals.zeros(len(self.beds)))
        return integrals

    def points_at(self, bed: int, heights: Array) -> StructArray[ProfilePoint]:
        return self._points(bed, self.values_at(bed, heights))

    def _points(self, bed: int, values: StructArray[Variables]) -> StructArray[ProfilePoint]:
        evaluate_points(self.new_point(), self.beds[bed], values, points := ProfilePoint.zeros(len(values)))
        return points

    def local_states(self, bed: int) -> Array:
        """What the correlations saw along the profile, in each of the bed's parallel sections."""
        return self.profiles[bed][1]["state"].copy()

    @cached_property
    def profiles(self) -> list[tuple[Array, StructArray[ProfilePoint]]]:
        """For each bed, its profile's heights and the points at them."""
        heights = [self.profile_heights(bed) for bed in range(len(self.beds))]
        return [(along, self.points_at(bed, along)) for bed, along in enumerate(heights)]

    @cached_property
    def elevations(self) -> Array:
        """The height of each bed's bottom above the lowest one's."""
        return np.concatenate([np.cumsum(self.beds["height"][:0:-1])[::-1], [0.0]])


def filled_heights(edges: Array) -> Array:
    """`edges`, with each gap cut evenly so that the whole draws smoothly."""
    gaps = np.diff(edges)
    pieces = np.maximum(np.ceil(gaps / edges[-1] * (_PROFILE_POINTS - 1) - _ROUNDING), 1).astype(int)
    inner = [
        low + gap * np.arange(count) / count for low, gap, count in zip(edges, gaps, pieces, strict=False)
    ]
    return np.concatenate([*inner, edges[-1:]])


class GalerkinSolution(Solution):
    """A column model that the boundary-value solver has solved. A bed is read with its sections mixed."""

    model: ColumnModel

    def __init__(self, model: ColumnModel, solved: RefinedSolution) -> None:
        super().__init__(model.physics, model.beds)
        self.model, self.profile, self._error = model, solved.profile, solved.error
        self.notices += accuracy_notices(model, solved)
        model.evaluate(solved.profile)

    @property
    def solver(self) -> dict[str, Any]:
        return {
            "method": "galerkin",
            "error_estimate": self._error,
            "nodes": len(self.profile.values),
            "degree": self.profile.nodes_per_element - 1,
            "jacobians": self.model.statistics.jacobians,
        }

    def new_point(self) -> Point:
        return self.model.new_context()[1]

    def _edges(self, bed: int) -> Array:
        return reduce(np.union1d, (self.profile.edges[section] for section in self.model.sections_of[bed]))

    def profile_heights(self, bed: int) -> Array:
        edges = self._edges(bed)
        if len(edges) > _MAX_PROFILE_EDGES:
            return edges[np.linspace(0, len(edges) - 1, _MAX_PROFILE_EDGES).round().astype(int)]
        return filled_heights(edges)

    def _solved(self, section: int, rows: Array) -> Array:
        context = self.model.new_context()
        solve_algebraic(self.model.problem, section, rows, address_of(context[0]))
        return rows

    def _interpolated(self, section: int, heights: Array) -> Array:
        return evaluate_profile(self.model.problem, self.profile, section, heights)

    def _section_rows(self, bed: int, heights: Array) -> list[Array]:
        return [self._solved(k, self._interpolated(k, heights)) for k in self.model.sections_of[bed]]

    def _unpacked(self, rows: Array) -> StructArray[Variables]:
        return self.model.layout.unpack(rows, self.model.point.values)

    def _mixed(self, bed: int, rows: list[Array]) -> StructArray[Variables]:
        """The sections have equal areas, so their flows and enthalpies mix to their mean."""
        section = self.model.sections_of[bed][0]
        return self._unpacked(rows[0] if len(rows) == 1 else self._solved(section, np.mean(rows, axis=0)))

    def _section_points(self, bed: int, rows: list[Array]) -> Array:
        """[section, height]."""
        return np.stack([self._points(bed, self._unpacked(own)) for own in rows])

    def values_at(self, bed: int, heights: Array) -> StructArray[Variables]:
        return self._mixed(bed, self._section_rows(bed, heights))

    def points_at(self, bed: int, heights: Array) -> StructArray[ProfilePoint]:
        points = self._points(bed, self._mixed(bed, rows := self._section_rows(bed, heights)))
        if len(rows) > 1:
            _take_from_sections(points, self._section_points(bed, rows))
        return points

    def local_states(self, bed: int) -> Array:
        if len(self.model.sections_of[bed]) == 1:
            return super().local_states(bed)
        return self._section_points(bed, self._section_rows(bed, self.profiles[bed][0]))["state"].flatten()

    def _integrate(self, integrals: StructArray[BedIntegrals]) -> None:
        profile, point, count = self.profile, self.new_point(), self.profile.nodes_per_element
        for bed, (first, *others) in enumerate(self.model.sections_of):
            edges, sums, rates = self._edges(bed), integrals[bed], np.empty((0, 0))
            heights = np.concatenate([[0.0], node_heights(edges, count), edges[-1:]])
            weights = np.concatenate(
                [[0.0], np.outer(np.diff(edges), reference_element(count).weights).ravel(), [0.0]]
            )
            if others:
                rows = self._section_rows(bed, heights)
                sections = self._section_points(bed, rows)
                rates = _mean_rates(sections) * circle_area(self.beds[bed].diameter)
                for name in _LIMITS:
                    setattr(sums, name, sections["state"][name].max())
            else:  # whose nodes are already solved
                bottom, top = self._section_rows(bed, edges[[0, -1]])[0]
                rows = [np.concatenate([[bottom], profile.node_values(first).reshape(-1, len(top)), [top]])]
            values = self._mixed(bed, rows)
            integrate_bed(
                point, self.beds[bed], heights, weights, values, rates, self.physics.tolerance, sums
            )


def _mean_rates(sections: Array) -> Array:
    """The mean of N_i a over a bed's sections, in mol/(m3 s)."""
    return (sections["molar_flux"] * sections["area"][..., None]).mean(axis=0)


def _take_from_sections(mixed: Array, sections: Array) -> None:
    """Give the mixed points what really transfers in the sections, and the limits of the wetter one."""
    mixed["area"] = sections["area"].mean(axis=0)
    mixed["molar_flux"] = _mean_rates(sections) / mixed["area"][:, None]
    mixed["heat_flux"] = np.average(sections["heat_flux"], axis=0, weights=sections["area"])
    mixed["state"]["pressure_gradient"] = sections["state"]["pressure_gradient"].mean(axis=0)
    for name in _LIMITS:
        mixed["state"][name] = sections["state"][name].max(axis=0)
