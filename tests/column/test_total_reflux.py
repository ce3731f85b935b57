import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import least_squares

import packcol
from packcol import simulate
from packcol.correlations import registry
from tests.helpers import build_case, codes, fractions, laboratory, pinned, rebuilt, textbook

TERNARY = ["acetone", "methanol", "ethanol"]
FLUXES = ["olano-asano", "maxwell-stefan"]


def top(case):
    return fractions(simulate(case).top.liquid)


@pytest.mark.parametrize(
    ("changes", "expected", "flow", "temperature"),
    [
        ({}, (0.626349, 0.242711, 0.130940), 0.700785, 330.296),
        ({"column.heat_loss": "10 W"}, (0.628955, 0.241776, 0.129270), 0.644399, 330.270),
        ({"model.closure": "heaviest"}, (0.631080, 0.245563, 0.123357), 0.702280, 330.199),
    ],
)
def test_pinned_ternary_equals_a_separate_integration(changes, expected, flow, temperature):
    result = simulate(pinned("ternary", changes))
    assert fractions(result.top.liquid) == pytest.approx(expected, abs=2e-6)
    assert result.top.liquid.mass_flow * 3600 == pytest.approx(flow, abs=3e-6)
    assert result.profile["T_interface"].iloc[-1] == pytest.approx(temperature, abs=1e-3)


def test_olano_ternary():
    result = simulate(packcol.load_case("olano-ternary"))
    assert fractions(result.top.liquid) == pytest.approx((0.607, 0.260, 0.133), abs=0.002)
    assert result.top.liquid.mass_flow / result.bottom.liquid.mass_flow == pytest.approx(1.39, abs=0.005)
    assert result.summary.ntu_og["methanol"] is None and result.summary.htu_ol["methanol"] is None
    assert "zero-driving-force" in codes(result)
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_profile_obeys_the_papers_equations():
    profile = simulate(laboratory(["acetone", "ethanol"], [0.1, 0.9])).profile
    correlation = 0.083 * profile["Re_G"] ** 0.5 * profile["Sc.acetone"] ** (1 / 3) * profile["Gv"]
    assert profile["dimensionless_diffusion_flux.acetone"].to_numpy() == pytest.approx(correlation, rel=1e-6)
    load = profile["V_mass"] / (math.pi / 4 * 0.0195**2)
    assert profile["Gv"].to_numpy() == pytest.approx(1 - 44.8 * profile["convective_flux"] / load)


def test_transfer_units_equal_the_integrals_of_the_profile():
    result = simulate(laboratory(["acetone", "ethanol"], [0.1, 0.9]))
    y, y_star = result.profile["y.acetone"], result.profile["y_equilibrium.acetone"]
    assert result.summary.ntu_og["acetone"] == pytest.approx(np.trapezoid(1 / (y_star - y), y), rel=1e-3)
    stages = np.trapezoid(1 / np.log(y_star / (1 - y_star) * (1 - y) / y), np.log(y / (1 - y)))
    assert result.summary.stages == pytest.approx(stages, rel=1e-3)


