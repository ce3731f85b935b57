import json
import signal
import sys
import time

import pandas as pd
import pytest

from packcol.studies import workers
from packcol.studies.table import Journal
from tests.cli.command import run_command, start_process

ACETONE = "top.liquid.composition.acetone"


def sweep(*varied, more=()):
    return run_command(
        "sweep", "olano-ternary", *(part for text in varied for part in ("--vary", text)), *more
    )


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_a_sweep_reads_ranges_and_lists():
    varied = (
        "bed.height=1..100 cm:3:log",
        "column.pressure=0 barg..2 atm:2",
        "model.closure=heaviest, symmetric",
    )
    rows = sweep(*varied, more=["--json"]).json()
    assert [row["bed.height"] for row in rows[::4]] == pytest.approx([0.01, 0.1, 1.0])
    assert [row["top.vapor.pressure"] for row in rows[:4]] == [101325, 101325, 202650, 202650]
    assert [(row["model.closure"], row["error"]) for row in rows[:2]] == [
        ("heaviest", None),
        ("symmetric", None),
    ]


@pytest.mark.parametrize(
    "varied",
    [
        ["bed.height=-0.1..0.5 m:13"],
        ["model.closure=heaviest,symmetric"],
        ["total_reflux.bottom.acetone=10..1000 ppm:4:log", "title=$a^$,<blink>"],
        [
            "bed.height=0.1..0.5 m:7",
            "total_reflux.f_factor=0.1..9 Pa^0.5:8:log",
            "model.flooding=olujic-1999",
        ],
    ],
)
def test_a_sweep_writes_its_table_and_its_plot(tmp_path, varied):
    outcome = sweep(*varied, more=["--out", tmp_path, "--show", ACETONE, "--keep", "summary.stages"])
    assert outcome.status == 0, outcome.err
    assert names(tmp_path) == {"sweep.csv", "sweep.json", "sweep.png", "report.html"}
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert list(table)[len(varied) :] == [ACETONE, "summary.stages", "severities", "warnings", "error"]
    assert f"{table['summary.stages'].iloc[-1]:.4g}" in outcome.out
    assert ("cases failed" in outcome.out) == table["error"].notna().any()
    assert "<blink>" not in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("varied", "status", "words"),
    [
        ("bed.height=1..4:5", 2, "unit is missing"),
        ("bed.height=1,2", 2, "unit is missing"),
        ("bed.height=1 m..4 m", 2, "FROM..TO:COUNT"),
        ("bed.height=0 m..4 m:5:log", 2, "above zero"),
        ("bed.height=1 m..4 m:0", 2, "count"),
        ("bed.height=1 m..4 m:99999999999999", 2, "99,999,999,999,999 cases"),
        ("total_reflux.flow=1 kg/h..4 mol/s:5", 2, "different kinds"),
        ("bed.height=-2 m..-1 m:5", 2, "more than zero"),
        ("column.heat_loss=5 kW..6 kW:5", 3, "runs dry"),
    ],
)
def test_a_bad_sweep_writes_nothing(tmp_path, varied, status, words):
    outcome = sweep(varied, more=["--out", tmp_path])
    assert (outcome.status, outcome.out, names(tmp_path)) == (status, "", set())
    assert words in outcome.err


@pytest.mark.skipif(sys.platform == "win32", reason="a signal cannot be sent to one process")
def test_ctrl_c_stops_a_long_sweep_and_keeps_its_work(tmp_path):
    arguments = (
        "sweep",
        "olano-ternary",
        "--vary",
        "bed.height=0.1..9 m:4000000",
        "--workers",
        2,
        "--out",
        tmp_path,
    )
    with start_process(*arguments) as process:
        while not list(tmp_path.glob("*/*.npz")) and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert names(tmp_path) == {"sweep.csv.unfinished"}


def test_a_design_gives_its_value_and_a_case_that_repeats_it(tmp_path):
    arguments = ("design", "olano-ternary", "--find", "bed.height", "--target", f"{ACETONE}>=70 %")
    found = run_command(*arguments, "--json", "--out", tmp_path).json()
    assert found["values"] == {"bed.height": found["value"]}
    again = run_command("run", tmp_path / "designed.toml", "--json").json()
    assert again["top"] == found["result"]["top"]
    assert again["top"]["liquid"]["composition"]["acetone"] == pytest.approx(0.7)
    assert f"{1000 * found['value']:.2f}" in run_command(*arguments).out


def test_a_design_out_of_reach_exits_3(tmp_path):
    outcome = run_command(
        "design", "olano-ternary", "--find", "bed.height", "--target", f"{ACETONE}=0.9", "--out", tmp_path
    )
    assert (outcome.status, outcome.out, names(tmp_path)) == (3, "", set())
    assert "azeotrope" in outcome.err


def test_a_comparison_lists_every_set(tmp_path):
    outcome = run_command("compare", "olano-ternary", "--out", tmp_path)
    assert names(tmp_path) == {"compare.json", "compare.csv", "compare.png", "report.html"}
    entries = json.loads((tmp_path / "compare.json").read_text())
    assert all(entry["transfer"] in outcome.out for entry in entries)
    assert "olano-1995 (this case)" in outcome.out


def test_compare_only_names_the_numbers_that_a_set_lacks():
    errors = {
        e["transfer"]: e.get("error") for e in run_command("compare", "acetone-scrubber", "--json").json()
    }
    assert errors["cornell-1960"] == "needs values of psi, phi"


def test_uncertainty_reports_intervals_and_a_confident_design(tmp_path):
    outcome = run_command(
        *("uncertainty", "olano-ternary", "--samples", 40, "--out", tmp_path, "--confidence", "90 %"),
        *("--spread", "model.constants.coefficient=15 %", "--spread", "column.pressure=0.9 bar..1 bar"),
        *("--find", "bed.height", "--target", f"{ACETONE}>=0.6"),
    )
    assert outcome.status == 0, outcome.err
    assert {"band.png", "shares.png", "intervals.png", "confidence.png", "samples.csv"} < names(tmp_path)
    study = json.loads((tmp_path / "uncertainty.json").read_text())
    assert study["design"]["value"] > study["design"]["nominal"]
    assert "With 90 % confidence" in outcome.out
    assert pd.read_csv(tmp_path / "samples.csv")["column.pressure"].between(0.9e5, 1e5).all()


def test_a_resumed_sweep_says_how_many_cases_it_kept(tmp_path, monkeypatch):
    add, more = Journal.add, ["--out", tmp_path, "--workers", 1, "--json"]

    def add_and_stop(journal, start, block):
        add(journal, start, block)
        raise OSError("The disk is full")

    monkeypatch.setattr(workers, "_MAX_BATCHED_CHUNK", 2)
    with monkeypatch.context() as patch:
        patch.setattr(Journal, "add", add_and_stop)
        assert "Resuming" not in sweep("bed.height=0.1..0.5 m:40", more=more).err
    assert (
        "Resuming the sweep: 2 of its 40 cases are kept" in sweep("bed.height=0.1..0.5 m:40", more=more).err
    )
