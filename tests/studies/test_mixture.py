"""`packcol.Mixture`."""

import numpy as np
import pytest

import packcol
from packcol import InputError, Mixture, SolveError
from tests.helpers import ATM, codes

INVENTED = {"components": ["light", "heavy"], "relative_volatility": [2.5, 1]}


@pytest.mark.parametrize("names", [("methanol", "water"), ("water", "acetic acid"), ("propane", "pentane")])
def test_the_ways_to_one_equilibrium_agree(names):
    mixture = Mixture(names)
    point = mixture.bubble_point([0.3, 0.7], pressure="2 bar")
    T, middle = point.temperature, 0.6 * point.x + 0.4 * point.y
    others = [
        mixture.bubble_point(0.3, temperature=T),
        mixture.bubble_point({names[0]: 0.3, names[1]: "rest"}, 2e5),
        mixture.dew_point(point.y, pressure=2e5),
        mixture.dew_point(point.y, temperature=f"{T - 273.15} degC"),
        mixture.flash(middle, temperature=T, pressure=2e5),
    ]
    for other in others:
        assert [*other[:2], *other.x, *other.y] == pytest.approx([T, 2e5, *point.x, *point.y], rel=1e-7)
    assert others[-1].vapor_fraction == pytest.approx(0.4)


def test_water_boils_as_the_steam_tables_say():
    water = Mixture(["water"], vapor_pressure="best")
    assert water.bubble_point([1], temperature="150 degC").pressure == pytest.approx(476.16e3, rel=1e-4)


def test_a_mixture_from_a_case_is_that_of_its_column():
    case = packcol.load_case("olano-ternary")
    result, mixture = packcol.simulate(case), Mixture.from_case(case)
    bottom = result.bottom.liquid
    point = mixture.bubble_point(bottom.composition, pressure=bottom.pressure)
    assert point.temperature == pytest.approx(bottom.temperature, abs=1e-6)
    assert mixture.model.vapor == "ideal"


@pytest.mark.parametrize("T, P, fraction", [(250, 6e6, 0), (600, 6e6, 1), (300, 2e7, 0), (500, 1e5, 1)])
def test_a_single_phase_has_no_second_composition(T, P, fraction):
    point = Mixture(["ethane", "pentane"]).flash([0.67, 0.33], T, P)
    present, absent = (point.y, point.x) if fraction else (point.x, point.y)
    assert point.vapor_fraction == fraction
    assert present == pytest.approx([0.67, 0.33]) and np.isnan([*absent, *point.K]).all()


@pytest.mark.parametrize("state", [{"pressure": "60 bar"}, {"temperature": "110 degC"}])
def test_past_the_critical_point_is_a_named_error(state):
    """Propylene's is at 364 K and 45.6 bar, and propane's at 370 K and 42.5 bar."""
    mixture = Mixture(["propylene", "propane"])
    for find in (mixture.bubble_point, mixture.dew_point):
        with pytest.raises(SolveError, match=r"about 4[34](\.\d)? bar and 9[2-4] degC") as error:
            find(0.5, **state)
        assert error.value.code == "near-critical"


@pytest.mark.parametrize("keys", [{}, {"activity": "unifac"}])
def test_two_liquids_balance_and_boil_as_one(keys):
    mixture, z = Mixture(["ethanol", "water", "toluene"], **keys), np.array([0.1, 0.5, 0.4])
    point = mixture.bubble_point(z, ATM)
    organic, aqueous = mixture.liquid_split(z, point.temperature)
    assert organic.x[2] > 0.6 and aqueous.x[1] > 0.8
    assert organic.fraction * organic.x + aqueous.fraction * aqueous.x == pytest.approx(z, abs=1e-10)
    for liquid in point.liquids:
        alone = mixture.bubble_point(liquid.x, ATM)
        assert [alone.temperature, *alone.y] == pytest.approx([point.temperature, *point.y], rel=1e-6)
    assert len(mixture.liquid_split([0.8, 0.1, 0.1], "25 degC")) == 1


def test_immiscible_liquids_boil_where_their_vapor_pressures_add_up():
    mixture = Mixture(["octane", "water"], vapor="ideal")
    (azeotrope,) = mixture.azeotropes("1 atm")
    pure = [mixture.bubble_point(x, temperature=azeotrope.temperature).pressure for x in (1, 0)]
    assert azeotrope.heterogeneous and len(azeotrope.liquids) == 2
    assert sum(pure) == pytest.approx(ATM, rel=0.02)
    assert azeotrope.x[0] == pytest.approx(pure[0] / sum(pure), abs=0.015)
    for y in (0.1, 0.3, 0.4, 0.9):  # the first drop is of whichever saturates first
        T = mixture.dew_point(y, ATM).temperature
        saturation = [
            own * ATM / mixture.bubble_point(x, temperature=T).pressure for own, x in ((y, 1), (1 - y, 0))
        ]
        assert max(saturation) == pytest.approx(1, abs=0.05)


def test_wilsons_equation_never_passes_off_one_liquid():
    mixture = Mixture(["toluene", "water"], activity="wilson")
    assert "liquid-split" in codes(mixture.bubble_point(0.5, ATM))
    assert mixture.azeotropes(ATM)[0].heterogeneous
    with pytest.raises(InputError, match="cannot split"):
        mixture.liquid_split(0.5, 300)


