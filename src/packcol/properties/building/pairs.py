"""Choosing each pair's activity parameters. No pair is ever silently ideal."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.quoting import Quoted, QuotedRange
from packcol.properties.binary import ln_gammas
from packcol.properties.building.compound import Compound
from packcol.properties.building.pure import stored_henry
from packcol.properties.building.roles import Law
from packcol.properties.curves import value_at
from packcol.properties.sources.fitted_pairs import FittedPair, fitted_pair, nearest_fitted_pair
from packcol.properties.sources.pair_data import (
    DILUTE_TEMPERATURES,
    PairData,
    PairKind,
    pair_data,
)
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.sources.unifac_data import DORTMUND, DORTMUND_2, group_data
from packcol.properties.spec import WATER, ComponentSpec, MixtureSpec, PairParameters
from packcol.properties.unifac import MAX_GROUPS, Groups

_IDEAL = PairParameters(0.0, 0.0, 0.0, 0.0)
_TABLES = {"dortmund": DORTMUND, "dortmund-2": DORTMUND_2}
_OWN_PAIR = "Give your own in [[pair]] if you have them."
_MAX_PAIR_NOTICES = 3  # Ten components may have forty regressed pairs, which would bury every other warning.
_MAX_DISAGREEMENT = 0.25  # between UNIFAC's two tables, in ln(alpha)
# A limiting activity coefficient in water is doubted if a second source differs by more than the first
# factor, or if it exceeds the second figure and rests on UNIFAC alone.
_MAX_DILUTE_FACTOR, _MAX_UNCONFIRMED = 2.0, 20.0


class PairChoice(NamedTuple):
    parameters: PairParameters
    source: str
    notices: tuple[Notice, ...] = ()
    kind: PairKind = "user"
    fit: FittedPair | None = None  # with its range and its error, if the kind is "fitted"


def choose_pairs(
    spec: MixtureSpec, compounds: list[Compound], model: str
) -> tuple[dict[tuple[int, int], PairChoice], list[Notice]]:
    """Wilson's or NRTL's parameters for each pair of liquids that the user gave none, and the warnings."""
    members = [i for i, compound in enumerate(compounds) if compound.role.in_activity]
    given = [{pair.first, pair.second} for pair in spec.pairs if pair.parameters]
    pairs: dict[tuple[int, int], PairChoice] = {}
    faults: list[Fault] = []
    for both in itertools.combinations(members, 2):
        i, j = both[::-1] if both[0] == spec.solvent else both
        first, second = compounds[i], compounds[j]
        if {i, j} in given or not (first.role.is_volatile or second.role.is_volatile):
            continue
        try:
            pairs[i, j] = _choose_pair(first, second, model, spec.vapor or "real")
        except InputError as error:
            faults += error.faults
            continue
        if j == spec.solvent and second.spec.cas == WATER and first.role.is_volatile:
            pairs[i, j] = _match_infinite_dilution(pairs[i, j], first, model)
        if WATER in (first.spec.cas, second.spec.cas) and pairs[i, j].kind in ("stored", *_TABLES):
            pairs[i, j] = _check_infinite_dilution(pairs[i, j], first, second, model)
    # Given volatilities leave the pairs only the temperature to set.
    if spec.has_given_volatility:
        return pairs, []
    if faults:
        raise InputError(faults)
    notices = [notice for choice in pairs.values() for notice in choice.notices]
    others = [notice for notice in notices if notice.severity == "serious"]
    if (count := len(notices) - len(others)) > _MAX_PAIR_NOTICES:
        message = (
            f"The parameters of {count} pairs are estimates, which the result's model lists. {_OWN_PAIR}"
        )
        notices = [Notice("pair-estimated", message), *others]
    return pairs, notices


def nrtl_parameters(first: ComponentSpec, second: ComponentSpec) -> PairParameters | None:
    """Those that the pair would take, if any."""
    fit = nearest_fitted_pair(first.cas, second.cas, "nrtl")
    return (fit or pair_data(first.cas, second.cas, "nrtl")).parameters


def _choose_pair(first: Compound, second: Compound, model: str, vapor: str) -> PairChoice:
    """The pair fitted to measurements, else a sound stored one, else an estimate."""
    numbers, names = (first.spec.cas, second.spec.cas), f"{first.name} and {second.name}"
    if fit := fitted_pair(*numbers, model, vapor):
        return PairChoice(fit.parameters, fit.source, _partly_measured(fit, names), "fitted", fit)
    if fit := nearest_fitted_pair(*numbers, model):
        source = "those of triethylene glycol and water"
        message = f"No sound {model} parameters are known for {names}, so {source} are taken. {_OWN_PAIR}"
        return PairChoice(fit.parameters, source, (Notice("pair-estimated", message),), "homologues")
    data = pair_data(*numbers, model)
    if data.kind == "homologues":
        message = (
            f"No {model} parameters are known for {names}. They are homologues, so they are taken as an "
            f"ideal solution. {_OWN_PAIR}"
        )
        return PairChoice(_IDEAL, "ideal, as homologues", (Notice("pair-estimated", message),), data.kind)
    if data.parameters is None:
        return _without_data(first, second, model)
    if data.kind in _TABLES:
        notice = _estimate_notice(data, names, model)
        return PairChoice(data.parameters, f"regressed to {_TABLES[data.kind]}", (notice,), data.kind)
    message = (
        f"The stored {model} parameters of {names} differ from UNIFAC's activity coefficients by up to a "
        f"factor of {math.exp(data.difference):.2g}. Either may be wrong: compare it with measurements."
    )
    notices = (Notice("pair-doubtful", message),) if data.is_doubtful else ()
    source = "ChemSep, refitted so as not to split" if data.had_false_gap else "ChemSep, as stored in thermo"
    return PairChoice(data.parameters, source, notices, data.kind)


def _partly_measured(fit: FittedPair, names: str) -> tuple[Notice, ...]:
    if fit.estimate != "UNIFAC":
        return ()
    message = (
        f"Of {names}, little but the dilute solution in water was measured, and the rest follows UNIFAC."
    )
    is_far = fit.estimate_error > _MAX_DILUTE_FACTOR
    doubt = f" That misses the measurements by a factor of {fit.estimate_error:.2g}." if is_far else ""
    return (Notice("pair-estimated", f"{message}{doubt} {_OWN_PAIR}", "serious" if is_far else None),)


def _estimate_notice(data: PairData, names: str, model: str) -> Notice:
    """It is serious where UNIFAC's tables disagree, or only the less tested one covers the pair."""
    reason = f"No {model} parameters are stored for {names}, so they were"
    if data.is_replaced:
        reason = f"The stored {model} parameters of {names} contradict UNIFAC, so others were"
    low, high = data.temperatures
    message = f"{reason} regressed to {_TABLES[data.kind]} from {QuotedRange(low, high, 'K'):.0f}."
    doubt = ""
    if data.kind == "dortmund-2":
        doubt = " That table predicts interactions that were never measured, and may be far off."
    elif data.disagreement > _MAX_DISAGREEMENT:
        doubt = f" UNIFAC's two tables differ by a factor of {math.exp(data.disagreement):.2g} in volatility."
    return Notice("pair-estimated", f"{message}{doubt} {_OWN_PAIR}", "serious" if doubt else None)


