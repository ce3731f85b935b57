"""Many variants of one case, solved into a block of numbers.

Total-reflux cases that differ only in numbers of their beds and given ends are marched in one compiled call.
One of them is built as any case is, and the others are copies of its structs. A case that is not plainly
valid is left out, for `Case.replace` to judge; it is solved singly, as are all other kinds of case.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from packcol.base.errors import InputError, Notice, SolveError, error_text
from packcol.base.notices import as_cells
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.case.composition import FRACTION_KINDS, SUM_REFUSED
from packcol.case.inputs import Input, describe_input, rest_component
from packcol.column.build.physics import build_beds, physics_for
from packcol.column.build.total_reflux import end_condition
from packcol.column.march import march_columns
from packcol.column.physics import OLANO_ASANO, Physics
from packcol.column.solution import Solution
from packcol.correlations.checks import DESIGN_FLOOD_FRACTION, FLOOD_LEVELS, flood_notice
from packcol.results import outputs
from packcol.results.result import flattened
from packcol.results.sections import build_section, warnings_of
from packcol.studies.cases import Axis, changes_at, input_at
from packcol.studies.simulate import solve
from packcol.studies.startup import has_startup

_SCALAR_SECTIONS = (
    "top",
    "bottom",
    "inlets",
    "products",
    "exchangers",
    "pumparounds",
    "decanter",
    "still",
    "cuts",
    "holdup",
    "startup",
    "loop",
    "duties",
    "summary",
    "beds",
    "samples",
    "balance",
)
FLOOD = "summary.flood_fraction"
TEXT_COLUMNS = ("severities", "warnings", "error")  # they end a sweep's table
MIN_GROUP = 3  # fewer cases are solved sooner one by one than their arrays are set up
_MIN_REMAINDER = 1e-6  # that the varied fractions must leave for the others
# The keys that go straight into the structs, by section, besides the fractions of [total_reflux].
_BATCHED_KEYS = {
    "column": ("diameter", "pressure", "heat_loss"),
    "bed": ("height", "diameter", "inactive_height", "distributor_pressure_drop"),
    "total_reflux": ("flow", "f_factor", "velocity", "duty", "reynolds"),
}

Row = tuple[dict[str, float], list[Notice]]  # a case's outputs by path, and its warnings
RowSolver = Callable[[Case], Row]


class OutputBlock(NamedTuple):
    """The outputs of consecutive cases. A value that is undefined, or was not solved, is NaN."""

    names: tuple[str, ...]
    values: Array  # [output, case]
    errors: dict[int, str]  # by case
    warnings: dict[int, str]  # by case: codes, with spaces between
    severities: dict[int, str]  # one for each of those codes

    @property
    def texts(self) -> dict[str, dict[int, str]]:
        return dict(zip(TEXT_COLUMNS, (self.severities, self.warnings, self.errors), strict=True))


def scalars_of(solution: Solution) -> dict[str, float]:
    """Every output that is one number, by its path."""
    physics, case = solution.physics, solution.physics.case
    # An absorber's products are the ends of its packing, unless something stands between its beds.
    has_sides = physics.has_sides or case.feeds or case.draws
    has_products = (
        case.distillation or case.batch or (case.absorber and (has_sides or physics.mixture.chemistry))
    )
    has = {"products": has_products, "still": physics.has_still, "loop": solution.loop}
    has["inlets"] = case.absorber and has_products
    has["decanter"] = bool(case.distillation and case.distillation.decanter)
    has |= {"cuts": case.batch, "holdup": case.batch, "startup": solution.startup}
    tree = {name: build_section(solution, name) for name in _SCALAR_SECTIONS if has.get(name, True)}
    if case.absorber and not has_products:
        tree["products"] = {"distillate": None, "bottoms": None}
    for kind in ("exchangers", "pumparounds"):
        tree["duties"][kind] = dict(enumerate(tree["duties"][kind], 1))
    if solution.regenerator:
        tree["regenerator"] = {"summary": build_section(solution.regenerator, "summary")}
    leaves = list(flattened(tree))
    if case.batch:  # Steps that were never begun keep their columns.
        for number in range(len(tree["cuts"]) + 1, len(case.batch.steps) + 1):
            first = flattened(tree["cuts"][0], f"cuts.{number}.")
            leaves += [(path, None) for path, x in first if not isinstance(x, str)]
    return {path: math.nan if x is None else x for path, x in leaves if isinstance(x, int | float | None)}


def _flood_cells(fractions: Array) -> Iterator[tuple[Array, dict[str, str]]]:
    """The cases that share a warning of flood, and its cells. A notice for each case would be slow."""
    levels = np.searchsorted(FLOOD_LEVELS, np.nan_to_num(fractions))
    for level in np.unique(levels[levels > 0]):
        cases = np.flatnonzero(levels == level)
        yield cases, as_cells([flood_notice(fractions[cases[0]])])


def row_of(solution: Solution) -> Row:
    """The outputs, with only the warnings that need no profile: those of flooding, and the solver's own."""
    scalars = scalars_of(solution)
    if solution.batch or solution.startup:  # Beside an integration in time, all the warnings cost little.
        return scalars, warnings_of(solution)
    flooding = [flood_notice(scalars[FLOOD])] if scalars[FLOOD] > DESIGN_FLOOD_FRACTION else []
    of_regenerator = row_of(solution.regenerator)[1] if solution.regenerator else []
    return scalars, flooding + solution.notices + of_regenerator


