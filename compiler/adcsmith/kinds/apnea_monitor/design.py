"""An apnea monitor."""

import math
import threading
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import Achieved, Correction, Extracted, Figures, Report
from adcsmith.design.measured import Measured, Measuring
from adcsmith.kinds.apnea_monitor.bench import MonitorBench
from adcsmith.kinds.apnea_monitor.logic import INTERVAL, TRIM, MonitorExercise, MonitorPorts
from adcsmith.kinds.apnea_monitor.sizing import (
    BIAS_A,
    LEAST_COUNT,
    NOMINAL_COUNT,
    WINDOW_CODE,
    estimate_monitor,
    plan_monitor,
)
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec
from adcsmith.logic.pins import digital_pins
from adcsmith.runtime.programs import has_program
from adcsmith.sizing.corners import Condition
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec.quantity import with_prefix
from adcsmith_cells.circuits.hysteresis import WINDOW
from adcsmith_cells.circuits.monitor import monitor

NOMINAL_TRIM = NOMINAL_COUNT - LEAST_COUNT
# How far the typical die may be from the spec, as logarithms. The trim takes up the rest of the period.
_TOLERANCES = {"gain": 0.5 / 8.686, "hysteresis": 0.05, "period": 0.05}
# At a corner: what `window` can still make up, and what leaves the slowest breathing its size.
_WORKING, _SLOWEST_BREATH_HZ = 0.4, 0.15
_TRIMMED_ERROR = 0.02
_QUICK_BREATH_TICKS = 4
_LIMITS = {
    "power": "the amplifier, which takes less at a lower gain or load",
    "area": "the coupling capacitors, which a lower gain shrinks",
}


