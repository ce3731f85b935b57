"""Exchangers, pump-arounds, the decanter, and an absorber's feeds and draws."""

import math

import numpy as np
import pytest

import packcol
from packcol.column.build.distillation import DistillationModel
from packcol.column.build.physics import physics_for
from packcol.column.search.causes import out_of_reach
from packcol.column.search.multistart import search
from packcol.studies.minimum import is_stripper
from tests.cli.command import run_command
from tests.helpers import absorber_case, build_case, codes, dilute_scrubber, fractions, rebuilt, solved

# Constant heats, in J/mol and J/(mol K). Both phases have one heat capacity, so a stream's enthalpy is plain.
HEATS = {"methanol": (35e3, 80.0), "water": (41e3, 75.0), "1-butanol": (43e3, 180.0), "air": (0.0, 29.0)}
TWO_BEDS = [{"packing": "Mellapak 250Y", "height": "0.6 m"}] * 2
FEED = {
    "below_bed": 1,
    "flow": "10 mol/s",
    "composition": {"methanol": 0.4, "water": 0.6},
    "temperature": "330 K",
}
OPERATIONS = {
    "total reflux": {"total_reflux": {"bottom": [0.1, 0.9], "flow": "8 mol/s"}},
    "still": {"distillation": {"still": [0.1, 0.9], "reflux_ratio": 3, "reboiler_duty": "300 kW"}},
    "distillation": {"distillation": {"reflux_ratio": 1.5, "distillate": "3.5 mol/s"}, "feed": [FEED]},
}
FLUXES = ("maxwell-stefan", "olano-asano", "equilibrium-stages")
SIDES = {
    "cooler": {"exchanger": [{"below_bed": 1, "temperature": "300 K"}]},
    "side reboiler": {"exchanger": [{"below_bed": 1, "duty": "100 kW"}]},
    "cooled pump-around": {
        "pumparound": [{"from_below_bed": 1, "to_below_bed": 0, "flow": "3 mol/s", "temperature": "295 K"}]
    },
    "heated pump-around": {
        "pumparound": [{"from_below_bed": 2, "to_below_bed": 1, "flow": "5 mol/s", "duty": "30 kW"}]
    },
    "bypass": {"pumparound": [{"from_below_bed": 0, "to_below_bed": 1, "flow": "1 mol/s"}]},
}


def constant_heats(names):
    def table(latent, capacity):
        gas = {"gas_heat_capacity": f"{capacity} J/(mol K)"}
        liquid = {"latent_heat": f"{latent} J/mol", "liquid_heat_capacity": f"{capacity} J/(mol K)"}
        return gas | liquid if latent else gas

    return {
        "mixture": {"vapor": "ideal", "heat_of_mixing": False},
        "component": {name: table(*HEATS[name]) for name in names},
    }


def column(kind, flux="maxwell-stefan", **tables):
    beds = [bed | {"stages": 2} for bed in TWO_BEDS] if flux == "equilibrium-stages" else TWO_BEDS
    names = ["air", "methanol", "water"] if kind == "absorber" else ["methanol", "water"]
    tables |= {"bed": beds, "model": {"flux": flux}, "diameter": "0.5 m", **constant_heats(names)}
    if kind == "absorber":
        return absorber_case({"air": 0.95, "methanol": 0.05}, {"water": 1}, temperature="310 K", **tables)
    return build_case(names, **OPERATIONS[kind], **tables)


def carried(stream, is_vapor=False):
    """A stream's flow of each component, and then of enthalpy."""
    if not stream.flow:
        return np.zeros(len(stream.composition) + 1)
    flows = stream.flow * fractions(stream)
    latent, capacity = np.transpose([HEATS[name] for name in stream.composition])
    return np.append(flows, flows @ (capacity * (stream.temperature - 298.15) + is_vapor * latent))


def assert_balanced(entering, leaving, duties):
    """The energy is held against the largest duty."""
    assert leaving[:-1] == pytest.approx(entering[:-1], rel=1e-8)
    assert leaving[-1] - entering[-1] == pytest.approx(sum(duties), abs=1e-6 * max(1e4, *map(abs, duties)))


