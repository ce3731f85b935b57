"""A table's rows as runs of a case: their settings, their readings in SI, and their instruments' errors."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.units import parse_quantity, parse_unit
from packcol.case.case import Case
from packcol.case.inputs import Input, describe_input
from packcol.lab.calibration.columns import calibrated_columns, check_reading_units, unused_calibrations
from packcol.lab.calibration.plausibility import implausible_calibrations
from packcol.lab.columns import REFLUX_RATIO, Headers, TableColumn, named_index
from packcol.lab.instruments import Instrument, stated_errors
from packcol.lab.readings import CellValue, ColumnReader
from packcol.lab.table.cells import Cell, UnreadableCell, as_text
from packcol.lab.table.layout import SheetTable, read_tables
from packcol.lab.table.ratios import names_reflux_ratio
from packcol.lab.table.sheets import TableSource, path_of_table
from packcol.results.variables import OutputVariable

# Told how many runs are done, and of how many.
Progress = Callable[[int, int], None]

_Refusals = dict[tuple[int, str], Fault]  # the faults of a run's settings, by their column and their problem

# The warnings of a cell that is not used.
UNREAD = ("reading-ignored", "outside-calibration", "ambiguous-reading")
TOLD_FOR_COLUMN = "column"  # the subject of such a warning, where one of the table's lists its run
LOAD_KINDS = ("flow", "duty", "f_factor")  # how the kind of a reading of the load ends
_MAX_FAULTS_SHOWN = 5
_MAX_LABEL_LENGTH, _MAX_WARNING_LENGTH, _MAX_ERROR_LENGTH = 100, 500, 2000


@dataclass
class Run:
    """One row. `case` is None, and `error` says why, if its settings cannot be used."""

    label: str
    row: int
    sheet: str
    case: Case | None = None
    measured: dict[str, float] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    error: str | None = None
    is_label_shared: bool = False
    columns: dict[str, Cell | None] = field(default_factory=dict, compare=False)  # as typed, by header
    calibrated: dict[str, float] = field(default_factory=dict)  # what calibrations gave, in SI, by path
    instruments: dict[str, Instrument] = field(default_factory=dict)  # the errors of those
    condition: tuple[Cell, ...] = ()  # its cells under [runs] replicates

    @property
    def name(self) -> str:
        """The label, with the row where another run has the same."""
        place = f"{self.sheet} row {self.row}".strip()
        return f"{self.label} ({place})" if self.is_label_shared else self.label

    def own(self, instrument: Instrument) -> Instrument:
        """An error as it is in this run. A calibration's changes with its slope."""
        return self.instruments.get(instrument.path, instrument)

    def heading(self) -> dict[str, Any]:
        """What tells this run from the others, ready for JSON."""
        errors = {path: instrument.amount for path, instrument in self.instruments.items()}
        calibrated = {path: {"value": x, "stderr": errors.get(path)} for path, x in self.calibrated.items()}
        optional = {"sheet": self.sheet, "columns": self.columns, "calibrated": calibrated}
        return {"label": self.label, "row": self.row, **{name: its for name, its in optional.items() if its}}


