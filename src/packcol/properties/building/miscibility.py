"""Whether a mixture's liquid can split, and the mixture that describes it if so."""

import itertools
from functools import lru_cache

import numpy as np

from packcol.properties.binary import ln_gammas, stable_states
from packcol.properties.building.defaults import is_non_polar
from packcol.properties.building.models import MixtureModels
from packcol.properties.building.pairs import nrtl_parameters
from packcol.properties.sources.pair_data import has_fitted_pair, pair_data
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import WATER, ComponentSpec, MixtureSpec, PairParameters, PairSpec

_FRACTIONS = 1 / (1 + np.exp(-np.linspace(-12, 12, 97)))
_COLD = 273.15  # K
# They mix with water in any ratio, as recalled, though their estimated pairs split: butyric acid,
# triethanolamine, diacetone alcohol, butyrolactone, 1,4-butanediol, ethyl lactate, 2-methylpyridine and
# cyclohexylamine.
_MISCIBLE_WITH_WATER = (
    *("107-92-6", "102-71-6", "123-42-2", "96-48-0"),
    *("110-63-4", "97-64-3", "109-06-8", "108-91-8"),
)
_IDEAL = PairParameters(0.0, 0.0, 0.0, 0.0, 0.3)


@lru_cache(maxsize=1024)
def _has_gap(first: ComponentSpec, second: ComponentSpec) -> bool:
    """Whether NRTL splits the pair anywhere from a cold decanter to its boiling points.

    UNIFAC's gap is at hand, and spares a pair without one the regression of NRTL.
    """
    if any({first.cas, second.cas} == {WATER, cas} for cas in _MISCIBLE_WITH_WATER):
        return False
    if not (has_fitted_pair(first.cas, second.cas) or pair_data(first.cas, second.cas, "wilson").has_gap):
        return False
    parameters = nrtl_parameters(first, second)
    boiling = min(pure_data(c.cas).boiling_point for c in (first, second))
    return parameters is not None and not all(
        stable_states(_FRACTIONS, ln_gammas("nrtl", parameters, T, _FRACTIONS)).all()
        for T in np.linspace(min(_COLD, 0.9 * boiling), boiling, 3)
    )


def with_two_liquids(spec: MixtureSpec, models: MixtureModels) -> MixtureSpec | None:
    """The same components with a liquid that may split. None if no pair of them does.

    NRTL and UNIFAC stay. NRTL takes the place of any other model, as Wilson's equation cannot split a liquid.
    """
    liquids = [
        (i, c.spec) for i, c in enumerate(models.compounds) if c.role.in_activity and not c.role.is_solute
    ]
    if len(liquids) < 2 or not models.has_temperatures or spec.has_given_volatility:
        return None
    if spec.activity in ("nrtl", "unifac"):
        return spec._replace(has_two_liquids=True)
    pairs = list(itertools.combinations(liquids, 2))
    if not any(
        _has_gap(first, second)
        for (_, first), (_, second) in pairs
        if not (is_non_polar(first) and is_non_polar(second))
    ):
        return None
    unknown = [
        PairSpec(i, j, _IDEAL) for (i, first), (j, second) in pairs if not nrtl_parameters(first, second)
    ]
    own = [pair._replace(parameters=None, other_model=None, kij=None) for pair in spec.pairs]
    return spec._replace(eos="none", activity="nrtl", has_two_liquids=True, pairs=(*unknown, *own))
