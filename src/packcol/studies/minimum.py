"""The minimum reflux, solvent or stripping gas for a separation: the rate that infinitely tall beds need.

The case's own model is solved with 10, 20, 40... transfer units in each bed, until the rate converges. So
heat effects and tangent pinches count, as they do not in Underwood's equations.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from packcol.base.constants import NORMAL_MOLAR_DENSITY
from packcol.base.errors import InputError, Notice, SolveError
from packcol.base.quoting import Quoted
from packcol.base.units import Quantity
from packcol.case.case import Case
from packcol.case.message_units import FlowMeasure
from packcol.case.sections.distillation import SPEC_NAMES, Spec
from packcol.column.solve import solve_column
from packcol.results.result import Result
from packcol.solver.roots import RootOutcome, find_root
from packcol.studies.inputs import unknown_at
from packcol.studies.targets import SeparationTarget, separation_for

REFLUX, SOLVENT, STRIPPING_GAS = "distillation.reflux_ratio", "absorber.liquid.flow", "absorber.gas.flow"
# Where a result shows each.
RATES = {REFLUX: "summary.reflux_ratio", SOLVENT: "inlets.liquid.flow", STRIPPING_GAS: "inlets.gas.flow"}
MINIMUM_TOLERANCE = 2e-3  # relative
_HEAT_SPECS = ("reflux_ratio", "boilup_ratio", "condenser_duty", "reboiler_duty")
# Tried in turn for a first solution: liquid fluxes in mol/(m2 s), and pairs of reflux ratio and D/F.
# No usual feed has a sharp split at either.
_INITIAL_FLUXES, _INITIAL_SPECS = (150.0, 5e3, 5.0), ((4.0, 0.47), (40.0, 0.13))
_TRANSFER_UNITS = (10, 20, 40, 80, 160, 320, 640, 1280)  # the slowest convergence is as their inverse
_TYPICAL_HTU, _MAX_TRANSFER_FACTOR = 0.5, 1e6  # the first in m
_MAX_FAILURES, _FAILURE_COSTS = 20, {"not-converged": 10, "out-of-reach": 4}  # a failure can take seconds
_MIN_PROGRESS = 0.02  # of the residual in one doubling, while the beds are too short at any rate
_SAME_RATE, _MAX_CONTRACTION = 1e-4, 0.9
# Of the search in ln(rate), which goes a thousandfold either way.
_HALF_WIDTH, _FIRST_STEP, _RESTART_STEP, _ROOT_TOLERANCES = 7.0, 0.2, -0.02, (1e-5, 1e-4)
# More reflux also lengthens the transfer units, so a purity may be met twice. The search starts low.
_LOW_REFLUX, _BELOW_LAST_REFLUX = Spec("reflux_ratio", 1.0), 0.9


def rate_change(path: str, rate: float) -> dict[str, Any]:
    return {path: rate if path == REFLUX else Quantity(rate, "molar_flow")}


class MinimumRate(NamedTuple):
    path: str  # the input that has this minimum
    value: float  # a ratio, or mol/s
    excess: float | None  # an estimate of the fraction by which it lies above the true limit
    measure: FlowMeasure = FlowMeasure()  # of a flow, so that a message can give it as it was typed

    def to_dict(self) -> dict[str, Any]:
        return {"path": self.path, "value": self.value, "excess": self.excess}

    def times(self, multiple: float) -> dict[str, Any]:
        return rate_change(self.path, multiple * self.value)

    @property
    def is_converged(self) -> bool:
        return self.excess is not None and self.excess < MINIMUM_TOLERANCE

    def notices(self) -> list[Notice]:
        amount = "" if self.excess is None else f", perhaps by {100 * self.excess:.2g} %"
        message = f"The {self} in the tallest beds that could be solved. The true minimum is lower{amount}."
        return [] if self.is_converged else [Notice("minimum-unsettled", message)]

    def quoted(self, rate: float) -> str:
        """A value of the same input, for the draft of a message."""
        return f"{Quoted(rate, '') if self.path == REFLUX else self.measure.quoted(rate):.5g}"

    def __str__(self) -> str:
        words = {REFLUX: "reflux ratio", SOLVENT: "liquid flow"}.get(self.path, "gas flow")
        return f"minimum {words} is {self.quoted(self.value)}"


def _flow_measure(path: str, typed: Quantity | None, result: Result) -> FlowMeasure:
    stream = result[RATES[path].removesuffix(".flow")]
    measure = FlowMeasure(path, (stream.mass_flow or 0.0) / stream.flow)
    flows = {
        "mass_flow": stream.mass_flow,
        "volume_flow": stream.volume_flow,
        "normal_volume_flow": stream.flow / NORMAL_MOLAR_DENSITY,
    }
    if typed and (flow := flows.get(typed.kind)):
        return measure._replace(kind=typed.kind, per_mole=flow / stream.flow)
    return measure


def with_specs(case: Case, specs: Sequence[Spec]) -> Case:
    """The distillation case with these specifications in place of its own."""
    changes: dict[str, Any] = dict.fromkeys(SPEC_NAMES)
    for name, value, component in specs:
        if component is not None:
            value = {**(changes[name] or {}), case.mixture.components[component]: value}
        changes[name] = value
    return case.replace({f"distillation.{name}": value for name, value in changes.items()})


def initial_result(case: Case) -> Result:
    """The column at rates that need no minimum and are unlikely to fail."""
    if case.absorber:
        flow = case.absorber.liquid.flow
        fluxes = (case.replace({SOLVENT: Quantity(flux, "molar_flux")}) for flux in _INITIAL_FLUXES)
        trials = fluxes if flow is not None and flow.kind == "times_minimum" else iter([case])
    else:
        count = 2 if case.distillation and case.distillation.reboiler != "none" else 1
        pairs = ((Spec("reflux_ratio", r), Spec("distillate_to_feed", d)) for r, d in _INITIAL_SPECS)
        trials = (with_specs(case, specs[:count]) for specs in pairs)
    errors = []
    for trial in trials:
        try:
            return Result(solve_column(trial))
        except SolveError as error:
            errors.append(error)
    raise errors[0]


def _ever_taller(case: Case, initial: Result) -> Iterator[Case]:
    """The case with each of `_TRANSFER_UNITS` in every bed, and with no pressure drop.

    Faster transfer stands for more height, which has a limit.
    """
    htus, beds = np.array(initial["profile"]["HOG"], dtype=float), np.array(initial["profile"]["bed"])
    for units in _TRANSFER_UNITS:
        changes: dict[str, Any] = {}
        for number, bed in enumerate(case.beds, 1):
            known = htus[(beds == number) & (htus > 0)]
            htu = float(np.median(known)) if len(known) else _TYPICAL_HTU
            factor = bed.transfer_factor * htu / bed.height
            changes[f"bed.{number}.transfer_factor"] = min(units * factor, _MAX_TRANSFER_FACTOR)
            changes[f"bed.{number}.pressure_drop_factor"] = 0.0
            changes[f"bed.{number}.distributor_pressure_drop"] = None
            changes[f"bed.{number}.maldistribution"] = None
        yield case.replace(changes)


def _excess(rates: list[float]) -> float | None:
    """The tail g r / (1 - r) of a geometric series: g is the last relative change, and r its contraction."""
    changes = [abs(shorter / taller - 1.0) for shorter, taller in pairwise(rates)]
    if len(changes) < 2 or changes[-1] < _SAME_RATE:
        return changes[-1] if changes else None
    contraction = min(changes[-1] / max(changes[-2], _SAME_RATE), _MAX_CONTRACTION)
    return changes[-1] * contraction / (1.0 - contraction)


class _RateSearch:
    """The rate that meets some separations, in ever taller beds. It is None where the beds are too short."""

    def __init__(self, path: str, separations: Sequence[SeparationTarget]) -> None:
        self.path, self.separations = path, separations
        self.rates: list[float] = []
        self._failures, self._best_residual = 0, math.inf
        self._last_root: float | None = None

    def _count_failure(self, error: SolveError) -> None:
        self._failures += _FAILURE_COSTS.get(error.code, 1)
        if self._failures >= _MAX_FAILURES:
            raise error

    def _root(self, case: Case, separation: SeparationTarget) -> tuple[float | None, float]:
        """The rate, or else the smallest size of the residual."""
        unknown, last = unknown_at(case, self.path), self._last_root

        @cache
        def residual(point: float) -> float:
            try:
                return separation.residual(Result(solve_column(case.replace(unknown.change_at(point)))))
            except SolveError as error:
                self._count_failure(error)
                return math.nan

        start, step = (unknown.point_of(last), _RESTART_STEP) if last else (unknown.origin, _FIRST_STEP)
        bounds = max(unknown.bounds[0], start - _HALF_WIDTH), min(unknown.bounds[1], start + _HALF_WIDTH)
        root = find_root(residual, start, bounds, *_ROOT_TOLERANCES, step)
        if root.outcome in (RootOutcome.CONVERGED, RootOutcome.DISCONTINUITY):
            return unknown.value_at(root.point), 0.0
        return None, abs(residual(root.point))

    def rate_in(self, case: Case) -> float | None:
        rates, residuals = zip(*(self._root(case, each) for each in self.separations), strict=True)
        if not any(rates):
            if not min(residuals) < self._best_residual - _MIN_PROGRESS:
                raise SolveError("Taller beds come no nearer")
            self._best_residual = min(residuals)
        self._last_root = max(filter(None, rates), default=None)
        return self._last_root

    def limit(self, case: Case, initial: Result) -> MinimumRate | None:
        found = None
        with suppress(SolveError):
            for taller in _ever_taller(case, initial):
                if (rate := self.rate_in(taller)) is not None:
                    self.rates.append(rate)
                    found = MinimumRate(self.path, rate, _excess(self.rates))
                if found and (rate is None or found.is_converged):
                    break
        return found


class _TwoSpecRefluxSearch(_RateSearch):
    """The reflux of a column fixed by two purities or recoveries.

    It is solved as it stands, but that may fail near the pinch, or find a second and higher reflux. The
    reflux is then sought at the last distillate flow that the two gave.
    """

    def __init__(self, specs: Sequence[Spec]) -> None:
        super().__init__(REFLUX, [separation_for(spec) for spec in specs])
        self._distillate: Spec | None = None
        self._solves_directly = True

    def rate_in(self, case: Case) -> float | None:
        try:
            result = Result(solve_column(case)) if self._solves_directly else None
        except SolveError as error:
            if self._distillate is None:
                # With any other code, more height comes no nearer.
                if error.code in ("bed-too-short", "not-converged"):
                    self._count_failure(error)
                    return None
                raise
            result = None
        ceiling = self.rates[-1] * (1 + _SAME_RATE) if self.rates else math.inf
        if result is not None and result[RATES[REFLUX]] < ceiling:
            self._distillate = Spec("distillate", Quantity(result["products.distillate.flow"], "molar_flow"))
            return float(result[RATES[REFLUX]]) or None
        assert self._distillate is not None
        self._solves_directly, low = False, min(_BELOW_LAST_REFLUX * self.rates[-1], _LOW_REFLUX.value)
        return super().rate_in(with_specs(case, [Spec("reflux_ratio", low), self._distillate]))


def _reflux_minima(
    case: Case, initial: Result, separations: Sequence[SeparationTarget], freed: Sequence[str]
) -> Iterator[MinimumRate | None]:
    """One for each separation at a product's given flow; else for each pair that can fix the column."""
    specs = case.distillation.specs if case.distillation else ()
    kept = [spec for spec in specs if spec.name not in (*_HEAT_SPECS, *freed)]
    held = [spec for spec in kept if spec.component is not None]
    if len(specs) == 1 or len(held) < len(kept):
        separations = [*separations, *map(separation_for, held)]
        held = [spec for spec in kept if spec.component is None]
    else:
        for chosen in combinations([each.spec for each in separations if each.spec], 2 - len(held)):
            with suppress(InputError):  # the two may not fix the column
                pair = [*held, *chosen]
                yield _TwoSpecRefluxSearch(pair).limit(with_specs(case, pair), initial)
        separations = [each for each in separations if not each.spec and len(held) == 1]
    for separation in separations:
        yield _RateSearch(REFLUX, [separation]).limit(with_specs(case, [_LOW_REFLUX, *held]), initial)


