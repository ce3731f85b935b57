"""Output variables, which a table of runs measures or a design targets: their paths, units and values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import get_args, get_origin

from packcol.base.constants import NORMAL_MOLAR_DENSITY
from packcol.base.errors import Fault, InputError
from packcol.base.text import folded, suggest
from packcol.base.units import SI_UNITS, Unit, parse_unit
from packcol.case.case import Case
from packcol.case.inputs import find_component
from packcol.column.build.mixture import mixture_for
from packcol.results.data import ResultData
from packcol.results.schema import (
    PER_BED,
    VARIABLES,
    ByName,
    ComponentValues,
    LiquidOutputs,
    ResultSchema,
    SchemaField,
    StillOutputs,
    StreamOutputs,
    alternatives,
    fields_of,
    is_part,
)

ROOTS = tuple(key for key, field in fields_of(ResultSchema).items() if VARIABLES in field.flags)

# A stream's flow, or the amount of a component in it, may be given in any unit of its family. The kind of
# that unit then decides which of the stream's fields is meant.
_FLOW_KINDS = ("molar_flow", "mass_flow", "volume_flow", "normal_volume_flow")
_AMOUNT_KINDS = (
    "fraction", "mole_fraction", "mass_fraction",
    "mass_concentration", "molar_concentration", "normal_concentration",
)  # fmt: skip
_SIZES = ("amount", "mass", "volume")  # of a batch's liquids: each is a field, and its kind
_STREAM_FIELD_BY_KIND = {
    field.kinds[0]: key
    for key, field in fields_of(StreamOutputs).items()
    if field.kinds[0] in (*_FLOW_KINDS, *_AMOUNT_KINDS)
}


@dataclass(frozen=True)
class OutputPath:
    """An output's path in parts. `holder` is a stream such as top.liquid, or summary, duties or beds.N."""

    holder: str
    field: str
    component: int | None
    path: str
    sample: str | None
    part: type  # the holder's class in the schema

    @property
    def is_stream(self) -> bool:
        """Whether it is read as a stream's is, as the composition of a cut is too."""
        if issubclass(self.part, LiquidOutputs):
            return self.field in ("composition", "mass_fractions")
        return self.part in (StreamOutputs, StillOutputs)


@dataclass(frozen=True)
class OutputVariable:
    """An output with the unit it is given in. `field` follows that unit: mass_flow for a flow in kg/h."""

    output: OutputPath
    field: str
    kind: str
    unit: Unit
    is_dry: bool = False

    @property
    def compared_as(self) -> str:
        """The path in a result with which a reading is compared."""
        output = self.output
        return f"{output.holder}.{self.field}{output.path[len(output.holder) + 1 + len(output.field) :]}"

    @property
    def si_unit(self) -> str:
        return SI_UNITS[self.kind]

    def predicted(self, case: Case, result: ResultData) -> float | None:
        """Its value in a result, in SI and on the basis given: dry, or per height. None where undefined."""
        table, _, number = self.output.holder.partition(".")
        if table == "cuts" and int(number) > len(result["cuts"]):  # the batch ended before this step
            return None
        value = result[self.compared_as]
        if value is None:
            return None
        if not isinstance(value, int | float):
            raise InputError(Fault(self.output.path, "This is not one number", "Name a part of it"))
        if self.kind == "pressure_gradient":
            return value / result[f"{self.output.holder}.height"]
        if self.is_dry:
            water = case.mixture.components[find_component(case, "water") or 0]
            fractions = "mass_fractions" if self.field == "mass_fractions" else "composition"
            return value / (1.0 - result[f"{self.output.holder}.{fractions}.{water}"])
        return float(value)


def _holders(field: SchemaField, pattern: str) -> Iterator[tuple[str, type]]:
    """The innermost parts at or under a key, each with a regular expression for its path."""
    hint = alternatives(field.type)[0]
    if get_origin(hint) is list:
        hint = get_args(hint)[0]
        pattern = pattern + (r"(?:\.\d+)?" if PER_BED in field.flags else r"\.\d+")
    elif get_origin(hint) is ByName:
        hint, pattern = get_args(hint)[0], pattern + r"\.(?P<sample>.+?)"
    if is_part(hint):
        inner = [found for key, f in fields_of(hint).items() for found in _holders(f, rf"{pattern}\.{key}")]
        yield from inner or [(pattern, hint)]


