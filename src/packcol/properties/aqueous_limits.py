"""Warnings about liquids that lie beyond the aqueous chemistry's data, or that would deposit a salt."""

from collections.abc import Iterator

import numpy as np

from packcol.base.constants import ZERO_CELSIUS
from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.severity import Severity
from packcol.properties.aqueous.catalog import Entry
from packcol.properties.building.electrolytes import Chemistry
from packcol.properties.mixture import PropertyPackage

_SOLUBILITY_CELSIUS = np.arange(0.0, 101.0, 20.0)
# The ionic strength of ions without fitted coefficients, in mol/kg, from which to warn and to warn seriously.
_STRONG, _VERY_STRONG = 1.0, 4.0
_STRONG_AMMONIA = 10.0  # mol/kg, up to which Edwards's constants were fitted
_MOSTLY_WATER, _HALF_WATER = 0.9, 0.7  # of the solvents' mass
_TRACE_AMINE = 0.1  # mol/kg
_MAX_EXTRAPOLATION, _ROOM_CELSIUS = 25.0, 25.0  # K; degC
_FAR_BEYOND = 1.25  # times the most amine that was measured


def _beyond(message: str, severity: Severity) -> Notice:
    return Notice("chemistry-range", message, severity)


def _amine_notices(
    name: str, limits: Entry, molality: Array, loading: Array, celsius: Array
) -> Iterator[Notice]:
    if (most := loading.max()) > limits["loading"][1]:
        yield _beyond(
            f"The loading reaches {most:.3g}, and the model of {name} was fitted up to "
            f"{limits['loading'][1]:g}. Beyond that, the pressure of an acid gas may be wrong severalfold.",
            "serious",
        )
    if (least := loading.min()) < limits["loading"][0]:
        yield _beyond(
            f"The loading falls to {least:.2g}, and the model of {name} was fitted from "
            f"{limits['loading'][0]:g}. The pressure of an acid gas may be off by a factor of two there, and "
            "a strong, cold solvent may turn solid.",
            "caution",
        )
    if (most := molality.max()) > limits["max_molality"]:
        yield _beyond(
            f"The liquid has {most:.3g} mol of {name} in a kg of water, and the model was fitted up to "
            f"{limits['max_molality']:g}. The pressure of an acid gas may be off by a factor of two or more.",
            "serious" if most > _FAR_BEYOND * limits["max_molality"] else "caution",
        )
    low, high = limits["celsius"]
    if celsius.min() < low - _MAX_EXTRAPOLATION or celsius.max() > high + _MAX_EXTRAPOLATION:
        extreme = celsius.min() if celsius.min() < low - _MAX_EXTRAPOLATION else celsius.max()
        message = (
            f"The liquid reaches {Quoted(extreme, 'degC'):.0f}, and the model of {name} was fitted from "
            f"{QuotedRange(low, high, 'degC'):.0f}."
        )
        yield _beyond(f"{message} The pressure of an acid gas may be off by a factor of two.", "caution")


def _salt_notices(chemistry: Chemistry, m: dict[str, Array], celsius: Array) -> Iterator[Notice]:
    """The mean molality of a salt's ions against that of its saturated solution, with like activities."""
    for name, entry in chemistry.catalog["solid"].items():
        if (ions := entry["species"]).keys() <= m.keys():
            product = np.prod([(m[ion] / count) ** count for ion, count in ions.items()], axis=0)
            solubility = np.interp(celsius, _SOLUBILITY_CELSIUS, entry["solubility"])
            ratio = product ** (1 / sum(ions.values())) / solubility
            if ratio.max() > 1:
                yield Notice(
                    "salt-precipitates",
                    f"{name} would precipitate: at {Quoted(celsius[ratio.argmax()], 'degC'):.0f} the liquid "
                    f"holds about {ratio.max():.2g} times its solubility. Solids are not modelled. Use a "
                    "weaker solution.",
                )


