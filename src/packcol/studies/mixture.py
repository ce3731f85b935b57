"""`packcol.Mixture`: phase equilibrium without a column."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from packcol.base.constants import ATMOSPHERE
from packcol.base.display import Displayed, in_report
from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.notices import as_entries, fold_advice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.text import suggest
from packcol.base.units import parse_quantity
from packcol.case.case import Case, check_case
from packcol.case.inputs import find_component
from packcol.case.loading import with_any_column
from packcol.case.message_units import UnitSource, error_in_units, notices_in_units, text_in_units
from packcol.column.build.mixture import mixture_for
from packcol.properties.aqueous.speciation import MAX_MOLALITY
from packcol.properties.azeotropes import azeotropes, boiling_liquids
from packcol.properties.critical_point import critical_failure, critical_temperature_failure
from packcol.properties.mixture import LiquidPhase, PhaseEquilibrium
from packcol.properties.residue_curves import residue_curve
from packcol.properties.states import check_states
from packcol.results.data import ABSENT_MOLALITY
from packcol.results.schema import ResultPart
from packcol.results.solubility_curves import Solvent, partial_pressures, solvent_of
from packcol.studies.cases import is_number
from packcol.studies.mixture_results import (
    Azeotropes,
    EquilibriumPoint,
    Liquids,
    MixtureResidueCurve,
    SpeciatedLiquid,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Fractions = Sequence[float] | Array | Mapping[str, float | str] | float
Measure = float | str
_SUM_TOLERANCE = 1e-3
RANGES = {"temperature": (50.0, 2000.0, '"25 degC"', "K"), "pressure": (1e-6, 1e9, '"1 atm"', "Pa")}
_ANY_PRESSURE = ATMOSPHERE  # an activity model does not read it
_TOO_STRONG = (
    f"more than {MAX_MOLALITY:g} mol of acids, bases and salts in a kg of water, where the chemistry ends"
)
_TABLES = ("component", "pair")


class Mixture(Displayed):
    """A set of components and their phase equilibrium, for calculations that need no column.

    In every method, a temperature or a pressure is a string with its unit, such as `"1 atm"`, or a bare
    number in SI. A composition is a list of mole fractions in the order of the components, or a dict of them
    by name, in which one may be `"rest"`. For a binary, the first component's fraction alone is enough.

    Args:
        components: The names of the components, as in a case file.
        keys: Any other key of a case's `[mixture]` table, such as `activity="nrtl"`. The keywords `component`
            and `pair` take the case's tables of those names.

    Raises:
        InputError: A component or a key is not valid. The methods raise it for a bad composition, temperature
            or pressure.
    """

    _reporter = "mixture_tables:mixture_report"

    def __init__(self, components: Sequence[str], **keys: Any) -> None:
        names = (
            list(components)
            if isinstance(components, Sequence | np.ndarray) and not isinstance(components, str)
            else None
        )
        if not names:
            raise InputError(
                Fault("components", "This must be a list of names", 'Write ["methanol", "water"]', components)
            )
        tables = {name: keys.pop(name) for name in _TABLES if name in keys}
        try:
            case = Case.from_dict(with_any_column({"mixture": {"components": names, **keys}, **tables}))
        except InputError as error:
            own = [fault for fault in error.faults if not fault.key.startswith("total_reflux")]
            raise InputError(own or error.faults) from None
        self._adopt(case)
        self._units_from: Case | None = None  # its column is only a stand-in

    @classmethod
    def from_case(cls, case: Case) -> Self:
        """Return the mixture of a case, with the same models that its column uses.

        The one difference is that the liquid may split into two phases here, which it never does in a bed.
        """
        check_case(case)
        mixture = cls.__new__(cls)
        mixture._adopt(case)
        mixture._units_from = case
        return mixture

    def _adopt(self, case: Case) -> None:
        self._mixture = mixture_for(case).outside_a_bed
        # The acid and the base that set a case's pH are components, but the products of a reaction are not.
        self._count = self._mixture.count if self._mixture.spec.is_titrated else len(case.mixture.components)
        self._case = case

    @property
    def components(self) -> tuple[str, ...]:
        """The names of the components, in the order that compositions follow."""
        return self._mixture.names[: self._count]

    @property
    def model(self) -> ResultPart:
        """The models and parameters in use, with their sources."""
        return ResultPart(self._mixture.describe())

    @property
    def warnings(self) -> list[ResultPart]:
        """The warnings that hold in any state. Each equilibrium point carries these as well as its own."""
        return self._warnings(self._mixture.notices, self._typed())

    def __repr__(self) -> str:
        return f"<Mixture of {', '.join(self.components)}>"

    def bubble_point(
        self, x: Fractions, pressure: Measure | None = None, temperature: Measure | None = None
    ) -> EquilibriumPoint:
        """Find where a liquid starts to boil. Give either the pressure or the temperature.

        Args:
            x: The composition of the liquid.
            pressure: The pressure at which to find the bubble temperature.
            temperature: The temperature at which to find the bubble pressure.

        Returns:
            An equilibrium point. It has the `temperature` and `pressure`, the arrays `x`, `y` and `K`, the
            `vapor_fraction`, the one or two `liquids`, and `warnings`. With the aqueous chemistry it also has
            the liquid's `pH` and `species`.

        Raises:
            SolveError: There is no bubble point, as above the mixture's critical point.
        """
        return self._saturated(self._liquid(x, "x"), pressure, temperature, True)

    def dew_point(
        self, y: Fractions, pressure: Measure | None = None, temperature: Measure | None = None
    ) -> EquilibriumPoint:
        """Find where a vapor starts to condense. Give either the pressure or the temperature.

        Args:
            y: The composition of the vapor.
            pressure: The pressure at which to find the dew temperature.
            temperature: The temperature at which to find the dew pressure.

        Returns:
            An equilibrium point, as `bubble_point` does.

        Raises:
            SolveError: There is no dew point.
        """
        return self._saturated(self._fractions(y, "y"), pressure, temperature, False)

    def flash(self, z: Fractions, temperature: Measure, pressure: Measure) -> EquilibriumPoint:
        """Split a feed of composition `z` into vapor and liquid, at a given temperature and pressure.

        Returns:
            An equilibrium point, as `bubble_point` does. If the feed is all liquid or all vapor, the other
            phase's mole fractions are NaN.

        Raises:
            SolveError: The flash does not converge.
        """
        feed, T = self._fractions(z, "z"), self._temperature(temperature)
        P = condition_in_si(pressure, "pressure")
        if (point := self._mixture.flash(feed, T, P)) is None:
            error = critical_failure(self._mixture, feed, P, "The feed") or SolveError(
                f"The flash did not converge at {Quoted(T, 'K'):.5g} and {Quoted(P, 'Pa'):.5g}.",
                "not-converged",
            )
            raise error_in_units(self._typed(temperature, pressure), error)
        if point.vapor_fraction in (0.0, 1.0):
            absent = np.full_like(feed, np.nan)
            x, y = (absent, feed) if point.vapor_fraction else (feed, absent)
            point = point._replace(x=x, y=y, K=absent)
        return self._reported(point, self._typed(temperature, pressure))

    def speciate(self, x: Fractions, temperature: Measure) -> SpeciatedLiquid:
        """Find the ions and molecules in an aqueous liquid of overall composition `x`.

        Returns:
            The liquid's `pH`, its `ionic_strength` and `species` in mol per kg of water, and the
            `partial_pressures` of its volatile solutes in Pa.

        Raises:
            InputError: The mixture does not use the aqueous chemistry, or the liquid is too concentrated for
                it.
            SolveError: The speciation does not converge.
        """
        mixture = self._mixture
        if mixture.chemistry is None:
            fix = 'List water with an acid, a base or a salt, and give chemistry = "aqueous"'
            raise InputError(
                Fault("mixture.chemistry", "A liquid has species only with the aqueous chemistry", fix)
            )
        liquid, T = self._liquid(x, "x"), self._temperature(temperature)
        pH, ionic_strength, species = self._species(liquid, T)
        pressures = partial_pressures(mixture, liquid, T).tolist()
        is_solute = mixture.is_solute | np.isin(range(mixture.count), list(mixture.chemistry.solutes))
        by_name = {mixture.names[i]: pressures[i] for i in np.flatnonzero(is_solute & mixture.transfers)}
        return SpeciatedLiquid(pH, ionic_strength, species, by_name)

    def azeotropes(self, pressure: Measure) -> Azeotropes:
        """Find the binary and ternary azeotropes at a pressure.

        Returns:
            A list, which is empty if there are none. Each azeotrope has its `composition` by name, the same
            as an array `x`, its `temperature`, whether it is `heterogeneous`, and its `liquids`.

        Raises:
            InputError: The mixture uses the aqueous chemistry, and water is its only solvent.
        """
        if len(boiling_liquids(self._mixture)) < 2:  # "none" would be untrue of hydrochloric acid
            self._refuse_ions(np.ones(self._count), "search for azeotropes")
        return Azeotropes(
            ResultPart(found, x=np.array([found["composition"].get(name, 0.0) for name in self.components]))
            for found in azeotropes(self._mixture, condition_in_si(pressure, "pressure"))
        )._named(self.components)

    def liquid_split(self, x: Fractions, temperature: Measure) -> Liquids:
        """Find whether a liquid of composition `x` splits into two liquid phases at a temperature.

        Returns:
            A list of one liquid, or of two with the lighter first. Each has its `fraction` of the moles and
            its composition `x`.

        Raises:
            InputError: The liquid would split, but the chosen model cannot describe two liquids.
        """
        mixture = self._mixture
        liquids = self._liquids(self._fractions(x, "x"), self._temperature(temperature), _ANY_PRESSURE)
        if len(liquids) > 1 and not mixture.spec.has_two_liquids:
            chosen = (
                "Peng-Robinson is not used to split"
                if mixture.spec.is_cubic
                else f'"{mixture.spec.activity}" cannot split'
            )
            fix = 'Set activity = "nrtl" or "unifac", or name no model'
            raise InputError(Fault("mixture.activity", f"NRTL splits this liquid, and {chosen} any", fix))
        return Liquids(liquids)._named(self.components)

    def residue_curve(self, x: Fractions, pressure: Measure) -> MixtureResidueCurve:
        """Follow the residue curve through `x`: the path of a liquid that boils away in an open pot.

        Returns:
            The curve, from its low-boiling end to its high-boiling end. Its `x` has a row of mole fractions
            for each point, and its `temperature` has a value for each.

        Raises:
            InputError: The liquid holds a solute that ionizes under the aqueous chemistry.
        """
        self._refuse_ions(liquid := self._fractions(x, "x"), "follow a residue curve")
        curve = residue_curve(self._mixture, liquid, condition_in_si(pressure, "pressure"))
        shown = MixtureResidueCurve(curve.x[:, : self._count], self._shown(curve.temperature))
        return shown._named(self.components)

    def plot(
        self,
        name: str | None = None,
        pressure: Measure = "1 atm",
        units: str = "metric",
        *,
        driving_force: str = "mole",
        solvent: Fractions | None = None,
        ax: Any = None,
        width: Measure | None = None,
        panel: int | None = None,
    ) -> "Figure":
        """Draw a phase diagram.

        Args:
            name: `"txy"`, `"xy"` or `"volatility"` for each pair of components, or `"residue-curves"` for a
                ternary. With the aqueous chemistry there are also `"solubility"` and `"species-fractions"`.
            pressure: The pressure of the diagram.
            units: The units to show: `"metric"`, `"us"` or `"si"`.
            driving_force: The residue curve map marks where each component's driving force is zero. This
                chooses whether that is by `"mole"` or by `"mass"` fractions.
            solvent: The composition of the solvent for `"solubility"`. The default is the case's solvent, or
                else water with 30 wt% of any amine.
            ax: Your own axes, as for `Result.plot`.
            width: The printed width, as for `Result.plot`.
            panel: The only panel to draw, as for `Result.plot`.

        Returns:
            A matplotlib `Figure`.
        """
        draw, P = in_report("phase_diagrams:mixture_figure"), condition_in_si(pressure, "pressure")
        liquid = None
        if self._mixture.chemistry:
            liquid = (
                solvent_of(self._case, self._mixture)
                if solvent is None
                else Solvent(self._liquid(solvent, "solvent"))
            )
        return draw(self._mixture, name, P, units, driving_force, liquid, ax=ax, width=width, panel=panel)

    def _refuse_ions(self, x: Array, action: str) -> None:
        """These reach to the pure solute, which the chemistry does not describe."""
        laws = (each["equilibrium"] for each in self._mixture.describe()["components"])
        if any(law == "speciation" and amount for law, amount in zip(laws, x, strict=False)):
            problem = f"The aqueous chemistry holds only for solutions in water, so it cannot {action}"
            fix = 'Use bubble_point at the compositions of interest, or give chemistry = "none"'
            raise InputError(Fault("mixture.chemistry", problem, fix, "aqueous"))

    def _is_too_strong(self, x: Array) -> bool:
        if (chemistry := self._mixture.chemistry) is None:
            return False
        solutes = x[list(chemistry.solutes)].sum()
        return bool(solutes > MAX_MOLALITY * (x @ chemistry.data.solvent_mass[: len(x)]))

    def _liquid(self, typed: Fractions, key: str) -> Array:
        if self._is_too_strong(x := self._fractions(typed, key)):
            raise InputError(Fault(key, f"This liquid has {_TOO_STRONG}", "Give more water", typed))
        return x

    def _species(self, x: Array, temperature: float) -> tuple[float, float, dict[str, float]]:
        """The pH, the ionic strength, and each molality."""
        assert (chemistry := self._mixture.chemistry) is not None
        found = self._mixture.species(x, temperature)
        if math.isnan(found.pH):
            raise SolveError(
                f"The species of this liquid were not found at {Quoted(temperature, 'K'):.5g}.",
                "not-converged",
            )
        molalities = np.where(found.molalities > ABSENT_MOLALITY, found.molalities, 0.0).tolist()
        names = (species.name for species in chemistry.species)
        return float(found.pH), float(found.ionic_strength), dict(zip(names, molalities, strict=True))

    def _shown(self, temperature: Any) -> Any:
        """NaN for invented components, whose temperature has no meaning."""
        return temperature * (1.0 if self._mixture.has_temperatures else math.nan)

    def _temperature(self, typed: Measure) -> float:
        self._mixture.require(
            ["vapor_pressure"] * (not self._mixture.has_temperatures), "to give a temperature a meaning"
        )
        return condition_in_si(typed, "temperature")

    def _saturated(
        self, z: Array, pressure: Measure | None, temperature: Measure | None, is_liquid: bool
    ) -> EquilibriumPoint:
        mixture, kind, phase = self._mixture, *(("bubble", "liquid") if is_liquid else ("dew", "vapor"))
        if temperature is None and pressure is not None:
            P = condition_in_si(pressure, "pressure")
            point, state = (
                (mixture.bubble_point if is_liquid else mixture.dew_point)(z, P),
                f"{Quoted(P, 'Pa'):.5g}",
            )
            critical = None if point else critical_failure(mixture, z, P, f"The {phase}")
        elif pressure is None and temperature is not None:
            T = self._temperature(temperature)
            point, state = mixture.saturation_pressure(z, T, is_liquid), f"{Quoted(T, 'K'):.5g}"
            critical = None if point else critical_temperature_failure(mixture, z, T, f"The {phase}")
        else:
            problem = f"A {kind} point takes a pressure or a temperature"
            raise InputError(Fault("pressure", problem, "Give one of the two"))
        if point is None:
            error = critical or SolveError(
                f"No {kind} point of this {phase} was found at {state}.", "no-equilibrium"
            )
            raise error_in_units(self._typed(temperature, pressure), error)
        return self._reported(point, self._typed(temperature, pressure))

    def _liquids(self, x: Array, temperature: float, pressure: float) -> list[LiquidPhase]:
        liquids = self._mixture.liquid_split(x, temperature, pressure)
        return [liquid._replace(x=liquid.x[: self._count]) for liquid in liquids]

    def _typed(self, temperature: Measure | None = None, pressure: Measure | None = None) -> UnitSource:
        """What sets the units of a call's messages: its own conditions, and then any case."""
        return {"temperature": temperature, "pressure": pressure, "case": self._units_from}

    def _warnings(self, notices: Iterable[Notice], typed: UnitSource) -> list[ResultPart]:
        return list(map(ResultPart, as_entries(notices_in_units(typed, fold_advice(notices)))))

    def _reported(self, point: PhaseEquilibrium, typed: UnitSource) -> EquilibriumPoint:
        mixture, n, notices, liquids = self._mixture, self._count, list(self._mixture.notices), []
        if self._is_too_strong(point.x):
            raise SolveError(f"The liquid of this equilibrium would have {_TOO_STRONG}.", "no-equilibrium")
        if has_liquid := not np.isnan(point.x).any():
            notices += check_states(
                mixture,
                point.x,
                np.array(point.temperature),
                np.array(point.pressure),
                y=None if np.isnan(point.y).any() else point.y,
            )
            liquids = (
                self._liquids(*point.liquid_state)
                if mixture.spec.has_two_liquids
                else [LiquidPhase(1.0, point.x[:n])]
            )
        warnings = self._warnings(notices, typed)
        conditions = self._shown(point.temperature), point.pressure
        reported = EquilibriumPoint(
            *conditions, point.x[:n], point.y[:n], point.K[:n], point.vapor_fraction, liquids, warnings
        )
        if mixture.chemistry and has_liquid:
            reported.pH, _, reported.species = self._species(point.x, point.temperature)
        return reported._named(self.components)

    def _fractions(self, typed: Fractions, key: str) -> Array:
        """Of the components, and then zeros for the products of any reactions."""
        names = self.components
        listed: Any = [typed, 1 - typed] if isinstance(typed, Real) and len(names) == 2 else typed
        fix = f"Give the mole fractions of {', '.join(names)}"
        if hasattr(typed, "items"):
            listed = self._in_order(typed, key)
        try:
            fractions = np.array(listed, dtype=float)
        except (TypeError, ValueError):
            raise InputError(Fault(key, "These are not numbers", fix, typed)) from None
        if fractions.shape != (len(names),):
            raise InputError(Fault(key, f"There must be {len(names)} numbers", fix, typed))
        if not (np.all(fractions >= 0) and abs(fractions.sum() - 1) <= _SUM_TOLERANCE):
            raise InputError(Fault(key, "Fractions cannot be negative, and must add up to 1", fix, typed))
        return np.pad(fractions / fractions.sum(), (0, self._mixture.count - len(names)))

    def _in_order(self, by_name: Any, key: str) -> list[Any]:
        listed: list[Any] = [0.0] * self._count
        places = {name: place for place, name in enumerate(self.components)}  # with those that set a pH
        for name, value in by_name.items():
            if (place := places.get(name, find_component(self._case, str(name)))) is None:
                fix = suggest(str(name), self.components)
                raise InputError(Fault(key, "There is no such component", fix, name))
            listed[place] = value
        rest = max(1 - sum(float(value) for value in listed if isinstance(value, Real)), 0.0)
        return [rest if value == "rest" else value for value in listed]


def condition_in_si(typed: Measure, kind: str) -> float:
    low, high, example, unit = RANGES[kind]
    if isinstance(typed, str):
        value = parse_quantity(typed, kind, kind).value
    else:
        value = float(typed) if is_number(typed) else math.nan
    if not low <= value <= high:
        fix = f"Give it like {example}, or as a bare number in {unit}"
        problem = text_in_units({kind: typed}, f"This must be from {QuotedRange(low, high, unit):g}")
        raise InputError(Fault(kind, problem, fix, typed))
    return value