@dataclass
class RunTable:
    """The runs. `variables` and `output_errors` are by measured path; `settings` are the inputs set."""

    case: Case
    source: str | None
    runs: list[Run] = field(default_factory=list)
    variables: dict[str, OutputVariable] = field(default_factory=dict)
    settings: list[str] = field(default_factory=list)
    output_errors: dict[str, Instrument] = field(default_factory=dict)
    input_errors: list[Instrument] = field(default_factory=list)
    unused_columns: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    calibrated: dict[str, tuple[str, str]] = field(default_factory=dict)  # by path: the header, and the unit

    @property
    def first_case(self) -> Case:
        """That of the first run whose settings can be used."""
        return next(run.case for run in self.runs if run.case)

    @property
    def unread_columns(self) -> list[Notice]:
        """The warnings of the cells that cannot be used, where several share a cause."""
        return [notice for notice in self.warnings if notice.code in UNREAD]

    def each(self, progress: Progress | None) -> Iterator[Run]:
        for done, run in enumerate(self.runs):
            yield run
            if progress:
                progress(done + 1, len(self.runs))

    def shown_setting(self, path: str, runs: list[Run]) -> tuple[str, list[float]]:
        """A numeric setting's name with its unit, and its value in each of these runs in that unit."""
        cases = [run.case for run in runs if run.case]
        target = describe_input(cases[0], path)
        unit = parse_unit(target.typed_unit or target.si_unit or "", target.kind or ())
        values = [unit.from_si(case.get(path)) for case in cases]
        return f"{path} [{unit.text}]" if unit.text else path, values

    def with_columns(self, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Each run's flat row, followed by what its calibrations gave and by the table's own columns."""
        paths = dict.fromkeys(path for run in self.runs for path in run.calibrated)
        headers = dict.fromkeys(header for run in self.runs for header in run.columns)
        names = {header: f"{header} (table)" if header in rows[0] else header for header in headers}
        return [
            row
            | {f"calibrated.{path}": run.calibrated.get(path) for path in paths}
            | {name: run.columns.get(header) for header, name in names.items()}
            for row, run in zip(rows, self.runs, strict=True)
        ]

    def require_variables(self) -> None:
        if not self.variables:
            fix = "Head one with its path, or map it under [runs.measured]"
            raise self.refusal("No column holds a measured output", fix)

    def refusal(self, problem: str, fix: str = "") -> InputError:
        return InputError(Fault("", problem, fix), self.source)

    gauges, require_gauges = property(lambda self: self.variables), require_variables  # as released


def _causes_in_common(table: RunTable, codes: Sequence[str]) -> list[Fault]:
    return [Fault("", notice.message) for notice in table.warnings if notice.code in codes]


def no_good_run(table: RunTable, causes: list[tuple[Run, str]]) -> InputError:
    """Each cause once, after the columns that could not be read."""
    faults = _causes_in_common(table, ("implausible-calibration", *UNREAD))
    by_cause: dict[str, list[Run]] = {}
    for run, cause in causes:
        by_cause.setdefault(cause, []).append(run)
    for cause, (run, *others) in list(by_cause.items())[:_MAX_FAULTS_SHOWN]:
        name = run.name if run.name.startswith("row ") else f"run {run.name}"
        is_placed = run.name.startswith("row ") and re.match(rf'(sheet ".*", )?row {run.row}\b', cause)
        faults.append(Fault(f"{name} and {len(others)} more" if others else "" if is_placed else name, cause))
    return InputError([Fault("", f"None of the {len(table.runs)} runs can be used"), *faults], table.source)


def read_runs(case: Case, source: TableSource, sheets: str | Sequence[str] = ()) -> RunTable:
    """The runs of a table. A bad row is a run with an error; a table with no good row is an InputError."""
    headers, found = Headers(case), RunTable(case, path_of_table(source))
    readers: list[ColumnReader] = []
    refusals: list[_Refusals] = []
    try:
        for table in read_tables(
            source, headers.recognises, sheets, holds_reflux_ratio=headers.holds_reflux_ratio
        ):
            columns = headers.columns(table)
            readers += (own := _readers(found, table, columns))
            check_reading_units([reader.calibration for reader in readers if reader.calibration])
            refusals += _read_sheet(found, table, own, headers.label_index(table, columns))
            found.warnings += headers.notices(table)
    except InputError as error:
        raise InputError(error.faults, found.source) from None
    if not found.runs:
        raise found.refusal("The table has a header but no runs")
    uses = Counter(run.label for run in found.runs)
    for run in found.runs:
        run.is_label_shared = uses[run.label] > 1
    served = [reader.calibration for reader in readers if reader.calibration]
    found.warnings += implausible_calibrations(served)
    first = next((run.case for run in found.runs if run.case), None)
    if first is None:
        # A fault that every run has is the column's.
        common = [key for key in refusals[0] if all(key in its for its in refusals)]
        if common and len(refusals) > 1:
            faults = [_of_every_row(refusals[0][key], len(refusals)) for key in common]
            raise InputError([*_causes_in_common(found, ("implausible-calibration",)), *faults], found.source)
        raise no_good_run(found, [(run, str(run.error)) for run in found.runs])
    for instrument in (*stated_errors(first, found.variables, readers), *_calibration_errors(found.runs)):
        if instrument.path in found.variables:
            found.output_errors[instrument.path] = instrument
        else:
            found.input_errors.append(instrument)
    unused = unused_calibrations(case, served)
    notices = dict.fromkeys([*found.warnings, *_mixed_bases(found), *_unmapped_reflux(found), *unused])
    found.warnings = [Notice(n.code, _printable(n.message, _MAX_ERROR_LENGTH), n.severity) for n in notices]
    return found


def _readers(found: RunTable, table: SheetTable, columns: list[TableColumn]) -> list[ColumnReader]:
    notations = table.notations((column.index for column in columns), found.case.runs.decimal)
    calibrated = calibrated_columns(found.case, table, columns, notations)
    readers: list[ColumnReader] = []
    faults: list[Fault] = []
    for column in columns:
        index, path = column.index, column.target.path
        reader = ColumnReader(
            found.case, table, column, notations[index], calibrated.get(index), not found.source
        )
        readers.append(reader)
        try:
            reader.check_unit()
        except InputError as error:
            faults += error.faults
            continue
        found.warnings += reader.notices()
        if reader.calibration:
            found.calibrated.setdefault(path, (_printable(table.headers[index]), reader.unit))
        if isinstance(column.target, Input):
            found.settings += [path] * (path not in found.settings)
        elif not reader.is_remainder:
            found.variables.setdefault(path, reader.variable)
    if faults:
        raise InputError(faults)
    return readers


def _read_sheet(
    found: RunTable, table: SheetTable, readers: list[ColumnReader], label_index: int | None
) -> list[_Refusals]:
    used = {label_index, *(reader.column.index for reader in readers)}
    readers = [r for r in readers if isinstance(r.column.target, Input) or not r.is_remainder]
    columns = [reader.values() for reader in readers]
    kept = {
        _printable(name): cells
        for name, cells in table.as_typed(label_index, found.case.runs.decimal).items()
    }
    conditions = [named_index(table, "runs.replicates", header) for header in found.case.runs.replicates]
    refusals = []
    for position, (number, _) in enumerate(table.rows):
        label = "" if label_index is None else as_text(table.cell(position, label_index))
        found.runs.append(run := Run(_printable(label) or f"row {number}", number, table.sheet))
        for name, cells in kept.items():
            cell = cells[position]
            run.columns[name] = _printable(cell, _MAX_WARNING_LENGTH) if isinstance(cell, str) else cell
        run.condition = tuple(table.cell(position, index) for index in conditions)
        values = [(reader, column[position]) for reader, column in zip(readers, columns, strict=True)]
        refusals.append(_read_row(found.case, run, table, position, values))
    runs = found.runs[len(found.runs) - len(table.rows) :]
    for reader, column in zip(readers, columns, strict=True):
        found.warnings += _told_once(reader, column, runs)
    found.unused_columns += [_printable(h) for i, h in enumerate(table.headers) if h and i not in used]
    found.warnings += table.notices
    return refusals


def _of_every_row(first: Fault, count: int) -> Fault:
    fix = f"{first.fix.rstrip('.')}. " if first.fix else ""
    return Fault(
        first.key, first.problem, f"{fix}The same holds for all {count} cells of this column", first.value
    )


def _told_once(
    reader: ColumnReader, values: list[CellValue | UnreadableCell | None], runs: list[Run]
) -> Iterator[Notice]:
    """The table's warnings for a column's unread cells. One that a single run has goes to that run."""
    table, index = reader.table, reader.column.index
    if isinstance(reader.column.target, Input) and not reader.calibration:
        return  # Each is its run's error.
    if values and values.count(None) == len(values):
        problem = f"This column is empty, so {reader.column.target.path} is not measured"
        yield Notice("unused-input", str(Fault(reader.place, problem, "Fill it in, or remove it")), "note")
    causes = {
        position: value
        for position, value in enumerate(values)
        if isinstance(value, UnreadableCell) and runs[position].row not in table.row_faults
    }
    uses = Counter(run.label for run in runs)
    names = [
        run.label if uses[run.label] == 1 and not run.label.isdigit() else f"row {run.row}" for run in runs
    ]
    for positions, fault in table.unread_cells(index, causes, names):
        notice = causes[positions[0]].notice(_printable(str(fault), _MAX_ERROR_LENGTH))
        if len(positions) == 1:
            runs[positions[0]].warnings.append(notice)
            continue
        yield notice
        if len(positions) < len(values) - values.count(None):  # Flags tell these runs from the others.
            for position in positions:
                own = _printable(str(reader.fault(position, "This cannot be used")), _MAX_WARNING_LENGTH)
                runs[position].warnings.append(Notice(notice.code, own, subject=TOLD_FOR_COLUMN))


def _read_row(
    case: Case,
    run: Run,
    table: SheetTable,
    position: int,
    values: list[tuple[ColumnReader, CellValue | UnreadableCell | None]],
) -> _Refusals:
    """Fill in a run."""
    if run.row in table.row_faults:
        run.error = str(Fault(table.place(run.row), table.row_faults[run.row]))
        return {}
    settings, sources, by_column, others = {}, {}, {}, []
    for reader, value in values:
        path, is_setting = reader.column.target.path, isinstance(reader.column.target, Input)
        if isinstance(value, UnreadableCell):
            if is_setting:
                by_column[reader.column.index, value.topic] = reader.fault(position, str(value))
        elif value is not None:
            if is_setting:
                settings[path] = value.value
                sources[path] = sources[path.replace(".1.", ".")] = reader
            else:
                run.measured[path] = value.value
            if reader.calibration:
                run.calibrated[path] = parse_quantity(value.value).value if is_setting else value.value
            if value.error and not reader.is_remainder:
                run.instruments[path] = Instrument(path, amount=value.error)
    try:
        run.case = None if by_column else case.replace(settings)
    except InputError as error:
        for fault in error.faults:
            if source := sources.get(fault.key):
                own = source.fault(position, fault.problem, fault.fix)
                by_column[source.column.index, fault.problem] = own
            else:
                others.append(
                    Fault(f"{table.place(run.row)}, {fault.key}", fault.problem, fault.fix, fault.value)
                )
    if by_column or others:
        run.error = _printable(" ".join(map(str, [*by_column.values(), *others])), _MAX_ERROR_LENGTH)
    return by_column


def _printable(text: str, max_length: int = _MAX_LABEL_LENGTH) -> str:
    text = text[:max_length]
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _mixed_bases(found: RunTable) -> list[Notice]:
    section = found.case.total_reflux
    plain = [p for p, v in found.variables.items() if v.unit.kind == "fraction" and v.field == "composition"]
    if not (plain and section and section.composition.basis == "mass" and found.case.runs.basis is None):
        return []
    message = (
        f"The case's composition is by mass, but {plain[0]} is read as a mole fraction. "
        'Give basis = "mass" or "mole" under [runs].'
    )
    return [Notice("mixed-bases", message)]


def _unmapped_reflux(found: RunTable) -> list[Notice]:
    """Every value would rest on the case's reflux ratio, although the table has each run's own."""
    section, paths = found.case.distillation, [*found.settings, *found.variables]
    headers = [header for header in found.unused_columns if names_reflux_ratio(header)]
    if not (headers and section and section.reflux_ratio) or any(p.endswith(REFLUX_RATIO) for p in paths):
        return []
    message = (
        f'The column "{headers[0]}" is not used. If it is each run\'s reflux ratio, map it under [runs.set], '
        f'as "distillation.reflux_ratio" = "{headers[0]}".'
    )
    return [Notice("unused-input", message)]


def _calibration_errors(runs: list[Run]) -> Iterator[Instrument]:
    """The root mean square of each calibrated column's errors, which stands for a run that has none."""
    for path in dict.fromkeys(path for run in runs for path in run.instruments):
        amounts = [run.instruments[path].amount for run in runs if path in run.instruments]
        yield Instrument(path, amount=math.hypot(*amounts) / math.sqrt(len(amounts)))
