"""The packings that ship with packcol, read from the tables in data/."""

import csv
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.unmodelled import refuse_unmodelled
from packcol.packings.factors import NO_FAMILY, FamilyRatios, family_ratios
from packcol.packings.fields import CORRUGATION, check_values
from packcol.packings.names import CatalogEntry, matches, material_class, nearest, squeezed
from packcol.packings.packing import USER_SOURCE, Packing, SourceRow

_DATA = Path(__file__).parent / "data"
# A row of these holds what one source says of one packing, in SI but for the angle, in degrees.
_NUMBER_TABLES = ("billet", "random", "structured", "stichlmair", "shulman", "constants")
_MAX_NAME_LENGTH = 120


def _table(name: str) -> Iterator[dict[str, str]]:
    with (_DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file)


def _source_rows() -> dict[str, list[SourceRow]]:
    """Each packing's rows, in the order of sources.csv, which is that of our trust in them."""
    sources = {line["source"]: line for line in _table("sources")}
    ranks = {source: rank for rank, source in enumerate(sources)}
    rows = defaultdict(list)
    for table in _NUMBER_TABLES:
        for line in _table(table):
            name, source, note = line.pop("packing"), sources[line.pop("source")], line.pop("note")
            values = {field: float(text) for field, text in line.items() if text}
            if "angle" in values:
                values["angle"] = math.radians(values["angle"])
            citation = f"{source['citation']}; {note}" if note else source["citation"]
            is_estimate = source["estimate"] == "yes"
            rows[name].append(SourceRow(source["source"], citation, is_estimate, tuple(values.items())))
    return {name: sorted(found, key=lambda row: ranks[row.source]) for name, found in rows.items()}


def _family_ratios(rows: Mapping[str, list[SourceRow]]) -> dict[str, FamilyRatios]:
    """What each random packing's family says of its packing factors. Stacked rings are unlike dumped ones."""
    families = defaultdict(list)
    for line in _table("packings"):
        if line["kind"] == "random" and line["variant"] != "stacked":
            families[line["family"], line["material"]].append(line["name"])

    def published(name: str) -> dict[str, float]:
        return {k: v for row in reversed(rows[name]) if not row.is_estimate for k, v in row.values}

    found: dict[str, FamilyRatios] = {}
    for names in families.values():
        found |= dict.fromkeys(names, family_ratios(map(published, names)))
    return found


@cache
def _entries() -> tuple[CatalogEntry, ...]:
    rows = _source_rows()
    ratios = _family_ratios(rows)
    families = {line["family"]: tuple(line["spellings"].split()) for line in _table("families")}
    entries = []
    for line in _table("packings"):
        name, family, size = line["name"], line["family"], line["size"]
        material = material_class(line["material"])
        packing = Packing(
            name, line["kind"], material, family, size, tuple(rows[name]), (), ratios.get(name, NO_FAMILY)
        )
        sizes = [squeezed(size.removesuffix(" mm"))]
        sizes += [squeezed(line["other_sizes"])] if line["other_sizes"] else []
        sizes += [size.replace(".", "") for size in sizes if "." in size]
        variant = squeezed(line["variant"].removeprefix("type"))
        entries.append(CatalogEntry(packing, families[family], tuple(sizes), variant))
    return tuple(entries)


def all_packings() -> tuple[Packing, ...]:
    """Every packing of the catalog: the random ones, then the structured."""
    return tuple(entry.packing for entry in _entries())


def list_packings() -> list[dict[str, Any]]:
    """The catalog, ready for JSON: each packing's name, numbers in SI, and the source of each number."""
    return [packing.describe() for packing in all_packings()]


@lru_cache(maxsize=256)
def find_packing(name: str) -> Packing:
    """The packing that `name` means, however it is spelled."""
    if len(name) > _MAX_NAME_LENGTH:
        raise InputError(Fault("packing", f"A name has at most {_MAX_NAME_LENGTH} characters", value=name))
    found, in_full = matches(name, _entries())
    if in_full and len(found) == 1:
        return found[0]
    if found:
        candidates = ", ".join(f'"{packing.name}"' for packing in found)
        problem, fix = ("ambiguous", "Write one of") if len(found) > 1 else ("incomplete", "The catalog has")
        raise InputError(Fault("packing", f"This name is {problem}", f"{fix} {candidates}", name))
    near = nearest(name, _entries())
    refuse_unmodelled(name, near, "packing")
    candidates = ", ".join(f'"{other}"' for other in near)
    fix = (f"The nearest are {candidates}. " if candidates else "") + (
        "`packcol list packings` shows them all. For any other, add a [packing.NAME] table with its kind, "
        'specific_area and void_fraction, as "Your own packing" in docs/packings.md shows'
    )
    raise InputError(Fault("packing", "The catalog has no such packing", fix, name))


def _listed(name: str) -> Packing | None:
    """The packing that `name` means, or None if it means none or several."""
    found, in_full = matches(name, _entries()) if len(name) <= _MAX_NAME_LENGTH else ([], False)
    return found[0] if in_full and len(found) == 1 else None


def user_packing(name: str, values: Mapping[str, Any]) -> Packing:
    """The packing of a `[packing.NAME]` table: `kind`, `material`, and fields in SI, None if not given.

    A name in the catalog keeps the catalog's numbers for every field that is not given.
    """
    numbers = {key: value for key, value in values.items() if value is not None}
    kind, material = numbers.pop("kind", None), numbers.pop("material", None)
    check_values(name, kind, numbers)
    row = SourceRow(USER_SOURCE, "given in the case", False, tuple((k, float(v)) for k, v in numbers.items()))
    material = material and material_class(material)
    is_corrugated = not numbers.keys().isdisjoint((*CORRUGATION, "angle"))
    # With no geometry of its own the table can only be meant to amend a catalog entry.
    is_described = kind or is_corrugated or not numbers.keys().isdisjoint(("specific_area", "nominal_size"))
    listed = _listed(name) if is_described else find_packing(name)
    if listed:
        kind, material = kind or listed.kind, material or listed.material
        return replace(listed, kind=kind, material=material, rows=(row, *listed.rows))
    notices: tuple[Notice, ...] = ()
    if not kind:
        kind = "sheet" if is_corrugated else "random"
        message = f'The packing "{name}" has no kind, and is taken as "{kind}". Give its kind to be sure.'
        notices = (Notice("packing-kind-assumed", message),)
    return Packing(name, kind, material, rows=(row,), notices=notices)
