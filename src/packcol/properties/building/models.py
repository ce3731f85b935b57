"""A mixture's models and their data: all but the user's numbers for pairs, which a fit varies."""

import itertools
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.errors import Fault, InputError, Notice
from packcol.base.text import enumeration
from packcol.compiled.pointers import address_of
from packcol.properties import activity, volatility
from packcol.properties.aqueous.catalog import stored_catalog
from packcol.properties.aqueous.flash import reactive_flash
from packcol.properties.aqueous.thermodynamics import apparent_activities, heat_of_reaction
from packcol.properties.aqueous.transport import solution_density, solution_flow_properties
from packcol.properties.building import cubic, pure
from packcol.properties.building.chemistry import chemistry_notices
from packcol.properties.building.compound import Compound, Medium, build_compound, reaction_product
from packcol.properties.building.diffusivity import gas_diffusivity, wilke_chang_factors
from packcol.properties.building.electrolytes import Chemistry, build_chemistry
from packcol.properties.building.pairs import PairChoice, choose_pairs, unifac_groups, unifac_notices
from packcol.properties.building.real_vapor import fill_real_vapor
from packcol.properties.building.roles import Law, assign_roles, is_aqueous
from packcol.properties.curves import NODES, Curve, continued
from packcol.properties.dense_gas import dense_gas, transport_scales
from packcol.properties.equilibrium import real_bubble_point, real_equilibrium_vapor
from packcol.properties.heat_of_mixing import MixingCoefficients, heat_of_mixing
from packcol.properties.k_values import gamma_phi, phi_phi
from packcol.properties.solubility import gas_solvent_interactions
from packcol.properties.sources.critical_data import critical_data
from packcol.properties.sources.mixing_data import mixing_coefficients
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import WATER, MixtureSpec, PairParameters
from packcol.properties.structs import (
    MixtureData,
    call_bubble_model,
    call_equilibrium_model,
    call_flash_model,
    call_phase_model,
)
from packcol.properties.two_liquids import two_liquids
from packcol.properties.unifac import unifac

_GAMMA_MODELS = {"ideal": activity.ideal, "wilson": activity.wilson, "nrtl": activity.nrtl, "unifac": unifac}
_UNROLLED = {("wilson", 2): activity.wilson_of_two, ("wilson", 3): activity.wilson_of_three}

# The excess viscosity with water, relative to ethanol's: the propanols and tert-butanol are taken to be
# like it, and any other organic liquid that holds oxygen or nitrogen somewhat weaker.
_LIKE_ETHANOL = ("64-17-5", "71-23-8", "67-63-0", "75-65-0")
_OTHER_EXCESS = 0.7


class Stoichiometry(NamedTuple):
    """solute + ratio reagent -> product, by the indices of the components."""

    solute: int
    reagent: int
    product: int
    ratio: float


@dataclass(eq=False)
class MixtureModels:
    """The components, the models chosen for them, and the data of the kernels. Only `assemble` changes it."""

    spec: MixtureSpec
    compounds: list[Compound]  # the components, and then the products of the reactions
    has_temperatures: bool
    data: MixtureData = field(default_factory=MixtureData.new)
    reactions: tuple[Stoichiometry, ...] = ()
    chemistry: Chemistry | None = None
    pairs: dict[tuple[int, int], PairChoice] = field(default_factory=dict)
    kijs: dict[tuple[int, int], tuple[float, str]] = field(default_factory=dict)  # with their sources
    gas_methods: dict[tuple[int, int], str | None] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    kept_alive: list[object] = field(default_factory=list)  # what the data's addresses point to


@lru_cache(maxsize=32)
def assemble(spec: MixtureSpec) -> MixtureModels:
    if len(spec.components) + len(spec.reactions) > MAX_COMPONENTS:
        problem = f"With the products of the reactions there are more than {MAX_COMPONENTS} components"
        raise InputError(Fault("mixture.components", problem, "Leave out or lump the least important"))
    roles = list(zip(spec.components, assign_roles(spec), strict=True))
    if spec.solvent is None:
        has_temperatures = all(pure.vapor_pressure(c).method for c, role in roles if role.law is Law.RAOULT)
        liquids = [component for component, role in roles if role.is_solvent] or spec.components
        solvent = min(liquids, key=lambda c: (c.cas != WATER, -pure.molar_mass(c), c.name))
    else:
        has_temperatures, solvent = True, spec.components[spec.solvent]
    is_absorber, prefers_antoine = spec.solvent is not None, spec.vapor_pressure == "antoine"
    medium = Medium(
        solvent,
        is_absorber,
        is_aqueous(spec),
        has_temperatures,
        prefers_antoine,
        is_cubic=spec.is_cubic,
        has_real_vapor=spec.vapor == "real" and not spec.is_cubic,
        has_fugacities=spec.has_fugacities,
    )
    for i, (component, role) in enumerate(roles):
        if role.law is Law.IDEAL_SOLUBILITY and not medium.is_aqueous and pure.henry_in(component, solvent):
            roles[i] = component, role._replace(law=Law.HENRY)
    models = MixtureModels(spec, [build_compound(c, role, medium) for c, role in roles], has_temperatures)
    _add_products(models)
    _fill_components(models)
    _fill_gas_pairs(models)
    _fill_aqueous_terms(models)
    _fill_activity(models)
    _fill_volatility(models)
    _fill_solubilities(models, medium)
    if spec.vapor == "real":
        _fill_fugacities(models)
    if spec.heat_of_mixing:
        _fill_heat_of_mixing(models)
    if spec.has_chemistry:
        _fill_chemistry(models)
    models.notices += chemistry_notices(spec, models.compounds)
    return models


