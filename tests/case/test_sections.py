import copy
import math
import pickle

import numpy as np
import pytest
from scipy.constants import R, calorie

from packcol import Case, InputError
from packcol.base.units import Quantity
from tests.case.samples import ABSORBER, DISTILLATION, TOTAL_REFLUX, case_of, contents_of
from tests.helpers import codes


def test_total_reflux_in_si_with_defaults():
    case = case_of(TOTAL_REFLUX)
    assert (case.kind, case.column.diameter, case.column.pressure) == ("total_reflux", 0.0195, 101325)
    assert (case.total_reflux.end, case.total_reflux.load) == ("bottom", (0.5 / 3600, "mass_flow"))
    assert case.total_reflux.composition.fractions == (0.1, 0.3, 0.6)
    assert (case.model.tolerance, case.beds[0].transfer_factor, case.mixture.activity) == (1e-6, 1, "wilson")
    assert (case.components, case.feeds, case.notices, case.source) == ((None,) * 3, (), (), None)


def test_distillation():
    case = case_of(DISTILLATION)
    assert case.distillation.specs == (
        ("reflux_ratio", 3, None),
        ("distillate_purity", (0.995, "mole_fraction"), 0),
    )
    assert case.feeds[0].composition.fractions == (0.4, 0.6)
    assert (case.draws[0].phase, case.column.keys, case.pairs[0].indices) == ("vapor", (1, 0), (1, 0))
    assert (case.beds[0].hetp.f_factor, case.beds[0].hetp.values) == ((), (0.4,))
    assert case.components[0].latent_heat == (1.1e6, "mass_energy")
    assert (case.packings[0].name, case.packings[0].values) == ("M250.Y", {"C_L": 1.1})


def test_a_beds_model_lies_over_the_cases_and_drops_its_alternatives():
    case = case_of(DISTILLATION)
    assert case.beds[0].model is case.model
    own = case.beds[1].model
    assert (own.kya, own.kG, own.kL, own.constants) == (
        (60, "molar_rate"),
        None,
        "none",
        case.model.constants,
    )


def test_absorber_with_a_reagent_that_is_not_listed():
    case = case_of(ABSORBER)
    assert case.mixture.components[-1] == "NaOH"
    assert (case.reactions[0].solute, case.reactions[0].reagent) == (2, 4)
    liquid = case.absorber.liquid
    assert liquid.temperature == pytest.approx(293.15)
    assert liquid.composition.fractions is None
    assert liquid.composition.amounts[1] == (1, "mole_fraction")
    assert liquid.composition.amounts[4] == (pytest.approx(100), "molar_concentration")


def test_multiples_of_the_minimum():
    spec = case_of(DISTILLATION, {"distillation/reflux_ratio": "1.3 minimum"}).distillation.specs[0]
    flow = case_of(ABSORBER, {"absorber/liquid/flow": "1.3 minimum"}).absorber.liquid.flow
    assert spec.value == flow == Quantity(1.3, "times_minimum")


@pytest.mark.parametrize(
    ("bottom", "basis", "fractions", "resolved"),
    [
        ([0.1, "rest", 0.6], None, (0.1, 0.3, 0.6), "mole"),
        ({"Acetone": "12 %", "EtOH": "rest"}, "mass", (0.12, 0, 0.88), "mass"),
        ({"acetone": "40 wt%", "ethanol": "rest"}, None, (0.4, 0, 0.6), "mass"),
        ({"acetone": "50 ppm", "ethanol": "rest"}, None, (5e-5, 0, 0.99995), "mole"),
        ({"acetone": 0.49, "ethanol": 0.49}, None, (0.5, 0, 0.5), "mole"),
        ({"methanol": "rest"}, None, (0, 1, 0), "mole"),
    ],
)
def test_compositions(bottom, basis, fractions, resolved):
    changes = {"total_reflux/bottom": bottom} | ({"total_reflux/basis": basis} if basis else {})
    composition = case_of(TOTAL_REFLUX, changes).total_reflux.composition
    assert (composition.fractions, composition.basis) == (pytest.approx(fractions), resolved)


@pytest.mark.parametrize(("ethanol", "expected"), [(0.601, []), (0.602, ["composition-normalized"])])
def test_a_sum_off_by_more_than_a_thousandth_warns(ethanol, expected):
    case = case_of(TOTAL_REFLUX, {"total_reflux/bottom/ethanol": ethanol})
    assert codes(case.notices) == expected
    assert sum(case.total_reflux.composition.fractions) == pytest.approx(1, abs=1e-15)


def test_so_does_that_of_a_charge_at_total_reflux():
    charge = {"amount": "2 L", "composition": {"acetone": 0.4, "ethanol": 0.59}}
    (notice,) = case_of(TOTAL_REFLUX, {"total_reflux/charge": charge}).notices
    assert "total_reflux.charge.composition add up to 0.99" in notice.message