def _strength_notices(chemistry: Chemistry, m: dict[str, Array], amines: list[str]) -> Iterator[Notice]:
    ions = [s for s in chemistry.species if s.charge > 0 and s.masters.keys().isdisjoint(amines)]
    strength = sum(0.5 * s.charge**2 * m[s.name] for s in chemistry.species)
    cations = sum(s.charge * m[s.name] for s in chemistry.species if s.charge > 0)
    unfitted = sum(s.charge * m[s.name] for s in ions) / cations
    if (most := float(np.max(strength * unfitted))) > _STRONG:
        error = "1 or more, and a gas's pressure severalfold" if most > _VERY_STRONG else "a few tenths"
        yield _beyond(
            f"The ionic strength reaches {most:.2g} mol/kg. Above {_STRONG:g}, the activity "
            f"coefficients of these ions are rough: the pH may be off by {error}.",
            "serious" if most > _VERY_STRONG else "caution",
        )
    if "NH3" in m and (most := m["NH3"].max()) > _STRONG_AMMONIA:
        message = f"The liquid holds {most:.3g} mol/kg of free ammonia, and Henry's law is used for it."
        yield _beyond(f"{message} Its pressure may be off by tens of percent.", "caution")


def _solvent_notices(
    mixture: PropertyPackage, chemistry: Chemistry, x: Array, celsius: Array
) -> Iterator[Notice]:
    solvents = x * chemistry.data.solvent_mass[: mixture.count]
    if (least := (solvents[:, chemistry.water] / solvents.sum(axis=1)).min()) < _MOSTLY_WATER:
        message = (
            f"Water is only {100 * least:.0f} % of the solvent's mass, but every constant is that in "
            "pure water."
        )
        yield _beyond(
            f"{message} A pKa may be off by a unit or more.", "caution" if least > _HALF_WATER else "serious"
        )
    extreme = celsius[np.abs(celsius - _ROOM_CELSIUS).argmax()]
    for compound in mixture.models.compounds if abs(extreme - _ROOM_CELSIUS) > _MAX_EXTRAPOLATION / 2 else ():
        if (own := compound.spec.ionization) and own.heat is None:
            yield _beyond(
                f"The pKa of {compound.name} is kept at its value of {Quoted(_ROOM_CELSIUS, 'degC'):.0f}, "
                f"in a liquid at {Quoted(extreme, 'degC'):.0f}. An amine's falls by about 0.025 for each "
                "kelvin. Give its heat_of_ionization.",
                "caution",
            )


def _amines(chemistry: Chemistry) -> dict[str, int]:
    return {next(iter(chemistry.solutes[i]["species"])): i for i in chemistry.of_kind("amine")}


def salt_limits(mixture: PropertyPackage, x: Array, T: Array | float) -> Iterator[Notice]:
    """Of the solubility and the ionic strength, in one liquid or in each row of `x`."""
    if (chemistry := mixture.chemistry) is None:
        return
    x, T = np.atleast_2d(x), np.atleast_1d(T)
    found = np.array([mixture.species(*state).molalities for state in zip(x, T, strict=True)])
    m = {species.name: found[:, s] for s, species in enumerate(chemistry.species)}
    yield from _salt_notices(chemistry, m, T - ZERO_CELSIUS)
    yield from _strength_notices(chemistry, m, list(_amines(chemistry)))


def chemistry_limits(mixture: PropertyPackage, x: Array, T: Array) -> Iterator[Notice]:
    """Of liquids, one a row of `x`, at T in K."""
    if (chemistry := mixture.chemistry) is None:
        return
    celsius, amines = T - ZERO_CELSIUS, _amines(chemistry)
    for name, i in amines.items():
        molality = x[:, i] / (x @ chemistry.data.solvent_mass[: mixture.count])
        # In a blend, the range is that of the most plentiful amine. A wash's trace has none.
        is_main = (molality > _TRACE_AMINE) & (x[:, i] >= x[:, list(amines.values())].max(axis=1))
        if is_main.any():
            rows = x[is_main]
            loading = rows[:, chemistry.acid_gases].sum(axis=1) / rows[:, chemistry.absorbents].sum(axis=1)
            yield from _amine_notices(
                name, chemistry.catalog["range"][name], molality[is_main], loading, celsius[is_main]
            )
    yield from salt_limits(mixture, x, T)
    yield from _solvent_notices(mixture, chemistry, x, celsius)
