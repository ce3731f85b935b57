"""[total_reflux] and [distillation]: a column at total or finite reflux."""

from typing import Any, NamedTuple

from packcol.base.units import FLOW_KINDS, Quantity
from packcol.case.composition import FRACTION_KINDS, Composition, CompositionRule, basis_key, composition_at
from packcol.case.reader import Place, Reader
from packcol.case.rules import Keyword
from packcol.case.rules.collections import ByComponent
from packcol.case.rules.numbers import BELOW_ONE, TEMPERATURE, Measure, flow_rule, number
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, key, table
from packcol.case.sections.aqueous import loading_rule
from packcol.case.sections.batch import ChargeSection, amount_rule, time_rule

_ENDS = ("bottom", "top", "reboiler")
_LOADS = ("flow", "f_factor", "velocity", "duty", "reynolds")


class TotalRefluxSection(CaseSection):
    bottom: Composition | None = key(
        CompositionRule(), "The composition of the liquid that leaves the bottom of the packing."
    )
    top: Composition | None = key(CompositionRule(), "The composition of the reflux.")
    reboiler: Composition | None = key(
        CompositionRule(),
        "The composition of the reboiler's liquid, which is one equilibrium stage below the packing.",
    )
    basis: str | None = basis_key()
    flow: Quantity | None = key(
        flow_rule(FLOW_KINDS, "0.5 kg/h"), "The flow rate at the end whose composition is given."
    )
    f_factor: float | None = key(
        Measure("f_factor", "1.5 Pa^0.5", max=1e3),
        "The vapor's F-factor at the end whose composition is given.",
    )
    velocity: float | None = key(
        Measure("velocity", "0.3 m/s", max=1e3),
        "The vapor's superficial velocity at the end whose composition is given.",
    )
    duty: float | None = key(Measure("duty", "150 W", max=1e11), "The heat that boils the vapor.")
    reynolds: float | None = key(
        Measure("reynolds", "200", max=1e8),
        "The vapor's Reynolds number at the end whose composition is given.",
    )
    charge: ChargeSection | None = table(
        "The liquid that was put into the pot. If it is given, the start-up is simulated too."
    )
    condenser_holdup: Quantity | None = key(
        amount_rule("10 mL", 0), "The liquid held in the condenser. It is used to simulate the start-up."
    )
    time: float | None = key(time_rule("45 min", 0), "How long the column had boiled when it was sampled.")

    end: str
    composition: Composition
    load: Quantity

    _alternatives = (OneOf(_ENDS, required=True), OneOf(_LOADS, required=True))

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        derived: dict[str, Any] = {}
        for name, value in self._values.items():
            if name in _ENDS:
                derived["end"] = name
                derived["composition"] = derived[name] = composition_at(self, name, place, reader)
            elif name in _LOADS:
                derived["load"] = value if name == "flow" else Quantity(value, name)
        return derived


_FRACTION_HINT = 'Give a fraction between 0 and 1, such as 0.995, or a percentage such as "99.5 %"'
_PURITY = ByComponent(
    Measure(FRACTION_KINDS, "0.995", max=BELOW_ONE, hint=_FRACTION_HINT), "{ methanol = 0.995 }"
)
_RECOVERY = ByComponent(number("0.99", max=BELOW_ONE, hint=_FRACTION_HINT), "{ methanol = 0.99 }")
_PRODUCT = flow_rule(FLOW_KINDS[:4], "0.3 mol/s")
_DUTY = Measure("duty", "50 kW", max=1e11, hint='Both duties are typed positive, like "50 kW"')

