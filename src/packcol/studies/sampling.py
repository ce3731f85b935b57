"""The sources of uncertainty in a case, the cases drawn from them, and the statistics of their outputs."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, input_error
from packcol.base.numerics import Array
from packcol.base.units import parse_quantity, split_quantity
from packcol.case.case import Case
from packcol.case.inputs import Input, describe_input
from packcol.results.measured_error import typical_error
from packcol.studies.cases import Axis
from packcol.studies.inputs import LOG_FLOOR, with_value_at

_DIFFERENCES = {"temperature": "temperature_difference", "pressure": "pressure_difference"}
FACTORS = {"transfer": "transfer_factor", "pressure_drop": "pressure_drop_factor"}
_MAX_RELATIVE_SD = 10.0
_MAX_DEGREE, _SAMPLES_PER_TERM = 3, 4  # of the polynomial that is fitted for each source
_LOG_RATIO = 10.0  # an output that spans more than this factor is fitted by its logarithm
_ROUNDING = 1e-14


class Distribution(Enum):
    LOGNORMAL = auto()
    NORMAL = auto()
    UNIFORM = auto()
    STUDENT = auto()  # the multivariate t, of inputs that were fitted together


class UncertaintySource(NamedTuple):
    """One thing that is uncertain. A lognormal one scales the value at each of its paths."""

    name: str
    paths: tuple[str, ...]
    distribution: Distribution
    # A standard deviation (of the logarithm, if lognormal), a range's ends, or Student's degrees of freedom.
    parameters: tuple[float, ...]
    description: str
    covariance: Array = np.empty((0, 0))  # by path, for Student's distribution
    is_logarithmic: Array = np.empty(0)

    @property
    def dimensions(self) -> int:
        """How many random numbers make one draw."""
        return len(self.covariance) + 1


def _distribution(
    found: Input, nominal: float, typed: Any, takes_si: bool
) -> tuple[Distribution, tuple[float, ...]]:
    """What a spread means. A relative standard deviation s is lognormal, with sigma = sqrt(ln(1 + s^2))."""
    assert found.kind is not None and found.min is not None and found.max is not None

    def si(value: Any, kind: str) -> float:
        is_si = takes_si and not isinstance(value, str)
        return float(value) if is_si else parse_quantity(str(value), (kind,)).value

    if isinstance(typed, tuple):
        low, high = (si(end, found.kind) for end in typed)
        if not found.min <= low <= high <= found.max:
            raise input_error("This is not a rising range of values that this input allows")
        return Distribution.UNIFORM, (low, high)
    is_relative = isinstance(typed, str) and split_quantity(typed)[1] == "%"
    sd = si(typed, "fraction" if is_relative else _DIFFERENCES.get(found.kind, found.kind))
    if not 0 <= sd < (_MAX_RELATIVE_SD if is_relative else math.inf):
        raise input_error("A standard deviation is zero or more, and below 1000 %")
    if not is_relative:
        return Distribution.NORMAL, (sd,)
    if nominal == 0 or found.kind == "temperature":
        fix = (
            "Give the spread as a plain number, such as 0.05"
            if found.kind == "number"
            else "Give the spread with a unit"
        )
        raise input_error("A percentage of this value means nothing", fix)
    return Distribution.LOGNORMAL, (math.sqrt(math.log1p(sd**2)),)


def stated_sources(case: Case, in_si: set[str]) -> tuple[Case, list[UncertaintySource]]:
    """The case with a value at each path of [uncertainty], and their sources. At `in_si` a number is SI."""
    sources: list[UncertaintySource] = []
    faults: list[Fault] = []
    for path, typed in case.uncertainty.spread:
        try:
            case = with_value_at(case, path)
            found, nominal = describe_input(case, path), case.get(path)
            if not isinstance(nominal, float) or found.kind in (None, "times_minimum"):
                raise input_error("The case has no number here to vary", "Give it one, or leave this out")
            if any(found.path in source.paths for source in sources):
                raise input_error("This input has two spreads", "Keep one")
            distribution, parameters = _distribution(found, nominal, typed, path in in_si)
        except InputError as error:
            faults += [Fault(f'uncertainty.spread."{path}"', f.problem, f.fix, typed) for f in error.faults]
            continue
        description = (
            " to ".join(map(str, typed)) if isinstance(typed, tuple) else f"standard deviation {typed}"
        )
        sources.append(UncertaintySource(path, (found.path,), distribution, parameters, description))
    if faults:
        raise InputError(faults, case.source)
    return case, sources


def _expected_error(entry: dict[str, Any]) -> tuple[float, float]:
    """The rms of ln(predicted / measured): s as measured, and max(s, sqrt((n s^2 + t^2) / (n + 1))) as used.

    The points of one study share a column and a mixture, so a small error may be that study's luck. Each
    of the n studies counts once, and so does t, the typical error of the defaults.
    """
    measured, studies = math.hypot(entry["log_sd"], entry["log_bias"]), len(entry["data_sets"])
    pooled = math.sqrt((studies * measured**2 + typical_error(entry["role"]) ** 2) / (studies + 1))
    return measured, max(measured, pooled)


def _thin_evidence(name: str, entry: dict[str, Any], measured: float, sd: float) -> Notice:
    used = f"was widened to {100 * sd:.0f} %" if sd > measured else "is used as it is"
    return Notice(
        "error-from-one-study",
        f"The error of {name}, {100 * measured:.0f} %, rests on {entry['points']} points of one study "
        f"and {used}. Your column may be further off, so the confidence is only a guide. If you know "
        f"better, state a spread for each bed's {FACTORS[entry['role']]} "
        'and set uncertainty.correlations = "exact".',
    )


def _assumed_source(name: str, paths: tuple[str, ...], entry: dict[str, Any]) -> UncertaintySource:
    """Where nothing was measured: the defaults' typical error, or the correlations' spread if that is wider.

    Their lowest and highest are taken to lie one standard deviation from the result, on average.
    """
    ends = [entry["spread"][end] for end in ("low", "high")] if entry["spread"] else [1.0]
    sd = max(typical_error(entry["role"]), math.sqrt(np.mean(np.log(ends) ** 2)))
    description = f"standard deviation of {100 * sd:.0f} %, which is a judgment"
    return UncertaintySource(name, paths, Distribution.LOGNORMAL, (sd,), description)


def measured_sources(
    entries: list[dict[str, Any]], stated: Sequence[UncertaintySource] = ()
) -> tuple[list[UncertaintySource], list[Notice]]:
    """The sources in a result's `measured_error`. A bias is not corrected for, but widens the spread."""
    sources: list[UncertaintySource] = []
    notices, varied = [], {path for source in stated for path in source.paths}
    for entry in entries:
        name = f"{entry['correlation']} ({entry['quantity']})"
        paths = tuple(f"bed.{number}.{FACTORS.get(entry['role'])}" for number in entry["beds"])
        if entry["log_sd"] is None and entry["role"] in FACTORS:
            if varied.issuperset(paths):
                continue
            if entry.get("outside") or entry.get("spread"):
                name += f", bed {entry['beds'][0]}" if any(s.name == name for s in sources) else ""
                sources.append(source := _assumed_source(name, paths, entry))
                notices.append(
                    Notice("error-not-measured", f"{entry['note']} The study takes a {source.description}.")
                )
                continue
            message = (
                f"The error of {name} was not measured for {entry['scope']}, so the intervals leave it out "
                f"and are too narrow. State a spread for each bed's {FACTORS[entry['role']]}."
            )
            notices.append(Notice("error-not-measured", message))
        elif entry["role"] not in FACTORS:
            message = f"The interval of the flood fraction leaves out the error of {entry['correlation']}."
            notices.append(Notice("flood-error-left-out", f"{message} {entry['note']}"))
        else:
            measured, sd = _expected_error(entry)
            if len(entry["data_sets"]) == 1:
                notices.append(_thin_evidence(name, entry, measured, sd))
            name += f", {entry['scope']}" if any(source.name == name for source in sources) else ""
            description = f"standard deviation {100 * sd:.0f} %. {entry['note']}"
            sources.append(UncertaintySource(name, paths, Distribution.LOGNORMAL, (sd,), description))
    return sources, notices


