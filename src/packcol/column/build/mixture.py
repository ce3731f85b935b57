"""From a case to its mixture."""

from functools import lru_cache

from packcol.base.errors import Fault, InputError
from packcol.base.units import Quantity
from packcol.case.case import Case
from packcol.case.sections.absorber import AbsorberSection, ReactionSection
from packcol.case.sections.aqueous import AQUEOUS_KEYS
from packcol.case.sections.mixture import ComponentSection, EquilibriumSection, MixtureSection, PairSection
from packcol.case.sections.model import GAS_FILM_KEYS, ModelSection
from packcol.correlations.bed import OLANO
from packcol.correlations.choose import TRANSFER_BY_PACKING
from packcol.correlations.registry import find_correlation
from packcol.packings.catalog import find_packing
from packcol.properties.building.pure import PURE_KEYS
from packcol.properties.mixture import PropertyPackage
from packcol.properties.names import identify_component
from packcol.properties.spec import (
    AQUEOUS,
    WATER,
    ComponentSpec,
    Ionization,
    MixtureSpec,
    PairParameters,
    PairSpec,
    ReactionSpec,
)
from packcol.properties.volatility import MAX_TABLE_POINTS

# An absorber's principal liquid, and for each component the inlets that name it.
_Inlets = tuple[int, tuple[tuple[str, ...], ...]]


def mixture_for(case: Case) -> PropertyPackage:
    """The case's mixture. It does not depend on the pressure, the flows or the column, and is memoised."""
    inlets = _inlets(case.absorber) if case.absorber else None
    is_olano = all(_is_olano(bed.model, None if inlets else bed.packing) for bed in case.beds)
    try:
        mixture = _mixture(
            case.mixture, case.components, case.pairs, case.reactions, inlets, is_olano, _aqueous_keys(case)
        )
        return _under_a_decanter(mixture) if case.distillation and case.distillation.decanter else mixture
    except InputError as error:
        raise InputError(error.faults, case.source) from None


def _aqueous_keys(case: Case) -> frozenset[str]:
    """Those that the case uses, of the keys that need the aqueous chemistry."""
    liquids = [*case.feeds, *([case.absorber.liquid] if case.absorber else ())]
    keys = {key for liquid in liquids for key in AQUEOUS_KEYS if getattr(liquid, key) is not None}
    if case.regenerator or (case.distillation and case.distillation.bottoms_loading):
        keys.add("loading")
    if keys and case.mixture.chemistry == "none":
        problem = f"The {min(keys)} that the case gives needs the aqueous chemistry"
        raise InputError(Fault("mixture.chemistry", problem, "Remove one of the two", "none"))
    return frozenset(keys)


@lru_cache(maxsize=64)
def _under_a_decanter(mixture: PropertyPackage) -> PropertyPackage:
    """The beds take the activity model that splits the condensate, unless the user chose another.

    Two models would disagree on the azeotrope, which sets the reflux, and on where the liquid splits.
    """
    activity = mixture.outside_a_bed.spec.activity
    return mixture if activity == mixture.spec.activity else mixture.with_activity(activity)


@lru_cache(maxsize=64)
def _is_olano(model: ModelSection, packing: str | None) -> bool:
    """Whether a bed's gas film is olano-1995, by name or as the default for this packing in distillation."""
    named = next(
        (getattr(model, key) for key in (*GAS_FILM_KEYS, "transfer") if getattr(model, key) is not None), None
    )
    try:
        if named is None:
            return packing is not None and OLANO in TRANSFER_BY_PACKING.get(find_packing(packing).name, ())
        return isinstance(named, str) and find_correlation(named).name == OLANO
    except InputError:  # The bed's correlations will say what is wrong with the name.
        return False


@lru_cache(maxsize=64)
def _inlets(absorber: AbsorberSection) -> _Inlets:
    gas, liquid = absorber.gas.composition.amounts, absorber.liquid.composition.amounts

    def liquid_fraction(index: int) -> float:
        amount = liquid[index]
        if amount is None or amount.kind.endswith("concentration"):
            return -1.0
        if amount.kind == "rest":
            return 1 - sum(other.value for other in liquid if other and other.kind.endswith("fraction"))
        return amount.value

    def naming(**amounts: Quantity | None) -> tuple[str, ...]:
        return tuple(inlet for inlet, a in amounts.items() if a and (a.kind == "rest" or a.value > 0))

    named = tuple(naming(gas=y, liquid=x) for y, x in zip(gas, liquid, strict=True))
    return max(range(len(liquid)), key=liquid_fraction), named


