"""From the components of a mixture and the catalog of electrolytes to the data of the kernels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from packcol.base.constants import GAS_CONSTANT, MAX_MASTERS, MAX_SPECIES, ZERO_CELSIUS
from packcol.base.errors import Fault, InputError
from packcol.base.numerics import Array
from packcol.properties.aqueous.catalog import (
    H2O,
    PROTON,
    Catalog,
    Entry,
    Species,
    is_molecular,
    logarithm,
    neutralized_in,
    solute_entry,
    species_of,
)
from packcol.properties.aqueous.structs import Electrolytes
from packcol.properties.building.compound import Compound
from packcol.properties.building.diffusivity import solute_factor_in_water, wilke_chang_factors
from packcol.properties.building.pure import ROOM_TEMPERATURE
from packcol.properties.curves import NODES, SPACING, Curve, value_at
from packcol.properties.spec import CARBON_DIOXIDE, WATER, ComponentSpec

# Debye and Hueckel's A for decimal logarithms, by degC. From llnl.dat, a database of the USGS's PHREEQC.
_DEBYE_HUCKEL = {0: 0.4939, 25: 0.5114, 60: 0.5465, 100: 0.5995, 150: 0.6855}
# Of any ionized solute in water at 25 degC, in m2/s: NaHCO3's, from phreeqc.dat's 1.33e-9 and 1.18e-9.
_ION_DIFFUSIVITY = 1.25e-9
_WATER_VOLUME, _UNLISTED_DENSITY = 18.07e-6, 1e3  # m3/mol; kg/m3, of a solute whose species have no volumes
_LN_10, _END_POINT = math.log(10.0), 4.5


class Chemistry(NamedTuple):
    """A mixture's electrolytes."""

    data: Electrolytes
    species: list[Species]
    solutes: dict[int, Entry]  # by component
    water: int
    absorbents: list[int]  # to which a loading refers
    as_totals: Array  # [component, component]: what a mole of each is counted as
    catalog: Catalog
    curves: list[Curve]  # that the data's addresses point to

    def of_kind(self, *kinds: str) -> list[int]:
        return [i for i, entry in self.solutes.items() if entry["kind"] in kinds]

    @property
    def acid_gases(self) -> list[int]:
        """Those that have a loading."""
        return [i for i in self.of_kind("acid") if self.absorbents and self.data.molecule[i]]

    @property
    def alkalinities(self) -> Array:
        """The protons that a mole of each component takes up in a titration to pH 4.5."""
        data, count, masters = self.data, len(self.species), self.data.master_count
        ln_amounts = np.array([value_at(species.ln_K, ROOM_TEMPERATURE) for species in self.species])
        ln_amounts -= _LN_10 * _END_POINT * data.stoichiometry[:count, 0]
        held = data.stoichiometry[:count, 1:masters]
        is_own = (held == 1) & (held.sum(axis=1, keepdims=True) == 1)
        at_end = data.stoichiometry[np.where(is_own, ln_amounts[:, None], -np.inf).argmax(axis=0), 0]
        return (data.content[:, 1:masters] @ at_end - data.content[:, 0])[: len(self.as_totals)]


def _fill_species(chemistry: Chemistry, masters: list[str]) -> None:
    data, catalog = chemistry.data, chemistry.catalog
    place = {s.name: k for k, s in enumerate(chemistry.species)}

    def address(values: Array) -> int:
        chemistry.curves.append(Curve(values))
        return chemistry.curves[-1].address

    fit = np.polynomial.Polynomial.fit(list(_DEBYE_HUCKEL), list(_DEBYE_HUCKEL.values()), 2)
    data.debye_huckel = address(_LN_10 * fit(np.clip(NODES - ZERO_CELSIUS, -50.0, 300.0)))
    data.hydration = address(logarithm(catalog["rate"][H2O]))
    for s, species in enumerate(chemistry.species):
        data.charge[s], data.ln_K[s] = species.charge, address(species.ln_K)
        data.enthalpy[s] = address(GAS_CONSTANT * NODES**2 * np.gradient(species.ln_K, SPACING))
        data.stoichiometry[s, : len(masters)] = [species.masters.get(master, 0.0) for master in masters]
        rate, effect = catalog["rate"].get(species.name, {}), catalog["effect"].get(species.name, {})
        for order, key in enumerate(("ln", "third_order")):
            data.ln_rate[order, s] = address(logarithm(rate, key)) if key in rate else 0
        for key, scale in (("volume", 1e-6), ("viscosity", 1.0), ("surface_tension", 1.0)):
            values = effect.get(key, ())
            getattr(data, key)[: len(values), s] = scale * np.array(values)
        data.volume[0, s] -= _WATER_VOLUME * species.masters.get(H2O, 0.0) * ("volume" in effect)
    for name, entry in catalog["salting_out"].items():
        if name in place:
            data.epsilon[0, place[name]] = data.epsilon[0, :, place[name]] = (
                0.5 * _LN_10 * entry["coefficient"] * data.charge**2
            )
    for pair, entry in catalog["interaction"].items():
        if set(names := pair.split()) <= place.keys():
            s, t = (place[name] for name in names)
            data.epsilon[:, s, t] = data.epsilon[:, t, s] = _LN_10 * np.array(
                [entry["epsilon"], entry.get("slope", 0)]
            )


