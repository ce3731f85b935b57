"""Correlations by themselves, outside any column."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.notices import as_entries, gravest_first
from packcol.base.text import suggest
from packcol.compiled.structs import StructArray
from packcol.correlations import evaluate
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.choose import BedInputs, choose_alone, find_available
from packcol.correlations.define import PARTS, TRANSFER_PARTS, Correlation
from packcol.correlations.registry import all_correlations
from packcol.correlations.state import PROPERTIES_BEHIND, LocalState
from packcol.packings.catalog import find_packing, user_packing
from packcol.packings.packing import Packing

_MAY_BE_ZERO_OR_LESS = "surface_tension_change"


def values_at(bed: BedCorrelations, states: StructArray[LocalState]) -> dict[str, float]:
    """Every part of a bed at the one state in `states`."""
    models, state = bed.record, states[0]
    evaluate.evaluate_bed(models, state)
    compute = {
        "kG": lambda: evaluate.gas_coefficient(models, state, state.gas_diffusivity),
        "kL": lambda: evaluate.liquid_coefficient(models, state, state.liquid_diffusivity),
        "area": lambda: state.area,
        "pressure_drop": lambda: state.pressure_gradient,
        "flood_gradient": lambda: evaluate.run_part(models.flood_gradient, state),
        "hetp": lambda: evaluate.run_part(models.hetp, state),
    }
    values = {role: float(value()) for role, value in compute.items() if role in bed.roles}
    evaluate.diagnose_bed(models, state)
    diagnosed = {
        "holdup": models.holdup.kernel,
        "loading_fraction": models.loading.kernel,
        "flood_fraction": models.flood_fraction,
    }
    return values | {name: float(getattr(state, name)) for name, kernel in diagnosed.items() if kernel}


def new_states(inputs: Mapping[str, float]) -> StructArray[LocalState]:
    """One state, as an array. What is not given is NaN."""
    states = LocalState.zeros(1)
    for name in PROPERTIES_BEHIND:
        states[name] = inputs.get(name, 0.0 if name == _MAY_BE_ZERO_OR_LESS else math.nan)
    return states


def _notices(bed: BedCorrelations, states: StructArray[LocalState]) -> list[Notice]:
    return gravest_first([*bed.notices, *bed.check_states(states)])


def _checked_inputs(state: Mapping[str, Any]) -> dict[str, float]:
    faults = []
    for name, value in state.items():
        if name not in PROPERTIES_BEHIND:
            faults.append(Fault(name, "A state has no such quantity", suggest(name, PROPERTIES_BEHIND)))
        elif not isinstance(value, int | float | np.number) or not math.isfinite(value):
            faults.append(Fault(name, "This must be a finite number", "Give it in SI", value))
        elif value <= 0 and name != _MAY_BE_ZERO_OR_LESS:
            faults.append(Fault(name, "This must be positive", value=value))
    if faults:
        raise InputError(faults)
    inputs = {name: float(value) for name, value in state.items()}
    if {"gas_viscosity", "gas_density"} <= inputs.keys():
        inputs.setdefault("film_kinematic_viscosity", inputs["gas_viscosity"] / inputs["gas_density"])
    if not inputs.get(_MAY_BE_ZERO_OR_LESS):
        inputs.setdefault("stripping_factor", 1.0)  # it only weighs the change of surface tension
    return {_MAY_BE_ZERO_OR_LESS: 0.0, **inputs}


def evaluate_correlation(
    name: str,
    packing: str | Mapping[str, Any] | Packing | None,
    *,
    constants: Mapping[str, float] | None = None,
    **state: float,
) -> dict[str, Any]:
    """Evaluate one correlation at given loads and properties, without a column. All values are in SI.

    Args:
        name: The name of a built-in correlation, or of one that you have registered.
        packing: A name in the catalog, or a dict with the keys of a `[packing.NAME]` table, with angles in
            radians.
        constants: Values to use in place of the correlation's own constants.
        state: The loads and properties, by keyword: the superficial `gas_velocity` and `liquid_velocity`,
            `gas_density`, `liquid_viscosity`, `surface_tension`, `bed_height` and so on.

    Returns:
        A dict with each quantity that can be calculated from what was given, among `kG`, `kL`, `area`,
        `holdup`, `pressure_drop`, `flood_gradient`, `flood_fraction`, `loading_fraction` and `hetp`. Its
        `left_out` says what is missing for the correlation's other quantities, and its `warnings` are like
        those of a result.

    Raises:
        InputError: A name is unknown, or too little was given to calculate anything.
        SolveError: The correlation gives no value in this state.
    """
    if isinstance(packing, Mapping):
        packing = user_packing("the packing given", packing)
    packing = find_packing(packing) if isinstance(packing, str) else packing
    lowered = {key.lower(): float(value) for key, value in (constants or {}).items()}
    inputs, known = BedInputs(packing, constant_names=frozenset(lowered)), _checked_inputs(state)
    correlation = find_available(inputs, name, "transfer")
    parts = [p for p in PARTS if p in correlation.parts or (p in TRANSFER_PARTS and p in correlation.pairs)]
    faults = {part: _faults(inputs, correlation, part, known) for part in parts}
    possible = [part for part in parts if not faults[part]]
    if not any(part in correlation.parts or not correlation.parts for part in possible):
        raise InputError(dict.fromkeys(fault for found in faults.values() for fault in found))
    bed, states = BedCorrelations(inputs, correlation, *possible).with_values(lowered), new_states(known)
    if unused := [key for key in lowered if not bed.constant_targets[key]]:
        raise InputError(map(bed.unknown_constant, unused))
    values = values_at(bed, states)
    if failed := [part for part, value in values.items() if math.isnan(value)]:
        reason = bed.explain_failure(states[0]) or f"{correlation.name} gives no {failed[0]} here."
        raise SolveError(reason, "correlation-failed")
    left_out = {part: "; ".join(f.problem for f in found) for part, found in faults.items() if found}
    return {**values, "left_out": left_out, "warnings": as_entries(_notices(bed, states))}


def _faults(inputs: BedInputs, correlation: Correlation, part: str, known: dict[str, float]) -> list[Fault]:
    try:
        _, roles, _ = choose_alone(inputs, correlation, part)
    except InputError as error:
        return list(error.faults)
    absent = sorted({name for bound in roles.values() for name in bound.reads.inputs} - known.keys())
    return [Fault(name, f"{correlation.name} needs the {name}", "Give it in SI") for name in absent]


def shortcut_hetps(inputs: BedInputs, state: LocalState) -> list[dict[str, Any]]:
    """Each shortcut rule at one state of a bed: `{name, hetp, warnings}`, or `{name, error}`."""
    inputs = inputs._replace(transfer=None, named=(), constant_names=frozenset())
    state = LocalState.copy(state)
    return [{"name": c.name, **_shortcut(c, inputs, state)} for c in all_correlations() if "hetp" in c.parts]


def _shortcut(rule: Correlation, inputs: BedInputs, state: LocalState) -> dict[str, Any]:
    if inputs.packing is None or inputs.packing.kind not in rule.kinds:
        return {"error": f"made for {' and '.join(rule.kinds)} packings"}
    try:
        bed = BedCorrelations(inputs, rule, "hetp")
    except InputError as error:
        return {"error": "; ".join(fault.problem for fault in error.faults)}
    if lacking := bed.properties & inputs.lacking_properties:
        return {"error": f"needs the components' {', '.join(sorted(lacking))}"}
    states = new_states({name: getattr(state, name) for name in PROPERTIES_BEHIND})
    if math.isnan(hetp := values_at(bed, states)["hetp"]):
        return {"error": bed.explain_failure(states[0]) or "gives no positive HETP here"}
    return {"hetp": hetp, "warnings": _notices(bed, states)}
