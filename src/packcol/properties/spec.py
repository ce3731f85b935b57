"""What a mixture is built from, as plain hashable values in SI."""

from typing import NamedTuple

from packcol.base.units import Quantity

WATER, AIR, CARBON_DIOXIDE = "7732-18-5", "132259-10-0", "124-38-9"  # CAS numbers
PENG_ROBINSON, AQUEOUS = "peng-robinson", "aqueous"


class Chemical(NamedTuple):
    name: str
    cas: str
    formula: str
    molar_mass: float  # kg/mol


class PairParameters(NamedTuple):
    """Wilson: ln Lambda_12 = a12 + b12 / T. NRTL: tau_12 = a12 + b12 / T."""

    a12: float
    a21: float
    b12: float
    b21: float
    alpha: float = 0.0

    def reversed(self) -> "PairParameters":
        return PairParameters(self.a21, self.a12, self.b21, self.b12, self.alpha)


class Ionization(NamedTuple):
    """An acid or a base that a case defines."""

    is_acid: bool
    pKa: tuple[float, ...]  # at 25 degC; a base's are those of its conjugate acids
    heat: float | None  # taken up as a proton leaves, J/mol


class ComponentSpec(NamedTuple):
    name: str
    chemical: Chemical | None = None  # None for an invented name
    K: float | None = None  # y / x, as an absorber's case gives it
    inlets: tuple[str, ...] = ()  # which of an absorber's "gas" and "liquid" name it
    given_molar_mass: float | None = None
    antoine: tuple[float, float, float] | None = None  # ln(p / Pa) = A - B / (T / K + C)
    henry: Quantity | None = None  # its kind is its convention
    given: tuple[tuple[str, float | Quantity], ...] = ()  # the user's other properties, by key
    phase: str | None = None  # "gas" or "liquid", if it never leaves one
    irreversible: bool = False
    ionization: Ionization | None = None

    @property
    def cas(self) -> str | None:
        return self.chemical.cas if self.chemical else None

    @property
    def known_molar_mass(self) -> float | None:
        return self.given_molar_mass or (self.chemical.molar_mass if self.chemical else None)

    def value_of(self, key: str) -> float | Quantity | None:
        return dict(self.given).get(key)


class PairSpec(NamedTuple):
    first: int
    second: int
    parameters: PairParameters | None = None
    gas_diffusivity: float | None = None
    liquid_diffusivity: float | None = None
    other_model: str | None = None  # a model whose parameters were given, but which is not in use
    kij: float | None = None  # Peng-Robinson's


class ReactionSpec(NamedTuple):
    solute: int
    reagent: int
    ratio: float | None = None  # moles of reagent for a mole of solute
    heat: float | None = None  # released, J/mol of solute


class MixtureSpec(NamedTuple):
    components: tuple[ComponentSpec, ...]
    activity: str = "wilson"
    vapor_pressure: str = "antoine"
    solvent: int | None = None  # an absorber's principal liquid; None in distillation
    relative_volatility: tuple[float, ...] | None = None
    table: tuple[tuple[float, ...], tuple[float, ...]] | None = None  # x and y
    reactions: tuple[ReactionSpec, ...] = ()
    pairs: tuple[PairSpec, ...] = ()
    volatility_factors: tuple[float, ...] = ()  # on each component's K
    # None leaves each of these to building/defaults.py.
    eos: str | None = None
    vapor: str | None = None
    heat_of_mixing: bool | None = None
    chemistry: str | None = None
    is_titrated: bool = False  # a liquid is given by its pH or its alkalinity
    is_loaded: bool = False  # a liquid is given a loading
    is_wet: bool = False  # an absorber's liquid holds water
    is_olano: bool = False  # every bed's gas film is olano-1995
    names_activity: bool = False  # the user chose it
    has_two_liquids: bool = False  # the liquid may split, as that of a bed may not

    @property
    def has_given_volatility(self) -> bool:
        return self.relative_volatility is not None or self.table is not None

    @property
    def has_given_K(self) -> bool:
        return any(component.K is not None for component in self.components)

    @property
    def has_given_equilibrium(self) -> bool:
        return self.has_given_volatility or self.has_given_K

    @property
    def has_activity_parameters(self) -> bool:
        return any(pair.parameters or pair.other_model for pair in self.pairs)

    @property
    def is_cubic(self) -> bool:
        return self.eos == PENG_ROBINSON

    @property
    def has_chemistry(self) -> bool:
        return self.chemistry == AQUEOUS

    @property
    def has_fugacities(self) -> bool:
        """Whether K is corrected for a real vapor. An equilibrium that the user gave stands as it is."""
        return self.vapor == "real" and not self.has_given_equilibrium
