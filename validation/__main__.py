"""Score every correlation. Write docs/validation.md, its tables and pictures, and the shipped errors."""

from pathlib import Path

import pandas

from packcol.results.measured_error import FILE
from validation import figures, olano, tables
from validation.equilibrium.tables import equilibrium_words
from validation.olano_figure import olano_figure
from validation.pages import DOCS, write_page
from validation.runner import CATALOG, GEOMETRY, run_trial
from validation.scores import shipped_errors
from validation.tables import percent
from validation.trials import ABOVE_LOADING, NEAR_FLOOD, TITLES, TRIALS

HERE = Path(__file__).parent
# In the working tree, even where packcol is installed elsewhere.
SHIPPED = HERE.parent / "src" / "packcol" / "results" / FILE.name


def all_points() -> pandas.DataFrame:
    found = []
    for trial in TRIALS:
        print(f"{TITLES[trial.test]}: {trial.data_set}", flush=True)
        found += [run_trial(trial, basis) for basis in (CATALOG, GEOMETRY)]
    return pandas.concat(found, ignore_index=True)


def _olano_words(found: olano.Findings) -> dict[str, object]:
    return {
        "sherwood_scatter": percent(found.sherwood_scatter),
        "diffusion_scatter": f"{100 * found.diffusion_scatter:.1f} %",
        "coefficient": f"{found.coefficient:.3f}",
        "latent_heat": f"{-1e-3 / found.flux_by_heat_loss:.0f}",
        "adiabatic_flux": f"{1e3 * found.min_adiabatic_flux:.3f}",
        "htu_exponent": f"{found.htu_exponent:.2f}",
        "htu_by_height": percent(found.htu_by_height),
        "crossings": ", ".join(map(percent, found.crossings.values())),
        "ternary_runs": found.ternary_runs,
    }


def write_all(points: pandas.DataFrame) -> None:
    SHIPPED.write_text(shipped_errors(points), encoding="utf-8")
    runs, pictures = olano.computed_runs(), DOCS / "validation"
    pictures.mkdir(exist_ok=True)
    figures.save(figures.parity_figure(points), pictures / "parity.png")
    figures.save(figures.hetp_figure(points), pictures / "hetp.png")
    figures.save(olano_figure(runs), pictures / "olano.png")
    in_area, in_rest = tables.area_split("wang-2015-area")
    met = tables.targets_met(points)
    values = dict(
        _olano_words(olano.findings(runs)),
        targets_met=sum(met),
        targets_set=len(met),
        **equilibrium_words(),
        defaults=tables.defaults_table(points),
        by_packing=tables.by_packing_table(points),
        held_out=tables.held_out_table(points),
        beyond=tables.beyond_table(),
        correlations=tables.correlation_tables(points),
        above_loading=tables.high_load_table(ABOVE_LOADING),
        near_flood=tables.high_load_table(NEAR_FLOOD),
        derived_factors=tables.derived_factors_table(),
        area_bias=percent(in_area, "+"),
        rate_bias=percent(in_rest, "+"),
    )
    write_page("validation.md", HERE / "page.md.template", values)
    for name in ("correlations", "packings"):
        write_page(f"tables/validation-{name}.md", HERE / f"{name}.md.template", values)


if __name__ == "__main__":
    write_all(all_points())
