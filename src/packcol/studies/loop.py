"""An absorber with its regenerator: the closed loop of a solvent.

The loop is torn at the lean solvent, whose flow, strength and temperature the case gives. Its loadings and
the cross exchanger's duty are found by substitution with Anderson's (1965) acceleration.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, SolveError
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.column.build.absorber import AbsorberModel
from packcol.column.build.physics import physics_for
from packcol.column.build.sides import side_equipment
from packcol.column.build.stripper import StripperModel, is_stripper
from packcol.column.solution import GalerkinSolution, Solution
from packcol.column.solve import solve_column
from packcol.column.solve_stripper import solve_stripper
from packcol.column.stream import Stream, describe_by_enthalpy, update_enthalpy
from packcol.flux.point import Energy
from packcol.properties.aqueous.catalog import hardly_ionizes
from packcol.properties.building.electrolytes import Chemistry
from packcol.properties.structs import Equilibrium
from packcol.results.chemistry import chemistry_summary
from packcol.solver.roots import RootOutcome, find_root
from packcol.studies.inputs import logit

_SHARED_TABLES = ("format", "mixture", "model", "component", "pair", "packing")
_LOADING_RANGE, _USUAL_LOADING, _MIN_LOADING = (1e-4, 1.0), 0.2, 1e-9
_MAX_PASSES, _MEMORY, _MAX_STEP = 40, 3, 0.7
_CLOSURE = 10.0  # times the tolerance of a column
_PUMP_MARGIN = 1.5  # the rich solvent is pumped to this times its bubble pressure
_SCALE = 100.0  # K, which counts as much as a change of 1 in the logarithm of a loading
_NOTABLE = 0.01  # of a component's flow in the loop
_NO_PAIR = Fault(
    "regenerator",
    "A regenerator strips an acid gas from an amine or an alkali, and this absorber has no such pair",
    "Remove it, or feed both",
)


class _Pass(NamedTuple):
    """Once round the loop."""

    absorber: Solution
    stripper: Solution
    exchanged: float  # W
    torn: Array  # the logarithms of the lean loadings, and the scaled temperature of the stripper's feed


def _model_of(solution: Solution) -> Any:
    return solution.model


class _Loop:
    def __init__(self, case: Case) -> None:
        assert case.regenerator is not None
        self.case, self.given, physics = case, case.regenerator, physics_for(case)
        self.mixture, model = physics.mixture, AbsorberModel(physics)
        chemistry, self.key = self.mixture.chemistry, int(model.beds[0].first_key)
        assert chemistry is not None
        self.absorbents = chemistry.absorbents
        self.feed, self.path = self._solvent_inlet(model)
        # Steam drives off only the weakest acids. Any other stays as it is typed, and its gain is purged.
        weak = (i for i in chemistry.acid_gases if i == self.key or hardly_ionizes(chemistry.solutes[i]))
        self.gases = [i for i in weak if model.amounts[i]]
        if self.key not in self.gases:
            raise InputError(_NO_PAIR, case.source)
        self._check_solvent(chemistry)
        if physics.energy != Energy.BALANCE:
            problem = "A loop needs the energy balance"
            raise InputError(
                Fault("model.energy", problem, "Remove this key", case.model.energy), case.source
            )
        lean = self.lean(model).flows
        self.typed = lean[self.gases] / lean[self.absorbents].sum()
        self.place = self.gases.index(self.key)
        if not (self.typed[self.place] or self.given.capture or self.given.reboiler_duty):
            key = f"{self.path}.loading.{self.mixture.names[self.key]}"
            fix = "Give it, or give regenerator.capture or regenerator.reboiler_duty"
            raise InputError(Fault(key, "No regenerator strips a solvent to nothing", fix), case.source)
        self._absorbed: tuple[bytes, Solution] | None = None
        self._last: Solution | None = None

    def _solvent_inlet(self, model: AbsorberModel) -> tuple[int | None, str]:
        """The index of the feed that brings the solvent, as below a water wash, or None; and its path."""
        feeds = {k: feed.flows for k, feed in enumerate(model.sides.feeds) if feed is not None}
        inlets = [
            k for k, flows in ({None: model.fed.liquid} | feeds).items() if flows[self.absorbents].any()
        ]
        paths = ["absorber.liquid" if k is None else f"feed.{k + 1}" for k in inlets]
        if len(inlets) > 1:
            problem = f"A loop returns its solvent to one inlet, and {paths[0]} already brings it"
            raise InputError(Fault(paths[1], problem, "Feed it in one place"), self.case.source)
        if not inlets:
            raise InputError(_NO_PAIR, self.case.source)
        return inlets[0], paths[0]

    def _check_solvent(self, chemistry: Chemistry) -> None:
        """The loop finds the lean solvent's gas, so nothing else may give that."""
        assert self.case.absorber is not None
        given: Any = self.case.absorber.liquid if self.feed is None else self.case.feeds[self.feed]
        for i in (i for i, amount in enumerate(given.composition.amounts) if amount):
            if chemistry.as_totals[i, self.gases].any():
                key = f"{self.path}.composition.{self.mixture.names[i]}"
                instead = "it" if i in self.gases else "its base, as KOH for K2CO3, with the gas"
                fix = f"Give {instead} in {self.path}.loading"
                fault = Fault(key, "In a loop the lean solvent's gas is a loading", fix)
                raise InputError(fault, self.case.source)
        for name in (name for name in ("pH", "alkalinity") if getattr(given, name) is not None):
            problem = "In a loop this follows from the solvent and its lean loading"
            raise InputError(Fault(f"{self.path}.{name}", problem, "Remove it"), self.case.source)

    def lean(self, absorber: Any) -> Stream:
        return absorber.liquid if self.feed is None else absorber.sides.feeds[self.feed].liquid

    def absorb(self, ln_loadings: Array) -> Solution:
        """The typed liquid's solvent, with these loadings."""
        if self._absorbed is None or self._absorbed[0] != ln_loadings.tobytes():
            loadings = zip(self.gases, np.exp(ln_loadings).tolist(), strict=True)
            changes = {f"{self.path}.loading.{self.mixture.names[i]}": loading for i, loading in loadings}
            self._absorbed = ln_loadings.tobytes(), solve_column(self.case.replace(changes))
        return self._absorbed[1]

    def with_capture(self, ln_loadings: Array) -> Array:
        """The same loadings, but for the key's, which gives the capture."""
        target, trial, tolerance = self.given.capture, ln_loadings.copy(), self.case.model.tolerance
        assert target is not None

        def capture(ln_loading: float) -> float:
            trial[self.place] = ln_loading
            return chemistry_summary(self.absorb(trial))["capture"] or 0.0

        def residual(ln_loading: float) -> float:
            return math.asinh(logit(min(max(capture(ln_loading), 1e-9), 1.0 - 1e-12)) - logit(target))

        bounds = math.log(_LOADING_RANGE[0]), math.log(_LOADING_RANGE[1])
        root = find_root(
            residual, float(ln_loadings[self.place]), bounds, _CLOSURE * tolerance, tolerance, 0.05
        )
        reached = capture(root.point)
        if root.outcome not in (RootOutcome.CONVERGED, RootOutcome.DISCONTINUITY):
            advice = (
                "Raise the solvent's flow, or add height" if reached < target else "Lower the solvent's flow"
            )
            raise SolveError(
                f"regenerator.capture = {target:.4g} is out of reach. The nearest is {reached:.4g}, "
                f"at a lean loading of {math.exp(root.point):.2g}. {advice}.",
                "out-of-reach",
            )
        return trial

    def at_temperature(self, stream: Stream, temperature: float) -> Stream:
        (changed := stream.copy()).temperature = temperature
        update_enthalpy(self.mixture.data, changed, Equilibrium.new())
        return changed

    def with_heat(self, stream: Stream, heat: float) -> Stream:
        (changed := stream.copy()).enthalpy += heat
        describe_by_enthalpy(self.mixture.data, changed, Equilibrium.new())
        return changed

    def exchanged(self, rich: Stream, lean: Stream) -> float:
        """The cross exchanger's duty in W: the most that leaves the approach at both of its ends."""
        rich, lean = self.with_heat(rich, 0.0), self.at_temperature(lean, lean.temperature)
        by_cold_end = (
            lean.enthalpy - self.at_temperature(lean, rich.temperature + self.given.approach).enthalpy
        )
        by_hot_end = (
            self.at_temperature(rich, lean.temperature - self.given.approach).enthalpy - rich.enthalpy
        )
        return max(min(by_cold_end, by_hot_end), 0.0)

    def _stripper_case(self, rich: Stream, lean: Stream) -> Case:
        given, names, tables = self.given, self.mixture.names, self.case.to_dict()
        flows, own = np.maximum(rich.flows[: len(names)], 0.0), tables["regenerator"]
        x = flows / flows.sum()
        bubble = self.mixture.saturation_pressure(x, rich.temperature, is_liquid=True)
        boiling = max(bubble.pressure if bubble else rich.pressure, given.pressure)
        feed = {
            "below_bed": given.feed_below_bed,
            "flow": f"{float(flows.sum())!r} mol/s",
            "composition": {
                name: fraction for name, fraction in zip(names, x.tolist(), strict=True) if fraction
            },
            "temperature": f"{float(rich.temperature)!r} K",
            "pressure": f"{_PUMP_MARGIN * boiling:.6g} Pa",
        }
        # The make-up of amine brings no gas, so the bottoms hold all that the lean solvent has.
        amine = (rich if self._last is None else _model_of(self._last).bottoms).flows[self.absorbents].sum()
        spec = {"bottoms_loading": {names[self.key]: float(lean.flows[self.key] / amine)}}
        column = {key: own[key] for key in ("diameter", "pressure", "heat_loss") if key in own}
        shared = {name: tables[name] for name in _SHARED_TABLES if name in tables}
        return Case.from_dict(
            shared
            | {
                "title": "The regenerator",
                "mixture": shared["mixture"] | {"components": list(names), "chemistry": "aqueous"},
                "column": column | {"keys": [names[self.key], names[self.mixture.spec.solvent or 0]]},
                "bed": own["bed"],
                "feed": [feed],
                "distillation": {
                    "condenser": "partial",
                    "condenser_temperature": f"{given.condenser_temperature!r} K",
                }
                | ({"reboiler_duty": own["reboiler_duty"]} if given.reboiler_duty else spec),
            }
        )

    def strip(self, rich: Stream, lean: Stream) -> Solution:
        try:
            physics = physics_for(self._stripper_case(rich, lean))
            if not is_stripper(physics, sides := side_equipment(physics)):
                raise InputError(
                    Fault("", "A regenerator needs a solvent that is water with amines", "Remove it")
                )
            start = self._last.profile if isinstance(self._last, GalerkinSolution) else None
            self._last = solve_stripper(StripperModel(physics, sides), start)
        except InputError as error:
            faults = (replace(f, key=f"regenerator.{_own_key(f.key)}".rstrip(".")) for f in error.faults)
            raise InputError(faults, self.case.source) from None
        except SolveError as error:
            message = re.sub(r"distillation\.bottoms_loading\S* =", "a lean loading of", error.draft)
            message = message.replace("distillation.", "regenerator.")
            raise SolveError(f"In the regenerator: {message}", error.code) from None
        return self._last

    def once_round(self, torn: Array) -> _Pass:
        absorber = self.absorb(torn[:-1])
        lean, rich = self.lean(_model_of(absorber)), _model_of(absorber).products[1]
        feed = self.at_temperature(rich, _SCALE * torn[-1])
        stripper = self.strip(feed, lean)
        bottoms = _model_of(stripper).bottoms
        ln_loadings = np.log(
            np.maximum(bottoms.flows[self.gases] / lean.flows[self.absorbents].sum(), _MIN_LOADING)
        )
        if not self.given.reboiler_duty:
            ln_loadings[self.place] = torn[self.place]
        heated = self.with_heat(rich, self.exchanged(rich, bottoms))
        return _Pass(
            absorber,
            stripper,
            feed.enthalpy - rich.enthalpy,
            np.append(ln_loadings, heated.temperature / _SCALE),
        )

    def first_tear(self) -> Array:
        """The typed loadings, and a lean solvent that leaves the reboiler at its bubble point."""
        loadings = np.maximum(self.typed, _MIN_LOADING)
        loadings[self.place] = self.typed[self.place] or _USUAL_LOADING
        ln_loadings = self.with_capture(np.log(loadings)) if self.given.capture else np.log(loadings)
        model, count = _model_of(self.absorb(ln_loadings)), self.mixture.count
        lean, rich = self.lean(model), model.products[1]
        if not rich.flows[self.key] > lean.flows[self.key]:
            message = f"At a lean loading of {loadings[self.place]:.3g} the solvent takes up no"
            raise SolveError(f"{message} {self.mixture.names[self.key]}. Lower that loading.", "out-of-reach")
        bubble = self.mixture.bubble_point(lean.flows[:count] / lean.flows.sum(), self.given.pressure)
        heat = self.exchanged(rich, self.at_temperature(lean, bubble.temperature)) if bubble else 0.0
        return np.append(ln_loadings, self.with_heat(rich, heat).temperature / _SCALE)

    def closed(self) -> _Pass:
        tears, residuals, torn = list[Array](), list[Array](), self.first_tear()
        for _ in range(_MAX_PASSES):
            found = self.once_round(torn)
            # A loading counts by its size beside the key's.
            weights = np.append(
                np.minimum(np.exp(np.maximum(torn, found.torn)[:-1] - torn[self.place]), 1.0), 1.0
            )
            if np.abs((found.torn - torn) * weights).max() < self.case.model.tolerance:
                return found
            tears, residuals = [*tears[-_MEMORY:], torn], [*residuals[-_MEMORY:], found.torn - torn]
            torn = found.torn + _acceleration(tears, residuals)
            if self.given.capture and len(self.gases) > 1:
                torn[:-1] = self.with_capture(torn[:-1])
        raise SolveError(
            f"The loop did not close in {_MAX_PASSES} passes. A gas that the regenerator cannot strip may be "
            "building up in it. Solve the absorber and the stripper apart to see.",
            "not-converged",
        )


