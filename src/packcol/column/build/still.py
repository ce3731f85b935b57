"""A column over a still, at finite reflux: its model and its first guess."""

import math

import numpy as np

from packcol.base.errors import SolveError
from packcol.column.build.amounts import saturated_fractions
from packcol.column.build.guess import flat_profile, guess_rows, liquid_gains, wetted
from packcol.column.build.physics import build_beds
from packcol.column.build.sides import side_equipment
from packcol.column.build.specifications import read_specification
from packcol.column.build.specified import SpecifiedModel
from packcol.column.equipment.specification import Specification, Specified
from packcol.column.equipment.still import Still, add_still
from packcol.column.failures import boiling_liquid, check_heat_loss
from packcol.column.physics import Physics
from packcol.column.stream import Stream
from packcol.solver.problem import Profile

_USUAL_REFLUX_RATIO = 1.0


class StillModel(SpecifiedModel):
    """The still's vapor counts as its feed, and the two streams that return to the still as its products."""

    reboiler: Still

    def __init__(self, physics: Physics) -> None:
        mixture, section = physics.mixture, physics.case.distillation
        assert section is not None
        x = saturated_fractions(mixture, section.still, physics.top_pressure, "distillation.still")
        self._bubble = bubble = boiling_liquid(physics, x, physics.top_pressure, "in the still")
        self.specifications = [read_specification(mixture, spec, x) for spec in section.specs]
        self._ratio, self._boilup = self._estimate(physics)
        ends = zip((True, False), (self._ratio, self._boilup), strict=True)
        self.first_specifications = [Specification(Specified.RATIO, *end) for end in ends]
        # No more of a component can leave as distillate than boils up, which bounds its flow at the top.
        largest = self._boilup * np.minimum(np.maximum((1.0 + self._ratio) * bubble.y, x), 1.0)
        super().__init__(physics, build_beds(physics, x), largest, side_equipment(physics))

        def boil(liquid: Stream) -> Stream:
            self.reboiler = add_still(self, liquid, self.distillate, x.tolist())
            self.feeds, self.products = [(self.reboiler.boilup,)], [self.distillate, liquid]
            return self.reboiler.boilup

        self.wire(self.condense, boil)
        self.bottoms = self.products[1]
        self.add_specifications()

    def _estimate(self, physics: Physics) -> tuple[float, float]:
        """A reflux ratio and a boil-up in mol/s, by constant molar overflow."""
        bubble, mixture, loss = self._bubble, physics.mixture, physics.case.column.heat_loss
        latent_heat = mixture.heat_of_vaporization(bubble.y, bubble.temperature, physics.top_pressure)
        ratio, vapor, distillate = None, None, None
        for spec in self.specifications:
            if spec.kind == Specified.RATIO:
                ratio = spec.value
            elif spec.kind == Specified.DUTY:
                if not spec.at_top:
                    check_heat_loss(physics, spec.value, "the still's duty")
                vapor = (spec.value - (0.0 if spec.at_top else loss)) / latent_heat
            elif spec.kind == Specified.FLOW:
                distillate = spec.value / (bubble.y @ mixture.molar_masses if spec.by_mass else 1.0)
        if ratio == 0:
            raise SolveError("With no reflux there is no liquid at the top of the bed. Raise it.", "dry-bed")
        if ratio is None:
            both = vapor is not None and distillate is not None
            ratio = max(vapor / distillate - 1.0, _USUAL_REFLUX_RATIO) if both else _USUAL_REFLUX_RATIO  # type: ignore[operator]
        if vapor is None:
            assert distillate is not None
            vapor = distillate * (1.0 + ratio)
        return ratio, vapor + max(loss, 0.0) / latent_heat

    def flat_guess(self) -> Profile:
        """Mixed segments with the still's compositions. The model is posed, and specified by those flows."""
        assert self.condenser is not None
        vapor, liquid = self._boilup, self._boilup * self._ratio / (1.0 + self._ratio)
        self.condenser.unknowns[0], self.reboiler.unknowns[0] = math.log(self._ratio), math.log(vapor)
        self.pose(vapor, liquid)
        self.specify(self.first_specifications)
        liquids = liquid + np.cumsum(liquid_gains(self, self._bubble.x, self._bubble.temperature))[:-1]
        vapors = np.full(len(self.beds), vapor)
        rows = guess_rows(self, np.outer(vapors, self._bubble.y), np.outer(wetted(liquids), self._bubble.x))
        return flat_profile(self, rows)
