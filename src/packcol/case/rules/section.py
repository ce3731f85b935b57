"""A table of the case file: the frozen object whose class declares its keys, and the rule that reads it."""

from collections.abc import Mapping
from functools import cached_property
from operator import attrgetter
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, Self, get_args

from packcol.base.errors import input_error
from packcol.base.text import nearest, suggest
from packcol.base.unmodelled import Unmodelled, unmodelled
from packcol.case.reader import Place, Reader, fold_key, printable
from packcol.case.rules import Rule, Schema, is_word

REQUIRED: Any = object()
_FROM_ANNOTATION = Rule()


class Key(NamedTuple):
    rule: Rule
    description: str
    default: Any
    name: str = ""
    attribute: str = ""


def key(rule: Rule, description: str, default: Any = None, *, name: str = "") -> Any:
    """Declare a key in a section's body. `name` is its spelling in the file, if not the attribute's."""
    return Key(rule, description, default, name)


def table(description: str, default: Any = None) -> Any:
    """Declare a key that holds a table, which reads as the section in the attribute's annotation."""
    return Key(_FROM_ANNOTATION, description, default)


class OneOf(NamedTuple):
    """Keys that exclude each other. Setting one by its path drops the others."""

    keys: tuple[str, ...]
    required: bool = False


class CaseSection:
    """Immutable, and equal to another with the same values, in whatever units they were typed.

    An attribute is declared with `key` or `table`, or else is only annotated and comes from `_derive`.
    """

    _keys: ClassVar[dict[str, Key]]
    _alternatives: ClassVar[tuple[OneOf, ...]] = ()
    _attributes: ClassVar[tuple[str, ...]]
    _contents: ClassVar[Any]

    _typed: dict[str, Any]
    _values: dict[str, Any]
    _hash: int | None = None

    def __init_subclass__(cls) -> None:
        cls._keys = dict(getattr(cls, "_keys", {}))
        for attribute, declared in list(vars(cls).items()):
            if isinstance(declared, Key):
                name, rule = declared.name or attribute, declared.rule
                if rule is _FROM_ANNOTATION:
                    annotation = cls.__annotations__[attribute]
                    rule = TableOf(next(iter(get_args(annotation)), annotation))
                cls._keys[name] = declared._replace(rule=rule, name=name, attribute=attribute)
                setattr(cls, attribute, None if declared.default is REQUIRED else declared.default)
        names = [*getattr(cls, "_attributes", ()), *cls.__annotations__]
        names += [declared.attribute for declared in cls._keys.values()]
        cls._attributes = tuple(name for name in dict.fromkeys(names) if not name.startswith("_"))
        cls._contents = attrgetter(*cls._attributes)

    def _derive(self, place: Place, reader: Reader, previous: Any) -> Mapping[str, Any] | None:
        """Check the keys against each other, and return further attributes. A key at fault is None here."""
        return None

    def _with(self, **attributes: Any) -> Self:
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__, _hash=None, **attributes)
        return copy

    @classmethod
    def _of(cls, **values: Any) -> Self:
        section = object.__new__(cls)
        section.__dict__.update(values, _typed={}, _values=values)
        return section

    @property
    def given(self) -> Mapping[str, Any]:
        """The attributes that were typed, with their values."""
        return MappingProxyType({name: getattr(self, name) for name in self._values})

    def as_typed(self, name: str) -> str:
        """A quantity with its unit, as the user gave it, for a message."""
        typed = self._typed[name]
        return typed.strip() if isinstance(typed, str) else typed.as_text()

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A case is immutable: use case.replace({{path: value}}) to change {name}")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return other is self or self._contents(self) == self._contents(other)

    def __hash__(self) -> int:
        found = self._hash
        if found is None:
            found = self.__dict__["_hash"] = hash(self._contents(self))
        return found

    def __getstate__(self) -> dict[str, Any]:
        # The hash of a string differs from process to process.
        return {**self.__dict__, "_hash": None}

    def __repr__(self) -> str:
        shown = (f"{name}={self.__dict__[name]!r}" for name in self._attributes if name in self.__dict__)
        return f"{type(self).__name__}({', '.join(shown)})"


