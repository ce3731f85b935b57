import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants as c

from packcol import InputError
from packcol.base.units import HENRY_KINDS, SI_UNITS, from_si, parse_quantity, parse_unit
from packcol.base.units.table import DEFINITIONS

INCH_OF_WATER = 1000 * c.g * c.inch
QUANTITIES = {
    "temperature": {
        351.15: [
            "78 degC",
            "78 °C",
            "78°C",
            "78 C",
            "78 ℃",
            "78 ºC",
            "78 deg C",
            "78 oC",
            "78 Celsius",
            "351.15 K",
        ],
        373.15: ["212 F", "212 °F", "212 degF", "212 degrees Fahrenheit", "671.67 R"],
        233.15: ["-40 degC", "−40 °F"],
    },
    "pressure": {
        c.atm: ["1 atm", "760 torr", "760 Torr", "1013.25 mbar", "101.325 KPa", "0 barg", "1.01325 bara"],
        760 * 13595.1 * c.g / 1000: ["760 mmHg", "760 mm Hg", "76 cmHg", "760 mmhg"],
        2 * c.bar + c.atm: ["2 barg", "2 bar(g)", "2 bar g", "200 kPag", "0.2 MPa (g)", "2 bar gauge"],
        15 * c.psi + c.atm: ["15 psig", "15 PSIG"],
        15 * c.psi: ["15 psi", "15 psia", "15 lbf/in2", "15 psi abs"],
        c.g * 1e4: ["1 kg/cm2", "1 kgf/cm²", "10 mH2O"],
    },
    "pressure_gradient": {
        INCH_OF_WATER / c.foot: [
            "1 inH2O/ft",
            "1 in H2O/ft",
            "1 in. H₂O/ft",
            "1 in WC/ft",
            "1 inch water/ft",
        ],
        200: ["2 mbar/m", "2 hPa m-1", "2 mbar per m"],
    },
    "length": {
        1.5 * c.inch: ["1 1/2 in", "1-1/2 in", "1½ in", '1.5"', "3/2 inch", "1.5 in.", "38.1mm"],
        3 * c.foot: ["3 ft", "3'", "3 feet", "9.144e1 cm", "9.144 x 10^-1 m", "  .9144\u00a0m "],
    },
    "molar_flow": {
        50e3 * c.lb / c.hour: ["50 lbmol/hr", "50 lb-mol/h", "50 lb mole/hr"],
        1 / 3.6: ["1 kgmol/h", "1 kmol h^-1", "1 kmol·h⁻¹", "1 kg-mol/hr"],
    },
    "mass_flow": {5 / 3.6: ["5 t/h", "5 tonne/hr", "5 tph"], 5e-5: ["3 g/min"], c.lb / c.hour: ["1 lb/h"]},
    "volume_flow": {1e-6: ["60 mL/min", "60 cc/min", "3.6 l/h"], c.gallon / 60: ["1 gpm"], 1: ["3600 m³/h"]},
    "normal_volume_flow": {
        1: ["3600 Nm3/h", "3600 Nm^3/h", "3600 Nm³/hr", "3600 nm3/h", "3600 m3(n)/h", "60000 slpm"],
        c.foot**3 / 60 * c.zero_Celsius / c.convert_temperature(60, "F", "K"): ["1 scfm", "1 SCFM"],
    },
    "velocity": {
        10 / c.hour: [
            "10 m3/(m2 h)",
            "10 m3/m2/h",
            "10 m^3/m^2 h",
            "10 m³/(m²·h)",
            "10 m3/m2.h",
            "10 m3/m2h",
        ],
        c.gallon / 60 / c.foot**2: ["1 gpm/ft2", "1 gal/(min*ft**2)"],
    },
    "f_factor": {
        1.5: ["1.5 Pa^0.5", "1.5 Pa0.5", "1.5 Pa^(1/2)", "1.5 √Pa", "1.5 sqrt(Pa)", "1.5 Pa½", "1.5 Pa**0.5"],
        2: ["2 (m/s)(kg/m3)^0.5", "2 m/s*(kg/m3)^0.5", "2 kg^0.5/(m^0.5 s)", "2 m/s sqrt(kg/m3)"],
        c.foot * (c.lb / c.foot**3) ** 0.5: ["1 ft/s (lb/ft3)^0.5"],
    },
    "viscosity": {
        1e-3: ["1 cP", "1 cp", "1 mPa s", "1 mPa.s", "1 mPa-s", "0.01 P"],
        c.lb / c.foot: ["1 lb/ft-s"],
    },
    "surface_tension": {0.072: ["72 dyn/cm", "72 mN/m"]},
    "duty": {c.Btu_IT / c.hour: ["1 Btu/h", "1 BTU/hr", "1e-6 MMBtu/h"], 1e3: ["1 kW", "1 KW", "3.6 MJ/h"]},
    "molar_energy": {c.calorie: ["1 cal/mol", "1 kcal/kmol"]},
    "mass_heat_capacity": {
        4200: ["4.2 kJ/(kg degC)", "4.2 kJ/kg/K", "4.2 kJ/kg°C"],
        4186.8: ["1 Btu/(lb F)"],
    },
    "specific_area": {20 / c.foot: ["20 1/ft", "20 /ft", "20 ft2/ft3", "20 ft-1"]},
    "angle": {math.pi / 4: ["45 deg", "45°", "45 degrees"]},
    "fraction": {5e-5: ["50 ppm", "0.005 %", "5e-5", "50000 ppb"]},
    "mass_fraction": {0.12: ["12 wt%", "12 wt.%", "12 % w/w", "120 g/kg"], 5e-6: ["5 ppmw", "5 mg/kg"]},
    "mole_fraction": {
        0.12: ["12 mol%", "12 mole %", "0.12 mol/mol"],
        5e-6: ["5 ppmv", "5000 ppbv", "5 ppm(v)"],
    },
    "mass_concentration": {5e-6: ["5 ug/L", "5 µg/L", "5 μg/l", "5 mg/m3"]},
    "molar_concentration": {100: ["0.1 M", "0.1 mol/L", "100 mM", "0.1 kmol/m3"]},
    "normal_concentration": {2e-5: ["20 mg/Nm3"]},
    "pressure_rate": {2 / c.hour: ["2 kmol/(m3 h kPa)"]},
    "times_minimum": {1.3: ["1.3 minimum", "1.3 x minimum", "1.3 times the minimum"]},
}
EVERY_QUANTITY = [
    (t, v, k) for k, by_value in QUANTITIES.items() for v, texts in by_value.items() for t in texts
]


