import json
import math

import numpy as np
import pytest

import packcol
from packcol.results.measured_error import typical_error
from packcol.studies.sampling import draw, latin_hypercube, measured_sources
from tests.studies.textbook import colburn_height, scrubber

LAB = packcol.load_case("olano-ternary").replace({"uncertainty.correlations": "exact"})
UNITS = "summary.ntu_og.solute"
Z95, Z975 = 1.6449, 1.96


def log_sd(relative_sd):
    return math.sqrt(math.log1p(relative_sd**2))


def test_a_product_of_two_lognormals_has_their_interval_and_fractions_of_variance():
    spread = {"bed.transfer_factor": "10 %", "model.HOG": "5 %", "column.diameter": "5 cm"}
    study = packcol.uncertainty(scrubber(), spread, samples=400, outputs=UNITS)
    found, width = study.outputs[UNITS], math.hypot(log_sd(0.1), log_sd(0.05))
    assert list(study.outputs) == [UNITS]
    assert found["nominal"] == pytest.approx(6, rel=1e-3)
    assert [found["low"], found["high"]] == pytest.approx(6 * np.exp([-Z975 * width, Z975 * width]), rel=0.03)
    assert list(found["shares"]) == list(spread)
    assert list(found["shares"].values()) == pytest.approx([0.8, 0.2, 0.0], abs=0.02)


def test_the_confident_height_is_that_of_the_slow_fifth_percentile():
    study = packcol.uncertainty(
        scrubber(),
        {"bed.transfer_factor": "20 %"},
        find="bed.height",
        targets="summary.removal.solute>=0.95",
        samples=60,
    )
    height = colburn_height(0.95, 20)
    assert study.design["nominal"] == pytest.approx(height, rel=1e-3)
    assert study.design["value"] == pytest.approx(height * math.exp(Z95 * log_sd(0.2)), rel=0.02)
    assert study.design["nominal_confidence"] == pytest.approx(0.5, abs=0.02)
    assert "few-samples" in [warning["code"] for warning in study.warnings]


def test_a_limit_from_above_takes_the_low_tail():
    study = packcol.uncertainty(
        LAB, {"bed.transfer_factor": "10 %"}, find="bed.height", targets="summary.stages<=4", samples=100
    )
    assert study.design["value"] == pytest.approx(
        study.design["nominal"] / math.exp(Z95 * log_sd(0.1)), rel=0.01
    )


def test_a_confidence_out_of_reach_says_what_can_be_had():
    with pytest.raises(packcol.SolveError, match=r"best that can be reached is [5-8]\d"):
        packcol.uncertainty(
            LAB,
            {"column.pressure": "20 %"},
            find="bed.height",
            targets="top.liquid.composition.acetone>=0.78",
            samples=40,
        )


def test_a_seed_repeats_whatever_the_workers_and_the_case_file_holds_it():
    case = LAB.replace({"uncertainty.spread": {"total_reflux.flow": "5 %", "bed.height": ["16 cm", "17 cm"]}})
    case = packcol.Case.from_dict(case.replace({"uncertainty.samples": 50}).to_dict())
    first, again = (packcol.uncertainty(case, workers=workers).to_dict() for workers in (1, 3))
    assert json.dumps(first, allow_nan=False) == json.dumps(again)
    assert packcol.uncertainty(case, seed=1).outputs != first["outputs"]
    assert first["outputs"]["summary.height"]["low"] == pytest.approx(0.16025, abs=1e-5)
    band, top = first["band"]["x.acetone"], first["outputs"]["top.liquid.composition.acetone"]
    assert [band["low"][0], band["high"][0]] == pytest.approx([0.1, 0.1])
    assert [band["low"][-1], band["high"][-1]] == pytest.approx([top["low"], top["high"]])


def test_a_multiple_of_the_minimum_is_resolved_once():
    study = packcol.uncertainty(scrubber("1.5 minimum"), {"bed.transfer_factor": "10 %"}, samples=20)
    flow = study.outputs["top.liquid.flow"]
    assert [flow["low"], flow["high"]] == pytest.approx([1.5 * study.result.summary.minimum_liquid_flow] * 2)


