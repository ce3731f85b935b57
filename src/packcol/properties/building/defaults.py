"""The models that a mixture takes where its case names none. They depend on its components alone."""

from collections.abc import Iterator

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.text import enumeration
from packcol.properties.building.aqueous_default import with_chemistry
from packcol.properties.sources.critical_data import critical_data
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import AIR, PENG_ROBINSON, WATER, ComponentSpec, MixtureSpec

_AMMONIA = "7664-41-7"
_LIGHT = 290.0  # K. What boils below it is distilled or absorbed under pressure.
_LIQUEFIED = 160.0  # K. What boils above it, as ethylene does, is a liquid in a refrigerated still.
_NON_POLAR_ATOMS = (
    {"C", "H", "S"},  # hydrocarbons, thiols, H2, H2S and CS2
    {"C", "F", "Cl", "S"},  # fully halogenated, and SF6
    *({element} for element in ("N", "O", "D", "He", "Ne", "Ar", "Kr", "Xe")),
)
# Air, CO, CO2, COS and N2O.
_NON_POLAR_GASES = (AIR, "630-08-0", "124-38-9", "463-58-1", "10024-97-2")


def is_non_polar(component: ComponentSpec) -> bool:
    """Whether one k_ij for each pair describes it. That holds for the light fluorinated refrigerants too."""
    data = pure_data(component.cas)
    atoms = set(data.atoms)
    is_refrigerant = (
        "F" in atoms and "C" in atoms and atoms <= {"C", "H", "F", "Cl"} and data.boiling_point < _LIGHT
    )
    return (
        component.cas in _NON_POLAR_GASES
        or is_refrigerant
        or any(set() < atoms <= own for own in _NON_POLAR_ATOMS)
    )


def is_polar_liquid(component: ComponentSpec) -> bool:
    return not is_non_polar(component) and pure_data(component.cas).boiling_point > _LIGHT


def _own_equilibrium(spec: MixtureSpec) -> str | None:
    """The key of any equilibrium data that the user gave."""
    if spec.has_given_equilibrium:
        return "the equilibrium given in [mixture]"
    own = ((c.name, key) for c in spec.components for key in ("antoine", "henry") if getattr(c, key))
    return next((f"component.{name}.{key}" for name, key in own), None)


def _beyond_a_cubic(spec: MixtureSpec) -> str | None:
    """What the case holds that only an activity model can use."""
    if irreversible := next((c.name for c in spec.components if c.irreversible), None):
        return f"component.{irreversible}.irreversible"
    if spec.has_activity_parameters:
        return "the activity parameters in [[pair]]"
    return _own_equilibrium(spec) or ("[[reaction]]" if spec.reactions else None)


def _without_constants(spec: MixtureSpec, in_the_liquid_too: bool) -> list[str]:
    """The components that lack critical constants. A salt needs none for the vapor's sake."""
    return [
        component.name
        for component in spec.components
        if critical_data(component.cas) is None
        and (in_the_liquid_too or not (component.chemical or component.phase == "liquid"))
    ]


def _suits_a_cubic(spec: MixtureSpec) -> bool:
    """By the components, and a k_ij that the user gave."""
    moving = [c for c in spec.components if c.cas != AIR and not c.phase]
    are_light = [pure_data(component.cas).boiling_point < _LIGHT for component in moving]
    # No activity model describes liquefied gases that UNIFAC lacks.
    are_gases = len(moving) > 1 and all(are_light) and not all(pure_data(c.cas).groups for c in moving)
    has_kij = any(pair.kij is not None for pair in spec.pairs)
    suits = has_kij or are_gases or (any(are_light) and all(map(is_non_polar, spec.components)))
    return suits and not _without_constants(spec, True)


def _leaves_eos_open(spec: MixtureSpec) -> bool:
    return not (
        spec.eos or spec.has_chemistry or spec.names_activity or spec.vapor == "ideal" or spec.is_olano
    )


