"""A key or a choice that names something packcol does not model points to the limits."""

import pytest

import packcol
from packcol.base.unmodelled import UNMODELLED
from packcol.case.rules.section import CaseSection, TableOf
from packcol.packings.catalog import find_packing
from tests.cli.command import run_command
from tests.docs.pages import section_of

# Each subject, with a path that asks for it.
PATHS = {
    "tray efficiencies": "bed.1.MurphreeEfficiency",
    "numbered stages": "feed.1.stage",
    "trays": "bed.1.tray_pressure_drop",
    "axial dispersion or back-mixing": "bed.2.model.back-mixing",
    "wall flow or uneven gas flow": "bed.1.gas_maldistribution",
    "entrainment": "model.entrainment",
    "foam": "mixture.foaming",
    "fouling": "bed.fouling_factor",
    "solids or precipitation": "component.water.precipitates",
    "fog": "absorber.gas.aerosols",
    "a second liquid in a bed": "mixture.VLLE",
    "ions with electrolyte NRTL or Pitzer's equations": "mixture.pitzer",
    "liquids with UNIQUAC or other activity models": "pair.1.uniquac",
    "fluids with SRK, PC-SAFT or other equations of state": "mixture.srk",
    "pseudocomponents or petroleum assays": "mixture.pseudocomponents",
    "reactive distillation": "distillation.reactions",
    "other reversible reactions": "reaction.1.equilibrium_constant",
    "dividing walls": "dividing_wall.position",
    "side strippers": "sidestrippers.1.flow",
    "recycles between columns": "feed.recycle",
    "co-current or cross flow": "column.cocurrent",
    "controllers": "distillation.level_controller",
    "the dynamics of a column with feeds": "dynamics",
    "heat transfer through the wall": "column.wall_temperature",
    "the size of an exchanger or a pump": "exchanger.area",
    "distributors or supports": "bed.1.liquid_distributor",
    "mechanical strength": "column.wall_thickness",
    "costs": "packing.Mellapak 250Y.cost",
}


@pytest.fixture(scope="module")
def case():
    return packcol.load_case("methanol-water")


def refusal(function, *arguments):
    with pytest.raises(packcol.InputError) as caught:
        function(*arguments)
    return str(caught.value)


def test_each_subject_is_named_in_the_limits_and_tried_here():
    page = " ".join(section_of("docs/limits.md", "What is not modelled").lower().split())
    assert [entry.subject for entry in UNMODELLED if entry.subject.lower() not in page] == []
    assert list(PATHS) == [entry.subject for entry in UNMODELLED]


@pytest.mark.parametrize(("subject", "path"), PATHS.items())
def test_a_path_is_refused_by_its_subject(case, subject, path):
    message = refusal(case.replace, {path: 1})
    assert message.startswith(path) and f"packcol does not model {subject}" in message
    assert "docs/limits.md" in message and "Did you mean" not in message


def test_a_file_gets_each_such_key_and_table_with_its_line(tmp_path, case):
    text = case.to_toml().replace("[column]", "[column]\nplates = 20") + "\n[[side_stripper]]\nstages = 4\n"
    (path := tmp_path / "case.toml").write_text(text)
    with pytest.raises(packcol.InputError) as caught:
        packcol.load_case(path)
    assert [
        (fault.key, text.splitlines()[fault.line - 1], fault.problem) for fault in caught.value.faults
    ] == [
        ("column.plates", "plates = 20", "packcol does not model trays"),
        ("side_stripper", "[[side_stripper]]", "packcol does not model side strippers"),
    ]
    assert "its stages or its hetp" in caught.value.faults[0].fix


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "--set", "column.trays=20"),
        ("run", "--set", "bed.1.packing=sieve tray"),
        ("sweep", "--vary", "column.trays=10,20"),
        ("design", "--find", "column.trays", "--target", "summary.flood_fraction=0.7"),
    ],
)
def test_each_option_of_the_command_says_so(arguments):
    outcome = run_command(arguments[0], "methanol-water", *arguments[1:])
    assert outcome.status != 0 and "packcol does not model trays" in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("changes", "subject"),
    [
        ({"model.flux": "axial-dispersion"}, "axial dispersion"),
        ({"model.transfer": "Murphree"}, "tray efficiencies"),
        ({"component.water.phase": "solid"}, "solids"),
        ({"bed.2.packing": "Bubble-cap trays"}, "trays"),
        ({"model.constants.fouling": 0.8}, "fouling"),
        ({"reaction": [{"solute": "methanol", "reagent": "water"}]}, "reactive distillation"),
    ],
)
def test_so_is_a_choice_a_constant_and_a_reaction_outside_an_absorber(case, changes, subject):
    assert f"does not model {subject}" in refusal(lambda: packcol.simulate(case.replace(changes)))


