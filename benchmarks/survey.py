"""Whether specifications that are known to be feasible converge unaided. It writes docs/convergence.md."""

import argparse
import math
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import packcol
from benchmarks.random_columns import random_column
from benchmarks.timing import shown
from packcol.base.files import write_whole
from packcol.case.sections.distillation import SPEC_NAMES

TOLERANCE = 1e-6
PAIRS_PER_COLUMN = 3
_MIN_FRACTION = 1e-7  # of an impurity that is specified
# Specifications leave the reflux open if this much more of it moves neither by this much, in its log odds.
_MORE_REFLUX, _UNMOVED = 1.25, 1e-4
_MAX_RESIDUAL = 1e-3  # in the same logarithms

_UNSEEN_SEEDS, _COLUMNS = 20_000, 730  # the solver was tuned on lower seeds
_CHECKED_EVERY, _WARMING_COLUMNS, _SLOWEST_LISTED = 4, 25, 5
PAGE = Path(__file__).parent.parent / "docs" / "convergence.md"
TEMPLATE = """# Convergence

This page reports how often packcol solves difficult columns without any help from the user, and how long it
takes. The test is a survey of random columns, with specifications that are known to be feasible.

Of those specifications, {good:.2f} % either converged or were correctly reported as not determining the
column. The target is {target} %, with no wrong answer and no failure that is blamed on a false cause.
packcol {standing} this target.

The command below runs the survey and writes this page. It takes about 40 minutes on one core.

```sh
.venv/bin/python -m benchmarks.survey
```

## Method

### The columns

`benchmarks/random_columns.py` generates {columns} columns, from consecutive random seeds that start at
{first_seed}. The solver was tuned on lower seeds, and not on these. No column is given starting values.

- Each column has 2 to 12 components, drawn from {chemicals} industrial chemicals.
- It has 1 to 5 beds, at a pressure of 0.02 to 22 bar.
- It has up to three feeds. It may also have draws, exchangers, pump-arounds, a partial condenser with a
  dissolved gas, live steam or a decanter.
- Half of the distillations are close to a sharp split.
- One column in fourteen is an absorber, whose gas enters at up to 650 K.

### The specifications

Each column is first solved as it was generated. For a distillation, that means with a given reflux ratio and
distillate flow rate.

Three other sets of specifications are then read off each distillation's solution, and the column is solved
again for each set. Because they come from a solution, these specifications are known to be feasible, so a
failure is the solver's fault. About half of them are purities or recoveries. These may be of any component,
and go down to 0.1 ppm.

### How an outcome is judged

An answer is **wrong** in any of these cases:

- A component's balance is off by more than 1e-8 of its feed, or the energy balance by more than 1e-6.
- The logarithm of a specified quantity is off by more than 1e-3.
- A mole fraction at an end of the column changes by more than the tolerance when the column is solved again
  with a tolerance 100 times tighter. This check is made on every fourth column.

The error `specs-degenerate` says that the specifications do not determine the reflux. It is counted as
**right** if a column with 1.25 times more or less reflux also meets both specifications, to within 1e-4 in
their logarithms.

The error `not-converged` admits a failure and names no cause. Any other error claims that feasible
specifications cannot be met, and so is counted as a **false cause**.

## Outcomes

The table counts the solves by their outcome. An outcome that never occurred has no row.

| outcome | as generated | with specifications read off the solution |
|---|---|---|
{rows}

The solves in the last column took a median of {median} of processor time, and 9 in 10 took under {slow}.
The slowest, including those that failed, took {worst}. That is {ratio:.0f} times the median, and the target
is at most 200 times.
"""
_TARGET = 99.8  # % of the feasible specifications
GOOD = ("converged", "rightly specs-degenerate")

Spec = tuple[str, str | None]  # a key of [distillation], and its component


class Outcome(NamedTuple):
    seed: int
    specs: tuple[Spec, ...]  # none for the column as it is given
    verdict: str
    seconds: float


def _flows(stream: Any, name: str) -> float:
    return float(stream.flow * (stream.composition[name] or 0.0)) if stream.flow else 0.0


