"""Rules: what may be typed at a key, and how it becomes a value. Those for text are here.

A case is kept twice. The *typed* form is nested dicts and lists with the keys in their usual spelling and the
values as the user gave them; it is never changed, only copied along an edited path. The *read* form is frozen
sections of SI values. A part whose typed form is still the same object is not read again.
"""

import re
from numbers import Integral, Number
from typing import Any

from packcol.base.errors import InputError, input_error
from packcol.base.text import suggest
from packcol.base.unmodelled import refuse_unmodelled
from packcol.case.reader import Place, Reader, fold_key

Schema = dict[str, Any]

LONGEST_NAME = 200
LONGEST_TITLE = 2000


class Rule:
    """What may stand at one key."""

    # What to type, for messages and the manual.
    wanted = "a value"

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        """The typed form of the caller's `raw`, sharing nothing with it. It replaces `old`, if any."""
        return plain(raw)

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        """The value, or an InputError. `previous` is (typed, value) from before an edit."""
        raise NotImplementedError

    def try_read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        """The value, or None with the fault recorded."""
        try:
            return self.read(typed, place, reader, previous)
        except InputError as error:
            reader.refuse_as(error, place, typed)
            return None

    def step(self, parts: list[str], typed: Any, reader: Reader) -> tuple[str | int, "Rule", list[str]]:
        """One step along a key path: the key taken, its rule, and the parts left."""
        raise input_error(f'There is no "{parts[0]}" in it, since it is {self.wanted}')

    def child_value(self, value: Any, key: Any, reader: Reader) -> Any:
        """The part of a value that `step` leads to."""
        raise NotImplementedError

    def editable_copy(self, typed: Any, reader: Reader) -> Any:
        """A shallow copy of the typed form, to edit."""
        return typed.copy() if type(typed) is dict else {}

    def schema(self) -> Schema:
        raise NotImplementedError

    def wrong_type(self) -> InputError:
        return input_error(f"This must be {self.wanted}")


def plain(raw: Any) -> Any:
    """numpy's scalars and the like, as Python's own."""
    if type(raw) in (float, str, int, bool):
        return raw
    if isinstance(raw, float):
        return float(raw)
    if isinstance(raw, str):
        return str.__str__(raw)[:]
    if isinstance(raw, Integral):
        return int(raw)
    if type(raw).__module__ == "numpy" and getattr(raw, "shape", None) == ():
        return float(raw) if raw.dtype.kind == "f" else raw.item()
    if isinstance(raw, Number) and not isinstance(raw, complex):
        try:
            return float(raw)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            return raw
    return raw


def is_word(typed: Any, word: str) -> bool:
    return type(typed) is str and typed.strip().lower() == word


def as_list(raw: Any) -> list[Any] | tuple[Any, ...] | None:
    """A list, a tuple or a one-dimensional array, as a sequence. None for anything else."""
    if type(raw) in (list, tuple):
        return raw
    return raw.tolist() if getattr(raw, "ndim", None) == 1 and hasattr(raw, "tolist") else None


class Text(Rule):
    """A name, or a line of text."""

    wanted = "text in quotes"

    def __init__(self, lower: bool = False) -> None:
        self.lower = lower

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        if type(typed) is not str:
            raise self.wrong_type()
        text = " ".join(typed.split())
        if not 0 < len(text) <= LONGEST_NAME:
            raise input_error(f"A name must have from 1 to {LONGEST_NAME} characters")
        if not text.isprintable():
            raise input_error("This holds a character that cannot be shown", "Type it again")
        return text.lower() if self.lower else text

    def schema(self) -> Schema:
        return {"type": "string", "minLength": 1, "maxLength": LONGEST_NAME}


class Title(Text):
    """Free text. Control characters become spaces."""

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> str:
        if type(typed) is not str:
            raise self.wrong_type()
        if len(typed) > LONGEST_TITLE:
            raise input_error(
                f"A title has at most {LONGEST_TITLE} characters", "Move the rest to a # comment"
            )
        return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", typed).strip()

    def schema(self) -> Schema:
        return {"type": "string", "maxLength": LONGEST_TITLE}


class ComponentName(Text):
    """One of the mixture's components. It reads as its position."""

    wanted = "a component's name"

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> int | None:
        name = super().read(typed, place, reader)
        return reader.names.index(name) if reader.names else None


class Keyword(Rule):
    """One of a few words."""

    def __init__(self, *choices: str) -> None:
        self.choices = choices
        self._by_folded = {fold_key(choice): choice for choice in choices}
        self.wanted = " or ".join(f'"{choice}"' for choice in choices)

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> str:
        if type(typed) is not str:
            raise self.wrong_type()
        if (choice := self._by_folded.get(fold_key(typed))) is None:
            refuse_unmodelled(typed, self.choices)
            raise input_error("This is not one of the choices", suggest(typed, self.choices))
        return choice

    def schema(self) -> Schema:
        return {"enum": list(self.choices)}


class Flag(Rule):
    """A Boolean."""

    wanted = "true or false"

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> bool:
        if type(typed) is not bool:
            raise input_error("This must be true or false", "Write it without quotes")
        return typed

    def schema(self) -> Schema:
        return {"type": "boolean"}