@cache
def _path_patterns() -> list[tuple[re.Pattern[str], type]]:
    return [
        (re.compile(rf"(?i)(?P<holder>{pattern})\.(?P<field>[^.]+)(?:\.(?P<component>.+))?"), part)
        for root in ROOTS
        for pattern, part in _holders(fields_of(ResultSchema)[root], root)
    ]


def is_output(path: str) -> bool:
    return (folded(path).partition(".")[0] in ROOTS and "." in path) or _is_of_regenerator(path)


def _is_of_regenerator(path: str) -> bool:
    return folded(path).startswith("regenerator.summary.")


def find_output(case: Case, path: str) -> OutputPath:
    """The output that a path names, in its one spelling. An InputError if this case has no such output."""
    if case.regenerator and _is_of_regenerator(path):
        inner = find_output(case, path.partition(".")[2])
        return replace(inner, holder=f"regenerator.{inner.holder}", path=f"regenerator.{inner.path}")
    spelled = re.sub("(?i)vapour", "vapor", path.strip())
    if case.kind == "absorber":
        spelled = re.sub(r"(?i)^(top|bottom|samples\..+)\.gas\.", r"\1.vapor.", spelled)
    for pattern, part in _path_patterns():  # noqa: B007
        if match := pattern.fullmatch(spelled):
            break
    else:
        fix = "Write it like top.liquid.composition.NAME, samples.NAME.liquid.temperature or summary.hetp"
        raise InputError(Fault(path, "This is not the path of an output", fix))
    field, sample = match["field"].lower(), match.groupdict().get("sample")
    holder, fields = match["holder"].lower(), fields_of(part)
    field = next((key for key in fields if key.lower() == field), field)
    if part in (StreamOutputs, StillOutputs) and field not in fields:
        raise InputError(Fault(path, f'A stream has no "{field}"', suggest(field, fields)))
    if holder.startswith(("cuts", "holdup", "startup")) or (holder == "still" and field in _SIZES):
        holder = _of_batch(case, holder, path)
        if field not in fields:
            raise InputError(Fault(path, f'{holder} has no "{field}"', suggest(field, fields)))
    if sample is not None:
        sample = _sample_name(case, sample, path)
        holder = f"samples.{sample}.{holder.rpartition('.')[2]}"
    table, _, rest = holder.partition(".")
    has = {"inlets": case.absorber, "decanter": case.distillation and case.distillation.decanter}
    if table == "loop" and not case.regenerator:
        raise InputError(Fault(path, "Only a case with a [regenerator] has this output", "Name another"))
    if not has.get(table, True):
        owner = "an [absorber]" if table == "inlets" else 'a column with condenser = "decanter"'
        raise InputError(Fault(path, f"Only {owner} has this output", "Name a stream of this column"))
    if table in ("beds", "exchangers", "pumparounds"):
        typed, dot, port = rest.partition(".")
        holder = f"{table}.{_numbered(case, table, typed, path)}{dot}{port}"
    if field in fields and get_origin(fields[field].type) is list:
        number = _numbered(case, field, match["component"] or "", path)
        return OutputPath(holder, field, None, f"{holder}.{field}.{number}", sample, part)
    if field in ("species", "relative_humidity") and match["component"]:
        return OutputPath(holder, field, None, f"{holder}.{field}.{match['component']}", sample, part)
    component = _component(case, match["component"], field, fields.get(field), path)
    name = "" if component is None else f".{case.mixture.components[component]}"
    return OutputPath(holder, field, component, f"{holder}.{field}{name}", sample, part)


def _of_batch(case: Case, holder: str, path: str) -> str:
    """The holder of an output that only a batch or a start-up has, if this case has it."""
    table, _, number = holder.partition(".")
    if table == "startup":
        if not (case.total_reflux and case.total_reflux.charge):
            fix = 'Give [total_reflux] a charge, as charge = { amount = "2 L" }'
            raise InputError(Fault(path, "Only a column at total reflux with a charge has this output", fix))
    elif case.batch is None:
        raise InputError(Fault(path, "Only a [batch] has this output", "Name another"))
    elif table == "cuts":
        count = len(case.batch.steps)
        if len(number) > 8 or not 1 <= int(number) <= count:
            problem = f"The batch has {count} step{'s' * (count > 1)}, and one cut for each"
            raise InputError(Fault(path, problem, "Say which, counting from 1"))
        return f"cuts.{int(number)}"
    return holder


def _sample_name(case: Case, typed: str, path: str) -> str:
    names = [sample.name for sample in case.samples]
    for name in names:
        if folded(name) == folded(typed):
            return name
    fix = suggest(typed, names) or "Add a [[sample]] with this name, its bed and its height"
    raise InputError(Fault(path, f'The case has no sample "{typed}"', fix))


