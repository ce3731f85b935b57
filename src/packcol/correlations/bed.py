"""One bed's correlations: chosen, compiled, given their values, and ready for a solver."""

import math
from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any, Literal, Self

from packcol.base.errors import Fault, Notice
from packcol.base.numerics import Array
from packcol.base.text import nearest
from packcol.base.unmodelled import unmodelled
from packcol.compiled.pointers import address_of
from packcol.correlations import checks
from packcol.correlations.bind import names_read, properties_behind
from packcol.correlations.choose import BedInputs, choose, choose_alone
from packcol.correlations.define import NONE, TRANSFER_PARTS, Correlation
from packcol.correlations.evaluate import (
    ROLES,
    CompiledCorrelations,
    VendorCurve,
    call_hydraulics,
    evaluate_bed,
    flood_fraction,
    held_gradient,
    run_at_scaled_loads,
    run_part,
)
from packcol.correlations.given import BY_GAS_VOLUME, FORMS, NOMINAL_AREA, UNIT_AREA, VOLUMETRIC
from packcol.correlations.groups import CHANNEL_FIELDS, transfer_lengths
from packcol.correlations.state import (
    LIQUID_INPUTS,
    PROPERTIES_BEHIND,
    VOLATILITY_INPUTS,
    LocalState,
    PackingView,
)
from packcol.packings.fields import FIELDS

Given = Mapping[str, tuple[str, float]]  # by role: the key under which a user gave a number, and that number

OLANO = "olano-1995"
_SLIGHTLY_MORE = 1.01
_FLOOD_ROLES = {"flooding", "flood_gradient", "flood_basis"}
_GAS_VOLUME = ("gas_density", "gas_velocity", "film_kinematic_viscosity")


