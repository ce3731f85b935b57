import math

import pytest

from packcol import Case
from tests.case.samples import ABSORBER as A
from tests.case.samples import DISTILLATION as D
from tests.case.samples import TOTAL_REFLUX as T
from tests.case.samples import case_of, faults_of

BOTTOM = "total_reflux/bottom"
NAMES = "mixture/components"


@pytest.mark.parametrize(
    ("text", "changes", "key", "advice"),
    [
        (T, {"bed/0/height": 3}, "bed.1.height", '"3 m"'),
        (T, {"bed/0/height": "3"}, "bed.1.height", "unit is missing"),
        (T, {"bed/0/height": "3 kg/h"}, "bed.1.height", "not a length"),
        (T, {"bed/0/height": "-3 m"}, "bed.1.height", "more than zero"),
        (T, {"bed/0/height": "1e9 m"}, "bed.1.height", "too large"),
        (T, {"bed/0/height": "inf m"}, "bed.1.height", "finite"),
        (T, {"bed/0/height": None}, "bed.1.height", "missing"),
        (T, {"bed/0/height": None, "bed/0/hieght": "3 m"}, "bed.1.hieght", '"height"'),
        (T, {"bed/0/HEIGHT": "3 m"}, "bed.1.HEIGHT", "second time"),
        (T, {"bed/0/transfer_factor": True}, "bed.1.transfer_factor", "a number"),
        (T, {"bed/0/transfer_factor": math.nan}, "bed.1.transfer_factor", "finite"),
        (T, {"bed/0/transfer_factor": 10**400}, "bed.1.transfer_factor", "a number"),
        (T, {"bed/0/inactive_height": "1 m"}, "bed.1.inactive_height", "leaves nothing"),
        (T, {"bed/0/distributor_pressure_drop": "1 mbarg"}, "bed.1.distributor_pressure_drop", "gauge"),
        (T, {"bed/0/packing": "Melapak 250Y"}, "bed.1.packing", "Mellapak"),
        (T, {"bed/0/model/tolerance": 1e-3}, "bed.1.model.tolerance", "whole column"),
        (
            T,
            {"bed/0/hetp": {"f_factor": ["1 Pa^0.5"], "values": ["1 m", "2 m"]}},
            "bed.1.hetp",
            "one value for each",
        ),
        (T, {"bed/0/heat_loss": "1 W"}, "bed.1.heat_loss", "column table"),
        (T, {"bed": [{"height": "1 m"}] * 51}, "bed", "at most 50"),
        (T, {"bed": []}, "bed", "at least 1"),
        (T, {"column": None}, "column", "diameter, pressure"),
        (T, {"column/pressure": "-2 bar"}, "column.pressure", "more than zero"),
        (T, {"column/pressure": "-2 barg"}, "column.pressure", "range is -1.01325 to"),
        (T, {"format": 2, "novelty": 1}, "format", "newer"),
        (T, {"mixture/activity": "wilsn"}, "mixture.activity", '"wilson"'),
        (T, {NAMES: ["acetone", "methanol", "ethanol", "tolune"]}, "mixture.components.4", "toluene"),
        (T, {NAMES: ["acetone", "methanol", "ethanol", "EtOH"]}, "mixture.components.4", "same chemical"),
        (T, {NAMES: ["acetone", "methanol", "ethanol", "Ethanol"]}, "mixture.components.4", "twice"),
        (T, {NAMES: [f"c{i}" for i in range(25)]}, "mixture.components", "at most 24"),
        (
            T,
            {"mixture/relative_volatility": {"acetone": 2}},
            "mixture.relative_volatility",
            "methanol, ethanol",
        ),
        (T, {"mixture/equilibrium": {"x": [0, 1], "y": [0, 1]}}, "mixture.equilibrium", "two components"),
        (D, {"mixture/equilibrium": {"x": [1, 0], "y": [0, 1]}}, "mixture.equilibrium.x", "rise"),
        (T, {"model/transfer": "olano-1959"}, "model.transfer", "olano-1995"),
        (T, {"model/area": "nomnal"}, "model.area", '"nominal"'),
        (T, {f"{BOTTOM}/ethanol": "6 kg"}, "total_reflux.bottom.ethanol", '"2 mg/L"'),
        (T, {"model/kga": "1 1/s"}, "model.kga", "kGa or KGa"),
        (T, {"model": {"HOG": "1 m", "kL": "1e-4 m/s"}}, "model.kL", "conflicts with HOG"),
        (T, {"model/tolerance": 1e-13}, "model.tolerance", "1e-11"),
        (T, {"model/energy": "isothermal"}, "model.energy", "absorber"),
        (T, {f"{BOTTOM}/ethanol": 0.5}, "total_reflux.bottom", "add up to 0.9,"),
        (T, {f"{BOTTOM}/ethanol": 60}, "total_reflux.bottom.ethanol", '"12 %"'),
        (T, {f"{BOTTOM}/ethanol": -0.1}, "total_reflux.bottom.ethanol", "negative"),
        (T, {f"{BOTTOM}/ethanol": "60 wt%"}, "total_reflux.bottom", "mixes mole and mass"),
        (T, {f"{BOTTOM}/ethanol": "60 vol%"}, "total_reflux.bottom", "only in a gas"),
        (T, {f"{BOTTOM}/Ethanol": 0.6}, "total_reflux.bottom.Ethanol", "again"),
        (T, {f"{BOTTOM}/ethanl": 0.6}, "total_reflux.bottom.ethanl", '"ethanol"'),
        (T, {BOTTOM: [0.5, 0.5]}, "total_reflux.bottom", "2 entries for 3"),
        (T, {BOTTOM: ["rest", "rest", 0.1]}, "total_reflux.bottom", "Only one"),
        (T, {BOTTOM: ["rest", 0.6, 0.6]}, "total_reflux.bottom", "leaves nothing"),
        (T, {"total_reflux/duty": "1 W"}, "total_reflux.duty", "conflicts with flow"),
        (T, {"total_reflux/flow": None}, "total_reflux", "f_factor"),
        (T, {"total_reflux": None}, "", "total_reflux, distillation, absorber"),
        (T, {"draw": [{"below_bed": 1, "flow": "1 kg/h", "phase": "liquid"}]}, "draw", "distillation"),
        (T, {"runs/set": {"bed.hieght": "H"}}, "runs.set.bed.hieght", '"height"'),
        (D, {"distillation/boilup_ratio": 2}, "distillation", "has 3"),
        (D, {"distillation/reflux_ratio": None}, "distillation", "has 1"),
        (D, {"distillation/reboiler": "none"}, "distillation", "takes 1"),
        (
            D,
            {"distillation": {"reflux_ratio": 3, "condenser": "none"}},
            "distillation.reflux_ratio",
            "condenser",
        ),
        (
            D,
            {"distillation": {"distillate": "1 kg/h", "bottoms": "1 kg/h"}},
            "distillation.bottoms",
            "conflicts",
        ),
        (
            D,
            {"distillation": {"bottoms_purity": [0.1, 0.9]}},
            "distillation.bottoms_purity",
            "not independent",
        ),
        (
            D,
            {"distillation/distillate_purity/methanol": 99.5},
            "distillation.distillate_purity.methanol",
            "99.5 %",
        ),
        (D, {"feed": None}, "distillation", "no feed"),
        (D, {"feed/0/flow": "0 mol/s"}, "feed.1.flow", "No feed has any flow"),
        (D, {"feed/0/below_bed": 3}, "feed.1.below_bed", "only 2 beds"),
        (D, {"feed/0/below_bed": 1.5}, "feed.1.below_bed", "whole number"),
        (D, {"feed/0/vapor_fraction": 0}, "feed.1.vapor_fraction", "conflicts with q"),
        (D, {"sample/0/height": "2.5 m"}, "sample.1.height", "above the top"),
        (D, {"sample/0/bed": None}, "sample.1.bed", "which bed"),
        (D, {"pair/0/wilson": {"a12": 325, "a21": 1}}, "pair.1.wilson.a12", "energy"),
        (D, {"pair/0/nrtl/alpha": None}, "pair.1.nrtl.alpha", "missing"),
        (D, {"pair": [{"components": ["water", "methanol"]}] * 2}, "pair.2.components", "repeats pair 1"),
        (D, {"component/methnol/phase": "gas"}, "component.methnol", '"methanol"'),
        (D, {"component/water/henry": 0.2}, "component.water.henry", "convention"),
        (D, {"packing/M250.Y/void_fraction": 97}, "packing.M250.Y.void_fraction", "95 %"),
        (A, {"absorber/liquid/composition/air": "5 ppm"}, "absorber.liquid.composition", "ambiguous"),
        (A, {"absorber/liquid/composition/NaOH": None}, "reaction.1.reagent", "holds none"),
        (A, {"absorber/liquid/temperature": "20 K"}, "absorber.liquid.temperature", "too small"),
        (A, {"absorber/gas_to_liquid": 30}, "absorber.gas_to_liquid", "conflicts"),
        (A, {"absorber/gas/flow": None}, "absorber.gas.flow", "gas_to_liquid"),
        (A, {"model/flux": "olano-asano"}, "model.flux", "maxwell-stefan"),
    ],
)
def test_one_slip_gives_one_fault_with_its_key_and_fix(text, changes, key, advice):
    (fault,) = faults_of(case_of, text, changes)
    assert fault.key == key
    assert advice in str(fault)


def test_all_faults_come_at_once():
    changes = {
        "column/diameter": 3,
        "bed/0/packing": "Melapak 250Y",
        "bed/0/height": "-1 m",
        "model/transfer": "ondo-1968",
        "total_reflux/flow": "1 m",
        f"{BOTTOM}/acetone": 0.5,
        NAMES: ["acetone", "methanol", "ethanol", "tolune"],
    }
    assert len(faults_of(case_of, T, changes)) == len(changes)


def test_a_message_holds_no_control_characters():
    faults = faults_of(case_of, T, {"column/\x1b[2J": "\x1b[31m", "bed/0/height": "3 \x07"})
    assert all(str(fault).isprintable() for fault in faults)


def test_nonsense_in_place_of_a_dict_is_refused():
    circular = {}
    circular["model"] = {"constants": circular}
    for contents in (
        None,
        [],
        "text",
        circular,
        {i: i for i in range(1000)},
        {f"k{i}": 1 for i in range(200)},
    ):
        assert 0 < len(faults_of(Case.from_dict, contents)) <= 100
