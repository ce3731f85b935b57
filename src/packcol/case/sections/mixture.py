"""[mixture], [component.NAME] and [[pair]]: the components, their equilibrium and the user's own data."""

import math
from itertools import pairwise
from typing import Any, ClassVar

from packcol.base.constants import GAS_CONSTANT, MAX_COMPONENTS
from packcol.base.errors import InputError, input_error
from packcol.base.units import HENRY_KINDS, Quantity, parse_unit
from packcol.case.reader import Place, Reader, is_same_spelling
from packcol.case.rules import ComponentName, Flag, Keyword, Text
from packcol.case.rules.collections import ByComponent, ListOf
from packcol.case.rules.numbers import Measure, number
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, key, table
from packcol.case.sections import MAX_POINTS

EQUILIBRIUM_KEYS = ("relative_volatility", "k_values", "equilibrium")
_FRACTIONS = ListOf(number("0.4", 0, 1), 2, MAX_POINTS)


class EquilibriumSection(CaseSection):
    x: tuple[float, ...] = key(
        _FRACTIONS, "The first component's mole fraction in the liquid, in increasing order.", REQUIRED
    )
    y: tuple[float, ...] = key(
        _FRACTIONS, "The first component's mole fraction in the vapor at each x.", REQUIRED
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if not self.x or not self.y or None in self.x or None in self.y:
            return
        if len(self.x) != len(self.y):
            reader.refuse(
                place, f"x has {len(self.x)} values and y has {len(self.y)}", "Give one y for each x"
            )
        elif any(a >= b for a, b in pairwise(self.x)):
            reader.refuse((*place, "x"), "x must rise from point to point", "Sort the points", list(self.x))
        elif any(a > b for a, b in pairwise(self.y)):
            reader.refuse((*place, "y"), "y cannot fall as x rises", "Check the points", list(self.y))
        elif any(x in (0, 1) and y != x for x, y in zip(self.x, self.y, strict=True)):
            reader.refuse(
                (*place, "y"), "y must be 0 at x = 0, and 1 at x = 1", "Check the ends", list(self.y)
            )


class MixtureSection(CaseSection):
    components: tuple[str, ...] = key(
        ListOf(Text(), 1, MAX_COMPONENTS),
        "The components, by name, synonym or CAS number, in any order.",
        REQUIRED,
    )
    eos: str | None = key(
        Keyword("peng-robinson", "none"),
        'The equation of state for both phases, or "none" to use an activity model. The default is '
        "Peng-Robinson if the mixture is light and non-polar and the case names no activity model.",
    )
    chemistry: str | None = key(
        Keyword("aqueous", "none"),
        "Whether to model the ions that acids, bases and salts form in water. By default they are "
        "modelled where they matter.",
    )
    activity: str = key(
        Keyword("wilson", "nrtl", "unifac", "ideal"), "The liquid's activity model.", "wilson"
    )
    vapor: str | None = key(
        Keyword("real", "ideal"),
        "How the vapor is treated when the liquid has an activity model. A real vapor has fugacity "
        "coefficients and the dimers of acids. It is the default, except with olano-1995, with activity "
        '= "ideal", or with equilibrium data of your own.',
    )
    heat_of_mixing: bool | None = key(
        Flag(),
        "Whether to add UNIFAC's heat of mixing when the liquid has an activity model. By default it is "
        "added whenever the vapor is real by default.",
    )
    vapor_pressure: str = key(
        Keyword("antoine", "best"),
        'The source of vapor pressures. "antoine" uses stored Antoine constants within their range of '
        'temperature, and "best" uses the best method available.',
        "antoine",
    )
    relative_volatility: tuple[float | None, ...] | None = key(
        ByComponent(number("2.5"), "{ light = 2.5, heavy = 1 }"),
        "Constant relative volatilities, for every component.",
    )
    k_values: tuple[float | None, ...] | None = key(
        ByComponent(number("1.2", 0), "{ acetone = 1.2 }"), "Constant equilibrium ratios, y/x."
    )
    equilibrium: EquilibriumSection | None = table("A table of x-y equilibrium data, for a binary mixture.")

    names_activity: bool

    _alternatives = (OneOf(EQUILIBRIUM_KEYS),)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any] | None:
        if reader.names is None:
            return None
        names = reader.names.written
        if reader.is_restructured:
            self._check_components(names, place, reader)
        if self.eos == "peng-robinson":
            self._check_cubic(place, reader)
        return {"components": names, "names_activity": "activity" in self._typed}

    def _check_cubic(self, place: Place, reader: Reader) -> None:
        conflicts = {"activity": "activity" in self._typed, "vapor": self.vapor == "ideal"}
        for name in filter(conflicts.get, conflicts):
            problem = 'This belongs to an activity model, and eos = "peng-robinson" describes both phases'
            reader.refuse((*place, name), problem, 'Remove this, or set eos = "none"', self._typed[name])

    def _check_components(self, names: tuple[str, ...], place: Place, reader: Reader) -> None:
        for index, name in enumerate(names):
            if any(is_same_spelling(name, other) for other in names[:index]):
                reader.refuse((*place, "components", index), "This is listed twice", "Keep one", name)
        if len(names) > MAX_COMPONENTS:
            problem = f"With the reagents there are {len(names)} components"
            reader.refuse((*place, "components"), problem, f"Give at most {MAX_COMPONENTS}")
        if self.equilibrium and len(names) != 2:
            problem = f"An x-y table needs two components, and there are {len(names)}"
            reader.refuse((*place, "equilibrium"), problem, "Use relative_volatility or k_values")
        volatilities = zip(names, self.relative_volatility or (), strict=False)
        if missing := [name for name, volatility in volatilities if volatility is None]:
            fix = "Give every component one, with 1 for the reference"
            reader.refuse((*place, "relative_volatility"), f"There is none for {', '.join(missing)}", fix)


