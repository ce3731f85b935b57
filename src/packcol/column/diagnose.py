"""Naming the physical limit that keeps an absorber from a solution."""

from packcol.base.errors import SolveError
from packcol.case.message_units import FlowMeasure
from packcol.column.build.absorber import AbsorberModel
from packcol.flux.point import Energy
from packcol.solver.problem import Profile

_MAX_BACK_PRESSURE = 3.0  # over the total. It is above 1, since the K-values are those of the fresh liquid
_ALL_SOLUBLE, _MAX_SATURATION = 0.98, 0.99
_DWINDLED, _FAR_MORE = 0.25, 2.0  # over the flow that is fed


def _dwindles(model: AbsorberModel, is_liquid: bool) -> bool | None:
    """Whether little of a phase is left in the tallest beds that were solved. None if none were."""
    if (profile := model.statistics.tallest) is None:
        return None
    fed = model.fed.liquid if is_liquid else model.fed.gas
    model.evaluate(profile)
    left = model.flows_at_bed_ends(profile)[is_liquid].min() + _drawn(model, is_liquid)
    return bool(left < _DWINDLED * fed.sum())


def _drawn(model: AbsorberModel, is_liquid: bool) -> float:
    return sum(draw.drawn.flows.sum() for draw in model.sides.draws if draw.drawn.is_liquid == is_liquid)


def _evaporates(model: AbsorberModel, verb: str, uptake: float) -> SolveError:
    liquid, mixture = model.fed.with_feeds(model.sides).liquid, model.physics.mixture
    solvent, masses = liquid.argmax(), mixture.molar_masses
    measure = FlowMeasure("absorber.liquid.flow", liquid @ masses / liquid.sum())
    absorber, inlet = model.physics.case.absorber, model.fed.liquid.sum()
    if absorber and (typed := absorber.liquid.flow) and inlet > 0:
        measure = measure._replace(kind=typed.kind, per_mole=typed.value / inlet)
    fed = measure.quoted(liquid.sum())
    if measure.kind in ("molar_flow", "molar_flux"):
        taken = measure._replace(molar_mass=masses[solvent]).quoted(uptake)
    else:  # as the same mass of the liquid
        taken = measure.quoted(uptake * masses[solvent] / measure.molar_mass)
    return SolveError(
        f"The solvent evaporates, and the bed runs dry: the gas {verb} about {taken:.3g} of "
        f"{mixture.names[solvent]}, and {fed:.3g} of liquid is fed. "
        "Feed more liquid than that, or cool or humidify the gas.",
        "solvent-evaporates",
    )


def evaporated_make_up(model: AbsorberModel, profile: Profile) -> SolveError | None:
    """A recirculation keeps its beds wet, so they solve even if less than no liquid is left to leave."""
    model.evaluate(profile)
    left = model.products[1].flows.sum() + _drawn(model, is_liquid=True)
    evaporated = model.fed.with_feeds(model.sides).liquid.sum() - left
    return _evaporates(model, "takes up", evaporated) if left < 0 else None


def vanishing_stream(model: AbsorberModel) -> SolveError | None:
    """Whether the balances let one of an absorber's streams vanish, and the solved beds do not deny it."""
    mixture, gas, liquid = model.physics.mixture, model.gas, model.liquid
    fed = model.fed.with_feeds(model.sides)
    crosses = mixture.transfers
    gas_flow = fed.gas.sum()
    liquid_flow = fed.liquid.sum()
    K = fed.K.copy()
    is_solvent = crosses & ~mixture.is_solute
    saturation = min(float(K[is_solvent] @ fed.liquid[is_solvent] / liquid_flow), _MAX_SATURATION)
    capacity = gas_flow * saturation / (1.0 - saturation)
    if model.physics.energy != Energy.ISOTHERMAL and liquid.latent_heat > 0:
        capacity += gas.heat_capacity * max(gas.temperature - liquid.temperature, 0.0) / liquid.latent_heat
    dries = _dwindles(model, is_liquid=True)
    may_be_cooled = any(part.temperature or part.given_duty < 0 for part in model.sides.all_exchangers)
    if dries or (dries is None and capacity > _FAR_MORE * liquid_flow and not may_be_cooled):
        return _evaporates(model, "could take up", capacity)
    # Over the liquid with all of the gas in it, as a fraction of the pressure. What reacts exerts none.
    K[[reaction.solute for reaction in mixture.reactions]] = 0.0
    back_pressure = K[crosses] @ fed.gas[crosses] / (liquid_flow + gas_flow)
    is_soluble = fed.gas[crosses].sum() > _ALL_SOLUBLE * gas_flow and back_pressure < _MAX_BACK_PRESSURE
    if is_soluble and _dwindles(model, is_liquid=False) is not False and not model.flashed_together():
        return SolveError(
            "The liquid takes up the whole gas, and nothing leaves the top of the bed. Add an inert gas to "
            "it, feed more gas or less liquid, or shorten the bed.",
            "gas-absorbed",
        )
    return None


def unbounded_rate(model: AbsorberModel) -> SolveError | None:
    """Whether the chosen coefficients leave nothing to slow a solute that has no back-pressure."""
    physics, key = model.physics, model.beds[0].first_key
    name = physics.mixture.names[key]
    is_irreversible = physics.mixture.data.is_irreversible[key]
    if is_irreversible and any(bed.has_vendor_hetp for bed in physics.correlations):
        message = f"{name} has no back-pressure, so one stage takes it all and a bed's hetp sets no rate."
        return SolveError(f"{message} Give model.HOG in its place.", "unbounded-rate")
    if (is_irreversible or model.reactions) and not physics.has_gas_film:
        message = f"With no gas film, nothing slows the uptake of {name} as the gas runs out of it."
        return SolveError(f"{message} Give a gas-side coefficient, such as KGa or HOG.", "unbounded-rate")
    return None


def with_inlet_doubts(model: AbsorberModel, error: SolveError) -> SolveError:
    """A failure with no cause, and with what is known to be wrong with the liquid as it enters."""
    doubts = [notice.draft for notice in model.notices if notice.code == "liquid-flashes"]
    if doubts and any(model.fed.liquid[reaction.solute] for reaction in model.physics.mixture.reactions):
        doubts.append(
            "With a [[reaction]], a solute in the liquid is free. For a loaded solvent, remove that."
        )
    return (
        SolveError(" ".join([error.draft, *doubts]), error.code) if error.code == "not-converged" else error
    )
