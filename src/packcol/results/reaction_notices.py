"""Warnings about how a reaction's rate was modelled, and about one that was taken not to reverse."""

from collections.abc import Iterator

import numpy as np

from packcol.base.constants import ZERO_CELSIUS
from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted, QuotedRange
from packcol.column.solution import Solution
from packcol.flux.reactions import ASSUMED_HOLDUP, as_reactants
from packcol.properties.aqueous.catalog import H2O, is_molecular, solute_entry
from packcol.properties.mixture import PropertyPackage
from packcol.properties.spec import AQUEOUS, WATER

_FAST_HATTA = 3.0  # above it, next to nothing reaches the bulk liquid
_BACK_PRESSURE, _LARGE_BACK_PRESSURE = 0.02, 0.1  # over the solute's partial pressure
_SAMPLED_STATES, _MIN_FRACTION = 15, 1e-12
_MUCH_TITRANT = 0.01  # by mass
_TRACE_OF_BASE, _HYDROXIDE_PH, _MAX_EXTRAPOLATION = 1e-5, 9.0, 30.0  # a mole fraction; a pH; K


def _holdup_notices(points: Array, solute: int) -> Iterator[Notice]:
    if np.isnan(points["state"]["holdup"]).any() and points["hatta"][:, solute].max() < _FAST_HATTA:
        yield Notice(
            "assumed-holdup",
            f"No model gives this bed's holdup, so {ASSUMED_HOLDUP:g} is assumed for the reaction in the "
            "bulk liquid. Name one in model.holdup.",
        )


def _reversal_notices(solution: Solution, points: Array, solute: int, reagent: int) -> Iterator[Notice]:
    """For an acid gas with a weak base: the pressure that the aqueous chemistry gives the same liquid."""
    mixture = solution.physics.mixture
    spec, kinds = mixture.spec, [solute_entry(mixture.spec.components[i]) for i in (solute, reagent)]
    is_known = all(entry and is_molecular(entry) and sum(entry["species"].values()) == 1 for entry in kinds)
    if not is_known or spec.has_given_K or spec.components[spec.solvent or 0].cas != WATER:
        return
    count = len(spec.components)
    reversible = PropertyPackage(spec._replace(reactions=(), chemistry=AQUEOUS))
    ratio = 0.0
    for point in points[np.linspace(0, len(points) - 1, _SAMPLED_STATES).astype(int)]:
        x, y = np.zeros((2, reversible.count))
        liquid, vapor = point["liquid"], point["vapor"]["flows"]
        x[:count] = as_reactants(mixture.reactions, liquid["flows"][: mixture.count])[:count]
        x, y[:count] = x / x.sum(), vapor[:count] / vapor.sum()
        K = reversible.k_values(x, y, liquid["temperature"], liquid["pressure"])
        ratio = max(ratio, K[solute] * x[solute] / max(y[solute], _MIN_FRACTION))
    if ratio > _BACK_PRESSURE:
        share = f"{100 * ratio:.0f} % of" if ratio < 1 else "more than"
        yield Notice(
            "reaction-reverses",
            f"A [[reaction]] is irreversible, but the real one of {mixture.names[solute]} with "
            f"{mixture.names[reagent]} reverses. This liquid's own pressure would reach {share} that "
            "in the gas, so the removal is overstated. Remove the [[reaction]] to use the aqueous chemistry.",
            "serious" if ratio > _LARGE_BACK_PRESSURE else "caution",
        )


