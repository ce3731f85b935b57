import numpy as np
import pytest
from scipy.optimize import brentq

from packcol.properties import equilibrium
from packcol.properties.flash import flash_at_fraction
from packcol.properties.k_values import k_values as update_k_values
from packcol.properties.k_values import liquid_fugacity_gradient
from packcol.properties.structs import Equilibrium
from tests.helpers import ATM
from tests.properties.helpers import absorber_mixture, bubble, dew, k_values, mixture_of

MODELS = ("wilson", "nrtl", "unifac")
NAMES = ("acetone", "methanol", "ethanol")
CAS = ["67-64-1", "67-56-1", "64-17-5"]
TABLE = {"x": [0, 0.1, 0.4, 0.8, 1], "y": [0, 0.35, 0.6, 0.77, 1]}


def state_at(z, pressure=ATM, temperature=0.0):
    """For the kernels themselves, with both phases of this composition."""
    state = Equilibrium.new()
    state.liquid.composition[: len(z)] = state.vapor.composition[: len(z)] = z
    state.pressure, state.temperature = pressure, temperature
    return state


def evaluated(mixture, x, temperature):
    update_k_values(mixture.data, state := state_at(x, temperature=temperature))
    return state


def ln_gammas(mixture, x, temperature):
    liquid = evaluated(mixture, x, temperature).liquid
    return np.log(liquid.gamma_factor[: len(x)]) + liquid.gamma_exponent[: len(x)]


def thermo_model(model, x, temperature):
    from thermo import NRTL, UNIFAC, Wilson, unifac
    from thermo.interaction_parameters import IPDB

    def table(name, key):
        return IPDB.get_ip_asymmetric_matrix(f"ChemSep {name}", CAS, key)

    if model == "wilson":
        return Wilson(T=temperature, xs=x, lambda_as=table("Wilson", "aij"), lambda_bs=table("Wilson", "bij"))
    if model == "nrtl":
        return NRTL(T=temperature, xs=x, tau_bs=table("NRTL", "bij"), alpha_cs=table("NRTL", "alphaij"))
    groups = [unifac.UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC") for cas in CAS]
    return UNIFAC.from_subgroups(temperature, x, groups, unifac.DOUFSG, unifac.DOUFIP2016, version=1)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("x", [[0.1, 0.3, 0.6], [0.7, 0.299999, 1e-6]])
def test_activities_and_bubble_points_equal_thermos(model, x):
    from chemicals.vapor_pressure import Antoine, Psat_data_AntoinePoling

    mixture = mixture_of(*NAMES, activity=model, vapor="ideal")
    gammas = np.exp(ln_gammas(mixture, x, 335.0))
    assert gammas == pytest.approx(thermo_model(model, x, 335.0).gammas(), rel=1e-12)

    def excess_pressure(t):
        pressures = [Antoine(t, *Psat_data_AntoinePoling.loc[cas, ["A", "B", "C"]]) for cas in CAS]
        return np.sum(np.multiply(x, pressures) * thermo_model(model, x, t).gammas()) - ATM

    assert bubble(mixture, x).temperature == pytest.approx(brentq(excess_pressure, 300, 400), abs=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_analytic_derivatives_match_differences(model):
    mixture = mixture_of(*NAMES, "CO2", activity=model)
    x, h = np.array([0.2, 0.3, 0.49, 0.01]), 1e-6
    eq = evaluated(mixture, x, 335.3)
    liquid_fugacity_gradient(mixture.data, eq.liquid)
    warmer, colder = (k_values(mixture, x, 335.3 + d)[:4] for d in (1e-3, -1e-3))
    assert eq.dlnK_dT[:4] == pytest.approx(np.log(warmer / colder) / 2e-3, rel=1e-7)
    for j, step in enumerate(h * np.eye(4)):
        more, less = (ln_gammas(mixture, x + d, 335.3) for d in (step, -step))
        assert eq.liquid.dlnphi_dn[:4, j] == pytest.approx((more - less) / (2 * h), abs=1e-8)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"vapor": "ideal"},
        {"eos": "peng-robinson"},
        {"relative_volatility": [2.5, 1]},
        {"equilibrium": TABLE},
    ],
)
@pytest.mark.parametrize(
    ("solve", "slopes"), [(bubble, equilibrium.bubble_slopes), (dew, equilibrium.dew_slopes)]
)
def test_saturation_slopes_match_differences(options, solve, slopes):
    mixture, z = mixture_of("methanol", "water", **options), np.array([0.3, 0.7])
    point = solve(mixture, z)
    eq = state_at(point.x, temperature=point.temperature)
    eq.vapor.composition[:2] = point.y
    slopes(mixture.data, eq)
    for j, step in enumerate(1e-6 * np.eye(2)):
        rise = solve(mixture, z + step).temperature - solve(mixture, z - step).temperature
        assert eq.dT_dn[j] == pytest.approx(rise / 2e-6, rel=1e-5)
    rise = solve(mixture, z, ATM + 1).temperature - solve(mixture, z, ATM - 1).temperature
    assert eq.dT_dP == pytest.approx(rise / 2, rel=1e-6)


