"""The data of a result, apart from how it is shown: its parts, by attribute and by path."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from packcol.base.errors import Fault, InputError
from packcol.base.severity import usual_severity
from packcol.base.text import suggest
from packcol.results.schema import FORMAT, ResultPart, ResultSchema

if TYPE_CHECKING:
    import pandas as pd

    from packcol.case.case import Case
    from packcol.column.solution import Solution

ABSENT_MOLALITY = 1e-25  # mol/kg. Below it lies what the speciation keeps of a solute that a liquid lacks.
_REQUIRED = ("components", "top", "bottom", "summary", "profile", "warnings")


class UnknownOutput(InputError, KeyError):
    """No output has this path."""


def _rebuilt(data: Any, table: type[dict[str, Any]]) -> Any:
    """A deep copy, in which each mapping is a `table`."""
    if isinstance(data, Mapping):
        return table({key: _rebuilt(value, table) for key, value in data.items()})
    if isinstance(data, list | tuple):
        is_flat = not any(isinstance(value, Mapping | list | tuple) for value in data[:1])
        return list(data) if is_flat else [_rebuilt(value, table) for value in data]
    return data


def _with_severity(warning: Any) -> Any:
    """Release 0.1.0 saved none, so it is the code's usual one. Damage is left for the file's check."""
    if isinstance(warning, Mapping) and "severity" not in warning:
        return {**warning, "severity": usual_severity(str(warning.get("code")))}
    return warning


def flattened(tree: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each leaf by its path. Lists of tables count from 1; any other list is a leaf."""
    if isinstance(tree, list) and all(isinstance(item, Mapping) for item in tree):
        tree = {str(number): item for number, item in enumerate(tree, 1)}
    if isinstance(tree, Mapping):
        for key, value in tree.items():
            yield from flattened(value, f"{prefix}{key}.")
    else:
        yield prefix[:-1], tree


def _frame(tree: Any, counter: str) -> "pd.DataFrame":
    """A table with a column for each leaf. `counter` names the one of whole numbers."""
    import numpy as np
    import pandas as pd

    return pd.DataFrame({name: np.array(x, int if name == counter else float) for name, x in flattened(tree)})


def _spelling(text: str) -> str:
    return text.strip().lower().replace("vapour", "vapor")


def _matching_key(keys: list[str], rest: str) -> str | None:
    """The longest key that starts the path, since a name may hold dots. An exact spelling comes first."""
    for spell in (str, _spelling):
        fitting = [key for key in keys if f"{spell(rest)}.".startswith(f"{spell(key)}.")]
        if fitting:
            return max(fitting, key=len)
    return None


class ResultData(ResultSchema):
    """The parts of a result, each built from the solution when it is first read, or else given whole."""

    def __init__(self, solution: "Solution | None", sections: Mapping[str, Any] | None = None) -> None:
        self._solution = solution
        self._sections = (
            {name: _rebuilt(value, ResultPart) for name, value in sections.items()} if sections else {}
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Rebuild a result from the dict that `to_dict` returned, in this or any earlier release.

        Raises:
            InputError: The dict is not a result, lacks a part, or comes from a newer format.
        """
        fix = "Give the result.json that packcol wrote"
        if not isinstance(data, Mapping) or not isinstance(data.get("format"), int):
            raise InputError(Fault("format", "This is not a packcol result", fix))
        if data["format"] > FORMAT:
            raise InputError(
                Fault("format", "A newer packcol saved this result", "Upgrade packcol", data["format"])
            )
        if missing := [name for name in _REQUIRED if not isinstance(data.get(name), Mapping | list)]:
            raise InputError([Fault(name, "This part of the result is missing", fix) for name in missing])
        return cls(None, {**data, "warnings": [_with_severity(entry) for entry in data["warnings"]]})

    def _names(self) -> list[str]:
        if self._solution is None:
            return list(self._sections)
        from packcol.results.sections import SECTIONS

        return list(SECTIONS)

    def _section(self, name: str) -> Any:
        if name not in self._sections and self._solution is not None:
            from packcol.results.sections import build_section

            self._sections[name] = _rebuilt(build_section(self._solution, name), ResultPart)
        return self._sections[name]

    if not TYPE_CHECKING:  # which would take any misspelling for a part

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or (name not in self._sections and name not in self._names()):
                raise AttributeError(f"a Result has no {name!r}")
            return self._section(name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._names()})

    def __getitem__(self, path: str) -> Any:
        rest, node = str(path).strip(), None
        keys = self._names()
        while True:
            key = _matching_key(keys, rest)
            if key is None:
                fix = suggest(rest.split(".")[0], keys) if keys else "Leave out the last part of the path"
                raise UnknownOutput(Fault(str(path), f'The result has no "{rest}" there', fix))
            node = self._section(key) if node is None else node[key]
            rest = rest.partition(".")[2] if "." not in key else rest[len(key) + 1 :]
            if not rest:
                return node
            if isinstance(node, list):
                items = {str(number): item for number, item in enumerate(node, 1)}
                node = node[0] if len(node) == 1 and not rest[0].isdigit() else items
            node = node if isinstance(node, Mapping) else {}
            keys = list(node)

    @cached_property
    def profile(self) -> "pd.DataFrame":
        """The profiles as a DataFrame, with one row for each height from the bottom up.

        A column that belongs to a component has a name such as `x.water`. An undefined value is NaN.
        """
        return _frame(self._section("profile"), "bed")

    @cached_property
    def history(self) -> "pd.DataFrame | None":
        """The course of a batch as a DataFrame, with one row for each time step. None for a steady column.

        The columns have names such as `time` and `still.composition.water`.
        """
        if "history" not in self._names() or not (tree := self._section("history")):
            return None
        table = _frame(tree, "step")
        return table.set_index(table["time"].to_numpy())

    @cached_property
    def regenerator(self) -> Self | None:
        """The stripper's own result if the case is a closed solvent loop, and otherwise None."""
        if self._solution is not None:
            return type(self)(stripper) if (stripper := self._solution.regenerator) else None
        return type(self).from_dict(saved) if (saved := self._sections.get("regenerator")) else None

    @cached_property
    def case(self) -> "Case":
        """The case that was solved."""
        if self._solution is not None:
            return self._solution.physics.case
        from packcol.case.case import Case

        return Case.from_dict(_rebuilt(self._sections.get("case", {}), dict))

    def to_dict(self) -> dict[str, Any]:
        """Return the whole result as plain dicts and lists, as `packcol run --json` prints it."""
        return {name: _rebuilt(self._section(name), dict) for name in self._names()}
