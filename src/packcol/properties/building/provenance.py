"""The properties that a mixture lacks, only estimates, or extrapolates."""

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from packcol.base.errors import Fault, Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.severity import Severity
from packcol.base.units import Quantity
from packcol.properties.building.compound import Compound
from packcol.properties.building.diffusivity import ROUGH_FULLER, has_solute_volume
from packcol.properties.building.models import MixtureModels
from packcol.properties.building.pure import Property, is_a_solid, stored_henry
from packcol.properties.building.roles import Law
from packcol.properties.curves import value_at
from packcol.properties.sources.henry_data import UNCONFIRMED
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.sources.selection import ACCURACY, EXTRAPOLATION_DISTANCE
from packcol.properties.structs import Phases

_EXAMPLES = {
    "molar_mass": '"58 g/mol"',
    "antoine": '{ A = 9.2, B = 1200, C = -45, form = "log10 Pa K" }',
    "latent_heat": '"30 kJ/mol"',
    "gas_viscosity": '"1e-5 Pa s"',
    "gas_conductivity": '"0.02 W/(m K)"',
    "gas_heat_capacity": '"75 J/(mol K)"',
    "gas_diffusivity": '"1e-5 m2/s"',
    "liquid_density": '"800 kg/m3"',
    "liquid_viscosity": '"0.5 mPa s"',
    "liquid_conductivity": '"0.15 W/(m K)"',
    "liquid_heat_capacity": '"130 J/(mol K)"',
    "liquid_diffusivity": '"2e-9 m2/s"',
    "surface_tension": '"20 mN/m"',
}
_MAX_EXTRAPOLATION = 15.0  # K
# Mole fractions from which a solvent's vapor pressure matters, and its other properties do.
_TRACE, _NOTABLE = 1e-4, 0.01
# Errors in the logarithm from which a warning is serious. They are judgments of what can move a result far.
_SERIOUS_ERRORS = {"vapor_pressure": 0.2, "latent_heat": 0.4, "liquid_density": 0.2, "liquid_viscosity": 0.7}
_SERIOUS_HENRY_ERROR = math.log(3.0)
_MIN_PRESSURE = 1.0  # Pa. What has a lower vapor pressure hardly evaporates, however wrong the figure is.


class Provenance(NamedTuple):
    missing: dict[str, list[Fault]]  # by property
    estimates: dict[str, list[Notice]]  # by property

    def add_missing(self, key: str, name: str, case_key: str) -> None:
        fix = f"Give it in [component.{name}], as {case_key} = {_EXAMPLES[case_key]}"
        self.missing[key].append(Fault(f"component.{name}.{case_key}", "No value is known", fix))


def _severity(key: str, error: float) -> Severity:
    return "serious" if error > _SERIOUS_ERRORS.get(key, math.inf) else "caution"


def _in_words(error: float) -> str:
    ratio = math.exp(error)
    return f"{100 * (ratio - 1):.0f} %" if ratio < 2 else f"a factor of {float(f'{ratio:.2g}'):g}"


@lru_cache(maxsize=32)
def provenance(models: MixtureModels) -> Provenance:
    """The properties that are missing or estimated."""
    found = Provenance(defaultdict(list), defaultdict(list))
    components = models.compounds[: len(models.spec.components)]
    for index, compound in enumerate(components):
        _review_compound(compound, found)
        found.estimates["vapor_pressure"] += [*_solid_notices(models, index), *_dilute_notices(models, index)]
    for i, j in itertools.combinations(range(len(components)), 2):
        _review_pair(models, i, j, found)
    return Provenance(dict(found.missing), dict(found.estimates))


def _review_compound(compound: Compound, found: Provenance) -> None:
    name, has_mass = compound.name, compound.spec.known_molar_mass
    if not has_mass:
        found.add_missing("molar_mass", name, "molar_mass")
    for key, own in compound.properties.items():
        given = compound.spec.value_of(key)
        if own.method is None:
            found.add_missing(key, name, "antoine" if key == "vapor_pressure" else key)
        elif isinstance(given, Quantity) and given.kind.startswith("mass_") and not has_mass:
            found.add_missing(key, name, "molar_mass")
        elif own.is_estimate or own.error:
            found.estimates[key].append(_estimate_notice(compound, key, own))


def _estimate_notice(compound: Compound, key: str, own: Property) -> Notice:
    """The warning about a property that is estimated, or whose sources disagree."""
    name, words = compound.name, "volatility" if key == "vapor_pressure" else key.replace("_", " ")
    is_henry = key == "vapor_pressure" and compound.role.law is Law.HENRY
    if is_henry and own.error > _SERIOUS_HENRY_ERROR:
        return _unconfirmed_henry(name, own.error)
    if key == "latent_heat" and not compound.role.is_solvent:
        words = "heat of solution (latent_heat)"
    fix, severity = f"Give your own in [component.{name}] if it matters.", _severity(key, own.error)
    if not own.is_estimate:
        problem = f"The sources of the {words} of {name} differ by {_in_words(own.error)}"
        return Notice("property-disputed", f"{problem}, and {own.method} is used. {fix}", severity)
    problem = f"The {words} of {name} is an estimate ({own.method})"
    if is_henry or not own.error:
        return Notice("property-estimated", f"{problem}. {fix}")
    return Notice(
        "property-estimated", f"{problem}, and may be off by {_in_words(own.error)}. {fix}", severity
    )


