"""The methods by which the objects of the Python API are shown, plotted and saved.

Each class names the function in `packcol.report` that builds its report. That package lies above all of
them and is slow to import, so it is looked up by name when a method is called.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from collections.abc import Sequence
    from os import PathLike
    from pathlib import Path

    import pandas as pd
    from matplotlib.figure import Figure


def in_report(name: str) -> Any:
    """The function MODULE:FUNCTION of packcol.report."""
    return resolve_name(f"packcol.report.{name}")


class Displayed:
    """A notebook shows it as short tables."""

    _reporter: ClassVar[str]  # for `in_report`

    def _report(self) -> Any:
        return in_report(self._reporter)(self)

    def _repr_html_(self) -> str:
        return in_report("display:as_fragment")(self._report())


class Tabulated(Displayed):
    """It also prints as tables, and gives a DataFrame."""

    def to_text(self, units: str = "case") -> str:
        """Return the summary tables that `print` shows, as text.

        Args:
            units: The units to show: `"case"` (those typed in the case), `"metric"`, `"us"` or `"si"`.
        """
        return in_report("display:as_text")(self._report(), units)

    def to_frame(self) -> "pd.DataFrame":
        """Return the main table as a pandas DataFrame, with all its rows and in SI units."""
        import pandas as pd

        return pd.DataFrame(self._report().rows())

    def __str__(self) -> str:
        return self.to_text()


class Reported(Tabulated):
    """It also has the plots and the files that its command writes."""

    def plot(
        self,
        name: str | None = None,
        units: str = "case",
        *,
        ax: Any = None,
        width: float | str | None = None,
        panel: int | None = None,
    ) -> "Figure":
        """Draw one plot. No display is needed.

        Args:
            name: The plot's name, which is that of its file in the output folder. The default is the main
                plot.
            units: The units to show: `"case"` (those typed in the case), `"metric"`, `"us"` or `"si"`.
            ax: Your own matplotlib axes to draw into. Give a list with one for each panel, or a single one,
                which gets the first panel unless `panel` chooses another.
            width: The width at which the figure will be printed, such as `"85 mm"`.
            panel: The only panel to draw, counting from 1.

        Returns:
            A matplotlib `Figure`. Its `savefig` method writes a file.

        Raises:
            InputError: There is no plot of this name, or the plot would be empty.
        """
        return in_report("display:as_figure")(self._report(), name, units, ax, width, panel)

    def save(
        self,
        folder: "str | PathLike[str]",
        units: str = "case",
        *,
        formats: "str | Sequence[str]" = "png",
        width: float | str | None = None,
    ) -> "list[Path]":
        """Write the files that the matching command writes with `--out`. If one fails, none is written.

        Args:
            folder: The folder to write to. It is created if it does not exist.
            units: The units of the plots and the report, as for `plot`. JSON and CSV files are always in SI.
            formats: The format of the plots, or a list of several, from `"png"`, `"svg"` and `"pdf"`.
            width: The width at which the plots will be printed, as for `plot`.

        Returns:
            The paths of the files written.

        Raises:
            InputError: A format is unknown, or a file cannot be written.
        """
        return in_report("display:as_folder")(self._report(), folder, units, formats, width)

    def __repr__(self) -> str:
        return f"<packcol: {self._report().title}>"
