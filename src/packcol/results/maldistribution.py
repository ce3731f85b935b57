"""How much maldistribution a bed can bear, and whether it is too tall to go without a redistributor."""

from collections.abc import Iterator, Mapping

import numpy as np

from packcol.base.errors import Notice
from packcol.base.numerics import Array
from packcol.base.quoting import Quoted
from packcol.column.physics import Physics

# Recalled from Billingham and Lockett: below these, a bed is extremely sensitive, and sensitive.
_EXTREMELY_SENSITIVE, _SENSITIVE = 0.05, 0.10
# Rules of thumb for one bed: its usual and its greatest height in m, both recalled, and its stages.
_USUAL_HEIGHT, _MAX_HEIGHT, _MAX_STAGES = 6.0, 9.0, 10.0
_NEARLY_PINCHED = 0.75  # of the limit. Our own choice
_MIN_DIAMETER = 0.3  # m. Our own choice: in a narrower column the packing mixes the halves by itself


def _key_fractions(flows: Array, beds: Array) -> Array:
    """The first key's fraction of the pair, or a solute's of the whole stream."""
    first, second = (
        np.take_along_axis(flows, beds[key][..., None], -1)[..., 0] for key in ("first_key", "second_key")
    )
    return first / np.where(beds["is_boiling"], first + second, flows.sum(axis=-1))


def _in_equilibrium(fraction: Array, ratio: Array, beds: Array) -> Array:
    """y* = alpha x / (1 + (alpha - 1) x) for a pair, or K x for a solute. With 1 / ratio it gives x*."""
    return ratio * fraction / np.where(beds["is_boiling"], 1.0 + (ratio - 1.0) * fraction, 1.0)


def max_maldistribution(physics: Physics, integrals: Array, beds: Array) -> Array:
    """The maldistribution beyond which no height would give a bed's separation, for each [case, bed].

    Infinitely tall, the wetter half pinches at the top and the drier at the bottom. Their balance gives

        f_max = 1 - e_L (2 - 1 / e_V)
        e_V = (y_top - y_bottom) / (y*_top - y_bottom)        e_L = (x_top - x_bottom) / (x_top - x*_bottom)

    for the key, at constant flows. It is the f_max of Billingham and Lockett (2002), derived again here.
    For a solute that reacts, e_L is the fraction of the reagent that the bed uses.
    """
    x_top, x_bottom, y_top, y_bottom = (
        _key_fractions(integrals[end]["flows"], beds)
        for end in ("top_liquid", "bottom_liquid", "top_vapor", "bottom_vapor")
    )
    at_bottom, at_top = np.moveaxis(integrals["key_equilibrium"], -1, 0)
    of_vapor = (y_top - y_bottom) / (_in_equilibrium(x_top, at_top, beds) - y_bottom)
    of_liquid = (x_top - x_bottom) / (x_top - _in_equilibrium(y_bottom, 1.0 / at_bottom, beds))
    for reaction in physics.mixture.reactions:
        fed, left = (
            integrals[end]["flows"][..., reaction.reagent] for end in ("top_liquid", "bottom_liquid")
        )
        of_liquid = np.where((beds["first_key"] == reaction.solute) & (fed > 0), 1.0 - left / fed, of_liquid)
    # Heat effects and other components can carry a stream a little past the equilibrium of its end.
    limit = 1.0 - np.minimum(of_liquid, 1.0) * (2.0 - 1.0 / np.minimum(of_vapor, 1.0))
    is_defined = (of_vapor > 0) & (of_liquid >= 0) & (beds["first_key"] != beds["second_key"])
    return np.where(is_defined, np.minimum(limit, 1.0), np.nan)


def maldistribution_notices(bed: Mapping[str, float], given: float) -> Iterator[Notice]:
    """From a packed bed's outputs, in which what is undefined is NaN, and its own maldistribution."""
    height, stages, limit = bed["height"], bed["stages"], bed["max_maldistribution"]
    if given > _NEARLY_PINCHED * limit and limit < 1:
        message = (
            f"With a maldistribution of {100 * given:.3g} %, the bed's halves are near their pinches, and "
            "more height would gain little. Divide the bed, or improve its distributor."
        )
        yield Notice("maldistribution-pinch", message, subject="pinch", degree=given - limit)
    has_many_stages = stages > _MAX_STAGES and limit < _EXTREMELY_SENSITIVE
    if not (
        height > _MAX_HEIGHT
        or (bed["diameter"] >= _MIN_DIAMETER and (height > _USUAL_HEIGHT or has_many_stages))
    ):
        return
    size = f"is {Quoted(height, 'm'):.3g} tall"
    size += f" and holds {stages:.3g} stages" if stages > _MAX_STAGES else ""
    sensitivity = ""
    if limit < 1:
        sensitivity = f" No height would make up for a maldistribution of more than {100 * limit:.2g} %."
    advice = (
        "Divide the bed." if given else "Divide the bed, or give it a maldistribution to see what is lost."
    )
    yield Notice(
        "tall-bed",
        f"The bed {size}. As a rule of thumb, liquid is redistributed every "
        f"{Quoted(_USUAL_HEIGHT, 'm'):.2g} or {_MAX_STAGES:g} stages.{sensitivity} {advice}",
        "caution" if height > _MAX_HEIGHT or limit < _SENSITIVE else "note",
        subject="height",
        degree=height,
    )
