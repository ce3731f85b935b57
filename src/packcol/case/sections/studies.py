"""[runs], [fit] and [uncertainty]: how measured runs map to the case, and how well its inputs are known."""

import itertools
from typing import Any

import numpy as np

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.errors import input_error
from packcol.base.units import Quantity, split_quantity
from packcol.case.composition import basis_key
from packcol.case.reader import Place, Reader
from packcol.case.rules import ComponentName, Keyword, Rule, Schema, Text, as_list, plain
from packcol.case.rules.collections import Dotted, Keyed, ListOf
from packcol.case.rules.numbers import HUGE, STARTS_WITH_NUMBER, Integer, Measure, WordOrMeasure, number
from packcol.case.rules.section import MAX_KEYS, REQUIRED, CaseSection, TableOf, key, table
from packcol.case.sections import MAX_CURVE_POINTS, MAX_FITTED_INPUTS, MAX_PACKINGS, MAX_RANDOM_SAMPLES
from packcol.case.sections.calibration import CalibrationSection

SIGNIFICANCE = 0.05  # of the lack-of-fit test
_ROUNDING = 1e-6  # of a correlation coefficient

METHODS = (
    "fast-reaction",
    "danckwerts-plot",
    "stirred-cell",
    "complete-wetting",
    "vaporization",
    "physical-gas-film",
    "reaction-gas-film",
    "physical-liquid-film",
    "desorption",
    "instantaneous-reaction",
    "slow-reaction",
)


class StandardErrorRule(Rule):
    """A number and the text of its unit, whose kind is that of the reading it belongs to."""

    wanted = 'a fraction of the reading such as "2 %", or an amount such as "0.1 K" or 0.002'

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> tuple[float, str]:
        if type(typed) not in (str, int, float):
            raise self.wrong_type()
        number, unit = split_quantity(typed) if type(typed) is str else (typed, "")
        if not 0 < number < HUGE:
            fix = "Leave it out if the reading is exact"
            raise input_error("A standard error must be more than zero", fix)
        return float(number), unit

    def schema(self) -> Schema:
        text = {"type": "string", "pattern": STARTS_WITH_NUMBER}
        return {"anyOf": [{"type": "number", "exclusiveMinimum": 0}, text]}


class DecimalMarkRule(Keyword):
    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> str:
        if type(typed) is not str or typed not in self.choices:
            raise self.wrong_type()
        return typed


