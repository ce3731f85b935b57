"""One run at total reflux, to its stages, its HETP and its transfer units. No correlation enters.

At total reflux the two phases at one height have the same flow and composition.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from packcol.base.constants import TINY
from packcol.base.errors import InputError, Notice
from packcol.base.numerics import Array
from packcol.base.units import Quantity
from packcol.case.case import Case
from packcol.column.build.amounts import Conditions, molar_flow, mole_fractions, saturated_fractions
from packcol.column.build.correlations import bed_correlations
from packcol.column.build.mixture import mixture_for
from packcol.lab.comparison import sample_heights
from packcol.lab.reduction import bed
from packcol.lab.reduction.bed import Reduced, Unreducible, Values, normalized, saturated, saturated_vapor
from packcol.lab.reduction.olano import olano_values
from packcol.lab.reduction.places import Place, span_values
from packcol.properties.mixture import PhaseEquilibrium
from packcol.properties.states import check_states

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_NODES, _WEIGHTS = 0.5 * (_NODES + 1.0), 0.5 * _WEIGHTS  # Gauss-Legendre, from 0 to 1
_MAX_SUM_ERROR = 0.05  # of a sample's fractions
_MIN_KEY_FRACTION, _MIN_VOLATILITY = 1e-3, 1.03  # below these, a run is flagged
_TRACE = 1e-6


class Sample(NamedTuple):
    """A liquid at its bubble point, `height` m above the bottom of the packing."""

    place: str
    height: float
    bubble: PhaseEquilibrium


def reduce_distillation(case: Case, readings: Values, end_holds: bool, load_holds: bool) -> Reduced:
    """HETP = Z / N, NTU_OG = integral of dy / (y* - y), and HTU_OG = Z / NTU_OG (Chilton and Colburn).

    Z is the height between the samples, in m. `end_holds` and `load_holds` say whether the case's own
    composition and its load are each run's.
    """
    run = _RefluxRun(case, readings)
    low, high = samples = run.two_samples(end_holds)
    mixture, height, ends = run.mixture, high.height - low.height, (low.bubble, high.bubble)
    x, dx, K = run.composition_path(*ends)
    values, notices = run.stages(*ends, K)
    flows = [run.flow_at(sample, load_holds) for sample in samples]
    values |= {"hetp": height / values["stages"], "f_factor": run.f_factor(ends, flows, load_holds)}
    values |= span_values(*(Place(sample.height, sample.place in ("top", "bottom")) for sample in samples))
    units = dict(zip(mixture.names, _transfer_units(dx, x * (K - 1.0)).tolist(), strict=True))
    values |= {f"ntu_og.{name}": ntu for name, ntu in units.items()}
    values |= {f"htu_og.{name}": height / ntu for name, ntu in units.items()}
    if flows[0] and flows[1] and mixture.has_molar_masses:
        masses = mixture.molar_masses
        w = normalized(x * masses)
        dw = w * (dx / np.maximum(x, TINY) - (dx @ masses / (x @ masses))[:, None])
        by_mass = _transfer_units(dw, normalized(x * K * masses) - w)
        more, more_notices = olano_values(case, mixture, ends, (flows[0], flows[1]), height, by_mass)
        values, notices = values | more, notices + more_notices
    temperatures, pressures = np.array([(end.temperature, end.pressure) for end in ends]).T
    liquids = np.array([end.x for end in ends])
    return values, notices + check_states(mixture, liquids, temperatures, pressures, ("vapor_pressure",))


def with_still_as_vapor(case: Case, readings: Values) -> Values:
    """At total reflux the pot lies outside the column, which sees the vapor in equilibrium with it."""
    moved = {path: value for path, value in readings.items() if not path.startswith("still.")}
    if moved == readings:
        return readings
    run = _RefluxRun(case, readings)
    for field in ("temperature", "pressure"):
        if f"still.{field}" in readings:
            moved.setdefault(f"bottom.vapor.{field}", readings[f"still.{field}"])
    if (x := run.sample_of("still")) is not None and run.sample_at("bottom") is None:
        y = x * saturated(run.mixture, x, bed.bottom_pressure(case, readings)).K
        moved |= {f"bottom.vapor.composition.{name}": float(y[i]) for i, name in enumerate(run.mixture.names)}
    return moved


def _transfer_units(slope: Array, driving_force: Array) -> Array:
    """The integral of d(fraction) / driving force; NaN for a component whose force changes sign."""
    keeps_sign = np.all(driving_force > 0, axis=0) | np.all(driving_force < 0, axis=0)
    units = _WEIGHTS @ (slope / np.where(keeps_sign, driving_force, np.nan))
    return np.where(units > 0, units, np.nan)


class _RefluxRun:
    """A run's case and readings. `given` holds the mole fractions of [total_reflux], at `own_end`."""

    def __init__(self, case: Case, readings: Values) -> None:
        assert case.total_reflux is not None
        self.case, self.readings, self.mixture = case, readings, mixture_for(case)
        self.section = section = case.total_reflux
        self.own_end, key = "top" if section.end == "top" else "bottom", f"total_reflux.{section.end}"
        if section.composition.fractions is None:
            self.given = saturated_fractions(self.mixture, section.composition, case.column.pressure, key)
        else:
            conditions = Conditions(0.0, case.column.pressure, True)
            self.given = mole_fractions(self.mixture, section.composition, conditions, key)

    def two_samples(self, end_holds: bool) -> tuple[Sample, Sample]:
        """The lowest and the highest, counting the case's own end if that holds for this run."""
        heights, top_pressure = sample_heights(self.case), self.case.column.pressure
        drop = bed.bottom_pressure(self.case, self.readings) - top_pressure
        found = {place: x for place in heights if (x := self.sample_at(place)) is not None}
        if self.own_end not in found and end_holds:
            found[self.own_end] = self.given
            if self.section.end == "reboiler":
                found["bottom"] = self.given * saturated(self.mixture, self.given, top_pressure + drop).K

        def sample(place: str) -> Sample:
            pressure = top_pressure + drop * (1 - heights[place] / heights["top"])
            return Sample(place, heights[place], saturated(self.mixture, found[place], pressure))

        if len({heights[place] for place in found}) < 2:
            other, name = "bottom" if "top" in found else "top", self.mixture.names[0]
            raise Unreducible(f"A second sample is needed, such as {other}.liquid.composition.{name}")
        return sample(min(found, key=heights.__getitem__)), sample(max(found, key=heights.__getitem__))

    def sample_at(self, place: str) -> Array | None:
        for_phases = (self.sample_of(f"{place}.{phase}") for phase in ("liquid", "vapor"))
        return next((x for x in for_phases if x is not None), None)

    def sample_of(self, stream: str) -> Array | None:
        """Its mole fractions, if it was analysed."""
        names, place = self.mixture.names, stream.removesuffix(".liquid").removesuffix(".vapor")
        by_mole, by_mass = (
            np.array([self.readings.get(f"{stream}.{field}.{name}", np.nan) for name in names])
            for field in ("composition", "mass_fractions")
        )
        if not np.isnan(by_mass).all():
            if not np.isnan(by_mole).all():
                raise Unreducible(f"The sample at {place} mixes mole and mass fractions")
            self.mixture.require(("molar_mass",), "to convert mass fractions")
            return normalized(self._completed(by_mass, place) / self.mixture.molar_masses)
        if not np.isnan(by_mole).all():
            return self._completed(by_mole, place)
        return None

    def _completed(self, fractions: Array, place: str) -> Array:
        """One component may be left to make up the rest; those that the case leaves out are absent."""
        lacking, total = np.isnan(fractions) & (self.given > 0), float(np.nansum(fractions))
        if lacking.sum() > 1:
            names = " and ".join(self.mixture.names[i] for i in np.flatnonzero(lacking))
            raise Unreducible(f"The sample at {place} lacks {names}: all but one component must be measured")
        if total > 1 + _MAX_SUM_ERROR or (not lacking.any() and total < 1 - _MAX_SUM_ERROR):
            raise Unreducible(f"The fractions at {place} add up to {total:.4g}")
        return normalized(np.where(lacking, max(1.0 - total, 0.0), np.nan_to_num(fractions)))

    def composition_path(self, low: PhaseEquilibrium, high: PhaseEquilibrium) -> tuple[Array, Array, Array]:
        """x, dx/ds and K at the Gauss points, where each ln(x_i / x_j) is linear in s, as in Fenske's."""
        # A component that is absent at one end only has no such line; a trace stands in for it.
        start, end = (np.log(np.maximum(at.x, _TRACE * (at.x == 0) + TINY)) for at in (low, high))
        x = normalized(np.exp(start + np.outer(_NODES, end - start)) * ((low.x > 0) | (high.x > 0)))
        pressures = low.pressure + _NODES * (high.pressure - low.pressure)
        K = bed.bubble_k_values_along(self.mixture, x, pressures)
        return x, x * (end - start - (x @ (end - start))[:, None]), K

    def stages(self, low: PhaseEquilibrium, high: PhaseEquilibrium, K: Array) -> Reduced:
        """N = integral of d ln(x_1 / x_2) / ln(alpha): Fenske's equation, with alpha = K_1 / K_2 varying."""
        first, second = self.case.column.keys or np.argsort(-(low.x + high.x), kind="stable")[:2]
        pair = f"{self.mixture.names[first]} and {self.mixture.names[second]}"
        if (scarcest := min(end.x[key] for end in (low, high) for key in (first, second))) <= 0:
            raise Unreducible(f"A sample holds none of one of {pair}, so no number of stages would give it")
        separation = math.log(high.x[first] * low.x[second] / (high.x[second] * low.x[first]))
        K = np.vstack([K, low.K, high.K])
        ln_alpha = np.log(K[:, first] / K[:, second])
        if not (np.all(ln_alpha > 0) or np.all(ln_alpha < 0)):
            raise Unreducible(
                f"The relative volatility of {pair} reaches 1 between the samples: they span an azeotrope"
            )
        stages = separation * float(_WEIGHTS @ (1.0 / ln_alpha[: len(_NODES)]))
        if stages <= 0:
            note = ", once the reboiler's stage is taken off" if self.section.end == "reboiler" else ""
            raise Unreducible(
                f"The upper sample is no richer in the lighter of {pair}{note}. Are the samples swapped?"
            )
        notices = []
        if scarcest < _MIN_KEY_FRACTION:
            text = (
                f"A sample holds only {scarcest:.1g} of a key, so the stages hang on that trace's analysis."
            )
            notices.append(Notice("sample-nearly-pure", text))
        if (alpha := math.exp(np.abs(ln_alpha).min())) < _MIN_VOLATILITY:
            text = (
                f"The relative volatility falls to {alpha:.3f}, so the stages hang on the equilibrium data."
            )
            notices.append(Notice("near-equilibrium", text))
        return {"stages": stages, "relative_volatility": math.exp(abs(separation) / stages)}, notices

    def flow_at(self, sample: Sample, uses_case: bool) -> float | None:
        """In mol/s: as measured where this sample was taken, or else the case's if it is at that end."""
        is_own = uses_case and sample.place == self.own_end
        load = self._measured_load(sample) or (self.section.load if is_own else None)
        if load and load.value <= 0:
            raise Unreducible(f"The flow at {sample.place} is zero")
        return self._molar_flow(load, sample.bubble) if load else None

    def _measured_load(self, sample: Sample) -> Quantity | None:
        mixture, (place, _, bubble) = self.mixture, sample
        for phase, state_of in (("liquid", mixture.liquid), ("vapor", mixture.vapor)):
            for field, kind in (("flow", "molar_flow"), ("mass_flow", "mass_flow")):
                if (flow := self.readings.get(f"{place}.{phase}.{field}")) is not None:
                    return Quantity(flow, kind)
            if (volume := self.readings.get(f"{place}.{phase}.volume_flow")) is not None:
                mixture.require(("liquid_density",) * (phase == "liquid"), "to convert a volume flow")
                density = state_of(bubble.x, bubble.temperature, bubble.pressure).density
                return Quantity(volume * density, "mass_flow")
        duty = self.readings.get({"top": "duties.condenser", "bottom": "duties.reboiler"}.get(place, ""))
        return None if duty is None else Quantity(abs(duty), "duty")

    def _molar_flow(self, load: Quantity, bubble: PhaseEquilibrium) -> float | None:
        """In mol/s; None if the components lack what the conversion needs, as the stages need no load.

        A duty is Q = V (H_dew - h_bubble), and Re = V M l / (A mu) on the packing's length l.
        A volume flow is the liquid's, and a velocity the vapor's.
        """
        case, mixture, x, pressure = self.case, self.mixture, bubble.x, bubble.pressure
        conditions = Conditions(bubble.temperature, pressure, True)
        with suppress(InputError, Unreducible):
            if load.kind not in ("molar_flow", "mass_flow", "molar_flux", "mass_flux", "normal_volume_flow"):
                if not mixture.has_temperatures:
                    return None
                vapor = saturated_vapor(mixture, x, pressure)
                if load.kind == "duty":
                    liquid = mixture.liquid(x, bubble.temperature, pressure)
                    heat = float(x @ (vapor.partial_enthalpy - liquid.partial_enthalpy)[: len(x)])
                    return load.value / heat if mixture.has("latent_heat") else None
                if load.kind == "reynolds":
                    length = bed_correlations(case, 0).record.reynolds_length
                    flow = load.value * vapor.viscosity * bed.cross_section(case) / vapor.molar_mass
                    return float(flow / length) if length > 0 else None
                if load.kind != "volume_flow":
                    conditions = Conditions(vapor.temperature, pressure, False)
            return molar_flow(mixture, load, x, conditions, bed.diameter_of(case), "the load")
        return None

    def f_factor(
        self, ends: tuple[PhaseEquilibrium, ...], flows: list[float | None], load_holds: bool
    ) -> float:
        """F = V M / (A sqrt(rho_V)), in Pa^0.5: the mean of the two samples', or the one that is known."""
        if "summary.f_factor" in self.readings:
            return self.readings["summary.f_factor"]
        known, load = [(end, v) for end, v in zip(ends, flows, strict=True) if v], self.section.load
        is_measured = any("flow" in path or "duties" in path for path in self.readings)
        if len(known) < 2 and load.kind == "f_factor" and load_holds and not is_measured:
            return load.value
        if not known and load_holds and (flow := self._molar_flow(load, ends[0])):
            known = [(ends[0], flow)]
        if not (known and self.mixture.has_temperatures and self.mixture.has_molar_masses):
            return math.nan
        vapors = [(saturated_vapor(self.mixture, end.x, end.pressure), flow) for end, flow in known]
        factors = [flow * vapor.molar_mass / math.sqrt(vapor.density) for vapor, flow in vapors]
        return float(np.mean(factors)) / bed.cross_section(self.case)