SPEC_NAMES = (
    "reflux_ratio",
    "boilup_ratio",
    "distillate",
    "distillate_to_feed",
    "bottoms",
    "condenser_duty",
    "reboiler_duty",
    "condenser_temperature",
    "bottoms_loading",
    "distillate_purity",
    "bottoms_purity",
    "distillate_recovery",
    "bottoms_recovery",
)
_STILL_SPECS = ("reflux_ratio", "distillate", "condenser_duty", "reboiler_duty", "distillate_purity")
# For each choice that takes a specification away: the keys that it cannot have, and why.
_WITHOUT = {
    ("condenser", "none"): (
        ("reflux_ratio", "condenser_duty", "reflux_temperature"),
        "This needs a condenser, and there is none",
    ),
    ("condenser", "decanter"): (
        ("reflux_ratio", "reflux_temperature"),
        "The decanter's phases and its temperature fix this",
    ),
    ("reboiler", "none"): (("boilup_ratio", "reboiler_duty"), "This needs a reboiler, and there is none"),
}


class Spec(NamedTuple):
    """One specification. A flow, a purity and a multiple of the minimum reflux are Quantities."""

    name: str
    value: Any  # a float or a Quantity, by its name
    component: int | None = None


class DecanterSection(CaseSection):
    temperature: float = key(TEMPERATURE, "The temperature to which the condensate is cooled.", REQUIRED)
    reflux: str = key(
        Keyword("light", "heavy"),
        "Whether the lighter or the denser liquid returns as reflux. The other liquid is the distillate.",
        REQUIRED,
    )