def solve_row(case: Case) -> Row:
    return row_of(solve(case))


def solve_row_with_all_warnings(case: Case) -> Row:
    solution = solve(case)
    return scalars_of(solution), warnings_of(solution)


def _is_fraction(found: Input) -> bool:
    return found.section == "total_reflux" and found.component is not None


def split_axes(case: Case, axes: Sequence[Axis], solver: RowSolver) -> tuple[list[Axis], list[Axis]]:
    """The inputs that go straight into a compiled batch, and the others."""
    if solver is not solve_row or case.kind != "total_reflux" or case.samples or has_startup(case):
        return [], list(axes)
    inputs = [(axis, input_at(case, axis.path)) for axis in axes]
    # Fractions rescale one another, so either all of them go, or none.
    takes_fractions = all(
        axis.numbers is not None and axis.unit is not None and axis.kind in (None, *FRACTION_KINDS)
        for axis, found in inputs
        if _is_fraction(found)
    )
    batched: list[Axis] = []
    others: list[Axis] = []
    for axis, found in inputs:
        fits = takes_fractions if _is_fraction(found) else found.key in _BATCHED_KEYS.get(found.section, ())
        (batched if fits and axis.numbers is not None else others).append(axis)
    return batched, others


def _groups(others: Sequence[Axis], count: int) -> list[Array]:
    """The rows that agree in each of these inputs."""
    if not others:
        return [np.arange(count)]
    labels = (axis.shown if axis.typed is None else np.array([*map(repr, axis.typed)]) for axis in others)
    codes = [np.unique(values, return_inverse=True)[1] for values in labels]
    order = np.lexsort(codes)
    return np.split(order, np.flatnonzero(np.diff(np.array(codes)[:, order]).any(axis=0)) + 1)


def _fill_fractions(template: Case, varied: dict[int, Array], fractions: Array) -> Array:
    """Put in the varied fractions, and what they leave, as `Case.replace` would. Gives the valid rows."""
    section, given = template.total_reflux, np.column_stack(list(varied.values()))
    assert section is not None
    others = [i for i in np.flatnonzero(fractions[0]) if i not in varied]
    fractions[:, list(varied)], total = given, given.sum(axis=1)
    if (rest := rest_component(template, f"total_reflux.{section.end}")) is not None:
        fractions[:, rest] = 0.0
        fractions[:, rest] = 1.0 - fractions.sum(axis=1)
        return fractions[:, rest] > _MIN_REMAINDER
    fractions[:, others] *= ((1.0 - total) / fractions[0, others].sum())[:, None]
    return total < 1.0 - _MIN_REMAINDER if others else np.abs(total - 1.0) < SUM_REFUSED


def _fill_structs(physics: Physics, varied: dict[Input, Array], beds: Array, givens: Array) -> Array:
    """Put each row's numbers into its copies of the template's structs. Gives the valid rows."""
    case, fractions = physics.case, {}
    inactive = np.tile([float(bed.inactive_height) for bed in case.beds], (len(beds), 1))
    heat_loss: Array | float = case.column.heat_loss
    by_bed = {"inactive_height": inactive, "distributor_pressure_drop": beds["distributor_drop"]}
    for found, values in varied.items():
        if found.component is not None:
            fractions[found.component] = values
        elif found.section == "bed":
            (by_bed[found.key] if found.key in by_bed else beds[found.key])[:, found.position] = values
        elif found.key == "diameter":
            beds["diameter"][:, [not bed.diameter for bed in case.beds]] = values[:, None]
        elif found.key == "heat_loss":
            heat_loss = values
        else:
            givens["top_pressure" if found.key == "pressure" else "load"] = values
    # The two fields that `build_beds` derives from the heights.
    beds["active_fraction"] = 1.0 - inactive / beds["height"]
    beds["heat_loss"] = (heat_loss / beds["height"].sum(axis=1))[:, None]
    # Only a heat loss makes constant molar overflow need latent heats.
    has_data = (heat_loss == 0) | physics.mixture.has("latent_heat")
    is_valid = (beds["active_fraction"] > 0).all(axis=1) & has_data
    if fractions:
        is_valid &= _fill_fractions(case, fractions, givens["fractions"])
    return np.asarray(is_valid)


