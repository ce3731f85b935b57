"""A distillation case's specifications, and the material balance that they must respect."""

import numpy as np

from packcol.base.constants import NORMAL_MOLAR_DENSITY
from packcol.base.errors import Fault, InputError, SolveError
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.base.units import Quantity
from packcol.case.sections.distillation import Spec
from packcol.column.equipment.specification import Specification, Specified
from packcol.properties.mixture import PropertyPackage

_ROUNDING = 1e-9  # on a bound of the material balance, the search decides
_AT_TOP = ("reflux", "distillate", "condenser")
_KINDS = {
    "ratio": Specified.RATIO,
    "duty": Specified.DUTY,
    "purity": Specified.PURITY,
    "recovery": Specified.RECOVERY,
    "loading": Specified.LOADING,
    "temperature": Specified.TEMPERATURE,
}


def _product_flow(mixture: PropertyPackage, flow: Quantity, key: str) -> tuple[float, bool]:
    """A product's flow in mol/s or kg/s, and whether it is by mass."""
    if flow.kind == "volume_flow":
        problem = "A product's volume depends on its composition, which is not yet known"
        raise InputError(Fault(key, problem, 'Give a mass or a molar flow, such as "50 kg/h"'))
    if by_mass := flow.kind == "mass_flow":
        mixture.require(("molar_mass",), f"{key} is given by mass")
    return flow.value * (NORMAL_MOLAR_DENSITY if flow.kind == "normal_volume_flow" else 1.0), by_mass


def _loading(mixture: PropertyPackage, spec: Spec, fed: Array) -> Specification:
    assert (chemistry := mixture.chemistry) is not None and spec.component is not None
    name, loading, absorbent = (
        mixture.names[spec.component],
        spec.value.value,
        fed[chemistry.absorbents].sum(),
    )
    key = f"distillation.{spec.name}.{name}"
    if spec.component not in chemistry.acid_gases or not absorbent:
        problem = "Only an acid gas in an amine has a loading"
        raise InputError(Fault(key, problem, "Give bottoms_purity instead", loading))
    if loading >= (rich := fed[spec.component] / absorbent):
        message = f"{key} = {loading:.4g} is not below the feed's loading of {rich:.4g}. Lower it."
        raise SolveError(message, "material-balance")
    return Specification(Specified.LOADING, False, loading, spec.component, key=key)


def read_specification(mixture: PropertyPackage, spec: Spec, fed: Array) -> Specification:
    """`fed` is each component's flow in all the feeds, in mol/s."""
    key = f"distillation.{spec.name}"
    value = spec.value
    (end, _, quantity) = spec.name.partition("_")
    kind, at_top = _KINDS.get(quantity, Specified.FLOW), end in _AT_TOP
    if spec.name == "distillate_to_feed":
        return Specification(kind, at_top, value * fed.sum(), key=key, per_shown=fed.sum())
    if kind == Specified.FLOW:
        flow, by_mass = _product_flow(mixture, value, key)
        return Specification(
            kind, at_top, flow, by_mass=by_mass, key=key, unit="kg/s" if by_mass else "mol/s"
        )
    if kind == Specified.DUTY:
        mixture.require(("latent_heat",), key)
        return Specification(kind, at_top, value, key=key, unit="W")
    if kind == Specified.TEMPERATURE:
        mixture.require(("vapor_pressure",) * (not mixture.has_temperatures), key)
        return Specification(kind, at_top, value, key=key, unit="K")
    if kind == Specified.LOADING:
        return _loading(mixture, spec, fed)
    if spec.component is None:
        if isinstance(value, tuple):
            raise InputError(
                Fault(key, "A multiple of the minimum needs a target", "Use it with `packcol design`")
            )
        return Specification(kind, at_top, value, key=key)

    name, is_fed = mixture.names[spec.component], fed[spec.component] > 0
    fraction, by_mass = (
        (value.value, value.kind == "mass_fraction") if isinstance(value, Quantity) else (value, False)
    )
    if by_mass:
        mixture.require(("molar_mass",), f"{key} is given by mass")
    if not is_fed or (np.count_nonzero(fed) == 1 and kind == Specified.PURITY):
        problem = f"The feed is pure {name}" if is_fed else f"No feed holds {name}"
        raise InputError(Fault(f"{key}.{name}", problem, "Specify something else", fraction))
    return Specification(
        kind, at_top, fraction, spec.component, by_mass, f"{key}.{name}", "by mass" if by_mass else ""
    )


def check_material_balance(
    mixture: PropertyPackage, specs: list[Specification], fed: Array, drawn: float
) -> None:
    """Raise SolveError where the specifications ask for more than the feeds hold. `drawn` is in mol/s."""
    if drawn >= fed.sum():
        # Before the solve, a draw is taken to have the composition of the feeds.
        molar_mass = fed @ mixture.molar_masses / fed.sum() if fed.any() else 0.0
        taken, given = (Quoted(flow, "mol/s", molar_mass=molar_mass) for flow in (drawn, fed.sum()))
        message = f"The side draws take {taken:.4g}, and only {given:.4g} is fed. Lower them."
        raise SolveError(message, "product-exceeds-feed")
    for spec in specs:
        available = float(fed @ mixture.molar_masses if spec.by_mass else fed.sum() - drawn)
        if spec.kind == Specified.FLOW and spec.value >= available:
            raise SolveError(
                f"{spec} asks for more {'distillate' if spec.at_top else 'bottoms'} than the feed"
                f"{' less the draws' if drawn else ''} provides. "
                f"It must be below {spec._replace(value=available).shown}.",
                "product-exceeds-feed",
            )
    if (
        len(specs) == 2
        and not drawn
        and specs[1].kind == Specified.PURITY
        and specs[0].by_mass == specs[1].by_mass
    ):
        _check_purity(mixture, specs[0], specs[1], fed)


def _check_purity(mixture: PropertyPackage, other: Specification, purity: Specification, fed: Array) -> None:
    amounts = fed * mixture.molar_masses if purity.by_mass else fed
    own = amounts[purity.component]
    total = amounts.sum()
    name = mixture.names[purity.component]
    if other.kind == Specified.FLOW:
        flow = other.value if other.at_top == purity.at_top else total - other.value
        low, high = 1.0 - (total - own) / flow, own / flow
        if not low - _ROUNDING < purity.value < high * (1.0 + _ROUNDING):
            words, bound = ("at most", high) if purity.value >= high else ("no less than", low)
            raise SolveError(
                f"{purity} breaks the material balance on {name}: with {other}, the feed allows "
                f"{words} {purity._replace(value=bound).shown}. Change that flow or the purity.",
                "material-balance",
            )
    elif other.kind == Specified.PURITY and other.at_top != purity.at_top:
        is_same, in_feed = other.component == purity.component, own / total
        opposite = other.value if is_same else 1.0 - other.value
        if (is_same or np.count_nonzero(fed) == 2) and (opposite - in_feed) * (purity.value - in_feed) >= 0:
            raise SolveError(
                f"{other} and {purity} break the material balance: the feed's {in_feed:.4g} of {name} "
                "must lie between the two products' fractions.",
                "material-balance",
            )
