"""The absorption methods of Hegely et al. (2017): which one a system calls for, and each one's conditions."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from packcol.base.errors import Notice
from packcol.base.quoting import Quoted
from packcol.base.severity import Severity
from packcol.lab.reduction.balance import REAGENT_ALONE, SoluteBalance, TransferEstimate
from packcol.lab.reduction.bed import Values
from packcol.lab.reduction.operating_line import OperatingLine
from packcol.lab.reduction.rates import Films, Rates, rates_along

# Round figures for a packed bed. They only sort a system into its regime, where the case has no model.
_USUAL_FILMS = Films(kGa=3.0, kLa=0.01, area=100.0)
FAST_HATTA, _SLOW_HATTA, _CHOSEN_AS_SLOW = 3, 1, 0.7
_PSEUDO_FIRST_ORDER, _INSTANTANEOUS = 0.5, 10  # Ha over the enhancement limit
_GAS_CONTROLS, _GAS_ALONE = 0.5, 0.999  # fractions of the resistance, as are the next two
_MAX_CORRECTED, _MAX_UNCORRECTED = 0.3, 0.1
_MAX_REAGENT_USED = 0.3
_MAX_SOLUTE_REMOVED = 0.95  # Rejl et al.'s advice, as the paper reports it
_MIN_APPROACH, _MIN_CHANGE, _MAX_IMBALANCE = 0.1, 0.05, 0.1
_MAX_DILUTION, _SURE_SATURATION = 0.2, 0.02  # over the change measured; and from dry or saturated
_NOTABLE_WARMING, _STEADY_WATER = 2.0, 0.2  # K


class Method(NamedTuple):
    """`unknown` is what the method measures, and `equations` are the paper's."""

    name: str
    unknown: str
    title: str
    equations: str
    needs_reaction: bool
    starts_from: tuple[str, str] | None = None  # other methods: without a reaction, and with one

    def for_each_run(self, has_reaction: bool) -> "Method":
        """The method by which each run is reduced before any are compared."""
        return METHODS[self.starts_from[has_reaction]] if self.starts_from else self

    @property
    def overall(self) -> str:
        """The overall coefficient whose transfer units the method counts."""
        return "KLa" if self.unknown == "kLa" and not self.needs_reaction else "KGa"


METHODS = {
    method.name: method
    for method in (
        Method("fast-reaction", "area", "effective area from a fast reaction", "25 and 26", True),
        Method("danckwerts-plot", "area", "effective area and kL from Danckwerts' plot", "27", True),
        Method("stirred-cell", "area", "effective area and kL from a stirred cell", "28", True),
        Method(
            "complete-wetting",
            "kGa",
            "kGa, and the area from its ratio to that of wet packing",
            "29",
            False,
            ("physical-gas-film", "reaction-gas-film"),
        ),
        Method("vaporization", "kGa", "kGa from the vaporization of a pure liquid", "6 to 8", False),
        Method("physical-gas-film", "kGa", "kGa from a very soluble gas", "30 and 31", False),
        Method("reaction-gas-film", "kGa", "kGa from a reaction at the interface", "37 and 38", True),
        Method("physical-liquid-film", "kLa", "kLa from physical absorption", "39", False),
        Method("desorption", "kLa", "kLa from desorption", "39 and 40", False),
        Method("instantaneous-reaction", "kLa", "kLa from an instantaneous reaction", "46", True),
        Method("slow-reaction", "kLa", "kLa from a slow reaction", "50 and 51", True),
    )
}


def method_for(line: OperatingLine, films: Films, is_solvent: bool) -> Method:
    """The method that measures whatever controls the transfer."""
    if is_solvent:
        return METHODS["vaporization"]
    if not (films.kGa < math.inf or films.kLa < math.inf):
        films = _USUAL_FILMS
    if line.reaction and not line.reaction.is_instantaneous and math.isinf(films.kLa):
        films = films._replace(kLa=_USUAL_FILMS.kLa * films.area / _USUAL_FILMS.area)
    rates = rates_along(line, films)
    if rates.gas_fraction.mean() > _GAS_CONTROLS:
        return METHODS["reaction-gas-film" if line.reaction else "physical-gas-film"]
    if line.reaction is None:
        return METHODS["physical-liquid-film" if line.transferred[-1] > 0 else "desorption"]
    if line.reaction.is_instantaneous or rates.hatta.min() > _INSTANTANEOUS * rates.enhancement_limit.max():
        return METHODS["instantaneous-reaction"]
    return METHODS["slow-reaction" if rates.hatta.mean() < _CHOSEN_AS_SLOW else "fast-reaction"]


