"""How far the outputs may be off, by Monte Carlo over the inputs' spread and the models' error."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from packcol.base.display import Reported
from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.notices import as_entries
from packcol.base.numerics import Array
from packcol.base.severity import Severity
from packcol.case.case import Case, check_case
from packcol.case.message_units import errors_in_case_units, notices_in_units
from packcol.column.solution import Solution
from packcol.results.equilibrium_error import EQUILIBRIUM
from packcol.results.result import Result
from packcol.studies.active_set import DesignProblem, listed
from packcol.studies.batch import Row, row_of, scalars_of
from packcol.studies.cases import Cases
from packcol.studies.design import Design, design
from packcol.studies.fit_error import errors_left, fit_source
from packcol.studies.inputs import Unknown, with_value_at
from packcol.studies.sampling import (
    UncertaintySource,
    central_interval,
    describe_output,
    draw,
    equilibrium_source,
    latin_hypercube,
    measured_sources,
    stated_sources,
)
from packcol.studies.simulate import solve
from packcol.studies.sweep import solve_table
from packcol.studies.targets import Target, Targets
from packcol.studies.workers import Job, Workers, check_patterns, matches, patterns_of

if TYPE_CHECKING:
    import pandas as pd

NEEDED, _BAND = "needed", "band."  # a column of the table, and the prefix of those for the band
# The heights of a band's points in each bed, as fractions of it: Chebyshev points, closer near the ends.
_BAND_POINTS = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2
_MIN_TAIL_SAMPLES = 5
_NOISE = 10  # times the solver's tolerance
_LOOSENING = 1e3  # of the tolerance of each case's design, which stays far below the error of sampling
_SMALL_STEP = 0.01  # on an unknown's scale


@dataclass(frozen=True, repr=False)
class Uncertainty(Reported):
    """A study of uncertainty. `outputs` holds each output's statistics, and `table` each case drawn."""

    _reporter = "studies.uncertainty:uncertainty_report"

    samples: int
    failed: int
    seed: int
    confidence: float
    sources: list[dict[str, Any]]
    outputs: dict[str, dict[str, Any]]
    band: dict[str, Any]
    design: dict[str, Any] | None
    warnings: list[dict[str, str]]
    result: Result  # with every input at its stated value
    table: "pd.DataFrame"
    case: Case  # with the settings of the study

    def to_dict(self) -> dict[str, Any]:
        names = [field.name for field in fields(self) if field.name not in ("result", "table", "case")]
        return {**{name: getattr(self, name) for name in names}, "result": self.result.to_dict()}

    def __repr__(self) -> str:
        return f"<packcol uncertainty of {len(self.outputs)} outputs, from {self.samples} samples>"


def _profile_columns(solution: Solution) -> dict[str, Array]:
    """The profiles from the bottom up, at the same fractions of each bed whatever its height."""
    beds, mixture = range(len(solution.beds) - 1, -1, -1), solution.physics.mixture
    heights = {bed: _BAND_POINTS * solution.beds["height"][bed] for bed in beds}
    points = np.concatenate([solution.points_at(bed, heights[bed]) for bed in beds])
    columns = {"z": np.concatenate([heights[bed] + solution.elevations[bed] for bed in beds])}
    for letter, phase in (("x", "liquid"), ("y", "vapor")):
        flows = points[phase]["flows"]
        columns |= {
            f"{letter}.{name}": flows[:, i] / flows.sum(axis=1) for i, name in enumerate(mixture.names)
        }
    if mixture.has_temperatures:
        columns["T_liquid"] = points["liquid"]["temperature"]
    return columns


def _solve_sample(unknown: Unknown | None, targets: Sequence[Target], case: Case) -> Row:
    """A case's outputs, its profile, and the value of the unknown that it needs: NaN if none will do."""
    scalars, notices = row_of(solution := solve(case))
    for name, values in _profile_columns(solution).items():
        scalars |= {f"{_BAND}{name}.{point}": value for point, value in enumerate(values.tolist())}
    if unknown is not None:
        problem = DesignProblem(case, [unknown], targets)
        problem.tolerance *= _LOOSENING
        found = problem.solve()[0]
        scalars[NEEDED] = problem.values(found.point)[0] if found else math.nan
    return scalars, notices


def _with_settings(case: Case, spread: Mapping[str, Any] | None, settings: dict[str, Any]) -> Case:
    changes = {f"uncertainty.{name}": value for name, value in settings.items() if value is not None}
    if spread is not None:
        if not isinstance(spread, Mapping):
            raise InputError(Fault("spread", "This must be a dict by path", 'Write {"bed.height": "2 %"}'))
        changes["uncertainty.spread"] = {**dict(case.uncertainty.spread), **spread}
    return case.replace(changes)


