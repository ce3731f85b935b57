"""A specification: the equation that fixes the unknown of a condenser or a reboiler."""

import math
from enum import IntEnum
from typing import NamedTuple

from packcol.base.constants import TINY
from packcol.base.quoting import Quoted
from packcol.column.model import Equipment, equipment_at
from packcol.column.stream import stream_at
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Address, PerComponent
from packcol.flux.point import Status
from packcol.properties.structs import Equilibrium, MixtureData

# A ratio typed as 0 is solved as this, which differs from it by less than any tolerance.
_MIN_RATIO = 1e-12
_MIN_ODDS = 1e-13


class Specified(IntEnum):
    """What is specified, of the condenser and the distillate or of the reboiler and the bottoms."""

    RATIO = 0
    FLOW = 1
    DUTY = 2
    PURITY = 3
    RECOVERY = 4
    LOADING = 5
    TEMPERATURE = 6


class Specification(NamedTuple):
    kind: Specified
    at_top: bool
    value: float  # in SI
    component: int = -1
    by_mass: bool = False
    key: str = ""  # as the user knows it
    unit: str = ""
    per_shown: float = 1.0  # the value over what is shown for it

    @property
    def is_fraction(self) -> bool:
        return self.kind in (Specified.PURITY, Specified.RECOVERY)

    @property
    def sets_reflux(self) -> bool:
        """Whether it is a ratio or a duty, and so says nothing of the products."""
        return self.kind in (Specified.RATIO, Specified.DUTY)

    @property
    def log_value(self) -> float:
        """The logarithm of the value, or for a fraction that of its odds."""
        return math.log(self.value / (1.0 - self.value) if self.is_fraction else max(self.value, _MIN_RATIO))

    def at_log_value(self, log_value: float) -> "Specification":
        return self._replace(
            value=1.0 / (1.0 + math.exp(-log_value)) if self.is_fraction else math.exp(log_value)
        )

    @property
    def shown(self) -> str:
        digits = min(4 + int(-math.log10(max(1.0 - self.value, 1e-12))), 13) if self.is_fraction else 4
        return f"{Quoted(self.value / self.per_shown, self.unit, key=self.key):.{digits}g}"

    def __str__(self) -> str:
        return f"{self.key} = {self.shown}"


class SpecificationEquation(Equipment):
    """It has one residual, and no outlet."""

    exchanger: Address  # the condenser or the reboiler
    product: Address
    other_products: Address  # mixed into one stream
    feed_flows: PerComponent  # mol/s
    is_absorbent: PerComponent  # 1 for those to which a loading refers
    kind: Specified
    at_top: bool
    component: int
    by_mass: bool
    target: float  # both as a `log_value`
    achieved: float


@kernel
def specification_residual(spec: SpecificationEquation, mixture: MixtureData, work: Equilibrium) -> Status:
    """A fraction f = own / (own + others) has the residual (own / f - others / (1 - f)) / feed.

    That is linear in the flows, which suits Newton's method. Other residuals are relative errors.
    """
    product, own, others, fed = stream_at(spec.product), 0.0, 0.0, 0.0
    for i in range(mixture.n):
        weight = mixture.molar_mass[i] if spec.by_mass else 1.0
        fed += weight * spec.feed_flows[i]
        if i == spec.component:
            own = weight * product.flows[i]
        else:
            others += weight * product.flows[i]
    if spec.kind == Specified.RECOVERY:
        fed = spec.feed_flows[spec.component]
        others = stream_at(spec.other_products).flows[spec.component]
    if spec.kind == Specified.RATIO:
        spec.achieved = equipment_at(spec.exchanger).unknowns[0]
        spec.residuals[0] = spec.achieved - spec.target
    elif spec.kind == Specified.FLOW or spec.kind == Specified.DUTY:
        value = others
        if spec.kind == Specified.DUTY:
            value = equipment_at(spec.exchanger).duty * (-1.0 if spec.at_top else 1.0)
        spec.achieved = math.log(max(value, TINY))
        spec.residuals[0] = value * math.exp(-spec.target) - 1.0
    elif spec.kind == Specified.TEMPERATURE:
        spec.achieved = math.log(product.temperature)
        spec.residuals[0] = spec.achieved - spec.target
    elif spec.kind == Specified.LOADING:
        absorbent = 0.0
        for i in range(mixture.n):
            absorbent += spec.is_absorbent[i] * product.flows[i]
        spec.achieved = math.log(max(own, TINY) / absorbent)
        spec.residuals[0] = own / absorbent * math.exp(-spec.target) - 1.0
    else:
        floor, odds = _MIN_ODDS * abs(own + others), math.exp(spec.target)
        spec.achieved = math.log(max(own, floor) / max(others, floor))
        spec.residuals[0] = (own * (1.0 + 1.0 / odds) - others * (1.0 + odds)) / fed
    return Status.OK