def _add_products(models: MixtureModels) -> None:
    compounds = models.compounds
    for reaction in models.spec.reactions:
        product, nu, notices = reaction_product(
            reaction, compounds[reaction.solute], compounds[reaction.reagent]
        )
        models.reactions += (Stoichiometry(reaction.solute, reaction.reagent, len(compounds), nu),)
        compounds.append(product)
        models.notices += notices


def _fill_components(models: MixtureModels) -> None:
    data = models.data
    n = data.n = len(models.compounds)
    for i, compound in enumerate(models.compounds):
        role = compound.role
        data.molar_mass[i] = compound.molar_mass
        data.phases[i] = role.phase
        data.is_irreversible[i] = role.law is Law.IRREVERSIBLE
        data.has_given_K[i] = role.law is Law.GIVEN_K
        data.is_volatile[i] = role.is_volatile
        data.in_activity[i] = role.in_activity
        data.is_solvent[i] = role.is_solvent
        data.as_solute[i], data.as_solvent[i] = wilke_chang_factors(compound.spec)
        for name, curve in compound.curves.items():
            getattr(data, name)[i] = curve.address
    masses = data.molar_mass[:n]
    data.root_molar_mass[:n] = np.sqrt(masses)
    data.wilke_factor[:n, :n] = 1 / np.sqrt(8 * (1 + masses[:, None] / masses))


def _fill_gas_pairs(models: MixtureModels) -> None:
    specs = [compound.spec for compound in models.compounds]
    for i, j in list(itertools.combinations(range(len(specs)), 2)) or [(0, 0)]:
        curve, models.gas_methods[i, j] = gas_diffusivity(specs[i], specs[j])
        models.data.gas_diffusivity[[i, j], [j, i]] = curve.address
        models.kept_alive.append(curve)


def _fill_aqueous_terms(models: MixtureModels) -> None:
    """For water with organic liquids: Tamura's q for the surface tension, and the excess viscosity."""
    data = models.data
    data.water = -1
    liquids = {i: c.spec for i, c in enumerate(models.compounds) if c.role.is_solvent}
    water = next((i for i, liquid in liquids.items() if liquid.cas == WATER), None)
    if water is None or len(liquids) == 1:
        return
    data.water = water
    for i, liquid in liquids.items():
        atoms, is_ketone = pure_data(liquid.cas).atoms, pure_data(liquid.cas).is_ketone
        data.chain_length[i] = max(1, atoms.get("C", 0) - is_ketone)
        are_both_given = liquid.value_of("liquid_viscosity") and liquids[water].value_of("liquid_viscosity")
        if "C" in atoms and ("O" in atoms or "N" in atoms) and not are_both_given:
            data.excess_viscosity[i] = 1.0 if liquid.cas in _LIKE_ETHANOL else _OTHER_EXCESS


def set_pair(data: MixtureData, i: int, j: int, parameters: PairParameters) -> None:
    a, b, alpha = data.pair_a, data.pair_b, data.pair_alpha
    a[i, j], a[j, i], b[i, j], b[j, i], alpha[i, j] = parameters
    alpha[j, i] = parameters.alpha


def _fill_activity(models: MixtureModels) -> None:
    spec, data = models.spec, models.data
    members = [i for i, compound in enumerate(models.compounds) if compound.role.in_activity]
    model = spec.activity if len(members) > 1 and models.has_temperatures else "ideal"
    if model == "unifac":
        groups = unifac_groups(models.compounds)
        data.groups = address_of(groups)
        models.kept_alive.append(groups)
        models.notices += unifac_notices(models.compounds)
    elif model != "ideal":
        models.pairs, notices = choose_pairs(spec, models.compounds, model)
        models.notices += notices
        for (i, j), choice in models.pairs.items():
            set_pair(data, i, j, choice.parameters)
    function = _UNROLLED.get((model, len(models.compounds)), _GAMMA_MODELS[model])
    data.activity_model = call_phase_model.address_of(function)
    if spec.has_two_liquids:
        data.one_liquid_model = data.activity_model
        data.activity_model = call_phase_model.address_of(two_liquids)


def _fill_volatility(models: MixtureModels) -> None:
    spec, data = models.spec, models.data
    if not spec.has_given_volatility:
        return
    model = volatility.constant_volatility
    if spec.table is not None:
        model, table = volatility.tabulated_volatility, volatility.equilibrium_table(*spec.table)
        data.table = address_of(table)
        models.kept_alive.append(table)
    data.volatility_model = call_equilibrium_model.address_of(model)
    data.volatility_inverse = call_equilibrium_model.address_of(volatility.given_dew_liquid)