_LOGARITHMS = {"log10": math.log(10), "lg": math.log(10), "ln": 1.0}
_HEAT_CAPACITY = Measure(("molar_heat_capacity", "mass_heat_capacity"), "75 J/(mol K)", 0, 1e6)


class AntoineSection(CaseSection):
    """Antoine's equation. `ln_pa_k` is (A, B, C) converted so that ln(p / Pa) = A - B / (T / K + C)."""

    A: float = key(number("8.08", -1e3, 1e3), "The constant A in log p = A - B/(T + C).", REQUIRED)
    B: float = key(
        number("1582.3", max=1e6, hint="The equation is log p = A - B/(T + C), with B positive"),
        "The constant B in the same equation.",
        REQUIRED,
    )
    C: float = key(number("239.7", -1e3, 1e3), "The constant C in the same equation.", REQUIRED)
    form: str = key(
        Text(),
        'The logarithm and the units that the constants are for, such as "log10 mmHg degC" or "ln kPa K".',
        REQUIRED,
    )

    ln_pa_k: tuple[float, float, float]

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any] | None:
        if self.form is None:
            return None
        try:
            logarithm, pascals, kelvins, zero = _read_form(self.form)
        except InputError as error:
            reader.refuse_as(error, (*place, "form"), self.form)
            return None
        if None in (self.A, self.B, self.C):
            return None
        a = logarithm * self.A + math.log(pascals)
        return {"ln_pa_k": (a, logarithm * self.B * kelvins, self.C * kelvins - zero)}


def _read_form(form: str) -> tuple[float, float, float, float]:
    """ln of the logarithm's base, Pa per unit of p, K per unit of T, and the zero of T in K."""
    words = form.replace(",", " ").split()
    if len(words) < 3 or words[0].lower() not in _LOGARITHMS:
        problem = "This must name the logarithm (log10 or ln), then the units of pressure and temperature"
        raise input_error(problem, 'Write it like "log10 mmHg degC" or "ln kPa K"')
    pressure = parse_unit(" ".join(words[1:-1]), "pressure_difference")
    temperature = parse_unit(words[-1], "temperature")
    return _LOGARITHMS[words[0].lower()], pressure.scale, temperature.scale, temperature.offset


