"""The ternary column of two 3 m beds, and the same service as 20 equilibrium stages in stages-thermo."""

from collections.abc import Callable
from typing import Any

import packcol

HYDROCARBONS = (
    "pentane",
    "hexane",
    "heptane",
    "octane",
    "benzene",
    "toluene",
    "nonane",
    "decane",
    "cyclohexane",
    "ethylbenzene",
    "methylcyclohexane",
    "cyclopentane",
    "o-xylene",
    "m-xylene",
    "p-xylene",
    "isopentane",
    "2-methylpentane",
    "3-methylpentane",
    "2-methylhexane",
    "isooctane",
    "cumene",
    "undecane",
    "dodecane",
    "methylcyclopentane",
)


def column(components: tuple[str, ...] = HYDROCARBONS[:3]) -> packcol.Case:
    """Every default: Maxwell-Stefan, both films, energy balance, pressure drop, a tolerance of 1e-6."""
    return packcol.Case.from_dict(
        {
            "mixture": {"components": list(components)},
            "column": {"diameter": "0.35 m", "pressure": "1 atm"},
            "bed": [{"packing": "Mellapak 250Y", "height": "3 m"}] * 2,
            "distillation": {"reflux_ratio": 3, "distillate": "0.35 mol/s"},
            "feed": [
                {
                    "below_bed": 1,
                    "flow": "1 mol/s",
                    "composition": [1 / len(components)] * len(components),
                    "vapor_fraction": 0,
                }
            ],
        }
    )


def stages_solver() -> Callable[[], Any]:
    """Inside-out with Peng-Robinson, from its own straight-line seed. Its thermodynamics are built once."""
    import stages

    system = stages.ThermoSystem.peng_robinson(["n-pentane", "n-hexane", "n-heptane"])

    def solve() -> Any:
        tower = stages.Column.simple(20, 3, "total", "partial", 101.325)
        tower = tower.with_feed(10, [1.2, 1.2, 1.2], "saturated_liquid")
        seed = stages.seed_profiles(
            tower, system, 310.0, 355.0, 3.0, 1.26, [0.94, 0.05, 0.01], [0.01, 0.48, 0.51]
        )
        specs = [stages.Spec.reflux_ratio(3.0), stages.Spec.product_rate("distillate", 1.26)]
        solution = stages.inside_out(tower, system, specs, seed)
        if not solution.report.converged:
            raise RuntimeError("stages-thermo did not converge")
        return solution

    return solve