def _sources(nominal: Result, in_si: set[str]) -> tuple[Case, list[UncertaintySource], list[Notice]]:
    case, sources = stated_sources(nominal.case, in_si)
    settings, entries = case.uncertainty, nominal["model.measured_error"]
    fitted, notices = fit_source(nominal.case, sources)
    if fitted:
        entries, note = errors_left(case, fitted, entries)
        sources, notices = [*sources, fitted], notices + [note] * (settings.correlations == "measured")
    if settings.correlations == "measured":
        measured, doubts = measured_sources([e for e in entries if e["role"] != EQUILIBRIUM], sources)
        sources, notices = sources + measured, notices + doubts
    if (settings.equilibrium or settings.correlations) == "measured":
        for entry in (e for e in entries if e["role"] == EQUILIBRIUM):
            measured, doubts = equilibrium_source(entry, sources)
            sources, notices = sources + measured, notices + doubts
            case = with_value_at(case, measured[0].paths[0]) if measured else case
    if not sources:
        problem = "Nothing is uncertain: no spread is stated, and no model in use has a measured error"
        fix = 'Give one under [uncertainty.spread], such as "bed.1.transfer_factor" = "20 %"'
        raise InputError(Fault("uncertainty.spread", problem, fix), case.source)
    return case, sources, notices


def _band(solution: Solution, solved: "pd.DataFrame", confidence: float) -> dict[str, Any]:
    columns = _profile_columns(solution)
    band: dict[str, Any] = {"z": columns.pop("z").tolist()}
    for name, nominal in columns.items():
        values = solved[[f"{_BAND}{name}.{point}" for point in range(len(nominal))]].to_numpy()
        band[name] = {"nominal": nominal.tolist(), **central_interval(values, confidence)}
    return band


def _more_is_safer(nominal: Design) -> bool:
    """Whether the governing limit still holds a little above the design. An exact target takes more."""
    unknown, case = nominal._unknowns[0], nominal.result.case
    governing = next(target for target in nominal._targets if target.text in nominal.governing)
    problem = DesignProblem(case, [unknown], [governing])
    above = unknown.point_of(nominal.value) + _SMALL_STEP
    return not governing.is_limit or problem.holds(governing, (above,))


def _confident_design(nominal: Design, needed: Array, confidence: float) -> dict[str, Any]:
    """The quantile of the values that the cases need. One that no value satisfies counts against them all."""
    sign, key = (1.0 if _more_is_safer(nominal) else -1.0), next(iter(nominal.values))
    ranked, reachable = np.sort(np.nan_to_num(sign * needed, nan=np.inf)), float(np.isfinite(needed).mean())
    value = sign * ranked[math.ceil(confidence * len(ranked)) - 1]
    if not math.isfinite(value):
        raise SolveError(
            f"No value of {key} meets {listed(nominal._targets)} with {100 * confidence:g} % confidence. "
            f"The best that can be reached is {100 * reachable:.3g} %: in the other cases drawn, the target "
            "is out of reach or the column has no solution. Give the column more margin, as with more "
            "reflux or solvent, or lower the confidence.",
            "confidence-out-of-reach",
        )
    return {
        "key": key,
        "value": float(value),
        "nominal": nominal.value,
        "nominal_confidence": float((ranked <= sign * nominal.value).mean()),
        "targets": [target["target"] for target in nominal.targets],
        "reachable": reachable,
        "more_is_safer": sign > 0,
    }


def _sample_notices(table: "pd.DataFrame", confidence: float) -> Iterator[Notice]:
    count, errors = len(table), table["error"].dropna()

    def severity(cases: int) -> Severity:
        """More cases than lie beyond one end of an interval can move that end anywhere."""
        return "serious" if cases > count * (1 - confidence) / 2 else "caution"

    if len(errors):
        message = (
            f"{len(errors)} of the {count} cases drawn have no solution, and the intervals leave them out"
        )
        yield Notice("samples-failed", f"{message}. The first: {errors.iloc[0]}", severity(len(errors)))
    if flooded := sum("flooded" in text.split() for text in table["warnings"].dropna()):
        yield Notice(
            "samples-flooded",
            f"The bed is flooded in {flooded} of the {count} cases drawn.",
            severity(flooded),
        )
    if count < (enough := math.ceil(round(2 * _MIN_TAIL_SAMPLES / (1 - confidence), 6))):
        message = f"{count} samples place the ends of the intervals poorly. Take {enough} or more."
        yield Notice("few-samples", message)


