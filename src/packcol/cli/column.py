"""The commands about one column: run, vle and properties."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Annotated

import typer

from packcol.base.errors import Fault, InputError
from packcol.base.units import parse_quantity, split_quantity
from packcol.cli.options import CaseArgument, JsonOption, OutOption, SetOption, UnitsOption, read_case
from packcol.cli.output import deliver, progress_bar

_PERCENT = 100


@contextmanager
def _batch_progress() -> Iterator[None]:
    """Each step has an equal part of the bar, since how long it will take is not known."""
    from packcol.column.batch.run import Progress, progress_listener

    with progress_bar("Distilling") as show:
        furthest = 0

        def listen(progress: Progress) -> None:
            nonlocal furthest
            furthest = max(furthest, int(_PERCENT * (progress.step - 1 + progress.done) / progress.steps))
            show(furthest, _PERCENT)

        token = progress_listener.set(listen)
        try:
            yield
        finally:
            progress_listener.reset(token)


def run_command(
    case: CaseArgument,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Solve a column and show the result."""
    loaded = read_case(case, settings)

    # Only now, so that a fault in the case is reported without waiting for numba.
    from packcol.report.result.report import result_report
    from packcol.studies.simulate import simulate

    with _batch_progress() if loaded.batch else nullcontext():
        result = simulate(loaded)
    deliver(result_report(result), as_json, out, units)


def vle_command(
    case: CaseArgument,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Show the equilibrium in use: azeotropes, or solubilities."""
    loaded = read_case(case, settings, needs_column=False)

    from packcol.report.mixture import vle_report
    from packcol.results.equilibrium import equilibrium_report

    deliver(vle_report(equilibrium_report(loaded), loaded), as_json, out, units)


TemperatureOption = Annotated[
    str | None,
    typer.Option(
        "--temperature", metavar="T", help='As in "60 degC". By default, one typical of the column.'
    ),
]


def _kelvin(text: str) -> float:
    from packcol.case.rules.numbers import TEMPERATURE

    temperature = parse_quantity(text, "temperature", "--temperature").value
    if not TEMPERATURE.min <= temperature <= TEMPERATURE.max:
        fix = f"Give one from {TEMPERATURE.describe_range('temperature', split_quantity(text)[1])}"
        raise InputError(Fault("--temperature", "No property is known at this temperature", fix, text))
    return temperature


def properties_command(
    case: CaseArgument,
    settings: SetOption = None,
    temperature: TemperatureOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    units: UnitsOption = "case",
) -> None:
    """Show each physical property in use, with its method and range."""
    kelvin = None if temperature is None else _kelvin(temperature)
    loaded = read_case(case, settings, needs_column=False)

    from packcol.report.mixture import properties_report
    from packcol.results.equilibrium import property_report

    deliver(properties_report(property_report(loaded, kelvin), loaded), as_json, out, units)
