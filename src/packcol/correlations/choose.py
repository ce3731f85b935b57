"""Choosing the correlation in each of a bed's roles, and saying what would work when a choice does not."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from packcol.base.errors import Fault, InputError, Notice
from packcol.correlations.bind import BoundCorrelation, names_read
from packcol.correlations.default_hydraulics import default_hydraulics
from packcol.correlations.define import NOMINAL, NONE, TRANSFER_PARTS, Correlation
from packcol.correlations.former_defaults import former_hydraulics, former_transfer, with_typed_constant
from packcol.correlations.given import NOMINAL_AREA, UNIT_AREA, UNIT_GAS_FILM, VOLUMETRIC
from packcol.correlations.registry import all_correlations, find_correlation, normal_name, transfer_sets
from packcol.packings.fields import FIELDS
from packcol.packings.packing import Packing

# Of each list of defaults, the first that the packing's data supports is taken.
# docs/choosing-a-correlation.md gives the evidence. After a change, run `python -m validation`.
TRANSFER = {
    ("sheet", "distillation"): ("song-rocha-hanley", "song-wang"),
    ("sheet", "absorption"): ("song-wang",),
    ("gauze", "distillation"): ("olujic-rocha", "song-wang"),
    ("gauze", "absorption"): ("rocha-1996", "song-wang"),
    ("random", "distillation"): ("song-bravo", "song-wang"),
    ("random", "absorption"): ("onda-1968", "song-wang"),
}

# For a packing that a correlation was made for, in distillation.
TRANSFER_BY_PACKING = {"Sulzer EX": ("olano-1995",)}
# Below this size, in m, random packings are a laboratory's, and only Onda's data reach down to them.
_MIN_INDUSTRIAL_SIZE = 0.015

# A correlation's name, "none", "nominal", or one of given.FORMS.
Source = str | Correlation
Roles = dict[str, BoundCorrelation]


class BedInputs(NamedTuple):
    """What decides a bed's correlations. It holds no values, so a change of constants repeats no choosing."""

    packing: Packing | None
    service: str = "distillation"  # or "absorption", which any [absorber] is, a stripper too
    transfer: str | None = None
    named: tuple[tuple[str, Source], ...] = ()  # by role
    constant_names: frozenset[str] = frozenset()  # in lower case
    lacking_properties: frozenset[str] = frozenset()
    has_vendor_hetp: bool = False
    has_vendor_pressure_drop: bool = False
    model_key: str = "model"
    bed_key: str = "bed"
    is_stripper: bool = False  # the liquid brings a solute that the gas does not; no current default reads it
    efficiency_loss: bool | None = None

    @property
    def loses_efficiency(self) -> bool:
        """A transfer model that the user names or gives stands as it is, unless the case says otherwise."""
        if self.efficiency_loss is not None:
            return self.efficiency_loss
        return not (self.transfer or self.has_vendor_hetp or any(map(self.source, TRANSFER_PARTS)))

    def source(self, role: str) -> Source | None:
        return dict(self.named).get(role)

    def gives_constant(self, correlation: str, key: str) -> bool:
        return not self.constant_names.isdisjoint((key.lower(), f"{correlation}.{key}".lower()))

    def error(self, role: str, problem: str, fix: str, value: str | None = None) -> InputError:
        return InputError(Fault(f"{self.model_key}.{role}", problem, fix, value))


def choose(bed: BedInputs) -> tuple[Correlation | None, Roles, list[Notice]]:
    """The transfer set, the part in each role, and the warnings. An InputError says what would work."""
    notices: list[Notice] = []
    transfer, roles = _choose_transfer(bed, notices)
    _choose_hydraulics(bed, transfer, roles, notices)
    notices += _mixed_sets(bed, transfer, roles)
    for name, key in _guesses(bed, roles):
        message = (
            f"{name} runs on a first guess of its {key}, which was not found for this packing. "
            f"Fit it with `packcol fit`, or type constants = {{ {key} = ... }} under [model]."
        )
        notices.append(Notice("constant-not-fitted", message))
    if faults := _faults(bed, *roles.values()):
        raise InputError([*faults[:-1], replace(faults[-1], fix=faults[-1].fix + _alternatives(bed, roles))])
    return transfer, roles, notices


