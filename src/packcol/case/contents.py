"""The tables that a case holds, and how they are put together."""

from typing import Any

from packcol.base.constants import MAX_COMPONENTS
from packcol.case.editing import Route
from packcol.case.reader import ComponentNames, Reader
from packcol.case.rules import Text, Title
from packcol.case.rules.collections import KeyedByComponent, ListOf
from packcol.case.rules.numbers import Integer
from packcol.case.rules.section import REQUIRED, CaseSection, OneOf, TableOf, key, table
from packcol.case.sections import MAX_BEDS, MAX_FEEDS, MAX_PACKINGS, MAX_REACTIONS, MAX_SAMPLES
from packcol.case.sections.absorber import AbsorberSection, ReactionSection
from packcol.case.sections.batch import BatchSection
from packcol.case.sections.column import (
    BedSection,
    ColumnSection,
    KeyedByPacking,
    PackingSection,
    SampleSection,
)
from packcol.case.sections.distillation import DistillationSection, TotalRefluxSection
from packcol.case.sections.equipment import DrawSection, ExchangerSection, FeedSection, PumpAroundSection
from packcol.case.sections.mixture import ComponentSection, MixtureSection, PairSection
from packcol.case.sections.model import DEFAULT_MODEL, ModelSection, merge_models
from packcol.case.sections.regenerator import RegeneratorSection
from packcol.case.sections.studies import FitSection, RunsSection, UncertaintySection

FORMAT = 1
KINDS = ("total_reflux", "distillation", "absorber", "batch")
_MAX_PAIRS = MAX_COMPONENTS * (MAX_COMPONENTS - 1) // 2


def _tables(section: type[CaseSection], name: str, max: int, description: str, min: int = 0) -> Any:
    return key(ListOf(TableOf(section), min, max), description, REQUIRED if min else (), name=name)


class Contents(CaseSection):
    """The top level of a case file."""

    format: int = key(Integer(1, FORMAT), "The version of the case file's format.", FORMAT)
    title: str | None = key(Title(), "A title for the results.")
    mixture: MixtureSection = table(
        "This table names the components and chooses the models of their equilibrium.", REQUIRED
    )
    column: ColumnSection = table(
        "This table gives the column's diameter, its pressure and its heat loss.", REQUIRED
    )
    beds: tuple[BedSection, ...] = _tables(
        BedSection,
        "bed",
        MAX_BEDS,
        "Each of these tables describes one packed bed, from the top down.",
        min=1,
    )
    model: ModelSection = table(
        "This table chooses the models. The defaults suit the packing, and the result lists them.",
        DEFAULT_MODEL,
    )
    total_reflux: TotalRefluxSection | None = table(
        "This table runs the column at total reflux, from the composition and the load at one end."
    )
    distillation: DistillationSection | None = table(
        "This table runs the column at finite reflux, usually from two specifications."
    )
    feeds: tuple[FeedSection, ...] = _tables(
        FeedSection, "feed", MAX_FEEDS, "Each of these tables adds a feed to a distillation or an absorber."
    )
    draws: tuple[DrawSection, ...] = _tables(
        DrawSection,
        "draw",
        MAX_FEEDS,
        "Each of these tables adds a side draw to a distillation or an absorber.",
    )
    exchangers: tuple[ExchangerSection, ...] = _tables(
        ExchangerSection,
        "exchanger",
        MAX_FEEDS,
        "Each of these tables cools or heats all the liquid at one level.",
    )
    pumparounds: tuple[PumpAroundSection, ...] = _tables(
        PumpAroundSection,
        "pumparound",
        MAX_FEEDS,
        "Each of these tables takes liquid from one level and returns it at another.",
    )
    absorber: AbsorberSection | None = table(
        "This table runs the column as an absorber or a stripper, from its two inlet streams."
    )
    batch: BatchSection | None = table(
        "This table runs the column as a batch still, from a charge and a list of steps."
    )
    regenerator: RegeneratorSection | None = table(
        "This table adds a stripper that regenerates an absorber's solvent, in a closed loop."
    )
    reactions: tuple[ReactionSection, ...] = _tables(
        ReactionSection,
        "reaction",
        MAX_REACTIONS,
        "Each of these tables adds a reaction to an absorber's liquid.",
    )
    samples: tuple[SampleSection, ...] = _tables(
        SampleSection,
        "sample",
        MAX_SAMPLES,
        "Each of these tables names a height at which to report the streams.",
    )
    components: tuple[ComponentSection | None, ...] = key(
        KeyedByComponent(TableOf(ComponentSection), MAX_COMPONENTS),
        "Each of these tables changes the properties of a known chemical, or defines a new one.",
        (),
        name="component",
    )
    pairs: tuple[PairSection, ...] = _tables(
        PairSection, "pair", _MAX_PAIRS, "Each of these tables gives the parameters of two components."
    )
    packings: tuple[PackingSection, ...] = key(
        KeyedByPacking(TableOf(PackingSection), MAX_PACKINGS),
        "Each of these tables changes a packing of the catalog, or defines a new one.",
        (),
        name="packing",
    )
    runs: RunsSection = table(
        "This table says what each column of a file of measured runs holds.", RunsSection._of()
    )
    fit: FitSection | None = table(
        "`packcol fit` writes this table. It holds the error of the fit, for `packcol uncertainty`."
    )
    uncertainty: UncertaintySection = table(
        "This table tells `packcol uncertainty` how well the inputs are known.", UncertaintySection._of()
    )

    kind: str

    _alternatives = (OneOf(KINDS, required=True),)
    _names: ComponentNames
    _routes: dict[str, Route]
    _source: str | None

    def _arrange(self, reader: Reader, previous: Any) -> None:
        """Set the attributes that follow from several tables. An unchanged one stays the same object."""
        attributes, values = self.__dict__, self._values
        if reader.is_restructured:
            attributes["kind"] = next((kind for kind in KINDS if kind in values), None)
            attributes["model"] = self.model or DEFAULT_MODEL
            attributes["_routes"] = {}
        else:
            attributes["kind"], attributes["_routes"] = previous.kind, previous._routes
        attributes["_names"], attributes["_source"] = reader.names, previous and previous._source
        for name, arrange in _ARRANGERS:
            unchanged = previous is not None and values.get(name) is previous._values.get(name)
            if unchanged and (name != "beds" or self.model is previous.model):
                attributes[name] = getattr(previous, name)
            else:
                attributes[name] = arrange(self, previous)


