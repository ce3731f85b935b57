"""Errors and warnings quote quantities in the units of their case."""

import json
import pickle
import re

import pytest

import packcol
from packcol.base.errors import Notice, SolveError
from packcol.base.notices import fold_advice, fold_beds
from packcol.base.quoting import Quoted, QuotedRange
from packcol.base.units import Quantity
from packcol.case import message_units
from packcol.case.inputs import apply_settings
from packcol.case.message_units import notices_in_units, text_in_units
from tests.helpers import absorber_case, build_case

US = {"diameter": "30 in", "pressure": "14.7 psia", "height": "12 ft"}
METRIC_UNIT = re.compile(r"\d (K|degC|k?Pa|m?bar|m|mm|k?W|k?mol/[sh]|kg/|m3/|mN/m)\b")


def scrubber(**changes):
    flows = {"gas_flow": "6000 lb/h", "liquid_flow": "13000 lb/h", "temperature": "68 degF"}
    return absorber_case({"air": 0.99, "acetone": 0.01}, {"water": 1}, **(flows | US | changes))


def tower(**specs):
    feed = {"below_bed": 1, "flow": "1900 lb/h", "composition": [0.4, 0.6], "temperature": "150 degF"}
    beds = [{"packing": "Mellapak 250Y", "height": "8 ft"}] * 2
    distillation = {"reflux_ratio": 1.5, "distillate": "1000 lb/h"} | specs
    return build_case(["methanol", "water"], **US, bed=beds, feed=[feed], distillation=distillation)


def failure(function, *arguments):
    with pytest.raises((packcol.InputError, SolveError)) as caught:
        function(*arguments)
    return caught.value


def messages(result):
    return {warning.code: warning.message for warning in result.warnings}


def in_si():
    return scrubber(
        diameter="1 m",
        pressure="101325 Pa",
        height="3 m",
        gas_flow="30 mol/s",
        liquid_flow="90 mol/s",
        temperature="293 K",
    )


def in_metric():
    return packcol.load_case("acetone-scrubber").replace({"column.pressure": "2 barg"})


@pytest.mark.parametrize(
    ("quoted", "us", "metric", "si"),
    [
        (Quoted(373.15, "K"), "212 degF", "100 degC", "373.1 K"),
        (Quoted(100, "degC"), "212 degF", "100 degC", "373.1 K"),
        (Quoted(10, "K", "temperature_difference"), "18 degF", "10 K", "10 K"),
        (Quoted(3.01325, "bar"), "29.01 psig", "2 barg", "301300 Pa"),
        (Quoted(1e5, "Pa", "absolute_pressure"), "14.5 psia", "1 bara", "100000 Pa"),
        (Quoted(1000, "Pa", "pressure_difference"), "4.015 inH2O", "10 mbar", "1000 Pa"),
        (Quoted(3.048, "m"), "10 ft", "3.048 m", "3.048 m"),
        (Quoted(0.762, "m", "diameter"), "30 in", "0.762 m", "0.762 m"),
        (Quoted(10, "mol/s"), "79.37 lbmol/h", "36 kmol/h", "10 mol/s"),
        (Quoted(10, "mol/s", molar_mass=0.018), "1429 lb/h", "36 kmol/h", "10 mol/s"),
        (Quoted(1e5, "W"), "341200 Btu/h", "100 kW", "100000 W"),
        (QuotedRange(275, 300, "K"), "35.33 to 80.33 degF", "1.85 to 26.85 degC", "275 to 300 K"),
        (Quoted(30, "wt%"), "30 wt%", "30 wt%", "30 wt%"),
    ],
)
def test_each_quantity_takes_the_unit_of_its_own_kind(quoted, us, metric, si):
    cases = scrubber(pressure="5 psig"), in_metric(), in_si()
    assert [text_in_units(case, f"{quoted:.4g}") for case in cases] == [us, metric, si]