def _without_data(first: Compound, second: Compound, model: str) -> PairChoice:
    """Two hydrocarbons, or a component of the user's own, may pass as ideal with a warning."""
    problem = f"Neither {model} parameters nor UNIFAC groups are known for {first.name} and {second.name}"
    fix = 'Give the parameters in [[pair]], or set activity = "ideal"'
    atoms = [pure_data(compound.spec.cas).atoms for compound in (first, second)]
    if all(atoms) and not {*atoms[0], *atoms[1]} <= {"C", "H"} and max(map(len, atoms)) > 1:
        raise InputError(Fault("pair", problem, fix))
    notice = Notice("pair-ideal", f"{problem}, so they are taken as an ideal solution. {fix}.")
    return PairChoice(_IDEAL, "ideal, for want of parameters", (notice,), "ideal")


def _by_henry(solute: Compound) -> list[float]:
    """ln(H / p_sat) in water at DILUTE_TEMPERATURES. It is empty where no Henry constant is stored."""
    if not (henry := stored_henry(solute.spec)):
        return []
    return [value_at(henry.values - solute.curves["ln_pressure"].values, T) for T in DILUTE_TEMPERATURES]


def _check_infinite_dilution(choice: PairChoice, first: Compound, second: Compound, model: str) -> PairChoice:
    """Stripping hangs on the limiting activity coefficient in water, where UNIFAC is weakest."""
    solute, parameters = (
        (first, choice.parameters) if second.spec.cas == WATER else (second, choice.parameters.reversed())
    )
    if solute.role.law is not Law.RAOULT or any(notice.severity == "serious" for notice in choice.notices):
        return choice
    own = ln_gammas(model, parameters, np.array(DILUTE_TEMPERATURES), 0.0)[0].mean()
    tables, henry = pair_data(solute.spec.cas, WATER, model).dilute, _by_henry(solute)
    others = [("UNIFAC", float(np.mean(values))) for values in (tables[0] if tables else ())]
    others += [("the stored Henry constant", float(np.mean(henry)))] if henry else []
    source, farthest = max(others, key=lambda other: abs(other[1] - own), default=("", own))
    if abs(farthest - own) > math.log(_MAX_DILUTE_FACTOR):
        doubt = f"but {math.exp(farthest):.3g} by {source}"
    elif not henry and own > math.log(_MAX_UNCONFIRMED):
        doubt = "and no measurement confirms it"
    else:
        return choice
    message = (
        f"Dilute {solute.name} in water has an activity coefficient of {math.exp(own):.3g} near "
        f"{Quoted(25, 'degC'):.0f}, {doubt}. Its volatility there may be wrong several times over. "
        f"{_OWN_PAIR}"
    )
    return choice._replace(notices=(*choice.notices, Notice("pair-doubtful", message)))