def _nominal(case: Case, find: str | None, targets: Targets | None) -> tuple[Solution, Design | None]:
    if (find is None) != (targets is None) or not isinstance(find, str | None):
        raise InputError(Fault("find", "A design here takes one input to find, and its targets", "Give both"))
    if find is None or targets is None:
        return solve(case), None
    found = design(case, find, targets, minimum=False)
    assert found.result._solution is not None
    return found.result._solution, found


@errors_in_case_units
def uncertainty(
    case: Case,
    spread: Mapping[str, Any] | None = None,
    *,
    outputs: str | Sequence[str] | None = None,
    find: str | None = None,
    targets: Targets | None = None,
    samples: int | None = None,
    seed: int | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    progress: bool = False,
    client: Any = None,
) -> Uncertainty:
    """Estimate how far the outputs may be off, by solving the case for many random draws of its inputs.

    The measured errors of the correlations and the equilibrium are included, unless the case turns them off.
    `spread` adds to the case's `[uncertainty]` table, and `samples`, `seed` and `confidence` override it.

    Args:
        case: The column.
        spread: The uncertainty of each input, by path. It is a standard deviation (`"5 %"`, `"2 K"`, or a
            number in SI) or a range `(low, high)`.
        outputs: The paths of the outputs to report. The default is every scalar output.
        find: The path of one input to design for, as in `design`. The intervals are then those of that
            design.
        targets: The targets of that design, as in `design`.
        samples: The number of cases to draw.
        seed: The seed of the random draws. The same seed gives the same study.
        confidence: The probability that each interval covers, such as 0.95.
        workers: The number of threads. The default is one for each core.
        progress: Whether to show a progress bar.
        client: A Dask client or a scheduler's address, to solve on a cluster.

    Returns:
        A study. Its `outputs` give, by path, the `nominal` value, the interval from `low` to `high`, and each
        source's fraction of the variance in `shares`. `band` holds the intervals of the profiles, and `table`
        has a row for each case drawn. With `find`, `design["value"]` is the value that meets the targets with
        the confidence asked for.

    Raises:
        InputError: A spread, an output or a target is not valid.
        SolveError: The case itself has no solution, or none of the cases drawn has one.
    """
    from scipy.special import ndtri

    check_case(case)
    pool = Workers(workers, client, progress)
    case = stated = _with_settings(case, spread, {"samples": samples, "seed": seed, "confidence": confidence})
    settings, wanted = case.uncertainty, patterns_of(outputs)
    solution, found = _nominal(case, find, targets)
    nominal, scalars = Result(solution), scalars_of(solution)
    check_patterns(wanted or (), list(scalars))
    case, sources, notices = _sources(nominal, set(spread or ()))
    unknown = found._unknowns[0]._replace(start=found.value) if found else None
    if unknown and any(unknown.path in source.paths for source in sources):
        raise InputError(Fault(unknown.path, "This input is both sought and uncertain", "Remove its spread"))

    names = [source.name for source in sources for _ in range(source.dimensions)]
    probabilities = latin_hypercube(len(names), settings.samples, settings.seed)
    job = Job(case, partial(_solve_sample, unknown, found._targets if found else ()))
    table = solve_table(job, Cases(tuple(draw(case, sources, probabilities)), False), pool)
    is_solved, scores = table["error"].isna(), ndtri(probabilities)
    if not is_solved.any():
        message = f"None of the cases drawn has a solution. The first: {table['error'][0]}"
        raise SolveError(message, "samples-failed")

    def described(path: str, value: float) -> dict[str, Any] | None:
        noise = _NOISE * case.model.tolerance
        interval = describe_output(table[path].to_numpy(), scores, names, settings.confidence, noise)
        return interval and {"nominal": value if math.isfinite(value) else None, **interval}

    # A multiple of the minimum is resolved once, so the cases drawn have no minimum among their outputs.
    paths = [path for path in scalars if path in table]
    paths = [path for path in paths if wanted is None or any(matches(path, pattern) for pattern in wanted)]
    confident = found and _confident_design(found, table[NEEDED].to_numpy(), settings.confidence)
    notices += _sample_notices(table, settings.confidence)
    return Uncertainty(
        settings.samples,
        int((~is_solved).sum()),
        settings.seed,
        settings.confidence,
        [{"name": s.name, "paths": list(s.paths), "spread": s.description} for s in sources],
        {path: interval for path in paths if (interval := described(path, scalars[path]))},
        _band(solution, table[is_solved], settings.confidence),
        {**confident, "needed": described(NEEDED, confident["nominal"])} if confident else None,
        as_entries(notices_in_units(case, notices)),
        nominal,
        table[[name for name in table if not name.startswith(_BAND)]].copy(),
        stated,
    )
