"""What the fit of a pair gives."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from packcol.base.display import Reported
from packcol.base.errors import Notice
from packcol.base.notices import as_entries
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.case.syntax import toml_text
from packcol.lab.fitting.result import Parameter
from packcol.lab.vle.points import QUANTITIES, Points, PointTable
from packcol.lab.vle.regression import deviations
from packcol.results.sections import plain


class Diagram(NamedTuple):
    """An isobar or an isotherm: which points lie on it, and the model's curves before and after the fit."""

    quantity: str  # that is constant
    value: float
    members: Array
    before: Points
    after: Points


@dataclass(repr=False)
class VleFit(Reported):
    """`case` holds the fitted [[pair]], and `pair` is that table. `parameters` are by their paths in it.

    `before` and `after` are the bubble points at the `conditions`, which hold each point's set T or P.
    """

    _reporter = "lab.vle:vle_fit_report"

    case: Case
    pair: dict[str, Any]
    model: dict[str, str | None]
    parameters: dict[str, Parameter]
    held: dict[str, float]
    start_source: str
    table: PointTable
    measured: Points
    conditions: Points
    before: Points
    after: Points
    is_fitted: Array  # by point
    readings: int
    degrees_of_freedom: int
    diagrams: list[Diagram]
    outliers: list[int] = field(default_factory=list)  # positions among the points
    warnings: list[Notice] = field(default_factory=list)

    @property
    def components(self) -> list[str]:
        """x and y are mole fractions of the first."""
        return [self.case.mixture.components[i] for i in self.table.pair]

    def __repr__(self) -> str:
        return f"<VleFit of {' and '.join(self.components)} to {self.is_fitted.sum()} points>"

    def to_toml(self) -> str:
        """The [[pair]], to paste into a case."""
        keys = ("eos",) if self.model["activity"] is None else ("activity", "vapor")
        model = " and ".join(f'{key} = "{self.model[key]}"' for key in keys)
        return f"# Fitted with {model} in [mixture].\n" + toml_text({"pair": [self.pair]})

    def deviations(self, when: str) -> dict[str, Array]:
        """Each point's, "before" or "after" the fit."""
        return deviations(self.measured, self.conditions, getattr(self, when))

    def statistics(self) -> dict[str, dict[str, Any]]:
        """By quantity, over the points in the fit. The mean and the largest are of the deviations' sizes."""
        found: dict[str, dict[str, Any]] = {}
        for when in ("before", "after"):
            for quantity, values in self.deviations(when).items():
                if (own := values[self.is_fitted & np.isfinite(values)]).size:
                    figures = {"bias": own.mean(), "mean": np.abs(own).mean(), "max": np.abs(own).max()}
                    entry = found.setdefault(quantity, {"before": None, "after": None})
                    entry[when] = {"points": own.size} | {name: float(v) for name, v in figures.items()}
        return found

    def rows(self) -> list[dict[str, Any]]:
        """A flat row for each point, in SI."""
        columns = {quantity: getattr(self.measured, quantity) for quantity in QUANTITIES}
        for when in ("before", "after"):
            columns |= {
                f"{when}.{quantity}": getattr(getattr(self, when), quantity) for quantity in QUANTITIES[1:]
            }
        return [
            {"row": row, **({"sheet": sheet} if sheet else {})}
            | {name: plain(values[k]) for name, values in columns.items()}
            | {"fitted": bool(self.is_fitted[k]), "outlier": k in self.outliers}
            for k, (sheet, row) in enumerate(self.table.rows)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `packcol fit-vle --json` prints."""
        return {
            "format": 1,
            "components": self.components,
            "model": self.model,
            "pair": self.pair,
            "toml": self.to_toml(),
            "parameters": {path: parameter.to_dict() for path, parameter in self.parameters.items()},
            "held": self.held,
            "start_source": self.start_source,
            "readings": self.readings,
            "degrees_of_freedom": self.degrees_of_freedom,
            "statistics": self.statistics(),
            "points": self.rows(),
            "columns": self.table.columns,
            "unused_columns": self.table.unused_columns,
            "warnings": as_entries(self.warnings),
        }
