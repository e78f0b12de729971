"""An apnea monitor."""

import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Self

from adcsmith.blocks.amplifier.coupled import ITUNE_PORT
from adcsmith.core.block import Correction, Extracted, Feedback, parasitics_of, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import Corner
from adcsmith.core.errors import ToolError
from adcsmith.core.ports import USUAL_PORTS, Port, digital_input, digital_output
from adcsmith.core.results import metrics_of
from adcsmith.design.assessment import Assessment, measured_assessment
from adcsmith.design.conditions import Bias, Conditions, code_levels
from adcsmith.design.measured import MeasuredDesign, Values
from adcsmith.design.verilog import verilog_module
from adcsmith.kinds.apnea_monitor import detector
from adcsmith.kinds.apnea_monitor.bench import MonitorBench
from adcsmith.kinds.apnea_monitor.controller import MonitorController
from adcsmith.kinds.apnea_monitor.logic import INTERVAL, TRIM, MonitorPorts
from adcsmith.kinds.apnea_monitor.sizing import (
    BIAS_A,
    LEAST_COUNT,
    NOMINAL_TRIM,
    WINDOW_CODE,
    MonitorKnobs,
    MonitorPlan,
    estimate_monitor,
    plan_monitor,
)
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec
from adcsmith.logic.pins import digital_pins
from adcsmith_cells.circuits.hysteresis import WINDOW
from adcsmith_cells.circuits.monitor import monitor
from adcsmith_cells.netlist import Circuit

_QUICK_BREATH_TICKS = 4
_LIMITS = {
    "power": "the amplifier, which takes less at a lower gain or load",
    "area": "the coupling capacitors, which a lower gain shrinks",
}
_PORTS = {
    "itune": ITUNE_PORT,
    "en": digital_input("The oscillator, and with it the timer, runs while high"),
    "window": digital_input("The hysteresis, in proportion to this number plus one"),
    "trim": digital_input("A tick lasts this number plus 32 periods of the oscillator"),
    "breath": digital_output("The comparator: it rises once in each breath"),
    "clk": digital_output("The timer's tick; measure it to set trim"),
    "valid": digital_output("High for one tick after each breath"),
    "dout": digital_output("Ticks between the last two breaths; it stops at its largest"),
    "apnea": digital_output("High from the threshold until the next breath"),
    "events": digital_output("How often apnea has risen since reset; it stops at its largest"),
}