@pytest.mark.parametrize(("text", "value", "kind"), EVERY_QUANTITY)
def test_quantities_as_engineers_type_them(text, value, kind):
    assert parse_quantity(text) == (pytest.approx(value, rel=1e-12), kind)


@pytest.mark.parametrize(
    ("text", "value", "kind"),
    [
        ("2 atm", 2 * c.atm, "pressure"),
        ("1 atm m3/mol", c.atm, "henry_volatility"),
        ("1 M/atm", 1e3 / c.atm, "henry_solubility"),
        ("1 mol/kg/bar", 1e-5, "henry_molal_solubility"),
        ("0.22 gas/liquid", 0.22, "henry_gas_over_liquid"),
        ("4 liquid/gas", 4, "henry_liquid_over_gas"),
    ],
)
def test_the_unit_tells_a_henry_convention(text, value, kind):
    assert parse_quantity(text, HENRY_KINDS) == (pytest.approx(value), kind)


@pytest.mark.parametrize(
    ("text", "kind", "advice"),
    [
        ("1,5 m", "length", "Use a point"),
        ("1,000 kg/h", "mass_flow", "ambiguous"),
        ("1 000 kg/h", "mass_flow", "ambiguous"),
        ("5 ton/h", "mass_flow", "metric tonne"),
        ("5 mt/h", "mass_flow", "metric tonne"),
        ("1 mpa", "pressure", "mPa or MPa"),
        ("1 Mg/h", "mass_flow", "not a known unit"),
        ("3 kg", "length", "a length"),
        ("3", "length", "unit is missing"),
        ("3 metrs", "length", "Did you mean"),
        ("2 barg", "pressure_difference", "gauge"),
        ("nan m", "length", "finite"),
        ("1e999 m", "length", "finite"),
        ("1e308 km", "length", "too large"),
        ("1.000.000 m", "length", "finite"),
        ("10³ m", "length", "cannot be read"),
        ("1 m" + "(" * 3000, "length", "at most"),
        *[
            (text, "length", "")
            for text in ("m", "", "(1 m", "1 m/", "1/0 m", "1 m; 2", "9**9**9 m", "1 m**9**9")
        ],
        *[(text, "length", "") for text in ("5 ft 6 in", "2-3 m", "1 m)", "1 ()m", "1 ((((km^9)^9)^9)^9)^9")],
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(text, kind, advice):
    with pytest.raises(InputError, match=f"^the.key = .*{advice}"):
        parse_quantity(text, kind, "the.key")


def test_a_decimal_submultiple_is_exact():
    assert parse_quantity("165 mm").value == 0.165
    assert parse_quantity("19.5 mm").value == 0.0195


def test_a_unit_alone_converts_both_ways():
    unit = parse_unit("degF")
    assert unit.to_si(np.array([32.0, 212.0])) == pytest.approx([273.15, 373.15])
    assert from_si(373.15, "degF") == pytest.approx(212)
    assert parse_unit("degF", "temperature_difference").from_si(10) == pytest.approx(18)


@pytest.mark.parametrize("kind", SI_UNITS)
def test_each_si_unit_has_a_scale_of_one(kind):
    assert parse_unit(SI_UNITS[kind], kind)[:3] == (1, 0, kind)


SYMBOLS = [name for names, _, _ in DEFINITIONS for name in names.split()]
SIGNS = [*"/()^*.-·°²½ 0129", "**", "^0.5", "g", "sqrt", "e9"]
UNIT_TEXTS = st.lists(st.sampled_from(SYMBOLS) | st.sampled_from(SIGNS), max_size=8).map("".join)
QUANTITY_TEXTS = st.text(max_size=20) | st.builds("{} {}".format, st.floats() | st.integers(), UNIT_TEXTS)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(QUANTITY_TEXTS)
def test_any_text_gives_a_finite_quantity_or_an_input_error(text):
    try:
        quantity = parse_quantity(text)
    except InputError as error:
        assert error.faults[0].problem
    else:
        assert math.isfinite(quantity.value) and quantity.kind in SI_UNITS