class Monitor(Measuring):
    BOUNDS = MappingProxyType({"power": ("power_w", False)})
    spec: MonitorSpec

    def __init__(self, spec: MonitorSpec, tuning: Tuning = UNTUNED) -> None:
        from adcsmith.kinds.apnea_monitor.rtl import monitor_controller
        from adcsmith.logic.mapping import mapped

        super().__init__(spec, tuning)
        process = self.process
        plan = self.plan = plan_monitor(spec, process, tuning)
        ports = self.ports = MonitorPorts(spec.threshold_ticks)
        logic = self.logic = self.gate_level = mapped(
            monitor_controller, ports, {}, process, f"{spec.name}_logic"
        )
        logic.sides = {
            pin: "bottom" if pin in ports.macro_pins else "top" for pin in (*ports.inputs, *ports.outputs)
        }
        logic.busy = {"clock": 4.0 + tuning.placement}
        logic.busy |= {net.removeprefix("logic/"): 100.0 for net in tuning.exposed_nets}
        self.circuit = monitor(
            process, plan.size, plan.amplifier.sized.circuit, logic, ports.macro_pins, spec.name
        )
        self.circuit.low, self.circuit.fill = tuning.exposed_nets, spec.fill
        self.tune_a, self.trim, self.oscillator_hz = plan.tune_a, NOMINAL_TRIM, self._nominal_hz
        self.notes = (
            "This is a circuit, not a medical device.",
            "The lower corner and the amplifier's offset rest on currents of femtoamperes, which the models "
            "capture poorly. Expect to set itune on the bench.",
        )

    def interface(self) -> dict[str, Any]:
        spec, currents = self.spec, {"ibias": BIAS_A, "itune": self.tune_a}
        bias: dict[str, Any] = {
            pin: {"current_a": a, "direction": "into the pin"} for pin, a in currents.items()
        }
        for pins, code in ((WINDOW, WINDOW_CODE), (TRIM, self.trim)):
            bias |= {pin: {"voltage_v": (code >> int(pin[-2]) & 1) * spec.supply} for pin in pins}
        return super().interface() | {"common_mode_v": spec.supply / 2, "load_f": spec.load, "bias": bias}

    def achieved(self, report: Report) -> dict[str, Achieved]:
        return {"power": Achieved(report.get("power_w"), at_least=False)}

    def limit(self, target: str, report: Report) -> str:
        return _LIMITS[target]

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        spec = self.spec
        measured, response = estimate_monitor(self.plan, spec, self.process)
        if ideal:
            measured |= {
                "gain_db": spec.gain,
                "high_pass_hz": spec.high_pass,
                "hysteresis_v": spec.hysteresis,
            }
            measured["oscillator_hz"] = self._nominal_hz
        return self._with_logic(Figures(self.sections(measured, "estimated"), response), measured, parasitics)

    def assess(self, layout: Extracted) -> Figures:
        if not has_program("ngspice", self.process):
            note = "Without ngspice, the figures are estimates and no corner is run."
            return replace(self.predict(layout.parasitics), notes=(note,))
        try:
            bench = self._bench(layout).tuned_to(self.spec.high_pass)
            measured, response = bench.measure()
            self.tune_a = bench.tune_a
            sections = self.sections(measured, "simulated")
            figures = Figures(sections, response, {"detector": self._detector_check(measured)})
            figures = self._with_logic(figures, measured, layout.parasitics)
            # The corners take most of a round's time, and this round will be redone.
            return (
                figures
                if self._misses(measured) and not self.tuning.in_hand
                else self._with_corners(figures, bench)
            )
        except ToolError as error:
            figures = self.predict(layout.parasitics)
            return replace(figures, checks=figures.checks | {"detector": Check("not run", str(error))})

    def faults(self, measured: Measured) -> list[Finding]:
        errors, hysteresis_v = self._errors(measured), measured["hysteresis_v"]
        tick_s = self._tick_s(measured["oscillator_hz"], self._best_trim(measured["oscillator_hz"]))
        wrong = {
            "gain": (abs(errors["gain"]) > _WORKING, f"the gain is {measured['gain_db']:.1f} dB"),
            "band": (
                measured["high_pass_hz"] > _SLOWEST_BREATH_HZ,
                f"the lower corner is {with_prefix(measured['high_pass_hz'], 'Hz')}, above slow breathing",
            ),
            "hysteresis": (
                abs(errors["hysteresis"]) > _WORKING,
                f"the hysteresis is {with_prefix(hysteresis_v, 'V')}",
            ),
            "offset": (
                abs(measured["window_offset_v"]) > hysteresis_v / 2,
                f"the window lies {with_prefix(measured['window_offset_v'], 'V')} off the amplifier's rest",
            ),
            "clock": (
                abs(tick_s / self.spec.timer_resolution - 1) > _TRIMMED_ERROR,
                f"no trim reaches the tick from {with_prefix(measured['oscillator_hz'], 'Hz')}",
            ),
        }
        return [Finding(rule, message) for rule, (found, message) in wrong.items() if found]

    def corrections(self, report: Report) -> list[Correction]:
        if report["sources"]["measured"] != "simulated" or not (misses := self._misses(report["measured"])):
            return []
        errors = self._errors(report["measured"])
        in_hand = {name: self.tuning.in_hand.get(name, 0.0) + error for name, error in errors.items()}
        return [(replace(self.tuning, in_hand=in_hand), f"resized for {' and '.join(misses)}")]

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The whole macro times two breaths. They are quick and the trim is least, or it would take hours."""
        bench, half_v = self._bench(layout), self.spec.supply / 2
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
        bench = self._bench(layout)
        return bench.for_user(*self._breathing(bench))

    @property
    def _nominal_hz(self) -> float:
        return NOMINAL_COUNT / self.spec.timer_resolution

    def _tick_s(self, oscillator_hz: float, trim: int) -> float:
        return (LEAST_COUNT + trim) / oscillator_hz

    def _best_trim(self, oscillator_hz: float) -> int:
        wanted_s = self.spec.timer_resolution
        return min(range(2 ** len(TRIM)), key=lambda trim: abs(self._tick_s(oscillator_hz, trim) - wanted_s))

    def _errors(self, measured: Measured) -> dict[str, float]:
        """By how much each falls short of the spec, as a logarithm."""
        return {
            "gain": (self.spec.gain - measured["gain_db"]) / 8.686,
            "hysteresis": math.log(self.spec.hysteresis / max(measured["hysteresis_v"], 1e-6)),
            "period": math.log(measured["oscillator_hz"] / self._nominal_hz),
        }

    def _misses(self, measured: Measured) -> list[str]:
        return [name for name, error in self._errors(measured).items() if abs(error) > _TOLERANCES[name]]

    def _detector_check(self, measured: Measured) -> Check:
        errors = self._errors(measured)
        off = [
            Finding(name, f"the {name} is {math.expm1(-errors[name]):+.1%} off")
            for name in self._misses(measured)
        ]
        return Check.of([*off, *self.faults(measured)])

    def _bench(self, layout: Extracted) -> MonitorBench:
        circuit, spec = self.circuit, self.spec
        return MonitorBench(
            layout.netlist,
            circuit.name,
            circuit.pins,
            spec.supply,
            self.tune_a,
            spec.load,
            1 / self.oscillator_hz,
            spec.hysteresis,
            self.process,
        )

    def _breathing(self, bench: MonitorBench) -> tuple[float, float, float]:
        """The amplitude and period of a sine, and the time by which its second result is out."""
        tick_s = self._tick_s(self.oscillator_hz, bench.trim)
        amplitude_v = 3 * self.spec.hysteresis / 10 ** (self.spec.gain / 20)
        return amplitude_v, _QUICK_BREATH_TICKS * tick_s, (2 * _QUICK_BREATH_TICKS + 3.5) * tick_s

    def _with_logic(self, analog: Figures, measured: Measured, parasitics: Parasitics | None) -> Figures:
        spec, process, ports = self.spec, self.process, self.ports
        self.oscillator_hz = measured["oscillator_hz"]
        self.trim = self._best_trim(self.oscillator_hz)
        tick_s = self._tick_s(self.oscillator_hz, self.trim)
        logic = MonitorExercise(self.logic, ports, self.trim, process, spec.supply, parasitics)
        checks = {"logic": logic.check()} if parasitics else {}
        digital = logic.figures()
        sections: dict[str, Any] = analog.sections | {
            "interface": {"clock_hz": 1 / tick_s},
            "timer": {
                "trim": self.trim,
                "tick_s": tick_s,
                "threshold_ticks": ports.threshold_ticks,
                "threshold_s": ports.threshold_ticks * tick_s,
            },
            "power_w": measured["power_w"] + digital.energy_j / tick_s + digital.leakage_w,
        }
        sections["sources"] |= {"timer": sections["sources"]["measured"], "power_w": "estimated"}
        if parasitics:
            sections["digital_pins"] = digital_pins(
                self.logic, ports, digital, parasitics, process, spec.supply
            )
            sections["sources"]["digital_pins"] = "estimated"
        return replace(analog, sections=sections, checks=analog.checks | checks)

    def _with_corners(self, figures: Figures, bench: MonitorBench) -> Figures:
        """The transistors' corners leave R and C typical, so their own two multiply the spread."""

        @cache
        def die(corner: str) -> MonitorBench:
            """With its `itune` set at the nominal supply and temperature."""
            return replace(bench, condition=Condition(corner)).tuned_to(self.spec.high_pass)

        tuning_one = threading.Lock()  # or each thread would tune its die anew

        def measure(condition: Condition) -> Measured:
            with tuning_one:
                tuned = die(condition.corner)
            return replace(tuned, condition=condition).measure(noisy=False)[0]

        corners, checks = self.over_corners(measure)
        passives = [
            replace(bench, condition=Condition(name)).running()["oscillator_hz"] / self.oscillator_hz
            for name in self.process.spice.passive_corners
        ]
        found_hz = [each["measured"]["oscillator_hz"] for each in corners["each"] if each["measured"]]
        hertz = [each * share for each in (self.oscillator_hz, *found_hz) for share in (1.0, *passives)]
        ticks = self.ports.threshold_ticks
        untrimmed = [ticks * self._tick_s(each, self.trim) for each in hertz]
        trimmed = [ticks * self._tick_s(each, self._best_trim(each)) for each in hertz]
        drifted = [ticks * self._tick_s(each, self.trim) for each in (self.oscillator_hz, *found_hz)]
        spans = {"untrimmed_s": untrimmed, "trimmed_s": trimmed, "drift_s": drifted}
        timer = figures.sections["timer"] | {key: [min(each), max(each)] for key, each in spans.items()}
        sections = figures.sections | {"timer": timer, "corners": corners}
        sections["sources"]["corners"] = "simulated"
        lost = len(corners["each"]) - len(found_hz)
        notes = (f"The threshold's ranges leave out the {lost} corners that could not be measured.",) * bool(
            lost
        )
        return replace(figures, sections=sections, checks=figures.checks | checks, notes=notes)
