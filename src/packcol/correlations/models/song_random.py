"""The two defaults for random packings, each put together from Song's set and an older one."""

import math
from statistics import geometric_mean

from packcol.compiled.kernel import kernel
from packcol.correlations.define import RANDOM, Correlation, Range, constant
from packcol.correlations.models import bravo_1982 as bravo
from packcol.correlations.models import onda_1968 as onda
from packcol.correlations.models import song_2018 as song
from packcol.correlations.models.bravo_1982 import BRAVO_FAIR, BravoFair, BravoFairFixed
from packcol.correlations.models.onda_1968 import ONDA, Onda
from packcol.correlations.models.song_2018 import SONG, Song
from packcol.correlations.state import Geometry, LocalState

_MEAN = "the geometric mean of the sets' own"


class RandomMean(Song, Onda, BravoFairFixed):
    """Each set is linear in its own constant, so their mean can stand in both at once."""

    gas_coefficient = constant(geometric_mean((Song.gas_coefficient, onda.COARSE_GAS_COEFFICIENT)), _MEAN)
    liquid_coefficient = constant(geometric_mean((Song.liquid_coefficient, Onda.liquid_coefficient)), _MEAN)
    area_coefficient = constant(geometric_mean((Song.area_coefficient, BravoFair.area_coefficient)), _MEAN)
    area_factor = constant(0.82, "fitted to Strigle's rule")


@kernel
def gas_film(state: LocalState, packing: Geometry, constants: RandomMean) -> float:
    """kG = (kG,Song kG,Onda)^(1/2)."""
    return math.sqrt(song.gas_film(state, packing, constants) * onda.gas_film(state, packing, constants))


@kernel
def liquid_film(state: LocalState, packing: Geometry, constants: RandomMean) -> float:
    """The same for kL. Song's is at its reference height, and Onda's on this set's area."""
    return math.sqrt(
        song.reference_liquid_film(state, constants) * onda.liquid_film(state, packing, constants)
    )


@kernel
def interface(state: LocalState, packing: Geometry, constants: RandomMean) -> float:
    """ae = f (ae,Song ae,Bravo)^(1/2), with Bravo and Fair's in a bed of 3 m."""
    both = song.effective_area(state, packing, constants) * bravo.fixed_height_area(state, packing, constants)
    return constants.area_factor * math.sqrt(both)


SONG_BRAVO = Correlation(
    name="song-bravo",
    authors="; ".join(member.authors for member in (SONG, BRAVO_FAIR, ONDA)),
    read_in="as song-2018, bravo-1982 and onda-1968",
    status="recalled",
    note=(
        "The geometric mean of song-2018, without its term in the bed's height, and bravo-1982-3m. "
        "Its area is scaled by one factor, which packcol fitted to Strigle's rule and not to measurements."
    ),
    parts={"kG": gas_film, "kL": liquid_film, "area": interface},
    kinds=RANDOM,
    diffusivity_powers={
        part: (SONG.diffusivity_powers[part] + ONDA.diffusivity_powers[part]) / 2 for part in ("kG", "kL")
    },
    ranges=(Range.surface_tension(0, 40),),
    fitted_to="Strigle's HETP of cyclohexane and heptane on Pall rings and IMTP, at 70 % of flood",
)


class SongOnda(Song, Onda):
    liquid_coefficient = constant(Onda.liquid_coefficient, "Onda's")
    wetting_coefficient = constant(Onda.area_coefficient, "of Onda's area")


@kernel
def rebased_liquid_film(state: LocalState, packing: Geometry, constants: SongOnda) -> float:
    """kL = Onda's kL ae, over the area used. Experiments measure that product, so it is kept as it is."""
    a, critical = packing.specific_area, packing.critical_surface_tension
    wetted = a * onda.wetted_fraction(state, 1 / a, critical, constants.wetting_coefficient)
    return onda.liquid_film_on(state, constants, wetted) * wetted / state.area


SONG_ONDA = Correlation(
    name="song-onda",
    authors=f"{SONG.authors}, with the kLa of {ONDA.authors}",
    read_in="as song-2018 and onda-1968",
    status="recalled",
    note="The kG and the area of song-2018, with the kLa of onda-1968.",
    parts={"kG": song.gas_film, "kL": rebased_liquid_film, "area": song.effective_area},
    kinds=RANDOM,
    diffusivity_powers={"kG": SONG.diffusivity_powers["kG"], "kL": ONDA.diffusivity_powers["kL"]},
    ranges=(Range.liquid_reynolds(0.04, 500, "kL"),),
    fitted_to="nothing further than its two parts were",
)
