"""Checks and warnings that span several tables.

The checks run on a case with faults too, where what is at fault is None.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

from packcol.base.errors import InputError, Notice
from packcol.base.unmodelled import unmodelled
from packcol.case.catalogs import fold_packing_name, packing_spellings
from packcol.case.composition import Composition
from packcol.case.contents import Contents
from packcol.case.editing import find_route
from packcol.case.reader import Place, Reader
from packcol.case.rules.section import TableOf
from packcol.case.sections.mixture import EQUILIBRIUM_KEYS
from packcol.case.sections.model import WHOLE_COLUMN_KEYS
from packcol.packings.catalog import find_packing
from packcol.properties.names import identify_component

# Leaves room for rounding in a change of units.
_HEIGHT_TOLERANCE = 1e-12
_OWNERS = {
    "feed": ("distillation", "absorber"),
    "draw": ("distillation", "absorber"),
    "exchanger": ("total_reflux", "distillation", "absorber"),
    "pumparound": ("total_reflux", "distillation", "absorber"),
    "reaction": ("absorber",),
}
_POSITIONS = {
    "feed": ("below_bed",),
    "draw": ("below_bed",),
    "exchanger": ("below_bed",),
    "pumparound": ("from_below_bed", "to_below_bed"),
}


def check_structure(case: Contents, previous: Contents | None, reader: Reader) -> None:
    """What can change only when a key, a name or a count does."""
    before = previous._typed if previous is not None else {}
    changed = {name for name in case._keys if case._typed.get(name) is not before.get(name)}
    if not changed.isdisjoint(("mixture", "component", "reaction")):
        _check_chemicals(case, reader)
    if not changed.isdisjoint(("bed", "packing")):
        _check_packings(case, reader)
    if not changed.isdisjoint(("sample", "pair", "reaction")):
        _check_duplicates(case, reader)
    if not changed.isdisjoint(("bed", "sample", *_POSITIONS)):
        _check_positions(case, reader)
    for name, owners in _OWNERS.items():
        if case.kind and case._typed.keys().isdisjoint(owners) and case._values.get(f"{name}s"):
            problem = f"[[{name}]] belongs with [{'] or ['.join(owners)}], not with [{case.kind}]"
            if subject := unmodelled(name, table=case.kind.replace("_", " ")):
                reader.refuse((name,), subject.problem, subject.fix)
            else:
                reader.refuse((name,), problem, "Remove it")
    if case.kind not in (None, "absorber") and "regenerator" in case._typed:
        problem = f"[regenerator] belongs with [absorber], not with [{case.kind}]"
        reader.refuse(("regenerator",), problem, "Remove it")
    _check_model(case, reader)
    if case.distillation:
        _check_distillation(case, reader)
    if case.total_reflux:
        _check_startup(case, reader)
    if case.reactions:
        _check_reagents(case, reader)
    if case.runs and case.runs.set and (previous is None or case.runs is not previous.runs):
        _check_run_paths(case, reader)


def check_values(case: Contents, reader: Reader) -> None:
    """What a change of one number can break."""
    for index, sample in enumerate(case.samples or ()):
        if not (sample and sample.height and sample.bed and case.beds and sample.bed <= len(case.beds)):
            continue
        bed = case.beds[sample.bed - 1]
        if bed and bed.height and sample.height > bed.height * (1 + _HEIGHT_TOLERANCE):
            problem = f"This is above the top of bed {sample.bed}, which is {bed.as_typed('height')} high"
            fix = "Measure it from that bed's bottom"
            reader.refuse(("sample", index, "height"), problem, fix, sample._typed["height"])
    for feed in case.feeds or ():
        if not (feed and feed.flow) or feed.flow.value > 0:
            return
    if case.feeds and case.distillation:
        reader.refuse(("feed", 0, "flow"), "No feed has any flow", "Give one a flow, or use [total_reflux]")


def _check_chemicals(case: Contents, reader: Reader) -> None:
    if not (reader.names and case.mixture):
        return
    gives_equilibrium = any(name in case.mixture._typed for name in EQUILIBRIUM_KEYS)
    reacting = {i for r in case.reactions or () if r for i in (r.solute, r.reagent)}
    listed = len(case.mixture._typed["components"])
    seen: dict[str, str] = {}
    for index, (name, data) in enumerate(zip(reader.names.written, case.components, strict=True)):
        if data and "molar_mass" in data._typed:
            continue
        place = ("mixture", "components", index) if index < listed else _place_of_reagent(case, index)
        may_invent = bool(gives_equilibrium or data or index in reacting)
        try:
            chemical = identify_component(name, may_invent=may_invent)
        except InputError as error:
            reader.refuse_as(error, place, name)
            continue
        first = seen.setdefault(chemical.cas, name) if chemical else name
        if first.casefold() != name.casefold():
            reader.refuse(place, f'This is the same chemical as "{first}"', "Keep one", name)


def _place_of_reagent(case: Contents, reagent: int) -> Place:
    users = (i for i, reaction in enumerate(case.reactions or ()) if reaction and reaction.reagent == reagent)
    return "reaction", next(users, 0), "reagent"


def _check_packings(case: Contents, reader: Reader) -> None:
    tables = case._typed.get("packing")
    own = {fold_packing_name(name) for name in tables} if type(tables) is dict else set()
    for index, bed in enumerate(case.beds):
        if bed and bed.packing and fold_packing_name(bed.packing) not in own:
            try:
                find_packing(bed.packing)
            except InputError as error:
                reader.refuse_as(error, ("bed", index, "packing"), bed.packing)


def _check_run_paths(case: Contents, reader: Reader) -> None:
    for path, header in case.runs.set:
        try:
            find_route(path, TableOf(Contents), case._typed, reader)
        except InputError as error:
            reader.refuse_as(error, ("runs", "set", path), header)


def _check_model(case: Contents, reader: Reader) -> None:
    model = case.model
    if case.kind == "absorber" and model.flux == "olano-asano":
        problem = "This flux model is for distillation, and cannot solve an [absorber]"
        reader.refuse(("model", "flux"), problem, 'Use "maxwell-stefan"', model.flux)
    if case.kind not in (None, "absorber") and model.energy == "isothermal":
        fix = 'Use "balance" or "constant-molar-overflow"'
        reader.refuse(("model", "energy"), "Only an [absorber] can be isothermal", fix, model.energy)
    for index, bed in enumerate(case.beds or ()):
        for name in WHOLE_COLUMN_KEYS if bed and bed.model is not model else ():
            if (own := getattr(bed.model, name)) not in (None, getattr(model, name)):
                problem = "This holds for the whole column"
                reader.refuse(("bed", index, "model", name), problem, "Move it to [model]", own)


def _check_positions(case: Contents, reader: Reader) -> None:
    if not case.beds:
        return
    count = len(case.beds)
    problem = f"The column has only {count} bed{'s' * (count > 1)}"
    for name, keys in _POSITIONS.items():
        for (index, part), position in product(enumerate(getattr(case, f"{name}s") or ()), keys):
            if part and (getattr(part, position) or 0) > count:
                fix = f"Use 0 (above the first bed) to {count} (below the packing)"
                reader.refuse((name, index, position), problem, fix, getattr(part, position))
    for index, sample in enumerate(case.samples or ()):
        if sample and count > 1 and "bed" not in sample._typed:
            reader.refuse(("sample", index, "bed"), "This is missing", f"Say which bed, from 1 to {count}")
        elif sample and sample.bed and sample.bed > count:
            reader.refuse(("sample", index, "bed"), problem, "Count from 1 at the top", sample.bed)


def _check_duplicates(case: Contents, reader: Reader) -> None:
    pairs = (pair and pair.indices for pair in case.pairs or ())
    identities: tuple[tuple[str, str, list[object]], ...] = (
        ("sample", "name", [s and s.name and s.name.casefold() for s in case.samples or ()]),
        ("pair", "components", [pair and None not in pair and set(pair) for pair in pairs]),
        ("reaction", "solute", [r and r.solute is not None and [r.solute] for r in case.reactions or ()]),
    )
    for table, name, entries in identities:
        for index, entry in enumerate(entries):
            if entry and (first := entries.index(entry)) < index:
                problem, typed = f"This repeats {table} {first + 1}", case._typed[table][index][name]
                reader.refuse((table, index, name), problem, "Keep one, or change one", typed)


def _check_reagents(case: Contents, reader: Reader) -> None:
    liquid = case.absorber and case.absorber.liquid and case.absorber.liquid.composition
    fed: list[Any] = [liquid, *(feed and feed.composition for feed in case.feeds or ())]
    for index, reaction in enumerate(case.reactions):
        if not (liquid and reaction and reaction.reagent is not None):
            continue
        if not any(each.amounts[reaction.reagent] for each in fed if each):
            name = reaction._typed["reagent"]
            fix = f'Add it to absorber.liquid.composition, as {name} = "0.1 mol/L"'
            reader.refuse(("reaction", index, "reagent"), "The liquid holds none of this", fix, name)


def _check_startup(case: Contents, reader: Reader) -> None:
    typed = case._typed["total_reflux"]
    for name in (name for name in ("time", "condenser_holdup") if name in typed and "charge" not in typed):
        fix = 'Add charge = { amount = "2 L" }, or remove it'
        reader.refuse(
            ("total_reflux", name), "This is for the start-up, which needs the charge", fix, typed[name]
        )
    if "charge" in typed and (case.exchangers or case.pumparounds):
        problem = "The start-up of a column with an exchanger or a pump-around is not modelled"
        reader.refuse(("total_reflux", "charge"), problem, "Remove it")


def _check_distillation(case: Contents, reader: Reader) -> None:
    if "still" in case._typed["distillation"]:
        for name in (name for name in ("feed", "draw") if case._values.get(f"{name}s")):
            problem = f"A column over a still has no {name}"
            reader.refuse((name,), problem, "Remove it, or remove distillation.still")
    elif case.feeds == ():
        fix = (
            "Add a [[feed]] with below_bed, flow, composition and vapor_fraction, or give the still's liquid"
        )
        reader.refuse(("distillation",), "There is no feed", fix)
    specs = case.distillation.specs if case.distillation else ()
    if len(specs) != 2 or reader.names is None or None in (specs[0].component, specs[1].component):
        return
    first, second = specs
    are_recoveries = {first.name, second.name} == {"distillate_recovery", "bottoms_recovery"}
    is_one_split = are_recoveries and first.component == second.component
    is_one_purity = (
        first.name == second.name and first.name.endswith("purity") and len(reader.names.written) == 2
    )
    if (is_one_split and not case.draws) or is_one_purity:
        problem = f"This follows from {first.name}, so the two specifications are not independent"
        fix = "Replace one, with reflux_ratio for example"
        reader.refuse(("distillation", second.name), problem, fix, case._typed["distillation"][second.name])


def notices_of(case: Contents) -> tuple[Notice, ...]:
    """Warnings about a valid case's own input."""
    notices = []
    for path, composition in _compositions(case):
        if composition.is_far_from_normal:
            message = (
                f"The fractions in {path} add up to {composition.typed_sum:.6g}, and were normalized to 1."
            )
            notices.append(Notice("composition-normalized", message))
    beds = (*case.beds, *(case.regenerator.beds if case.regenerator else ()))
    for packing in case.packings:
        used = {spelling for bed in beds if bed.packing for spelling in packing_spellings(bed.packing)}
        if used.isdisjoint(packing_spellings(packing.name)):
            message = f'No bed uses the packing "{packing.name}", so its table has no effect.'
            notices.append(Notice("packing-unused", message))
    return tuple(notices)


def _compositions(case: Contents) -> Iterator[tuple[str, Composition]]:
    if case.total_reflux:
        yield f"total_reflux.{case.total_reflux.end}", case.total_reflux.composition
    if case.distillation and case.distillation.still:
        yield "distillation.still", case.distillation.still
    if (section := case.batch or case.total_reflux) and section.charge and section.charge.composition:
        yield f"{case.kind}.charge.composition", section.charge.composition
    if case.absorber:
        yield "absorber.gas.composition", case.absorber.gas.composition
        yield "absorber.liquid.composition", case.absorber.liquid.composition
    for number, feed in enumerate(case.feeds, 1):
        yield f"feed.{number}.composition", feed.composition