@pytest.mark.parametrize(
    "kind, flux",
    [
        (kind, flux)
        for kind in (*OPERATIONS, "absorber")
        for flux in FLUXES
        if (kind, flux) != ("absorber", FLUXES[1])
    ],
)
def test_no_duty_and_no_flow_change_nothing(kind, flux):
    idle = {
        "exchanger": [{"below_bed": below, "duty": "0 W"} for below in range(3)],
        "pumparound": [{"from_below_bed": 2, "to_below_bed": 0, "flow": "0 mol/s", "temperature": "300 K"}],
    }
    plain, equipped = (packcol.simulate(column(kind, flux, **tables)) for tables in ({}, idle))
    for stream in ("top.liquid", "top.vapor", "bottom.liquid", "bottom.vapor"):
        assert carried(equipped[stream]) == pytest.approx(carried(plain[stream]), rel=1e-6)
    assert (equipped.duties.reboiler or 0) == pytest.approx(plain.duties.reboiler or 0, rel=1e-6)
    assert equipped.duties.exchangers + equipped.duties.pumparounds == [0, 0, 0, 0]


@pytest.mark.parametrize("kind", [*OPERATIONS, "absorber"])
@pytest.mark.parametrize("part", SIDES)
def test_each_part_and_its_column_balance(kind, part):
    result = packcol.simulate(column(kind, **SIDES[part]))
    (ports,), (duty,) = (
        result.exchangers + result.pumparounds,
        result.duties.exchangers + result.duties.pumparounds,
    )
    assert (duty == 0) == (part == "bypass")
    assert_balanced(carried(ports.inlet), carried(ports.outlet) + carried(ports.vapor, True), [duty])

    products, ends = result.products, [result.duties.condenser, result.duties.reboiler]
    if kind == "absorber":
        entering = carried(result.inlets.gas, True) + carried(result.inlets.liquid)
        assert_balanced(entering, carried(products.gas, True) + carried(products.liquid), [duty])
    elif kind == "distillation":
        leaving = carried(products.distillate) + carried(products.bottoms)
        assert_balanced(carried(result.feeds[0]), leaving, [duty, *ends])
    else:  # Nothing leaves, so the envelope is cut under the packing, where a pump-around may take liquid.
        falling = carried(result.bottom.liquid) - (part == "heated pump-around") * carried(ports.inlet)
        falling += carried(products.distillate) if kind == "still" else 0
        assert_balanced(carried(result.bottom.vapor, True), falling, [duty, ends[0]])
        assert sum(ends) + duty == pytest.approx(0, abs=1e-6 * ends[1])


def test_an_absorbers_feeds_and_draws_balance_and_count_in_its_removal():
    gas = {
        "below_bed": 1,
        "flow": "2 mol/s",
        "composition": {"air": 0.9, "methanol": 0.1},
        "temperature": "320 K",
    }
    liquid = {"below_bed": 1, "flow": "4 mol/s", "composition": {"water": 1}, "temperature": "290 K"}
    draws = [{"below_bed": 1, "flow": "1 mol/s", "phase": phase} for phase in ("vapor", "liquid")]
    result = packcol.simulate(column("absorber", feed=[gas, liquid], draw=draws))
    products = result.products
    gas_in = carried(result.inlets.gas, True) + carried(result.feeds[0], True)
    gas_out = carried(products.gas, True) + carried(products.draws[0], True)
    liquid_in = carried(result.inlets.liquid) + carried(result.feeds[1])
    assert_balanced(gas_in + liquid_in, gas_out + carried(products.liquid) + carried(products.draws[1]), [0])
    assert result.summary.removal["methanol"] == pytest.approx(1 - gas_out[1] / 0.45)


def test_a_direct_contact_cooler_gives_its_duty_and_its_condensate():
    case = packcol.load_case("quench").replace({"absorber.gas.composition.water": 0.2})
    tables = constant_heats(["air", "water"])
    result = packcol.simulate(
        rebuilt(case, **tables | {"mixture": {"components": ["air", "water"], **tables["mixture"]}})
    )
    inlets, products = result.inlets, result.products
    lost = carried(inlets.gas, True) - carried(products.gas, True)
    assert result.summary.condensate == pytest.approx(products.liquid.mass_flow - inlets.liquid.mass_flow)
    in_condensate = lost[1] * HEATS["water"][1] * (products.liquid.temperature - 298.15)
    assert result.summary.cooling_duty == pytest.approx(lost[2] - in_condensate, rel=1e-6)


