"""Write docs/validation-chemistry.md, its tables in docs/tables, and the errors that results quote.

    python -m validation.chemistry [FOLDER]

With a folder of the published tables, the constants are fitted again first.
"""

import sys
from pathlib import Path

from packcol.results.pilot_scope import FILE
from validation.chemistry.page import shipped_errors, write_pages
from validation.chemistry.pilots import PILOTS, simulated
from validation.chemistry.refit import refit

ROOT = Path(__file__).parents[2]  # the working tree, even where packcol is installed elsewhere


def main(folder: str | None = None) -> None:
    if folder:
        refit(Path(folder))
    runs = {pilot: simulated(pilot) for pilot in PILOTS}
    (ROOT / "src" / "packcol" / "results" / FILE.name).write_text(shipped_errors(runs), encoding="utf-8")
    write_pages(runs)


if __name__ == "__main__":
    main(*sys.argv[1:])
