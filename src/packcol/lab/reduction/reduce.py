"""A table of runs reduced, and the warnings that bear on the whole of it."""

import numpy as np

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.notices import gravest_first
from packcol.base.quoting import Quoted
from packcol.base.text import enumeration
from packcol.base.units import from_si
from packcol.case.message_units import notices_in_units
from packcol.column.build.mixture import mixture_for
from packcol.lab.comparison import require_readings
from packcol.lab.reduction.absorber_table import reduce_absorber_table
from packcol.lab.reduction.concentrations import concentration_notices
from packcol.lab.reduction.distillation_table import reduce_distillation_table
from packcol.lab.reduction.result import ReducedRun, Reduction
from packcol.lab.runs import Progress, RunTable

# Chosen, in SI, to lie well beyond the flood of any packing; and the unit in which each is told.
_MAX_LOADS = {
    "liquid_velocity": ("a liquid load", 1000 / 3600, "m3/(m2 h)"),
    "gas_velocity": ("a gas velocity", 100.0, "m/s"),
    "f_factor": ("an F-factor", 15.0, "Pa^0.5"),
}


# A value that a run leaves undefined is NaN or infinite, and is reported as undefined.
@np.errstate(all="ignore")
def reduce_table(table: RunTable, progress: Progress | None = None) -> Reduction:
    """Reduce every run. One that cannot be reduced is reported, and the others go on."""
    case = table.case
    _require_plain_column(table)
    table.require_variables()
    require_readings(table)
    mixture = mixture_for(table.first_case)
    if case.kind == "absorber":
        reduction = reduce_absorber_table(table, int(mixture.spec.solvent or 0), progress)
    else:
        reduction = reduce_distillation_table(table, progress)
    reduction.method["mixture"] = mixture.describe()
    reduction.warnings += [*concentration_notices(table), *_impossible_loads(reduction.runs)]
    notices = [*reduction.warnings, *table.warnings, *case.notices, *mixture.notices]
    reduction.warnings = notices_in_units(case, gravest_first(notices))
    for run in reduction.runs:
        run.warnings = notices_in_units(case, gravest_first(run.warnings))
    return reduction


def _require_plain_column(table: RunTable) -> None:
    """A reduction takes the streams measured outside a column as those at the ends of its packing."""
    case = table.case
    if case.batch:
        problem = "A batch has no steady state, so its runs cannot be reduced"
        fix = "Use packcol fit with a column for batch.time, or describe one instant by distillation.still"
        raise InputError(Fault("batch", problem, fix), case.source)
    parts = {
        "[[exchanger]]": case.exchangers,
        "[[pumparound]]": case.pumparounds,
        "[[feed]] in an absorber": case.absorber and case.feeds,
        "[[draw]] in an absorber": case.absorber and case.draws,
        "a decanter": case.distillation and case.distillation.decanter,
    }
    if present := [name for name, found in parts.items() if found]:
        problem = f"The runs of a column with {enumeration(present)} cannot be reduced"
        fix = "Use packcol fit, which simulates the whole column, or describe the packing and its own streams"
        raise InputError(Fault("", problem, fix), case.source)


def _impossible_loads(runs: list[ReducedRun]) -> list[Notice]:
    """A reduction has no hydraulics, so nothing else would show a flow in the wrong unit."""
    notices = []
    for name, (words, limit, unit) in _MAX_LOADS.items():
        if beyond := [run for run in runs if run.values.get(name, 0.0) > limit]:
            load = from_si(beyond[0].values[name], unit)
            message = (
                f"No packing takes {words} of {Quoted(load, unit):,.0f}, as in run {beyond[0].run.name} "
                f"({len(beyond)} of {len(runs)} runs are as far out). Check the flow's unit and the diameter."
            )
            notices.append(Notice("impossible-load", message))
    return notices
