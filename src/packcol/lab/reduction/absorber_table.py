"""An absorber's table of runs reduced, by one method for all."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from packcol.base.errors import Fault, InputError, Notice
from packcol.lab.columns import AMOUNTS
from packcol.lab.reduction import series
from packcol.lab.reduction.absorption import AbsorberRun, reduce_absorber
from packcol.lab.reduction.balance import SoluteBalance
from packcol.lab.reduction.bed import area_values
from packcol.lab.reduction.each_run import FAILURES, members_of
from packcol.lab.reduction.end_effects import EndModel, uncorrected_ends, with_end_effects
from packcol.lab.reduction.measured_inputs import prepared
from packcol.lab.reduction.methods import METHODS, Method
from packcol.lab.reduction.rates import corrects_for, film_correlations
from packcol.lab.reduction.reference_area import take_from_wetted
from packcol.lab.reduction.result import ReducedRun, Reduction
from packcol.lab.runs import Progress, RunTable

_RUNS_THAT_CHOOSE = 25


def reduce_absorber_table(table: RunTable, solvent: int, progress: Progress | None) -> Reduction:
    """Each run by itself, and then together if the method compares runs."""
    solute = _solute_of(table, solvent)
    has_reaction = any(reaction.solute == solute for reaction in table.case.reactions)
    method = _method(table, solute, has_reaction)
    first = method.for_each_run(has_reaction)
    end_model = EndModel(
        "end_height",
        lambda height: partial(reduce_absorber, solute=solute, method=first, end_height=height),
        lambda members: series.end_effect_series(members, first.overall),
        lambda measured, height: measured["height"] + height,
    )
    runs, ends = with_end_effects(table, end_model, progress)
    warnings = uncorrected_ends(ends, runs) if table.case.runs.end_effects is None else []
    members = members_of(runs)
    if first.needs_reaction:
        lines = series.reaction_series(members, first.name == "slow-reaction")
    else:
        lines = series.gas_load_series(members) if first.name == "physical-gas-film" else []
    is_intermediate = any(notice.code == "hatta-low" for run in runs for notice in run.warnings)
    plotted = sum(len(line.members) for line in _danckwerts_lines(lines) if line.values["kL"] > 0)
    is_chosen_as_fast = table.case.runs.method is None and method.name == "fast-reaction"
    if is_chosen_as_fast and is_intermediate and plotted == len(members):
        method = METHODS["danckwerts-plot"]
    if compare_runs := _ACROSS_RUNS.get(method.name):
        compare_runs(runs, lines)
    return Reduction(table, _describe(table, runs, method, solute), runs, ends + lines, warnings)


def _solute_of(table: RunTable, solvent: int) -> int:
    """The one component whose outlet is measured; the solvent only if there is no other."""
    case = table.case
    if case.runs.solute is not None:
        return case.runs.solute
    solutes = {reaction.reagent: reaction.solute for reaction in case.reactions}
    found = {
        solutes.get(output.component, output.component)
        for variable in table.variables.values()
        if (output := variable.output).component is not None
        and (
            output.field == "removal"
            or (output.holder in ("top.vapor", "bottom.liquid") and variable.field in AMOUNTS)
        )
    }
    found = found - {solvent} or found
    if len(found) == 1:
        return found.pop()
    if not found:
        fix = "Measure top.vapor.composition.NAME or bottom.liquid.concentration.NAME"
        raise table.refusal("No column holds a solute's outlet", fix)
    names = [case.mixture.components[index] for index in sorted(found)]
    fix = f'Choose one, as solute = "{names[0]}"'
    raise InputError(Fault("runs.solute", f"The table measures {' and '.join(names)}", fix), case.source)


def _method(table: RunTable, solute: int, has_reaction: bool) -> Method:
    """The case's, or the one that suits most runs: one method for all, so that their values compare."""
    if table.case.runs.method:
        return METHODS[table.case.runs.method]
    good = [(run.case, run.measured) for run in table.runs if run.case and run.measured]
    votes: Counter[Method] = Counter()
    for case, measured in good[:: len(good) // _RUNS_THAT_CHOOSE + 1]:
        try:
            votes[AbsorberRun(*prepared(table, case, measured), solute).suited_method()] += 1
        except FAILURES:
            continue  # The run's own reduction says why.
    return votes.most_common(1)[0][0] if votes else METHODS["fast-reaction" if has_reaction else "desorption"]


def _danckwerts_lines(lines: list[series.Series]) -> list[series.Series]:
    return [line for line in lines if line.name == "danckwerts"]


def _take_from_plots(runs: list[ReducedRun], all_lines: list[series.Series]) -> None:
    """Give each run the area and kL of the line that it lies on, and so Ha = sqrt(k D) / kL and E."""
    if not (lines := _danckwerts_lines(all_lines)):
        need = "Danckwerts' plot needs runs at the same loads and temperature whose reactions differ in speed"
        raise InputError(Fault("runs.method", need, "Vary the reagent's concentration, or reaction.rate"))
    by_run = {index: line for line in lines for index in line.members}
    for index, run in enumerate(runs):
        if run.error or run.run.case is None:
            continue
        if (line := by_run.get(index)) is None:
            message = "No other run shares these loads, so the area leans on the model's kL."
            run.warnings.append(Notice("not-on-plot", message))
            continue
        run.warnings = [notice for notice in run.warnings if notice.code != "hatta-low"]
        own, found = run.values, area_values(run.run.case, line.values["area"]) | line.values
        hatta = math.sqrt(own["first_order_rate"] * own["liquid_diffusivity"]) / found["kL"]
        changed = found | {"hatta": hatta, "enhancement": own["enhanced_kLa"] / found["kLa"]}
        run.values = found | own | changed
        run.errors = {name: error for name, error in run.errors.items() if name not in changed}
        if line.errors:
            run.errors |= area_values(run.run.case, line.errors["area"]) | line.errors


# The second step of each method that gets a run's values by comparing it with others.
_ACROSS_RUNS: dict[str, Callable[[list[ReducedRun], list[series.Series]], None]] = {
    "danckwerts-plot": _take_from_plots,
    "complete-wetting": lambda runs, _: take_from_wetted(runs, series.liquid_load_groups(members_of(runs))),
}


def _describe(table: RunTable, runs: list[ReducedRun], method: Method, solute: int) -> dict[str, Any]:
    case = next(run.run.case for run in runs if run.run.case and not run.error)
    models, known = film_correlations(case)[0], SoluteBalance(case, {}, solute).known_reaction
    is_corrected = models and corrects_for(case)[method.unknown == "kGa"] and method.name != "vaporization"
    reaction = known.describe() if known else None
    if reaction and any(typed.solute == solute and typed.rate is not None for typed in case.reactions):
        reaction |= {"kinetics": "given", "kinetics_source": "the case"}
    return {
        "name": method.name,
        "title": method.title,
        "measures": method.unknown,
        "equations": f"{method.equations} of Hegely et al. (2017)",
        "solute": case.mixture.components[solute],
        "reaction": reaction,
        "other_film": "model" if is_corrected else "none",
        "model": {role: models.name_of(role) for role in ("kG", "kL", "area")} if models else None,
    }
