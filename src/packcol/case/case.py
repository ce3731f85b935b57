"""The Case: one column and its operation, checked and in SI."""

from collections.abc import Mapping
from typing import Any

from packcol.base.display import Displayed
from packcol.base.errors import Fault, InputError, Notice
from packcol.base.units import Quantity
from packcol.case.checks import check_structure, check_values, notices_of
from packcol.case.contents import FORMAT, Contents, component_names
from packcol.case.editing import Route, apply_changes, find_route, value_at
from packcol.case.reader import Place, Reader, TooManyFaults
from packcol.case.rules.numbers import Converted
from packcol.case.rules.section import CaseSection, TableOf
from packcol.case.syntax import toml_text


class Case(Contents, Displayed):
    """The description of one column and its operation, checked and converted to SI units.

    Make a case with `load_case` or `Case.from_dict`, and not by calling the class. A case is immutable and
    hashable, and `replace` returns a changed copy.
    """

    _reporter = "by_path:case_report"
    _notices: tuple[Notice, ...] | None = None

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise TypeError("Make a Case with packcol.load_case(path) or packcol.Case.from_dict({...})")

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any]) -> "Case":
        """Make a case from a dict that has the same tables as a case file.

        Args:
            contents: The tables. Dimensioned values need their units, as in a file. The dict is neither kept
                nor changed.

        Raises:
            InputError: The tables are not a valid case. The error lists all their faults.
        """
        reader = Reader()
        case = read_case(contents, reader)
        if case is None:
            raise reader.error()
        return case

    def replace(self, changes: Mapping[str, Any]) -> "Case":
        """Return a copy of the case with some inputs changed.

        Args:
            changes: The new values by their paths, such as `{"bed.height": "2 m"}`. A string carries its
                unit. A bare number is in SI, and is of the kind that the case already has there: a mass flow
                stays a mass flow. None removes a key.

        Raises:
            InputError: A path is unknown, or the changed case is not valid.
        """
        return edit_case(self, changes, takes_si=True)

    def get(self, path: str) -> Any:
        """Return the value of one input in SI units, or its default, or None if it has neither.

        Args:
            path: The input's path, such as `"bed.1.height"`.

        Raises:
            InputError: The path is unknown.
        """
        value = value_at(route_in(self, path), self, Reader(self._names))
        return value.value if type(value) is Quantity else value

    def to_dict(self) -> dict[str, Any]:
        """Return the case as a dict of tables, from which `Case.from_dict` makes an equal case."""
        return _written(self._typed)

    def to_toml(self) -> str:
        """Return the text of a case file, from which `load_case` makes an equal case."""
        return toml_text(self.to_dict())

    @property
    def source(self) -> str | None:
        """The file or example that the case was loaded from, or None."""
        return self._source

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The warnings about the input itself, which are known before the column is solved."""
        found = self._notices
        if found is None:
            found = self.__dict__["_notices"] = notices_of(self)
        return found

    def _derive(self, place: Place, reader: Reader, previous: Any) -> None:
        self._arrange(reader, previous)
        if reader.is_restructured:
            check_structure(self, previous, reader)
        if self.samples or self.feeds:
            check_values(self, reader)

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_routes": {}}

    def __repr__(self) -> str:
        return (
            f"<Case {self.title or self.source or ''!r}: {self.kind} of {', '.join(self.mixture.components)}>"
        )


CASE_RULE = TableOf(Case)


def read_case(contents: Any, reader: Reader, source: str | None = None) -> Case | None:
    """A case, or None with its faults in `reader`."""
    try:
        typed = CASE_RULE.normalize(contents, None, (), reader)
        if type(typed) is not dict:
            reader.refuse(
                (), "A case is a table of a few sections", "Start from one of the examples", contents
            )
            return None
        version = typed.get("format")
        if isinstance(version, int | float) and version > FORMAT:
            problem = f"This case is for a newer packcol: this one reads format {FORMAT}"
            reader.refuse(("format",), problem, "Upgrade packcol", version)
            return None
        reader.names, reader.typed_case = component_names(typed), typed
        case = CASE_RULE.try_read(typed, (), reader)
    except TooManyFaults:
        return None
    if reader.faults:
        return None
    case.__dict__["_source"] = source
    return case


def edit_case(case: Case, changes: Mapping[str, Any], takes_si: bool) -> Case:
    """`Case.replace`. Without `takes_si`, a bare number is refused where a unit belongs, as in a file."""
    reader = Reader(case._names, takes_si)
    reader.is_restructured, reader.typed_case = False, case._typed
    try:
        typed = _edited(case, changes, reader)
        previous: Any = (None, case)
        if reader.is_restructured and any(
            typed.get(n) is not case._typed.get(n) for n in ("mixture", "reaction")
        ):
            names = component_names(typed)
            if names is None or names.written != case._names.written:
                reader.names, previous = names, None
        changed = CASE_RULE.try_read(typed, (), reader, previous)
    except TooManyFaults:
        raise reader.error() from None
    if reader.faults:
        raise reader.error()
    if previous is None:
        _keep_untouched(changed, case)
    return changed


def _edited(case: Case, changes: Mapping[str, Any], reader: Reader) -> dict[str, Any]:
    if type(changes) is not dict and not hasattr(changes, "items"):
        reader.refuse((), "Changes must be a dict of values by path", 'Write {"bed.height": "2 m"}', changes)
        return case._typed
    steps, waiting = [], []
    for path, raw in changes.items():
        try:
            steps.append((case._routes.get(path) or route_in(case, path), raw))
        except InputError:
            waiting.append((path, raw))
    typed = apply_changes(case._typed, steps, reader)
    return _edited_further(typed, waiting, reader) if waiting else typed


def _edited_further(typed: dict[str, Any], waiting: list[tuple[str, Any]], reader: Reader) -> dict[str, Any]:
    """Apply the changes whose paths exist only after the others: a new component, a second new bed."""
    names, reader.is_restructured = reader.names, True
    while waiting:
        reader.names = component_names(typed) or names
        steps, failures = [], []
        for path, raw in waiting:
            try:
                steps.append((find_route(path, CASE_RULE, typed, reader), raw))
            except InputError as error:
                failures.append((path, raw, error))
        if not steps:
            for path, raw, reason in failures:
                reader.refuse_as(reason, (str(path),), raw)
            break
        typed, waiting = apply_changes(typed, steps, reader), [failure[:2] for failure in failures]
    reader.names = names
    return typed


def _keep_untouched(changed: Case, case: Case) -> None:
    """After all was read anew, put back the sections that did not change, since others cache on them."""
    changed.__dict__["_source"] = case._source
    for name, declared in Case._keys.items():
        old = getattr(case, declared.attribute)
        if changed._typed.get(name) is case._typed.get(name) and getattr(changed, declared.attribute) == old:
            changed.__dict__[declared.attribute] = old
            if isinstance(old, CaseSection) and name in changed._typed:
                changed._values[name] = old


def route_in(case: Case, path: str) -> Route:
    """Where a path leads in a case, or an InputError with the nearest valid key."""
    reader = Reader(case._names)
    try:
        route = case._routes[path] = find_route(path, CASE_RULE, case._typed, reader)
    except InputError as error:
        reader.refuse_as(error, (str(path),))
        raise reader.error() from None
    return route


def _written(typed: Any) -> Any:
    if type(typed) is dict:
        return {name: _written(item) for name, item in typed.items()}
    if type(typed) is list:
        return [_written(item) for item in typed]
    return typed.as_text() if type(typed) is Converted else typed


def check_case(case: object) -> None:
    """An InputError if a public function was handed something else, such as a path or a dict."""
    if not isinstance(case, Case):
        fix = "Make one with packcol.load_case(path) or packcol.Case.from_dict(tables)"
        raise InputError(Fault("case", f"This is of the type {type(case).__name__}, not a Case", fix))