class _HenryRule(Measure):
    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        if type(typed) in (int, float):
            fix = 'Write it like "1640 atm" (p = H x), "0.034 mol/(L atm)", or "0.22 gas/liquid"'
            raise input_error("A Henry constant needs its unit, which tells its convention", fix)
        return super().read(typed, place, reader)


_PKA = number("4.2", -10, 20)


class ComponentSection(CaseSection):
    molar_mass: float | None = key(Measure("molar_mass", "58.08 g/mol", 5e-4, 1e3), "The molar mass.")
    antoine: AntoineSection | None = table("The constants of Antoine's equation for the vapor pressure.")
    latent_heat: Quantity | None = key(
        Measure(("molar_energy", "mass_energy"), "35 kJ/mol", 1, 1e8), "The heat of vaporization."
    )
    gas_viscosity: float | None = key(Measure("viscosity", "0.01 cP", 1e-9, 1), "The gas's viscosity.")
    gas_conductivity: float | None = key(
        Measure("conductivity", "0.02 W/(m K)", max=1e6), "The gas's thermal conductivity."
    )
    gas_heat_capacity: Quantity | None = key(_HEAT_CAPACITY, "The gas's heat capacity.")
    liquid_density: float | None = key(Measure("density", "790 kg/m3", 10, 2.5e4), "The liquid's density.")
    liquid_viscosity: float | None = key(Measure("viscosity", "0.5 cP", 1e-7, 1e4), "The liquid's viscosity.")
    liquid_conductivity: float | None = key(
        Measure("conductivity", "0.16 W/(m K)", max=1e6), "The liquid's thermal conductivity."
    )
    liquid_heat_capacity: Quantity | None = key(_HEAT_CAPACITY, "The liquid's heat capacity.")
    surface_tension: float | None = key(
        Measure("surface_tension", "22 mN/m", 1e-6, 3), "The surface tension."
    )
    henry: Quantity | None = key(
        _HenryRule(HENRY_KINDS, "1640 atm"),
        "Henry's constant. Its unit determines which convention is meant.",
    )
    volatility_factor: float = key(
        number("1.05", 0.01, 100),
        "A factor that multiplies the K-value. Use it to see the effect of an error in the equilibrium.",
        1.0,
    )
    phase: str | None = key(
        Keyword("gas", "liquid"), "Confines the component to this phase, so that it does not transfer."
    )
    irreversible: bool = key(
        Flag(),
        "Whether the component is absorbed irreversibly, with no back-pressure from the liquid.",
        False,
    )
    ionizes: str | None = key(
        Keyword("acid", "base"), "Whether the component is an acid or a base in water. It requires `pKa`."
    )
    pKa: float | None = key(_PKA, "The pKa at 25 degC. For a base, give the pKa of its conjugate acid.")
    pKa2: float | None = key(_PKA, "The pKa of a second proton.")
    heat_of_ionization: float | None = key(
        Measure("molar_energy", "45 kJ/mol", -2e5, 2e5),
        "The heat absorbed when a proton dissociates. It gives the pKa at other temperatures.",
    )

    name: str

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        if self.phase and self.irreversible:
            problem = f"A component that never leaves the {self.phase} cannot be absorbed"
            reader.refuse((*place, "irreversible"), problem, "Remove this, or phase")
        if self._typed.keys() & {"ionizes", "pKa", "pKa2", "heat_of_ionization"}:
            for needed in (needed for needed in ("ionizes", "pKa") if needed not in self._typed):
                fix = 'An acid or a base needs both, as in ionizes = "acid" and pKa = 4.2'
                reader.refuse((*place, needed), "This is missing", fix)
        name = str(place[-1])
        return {"name": reader.names.written[reader.names.index(name)] if reader.names else name}


_COEFFICIENTS = ("a12", "a21", "b12", "b21")
_A = number(
    "-0.6", -50, 50, hint='So large a value is an energy: give it as energy12 = "325 cal/mol", or as b12 in K'
)
_B = number("80.0", -1e5, 1e5)
_ENERGY = Measure(("molar_energy", "temperature_difference"), "325 cal/mol", -1e6, 1e6)
_VOLUME = Measure("molar_volume", "40.7 cm3/mol", 1e-7, 1)


