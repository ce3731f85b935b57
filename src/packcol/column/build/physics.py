"""Choosing a case's flux and energy models, and laying out its beds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.column.build.correlations import bed_correlations
from packcol.column.build.mixture import mixture_for
from packcol.column.physics import (
    ENTHALPY_PROPERTIES,
    EQUILIBRIUM_STAGES,
    MAXWELL_STEFAN,
    OLANO_ASANO,
    FluxModel,
    Physics,
)
from packcol.compiled.structs import StructArray
from packcol.correlations.bed import BedCorrelations
from packcol.flux.point import Bed, Energy, SharedFlows, call_flux_model
from packcol.properties.mixture import PropertyPackage

_FLUX_MODELS = {model.name: model for model in (OLANO_ASANO, MAXWELL_STEFAN, EQUILIBRIUM_STAGES)}
_EQUIMOLAR = "constant-molar-overflow"
_MAX_STAGES = 1000
_GAS_ANALOGY = ("gas_conductivity", "gas_heat_capacity", "gas_diffusivity")
_LIQUID_ANALOGY = ("liquid_conductivity", "liquid_diffusivity", "liquid_density")


class _BedFilms(NamedTuple):
    """What a bed's correlations mean for the choice of models."""

    is_olano: bool
    properties: frozenset[str]
    needs_gas_analogy: bool
    needs_liquid_analogy: bool


def _refuse(key: str, value: str, problem: str, fix: str) -> InputError:
    return InputError(Fault(f"model.{key}", problem, fix, value))


def _check_choices(is_absorber: bool, flux: FluxModel, energy: str, mixture: PropertyPackage) -> None:
    if is_absorber and energy not in ("balance", "isothermal"):
        raise _refuse("energy", energy, "This is for distillation", 'Use "balance" or "isothermal"')
    if energy == "interface" and flux is not OLANO_ASANO:
        problem = "This is Olano's equation 16, which belongs to his flux"
        raise _refuse("energy", energy, problem, f'Use "balance", or set model.flux = "{OLANO_ASANO.name}"')
    if energy != _EQUIMOLAR and not mixture.has_temperatures:
        problem = "An energy balance needs temperatures, and these components have no vapor pressures"
        raise _refuse("energy", energy, problem, f'Use "{_EQUIMOLAR}", or name real chemicals')


def _properties_read(
    flux: FluxModel, energy: str, films: tuple[_BedFilms, ...], loses_heat: bool
) -> frozenset[str]:
    needs = {name for film in films for name in film.properties}
    if energy == "balance":
        needs.update(ENTHALPY_PROPERTIES)
    if energy == "interface" or (energy == _EQUIMOLAR and loses_heat):
        needs.add("latent_heat")
    has_heat_films = energy == "interface" or (energy == "balance" and flux is MAXWELL_STEFAN)
    if has_heat_films and any(film.needs_gas_analogy for film in films):
        needs.update(_GAS_ANALOGY)
    if has_heat_films and not flux.is_saturated and any(film.needs_liquid_analogy for film in films):
        needs.update(_LIQUID_ANALOGY)
    return frozenset(needs)


@lru_cache(maxsize=256)
def _choose(
    is_absorber: bool,
    asked: tuple[str | None, ...],
    mixture: PropertyPackage,
    films: tuple[_BedFilms, ...],
    loses_heat: bool,
) -> tuple[FluxModel, Energy, str | None, frozenset[str], tuple[Notice, ...]]:
    """The last fields of `Physics`, from what [model] asks and the defaults."""
    (flux_name, energy, closure) = asked
    is_olano = all(film.is_olano for film in films)
    notices = []
    flux = (
        _FLUX_MODELS[flux_name]
        if flux_name
        else OLANO_ASANO
        if is_olano and not is_absorber
        else MAXWELL_STEFAN
    )
    if energy is None and is_absorber:
        energy = "balance" if mixture.has(*ENTHALPY_PROPERTIES) else "isothermal"
        if energy == "isothermal":
            message = "With no latent heats and heat capacities, the column is taken to be isothermal."
            notices.append(Notice("assumed-isothermal", message))
    elif energy is None:
        with_temperatures = "interface" if is_olano and flux is OLANO_ASANO else "balance"
        energy = with_temperatures if mixture.has_temperatures else _EQUIMOLAR
    _check_choices(is_absorber, flux, energy, mixture)

    properties = _properties_read(flux, energy, films, loses_heat)
    try:
        mixture.require(sorted(properties), f'the chosen correlations, with energy = "{energy}"')
    except InputError as error:
        # For a textbook problem that was typed without all of its simplifications.
        (*others, last), simplest = error.faults, "isothermal" if is_absorber else _EQUIMOLAR
        hint = '. A textbook\'s model reads fewer properties: HOG, or kya with kxa or kL = "none"'
        hint += "" if energy == simplest else f', and energy = "{simplest}"'
        raise InputError([*others, replace(last, fix=last.fix + hint)]) from None

    if loses_heat and energy == "isothermal":
        notices.append(Notice("unused-input", "column.heat_loss has no effect in an isothermal column."))
    if flux is not OLANO_ASANO and closure is not None:
        notices.append(Notice("unused-input", f"model.closure has no effect with the {flux.name} flux."))
    closure = (closure or "symmetric") if flux is OLANO_ASANO else None
    return flux, Energy[energy.upper().replace("-", "_")], closure, properties, tuple(notices)


