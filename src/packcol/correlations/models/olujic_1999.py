"""The Delft model of corrugated sheet packing, in its version of 1999 and in the later one."""

import math
from dataclasses import replace

from packcol.base.constants import ATMOSPHERE, GRAVITY
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Struct
from packcol.correlations.define import REVIEW, Correlation, Range, constant, precomputed
from packcol.correlations.groups import Sc_G, channel_opening, delta_rho, flow_parameter, nu_L, penetration
from packcol.correlations.models.onda_1968 import wetted_fraction
from packcol.correlations.state import Geometry, LocalState, PackingView

_MIN_FRICTION_REYNOLDS = 50.0  # below it the friction formula has no value
_MAX_FILLED = 0.8
_STEEL_CRITICAL_TENSION = 0.075


def liquid_angle(packing: PackingView) -> float:
    """The angle from the horizontal at which liquid runs down a corrugated sheet."""
    flank = math.atan(packing.corrugation_base / (2 * packing.crimp_height))
    return math.atan(math.tan(packing.angle) / math.cos(flank))


class Delft:
    opening = precomputed(channel_opening)
    wall_fraction = precomputed(
        lambda p, _: 2 * p.corrugation_side / (p.corrugation_base + 2 * p.corrugation_side)
    )
    channel_length = precomputed(lambda p, _: p.element_height / math.sin(p.angle))
    liquid_sine = precomputed(lambda p, _: math.sin(p.angle))
    loading_term = precomputed(lambda p, _: 0.053 * p.void_fraction**2 * math.sin(p.angle) ** 1.15)
    loading_power = precomputed(lambda *_: 0.5)


class Delft1999(Delft):
    area_coefficient = constant(2.143e-6, "A, for uL in m/s")
    area_exponent = 1.5


class Delft2004(Delft):
    liquid_sine = precomputed(lambda p, _: math.sin(liquid_angle(p)))
    liquid_degrees = precomputed(lambda p, _: math.degrees(liquid_angle(p)))
    loading_term = precomputed(lambda p, _: 0.053 * p.void_fraction**2 * math.sin(p.angle) ** 1.24)
    loading_power = precomputed(lambda *_: 0.57)


class DelftFlow(Struct):
    filled: float  # hL
    channel: float  # dhG
    gas_speed: float  # uGe
    film_speed: float  # uLe
    reynolds: float  # on uGe + uLe
    friction: float  # phi xiGL


@kernel
def channel_flow(state: LocalState, packing: Geometry, constants: Delft, shared: DelftFlow) -> float:
    """The film, the gas channel that it leaves, the velocities in both and the friction between them.

    delta = (3 nuL uL / (g a sin alphaL))^(1/3), and dhG = (B h - 2 delta S) / (S + B/2). With r = delta /
    (3.7 dhG), xiGL = (2 log10(r - 5.02/Re log10(r + 14.5/Re)))^-2; phi is the channel's wall fraction.
    """
    a, side, base = packing.specific_area, packing.corrugation_side, packing.corrugation_base
    section = base * packing.crimp_height
    flow = 3 * nu_L(state) * state.liquid_velocity / (GRAVITY * a * constants.liquid_sine)
    film = min(flow ** (1 / 3), _MAX_FILLED * min(packing.void_fraction / a, section / (2 * side)))
    shared.filled = a * film
    shared.channel = (section - 2 * film * side) / (side + base / 2)
    shared.gas_speed = state.gas_velocity / (constants.opening * (1 - shared.filled))
    wetted = packing.void_fraction * shared.filled * constants.liquid_sine
    shared.film_speed = state.liquid_velocity / wetted
    speed = shared.gas_speed + shared.film_speed
    shared.reynolds = state.gas_density * speed * shared.channel / state.gas_viscosity
    reynolds = max(shared.reynolds, _MIN_FRICTION_REYNOLDS)
    roughness = min(film / shared.channel, 1.0) / 3.7
    inner = roughness - 5.02 / reynolds * math.log10(roughness + 14.5 / reynolds)
    shared.friction = constants.wall_fraction / (2 * math.log10(inner)) ** 2
    return 0.0


@kernel
def gas_film(state: LocalState, packing: Geometry, constants: Delft, shared: DelftFlow) -> float:
    """kG dhG / DG = (Shl^2 + Sht^2)^0.5, of a laminar and a turbulent Sherwood number (eq 37)."""
    schmidt = Sc_G(state)
    root = schmidt ** (1 / 3)
    entry = shared.channel / constants.channel_length
    laminar = 0.664 * root * math.sqrt(shared.reynolds * entry)
    # The denominator would pass through zero at a low Schmidt number in a rough channel.
    sublayer = max(1 + 12.7 * math.sqrt(shared.friction / 8) * (root**2 - 1), 0.1)
    turbulent = shared.reynolds * schmidt * shared.friction / 8 * (1 + entry ** (2 / 3)) / sublayer
    return state.gas_diffusivity / shared.channel * math.sqrt(laminar**2 + turbulent**2)


