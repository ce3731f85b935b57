"""The handbooks' HETP of a distillation bed, as a check on the computed one."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from packcol.base.errors import InputError, Notice
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.column.solution import Solution
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.choose import BedInputs
from packcol.correlations.evaluate import run_part
from packcol.correlations.registry import find_correlation
from packcol.correlations.state import PROPERTIES_BEHIND
from packcol.packings.packing import Packing

RULES = ("strigle-1994", "kister-1992", "lockett-1998")
# The rules are meant for design, and so err on the long side. Only a gap beyond that is worth a warning.
_FAR_SHORTER = 0.65
# Perry's Handbook's factor on Kister's rule, against the surface tension in N/m. It was read second-hand.
_POOR_WETTING = ((0.025, 0.040, 0.050, 0.070), (1.0, 1.5, 1.5, 2.0))


@lru_cache(maxsize=256)
def _rule_for(name: str, packing: Packing | None) -> BedCorrelations | None:
    """None if the rule was not made for this kind of packing, or has no constant for it."""
    rule = find_correlation(name)
    if packing is None or packing.kind not in rule.kinds:
        return None
    try:
        return BedCorrelations(BedInputs(packing), rule, "hetp")
    except InputError:
        return None


def handbook_hetps(solution: Solution, bed: int) -> dict[str, float]:
    """By each rule that applies, with the properties at the middle of the bed."""
    physics = solution.physics
    if physics.case.kind == "absorber":
        return {}
    heights, points = solution.profiles[bed]
    state, found = points["state"][[np.abs(heights - heights[-1] / 2).argmin()]][0], {}
    for name in RULES:
        rule = _rule_for(name, physics.correlations[bed].packing)
        if rule and physics.mixture.has(*rule.properties):
            found[name] = float(run_part(rule.record.hetp, state))
    if "kister-1992" in found and physics.mixture.has(*PROPERTIES_BEHIND["surface_tension"]):
        factors = np.interp(points["state"]["surface_tension"], *_POOR_WETTING)
        found["kister-1992"] *= float(np.diff(heights) @ (factors[1:] + factors[:-1]) / (2 * heights[-1]))
    return {name: hetp for name, hetp in found.items() if math.isfinite(hetp)}


def handbook_notices(solution: Solution, bed: int, hetp: float) -> Iterator[Notice]:
    """An HETP that follows from the user's own figures is not questioned."""
    correlations = solution.physics.correlations[bed]
    if correlations.has_vendor_hetp or not correlations.given.keys().isdisjoint(("kG", "kL")):
        return
    if not (rules := handbook_hetps(solution, bed)):
        return
    if hetp < _FAR_SHORTER * (mean := sum(rules.values()) / len(rules)):
        listed = enumeration(f"{Quoted(value, 'm'):.3g} by {name}" for name, value in rules.items())
        yield Notice(
            "hetp-below-handbook",
            f"The HETP of {Quoted(hetp, 'm'):.3g} is far shorter than the handbook's {listed}. Correlations "
            "can overrate a liquid that wets poorly, such as one rich in water. Ask the vendor for an HETP "
            "and give it as the bed's hetp, or lower its transfer_factor.",
            subject="hetp",
            degree=mean / hetp,
        )