def _fill_components(chemistry: Chemistry, compounds: Sequence[Compound]) -> None:
    data, place = chemistry.data, {species.name: s for s, species in enumerate(chemistry.species)}
    for i, compound in enumerate(compounds):
        if (entry := chemistry.solutes.get(i)) is None:
            data.solvent_mass[i] = compound.molar_mass * compound.role.is_solvent
            continue
        data.is_electrolyte[i] = 1.0
        for name, count in entry["species"].items():
            data.formula[i, place[name]] = count
            data.own_volume[i] += count * _WATER_VOLUME * chemistry.species[place[name]].masters.get(H2O, 0.0)
        if not all(
            "volume" in chemistry.catalog["effect"].get(name, {})
            for name in entry["species"]
            if name != PROTON
        ):
            data.own_volume[i] = compound.molar_mass / _UNLISTED_DENSITY - data.formula[i] @ data.volume[0]
        data.content[i] = data.formula[i] @ data.stoichiometry
        if is_molecular(entry):
            data.master[i] = 1 + np.flatnonzero(data.content[i, 1:])[0]
            data.molecule[i] = place[next(iter(entry["species"]))]
        if entry["kind"] != "amine":
            data.as_ion[i] = (
                math.log(solute_factor_in_water(_ION_DIFFUSIVITY)) - wilke_chang_factors(compound.spec)[0]
            )
        data.is_slow[i] = compound.spec.cas == CARBON_DIOXIDE and not compound.spec.ionization


def _as_totals(compounds: Sequence[Compound], water: int, catalog: Catalog) -> Array:
    """A salt that can release a gas is its acid and its base, as Na2CO3 is 2 NaOH + CO2 - H2O."""
    matrix, masses = np.eye(len(compounds)), np.array([compound.molar_mass for compound in compounds])
    places = {c.spec.cas: i for i, c in enumerate(compounds) if solute_entry(c.spec, catalog)}
    for i, compound in enumerate(compounds):
        if (parents := neutralized_in(compound.spec, catalog)) and parents.keys() <= places.keys():
            matrix[i] = 0.0
            matrix[i, [places[cas] for cas in parents]] = list(parents.values())
            matrix[i, water] = round((masses[i] - matrix[i] @ masses) / masses[water])
    return matrix


def _absorbents(specs: Sequence[ComponentSpec], solutes: dict[int, Entry], base_sets_ph: bool) -> list[int]:
    """The amines, or else the bases that make up a solvent. Ammonia and a base that sets a pH are none."""
    amines = [i for i, entry in solutes.items() if entry["kind"] == "amine"]
    bases = [i for i, entry in solutes.items() if entry["kind"] == "base"]
    return amines or [
        i for i in bases if specs[i].ionization or not (base_sets_ph or is_molecular(solutes[i]))
    ]


def build_chemistry(compounds: Sequence[Compound], catalog: Catalog, base_sets_ph: bool) -> Chemistry:
    specs = [compound.spec for compound in compounds]
    solutes = {i: entry for i, spec in enumerate(specs) if (entry := solute_entry(spec, catalog))}
    species = species_of(specs, catalog)
    masters = [each.name for each in species if each.name in each.masters]
    if len(species) > MAX_SPECIES or len(masters) > MAX_MASTERS:
        problem = (
            f"These form {len(species)} species of {len(masters) - 1} acids, bases and ions, and the limits "
            f"are {MAX_SPECIES} and {MAX_MASTERS - 1}"
        )
        raise InputError(Fault("mixture.components", problem, "Leave out the least important"))
    water = next(i for i, spec in enumerate(specs) if spec.cas == WATER)
    chemistry = Chemistry(
        Electrolytes.new(),
        species,
        solutes,
        water,
        _absorbents(specs, solutes, base_sets_ph),
        _as_totals(compounds, water, catalog),
        catalog,
        [],
    )
    chemistry.data.species_count, chemistry.data.master_count = len(species), len(masters)
    _fill_species(chemistry, masters)
    _fill_components(chemistry, compounds)
    return chemistry