@pytest.mark.parametrize("make_up, pumped", [(0.5, 4.0), (2.0, 1.0), (0.05, 20.0)])
def test_a_recirculating_scrubber_has_its_closed_form(make_up, pumped):
    """Colburn's equation for the bed, with K = 1, G = 1 and 4 transfer units, and a balance on the loop."""
    case = dilute_scrubber(make_up, {"height": "2 m"}, {"HOG": "0.5 m"})
    loop = {"from_below_bed": 1, "to_below_bed": 0, "flow": f"{pumped} mol/s"}
    result = packcol.simulate(rebuilt(case, pumparound=[loop]))
    stripping = 1 / (make_up + pumped)
    approach = 1 - (1 - stripping) / (math.exp(4 * (1 - stripping)) - stripping)
    removal = approach / (1 + approach * stripping * pumped / make_up)
    assert result.summary.removal["solute"] == pytest.approx(removal, rel=1e-4)
    assert result.products.gas.composition["solute"] == pytest.approx(1e-8 * (1 - removal), rel=1e-4, abs=0)


def test_butanol_is_dried_and_the_water_leaves_at_the_measured_solubility():
    """At 313.15 K the two liquids hold 0.019 and 0.484 of 1-butanol by moles.

    From doi:10.1016/j.jct.2014.07.021, as the NIST ThermoML archive gives it.
    """
    result = solved("butanol-decanter")
    assert result.products.bottoms.composition["water"] == pytest.approx(0.001)
    assert result.products.distillate.composition["1-butanol"] == pytest.approx(0.019, abs=0.001)
    assert result.decanter.light.composition["1-butanol"] == pytest.approx(0.484, abs=0.02)
    assert result.decanter.heavy == result.products.distillate
    assert result.model.activity == result.model.decanter_activity == "nrtl"


@pytest.mark.parametrize("reflux, butanol, boilup", [("light", 0.7, 1.5), ("heavy", 0.015, 0.3)])
def test_a_decanter_and_its_column_balance(reflux, butanol, boilup):
    names, decanter = ["1-butanol", "water"], {"temperature": "40 degC", "reflux": reflux}
    case = build_case(
        names,
        **constant_heats(names),
        distillation={"condenser": "decanter", "decanter": decanter, "boilup_ratio": boilup},
        feed=[FEED | {"below_bed": 0, "composition": [butanol, 1 - butanol]}],
    )
    result = packcol.simulate(case)
    duties, products = result.duties, result.products
    liquids = carried(result.decanter.light) + carried(result.decanter.heavy)
    assert_balanced(carried(result.top.vapor, True), liquids, [duties.condenser])
    leaving = carried(products.distillate) + carried(products.bottoms)
    assert_balanced(carried(result.feeds[0]), leaving, [duties.condenser, duties.reboiler])
    assert (products.distillate.composition["1-butanol"] > 0.4) == (reflux == "heavy")


def test_a_named_model_stays_in_the_beds_and_the_result_says_what_split_the_condensate():
    case = packcol.load_case("butanol-decanter")
    case = case.replace({"distillation.bottoms_purity": None, "distillation.boilup_ratio": 2})
    for named, splitting in (("wilson", "nrtl"), ("unifac", "unifac")):
        model = packcol.simulate(case.replace({"mixture.activity": named})).model
        assert (model.activity, model.decanter_activity) == (named, splitting)


def test_a_split_is_warned_of_where_a_beds_liquid_lies_in_the_gap():
    case = packcol.load_case("butanol-decanter")
    lower = rebuilt(case, bed=[TWO_BEDS[0], *case.to_dict()["bed"]]).replace({"feed.below_bed": 1})
    mixture = packcol.Mixture(["1-butanol", "water"])
    for result, expected in ((solved("butanol-decanter"), False), (packcol.simulate(lower), True)):
        wettest = result.profile.loc[result.profile["x.water"].idxmax()]
        liquids = mixture.liquid_split(
            [wettest["x.1-butanol"], wettest["x.water"]], temperature=wettest["T_liquid"]
        )
        assert (len(liquids) == 2) == ("liquid-split" in codes(result)) == expected


@pytest.mark.parametrize(
    "name", ["butanol-decanter", "recirculating-scrubber", "intercooled-absorber", "quench"]
)
def test_an_example_has_no_serious_warning(name):
    assert [warning.code for warning in solved(name).warnings if warning.severity == "serious"] == []