def test_a_bare_number_neither_sets_a_unit_nor_loses_one():
    changes = {"absorber.liquid.flow": Quantity(90.0, "molar_flow"), "column.heat_loss": 5.0}
    case = scrubber().replace(changes | {"bed.height": 2.0}).replace({"column.heat_loss": 6.0})
    draft = f"{Quoted(10, 'mol/s'):.3g}, {Quoted(1e3, 'W'):.3g}, {Quoted(3.048, 'm'):.3g}"
    assert text_in_units(case, draft) == "79.4 lbmol/h, 3410 Btu/h, 10 ft"


def test_a_message_is_plain_without_a_case_and_can_be_converted_after_folding():
    notices = [Notice("fog", f"It is at {Quoted(T, 'K'):.0f}. Cool it.", subject="T") for T in (300, 350)]
    folded = fold_beds([fold_advice(notices), []])
    assert folded[0].message == "Bed 1: It is at 300 K. It is at 350 K. Cool it."
    assert notices_in_units(scrubber(), folded) == [
        Notice("fog", "Bed 1: It is at 80 degF. It is at 170 degF. Cool it.")
    ]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"absorber.gas.temperature": "-500 degF"}, "the range is -369.67 to 3140.33 degF"),
        ({"column.pressure": "-20 psig"}, "the range is -14.6959 to 14489.1 psig"),
        ({"bed.inactive_height": "13 ft"}, "nothing of the bed's 12 ft"),
        ({"sample": [{"name": "A", "bed": 1, "height": "13 ft"}]}, "which is 12 ft high"),
    ],
)
def test_a_check_of_the_case_answers_in_the_unit_typed(changes, expected):
    assert expected in str(failure(scrubber().replace, changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"distillation.distillate": "2500 lb/h"}, r"distillate = 2500 lb/h .* below 1900 lb/h\."),
        ({"distillation.reflux_temperature": "200 degF"}, r"= 200\.00 degF .* Give 1[45]\d\.\d\d degF or"),
        ({"distillation.distillate": "1 kg/s"}, r"distillate = 1 kg/s .* below 0\.2394 kg/s\."),
        ({"feed.pressure": "10 psia"}, r'"10 psia": This is below the column\'s 14\.7 psia'),
    ],
)
def test_an_error_of_a_solve_is_in_the_units_of_the_case(changes, expected):
    error = failure(packcol.simulate, tower().replace(changes))
    assert re.search(expected, str(error)) and str(pickle.loads(pickle.dumps(error))) == str(error)


def test_a_solvent_that_is_fed_by_mass_is_told_by_mass():
    assert "and 5 lb/h of liquid is fed" in str(failure(packcol.simulate, scrubber(liquid_flow="5 lb/h")))


def test_the_regenerator_of_a_loop_takes_the_units_of_the_whole_case():
    case = packcol.load_case("capture-loop")
    result = packcol.simulate(case.replace({"column.diameter": "130 in", "regenerator.diameter": "1.016 m"}))
    for warnings in (result.warnings, result.regenerator.warnings):
        assert any("in place of 40 in" in each.message for each in warnings)


def test_warnings_are_in_the_units_of_the_case_and_numbers_stay_in_si():
    result = packcol.simulate(scrubber(diameter="14 in", height="40 ft", temperature="140 degF"))
    found = messages(result)
    assert "in place of 14 in" in found["flooded"] and "is 40 ft tall" in found["tall-bed"]
    assert not METRIC_UNIT.search(" ".join(found.values()))
    assert result.summary.height == pytest.approx(40 * 0.3048)
    assert "\\ufdd" not in json.dumps(result.to_dict())


def test_cases_that_share_a_mixture_do_not_share_its_units():
    def warning(temperature):
        gas, liquid = {"nitrogen": 0.99, "1-hexene": 0.01}, {"decane": 0.5, "acetone": 0.5}
        case = absorber_case(gas, liquid, temperature=temperature)
        return " ".join(each.message for each in packcol.Mixture.from_case(case).warnings)

    assert [re.search(r"\d (K|deg\w)\.", warning(T))[1] for T in ("77 degF", "298 K", "25 degC")] == [
        "degF",
        "K",
        "degC",
    ]