def equilibrium_source(
    entry: dict[str, Any], stated: Sequence[UncertaintySource]
) -> tuple[list[UncertaintySource], list[Notice]]:
    """The equilibrium's measured error, as one factor on the first key's K along the whole column."""
    name, path = f"equilibrium ({entry['quantity']})", f"component.{entry['components'][0]}.volatility_factor"
    if sd := entry["log_sd"]:
        description = f"standard deviation {100 * sd:.2g} %. {entry['note']}"
        return [UncertaintySource(name, (path,), Distribution.LOGNORMAL, (sd,), description)], []
    message = (
        f"{entry['note']} So the intervals leave its error out and are too narrow. State a spread for {path}."
    )
    is_stated = any(path in source.paths for source in stated)
    return [], [] if is_stated else [Notice("error-not-measured", message)]


def latin_hypercube(dimensions: int, samples: int, seed: int) -> Array:
    """A centred Latin hypercube (McKay et al., Technometrics, 1979), as probabilities [dimension, sample]."""
    generator = np.random.default_rng(seed)
    return (generator.random((dimensions, samples)).argsort(axis=1).argsort(axis=1) + 0.5) / samples


def _quantiles(source: UncertaintySource, found: Input, median: float, probabilities: Array) -> Array:
    """The inverse of the distribution function, truncated at the limits of the input."""
    from scipy.special import ndtr, ndtri

    if source.distribution is Distribution.UNIFORM:
        return source.parameters[0] + probabilities * (source.parameters[1] - source.parameters[0])
    sd, is_log = source.parameters[0], source.distribution is Distribution.LOGNORMAL
    if sd == 0 or (is_log and median == 0):
        return np.full(len(probabilities), median)
    limits = np.array([found.min, found.max])
    offsets = np.log(np.maximum(limits / median, LOG_FLOOR)) if is_log else limits - median
    low, high = ndtr(np.sort(offsets) / sd)
    deviations = sd * ndtri(low + probabilities * (high - low))
    return median * np.exp(deviations) if is_log else median + deviations