def _beds_with_models(case: Contents, previous: Contents | None) -> tuple[BedSection, ...]:
    beds, shared = list(case.beds or ()), case.model
    before = previous._values["beds"] if previous is not None and previous.model is shared else ()
    for index, bed in enumerate(beds):
        if previous is not None and index < len(before) and bed is before[index]:
            beds[index] = previous.beds[index]
        elif bed is not None:
            beds[index] = bed._with(model=shared if bed.model is None else merge_models(bed.model, shared))
    return tuple(beds)


def _components_by_position(case: Contents, previous: Contents | None) -> tuple[ComponentSection | None, ...]:
    by_name = {data.name: data for _, data in case._values.get("components") or () if data}
    return tuple([by_name.get(name) for name in case._names.written]) if case._names else ()


def _packings_alone(case: Contents, previous: Contents | None) -> tuple[PackingSection, ...]:
    return tuple([data for _, data in case._values.get("packings") or ()])


_ARRANGERS = (
    ("beds", _beds_with_models),
    ("components", _components_by_position),
    ("packings", _packings_alone),
)


def component_names(typed: dict[str, Any]) -> ComponentNames | None:
    """The components listed, then any reagent that is not. None if the list is itself at fault."""
    mixture, reactions, quiet = typed.get("mixture"), typed.get("reaction"), Reader()
    listed = mixture.get("components") if type(mixture) is dict else None
    written = MixtureSection._keys["components"].rule.try_read(listed, (), quiet)
    if quiet.faults:
        return None
    names = ComponentNames(written)
    for reaction in reactions[:MAX_REACTIONS] if type(reactions) is list else ():
        reagent = Text().try_read(reaction.get("reagent"), (), quiet) if type(reaction) is dict else None
        if reagent and names.find(reagent) is None:
            names = ComponentNames((*names.written, reagent))
    return names
