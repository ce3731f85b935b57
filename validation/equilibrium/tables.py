"""The tables on the equilibrium in docs/validation.md, from the errors that packcol ships."""

from collections import Counter
from statistics import fmean, median

import pandas

from packcol.properties.sources.pure_data import pure_data
from packcol.results.equilibrium_error import CLASSES, FILE, EquilibriumMethod, class_errors
from validation.equilibrium import reference
from validation.equilibrium.scores import DEFAULT
from validation.tables import markdown

_LIQUIDS = ("fitted", "nearly-ideal", "stored", "dortmund", "dortmund-2")
_CUBIC = ("cubic", "cubic-close", "cubic-no-kij")
_THREEFOLD = 1.0986


def _percent(fraction: float, sign: str = "") -> str:
    return f"{100 * fraction:{sign}.{int(abs(fraction) < 0.1)}f} %"


def _is_light(cas: str) -> bool:
    """A hydrocarbon up to butane or an inorganic gas, but no refrigerant and not the polar SO2 or ether."""
    data = pure_data(cas)
    return data.boiling_point < 290 and "F" not in data.atoms and cas not in ("7446-09-5", "115-10-6")


def equilibrium_words() -> dict[str, object]:
    rows = pandas.read_csv(FILE, comment="#")
    default, dilute = rows[rows.variant == DEFAULT], rows[rows.variant == f"dilute {DEFAULT}"]
    by_class = []
    for name, words in CLASSES.items():
        # As a result quotes them, under the model that the class most often has by default.
        own = rows[rows["class"] == name]
        own = own[own.variant.str.endswith(DEFAULT)] if own.variant.str.endswith(DEFAULT).any() else own
        methods = Counter(map(EquilibriumMethod, own["class"], own.model, own.vapor))
        if means := [row.mean for method, _ in methods.most_common(1) for row in class_errors(method)]:
            by_class.append([words, len(means), *map(_percent, (median(means), fmean(means), max(means)))])
    light = default[default["class"].isin(_CUBIC) & default.cas1.map(_is_light) & default.cas2.map(_is_light)]
    close_boilers = [
        [f"{' and '.join(pair).lower()}{' †' * reference.is_fitted(pair)}", bars[0]]
        + [_percent(error, "+") for error in reference.compare(pair).values()]
        for pair, bars in reference.PAIRS.items()
    ]
    liquids = default[default["class"].isin(_LIQUIDS)].mean_to_2_bar.dropna()
    far_off = dilute[dilute.worst > _THREEFOLD]
    return {
        "equilibrium_classes": markdown(
            ["class", "pairs", "median error", "mean error", "worst error"], by_class
        ),
        "close_boilers": markdown(
            ["pair", "pressure, bar", "error in stages", "error in vapor density"], close_boilers
        ),
        "pairs_scored": len(default),
        "pairs_refused": default["class"].isna().sum(),
        "light_pairs": len(light),
        "light_mean": _percent(light["mean"].mean()),
        "liquid_pairs": len(liquids),
        "liquid_median": _percent(liquids.median()),
        "dilute_solutes": len(dilute),
        "dilute_far_off": len(far_off),
        "dilute_warned": (far_off.is_serious == "yes").sum(),
    }