def _numbered(case: Case, table: str, typed: str, path: str) -> int:
    """Which of a case's beds, exchangers or pump-arounds. Where there is one, it needs no number."""
    count = len(getattr(case, table))
    number = int(typed) if typed.isdecimal() and len(typed) < 9 else int(count == 1 and not typed)
    if not 1 <= number <= count:
        raise InputError(Fault(path, f"The case has {count} {table}", "Say which, counting from 1"))
    return number


def _component(case: Case, name: str | None, key: str, field: SchemaField | None, path: str) -> int | None:
    names = case.mixture.components
    if name is None:
        if field and get_origin(field.type) is ComponentValues:
            raise InputError(Fault(path, "This needs a component", f"Write {path}.{names[0]}, for one"))
        return None
    if field and float in alternatives(field.type):
        raise InputError(Fault(path, f'"{key}" is one number, with no "{name}" in it'))
    index = find_component(case, name)
    if index is None:
        raise InputError(Fault(path, f'"{name}" is not in mixture.components', suggest(name, names)))
    return index


def output_variable(case: Case, output: OutputPath, unit_text: str, takes_si: bool = False) -> OutputVariable:
    """This output, given in this unit. With `takes_si`, no unit stands for the output's own SI unit."""
    declared = fields_of(output.part).get(output.field)
    kinds = declared.kinds if declared else ()
    if takes_si and not unit_text and kinds and kinds[0] != "mole_fraction":
        unit_text = SI_UNITS[kinds[0]]
    if output.field in _SIZES and issubclass(output.part, LiquidOutputs | StillOutputs):
        unit = parse_unit(unit_text, _SIZES)
        return OutputVariable(output, unit.kind, unit.kind, unit)
    if not output.is_stream:
        unit = parse_unit(unit_text, kinds)
        return OutputVariable(output, output.field, unit.kind, unit)
    family = next((family for family in (_FLOW_KINDS, _AMOUNT_KINDS) if kinds[0] in family), kinds)
    unit = parse_unit(unit_text, family)
    kind, scale = unit.kind, 1.0
    if kind == "fraction":
        kind = _kind_of_plain_fraction(case, output, unit_text)
    elif kind == "normal_volume_flow":
        kind, scale = "molar_flow", NORMAL_MOLAR_DENSITY
    elif kind == "molar_concentration":
        kind, scale = "mass_concentration", _molar_mass(case, output)
    elif kind == "normal_concentration":
        kind, scale = "mole_fraction", 1.0 / (NORMAL_MOLAR_DENSITY * _molar_mass(case, output))
    if kind == "mass_concentration" and issubclass(output.part, LiquidOutputs):
        problem = "A cut or a holdup has no concentration among its outputs"
        raise InputError(Fault("", problem, "Give a mole fraction or a mass fraction"))
    is_dry = (
        output.holder.endswith(("vapor", "gas"))
        and kind in _AMOUNT_KINDS
        and case.runs.gas_analysis == "dry"
        and find_component(case, "water") not in (None, output.component)
    )
    return OutputVariable(
        output,
        _STREAM_FIELD_BY_KIND.get(kind, output.field),
        kind,
        unit._replace(scale=unit.scale * scale),
        is_dry,
    )


def _kind_of_plain_fraction(case: Case, output: OutputPath, unit_text: str) -> str:
    """Whether a bare number, % or ppm is a mole fraction or a mass fraction."""
    if output.field == "mass_fractions":
        return "mass_fraction"
    is_parts = unit_text.lower() in ("ppm", "ppb")
    if output.field == "concentration" and not unit_text:
        raise InputError(Fault("", "The unit is missing", 'Give one such as "mg/L"'))
    basis = case.runs.basis
    if case.kind == "absorber" and is_parts:
        if output.holder.endswith(("vapor", "gas")):
            return "mole_fraction"
        basis = basis or (case.absorber.liquid.basis if case.absorber else None)
        if basis is None:
            problem = "A bare ppm or ppb in a liquid is ambiguous: it may be by mass or by mole"
            raise InputError(
                Fault("", problem, 'Write "ppmw" or "mg/L", or give basis = "mass" under [runs]')
            )
    return "mass_fraction" if basis == "mass" else "mole_fraction"


def _molar_mass(case: Case, output: OutputPath) -> float:
    mixture = mixture_for(case)
    mixture.require(("molar_mass",), "to convert a measured concentration")
    return float(mixture.molar_masses[output.component])
