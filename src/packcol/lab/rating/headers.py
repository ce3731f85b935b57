"""What the headers of a table of loads mean, as packcol, an engineer or another simulator words them."""

import re
from typing import NamedTuple

from packcol.base.text import folded
from packcol.lab.table.cells import header_splits


class LoadField(NamedTuple):
    """`spellings` are sets of words, with commas between. A field without `kinds` of unit is text."""

    spellings: str
    kinds: tuple[str, ...] = ()
    low: float = 0.0  # in SI. The ranges are wide, and only catch a wrong unit
    high: float = 1e9


# The first needs no property, and is preferred.
FLOW_KINDS = ("mass_flow", "volume_flow", "molar_flow", "normal_volume_flow")
_FLOW = "{0}, {0} flow, {0} mass, {0} mass flow, {0} volume flow, {0} molar flow, {0} load"
_DENSITY = "{0} density, {0} mass density"
_MOLAR_MASS = "{0} molar mass, {0} molecular weight, {0} molar weight, {0} mw"
FIELDS = {
    "bed": LoadField("bed, section"),
    "point": LoadField("point, stage, tray, location, position, label, case"),
    "vapor_flow": LoadField(_FLOW.format("vapor"), FLOW_KINDS),
    "liquid_flow": LoadField(_FLOW.format("liquid"), FLOW_KINDS),
    "vapor_density": LoadField(_DENSITY.format("vapor"), ("density",), 1e-7, 2e3),
    "liquid_density": LoadField(_DENSITY.format("liquid"), ("density",), 30, 2e4),
    "specific_gravity": LoadField(
        "liquid sg, liquid specific gravity, specific gravity", ("number",), 0.03, 20
    ),
    "vapor_viscosity": LoadField("vapor viscosity", ("viscosity",), 1e-7, 1e-3),
    "liquid_viscosity": LoadField("liquid viscosity", ("viscosity", "diffusivity"), 1e-9, 100),
    "surface_tension": LoadField("surface tension, liquid surface tension", ("surface_tension",), 1e-6, 3),
    "vapor_molar_mass": LoadField(_MOLAR_MASS.format("vapor"), ("molar_mass",), 1e-3, 10),
    "liquid_molar_mass": LoadField(_MOLAR_MASS.format("liquid"), ("molar_mass",), 1e-3, 10),
    "pressure": LoadField("pressure", ("pressure",), 0.01),
    "temperature": LoadField("temperature", ("temperature",), 1, 2000),
    "bed_height": LoadField("bed height, packed height", ("length",), 1e-9, 2000),
    "foaming_factor": LoadField("foaming factor, foam factor, system factor", ("number",), 0.01, 1),
    "packing": LoadField("packing"),
    "pressure_drop_factor": LoadField("pressure drop factor", ("number",), 0, 1e6),
    "pressure_drop_model": LoadField("pressure drop model"),
    "flooding_model": LoadField("flooding model"),
    "loading_model": LoadField("loading model"),
    "holdup_model": LoadField("holdup model"),
}
_SYNONYMS = {
    "vapor": "gas vap v g",
    "liquid": "liq l",
    "flow": "rate flowrate",
    "volume": "vol volumetric",
    "molar": "mole mol",
    "weight": "wt",
    "density": "dens rho ρ",
    "viscosity": "visc mu μ eta η",
    "surface": "surf",
    "surface tension": "sigma σ",
    "temperature": "temp",
    "": "of the from to actual dynamic no number",
}
_MEANT = {word: meant for meant, words in _SYNONYMS.items() for word in words.split()}
_BY_WORDS = {
    frozenset(spelling.split()): name
    for name, field in FIELDS.items()
    for spelling in field.spellings.split(",")
}
_SYMBOL_AND_PHASE = re.compile(r"\b(rho|mu|eta|ρ|μ|η)([vgl])\b")


def field_of(header: str) -> tuple[str, str] | None:
    """The field that a header names, and the unit in it. The order of its words does not matter."""
    for name, unit in header_splits(header):
        text = _SYMBOL_AND_PHASE.sub(r"\1 \2", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))
        words = " ".join(_MEANT.get(word, word) for word in re.findall(r"[^\W_]+", text))
        if field := _BY_WORDS.get(frozenset(words.split())):
            return field, unit
    return None
