"""[batch]: a charge in a pot, and the steps in which it is distilled."""

import re
from typing import Any, NamedTuple

from packcol.base.errors import InputError, input_error
from packcol.base.text import suggest
from packcol.base.units import Quantity, in_words
from packcol.base.unmodelled import refuse_unmodelled
from packcol.case.composition import FRACTION_KINDS, Composition, CompositionRule, basis_key, composition_at
from packcol.case.reader import Place, Reader
from packcol.case.rules import Keyword
from packcol.case.rules.collections import ByComponent, Dotted, ListOf
from packcol.case.rules.numbers import BELOW_ONE, Measure, WordOrMeasure, flow_rule, number
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, TableOf, key, table

MAX_STEPS, _MAX_PROFILE_TIMES, _MAX_STOPS = 100, 50, 12
TOTAL = "total"
_MAX_TIME = 1e9
_DUTY, _BOILUP = Measure("duty", "300 W", max=1e11), flow_rule(("molar_flow", "mass_flow"), "1 kg/h")
_BY_VOLUME = re.compile(r"(?i)vol|v/v|pp[mb] ?v")
_AMOUNTS = ("amount", "mass", "volume")

# The columns of the history that a step can end on, with their kinds of quantity.
_BY_COMPONENT = {
    f"{holder}.{field}": kind
    for holder in ("still", "distillate", "cut")
    for field, kind in (("composition", "mole_fraction"), ("mass_fractions", "mass_fraction"))
}
SCALAR_STOPS = {
    "time": "time",
    **{f"{holder}.{kind}": kind for holder in ("still", "cut") for kind in _AMOUNTS},
    "holdup.amount": "amount",
    "still.temperature": "temperature",
    "top.vapor.temperature": "temperature",
    "distillate.temperature": "temperature",
    "distillate.flow": "molar_flow",
    "boilup": "molar_flow",
    "reflux_ratio": "number",
    "pressure_drop": "pressure",
    "duties.reboiler": "duty",
    "energy": "energy",
}
_SYNONYMS = {
    "top.liquid.": "distillate.",
    "products.distillate.": "distillate.",
    "top.temp": "top.vapor.temp",
}
_STOP_KINDS = (*FRACTION_KINDS, *(kind for kind in dict.fromkeys(SCALAR_STOPS.values()) if kind != "number"))


def time_rule(example: str, min: float = 1e-9) -> Measure:
    return Measure("time", example, min, _MAX_TIME)


def amount_rule(example: str, min: float = 1e-12) -> Measure:
    return Measure(_AMOUNTS, example, min, 1e9)


class Stop(NamedTuple):
    """A step ends where this column of the history reaches this value, in SI."""

    key: str  # as it was typed
    path: str
    value: float


def _stop(typed: str, quantity: Quantity, reader: Reader) -> Stop:
    """The unit chooses among an amount, a mass and a volume, and between the two kinds of fraction."""
    path = typed.strip().lower().replace("vapour", "vapor")
    for synonym, usual in _SYNONYMS.items():
        path = usual + path.removeprefix(synonym) if path.startswith(synonym) else path
    value, kind = quantity
    holder, field, *name = [*path.split(".", 2), ""] if "." not in path else path.split(".", 2)
    if f"{holder}.{field}" in _BY_COMPONENT:
        assert reader.names is not None
        if not name:
            raise input_error("This needs a component", f"Write {typed}.{reader.names.written[0]}, for one")
        if kind not in FRACTION_KINDS or value >= 1:
            raise input_error("This must lie between 0 and 1", 'Give a fraction such as 0.02, or "2 wt%"')
        field = {"mole_fraction": "composition", "mass_fraction": "mass_fractions"}.get(kind, field)
        component = reader.names.written[reader.names.index(typed.strip()[-len(name[0]) :])]
        return Stop(typed, f"{holder}.{field}.{component}", value)
    if path not in SCALAR_STOPS:
        paths = [*SCALAR_STOPS, *(f"{each}.NAME" for each in _BY_COMPONENT)]
        refuse_unmodelled(path, paths)
        raise input_error("No step can end on this", suggest(path, paths))
    if field in _AMOUNTS and f"{holder}.{kind}" in SCALAR_STOPS and kind in _AMOUNTS:
        return Stop(typed, f"{holder}.{kind}", value)
    if SCALAR_STOPS[path] != ("number" if kind == "fraction" else kind):
        raise input_error(f"This is not {in_words(SCALAR_STOPS[path])}", "Give it with a unit of that kind")
    return Stop(typed, path, value)


