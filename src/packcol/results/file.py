"""Loading a saved result. Its whole shape is checked, so that a damaged file fails here and not later."""

import itertools
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from packcol.base.errors import Fault, InputError
from packcol.base.files import user_path
from packcol.base.text import decode_text
from packcol.results.result import Result
from packcol.results.schema import (
    OPTIONAL,
    PAIR,
    PER_BED,
    UNCHECKED,
    BedNumber,
    ByName,
    ComponentValues,
    Elevation,
    FieldFlag,
    KeyComponent,
    PerHeight,
    PerTime,
    ResultSchema,
    SchemaField,
    alternatives,
    fields_of,
    is_part,
)

MAX_FILE_BYTES = 200_000_000
_MAX_DEPTH, _MAX_FAULTS = 20, 5
_FIX = "Give the result.json as packcol wrote it, or run the case again"


@dataclass
class _SchemaCheck:
    """Holds a saved result to the schema. Any number may be null, and keys that it does not know pass."""

    components: list[str]
    heights: int
    beds: int
    times: int

    def damaged(self, value: Any, hint: Any, path: str) -> Iterator[str]:
        """The paths at which `value` is not of the type `hint`."""
        options = alternatives(hint)
        if value is None and NoneType in options:
            return
        hint = next((each for each in options if _container(each) is type(value)), options[0])
        container = _container(hint)
        if container is dict and isinstance(value, dict):
            yield from self._in_dict(value, hint, path)
        elif container is list and isinstance(value, list):
            if len(value) != {PerHeight: self.heights, PerTime: self.times}.get(get_origin(hint), len(value)):
                yield path
            yield from self._in_list(value, get_args(hint)[0], path)
        elif container or not self._is_leaf(value, hint):
            yield path

    def _in_list(self, items: list[Any], hint: Any, path: str) -> Iterator[str]:
        is_numeric = float in alternatives(hint)
        for number, item in enumerate(items, 1):
            if not (is_numeric and type(item) is float):  # nearly all of a file, and soon passed
                yield from self.damaged(item, hint, f"{path}.{number}")

    def _in_dict(self, value: dict[str, Any], hint: Any, path: str) -> Iterator[str]:
        if is_part(hint):
            fields, other = fields_of(hint), getattr(hint, "_other_keys", object)
        else:
            names = self.components if get_origin(hint) is ComponentValues else []
            fields = dict.fromkeys(names, SchemaField(get_args(hint)[0], (), FieldFlag(0)))
            other = object if names else get_args(hint)[0]
        yield from (f"{path}.{k}" for k, f in fields.items() if k not in value and OPTIONAL not in f.flags)
        for key, item in value.items():
            field = fields.get(key)
            if field is None or UNCHECKED in field.flags:
                yield from self.damaged(item, other, f"{path}.{key}")
                continue
            length = self.beds if PER_BED in field.flags else 2 if PAIR in field.flags else None
            if length and isinstance(item, list) and len(item) != length:
                yield f"{path}.{key}"
            yield from self.damaged(item, field.type, f"{path}.{key}")

    def _is_leaf(self, value: Any, hint: Any) -> bool:
        if hint in (float, int):
            return value is None or type(value) in (int, float)
        if hint is Elevation:
            return isinstance(value, int | float)
        if hint is BedNumber:
            return value in range(1, self.beds + 1)
        if hint is KeyComponent:
            return value in self.components
        return value in get_args(hint) if get_origin(hint) is Literal else isinstance(value, hint)


def _container(hint: Any) -> type | None:
    """What JSON gives for a type of the schema: dict, list, or None for a leaf."""
    if is_part(hint) or get_origin(hint) in (ByName, ComponentValues):
        return dict
    return list if get_origin(hint) in (list, PerHeight, PerTime) else None


def _is_sound(value: Any, depth: int = 0) -> bool:
    """Finite numbers only, and not nested so deeply that copying it would overflow the stack."""
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return depth < _MAX_DEPTH and all(_is_sound(item, depth + 1) for item in items)
    return not isinstance(value, int | float) or abs(value) < 1e308


def _check_shape(data: dict[str, Any]) -> None:
    names, beds = data["components"], data.get("beds")
    heights = data["profile"].get("z") if isinstance(data["profile"], dict) else None
    lists = {"components": names, "beds": beds, "profile.z": heights}
    damaged = [path for path, items in lists.items() if not isinstance(items, list) or not items]
    if not damaged:
        times = history.get("time") if isinstance(history := data.get("history"), dict) else None
        check = _SchemaCheck(
            names,
            len(heights or ()),
            len(beds or ()),
            len(times) if isinstance(times, list) and times else -1,
        )
        damaged = list(check.damaged(names, list[str], "components")) or [
            path[1:] for path in itertools.islice(check.damaged(data, ResultSchema, ""), _MAX_FAULTS)
        ]
    if damaged:
        raise InputError(
            Fault(path[:120], "This part of the result is missing or damaged", _FIX) for path in damaged
        )


def _read_json(path: Path) -> Any:
    try:
        with (path / "result.json" if path.is_dir() else path).open("rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            content = b"" if size > MAX_FILE_BYTES else stream.read(size or MAX_FILE_BYTES)
    except (OSError, ValueError) as error:
        raise InputError(Fault("", f"It cannot be read: {getattr(error, 'strerror', error)}", _FIX)) from None
    if size > MAX_FILE_BYTES:
        raise InputError(Fault("", f"A result has at most {MAX_FILE_BYTES // 10**6} MB", _FIX))
    text = decode_text(content)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            Fault("", "This is not whole JSON", _FIX, line=getattr(error, "lineno", None))
        ) from None
    if not _is_sound(data):
        raise InputError(Fault("", "This holds NaN, an infinity or deep nesting, which no result does", _FIX))
    return data


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result, without solving anything.

    Args:
        path: The `result.json` that `packcol run --out` or `Result.save` wrote, or the folder that holds it.

    Returns:
        The `Result`, which can be read, plotted and saved like a new one.

    Raises:
        InputError: The file cannot be read, is damaged, or comes from another program or a newer format.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            Fault("", f"A result cannot be loaded from a {type(path).__name__}", "Give its path")
        )
    source = os.fsdecode(path)
    try:
        data = _read_json(user_path(source))
        result = Result.from_dict(data)
        _check_shape(data)
        if result.regenerator:
            _check_shape(data["regenerator"])
    except InputError as error:
        raise InputError(error.faults, source[:300]) from None
    return result
