"""Whether a liquid is below its freezing point, by the ideal-solubility relation.

The pure solid of component i is stable where ln a_i > (dH_fus / R) (1 / T_m - 1 / T). An activity model that
was fitted to boiling liquids says little of a_i in the cold, so ln a_i is taken as w ln x_i. The weight w is
1 in an ideal solution, and is set high where real liquids stay liquid far below the ideal freezing point.
"""

from functools import cache
from statistics import median_low

import numpy as np

from packcol.base.constants import GAS_CONSTANT, TINY
from packcol.base.numerics import Array
from packcol.properties.mixture import PropertyPackage
from packcol.properties.sources.libraries import from_libraries
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import WATER

# Margins against a false alarm, not data. Between water and another liquid, as in an antifreeze, the ideal
# depression is doubled. What does not evaporate may be a salt of three ions, and is doubled likewise.
_AQUEOUS_WEIGHT, _SALT_WEIGHT = 2.0, 6.0
# Stands in for an entropy of fusion that was not measured. So low a value flags only a nearly pure liquid.
_LOW_ENTROPY_OF_FUSION = 0.5 * GAS_CONSTANT
_MELTING_POINT_ERROR = 0.5  # K
_MEASURED = ("CRC", "CRC_INORG", "CRC_ORG", "OPEN_NTBKM", "COMMON_CHEMISTRY", "WEBBOOK")


def _heat_of_fusion(cas: str) -> float:
    from chemicals.phase_change import Hfus, Hfus_methods

    heats = [Hfus(cas, method=name) for name in Hfus_methods(cas) if name in _MEASURED]
    return float(median_low(heats or [0.0]))


@cache
def _fusion(cas: str | None) -> tuple[float, float]:
    """The measured melting point in K, or 0 if there is none, and the entropy of fusion in J/(mol K)."""
    melting, heat = pure_data(cas).melting_point, from_libraries(_heat_of_fusion, cas) if cas else 0.0
    return melting, heat / melting if heat and melting else _LOW_ENTROPY_OF_FUSION


def melting_points(mixture: PropertyPackage) -> Array:
    """In K. It is 0 where none was measured, and for a salt or an insoluble gas, which are not checked."""
    return np.array(
        [
            _fusion(compound.spec.cas)[0] if compound.role.is_volatile or compound.role.is_solvent else 0.0
            for compound in mixture.models.compounds
        ]
    )


def supercooling(mixture: PropertyPackage, x: Array, temperature: Array) -> Array:
    """How many K each liquid, a row of `x`, is below the freezing point of each component; else 0."""
    compounds, melting = mixture.models.compounds, melting_points(mixture)
    below = np.zeros(x.shape)
    for i in np.flatnonzero(melting > temperature.min()):
        is_aqueous = [WATER in (compounds[i].spec.cas, other.spec.cas) for other in compounds]
        is_volatile = [other.role.is_volatile for other in compounds]
        weights = np.where(is_volatile, np.where(is_aqueous, _AQUEOUS_WEIGHT, 1.0), _SALT_WEIGHT)
        others = np.where(np.arange(mixture.count) == i, 0.0, x + TINY)
        weight = np.maximum(others @ weights / np.maximum(others.sum(axis=1), TINY), 1.0)
        ln_activity = weight * np.log(np.maximum(x[:, i], TINY))
        freezing = melting[i] / (1.0 - GAS_CONSTANT * ln_activity / _fusion(compounds[i].spec.cas)[1])
        below[:, i] = np.where(freezing - temperature > _MELTING_POINT_ERROR, freezing - temperature, 0.0)
    return below