@pytest.mark.parametrize("flux", FLUXES)
class TestInvariants:
    def test_the_order_of_components(self, flux):
        forward = top(laboratory(TERNARY, [0.1, 0.3, 0.6], flux=flux))
        assert top(laboratory(TERNARY[::-1], [0.6, 0.3, 0.1], flux=flux))[::-1] == pytest.approx(
            forward, abs=1e-7
        )

    def test_a_bed_cut_in_two(self, flux):
        case = laboratory(TERNARY, [0.1, 0.3, 0.6], flux=flux)
        halves = [{"packing": "Sulzer EX", "height": height} for height in ("100 mm", "65 mm")]
        assert top(rebuilt(case, bed=halves)) == pytest.approx(top(case), abs=1e-6)

    def test_marching_back_from_the_top(self, flux):
        case = laboratory(TERNARY, [0.1, 0.3, 0.6], flux=flux, pressure_drop="2000 Pa/m")
        reflux = simulate(case).top.liquid
        assert reflux.pressure == pytest.approx(101325, abs=0.01)
        back = simulate(
            rebuilt(case, total_reflux={"top": reflux.composition, "flow": f"{reflux.flow} mol/s"})
        )
        assert fractions(back.bottom.liquid) == pytest.approx([0.1, 0.3, 0.6], abs=3e-6)
        assert back.summary.pressure_drop == pytest.approx(330)

    @pytest.mark.parametrize("trace", [0.0, 1e-9])
    def test_a_trace_leaves_the_others_alone(self, flux, trace):
        binary = top(laboratory(["acetone", "ethanol"], [0.1, 0.9], flux=flux))
        ternary = top(laboratory(TERNARY, [0.1, trace, 0.9 - trace], flux=flux))
        assert ternary[[0, 2]] == pytest.approx(binary, abs=5e-6)
        assert (ternary[1] > 0) == (trace > 0)

    def test_a_pure_component(self, flux):
        result = simulate(laboratory(TERNARY, [0, 1, 0], flux=flux))
        assert list(fractions(result.top.liquid)) == [0, 1, 0]
        assert result.top.liquid.mass_flow == pytest.approx(0.5 / 3600)
        assert result.summary.hetp is None

    def test_enthalpy_closes(self, flux):
        case = laboratory(["pentane", "octane"], [0.05, 0.95], flux=flux, energy="balance")
        result = simulate(case.replace({"column.heat_loss": "5 W"}))
        assert result.balance.energy < 1e-5
        assert result.duties.reboiler + result.duties.condenser == pytest.approx(5, abs=1e-3)

    def test_a_tall_bed_pinches_at_the_azeotrope(self, flux):
        result = simulate(laboratory(["ethanol", "water"], [0.1, 0.9], "50 m", flux=flux))
        x = result.profile["x.ethanol"]
        assert x.iloc[-1] == pytest.approx(result.profile["y_equilibrium.ethanol"].iloc[-1], abs=1e-6)
        assert x.iloc[-1] == pytest.approx(0.894, abs=0.01) and x.max() < x.iloc[-1] + 1e-6

    def test_constant_volatility_and_hog_give_the_closed_form(self, flux):
        case = textbook(
            2.5, bed=[{"height": "3 m"}], total_reflux={"bottom": [0.05, 0.95], "flow": "1 mol/s"}
        )
        result = simulate(case.replace({"model.flux": flux}))
        low, high = 0.05, result.top.liquid.composition["light"]
        odds = math.log(high * (1 - low) / (low * (1 - high)))
        assert odds / 1.5 + math.log((1 - low) / (1 - high)) == pytest.approx(3 / 0.5, rel=1e-5)
        assert result.summary.stages == pytest.approx(odds / math.log(2.5), rel=1e-5)
        assert result.top.liquid.temperature is None

    def test_a_vendors_hetp_comes_back(self, flux):
        case = laboratory(["ethanol", "water"], [0.05, 0.95], flux=flux).replace({"bed.hetp": "40 mm"})
        assert simulate(case).beds[0].hetp == pytest.approx(0.04, rel=1e-5)

    def test_a_heat_loss_that_condenses_everything(self, flux):
        with pytest.raises(packcol.SolveError, match=r"runs dry [\d.]+ mm above.*heat_loss") as caught:
            simulate(laboratory(TERNARY, [0.1, 0.3, 0.6], flux=flux).replace({"column.heat_loss": "500 W"}))
        assert caught.value.code == "dry-bed"


@pytest.mark.parametrize("index", range(3))
def test_a_trace_stays_positive_and_accurate_in_a_tall_bed(index):
    bottom = np.where(np.arange(3) == index, 1e-9, 0.5 - 0.5e-9).tolist()
    loose, tight = (top(laboratory(TERNARY, bottom, "2 m", tolerance=t)) for t in (1e-6, 1e-10))
    assert (loose > 0).all() and loose == pytest.approx(tight, rel=1e-4, abs=0)


def test_equation_16_warns_where_it_is_inaccurate():
    result = simulate(laboratory(["pentane", "octane"], [0.05, 0.95]))
    assert result.balance.energy > 0.3 and "energy-imbalance" in codes(result)


