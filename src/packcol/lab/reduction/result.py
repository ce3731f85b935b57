"""What a reduction gives."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from packcol.base.display import Reported, Tabulated
from packcol.base.errors import Notice
from packcol.base.notices import as_cells, as_entries
from packcol.lab.reduction.bed import Values
from packcol.lab.reduction.series import Series
from packcol.lab.replicates import Replicates, describe_replicates, replicate_groups
from packcol.lab.runs import Run, RunTable
from packcol.results.sections import plain

_UNITS = {
    "m": ("hetp", "height", "end_height", "htu", "htu_og", "htu_ol"),
    "Pa^0.5": ("f_factor",),
    "kg/(m2 s)": ("N", "J", "convective_flux"),
    "m/s": ("kG", "kL", "kL_log_ratio", "kG_integrated", "gas_velocity", "liquid_velocity"),
    "1/s": (
        *(f"{name}{form}" for name in ("kGa", "kLa") for form in ("", "_uncorrected", "_corrected")),
        *("KGa", "KLa", "kLa_log_ratio", "kGa_at_1_m_s", "enhanced_kLa", "first_order_rate"),
    ),
    "mol/(m3 s)": ("kya", "kxa", "Kya"),
    "m2/m3": ("area", "area_uncorrected", "area_corrected", "model_area"),
    "Pa": ("pressure",),
    "K": ("temperature",),
    "mol/s": ("transferred",),
    "m2/s": ("liquid_diffusivity",),
}
_UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names}


def unit_of(name: str) -> str:
    """The SI unit of a reduced value; "" for a pure number."""
    return _UNIT_OF.get(name.partition(".")[0], "")


@dataclass(repr=False)
class ReducedRun(Tabulated):
    """`errors` holds the standard error of each value, where the instruments or the scatter give one."""

    _reporter = "lab.parts:reduced_run_report"

    run: Run
    values: Values = field(default_factory=dict)
    errors: Values = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.run.heading(),
            "values": plain(self.values),
            "stderr": plain(self.errors),
            "warnings": as_entries(self.warnings),
            "error": self.error,
        }

    def __repr__(self) -> str:
        return f"<packcol: run {self.run.name}, {'not ' * bool(self.error)}reduced>"


class ReducedRuns(Reported, list[ReducedRun]):
    """A list with an entry for each run. Its plots and its files are those of the `reduction`."""

    _reporter = "lab.parts:reduced_runs_report"

    def __init__(self, reduction: "Reduction", runs: list[ReducedRun]) -> None:
        super().__init__(runs)
        self.reduction = reduction


class SeriesList(Reported, list[Series]):
    """A list with an entry for each line through several runs of the `reduction`."""

    _reporter = "lab.parts:lines_report"

    def __init__(self, reduction: "Reduction", lines: Iterable[Series]) -> None:
        super().__init__(lines)
        self.reduction = reduction


@dataclass(init=False, repr=False)
class Reduction(Reported):
    """A table's runs reduced, the lines drawn through them, and the `method` that was used."""

    _reporter = "lab.reduction:reduction_report"

    table: RunTable
    method: dict[str, Any]
    runs: ReducedRuns
    series: SeriesList
    warnings: list[Notice]

    def __init__(
        self,
        table: RunTable,
        method: dict[str, Any],
        runs: list[ReducedRun],
        series: Iterable[Series],
        warnings: Iterable[Notice] = (),
    ) -> None:
        self.table, self.method, self.runs = table, method, ReducedRuns(self, runs)
        self.series, self.warnings = SeriesList(self, series), list(warnings)

    @property
    def names(self) -> list[str]:
        """Of every value that some run has."""
        return list(dict.fromkeys(name for run in self.runs for name in run.values))

    @property
    def shown_components(self) -> list[str]:
        """Those whose fluxes are worth a look: of a binary only the lighter, which the other mirrors."""
        names = list(self.table.case.mixture.components)
        forces = next((run.values for run in self.runs if "convective_flux" in run.values), {})
        names.sort(key=lambda name: -forces.get(f"driving_force.{name}", 0.0))
        return names[:1] if len(names) == 2 else names

    def replicates(self) -> Replicates:
        """The mean of each value in each group of replicates, and its pure error."""
        runs = [one.run for one in self.runs]
        groups, values = replicate_groups(self.table, runs), [one.values for one in self.runs]
        return Replicates(
            self, describe_replicates(runs, groups, values), "lab.parts:reduced_replicates_report"
        )

    def to_dict(self) -> dict[str, Any]:
        """What `packcol reduce --json` prints."""
        return {
            "format": 1,
            "method": self.method,
            "runs": [run.to_dict() for run in self.runs],
            "series": [self._describe(line) for line in self.series],
            **self.replicates(),
            "units": {name: unit_of(name) for name in self.names},
            "unused_columns": self.table.unused_columns,
            "warnings": as_entries(self.warnings),
        }

    def _describe(self, line: Series) -> dict[str, Any]:
        return {
            "name": line.name,
            "title": line.title,
            "runs": [self.runs[index].run.label for index in line.members],
            "values": plain(line.values),
            "stderr": plain(line.errors),
        }

    def rows(self) -> list[dict[str, Any]]:
        """One flat row a run, in SI."""
        names, has_errors = self.names, any(run.errors for run in self.runs)
        rows = []
        for run in self.runs:
            values, errors = plain(run.values), plain(run.errors)
            row: dict[str, Any] = {"label": run.run.label} | {name: values.get(name) for name in names}
            row |= {f"stderr.{name}": errors.get(name) for name in names if has_errors}
            rows.append(row | as_cells(run.warnings) | {"error": run.error})
        return self.table.with_columns(rows)
