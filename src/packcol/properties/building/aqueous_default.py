"""Whether a mixture takes the aqueous chemistry."""

from packcol.base.errors import Fault, InputError
from packcol.properties.aqueous.catalog import (
    STRONG_ACIDS,
    STRONG_BASES,
    hardly_ionizes,
    is_molecular,
    neutralized_in,
    solute_entry,
    stored_catalog,
)
from packcol.properties.building.pure import FREEZING
from packcol.properties.names import identify_component
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import AQUEOUS, WATER, ComponentSpec, MixtureSpec

_NAMES = {"124-38-9": "CO2", "7446-09-5": "SO2", "7664-41-7": "NH3", "1310-73-2": "NaOH", "1310-58-3": "KOH"}
_NAMES |= {"7647-01-0": "HCl", "7664-93-9": "H2SO4"}


def _obstacle(spec: MixtureSpec, water: int | None) -> tuple[str, str] | None:
    """What rules the chemistry out, and how to mend that."""
    if water is None:
        return "there is no water", "Add water to mixture.components"
    if spec.solvent not in (None, water):
        return "water is not the principal liquid", "Use it for a liquid that is mostly water"
    if spec.reactions:
        return "a [[reaction]] describes the liquid instead", "Remove the [[reaction]]"
    if spec.is_cubic or spec.has_given_equilibrium:
        return "[mixture] gives the equilibrium in another way", "Remove that key"
    for component in (c for c in spec.components if c.cas in STRONG_ACIDS and solute_entry(c)):
        if key := "henry" if component.henry else "antoine" if component.antoine else None:
            problem = f"{component.name} forms no molecule in water to which its {key} could refer"
            return problem, f"Remove component.{component.name}.{key}"
    return None


def _matters(spec: MixtureSpec) -> bool:
    """It does for an acid with a base, and in an absorber for one that ionizes by itself.

    A Henry constant of the user's may be an effective one. In a still, ammonia or an organic acid with water
    alone keeps its activity model, which reaches to the pure liquid.
    """
    solutes = [(c, entry) for c in spec.components if (entry := solute_entry(c))]
    volatile = [(c, entry) for c, entry in solutes if is_molecular(entry) and not c.phase]
    kinds = {entry["kind"] for _, entry in solutes}
    if not volatile or any(c.henry or c.antoine for c, _ in volatile):
        return False
    if "acid" in kinds and kinds & {"base", "amine"}:
        return True
    if all(hardly_ionizes(entry) or entry["kind"] == "salt" for _, entry in solutes):
        return False
    if spec.solvent is not None:
        return True
    others = [c for c in spec.components if c.cas != WATER and not solute_entry(c)]
    has_liquids = any(not pure_data(c.cas).boiling_point < FREEZING for c in others)
    has_salts = len(volatile) < len(solutes) and kinds != {"salt"}
    return not has_liquids and any(has_salts or (e["kind"] == "acid" and "henry" in e) for _, e in volatile)


def _unlisted(spec: MixtureSpec) -> tuple[ComponentSpec, ...]:
    """The acid and the base of each salt that can release one, and titrants for a pH or an alkalinity."""
    catalog, listed = stored_catalog(), [component.cas for component in spec.components]
    parents = dict.fromkeys(cas for salt in spec.components for cas in neutralized_in(salt, catalog))
    usable = {c.cas for c in spec.components if solute_entry(c)} | parents.keys()
    titrants = [
        kind[0] for kind in (STRONG_BASES, STRONG_ACIDS) if spec.is_titrated and usable.isdisjoint(kind)
    ]
    return tuple(
        ComponentSpec(_NAMES[cas], identify_component(cas), phase="liquid" if cas in titrants else None)
        for cas in (*parents, *titrants)
        if cas not in listed
    )


def with_chemistry(spec: MixtureSpec) -> MixtureSpec:
    """The same, with `chemistry` decided. With it, water is the solvent of even a strong amine."""
    if spec.chemistry == "none":
        return spec
    water = next((i for i, component in enumerate(spec.components) if component.cas == WATER), None)
    is_in_electrolyte = (
        spec.solvent is not None and solute_entry(spec.components[spec.solvent]) and spec.is_wet
    )
    aqueous = spec._replace(chemistry=AQUEOUS, solvent=water if is_in_electrolyte else spec.solvent)
    is_asked = spec.chemistry or any(c.ionization and solute_entry(c) for c in spec.components)
    if (obstacle := _obstacle(aqueous, water)) and is_asked:
        problem = (
            f"This key, a pH, an alkalinity, a loading or a pKa asks for the chemistry, and {obstacle[0]}"
        )
        raise InputError(Fault("mixture.chemistry", problem, obstacle[1], spec.chemistry))
    if obstacle or not (is_asked or _matters(aqueous)):
        return spec._replace(chemistry="none")
    return aqueous._replace(components=spec.components + _unlisted(aqueous))