def value_of(result: packcol.Result, spec: Spec) -> float:
    key, name = spec
    product, _, measure = key.partition("_")
    if name is not None:
        stream = result.products[product]
        fed = sum(_flows(feed, name) for feed in result.feeds)
        return stream.composition[name] if measure == "purity" else _flows(stream, name) / fed
    if measure == "ratio":
        return float(result.summary[key])
    return float(abs(result.duties[product]) if measure == "duty" else result.products[product].flow)


def _logarithm(result: packcol.Result, spec: Spec) -> float:
    value = max(value_of(result, spec), 1e-300)
    return math.log(value / max(1 - value, 1e-300) if spec[1] else value)


def with_specs(result: packcol.Result, specs: tuple[Spec, ...]) -> packcol.Case:
    """The result's case with these specifications, at the result's values."""
    changes: dict[str, Any] = dict.fromkeys(SPEC_NAMES)
    for key, name in specs:
        value, unit = value_of(result, (key, name)), "W" if "duty" in key else "" if "_" in key else "mol/s"
        changes[key] = (
            {**(changes[key] or {}), name: value} if name else f"{value!r} {unit}" if unit else value
        )
    return result.case.replace({f"distillation.{key}": value for key, value in changes.items()})


def _other_specs(result: packcol.Result, rng: np.random.Generator) -> Iterator[tuple[Spec, ...]]:
    """About half are purities or recoveries, down to a tenth of a ppm."""
    section = result.case.distillation
    assert section is not None
    barred = {"reflux_ratio"} if section.decanter else set()
    barred |= {"boilup_ratio", "reboiler_duty"} if section.reboiler == "none" else set()
    keys = ("reflux_ratio", "boilup_ratio", "distillate", "bottoms", "condenser_duty", "reboiler_duty")
    plain: list[Spec] = [(key, None) for key in keys if key not in barred]
    fractions: list[Spec] = [
        (key, name)
        for key in SPEC_NAMES[-4:]
        for name in result.components
        if _MIN_FRACTION < value_of(result, (key, name)) < 1 - _MIN_FRACTION
    ]
    while True:
        pools = [fractions if fractions and rng.random() < 0.55 else plain for _ in section.specs]
        specs = tuple(pool[rng.integers(len(pool))] for pool in pools)
        if len(set(specs)) == len(specs) and {key for key, _ in specs} != {"distillate", "bottoms"}:
            yield specs


def _is_degenerate(result: packcol.Result, specs: tuple[Spec, ...]) -> bool:
    """Whether the same column, with more reflux or less, still meets both as one of them is held."""
    if len(specs) < 2:
        return False
    for factor in (_MORE_REFLUX, 1 / _MORE_REFLUX):
        for held in (("distillate", None), *specs):
            try:
                case = with_specs(result, (("reflux_ratio", None), held))
                other = packcol.simulate(
                    case.replace({"distillation.reflux_ratio": factor * result.summary.reflux_ratio})
                )
            except (packcol.SolveError, packcol.InputError):
                continue
            if all(abs(_logarithm(other, spec) - _logarithm(result, spec)) < _UNMOVED for spec in specs):
                return True
    return False


def _fractions(result: packcol.Result) -> np.ndarray:
    return np.array([list(end.composition.values()) for end in (result.top.vapor, result.bottom.liquid)])


def _accuracy(result: packcol.Result) -> str:
    if result.solver.error_estimate > TOLERANCE:
        return "converged, with a warning on the tolerance"
    try:
        tighter = _fractions(packcol.simulate(result.case.replace({"model.tolerance": TOLERANCE / 100})))
    except packcol.SolveError:
        return "converged, but not at the tighter tolerance"
    allowed = TOLERANCE * np.minimum(1.0, 1000 * (tighter + 1e-11))
    return (
        "converged"
        if (np.abs(_fractions(result) - tighter) <= allowed).all()
        else "wrong: outside the tolerance"
    )


def _timed(case: packcol.Case) -> tuple[packcol.Result | packcol.SolveError, float]:
    start = time.process_time()
    try:
        return packcol.simulate(case), time.process_time() - start
    except packcol.SolveError as error:
        return error, time.process_time() - start