def choose_alone(
    bed: BedInputs, correlation: Correlation, *parts: str
) -> tuple[Correlation, Roles, list[Notice]]:
    """These parts of one correlation, and only those other models that they read."""
    roles = {part: bound for part in parts if (bound := _bind(bed, correlation, part))}
    if _readers(roles, "area") and "area" not in roles:
        roles |= _bind_role(bed, roles, correlation.source_of("area") or NOMINAL, "area")
    notices: list[Notice] = []
    read = {role for role in ("holdup", "flooding") if _readers(roles, role)}
    if read or {"pressure_drop", "flood_gradient"} & {*parts}:
        unread = {"holdup", "flooding"} - read - ({"flooding"} if read else set())
        own = [*parts, "flooding"] if "flood_gradient" in parts else parts
        named: dict[str, Source] = dict.fromkeys(["pressure_drop", "loading", *unread], NONE)
        named |= dict(bed.named) | dict.fromkeys(own, correlation)
        _choose_hydraulics(bed._replace(named=tuple(named.items())), correlation, roles, notices)
    if faults := _faults(bed, *roles.values()):
        raise InputError(faults)
    return correlation, roles, notices


def find_available(bed: BedInputs, name: str, role: str) -> Correlation:
    found = find_correlation(name, f"{bed.model_key}.{role}")
    if found.status == "unavailable":
        raise bed.error(role, f"{found.name} is unavailable. {found.note}", "Choose another", name)
    return found


def _bind(bed: BedInputs, source: Source, role: str) -> BoundCorrelation | None:
    """The part that a name stands for in this role, following the correlation's pairs."""
    if isinstance(source, str):
        if normal_name(source) == NONE and role != "area":
            return None
        is_nominal = normal_name(source) == NOMINAL and role == "area"
        source = NOMINAL_AREA if is_nominal else find_available(bed, source, role)
    if source.source_of(role) == source.name:
        return BoundCorrelation(source, role if role in source.parts else "flood_gradient", bed.packing)
    if role in source.pairs:
        return _bind(bed, source.pairs[role], role)
    givers = ", ".join(c.name for c in all_correlations() if c.source_of(role) == c.name)
    raise bed.error(role, f"{source.name} gives no {role}", f"These do: {givers}", source.name)


def _bind_role(bed: BedInputs, roles: Roles, source: Source, role: str) -> Roles:
    """What a name puts in a role. A flood gradient comes with the pressure drop that is held against it."""
    bound = _bind(bed, source, role)
    if bound is None or bound.part == role:
        return {role: bound} if bound else {}
    named = find_available(bed, source, role) if isinstance(source, str) else source
    if "pressure_drop" in named.parts:
        return {"flood_gradient": bound, "flood_basis": BoundCorrelation(named, "pressure_drop", bed.packing)}
    drop = roles.get("pressure_drop")
    own = [drop.name] if drop and not drop.is_given else []
    for name in own + default_hydraulics(bed.packing, "pressure_drop"):
        basis = _bind(bed, name, "pressure_drop")
        if basis and not _faults(bed, basis) and not basis.reads.parts:  # it must not itself read flood
            return {"flood_gradient": bound, "flood_basis": basis}
    return {"flood_gradient": bound}


def _readers(roles: Roles, part: str) -> list[Correlation]:
    return [bound.correlation for bound in roles.values() if part in bound.reads.parts]


def _lacking_properties(bed: BedInputs, roles: Roles) -> str:
    needed = {name for bound in roles.values() for name in bound.properties}
    return ", ".join(sorted(needed & bed.lacking_properties))


def _faults(bed: BedInputs, *parts: BoundCorrelation) -> list[Fault]:
    """What the user must still supply."""
    return list(dict.fromkeys(fault for bound in parts for fault in _faults_of(bed, bound)))