def impossible():
    down = {"from_below_bed": 1, "to_below_bed": 2, "flow": "50 mol/s"}
    boiler = {"below_bed": 1, "duty": "5 MW"}
    decanted = packcol.load_case("butanol-decanter")
    miscible = {"mixture": {"components": ["methanol", "water"]}, "feed": [FEED]}
    one_liquid = {"distillation.bottoms_purity": None, "distillation.boilup_ratio": 1}
    return {
        "pump-around in an absorber": (
            column("absorber", pumparound=[down]),
            "takes more liquid than there is",
        ),
        "pump-around in a distillation": (
            column("distillation", pumparound=[down]),
            "takes more liquid than",
        ),
        "pump-around at total reflux": (column("total reflux", pumparound=[down]), "takes more liquid than"),
        "exchanger in an absorber": (column("absorber", exchanger=[boiler]), "boils off all of its liquid"),
        "exchanger in a distillation": (column("distillation", exchanger=[boiler]), "runs dry"),
        "miscible liquids": (rebuilt(decanted, **miscible), "does not split"),
        "a dry feed": (
            decanted.replace(one_liquid | {"feed.composition.water": "0.1 wt%", "bed.height": "0.2 m"}),
            "does not split",
        ),
    }


IMPOSSIBLE = impossible()