class BedCorrelations:
    """`record` is what the kernels of evaluate.py take. It and its `address` live as long as this object.

    Making one chooses and compiles, and gives each constant its default; `with_values` is cheap.
    `alone` is a correlation and some of its parts, to be taken in place of a whole bed's.
    """

    def __init__(self, inputs: BedInputs, alone: Correlation | None = None, *parts: str) -> None:
        self.inputs, self.packing, self.has_vendor_hetp = inputs, inputs.packing, inputs.has_vendor_hetp
        self.transfer_set, chosen, notices = choose_alone(inputs, alone, *parts) if alone else choose(inputs)
        self.transfer = self.transfer_set.name if self.transfer_set else None
        self.roles = roles = {role: chosen[role] for role in ROLES if role in chosen}
        self.is_olano = "kG" in roles and roles["kG"].name == OLANO
        # The packing's own size and shape, for the checks and numbers that belong to no correlation.
        self._shape = roles["kG"].packing if self.is_olano else PackingView(self.packing, CHANNEL_FIELDS)
        drop, flood = roles.get("pressure_drop"), roles.get("flooding") or roles.get("flood_basis")
        is_free = drop and not drop.is_given and "flooding" not in drop.reads.parts
        self._floods_by_another_model = bool(is_free and drop and flood and drop.name != flood.name)
        self.loses_efficiency = bool(self.packing and inputs.loses_efficiency and not alone)
        self._loses_near_flood = bool(self.loses_efficiency and flood)
        self._solved = self._roles_in_solve()
        # The components' properties that a solve reads, and those that only its diagnostics do.
        self.properties = frozenset(name for role in self._solved for name in roles[role].properties)
        self.diagnostic_properties = self._find_ranges() - self.properties
        self.constant_targets = {key: self._target_of(key) for key in inputs.constant_names}
        default_set = self.transfer_set if inputs.transfer is None else None
        self.notices: tuple[Notice, ...] = (
            *(self.packing.notices if self.packing else ()),
            *notices,
            *checks.of_correlations(roles.values(), default_set),
            *(checks.of_unread_constants(roles.values(), self.packing) if self.packing and not alone else ()),
        )
        self.record = self._compile()
        if any(bound.is_plain_python for bound in roles.values()):
            self._compute_all_inputs()
        self._set_values({}, {}, {})

    def with_values(
        self,
        constants: Mapping[str, float],  # by the inputs' constant names
        given: Given | None = None,
        curves: checks.Curves | None = None,
        factors: tuple[float, float, float] = (1.0, 1.0, 1.0),  # on the area, dP and the load at flood
        holdup: float = math.nan,
    ) -> Self:
        """The same correlations with these numbers. Call it on the object that was made with none."""
        bed = copy(self)
        bed.record = self.record.copy()
        bed.record.transfer_factor, bed.record.pressure_drop_factor, bed.record.foaming_factor = factors
        bed.record.given_holdup = holdup
        bed._set_values(constants, given or {}, curves or {})
        return bed

    def _set_values(self, constants: Mapping[str, float], given: Given, curves: checks.Curves) -> None:
        self.given_constants, self.given, self.curves = constants, given, curves
        self.address = address_of(self.record)
        self._description: dict[str, Any] = {}
        self._compiled_curves = [VendorCurve.new() for _ in curves]
        for curve, (name, (f_factors, values)) in zip(self._compiled_curves, curves.items(), strict=True):
            curve.points = n = len(values)
            points = sorted(zip(f_factors or (0.0,), values, strict=True))
            curve.f_factor[:n], curve.values[:n] = zip(*points, strict=True)
            setattr(self.record, f"{name}_curve", address_of(curve))
        for role, bound in self.roles.items():
            if overrides := self._overrides(role):
                bound.set_constants(getattr(self.record, role), overrides)
        if self.is_olano:
            self.record.convection = self.constants("kG")["convection"]

    def _roles_in_solve(self) -> list[str]:
        """Those that the rates depend on. The others are evaluated only along a solved bed."""
        solved = {*TRANSFER_PARTS, "pressure_drop", "hetp", *(_FLOOD_ROLES if self._loses_near_flood else ())}
        if "pressure_drop" in self.roles and not self.roles["pressure_drop"].is_given:
            solved |= _FLOOD_ROLES if self._floods_by_another_model else {"flood_gradient"}
        for _ in range(2):  # a holdup that is read may itself read the flood fraction
            read = {part for role in solved & self.roles.keys() for part in self.roles[role].reads.parts}
            solved |= read | (_FLOOD_ROLES if "flooding" in read else set())
        return [role for role in self.roles if role in solved]

    def _find_ranges(self) -> frozenset[str]:
        """Keep each range that the mixture and the packing let us check. Returns every property then read."""
        ranges = [
            (bound, limits, names_read(limits.value))
            for bound in self.roles.values()
            for limits in bound.correlation.ranges
            if not limits.parts or bound.part in limits.parts
        ]
        needs = (properties_behind(names) for _, _, names in ranges)
        known = frozenset(name for bound in self.roles.values() for name in bound.properties).union(
            *(need for need in needs if not need & self.inputs.lacking_properties)
        )
        self._ranges = {
            (bound.name, limits): bound.packing
            for bound, limits, names in ranges
            if properties_behind(names) <= known and names & FIELDS.keys() <= bound.packing.values.keys()
        }
        return known

    def _compile(self) -> CompiledCorrelations:
        record, roles, shape = CompiledCorrelations.new(), self.roles, self._shape
        sharing = [*dict.fromkeys(bound.correlation for bound in roles.values() if bound.shared)]
        record.kG.diffusivity_power = record.kL.diffusivity_power = math.nan
        for role, bound in roles.items():
            bound.compile_into(getattr(record, role), sharing.index(bound.correlation) if bound.shared else 0)
        if "flooding" in roles or "flood_basis" in roles:
            record.flood_fraction = call_hydraulics.address_of(flood_fraction)
        if "pressure_drop" in roles:
            record.held_gradient = call_hydraulics.address_of(held_gradient)
            record.pressure_drop_is_given = roles["pressure_drop"].is_given
        solved = [roles[role] for role in self._solved]
        inputs = {name for bound in solved for name in bound.reads.inputs}
        record.has_gas_film, record.has_liquid_film = "kG" in roles, "kL" in roles
        record.has_pressure_drop = "pressure_drop" in roles or self.inputs.has_vendor_pressure_drop
        record.plain_driving_force = any(bound.correlation in VOLUMETRIC for bound in solved)
        record.reads_liquid = "kL" in roles or not inputs.isdisjoint(LIQUID_INPUTS)
        record.reads_volatility = not inputs.isdisjoint(VOLATILITY_INPUTS)
        record.reads_diffusivities = any(
            name in bound.reads.inputs and bound.part != own
            for bound in solved
            for own, name in (("kG", "gas_diffusivity"), ("kL", "liquid_diffusivity"))
        )
        record.heat_at_unit_lewis = self.is_olano
        record.loses_near_flood = self._loses_near_flood
        if self.packing and self.loses_efficiency and "liquid_density" not in self.inputs.lacking_properties:
            record.min_wetting_rate = checks.minimum_wetting_rate(self.packing) / 3600
            record.reads_liquid = True
        record.solve_reads_flooding = self._loses_near_flood or any(
            "flooding" in b.reads.parts for b in solved
        )
        record.solve_reads_holdup = any("holdup" in bound.reads.parts for bound in solved)
        record.holdup_reads_flooding = "holdup" in roles and "flooding" in roles["holdup"].reads.parts
        record.floods_by_another_model = self._floods_by_another_model
        own_area = "area" in roles and roles["area"].packing.get("specific_area")
        record.specific_area = own_area or shape.get("specific_area")
        lengths = (0.0 if math.isnan(length) else length for length in transfer_lengths(shape))
        self.sherwood_length, record.reynolds_length = lengths
        record.transfer_factor = record.pressure_drop_factor = record.foaming_factor = 1.0
        record.given_holdup = math.nan
        return record

    def _compute_all_inputs(self) -> None:
        """What plain Python reads cannot be foreseen, so have all computed that the mixture allows."""
        record, roles, lacking = self.record, self.roles, self.inputs.lacking_properties
        record.reads_liquid = record.reads_volatility = record.reads_diffusivities = True
        computed = {name for name, needs in PROPERTIES_BEHIND.items() if lacking.isdisjoint(needs)}
        unusable = {role for role, bound in roles.items() if bound.properties & lacking}
        if record.flood_fraction and unusable.isdisjoint(_FLOOD_ROLES):
            record.solve_reads_flooding = True
            computed.add("flood_fraction")
        if "holdup" in roles.keys() - unusable and (
            record.solve_reads_flooding or not record.holdup_reads_flooding
        ):
            record.solve_reads_holdup = True
            computed.add("holdup")
        for role, bound in roles.items():
            bound.computed = frozenset(computed if role == "area" else computed | {"area"})

    def _settable(self) -> Iterator[tuple[Correlation, str]]:
        """Each constant that a part in use reads, once, with its correlation."""
        published = (bound for bound in self.roles.values() if not bound.is_given)
        yield from dict.fromkeys((b.correlation, name) for b in published for name in b.default_constants)

    def _target_of(self, key: str) -> tuple[Correlation, str] | None:
        """The correlation and constant that a key of `constants` sets; None if this bed has no such."""
        found = [
            (c, name) for c, name in self._settable() if key in (name.lower(), f"{c.name}.{name}".lower())
        ]
        # Correlations that share a formula share its declared constant too.
        if len({id(c.named_constants[name]) for c, name in found}) > 1:
            spellings = " or ".join(f"constants.{c.name}.{name}" for c, name in found)
            problem = "Two correlations in use have a constant of this name"
            raise self.inputs.error(f"constants.{key}", problem, f"Write {spellings}")
        return found[0] if found else None

    def unknown_constant(self, key: str) -> Fault:
        """The fault for a key of `constants` that nothing in use reads."""
        owners: dict[str, list[str]] = {}
        for correlation, name in self._settable():
            owners.setdefault(correlation.name, []).append(name)
        path, names = f"{self.inputs.model_key}.constants.{key}", [name for _, name in self._settable()]
        if subject := unmodelled(key.rpartition(".")[2], names):
            return Fault(path, subject.problem, subject.fix)
        near = nearest(key.rpartition(".")[2], names)
        known = "; ".join(f"{owner} has {', '.join(names)}" for owner, names in owners.items())
        fix = (f"Did you mean {near}? " if near else "") + (known or "Remove it")
        return Fault(path, "No correlation in use has this constant", fix)

    def _overrides(self, role: str) -> dict[str, float]:
        if role in self.given:
            return {"value": self.given[role][1]}
        bound = self.roles[role]

        def is_set(key: str, owner: Correlation, name: str) -> bool:
            is_shared = bound.correlation.named_constants.get(name) is owner.named_constants[name]
            return owner is bound.correlation or (is_shared and key == name.lower())

        return {
            target[1]: self.given_constants[key]
            # A key that names its correlation is the longer, and so has the last word.
            for key in sorted(self.given_constants, key=len)
            if (target := self.constant_targets[key])
            if is_set(key, *target) and target[1] in bound.reads.constants
        }

    def constants(self, role: str) -> dict[str, Any]:
        """The named constants in effect for one role."""
        return self.roles[role].default_constants | self._overrides(role)

    @property
    def reads_gas_volume(self) -> bool:
        """Whether the gas's density, and so its temperature, has a say. In a molar coefficient it cancels."""
        return any(len(values) > 1 for _, values in self.curves.values()) or any(
            bound.correlation in BY_GAS_VOLUME
            if bound.is_given
            else bound.reads.inputs.intersection(_GAS_VOLUME)
            for bound in self.roles.values()
        )

    @property
    def gas_coefficient_is_molar(self) -> bool:
        """Whether kG is given per mole fraction, and so refers to the bulk's molar density."""
        return bool(self.record.plain_driving_force) or self.inputs.source("kG") is FORMS["kG", "molar_flux"]

    @property
    def assumed_area(self) -> Literal["unit", "nominal"] | None:
        """What stands for the area where only the product kL a is given: 1 m2/m3, or the packing's own."""
        if self.inputs.source("kL") not in VOLUMETRIC or self.inputs.source("area"):
            return None
        area = self.roles["area"].correlation
        return "unit" if area is UNIT_AREA else "nominal" if area is NOMINAL_AREA else None

    def check_states(self, states: Array, in_column: bool = False) -> list[Notice]:
        """The warnings for an array of LocalState along the bed, after `diagnose_bed`."""
        if not states.size:
            return []
        knows_liquid_load = "liquid_density" in self.properties | self.diagnostic_properties
        is_open = in_column and self.packing and self.inputs.efficiency_loss is not False
        counts_loss = self.loses_efficiency if is_open else None
        notices: list[Notice] = []
        if self.record.flood_fraction:
            foams = self.record.foaming_factor < 1
            notices += checks.of_flooding(states, self._flooding_name(), counts_loss, foams)
        notices += [*self._check_gradient(states), *checks.of_ranges(states, self._ranges)]
        if self.packing and knows_liquid_load:
            notices += checks.of_wetting(states, self.packing, counts_loss)
        if self.packing:
            notices += checks.of_size(states, self._shape)
        return [*notices, *checks.of_curves(states, self.curves)]

    def _check_gradient(self, states: Array) -> Iterator[Notice]:
        """At the steepest gradient, whether its correlation and that of flood tell the same story."""
        drop, record = self.roles.get("pressure_drop"), self.record
        state = LocalState.copy(states[states["pressure_gradient"].argmax()])
        if drop is None or drop.is_given or not (state.flood_fraction > 0 and state.pressure_gradient > 0):
            return
        at_flood = run_part(record.flood_gradient, state) if record.flood_gradient.kernel else math.nan
        gradient = state.pressure_gradient / record.pressure_drop_factor
        fraction = state.flood_fraction * record.foaming_factor
        own = run_at_scaled_loads(record.pressure_drop, state, 1.0 / fraction)
        yield from checks.of_gradient(
            drop.name, gradient, fraction, own, gradient if self.holds_gradient(state) else at_flood
        )

    def holds_gradient(self, state: LocalState) -> bool:
        """Whether the pressure drop's correlation has stopped rising with the loads, as it does at flood."""
        part = self.record.pressure_drop
        return not run_at_scaled_loads(part, state, _SLIGHTLY_MORE) > run_part(part, state)

    def explain_failure(self, state: LocalState) -> str | None:
        """Which correlation fails at this state, and how; None if none does."""
        trial = LocalState.copy(state)
        evaluate_bed(self.record, trial)
        trial.area = trial.underated_area
        reasons = (self.roles[r].explain_failure(getattr(self.record, r), trial) for r in self._solved)
        return next(filter(None, reasons), None)

    def _flooding_name(self) -> str:
        if "flood_basis" not in self.roles:
            return self.roles["flooding"].name if "flooding" in self.roles else NONE
        basis, limit = self.roles["flood_basis"].name, self.roles["flood_gradient"].name
        return limit if self.inputs.source("flooding") == limit else f"{limit} on {basis}"

    def name_of(self, role: str) -> str:
        """For display: a role's correlation by name, or the number that stands in its place."""
        if role in self.curves or role == "flooding":
            return "vendor" if role in self.curves else self._flooding_name()
        if role == "holdup" and self.record.given_holdup >= 0:
            return f"{self.record.given_holdup:.6g} m3/m3"
        name = self.roles[role].name if role in self.roles else NONE
        if role not in self.given:
            return name
        key, value = self.given[role]
        return f"{value:.6g} {name}" if key == role else f"{key} = {value:.6g} {name}"

    def describe(self) -> dict[str, Any]:
        """What is in use, defaults included, ready for JSON. It is shared: do not change it."""
        if self._description:
            return self._description
        constants: dict[str, dict[str, float]] = {}
        geometry: dict[str, dict[str, Any]] = {}
        cited = [*filter(None, [self.transfer_set])]
        for role, bound in self.roles.items():
            name, row = bound.name, bound.packing
            cited += [] if bound.is_given else [bound.correlation]
            if not bound.is_given and bound.default_constants:
                constants.setdefault(name, {}).update(self.constants(role))
            for key in sorted(bound.reads.fields):
                entry = {"value": row.values[key], "source": row.sources.get(key, "")}
                geometry.setdefault(name, {})[key] = {**entry, "estimated": key in row.estimated}
        roles = (*TRANSFER_PARTS, "pressure_drop", "holdup", "flooding", "loading")
        self._description = {
            "packing": self.packing.name if self.packing else None,
            "transfer": self.transfer,
            **{role: self.name_of(role) for role in roles},
            "transfer_factor": float(self.record.transfer_factor),
            "pressure_drop_factor": float(self.record.pressure_drop_factor),
            "foaming_factor": float(self.record.foaming_factor),
            "efficiency_loss": self.loses_efficiency,
            "vendor": {name: {"f_factor": [*f], "values": [*v]} for name, (f, v) in self.curves.items()},
            "constants": constants,
            "geometry": geometry,
            "citations": {c.name: {"authors": c.authors, "read_in": c.read_in} for c in cited},
            "status": {c.name: c.status for c in cited},
        }
        return self._description
