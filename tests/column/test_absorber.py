import math

import numpy as np
import pytest

import packcol
from packcol import simulate
from tests.helpers import absorber_case, codes, rebuilt

CROSS_SECTION = math.pi / 4


def colburn(stripping_factor, transfer_units):
    """The fraction of a solute that escapes a clean solvent."""
    return (1 - stripping_factor) / (math.exp(transfer_units * (1 - stripping_factor)) - stripping_factor)


def dilute(model, liquid="20 mol/s", **tables):
    return absorber_case(
        {"solute": 1e-7, "carrier": "rest"},
        {"solvent": 1},
        "10 mol/s",
        liquid,
        "300 K",
        components=["carrier", "solute", "solvent"],
        mixture={"k_values": {"solute": 1.2}},
        **{"bed": [{"height": "4 m"}], "model": model, **tables},
    )


@pytest.mark.parametrize(
    ("model", "unit_height"),
    [
        ({"HOG": "0.5 m"}, 0.5),
        ({"HG": "0.3 m", "HL": "0.4 m"}, 0.3 + 0.6 * 0.4),
        ({"HOL": "0.9 m"}, 0.6 * 0.9),
        (
            {"kG": "0.2 mol/(m2 s)", "kL": "1 mol/(m2 s)", "area": "150 m2/m3"},
            10 / CROSS_SECTION / 150 * (5 + 1.2),
        ),
    ],
)
def test_colburns_closed_form(model, unit_height):
    result = simulate(dilute(model))
    assert result.top.vapor.composition["solute"] == pytest.approx(
        1e-7 * colburn(0.6, 4 / unit_height), rel=1e-5
    )
    assert result.summary.htu_og["solute"] == pytest.approx(unit_height, rel=1e-5)
    assert result.summary.hetp == pytest.approx(unit_height * math.log(0.6) / (0.6 - 1), rel=1e-5)
    assert result.summary.removal["solute"] == pytest.approx(1 - colburn(0.6, 4 / unit_height), rel=1e-6)


def test_a_dry_gas_leaves_wetter_and_cools_the_liquid():
    result = simulate(packcol.load_case("acetone-scrubber").replace({"absorber.gas.composition.acetone": 0}))
    assert result.summary.relative_humidity["outlet"] == pytest.approx(1, abs=0.01)
    evaporated = result.top.vapor.flow * result.top.vapor.composition["water"]
    cooling = (293.15 - result.bottom.liquid.temperature) * result.bottom.liquid.flow * 75.3
    assert cooling == pytest.approx(evaporated * 44.2e3, rel=0.02)


def test_water_and_air_engineers_units_come_back():
    result = simulate(packcol.load_case("air-stripper"))
    assert result.top.liquid.concentration["trichloroethylene"] == pytest.approx(200e-6)
    assert result.top.liquid.volume_flow == pytest.approx(70 / 3600)
    assert result.summary.gas_to_liquid == pytest.approx(30)
    assert result.summary.relative_humidity["inlet"] == pytest.approx(0.6, rel=0.01)
    assert result.balance.mass < 1e-8 and result.balance.energy < 1e-6


def test_the_inlet_humidity_is_at_the_top_pressure_as_the_typed_one_is():
    case = packcol.load_case("ammonia-stripper")
    result = simulate(case)
    assert result.summary.pressure_drop > 0.005 * case.column.pressure
    assert result.summary.relative_humidity["inlet"] == pytest.approx(0.9, abs=3e-3)


def test_a_supercritical_gas_saturates_the_water_and_spoils_nothing():
    case = packcol.load_case("acetone-scrubber").to_dict()
    case["mixture"]["components"], case["bed"][0]["height"] = ["nitrogen", "water"], "10 m"
    case["absorber"]["gas"] |= {"composition": [1, 0], "relative_humidity": 1}
    result = simulate(packcol.Case.from_dict(case))
    outlet = result.bottom.liquid
    assert outlet.concentration["nitrogen"] == pytest.approx(0.019, rel=0.1)  # 19 mg/L at 20 degC and 1 atm
    assert outlet.mass_flow / outlet.volume_flow == pytest.approx(998.2, rel=1e-3)


def reacting(rate, solute=1e-6, reagent="1 mol/L", gas_film="none"):
    """Invented and isothermal, with the solute's H = 1e8 Pa and equal diffusivities of 2e-9 m2/s."""
    liquid = {"molar_mass": "18 g/mol", "phase": "liquid", "liquid_density": "1000 kg/m3"}
    names = ["solute", "solvent", "reagent"]
    return absorber_case(
        {"solute": solute, "carrier": "rest"},
        {"reagent": reagent, "solvent": "rest"},
        "10 mol/s",
        "2000 mol/s",
        "300 K",
        components=["carrier", *names],
        mixture={"activity": "ideal"},
        bed=[{"height": "4 m"}],
        model={"kG": gas_film, "kL": "1e-4 m/s", "area": "100 m2/m3", "energy": "isothermal"},
        component={
            "carrier": {"molar_mass": "29 g/mol", "phase": "gas"},
            "solute": {"molar_mass": "44 g/mol", "henry": "1e8 Pa"},
            "solvent": liquid,
            "reagent": liquid,
        },
        pair=[
            {"components": [a, b], "liquid_diffusivity": "2e-9 m2/s"}
            for k, a in enumerate(names)
            for b in names[:k]
        ],
        reaction=[{"solute": "solute", "reagent": "reagent", "ratio": 2, "rate": rate}],
    )


