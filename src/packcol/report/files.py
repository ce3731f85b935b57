"""Output files: JSON and CSV, and writing a set of files to a folder, all of them whole or none."""

import contextlib
import csv
import io
import json
import math
import os
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from packcol.base.errors import Fault, InputError
from packcol.base.files import user_path
from packcol.report.wording import printable

PathLike = str | os.PathLike[str]
_FORMULA_STARTS = ("=", "+", "-", "@")


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


def json_text(data: Any) -> str:
    """Strict JSON in ASCII, which any terminal carries. NaN and infinity are null. Takes numpy types."""
    stream = io.StringIO()  # json.dumps would hold every piece at once, at ten times the text's size
    json.dump(_plain(data), stream, indent=1, allow_nan=False)
    return stream.getvalue() + "\n"


def _csv_cell(value: Any) -> Any:
    if not isinstance(value, str):
        return _plain(value)
    text = printable(value)
    # A spreadsheet would run it as a formula. An apostrophe marks it as text.
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def csv_bytes(headers: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    """Pass numbers as numbers: they keep every digit, and an undefined one is an empty cell."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_csv_cell, row) for row in (headers, *rows))
    text = stream.getvalue()
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def rows_as_csv(rows: Sequence[Mapping[str, Any]]) -> bytes:
    return csv_bytes(list(rows[0]), (row.values() for row in rows))


def columns_as_csv(columns: Mapping[str, Iterable[Any]]) -> bytes:
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))


def _refusal(path: PathLike, problem: str, fix: str = "Choose another output folder") -> InputError:
    return InputError(Fault(os.fspath(path)[:300], problem, fix))


def _missing_folders(folder: Path) -> list[Path]:
    """From the innermost out."""
    return [path for path in (folder, *folder.parents) if not os.path.lexists(path)]


def check_folder(folder: PathLike) -> None:
    """An InputError if the folder plainly cannot be written. It creates nothing."""
    path = user_path(folder)
    existing = next((parent for parent in (path, *path.parents) if os.path.lexists(parent)), path)
    if not existing.is_dir():
        raise _refusal(existing, "This is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise _refusal(existing, "This folder cannot be written to")


def existing_files(paths: Iterable[PathLike | None]) -> list[Path]:
    """Of the sources that were read, of which an example or a DataFrame is no file."""
    return [user_path(path) for path in paths if path and os.path.lexists(user_path(path))]


def _check_targets(targets: Iterable[Path], read: list[Path]) -> None:
    for target in targets:
        if target.is_dir():
            raise _refusal(target, "A folder stands where this file would go")
        if target.exists() and any(target.samefile(path) for path in read):
            raise _refusal(target, "The output would overwrite this input file")


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C until the block has ended."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or handler is None:
        yield
        return
    presses: list[int] = []
    signal.signal(signal.SIGINT, lambda number, frame: presses.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if presses:
            signal.raise_signal(signal.SIGINT)


def _write_draft(path: Path, content: bytes) -> None:
    with path.open("xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())  # some file systems say only now that they are full


def _swap_in(drafts: Mapping[Path, Path]) -> None:
    """Move each draft to its target, or none: on Windows a file that Excel has open cannot be replaced."""
    moves: list[tuple[Path, Path]] = []
    for target, draft in drafts.items():
        moves += [(target, draft.with_suffix(".old"))] if os.path.lexists(target) else []
        moves.append((draft, target))
    done = 0
    try:
        for source, destination in moves:
            source.replace(destination)
            done += 1
    except BaseException:
        for source, destination in reversed(moves[:done]):
            destination.replace(source)
        raise
    for draft in drafts.values():
        with contextlib.suppress(OSError):
            draft.with_suffix(".old").unlink()


def _remove_leftovers(drafts: Iterable[Path], new_folders: Iterable[Path]) -> None:
    for draft in drafts:
        with contextlib.suppress(OSError, ValueError):
            draft.unlink()
    for folder in new_folders:
        with contextlib.suppress(OSError, ValueError):
            folder.rmdir()


def write_folder(
    folder: PathLike, files: Mapping[str, bytes], inputs: Iterable[PathLike | None] = ()
) -> list[Path]:
    """Write the files, overwriting none of `inputs`. A failure is an InputError, and changes nothing."""
    path, stamp = user_path(folder), os.urandom(6).hex()
    drafts = {path / name: path / f".{name}.{stamp}.part" for name in files}
    new_folders = _missing_folders(path)
    try:
        check_folder(path)
        _check_targets(drafts, existing_files(inputs))
        path.mkdir(parents=True, exist_ok=True)
        for draft, content in zip(drafts.values(), files.values(), strict=True):
            _write_draft(draft, content)
        with _uninterrupted():
            _swap_in(drafts)
    except BaseException as error:
        with _uninterrupted():
            _remove_leftovers(drafts.values(), new_folders)
        if isinstance(error, OSError | ValueError) and not isinstance(error, InputError):
            problem = f"The output cannot be written: {getattr(error, 'strerror', None) or error}"
            raise _refusal(folder, problem, "Nothing there was changed") from None
        raise
    return list(drafts)
