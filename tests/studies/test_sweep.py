import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import packcol
from packcol.studies import table as table_module
from packcol.studies import workers

CASE = packcol.load_case("olano-ternary")
TOP = "top.liquid.composition.acetone"
HEIGHTS = np.linspace(0.05, 0.5, 300)


def test_a_grid_has_its_inputs_in_si_every_output_and_no_errors():
    table = packcol.sweep(
        CASE, {"bed.height": ["10 cm", 0.2], "total_reflux.flow": ["0.36 kg/h", "0.72 kg/h"]}
    )
    assert table["bed.height"].tolist() == [0.1, 0.1, 0.2, 0.2]
    assert table["total_reflux.flow"].tolist() == pytest.approx([1e-4, 2e-4] * 2)
    assert table["error"].tolist() == [None] * 4
    single = packcol.simulate(CASE.replace({"bed.height": 0.2, "total_reflux.flow": 1e-4}))
    for path in (TOP, "summary.hetp", "beds.1.stages", "duties.reboiler", "summary.ntu_og.acetone"):
        assert table[path][2] == pytest.approx(single[path], rel=1e-9)


def test_rows_do_not_depend_on_the_order_or_the_workers():
    order = np.random.default_rng(1).permutation(len(HEIGHTS))
    plain = packcol.sweep(CASE, {"bed.height": HEIGHTS}, workers=1)
    shuffled = packcol.sweep(CASE, pd.DataFrame({"bed.height": HEIGHTS}).iloc[order], workers=3)
    pd.testing.assert_frame_equal(shuffled.sort_index(), plain, check_exact=True)


def test_listed_cases_keep_what_they_leave_out_and_failures_stop_nothing():
    rows = [
        {"bed.height": "-1 m"},
        {"column.heat_loss": "5 kW"},
        {"bed.height": 0.1, "model.energy": "balance"},
    ]
    table = packcol.sweep(CASE, rows)
    assert "bed.1.height" in table["error"][0]
    assert "dry" in table["error"][1]
    assert table["error"][2] is None
    assert table["bed.height"].tolist() == [-1, 0.165, 0.1]
    assert table[TOP].isna().tolist() == [True, True, False]


def test_a_flooded_row_says_so():
    case = CASE.replace({"model.flooding": "olujic-1999"})
    grid = {"total_reflux.f_factor": [0.2, 0.3, 20.0]}
    assert packcol.sweep(case, grid)["warnings"].tolist() == [None, None, "flooded"]
    assert packcol.sweep(case, grid, all_warnings=True)["warnings"][2].startswith("flooded ")


def test_outputs_are_chosen_by_path_or_pattern():
    table = packcol.sweep(CASE, {"bed.height": [0.1]}, outputs=["summary.hetp", "*.vapor.flow"])
    assert list(table) == [
        "bed.height",
        "top.vapor.flow",
        "bottom.vapor.flow",
        "summary.hetp",
        "severities",
        "warnings",
        "error",
    ]
    with pytest.raises(packcol.InputError, match="summary.hetp"):
        packcol.sweep(CASE, {"bed.height": [0.1]}, outputs="summary.hept")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"bed.height": range(10**6), "column.pressure": range(10**6)}, "1,000,000,000,000 cases"),
        ({"bed.hieght": [1]}, "height"),
        ({"bed.height": []}, "no values"),
        ({"bed.height": [1], "bed.1.height": [2]}, "again"),
        ({}, "Nothing is varied"),
        ([1, 2], "neither"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_starts(inputs, words):
    with pytest.raises(packcol.InputError, match=words):
        packcol.sweep(CASE, inputs)


def test_a_large_table_lives_in_a_file_and_can_still_be_changed(monkeypatch):
    expected = packcol.sweep(CASE, {"bed.height": HEIGHTS})
    monkeypatch.setattr(table_module, "MAX_BYTES_IN_MEMORY", 1000)
    table = packcol.sweep(CASE, {"bed.height": HEIGHTS})
    pd.testing.assert_frame_equal(table, expected, check_exact=True)
    table.loc[0, TOP] = 7.0
    assert table[TOP][0] == 7.0


def test_a_full_temporary_folder_is_named(monkeypatch):
    def full():
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(table_module, "MAX_BYTES_IN_MEMORY", 1000)
    monkeypatch.setattr(table_module.tempfile, "TemporaryFile", full)
    with pytest.raises(packcol.InputError, match="No space left.*TMPDIR"):
        packcol.sweep(CASE, {"bed.height": HEIGHTS})


@pytest.mark.parametrize("name", ["table.csv", "table.parquet"])
def test_the_file_holds_the_table(tmp_path, name):
    grid = {"title": ['=1+1, "x"', "plain"], "bed.height": [-1.0, 0.1, 0.2, 0.3]}
    table = packcol.sweep(CASE, grid, out=tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    is_csv = name.endswith("csv")
    read = pd.read_csv(tmp_path / name) if is_csv else pd.read_parquet(tmp_path / name)
    assert list(read) == list(table)
    pd.testing.assert_frame_equal(read.iloc[:, 1:-3], table.iloc[:, 1:-3], rtol=1e-12, atol=0)
    assert read["title"][0] == "'" * is_csv + '=1+1, "x"'
    assert read["error"][0] == table["error"][0]


def test_an_interrupted_sweep_resumes_and_no_other_does(tmp_path, monkeypatch):
    out, solved, solve = tmp_path / "table.csv", [], workers.solve_block

    def until_interrupted(case, axes, *more):
        if len(solved) == 100:
            solved.append("interrupted")
            raise KeyboardInterrupt
        solved.extend(axes[0].numbers)
        return solve(case, axes, *more)

    monkeypatch.setattr(workers, "_MAX_BATCHED_CHUNK", 50)
    monkeypatch.setattr(workers, "solve_block", until_interrupted)
    with pytest.raises(KeyboardInterrupt):
        packcol.sweep(CASE, {"bed.height": HEIGHTS}, workers=1, out=out)
    assert not out.exists()
    for case, heights in ((CASE, HEIGHTS * 1.01), (CASE.replace({"column.heat_loss": 1}), HEIGHTS)):
        with pytest.raises(packcol.InputError, match="different sweep"):
            packcol.sweep(case, {"bed.height": heights}, out=out)
    table = packcol.sweep(CASE, {"bed.height": HEIGHTS}, workers=1, out=out)
    assert solved == [*HEIGHTS[:100], "interrupted", *HEIGHTS[100:]]
    pd.testing.assert_frame_equal(table, packcol.sweep(CASE, {"bed.height": HEIGHTS}), check_exact=True)


def test_a_killed_sweep_resumes_even_with_a_damaged_part(tmp_path):
    out, grid = tmp_path / "table.parquet", {"bed.height": np.linspace(0.01, 0.05, 20_000)}
    script = (
        "import sys, numpy, packcol; packcol.sweep(packcol.load_case('olano-ternary'),"
        "{'bed.height': numpy.linspace(0.01, 0.05, 20_000)}, workers=1, out=sys.argv[1])"
    )
    with subprocess.Popen([sys.executable, "-c", script, str(out)]) as process:
        while len(parts := sorted(tmp_path.glob("*/*.npz"))) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert not out.exists()
    parts[0].write_bytes(parts[0].read_bytes()[:1000])
    table = packcol.sweep(CASE, grid, out=out)
    assert pd.read_parquet(out)["bed.height"].tolist() == grid["bed.height"].tolist()
    assert (np.diff(table[TOP]) > 0).all()
