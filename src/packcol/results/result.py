"""The result of a simulation: its data, and the methods that show and save it."""

from typing import Any

from packcol.base.display import Reported
from packcol.results.data import ResultData, flattened

__all__ = ["Result", "flattened"]


class Result(Reported, ResultData):
    """A solved column: its streams, summary, profiles and warnings, all in SI units.

    `simulate` and `load_result` return one. Read a part as an attribute,
    `result.top.liquid.composition["water"]`, or by its path, `result["top.liquid.composition.water"]`. A
    value that is undefined is None. Each part is computed when it is first read.

    The plots are named `profiles` (the default), `column`, `composition`, `chemistry`, `path`, `temperature`,
    `flow`, `flux`, `resistance`, `hydraulics` and `operating`. `to_frame()` returns the profile.

    A batch has the plots `history` (the default) and `snapshots` in place of `column` and `path`, and
    `to_frame()` returns its history. Its `top`, `bottom` and `profile`, and the plots of them, describe the
    last instant.

    Attributes:
        summary: The figures of the whole column, such as `hetp`, `pressure_drop` and `flood_fraction`.
        top: The `liquid` and `vapor` streams at the top of the packing.
        bottom: The same streams at the bottom of the packing.
        products: The streams that leave the column, such as `distillate` and `bottoms`.
        duties: The heat duties, such as `reboiler` and `condenser`.
        beds: A list of the figures of each bed, from the top down.
        model: The models and parameters that were used, with their sources.
        warnings: A list of warnings, each with a `code`, a `message` and a `severity`.
    """

    _reporter = "result.report:result_display"

    def __reduce__(self) -> tuple[Any, ...]:
        return Result.from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<packcol.Result of {', '.join(self.components)}>"
