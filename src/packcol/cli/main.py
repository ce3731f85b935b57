"""The `packcol` command: its subcommands, and how each kind of failure ends."""

import contextlib
import os
import re
import sys
import threading
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

import packcol
from packcol.base.errors import InputError, SolveError
from packcol.cli import column, lab, rating, reference, studies, warm
from packcol.cli.output import prepare_streams, write_error, write_output

COMMANDS: dict[str, Callable[..., None]] = {
    "run": column.run_command,
    "examples": reference.examples_command,
    "list": reference.list_command,
    "vle": column.vle_command,
    "properties": column.properties_command,
    "compare": studies.compare_command,
    "rate": rating.rate_command,
    "sweep": studies.sweep_command,
    "design": studies.design_command,
    "uncertainty": studies.uncertainty_command,
    "runs": lab.runs_command,
    "reduce": lab.reduce_command,
    "fit": lab.fit_command,
    "fit-vle": lab.fit_vle_command,
    "schema": reference.schema_command,
    "warm": warm.warm_command,
}

DEFECT, BAD_INPUT, NO_SOLUTION, INTERRUPTED = 1, 2, 3, 130


def _show_version(is_asked: bool) -> None:
    if is_asked:
        write_output(f"packcol {packcol.__version__}\n")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A rate-based simulator of packed columns.

    Start with: packcol run olano-ternary
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_program,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name, command in COMMANDS.items():
        # Left to itself, the list of commands cuts the first sentence short where it should wrap it.
        first_sentence = re.split(r"(?<=\.)\s", command.__doc__ or "")[0]
        app.command(name, short_help=first_sentence)(command)
    return app


def _fail(status: int, message: str) -> NoReturn:
    with contextlib.suppress(OSError):
        write_error(f"packcol: {message}")
    sys.exit(status)


def _was_interrupted(error: BaseException | None) -> bool:
    """Ctrl-C inside compiled code or an import comes out wrapped in another exception."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def main(arguments: list[str] | None = None, lost_interrupt: threading.Event | None = None) -> NoReturn:
    """Run the command and exit with its status. A callback that Ctrl-C cut short can cause any error."""
    prepare_streams()
    try:
        build_app()(args=arguments, prog_name="packcol")
    except InputError as error:
        _fail(BAD_INPUT, str(error))
    except SolveError as error:
        _fail(NO_SOLUTION, f"no solution ({error.code}): {error}")
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        if _was_interrupted(error) or (lost_interrupt and lost_interrupt.is_set()):
            _fail(INTERRUPTED, "interrupted")
        if isinstance(error, SystemExit) or os.environ.get("PACKCOL_DEBUG"):
            raise
        _fail(
            DEFECT,
            f"internal error ({type(error).__name__}: {error})\n"
            "This is a defect of packcol. To report it, run again with PACKCOL_DEBUG=1 for the details.",
        )
    sys.exit(0)