@pytest.mark.parametrize(
    ("names", "model"),
    [
        (("ethanol", "water"), "wilson"),
        (("acetone", "chloroform", "methanol"), "nrtl"),
        (("water", "toluene", "ethanol"), "wilson"),
        (("water", "1-butanol"), "unifac"),
        (("pentane", "hexadecane"), "ideal"),
    ],
)
def test_cold_starts_converge_within_their_tolerance(names, model):
    mixture, n, random = mixture_of(*names, activity=model), len(names), np.random.default_rng(1)
    for _ in range(60):
        z, pressure = random.dirichlet([0.3] * n) + 1e-14, 10 ** random.uniform(3.7, 6)
        z /= z.sum()
        for tolerance in (1e-6, 1e-12):
            assert equilibrium.bubble_point(mixture.data, eq := state_at(z, pressure), tolerance)
            assert k_values(mixture, z, eq.temperature, pressure, eq.vapor.composition)[
                :n
            ] * z == pytest.approx(eq.vapor.composition[:n], rel=5 * tolerance, abs=0)
            assert equilibrium.dew_point(mixture.data, eq := state_at(z, pressure), tolerance)
            x = eq.liquid.composition[:n]
            vapor = k_values(mixture, x, eq.temperature, pressure, z)[:n] * x
            assert vapor == pytest.approx(z, rel=tolerance, abs=0)


def test_a_hydrogen_trace_has_a_bubble_point_and_a_large_fraction_has_none():
    mixture = mixture_of("hydrogen", "hexane")
    eq = bubble(mixture, [1e-4, 1 - 1e-4])
    assert 0.05 < eq.y[0] < 0.5
    assert dew(mixture, eq.y[:2]).x[0] == pytest.approx(1e-4, rel=1e-10)
    assert bubble(mixture_of("nitrogen", "water"), [0.1, 0.9]) is None


@pytest.mark.parametrize("trace", [0.0, 1e-30, -1e-12])
def test_a_trace_keeps_its_relative_accuracy(trace):
    mixture = mixture_of(*NAMES)
    dilute = bubble(mixture, [0.0, 0.4, 0.6]).K[0]
    eq = bubble(mixture, [trace, 0.4, 0.6])
    assert eq.y[0] == pytest.approx(dilute * trace, rel=1e-10, abs=0)
    assert dew(mixture, eq.y[:3]).x[0] == pytest.approx(trace, rel=1e-10, abs=0)


@pytest.mark.parametrize("fraction", [0.0, 0.37, 1.0])
@pytest.mark.parametrize(
    "names", [("ethanol", "water"), ("acetone", "chloroform"), ("pentane", "hexadecane")]
)
def test_flashes_balance_and_invert_each_other(names, fraction):
    mixture, z = mixture_of(*names), np.array([0.3, 0.7])
    eq = state_at(z)
    eq.vapor_fraction, x, y = fraction, eq.liquid.composition[:2], eq.vapor.composition[:2]
    assert flash_at_fraction(mixture.data, eq, z)
    assert (1 - fraction) * x + fraction * y == pytest.approx(z, abs=1e-13)
    assert bubble(mixture, x).y == pytest.approx(y, rel=1e-11)
    assert mixture.flash(z, eq.temperature, ATM).vapor_fraction == pytest.approx(fraction, abs=1e-9)


def test_a_flash_leaves_air_in_the_gas_and_salt_in_the_liquid():
    mixture = absorber_mixture({"air": 1}, {"water": 0.99, "NaOH": 0.01})
    eq = mixture.flash(np.array([0.5, 0.499, 0.001]), 298.15, ATM)
    assert (eq.x[0], eq.y[2]) == (0, 0)
    assert eq.y[1] == pytest.approx(3170 / ATM, rel=0.01)


def test_given_volatilities_replace_the_k_values_alone():
    x = [0.3, 0.7]
    real, given = (
        bubble(mixture_of("methanol", "water", vapor="ideal"), x),
        bubble(mixture_of("methanol", "water", relative_volatility=[2, 1]), x),
    )
    assert given.y[0] == pytest.approx(0.6 / 1.3, rel=1e-13)
    assert given.temperature == pytest.approx(real.temperature, rel=1e-13)


def test_a_table_is_met_at_its_points_and_rises_between_them():
    mixture = mixture_of("A", "B", equilibrium=TABLE)
    assert not mixture.has_temperatures
    assert [bubble(mixture, [x, 1 - x]).y[0] for x in TABLE["x"]] == pytest.approx(TABLE["y"], abs=1e-13)
    grid = np.linspace(0, 1, 201)
    y = [bubble(mixture, [x, 1 - x]).y[0] for x in grid]
    assert np.all(np.diff(y) > 0)
    assert [dew(mixture, [value, 1 - value]).x[0] for value in y] == pytest.approx(grid, abs=1e-12)


def test_a_table_of_constant_volatility_is_followed_to_its_ends():
    x = np.linspace(0, 1, 11)
    mixture = mixture_of("A", "B", equilibrium={"x": x.tolist(), "y": (2.5 * x / (1 + 1.5 * x)).tolist()})
    for value in (1e-20, 0.05, 0.55, 1 - 1e-12):
        K = bubble(mixture, [value, 1 - value]).K
        assert K[0] / K[1] == pytest.approx(2.5, rel=1e-3)
