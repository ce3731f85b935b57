"""The commands run, examples, list, vle, properties and schema."""

import tomllib
from importlib import import_module
from pathlib import Path

import jsonschema
import pandas as pd
import pytest

import packcol
from tests.cli.command import run_command
from tests.helpers import row_of, solved


def test_json_is_the_result_in_si_whatever_the_units():
    outcome = run_command("run", "olano-ternary", "--json", "--units", "US", "--set", "bed.height=55 mm")
    assert outcome.json() == solved("olano-ternary", bed__height="55 mm").to_dict()


def test_out_writes_the_result_its_profile_the_plots_and_the_page(tmp_path):
    outcome = run_command("run", "olano-binary", "--out", tmp_path, "--json")
    plots = ("column", "composition", "path", "temperature", "flow", "flux", "resistance", "hydraulics")
    plots += ("operating",)
    names = {"result.json", "profile.csv", "loads.csv", "report.html", *(f"{name}.png" for name in plots)}
    assert {path.name for path in tmp_path.iterdir()} == names
    result = packcol.load_result(tmp_path)
    assert result.to_dict() == outcome.json()
    table = pd.read_csv(tmp_path / "profile.csv")
    pd.testing.assert_frame_equal(table, result.profile, rtol=1e-10, atol=0)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["olano-ternery"], 2, 'Did you mean "olano-ternary"'),
        (["olano-ternary", "--set", "bed.height=2"], 2, "height"),
        (["olano-ternary", "--set", "nonsense"], 2, "KEY=VALUE"),
        (["olano-ternary", "--units", "cgs"], 2, "case, si, metric, us"),
        (["olano-ternary", "--bogus"], 2, "--bogus"),
        (["\x1b[2J.toml"], 2, r"\x1b[2J"),
        (
            ["olano-ternary", "--set", "column.heat_loss=5 kW", "--set", "total_reflux.flow=0.1 kg/h"],
            3,
            "condenses all the vapor",
        ),
    ],
)
def test_a_failure_names_its_cause_and_writes_nothing(tmp_path, arguments, status, cause):
    outcome = run_command("run", *arguments, "--json", "--out", tmp_path / "out")
    assert (outcome.status, outcome.out) == (status, "")
    assert cause in outcome.err
    assert not list(tmp_path.iterdir())


def test_the_case_file_is_not_overwritten(tmp_path):
    path, text = tmp_path / "vle.json", run_command("examples", "olano-binary").out
    path.write_text(text)
    outcome = run_command("vle", path, "--out", tmp_path)
    assert (outcome.status, outcome.out, path.read_text()) == (2, "", text)


def wrapped_interrupt():
    error = SystemError("returned a result with an exception set")
    error.__cause__ = KeyboardInterrupt()
    return error


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (wrapped_interrupt(), 130, "interrupted"),
        (KeyError("a"), 1, "defect"),
    ],
)
def test_ctrl_c_and_defects_give_no_traceback(monkeypatch, error, status, message):
    def simulate(case):
        raise error

    monkeypatch.delenv("PACKCOL_DEBUG", raising=False)
    monkeypatch.setattr(import_module("packcol.studies.simulate"), "simulate", simulate)
    outcome = run_command("run", "olano-ternary")
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err


def test_a_printed_example_is_a_case_that_the_schema_accepts():
    assert {"olano-binary", "olano-ternary"} <= {
        each["name"] for each in run_command("examples", "--json").json()
    }
    contents = tomllib.loads(run_command("examples", "olano-binary").out)
    assert packcol.Case.from_dict(contents) == packcol.load_case("olano-binary")
    jsonschema.validate(contents, run_command("schema").json())


def listed(*arguments):
    return [entry["name"] for entry in run_command("list", *arguments, "--json").json()]


def test_the_catalogs_and_their_filters():
    assert len(listed("packings")) >= 120
    assert all("Pall" in name and "metal" in name for name in listed("packings", "METAL", "pall"))
    assert listed("packings", "M250.Y") == listed("packings", "mellapak 250y") == ["Mellapak 250Y"]
    assert listed("packings", "no such thing") == []
    assert "olano-1995" in listed("correlations", "gauze")
    assert "onda-1968" not in listed("correlations", "gauze")
    assert run_command("list", "pakings").status == 2


def test_an_entry_is_shown_in_full():
    text = run_command("list", "packings", "Mellapak 250Y", "--units", "us").out
    assert row_of(text, "specific_area")[:2] == ["76.2", "ft2/ft3"]
    assert row_of(run_command("list", "correlations", "olano-1995").out, "coefficient")[0] == "0.083"
    assert all("Name one" in run_command("list", name).out for name in ("packings", "correlations"))


def test_vle_finds_the_azeotrope_of_ethanol_and_water(tmp_path):
    (azeotrope,) = run_command("vle", "ethanol-water", "--json").json()["azeotropes"]
    assert azeotrope["composition"]["ethanol"] == pytest.approx(0.894, abs=0.01)
    text = run_command("vle", "ethanol-water", "--out", tmp_path).out
    assert float(row_of(text, "water")[-1]) == pytest.approx(100, abs=0.1)
    assert "azeotrope" in text
    assert {path.name for path in tmp_path.iterdir()} == {"vle.json", "vle.csv", "vle-1.png", "report.html"}
    assert "Solutes, at infinite dilution" in run_command("vle", "air-stripper").out


def test_properties_at_a_temperature():
    text = run_command("properties", "methanol-water", "--temperature", "20 degC").out
    viscosity = row_of(text[text.index("water (7732-18-5)") :], "liquid_viscosity")
    assert (float(viscosity[0]), viscosity[1]) == (pytest.approx(1.002, rel=0.02), "mPa")
    assert [
        run_command("properties", "methanol-water", "--temperature", t).status for t in ("20", "5 K")
    ] == [2, 2]


def test_a_case_typed_in_weight_per_cent_is_shown_by_mass_too():
    assert "mass fraction" not in run_command("run", "methanol-water").out
    outcome = run_command("run", "methanol-water", "--set", "feed.composition.methanol=50 wt%")
    assert "0.5000" in next(line for line in outcome.out.splitlines() if "methanol [mass fraction]" in line)


def test_a_purity_out_of_reach_keeps_its_basis():
    purity = "distillation.distillate_purity.methanol=99.5 wt%"
    outcome = run_command(
        *("run", "methanol-water", "--set", "distillation.reflux_ratio=None", "--set", purity),
        *("--set", "distillation.distillate=600 kg/h"),
    )
    assert outcome.status == 3 and "= 0.995 by mass" in outcome.err


def test_the_manual_names_every_command():
    manual = (Path(__file__).parents[2] / "docs" / "command.md").read_text(encoding="utf-8")
    assert [
        name for name in import_module("packcol.cli.main").COMMANDS if f"`packcol {name}" not in manual
    ] == []


def test_the_help_cuts_no_description_short(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shown = run_command("--help").out
    assert "packcol run olano-ternary" in shown
    commands = " ".join(shown.partition("Commands:")[2].split())
    assert "with its method and range." in commands
    assert "..." not in commands
