"""One solved column, and how it would change with its reflux and its split.

Its coordinates are ln(R), and the log odds of one component's recovery: the one that a change of the
distillate moves most. Unlike the distillate's flow, those odds go on changing smoothly through a sharp split.
A column with one end has the second coordinate alone. Over a still or with a decanter, the coordinates are
the logarithms of the ends' own ratios.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from packcol.base.numerics import Array
from packcol.column.build.specified import SpecifiedModel
from packcol.column.equipment.specification import Specification, Specified
from packcol.solver.boundary_value import NotConverged
from packcol.solver.newton import Newton
from packcol.solver.problem import Profile

_PERTURBATION, _MAX_DIFFERENCE = 1e-4, 1e-3  # of a specification's logarithm, and of a split
_MIN_FLOW = 0.01  # of a component's floor as a trace
# Beyond these log odds a fraction is only known to be extreme. More reflux is taken to make it more so.
_MAX_LOG_ODDS, _UNRESOLVED_REFLUX_SLOPE = 25.0, 5.0
# Of a ratio, a flow or a duty. Beside a fraction it is all but held, so that the two make no compromise.
_WEIGHT, _HELD_WEIGHT = 10.0, 200.0


class Reading(NamedTuple):
    """What is read off a column's ends. Components that are not fed are left out."""

    log_values: Array  # of the specifications that are wanted
    ln_ratios: Array
    distillate: Array  # mol/s
    bottoms: Array
    drawn: Array

    @property
    def splits(self) -> Array:
        """ln(d / (b + w)) of each component, and then ln((d + w) / b), where w is its flow in the draws."""
        d, b, w = self.distillate, self.bottoms, self.drawn
        return np.log(np.concatenate([d / (b + w), (d + w) / b]))

    @property
    def divided(self) -> Array:
        """For each split, the smaller of its two flows."""
        d, b, w = self.distillate, self.bottoms, self.drawn
        return np.concatenate([np.minimum(d, b + w), np.minimum(d + w, b)])


class Slopes(NamedTuple):
    """Of a `Reading`, each as [quantity, coordinate]."""

    log_values: Array
    splits: Array
    split: int  # the one that is a coordinate, or -1


