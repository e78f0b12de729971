"""A biopotential front end, with an oscillator or a converter behind it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from adcsmith.blocks.amplifier.coupled import ITUNE_PORT
from adcsmith.blocks.amplifier.role import TUNE_PORT
from adcsmith.blocks.oscillator.relaxation import Relaxation
from adcsmith.core.block import Correction, Extracted, Feedback, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import Corner
from adcsmith.core.errors import ToolError
from adcsmith.core.goals import Goal
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.ports import USUAL_PORTS, Port, Signal, buses, digital_input
from adcsmith.core.results import Metric, metrics_of
from adcsmith.design.adc import OWN_CLOCK_PORT, Adc
from adcsmith.design.assessment import Assessment, measured_assessment
from adcsmith.design.base import design_of, extracted_block
from adcsmith.design.conditions import Bias, Conditions, code_levels
from adcsmith.design.measured import MeasuredDesign, Values
from adcsmith.design.verilog import verilog_module
from adcsmith.kinds.front_end.bench import FrontEndBench
from adcsmith.kinds.front_end.circuit import chain_circuit, with_converter
from adcsmith.kinds.front_end.figures import GAIN_TOLERANCE_DB, gain_check, with_lower_corner_spread
from adcsmith.kinds.front_end.report import FRONT_END_GOALS
from adcsmith.kinds.front_end.sizing import WIDEST_CODE, ChainKnobs, ChainPlan, estimate_chain, plan_chain
from adcsmith.kinds.front_end.spec import FRONT_END_GAINS_DB, FrontEndSpec
from adcsmith_cells.circuits.front_end import GAINS, stage_gain
from adcsmith_cells.circuits.macro import strapped
from adcsmith_cells.circuits.ota import TUNING
from adcsmith_cells.netlist import Circuit

_LIMITS = {
    "noise": "the preamplifier's current and gate area, and the "
    "pseudo-resistors, which a lower high_pass quietens",
    "nef": "the preamplifier's load and second stage, and the input pair's gm/ID",
    "cmrr": "unequal strays on the preamplifier's two inputs",
    "psrr": "strays from the supply to the preamplifier's inputs",
    "thd": "the pseudo-resistors and the gain stage's swing",
    "power": "the current that the noise asks for",
    "area": "the coupling and Miller capacitors, which the gain and the noise set",
}
_DB_PER_NEPER = 8.686
# The amplifier's corners have these names, so the converter's get others.
_ADC_NAMES = {"corners": "adc_corners"}


@dataclass(frozen=True, eq=False)
class FrontEnd(MeasuredDesign[FrontEndSpec]):
    """A front end.

    `refined_adc` replaces the converter as first sized; `evaluate` covers only the amplifier.
    """

    knobs: ChainKnobs = field(default_factory=ChainKnobs)
    refined_adc: Adc[Any] | None = None

    measured_check = "gains"

    @cached_property
    def adc(self) -> Adc[Any] | None:
        if self.refined_adc or self.spec.adc is None:
            return self.refined_adc
        adc = design_of(self.spec.adc.model_copy(update={"name": f"{self.spec.name}_adc"}))
        assert isinstance(adc, Adc)
        return adc

    @cached_property
    def clock(self) -> Relaxation | None:
        return None if self.adc else Relaxation.slowest(self.spec.supply, self.process)

    @property
    def load_f(self) -> float:
        return self.spec.load + (self.adc.input_f if self.adc else 0.0)

    @cached_property
    def plan(self) -> ChainPlan:
        return plan_chain(self.spec, self.load_f + self.pad_f, self.process, self.knobs)

    def schematic(self, name: str) -> Circuit:
        amplifier = chain_circuit(name, self.plan, self.clock, self.process)
        whole = (
            with_converter(name, amplifier, self.adc.circuit)
            if self.adc
            else strapped(name, "chain", amplifier)
        )
        return replace(whole, fill=self.spec.fill)

    def port_types(self) -> Mapping[str, Port]:
        clock = {"clk": OWN_CLOCK_PORT, "en": digital_input("The oscillator runs while high")}
        gain = digital_input("The gain setting, from the least up")
        return {
            **USUAL_PORTS,
            **(self.adc.port_types() if self.adc else clock),
            "itune": ITUNE_PORT,
            "tune": TUNE_PORT,
            "gain": gain,
        }

    @property
    def conditions(self) -> Conditions:
        return self._conditions(self.plan.bias_a, self.plan.tune_a)

    @property
    def notes(self) -> tuple[str, ...]:
        own = (
            "The lower corner rests on currents of femtoamperes, which the models capture poorly, and the "
            "wells' leakage to the substrate is not in them at all. Expect to set itune on the bench."
        )
        moving = (
            "The converter's vinn is on vcm, so its common mode moves with the signal; "
            "its figures leave that out."
        )
        return (own, *self.adc.notes, *[moving] * self.adc.protocol.differential) if self.adc else (own,)

    @property
    def goals(self) -> Sequence[Goal]:
        return tuple(dict.fromkeys((*(self.adc.goals if self.adc else ()), *FRONT_END_GOALS)))

    @property
    def mapped_plate(self) -> str | None:
        return self.adc.mapped_plate if self.adc else None

    def own_net(self, drawn: str) -> str:
        """The converter's name for a net, since only the converter is computed from the parasitics."""
        return {"vout": "vinp", "vinp": "electrode_p", "vinn": "electrode_n"}.get(
            drawn, drawn.removeprefix("adc/")
        )

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        return extracted.renamed(self.own_net)

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        return _LIMITS.get(target, "the converter")

    def estimated(self, layout: Extracted | None) -> Assessment:
        return self._with_rest(self._estimated_chain(), self.adc.assess(layout) if self.adc else None)

    def ideal(self) -> Assessment:
        return self._with_rest(self._estimated_chain(), self.adc.ideal() if self.adc else None)

    def simulated(self, layout: Extracted) -> Assessment:
        bench, gains_db = self._tuned_bench(layout), self._gains_db(layout)
        measured, response = bench.measure()
        measured["thd"] = bench.distortion(measured["gain_db"])
        low_passes_hz = [
            replace(bench, tune_code=code).band()["low_pass_hz"] for code in range(WIDEST_CODE + 1)
        ]
        settings = {"gains_db": gains_db, "low_passes_hz": low_passes_hz}
        typical = replace(
            measured_assessment(metrics_of("simulated", **measured), response).adding(
                dict.fromkeys(settings, "simulated"), **settings
            ),
            checks={self.measured_check: gain_check(gains_db, measured["output_offset_v"], self.spec.supply)},
            conditions=self._conditions(bench.bias_a, bench.tune_a),
        )
        amplifier = with_lower_corner_spread(self.over_corners(typical, layout), bench)
        return self._with_rest(amplifier, self.adc.assess(layout) if self.adc else None)

    def measure(self, corner: Corner, layout: Extracted) -> Values:
        return replace(self._tuned_bench(layout), corner=corner).measure()[0]

    def works(self, corner: Corner, layout: Extracted | None) -> bool:
        return (self.adc is None or self.adc.works(corner, layout)) and super().works(corner, layout)

    def caveats(self, assessment: Assessment) -> list[Finding]:
        return self.adc.caveats(assessment) if self.adc else []

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        """Corrections for the gain and noise, then the converter's.

        The band's corners are set through pins.
        """
        if self.is_simulated(feedback.layout):
            yield from self._resized(feedback.layout)
        if self.adc:
            # The converter gets its own checks back, under their own names.
            checks = {**self.adc.assess(feedback.layout).checks, "antenna": feedback.checks["antenna"]}
            for each in self.adc.refine(replace(feedback, checks=checks)):
                yield Correction(replace(self, refined_adc=each.proposal), each.change)

    def behavioural_model(self, layout: Extracted) -> str:
        found, before, wiring = self.assess(layout), "", []
        if self.adc:
            shared = {
                pin: port
                for pin, port in self.ports.items()
                if port.signal not in (Signal.ANALOG, Signal.BIAS) and pin not in (*TUNING, *GAINS)
            }
            inputs = {pin: port for pin, port in self.adc.ports.items() if port.signal is Signal.ANALOG}
            before = self.adc.behavioural_model(layout, shared | inputs) + "\n"
            fed_by = {"vinp": "level", "vinn": "vcm"}
            wiring = [f".{pin}({fed_by.get(pin, pin)})" for pin in buses(shared | inputs)]
        values = {"measured": found.values, "gains_db": found.sections["gains_db"], "converter_pins": wiring}
        return before + verilog_module(
            __package__, "model.v.j2", self, layout, wired_outputs=bool(self.adc), **values
        )

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check: a tone through the amplifier or, if there is a converter, that converter alone.

        A transient of both would have to outlast the lower corner.
        """
        if self.adc:
            return self.adc.simulate(extracted_block(layout.gds, self.adc.circuit, self.process), folder)
        try:
            distortion = self._reported_bench(layout).distortion(self.spec.gain)
        except ToolError as error:
            return Check("not run", str(error))
        return Check.of(
            [Finding("tone", f"a tone comes out with {distortion:.0%} of harmonics")] * (distortion > 0.1)
        )

    def benches(self, alone: Extracted) -> Mapping[str, Callable[[], Check]]:
        return self.adc.benches(alone) if self.adc else {}

    def test_bench(self, layout: Extracted) -> str:
        return self._reported_bench(layout).for_user()

    def _conditions(self, bias_a: float, tune_a: float) -> Conditions:
        spec, bias = self.spec, {"ibias": Bias(bias_a, "A"), "itune": Bias(tune_a, "A")}
        bias |= code_levels(TUNING, WIDEST_CODE, spec.supply) | code_levels(
            GAINS, spec.gain_code, spec.supply
        )
        behind = (
            self.adc.conditions
            if self.adc
            else Conditions(supply_v=spec.supply, clock_hz=1 / self.clock.period_s if self.clock else None)
        )
        return replace(behind, common_mode_v=spec.supply / 2, load_f=spec.load, bias=bias)

    def _estimated_chain(self) -> Assessment:
        measured, response = estimate_chain(self.plan, self.spec, self.process)
        ratios = (
            stage_gain(code) / stage_gain(self.spec.gain_code) for code in range(len(FRONT_END_GAINS_DB))
        )
        gains_db = [measured["gain_db"] + 20 * math.log10(ratio) for ratio in ratios]
        return measured_assessment(metrics_of("estimated", **measured), response).adding(gains_db=gains_db)

    def _with_rest(self, amplifier: Assessment, adc: Assessment | None) -> Assessment:
        """The amplifier's assessment merged with that of the oscillator or the converter.

        `power_w` is of all parts, and the report's `measured.power_w` of the amplifier alone.
        """
        own = amplifier.metrics["power_w"]
        if adc is None:
            assert self.clock is not None
            power = replace(own, value=own.value + self.clock.cycle_j / self.clock.period_s)
            return replace(
                amplifier.adding(power_w=power.value), metrics={**amplifier.metrics, "power_w": power}
            )
        power = Metric(own.value + adc.values["power_w"], "W", "estimated")
        alone = ("walden_j", "power_down_w")  # figures that mean nothing with the amplifier's power
        sections = {
            _ADC_NAMES.get(key, key): value for key, value in adc.sections.items() if key not in alone
        }
        sources = {**adc.sections["sources"], **amplifier.sections["sources"], "power_w": power.source}
        metrics = {name: metric for name, metric in adc.metrics.items() if name not in alone}
        assert adc.conditions is not None
        return replace(
            amplifier,
            metrics={**metrics, **amplifier.metrics, "power_w": power},
            sections={**sections, **amplifier.sections, "power_w": power.value, "sources": sources},
            checks={
                **amplifier.checks,
                **{_ADC_NAMES.get(name, name): check for name, check in adc.checks.items()},
            },
            conditions=replace(
                amplifier.conditions or self.conditions, input_range_v=adc.conditions.input_range_v
            ),
            linearity=adc.linearity,
            contributors=adc.contributors,
            behaviour=adc.behaviour,
        )

    def _resized(self, layout: Extracted) -> Iterator[Correction[Self]]:
        errors_db = [
            wanted - got for wanted, got in zip(FRONT_END_GAINS_DB, self._gains_db(layout), strict=True)
        ]
        noise = math.log(self.assess(layout).values["noise_v"] / self.spec.targets.noise)
        misses = {}
        if max(map(abs, errors_db)) > 0.8 * GAIN_TOLERANCE_DB:
            misses["gain"] = (max(errors_db) + min(errors_db)) / 2 / _DB_PER_NEPER
        if noise > 0:
            misses["noise"] = noise + 0.03
        if misses and max(map(abs, misses.values())) <= 1:
            knobs = ChainKnobs(
                self.knobs.gain_trim + misses.get("gain", 0.0),
                self.knobs.noise_margin + misses.get("noise", 0.0),
            )
            yield Correction(replace(self, knobs=knobs), f"resized for {' and '.join(misses)}")

    @per_layout
    def _bench(self, layout: Extracted) -> FrontEndBench:
        """The amplifier's bench. It is extracted alone beside a converter, whose plates have no DC point."""
        if self.adc:
            layout = extracted_block(layout.gds, self.instance("chain"), self.process)
        spec, plan = self.spec, self.plan
        return FrontEndBench(
            layout.netlist,
            layout.top,
            layout.pins,
            spec.supply,
            plan.bias_a,
            plan.tune_a,
            self.load_f,
            spec.gain_code,
            self.process,
        )

    @per_layout
    def _tuned_bench(self, layout: Extracted) -> FrontEndBench:
        return self._bench(layout).tuned_to(self.spec.high_pass, self.spec.low_pass)

    def _reported_bench(self, layout: Extracted) -> FrontEndBench:
        """The bench with the bias currents that the report gives."""
        return self._tuned_bench(layout) if self.is_simulated(layout) else self._bench(layout)

    @per_layout
    def _gains_db(self, layout: Extracted) -> list[float]:
        bench = self._tuned_bench(layout)
        return [replace(bench, gain_code=code).band()["gain_db"] for code in range(len(FRONT_END_GAINS_DB))]
