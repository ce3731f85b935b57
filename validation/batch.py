"""Follow the logged batches of Diaz-Quezada and co-workers, and write docs/validation-batch.md."""

from pathlib import Path

import numpy as np
import pandas
from numpy.polynomial import Polynomial
from scipy.optimize import minimize_scalar

import packcol
from packcol.column.build.mixture import mixture_for
from validation.pages import write_page

HERE = Path(__file__).parent
DATA = HERE / "data" / "batch" / "diaz-2022"
TUNED_RUN, WALL_LOSS, _MAX_TRANSFER = 7, 100.0, 30.0
# kg/m3 of ethanol and water at 20 degC, in the mass fraction of ethanol: OIML R 22.
_DENSITY = Polynomial(
    [998.20123, -192.9769495, 389.1238958, -1668.103923, 13522.15441, -88292.78388,
     306287.4042, -613838.1234, 747017.2998, -547846.1354, 223446.0334, -39032.85426]
)  # fmt: skip


def intervals(case: packcol.Case) -> pandas.DataFrame:
    """What was distilled between each two rows of a run, and the heat that left with it as vapor."""
    log, mixture = pandas.read_csv(DATA.with_suffix(".csv"), comment="#"), mixture_for(case)
    totals = ["batch.time [min]", "distillate so far [mL]", "ethanol so far [mL]"]
    minutes, volume, ethanol = log.groupby("run")[totals].diff().fillna(log[totals]).to_numpy().T
    grid = np.linspace(0.0, 1.0, 2001)
    w = np.interp(ethanol / volume, grid * _DENSITY(grid) / _DENSITY(1.0), grid)
    mass = 1e-6 * volume * _DENSITY(w)
    moles = mass[:, None] * np.c_[w, 1 - w] / mixture.molar_masses[:2]
    heats = []
    for amounts in moles:
        y = amounts / amounts.sum()
        dew = mixture.dew_point(y, case.column.pressure)
        assert dew is not None
        heats.append(amounts.sum() * mixture.heat_of_vaporization(y, dew.temperature, case.column.pressure))
    return log.assign(
        minutes=minutes,
        measured=w,
        flow=moles.sum(axis=1) / (60 * minutes),
        drawn=np.array(heats) / (60 * minutes),
    )


def simulated(case: packcol.Case, run: pandas.DataFrame, loss: float, transfer: float) -> pandas.DataFrame:
    """A step for each interval, whose reflux is what the condenser's duty condenses."""
    steps = [
        {
            "reflux_ratio": cooling / drawn,
            "boilup": f"{flow * (cooling + drawn + loss) / drawn} mol/s",
            "until": {"time": f"{time} min"},
        }
        for cooling, drawn, flow, time in run[["condenser duty [W]", "drawn", "flow", "minutes"]]
        .to_numpy()
        .tolist()
    ]
    changes = {"batch.step": steps, "column.heat_loss": loss, "bed.transfer_factor": transfer}
    cuts = packcol.simulate(case.replace(changes))["cuts"]
    return run.assign(
        predicted=[cut["mass_fractions"]["ethanol"] for cut in cuts], moles=[cut["amount"] for cut in cuts]
    )


def errors(runs: pandas.DataFrame) -> pandas.Series:
    """In points of wt%, of the steady intervals."""
    return 100 * (runs["predicted"] - runs["measured"])[runs["steady"] == "yes"]


def _rows(rows: list[list[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)


def _scored(runs: pandas.DataFrame) -> str:
    return f"{errors(runs).mean():+.1f}, {errors(runs).abs().mean():.1f}"


def main() -> None:
    case = packcol.load_case(DATA.with_suffix(".toml"))
    runs = dict(iter(intervals(case).groupby("run")))

    def squares(ln_factor: float) -> float:
        return float((errors(simulated(case, runs[TUNED_RUN], 0.0, np.exp(ln_factor))) ** 2).sum())

    tuned = minimize_scalar(squares, bounds=(0.0, np.log(_MAX_TRANSFER)), options={"xatol": 0.02})
    factor = round(float(np.exp(tuned.x)), 1)
    variants = [
        pandas.concat(simulated(case, run, *variant) for run in runs.values())
        for variant in ((0.0, 1.0), (WALL_LOSS, 1.0), (0.0, factor))
    ]
    by_run = [
        [
            number,
            run["condenser duty [W]"].iat[0],
            *(_scored(each[each["run"] == number]) for each in variants),
        ]
        for number, run in runs.items()
    ]
    by_run.append(
        [f"all but {TUNED_RUN}", "", *(_scored(each[each["run"] != TUNED_RUN]) for each in variants)]
    )
    shown = [each[each["run"] == min(runs)] for each in variants]
    course = zip(
        shown[0]["batch.time [min]"],
        shown[0]["measured"],
        *(each["predicted"] for each in shown),
        strict=True,
    )
    plain = variants[0]
    heat = (plain["condenser duty [W]"] + plain["drawn"])[plain["steady"] == "yes"]
    plain_error, _, tuned_error = (errors(each[each["run"] != TUNED_RUN]).abs().mean() for each in variants)
    draw_bias = plain["moles"].sum() / (60 * plain["flow"] * plain["minutes"]).sum() - 1
    values = {
        "plain_error": round(plain_error),
        "tuned_error": round(tuned_error),
        "by_run": _rows(by_run),
        "course": _rows([[time, *(f"{100 * w:.1f}" for w in row)] for time, *row in course][::2]),
        "shown_run": min(runs),
        "tuned_run": TUNED_RUN,
        "factor": factor,
        "loss": round(WALL_LOSS),
        "count": len(errors(plain)),
        "heat": f"{heat.min():.0f} to {heat.max():.0f}",
        "draw_bias": f"{100 * draw_bias:+.1f}",
    }
    write_page("validation-batch.md", HERE / "batch.md.template", values)


if __name__ == "__main__":
    main()