def _own_key(key: str) -> str:
    """From a key of the stripper's case to that of [regenerator]."""
    return (
        "feed_below_bed"
        if key.endswith("below_bed")
        else key.removeprefix("column.").removeprefix("distillation.")
    )


def _acceleration(tears: list[Array], residuals: list[Array]) -> Array:
    """What to add to a plain substitution, from the latest passes that were near each other."""
    if len(tears) < 2 or np.abs(residuals[-2]).max() > _MAX_STEP:
        return np.zeros_like(tears[-1])
    count = min(len(tears), int(np.count_nonzero(residuals[-1])) + 1)
    changes, moves = np.diff(residuals[-count:], axis=0).T, np.diff(tears[-count:], axis=0).T
    step = -(moves + changes) @ np.linalg.lstsq(changes, residuals[-1], rcond=1e-8)[0]
    return step * (residuals[-1] != 0) * _MAX_STEP / max(np.abs(step).max(), _MAX_STEP)


def _open_loop_notices(loop: _Loop, make_up: Array, lean: Array, rich: Array) -> Iterator[Notice]:
    names = loop.mixture.names
    for i in (
        i for i in np.flatnonzero(-make_up > _NOTABLE * rich).tolist() if i != loop.mixture.spec.solvent
    ):
        yield Notice(
            "loop-not-closed",
            f"{100 * -make_up[i] / rich[i]:.0f} % of the {names[i]} in the rich solvent is left after the "
            "regenerator. It would build up in the loop, and is taken to be purged instead.",
        )
    for i in (i for i in loop.absorbents if make_up[i] > _NOTABLE * lean[i]):
        yield Notice(
            "loop-not-closed",
            f"{100 * make_up[i] / lean[i]:.0f} % of the {names[i]} leaves the loop in each pass. It is taken "
            "to be replaced, and nothing is spent on regenerating it.",
        )


