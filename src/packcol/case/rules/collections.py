"""Rules for lists, and for tables whose keys the user chooses."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.errors import InputError, input_error
from packcol.base.text import nearest
from packcol.case.reader import Place, Reader, fold_key
from packcol.case.rules import Rule, Schema, as_list, plain
from packcol.case.rules.numbers import Measure
from packcol.case.rules.section import MAX_KEYS, CaseSection, TableOf

_MAX_PATH_DEPTH = 8


class ListOf(Rule):
    """A list, counted from 1 in a path. It reads as a tuple."""

    def __init__(self, item: Rule, min: int, max: int) -> None:
        self.item, self.min, self.max = item, min, max
        count = str(min) if min == max else f"{min} to {max}"
        self.wanted = f"a list of {count} entries, each {item.wanted}"

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        # [bed] for [[bed]] can mean only one thing.
        items = [raw] if isinstance(raw, Mapping) and isinstance(self.item, TableOf) else as_list(raw)
        if items is None or len(items) > self.max:
            return raw
        olds = dict(enumerate(old)) if type(old) is list else {}
        return [self.item.normalize(item, olds.get(i), (*place, i), reader) for i, item in enumerate(items)]

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> tuple[Any, ...]:
        if type(typed) is not list:
            raise self.wrong_type()
        if not self.min <= len(typed) <= self.max:
            limit = f"at least {self.min}" if len(typed) < self.min else f"at most {self.max}"
            raise input_error(f"This has {len(typed)} entries", f"Give {limit}")
        before, earlier = previous or ((), ())
        values = []
        for i, item in enumerate(typed):
            was = (before[i], earlier[i]) if i < len(before) else None
            is_same = was is not None and item is was[0]
            values.append(earlier[i] if is_same else self.item.try_read(item, (*place, i), reader, was))
        return tuple(values)

    def step(self, parts: list[str], typed: Any, reader: Reader) -> tuple[str | int, Rule, list[str]]:
        count = len(typed) if type(typed) is list else 0
        if parts[0].isdecimal() and len(parts[0]) < 9:
            # One past the end adds an entry.
            if not 1 <= int(parts[0]) <= count + 1:
                raise input_error(f"There is no number {parts[0]}: the case has {count}", "Count from 1")
            return int(parts[0]) - 1, self.item, parts[1:]
        if count > 1:
            if isinstance(self.item, TableOf) and self.item.unmodelled_key(parts[0]):
                return self.item.step(parts, None, reader)  # which refuses it, whichever entry was meant
            raise input_error(
                f"The case has {count} of these", f'Say which, counting from 1, as in ".1.{parts[0]}"'
            )
        return 0, self.item, parts

    def child_value(self, value: Any, key: Any, reader: Reader) -> Any:
        return value[key] if key < len(value) else None

    def editable_copy(self, typed: Any, reader: Reader) -> Any:
        return typed.copy() if type(typed) is list else []

    def schema(self) -> Schema:
        return {"type": "array", "items": self.item.schema(), "minItems": self.min, "maxItems": self.max}


class Keyed(Rule):
    """A table whose keys the user chooses. It reads as a tuple of (key, value)."""

    wanted = "a table"

    def __init__(self, item: Rule, max: int = MAX_KEYS) -> None:
        self.item, self.max = item, max

    def identify(self, name: str, reader: Reader) -> Any:
        """What is the same for all spellings of a key. An InputError if the key is not allowed."""
        return fold_key(name)

    def entries(self, raw: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
        return ((str(name), item) for name, item in raw.items())

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        if not isinstance(raw, Mapping) or len(raw) > self.max:
            return plain(raw)
        typed: dict[str, Any] = {}
        for name, item in self.entries(raw):
            if name in typed or len(typed) > self.max:
                reader.refuse((*place, name), "This is given twice, or is one too many", "Remove it", item)
            elif item is not None:
                before = old.get(name) if type(old) is dict else None
                typed[name] = self.item.normalize(item, before, (*place, name), reader)
        return typed

    def read_entries(
        self, typed: Any, place: Place, reader: Reader, previous: Any
    ) -> dict[Any, tuple[str, Any]]:
        """(key, value) by the key's identity."""
        if type(typed) is not dict:
            raise self.wrong_type()
        if len(typed) > self.max:
            raise input_error(f"This has {len(typed)} entries", f"Give at most {self.max}")
        before, earlier = (previous[0], dict(previous[1])) if previous is not None else ({}, {})
        entries: dict[Any, tuple[str, Any]] = {}
        for name, item in typed.items():
            try:
                identity = self.identify(name, reader) if reader.is_restructured else name
            except InputError as error:
                reader.refuse_as(error, (*place, name))
                continue
            if identity in entries:
                reader.refuse((*place, name), f'This is "{entries[identity][0]}" again', "Keep one", item)
            elif name in earlier and item is before[name]:
                entries[identity] = name, earlier[name]
            else:
                was = (before[name], earlier[name]) if name in earlier else None
                entries[identity] = name, self.item.try_read(item, (*place, name), reader, was)
        return entries

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        return tuple(self.read_entries(typed, place, reader, previous).values())

    def step(self, parts: list[str], typed: Any, reader: Reader) -> tuple[str | int, Rule, list[str]]:
        # A name may hold dots, so it runs up to a key of what it names, or to a last part much like one.
        end = len(parts)
        if isinstance(self.item, TableOf) and end > 1:
            is_key = nearest(parts[-1], self.item.keys) or self.item.unmodelled_key(parts[-1])
            misspelt = end - 1 if is_key else end
            end = next((i for i in range(1, end) if self.item.find_key(parts[i])), misspelt)
        name = ".".join(parts[:end])
        identity = self.identify(name, reader)
        for written in typed if type(typed) is dict else ():
            with suppress(InputError):
                if self.identify(written, reader) == identity:
                    return written, self.item, parts[end:]
        return self.new_spelling(name, reader), self.item, parts[end:]

    def new_spelling(self, name: str, reader: Reader) -> str:
        return name

    def child_value(self, value: Any, key: Any, reader: Reader) -> Any:
        return dict(value).get(key)

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self.item.schema(), "maxProperties": self.max}