def _faults_of(bed: BedInputs, bound: BoundCorrelation) -> Iterator[Fault]:
    name, packing = bound.name, bound.packing.name
    missing = sorted(bound.reads.fields - bound.packing.values.keys())
    if missing and bed.packing is None:
        needs = "The nominal area" if bound.is_given else name
        yield Fault(f"{bed.bed_key}.packing", f"{needs} needs a packing", "Name one")
        return
    for field in missing:
        problem = f"{name} needs {field} ({FIELDS[field][1]}), which {packing} lacks"
        yield Fault(f"packing.{packing}.{field}", problem, f'Type {field} = ... under [packing."{packing}"]')
    for key, default in () if missing else bound.default_constants.items():
        if bound.is_plain_python and key not in names_read(bound.kernel):
            continue
        if default is None and not bed.gives_constant(name, key):
            meaning = bound.correlation.named_constants[key].meaning
            described = f"{key} ({meaning})" if meaning else key
            problem = f"{name} needs its constant {described}, which has no default here"
            fix = f"Type constants = {{ {key} = ... }} under [model]"
            yield Fault(f"{bed.model_key}.constants.{key}", problem, fix)


def _guesses(bed: BedInputs, roles: Roles) -> Iterator[tuple[str, str]]:
    """Each correlation and constant that is left at a default which only starts a fit."""
    for correlation in dict.fromkeys(bound.correlation for bound in roles.values()):
        for key, declared in correlation.named_constants.items():
            if declared.is_guess and not bed.gives_constant(correlation.name, key):
                yield correlation.name, key


def _alternatives(bed: BedInputs, roles: Roles) -> str:
    role = next(role for role in reversed(roles) if _faults(bed, roles[role]))
    if role in TRANSFER_PARTS:
        names = [c.name for c in transfer_sets() if not why_not(c, bed)]
        return f", or choose a set that would work: {', '.join(names)}" if names else ""
    role, kind = "flooding" if role.startswith("flood") else role, bed.packing and bed.packing.kind
    suited = [c for c in all_correlations() if kind in c.kinds and c.source_of(role) == c.name]
    names = [c.name for c in suited if not _faults(bed, *_bind_role(bed, roles, c, role).values())]
    return f", or choose a {role} model that would work: {', '.join([*names, NONE])}"


def why_not(correlation: Correlation, bed: BedInputs) -> str | None:
    """Why this transfer set does not apply to the bed, or None if it does."""
    if correlation.status == "unavailable":
        return f"unavailable: {correlation.note}"
    if bed.packing is None:
        return "the bed names no packing"
    if bed.packing.kind not in correlation.kinds:
        return f"made for {' and '.join(correlation.kinds)} packings, not {bed.packing.kind}"
    _, roles = _choose_transfer(bed._replace(transfer=correlation.name, named=()), [])
    faults, lacking = _faults(bed, *roles.values()), _lacking_properties(bed, roles)
    if not faults and (guess := next(_guesses(bed, roles), None)):
        return f"needs its {guess[1]} fitted"
    if len(faults) > 1:  # A set may lack a dozen numbers, so several are only named.
        return f"needs values of {', '.join(dict.fromkeys(f.key.rpartition('.')[2] for f in faults))}"
    return faults[0].problem if faults else f"needs the components' {lacking}" if lacking else None


def _kept_defaults(
    bed: BedInputs, role: str, former: tuple[str, ...], current: str, notices: list[Notice]
) -> tuple[str, ...]:
    """The former default, if the case types a constant of it."""
    kept = with_typed_constant(former, current, bed.constant_names)[:1]
    for name in kept:
        message = (
            f"The case types a constant of {name} and names no model, so {name} is used in place of the "
            f'default, {current}. Type {role} = "{name}" or "{current}" under [model] to say which is meant.'
        )
        notices.append(Notice("default-replaced", message))
    return kept