class StirredCellSection(CaseSection):
    kL: tuple[float, ...] = key(
        ListOf(Measure("velocity", "1e-4 m/s"), 2, MAX_CURVE_POINTS),
        "The cell's liquid-film coefficient with the inert solution, at each stirring speed.",
        REQUIRED,
    )
    enhancement: tuple[float, ...] = key(
        ListOf(number("2.5", 1), 2, MAX_CURVE_POINTS),
        "The rate of absorption into the reacting solution divided by the rate into the inert one, at "
        "each stirring speed.",
        REQUIRED,
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        if any(each is None or None in each for each in (self.kL, self.enhancement)):
            return
        factors = [factor for _, factor in sorted(zip(self.kL, self.enhancement, strict=False))]
        if len(self.kL) != len(self.enhancement) or any(a <= b for a, b in itertools.pairwise(factors)):
            problem = "This needs one value for each kL, and must fall as kL rises"
            reader.refuse((*place, "enhancement"), problem, "Smooth the readings", list(self.enhancement))


class RunsSection(CaseSection):
    set: tuple[tuple[str, str], ...] = key(
        Dotted(Text()), 'The inputs that vary from run to run, each as "path" = "header of its column".', ()
    )
    measured: tuple[tuple[str, str], ...] = key(
        Dotted(Text()), 'The measured outputs, each as "path" = "header of its column".', ()
    )
    errors: tuple[tuple[str, tuple[float, str]], ...] = key(
        Dotted(StandardErrorRule()), "The instruments' standard errors, by path or by header.", ()
    )
    calibration: tuple[tuple[str, CalibrationSection], ...] = key(
        Keyed(TableOf(CalibrationSection)),
        "Calibrations that convert an instrument's readings into compositions. Each has exactly one of "
        "`readings`, a polynomial or `response_factors`.",
        (),
    )
    replicates: tuple[str, ...] = key(
        ListOf(Text(), 1, MAX_KEYS),
        "The headers of the columns that must agree for runs to count as replicates. By default they are "
        "the columns that set inputs.",
        (),
    )
    basis: str | None = basis_key("the table")
    label: str | None = key(Text(), "The header of the column that names the runs.")
    decimal: str | None = key(
        DecimalMarkRule(".", ","),
        "The table's decimal mark. It is needed only if the table's numbers are ambiguous.",
    )
    gas_analysis: str = key(
        Keyword("wet", "dry"),
        'Whether a measured gas composition includes the water vapor ("wet") or not ("dry").',
        "wet",
    )
    method: str | None = key(
        Keyword(*METHODS),
        "The method by which an absorber's runs are reduced. By default it is chosen to suit the "
        "chemical system.",
    )
    stirred_cell: StirredCellSection | None = table(
        "The stirred-cell measurements with which the stirred-cell method compares the bed."
    )
    solute: int | None = key(
        ComponentName(), "The solute whose readings are reduced, if several are measured."
    )
    other_film: str = key(
        Keyword("stated", "model", "none"),
        "When to correct for the resistance of the film that is not being measured: only if `[model]` "
        'states that film ("stated"), also from the default correlations ("model"), or never ("none").',
        "stated",
    )
    end_effects: str | Quantity | None = key(
        WordOrMeasure(Keyword("heights"), Measure(("number", "length"), "0.3", 0, 100)),
        "The transfer that takes place outside the packing. Give a number of stages (transfer units, for "
        'an absorber), an equivalent height, or "heights" to find it from runs at several heights.',
    )


def _per_input(rule: Rule, min: int = 1) -> ListOf:
    return ListOf(rule, min, MAX_FITTED_INPUTS)


class FitSection(CaseSection):
    inputs: tuple[str, ...] = key(_per_input(Text()), "The paths of the inputs that were fitted.", REQUIRED)
    values: tuple[float, ...] = key(
        _per_input(number("0.083", -HUGE)), "The fitted values of those inputs, in SI.", REQUIRED
    )
    covariance: tuple[tuple[float, ...], ...] = key(
        _per_input(_per_input(number("1e-5", -HUGE))),
        "The covariance matrix of the fitted values, in SI.",
        REQUIRED,
    )
    logarithmic: tuple[str, ...] = key(
        _per_input(Text(), 0),
        "The fitted inputs that an uncertainty study samples on a logarithmic scale.",
        (),
    )
    degrees_of_freedom: int | None = key(
        Integer(1, 10**8),
        "The degrees of freedom of the residuals. If they are left out, the covariance is taken as "
        "exactly known.",
    )
    lack_of_fit_p_value: float | None = key(
        number("0.4", 0, 1), "The p-value of the lack-of-fit test, if some runs were replicated."
    )
    measured: tuple[str, ...] = key(ListOf(Text(), 0, MAX_KEYS), "The outputs that the runs measured.", ())
    components: tuple[str, ...] = key(
        ListOf(Text(), 0, MAX_COMPONENTS), "The components in the fitted runs.", ()
    )
    packings: tuple[str, ...] = key(ListOf(Text(), 0, MAX_PACKINGS), "The packings in the fitted runs.", ())
    models: tuple[str, ...] = key(
        ListOf(Text(), 0, MAX_KEYS),
        "The models that the fit used. If the case uses other models, the covariance is left out.",
        (),
    )

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        lists = [self.inputs, self.values, self.covariance, *(self.covariance or ())]
        if any(each is None or None in each for each in lists):
            return
        fix, count = "Fit again, or remove [fit]", len(self.inputs)
        if len(set(self.inputs)) < count:
            reader.refuse((*place, "inputs"), "This names an input twice", fix, list(self.inputs))
        elif len(self.values) != count:
            problem = f"This needs a value for each of the {count} inputs"
            reader.refuse((*place, "values"), problem, fix, list(self.values))
        elif any(len(each) != count for each in lists) or not _is_covariance(self.covariance):
            problem = f"This is not a symmetric, positive semidefinite matrix of {count} by {count}"
            reader.refuse((*place, "covariance"), problem, fix, [list(row) for row in self.covariance])
        for path in self.logarithmic or ():
            if path and not dict(zip(self.inputs, self.values, strict=False)).get(path, 0) > 0:
                reader.refuse((*place, "logarithmic"), "This is no input with a positive value", fix, path)


def _is_covariance(rows: tuple[tuple[float, ...], ...]) -> bool:
    sizes = np.sqrt(np.abs(np.diag(rows)))
    scaled = np.array(rows) / np.outer(*[np.where(sizes > 0, sizes, 1.0)] * 2)
    return bool(np.abs(scaled - scaled.T).max() < _ROUNDING and np.linalg.eigvalsh(scaled)[0] > -_ROUNDING)


class SpreadRule(Rule):
    """A standard deviation or a range. Its unit is that of its input, so only its shape is checked here."""

    wanted = 'a standard deviation, such as "5 %" or "2 K", or a range, such as ["2.9 m", "3.1 m"]'

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        ends = as_list(raw)
        return plain(raw) if ends is None or len(ends) != 2 else [plain(end) for end in ends]

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        is_range = type(typed) is list and len(typed) == 2
        if not all(type(end) in (str, int, float) for end in (typed if is_range else [typed])):
            raise self.wrong_type()
        return tuple(typed) if is_range else typed

    def schema(self) -> Schema:
        one = {"type": ["string", "number"]}
        return {"anyOf": [one, {"type": "array", "items": one, "minItems": 2, "maxItems": 2}]}


class UncertaintySection(CaseSection):
    spread: tuple[tuple[str, Any], ...] = key(
        Dotted(SpreadRule()), 'Each uncertain input, as "path" = its standard deviation or its range.', ()
    )
    correlations: str = key(
        Keyword("measured", "exact"),
        "Whether to include the measured error of the correlations, or to treat them as exact.",
        "measured",
    )
    equilibrium: str | None = key(
        Keyword("measured", "exact"),
        "Whether to include the measured error of the equilibrium. By default it follows `correlations`, "
        "unless the error of a fit replaces it.",
    )
    samples: int = key(Integer(20, MAX_RANDOM_SAMPLES), "The number of cases that are drawn at random.", 500)
    seed: int = key(
        Integer(0, 2**32 - 1), "The seed of the random numbers. The same seed draws the same cases.", 0
    )
    confidence: float = key(
        number("0.95", 0.5, 0.9999),
        "The confidence level of the intervals, and of a design under uncertainty.",
        0.95,
    )