def _unconfirmed_henry(name: str, error: float) -> Notice:
    evidence = "cannot be checked against a second source"
    if error != UNCONFIRMED:
        evidence = f"differs by {_in_words(error)} from a second source, itself uncertain"
    message = (
        f"The stored Henry constant of {name} in water, from Sander's compilation, {evidence}. "
        f"It may be wrong several times over. Give a measured henry in [component.{name}]."
    )
    return Notice("property-estimated", message, "serious")


def _dilute_notices(models: MixtureModels, index: int) -> Iterator[Notice]:
    """A miscible solute's pair with water takes its dilute end from the stored Henry constant."""
    compound = models.compounds[index]
    if compound.role.law is not Law.RAOULT or models.spec.solvent is None:
        return
    sources = [choice.source for place, choice in models.pairs.items() if index in place]
    henry = stored_henry(compound.spec) if sources else None
    if henry and henry.error > _SERIOUS_HENRY_ERROR and any(str(henry.method) in text for text in sources):
        yield _unconfirmed_henry(compound.name, henry.error)


def _solid_notices(models: MixtureModels, index: int) -> Iterator[Notice]:
    compound = models.compounds[index]
    name, data = compound.name, pure_data(compound.spec.cas)
    is_chosen = compound.spec.phase or any(reaction.reagent == index for reaction in models.spec.reactions)
    if compound.role.law is Law.NONE and is_a_solid(compound.spec) and not (is_chosen or data.is_salt):
        message = (
            f"{name} is taken as a solid that does not evaporate, since it melts at "
            f"{Quoted(data.melting_point, 'K'):.0f} and has no measured vapor pressure. "
            f'Give antoine in [component.{name}] if it does evaporate, or phase = "liquid" if not.'
        )
        yield Notice("phase-assumed", message)


def _review_pair(models: MixtureModels, i: int, j: int, found: Provenance) -> None:
    both = models.compounds[i], models.compounds[j]
    names, phases = f"{both[0].name} and {both[1].name}", [c.role.phase for c in both]

    def review(key: str, is_known: bool, rough_method: str | None) -> None:
        if any({pair.first, pair.second} == {i, j} and getattr(pair, key) for pair in models.spec.pairs):
            return
        if not is_known:
            fix = f"Give it in their [[pair]], as {key} = {_EXAMPLES[key]}"
            found.missing[key].append(Fault(f"pair.{key}", f"No value is known for {names}", fix))
        elif rough_method:
            problem = f"The {key.replace('_', ' ')} of {names} is an estimate ({rough_method})"
            message = f"{problem}. Give your own in [[pair]] if it matters."
            found.estimates[key].append(Notice("property-estimated", message))

    if Phases.LIQUID_ONLY not in phases:
        method = models.gas_methods[i, j]
        review("gas_diffusivity", method is not None, method if method == ROUGH_FULLER else None)
    # Two solutes hardly meet, so their own diffusivity does not matter.
    if Phases.GAS_ONLY not in phases and any(c.role.is_solvent for c in both):
        viscosities = [c.properties["liquid_viscosity"].method for c in models.compounds if c.role.is_solvent]
        is_known = all(viscosities) and all(c.spec.known_molar_mass for c in both)
        rough = "Wilke-Chang, with a volume guessed from the molar mass"
        review(
            "liquid_diffusivity", is_known, None if all(has_solute_volume(c.spec) for c in both) else rough
        )


def range_notices(models: MixtureModels, x: Array, T: Array, keys: Collection[str]) -> Iterator[Notice]:
    """Which of these properties are used beyond their data, in liquids that are the rows of `x`."""
    for compound, fraction in zip(models.compounds, x.T, strict=True):
        found, trace = [], _TRACE if compound.role.is_solvent else 0.0
        severity: Severity = "caution"
        for key, own in compound.properties.items():
            is_equilibrium = key == "vapor_pressure"
            met = T[fraction > (trace if is_equilibrium else _NOTABLE)]
            # A gas's properties follow a power of the temperature far past their data.
            if not (own.limits and met.size and (is_equilibrium or key in keys)) or key.startswith("gas_"):
                continue
            low, high = own.limits
            # Under an equation of state, it is usual for a light component to be past its critical point.
            is_hot = met.max() > high + _MAX_EXTRAPOLATION and not models.spec.is_cubic
            if (is_cold := met.min() < low - _MAX_EXTRAPOLATION) or is_hot:
                is_henry = is_equilibrium and compound.role.law is Law.HENRY
                words, extreme = "Henry constant" if is_henry else key, met.min() if is_cold else met.max()
                found.append(
                    f"{words.replace('_', ' ')} at {Quoted(extreme, 'K'):.0f} (data: "
                    f"{QuotedRange(low, high, 'K'):.0f})"
                )
                if _is_far_beyond(key, own, float(extreme), max(low - extreme, extreme - high)):
                    severity = "serious"
        if found:
            yield Notice("property-range", f"Extrapolated for {compound.name}: {', '.join(found)}.", severity)


def _is_far_beyond(key: str, own: Property, T: float, distance: float) -> bool:
    """Whether an extrapolation may be seriously off. A tangent's error grows as the distance squared."""
    if key == "vapor_pressure" and value_at(own.values, T) < math.log(_MIN_PRESSURE):
        return False
    return _severity(key, ACCURACY[key].extrapolated * (distance / EXTRAPOLATION_DISTANCE) ** 2) == "serious"
