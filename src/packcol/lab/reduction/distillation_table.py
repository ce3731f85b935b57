"""A distillation's table of runs reduced: by Fenske's equation where samples allow it, or by matching."""

import math
from collections.abc import Iterator
from functools import cache, partial

from packcol.base.errors import Notice
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.case.case import Case
from packcol.lab.reduction import series
from packcol.lab.reduction.bed import Reduced, Unreducible, Values, packed_height
from packcol.lab.reduction.distillation import reduce_distillation, with_still_as_vapor
from packcol.lab.reduction.end_effects import EndModel, with_end_effects
from packcol.lab.reduction.end_stages import has_both_ends, without_end_stages
from packcol.lab.reduction.intercept import intercept_notices, with_model_intercepts
from packcol.lab.reduction.matching import matching_column, reduce_by_matching
from packcol.lab.reduction.measured_inputs import prepared
from packcol.lab.reduction.operation import measured_operation, with_reflux_ratio
from packcol.lab.reduction.places import given_end, heights_of, places_of
from packcol.lab.reduction.result import Reduction
from packcol.lab.reduction.sampling_time import sampling_notices
from packcol.lab.runs import LOAD_KINDS, Progress, Run, RunTable
from packcol.studies.startup import STARTUP_KEYS

_ENDS = ("total_reflux.bottom", "total_reflux.top", "total_reflux.reboiler", "distillation.still")
# A change of composition or of heat loss moves the far end's flow by less than this ratio.
_MAX_FLOW_CHANGE = 1.6
_FENSKE = {"name": "total-reflux", "title": "stages from two samples at total reflux"}
_MATCHING = {"name": "matching", "title": "stages of the simulated column that gives the readings"}


def reduce_distillation_table(table: RunTable, progress: Progress | None) -> Reduction:
    reducer = _TableReducer(table)
    measure = reducer.measure
    if table.case.runs.end_effects == "heights":  # Each run is then wanted again, and a search is slow.
        measure = cache(measure)

    def without_ends(case: Case, readings: Values, end_stages: float) -> Reduced:
        measured, notices = measure(case, tuple(readings.items()))
        values, of_ends = without_end_stages(case, measured, end_stages)
        return values | {"pressure": case.column.pressure}, [*notices, *of_ends]

    end_model = EndModel(
        "end_stages",
        lambda stages: partial(without_ends, end_stages=stages),
        series.end_stage_series,
        lambda measured, _: measured["stages"],
        has_both_ends,
    )
    runs, lines = with_end_effects(table, end_model, progress)
    for run in (run for run in runs if not run.error):
        run.warnings = [*run.warnings, *sampling_notices(run.run, reducer.matched_case)]
    if (asked := table.case.runs.end_effects) not in (None, "heights"):
        return Reduction(table, reducer.describe(), runs, lines)
    lines = with_model_intercepts(lines, runs, reducer.matched_case)
    return Reduction(table, reducer.describe(), runs, lines, intercept_notices(lines, runs, bool(asked)))


class _TableReducer:
    """What the columns of a table decide for all its runs, so that no blank cell changes it for one."""

    def __init__(self, table: RunTable) -> None:
        self.table, self.case = table, table.first_case
        self.columns = dict.fromkeys((variable.compared_as for variable in table.variables.values()), 1.0)
        self.end_is_set = any(path.startswith(_ENDS) for path in table.settings)
        self.end_holds, self.load_holds = self.end_is_set or self._needs_end(), _load_holds(table)
        self.is_matched = self._is_matched(self.case, self.columns)
        self.operation = measured_operation(
            self.case, with_reflux_ratio(self.case, self.columns), table.settings
        )

    def _needs_end(self) -> bool:
        """Whether the table reads only one height, so that the case's composition must be the other."""
        samples, thermometers = (heights_of(places_of(self.case, self.columns, by)) for by in (False, True))
        heights = samples if samples and self.case.total_reflux else samples | thermometers
        end = given_end(self.case)
        return end is not None and len(heights) <= 1 and end.place.height not in heights

    def _is_matched(self, case: Case, readings: Values) -> bool:
        if not case.total_reflux or not (end := given_end(case)):
            return True
        heights = heights_of(places_of(case, readings, False)) | (
            {end.place.height} if self.end_holds else set()
        )
        return len(heights) < 2 and bool(places_of(case, readings, True))

    def describe(self) -> dict[str, object]:
        """With the composition that is the case's in every run, and the specifications that readings give."""
        end = given_end(self.case)
        return {
            **(_MATCHING if self.is_matched else _FENSKE),
            "from_case": end.key if end and self.end_holds and not self.end_is_set else None,
            "from_readings": self.operation.sources if self.is_matched else {},
        }

    def measure(self, case: Case, items: tuple[tuple[str, float], ...]) -> Reduced:
        """A run's values, with its end effects still in them."""
        values, notices = self._by_method(case, dict(items))
        return values, [*notices, *_part_of_bed(case, values)]

    def matched_case(self, run: Run) -> Case:
        """That of the simulated column which gives this run's readings."""
        assert run.case is not None
        case, readings = prepared(self.table, run.case, run.measured)
        readings = with_reflux_ratio(
            case, with_still_as_vapor(case, readings) if case.total_reflux else readings
        )
        operation = measured_operation(case, readings, self.table.settings)
        return matching_column(case, readings, self.end_holds, operation)[0].case

    def _by_method(self, case: Case, readings: Values) -> Reduced:
        if case.total_reflux:
            readings = with_still_as_vapor(case, readings)
        if not self._is_matched(case, readings):
            return reduce_distillation(case, readings, self.end_holds, self.load_holds)
        readings = with_reflux_ratio(case, readings)
        operation = measured_operation(case, readings, self.table.settings)
        unknown = [key for key in self.operation.sources if key not in operation.sources]
        if unknown and not case.total_reflux:
            raise Unreducible(f"The table gives {enumeration(unknown)} for other runs, but not for this one")
        values, notices = reduce_by_matching(case, readings, self.end_holds, operation)
        if unknown:  # At total reflux the stages need no load.
            values["f_factor"] = math.nan
        if not self.is_matched:
            notices.append(
                Notice("reading-missing", "A sample is missing, so the temperatures stand in.", "caution")
            )
        return values, notices


def _part_of_bed(case: Case, values: Values) -> Iterator[Notice]:
    if not math.isclose(values["height"], whole := packed_height(case)):
        message = (
            f"The values are those of the {Quoted(values['height'], 'm'):.3g} between the outermost "
            f"readings. The rest of the {Quoted(whole, 'm'):.3g} of packing was not measured, and may have "
            "another HETP."
        )
        yield Notice("part-of-bed", message)


def _load_holds(table: RunTable) -> bool:
    """False if the case's one load is only a stand-in: the table does not set it, and measures many."""
    if any(
        path.startswith("total_reflux.") and not path.startswith(_ENDS + STARTUP_KEYS)
        for path in table.settings
    ):
        return True
    for path, variable in table.variables.items():
        if variable.kind.endswith(LOAD_KINDS):
            loads = [abs(run.measured[path]) for run in table.runs if path in run.measured]
            if loads and max(loads) > _MAX_FLOW_CHANGE * min(loads):
                return False
    return True