class InteractionSection(CaseSection):
    """Binary interaction parameters. Whichever way they were typed, a12, a21, b12 and b21 hold them."""

    a12: float = key(_A, "The constant term of a12 + b12/T.", 0.0)
    a21: float = key(_A, "The constant term of a21 + b21/T.", 0.0)
    b12: float = key(_B, "The coefficient of 1/T in a12 + b12/T, in K.", 0.0)
    b21: float = key(_B, "The coefficient of 1/T in a21 + b21/T, in K.", 0.0)
    energy12: Quantity | None = key(
        _ENERGY, "The interaction energy 1-2, as data books print it. Give the energies in place of a and b."
    )
    energy21: Quantity | None = key(_ENERGY, "The interaction energy in the other direction, 2-1.")

    _printed_keys: ClassVar[tuple[str, ...]] = ("energy12", "energy21")

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any] | None:
        printed = [name for name in self._printed_keys if name in self._typed]
        coefficients = [name for name in _COEFFICIENTS if name in self._typed]
        forms = f"Give {', '.join(_COEFFICIENTS)}, or else {', '.join(self._printed_keys)}"
        if printed and coefficients:
            reader.refuse((*place, printed[0]), f"This conflicts with {coefficients[0]}", forms)
        elif printed:
            for name in self._printed_keys:
                if name not in printed:
                    reader.refuse((*place, name), "This is missing", f"Give {self._keys[name].rule.wanted}")
            if all(getattr(self, name) is not None for name in self._printed_keys):
                return self._from_energies()
        elif {name[1:] for name in coefficients} != {"12", "21"}:
            reader.refuse(place, "Parameters are needed in both directions", forms)
        return None

    def _from_energies(self) -> dict[str, float]:
        # tau12 = energy12 / RT
        return {"b12": _in_kelvin(self._values["energy12"]), "b21": _in_kelvin(self._values["energy21"])}


def _in_kelvin(energy: Quantity) -> float:
    return energy.value / GAS_CONSTANT if energy.kind == "molar_energy" else energy.value


class WilsonSection(InteractionSection):
    volume1: float | None = key(
        _VOLUME, "The first component's liquid molar volume. The energies require it."
    )
    volume2: float | None = key(_VOLUME, "The second component's liquid molar volume.")

    _printed_keys = ("energy12", "energy21", "volume1", "volume2")

    def _from_energies(self) -> dict[str, float]:
        # Lambda12 = (volume2 / volume1) exp(-energy12 / RT)
        a12 = math.log(self._values["volume2"] / self._values["volume1"])
        return {"a12": a12, "a21": -a12} | {name: -b for name, b in super()._from_energies().items()}


class NrtlSection(InteractionSection):
    alpha: float = key(number("0.3", -2, 10), "The non-randomness parameter.", REQUIRED)


class PairSection(CaseSection):
    indices: tuple[int, int] = key(
        ListOf(ComponentName(), 2, 2),
        "The two components. Their order defines the indices 1 and 2.",
        REQUIRED,
        name="components",
    )
    wilson: WilsonSection | None = table("Wilson's parameters: Lambda12 = exp(a12 + b12/T), with T in K.")
    nrtl: NrtlSection | None = table("NRTL's parameters: tau12 = a12 + b12/T, with T in K.")
    kij: float | None = key(number("0.12", -1, 1), "Peng-Robinson's binary interaction parameter.")
    gas_diffusivity: float | None = key(
        Measure("diffusivity", "1e-5 m2/s", max=1e3), "The diffusivity in the gas."
    )
    liquid_diffusivity: float | None = key(
        Measure("diffusivity", "2e-9 m2/s", max=1e3), "The diffusivity in the liquid."
    )

    components: tuple[str, str]

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any] | None:
        if not self.indices or None in self.indices or reader.names is None:
            return None
        if self.indices[0] == self.indices[1]:
            reader.refuse(
                (*place, "components"), "These are one component", "Name two", self._typed["components"]
            )
        return {"components": tuple(reader.names.written[index] for index in self.indices)}
