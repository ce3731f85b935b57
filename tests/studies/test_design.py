import json

import pytest

import packcol
from tests.studies.textbook import GAS, SLOPE, colburn_height, scrubber, still, underwood

REMOVAL = "summary.removal.solute"
TOP, BOTTOM = "products.distillate.composition.", "products.bottoms.composition."
LAB = packcol.load_case("olano-ternary")
ACETONE = "top.liquid.composition.acetone"


@pytest.mark.parametrize("start", ["1 mm", "3 m", "200 m"])
def test_the_height_is_colburns_from_any_start(start):
    case = scrubber().replace({"bed.height": start})
    found = packcol.design(case, "bed.height", {REMOVAL: 0.99}, minimum=False)
    assert found.value == pytest.approx(colburn_height(0.99, 20), rel=1e-3)


def test_a_multiple_of_the_minimum_solvent_refers_to_the_target():
    found = packcol.design(scrubber("1.5 minimum"), "bed.height", f"{REMOVAL} >= 90 %")
    assert found.minimum["value"] == pytest.approx(0.9 * SLOPE * GAS, rel=3e-3)
    assert found.result.top.liquid.flow == pytest.approx(1.5 * found.minimum["value"])
    assert found.value == pytest.approx(colburn_height(0.9, found.result.top.liquid.flow), rel=1e-3)
    assert found.result[REMOVAL] >= 0.9
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["values"] == {"bed.height": found.value}


def test_the_solvent_rate_is_found_in_place_of_a_multiple():
    found = packcol.design(
        scrubber("2 minimum"), "absorber.liquid.flow", "top.vapor.composition.solute=0.5 ppmv"
    )
    assert colburn_height(0.95, found.value) == pytest.approx(3, rel=1e-3)


@pytest.mark.parametrize("specs", [{"distillate": "0.5 mol/s"}, {"distillate_purity": {"light": 0.98}}])
def test_the_minimum_reflux_is_underwoods(specs):
    case = still({"light": 2.0, "heavy": 1.0}, [0.5, 0.5], reflux_ratio="1.4 minimum", **specs)
    found = packcol.design(case.replace({"bed.1.height": "6 m"}), "bed.2.height", {BOTTOM + "light": 0.02})
    assert found.minimum["value"] == pytest.approx(
        underwood([2, 1], [0.5, 0.5], 1, [0.98, 0.02], (1, 2)), rel=3e-3
    )
    assert found.result[TOP + "light"] == pytest.approx(0.98, abs=1e-5)


def test_two_heights_are_recovered_from_two_purities():
    case = still(
        {"aaa": 4.0, "bbb": 2.0, "ccc": 1.0}, [0.3, 0.3, 0.4], reflux_ratio=3, distillate="0.3 mol/s"
    )
    known = packcol.simulate(case.replace({"bed.1.height": 1.5, "bed.2.height": 2.0}))
    targets = {path: known[path] for path in (TOP + "ccc", BOTTOM + "aaa")}
    found = packcol.design(case, ["bed.1.height", "bed.2.height"], targets, minimum=False)
    assert found.values == pytest.approx({"bed.1.height": 1.5, "bed.2.height": 2.0}, rel=1e-3)


def test_the_limit_that_governs_is_named():
    limits = [f"{ACETONE}>=0.5", "top.liquid.composition.ethanol <= 2 wt%", "summary.height<=1 m"]
    found = packcol.design(LAB, "bed.height", limits)
    assert found.governing == ["top.liquid.composition.ethanol <= 2 wt%"]
    assert 0.02 - 1e-7 < found.result["top.liquid.mass_fractions.ethanol"] <= 0.02


def test_the_diameter_for_a_fraction_of_flood_from_a_flooded_start():
    case = LAB.replace({"model.flooding": "olujic-1999", "total_reflux.flow": "50 kg/h"})
    found = packcol.design(case, "column.diameter", "summary.flood_fraction=70 %")
    again = packcol.simulate(case.replace(found.values))
    assert again.summary.flood_fraction == pytest.approx(0.7, rel=1e-5)


