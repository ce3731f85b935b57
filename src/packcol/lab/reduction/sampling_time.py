"""Whether a run at total reflux was sampled before its column was steady."""

from collections.abc import Callable
from dataclasses import replace

from packcol.base.errors import Notice
from packcol.base.notices import from_entries
from packcol.case.case import Case
from packcol.lab.reduction.each_run import FAILURES, draft_of
from packcol.lab.runs import Run
from packcol.studies.simulate import simulate
from packcol.studies.startup import STARTUP_KEYS

_CODE = "sampled-early"


def sampling_notices(run: Run, matched_case: Callable[[Run], Case]) -> list[Notice]:
    """From one start-up of the column that gives the run's readings, or else of the case as it stands."""
    case = run.case
    if case is None or case.total_reflux is None or case.total_reflux.time is None:
        return []
    given = case.to_dict()["total_reflux"]
    try:
        case = matched_case(run).replace({key: given.get(key.partition(".")[2]) for key in STARTUP_KEYS})
        basis = "This is for the transfer that the run itself shows."
    except FAILURES:
        basis = "This is for the case's own transfer, since no simulated column gives the readings."
    try:
        notices = from_entries(simulate(case).warnings)
    except FAILURES as cause:
        return [
            Notice("unused-input", f"The time of the sample is not checked: {draft_of(cause)}", "caution")
        ]
    return [replace(each, message=f"{each.draft} {basis}") for each in notices if each.code == _CODE]
