"""The two ways in which packcol fails, and the warnings that a result carries."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from packcol.base.quoting import as_written
from packcol.base.severity import Severity, usual_severity

_LONGEST_VALUE_SHOWN = 80


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, what was typed, and what to do about it."""

    key: str
    problem: str
    fix: str = ""
    value: Any = None
    line: int | None = None

    def __str__(self) -> str:
        place = self.key
        if self.value is not None:
            shown = f'"{self.value}"' if isinstance(self.value, str) else str(self.value)
            if len(shown) > _LONGEST_VALUE_SHOWN:
                shown = shown[:_LONGEST_VALUE_SHOWN] + "..."
            place = f"{place} = {shown}" if place else shown
        if self.line is not None:
            place = f"line {self.line}, {place}" if place else f"line {self.line}"
        sentences = " ".join(_sentence(text) for text in (self.problem, self.fix) if text)
        return f"{place}: {sentences}" if place else sentences


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else text + "."


class InputError(ValueError):
    """The input cannot be used as it stands. This is a `ValueError`, and printing it shows every fault.

    Attributes:
        faults: Everything that is wrong. Each fault has the `key` at which it lies, the `value` given, the
            `problem`, a suggested `fix`, and the `line` of the file if that is known.
        source: The file or example that holds the faults, or None.
    """

    def __init__(self, faults: Fault | Iterable[Fault], source: str | None = None) -> None:
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        if len(self.faults) == 1:
            return f"{prefix}{self.faults[0]}"
        return f"{prefix}{len(self.faults)} faults\n" + "\n".join(f"  {fault}" for fault in self.faults)


def input_error(problem: str, fix: str = "") -> InputError:
    """An error of one fault, raised where its key and value are not known. A caller may add them."""
    return InputError(Fault("", problem, fix))


class SolveError(RuntimeError):
    """The input is well formed, but the column has no solution or none was found. This is a `RuntimeError`.

    Attributes:
        message: The cause, in a sentence for people.
        code: A stable name for the kind of cause, such as `"target-out-of-reach"`, for scripts to test.
    """

    def __init__(self, message: str, code: str = "no-solution") -> None:
        self.message, self.draft = as_written(message), message
        self.code = code
        super().__init__(self.message, code)

    def __str__(self) -> str:
        return self.message


def error_text(error: InputError | SolveError) -> str:
    """An error on one line, and without the name of the case's file."""
    return " ".join(map(str, error.faults)) if isinstance(error, InputError) else str(error)


@dataclass(frozen=True, init=False)
class Notice:
    """A warning in a result. `code` is stable and listed in the manual; `message` is for people.

    The severity is the code's usual one, unless the maker knows that this instance matters more or less.
    Beds whose warnings share a code and a `subject` are told as one, by that of the largest `degree`.
    """

    code: str
    message: str
    severity: Severity

    def __init__(
        self,
        code: str,
        message: str,
        severity: Severity | None = None,
        subject: str = "",
        degree: float = 0.0,
    ) -> None:
        severity = severity or usual_severity(code)
        vars(self).update(code=code, message=as_written(message), severity=severity)
        vars(self).update(draft=message, subject=subject, degree=degree)

    def __getitem__(self, key: str) -> str:
        """As the warnings of a saved result are read."""
        return {"code": self.code, "message": self.message, "severity": self.severity}[key]

    if TYPE_CHECKING:  # they are no fields, so that a result does not hold them

        @property
        def draft(self) -> str:
            """The message with its quantities marked. Build on this, so that they can still be converted."""

        @property
        def subject(self) -> str: ...

        @property
        def degree(self) -> float: ...