@lru_cache(maxsize=64)
def _mixture(
    section: MixtureSection,
    components: tuple[ComponentSection | None, ...],
    pairs: tuple[PairSection, ...],
    reactions: tuple[ReactionSection, ...],
    inlets: _Inlets | None,
    is_olano: bool,
    aqueous_keys: frozenset[str],
) -> PropertyPackage:
    K = section.k_values if inlets and section.k_values else (None,) * len(section.components)
    volatilities = section.relative_volatility or (None if inlets else section.k_values)
    specs = tuple(
        _component(name, components[i], K[i], inlets[1][i] if inlets else ())
        for i, name in enumerate(section.components)
    )
    spec = MixtureSpec(
        components=specs,
        is_titrated=bool(aqueous_keys - {"loading"}),
        is_loaded="loading" in aqueous_keys,
        chemistry=AQUEOUS if aqueous_keys else section.chemistry,
        is_wet=any(
            c.cas == WATER and "liquid" in own
            for c, own in zip(specs, inlets[1] if inlets else (), strict=False)
        ),
        activity=section.activity,
        vapor_pressure=section.vapor_pressure,
        solvent=inlets[0] if inlets else None,
        relative_volatility=_volatilities(volatilities, specs) if volatilities else None,
        table=_table(section.equilibrium) if section.equilibrium else None,
        reactions=tuple(ReactionSpec(r.solute, r.reagent, r.ratio, r.heat) for r in reactions),
        pairs=tuple(_pair(pair, section.activity) for pair in pairs),
        volatility_factors=tuple(data.volatility_factor if data else 1.0 for data in components),
        eos=section.eos,
        is_olano=is_olano,
        names_activity=section.names_activity,
        vapor=section.vapor,
        heat_of_mixing=section.heat_of_mixing,
    )
    return PropertyPackage(spec)


@lru_cache(maxsize=256)
def _component(
    name: str, data: ComponentSection | None, K: float | None, inlets: tuple[str, ...]
) -> ComponentSpec:
    # The case has already refused the names that may not be invented.
    chemical = identify_component(name, may_invent=True, is_defined=bool(data and data.molar_mass))
    # The inlets decide only where an invented component stays.
    spec = ComponentSpec(name, chemical, K, () if chemical else inlets)
    if data is None:
        return spec
    given = tuple((key, getattr(data, key)) for key in PURE_KEYS if getattr(data, key) is not None)
    antoine = data.antoine.ln_pa_k if data.antoine else None
    spec = spec._replace(given_molar_mass=data.molar_mass, antoine=antoine, henry=data.henry, given=given)
    if data.pKa is not None:
        steps = (data.pKa,) if data.pKa2 is None else (data.pKa, data.pKa2)
        spec = spec._replace(ionization=Ionization(data.ionizes == "acid", steps, data.heat_of_ionization))
    return spec._replace(phase=data.phase, irreversible=bool(data.irreversible))


def _volatilities(values: tuple[float | None, ...], specs: tuple[ComponentSpec, ...]) -> tuple[float, ...]:
    faults = [
        Fault("mixture", f"{spec.name} has no relative volatility or K value", "Give one for each component")
        for value, spec in zip(values, specs, strict=True)
        if value is None and spec.phase is None
    ]
    if faults:
        raise InputError(faults)
    return tuple(value or 0.0 for value in values)


def _table(table: EquilibriumSection) -> tuple[tuple[float, ...], tuple[float, ...]]:
    if len(table.x) > MAX_TABLE_POINTS - 2:
        problem = f"The table has more than {MAX_TABLE_POINTS - 2} points"
        raise InputError(Fault("mixture.equilibrium", problem, "Keep a few dozen"))
    return tuple(table.x), tuple(table.y)


def _pair(pair: PairSection, activity: str) -> PairSpec:
    given = {"wilson": pair.wilson, "nrtl": pair.nrtl}
    used = given.get(activity)
    alpha = getattr(used, "alpha", 0.0)
    parameters = PairParameters(used.a12, used.a21, used.b12, used.b21, alpha) if used else None
    other = None if used else next((model for model, values in given.items() if values), None)
    return PairSpec(*pair.indices, parameters, pair.gas_diffusivity, pair.liquid_diffusivity, other, pair.kij)
