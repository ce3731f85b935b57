"""Dimensionless groups, and the other formulas that many correlations have in common.

models/__init__.py has the symbols and their units. Each group is on the superficial velocity.
"""

import math

from packcol.base.constants import GRAVITY
from packcol.compiled.kernel import kernel
from packcol.correlations.define import constant, precomputed
from packcol.correlations.state import Geometry, LocalState, PackingView
from packcol.packings.fields import CORRUGATION

CHANNEL_FIELDS = frozenset({*CORRUGATION, "angle", "void_fraction"})
FOOT = 0.3048
INCH = 0.0254
INCH_OF_WATER_A_FOOT = 817.22083  # Pa/m
POUND_FLUX_PER_SI = 3600 * FOOT**2 / 0.45359237  # lb/(h ft2) in one kg/(m2 s)


class ContactAngle:
    contact_angle = constant(None, "of the liquid on the packing, in degrees")
    cosine = precomputed(lambda _, constants: math.cos(math.radians(constants.contact_angle)))


@kernel
def nu_G(state: LocalState) -> float:
    """The kinematic viscosity muG / rhoG, in m2/s."""
    return state.gas_viscosity / state.gas_density


@kernel
def nu_L(state: LocalState) -> float:
    """The kinematic viscosity muL / rhoL, in m2/s."""
    return state.liquid_viscosity / state.liquid_density


@kernel
def Sc_G(state: LocalState) -> float:
    """The Schmidt number muG / (rhoG DG)."""
    return state.gas_viscosity / (state.gas_density * state.gas_diffusivity)


@kernel
def Sc_L(state: LocalState) -> float:
    """The Schmidt number muL / (rhoL DL)."""
    return state.liquid_viscosity / (state.liquid_density * state.liquid_diffusivity)


@kernel
def Re_G(state: LocalState, length: float) -> float:
    """The Reynolds number rhoG uG l / muG."""
    return state.gas_density * state.gas_velocity * length / state.gas_viscosity


@kernel
def Re_L(state: LocalState, length: float) -> float:
    """The Reynolds number rhoL uL l / muL."""
    return state.liquid_density * state.liquid_velocity * length / state.liquid_viscosity


@kernel
def Fr_L(state: LocalState, length: float) -> float:
    """The Froude number uL^2 / (g l), with no square root."""
    return state.liquid_velocity**2 / (GRAVITY * length)


@kernel
def We_L(state: LocalState, length: float) -> float:
    """The Weber number rhoL uL^2 l / sigma."""
    return state.liquid_density * state.liquid_velocity**2 * length / state.surface_tension


@kernel
def Bo_L(state: LocalState, length: float) -> float:
    """The Bond number rhoL g l^2 / sigma."""
    return state.liquid_density * GRAVITY * length**2 / state.surface_tension


@kernel
def Ga_L(state: LocalState, length: float) -> float:
    """The Galilei number g l^3 / nuL^2."""
    return GRAVITY * length**3 / nu_L(state) ** 2


@kernel
def Ka_L(state: LocalState) -> float:
    """The Kapitza number, in the form rhoL sigma^3 / (muL^4 g)."""
    return state.liquid_density * state.surface_tension**3 / (state.liquid_viscosity**4 * GRAVITY)


@kernel
def gas_flux(state: LocalState) -> float:
    """G = rhoG uG, in kg/(m2 s)."""
    return state.gas_velocity * state.gas_density


@kernel
def liquid_flux(state: LocalState) -> float:
    """L = rhoL uL, in kg/(m2 s)."""
    return state.liquid_velocity * state.liquid_density


@kernel
def f_factor(state: LocalState) -> float:
    """F = uG sqrt(rhoG), in Pa^0.5."""
    return state.gas_velocity * math.sqrt(state.gas_density)


@kernel
def flow_parameter(state: LocalState) -> float:
    """X = (L/G) sqrt(rhoG/rhoL)."""
    return state.liquid_velocity / state.gas_velocity * math.sqrt(state.liquid_density / state.gas_density)


@kernel
def delta_rho(state: LocalState) -> float:
    """rhoL - rhoG, kept positive for the wild states that a solver may try."""
    return max(state.liquid_density - state.gas_density, 1e-3 * state.liquid_density)


@kernel
def d_h(packing: Geometry) -> float:
    """The hydraulic diameter."""
    return 4.0 * packing.void_fraction / packing.specific_area