def test_gv_is_held_at_a_low_flow():
    result = simulate(
        laboratory(["acetone", "ethanol"], [0.1, 0.9], "20 mm").replace({"total_reflux.flow": "1 g/h"})
    )
    assert result.profile["Gv"].between(0.5, 2).all() and "gv-limited" in codes(result)


def test_a_given_end_at_a_pinch_warns():
    case = laboratory(["ethanol", "water"], [0.1, 0.9], "50 m")
    pinched = rebuilt(case, total_reflux={"top": top(case).tolist(), "flow": "0.5 kg/h"}).replace(
        {"bed.height": 0.1}
    )
    assert "pinch-at-given-end" in codes(simulate(pinched))


def test_every_way_to_give_the_load_agrees():
    case = packcol.load_case("olano-ternary")
    result = simulate(case)
    bottom, vapor = result.profile.iloc[0], result.bottom.vapor
    loads = {
        "flow": f"{vapor.flow} mol/s",
        "f_factor": f"{bottom['f_factor']} Pa^0.5",
        "velocity": f"{vapor.volume_flow / (math.pi / 4 * 0.0195**2)} m/s",
        "duty": f"{result.duties.reboiler} W",
        "reynolds": bottom["Re_G"],
    }
    for key, load in loads.items():
        assert simulate(case.replace({f"total_reflux.{key}": load})).bottom.liquid.mass_flow == pytest.approx(
            0.5 / 3600
        )


def test_mass_basis_reboiler_and_samples():
    case = packcol.load_case("olano-ternary")
    result = simulate(rebuilt(case, sample=[{"name": "middle", "bed": 1, "height": "55 mm"}]))
    by_mass = {"bottom": result.bottom.liquid.mass_fractions, "basis": "mass", "flow": "0.5 kg/h"}
    assert top(rebuilt(case, total_reflux=by_mass)) == pytest.approx(fractions(result.top.liquid))
    assert fractions(result.samples["middle"].liquid) == pytest.approx(
        top(case.replace({"bed.height": 0.055})), abs=2e-6
    )
    boiled = simulate(rebuilt(case, total_reflux={"reboiler": [0.1, 0.3, 0.6], "flow": "0.5 kg/h"}))
    assert boiled.bottom.liquid.composition["acetone"] == pytest.approx(
        result.profile["y_equilibrium.acetone"][0]
    )


def test_a_liquid_film_adds_its_resistance_in_series():
    case = textbook(
        2.0, bed=[{"height": "1 m"}], total_reflux={"bottom": [1e-7, 1 - 1e-7], "flow": "1 mol/s"}
    )
    films = rebuilt(case, model={"flux": "olano-asano", "HG": "0.3 m", "HL": "0.1 m"})
    assert top(films)[0] == pytest.approx(1e-7 * math.exp((2.0 - 1) / (0.3 + 2.0 * 0.1)), rel=1e-5)


def test_least_squares_recovers_the_constants():
    case = laboratory(["acetone", "ethanol"], [0.1, 0.9], "55 mm")

    def tops(constants):
        names = ("model.constants.coefficient", "model.constants.re_exponent")
        changed = case.replace(dict(zip(names, constants, strict=True)))
        return np.array(
            [top(changed.replace({"total_reflux.flow": flow / 3600}))[0] for flow in (0.2, 0.5, 0.9)]
        )

    measured = tops([0.083, 0.5])
    assert least_squares(lambda constants: tops(constants) - measured, [0.12, 0.4]).x == pytest.approx(
        [0.083, 0.5], rel=1e-4
    )


def test_threads_and_history_change_nothing():
    cases = [
        laboratory(TERNARY, [0.1, 0.3, 0.6], f"{height} m", flux=f)
        for height in (0.1, 0.4, 0.2)
        for f in FLUXES
    ]
    alone = [simulate(case).to_dict() for case in cases]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda case: simulate(case).to_dict(), cases[::-1] * 3)) == alone[::-1] * 3


