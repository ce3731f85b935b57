"""The state of one reading of a case: the faults found so far, and which component a name means."""

import re
import reprlib
from typing import Any

from packcol.base.errors import Fault, InputError, input_error
from packcol.base.text import suggest
from packcol.properties.names import identify_component

_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d*)+")


class ComponentNames:
    """The components as written. A name finds one whatever its letter case, and so does a synonym."""

    def __init__(self, written: tuple[str, ...]) -> None:
        self.written = written
        self._positions = {name: index for index, name in enumerate(written)}

    def find(self, name: str) -> int | None:
        if name in self._positions:
            return self._positions[name]
        for index, written in enumerate(self.written):
            if is_same_spelling(name, written):
                return index
        if identity := chemical_identity(name):
            matches = [i for i, written in enumerate(self.written) if chemical_identity(written) == identity]
            if len(matches) == 1:
                return matches[0]
        return None

    def index(self, name: str) -> int:
        index = self.find(name)
        if index is not None:
            return index
        if name.lower() == "basis":
            raise input_error("The basis is no component", "Put it beside the composition, not in it")
        raise input_error(f'"{name}" is not in mixture.components', suggest(name, self.written))


def chemical_identity(name: str) -> str | None:
    """The CAS number of a known chemical."""
    try:
        chemical = identify_component(name, may_invent=True) if name.isprintable() else None
    except InputError:
        return None
    return chemical.cas if chemical else None


def is_same_spelling(first: str, second: str) -> bool:
    """Letter case is ignored, except between formulas of different substances: CO is not Co."""
    if first == second:
        return True
    if first.casefold().split() != second.casefold().split():
        return False
    if not (_FORMULA.fullmatch(first) and _FORMULA.fullmatch(second)):
        return True
    return chemical_identity(first) == chemical_identity(second)


# Where a value is: keys, and positions in lists counted from 0.
Place = tuple[str | int, ...]

MAX_FAULTS = 100
_LONGEST_KEY_SHOWN = 120


class Reader:
    """Collects faults, so that the user gets them all at once. A value that is at fault reads as None."""

    __slots__ = ("faults", "is_restructured", "names", "takes_si", "typed_case")

    def __init__(self, names: ComponentNames | None = None, takes_si: bool = False) -> None:
        self.faults: list[tuple[Place, Fault]] = []
        self.names = names
        self.takes_si = takes_si
        # The case as it was typed, before any edit. A fix suggests its units.
        self.typed_case: dict[str, Any] = {}
        # False while only numbers change, so that checks of keys and names need not run again.
        self.is_restructured = True

    def refuse(self, place: Place, problem: str, fix: str = "", value: Any = None) -> None:
        key = printable(path_of(place)[:_LONGEST_KEY_SHOWN])
        self.faults.append((place, Fault(key, printable(problem), printable(fix), _shown(value))))
        if len(self.faults) >= MAX_FAULTS:
            raise TooManyFaults

    def refuse_as(self, error: InputError, place: Place, value: Any = None) -> None:
        """Record faults that were raised with no knowledge of their place."""
        for fault in error.faults:
            self.refuse(place, fault.problem, fault.fix, value)

    def error(self) -> InputError:
        return InputError(fault for _, fault in self.faults)


class TooManyFaults(Exception):
    """Stops the reading of something that is plainly no case."""


def path_of(place: Place) -> str:
    return ".".join(part if isinstance(part, str) else str(part + 1) for part in place)


def fold_key(key: str) -> str:
    """A key without what does not matter: letter case, "vapour", and hyphens for underscores."""
    return re.sub(r"[\s-]+", "_", key.strip().casefold()).replace("vapour", "vapor")


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot drive a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _shown(value: Any) -> Any:
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, int):
        return value if value.bit_length() < 128 else None
    if isinstance(value, str):
        return printable(value[:200])
    if hasattr(value, "as_text"):
        return value.as_text()
    try:
        return _Verbatim(printable(reprlib.repr(value)))
    except ValueError:
        return None


class _Verbatim:
    """A list or a table in a message: abridged, and not put in quotes."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text
