"""The models under which inputs were fitted. Under any others the fitted numbers mean something else."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import Any

from packcol.case.case import Case
from packcol.case.sections.mixture import EQUILIBRIUM_KEYS
from packcol.column.build.correlations import bed_correlations
from packcol.column.build.mixture import mixture_for
from packcol.column.build.physics import physics_for
from packcol.correlations.define import TRANSFER_PARTS

_CHOICES = ("eos", "activity", "vapor", "heat_of_mixing", "vapor_pressure", "given_equilibrium")
_OF_THE_MIXTURE = (*_CHOICES, "pairs and properties")


def models_in_use(case: Case, measured: Sequence[str]) -> list[str]:
    """Those that the measured outputs depend on, each as "NAME = CHOICE". A checksum stands for numbers."""
    reads_pressure = [("pressure" in path) for path in measured]
    roles = [*TRANSFER_PARTS] * (not all(reads_pressure)) + ["pressure_drop"] * any(reads_pressure)
    found: list[tuple[str, Any]] = []
    for index in range(len(case.beds)):
        bed = bed_correlations(case, index)
        for role in roles:
            if bound := bed.roles.get(role):
                own = dict(bed.constants(role).items() - bound.default_constants.items())
                constants = _checksum(own) if own else "as published"
                found += [(role, bound.name), (f"constants of {role}", constants)]
    if not all(reads_pressure):
        mixture, typed = mixture_for(case).describe(), case.to_dict()
        numbers = [
            [pair.get("parameters") for pair in mixture["pairs"]],
            [typed["mixture"].get(key) for key in EQUILIBRIUM_KEYS],
            [typed.get(key) for key in ("pair", "component", "reaction")],
        ]
        found += [(key, mixture[key]) for key in _CHOICES] + [("pairs and properties", _checksum(numbers))]
        physics = physics_for(case)
        found += [("flux", physics.flux.name), ("energy", physics.energy.name)]
    return list(dict.fromkeys(f"{name} = {str(choice).lower()}" for name, choice in found))


def changed_models(fitted: Iterable[str], in_use: Iterable[str], is_same_mixture: bool) -> list[str]:
    """The names of those in use that the fit did not have. Other components have their own equilibrium."""
    names = (entry.partition(" = ")[0] for entry in in_use if entry not in set(fitted))
    return [name for name in dict.fromkeys(names) if is_same_mixture or name not in _OF_THE_MIXTURE]


def _checksum(numbers: Any) -> str:
    return hashlib.sha256(json.dumps(numbers, sort_keys=True).encode()).hexdigest()[:8]
