"""What packcol does not model, and the words by which people ask for it in a key or a choice."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from packcol.base.errors import Fault, InputError
from packcol.base.text import nearest, spaced

_MISSPELT = 0.8  # a name this similar to a real one on the same subject was meant as that one
_LONGEST_NAME = 200


class Unmodelled(NamedTuple):
    subject: str  # as docs/limits.md names it
    words: str  # a regular expression. Each space in it may be left out, and it may take a plural ending.
    instead: str = ""

    @property
    def problem(self) -> str:
        return f"packcol does not model {self.subject}"

    @property
    def fix(self) -> str:
        return f"{self.instead}{'. ' * bool(self.instead)}See docs/limits.md for what is left out"


_AS_ANOTHER_CASE = "Take a [[draw]] from this column, and solve the other part as a case of its own"

# The first that fits is taken.
UNMODELLED = (
    Unmodelled(
        "tray efficiencies",
        "murphree|(tray|plate|stage|point|overall|column) eff(icienc(y|ie))?|^efficienc(y|ie)$",
        "Give the bed's hetp, or derate its correlations with transfer_factor",
    ),
    Unmodelled(
        "numbered stages",
        "(n|num|number|no|total|theoretical) (of)? stage|stage (number|count)"
        "|(feed|draw|exchanger) (stage|tray|plate)",
        "Give each [[bed]] its stages or its hetp, and place a feed or a draw with its below_bed",
    ),
    Unmodelled(
        "trays",
        # A corrugated plate is a packing.
        "(n|num|sieve|valve)? tray(ed)?|(^|n|num|of|sieve|valve|feed|real|actual|theoretical) plate"
        "|^(sieve|valve)$|bubble cap|downcomer|weir|weep(ing)?|valve (type|count)"
        "|^(n|num|number of)? pass(?=(es)?$)|(column|bed) hole (diameter|size|area|pitch)",
        "For a number of theoretical stages, give a [[bed]] its stages or its hetp",
    ),
    Unmodelled(
        "axial dispersion or back-mixing",
        "axial|dispersion|back mix(ing|ed)?|peclet|flow model",
        "Both phases move in plug flow. To allow for mixing, lower the bed's transfer_factor",
    ),
    Unmodelled(
        "wall flow or uneven gas flow",
        "wall flow|channell?ing|(gas|vapou?r) maldistribution",
        "For unevenly spread liquid, give the bed's maldistribution",
    ),
    Unmodelled(
        "entrainment",
        "(de)?entrain(e?ment|ed)?|carry over|demister|mist eliminator",
        "Keep summary.flood_fraction low; model.efficiency_loss estimates what is lost near flood",
    ),
    Unmodelled(
        "foam", "(anti)? foam(ing)?|system factor", "To lower the flood point, give the bed's foaming_factor"
    ),
    Unmodelled(
        "fouling",
        "foul(l?ing|ed)?|plugging|clogging",
        "To allow for it, give the bed's transfer_factor and pressure_drop_factor",
    ),
    Unmodelled(
        "solids or precipitation",
        r"solid|precipitat\w+|crystal\w*|slurr(y|ie)|particulate|dust",
        "A result warns where it finds that a liquid would freeze or a salt would precipitate",
    ),
    Unmodelled("fog", "fog|mist|aerosol", "An absorber's result warns where its gas is supersaturated"),
    Unmodelled(
        "a second liquid in a bed",
        "vlle|(three|3) phase|(second|two) liquid|liquid liquid|valid phase|(free|dirty) water",
        'Only a condensate can split, with distillation.condenser = "decanter"',
    ),
    Unmodelled(
        "ions with electrolyte NRTL or Pitzer's equations",
        "(e|elec|electrolyte) nrtl|pitzer|(e|extended) uniquac",
        'For acids, bases and salts in water, set mixture.chemistry = "aqueous"',
    ),
    Unmodelled(
        "liquids with UNIQUAC or other activity models",
        "uniquac|van laar|margules|cosmo (rs|sac)?|regular solution",
        'Set mixture.activity to "wilson", "nrtl", "unifac" or "ideal"',
    ),
    Unmodelled(
        "fluids with SRK, PC-SAFT or other equations of state",
        "p? srk|rks|soave|redlich|(pc)? saft|cpa|lee kesler|bwr|gerg",
        'Set mixture.eos = "peng-robinson", or use an activity model for a polar mixture',
    ),
    Unmodelled(
        "pseudocomponents or petroleum assays",
        "pseudo (component)?|assay|petroleum|tbp",
        "Represent each cut by a real compound, or by a [component] with properties of your own",
    ),
    Unmodelled(
        "reactive distillation",
        "reactive (distillation|zone|section|stage)|^reactive$|cataly(st|tic)"
        "|(distillation|batch|total reflux) (reaction|reactive|kinetic)",
        'A [[reaction]] needs [absorber]; for acids and bases in water, set mixture.chemistry = "aqueous"',
    ),
    Unmodelled(
        "other reversible reactions",
        "reversible reaction|reaction (reversible|reverse|equilibrium|k eq)",
        'A [[reaction]] is irreversible; for acids and bases in water, set mixture.chemistry = "aqueous"',
    ),
    Unmodelled("dividing walls", "divid(ing|ed) wall|dwc|petlyuk|pre fractionator"),
    Unmodelled("side strippers", "side (stream)? (stripper|stripping|rectifier|column)", _AS_ANOTHER_CASE),
    Unmodelled(
        "recycles between columns",
        "recycle",
        "A [[pumparound]] returns liquid to the same column, and [regenerator] closes an amine's loop",
    ),
    Unmodelled("co-current or cross flow", "co current|cross (flow|current)"),
    Unmodelled(
        "controllers",
        "control(l?er)?|pid|set point",
        "To hold an output at a value, make it a specification, or a target of `packcol design`",
    ),
    Unmodelled(
        "the dynamics of a column with feeds",
        "^dynamics?$|dynamic (model|simulation)|transient|unsteady|disturbance",
        "Only [batch], and [total_reflux] with a charge, are followed in time",
    ),
    Unmodelled(
        "heat transfer through the wall",
        "wall (temp(erature)?|conduct(ion|ivity))|^wall$|insulation|jacket|ambient",
        "Give the total as column.heat_loss",
    ),
    Unmodelled(
        "the size of an exchanger or a pump",
        "(exchanger|condenser|reboiler) (area|size|u)|ua|lmtd|pump(?! a?round)",
        "Size it from the duty and the flows in the result",
    ),
    Unmodelled(
        "distributors or supports",
        "(re)?distribut[oe]r|support|collector|internal(?=s)|bed limiter|hold down",
        "Give their effects as the bed's distributor_pressure_drop, maldistribution and inactive_height",
    ),
    Unmodelled("mechanical strength", "mechanical|(wall|shell) thickness|(crush|packing) strength"),
    Unmodelled(
        "costs",
        "cost(ing)?|price|capex|opex|economic",
        "`packcol design --minimize` can minimize a duty, a height or a diameter",
    ),
)


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced(name[:_LONGEST_NAME]).casefold()))


def unmodelled(name: str, choices: Iterable[str] = (), table: str = "") -> Unmodelled | None:
    """What an unknown name asks for. None if it is nothing of the kind, or a misspelling of a choice.

    `table` is where a key stands, which can give it a meaning: a reaction, in [distillation].
    """
    words = _words(name)
    for entry in UNMODELLED:
        pattern = rf"\b(?:{entry.words.replace(' ', ' ?')})(?:e?s)?\b"
        if re.fullmatch(pattern, words):
            return entry
        if re.search(pattern, words):
            # foaming_facter is a slip for foaming_factor, but fouling_factor is not.
            related = (choice for choice in choices if re.search(pattern, _words(choice)))
            return None if nearest(name, related, _MISSPELT) else entry
        if table and re.match(pattern, f"{table} {words}"):
            return entry
    return None


def refuse_unmodelled(name: str, choices: Iterable[str] = (), key: str = "") -> None:
    """An InputError if this name, which is none of the choices, asks for what is not modelled."""
    if entry := unmodelled(name, choices):
        raise InputError(Fault(key, entry.problem, entry.fix, name))