def _default_names(bed: BedInputs, packing: Packing, notices: list[Notice]) -> tuple[str, ...]:
    """The transfer sets to try, in order."""
    names: tuple[str, ...] = TRANSFER[packing.kind, bed.service]
    if bed.service == "distillation":
        names = TRANSFER_BY_PACKING.get(packing.name, ()) + names
    if packing.kind != "random":
        return names
    if packing.row_for(["nominal_size"]).values.get("nominal_size", 1.0) < _MIN_INDUSTRIAL_SIZE:
        return ("onda-1968", *TRANSFER[packing.kind, bed.service])
    if bed.service == "absorption" and packing.likely_material == "metal":
        names = ("song-onda", *names)
    if bed.transfer is not None:
        return names
    former = former_transfer(packing, bed.service, bed.is_stripper)
    return _kept_defaults(bed, "transfer", former, names[0], notices) + names


def _default_set(bed: BedInputs, notices: list[Notice]) -> Correlation | None:
    if bed.packing is None:
        return None
    for name in _default_names(bed, bed.packing, notices):
        roles = {part: bound for part in TRANSFER_PARTS if (bound := _bind(bed, name, part))}
        if not _faults(bed, *roles.values()):
            break
    return None if bed.has_vendor_hetp and _lacking_properties(bed, roles) else find_correlation(name)


def _choose_transfer(bed: BedInputs, notices: list[Notice]) -> tuple[Correlation | None, Roles]:
    transfer, sources = None, {part: bed.source(part) for part in TRANSFER_PARTS}
    films = {sources["kG"], sources["kL"]}
    if films & VOLUMETRIC and films <= VOLUMETRIC | {NONE}:
        sources["area"] = sources["area"] or (NOMINAL_AREA if bed.packing else UNIT_AREA)
    if bed.transfer is not None:
        transfer = find_available(bed, bed.transfer, "transfer")
        if not any(transfer.source_of(part) for part in TRANSFER_PARTS):
            fix = f"The sets are {', '.join(c.name for c in transfer_sets())}"
            raise bed.error("transfer", "This correlation gives no kG, kL or area", fix, bed.transfer)
        sources = {part: source or transfer.source_of(part) for part, source in sources.items()}
    if not all(sources.values()) and (default := _default_set(bed, notices)):
        transfer = transfer or default
        # Textbooks write an overall coefficient as Kya, which reads here as the film's kya.
        for given, other, overall in (("kG", "kL", "KGa or HOG"), ("kL", "kG", "KLa or HOL")):
            if sources[given] in VOLUMETRIC and sources[other] is None and default.source_of(other) != NONE:
                message = (
                    f"What is given covers one film, so {default.name} adds the other's resistance. If it is "
                    f'an overall value, type it as {overall}; to leave that film out, type {other} = "none".'
                )
                notices.append(Notice("film-added", message))
        sources = {part: source or default.source_of(part) for part, source in sources.items()}
    roles: Roles = {}
    for part, source in sources.items():
        roles |= _bind_role(bed, roles, source or _without_packing(bed, part, notices), part)
    if "kG" not in roles and "kL" not in roles:
        problem = "With no gas film and no liquid film, nothing resists mass transfer"
        raise bed.error("kG", problem, "Give kG or kL")
    return transfer, roles


def _without_packing(bed: BedInputs, part: str, notices: list[Notice]) -> Source:
    """What stands in for a part that the user left open, where no default set can supply it."""
    given = {bed.source("kG"), bed.source("kL")} - {None, NONE}
    if part == "area" and (bed.has_vendor_hetp or given & VOLUMETRIC):
        if bed.packing:
            return NOMINAL_AREA
        if bed.has_vendor_hetp or given <= VOLUMETRIC:
            return UNIT_AREA
    if part != "area" and given:
        message = f"Nothing gives {part} without a packing, so that film is taken to have no resistance."
        notices.append(Notice("film-left-out", f'{message} Type {part} = "none" if that is meant.'))
        return NONE
    if bed.has_vendor_hetp:
        return UNIT_GAS_FILM if part == "kG" else NONE
    fix = "Name one, or give the bed's hetp, or under [model] HOG, kya and kxa, or kG, kL and area"
    raise InputError(Fault(f"{bed.bed_key}.packing", f"With no packing, nothing gives the {part}", fix))