def test_each_row_of_a_sweep_has_the_error_of_its_own_single_solve():
    rows = [{"distillation.distillate": flow} for flow in ("2500 lb/h", "70 kmol/h", "2600 lb/h", "1 kg/s")]
    errors = [str(failure(packcol.simulate, tower().replace(row))) for row in rows]
    assert packcol.sweep(tower(), rows, workers=2)["error"].tolist() == errors
    assert "70 kmol/h" in errors[1] and "1 kg/s" in errors[3]


def test_a_minimum_and_a_design_are_told_in_the_units_of_the_case():
    taken = messages(packcol.simulate(scrubber(liquid_flow="1.5 minimum")))["minimum-taken"]
    assert len(re.findall(r"\d lb/h", taken)) == 2
    target = "products.gas.composition.acetone <= 1e-6"
    error = str(failure(packcol.design, scrubber(liquid_flow="2000 lb/h"), "bed.height", target))
    assert re.search(r"\d ft", error) and re.search(r"case has 2000 lb/h", error)
    assert not METRIC_UNIT.search(error)


def test_a_mixture_answers_in_the_units_of_the_call():
    mixture = packcol.Mixture(["propane", "butane"], eos="peng-robinson")
    assert re.search(r"at 900 psia.* about \d+ psia", str(failure(mixture.bubble_point, 0.5, "900 psia")))
    assert re.search(r"at 6000000 Pa.* \d+ K", str(failure(mixture.bubble_point, 0.5, 6e6)))


def test_a_solve_without_a_message_spends_nothing_on_units(monkeypatch):
    calls, cases = [], (scrubber(), tower())
    for case in cases:  # which fills the caches
        packcol.simulate(case)
    monkeypatch.setattr(message_units, "units_for_messages", calls.append)
    monkeypatch.setattr(Quoted, "__format__", lambda quoted, _: calls.append(quoted) or "")
    assert all(packcol.simulate(case).summary.height > 0 for case in cases) and calls == []


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("bed.1.height=10", '"10 ft"'),
        ("column.pressure=5", '"5 psia"'),
        ("feed.1.temperature=150", '"150 degF"'),
        ("bed.1.diameter=20", '"20 in"'),
        ("distillation.bottoms=900", '"900 lb/h"'),
        ("distillation.reflux_temperature=100", '"100 degF"'),
        ("feed.1.temperature=warm", '"68 degF"'),
        ("feed.1.temperature=9000 degF", 'written like "68 degF"'),
    ],
)
def test_a_fix_suggests_the_unit_of_the_case(setting, expected):
    assert expected in str(failure(apply_settings, tower(), [setting]))


def test_so_does_the_fix_for_a_file():
    tables = tower().to_dict()
    tables["bed"][0]["height"] = 10
    assert '"10 ft"' in str(failure(packcol.Case.from_dict, tables))


def test_the_reflux_temperature_that_is_advised_works():
    error = failure(packcol.simulate, tower(reflux_temperature="200 degF"))
    advised = re.search(r"Give (\S+) degF", str(error))[1]
    assert packcol.simulate(tower(reflux_temperature=f"{advised} degF")).summary.height > 0
    hotter = tower(reflux_temperature=f"{float(advised) + 1} degF")
    assert failure(packcol.simulate, hotter).code == "reflux-not-liquid"


def test_a_liquid_that_is_fed_by_volume_is_told_by_volume():
    error = str(failure(packcol.simulate, scrubber(liquid_flow="0.01 gpm")))
    assert re.search(r"\d gpm of water, and 0.01 gpm of liquid is fed", error)
    target = "products.gas.composition.acetone <= 1e-6"
    error = str(failure(packcol.design, scrubber(liquid_flow="4 gpm"), "bed.height", target))
    assert re.search(r"minimum liquid flow is [\d.]+ gpm .* case has 4 gpm", error)


def test_draws_that_exceed_the_feed_are_told_by_mass():
    case = tower().replace({"draw": [{"below_bed": 1, "phase": "liquid", "flow": "5000 lb/h"}]})
    assert "take 5000 lb/h, and only 1900 lb/h is fed" in str(failure(packcol.simulate, case))
