"""From a case to the correlations of each of its beds."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

from packcol.base.errors import Fault, InputError
from packcol.case.case import Case
from packcol.case.sections.model import GAS_FILM_KEYS, LIQUID_FILM_KEYS, STAGE_FLUX
from packcol.column.build.mixture import mixture_for
from packcol.correlations import registry
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.choose import BedInputs, Source
from packcol.correlations.define import NONE, Correlation
from packcol.correlations.evaluate import MAX_CURVE_POINTS
from packcol.correlations.given import FORMS, NO_TRANSFER
from packcol.correlations.state import PROPERTIES_BEHIND
from packcol.packings.catalog import find_packing, user_packing
from packcol.packings.names import squeezed
from packcol.packings.packing import Packing

_PROPERTIES = frozenset(name for names in PROPERTIES_BEHIND.values() for name in names)
# The keys of [model] that can fill each role.
_KEYS = {
    "kG": GAS_FILM_KEYS,
    "kL": LIQUID_FILM_KEYS,
    "area": ("area",),
    "pressure_drop": ("pressure_drop",),
    "holdup": ("holdup",),
    "flooding": ("flooding",),
}
# An overall coefficient holds both films' resistance, so the other film has none.
_OTHER_FILM = {"KGa": "kL", "HOG": "kL", "KLa": "kG", "HOL": "kG"}


class _BedKey(NamedTuple):
    """All of a case that a bed's correlations depend on. It is quick to make and to hash."""

    model: Any
    packing: str | None
    packings: tuple[Any, ...]
    factors: tuple[float, float, float]
    curves: tuple[Any, Any]
    service: str
    is_stripper: bool
    lacking_properties: frozenset[str]
    number: int
    has_own_model: bool
    registered: tuple[Correlation, ...]


def bed_correlations(case: Case, bed_index: int) -> BedCorrelations:
    """The correlations of one bed, counted from 0 at the top."""
    try:
        bed = _correlations(_key(case, bed_index))
        for name, target in bed.constant_targets.items():
            if target is None and case.model.flux != STAGE_FLUX and name in unused_constants(case):
                raise InputError(bed.unknown_constant(name))
    except InputError as error:
        raise InputError(error.faults, case.source) from None
    return bed


def unused_constants(case: Case) -> set[str]:
    """The keys of `constants`, in lower case, that no bed's correlations read."""
    beds = [_correlations(_key(case, index)).constant_targets for index in range(len(case.beds))]
    return {name for bed in beds for name in bed if not any(other.get(name) for other in beds)}


def constants_with(case: Case, bed_index: int, name: str) -> dict[str, dict[str, float]]:
    """By correlation, the constants that a bed would use if it named this one, which may decide a default."""
    key = _key(case, bed_index)
    inputs, values = _read(key)
    named = inputs._replace(constant_names=inputs.constant_names | {name.lower()})
    return dict(_chosen(named, key.registered).with_values(*values).describe()["constants"])


def bed_inputs(case: Case, bed_index: int) -> BedInputs:
    """What a bed asks for, before any correlation is chosen or compiled."""
    return _read(_key(case, bed_index))[0]


def _key(case: Case, bed_index: int) -> _BedKey:
    bed, mixture = case.beds[bed_index], mixture_for(case)
    return _BedKey(
        bed.model,
        bed.packing,
        case.packings,
        (bed.transfer_factor, bed.pressure_drop_factor, bed.foaming_factor),
        (bed.hetp, bed.pressure_drop),
        "absorption" if case.kind == "absorber" else "distillation",
        case.absorber is not None and _is_stripper(case.absorber, mixture),
        _lacking_properties(mixture),
        bed_index + 1,
        bed.model is not case.model and bed.model != case.model,
        registry.registered(),
    )


@lru_cache(maxsize=32)
def _is_stripper(absorber: Any, mixture: Any) -> bool:
    """Whether the liquid brings a volatile solute that the gas does not."""
    in_gas, in_liquid = (
        [
            amount is not None and (amount.kind == "rest" or amount.value > 0)
            for amount in s.composition.amounts
        ]
        for s in (absorber.gas, absorber.liquid)
    )
    brought = zip(mixture.is_solute & mixture.transfers, in_gas, in_liquid, strict=False)
    return any(solute and liquid and not gas for solute, gas, liquid in brought)