@dataclass(frozen=True, eq=False)
class Monitor(MeasuredDesign[MonitorSpec]):
    knobs: MonitorKnobs = field(default_factory=MonitorKnobs)

    measured_check = "detector"

    @cached_property
    def plan(self) -> MonitorPlan:
        return plan_monitor(self.spec, self.process, self.knobs)

    @cached_property
    def controller(self) -> MonitorController:
        return MonitorController(
            MonitorPorts(self.spec.threshold_ticks), {}, self.process, self.spec.supply, self.antenna_nets
        )

    def schematic(self, name: str) -> Circuit:
        ports, logic = self.controller.ports, self.controller.schematic(f"{name}_logic")
        logic.sides = {
            pin: "bottom" if pin in ports.macro_pins else "top" for pin in (*ports.inputs, *ports.outputs)
        }
        circuit = monitor(
            self.process,
            self.plan.size,
            self.plan.amplifier.schematic("amplifier"),
            logic,
            ports.macro_pins,
            name,
        )
        return replace(circuit, antenna_nets=self.antenna_nets, fill=self.spec.fill)

    def port_types(self) -> Mapping[str, Port]:
        return {**USUAL_PORTS, **_PORTS}

    @property
    def conditions(self) -> Conditions:
        return self._conditions(self.plan.tune_a, NOMINAL_TRIM)

    @property
    def notes(self) -> tuple[str, ...]:
        return (
            "This is a circuit, not a medical device.",
            "The lower corner and the amplifier's offset rest on currents of femtoamperes, which the models "
            "capture poorly. Expect to set itune on the bench.",
        )

    @property
    def gate_level(self) -> Circuit:
        return self.instance("logic")

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        return _LIMITS[target]

    def faults(self, measured: Values) -> list[Finding]:
        return detector.faults(self.spec, measured)

    def estimated(self, layout: Extracted | None) -> Assessment:
        measured, response = estimate_monitor(self.plan, self.spec, self.process)
        return self._with_logic(
            measured_assessment(metrics_of("estimated", **measured), response), self.plan.tune_a, layout
        )

    def ideal(self) -> Assessment:
        spec, (measured, response) = self.spec, estimate_monitor(self.plan, self.spec, self.process)
        measured |= {"gain_db": spec.gain, "high_pass_hz": spec.high_pass, "hysteresis_v": spec.hysteresis}
        measured["oscillator_hz"] = detector.nominal_hz(spec)
        return self._with_logic(
            measured_assessment(metrics_of("estimated", **measured), response), self.plan.tune_a, None
        )

    def simulated(self, layout: Extracted) -> Assessment:
        bench = self._tuned_bench(layout)
        measured, response = bench.measure()
        analog = measured_assessment(metrics_of("simulated", **measured), response)
        analog = replace(analog, checks={self.measured_check: detector.typical_check(self.spec, measured)})
        typical = self._with_logic(analog, bench.tune_a, layout)
        # The corners take most of a round's time, and this round will be redone.
        if detector.out_of_tolerance(self.spec, measured) and not self.knobs.trims:
            return typical
        self._dies(layout)  # made here, so that the threads share it
        return self._with_threshold_spread(self.over_corners(typical, layout), bench)

    def measure(self, corner: Corner, layout: Extracted) -> Values:
        return replace(self._dies(layout)(corner.process), corner=corner).measure(noisy=False)[0]

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        yield from super().refine(feedback)
        measured = self.assess(feedback.layout).values
        if self.is_simulated(feedback.layout) and (misses := detector.out_of_tolerance(self.spec, measured)):
            errors = detector.shortfalls(self.spec, measured)
            trims = {name: self.knobs.trims.get(name, 0.0) + error for name, error in errors.items()}
            yield Correction(replace(self, knobs=MonitorKnobs(trims)), f"resized for {' and '.join(misses)}")

    def behavioural_model(self, layout: Extracted) -> str:
        timer = {"threshold_ticks": self.spec.threshold_ticks}
        return verilog_module(
            __package__, "model.v.j2", self, layout, measured=self.assess(layout).values, timer=timer
        )

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check: the whole macro times two breaths.

        They are quick and the trim is at its least, or the run would take hours.
        """
        bench, half_v = self._reported_bench(layout), self.spec.supply / 2
        try:
            amplitude_v, breath_s, stop_s = self._breathing(bench)
            waves = bench.whole(amplitude_v, breath_s, stop_s, folder)
        except ToolError as error:
            return Check("not run", str(error))
        breaths, ends = waves.crossings("breath", half_v), waves.crossings("valid", half_v, rising=False)
        if len(breaths) < 2 or len(ends) < 2:
            return Check.of(
                [Finding("breath", f"{len(breaths)} breaths gave {len(ends)} results, of at least 2")]
            )
        ticks = int("".join(str(int(waves.at(bench.node(pin), ends[1]) > half_v)) for pin in INTERVAL), 2)
        message = f"breaths {_QUICK_BREATH_TICKS} ticks apart are timed as {ticks}"
        return (
            Check("pass", message)
            if ticks == _QUICK_BREATH_TICKS
            else Check.of([Finding("interval", message)])
        )

    def test_bench(self, layout: Extracted) -> str:
        bench = self._reported_bench(layout)
        return bench.for_user(*self._breathing(bench))

    def _conditions(self, tune_a: float, trim: int) -> Conditions:
        spec, bias = self.spec, {"ibias": Bias(BIAS_A, "A"), "itune": Bias(tune_a, "A")}
        bias |= code_levels(WINDOW, WINDOW_CODE, spec.supply) | code_levels(TRIM, trim, spec.supply)
        return Conditions(supply_v=spec.supply, common_mode_v=spec.supply / 2, load_f=spec.load, bias=bias)

    def _bench(self, layout: Extracted, tune_a: float, oscillator_hz: float) -> MonitorBench:
        spec = self.spec
        return MonitorBench(
            layout.netlist,
            layout.top,
            layout.pins,
            spec.supply,
            tune_a,
            spec.load,
            1 / oscillator_hz,
            spec.hysteresis,
            self.process,
        )

    @per_layout
    def _tuned_bench(self, layout: Extracted) -> MonitorBench:
        return self._bench(layout, self.plan.tune_a, detector.nominal_hz(self.spec)).tuned_to(
            self.spec.high_pass
        )

    def _reported_bench(self, layout: Extracted) -> MonitorBench:
        """The bench with the bias and the oscillator frequency that the report gives."""
        found = self.assess(layout)
        return self._bench(
            layout, (found.conditions or self.conditions).bias["itune"].value, found.values["oscillator_hz"]
        )

    @per_layout
    def _dies(self, layout: Extracted) -> Callable[[str], MonitorBench]:
        """Each process corner's bench, with its `itune` set at the nominal supply and temperature."""
        bench, one_at_a_time = self._tuned_bench(layout), threading.Lock()
        tuned = cache(lambda process: replace(bench, corner=Corner(process)).tuned_to(self.spec.high_pass))

        def die(process: str) -> MonitorBench:
            with one_at_a_time:  # or each thread would tune its die anew
                return tuned(process)

        return die

    def _breathing(self, bench: MonitorBench) -> tuple[float, float, float]:
        """The amplitude and period of a sine, and the time by which its second result is out."""
        tick_s = (LEAST_COUNT + bench.trim) * bench.period_s
        amplitude_v = 3 * self.spec.hysteresis / 10 ** (self.spec.gain / 20)
        return amplitude_v, _QUICK_BREATH_TICKS * tick_s, (2 * _QUICK_BREATH_TICKS + 3.5) * tick_s

    def _with_logic(self, analog: Assessment, tune_a: float, layout: Extracted | None) -> Assessment:
        spec, controller, oscillator = self.spec, self.controller, analog.metrics["oscillator_hz"]
        trim = detector.best_trim(spec, oscillator.value)
        tick_s, logic = (
            detector.tick_s(oscillator.value, trim),
            controller.at_trim(trim, parasitics_of(layout)),
        )
        checks = {"logic": logic.check()} if layout else {}
        digital, ticks = logic.figures(), spec.threshold_ticks
        power_w = analog.values["power_w"] + digital.energy_j / tick_s + digital.leakage_w
        timer = {"trim": trim, "tick_s": tick_s, "threshold_ticks": ticks, "threshold_s": ticks * tick_s}
        found = analog.adding(
            {"timer": oscillator.source, "power_w": "estimated"}, timer=timer, power_w=power_w
        )
        if layout:
            pins = digital_pins(
                controller.gates, controller.ports, digital, layout.parasitics, self.process, spec.supply
            )
            found = found.adding({"digital_pins": "estimated"}, digital_pins=pins)
        return replace(
            found,
            metrics={**analog.metrics, **metrics_of("estimated", power_w=power_w)},
            checks={**analog.checks, **checks},
            conditions=replace(self._conditions(tune_a, trim), clock_hz=1 / tick_s),
        )

    def _with_threshold_spread(self, found: Assessment, bench: MonitorBench) -> Assessment:
        """The assessment with the threshold's ranges over the corners.

        The transistors' corners leave R and C typical, so the two passive corners multiply the spread.
        """
        spec, typical_hz = self.spec, found.values["oscillator_hz"]
        passives = [
            replace(bench, corner=Corner(name)).running()["oscillator_hz"] / typical_hz
            for name in self.process.spice.passive_corners
        ]
        found_hz = [typical_hz, *(each["oscillator_hz"] for each in found.corners if each.metrics)]
        hertz, trim = (
            [each * share for each in found_hz for share in (1.0, *passives)],
            detector.best_trim(spec, typical_hz),
        )
        ticks_s = {
            "untrimmed_s": [detector.tick_s(each, trim) for each in hertz],
            "trimmed_s": [detector.tick_s(each, detector.best_trim(spec, each)) for each in hertz],
            "drift_s": [detector.tick_s(each, trim) for each in found_hz],
        }
        spans = {
            key: [spec.threshold_ticks * end(each) for end in (min, max)] for key, each in ticks_s.items()
        }
        lost = sum(not each.metrics for each in found.corners)
        notes = (f"The threshold's ranges leave out the {lost} corners that could not be measured.",) * bool(
            lost
        )
        return replace(found.adding(timer=found.sections["timer"] | spans), notes=notes)