def is_stripper(result: Result) -> bool:
    """Whether the gas gains the solute over the beds, wherever that is fed."""
    profile = result["profile"]
    beds = np.array(profile["bed"])
    z, flow, y = map(np.array, (profile["z"], profile["V"], profile["y"][result["model.keys"][0]]))
    carried = [(flow * y)[beds == bed][np.argsort(z[beds == bed])] for bed in np.unique(beds)]
    return bool(sum(upward[-1] - upward[0] for upward in carried) > 0)


def find_minimum(
    case: Case, initial: Result, separations: Sequence[SeparationTarget], freed: Sequence[str] = ()
) -> MinimumRate | None:
    """The minimum rate that meets every separation, or None.

    `initial` is any result with the beds of `case`. `freed` names specifications that need not hold.
    """
    if case.absorber:
        path = STRIPPING_GAS if is_stripper(initial) else SOLVENT
        inlets = {SOLVENT: case.absorber.liquid, STRIPPING_GAS: case.absorber.gas}
        fixed = [key for key, inlet in inlets.items() if key == path or inlet.flow is None]
        case = case.replace({key: Quantity(initial[RATES[key]], "molar_flow") for key in fixed})
        minima = [_RateSearch(path, [separation]).limit(case, initial) for separation in separations]
        measure = _flow_measure(path, inlets[path].flow, initial)
        minima = [each and each._replace(measure=measure) for each in minima]
    else:
        minima = list(_reflux_minima(case, initial, separations, freed))
    return max(filter(None, minima), key=lambda minimum: minimum.value, default=None)