def _can_march(physics: Physics, varied: Iterable[Input]) -> bool:
    case = physics.case
    if case.total_reflux is None or case.samples or physics.flux is not OLANO_ASANO or physics.reads_keys:
        return False
    if physics.has_sides or has_startup(case) or any(bed.maldistribution for bed in case.beds):
        return False
    # Concentrations, and which component is the heaviest, depend on the pressure.
    is_fixed = physics.closure != "heaviest" or all(found.key != "pressure" for found in varied)
    return is_fixed and case.total_reflux.composition.fractions is not None


@np.errstate(all="ignore")
def _march_group(case: Case, shared: dict[str, Any], axes: Sequence[Axis]) -> tuple[Array, dict[str, Array]]:
    """The rows that were solved, and their outputs by path. `shared` are changes that all rows have."""
    inputs, count = [describe_input(case, axis.path, axis.kind) for axis in axes], len(axes[0].shown)
    is_valid, total, nothing = np.ones(count, dtype=bool), np.zeros(count), np.zeros(0, dtype=int)
    for axis, found in zip(axes, inputs, strict=True):
        is_valid &= found.kind is not None and (axis.shown >= found.min) & (axis.shown <= found.max)
        if _is_fraction(found):
            is_valid, total = is_valid & (axis.shown > 0), total + axis.shown
    if not len(rows := np.flatnonzero(is_valid)):
        return nothing, {}
    # The row that leaves most for the other components shows their proportions best.
    row = rows[np.argmin(total[rows])] if total.any() else rows[-1]
    try:
        physics = physics_for(case.replace(shared | changes_at(axes, row)))
        if not _can_march(physics, inputs):
            return nothing, {}
        given, fractions = end_condition(physics)
        beds = np.tile(build_beds(physics, fractions), (count, 1))
        if shared:  # which may have reordered the components
            inputs = [describe_input(physics.case, found.path) for found in inputs]
    except (InputError, SolveError):
        return nothing, {}

    givens = np.repeat(np.asarray(given), count)
    varied = {found: axis.shown for found, axis in zip(inputs, axes, strict=True)}
    is_valid &= _fill_structs(physics, varied, beds, givens)
    if not is_valid.any():
        return nothing, {}
    integrals, is_solved = march_columns(beds := _kept(beds, is_valid), _kept(givens, is_valid))
    if not is_solved.any():
        return nothing, {}

    integrals, beds = _kept(integrals, is_solved), _kept(beds, is_solved)
    tree = {
        "top": outputs.end_outputs(physics, integrals, "top"),
        "bottom": outputs.end_outputs(physics, integrals, "bottom"),
        "duties": outputs.reflux_duties(physics, integrals),
        "summary": outputs.summary_outputs(physics, integrals, beds),
        "beds": outputs.bed_outputs(physics, integrals, beds),
        "balance": outputs.reflux_balance(physics, integrals, beds),
    }
    return np.flatnonzero(is_valid)[is_solved], dict(flattened(tree))


def _kept(values: Array, keep: Array) -> Array:
    return values if keep.all() else values[keep]


def solve_block(
    case: Case, axes: Sequence[Axis], solver: RowSolver = solve_row, stop: threading.Event | None = None
) -> OutputBlock:
    """Solve `case` with each row of `axes` put in. Once `stop` is set, the block is left unfinished."""
    count, stop = len(axes[0].shown), stop or threading.Event()
    columns: dict[str, Array] = defaultdict(lambda: np.full(count, np.nan))
    errors: dict[int, str] = {}
    texts: dict[str, dict[int, str]] = {"warnings": {}, "severities": {}}
    is_pending, (batched, others) = np.ones(count, dtype=bool), split_axes(case, axes, solver)

    for rows in _groups(others, count) if batched else ():
        if len(rows) < MIN_GROUP or stop.is_set():
            continue
        solved, found = _march_group(case, changes_at(others, rows[0]), [axis.take(rows) for axis in batched])
        is_pending[rows := rows[solved]] = False
        for name, values in found.items():
            if len(rows) == count:
                columns[name] = values
            else:
                columns[name][rows] = values
        for cases, cells in _flood_cells(found.get(FLOOD, np.zeros(0))):
            for name, cell in cells.items():
                texts[name] |= dict.fromkeys(rows[cases].tolist(), cell)

    for row in np.flatnonzero(is_pending).tolist():
        if stop.is_set():
            break
        try:
            scalars, notices = solver(case.replace(changes_at(axes, row)))
        except (InputError, SolveError) as error:
            errors[row] = error_text(error)
        except (ArithmeticError, LookupError, ValueError) as error:  # one defect must not cost a long sweep
            errors[row] = f"Internal error ({type(error).__name__}: {error}). This is a defect of packcol."
        else:
            for name, value in scalars.items():
                columns[name][row] = value
            for name, cell in as_cells(notices).items() if notices else ():
                texts[name][row] = cell

    table = np.array(list(columns.values()), dtype=float).reshape(-1, count)
    table[np.isinf(table)] = np.nan
    return OutputBlock(tuple(columns), table, errors, **texts)