def _mixed_sets(bed: BedInputs, transfer: Correlation | None, roles: Roles) -> Iterator[Notice]:
    """A warning where a published film is used with another area than the one it was fitted with."""
    used = {part: roles[part].correlation for part in TRANSFER_PARTS if part in roles}
    published = {part: c for part, c in used.items() if c.status != "user"}

    def is_matched(owner: Correlation) -> bool:
        own = {part: _bind(bed, owner, part) for part in published if owner.source_of(part)}
        return {part: bound.correlation for part, bound in own.items() if bound} == published

    sets = [*published.values(), *filter(None, [transfer])]
    fitted = [c.name for c in published.values() if c.source_of("area") not in (None, NOMINAL)]
    if len(set(published.values())) > 1 and not any(map(is_matched, sets)):
        parts = ", ".join(f"{part} from {c.name}" for part, c in published.items())
        problem = f"Mixed sets: {parts}. Each coefficient was fitted with its own area"
    elif "area" not in published and fitted and bed.source("area"):
        problem = f"{fitted[0]} was fitted with its own area, and is used with the one given"
    else:
        return
    yield Notice("mixed-sets", f"{problem}, so the product may be off.")


def _choose_role(
    bed: BedInputs, transfer: Correlation | None, roles: Roles, role: str, notices: list[Notice]
) -> str:
    """Fill one hydraulic role. Returns the properties for want of which a default was dropped.

    Unless it is named, it goes with a correlation that reads it or with the named pressure drop, if it can.
    """
    named, readers, drop = bed.source(role), _readers(roles, role), roles.get("pressure_drop")
    related = readers + ([drop.correlation] if drop and bed.source("pressure_drop") else [])
    related += [bound.correlation for bound in roles.values() if bound.may_read(role)]
    paired = [correlation.source_of(role) for correlation in related]
    if not related and transfer and transfer.pairs.get(role) == NONE:
        paired = [NONE]
    found: Roles = {}
    defaults = default_hydraulics(bed.packing, role)
    open_choices = [*filter(None, paired), *defaults]
    if bed.packing and not named and defaults and open_choices[0] == defaults[0]:
        former = former_hydraulics(bed.packing, role)
        open_choices[:0] = _kept_defaults(bed, role, former, defaults[0], notices)
    for source in [named] if named else open_choices:
        candidate = _bind_role(bed, roles, source, role)
        if named or not _faults(bed, *candidate.values()):
            found = candidate
            break
    if readers and not found:
        raise bed.error(role, f"{readers[0].name} needs a {role} model, and the bed has none", "Name one")
    if not (lacking := "" if named or readers else _lacking_properties(bed, found)):
        roles |= found
    return lacking


def _choose_hydraulics(
    bed: BedInputs, transfer: Correlation | None, roles: Roles, notices: list[Notice]
) -> None:
    is_given = bed.has_vendor_pressure_drop
    if not is_given and (lacking := _choose_role(bed, transfer, roles, "pressure_drop", notices)):
        message = (
            f"The pressure drop is left out and flooding is not checked: the components lack {lacking}. "
            'Give them, or type pressure_drop = "none" under [model].'
        )
        notices.append(Notice("no-hydraulics", message))
    _choose_role(bed, transfer, roles, "holdup", notices)
    drop = roles.get("pressure_drop")
    if (lacking := _choose_role(bed, transfer, roles, "flooding", notices)) and drop:
        notices.append(Notice("no-hydraulics", f"Flooding is not checked: the components lack {lacking}."))
    if drop and "flood_gradient" in drop.correlation.pairs and "flood_gradient" not in roles:
        roles |= _bind_role(bed, roles, drop.correlation, "flood_gradient")
    if "flooding" in roles or "flood_basis" in roles:
        _choose_role(bed, transfer, roles, "loading", notices)