class DistillationSection(CaseSection):
    reflux_ratio: float | Quantity | None = key(
        Measure(("number", "times_minimum"), "3", 0, 1e9),
        'The ratio of reflux to distillate, or a multiple of the minimum ratio, such as "1.3 minimum".',
    )
    boilup_ratio: float | None = key(number("2", 0, 1e9), "The ratio of boil-up to bottoms.")
    distillate: Quantity | None = key(_PRODUCT, "The distillate's flow.")
    distillate_to_feed: float | None = key(
        number("0.3", max=BELOW_ONE), "The molar ratio of the distillate to the sum of the feeds."
    )
    bottoms: Quantity | None = key(_PRODUCT, "The bottoms' flow.")
    condenser_duty: float | None = key(_DUTY, "The heat that the condenser removes.")
    reboiler_duty: float | None = key(_DUTY, "The heat that the reboiler adds.")
    distillate_purity: tuple[Quantity | None, ...] | None = key(
        _PURITY, "A component's fraction in the distillate."
    )
    bottoms_purity: tuple[Quantity | None, ...] | None = key(
        _PURITY, "A component's fraction in the bottoms."
    )
    distillate_recovery: tuple[float | None, ...] | None = key(
        _RECOVERY, "The fraction of a component's feed that leaves in the distillate."
    )
    bottoms_recovery: tuple[float | None, ...] | None = key(
        _RECOVERY, "The fraction of a component's feed that leaves in the bottoms."
    )
    bottoms_loading: tuple[Quantity | None, ...] | None = key(
        loading_rule(1e-9), "The loading of the bottoms, in moles of acid gas per mole of amine."
    )
    condenser_temperature: float | None = key(
        TEMPERATURE, "The temperature of a partial condenser. It counts as a specification."
    )
    still: Composition | None = key(
        CompositionRule(),
        "The composition of the liquid in a pot below the column. The column then has no feed, and the "
        "distillate returns to the pot.",
    )
    basis: str | None = basis_key("a purity or the still's composition")
    condenser: str = key(
        Keyword("total", "partial", "decanter", "none"),
        'The kind of condenser. With "decanter" or "none", the column takes one specification fewer.',
        "total",
    )
    decanter: DecanterSection | None = table(
        'The decanter in which the condensate splits into two liquids, for condenser = "decanter".'
    )
    reboiler: str = key(
        Keyword("partial", "none"),
        'The kind of reboiler. A partial reboiler is one equilibrium stage. With "none", the column '
        "takes one specification fewer.",
        "partial",
    )
    reflux_temperature: float | None = key(TEMPERATURE, "The temperature to which the reflux is subcooled.")

    specs: tuple[Spec, ...]

    _alternatives = (OneOf(("distillate", "distillate_to_feed", "bottoms")),)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> dict[str, Any]:
        values, specs = self._values, []
        derived: dict[str, Any] = {}
        for name in SPEC_NAMES:
            if name not in values:
                continue
            value = values[name]
            if type(value) is tuple:
                specs += [Spec(name, self._on_basis(v), i) for i, v in enumerate(value) if v is not None]
                continue
            if type(value) is Quantity and value.kind == "number":
                value = derived[name] = value.value
            specs.append(Spec(name, value))
        if reader.is_restructured and self.condenser and self.reboiler:
            self._check_specs(specs, place, reader)
        if "still" in values:
            derived["still"] = composition_at(self, "still", place, reader)
            self._check_still(specs, place, reader)
        derived["specs"] = tuple(specs)
        return derived

    def _on_basis(self, fraction: float | Quantity) -> float | Quantity:
        if type(fraction) is Quantity and fraction.kind == "fraction":
            return Quantity(fraction.value, f"{self.basis or 'mole'}_fraction")
        return fraction

    def _check_still(self, specs: list[Spec], place: Place, reader: Reader) -> None:
        fix = f"Give two of {', '.join(_STILL_SPECS)}"
        for spec in specs:
            if spec.name not in _STILL_SPECS or getattr(spec.value, "kind", "") == "times_minimum":
                problem = "This needs a feed or bottoms, and a column over a still has neither"
                reader.refuse((*place, spec.name), problem, fix, self._typed[spec.name])
        for end, usual in (("condenser", "total"), ("reboiler", "partial")):
            if getattr(self, end) not in (usual, None):
                problem = "A still is its own reboiler, and has a total condenser"
                reader.refuse((*place, end), problem, "Remove it", self._typed[end])
        names = {spec.name for spec in specs}
        if len(specs) == 2 and names <= {"reflux_ratio", "distillate_purity"}:
            reader.refuse(
                place, "Neither specification says how much boils", "Replace one with reboiler_duty"
            )
        elif names == {"condenser_duty", "reboiler_duty"}:
            problem = (
                "Over a still the two duties differ only by the heat loss, so they leave the reflux open"
            )
            reader.refuse(place, problem, "Replace one with reflux_ratio")

    def _check_specs(self, specs: list[Spec], place: Place, reader: Reader) -> None:
        absent = [barred for (end, choice), barred in _WITHOUT.items() if getattr(self, end) == choice]
        for names, problem in absent:
            for name in (name for name in names if name in self._typed):
                reader.refuse((*place, name), problem, "Remove it", self._typed[name])
        if self.condenser == "decanter" and "decanter" not in self._typed:
            fix = 'Add decanter = { temperature = "40 degC", reflux = "light" }'
            reader.refuse((*place, "decanter"), "This is missing", fix)
        elif self.condenser != "decanter" and "decanter" in self._typed:
            problem = f'This has no effect with condenser = "{self.condenser}"'
            reader.refuse((*place, "decanter"), problem, 'Set condenser = "decanter", or remove it')
        if "condenser_temperature" in self._typed and self.condenser != "partial":
            problem = f'This sets what a partial condenser lets pass, and condenser is "{self.condenser}"'
            fix = 'Set condenser = "partial", or cool the reflux with reflux_temperature'
            reader.refuse(
                (*place, "condenser_temperature"), problem, fix, self._typed["condenser_temperature"]
            )
        wanted, has_unknown_keys = 2 - len(absent), not self._typed.keys() <= self._keys.keys()
        given = ", ".join(spec.name for spec in specs) or "none"
        problem = (
            f"This column takes {wanted} specification{'s' * (wanted != 1)}, and has {len(specs)} ({given})"
        )
        if len(specs) > wanted:
            reader.refuse(
                place, problem, f"Remove {len(specs) - wanted}; by its path, set a key to None to remove it"
            )
        elif len(specs) < wanted and not has_unknown_keys:
            allowed = _STILL_SPECS if "still" in self._typed else SPEC_NAMES
            names = tuple(name for name in allowed if not any(name in barred for barred, _ in absent))
            reader.refuse(place, problem, f"Add {wanted - len(specs)} of {', '.join(names)}")