def test_only_a_range_that_ends_just_short_of_one_is_said_to():
    for path, value, words in [
        ("uncertainty/confidence", 0.99995, "0.5 to 0.9999"),
        ("packing/Own/void_fraction", 1.0, "0.01 to below 1"),
    ]:
        with pytest.raises(InputError, match=words):
            case_of(TOTAL_REFLUX, {path: value})


def test_a_packing_table_that_no_bed_uses_warns():
    assert case_of(DISTILLATION, {"bed/0/packing": "Mellapak 250Y"}).notices == ()
    assert codes(case_of(TOTAL_REFLUX, {"packing/Sulzer BX/C_L": 1}).notices) == ["packing-unused"]


def test_antoine_in_mmhg_and_celsius_boils_water_at_one_atmosphere():
    antoine = {"A": 8.07131, "B": 1730.63, "C": 233.426, "form": "log10 mmHg degC"}
    a, b, c = case_of(DISTILLATION, {"component/water/antoine": antoine}).components[1].antoine.ln_pa_k
    assert math.exp(a - b / (373.15 + c)) == pytest.approx(101325, rel=2e-4)


def test_energies_become_coefficients():
    energies = {"energy12": "300 cal/mol", "energy21": "-50 K"}
    volumes = {"volume1": "18 cm3/mol", "volume2": "40 cm3/mol"}
    pair = case_of(
        DISTILLATION, {"pair/0/wilson": energies | volumes, "pair/0/nrtl": energies | {"alpha": 0.3}}
    ).pairs[0]
    reduced = 300 * calorie / (R * 350)
    assert math.exp(pair.wilson.a12 + pair.wilson.b12 / 350) == pytest.approx(40 / 18 * math.exp(-reduced))
    assert math.exp(pair.wilson.a21 + pair.wilson.b21 / 350) == pytest.approx(18 / 40 * math.exp(50 / 350))
    assert (pair.nrtl.a12, pair.nrtl.b12 / 350, pair.nrtl.b21) == pytest.approx((0, reduced, -50))


def test_invented_names_need_only_a_volatility():
    mixture = {"components": ["light", "heavy"], "relative_volatility": {"light": 2.5, "heavy": 1}}
    case = case_of(TOTAL_REFLUX, {"mixture": mixture, "total_reflux/bottom": [0.5, 0.5]})
    assert case.mixture.relative_volatility == (2.5, 1)


def test_letter_case_counts_only_where_it_carries_meaning():
    shouted = (
        TOTAL_REFLUX.replace("[column]", "[COLUMN]")
        .replace("height", "Height")
        .replace("{ acetone", "{ ACETONE")
    )
    assert case_of(shouted, {"mixture/Vapour_Pressure": "ANTOINE"}) == case_of(TOTAL_REFLUX)
    model = case_of(TOTAL_REFLUX, {"model": {"HG": "1 m", "hG": "60 W/m2/K", "KL": "None"}}).model
    assert (model.HG, model.hG, model.kL) == (1, 60, "none")


def test_numpy_values_work_and_the_callers_dict_is_neither_kept_nor_changed():
    changes = {"total_reflux/bottom": np.array([0.1, 0.3, 0.6]), "bed/0/Transfer_Factor": np.float32(1)}
    assert case_of(TOTAL_REFLUX, changes | {"format": np.int64(1)}) == case_of(TOTAL_REFLUX)
    contents = contents_of(DISTILLATION)
    original = copy.deepcopy(contents)
    case = Case.from_dict(contents)
    assert contents == original
    contents["bed"][0]["height"] = "9 m"
    case.to_dict()["feed"][0]["composition"].clear()
    assert case.to_dict() == original


@pytest.mark.parametrize("text", [TOTAL_REFLUX, DISTILLATION, ABSORBER])
def test_a_case_is_immutable_hashes_pickles_and_writes_back(text):
    case = case_of(text)
    copies = [pickle.loads(pickle.dumps(case)), copy.deepcopy(case), case_of(case.to_toml())]
    assert {case, *copies} == {case}
    assert len({c.replace({"column.diameter": 0.3, "title": "x"}) for c in (case, *copies)}) == 1
    with pytest.raises(AttributeError, match="immutable"):
        case.column.diameter = 1


def test_letter_case_tells_formulas_apart():
    changes = {
        "mixture/components": ["CO", "Co"],
        "component/Co/molar_mass": "58.9 g/mol",
        "total_reflux/bottom": {"Co": 0.25, "CO": 0.75},
    }
    case = case_of(TOTAL_REFLUX, changes)
    assert (case.total_reflux.composition.fractions, case.components[0]) == ((0.75, 0.25), None)
