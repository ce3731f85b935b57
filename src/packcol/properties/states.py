"""Warnings about the states in which a mixture's models do not hold."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from packcol.base.constants import ATMOSPHERE, TINY
from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.text import enumeration
from packcol.properties.aqueous_limits import chemistry_limits
from packcol.properties.building.chemistry import solubility_notices
from packcol.properties.building.defaults import is_non_polar
from packcol.properties.building.models import MixtureModels
from packcol.properties.building.provenance import range_notices
from packcol.properties.building.pure import FREEZING, vapor_pressure
from packcol.properties.building.real_vapor import virial_compressibility
from packcol.properties.building.roles import Law
from packcol.properties.curves import NODES
from packcol.properties.mixture import PropertyPackage
from packcol.properties.peng_robinson import CRITICAL_PACKING
from packcol.properties.sources.pure_data import pure_data

_MAX_IDEAL_GAS_PRESSURE, _MAX_TESTED_PRESSURE = 5.5e5, 35e5  # Pa. The second is an activity model's.
_ROUGH_VIRIAL = 0.78  # the Z at which the virial equation leaves a saturated vapor's density about 5 % low
_MAX_PAIR_EXTRAPOLATION, _PRESENT = 30.0, 1e-6  # K; a mole fraction
# A saturated liquid has this b / v at about 0.98 of its critical temperature, or 0.87 of its critical
# pressure.
_NEAR_CRITICAL_PACKING = 0.39
_MAX_SOLUTE_MASS_FRACTION = 0.08
_NO_CRITICAL_POINT = 1e6  # K
_SAMPLED_STATES = 25
_SECOND_SOLVENT = 0.1  # a mole fraction
_NOTABLE = 0.02  # the difference between two liquids, in a mole fraction, from which a component is named

_State = tuple[Array, float, float]  # a liquid's x, T and P


def check_states(
    mixture: PropertyPackage, x: Array, T: Array, P: Array, keys: Collection[str] = (), y: Array | None = None
) -> list[Notice]:
    """Warnings about liquids, one a row of `x`, at T in K and P in Pa.

    `keys` are the properties in use. `y` holds the vapors over them, if the liquids do not boil.
    """
    models, spec, x = mixture.models, mixture.spec, np.atleast_2d(x)[:, : mixture.count]
    T, P = np.broadcast_to(T, len(x)), np.broadcast_to(P, len(x))
    sampled = np.unique(np.linspace(0, len(x) - 1, _SAMPLED_STATES).astype(int))
    notices = [*_concentration_notices(models, x), *chemistry_limits(mixture, x[sampled], T[sampled])]
    if models.has_temperatures:
        notices += range_notices(models, x, T, keys)
    if models.has_temperatures and not spec.has_given_volatility:
        states = [(x[k], float(T[k]), float(P[k])) for k in sampled]
        if mixture.with_two_liquids not in (None, mixture):
            notices += _split_notices(mixture, zip(x, T.tolist(), P.tolist(), strict=True))
        notices += [*_saturation_notices(models, x, T), *_second_solvent_notices(models, x)]
        if spec.is_cubic:
            notices += _near_critical_notices(mixture, states)
        else:
            notices += [*_critical_notices(models, x, T), *_fitted_range_notices(models, x, T)]
            notices += _pressure_notices(mixture, states, None if y is None else np.atleast_2d(y)[sampled])
    return notices


def _pressure_notices(mixture: PropertyPackage, states: list[_State], y: Array | None) -> Iterator[Notice]:
    if (pressure := max(P for _, _, P in states)) <= _MAX_IDEAL_GAS_PRESSURE:
        return
    if not mixture.spec.has_fugacities:
        message = (
            f"The gas is taken as ideal, but the pressure reaches {Quoted(pressure / 1e5, 'bar'):.3g}. A "
            "vapor's density and equilibrium ratios may then be off by 10 % or more."
        )
        is_chosen = all(c.chemical for c in mixture.spec.components) and not mixture.spec.has_given_K
        yield Notice("high-pressure", message + ' Set mixture.vapor = "real".' * is_chosen)
        return
    vapors = (mixture.k_values(x, x, T, ATMOSPHERE) * x for x, T, _ in states) if y is None else iter(y)
    Z = min(
        virial_compressibility(mixture.data, each / each.sum(), T, P)
        for each, (_, T, P) in zip(vapors, states, strict=True)
    )
    if Z < _ROUGH_VIRIAL:
        message = (
            f"At {Quoted(pressure / 1e5, 'bar'):.3g} the vapor's Z falls to {Z:.2f}, which is too dense for "
            "the virial equation: its density is then more than 5 % low, and the volatilities too high."
        )
        is_suited = all(map(is_non_polar, mixture.spec.components))
        yield Notice("high-pressure", message + ' Set mixture.eos = "peng-robinson".' * is_suited)
    elif pressure > _MAX_TESTED_PRESSURE:
        message = (
            "An activity model under a virial vapor was tested to "
            f"{Quoted(_MAX_TESTED_PRESSURE / 1e5, 'bar'):.3g}"
        )
        yield Notice(
            "high-pressure",
            f"{message}, and the pressure reaches {Quoted(pressure / 1e5, 'bar'):.3g}.",
            "caution",
        )


def _fitted_range_notices(models: MixtureModels, x: Array, T: Array) -> Iterator[Notice]:
    for (i, j), choice in models.pairs.items():
        if choice.fit and (met := T[np.minimum(x[:, i], x[:, j]) > _PRESENT]).size:
            low, high = choice.fit.temperatures
            is_cold = met.min() < low - _MAX_PAIR_EXTRAPOLATION
            if is_cold or met.max() > high + _MAX_PAIR_EXTRAPOLATION:
                names = (models.compounds[k].name for k in (i, j))
                extreme = met.min() if is_cold else met.max()
                message = (
                    f"the pair of {enumeration(names)} at {Quoted(extreme, 'K'):.0f} (data: "
                    f"{QuotedRange(low, high, 'K'):.0f})"
                )
                yield Notice("property-range", f"Extrapolated: {message}.")


def _near_critical_notices(mixture: PropertyPackage, states: Iterable[_State]) -> Iterator[Notice]:
    packing, T, P = min((mixture.liquid(x, T, P).residual.packing_fraction, T, P) for x, T, P in states)
    if packing < _NEAR_CRITICAL_PACKING:
        message = (
            f"At {Quoted(T, 'K'):.0f} and {Quoted(P / 1e5, 'bar'):.3g} the liquid is near its critical "
            f"point: it is only {packing / CRITICAL_PACKING:.2g} times as dense as a critical fluid. There "
            "Peng-Robinson's densities may be off by 10 % or more, the surface tension is overstated, and "
            "no correlation was measured."
        )
        yield Notice("near-critical", message)


def _concentration_notices(models: MixtureModels, x: Array) -> Iterator[Notice]:
    masses = x * [compound.molar_mass for compound in models.compounds]
    described = models.chemistry.solutes if models.chemistry else ()
    solutes = masses[:, [not (c.role.is_solvent or i in described) for i, c in enumerate(models.compounds)]]
    fraction = float(np.max(solutes.sum(axis=1) / np.maximum(masses.sum(axis=1), TINY)))
    if fraction > _MAX_SOLUTE_MASS_FRACTION and any(compound.spec.chemical for compound in models.compounds):
        message = (
            f"Solutes make up to {100 * fraction:.0f} % of the liquid's mass, but are taken as dilute, and "
            "its properties as the solvent's. "
            "Give the solution's density and viscosity in the solvent's [component] table."
        )
        yield Notice("concentrated-solutes", message)


def _second_solvent_notices(models: MixtureModels, x: Array) -> Iterator[Notice]:
    """An absorber's gases in those of its liquids that are neither the principal one nor traces."""
    principal, compounds = models.spec.solvent, list(enumerate(models.compounds))
    solvents = [
        c for j, c in compounds if c.role.is_solvent and j != principal and x[:, j].max() > _SECOND_SOLVENT
    ]
    for gas in models.compounds if principal is not None else ():
        yield from solubility_notices(gas, solvents)