def _rate_range_notices(mixture: PropertyPackage, liquids: Array, name: str) -> Iterator[Notice]:
    """Of the most plentiful base that binds the solute, or of water where hydroxide is too scarce to."""
    assert (chemistry := mixture.chemistry) is not None
    rates, middle = chemistry.catalog["rate"], liquids[len(liquids) // 2]
    x = middle["flows"][: mixture.count] / middle["flows"].sum()
    bases = [(x[i], s) for i, entry in chemistry.solutes.items() for s in entry["species"] if s in rates]
    fraction, partner = max(bases, default=(0.0, H2O))
    if fraction < _TRACE_OF_BASE:
        if mixture.species(x, middle["temperature"]).pH > _HYDROXIDE_PH:
            return
        partner = H2O
    (low, high), celsius = rates[partner]["celsius"], liquids["temperature"] - ZERO_CELSIUS
    extreme = celsius[np.abs(celsius - (low + high) / 2).argmax()]
    if not low - _MAX_EXTRAPOLATION < extreme < high + _MAX_EXTRAPOLATION:
        yield Notice(
            "kinetics-range",
            f"The rate of {name} with {partner} was measured from {QuotedRange(low, high, 'degC'):.0f}, and "
            f"is used at {Quoted(extreme, 'degC'):.0f}. It may be off by a factor of two.",
        )


def _slow_solute_notices(solution: Solution, points: Array, solute: int) -> Iterator[Notice]:
    physics, name = solution.physics, solution.physics.mixture.names[solute]
    assert (chemistry := physics.mixture.chemistry) is not None
    liquids = points["liquid"]["flows"]
    # In plain water or in an acid, next to none is bound, and its rate does not matter.
    is_basic = (liquids[:, : physics.mixture.count] @ chemistry.alkalinities > 0).any()
    if not (is_basic and liquids[:, solute].any()):
        return
    if solute not in physics.slow_solutes:
        yield Notice(
            "kinetics-left-out",
            f"{name} is taken to react at once, since its finite rate needs the liquid film of the "
            "Maxwell-Stefan flux. Unless the given coefficients or stages allow for that, its transfer is "
            "overstated severalfold.",
            "caution" if physics.has_stages or not physics.has_gas_film else "serious",
        )
        return
    yield from _holdup_notices(points, solute)
    yield from _rate_range_notices(physics.mixture, points["liquid"], name)
    assumed, needs = (
        {bed.assumed_area for bed in physics.correlations},
        f"The rate of {name} needs kL and the area apart",
    )
    if "unit" in assumed:
        message = (
            f"{needs}, and only their product is given. In an amine or a caustic it is then far too low."
        )
        yield Notice("assumed-area", f"{message} Give model.area.", "serious")
    elif "nominal" in assumed:
        message = f"{needs}, so the packing's whole area is taken to be wet. Give model.area if it is not."
        yield Notice("assumed-area", message)


def _titrant_notices(mixture: PropertyPackage, listed: int, flows: Array) -> Iterator[Notice]:
    """Of an acid or a base that the case does not list, and that was added to reach a pH."""
    masses = flows[:, : mixture.count] * mixture.molar_masses
    for i in range(listed, len(mixture.spec.components)):
        share = (masses[:, i] / masses.sum(axis=1)).max()
        if mixture.spec.components[i].phase == "liquid" and share > _MUCH_TITRANT:
            yield Notice(
                "much-titrant",
                f"The pH or the alkalinity was reached by adding {100 * share:.2g} wt% of "
                f"{mixture.names[i]}, which makes another solvent of it. If it was only a reading, "
                "remove it.",
            )


def reaction_notices(solution: Solution) -> Iterator[Notice]:
    mixture = solution.physics.mixture
    if not (mixture.reactions or mixture.chemistry):
        return
    points = np.concatenate([points for _, points in solution.profiles])
    listed = len(solution.physics.case.mixture.components)
    yield from _titrant_notices(mixture, listed, points["liquid"]["flows"])
    for reaction in mixture.reactions:
        yield from _holdup_notices(points, reaction.solute)
        yield from _reversal_notices(solution, points, reaction.solute, reaction.reagent)
    for solute in np.flatnonzero(mixture.chemistry.data.is_slow).tolist() if mixture.chemistry else ():
        yield from _slow_solute_notices(solution, points, solute)
