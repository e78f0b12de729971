"""A SAR converter at any corner, in its surroundings."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from adcsmith.blocks.cdac.common_mode import top_shifts_v
from adcsmith.blocks.comparator.figures import ComparatorFigures
from adcsmith.blocks.sar_logic.controller import SarController
from adcsmith.core.block import Extracted, parasitics_of
from adcsmith.core.checks import Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.goals import Target
from adcsmith.core.results import metrics_of
from adcsmith.core.surroundings import Surroundings
from adcsmith.design.adc_rows import ACCURACY_GOALS
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.devices import ReferenceNetwork
from adcsmith.kinds.sar.model.dies import Dies
from adcsmith.kinds.sar.model.predict import limits_of, mismatch_of
from adcsmith.kinds.sar.model.timing import SarTiming, sar_timing
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.sampling import droop_per_s, tracking_taus_s
from adcsmith.kinds.sar.spec import Spec
from adcsmith.model import spectrum
from adcsmith.model.monte_carlo import static_spread
from adcsmith.model.prediction import Floats, Linearity, Prediction
from adcsmith.model.spectrum import sndr_of
from adcsmith.model.timing import TimingResult
from adcsmith.sizing.scaling import Scaling

_MEDIAN_DIES = 100
_LEAKING = ("switch:n", "switch:p")


@dataclass(frozen=True, eq=False)
class SarAtCorner:
    """The `nominal` model, with its transistors, its supply and its surroundings moved to `corner`."""

    spec: Spec
    plan: SarPlan
    controller: SarController
    nominal: Converter
    layout: Extracted | None
    corner: Corner

    @property
    def supply_v(self) -> float:
        return self.plan.supply_v * self.corner.supply_share

    @cached_property
    def surroundings(self) -> Surroundings:
        return self.spec.environment.at(self.corner, self.spec.supply)

    @cached_property
    def timing(self) -> SarTiming:
        return sar_timing(self.plan, self.controller, self.corner, self.surroundings, self.layout)

    @cached_property
    def comparator(self) -> ComparatorFigures:
        shifts_v = top_shifts_v(self.plan.dac, self.surroundings)
        return self.plan.comparator.figures_at(
            self.corner, shifts_v, parasitics_of(self.layout), "comparator/"
        )

    @cached_property
    def converter(self) -> Converter:
        plan, corner, timing, latch = self.plan, self.corner, self.timing, self.comparator
        parasitics, steps, around = self.nominal.parasitics, plan.dac.steps, self.surroundings
        droop, share = droop_per_s(plan, corner, parasitics) * timing.hold_s, corner.supply_share
        sampled_charge_c = np.array(self.nominal.devices.sampled_charge_c)
        devices = replace(
            self.nominal.devices,
            # The smallest capacitors are the noisiest.
            kelvin=corner.kelvin / (2 - Scaling(plan.cdac.process, plan.supply_v, corner).capacitors),
            # The charge keeps its shape between the rails.
            sampled_charge_c=tuple(sampled_charge_c * share ** (1.0 - np.arange(len(sampled_charge_c)))),
            noise_v=latch.noise_v,
            offset_v=latch.offset_v,
            offset_mismatch_v=latch.mismatch_v,
            kick_c=latch.kick_c,
            amplifying_s=latch.amplifying_s,
            unresolved_v=tuple(
                plan.comparator.unresolved_v(latch, corner, self._decision_times_s()).tolist()
            ),
            plate_tau_s=plan.cdac.plate_taus_s(corner, parasitics),
            settle_s=timing.settle_s,
            droop=tuple(-np.expm1(-min(droop, 1.0) * np.arange(1, steps + 1) / steps)),
            tracking_tau_s=tuple(tracking_taus_s(plan, corner, parasitics, around.source_ohm).tolist()),
            jitter_s=around.jitter_s,
            hold_s=timing.hold_s,
            reference=self.network(around.reference_ohm, around.decoupling_f),
        )
        return self.nominal.varied(self.supply_v, devices)

    def network(self, ohms: float, farads: float) -> ReferenceNetwork | None:
        """A reference network, as this converter's timing loads it."""
        step_s = self.timing.hold_s / self.plan.dac.steps
        cycle_s = self.timing.period_s * self.plan.clocks_per_conversion
        return ReferenceNetwork(ohms, farads, step_s, cycle_s) if ohms else None

    def dies(self, input_hz: float | None = None) -> Dies:
        """The same dies as in the typical prediction. They convert the usual sine, or one at `input_hz`."""
        rate_hz = self.spec.sample_rate if input_hz is None else input_hz * spectrum.SAMPLES / spectrum.CYCLES
        return Dies(
            self.converter, mismatch_of(self.plan, self.converter), self.spec.seed, sample_rate_hz=rate_hz
        )

    def enob(self, typical: Prediction, input_hz: float | None = None) -> float:
        """The ENOB of the die that is the median one at the typical corner."""
        dies, median = self.dies(input_hz), typical.monte_carlo.median_die
        sndr_db = sndr_of(dies.sine_codes(dies.thresholds(slice(median, median + 1))))
        return max(float(np.nan_to_num(spectrum.enob(sndr_db, dies.resolution)[0])), 0.0)

    def result(self, typical: Prediction) -> TimingResult:
        """The timing and the figures. Lost codes and each missed accuracy target are findings too."""
        timing, values, wanted = self.timing.result, self.metrics(typical), self.spec.wanted
        if wanted.keys() & {"inl", "dnl", "yield"} and not timing.findings and not self._is_stuck:
            values |= self.with_mismatch(typical, values["enob"], all_dies="yield" in wanted)
        targets = (
            Target(goal, wanted[goal.name], values[goal.metric])
            for goal in ACCURACY_GOALS
            if goal.name in wanted and goal.metric in values
        )
        faults = [
            (each.goal.name, f"{each.goal.name} is {each.goal.wording(each.got)}", each.got, each.wanted)
            for each in targets
            if not each.met
        ]
        if lost := values["missing_codes"]:
            faults.append(("missing", f"a die without mismatch loses {lost} codes", lost, 0))
        if self.supply_v > (rated_v := self.plan.cdac.process.analog.supplies_v[-1]) * (1 + 1e-9):
            faults.append(("stress", f"the transistors are rated for {rated_v:g} V", self.supply_v, rated_v))
        name = self.corner.name(self.spec.supply)
        findings = (
            Finding(rule, f"{text} ({name})", block="dac", value=got, limit=limit, corner=self.corner)
            for rule, text, got, limit in faults
        )
        return replace(
            timing,
            metrics={**timing.metrics, **metrics_of("estimated", **values)},
            # Once its timing fails, its accuracy only repeats that.
            findings=timing.findings or tuple(findings),
        )

    def metrics(self, typical: Prediction) -> dict[str, float]:
        """The nominal die's figures, and the median die's ENOB."""
        if self._is_stuck:
            return {"enob": 0.0, "missing_codes": 2**typical.resolution - 2}
        latch, static, enob = self.comparator, self._linearity, self.enob(typical)
        lsb_v, energy_j = self._comparator_lsb_v, self._energy_j(typical)
        low_v, high_v = self.converter.input_range()
        return {
            "enob": enob,
            "nominal_inl_lsb": static.peak_inl_lsb,
            "nominal_dnl_lsb": static.peak_dnl_lsb,
            "missing_codes": static.missing_codes,
            "gain_error": abs(static.gain_error),
            "input_span_v": high_v - low_v,
            "decision_s": latch.delay_s,
            "noise_v": max(latch.noise_v),
            "offset_sigma_v": self.converter.offset_sigma_v(),
            "offset_drift_lsb": latch.drift_v / lsb_v,
            "energy_j": energy_j,
            "power_w": energy_j * self.spec.sample_rate,
            "walden_j": energy_j / 2**enob,
        }

    def with_mismatch(self, typical: Prediction, enob: float, all_dies: bool) -> dict[str, float]:
        """The INL and DNL that the targets bound and, from `all_dies`, the yields.

        A median from fewer dies is corrected by how far those are from all at the typical corner. Each die's
        error power is taken to grow as much as the median die's, which has that `enob`.
        """
        spread, static = typical.monte_carlo, self._linearity
        runs = spread.runs if all_dies else _MEDIAN_DIES
        inl, dnl, missing = static_spread(self.dies(), runs)

        def median(here: Floats, there: Floats) -> float:
            return float(np.median(here) + np.median(there) - np.median(there[:runs]))

        found = {
            "inl_lsb": max(static.peak_inl_lsb, median(inl, spread.inl_lsb)),
            "dnl_lsb": max(static.peak_dnl_lsb, median(dnl, spread.dnl_lsb)),
        }
        if not all_dies:
            return found
        power = np.maximum(
            4.0**-spread.enob + 4.0**-enob - 4.0**-typical.dynamic.enob, 4.0**-typical.resolution
        )
        good, _ = limits_of(self.spec).judge(-np.log2(power) / 2, inl, dnl, missing)
        return found | {"yield": good, "all_codes_yield": float(np.mean(missing == 0))}

    @cached_property
    def _is_stuck(self) -> bool:
        """Whether every decision repeats the first, so that there is no transfer curve to measure."""
        low_v, high_v = self.converter.input_range()
        return not high_v > low_v

    @cached_property
    def _linearity(self) -> Linearity:
        return self.converter.linearity()

    @property
    def _comparator_lsb_v(self) -> float:
        return self.nominal.comparator_lsb_v() * self.corner.supply_share

    def _decision_times_s(self) -> Floats:
        """The time that each decision may take. Self-timed ones share theirs, so the last go short."""
        timing, delays_s = self.timing, np.array(self.comparator.delays_s)
        if not self.plan.features.self_timed:
            return np.full(len(delays_s), timing.decide_s)
        whole_s = timing.period_s * self.plan.deciding_clocks
        logic_s = whole_s / len(delays_s) - timing.decide_s
        return np.asarray(whole_s - np.cumsum(delays_s + logic_s) + delays_s)

    def _energy_j(self, typical: Prediction) -> float:
        """The energy of a conversion. All but the comparator's and the leakage follows C·V²."""
        energy, plan, share = typical.energy, self.plan, self.corner.supply_share
        scale = Scaling(plan.cdac.process, plan.supply_v, self.corner)
        at_typical = plan.comparator.figures(parasitics_of(self.layout), "comparator/")
        comparator_j = energy.comparator * sum(self.comparator.energy_j) / sum(at_typical.energy_j)
        leakage = sum(scale.at(row, "off_a") for row in _LEAKING) / sum(
            replace(scale, corner=TYPICAL).at(row, "off_a") for row in _LEAKING
        )
        switched_j = energy.dac * scale.capacitors + energy.switches + energy.logic
        return switched_j * share**2 + comparator_j + energy.static * leakage * share
