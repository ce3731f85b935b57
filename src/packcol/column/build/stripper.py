"""A stripper or a regenerator, in which steam drives dissolved gases out of water: its model and first guess.

Its distillate is no sharp split of the feed, as a rectifying column's is. The ratios at its ends fix it.
"""

import numpy as np

from packcol.base.numerics import Array
from packcol.column.build.guess import (
    add_side_flows,
    flat_profile,
    flows_in_beds,
    guess_rows,
    wetted,
)
from packcol.column.build.physics import build_beds
from packcol.column.build.sides import SideEquipment
from packcol.column.build.specifications import check_material_balance, read_specification
from packcol.column.build.specified import SpecifiedModel
from packcol.column.equipment.specification import Specification, Specified
from packcol.column.failures import no_equilibrium
from packcol.column.physics import Physics
from packcol.flux.point import Energy
from packcol.properties.mixture import PropertyPackage
from packcol.solver.problem import Profile

_MIN_WATER = 0.9  # of the solvents that are fed
_USUAL_STEAM = 0.12  # over the liquid, beside the steam that heats it
_USUAL_REFLUX_RATIO, _USUAL_REFLUX = 1.0, 0.3  # the second is over the boil-up
_STRIPPED, _MAX_GAS_FRACTION = 0.3, 0.2  # of each gas that is fed, and of the vapor


def _gases(mixture: PropertyPackage, fed: Array) -> Array:
    """The flows of the weak acids and bases that steam can strip."""
    assert (chemistry := mixture.chemistry) is not None
    gases = [
        i for i in chemistry.of_kind("acid", "base") if chemistry.data.molecule[i] and mixture.is_solute[i]
    ]
    return fed * np.isin(np.arange(len(fed)), gases) * mixture.transfers


def is_stripper(physics: Physics, sides: SideEquipment) -> bool:
    mixture, fed = physics.mixture, sides.fed(physics.mixture.count)
    if mixture.chemistry is None or physics.flux.is_saturated or physics.energy != Energy.BALANCE:
        return False
    solvents = fed @ mixture.data.is_solvent[: len(fed)]
    return bool(_gases(mixture, fed).any() and fed[mixture.chemistry.water] > _MIN_WATER * solvents)


class StripperModel(SpecifiedModel):
    """The keys are its most plentiful gas and water."""

    def __init__(self, physics: Physics, sides: SideEquipment) -> None:
        mixture, section = physics.mixture, physics.case.distillation
        assert section is not None and mixture.chemistry is not None
        fed, self._water = sides.fed(mixture.count), mixture.chemistry.water
        self._gases, keys = _gases(mixture, fed), physics.case.column.keys
        beds = build_beds(physics, fed, is_boiling=False)
        beds["first_key"] = int(self._gases.argmax()) if keys is None else keys[keys[0] == self._water]
        beds["second_key"] = self._water
        super().__init__(physics, beds, fed, sides)
        self.wire_ends(section.condenser_temperature)
        specs = [read_specification(mixture, spec, fed) for spec in section.specs]
        self.specifications = [spec for spec in specs if spec.kind != Specified.TEMPERATURE]
        check_material_balance(mixture, self.specifications, fed, 0.0)

    @property
    def splits_feed(self) -> bool:
        return False

    def choose_keys(self, profile: Profile) -> None:
        """They stay as they are."""

    def _boiling(self) -> tuple[float, float]:
        """Water's boiling point in K, and its latent heat in J/mol."""
        mixture, pressure = self.physics.mixture, self.physics.top_pressure
        water = np.eye(len(self.amounts))[self._water]
        if not (point := mixture.bubble_point(water, pressure)):
            raise no_equilibrium(self.physics, self.amounts)
        return point.temperature, mixture.heat_of_vaporization(water, point.temperature, pressure)

    def usual_boilup(self, part: float = 1.0) -> float:
        """In mol/s: enough to bring the feeds to the boil, and this part of the usual steam to strip them."""
        (boiling, latent_heat), liquids = self._boiling(), [feed.liquid for feed in self.sides.flowing_feeds]
        heat = sum(liquid.heat_capacity * max(boiling - liquid.temperature, 0.0) for liquid in liquids)
        heat += max(self.physics.case.column.heat_loss, 0.0)
        return part * _USUAL_STEAM * sum(liquid.flows.sum() for liquid in liquids) + heat / latent_heat

    def given_boilup(self) -> float | None:
        """In mol/s, if a duty or a ratio of the reboiler gives it roughly."""
        for spec in (spec for spec in self.specifications if spec.sets_reflux and not spec.at_top):
            return (
                spec.value / self._boiling()[1]
                if spec.kind == Specified.DUTY
                else spec.value * self.amounts.sum()
            )
        return None

    def flat_guess(self, boilup: float) -> tuple[Profile, list[Specification]]:
        """Steam with some of the gases over the liquid as it is fed; and the ends' ratios, to start with."""
        count, boiling = len(self.amounts), self._boiling()[0]
        boilup *= self.reboiler is not None
        vapor, liquid = np.zeros((2, len(self.beds) + 1, count))
        add_side_flows(self, vapor, liquid, boiling)
        vapor[-1, self._water] += boilup
        steam = vapor[:, self._water].sum()
        liquid[0, self._water] += _USUAL_REFLUX * steam * (self.condenser is not None)
        vapor[-1] += self._gases * min(_STRIPPED, _MAX_GAS_FRACTION * steam / self._gases.sum())
        vapors, liquids = flows_in_beds(vapor, liquid)
        for flows in (vapors, liquids):
            flows[:, self._water] = wetted(flows[:, self._water])
        asked = [spec.value for spec in self.specifications if spec.kind == Specified.RATIO and spec.at_top]
        ratios = {True: min([_USUAL_REFLUX_RATIO, *asked]), False: boilup / liquids[-1].sum()}
        first = [Specification(Specified.RATIO, at_top, ratios[at_top]) for at_top in self.ends_at_top]
        for spec in first:
            assert (end := self.condenser if spec.at_top else self.reboiler) is not None
            end.unknowns[0] = spec.log_value
        self.pose(float(vapors.sum(axis=1).max()), float(liquids.sum(axis=1).max()))
        self.specify(first)
        return flat_profile(self, guess_rows(self, vapors, liquids, (boiling, boiling))), first