MAX_KEYS = 300
_LONGEST_KEY, _MAX_HOMES, _SHORTEST_START = 120, 2, 3
# What a word means in a table that has these keys, though it is like none of them.
_SYNONYMS = {"model": ("activity", "eos")}


class TableOf(Rule):
    """A table with fixed keys. It reads as a `section`."""

    wanted = "a table"

    def __init__(self, section: type[CaseSection]) -> None:
        self.section = section
        self.keys = section._keys
        self.alternatives = section._alternatives
        self._required = [name for name, key in self.keys.items() if key.default is REQUIRED]

    def find_key(self, name: str) -> str | None:
        """The usual spelling of a key. None if there is no such key, or if its letter case leaves it open."""
        if name in self.keys:
            return name
        matches = self._by_folded.get(fold_key(name), ())
        return matches[0] if len(matches) == 1 else None

    def alternatives_to(self, name: str) -> set[str]:
        """The keys that cannot stand beside `name`."""
        return {other for group in self.alternatives if name in group.keys for other in group.keys} - {name}

    def normalize(self, raw: Any, old: Any, place: Place, reader: Reader) -> Any:
        if not isinstance(raw, Mapping) or len(raw) > MAX_KEYS:
            return raw
        typed: dict[str, Any] = {}
        for written, item in raw.items():
            name = self.find_key(str(written))
            if name is None:
                typed[printable(str(written)[:_LONGEST_KEY])] = item
            elif name in typed:
                reader.refuse((*place, str(written)), f"This gives {name} a second time", "Keep one", item)
            elif item is not None:
                before = old.get(name) if type(old) is dict else None
                typed[name] = self.keys[name].rule.normalize(item, before, (*place, name), reader)
        return typed

    def read(self, typed: Any, place: Place, reader: Reader, previous: Any = None) -> Any:
        if type(typed) is not dict:
            raise input_error("This must be a table", f"Give it keys, from {', '.join(list(self.keys)[:8])}")
        earlier = previous[1] if previous is not None and type(previous[1]) is self.section else None
        before, values = ({}, {}) if earlier is None else (earlier._typed, earlier._values.copy())
        if reader.is_restructured:
            if len(typed) > MAX_KEYS:
                raise input_error(f"A table has at most {MAX_KEYS} keys")
            if earlier is None or typed.keys() != before.keys():
                self._check_keys(typed, place, reader)
                for name in before.keys() - typed.keys():
                    del values[self.keys[name].attribute]
            self._check_alternatives(typed, place, reader)
        for name, item in typed.items():
            if item is not before.get(name) and name in self.keys:
                rule, _, _, _, attribute = self.keys[name]
                was = (before[name], values[attribute]) if name in before else None
                values[attribute] = rule.try_read(item, (*place, name), reader, was)
        section = object.__new__(self.section)
        attributes = section.__dict__
        attributes.update(values, _typed=typed, _values=values)
        if derived := section._derive(place, reader, earlier):
            attributes.update(derived)
        return section

    def _check_keys(self, typed: dict[str, Any], place: Place, reader: Reader) -> None:
        for name, item in typed.items():
            if name not in self.keys:
                reader.refuse((*place, name), *self._explain_unknown(name), item)
        for name in self._required:
            if name not in typed and name not in self._meant(typed):
                reader.refuse((*place, name), "This is missing", self._how_to_give(name))

    def _meant(self, typed: dict[str, Any]) -> set[str | None]:
        """The keys that were misspelt. Each is one fault, and not also a missing key."""
        unknown = (name for name in typed if name not in self.keys and not self.unmodelled_key(name))
        return {key for name in unknown for key in (*self._likely(name), nearest(name, self.keys))}

    def _likely(self, name: str) -> list[str]:
        """The keys that an unknown name is short for, or else those that are words of it."""
        if nearest(name, self.keys, 0.8):
            return []  # it is a misspelling
        typed = fold_key(name)
        longer = [
            key for key in self.keys if len(typed) >= _SHORTEST_START and fold_key(key).startswith(typed)
        ]
        longer += [key for key in _SYNONYMS.get(typed, ()) if key in self.keys]
        return longer or [key for key in self.keys if len(key) > 1 and f"_{fold_key(key)}_" in f"_{typed}_"]

    def _how_to_give(self, name: str) -> str:
        rule = self.keys[name].rule
        if (inner := table_in(rule)) is None:
            return f"Give {rule.wanted}"
        return f"Add a {name} table, with {', '.join(inner._required)}"

    def _check_alternatives(self, typed: dict[str, Any], place: Place, reader: Reader) -> None:
        for group in self.alternatives:
            count = len(typed.keys() & group.keys)
            if count > 1:
                given = [name for name in typed if name in group.keys and not is_word(typed[name], "none")]
                for name in given[1:]:
                    reader.refuse((*place, name), f"This conflicts with {given[0]}", "Keep one", typed[name])
            elif count == 0 and group.required and self._meant(typed).isdisjoint(group.keys):
                reader.refuse(place, f"One of {', '.join(group.keys)} is needed", "Add one")

    def unmodelled_key(self, name: str) -> Unmodelled | None:
        """What an unknown key asks for, if packcol does not model it. A key of another table is not that."""
        if _homes(name) and unmodelled(name):
            return None
        return unmodelled(name, self.keys, _table_name(self.section.__name__).replace("_", " "))

    def _explain_unknown(self, name: str) -> tuple[str, str]:
        if matches := self._by_folded.get(fold_key(name)):
            return "Letter case matters here, and this is ambiguous", f"Write {' or '.join(matches)}"
        if subject := self.unmodelled_key(name):
            return subject.problem, subject.fix
        homes, likely = _homes(name), self._likely(name)
        keys = " or ".join(f'"{key}"' for key in likely)
        if 0 < len(homes) <= _MAX_HOMES and not nearest(name, self.keys, 0.8):
            problem, home = "This key does not belong here", " or ".join(map(_home_of, homes))
            if not likely:
                return problem, f"Move it to {home}"
            if likely[0] in name:  # all of another table's key says more than one word of it does
                return problem, f"Move it to {home}, unless you meant {keys}"
            return problem, f"Did you mean {keys}? If not, move it to {home}"
        return "There is no such key", f"Did you mean {keys}?" if likely else suggest(name, self.keys)

    @cached_property
    def _by_folded(self) -> dict[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for name in self.keys:
            spellings.setdefault(fold_key(name), []).append(name)
        return spellings

    def step(self, parts: list[str], typed: Any, reader: Reader) -> tuple[str | int, Rule, list[str]]:
        name = self.find_key(parts[0])
        if name is None:
            problem, fix = self._explain_unknown(parts[0])
            raise input_error(f'{problem} ("{parts[0]}")', fix)
        return name, self.keys[name].rule, parts[1:]

    def child_value(self, value: Any, key: Any, reader: Reader) -> Any:
        if not isinstance(value, CaseSection):
            return None
        attribute = self.keys[key].attribute
        resolved = getattr(value, attribute)
        # A composition is whole only once its section has resolved it.
        if hasattr(resolved, "amounts"):
            return resolved
        return value._values.get(attribute, getattr(type(value), attribute))

    def schema(self) -> Schema:
        properties = {}
        for name, key in self.keys.items():
            properties[name] = {"description": key.description, **key.rule.schema()}
            if isinstance(key.default, str | bool | int) and key.default != "":
                properties[name]["default"] = key.default
        return {
            "type": "object",
            "properties": properties,
            "required": list(self._required),
            "additionalProperties": False,
        }


def table_in(rule: Rule) -> TableOf | None:
    """The rule itself if it is a table's, or that of its entries if they are tables."""
    inner = getattr(rule, "item", rule)
    return inner if isinstance(inner, TableOf) else None


def _homes(name: str) -> list[str]:
    """The classes of the sections that have this key."""
    return [section.__name__ for section in CaseSection.__subclasses__() if name in section._keys]


def _table_name(class_name: str) -> str:
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in class_name.removesuffix("Section"))[1:]


def _home_of(class_name: str) -> str:
    if class_name == "Contents":
        return "the top of the file, above every [table]"
    return f"the {_table_name(class_name)} table"