def _is_aqueous_ammonia(spec: MixtureSpec) -> bool:
    """With no other liquid, in a still. Wilson's equation would halve its dilute volatility."""
    liquids = {
        c.cas for c in spec.components if c.cas == _AMMONIA or not 0 < pure_data(c.cas).boiling_point < _LIGHT
    }
    is_chosen = spec.names_activity or spec.has_activity_parameters or spec.has_chemistry
    return liquids == {_AMMONIA, WATER} and spec.solvent is None and not is_chosen


def with_defaults(spec: MixtureSpec) -> MixtureSpec:
    """The same, with `chemistry`, `eos`, `vapor` and `heat_of_mixing` decided.

    olano-1995 and the user's own equilibrium data keep the ideal gas, with which they were most likely
    reduced.
    """
    spec = with_chemistry(spec)
    takes_cubic = _leaves_eos_open(spec) and _suits_a_cubic(spec) and not _beyond_a_cubic(spec)
    eos = spec.eos or (PENG_ROBINSON if takes_cubic else "none")
    lacking = _without_constants(spec, eos == PENG_ROBINSON)
    if lacking and (eos == PENG_ROBINSON or spec.vapor == "real"):
        key, value = ("eos", eos) if eos == PENG_ROBINSON else ("vapor", "real")
        problem = f"This needs the critical constants of {', '.join(lacking)}, which are not known"
        raise InputError(Fault(f"mixture.{key}", problem, "Remove this key", value))
    if eos == PENG_ROBINSON:
        if ignored := _beyond_a_cubic(spec):
            problem = f"An equation of state would ignore {ignored}"
            raise InputError(Fault("mixture.eos", problem, "Remove one of the two", eos))
        return spec._replace(eos=eos, activity="ideal", vapor="real", heat_of_mixing=False)
    is_textbook = bool(spec.is_olano or spec.activity == "ideal" or lacking or _own_equilibrium(spec))
    return spec._replace(
        eos=eos,
        activity="nrtl" if _is_aqueous_ammonia(spec) else spec.activity,
        vapor=spec.vapor or ("ideal" if is_textbook else "real"),
        heat_of_mixing=not is_textbook if spec.heat_of_mixing is None else spec.heat_of_mixing,
    )


def choice_notices(typed: MixtureSpec, chosen: MixtureSpec) -> Iterator[Notice]:
    """What `with_defaults` had to set aside: an input that its model does not read, or the better model."""
    if chosen.is_cubic:
        unread = [f"component.{c.name}.latent_heat" for c in typed.components if c.value_of("latent_heat")]
        if unread := unread + ["mixture.heat_of_mixing"] * (typed.heat_of_mixing is False):
            message = f"Peng-Robinson gives both enthalpies, so it does not read {enumeration(unread)}."
            yield Notice("unused-input", f'{message} Set mixture.eos = "none" for an activity model.')
    elif _leaves_eos_open(typed) and not (chosen.has_chemistry or typed.has_given_equilibrium):
        polar = [c for c in typed.components if not is_non_polar(c)]
        others = typed._replace(components=tuple(c for c in typed.components if c not in polar))
        liquefied = [c for c in others.components if _LIQUEFIED < pure_data(c.cas).boiling_point < _LIGHT]
        if _suits_a_cubic(typed) or (len(liquefied) > 1 and typed.solvent is None and _suits_a_cubic(others)):
            cause = _beyond_a_cubic(typed) or enumeration(c.name for c in polar)
            message = (
                f"An activity model is in use because of {cause}. It describes light gases under pressure "
                'far worse than an equation of state. Set mixture.eos to "peng-robinson", or to "none" if '
                "that is meant."
            )
            yield Notice("eos-not-used", message)
    if chosen.table and any(factor != 1 for factor in chosen.volatility_factors):
        yield Notice("unused-input", "An x-y table is used as it is given, without any volatility_factor.")
