"""Warnings about the chemistry that a mixture's models leave out."""

from collections.abc import Iterator

from packcol.base.errors import Notice
from packcol.base.text import enumeration
from packcol.properties.aqueous.catalog import hardly_ionizes, solute_entry
from packcol.properties.building.compound import Compound
from packcol.properties.building.defaults import is_polar_liquid
from packcol.properties.building.pure import henry_in, stored_henry
from packcol.properties.building.real_vapor import LOWER_ACIDS
from packcol.properties.building.roles import Law, is_aqueous
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import WATER, MixtureSpec

# CO2, SO2, H2S, NH3, Cl2, HCN, HF, NO2 and phenol. Carboxylic acids and amines are told by their structure.
_WEAK_ELECTROLYTES = (
    *("124-38-9", "7446-09-5", "7783-06-4", "7664-41-7", "7782-50-5"),
    *("74-90-8", "7664-39-3", "10102-44-0", "108-95-2"),
)
_AMINE_SUBGROUPS = range(28, 36)
_HYDROGEN_FLUORIDE = "7664-39-3"


def chemistry_notices(spec: MixtureSpec, compounds: list[Compound]) -> Iterator[Notice]:
    """The warnings that hold for these components in any state."""
    components = compounds[: len(spec.components)]
    for i, compound in enumerate(components):
        name, law, cas = compound.name, compound.role.law, compound.spec.cas
        data, has_own_law = pure_data(cas), law in (Law.RAOULT, Law.HENRY) and not spec.has_given_volatility
        is_amine = any(group in _AMINE_SUBGROUPS for group, _ in data.groups)
        ionizes = is_aqueous(spec) and (cas in _WEAK_ELECTROLYTES or data.is_acid or is_amine)
        is_dilute = spec.solvent is not None or law is Law.HENRY
        if has_own_law and is_dilute and ionizes and all(reaction.solute != i for reaction in spec.reactions):
            yield from _ionization_notices(spec, compound)
        elif spec.has_chemistry and data.is_salt and not solute_entry(compound.spec):
            message = (
                f"The ions of {name} are not known, so it changes neither the pH nor the ionic strength."
            )
            yield Notice("ph-not-modelled", f"{message} Give the liquid's pH or its alkalinity instead.")
        if has_own_law and law is Law.RAOULT and (data.is_acid or cas == _HYDROGEN_FLUORIDE):
            yield from _dimer_notices(spec, compound)
        # An absorber's other liquids are mostly traces. states.py warns of those that are not.
        principal = components if spec.solvent is None else [components[spec.solvent]]
        yield from solubility_notices(compound, [c for c in principal if c.role.is_solvent])
        if (
            spec.is_cubic
            and compound.role.is_volatile
            and is_polar_liquid(compound.spec)
            and len(components) > 1
        ):
            message = (
                f"{name} is a polar liquid, which Peng-Robinson describes poorly. With water, a solubility "
                'may be wrong by orders of magnitude. Set mixture.eos = "none".'
            )
            yield Notice("polar-in-eos", message)
        is_assumed = law is Law.NONE and not (cas or compound.spec.phase or spec.has_given_K)
        if is_assumed and all(reaction.reagent != i for reaction in spec.reactions):
            message = f"{name} has no henry, antoine or phase, so it stays in the stream that brings it."
            yield Notice("phase-assumed", message)
    for pair in spec.pairs:
        names = f"{components[pair.first].name} and {components[pair.second].name}"
        if pair.other_model:
            message = f'{names}: the {pair.other_model} values go unused, as activity is "{spec.activity}".'
            yield Notice("pair-unused", message)
        if pair.kij is not None and not spec.is_cubic:
            yield Notice("pair-unused", f'{names}: kij goes unused, as eos is "none".')


def _ionization_notices(spec: MixtureSpec, weak: Compound) -> Iterator[Notice]:
    name, entry = weak.name, solute_entry(weak.spec)
    message = (
        f"{name} is a weak acid or base, and its ions are not modelled: only its neutral form dissolves."
    )
    others = [other for c in spec.components if (other := solute_entry(c))]
    if entry is None:
        yield Notice("ph-not-modelled", f"{message} Give ionizes and pKa in [component.{name}].")
    elif not spec.has_chemistry and all(map(hardly_ionizes, others)):
        message = (
            f"{name} is taken not to ionize, which is nearly true in pure water. Alkaline water, as "
            "most natural water is, holds far more of it. Give the liquid's pH or its alkalinity, if "
            "it has any."
        )
        yield Notice("ph-not-modelled", message, "caution")
    elif not spec.has_chemistry:
        yield Notice(
            "ph-not-modelled", message + ' Set mixture.chemistry = "aqueous".' * (not spec.reactions)
        )


def _dimer_notices(spec: MixtureSpec, acid: Compound) -> Iterator[Notice]:
    if acid.spec.cas == _HYDROGEN_FLUORIDE or spec.vapor == "ideal":
        message = (
            f"{acid.name} forms dimers or chains in the vapor, which are left out: the equilibrium is "
            "approximate, and the vapor may be up to twice as dense, or more."
        )
        yield Notice(
            "vapor-dimerization", message + ' Set mixture.vapor = "real".' * pure_data(acid.spec.cas).is_acid
        )
    elif acid.spec.cas not in LOWER_ACIDS:
        message = f"The dimerization constant of {acid.name} is not known, and is taken to be butyric acid's."
        yield Notice("vapor-dimerization", message, "caution")


def solubility_notices(gas: Compound, solvents: list[Compound]) -> Iterator[Notice]:
    """For a dissolved gas without a Henry constant of the user's, in these solvents."""
    if gas.role.law not in (Law.HENRY, Law.IDEAL_SOLUBILITY) or gas.spec.henry:
        return
    others = [solvent for solvent in solvents if solvent.spec.cas != WATER]
    lacking = [solvent.name for solvent in others if not henry_in(gas.spec, solvent.spec)]
    advice, is_henry = f"Give henry in [component.{gas.name}] if you have it.", gas.role.law is Law.HENRY
    if lacking or (len(others) < len(solvents) and not stored_henry(gas.spec)):
        basis = "its Henry constant in another of the liquids" if is_henry else "an ideal solution"
        message = (
            f"{gas.name} is treated as a dissolved gas, with a solubility in "
            f"{enumeration(lacking or ['water'])} estimated from {basis}. That may be wrong several times "
            "over, and far more in a polar liquid."
        )
        yield Notice("solubility-estimated", f"{message} {advice}")
    elif others:
        message = (
            f"The solubility of {gas.name} in {enumeration(solvent.name for solvent in others)} is predicted "
            "by PSRK, which may be off by tens of percent, and knows of no reaction."
        )
        is_basic = any(g in _AMINE_SUBGROUPS for c in others for g, _ in pure_data(c.spec.cas).groups)
        reacts = is_basic and gas.spec.cas in _WEAK_ELECTROLYTES
        yield Notice("solubility-estimated", f"{message} {advice}", "serious" if reacts else "caution")