@pytest.mark.parametrize(
    ("case", "targets", "code", "words"),
    [
        (LAB, f"{ACETONE}=0.95", "target-out-of-reach", r"reached is 0\.79.*azeotrope"),
        (
            scrubber("12 mol/s"),
            f"{REMOVAL}>=99 %",
            "target-out-of-reach",
            r"(80|79\.99|80\.00)\d* %.*minimum liquid flow is 14\.[89]",
        ),
        (LAB, "bottom.liquid.flow=1 mol/s", "target-out-of-reach", "does not depend"),
        (LAB, [f"{ACETONE}>=0.7", "summary.height<=10 cm"], "targets-conflict", "which breaks"),
        (LAB, f"{ACETONE}>=0.01", "limits-never-govern", "every value"),
    ],
)
def test_what_cannot_be_met_says_why(case, targets, code, words):
    with pytest.raises(packcol.SolveError, match=words) as caught:
        packcol.design(case, "bed.height", targets)
    assert caught.value.code == code


@pytest.mark.parametrize(
    ("find", "targets", "words"),
    [
        ("bed.packing", f"{ACETONE}=0.7", "not a number"),
        ("bed.height", ACETONE, "PATH=VALUE"),
        ("bed.height", f"{ACETONE}=99", "between 0 and 1"),
        ("bed.height", "summary.hetp=4", "unit is missing"),
        ("bed.height", "summary.hept=4 cm", "hetp"),
        ("bed.height", "summary.flood_fraction=0.7", "undefined"),
        ("bed.height", [f"{ACETONE}=0.7", "summary.stages=4"], "too many"),
        (["bed.height", "column.diameter"], f"{ACETONE}=0.7", "as many targets"),
        (["bed.height", "bed.1.height"], [f"{ACETONE}=0.7", "summary.stages=4"], "twice"),
    ],
)
def test_a_bad_design_is_refused(find, targets, words):
    with pytest.raises(packcol.InputError, match=words):
        packcol.design(LAB.replace({"model.flooding": "none"}), find, targets)


@pytest.mark.parametrize(("flow", "minimum"), [("3 m3/h", True), ("3 m3/h", False), ("0.74 minimum", True)])
def test_a_pinch_is_not_passed_by_the_pressure_drop_of_an_absurd_bed(flow, minimum):
    case = packcol.load_case("acetone-scrubber").replace({"absorber.liquid.flow": flow})
    with pytest.raises(packcol.SolveError, match=r"pressure is [78]\d.*pinched.*compresses") as caught:
        packcol.design(case, "bed.height", "summary.removal.acetone >= 99 %", minimum=minimum)
    assert caught.value.code == "target-out-of-reach"


def test_purities_that_break_the_balance_do_not_ask_for_taller_beds():
    case = still({"light": 2.5, "heavy": 1.0}, [0.5, 0.5], reflux_ratio=4, distillate="0.4 mol/s")
    targets = {TOP + "light": 0.95, BOTTOM + "light": 0.05}
    with pytest.raises(packcol.SolveError, match="material balance") as caught:
        packcol.design(case, ["bed.1.height", "bed.2.height"], targets)
    assert "taller" not in str(caught.value)


def test_a_jump_of_the_hetp_is_traced_to_the_key_pair():
    target = "summary.hetp = 8 cm"
    with pytest.raises(packcol.SolveError, match=r"column\.keys"):
        packcol.design(LAB, "total_reflux.flow", target)
    keyed = LAB.replace({"column.keys": ["acetone", "ethanol"]})
    assert packcol.design(keyed, "total_reflux.flow", target).result.summary.hetp == pytest.approx(0.08, 1e-4)


def test_a_bare_ppb_in_a_liquid_names_the_basis_that_a_target_reads():
    with pytest.raises(packcol.InputError, match=r"under \[absorber\.liquid\]"):
        packcol.design(
            packcol.load_case("air-stripper"), "bed.height", "bottom.liquid.composition.benzene<5 ppb"
        )


def test_the_humidity_of_the_gas_that_leaves_can_be_a_target():
    case, path = packcol.load_case("air-stripper"), "summary.relative_humidity.outlet"
    found = packcol.design(case, "bed.height", {path: 0.9}, minimum=False)
    assert found.result[path] == pytest.approx(0.9, abs=1e-4)