@lru_cache(maxsize=256)
def _films(bed: BedCorrelations, has_hG: bool, has_hL: bool) -> _BedFilms:
    in_gas = bed.record.has_gas_film and not has_hG
    in_liquid = bed.record.has_liquid_film and not has_hL
    return _BedFilms(bed.is_olano, frozenset(bed.properties), bool(in_gas), bool(in_liquid))


def _check_stages(case: Case) -> None:
    faults = []
    if case.reactions:
        problem = "A reaction has a rate, and an equilibrium stage has none"
        faults.append(Fault("model.flux", problem, f'Use "{MAXWELL_STEFAN.name}"', case.model.flux))
    for number, bed in enumerate(case.beds, 1):
        if math.isnan(count := bed.stage_count):
            fix = f"Give bed.{number}.stages, or one hetp. A run with another flux reports both"
            faults.append(Fault(f"bed.{number}", "Equilibrium stages need their number", fix))
        elif not 1.0 <= round(count, 6) <= _MAX_STAGES:
            key, problem = "stages" if bed.stages else "hetp", f"This gives the bed {count:.4g} stages"
            faults.append(Fault(f"bed.{number}.{key}", problem, f"Keep them between 1 and {_MAX_STAGES}"))
    if faults:
        raise InputError(faults)


def physics_for(case: Case) -> Physics:
    if case.model.flux == EQUILIBRIUM_STAGES.name:
        _check_stages(case)
    mixture, model = mixture_for(case), case.model
    correlations = [bed_correlations(case, index) for index in range(len(case.beds))]
    films = [
        _films(chosen, bed.model.hG is not None, bed.model.hL is not None)
        for chosen, bed in zip(correlations, case.beds, strict=True)
    ]
    asked, loses_heat = (model.flux, model.energy, model.closure), case.column.heat_loss != 0
    return Physics(
        case,
        mixture,
        correlations,
        *_choose(case.kind == "absorber", asked, mixture, tuple(films), loses_heat),
    )


@lru_cache(maxsize=64)
def _heaviest(mixture: PropertyPackage, pressure: float, present: tuple[int, ...]) -> int:
    def boiling_point(index: int) -> tuple[float, float]:
        point = mixture.bubble_point(np.eye(mixture.count)[index], pressure)
        # Where volatilities are given, all may boil alike; over the heaviest, the others have the largest K.
        return (round(point.temperature, 6), point.K[list(present)].sum()) if point else (np.inf, 0.0)

    return sorted(present, key=boiling_point)[-1]


def most_abundant_pair(amounts: Sequence[float] | Array) -> tuple[int, int]:
    """In the order of the components. A pure component is paired with itself."""
    ranked = sorted((i for i, amount in enumerate(amounts) if amount > 0), key=lambda i: -amounts[i])
    return min(ranked[:2]), max(ranked[:2])


def build_beds(
    physics: Physics, amounts: Sequence[float] | Array, is_boiling: bool = True
) -> StructArray[Bed]:
    """The beds from the top down. `amounts` of each component give the first choice of keys."""
    case, column, closing = physics.case, physics.case.column, -1
    if physics.closure == "heaviest":
        closing = _heaviest(physics.mixture, column.pressure, tuple(np.flatnonzero(amounts).tolist()))
    is_total_reflux = case.kind == "total_reflux"
    shared_flows = SharedFlows.VAPOR if is_total_reflux else SharedFlows.NONE
    keys = column.keys or most_abundant_pair(amounts)
    heat_loss = column.heat_loss / sum([b.height for b in case.beds])
    beds = Bed.zeros(len(case.beds))
    for index, (given, correlations) in enumerate(zip(case.beds, physics.correlations, strict=True)):
        bed = beds[index]
        bed.flux_model = call_flux_model.address_of(physics.flux.kernel)
        bed.is_saturated = physics.flux.is_saturated
        bed.mixture = physics.mixture.address
        bed.correlations = correlations.address
        bed.energy = physics.energy
        bed.is_boiling = is_boiling
        bed.shared_flows, bed.is_total_reflux = shared_flows, is_total_reflux
        bed.closing_component = closing
        (bed.first_key, bed.second_key) = keys
        bed.gas_coefficient_is_molar = correlations.gas_coefficient_is_molar
        bed.height = given.height
        bed.diameter = given.diameter or column.diameter
        bed.heat_loss = heat_loss
        bed.active_fraction = 1.0 - given.inactive_height / given.height
        bed.stages = given.stage_count if physics.has_stages else 0.0
        bed.maldistribution = given.maldistribution
        bed.distributor_drop = given.distributor_pressure_drop
        bed.hG, bed.hL = given.model.hG or 0.0, given.model.hL or 0.0
    return beds
