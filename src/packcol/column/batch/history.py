"""What is read off a batch still at each instant."""

import math

import numpy as np

from packcol.base.numerics import Array
from packcol.column.batch.inventory import Inventory
from packcol.column.batch.model import LN_TOTAL_REFLUX, BatchModel
from packcol.column.batch.record import Reading
from packcol.column.stream import describe_by_enthalpy
from packcol.solver.bdf import Moment

_EMPTY = 1e-30  # mol: more than total reflux sends to the receiver, since its ratio is finite


def in_receiver(inventory: Inventory, moment: Moment) -> Array:
    amounts = inventory.split(moment.stored).cut
    return np.where(amounts.sum() > _EMPTY, amounts, 0.0)


def pot_and_holdup(inventory: Inventory, moment: Moment) -> tuple[Array, Array]:
    """Beds with no holdup keep only what is left of Newton's error, which counts as the pot's."""
    stored = inventory.split(moment.stored)
    in_beds, holds = inventory.in_beds(stored), inventory.model.has_holdup
    return stored.pot + in_beds * (not holds), stored.drum + in_beds * holds


def liquid_reading(model: BatchModel, amounts: Array, otherwise: Array | None = None) -> Reading:
    """Of amounts in mol. An empty vessel has the composition of `otherwise`."""
    mixture, amounts = model.physics.mixture, np.maximum(amounts, 0.0)
    shares = amounts if amounts.any() or otherwise is None else np.maximum(otherwise, 0.0)
    x = shares / shares.sum() if shares.any() else shares * math.nan
    masses = x * (mixture.molar_masses if mixture.has_molar_masses else math.nan)
    total = float(amounts.sum())
    has_volume = mixture.has_molar_masses and mixture.has("liquid_density")
    density = mixture.molar_density(x, *model.measured_at) if has_volume and total else math.nan
    return {
        "amount": total,
        "mass": total * float(masses.sum()) if total or not mixture.has_molar_masses else 0.0,
        "volume": total / density if total or not has_volume else 0.0,
        **{f"composition.{name}": each for name, each in zip(mixture.names, x.tolist(), strict=True)},
        **{
            f"mass_fractions.{name}": each
            for name, each in zip(mixture.names, (masses / masses.sum()).tolist(), strict=True)
        },
    }


def read_instant(inventory: Inventory, moment: Moment) -> Reading:
    """The model must stand as it did at this moment."""
    model = inventory.model
    mixture, condenser, still = model.physics.mixture, model.condenser, model.reboiler
    (pot, holdup), stored = pot_and_holdup(inventory, moment), inventory.split(moment.stored)
    is_total, reflux = condenser.unknowns[0] > LN_TOTAL_REFLUX / 2, condenser.reflux.flows[: mixture.count]
    describe_by_enthalpy(mixture.data, overhead := model.overhead.copy(), model.point.trial)
    if_hot = 1.0 if mixture.has_temperatures else math.nan
    if_heat = if_hot if mixture.has("latent_heat") else math.nan
    liquids = {
        "still": liquid_reading(model, pot),
        "distillate": {key: value for key, value in liquid_reading(model, reflux).items() if "." in key},
        "cut": liquid_reading(model, in_receiver(inventory, moment), reflux),
    }
    return {
        "time": moment.time,
        **{f"{holder}.{key}": value for holder, own in liquids.items() for key, value in own.items()},
        "still.temperature": if_hot * still.bottoms.temperature,
        "still.pressure": float(still.pressure),
        "top.vapor.temperature": if_hot * overhead.temperature,
        "distillate.temperature": if_hot * condenser.reflux.temperature,
        "distillate.flow": 0.0 if is_total else float(model.distillate.flows.sum()),
        "holdup.amount": float(holdup.sum()),
        "reflux_ratio": math.nan if is_total else math.exp(condenser.unknowns[0]),
        "boilup": float(still.boilup.flows.sum()),
        "pressure_drop": float(still.pressure - condenser.pressure),
        "duties.reboiler": if_heat * still.duty,
        "duties.condenser": if_heat * condenser.duty,
        "energy": if_heat * float(stored.scalars[1]),
    }