@pytest.mark.parametrize(
    "name",
    [
        "methanol",
        "ethanol",
        "1-propanol",
        "2-propanol",
        "tert-butanol",
        "allyl alcohol",
        "acetone",
        "acetonitrile",
    ]
    + ["THF", "1,4-dioxane", "pyridine", "acetic acid", "propionic acid", "butyric acid"],
)
def test_what_mixes_with_water_does_not_split(name):
    mixture = Mixture([name, "water"])
    for x in np.linspace(0.02, 0.9, 12):
        assert len(mixture.liquid_split(x, "25 degC")) == len(mixture.bubble_point(x, ATM).liquids) == 1


def test_a_residue_curve_at_constant_volatility_is_rayleighs():
    mixture = Mixture(["A", "B", "C"], relative_volatility=[4, 2, 1])
    x = mixture.residue_curve([0.2, 0.3, 0.5], ATM).x
    assert x[0, 0] > 0.999 and x[-1, 2] > 0.999
    # ln(x_A / x_C) and ln(x_B / x_C) change in the ratio (4 - 1) / (2 - 1).
    assert x[:, 0] * x[:, 2] ** 2 / x[:, 1] ** 3 == pytest.approx(0.2 * 0.25 / 0.027, rel=1e-6)


def test_a_residue_curve_warms_from_an_azeotrope():
    mixture = Mixture(["ethanol", "water"])
    curve, (azeotrope,) = mixture.residue_curve(0.3, ATM), mixture.azeotropes(ATM)
    assert curve.x[0] == pytest.approx(azeotrope.x, abs=1e-3) and curve.x[-1, 1] > 0.9999
    assert np.all(np.diff(curve.temperature) > -1e-7)


def test_plots_show_the_equilibrium():
    mixture = Mixture(["acetone", "chloroform", "methanol"])
    x, y = mixture.plot("xy", pressure="2 bar").axes[0].lines[1].get_xydata()[20]
    assert y == pytest.approx(mixture.bubble_point([x, 1 - x, 0], "2 bar").y[0])
    assert len(mixture.plot("T-xy").axes) == len(mixture.plot("volatility").axes) == 3
    dots = [line for line in mixture.plot().axes[0].lines if line.get_marker() == "o"]
    assert len(dots) == len(mixture.azeotropes(ATM)) == 4


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda m: m.bubble_point([30, 70], ATM), "add up to 1"),
        (lambda m: m.bubble_point([0.3, 0.3, 0.4], ATM), "must be 2 numbers"),
        (lambda m: m.bubble_point([float("nan"), 1], ATM), "add up to 1"),
        (lambda m: m.bubble_point({"butanone": 1}, ATM), "no such component"),
        (lambda m: m.bubble_point(0.3), "Give one of the two"),
        (lambda m: m.bubble_point(0.3, ATM, 350), "Give one of the two"),
        (lambda m: m.bubble_point(0.3, "350 K"), "pressure"),
        (lambda m: m.flash(0.3, -5, ATM), "bare number in K"),
        (lambda m: m.plot("ternary"), "no such plot"),
        (lambda m: m.plot("residue-curves"), "three liquids"),
        (lambda m: Mixture("methanol"), "list of names"),
        (lambda m: Mixture(["methanol", "water"], activty="nrtl"), "activity"),
        (lambda m: Mixture(**INVENTED).bubble_point(0.3, temperature=350), "antoine"),
        (lambda m: Mixture.from_case("olano-binary"), "not a Case"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call(Mixture(["methanol", "water"]))


@pytest.mark.parametrize("alkane", ["hexane", "heptane", "decane", "cyclohexane"])
def test_methanol_and_an_alkane_have_one_gap(alkane):
    mixture = Mixture(["methanol", alkane])
    splits = [[liquid.x[0] for liquid in mixture.liquid_split(x, "10 degC")] for x in (0.3, 0.5, 0.7)]
    assert (
        len(splits[0]) == 2
        and splits[1] == pytest.approx(splits[0])
        and splits[2] == pytest.approx(splits[0])
    )


@pytest.mark.parametrize("names", [["1-butanol", "water"], ["ammonia", "water"]])
def test_the_users_nrtl_pair_is_used_or_said_to_be_unused(names):
    pair = [{"components": names, "nrtl": {"a12": 0, "a21": 0, "alpha": 0.3}}]
    unnamed, named = Mixture(names, pair=pair), Mixture(names, pair=pair, activity="nrtl")
    assert unnamed.model.activity == "wilson" and "pair-unused" in codes(unnamed)
    assert named.model.pairs[0]["source"] == "given in the case"


def test_a_concentrated_gas_tends_to_its_own_vapor_pressure():
    """CO2 condenses at 14.3 bar at -30 degC, by CoolProp."""
    mixture = Mixture(["CO2", "methanol"])
    pressures = [mixture.bubble_point(x, temperature="-30 degC").pressure for x in (0.1, 0.5, 0.99)]
    assert pressures[0] < pressures[1] < 1.3 * 14.3e5 and pressures[2] == pytest.approx(14.3e5, rel=0.05)


def test_dense_gas_far_from_its_critical_point_is_one_phase():
    assert Mixture(["methane", "propane"]).flash([0.9, 0.1], "300 K", "150 bar").vapor_fraction in (0, 1)