def _fill_solubilities(models: MixtureModels, medium: Medium) -> None:
    """A gas's own curve is its Henry constant in water, or in any other medium its vapor pressure."""
    data, compounds = models.data, list(enumerate(models.compounds))
    laws = (Law.HENRY, Law.IDEAL_SOLUBILITY)
    gases = [(s, c) for s, c in compounds if c.role.law in laws and c.role.is_solute and not c.spec.henry]
    solvents = [
        (j, c.spec)
        for j, c in compounds
        if c.role.is_solvent and not (medium.is_aqueous and c.spec.cas == WATER)
    ]
    for (s, gas), (j, solvent) in itertools.product(gases, solvents):
        if (henry := pure.henry_in(gas.spec, solvent)) and henry.limits:
            nodes = np.flatnonzero((henry.limits[0] <= NODES) & (henry.limits[1] >= NODES))
            ratios = (henry.values - gas.curves["ln_pressure"].values)[nodes]
            models.kept_alive.append(ratio := Curve(continued(int(nodes[0]), ratios, "liquid")))
            data.ln_henry_ratio[[s, j], [j, s]] = ratio.address
            data.solubility_model = call_phase_model.address_of(gas_solvent_interactions)


def _fill_fugacities(models: MixtureModels) -> None:
    """An equation of state for both phases, or a real vapor over the activity model."""
    spec, data = models.spec, models.data
    if spec.is_cubic:
        models.kept_alive.append(cubic.fill_cubic(data, spec.components))
        models.kijs, notices = cubic.choose_kijs(spec)
        models.notices += notices
        for (i, j), (kij, _) in models.kijs.items():
            data.pair_a[i, j] = data.pair_a[j, i] = kij
        data.has_volume_shift = not any(component.value_of("liquid_density") for component in spec.components)
    else:
        models.kept_alive += fill_real_vapor(data, [compound.spec.cas for compound in models.compounds])
    if spec.has_fugacities:
        data.k_model = call_equilibrium_model.address_of(phi_phi if spec.is_cubic else gamma_phi)
        data.bubble_model = call_bubble_model.address_of(real_bubble_point)
        data.interface_model = call_equilibrium_model.address_of(real_equilibrium_vapor)
    data.dense_gas_model = call_phase_model.address_of(dense_gas)
    for i, component in enumerate(spec.components):
        if critical := critical_data(component.cas):
            viscosity, conductivity = transport_scales(critical, pure.molar_mass(component))
            data.critical_volume[i] = critical.volume
            # The user's value is that of the gas as it is.
            data.viscosity_scale[i] = 0.0 if component.value_of("gas_viscosity") else viscosity
            data.conductivity_scale[i] = 0.0 if component.value_of("gas_conductivity") else conductivity


def _fill_chemistry(models: MixtureModels) -> None:
    spec, data, compounds = models.spec, models.data, models.compounds
    models.chemistry = build_chemistry(compounds, stored_catalog(), spec.is_titrated and not spec.is_loaded)
    for i in np.flatnonzero(models.chemistry.as_totals.diagonal() == 0):
        parents = enumeration(compounds[k].name for k in np.flatnonzero(models.chemistry.as_totals[i] > 0))
        salt = compounds[i].name
        message = f"In a column's streams, {salt} is counted as the {parents} that it is made of."
        models.notices.append(Notice("salt-as-totals", message))
    data.electrolytes = address_of(models.chemistry.data)
    data.speciation_model = call_phase_model.address_of(apparent_activities)
    data.reaction_heat_model = call_phase_model.address_of(heat_of_reaction)
    data.solution_density_model = call_phase_model.address_of(solution_density)
    data.solution_flow_model = call_phase_model.address_of(solution_flow_properties)
    data.flash_model = call_flash_model.address_of(reactive_flash)


def _fill_heat_of_mixing(models: MixtureModels) -> None:
    liquids = [(i, compound.spec) for i, compound in enumerate(models.compounds) if compound.role.in_activity]
    coefficients, lacking = MixingCoefficients.new(), []
    for (j, second), (i, first) in itertools.combinations(liquids, 2):
        if series := mixing_coefficients(first.cas, second.cas):
            coefficients.a[i, j], coefficients.b[i, j] = series
            models.data.mixing_model = call_phase_model.address_of(heat_of_mixing)
        else:
            lacking.append(f"{second.name} and {first.name}")
    models.data.mixing = address_of(coefficients)
    models.kept_alive.append(coefficients)
    if lacking:
        message = (
            f"UNIFAC gives no heat of mixing for {'; '.join(lacking)}, so it is taken as zero. For nine "
            "pairs in ten it is under 2 kJ/mol, or about 5 % of a latent heat."
        )
        models.notices.append(Notice("no-heat-of-mixing", message))
