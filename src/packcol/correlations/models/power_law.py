"""Sh = c Re^m Sc^n for the gas film of any packing, with constants that the user fits."""

from packcol.compiled.kernel import kernel
from packcol.correlations.define import NOMINAL, NONE, Correlation, constant, precomputed
from packcol.correlations.groups import CHANNEL_FIELDS, Re_G, transfer_lengths
from packcol.correlations.models.olano_1995 import Olano
from packcol.correlations.state import Geometry, LocalState


class PowerLaw:
    coefficient = constant(Olano.coefficient, "c in Sh = c Re^m Sc^n", is_guess=True)
    re_exponent = constant(Olano.re_exponent, "m")
    sc_exponent = constant(Olano.sc_exponent, "n")
    sherwood_length = precomputed(lambda packing, _: transfer_lengths(packing)[0])
    reynolds_length = precomputed(lambda packing, _: transfer_lengths(packing)[1])


@kernel
def gas_film(state: LocalState, packing: Geometry, constants: PowerLaw) -> float:
    """kG l / DG = c Re^m Sc^n, with Re of the bulk vapor and Sc of the film."""
    reynolds = Re_G(state, constants.reynolds_length)
    schmidt = state.film_kinematic_viscosity / state.gas_diffusivity
    sherwood = constants.coefficient * reynolds**constants.re_exponent * schmidt**constants.sc_exponent
    return sherwood * state.gas_diffusivity / constants.sherwood_length


POWER_LAW = Correlation(
    name="power-law",
    authors="the general form, for constants of your own",
    read_in="no source; until they are given, the constants are those of olano-1995",
    status="confirmed",
    parts={"kG": gas_film},
    pairs={"kL": NONE, "area": NOMINAL},
    optional_fields=CHANNEL_FIELDS,
    note="Fit it to your runs. It puts all the resistance in the gas, on the packing's whole area.",
)
