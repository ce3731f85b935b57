"""Fog and freezing."""

import re

import numpy as np
import pytest
from chemicals.iapws import iapws95_Psat

import packcol
from packcol.column.build.physics import physics_for
from packcol.properties.freezing import supercooling
from tests.helpers import ATM, absorber_case, codes, rebuilt, solved, total_reflux_case, tower

WATER = {"water": 1}


def warning(case, code):
    found = [each for each in packcol.simulate(case).warnings if each.code == code]
    assert len(found) <= 1
    return found[0] if found else None


def saturation(fog):
    return float(re.search(r"([\d,]+) % of saturation", fog.message)[1].replace(",", "")) / 100


@pytest.mark.parametrize(("water", "severity"), [(0.5, "serious"), (0.03, "caution")])
def test_a_gas_that_enters_supersaturated_is_told_of_though_it_leaves_saturated(water, severity):
    case = absorber_case({"air": 1 - water, "water": water}, WATER, "10 mol/s", "200 mol/s", "20 degC")
    fog = warning(case, "supersaturated-gas")
    assert "fog" in fog.message and "water: where it enters" in fog.message and fog.severity == severity
    assert saturation(fog) == pytest.approx(water * ATM / iapws95_Psat(293.15), rel=0.05)


def test_fog_within_the_bed_is_found():
    """Warm, nearly saturated air is quenched by cold water. Both of its ends are clear."""
    case = absorber_case({"air": 0.7, "water": 0.3}, WATER, "10 mol/s", "400 mol/s", "5 degC")
    case = case.replace({"absorber.gas.temperature": "70 degC"})
    result = packcol.simulate(case)
    profile = result.profile
    humidity = profile["y.water"] * profile.P / profile.T_vapor.map(iapws95_Psat)
    assert max(result.summary.relative_humidity.values()) < 1.1 < humidity.max()
    fog = warning(case, "supersaturated-gas")
    assert saturation(fog) == pytest.approx(humidity.max(), rel=0.02)
    assert f"{profile.z[humidity.idxmax()]:.4g} m above" in fog.message


def test_a_solute_can_form_fog_of_its_own():
    """Toluene's vapor pressure at 25 degC is 3.79 kPa, though in water it follows Henry's law."""
    fog = warning(
        absorber_case({"air": 0.9, "toluene": 0.1}, WATER, model={"energy": "isothermal"}),
        "supersaturated-gas",
    )
    assert "in toluene" in fog.message and saturation(fog) == pytest.approx(0.1 * ATM / 3790, rel=0.05)
    assert warning(absorber_case({"air": 0.97, "toluene": 0.03}, WATER), "supersaturated-gas") is None


def test_two_vapors_condense_together_where_neither_would_alone():
    """At 25 degC their vapor pressures are 12.7 and 3.79 kPa, so each is at 80 % of its own saturation."""
    gas = {"nitrogen": 0.87, "benzene": 0.1, "toluene": 0.03}
    case = absorber_case(gas, {"toluene": 1}, component={"nitrogen": {"phase": "gas"}})
    fog = warning(case, "supersaturated-gas")
    assert "in benzene and toluene" in fog.message and saturation(fog) == pytest.approx(1.6, rel=0.05)


@pytest.mark.parametrize("name", ["acetone-scrubber", "air-stripper", "co2-caustic", "methanol-water"])
def test_ordinary_columns_have_neither(name):
    assert not {"supersaturated-gas", "freezing"} & set(codes(solved(name)))


def test_water_that_cold_air_chills_freezes():
    case = absorber_case({"air": 1}, WATER, "20 mol/s", "10 mol/s", "5 degC")
    result = packcol.simulate(case.replace({"absorber.gas.temperature": "-30 degC"}))
    first = result.warnings[0]
    assert (first.code, first.severity) == ("freezing", "serious")
    assert (
        f"at {result.profile.T_liquid.min() - 273.15:.1f} degC" in first.message
        and "of water" in first.message
    )


def test_benzene_freezes_in_a_cold_condenser_or_feed_or_under_vacuum():
    """It melts at 5.5 degC, at 4.8 kPa."""
    case = tower(["benzene", "toluene"], [0.5, 0.5], reflux_ratio=4, distillate="0.45 mol/s")
    assert warning(case.replace({"distillation.reflux_temperature": "10 degC"}), "freezing") is None
    frozen = warning(case.replace({"distillation.reflux_temperature": "-5 degC"}), "freezing")
    assert "of benzene" in frozen.message and "-5.0 degC" in frozen.message
    feed = {"below_bed": 1, "flow": "1 mol/s", "composition": [0.5, 0.5], "temperature": "-45 degC"}
    assert "in feed 1" in warning(rebuilt(case, feed=[feed]), "freezing").message
    vacuum = total_reflux_case(["benzene", "toluene"], pressure="3 kPa")
    assert "of benzene" in warning(vacuum, "freezing").message


def is_frozen(x, celsius):
    mixture = physics_for(absorber_case({"air": 1}, x)).mixture
    liquid = np.array([[x.get(name, 0.0) for name in mixture.names]])
    return supercooling(mixture, liquid, np.array([celsius + 273.15])).any()


# The solutions' freezing points are recalled, and each liquid is taken a few degrees above its own.
@pytest.mark.parametrize(
    ("x", "liquid", "frozen"),
    [
        (WATER, 0, -1),
        ({"water": 0.775, "ethylene glycol": 0.225}, -33, -55),  # 50 wt%
        ({"water": 0.727, "methanol": 0.273}, -36, -60),  # 40 wt%
        ({"water": 0.928, "sodium chloride": 0.072}, -15, -45),  # 20 wt%
        ({"water": 0.95, "calcium chloride": 0.05}, -27, -35),  # 25 wt%
        ({"toluene": 0.75, "naphthalene": 0.25}, 25, 10),  # a mole fraction of 0.29 dissolves at 25 degC
        ({"sulfolane": 1}, 30, 25),  # with no measured heat of fusion
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else None,
)
def test_a_solution_is_flagged_only_below_its_own_freezing_point(x, liquid, frozen):
    assert not is_frozen(x, liquid) and is_frozen(x, frozen)


def test_an_estimated_melting_point_is_not_used():
    """Joback's method puts that of triethylene glycol at 50 degC; it is measured at about -7."""
    assert not is_frozen({"triethylene glycol": 1}, 0)