@pytest.mark.parametrize(
    ("path", "fix"),
    [
        ("bed.1.foaming_facter", 'Did you mean "foaming_factor"?'),
        ("bed.1.distributor_presure_drop", 'Did you mean "distributor_pressure_drop"?'),
        ("pump_arounds", 'Did you mean "pumparound"?'),
        ("model.efficiency_los", 'Did you mean "efficiency_loss"?'),
        ("model.costants", 'Did you mean "constants"?'),
        ("reactions", 'Did you mean "reaction"?'),
        ("column.foaming_factor", "Move it to the bed table"),
        ("column.distributor_pressure_drop", "Move it to the bed table"),
        ("column.reaction", "Move it to the top of the file"),
        ("column.stages", "Move it to the bed table"),
        ("distillation.reflux", '"reflux_ratio" or "reflux_temperature"? If not, move it to the decanter'),
        ("distillation.boilup", 'Did you mean "boilup_ratio"? If not, move it'),
        ("mixture.model", 'Did you mean "activity" or "eos"?'),
        ("feed.1.temp", 'Did you mean "temperature"?'),
        ("model.flux_model", 'Did you mean "flux"?'),
        ("column.pressure_drop", 'bed table, unless you meant "pressure"'),
        ("mixture.entrainer", "There is no such key"),
        ("mixture.ionic_strength", "There is no such key"),
    ],
)
def test_other_unknown_keys_keep_their_answers(case, path, fix):
    assert fix in refusal(case.replace, {path: 1})


def test_no_key_with_a_letter_left_out_is_taken_for_a_subject():
    for table in map(TableOf, CaseSection.__subclasses__()):
        slips = {name[:i] + name[i + 1 :] for name in table.keys for i in range(len(name))}
        assert [slip for slip in slips if table.unmodelled_key(slip)] == []


def test_a_misspelt_packing_still_gets_the_nearest():
    assert 'The nearest are "Mellapak 250Y"' in refusal(find_packing, "Melapak 250Y")


@pytest.mark.parametrize("name", ["Mellapak 250Y perforated plate", "corrugated plate 250Y"])
def test_a_packing_of_plates_is_no_tray(name):
    with pytest.raises(packcol.InputError, match="The catalog has no such packing"):
        packcol.load_case("methanol-water").replace({"bed.1.packing": name})


@pytest.mark.parametrize(
    ("path", "value", "advice"),
    [
        ("mixture.activity", "UNIQUAC", '"nrtl"'),
        *(("mixture.activity", name, 'chemistry = "aqueous"') for name in ("ELECNRTL", "eNRTL")),
        *(("mixture.eos", name, "peng-robinson") for name in ("SRK", "PC-SAFT")),
        ("assay", 1, "real compound"),
        *((f"column.{key}", 1, "trays") for key in ("hole_diameter", "valve_type", "passes", "weeping")),
        *((f"column.{key}", 1, "below_bed") for key in ("nstage", "number_of_stages", "feed_stage")),
        *((f"mixture.{key}", 1, "decanter") for key in ("valid_phases", "free_water")),
        ("model.flow_model", "mixed", "plug flow"),
        ("bed.1.system_factor", 0.8, "foaming_factor"),
    ],
)
def test_the_words_of_other_simulators_get_what_to_give_instead(case, path, value, advice):
    message = refusal(case.replace, {path: value})
    assert advice in message and "docs/limits.md" in message