def check_transfer(method: Method, line: OperatingLine, values: Values, change: float) -> Iterator[Notice]:
    """The conditions of any method. `change` is that of the reading in use, relative to its inlet."""
    gas_fraction = values["gas_film_share"]
    other, name = (1 - gas_fraction, "liquid") if method.unknown == "kGa" else (gas_fraction, "gas")
    found, corrected = values[method.unknown], values[f"{method.unknown}_corrected"]
    held = f"{name} film holds {other:.0%} of the resistance"
    if found > 0 and found != corrected and other > _MAX_UNCORRECTED:
        fix = 'State it under [model], or give other_film = "model" under [runs].'
        severity: Severity = "serious" if other > _MAX_CORRECTED else "caution"
        yield Notice(
            "other-film", f"By the case's model the {held}, and is not corrected for. {fix}", severity
        )
    elif other > _MAX_CORRECTED:
        yield Notice("other-film", f"The {held}, so the result leans on the model of that film.")
    if (imbalance := abs(values.get("solute_balance", 0.0))) > _MAX_IMBALANCE:
        text = f"The gas and the liquid disagree by {imbalance:.0%} on what was transferred."
        yield Notice("solute-balance", text)
    if change < _MIN_CHANGE:
        text = f"The outlet differs from the inlet by only {change:.1%}"
        yield Notice("small-change", f"{text}, so a small error in either is a large one here.")
    if line.y[0] < (1 - _MAX_SOLUTE_REMOVED) * line.y[-1]:
        text = f"The gas loses {1 - line.y[0] / line.y[-1]:.1%} of its solute"
        yield Notice("solute-depleted", f"{text}; past 95% its outlet is hard to measure.")
    # Near equilibrium the driving force is a small difference of two large numbers.
    force = abs(line.driving_force)
    approach = 2.0 * force / (abs(line.y) + abs(line.y - line.driving_force) + force)
    for end, gap in (("top", approach[0]), ("bottom", approach[-1])):
        if gap < _MIN_APPROACH:
            text = f"The {end} is within {gap:.1%} of equilibrium, so the result hangs on the solubility."
            yield Notice("near-equilibrium", text)


def check_reaction(method: Method, line: OperatingLine, rates: Rates) -> Iterator[Notice]:
    """Whether the reaction is in the method's regime, and in its kinetics' range of temperature."""
    if (reaction := line.reaction) is None:
        return
    if reaction.reagent_used > _MAX_REAGENT_USED and method.name != "instantaneous-reaction":
        yield Notice("reagent-depleted", f"The liquid loses {reaction.reagent_used:.0%} of its reagent.")
    hatta, over_limit = rates.hatta, rates.hatta / rates.enhancement_limit
    if method.name == "fast-reaction" and hatta.min() < FAST_HATTA:
        text = f"The Hatta number falls to {hatta.min():.2g}; below 3 the area depends on kL."
        yield Notice("hatta-low", f"{text} Danckwerts' plot gives both.")
    if method.unknown == "area" and over_limit.max() > _PSEUDO_FIRST_ORDER:
        text = f"The Hatta number reaches {over_limit.max():.2g} times the enhancement limit; above 0.5"
        yield Notice("enhancement-limit", f"{text} the reagent is depleted at the interface (equation 16).")
    if method.name == "slow-reaction" and hatta.max() > _SLOW_HATTA:
        text = f"The Hatta number reaches {hatta.max():.2g}; a slow reaction's is below 1 (equation 47)."
        yield Notice("hatta-high", text)
    if method.name == "instantaneous-reaction" and over_limit.min() < _INSTANTANEOUS:
        text = f"The Hatta number is only {over_limit.min():.2g} times the enhancement limit"
        yield Notice("hatta-low", f"{text}, not 10 (equation 42).")
    at_interface = method.name == "reaction-gas-film" and reaction.is_instantaneous
    if at_interface and rates.gas_fraction.min() < _GAS_ALONE:
        text = "The reagent cannot reach the interface all along the bed (equation 34)"
        yield Notice("reagent-short", f"{text}, so the liquid resists too.")
    if reaction.known and not reaction.is_instantaneous:
        yield from reaction.known.check_temperatures(line.temperature.min(), line.temperature.max())


def check_assumptions(
    method: Method, line: OperatingLine, balance: SoluteBalance, used: TransferEstimate, why_no_model: str
) -> Iterator[Notice]:
    """What had to be estimated or left out, where that matters to the result."""
    warming, vaporizes = float(line.temperature[-1] - line.temperature[0]), method.name == "vaporization"
    if vaporizes and abs(warming) > _STEADY_WATER:
        text = (
            f"The liquid's temperature changes by {Quoted(warming, 'K', 'temperature_difference'):+.1f}, so "
            "its surface is not at the bulk's temperature and kGa is off. Run it near the gas's wet-bulb "
            "temperature."
        )
        yield Notice("not-at-wet-bulb", text)
    if method.name == "slow-reaction" and used.source == REAGENT_ALONE:
        text = "The reagent's fall leaves out solute that leaves unreacted. Measure that too, or the gas."
        yield Notice("unreacted-solute", text)
    dilution = abs(balance.solvent_fraction - balance.gas_in[balance.solvent] / balance.gas_in.sum())
    is_unsure = why_no_model or _SURE_SATURATION < balance.saturation < 1 - _SURE_SATURATION
    is_wet = balance.case.runs.gas_analysis == "wet" and not vaporizes
    if is_unsure and is_wet and used.source == "the gas" and dilution > _MAX_DILUTION * used.change:
        text = (
            f"Evaporation is estimated to dilute the gas by {dilution:.1%}, which is much of the change "
            "measured. Saturate the gas beforehand, or analyse it dry."
        )
        yield Notice("humidity-estimated", text)
    if abs(warming) > _NOTABLE_WARMING and "bottom.liquid.temperature" not in balance.readings:
        text = (
            "The liquid's temperature is estimated to change by "
            f"{Quoted(warming, 'K', 'temperature_difference'):+.1f}, from the solute's heat"
        )
        yield Notice("temperature-estimated", f"{text} alone. Measure bottom.liquid.temperature.")
    if why_no_model and not vaporizes:
        text = "The other film is neither corrected for nor checked, since the case has no model of it"
        yield Notice("no-film-model", f"{text}: {why_no_model}")
