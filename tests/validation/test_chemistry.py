"""The aqueous chemistry against pilot plants, and the tools that fit and score it."""

import json
import math

import pytest

import packcol
from packcol.results.pilot_scope import FILE
from tests.docs.pages import text_of
from validation.chemistry.pilots import NCCC_ABSORBER, NCCC_STRIPPER, TOBIESEN, case_of, simulated
from validation.chemistry.scores import sample_errors
from validation.chemistry.solution import Solution, in_water

PAGE = "docs/tables/validation-pilot-runs.md"


def beyond(result):
    return [warning for warning in result.warnings if warning.code == "beyond-measurements"]


def note_of(result):
    return " ".join(entry.note for entry in result.model.measured_error if entry.role == "transfer")


@pytest.mark.parametrize(
    ("pilot", "runs", "worst", "decimals"),
    [
        (TOBIESEN, [1, 13, 19], 15, 2),
        (NCCC_ABSORBER, ["K3", "K18"], 7, 1),
        (NCCC_STRIPPER, ["K1", "K16"], 0.03, 3),
    ],
    ids=lambda value: getattr(value, "data_set", ""),
)
def test_pilot_runs_are_as_near_as_the_page_says_and_their_results_quote_it(pilot, runs, worst, decimals):
    found = simulated(pilot, runs)
    assert (found.error.abs() < worst).all()
    for run, row in found.iterrows():
        measured = f"{pilot.table[pilot.heading][run]:.{decimals}f}"
        lines = [
            line
            for line in text_of(PAGE).split(f"## {pilot.title[0].upper()}{pilot.title[1:]}")[1].splitlines()
            if line.startswith(f"| {run} |")
        ]
        shown = next(
            line.split(f"| {measured} |")[1].split("|")[0] for line in lines if f"| {measured} |" in line
        )
        assert float(shown) == pytest.approx(row[pilot.heading], abs=10.0**-decimals)
        assert not beyond(row.result) and f"runs of {pilot.title}" in note_of(row.result)
    assert all(json.loads(FILE.read_text(encoding="utf-8")).values())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"absorber.liquid.composition.MEA": "45 wt%"}, "solvent's MEA is 45"),
        ({"column.pressure": "3 bar"}, "pressure is 3 bar"),
    ],
)
def test_an_mea_absorber_unlike_the_pilot_runs_is_told_so(change, words):
    result = packcol.simulate(case_of(NCCC_ABSORBER, NCCC_ABSORBER.table.loc["K18"]).replace(change))
    (warning,) = beyond(result)
    assert words in warning.message and "pilot" not in note_of(result)


def test_the_errors_of_the_pilot_runs_are_quoted_only_for_the_default_correlations():
    case = case_of(TOBIESEN, TOBIESEN.table.loc[1]).replace({"model.transfer": "rocha-1996"})
    assert "pilot" not in note_of(packcol.simulate(case))


def test_the_kept_measurements_are_met():
    errors = sample_errors().groupby(["solute", "quantity"])["mean"].median()
    assert errors["MEA", "CO2 pressure"] < 0.25 and errors["MEA", "kg'"] < 0.2
    assert errors["MDEA", "CO2 pressure"] < 0.15 and errors["PZ", "CO2 pressure"] < 0.2
    assert errors["MEA", "density"] < 0.004 and errors["MEA", "viscosity"] < 0.05
    assert errors["MEA", "heat capacity"] < 0.015 and errors["MEA", "heat of absorption"] < 0.1


@pytest.mark.parametrize(("loading", "celsius"), [(0.35, 40), (0.45, 60)])
def test_the_fitted_kg_prime_is_that_of_a_short_column_with_no_gas_film(loading, celsius):
    solution = Solution(in_water("MEA", "CO2"), [7.016, 7.016 * loading], celsius)
    liquid = {
        "composition": {"MEA": "30 wt%", "water": "rest"},
        "loading": {"CO2": loading},
        "flow": "5 kg/s",
    }
    warm, equilibrium = {"temperature": f"{celsius} degC"}, solution.pressure(2)

    def flux(pressure):
        gas = {"composition": {"CO2": pressure / 1e5, "nitrogen": "rest"}, "flow": "10 mol/s"}
        case = {
            "mixture": {"components": ["nitrogen", "CO2", "water", "MEA"]},
            "column": {"diameter": "1 m", "pressure": "1 bar"},
            "bed": [{"height": "0.01 m"}],
            "model": {"kG": "10 m/s", "kL": "7e-5 m/s", "area": "100 m2/m3", "energy": "isothermal"},
            "absorber": {"gas": gas | warm | {"relative_humidity": 0.87}, "liquid": liquid | warm},
        }
        left = packcol.simulate(packcol.Case.from_dict(case)).products.gas
        return (10 * pressure / 1e5 - left.flow * left.composition.CO2) / (math.pi / 4)

    slope = (flux(1.1 * equilibrium) - flux(0.9 * equilibrium)) / (0.2 * equilibrium)
    assert slope == pytest.approx(solution.kg_prime(7e-5), rel=0.08)