def test_a_result_reads_by_path_and_pickles():
    result = simulate(packcol.load_case("olano-ternary"))
    assert result["Top.Vapour.composition.acetone"] == result.top.vapor.composition["acetone"]
    assert result["beds.1.hetp"] == result.summary.hetp
    assert result["profile.x.acetone"] == result.profile["x.acetone"].tolist()
    with pytest.raises(packcol.InputError, match="summary"):
        result["sumary.hetp"]
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_failed_correlation_does_not_spoil_the_next_column():
    @packcol.correlation("never-positive", "kL")
    def liquid_film(state):
        return -1.0

    case = packcol.load_case("olano-ternary")
    before = simulate(case).top.liquid.composition
    try:
        with pytest.raises(packcol.SolveError, match="never-positive"):
            simulate(case.replace({"model.kL": "never-positive"}))
    finally:
        registry.unregister("never-positive")
    assert simulate(case).top.liquid.composition == before


def sheet_column(components, bottom, pressure="1 atm", **model):
    operation = {"bottom": bottom, "f_factor": "1 Pa^0.5"}
    return build_case(components, pressure=pressure, model=model, total_reflux=operation)


@pytest.mark.parametrize("fraction", [0.01, 0.1, 0.3])
def test_the_interface_is_found_where_convection_outruns_the_liquid_film(fraction):
    """Water condenses and evaporates five times its mass of THF. Their azeotrope holds about 0.83 of THF."""
    result = simulate(sheet_column(["THF", "water"], [fraction, 1 - fraction], flux="olano-asano"))
    assert result.top.liquid.composition["THF"] == pytest.approx(0.83, abs=0.015)


@pytest.mark.parametrize("flux", ["olano-asano", "maxwell-stefan"])
def test_a_column_near_or_above_the_critical_point_says_so(flux):
    """Butane's critical pressure is 38 bar, and propane's 42.5."""

    def column(pressure, **keys):
        return sheet_column(["propane", "butane"], [0.1, 0.9], pressure, flux=flux).replace(keys)

    assert not {"near-critical", "high-pressure"} & set(codes(simulate(column("20 bar"))))
    assert "near-critical" in codes(simulate(column("36 bar")))
    with pytest.raises(packcol.SolveError, match=r"become one at about 3[89]") as error:
        simulate(column("80 bar"))
    assert error.value.code == "near-critical"
    assert "supercritical" in codes(simulate(column("80 bar", **{"mixture.vapor": "ideal"})))


def test_a_textbook_problem_that_lacks_properties_is_told_the_leaner_model():
    with pytest.raises(packcol.InputError, match='kL = "none"'):
        simulate(
            textbook(
                2.5,
                model={"HG": "0.5 m"},
                bed=[{"packing": "Mellapak 250Y", "height": "2 m"}],
                total_reflux={"bottom": [0.1, 0.9], "flow": "1 mol/s"},
            )
        )


@pytest.mark.parametrize(("kG", "expected"), [("0.03 m/s", ["assumed-temperature"]), ("1 mol/(m2 s)", [])])
def test_a_coefficient_by_volume_needs_a_temperature(kG, expected):
    case = textbook(
        2.5,
        model={"kG": kG, "kL": "none", "area": "100 m2/m3"},
        bed=[{"height": "1 m"}],
        total_reflux={"bottom": [0.1, 0.9], "flow": "30 mol/s"},
    )
    assert codes(simulate(case)) == expected


def test_a_front_in_the_interface_is_found():
    found = simulate(sheet_column(["THF", "water"], [0.01, 0.99]))
    assert found.top.liquid.composition["THF"] == pytest.approx(0.83, abs=0.015)
    assert "liquid-split" in codes(simulate(sheet_column(["hexane", "water"], [0.1, 0.9])))


def test_a_liquid_that_splits_is_named_where_it_stops_the_solve():
    case = sheet_column(["hexane", "water"], [0.5, 0.5]).replace({"mixture.activity": "nrtl"})
    with pytest.raises(packcol.SolveError, match="hexane and water may split into two liquids"):
        simulate(case)