def _critical_notices(models: MixtureModels, x: Array, T: Array) -> Iterator[Notice]:
    """Above Kay's pseudocritical sum x_i Tc_i, extrapolated vapor pressures boil a liquid where none is."""
    critical = x @ [
        pure_data(c.spec.cas).critical_temperature or _NO_CRITICAL_POINT for c in models.compounds
    ]
    worst = np.argmax(T - critical)
    if T[worst] > critical[worst]:
        message = (
            f"THERE MAY BE NO LIQUID: at {Quoted(T[worst], 'K'):.0f} it is above its mean critical "
            f"temperature of {Quoted(critical[worst], 'K'):.0f}, where the two phases become one. Lower the "
            "pressure."
        )
        yield Notice("supercritical", message)


def _split(names: str, detail: str) -> Notice:
    return Notice("liquid-split", f"{names} may split into two liquids ({detail}), but a bed holds only one.")


def _split_notices(mixture: PropertyPackage, states: Iterable[_State]) -> Iterator[Notice]:
    for x, T, P in states:
        if len(liquids := mixture.liquid_split(x, T, P)) > 1:
            light, heavy = (liquid.x for liquid in liquids)
            named = np.flatnonzero(np.abs(light - heavy) >= min(_NOTABLE, np.abs(light - heavy).max()))
            first, model = named[0], "UNIFAC" if mixture.spec.activity == "unifac" else "NRTL"
            low, high = sorted((light[first], heavy[first]))
            detail = (
                f"by {model} at {Quoted(T, 'K'):.0f}, with {low:.2g} and {high:.4g} of "
                f"{mixture.names[first]} by moles"
            )
            yield _split(enumeration(mixture.names[i] for i in named), detail)
            return


def _saturation_notices(models: MixtureModels, x: Array, T: Array) -> Iterator[Notice]:
    """Henry's law would go on dissolving a solute past x = p_sat / H, where it forms a liquid of its own."""
    for compound, fraction in zip(models.compounds, x.T, strict=True):
        if compound.role.law is Law.HENRY and pure_data(compound.spec.cas).boiling_point > FREEZING:
            pressure, ln_henry = vapor_pressure(compound.spec), compound.curves["ln_pressure"].values
            solubility = np.exp(np.interp(T, NODES, pressure.values - ln_henry))
            if pressure.method and np.any(fraction > solubility):
                detail = f"it exceeds its solubility, a mole fraction of about {solubility.min():.2g}"
                yield _split(f"{compound.name} and the solvent", detail)
