import json
import tomllib
from pathlib import Path

import jsonschema
import pytest

from packcol import InputError, load_case
from packcol.case.manual import COMMAND, json_schema, page
from packcol.examples import example_names, read_example
from tests.case.samples import ABSORBER, DISTILLATION, TOTAL_REFLUX, case_of, contents_of, faults_of
from tests.helpers import CASES


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "column.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_case(path)

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_file_saved_by_windows_reads_like_a_clean_one(load, encoding):
    assert load(TOTAL_REFLUX.replace("\n", "\r\n").encode(encoding)) == case_of(TOTAL_REFLUX)


def test_a_word_processors_quotes_and_spaces_are_mended_only_where_they_break_the_file(load):
    assert load(TOTAL_REFLUX.replace(' = "165 mm"', "\u00a0= “165 mm”")) == case_of(TOTAL_REFLUX)
    assert load(TOTAL_REFLUX.replace("At 78 °C", "The “new” bed")).title == "The “new” bed"


def test_faults_name_the_file_and_come_in_the_order_of_their_lines(load):
    text = TOTAL_REFLUX.replace('"19.5 mm"', "19.5").replace("0.6 }", "0.9 }") + "Duti = 1\n"
    with pytest.raises(InputError, match=r"column\.toml: 3 faults") as caught:
        load(text)
    found = [(fault.line, fault.key) for fault in caught.value.faults]
    assert found == [(7, "column.diameter"), (15, "total_reflux.bottom"), (17, "total_reflux.Duti")]


def test_a_fault_in_a_later_table_has_that_tables_line(load):
    faults = faults_of(load, TOTAL_REFLUX + '[[bed]]\n# height = "1 m"\nHeight = "2 kg"\n[[bed]]\n')
    assert [(fault.line, fault.key) for fault in faults] == [(19, "bed.2.height"), (20, "bed.3.height")]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("height = 165 mm", "unit in quotes"),
        ("height = 0,165", "Use a point"),
        ("height = tall", "text in quotes"),
        ("height: 3", "key = value"),
        ("```toml", "backticks"),
        ('height = "165 mm', "quotes and brackets"),
        ('packing = "other"', "twice"),
        ("[component.ethyl acetate]", "holds spaces"),
    ],
)
def test_broken_toml_gives_the_line_and_the_fix(load, line, advice):
    (fault,) = faults_of(load, TOTAL_REFLUX.replace('height = "165 mm"', line))
    assert (fault.line, fault.key) == (12, line)
    assert advice in str(fault)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        pytest.param(b"", "holds no case", id="empty"),
        pytest.param(b"PK\x03\x04\x14\0\x06\0", "not a text file", id="workbook"),
        pytest.param(b"#" * 600_000, "too large", id="large"),
        pytest.param(b"a = " + b"[" * 100_000, "nested", id="brackets"),
        pytest.param(b'"a".' * 100_000 + b"a = 1", "nested", id="dotted"),
        pytest.param(b"a = " + b"9" * 10_000, "digits", id="digits"),
    ],
)
def test_what_is_no_case_is_refused(load, content, advice):
    assert advice in str(faults_of(load, content)[0])


def test_a_folder_or_a_missing_file(tmp_path):
    (tmp_path / "column.toml").write_text("")
    assert "folder" in faults_of(load_case, tmp_path)[0].problem
    assert '"column.toml"' in faults_of(load_case, tmp_path / "colum.toml")[0].fix
    assert '"olano-ternary"' in faults_of(load_case, "olano-ternery")[0].fix
    for name in ("a\0b", "x" * 5000, "~nobody-at-all/case.toml", 3):
        assert faults_of(load_case, name)


def test_a_file_hides_the_example_of_its_name_and_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("olano-ternary").mkdir()
    assert load_case("olano-ternary").replace({"bed.height": 1}).source == "olano-ternary"
    Path("olano-ternary").rmdir()
    Path("olano-ternary").write_text(TOTAL_REFLUX, encoding="utf-8")
    assert load_case("olano-ternary").title == "At 78 °C"


def test_every_case_fits_the_schema():
    schema = json.loads(json.dumps(json_schema()))
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    texts = [
        TOTAL_REFLUX,
        DISTILLATION.replace("vapour", "vapor"),
        ABSORBER,
        *map(read_example, example_names()),
    ]
    for text in [*texts, *(path.read_text(encoding="utf-8") for path in CASES.glob("*.toml"))]:
        validator.validate(tomllib.loads(text))
    for changes in (
        {"bed/0/height": 3},
        {"bed/0/hieght": "3 m"},
        {"total_reflux": None},
        {"model/flux": "x"},
    ):
        assert not validator.is_valid(contents_of(TOTAL_REFLUX, changes))


def test_the_manual_is_current():
    written = Path(__file__).parents[2] / "docs" / "tables" / "case-keys.md"
    assert written.read_text(encoding="utf-8") == page(), f"Run: {COMMAND}"


def test_a_curly_quote_within_a_string_does_not_shift_the_lines(load):
    text = TOTAL_REFLUX.replace("At 78 °C", "[a “ bed").replace('"1 atm"', "1")
    assert faults_of(load, text)[0].line == 8


def test_a_table_in_braces_may_run_over_several_lines(load):
    spread = TOTAL_REFLUX.replace("{ ", "{  # as analysed\n  ").replace(" }", ",\n}")
    assert spread != TOTAL_REFLUX and load(spread) == case_of(TOTAL_REFLUX)
    (fault,) = faults_of(load, spread + "Duti = 1\n")
    assert fault.line == spread.count("\n") + 1


@pytest.mark.parametrize(("name", "typed", "molarity"), [("KOH", "0.1 N", 100), ("H2SO4", "20 meq/L", 10)])
def test_a_normality_is_the_molarity_of_its_equivalents(name, typed, molarity):
    case = case_of(ABSORBER)
    case = case.replace({"mixture.components": [*case.mixture.components, name, "glycerol"]})
    path = f"absorber.liquid.composition.{name}"
    assert case.replace({path: typed}).get(path) == pytest.approx(molarity)
    with pytest.raises(InputError, match="common acid or base.*mol/L"):
        case.replace({"absorber.liquid.composition.glycerol": typed})