def solve_loop(case: Case) -> Solution:
    """The absorber's solution, which holds the regenerator's."""
    loop = _Loop(case)
    solution, stripper, exchanged, _ = loop.closed()
    absorber, regenerator, count = _model_of(solution), _model_of(stripper), loop.mixture.count
    lean, rich = loop.lean(absorber), absorber.products[1]
    bottoms = loop.at_temperature(regenerator.bottoms, regenerator.bottoms.temperature)
    make_up = (lean.flows - bottoms.flows)[:count]
    x = lean.flows[:count] / lean.flows.sum()
    as_lean = loop.mixture.partial_enthalpies(x, lean.temperature, lean.pressure, is_liquid=True)
    solution.regenerator, solution.physics = stripper, solution.physics._replace(case=case)
    stripper.part_of = case
    solution.loop = {
        "reboiler_duty": regenerator.reboiler.duty,
        "condenser_duty": regenerator.condenser.duty,
        "cross_exchanger_duty": exchanged,
        "cooler_duty": lean.enthalpy - float(make_up @ as_lean) - (bottoms.enthalpy - exchanged),
        "reboiler_temperature": bottoms.temperature,
        "rich_temperature": loop.with_heat(rich, exchanged).temperature,
        "lean_temperature": loop.with_heat(bottoms, -exchanged).temperature,
        "make_up": dict(zip(loop.mixture.names, (make_up * loop.mixture.molar_masses).tolist(), strict=True)),
    }
    solution.summary["specific_reboiler_duty"] = chemistry_summary(stripper)["specific_reboiler_duty"]
    solution.notices += _open_loop_notices(loop, make_up, lean.flows[:count], rich.flows[:count])
    return solution
