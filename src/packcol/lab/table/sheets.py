"""From delimited text, a workbook or a DataFrame to sheets of cells."""

import csv
import io
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from packcol.base.errors import Fault, InputError, input_error
from packcol.base.files import user_path
from packcol.base.text import possible_texts
from packcol.lab.table.grid import (
    HEAD_ROWS,
    MAX_BYTES,
    MAX_CELLS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    Grid,
    Row,
    as_cell,
    filled_rows,
    too_large,
)

if TYPE_CHECKING:
    import pandas

TableSource: TypeAlias = "str | os.PathLike[str] | pandas.DataFrame"

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"
_MAX_PARTS = 2000  # of a workbook
_MARKUP = re.compile(r"(?i)\s*<(?:\?xml|!doctype|html|table)")
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")  # what pandas makes of an empty header


def path_of_table(source: TableSource) -> str | None:
    """None for a DataFrame, in which a bare number is SI as elsewhere in Python."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else None


def read_grids(source: TableSource, score: Callable[[list[Row]], int]) -> list[Grid]:
    """The sheets. A file's content tells its format, whatever its name; `score` rates a way to split text."""
    if (path := path_of_table(source)) is None:
        return [_frame_grid(source)]
    content = _read_bytes(user_path(path))
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _read_workbook(content)
    return [_read_delimited(content, score)]


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise input_error(f"The table cannot be read: {reason}", "Check its path") from None
    if len(content) > MAX_BYTES:
        raise too_large(f"{MAX_BYTES // 10**6} MB")
    return content


def _frame_grid(frame: "pandas.DataFrame") -> Grid:
    import pandas

    if not isinstance(frame, pandas.DataFrame):
        fix = "Give a file's path or a DataFrame"
        raise InputError(Fault("table", f"This is a {type(frame).__name__}", fix))
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_large(f"{MAX_ROWS:,} rows and {MAX_CELLS:,} cells")
    is_named = frame.index.names != [None]
    if is_named or not pandas.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(names=None if is_named else "label", allow_duplicates=True)
    headers = [
        [None if name != name or _UNNAMED.fullmatch(str(name)) else name for name in names]
        for names in map(frame.columns.get_level_values, range(frame.columns.nlevels))
    ]
    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = ([as_cell(value) for value in values] for values in headers + body)
    return Grid(filled_rows(enumerate(rows, start=1)))


def _read_delimited(content: bytes, score: Callable[[list[Row]], int]) -> Grid:
    """The rows, in the code page and under the separator whose first rows get the best `score`."""
    texts = possible_texts(content)
    if _MARKUP.match(text := texts[0]):
        raise input_error("This is a web page or XML, not a workbook", "Open it, and save it as xlsx or CSV")
    if text.count("\n") > MAX_CELLS or max(text.count(mark) for mark in _SEPARATORS) > 2 * MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells")

    def merit(text: str, separator: str) -> tuple[int, int]:
        head = "\n".join(line[0] for line in islice(re.finditer(r".*\w.*|.+", text), 2 * HEAD_ROWS))
        try:
            return score(filled_rows(_records(head, separator, check=False))), head.count(separator)
        except InputError:
            return -1, 0

    if len(texts) > 1:
        text = max(texts, key=lambda text: max(merit(text, separator)[0] for separator in _SEPARATORS))
    separator = max(_SEPARATORS, key=lambda separator: merit(text, separator))
    return Grid(filled_rows(_records(text, separator, check=True)), separator=separator)


def _records(text: str, separator: str, check: bool) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quotation mark left open would silently swallow the runs below it.
            if check and reader.line_num > line and any(_holds_a_row(cell, separator) for cell in cells):
                raise _open_quote(line)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote(line) from None


def _holds_a_row(cell: str, separator: str) -> bool:
    return any(len(re.findall(re.escape(separator) + r" ?\d", line)) > 1 for line in cell.split("\n")[1:])


def _open_quote(line: int) -> InputError:
    return InputError(Fault(f"row {line}", "A cell does not end", "Close its quotation mark, or shorten it"))


def _read_workbook(content: bytes) -> list[Grid]:
    """Each format's library is imported only when it is needed."""
    kind = "xls" if content.startswith(_OLD_EXCEL) else "xlsx"
    try:
        if kind == "xls":
            from packcol.lab.table.xls import read_xls

            return read_xls(content)
        if "content.xml" in _checked_parts(content):
            from packcol.lab.table.ods import read_ods

            kind = "ods"
            return read_ods(content)
        from packcol.lab.table.xlsx import read_xlsx

        return read_xlsx(content)
    except (ImportError, InputError):
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in zipfile or a parser.
        problem = f"This is not a readable {kind} workbook ({type(error).__name__})"
        raise input_error(problem, "Save it again as xlsx or CSV, with no password") from None


def _checked_parts(content: bytes) -> list[str]:
    """The names of a zipped workbook's parts, unless it is past a limit."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise too_large(f"{MAX_UNPACKED_BYTES // 10**6} MB, in {_MAX_PARTS} parts, once unpacked")
        cell_count = 0
        for part in parts:
            with archive.open(part) as stream:
                xml = stream.read(part.file_size)  # no further, whatever the part really holds
            if b"<!ENTITY" in xml.replace(b"\0", b""):
                fix = "Save it again as xlsx or CSV"
                raise input_error("The workbook defines XML entities", fix)
            cell_count += xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<table:table-cell")
            if cell_count > MAX_CELLS:
                raise too_large(f"{MAX_CELLS:,} cells")
            if xml.count(b"</c></row>") > MAX_ROWS + HEAD_ROWS:
                raise too_large(f"{MAX_ROWS:,} rows")
    return [part.filename for part in parts]