class OperatingPoint:
    """A profile that meets `met`, on the way to `wanted`. `weights` say how much each of those counts."""

    def __init__(
        self,
        model: SpecifiedModel,
        profile: Profile,
        met: list[Specification],
        wanted: list[Specification],
        weights: Array | None = None,
    ) -> None:
        self.model, self.problem, self.profile = model, model.problem, profile
        self.met, self.wanted, self.present = met, wanted, np.flatnonzero(model.amounts)
        is_fraction = np.array([spec.is_fraction for spec in wanted], dtype=bool)
        usual = np.where(is_fraction, 1.0, _HELD_WEIGHT if is_fraction.any() else _WEIGHT)
        self.weights = usual if weights is None else weights
        self.targets = np.array([spec.log_value for spec in wanted])
        self._border = np.concatenate([profile.outlets.ravel(), profile.parameters])
        self.reading = self._read(self._border)
        limits = np.where(is_fraction, np.maximum(_MAX_LOG_ODDS, abs(self.targets) + 1), np.inf)
        self.is_resolved = abs(self.reading.log_values) < limits
        self.residuals = np.clip(self.reading.log_values, -limits, limits) - self.targets
        self.flows = model.internal_flows(profile)

    def moved_to(self, profile: Profile, met: list[Specification]) -> "OperatingPoint":
        """Another point on the same way."""
        return OperatingPoint(self.model, profile, met, self.wanted, self.weights)

    def _read(self, border: Array) -> Reading:
        model, present = self.model, self.present
        model.specify(self.wanted)
        model.evaluate_border(border)
        floors = _MIN_FLOW * model.trace_floors[present]
        distillate, bottoms = (
            np.maximum(s.flows[present], floors) for s in (model.distillate, model.bottoms)
        )
        drawn = sum((np.maximum(draw.drawn.flows[present], 0.0) for draw in model.sides.draws), 0.0 * floors)
        return Reading(model.log_values(), model.ln_ratios(), distillate, bottoms, drawn)

    def norm(self, residuals: Array) -> float:
        return float(np.linalg.norm(residuals * self.weights))

    @property
    def distance(self) -> float:
        """From the specifications that are wanted."""
        return self.norm(self.residuals)

    @property
    def distillate(self) -> float:
        return float(self.reading.distillate.sum())

    @property
    def reflux_ratio(self) -> float:
        return self.flows.reflux / self.distillate

    @property
    def achieved(self) -> list[Specification]:
        """The wanted specifications, at the values that they have here."""
        return [spec.at_log_value(x) for spec, x in zip(self.wanted, self.reading.log_values, strict=True)]

    @property
    def ratios(self) -> list[Specification]:
        """The reflux ratio and the boil-up ratio here, of the ends that have one."""
        ratios = zip(self.model.ends_at_top, np.exp(self.reading.ln_ratios).tolist(), strict=True)
        return [Specification(Specified.RATIO, at_top, ratio) for at_top, ratio in ratios]

    def restore(self) -> None:
        """Put the model back as it was at this point."""
        self.model.problem = self.problem
        self.model.specify(self.met)
        self.model.evaluate_border(self._border)

    def _sensitivities(self) -> list[Array]:
        """Of the log values, the ratios and the splits to each of `met`, by the linearized equations."""
        self.restore()
        newton = Newton(self.problem, self.profile, self.model.statistics)
        base, splits, columns = newton.border_after_step(), self.reading.splits, []
        for changed, spec in enumerate(self.met):
            nudged = spec.at_log_value(spec.log_value + _PERTURBATION)
            self.model.specify([nudged if k == changed else other for k, other in enumerate(self.met)])
            step = newton.border_after_step() - base
            # Next to a sharp split, a small change of flow moves the traces far.
            moved = abs(self._read(self._border + step).splits - splits)[abs(splits) < _MAX_LOG_ODDS]
            scale = _MAX_DIFFERENCE / moved.max(initial=_MAX_DIFFERENCE)
            ahead, behind = (self._read(self._border + way * step) for way in (scale, -scale))
            changes = ahead.log_values - behind.log_values, ahead.ln_ratios - behind.ln_ratios
            columns.append(
                [change / (2 * scale * _PERTURBATION) for change in (*changes, ahead.splits - behind.splits)]
            )
        return [np.transpose(field) for field in zip(*columns, strict=True)]

    @cached_property
    def slopes(self) -> Slopes:
        """Raises `NotConverged` where the equations are singular."""
        log_values, coordinates, splits = self._sensitivities()
        chosen, is_resolved = -1, abs(self.reading.splits) < _MAX_LOG_ODDS
        if self.model.splits_feed:
            # The direction in which the reflux ratio stays as it is.
            across = np.array([-coordinates[0, 1], coordinates[0, 0]]) if len(self.met) == 2 else np.ones(1)
            chosen = int(np.argmax(abs(splits @ across) * np.sqrt(self.reading.divided) * is_resolved))
            coordinates[-1] = splits[chosen]
        if not (np.isfinite(coordinates).all() and np.linalg.det(coordinates)):
            raise NotConverged
        log_values, splits = (slopes @ np.linalg.inv(coordinates) for slopes in (log_values, splits))
        if chosen >= 0:
            splits[~is_resolved, 0] = _UNRESOLVED_REFLUX_SLOPE * np.sign(self.reading.splits[~is_resolved])
            splits[~is_resolved, -1] = 1.0
        return Slopes(log_values, splits, chosen)

    def specs_at(self, step: Array) -> list[Specification]:
        """Those that fix the column at this step in its coordinates."""
        ratios = zip(self.model.ends_at_top, self.reading.ln_ratios + step, strict=True)
        specs = [Specification(Specified.RATIO, at_top, math.exp(ln_ratio)) for at_top, ln_ratio in ratios]
        if (chosen := self.slopes.split) >= 0:
            split, (at_bottom, k) = self.reading.splits[chosen] + step[-1], divmod(chosen, len(self.present))
            # With no draw either product will do, and the leaner one keeps more digits.
            at_top = not at_bottom if self.reading.drawn.any() else bool(split < 0)
            recovery = 1.0 / (1.0 + math.exp(-split if at_top else split))
            specs[-1] = Specification(Specified.RECOVERY, at_top, recovery, int(self.present[k]))
        return specs
