import numpy as np
import pytest

import packcol
from packcol.studies import batch
from packcol.studies.cases import cases_of, changes_at

CASE = packcol.load_case("olano-ternary")
BOTTOM = "total_reflux.bottom."
TWO_BEDS = {"bed.2": {"packing": "Sulzer EX", "height": "55 mm", "diameter": "25 mm"}}
WITH_REST = {"total_reflux.bottom": {"acetone": 0.1, "methanol": 0.3, "ethanol": "rest"}}

GRIDS = {
    "geometry": ({}, {"bed.height": [0.05, 0.3, -1, np.nan], "column.diameter": ["2 cm", "1 in", "1 km"]}),
    "load": ({}, {"total_reflux.flow": [1e-4, 2e-4, 0], "column.pressure": [5e4, 2e5, np.inf]}),
    "molar load": ({}, {"total_reflux.flow": ["10 mol/h", "20 mol/h", "0.02 kmol/h", "-1 mol/h"]}),
    "other load": ({}, {"total_reflux.f_factor": [0.3, 0.6, 0.9, 1e4]}),
    "heat": ({}, {"column.heat_loss": [-5, 0, 10, 5000], "total_reflux.duty": [100, 150]}),
    "inactive": ({}, {"bed.height": [0.05, 0.1, 0.2], "bed.inactive_height": [0, 0.1, 0.02]}),
    "two beds": (
        TWO_BEDS,
        {
            "column.diameter": [0.02, 0.03],
            "bed.2.height": [0.03, 0.1],
            "bed.2.distributor_pressure_drop": [0, 500],
            "column.heat_loss": [0, 5],
        },
    ),
    "rescaled": ({}, {BOTTOM + "acetone": [1.0, 0.0, 0.05, 0.5, 0.9, 1.01, 1.5, -0.1]}),
    "two rescaled": ({}, {BOTTOM + "acetone": [0.1, 0.5, 0.7], BOTTOM + "ethanol": [0.2, 0.31, 0.5]}),
    "all given": (
        {},
        {BOTTOM + "acetone": [0.1, 0.11, 0.2], BOTTOM + "methanol": [0.3, 0.295], BOTTOM + "ethanol": [0.6]},
    ),
    "rest": (WITH_REST, {BOTTOM + "acetone": ["5 %", "20 %", "60 %", "70 %", "80 %"]}),
    "the rest itself": (WITH_REST, {BOTTOM + "ethanol": [0.1, 0.5, 0.9]}),
    "a zero given": (
        {"total_reflux.bottom": {"acetone": 0.4, "methanol": 0.6, "ethanol": 0.0}},
        {BOTTOM + "acetone": [0.39, 0.4, 0.41, 0.5], BOTTOM + "methanol": [0.6]},
    ),
    "nothing left": ({}, {BOTTOM + "acetone": [0.5, 0.505, 0.51, 0.6], BOTTOM + "methanol": [0.5]}),
    "reordered": (
        {},
        {"mixture.components": [["ethanol", "acetone", "methanol"]], BOTTOM + "acetone": [0.1, 0.2, 0.3]},
    ),
    "by mass": ({"total_reflux.basis": "mass"}, {BOTTOM + "methanol": [0.1, 0.5, 0.9]}),
    "other end": ({}, {"total_reflux.top.acetone": [0.3, 0.4, 0.5]}),
    "names": ({}, {"bed.height": [0.1, 0.2, 0.3], "model.closure": ["heaviest", "symmetric", "wrong"]}),
    "factor": ({}, {"bed.height": [0.1, 0.2, 0.3], "bed.transfer_factor": [0.5, 1.0]}),
}


@pytest.mark.parametrize("name", GRIDS)
def test_a_batch_gives_what_single_solves_give(name, monkeypatch):
    changes, grid = GRIDS[name]
    case = CASE.replace(changes)
    cases = cases_of(case, grid)
    axes = cases.between(0, cases.total)
    singly, solve = [], batch.solve
    monkeypatch.setattr(batch, "solve", lambda case: singly.append(case) or solve(case))
    block = batch.solve_block(case, axes)
    assert len(singly) + 3 <= cases.total, "nothing was solved in the compiled batch"

    for row in range(cases.total):
        try:
            result = packcol.simulate(case.replace(changes_at(axes, row)))
        except (packcol.InputError, packcol.SolveError) as error:
            assert block.errors[row] == batch.error_text(error)
            assert np.isnan(block.values[:, row]).all()
            continue
        assert row not in block.errors
        assert block.names == tuple(batch.scalars_of(result._solution))
        expected = np.array([result[path] for path in block.names], dtype=float)
        np.testing.assert_allclose(block.values[:, row], expected, rtol=1e-7, atol=1e-12)


def test_a_defect_in_one_case_costs_only_that_case():
    def solver(case):
        return {"inverse": 1 / (case.get("bed.height") - 2)}, []

    block = batch.solve_block(CASE, cases_of(CASE, {"bed.height": [1, 2, 3]}).axes, solver)
    np.testing.assert_array_equal(block.values, [[-1, np.nan, 1]])
    assert "ZeroDivisionError" in block.errors[1]