@pytest.mark.parametrize("case, words", IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_equipment_that_cannot_work_exits_3_and_says_so(case, words, tmp_path):
    (tmp_path / "case.toml").write_text(case.to_toml())
    outcome = run_command("run", tmp_path / "case.toml")
    assert outcome.status == 3
    assert words in " ".join(outcome.err.split())


def test_a_quench_can_draw_more_than_its_make_up_but_not_more_than_it_condenses():
    def drawing(flow):
        return packcol.load_case("quench").replace(
            {"draw": [{"below_bed": 1, "flow": flow, "phase": "liquid"}]}
        )

    plain, drawn = packcol.simulate(packcol.load_case("quench")), packcol.simulate(drawing("500 kg/h"))
    assert drawn.products.liquid.mass_flow == pytest.approx(
        plain.products.liquid.mass_flow - 500 / 3600, rel=1e-5
    )
    with pytest.raises(packcol.SolveError, match="more liquid than there is") as caught:
        packcol.simulate(drawing("2000 kg/h"))
    assert caught.value.code == "dry-bed"


def test_caustic_dosed_to_the_sump_is_a_reagent_and_can_be_spent():
    dose = {
        "below_bed": 1,
        "flow": "2 L/h",
        "composition": {"NaOH": "2 mol/L", "water": "rest"},
        "temperature": "25 degC",
    }
    case = packcol.load_case("recirculating-scrubber")
    result = packcol.simulate(case.replace({"absorber.liquid.composition": {"water": 1}, "feed": [dose]}))
    absorbed = result.summary.removal["CO2"] * result.inlets.gas.flow * result.inlets.gas.composition["CO2"]
    assert absorbed == pytest.approx(4 / 3600 / 2, rel=0.05)  # two moles of caustic for each
    assert "reagent-spent" in {warning.code for warning in result.warnings}


def test_reflux_that_is_heated_past_its_bubble_point_is_warned_of():
    result = packcol.simulate(
        packcol.load_case("methanol-water").replace({"exchanger": [{"below_bed": 0, "duty": "20 kW"}]})
    )
    assert "liquid-flashes" in {warning.code for warning in result.warnings}


def open_ended(below_bed, vapor_fraction, **tables):
    feed = {
        "below_bed": below_bed,
        "flow": "5 mol/s",
        "composition": [0.3, 0.7],
        "vapor_fraction": vapor_fraction,
    }
    ends = {"condenser": "none", "reboiler": "none"}
    return build_case(
        ["methanol", "water"], bed=TWO_BEDS[:1], diameter="0.5 m", distillation=ends, feed=[feed], **tables
    )


STANDING_IN = {
    "reboiler of a stripper": (80e3, lambda heat: open_ended(0, 0, exchanger=[{"below_bed": 1, **heat}])),
    "reboiler under a condenser": (
        300e3,
        lambda heat: packcol.load_case("methanol-water").replace(
            {"distillation": {"reflux_ratio": 2, "reboiler": "none"}, "exchanger": [{"below_bed": 2, **heat}]}
        ),
    ),
    "condenser": (
        -30e3,
        lambda heat: open_ended(
            1, 1, pumparound=[{"from_below_bed": 1, "to_below_bed": 0, "flow": "10 mol/s", **heat}]
        ),
    ),
}


@pytest.mark.parametrize("duty, build", STANDING_IN.values(), ids=STANDING_IN)
def test_an_exchanger_at_a_given_temperature_can_stand_in_for_an_end(duty, build):
    by_duty = packcol.simulate(build({"duty": f"{duty} W"}))
    (ports,) = by_duty.exchangers + by_duty.pumparounds
    duties = packcol.simulate(build({"temperature": f"{ports.outlet.temperature} K"})).duties
    assert duties.exchangers + duties.pumparounds == pytest.approx([duty], rel=1e-4)


def test_an_exchanger_above_a_bed_gives_it_no_vapor():
    with pytest.raises(packcol.SolveError, match="no vapor in the bed"):
        packcol.simulate(open_ended(0, 0, exchanger=[{"below_bed": 0, "temperature": "355 K"}]))


@pytest.mark.parametrize(
    "heat", [{"temperature": "30 degC"}, {"temperature": "60 degC"}, {"duty": "-10 kW"}, {}]
)
def test_a_quench_of_dry_gas_says_how_much_make_up_it_needs(heat):
    changes = {f"pumparound.1.{key}": value for key, value in ({"temperature": None} | heat).items()}
    case = packcol.load_case("quench").replace({"absorber.gas.composition.water": 0.005, **changes})
    with pytest.raises(packcol.SolveError) as caught:
        packcol.simulate(case)
    assert caught.value.code == "solvent-evaporates"
    needed, unit = str(caught.value).split("about ")[1].split()[:2]
    result = packcol.simulate(case.replace({"absorber.liquid.flow": f"{1.1 * float(needed)} {unit}"}))
    assert 0 < result.products.liquid.flow < 0.2 / 1.1 * result.inlets.liquid.flow


def test_a_solute_that_comes_in_a_feed_is_the_key_and_is_absorbed():
    feed = {
        "below_bed": 1,
        "flow": "10 kmol/h",
        "composition": {"acetone": 0.1, "air": "rest"},
        "temperature": "35 degC",
    }
    case = packcol.load_case("intercooled-absorber")
    result = packcol.simulate(case.replace({"absorber.gas.composition": {"air": 1}, "feed": [feed]}))
    assert result.model["keys"] == ["acetone", "water"]
    assert not is_stripper(result)


def test_a_reagent_that_is_drawn_off_is_not_spent():
    draw = {"below_bed": 1, "phase": "liquid", "flow": "4.95 m3/h"}
    changes = {"pumparound": None, "absorber.liquid.flow": "5 m3/h", "draw": [draw]}
    case = packcol.load_case("recirculating-scrubber").replace(changes)
    assert "reagent-spent" not in codes(packcol.simulate(case))


def test_a_column_with_a_decanter_is_designed_and_has_no_minimum_reflux():
    changes = {"distillation.bottoms_purity": None, "distillation.boilup_ratio": 1.0}
    case, target = (
        packcol.load_case("butanol-decanter").replace(changes),
        "products.bottoms.composition.water<=0.001",
    )
    for objective in ({}, {"minimize": "duties.reboiler"}):
        found = packcol.design(case, ["distillation.boilup_ratio"], target, **objective)
        assert found.value == pytest.approx(solved("butanol-decanter").summary.boilup_ratio, rel=1e-2)
        assert found.minimum is None


@pytest.mark.parametrize(
    "heat, words",
    [({"temperature": "130 degC"}, "boils off all"), ({"duty": "-5 MW"}, "more heat than its liquid")],
)
def test_no_percentage_is_offered_of_a_temperature_or_of_a_duty_that_freezes(heat, words):
    case = packcol.load_case("intercooled-absorber").replace({"exchanger": [{"below_bed": 1, **heat}]})
    with pytest.raises(packcol.SolveError, match=words) as caught:
        packcol.simulate(case)
    assert "%" not in str(caught.value)


def test_a_condensate_is_said_not_to_split_only_after_a_whole_search():
    changes = {
        "feed.composition.water": "0.1 wt%",
        "bed.height": "0.2 m",
        "distillation.bottoms_purity.water": 1e-5,
    }
    model = DistillationModel(physics_for(packcol.load_case("butanol-decanter").replace(changes)))
    searched = search(model, model.specifications)
    assert out_of_reach(model, searched).code == "decanter-one-phase"
    assert out_of_reach(model, searched._replace(is_complete=False)).code == "not-converged"
