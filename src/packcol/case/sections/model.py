"""[model]: the flux model, the correlations, and what the user gives in their place."""

from functools import lru_cache
from typing import Any

from packcol.base.units import Quantity
from packcol.case.catalogs import correlation_name
from packcol.case.reader import Place, Reader
from packcol.case.rules import Flag, Keyword, Text
from packcol.case.rules.collections import Dotted
from packcol.case.rules.numbers import HUGE, Measure, WordOrMeasure, number
from packcol.case.rules.section import CaseSection, OneOf, key

WHOLE_COLUMN_KEYS = ("flux", "energy", "closure", "tolerance")
GAS_FILM_KEYS = ("kG", "kya", "kGa", "HG", "KGa", "HOG")
LIQUID_FILM_KEYS = ("kL", "kxa", "kLa", "HL", "KLa", "HOL")
_OVERALL = ("KGa", "KLa", "HOG", "HOL")
_LIQUID_SIDE = ("rate", "molar_rate")
_GAS_SIDE = (*_LIQUID_SIDE, "pressure_rate")

STAGE_FLUX = "equilibrium-stages"


class CorrelationName(Text):
    """A registered correlation that can fill `role`."""

    wanted = "a correlation's name"

    def __init__(self, role: str) -> None:
        super().__init__()
        self.role = role

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> str:
        return correlation_name(self.role, super().read(typed, place, reader))


def _film(role: str, example: str) -> WordOrMeasure:
    return WordOrMeasure(CorrelationName(role), Measure(("velocity", "molar_flux"), example))


def _volumetric(kinds: tuple[str, ...], example: str, description: str) -> Any:
    return key(Measure(kinds, example), f"{description} Its unit determines the driving force.")


def _transfer_unit(description: str) -> Any:
    return key(Measure("length", "0.5 m"), f"The height of {description} transfer unit.")


def _heat_transfer(example: str, film: str) -> Any:
    description = (
        f"The {film} film's heat transfer coefficient. The default is from the mass transfer analogy."
    )
    return key(Measure("heat_transfer_coefficient", example, 0), description)


class ModelSection(CaseSection):
    flux: str | None = key(
        Keyword("olano-asano", "maxwell-stefan", STAGE_FLUX),
        'The model of the fluxes between the phases, or "equilibrium-stages" to use stages instead.',
    )
    transfer: str | None = key(
        CorrelationName("transfer"),
        "The mass transfer correlation, which gives kG, kL and the interfacial area as a matched set.",
    )
    kG: str | Quantity | None = key(
        _film("kG", "0.05 m/s"), "The gas-film coefficient, in place of the one from `transfer`."
    )
    kL: str | Quantity | None = key(
        _film("kL", "1e-4 m/s"),
        'The liquid-film coefficient, in place of the one from `transfer`. "none" means that the liquid '
        "film has no resistance.",
    )
    area: str | float | None = key(
        WordOrMeasure(CorrelationName("area"), Measure("specific_area", "200 m2/m3", max=1e7)),
        'The interfacial area, in place of the one from `transfer`. "nominal" means the packing\'s '
        "specific area.",
    )
    hG: float | None = _heat_transfer("60 W/(m2 K)", "gas")
    hL: float | None = _heat_transfer("5000 W/(m2 K)", "liquid")
    pressure_drop: str | float | None = key(
        WordOrMeasure(CorrelationName("pressure_drop"), Measure("pressure_gradient", "2 mbar/m", 0, 1e6)),
        'The pressure-drop correlation, a fixed pressure gradient, or "none".',
    )
    holdup: str | float | None = key(
        WordOrMeasure(CorrelationName("holdup"), number("0.05", 0, 0.9)),
        "The holdup correlation, or a fixed holdup as a fraction of the bed's volume. A fixed holdup "
        "sets the liquid that the bed stores in a batch and the volume in which a reaction runs. No "
        "correlation uses it.",
    )
    flooding: str | None = key(CorrelationName("flooding"), "The correlation for the flood point.")
    efficiency_loss: bool | None = key(
        Flag(),
        "Whether a bed loses efficiency near flood and below its minimum wetting rate. By default it does, "
        "unless the case names or gives its kG, kL, area or HETP.",
    )
    energy: str | None = key(
        Keyword("balance", "interface", "constant-molar-overflow", "isothermal"),
        "How heat effects are modelled. An isothermal absorber runs at the inlet temperature of its liquid.",
    )
    closure: str | None = key(
        Keyword("symmetric", "heaviest"),
        "How the olano-asano flux model makes its diffusion fluxes sum to zero.",
    )
    tolerance: float = key(
        number("1e-6", 1e-11, 1e-2),
        "The numerical error allowed in the mole fractions of the streams at the ends.",
        1e-6,
    )
    constants: tuple[tuple[str, float], ...] = key(
        Dotted(number("0.09", -HUGE)),
        "New values for the correlations' constants, by name. If two correlations in use share a name, "
        "put the correlation first, as in onda-1968.NAME.",
        (),
    )
    kya: Quantity | None = _volumetric(_GAS_SIDE, "60 mol/(m3 s)", "The gas film's volumetric coefficient.")
    kxa: Quantity | None = _volumetric(
        _LIQUID_SIDE, "900 mol/(m3 s)", "The liquid film's volumetric coefficient."
    )
    kGa: Quantity | None = _volumetric(
        _GAS_SIDE, "2 kmol/(m3 h kPa)", "The gas film's volumetric coefficient."
    )
    kLa: Quantity | None = _volumetric(_LIQUID_SIDE, "0.01 1/s", "The liquid film's volumetric coefficient.")
    KGa: Quantity | None = _volumetric(
        _GAS_SIDE, "2 kmol/(m3 h kPa)", "The overall coefficient on the gas side."
    )
    KLa: Quantity | None = _volumetric(
        _LIQUID_SIDE, "0.01 1/s", "The overall coefficient on the liquid side."
    )
    HG: float | None = _transfer_unit("a gas-film")
    HL: float | None = _transfer_unit("a liquid-film")
    HOG: float | None = _transfer_unit("an overall gas-side")
    HOL: float | None = _transfer_unit("an overall liquid-side")

    _alternatives = (
        OneOf(("kG", "kya", "kGa", "HG", *_OVERALL)),
        OneOf(("kL", "kxa", "kLa", "HL", *_OVERALL)),
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any] | None:
        return {"constants": tuple(sorted(self.constants))} if self.constants else None


DEFAULT_MODEL = ModelSection._of()


@lru_cache(maxsize=256)
def merge_models(own: ModelSection, shared: ModelSection) -> ModelSection:
    """A bed's own model over the case's. What the bed gives also drops the case's alternatives to it."""
    dropped = set(_OVERALL if own.transfer else ())
    for group in ModelSection._alternatives:
        if not own._values.keys().isdisjoint(group.keys):
            dropped.update(group.keys)
    values = {name: value for name, value in shared.given.items() if name not in dropped} | dict(own.given)
    values["constants"] = tuple(sorted(dict([*(shared.constants or ()), *(own.constants or ())]).items()))
    return ModelSection._of(**values)
