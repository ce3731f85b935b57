"""Which of a point's variables a column solves for, and where each stands in the solver's rows."""

from typing import Annotated, Any

import numpy as np

from packcol.base.numerics import Array
from packcol.column.physics import Physics
from packcol.compiled.pointers import struct_at
from packcol.compiled.structs import Struct, StructArray
from packcol.flux.point import Bed, Energy, SharedFlows, Variables
from packcol.properties.structs import Phases

_FLOAT_BYTES = 8
VARIABLE_COUNT = Variables.dtype.itemsize // _FLOAT_BYTES
_FIELDS: Any = Variables.dtype.fields
_FIRST_PLACE = {name: offset // _FLOAT_BYTES for name, (_, offset) in _FIELDS.items()}


class _Vector(Struct):
    values: Annotated[Array, VARIABLE_COUNT]


# For kernels: the `Variables` at an address, as one vector that `VariableLayout.places` index.
vector_at = struct_at(_Vector)


class VariableLayout:
    """The unknowns at each height: first those that flow up, then those that flow down, then the algebraic.

    Each is named by a field of `Variables` and a component's index, which is 0 for a field that has none.
    """

    def __init__(
        self, physics: Physics, bed: Bed, present: list[int], crossing: list[int], has_holdup: bool
    ) -> None:
        """`present` components enter the column, and `crossing` ones pass from one phase to the other."""
        phases, shared_flows = physics.mixture.phases.tolist(), bed.shared_flows
        in_vapor = [i for i in present if phases[i] != Phases.LIQUID_ONLY]
        in_liquid = [i for i in present if phases[i] != Phases.GAS_ONLY]
        up = [("vapor_flows", i) for i in in_vapor if shared_flows != SharedFlows.LIQUID]
        down = [("liquid_flows", i) for i in in_liquid if shared_flows != SharedFlows.VAPOR]
        down += [("unreacted", 0)] * bool(bed.has_unreacted)
        algebraic: list[tuple[str, int]] = []
        if not physics.flux.is_saturated:
            if has_films := not physics.has_stages:
                algebraic = [("interface", i) for i in present] + [("fluxes", i) for i in crossing]
            if physics.energy == Energy.CONSTANT_MOLAR_OVERFLOW or (
                has_films and physics.energy == Energy.BALANCE
            ):
                algebraic.append(("interface_temperature", 0))
            if physics.energy == Energy.BALANCE:
                up.append(("vapor_enthalpy", 0))
                down.append(("liquid_enthalpy", 0))
                algebraic += [("vapor_temperature", 0), ("liquid_temperature", 0)]
        algebraic += [("holdup", 0)] * has_holdup
        if physics.has_pressure_drop:
            down.append(("pressure", 0))
        self.names = up + down + algebraic
        self.places = np.array([_FIRST_PLACE[field] + component for field, component in self.names])
        self.upflowing_count, self.differential_count = len(up), len(up) + len(down)

    def is_among(self, *fields: str) -> Array:
        """For each unknown, whether it belongs to one of these fields."""
        return np.array([field in fields for field, _ in self.names])

    def pack(self, values: StructArray[Variables]) -> Array:
        """The solver's rows, one for each of these structs."""
        return np.ascontiguousarray(values.view(float).reshape(len(values), -1)[:, self.places])

    def unpack(self, rows: Array, others: Variables) -> StructArray[Variables]:
        """A struct for each row. What is not an unknown is as in `others`."""
        values = Variables.zeros(len(rows))
        values[:] = others
        values.view(float).reshape(len(rows), -1)[:, self.places] = rows
        return values
