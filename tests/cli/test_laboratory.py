import csv
import shutil

import pytest

import packcol
from tests.cli.command import run_command
from tests.lab.rigs import CASES, LAB_TABLE, absorber, simulated

FIND = ("--find", "model.constants.coefficient=0.12", "re_exponent")


@pytest.fixture(autouse=True)
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "lab-runs.toml", "still.toml")
    (tmp_path / "runs.csv").write_text(LAB_TABLE.read_text().replace("R01", "=1+1").replace("R02", "<b>$_$"))
    return tmp_path


def test_the_documents_have_their_promised_shapes():
    run = run_command("runs", "still.toml", "runs.csv", "--json").json()["runs"][0]
    assert run["predicted"] == pytest.approx(run["measured"], rel=0.02)
    run = run_command("reduce", "still.toml", "runs.csv", "--json").json()["runs"][0]
    assert run["label"] == "=1+1"
    assert run["values"]["hetp"] * run["values"]["stages"] == pytest.approx(0.055)
    found = run_command("fit", "still.toml", "runs.csv", *FIND, "--json").json()["parameters"]
    assert abs(found["re_exponent"]["value"] - 0.5) < 2 * found["re_exponent"]["stderr"] < 0.03


@pytest.mark.parametrize(
    ("command", "table", "pictures"),
    [
        (["runs"], "comparison.csv", {"parity"}),
        (["reduce"], "reduced.csv", {"hetp", "olano", "lines"}),
        (["fit", *FIND], "comparison.csv", {"parity", "residuals", "hetp"}),
    ],
)
def test_a_label_stays_text_in_every_file(bench, command, table, pictures):
    assert run_command(command[0], "still.toml", "runs.csv", *command[1:], "--out", "out").status == 0
    rows = list(csv.reader((bench / "out" / table).read_text().splitlines()))
    assert (len(rows), rows[1][0]) == (16, "'=1+1")
    assert "<b>$" not in (bench / "out" / "report.html").read_text(encoding="utf-8")
    assert {path.stem for path in (bench / "out").glob("*.png")} == pictures


def test_the_fitted_case_predicts_and_replaces_nothing_of_the_users(bench):
    def fit(case="still.toml", *options):
        return run_command("fit", case, "runs.csv", *FIND, "--json", *options).json()

    first = fit()
    fitted = packcol.load_case(first["case_file"])
    assert fitted.get("model.constants.re_exponent") == first["parameters"]["re_exponent"]["value"]
    assert fit()["case_file"] == first["case_file"] == "still-fitted.toml"
    edited = (bench / "still-fitted.toml").read_text().replace("55 mm", "1 m")
    (bench / "still-fitted.toml").write_text(edited)
    assert fit()["case_file"] == "still-fitted-2.toml"
    assert (bench / "still-fitted.toml").read_text() == edited


def test_a_table_is_not_overwritten_by_its_own_results(bench):
    before = (bench / "runs.csv").rename("reduced.csv").read_bytes()
    outcome = run_command("reduce", "still.toml", "reduced.csv", "--out", ".")
    assert (outcome.status, (bench / "reduced.csv").read_bytes()) == (2, before)


def test_a_bad_table_names_its_cause():
    outcome = run_command("reduce", "still.toml", "absent.csv")
    assert (outcome.status, outcome.out) == (2, "")
    assert "absent.csv: The table cannot be read" in outcome.err


def test_samples_are_drawn_on_the_profile(bench):
    (bench / "mid.csv").write_text("samples.mid.liquid.composition.acetone [wt%]\n25\n")
    samples = "sample=[{name=mid, bed=1, height='20 mm'}]"
    assert run_command("runs", "olano-ternary", "mid.csv", "--set", samples, "--out", "out").status == 0
    assert (bench / "out" / "profiles.png").exists()


def test_an_absorbers_report_names_its_method_and_kinetics(bench):
    case = absorber({"air": "rest", "CO2": "400 ppm"}, {"water": 1, "NaOH": "0.1 mol/L"})
    settings = [{"bed.height": f"{height} m"} for height in (1, 2)]
    simulated(case, settings, ["top.vapor.composition.CO2"]).to_csv("area.csv", index=False)
    (bench / "area.toml").write_text(case.to_toml())
    shown = run_command("reduce", "area.toml", "area.csv", "--out", "out").out
    assert all(
        words in shown for words in ("fast-reaction", "pohorecki-1988", "weisenberger-1996", "End effects")
    )
    assert {path.stem for path in (bench / "out").glob("*.png")} == {"area", "lines"}


def test_the_examples_table_is_shipped():
    assert run_command("examples", "lab-runs.csv").out == LAB_TABLE.read_text()


def test_a_fit_of_a_fitted_case_in_the_home_folder_takes_the_next_name(bench, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(bench))
    for case in ("still.toml", "~/out/fitted.toml"):
        outcome = run_command("fit", case, "runs.csv", *FIND, "--json", "--out", "out")
    assert outcome.json()["case_file"].endswith("fitted-2.toml")