@lru_cache(maxsize=32)
def _lacking_properties(mixture: Any) -> frozenset[str]:
    return frozenset(name for name in _PROPERTIES if not mixture.has(name))


@lru_cache(maxsize=256)
def _packing(name: str, own: tuple[Any, ...], bed_key: str) -> Packing:
    """The case's own packing of this name, or the catalog's, with the case's changes to it."""
    for data in own:
        if squeezed(data.name) == squeezed(name):
            return user_packing(data.name, data.values)
    try:
        listed = find_packing(name)
    except InputError as error:
        faults = [Fault(f"{bed_key}.packing", f.problem, f.fix, f.value) for f in error.faults]
        raise InputError(faults) from None
    changed = (user_packing(data.name, data.values) for data in own)
    return next((packing for packing in changed if packing.name == listed.name), listed)


def _roles(model: Any) -> tuple[dict[str, Source], dict[str, tuple[str, float]]]:
    """For each role that the user filled, a name or the form of a number; and those numbers."""
    named: dict[str, Source] = {}
    given: dict[str, tuple[str, float]] = {}
    for role, keys in _KEYS.items():
        for key in keys:
            value = getattr(model, key)
            if value is None or (role == "holdup" and not isinstance(value, str)):
                continue
            if isinstance(value, str) or value == 0:
                named[role] = value or NONE
                continue
            number, kind = value if isinstance(value, tuple) else (value, "length" if key[0] == "H" else "")
            named[role], given[role] = FORMS[role, kind], (key, number)
    for key, _ in list(given.values()):
        if key in _OTHER_FILM:
            named[_OTHER_FILM[key]] = NONE
            given.pop(_OTHER_FILM[key], None)
    return named, given


def _read(bed: _BedKey) -> tuple[BedInputs, tuple[Any, ...]]:
    """What decides the choice of correlations, and the arguments of their `with_values`."""
    key, (named, given), curves = f"bed.{bed.number}", _roles(bed.model), {}
    for name, curve in zip(("hetp", "pressure_drop"), bed.curves, strict=True):
        if curve is not None:
            if len(curve.values) > MAX_CURVE_POINTS:
                problem = f"A curve has at most {MAX_CURVE_POINTS} points"
                raise InputError(Fault(f"{key}.{name}", problem, "Leave some out"))
            curves[name] = (tuple(curve.f_factor), tuple(curve.values))
    constants = {name.lower(): value for name, value in bed.model.constants or ()}
    if has_stages := bed.model.flux == STAGE_FLUX:  # which reads only the hydraulics
        named, given = named | NO_TRANSFER, {role: given[role] for role in given.keys() - NO_TRANSFER.keys()}
    inputs = BedInputs(
        packing=_packing(bed.packing, bed.packings, key) if bed.packing else None,
        service=bed.service,
        transfer=None if has_stages else bed.model.transfer,
        named=tuple(named.items()),
        constant_names=frozenset(constants),
        lacking_properties=bed.lacking_properties,
        has_vendor_hetp="hetp" in curves,
        has_vendor_pressure_drop="pressure_drop" in curves,
        model_key=f"{key}.model" if bed.has_own_model else "model",
        bed_key=key,
        is_stripper=bed.is_stripper,
        efficiency_loss=False if has_stages else bed.model.efficiency_loss,
    )
    holdup = bed.model.holdup if isinstance(bed.model.holdup, float) else math.nan
    return inputs, (constants, given, curves, bed.factors, holdup)


@lru_cache(maxsize=256)
def _chosen(inputs: BedInputs, _registered: tuple[Correlation, ...]) -> BedCorrelations:
    """A fit or a sweep changes only values, and finds this again."""
    return BedCorrelations(inputs)


@lru_cache(maxsize=256)
def _correlations(bed: _BedKey) -> BedCorrelations:
    inputs, values = _read(bed)
    return _chosen(inputs, bed.registered).with_values(*values)