@kernel
def penetration(diffusivity: float, velocity: float, length: float) -> float:
    """Higbie's coefficient, 2 sqrt(D / (pi t)), for the time t that the fluid takes over this length."""
    return 2.0 * math.sqrt(diffusivity * velocity / (math.pi * length))


@kernel
def film_thickness(state: LocalState, flow_per_width: float, sine: float) -> float:
    """Nusselt's laminar film, (3 nuL q / (g sin))^(1/3), for q in m2/s down a wall with this sine."""
    return (3.0 * nu_L(state) * flow_per_width / (GRAVITY * sine)) ** (1 / 3)


@kernel
def from_htu(velocity: float, height: float, state: LocalState) -> float:
    """k = u / (H ae): the film coefficient that gives this height of a transfer unit, on the area in use."""
    return velocity / (height * state.area)


@kernel
def smooth_step(value: float, middle: float, half_width: float) -> float:
    """0 below the band around `middle` and 1 above it, with no kink: for blending two branches."""
    t = min(max(0.5 + 0.5 * (value - middle) / half_width, 0.0), 1.0)
    return t * t * (3.0 - 2.0 * t)


@kernel
def smooth_max(value: float, floor: float) -> float:
    """`value` down to twice `floor`; from there it bends, with no kink, toward `floor`."""
    return value if value > 2.0 * floor else floor * (1.0 + math.exp(value / floor - 2.0))


@kernel
def open_voids(packing: Geometry, holdup: float) -> float:
    """eps - hL, kept positive for loads far past flood."""
    return smooth_max(packing.void_fraction - holdup, 0.05 * packing.void_fraction)


def channel_diameter(packing: PackingView, _constants: object = None) -> float:
    """Bravo, Rocha and Fair's equivalent diameter of a corrugation, B h (1/(B + 2S) + 1/(2S))."""
    base, side = packing.corrugation_base, packing.corrugation_side
    return base * packing.crimp_height * (1.0 / (base + 2.0 * side) + 1.0 / (2.0 * side))


def channel_opening(packing: PackingView, _constants: object = None) -> float:
    """eps sin(angle): the superficial velocity over the velocity along a channel."""
    return packing.void_fraction * math.sin(packing.angle)


def transfer_lengths(packing: PackingView) -> tuple[float, float]:
    """Those in Sh and in Re, in m, as a result's profile has them.

    Both are 1/a, unless the packing is corrugated. Then Sh is on a channel's equivalent diameter, and Re is
    on that too, at the velocity along the channel.
    """
    along_channel = channel_diameter(packing) / channel_opening(packing)
    if packing.kind == "random" or math.isnan(along_channel):
        return 1.0 / packing.specific_area, 1.0 / packing.specific_area
    return channel_diameter(packing), along_channel


class Channel:
    channel = precomputed(channel_diameter)
    opening = precomputed(channel_opening)


# A search for a flood point: the last trial, its residual, and the two ends of the bracket.
Bracket = tuple[float, float, float, float]
NO_BRACKET = (0.0, math.nan, -math.inf, math.inf)
MAX_STEPS = 100
# The secant converges faster than linearly, so the trial after a step this small is exact.
LAST_STEP = 1e-11
_TYPICAL_SLOPE, _MIN_SLOPE, _MAX_STEP_LENGTH = 3.0, 0.5, 2.0


@kernel
def secant_step(trial: float, residual: float, bracket: Bracket) -> tuple[float, Bracket]:
    """The next trial of the secant method, safeguarded by bisection. The caller runs the loop.

    The unknown is the logarithm of a load. The residual rises with it almost in a straight line, but may be
    infinite, or level, beyond the root.
    """
    previous, previous_residual, low, high = bracket
    low, high = (trial, high) if residual < 0.0 else (low, trial)
    is_first = math.isnan(previous_residual)
    slope = _TYPICAL_SLOPE if is_first else (residual - previous_residual) / (trial - previous)
    following = trial - max(min(residual / slope, _MAX_STEP_LENGTH), -_MAX_STEP_LENGTH)
    if not (_MIN_SLOPE < slope < math.inf and low <= following <= high):
        following = 0.5 * (low + high) if high - low < math.inf else trial - math.copysign(1.0, residual)
    return following, (trial, residual, low, high)
