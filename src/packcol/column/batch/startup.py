"""How a column at total reflux approaches its steady state, from beds wetted with the boiling charge."""

from dataclasses import replace
from typing import Any

import numpy as np

from packcol.base.errors import InputError, SolveError
from packcol.column.batch.record import BatchRecord
from packcol.column.batch.steps import solve_batch
from packcol.column.build.physics import physics_for
from packcol.column.solution import Solution

APPROACH = 0.01  # of the whole change at the top, which is still to come when the column counts as steady
_TOLERANCE, _NO_CHANGE = 3e-6, 1e-9
_NEVER = {"cut.amount": "1 mol"}


def _batch_of(steady: Solution) -> BatchRecord:
    """The same column with the same boil-up, until it is steady."""
    case, mixture, vapor = steady.physics.case, steady.physics.mixture, steady.integrals[-1].bottom_vapor
    tables, flows = case.to_dict(), vapor.flows[: mixture.count]
    given = tables.pop("total_reflux")
    charge = given["charge"]
    if "composition" not in charge:
        dew = mixture.dew_point(flows / flows.sum(), vapor.pressure)
        if dew is None:
            raise SolveError("The vapor from the reboiler has no dew point.", "no-equilibrium")
        charge = {
            "amount": charge["amount"],
            "composition": dict(zip(case.mixture.components, dew.x.tolist(), strict=False)),
        }
    batch = {
        "charge": charge,
        "boilup": f"{float(flows.sum())!r} mol/s",
        "condenser_holdup": given.get("condenser_holdup"),
        "step": [{"reflux_ratio": "total", "until": _NEVER}],
    }
    tables = {name: table for name, table in tables.items() if name not in ("runs", "fit", "uncertainty")}
    tables["model"] = tables.get("model", {}) | {"tolerance": _TOLERANCE}
    try:
        solution = solve_batch(physics_for(type(case).from_dict(tables | {"batch": batch})))
    except InputError as error:
        faults = [replace(f, key=f.key.replace("batch.", "total_reflux.")) for f in error.faults]
        raise InputError(faults, case.source) from None
    assert solution.batch is not None
    if solution.batch.cuts[0].ended_by != "stop-not-reached":
        raise SolveError(solution.notices[-1].draft, "not-converged")
    return solution.batch


def startup_of(steady: Solution) -> dict[str, Any]:
    """The time is the last at which any fraction in the reflux is further than 1 % from its final value."""
    names, history = steady.physics.mixture.names, _batch_of(steady).history
    times = np.array([reading["time"] for reading in history])
    top, pot = (
        np.array([[reading[f"{holder}.composition.{name}"] for name in names] for reading in history])
        for holder in ("distillate", "still")
    )
    # Before it boils, the top is wet with the charge.
    whole = max(np.abs(top[-1] - pot[0]).max(), _NO_CHANGE)
    left, time = np.maximum(np.abs(top - top[-1]).max(axis=1) / whole, _NO_CHANGE), 0.0
    if (early := np.flatnonzero(left > APPROACH)).size:
        around = [early[-1] + 1, early[-1]]
        time = float(np.interp(np.log(APPROACH), np.log(left[around]), times[around]))
    return {
        "time": time,
        "holdup": history[-1]["holdup.amount"],
        "still_composition": dict(zip(names, pot[-1].tolist(), strict=True)),
        "still_shift": dict(zip(names, (pot[-1] - pot[0]).tolist(), strict=True)),
        "top_composition": dict(zip(names, top[-1].tolist(), strict=True)),
    }