def _verdict(
    found: packcol.Result | packcol.SolveError, known: packcol.Result, specs: tuple[Spec, ...]
) -> str:
    if isinstance(found, packcol.SolveError):
        if found.code == "specs-degenerate":
            return (
                "rightly specs-degenerate"
                if _is_degenerate(known, specs)
                else "false cause (specs-degenerate)"
            )
        return found.code if found.code == "not-converged" else f"false cause ({found.code})"
    if found.balance.mass > 1e-8 or found.balance.energy > 1e-6:
        return "wrong: a balance is open"
    if any(abs(_logarithm(found, spec) - _logarithm(known, spec)) > _MAX_RESIDUAL for spec in specs):
        return "wrong: a specification is missed"
    return "converged"


def survey_column(seed: int, checks_accuracy: bool = True) -> Iterator[Outcome]:
    case = packcol.Case.from_dict(random_column(seed))
    packcol.Mixture.from_case(case)  # which is built once, and not timed
    known, seconds = _timed(case)
    if isinstance(known, packcol.SolveError):
        yield Outcome(seed, (), f"no solution ({known.code})", seconds)
        return
    verdict = _verdict(known, known, ())
    yield Outcome(
        seed, (), _accuracy(known) if checks_accuracy and verdict == "converged" else verdict, seconds
    )
    if case.distillation is None:
        return
    tried: set[frozenset[Spec]] = set()
    for _, specs in zip(range(20), _other_specs(known, np.random.default_rng([seed, 1])), strict=False):
        try:
            respecified = with_specs(known, specs)
        except packcol.InputError:  # one follows from the other
            continue
        if len(tried) < PAIRS_PER_COLUMN and frozenset(specs) not in tried:
            tried.add(frozenset(specs))
            found, seconds = _timed(respecified)
            yield Outcome(seed, specs, _verdict(found, known, specs), seconds)


def _listed(seed: int) -> list[Outcome]:
    outcomes = list(survey_column(seed, checks_accuracy=seed % _CHECKED_EVERY == 0))
    for outcome in (outcome for outcome in outcomes if outcome.verdict not in GOOD):
        print(outcome, flush=True)
    return outcomes


def _compile() -> None:
    """Load every kernel, so that no solve is timed with that."""
    for name in ("methanol-water", "butanol-decanter", "intercooled-absorber", "quench"):
        packcol.simulate(packcol.load_case(name))
    for seed in range(_WARMING_COLUMNS):
        _timed(packcol.Case.from_dict(random_column(seed)))


def page(outcomes: list[Outcome], seeds: range) -> str:
    given, read_off = ([each for each in outcomes if bool(each.specs) == has] for has in (False, True))
    counts = [Counter(each.verdict for each in own) for own in (given, read_off)]
    verdicts = [verdict for verdict, _ in (counts[0] + counts[1]).most_common()]
    rows = [f"| {verdict} | {counts[0][verdict]} | {counts[1][verdict]} |" for verdict in verdicts]
    median, slow, worst = np.percentile([each.seconds for each in read_off], [50, 90, 100])
    good = 100 * sum(counts[1][verdict] for verdict in GOOD) / len(read_off)
    is_honest = not any(verdict.startswith(("wrong", "false cause")) for verdict in verdicts)
    return TEMPLATE.format(
        columns=len(seeds),
        first_seed=seeds[0],
        chemicals=len({name for seed in seeds for name in random_column(seed)["mixture"]["components"]}),
        rows="\n".join([*rows, f"| all | {len(given)} | {len(read_off)} |"]),
        good=good,
        target=_TARGET,
        standing="meets" if good >= _TARGET and is_honest else "misses",
        median=shown(median),
        slow=shown(slow),
        worst=shown(worst),
        ratio=worst / median,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--columns", type=int, default=_COLUMNS)
    parser.add_argument(
        "--first-seed", type=int, default=_UNSEEN_SEEDS, help="any other only prints the page"
    )
    parser.add_argument("--workers", type=int, help="by default, one for each core")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.columns)
    with ProcessPoolExecutor(arguments.workers, initializer=_compile) as pool:
        outcomes = [outcome for own in pool.map(_listed, seeds) for outcome in own]
    print(*sorted(outcomes, key=lambda outcome: -outcome.seconds)[:_SLOWEST_LISTED], sep="\n")
    print(text := page(outcomes, seeds))
    if seeds == range(_UNSEEN_SEEDS, _UNSEEN_SEEDS + _COLUMNS):
        write_whole(PAGE, text.encode())


if __name__ == "__main__":
    main()