@kernel
def liquid_film(state: LocalState, packing: Geometry, constants: Delft, shared: DelftFlow) -> float:
    """kL = 2 sqrt(DL uLe / (0.9 pi dhG)) (eq 38)."""
    return penetration(state.liquid_diffusivity, shared.film_speed, 0.9 * shared.channel)


@kernel
def early_area(state: LocalState, packing: Geometry, constants: Delft1999) -> float:
    """ae/a = (1 - Omega) / (1 + A / uL^B) (eq 69)."""
    dry = constants.area_coefficient / state.liquid_velocity**constants.area_exponent
    return packing.specific_area * (1 - packing.hole_fraction) / (1 + dry)


@kernel
def later_area(state: LocalState, packing: Geometry, constants: Delft2004) -> float:
    """Onda's area times (1 - Omega) (sin 45 / sin alphaL)^n (eq 73). n is held within +-20 in deep vacuum."""
    a, slope = packing.specific_area, constants.liquid_degrees / 45
    onda = a * wetted_fraction(state, 1 / a, _STEEL_CRITICAL_TENSION, 1.45)
    by_pressure = (0.49 - math.sqrt(ATMOSPHERE / state.pressure)) * (1.2 - slope)
    power = min(max((1 - a / 250) * (1 - slope) + math.log(onda / 250) + by_pressure, -20.0), 20.0)
    return (1 - packing.hole_fraction) * onda * (math.sqrt(0.5) / constants.liquid_sine) ** power


@kernel
def inventory(state: LocalState, packing: Geometry, constants: Delft, shared: DelftFlow) -> float:
    """hL = a delta."""
    return shared.filled


@kernel
def fraction_of_loading(state: LocalState, packing: Geometry, constants: Delft, shared: DelftFlow) -> float:
    """uGS = [0.053 eps^2 g dhG ((rhoL - rhoG)/rhoG) X^-0.25 sin(alpha)^m]^n, for the flow parameter X."""
    lift = GRAVITY * shared.channel * delta_rho(state) / state.gas_density
    bracket = constants.loading_term * lift / math.sqrt(math.sqrt(flow_parameter(state)))
    return state.gas_velocity / bracket**constants.loading_power


@kernel
def gradient(state: LocalState, packing: Geometry, constants: Delft, shared: DelftFlow) -> float:
    """Friction on the film, between crossing streams and at each change of direction.

    The factor for loading applies wherever it exceeds 1. Applied from the loading point only, as
    published, it would make the pressure drop jump by a quarter.
    """
    sine, cosine, liquid = math.sin(packing.angle), abs(math.cos(packing.angle)), state.liquid_velocity
    crossing = (1 - constants.wall_fraction) * 0.722 * cosine**3.14
    in_channel = (shared.friction + crossing) / (shared.channel * sine)
    reach = min(1.0, packing.element_height * cosine / (state.diameter * sine))
    ending_at_wall = 2 / math.pi * (reach * math.sqrt(1 - reach**2) + math.asin(reach))
    reynolds = state.gas_density * shared.gas_speed * shared.channel / state.gas_viscosity
    at_wall = (4092 * liquid**0.31 + 4715 * cosine**0.445) / reynolds + 34.19 * liquid**0.44 * cosine**0.779
    turning = (1.76 * cosine**1.63 + ending_at_wall * at_wall) / packing.element_height
    froude = liquid**2 / (packing.void_fraction**2 * GRAVITY * shared.channel)
    loaded = 3.8 * fraction_of_loading(state, packing, constants, shared) ** (2 / sine) * froude**0.13
    return (in_channel + turning) * 0.5 * state.gas_density * shared.gas_speed**2 * max(loaded, 1.0)


OLUJIC = Correlation(
    name="olujic-1999",
    authors="Olujić and co-workers (1997, 1999); Fair, Seibert, Behrens, Saraber and Olujić (2000)",
    read_in=f"{REVIEW}, eqs 37, 38 and 69; the rest, and a check, in the Choupo simulator",
    status="corrected",
    note="The gas channel's diameter holds the corrugation's side, where the review has its height.",
    parts={
        "kG": gas_film,
        "kL": liquid_film,
        "holdup": inventory,
        "pressure_drop": gradient,
        "loading": fraction_of_loading,
        "area": early_area,
    },
    pairs={"flooding": "kister-1991", "flood_gradient": "kister-1991"},
    kinds=("sheet",),
    shared=channel_flow,
    diffusivity_powers={"kL": 0.5},
    ranges=(
        Range.specific_area(100, 500),
        Range("corrugation angle", 45, 60, lambda _, packing: math.degrees(packing.angle), "deg"),
    ),
    fitted_to="hydraulics, and distillation at total reflux, on Montz sheet packings",
)

OLUJIC_2004 = replace(
    OLUJIC,
    name="olujic-2004",
    authors="Olujić and co-workers (2002, 2004)",
    read_in=f"{REVIEW}, eq 73, for the area; the rest as olujic-1999",
    status="recalled",
    note="The liquid's angle of flow and the later fit of the loading point are recalled.",
    parts={**OLUJIC.parts, "area": later_area},
)
