"""A distillation column at finite reflux: its feeds, draws and ends, and its first guess."""

import math

import numpy as np

from packcol.base.errors import SolveError
from packcol.base.numerics import Array
from packcol.column.build.guess import drawn_moles, flat_profile, guess_rows, liquid_gains, wetted
from packcol.column.build.overflow import Flows, OverflowEstimate, phase_change
from packcol.column.build.physics import build_beds
from packcol.column.build.sides import SideEquipment, side_equipment
from packcol.column.build.specifications import check_material_balance, read_specification
from packcol.column.build.specified import SpecifiedModel
from packcol.column.equipment.exchanger import Exchanger
from packcol.column.equipment.specification import Specification, Specified
from packcol.column.failures import no_equilibrium
from packcol.column.physics import Physics
from packcol.properties.mixture import PhaseEquilibrium
from packcol.properties.structs import Phases
from packcol.solver.problem import Profile


class DistillationModel(SpecifiedModel):
    """A column with feeds."""

    def __init__(self, physics: Physics, sides: SideEquipment | None = None) -> None:
        mixture, section, sides = physics.mixture, physics.case.distillation, sides or side_equipment(physics)
        assert section is not None
        fed = sides.fed(mixture.count)
        super().__init__(physics, build_beds(physics, fed), fed, sides)
        self._section = section
        self.wire_ends()
        # The first guess keeps gases out of the liquid, which would have no bubble point with them.
        self._gases = fed * ((mixture.phases == Phases.GAS_ONLY) | (mixture.is_solute & mixture.transfers))
        self._bubble = self._feed_bubble_point()
        self.update_estimate()
        self._check_condenser()
        self.specifications = [read_specification(mixture, spec, fed) for spec in section.specs]
        check_material_balance(mixture, self.specifications, fed, self.drawn.sum())

    def _check_condenser(self) -> None:
        """A total condenser must be able to dissolve every gas that is fed."""
        mixture, fed = self.physics.mixture, self.amounts
        if not (self._gases.any() and self.estimate.condenses_all):
            return
        if fed[mixture.phases == Phases.GAS_ONLY].any() or not mixture.bubble_point(
            fed / fed.sum(), self.physics.top_pressure
        ):
            gases = ", ".join(mixture.names[i] for i in np.flatnonzero(self._gases))
            message = (
                f'The feed holds {gases}, which does not condense. Set distillation.condenser = "partial".'
            )
            raise SolveError(message, "gas-in-total-condenser")

    def _feed_bubble_point(self) -> PhaseEquilibrium:
        mixture, pressure = self.physics.mixture, self.physics.top_pressure
        # Without its gases, a feed may be past its critical point.
        liquids = [self.amounts - self._gases, *[self.amounts] * mixture.spec.is_cubic]
        points = (mixture.bubble_point(liquid / liquid.sum(), pressure) for liquid in liquids if liquid.any())
        if not (bubble := next(filter(None, points), None)):
            raise no_equilibrium(self.physics, self.amounts)
        return bubble

    def update_estimate(self) -> None:
        """Set `estimate` and `drawn`, for the side equipment as far as it is brought in.

        Every stream is taken to have the feed's properties.
        """
        mixture, bubble, sides = self.physics.mixture, self._bubble, self.sides
        latent_heat = mixture.heat_of_vaporization(bubble.x, bubble.temperature, self.physics.top_pressure)
        vapor_gain, self._condensed = np.zeros((2, len(self.beds) + 1))
        liquid_gain = liquid_gains(self, bubble.x, bubble.temperature)
        for feed in sides.flowing_feeds:
            vapor = feed.vapor.vapor_equivalent + feed.liquid.vapor_equivalent
            vapor_gain[feed.junction] += vapor
            liquid_gain[feed.junction] += feed.flows.sum() - vapor
            self._condensed[feed.junction] += feed.vapor.flows.sum() - vapor
        z = self.amounts / self.amounts.sum()
        self.drawn = np.array([drawn_moles(self, draw, z, bubble.temperature) for draw in sides.draws])
        for draw, flow in zip(sides.draws, self.drawn, strict=True):
            (liquid_gain if draw.drawn.is_liquid else vapor_gain)[draw.junction] -= flow

        def boil(part: Exchanger, flow: float) -> None:
            boiled = (1.0 - part.left_out) * flow
            vapor_gain[part.junction] += boiled
            liquid_gain[part.junction] -= boiled
            self._condensed[part.junction] -= 0.0 if part.flashes and boiled > 0 else boiled

        for part in sides.all_exchangers:
            boil(part, part.given_duty / latent_heat)
        by_wall = self.beds["heat_loss"] * self.beds["height"] / latent_heat
        liquid_gain[1:] += by_wall
        vapor_gain[:-1] -= by_wall
        # An exchanger at a given temperature counts only where it must stand in for a missing end.
        unknown = sorted(
            (part for part in sides.all_exchangers if part.temperature), key=lambda p: p.junction
        )
        boiled = condensed = 0.0
        if unknown and self.reboiler is None:
            boiled = phase_change(vapor_gain[::-1], liquid_gain[::-1], len(self.beds) - unknown[-1].junction)
            boil(unknown[-1], boiled)
        if unknown and self.condenser is None:
            condensed = phase_change(liquid_gain, vapor_gain, unknown[0].junction)
            boil(unknown[0], -condensed)
        self.needs_exchanger = bool(boiled or condensed)
        order = sorted(
            np.flatnonzero(self.amounts).tolist(), key=lambda i: -math.inf if self._gases[i] else -bubble.K[i]
        )
        condenser, reboiler = self._section.condenser, self._section.reboiler
        ends = condenser != "none", reboiler != "none", condenser in ("total", "decanter")
        self.estimate = OverflowEstimate(
            self.amounts, mixture.molar_masses, order, latent_heat, liquid_gain, vapor_gain, *ends
        )

    def are_local(self, specs: list[Specification]) -> bool:
        """Whether each end can meet one of them by itself, which pseudo-time needs."""
        kinds = [(spec.kind, spec.at_top) for spec in specs]
        if len(specs) == 2 and kinds[1] == (Specified.FLOW, True):
            is_molar = not (specs[1].by_mass or any(draw.basis for draw in self.sides.draws))
            kinds[1] = (Specified.FLOW, not is_molar)
        at_bottom = [(Specified.RATIO, False), *[(Specified.FLOW, False)] * (not self.has_decanter)]
        allowed = [[(Specified.RATIO, True)] if at_top else at_bottom for at_top in self.ends_at_top]
        return all(kind in own for kind, own in zip(kinds, allowed, strict=True))

    def local_specifications(self, flows: Flows, wanted: list[Specification]) -> list[Specification]:
        """These flows' reflux ratio and bottoms; or those that are wanted, if they are the same flows."""
        estimate, distillate = self.estimate, self.estimate.distillate(*flows)
        top = Specification(Specified.RATIO, True, flows[0] / distillate)
        bottom = Specification(Specified.FLOW, False, estimate.products - distillate)
        if self.are_local(wanted) and flows == estimate.flows_for(wanted):
            return [bottom if spec.kind == Specified.FLOW and spec.at_top else spec for spec in wanted]
        if self.has_decanter:  # which leaves the bottoms too little room to be guessed
            bottom = Specification(Specified.RATIO, False, flows[1] / bottom.value)
        return [top if at_top else bottom for at_top in self.ends_at_top]

    def _liquid_guess(self, totals: Array) -> Array:
        """[bed, component]. What cannot boil is only below its feed, and is not multiplied by the reflux."""
        stays = self.physics.mixture.phases == Phases.LIQUID_ONLY
        fed = np.zeros((len(self.beds) + 1, len(self.amounts)))
        for feed in self.sides.flowing_feeds:
            fed[feed.junction] += stays * feed.flows[: len(stays)]
        residue, boiling = np.cumsum(fed, axis=0)[:-1], self._bubble.x * ~stays
        return residue + np.outer(wetted(totals - residue.sum(axis=1)), boiling / boiling.sum())

    def flat_guess(self, flows: Flows) -> Profile:
        """Mixed segments with these flows and the feed's composition. It also poses the problem for them."""
        (reflux, boilup), (vapor, liquid) = flows, self.estimate.in_beds(*flows)
        distillate = self.estimate.distillate(reflux, boilup)
        if self.condenser is not None and not self.has_decanter:
            self.condenser.unknowns[0] = np.log(reflux / distillate)
        if self.reboiler is not None:
            self.reboiler.unknowns[0] = np.log(boilup / (self.estimate.products - distillate))
        for part, condensed in zip(self.condensations, self._condensed, strict=False):
            part.unknowns[0] = condensed / part.feed_flow
        self.pose(float(vapor.max()), float(liquid.max()))
        vapors = np.outer(vapor, self._bubble.y) + self._gases
        rows = guess_rows(self, vapors, self._liquid_guess(liquid))
        return flat_profile(self, rows)