def test_failed_cases_are_counted_and_told():
    study = packcol.uncertainty(LAB, {"column.heat_loss": (0, 400)}, samples=40)
    assert 0 < study.failed == study.table["error"].notna().sum() < 40
    assert "samples-failed" in [warning["code"] for warning in study.warnings]


def test_a_measured_error_scales_the_beds_factor_and_a_missing_one_is_told():
    entry = {
        "correlation": "made-up",
        "scope": "a test",
        "beds": [1],
        "points": 9,
        "data_sets": ["one", "another"],
        "fitted": False,
        "note": "",
    }
    sources, notices = measured_sources(
        [
            {**entry, "role": "transfer", "quantity": "HETP", "log_sd": 0.3, "log_bias": -0.4},
            {**entry, "role": "pressure_drop", "quantity": "pressure drop", "log_sd": None, "log_bias": None},
        ]
    )
    (axis,) = draw(LAB.replace({"bed.transfer_factor": 0.8}), sources, latin_hypercube(1, 1000, 0))
    assert axis.path == "bed.1.transfer_factor"
    assert [np.median(axis.numbers), np.log(axis.numbers).std()] == pytest.approx([0.8, 0.5], rel=0.01)
    assert [notice.code for notice in notices] == ["error-not-measured"]


@pytest.mark.parametrize(("path", "warns"), [("bed.height", True), ("bed.transfer_factor", False)])
def test_a_stated_spread_stands_in_for_an_error_that_was_not_measured(path, warns):
    study = packcol.uncertainty(packcol.load_case("olano-binary"), {path: "10 %"}, samples=20)
    assert ("error-not-measured" in [warning["code"] for warning in study.warnings]) == warns


@pytest.mark.parametrize(
    ("spread", "words"),
    [
        (None, "Nothing is uncertain"),
        ({"bed.hieght": "5 %"}, "height"),
        ({"bed.height": "5 kg"}, "length"),
        ({"bed.height": "-5 %"}, "zero or more"),
        ({"bed.height": ("2 m", "1 m")}, "rising"),
        ({"bed.packing": "5 %"}, "no number"),
        ({"column.heat_loss": "5 %"}, "means nothing"),
    ],
)
def test_a_bad_spread_is_refused(spread, words):
    with pytest.raises(packcol.InputError, match=words):
        packcol.uncertainty(LAB, spread)


def test_a_small_error_from_few_studies_is_widened_and_told():
    entry = {"correlation": "made-up", "role": "transfer", "quantity": "HETP", "beds": [1], "points": 8}
    entry |= {"log_sd": 0.02, "log_bias": 0.0, "note": ""}
    (one,), (notice,) = measured_sources([entry | {"data_sets": ["a"]}])
    (many,), notices = measured_sources([entry | {"data_sets": list(map(str, range(1000)))}])
    assert 0.1 < one.parameters[0] < typical_error("transfer")
    assert notice.code == "error-from-one-study"
    assert "2 %, rests on 8 points" in notice.message
    assert many.parameters[0] == pytest.approx(0.02, rel=0.1)
    assert not notices


def test_a_catalog_packing_needs_no_stated_spread():
    case = packcol.load_case("acetone-scrubber")
    (entry,) = [entry for entry in packcol.simulate(case).model.measured_error if entry.role == "transfer"]
    found = packcol.uncertainty(case, samples=100).outputs["summary.htu_og.acetone"]
    # It rests on one study, so its own error is widened toward that of the defaults as a whole.
    width = math.log(found["high"] / found["low"]) / (2 * Z975)
    assert math.hypot(entry.log_sd, entry.log_bias) < width < typical_error("transfer")
    assert next(iter(found["shares"])).startswith(entry.correlation)


def test_a_spread_that_is_one_number_is_refused():
    with pytest.raises(packcol.InputError, match="must be a dict by path"):
        packcol.uncertainty(LAB, 0.05)