def _match_infinite_dilution(choice: PairChoice, solute: Compound, model: str) -> PairChoice:
    """Make a pair of a solute (1) and water (2) right when dilute and cool, far from where it was fitted.

        Wilson:  ln gamma_1 = 1 - ln Lambda_12 - Lambda_21
        NRTL:    ln gamma_1 = tau_21 + tau_12 exp(-alpha tau_12)

    Lambda_12 or tau_21 is reset so that, at two temperatures, these limits give the measured ones, else
    H / p_sat, else UNIFAC's. No estimate overrules a fitted pair.
    """
    henry, is_fitted = stored_henry(solute.spec), choice.kind in ("fitted", "homologues")
    if choice.fit and choice.fit.dilute:
        targets, source = list(choice.fit.dilute), "the measurements at 10 and 40 degC"
    elif henry and "25 degC" not in str(henry.method) and not (is_fitted and henry.is_estimate):
        targets, source = _by_henry(solute), str(henry.method)
    elif not is_fitted and (dilute := pair_data(solute.spec.cas, WATER, model).dilute):
        targets, source = dilute[0][0], "UNIFAC"
    else:
        return choice
    p, needed = choice.parameters, []
    for temperature, ln_gamma in zip(DILUTE_TEMPERATURES, targets, strict=True):
        if model == "wilson":
            needed.append(1 - ln_gamma - math.exp(p.a21 + p.b21 / temperature))
        else:
            tau = p.a12 + p.b12 / temperature
            needed.append(ln_gamma - tau * math.exp(-p.alpha * tau))
    cold, warm = DILUTE_TEMPERATURES
    b = (needed[0] - needed[1]) / (1 / cold - 1 / warm)
    a = needed[0] - b / cold
    matched = p._replace(a12=a, b12=b) if model == "wilson" else p._replace(a21=a, b21=b)
    return choice._replace(parameters=matched, source=f"{choice.source}; at infinite dilution, {source}")


def _subgroups(compounds: list[Compound]) -> list[int]:
    members = (compound for compound in compounds if compound.role.in_activity)
    return sorted({group for compound in members for group, _ in pure_data(compound.spec.cas).groups})


def unifac_table(compounds: list[Compound]) -> str:
    """The name of the table of interactions that `unifac_groups` reads."""
    return str(group_data(_subgroups(compounds))["table"])


def unifac_notices(compounds: list[Compound]) -> list[Notice]:
    message = (
        f"{DORTMUND} lacks an interaction between this mixture's groups, so all are from {DORTMUND_2}. "
        "That table predicts interactions that were never measured, and may be far off."
    )
    return [Notice("pair-estimated", message, "serious")] if unifac_table(compounds) == DORTMUND_2 else []


def unifac_groups(compounds: list[Compound]) -> Groups:
    """UNIFAC's r = sum nu_k R_k and q = sum nu_k Q_k. A component outside the model gets unused values."""
    members = [compound for compound in compounds if compound.role.in_activity]
    counts = {compound: dict(pure_data(compound.spec.cas).groups) for compound in members}
    fix = 'Use activity = "wilson" or "nrtl", with parameters in [[pair]] where none are stored'
    problems = [f"UNIFAC has no groups for {c.name}" for c in members if not counts[c]]
    subgroups = _subgroups(compounds)
    if len(subgroups) > MAX_GROUPS:
        problems.append(f"The mixture has {len(subgroups)} UNIFAC groups, and the limit is {MAX_GROUPS}")
    if problems:
        raise InputError(Fault("mixture.activity", problem, fix, "unifac") for problem in problems)
    data, size = group_data(subgroups), len(subgroups)
    groups = Groups.new()
    groups.n = size
    groups.interaction[:size, :size] = data["interactions"]
    for i, compound in enumerate(compounds):
        own = [counts.get(compound, counts[members[0]]).get(group, 0) for group in subgroups]
        groups.group_area[i, :size] = [count * q for count, q in zip(own, data["areas"], strict=True)]
        groups.volume[i] = sum(count * r for count, r in zip(own, data["volumes"], strict=True))
    groups.area = groups.group_area.sum(axis=1)
    groups.volume_power = groups.volume**0.75
    return groups
