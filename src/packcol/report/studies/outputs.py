"""The outputs that a study shows by default, and the names and units in which it shows any."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from packcol.base.units import SI_UNITS, parse_unit
from packcol.case.case import Case
from packcol.case.sections.batch import TOTAL
from packcol.column.build.mixture import mixture_for
from packcol.report.figures import plain
from packcol.report.labels import path_label
from packcol.report.result.chemistry import ionizing_gases, of_kind
from packcol.report.units import Units
from packcol.report.wording import fraction, number
from packcol.results.data import UnknownOutput
from packcol.results.schema import quantity_at
from packcol.studies.startup import has_startup
from packcol.studies.workers import matches

_FRACTIONS = ("mole_fraction", "mass_fraction", "removal")
_MAX_COMPONENTS, _MAX_CUTS = 3, 3
_OF_CHEMISTRY = "summary.water_loss"  # every absorber and stripper with the aqueous chemistry has it
SPECIFIC_DUTY = "summary.specific_reboiler_duty"


class ValueFormat(NamedTuple):
    """How the values at one path are shown."""

    path: str
    unit: str  # as it is shown
    convert: Callable[[Any], Any]  # from SI
    is_fraction: bool = False

    def named(self, name: str) -> str:
        return f"{name} [{self.unit}]" if self.unit else name

    @property
    def heading(self) -> str:
        """For a table, which shows the path as it would be typed."""
        return self.named(self.path)

    @property
    def label(self) -> str:
        """For a plot."""
        return plain(self.named(path_label(self.path)))

    def text(self, si: float | None) -> str:
        return (fraction if self.is_fraction else number)(None if si is None else self.convert(si))


def output_format(path: str, units: Units) -> ValueFormat:
    quantity = quantity_at(path)
    if quantity is None or quantity in _FRACTIONS:
        return ValueFormat(path, "", lambda si: si, quantity in _FRACTIONS)
    return ValueFormat(path, units.label(quantity), units.unit(quantity).from_si)


def short_label(path: str) -> str:
    """For a narrow column, as in "Distillate methanol" or "Removal acetone"."""
    path = re.sub(r"^cuts\.(\d+)", r"cut \1", path)
    place, _, rest = path.removeprefix("products.").removeprefix("summary.").partition(".")
    rest = re.sub(r"^loading\.", "loading ", rest.removeprefix("liquid.").removeprefix("composition."))
    return f"{place.title()} {rest}"


def input_format(path: str, kind: str | None, typed_unit: str | None, units: Units) -> ValueFormat:
    """An input is shown in the unit typed, unless a system of units was asked for."""
    if kind is None or not SI_UNITS[kind]:
        return ValueFormat(path, "", lambda si: si)
    unit = parse_unit(typed_unit, kind) if typed_unit and units.system == "case" else units.unit(kind)
    return ValueFormat(path, units.spell(unit.text), unit.from_si)


def _has(value_of: Callable[[str], float | None], path: str) -> bool:
    """For an output that only some columns have."""
    try:
        return value_of(path) is not None
    except UnknownOutput:
        return False


def _chemistry_outputs(case: Case, value_of: Callable[[str], float | None]) -> list[str]:
    if not _has(value_of, _OF_CHEMISTRY):
        return []
    if _has(value_of, "summary.solvent_loss"):  # it has an amine
        return ["summary.rich_loading", "summary.peak_temperature"] if case.absorber else [SPECIFIC_DUTY]
    outlet = "products.bottoms.pH" if case.distillation else "products.liquid.pH"
    return [outlet] if _has(value_of, outlet) else []


def _drawn_cuts(case: Case) -> list[str]:
    """The first cuts of a batch that are not at total reflux."""
    steps = enumerate(case.batch.steps if case.batch else (), 1)
    return [f"cuts.{number}" for number, step in steps if step.reflux_ratio != TOTAL][:_MAX_CUTS]


def separations(case: Case, value_of: Callable[[str], float | None]) -> list[str]:
    """The paths that say how well the column separates. `value_of` gives a typical value, or None."""
    names = case.mixture.components

    def largest(stem: str, among: Iterable[str] = names) -> list[str]:
        paths = [path for name in among if _has(value_of, path := f"{stem}.{name}")]
        kept = sorted(paths, key=lambda path: -(value_of(path) or 0.0))[:_MAX_COMPONENTS]
        return [path for path in paths if path in kept]

    def purities(products: Iterable[str]) -> list[str]:
        found = (largest(f"{product}.composition") for product in products)
        return [max(paths, key=lambda path: value_of(path) or 0.0) for paths in found if paths]

    model = mixture_for(case).describe() if _has(value_of, _OF_CHEMISTRY) else {"components": []}
    amines = of_kind(model, "amine")
    if case.absorber:
        solvent = max(names, key=lambda name: value_of(f"top.liquid.composition.{name}") or 0.0)
        carrier = max(names, key=lambda name: value_of(f"bottom.vapor.composition.{name}") or 0.0)
        return largest("summary.removal", [name for name in names if name not in (solvent, carrier, *amines)])
    if gases := ionizing_gases(model):  # a stripper, which is judged by what it leaves in the liquid
        loadings = [f"products.bottoms.loading.{name}" for name in gases if amines]
        loadings = [path for path in loadings if _has(value_of, path)]
        return loadings or largest("products.bottoms.composition", gases)
    if case.batch:
        return purities(_drawn_cuts(case)) or [f"top.liquid.composition.{names[0]}"]
    if case.total_reflux:
        paths = largest(f"{'bottom' if case.total_reflux.end == 'top' else 'top'}.liquid.composition")
        return paths[:1] if len(names) == 2 else paths
    return purities(["products.distillate", "products.bottoms"])


def chosen_outputs(
    case: Case, paths: Iterable[str], patterns: Sequence[str], value_of: Callable[[str], float | None]
) -> list[str]:
    """The paths that match the patterns of --show, or else the main outputs of this kind of column."""
    if chosen := dict.fromkeys(path for pattern in patterns for path in paths if matches(path, pattern)):
        return list(chosen)
    main, chemistry = separations(case, value_of), _chemistry_outputs(case, value_of)
    if case.absorber:
        others = [path.replace("removal", "htu_og", 1) for path in main[:1]]
        others += [] if main else ["top.vapor.temperature", "summary.cooling_duty", "summary.condensate"]
    elif case.batch:
        others = [path for cut in _drawn_cuts(case) if _has(value_of, path := f"{cut}.amount")]
        return [*main, *others, *filter(value_of, ["summary.batch_time", "summary.energy"])]
    else:
        others = [] if _has(value_of, _OF_CHEMISTRY) else ["summary.hetp"]
        others += ["duties.reboiler"] if case.distillation else []
        others += ["startup.time"] if has_startup(case) else []
    for kind in ("exchangers", "pumparounds"):
        others += [f"duties.{kind}.{number}" for number, _ in enumerate(getattr(case, kind), 1)]
    return [
        *main,
        *filter(value_of, [*chemistry, *others, "summary.pressure_drop", "summary.flood_fraction"]),
    ]