class Dotted(Keyed):
    """A table keyed by dotted names, which TOML turns into nested tables unless they are quoted."""

    def entries(self, raw: Mapping[Any, Any], depth: int = 0) -> Iterator[tuple[str, Any]]:
        for name, item in raw.items():
            if isinstance(item, Mapping) and item and depth < _MAX_PATH_DEPTH:
                yield from ((f"{name}.{inner}", leaf) for inner, leaf in self.entries(item, depth + 1))
            else:
                yield str(name), item

    def identify(self, name: str, reader: Reader) -> Any:
        # These name keys too, and letter case tells some of those apart.
        return name if name.rpartition(".")[2].lower() in ("kga", "kla", "hg", "hl") else fold_key(name)

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": {"anyOf": [self.item.schema(), {"type": "object"}]}}


class KeyedByComponent(Keyed):
    """A table keyed by the mixture's components."""

    def identify(self, name: str, reader: Reader) -> Any:
        return reader.names.index(name) if reader.names else name

    def new_spelling(self, name: str, reader: Reader) -> str:
        return reader.names.written[reader.names.index(name)] if reader.names else name


class ByComponent(KeyedByComponent):
    """Values by name or as a list. It reads as a tuple by position, with None for those left out."""

    def __init__(self, item: Rule, example: str) -> None:
        super().__init__(item, MAX_COMPONENTS)
        self.wanted = f"a table by component, such as {example}"

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        items = as_list(raw)
        if items is None or len(items) > self.max:
            return super().normalize(raw, self.editable_copy(old, reader), place, reader)
        return [self.item.normalize(item, None, (*place, i), reader) for i, item in enumerate(items)]

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        names, faults = reader.names, len(reader.faults)
        if names is None:
            return None
        if type(typed) is list:
            if len(typed) != len(names.written):
                problem = f"This has {len(typed)} entries for {len(names.written)} components"
                raise input_error(
                    problem, f"Give one for each of {', '.join(names.written)}, or a table by name"
                )
            typed = self.editable_copy(typed, reader)
        if reader.is_restructured:
            values = [None] * len(names.written)
            for index, (_, value) in self.read_entries(typed, place, reader, None).items():
                values[index] = value
        else:
            values, before = list(previous[1]), previous[0] if type(previous[0]) is dict else {}
            for name, item in typed.items():
                if item is not before.get(name):
                    values[names.index(name)] = self.item.try_read(item, (*place, name), reader)
        return tuple(values) if len(reader.faults) == faults else None

    def child_value(self, value: Any, key: Any, reader: Reader) -> Any:
        return value[reader.names.index(key)] if reader.names else None

    def editable_copy(self, typed: Any, reader: Reader) -> Any:
        if type(typed) is list and reader.names:
            return dict(zip(reader.names.written, typed, strict=False))
        return super().editable_copy(typed, reader)

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"type": "array", "items": self.item.schema()}]}


class MeasureOrTable(TableOf):
    """One value, or a table of them."""

    def __init__(self, measure: Measure, section: type[CaseSection], example: str) -> None:
        super().__init__(section)
        self.measure = measure
        self.wanted = f"{measure.wanted}, or {example}"

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        normalize = super().normalize if isinstance(raw, Mapping) else self.measure.normalize
        return normalize(raw, old, place, reader)

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        read = super().read if type(typed) is dict else self.measure.read
        return read(typed, place, reader, previous)

    def schema(self) -> Schema:
        return {"anyOf": [self.measure.schema(), super().schema()]}