def moved_by(values: Array, steps: Array, is_logarithmic: Array) -> Array:
    """v + d, or v exp(d / v) for an input that is drawn by its logarithm. They agree to first order."""
    relative = np.minimum(steps / np.where(is_logarithmic, values, np.inf), -math.log(LOG_FLOOR) / 2)
    return np.where(is_logarithmic, values * np.exp(relative), values + steps)


def _joint_values(source: UncertaintySource, case: Case, probabilities: Array) -> Array:
    """The multivariate t, as [path, sample]: d = L z sqrt(f / chi2_f), where L L' is the covariance.

    A value beyond its input's limits is put at the limit.
    """
    from scipy.special import chdtri, ndtri

    sizes, freedom = np.sqrt(np.diag(source.covariance)), source.parameters[0]
    scales = np.where(sizes > 0, sizes, 1.0)
    variances, axes = np.linalg.eigh(source.covariance / np.outer(scales, scales))
    steps = (sizes[:, None] * axes * np.sqrt(np.maximum(variances, 0.0))) @ ndtri(probabilities[1:])
    if math.isfinite(freedom):
        steps *= np.sqrt(freedom / chdtri(freedom, probabilities[0]))
    values = moved_by(np.array([case.get(path) for path in source.paths]), steps.T, source.is_logarithmic)
    inputs = [describe_input(case, path) for path in source.paths]
    return np.clip(values, *np.array([(found.min, found.max) for found in inputs]).T).T


def draw(case: Case, sources: list[UncertaintySource], probabilities: Array) -> list[Axis]:
    """The inputs of each case. A stated spread comes first, and a correlation's error then scales it."""
    drawn: dict[str, Array] = {}
    ends = np.cumsum([source.dimensions for source in sources])
    for source, own in zip(sources, np.split(probabilities, ends[:-1]), strict=True):
        if source.distribution is Distribution.STUDENT:
            drawn |= zip(source.paths, _joint_values(source, case, own), strict=True)
            continue
        for path in source.paths:
            values = _quantiles(source, describe_input(case, path), nominal := case.get(path), own[0])
            drawn[path] = drawn[path] * values / (nominal or 1.0) if path in drawn else values
    return [Axis(path, values) for path, values in drawn.items()]


def central_interval(values: Array, confidence: float) -> dict[str, Any]:
    """The ends and the median of the interval, along the first axis, by Hazen's plotting positions."""
    quantiles = np.quantile(values, [(1 - confidence) / 2, 0.5, (1 + confidence) / 2], axis=0, method="hazen")
    return dict(zip(("low", "median", "high"), quantiles.tolist(), strict=True))


def _variance_fractions(values: Array, scores: Array) -> list[float]:
    """First-order sensitivity indices, from a least-squares fit of y = sum f_i(z_i) + e, with cubic f_i.

    S_i = Var(f_i) / (sum Var(f_j) + Var(e)). `scores` are the standard normal z, as [dimension, sample].
    """
    degree = min(_MAX_DEGREE, len(values) // (_SAMPLES_PER_TERM * len(scores))) or 1
    terms = scores[:, None, :] ** np.arange(1, degree + 1)[:, None]
    terms -= terms.mean(axis=2, keepdims=True)
    matrix, centred = terms.reshape(-1, len(values)).T, values - values.mean()
    weights = np.linalg.lstsq(matrix, centred)[0]
    variances = (weights.reshape(len(scores), degree, 1) * terms).sum(axis=1).var(axis=1)
    return (variances / (variances.sum() + (centred - matrix @ weights).var())).tolist()


def describe_output(
    values: Array, scores: Array, names: list[str], confidence: float, noise: float
) -> dict[str, Any] | None:
    """An output's statistics, if any case defines it. Within `noise` of constant, it ranks no sources.

    `names` are those of the source of each row of `scores`.
    """
    values = values[is_known := np.isfinite(values)]
    if not len(values):
        return None
    found, ranked, is_log = central_interval(values, confidence), dict[str, float](), False
    varies = np.ptp(values) > noise * min(abs(found["median"]), abs(1 - found["median"])) + _ROUNDING
    if varies and len(values) > 2 * len(names) + 2:
        is_log = bool(values.min() > 0 and values.max() > _LOG_RATIO * values.min())
        fractions = _variance_fractions(np.log(values) if is_log else values, scores[:, is_known])
        for name, fraction in zip(names, fractions, strict=True):
            ranked[name] = ranked.get(name, 0.0) + fraction
        ranked = dict(sorted(ranked.items(), key=lambda entry: -entry[1]))
    found |= {"mean": float(values.mean()), "sd": float(values.std()), "samples": len(values)}
    return found | {"shares": ranked, "shares_of_logarithm": is_log}
