"""A sweep's blocks of outputs: gathered in a DataFrame, kept in a journal, and written as CSV or Parquet."""

import io
import json
import re
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from itertools import groupby, islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from packcol.base.errors import Fault, InputError, input_error
from packcol.base.files import user_path, write_whole
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.studies.batch import TEXT_COLUMNS, OutputBlock
from packcol.studies.cases import UNSET, Axis, axis_of, is_number, object_array
from packcol.studies.workers import Span

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES_IN_MEMORY = 128 * 2**20
_FLOAT_BYTES = np.dtype(float).itemsize
_BLOCKS_IN_A_ROW_GROUP = 16
_IDENTITY = "sweep.id"
_PART = re.compile(r"(\d+)-(\d+)\.npz")
_DRAFT = re.compile(r"\..*\.part")

TableRows = dict[str, Array]  # one block's part of each of the table's columns


@contextmanager
def _refusing_a_full_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"A large table is held in the temporary folder, which failed ({error.strerror or error})"
        raise input_error(problem, "Ask for fewer outputs, or set TMPDIR to a larger disk") from None


class _OutputColumns:
    """Outputs by name, each NaN until it is written. They move to a temporary file once they are large."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.indices: dict[str, int] = {}
        self._held = np.empty((0, count))
        self._file: IO[bytes] | None = None

    def _widen(self, names: list[str]) -> None:
        self.indices.update({name: index for index, name in enumerate(names, len(self.indices))})
        if self._file is None and len(self.indices) * self.count * _FLOAT_BYTES > MAX_BYTES_IN_MEMORY:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            self._file.write(self._held.tobytes())
        if self._file is None:
            held, self._held = self._held, np.full((len(self.indices), self.count), np.nan)
            self._held[: len(held)] = held
        else:
            self._file.seek(0, io.SEEK_END)
            self._file.writelines([np.full(self.count, np.nan).data] * len(names))

    @_refusing_a_full_disk()
    def put(self, start: int, block: OutputBlock) -> None:
        if names := [name for name in block.names if name not in self.indices]:
            self._widen(names)
        indices = [self.indices[name] for name in block.names]
        if self._file is None:
            self._held[indices, start : start + block.values.shape[1]] = block.values
            return
        for index, values in zip(indices, block.values, strict=True):
            self._file.seek((index * self.count + start) * _FLOAT_BYTES)
            self._file.write(values.data)

    @_refusing_a_full_disk()
    def finish(self) -> Array:
        """[output, case]. A file is mapped, so only the columns that are read take up memory."""
        if self._file is None:
            return self._held
        with self._file:
            self._file.flush()
            return np.asarray(np.memmap(self._file, float, "c", shape=(len(self.indices), self.count)))


def input_column(case: Case, axis: Axis) -> Array:
    """An input's column. The case's own value stands where a listed case gives none."""
    if axis.numbers is not None or not any(value is UNSET for value in axis.shown):
        return axis.shown
    own = None
    with suppress(ValueError):
        own = case.get(axis.path)
    own = own if is_number(own) or isinstance(own, str) else None
    return axis_of(case, axis.path, [own if value is UNSET else value for value in axis.shown]).shown


def gather(blocks: Iterable[tuple[int, OutputBlock]], inputs: Mapping[str, Array]) -> "pd.DataFrame":
    """The inputs, the outputs and the columns of text, with a row for each case."""
    import pandas as pd

    count = len(next(iter(inputs.values())))
    columns = _OutputColumns(count)
    texts = {name: np.full(count, None) for name in TEXT_COLUMNS}
    for start, block in blocks:
        columns.put(start, block)
        for name, found in block.texts.items():
            texts[name][[start + row for row in found]] = object_array(list(found.values()))

    def frame(named: Mapping[str, Array]) -> Any:
        # Without the dtype, pandas would turn None into NaN.
        series = {name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in named.items()}
        return pd.DataFrame(series, copy=False)

    outputs = pd.DataFrame(columns.finish().T, columns=list(columns.indices), copy=False)
    if repeated := [path for path in inputs if path in columns.indices]:
        outputs = outputs.drop(columns=repeated)
    no_copy = {"copy": False} if pd.__version__.startswith("2.") else {}
    return pd.concat([frame(inputs), outputs, frame(texts)], axis=1, **no_copy)


def table_path(out: Any) -> Path:
    path = user_path(out)
    if path.suffix.lower() not in (".csv", ".parquet") or path.is_dir():
        problem = "A table is written as CSV or Parquet"
        raise InputError(Fault("out", problem, "Name a .csv or .parquet file", str(out)))
    if path.suffix.lower() == ".parquet" and find_spec("pyarrow") is None:
        fix = 'Run: pip install "packcol[parquet]"'
        raise InputError(Fault("out", "Parquet needs pyarrow", fix, str(out)))
    return path


def _table_rows(
    start: int, block: OutputBlock, inputs: Mapping[str, Array], names: Sequence[str]
) -> TableRows:
    count = block.values.shape[1]
    found = dict(zip(block.names, block.values, strict=True))
    found |= {path: values[start : start + count] for path, values in inputs.items()}
    for name, texts in block.texts.items():
        found[name] = object_array([texts.get(row) for row in range(count)])
    return {name: found[name] if name in found else np.full(count, np.nan) for name in names}


def _cell(value: Any) -> bytes:
    if value is None:
        return b""
    text = str(value)
    # A spreadsheet would run these as formulas.
    if isinstance(value, str) and text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")):
        text = f"'{text}"
    if any(mark in text for mark in ',"\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="replace")


def _csv_rows(rows: TableRows) -> bytes:
    from pydantic_core import to_json

    parts: list[Iterable[bytes]] = []
    for is_text, columns in groupby(rows.values(), key=lambda values: values.dtype == object):
        if is_text:
            parts += [map(_cell, values) for values in columns]
        else:
            # The shortest digits that read back exactly. With repr, a batched sweep takes a fifth longer.
            numbers = to_json(np.array(list(columns)).T.tolist(), inf_nan_mode="null")
            parts.append(numbers[2:-2].replace(b"null", b"").split(b"],["))
    return b"\n".join(map(b",".join, zip(*parts, strict=True))) + b"\n"


def _write_parquet(path: Path, parts: Iterator[TableRows]) -> None:
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    def column(values: Array) -> Any:
        if values.dtype != object:
            return pa.array(values, from_pandas=True)
        return pa.array([None if value is None else str(value) for value in values], pa.string())

    tables = (pa.table({name: column(values) for name, values in rows.items()}) for rows in parts)
    group = [next(tables)]
    with ParquetWriter(path, group[0].schema, use_dictionary=False) as writer:
        while group := [*group, *islice(tables, _BLOCKS_IN_A_ROW_GROUP)]:
            writer.write_table(pa.concat_tables(group))
            group = []


def _read_block(path: Path) -> OutputBlock:
    with np.load(path, allow_pickle=False) as stored:
        names, *texts = json.loads(stored["texts"].tobytes())
        by_row = ({int(row): text for row, text in found.items()} for found in texts)
        return OutputBlock(tuple(names), stored["values"], *by_row)


class Journal:
    """The finished blocks of a sweep, in a folder beside its output file until that is whole.

    Each block's file is written whole, so a kill at any moment spoils none.
    """

    def __init__(self, out: Path, identity: str, total: int) -> None:
        self.folder, self._out, self._total = out.with_name(f"{out.name}.unfinished"), out, total
        self.folder.mkdir(parents=True, exist_ok=True)
        marker = self.folder / _IDENTITY
        parts = filter(None, (_PART.fullmatch(path.name) for path in self.folder.iterdir()))
        found = sorted((int(part[1]), int(part[2])) for part in parts)
        if found and (not marker.is_file() or marker.read_bytes() != identity.encode()):
            problem = "This holds part of a different sweep: its case, values, outputs or version differ"
            fix = "Repeat that sweep to finish it, write this one elsewhere, or delete the folder"
            raise InputError(Fault(str(self.folder), problem, fix))
        write_whole(marker, identity.encode())
        self._spans: list[Span] = []
        for span in found:
            if span[0] >= (self._spans[-1][1] if self._spans else 0) and self._is_intact(span):
                self._spans.append(span)

    def _path(self, span: Span) -> Path:
        return self.folder / f"{span[0]}-{span[1]}.npz"

    def _is_intact(self, span: Span) -> bool:
        """Whether a block can be read. A power cut can leave a file short, and its cases are solved again."""
        try:
            return (
                span[1] <= self._total and _read_block(self._path(span)).values.shape[1] == span[1] - span[0]
            )
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            return False

    @property
    def count(self) -> int:
        """The number of cases that it holds."""
        return sum(stop - start for start, stop in self._spans)

    def missing(self) -> list[Span]:
        edges = [0, *(edge for span in sorted(self._spans) for edge in span), self._total]
        return [(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True) if start < stop]

    def add(self, start: int, block: OutputBlock) -> None:
        span, content = (start, start + block.values.shape[1]), io.BytesIO()
        texts = json.dumps([block.names, block.errors, block.warnings, block.severities]).encode()
        np.savez(content, values=block.values, texts=np.frombuffer(texts, np.uint8))
        write_whole(self._path(span), content.getvalue())
        self._spans.append(span)

    def blocks(self) -> Iterator[tuple[int, OutputBlock]]:
        return ((span[0], _read_block(self._path(span))) for span in sorted(self._spans))

    def write_table(self, inputs: Mapping[str, Array], names: Sequence[str]) -> None:
        """Write the output file, a block at a time. It appears only when it is whole."""
        draft = self.folder / ".table.part"
        parts = (_table_rows(start, block, inputs, names) for start, block in self.blocks())
        if self._out.suffix.lower() == ".parquet":
            _write_parquet(draft, parts)
        else:
            with draft.open("wb") as stream:
                stream.write(b",".join(map(_cell, names)) + b"\n")
                stream.writelines(map(_csv_rows, parts))
        draft.replace(self._out)

    def remove(self) -> None:
        for path in self.folder.iterdir():
            if _PART.fullmatch(path.name) or _DRAFT.fullmatch(path.name):
                path.unlink(missing_ok=True)
        (self.folder / _IDENTITY).unlink(missing_ok=True)
        with suppress(OSError):  # the user has put something else there
            self.folder.rmdir()