class ChargeSection(CaseSection):
    amount: Quantity = key(
        amount_rule("2 L"),
        "The amount charged, in moles, as a mass, or as a volume at 20 degC. It includes the liquid that "
        "will be held up in the beds and the condenser.",
        REQUIRED,
    )
    composition: Composition | None = key(
        CompositionRule(),
        "The composition of the charge. A batch requires it. At total reflux, the default is the "
        "composition of the reboiler's liquid.",
    )
    basis: str | None = basis_key()

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any] | None:
        if "composition" in self._values:
            return {"composition": composition_at(self, "composition", place, reader)}
        return None


class StepSection(CaseSection):
    reflux_ratio: str | float | None = key(
        WordOrMeasure(Keyword(TOTAL), number("5", 0, 1e9)),
        'The ratio of reflux to distillate, or "total" for total reflux.',
    )
    distillate_purity: tuple[Quantity | None, ...] | None = key(
        ByComponent(Measure(FRACTION_KINDS, "0.99", max=BELOW_ONE), "{ methanol = 0.99 }"),
        "One component's fraction in the distillate. The reflux is raised as needed to hold this purity. "
        "Give either this key or `reflux_ratio`.",
    )
    until: tuple[tuple[str, Quantity], ...] = key(
        Dotted(Measure(_STOP_KINDS, "30 min"), _MAX_STOPS),
        "The conditions that end the step, each a column of the batch's history with a value. The first "
        "one that is reached ends the step. A time counts from the start of the step.",
        REQUIRED,
    )
    duty: float | None = key(_DUTY, "The duty during this step, in place of the batch's.")
    boilup: Quantity | None = key(_BOILUP, "The boil-up during this step, in place of a duty.")
    pressure: float | None = key(
        Measure("pressure", "200 mbar", 0.01, 1e8),
        "The pressure at the top during this step, in place of the column's.",
    )

    stops: tuple[Stop, ...]

    _alternatives = (OneOf(("reflux_ratio", "distillate_purity"), required=True), OneOf(("duty", "boilup")))

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        if self.distillate_purity and sum(each is not None for each in self.distillate_purity) != 1:
            problem, typed = "The reflux can hold one purity", self._typed["distillate_purity"]
            reader.refuse((*place, "distillate_purity"), problem, "Name one component", typed)
        if self.until == ():
            reader.refuse((*place, "until"), "This is empty", 'Write until = { time = "30 min" }, for one')
        for name in ("until", "distillate_purity"):
            typed = self._typed.get(name)
            for part, text in typed.items() if type(typed) is dict else ():
                if type(text) is str and _BY_VOLUME.search(text):
                    problem = "A fraction by volume is that of a gas"
                    reader.refuse((*place, name, part), problem, 'Give it by moles, or in "wt%"', text)
        stops = []
        for name, quantity in (self.until or ()) if reader.names else ():
            try:
                stops += [_stop(name, quantity, reader)] if quantity else []
            except InputError as error:
                reader.refuse_as(error, (*place, "until", name), self._typed["until"][name])
        return {"stops": tuple(stops)}


class BatchSection(CaseSection):
    charge: ChargeSection = table("The liquid that is put into the pot at the start.", REQUIRED)
    duty: float | None = key(_DUTY, "The heat that reaches the pot's liquid.")
    boilup: Quantity | None = key(
        _BOILUP, "The flow rate of vapor from the pot. Give it in place of the duty."
    )
    condenser_holdup: Quantity | None = key(
        amount_rule("10 mL", 0),
        "The liquid held in the condenser and the reflux drum. There is none by default.",
    )
    steps: tuple[StepSection, ...] = key(
        ListOf(TableOf(StepSection), 1, MAX_STEPS),
        "The steps of the batch, in order. Each step collects its distillate in a separate receiver.",
        REQUIRED,
        name="step",
    )
    time: float | None = key(
        time_rule("2 h", 0),
        "The time at which the batch ends, whichever step is then running. A table of runs can set it.",
    )
    profile_times: tuple[float, ...] = key(
        ListOf(time_rule("10 min"), 0, _MAX_PROFILE_TIMES),
        "Further times at which to save the column's profile. It is always saved at the end of each step.",
        (),
    )

    _alternatives = (OneOf(("duty", "boilup")),)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if self.charge and "composition" not in self.charge._typed:
            fix = 'Give one such as { methanol = 0.3, water = "rest" }'
            reader.refuse((*place, "charge", "composition"), "This is missing", fix)
        heated = [self, *(step for step in self.steps or () if step)]
        is_heated = [not each._typed.keys().isdisjoint(("duty", "boilup")) for each in heated]
        if (
            self.steps
            and not (is_heated[0] or all(is_heated[1:]))
            and self._typed.keys() <= self._keys.keys()
        ):
            reader.refuse((*place, "duty"), "This is missing", 'Give one such as "300 W", or a boilup')
