"""What a command writes, whatever the encoding of its streams and whoever is listening."""

import contextlib
import errno
import io
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from packcol.base.errors import Fault, InputError
from packcol.base.progress import Show, is_terminal, shown_progress
from packcol.report.document import Report, ReportSection
from packcol.report.files import json_text
from packcol.report.wording import printable

_WIDTH_OFF_TERMINAL, _MAX_WIDTH, _MIN_WIDTH = 110, 130, 40


def prepare_streams() -> None:
    """A character that the terminal lacks is spelled out, and stops nothing."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def output_width() -> int:
    if not is_terminal(sys.stdout):
        return _WIDTH_OFF_TERMINAL
    return max(_MIN_WIDTH, min(shutil.get_terminal_size().columns - 1, _MAX_WIDTH))


def takes_color() -> bool:
    """The classic console of Windows shows colour codes as text; Windows Terminal sets WT_SESSION."""
    is_capable = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    return is_capable and is_terminal(sys.stdout) and not os.environ.get("NO_COLOR")


def write_output(text: str) -> None:
    """Write to standard output. A reader that has seen enough, as `head` does, is no failure."""
    if sys.stdout is None:
        return
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again as it exits, and would complain then.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows says EINVAL for a closed pipe
            raise InputError(Fault("standard output", f"It cannot be written: {error.strerror}")) from None


def write_error(message: str) -> None:
    if sys.stderr is not None:
        print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def progress_bar(label: str) -> AbstractContextManager[Show]:
    """A command shows its progress on a terminal only."""
    return shown_progress(label) if is_terminal(sys.stderr) else nullcontext(lambda done, total: None)


def print_json(data: Any) -> None:
    write_output(json_text(data))


def print_sections(title: str, sections: Iterable[ReportSection]) -> None:
    from packcol.report.terminal import Screen

    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    write_output(Screen(output_width(), takes_color(), encoding).text(title, sections))


def deliver(report: Report, as_json: bool, out: str | None, units: str) -> None:
    """End a command: files first, so that a failure prints no result, and then standard output."""
    sections = [] if as_json else report.summary(report.units(units))
    if out is not None:
        from packcol.report.page import save_report

        names = [path.name for path in save_report(report, out, units)]
    if as_json:
        print_json(report.data)
        return
    print_sections(report.title, sections)
    if out is not None:
        write_error(f"Wrote to {out}: {', '.join(names)}")