def test_a_fast_reaction_follows_danckwerts():
    result = simulate(reacting("5000 L/(mol s)"))
    enhancement = math.sqrt(1 + 5000 * 2e-9 / 1e-4**2)
    units = enhancement * 1e-4 * (1000 / 0.018) * 101325 / 1e8 * 100 * CROSS_SECTION * 4 / 10
    assert result.summary.ntu_og["solute"] == pytest.approx(units, rel=5e-3)
    assert result.profile["enhancement.solute"].to_numpy() == pytest.approx(enhancement, rel=5e-3)


def test_no_rate_is_physical_absorption():
    result = simulate(reacting("0 L/(mol s)"))
    units = 1e-4 * (1000 / 0.018) * 101325 / 1e8 * 100 * CROSS_SECTION * 4 / 10
    assert result.summary.removal["solute"] == pytest.approx(1 - colburn(1e8 / 101325 / 200, units), rel=1e-3)


def test_an_instantaneous_reaction_is_limited_by_the_gas_film_or_by_the_reagent():
    by_gas = simulate(reacting("instantaneous", gas_film="0.2 mol/(m2 s)"))
    assert by_gas.summary.ntu_og["solute"] == pytest.approx(0.2 * 100 * CROSS_SECTION * 4 / 10, rel=1e-4)
    by_reagent = simulate(reacting("instantaneous", 0.3, "0.05 mol/L"))
    liquid_units = 1e-4 * 100 * CROSS_SECTION * 4 / (2000 * 0.018 / 1000)
    # The reagent diffuses to the reaction plane as if it were itself being stripped.
    left = by_reagent.bottom.liquid.composition["reagent"] / by_reagent.top.liquid.composition["reagent"]
    assert left < math.exp(-liquid_units)
    assert by_reagent.balance.mass < 1e-8


def test_spent_caustic_has_taken_its_stoichiometric_amount():
    case = packcol.load_case("co2-caustic")
    result = simulate(case.replace({"absorber.gas.composition.CO2": 0.2, "bed.height": 6}))
    caustic, outlet = result.top.liquid.flow * result.top.liquid.composition["NaOH"], result.bottom.liquid
    assert outlet.flow * outlet.composition["CO2 (reacted)"] == pytest.approx(caustic / 2, rel=1e-4)
    assert "reagent-spent" in codes(result) and result.balance.energy < 1e-6
    assert np.all(np.diff(result.profile["x.NaOH"]) > -1e-12)


def test_a_solvent_that_evaporates():
    with pytest.raises(packcol.SolveError, match="could take up") as caught:
        simulate(packcol.load_case("acetone-scrubber").replace({"absorber.liquid.flow": "0.5 kmol/h"}))
    assert caught.value.code == "solvent-evaporates"


@pytest.mark.parametrize(("key", "value"), [("flux", "olano-asano"), ("energy", "constant-molar-overflow")])
def test_models_of_distillation_are_refused(key, value):
    with pytest.raises(packcol.InputError, match=f"model.{key}"):
        simulate(packcol.load_case("acetone-scrubber").replace({f"model.{key}": value}))


def test_a_liquid_that_would_flash_is_warned_of():
    case = packcol.load_case("acetone-scrubber")
    assert "liquid-flashes" not in codes(simulate(case.replace({"absorber.liquid.temperature": "60 degC"})))
    assert "liquid-flashes" in codes(simulate(case.replace({"absorber.liquid.temperature": "110 degC"})))


def test_an_isothermal_column_has_no_energy_balance():
    case = packcol.load_case("acetone-scrubber").replace({"model.energy": "isothermal"})
    assert simulate(case)["balance.energy"] is None


def test_a_strong_acid_that_reacts_has_no_back_pressure():
    changes = {
        "mixture.components": ["air", "HCl", "water", "NaOH"],
        "absorber.gas.composition": {"HCl": 1e-6, "air": "rest"},
        "reaction": [{"solute": "HCl", "reagent": "NaOH", "ratio": 1, "rate": "instantaneous"}],
        "model.HOG": "1 m",
    }
    case = packcol.load_case("co2-caustic").replace(changes)
    assert simulate(case)["top.vapor.composition.HCl"] == pytest.approx(1e-6 * math.exp(-3), rel=0.05)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ({"Kya": "50 mol/(m3 s)"}, ["film-added"]),
        ({"HL": "0.3 m"}, ["film-added"]),
        ({"kya": "50 mol/(m3 s)", "kL": "none"}, []),
        ({"kya": "50 mol/(m3 s)", "transfer": "onda-1968"}, []),
        ({"KGa": "50 mol/(m3 s)"}, []),
        ({"area": "nominal"}, ["mixed-sets"]),
        ({"transfer": "onda-1968", "area": "100 m2/m3"}, ["mixed-sets"]),
        ({"transfer": "onda-1968", "area": "onda-1968"}, []),
        ({"kG": "0.03 m/s", "kL": "1e-4 m/s", "area": "nominal"}, []),
    ],
)
def test_given_numbers_beside_a_correlation_are_warned_of(model, expected):
    case = packcol.load_case("acetone-scrubber").replace({"column.diameter": "0.9 m"})  # below loading
    assert codes(simulate(rebuilt(case, model=model))) == expected


def test_a_finite_rate_needs_the_area_apart_from_a_volumetric_coefficient():
    case = packcol.load_case("co2-caustic").replace({"model.kGa": "5 1/s", "model.kLa": "0.02 1/s"})
    assert "assumed-area" in codes(simulate(case))
    with pytest.raises(packcol.InputError, match="only their product"):
        simulate(case.replace({"bed.packing": None}))
    given = simulate(case.replace({"bed.packing": None, "model.area": "250 m2/m3"}))
    assert "assumed-area" not in codes(given)
    assert given["summary.removal.CO2"] == pytest.approx(simulate(case)["summary.removal.CO2"], rel=0.01)
