"""What the user is told on standard error while work goes on."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Show = Callable[[int, int | None], None]

_said: dict[str, object] = {}
_displays: list[Any] = []  # A terminal can show only one at a time.


def is_terminal(stream: object) -> bool:
    return isinstance(stream, io.TextIOBase) and stream.isatty()


def say_once(message: str, subject: str) -> None:
    """Print the message, unless this process has already spoken on its subject."""
    token = object()
    if _said.setdefault(subject, token) is token and sys.stderr is not None:
        print(f"packcol: {message}", file=sys.stderr)


@contextmanager
def _task(label: str, done: int, total: int | None, counts: bool) -> Iterator[tuple[Any, Any]]:
    """A line in the display that is showing, or in a new one."""
    from rich import progress
    from rich.console import Console

    if _displays:
        display = _displays[0]
        task = display.add_task(label, total=total, completed=done)
        try:
            yield display, task
        finally:
            display.remove_task(task)
        return
    text, console = (
        progress.TextColumn("{task.description}", markup=False),
        Console(stderr=True, markup=False, highlight=False),
    )
    bar = text, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    columns = bar if counts else (progress.SpinnerColumn("line"), text)
    display = progress.Progress(
        *columns, console=console, transient=console.is_terminal, redirect_stdout=False
    )
    _displays.append(display)
    try:
        with display:
            yield display, display.add_task(label, total=total, completed=done)
    finally:
        _displays.remove(display)


@contextmanager
def shown_progress(label: str, done: int = 0, total: int | None = None) -> Iterator[Show]:
    """Yields `show(done, total)`; `total` is None while it is unknown. A terminal erases it at the end."""
    with _task(label, done, total, counts=True) as (display, task):
        yield lambda done, total: display.update(task, completed=done, total=total)


@contextmanager
def shown_activity(label: str) -> Iterator[None]:
    """A spinner with this label, on a terminal only."""
    if not is_terminal(sys.stderr):
        yield
        return
    with _task(label, 0, None, counts=False):
        yield
