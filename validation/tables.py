"""The tables of docs/validation.md, and of its pages in docs/tables."""

from collections.abc import Iterable, Sequence

import pandas

import packcol
from packcol.packings.catalog import all_packings
from validation import beyond
from validation.runner import CATALOG, DEFAULT, GEOMETRY, UNDERIVED, packing_in, run_trial, without_derived
from validation.scores import leave_one_out, score
from validation.trials import ABOVE_LOADING, PACKING, TITLES, TRIALS, Trial, target_for


def markdown(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def percent(fraction: float, sign: str = "") -> str:
    return f"{round(100 * fraction):{sign}d} %"


def _figures(points: pandas.DataFrame) -> list[object]:
    """Points, bias, mean and worst with the catalog's data, and the mean by geometry alone."""
    listed, bare = (points[points["basis"] == basis] for basis in (CATALOG, GEOMETRY))
    found = score(listed)
    errors = [percent(found["bias"], "+"), percent(found["mean_error"]), percent(found["worst_error"])]
    return [found["points"], *errors, percent(score(bare)["mean_error"]) if len(bare) else ""]


_FIGURE_HEADERS = ("points", "bias", "mean error", "worst error", "mean error by geometry")


def _names(points: pandas.DataFrame) -> str:
    names = points.groupby("models", sort=False)["fitted"].any()
    return ", ".join(name + " †" * bool(is_fitted) for name, is_fitted in names.items())


def _in_order(points: pandas.DataFrame) -> Iterable[tuple[str, str, pandas.DataFrame]]:
    for test in TITLES:
        for group, found in points[points["test"] == test].groupby("group", sort=False):
            yield test, str(group), found


def _meets(points: pandas.DataFrame, target: float) -> bool:
    """With the catalog's data, and by geometry alone."""
    return all(score(by_basis)["mean_error"] <= target for _, by_basis in points.groupby("basis"))


def targets_met(points: pandas.DataFrame) -> list[bool]:
    """For each target that is set, whether the defaults meet it."""
    groups = _in_order(points[points["choice"] == DEFAULT])
    return [_meets(found, target) for test, group, found in groups if (target := target_for(test, group))]


def defaults_table(points: pandas.DataFrame) -> str:
    rows = []
    for test, group, found in _in_order(points[points["choice"] == DEFAULT]):
        target = target_for(test, group)
        verdict = f"{percent(target)}, {'met' if _meets(found, target) else '**missed**'}" if target else ""
        rows.append([TITLES[test], group, _names(found), *_figures(found), verdict])
    return markdown(["quantity", "packings", "default", *_FIGURE_HEADERS, "target"], rows)


def held_out_table(points: pandas.DataFrame) -> str:
    rows = []
    for test, group, found in _in_order(points):
        if outcome := leave_one_out(found):
            winners = pandas.Series(outcome["winners"]).value_counts(sort=False)
            picked = ", ".join(f"{name} ({count})" for name, count in winners.items())
            errors = (percent(outcome[key]) for key in ("held_out", "default"))
            rows.append([TITLES[test], group, f"each {outcome['fold']}", picked, *errors])
    headers = ["left out", "selected (times)", "error of the selected", "error of the default"]
    return markdown(["quantity", "packings", *headers], rows)


def by_packing_table(points: pandas.DataFrame) -> str:
    listed = points[(points["choice"] == DEFAULT) & (points["basis"] == CATALOG)]
    biases = listed.pivot_table(index="packing", columns="test", values="ratio")[list(TITLES)] - 1
    rows = [
        [name, *("" if pandas.isna(b) else percent(b, "+") for b in row)] for name, row in biases.iterrows()
    ]
    return markdown(["packing", "HETP", "stripping", "gas film", "area", "pressure drop", "flood"], rows)


def correlation_tables(points: pandas.DataFrame) -> str:
    parts = []
    for trial in TRIALS:
        own = points[(points["test"] == trial.test) & (points["data_set"] == trial.data_set)]
        rows = []
        for kind, of_kind in own[own["choice"] != DEFAULT].groupby("kind"):
            choices = sorted(of_kind.groupby("choice"), key=lambda item: score(item[1])["mean_error"])
            rows += [[name + " †" * bool(f["fitted"].any()), kind, *_figures(f)] for name, f in choices]
        table = markdown(["correlation", "kind", *_FIGURE_HEADERS], rows)
        parts.append(f"## {TITLES[trial.test]}: {trial.data_set}\n\n{table}")
    return "\n\n".join(parts)


def area_split(data_set: str) -> tuple[float, float]:
    """The default's bias in the area itself, against the author's; and the rest of its bias in the NTU."""
    trial = next(trial for trial in TRIALS if trial.data_set == data_set)
    ratios, runs = [], packcol.simulate_runs(trial.case, trial.table).runs
    for one, (_, row) in zip(runs, trial.table.iterrows(), strict=True):
        nominal = packing_in(trial.case, row[PACKING]).row_for(["specific_area"]).values["specific_area"]
        area = packcol.simulate(one.run.case)["summary.area"] / (row["fractional area"] * nominal)
        ratios.append((area, one.predicted[trial.path] / one.run.measured[trial.path] / area))
    in_area, in_rest = pandas.DataFrame(ratios).mean() - 1
    return float(in_area), float(in_rest)


def _default_points(trials: Iterable[Trial], *bases: str) -> pandas.DataFrame:
    return pandas.concat(run_trial(t, basis, every_correlation=False) for t in trials for basis in bases)


def high_load_table(trials: Iterable[Trial]) -> str:
    groups = _default_points(trials, CATALOG, GEOMETRY).groupby("group", sort=False)
    rows = [[group, _names(found), *_figures(found)] for group, found in groups]
    return markdown(["packings", "default", *_FIGURE_HEADERS], rows)


def derived_factors_table() -> str:
    """The mean error of each packing that has a derived packing factor, with that factor and without it."""
    derived = [packing.name for packing in all_packings() if without_derived(packing) != packing]
    trials = {TITLES[test]: [t for t in TRIALS if t.test == test] for test in ("pressure_drop", "flood")}
    rows = []
    for title, chosen in (trials | {"Pressure drop above loading": list(ABOVE_LOADING)}).items():
        points = _default_points(
            (t for t in chosen if t.table[PACKING].isin(derived).any()), CATALOG, UNDERIVED
        )
        for name, found in points[points["packing"].isin(derived)].groupby("packing"):
            errors = (score(found[found["basis"] == basis])["mean_error"] for basis in (CATALOG, UNDERIVED))
            rows.append([title, name, *map(percent, errors)])
    headers = ["mean error, derived factor", "mean error, estimated factor"]
    return markdown(["quantity", "packing", *headers], rows)


def beyond_table() -> str:
    rows = [[name, *(f"{h:.2f}" if h else "" for h in hetps)] for name, hetps in beyond.hetp_rows()]
    return markdown(["HETP, m", *beyond.SYSTEMS, "rule of thumb"], rows)
