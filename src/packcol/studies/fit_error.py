"""A fitted case's covariance as a source of uncertainty, and the errors of the models that it replaces."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.text import enumeration
from packcol.case.case import Case
from packcol.case.inputs import describe_input
from packcol.case.sections.studies import SIGNIFICANCE, FitSection
from packcol.column.build.correlations import bed_correlations, bed_inputs
from packcol.correlations.define import TRANSFER_PARTS
from packcol.results.equilibrium_error import EQUILIBRIUM
from packcol.studies.fit_models import changed_models, models_in_use
from packcol.studies.sampling import FACTORS, Distribution, UncertaintySource

_SAME = 0.1  # standard errors: a value may be rounded by this much, and still be the fit's
_PARTS = {"transfer": TRANSFER_PARTS, "pressure_drop": ("pressure_drop",)}
_VENDOR_KEYS = {"transfer": ("hetp", "stages"), "pressure_drop": ("pressure_drop",)}
_EQUILIBRIUM_KEYS = {"a12", "a21", "b12", "b21", "alpha", "kij", "volatility_factor", "henry"}


def packing_names(case: Case) -> list[str | None]:
    """Of each bed, as the catalog spells it."""
    packings = (bed_inputs(case, index).packing for index in range(len(case.beds)))
    return [packing.name if packing else None for packing in packings]


def fit_source(
    case: Case, stated: Sequence[UncertaintySource]
) -> tuple[UncertaintySource | None, list[Notice]]:
    """The joint error of the fitted inputs. It holds only for their values and models, with no spread."""
    if (fit := case.fit) is None:
        return None, []
    covariance, varied = np.array(fit.covariance), {path for source in stated for path in source.paths}
    paths = []
    for path, value, error in zip(fit.inputs, fit.values, np.sqrt(np.diag(covariance)), strict=True):
        try:
            paths.append(describe_input(case, path).path)
        except InputError as cause:
            faults = [
                Fault("fit.inputs", f.problem, "Fit again, or remove [fit]", path) for f in cause.faults
            ]
            raise InputError(faults, case.source) from None
        is_same = isinstance(now := case.get(path), float) and abs(now - value) <= _SAME * error
        if paths[-1] in varied or not is_same:
            reason = "has a spread of its own" if is_same else "no longer has its fitted value"
            message = f"{path} {reason}, so the intervals leave out the covariance under [fit]."
            return None, [Notice("fit-not-carried", message)]
    if fit.models:
        in_use = models_in_use(case.replace(dict(zip(paths, fit.values, strict=True))), fit.measured)
        if changed := changed_models(fit.models, in_use, _is_same_mixture(case, fit)):
            message = (
                f"The case differs from that of its fit in the {enumeration(changed)}, so the fitted values "
                "may not suit it, and the intervals leave out the covariance under [fit]. Fit again."
            )
            return None, [Notice("fit-not-carried", message)]
    freedom = fit.degrees_of_freedom
    description = f"the covariance of {enumeration(paths)}"
    description += f", with {freedom} degrees of freedom" if freedom else ", from the stated errors"
    is_logarithmic = np.isin(fit.inputs, fit.logarithmic)
    source = UncertaintySource(
        "fit",
        tuple(paths),
        Distribution.STUDENT,
        (freedom or np.inf,),
        description,
        covariance,
        is_logarithmic,
    )
    if (p_value := fit.lack_of_fit_p_value) is None or p_value >= SIGNIFICANCE:
        return source, []
    message = f"The fit failed its lack-of-fit test (p = {p_value:.2g}), so the intervals may be too narrow."
    return source, [Notice("lack-of-fit", message)]


def errors_left(
    case: Case, source: UncertaintySource, entries: list[dict[str, Any]]
) -> tuple[list[dict[str, Any]], Notice]:
    """Those of a result's measured errors that the fit does not replace, and a note of those that it does.

    Constants fitted to a mixture on a packing have taken up the error of their correlation there, and that
    of the equilibrium with which they were fitted.
    """
    assert case.fit is not None
    fit, left, replaced = case.fit, [], []
    is_same_mixture = _is_same_mixture(case, fit)
    beds = {
        role: _fitted_beds(case, fit, source.paths, role) if is_same_mixture else set[int]()
        for role in _PARTS
    }
    fits_pair = is_same_mixture and any(p.rpartition(".")[2] in _EQUILIBRIUM_KEYS for p in source.paths)
    for entry in entries:
        if entry["role"] == EQUILIBRIUM:
            is_replaced = fits_pair or len(beds["transfer"]) == len(case.beds)
            is_replaced &= case.uncertainty.equilibrium != "measured"
            left += [entry] * (not is_replaced)
            replaced += ["the equilibrium"] * is_replaced
            continue
        others = [number for number in entry["beds"] if number not in beds.get(entry["role"], ())]
        left += [entry | {"beds": others}] * bool(others)
        replaced += [f"the {entry['quantity']} by {entry['correlation']}"] * (others != entry["beds"])
    if replaced:
        message = (
            f"The fit's own error takes the place of that of {enumeration(list(dict.fromkeys(replaced)))}. "
            "That holds for the apparatus and the conditions of the runs. For a wider column, or loads "
            "far from theirs, add a spread for each bed's transfer_factor."
        )
    else:
        message = (
            "The fit's own error is added to those of the models. It takes their place only for a "
            "correlation that was fitted, on the same packing and the same components."
        )
    return left, Notice("fit-carried", message)


def _is_same_mixture(case: Case, fit: FitSection) -> bool:
    return set(map(str.casefold, fit.components)) == set(map(str.casefold, case.mixture.components))


def _fitted_beds(case: Case, fit: FitSection, paths: Sequence[str], role: str) -> set[int]:
    """The numbers of the beds whose models in this role were fitted, to readings that bear on them."""
    if not any(("pressure" in path) == (role == "pressure_drop") for path in fit.measured):
        return set()
    return {
        number
        for number, packing in enumerate(packing_names(case), 1)
        if packing in (fit.packings or (None,)) and any(_acts_on(case, number, role, path) for path in paths)
    }


def _acts_on(case: Case, number: int, role: str, path: str) -> bool:
    """Whether an input is a bed's factor in this role, or a number of one of its models in that role."""
    if path.startswith("bed.") and not path.startswith(f"bed.{number}."):
        return False
    bed, key = bed_correlations(case, number - 1), path.rpartition(".")[2]
    parts = {part: bed.roles[part] for part in _PARTS[role] if part in bed.roles}
    if constant := path.partition(".constants.")[2]:
        target = bed.constant_targets.get(constant.lower())
        return any(target and target[0] is bound.correlation for bound in parts.values())
    if path.startswith("packing."):
        return any(key in bound.reads.fields for bound in parts.values())
    given = [bed.given[part][0] for part in parts if part in bed.given]
    return key in (FACTORS[role], *_VENDOR_KEYS[role], *given)
