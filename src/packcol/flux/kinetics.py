"""The reactions that need no data from the user: CO2 and SO2 into caustic.

A law is a kernel of the temperature (K) and the hydroxide and carbonate concentrations (mol/m3). A rate law
gives k of r = k [CO2] [OH-], in m3/(mol s). A salting law gives Henry's constant over its value in water.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.text import suggest
from packcol.compiled.kernel import kernel

LawKernel = Callable[[float, float, float], float]

CO2, SO2, NAOH, KOH = "124-38-9", "7446-09-5", "1310-73-2", "1310-58-3"

# The sources all work in kmol/m3.
_PER_KILOMOLE = 1e-3


@kernel
def _ionic_strength(hydroxide: float, carbonate: float) -> float:
    """I = sum(c_i z_i^2) / 2 of a caustic and its carbonate, in kmol/m3."""
    return (hydroxide + 3.0 * carbonate) * _PER_KILOMOLE


@kernel
def _pohorecki(temperature: float, salt_effect: float) -> float:
    """Pohorecki and Moniuk (1988): log10(k) = 11.895 - 2382 / T + a I - b I^2, in m3/(kmol s)."""
    return 10.0 ** (11.895 - 2382.0 / temperature + salt_effect) * _PER_KILOMOLE


@kernel
def hydroxide_rate_constant(temperature: float, ionic_strength: float) -> float:
    """With the terms of NaOH, for an ionic strength in mol/m3. Past their maximum they are held there."""
    strength = min(ionic_strength * _PER_KILOMOLE, 0.221 / (2.0 * 0.016))
    return _pohorecki(temperature, strength * (0.221 - 0.016 * strength))


@kernel
def _pohorecki_sodium(temperature: float, hydroxide: float, carbonate: float) -> float:
    return hydroxide_rate_constant(temperature, _ionic_strength(hydroxide, carbonate) / _PER_KILOMOLE)


@kernel
def _pohorecki_potassium(temperature: float, hydroxide: float, carbonate: float) -> float:
    strength = _ionic_strength(hydroxide, carbonate)
    return _pohorecki(temperature, strength * (0.287 - 0.013 * strength))


@kernel
def _pinsent(temperature: float, hydroxide: float, carbonate: float) -> float:
    """Pinsent, Pearson and Roughton (1956): log10(k) = 13.635 - 2895 / T, in m3/(kmol s)."""
    return 10.0 ** (13.635 - 2895.0 / temperature) * _PER_KILOMOLE


@kernel
def _weisenberger(temperature: float, hydroxide: float, carbonate: float, cation: float) -> float:
    """Weisenberger and Schumpe (1996): log10(H / H_water) = sum((h_ion + h_gas(T)) c_ion)."""
    gas = -0.0172 - 0.338e-3 * (temperature - 298.15)
    cations = hydroxide + 2.0 * carbonate
    exponent = (cation + gas) * cations + (0.0839 + gas) * hydroxide + (0.1423 + gas) * carbonate
    return 10.0 ** (exponent * _PER_KILOMOLE)


@kernel
def _weisenberger_sodium(temperature: float, hydroxide: float, carbonate: float) -> float:
    return _weisenberger(temperature, hydroxide, carbonate, 0.1143)


@kernel
def _weisenberger_potassium(temperature: float, hydroxide: float, carbonate: float) -> float:
    return _weisenberger(temperature, hydroxide, carbonate, 0.0922)


@kernel
def _danckwerts(hydroxide: float, carbonate: float, cation: float) -> float:
    """Danckwerts (1970): log10(H / H_water) = sum((h_cation + h_anion + h_gas) I) over the two salts."""
    shared = cation - 0.019  # the gas's term at 25 degC
    return 10.0 ** (((shared + 0.066) * hydroxide + (shared + 0.021) * 3.0 * carbonate) * _PER_KILOMOLE)


@kernel
def _danckwerts_sodium(temperature: float, hydroxide: float, carbonate: float) -> float:
    return _danckwerts(hydroxide, carbonate, 0.091)


@kernel
def _danckwerts_potassium(temperature: float, hydroxide: float, carbonate: float) -> float:
    return _danckwerts(hydroxide, carbonate, 0.074)


@dataclass(frozen=True)
class LawSet:
    """One published law, with a kernel for each reagent (by CAS number), and its range in K."""

    name: str
    source: str
    laws: dict[str, LawKernel]
    temperatures: tuple[float, float] | None = None


# The first of each is the default.
KINETICS = (
    LawSet(
        "pohorecki-1988",
        "Pohorecki and Moniuk, Chem. Eng. Sci. 43 (1988) 1677. Read second-hand; the two KOH terms are "
        "recalled",
        {NAOH: _pohorecki_sodium, KOH: _pohorecki_potassium},
        (291.0, 314.0),
    ),
    LawSet(
        "pinsent-1956",
        "Pinsent, Pearson and Roughton, Trans. Faraday Soc. (1956) 1512, from its abstract. For dilute "
        "caustic: no effect of ionic strength",
        {NAOH: _pinsent, KOH: _pinsent},
        (273.15, 313.15),
    ),
)
SOLUBILITIES = (
    LawSet(
        "weisenberger-1996",
        "Weisenberger and Schumpe, AIChE J. 42 (1996) 298. The sodium term was read second-hand; the "
        "rest are recalled",
        {NAOH: _weisenberger_sodium, KOH: _weisenberger_potassium},
    ),
    LawSet(
        "danckwerts-1970",
        "Van Krevelen and Hoftijzer's ion terms at 25 degC, in Danckwerts, Gas-Liquid Reactions (1970). "
        "Recalled",
        {NAOH: _danckwerts_sodium, KOH: _danckwerts_potassium},
    ),
    LawSet("none", "The solubility in pure water", {}),
)


@dataclass(frozen=True)
class KnownReaction:
    """A known pair. `ratio` is in mol of reagent per mol of solute; a law that does not apply is None."""

    reagent_cas: str
    ratio: float
    kinetics: LawSet | None = None
    solubility: LawSet | None = None

    @property
    def instantaneous(self) -> bool:
        return self.kinetics is None

    @property
    def rate_law(self) -> LawKernel | None:
        return self.kinetics.laws[self.reagent_cas] if self.kinetics else None

    @property
    def salting_law(self) -> LawKernel | None:
        return self.solubility.laws.get(self.reagent_cas) if self.solubility else None

    def describe(self) -> dict[str, Any]:
        """What is in use and where it comes from, ready for JSON."""
        described: dict[str, Any] = {"ratio": self.ratio, "instantaneous": self.instantaneous}
        for role, chosen in (("kinetics", self.kinetics), ("solubility", self.solubility)):
            if chosen:
                described |= {role: chosen.name, f"{role}_source": chosen.source}
        return described

    def check_temperatures(self, lowest: float, highest: float) -> list[Notice]:
        """A warning if the rate law is used outside the temperatures at which it was measured."""
        if not self.kinetics or not self.kinetics.temperatures:
            return []
        low, high = self.kinetics.temperatures
        if low <= lowest and highest <= high:
            return []
        message = (
            f"The liquid reaches {Quoted(lowest if lowest < low else highest, 'K'):.1f}; "
            f"the kinetics {self.kinetics.name} were measured from {QuotedRange(low, high, 'K'):.0f}."
        )
        return [Notice("kinetics-range", message)]


def known_reaction(
    solute_cas: str | None,
    reagent_cas: str | None,
    kinetics: str | None = None,
    solubility: str | None = None,
) -> KnownReaction | None:
    """The pair's reaction, under the named sets or the defaults; None if the pair is not known."""
    is_caustic = reagent_cas in (NAOH, KOH)
    if is_caustic and solute_cas == CO2:
        chosen = _choose("kinetics", kinetics, KINETICS), _choose("solubility", solubility, SOLUBILITIES)
        return KnownReaction(str(reagent_cas), 2.0, *chosen)
    for role, name in (("kinetics", kinetics), ("solubility", solubility)):
        if name is not None:
            problem = "There are named sets only for CO2 into NaOH or KOH"
            raise InputError(Fault(f"reaction.{role}", problem, "Remove this key", name))
    return KnownReaction(str(reagent_cas), 2.0) if is_caustic and solute_cas == SO2 else None


def _choose(role: str, name: str | None, sets: tuple[LawSet, ...]) -> LawSet:
    for candidate in sets:
        if name is None or candidate.name == name.strip().lower():
            return candidate
    names = [candidate.name for candidate in sets]
    problem = f"There is no such set: the choices are {', '.join(names)}"
    fix = suggest(str(name), names)
    raise InputError(Fault(f"reaction.{role}", problem, fix if fix.endswith("?") else "", name))
