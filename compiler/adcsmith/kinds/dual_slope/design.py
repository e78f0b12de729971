"""A mid-rail dual-slope converter."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.blocks.amplifier.search import start_up_s
from adcsmith.blocks.comparator.latched import slow_delay_s
from adcsmith.core.checks import Check, Finding
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import (
    Achieved,
    Design,
    Extracted,
    Figures,
    Report,
    converter_figures,
    converter_interface,
)
from adcsmith.kinds.dual_slope.logic import SlopeExercise, SlopePorts
from adcsmith.kinds.dual_slope.predict import ideal_slope, noise_v, nominal_slope, predict_slope
from adcsmith.kinds.dual_slope.sizing import plan_slope
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.pins import digital_pins
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.timing import Margins, Timing
from adcsmith.simulation.bench import Interface, check_codes
from adcsmith.simulation.bench_user import converter_bench
from adcsmith.sizing.corners import PROCESS_CORNERS, Condition, Scaling, extremes
from adcsmith.sizing.fets import gate_load_f
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec.analog import DualSlopeSpec
from adcsmith_cells.circuits.comparator import comparator
from adcsmith_cells.circuits.integrator import CONTROLS, integrator
from adcsmith_cells.circuits.matching import interleaved
from adcsmith_cells.netlist import Channel, Circuit, Column, Row

_SECONDS_PER_CLOCK = 3.0  # that ngspice is allowed
_LIMITS = {
    "area": "the resistor and capacitor, which shrink with a higher sample rate",
    "power": "the amplifier and the counter, which take less at a lower sample rate",
}


class DualSlope(Design):
    spec: DualSlopeSpec

    def __init__(self, spec: DualSlopeSpec, tuning: Tuning = UNTUNED) -> None:
        from adcsmith.kinds.dual_slope.rtl import slope_controller
        from adcsmith.logic.mapping import mapped

        super().__init__(spec, tuning)
        process, name = self.process, spec.name
        plan = self.plan = plan_slope(spec, process)
        self.ports = SlopePorts(plan.phases)
        passives, latch = (
            integrator(process, plan.integrator, f"{name}_integrator"),
            comparator(process, plan.comparator, f"{name}_comparator"),
        )
        self.loads_f = {pin: gate_load_f(passives, pin, spec.supply, process) for pin in CONTROLS}
        self.loads_f["compare"] = gate_load_f(latch, "clk", spec.supply, process)
        self.logic = self.gate_level = mapped(
            slope_controller, self.ports, self.loads_f, process, f"{name}_logic"
        )
        self.logic.busy = {
            "clock": 4.0 + tuning.placement,
            **{net.removeprefix("logic/"): 100.0 for net in tuning.exposed_nets},
        }

        digital, rails = (
            (*self.ports.user_inputs, *self.ports.user_outputs),
            ("dvdd", "vss", "vdd", "vrefn", "vrefp"),
        )
        circuit = self.circuit = Circuit(
            name, ("vdd", "dvdd", "vss", "vrefp", "vrefn", "vcm", "vinp", "ibias", *digital), rails=rails
        )
        circuit.sides = {
            pin: "bottom" if pin in digital else "left" for pin in circuit.pins if pin not in rails
        }
        circuit.sensitive, circuit.low, circuit.fill = ("sum",), tuning.exposed_nets, spec.fill
        circuit.add(
            "amplifier",
            interleaved(replace(plan.amplifier.sized.circuit, name=f"{name}_amplifier")),
            vinp="vcm",
            vinn="sum",
            vout="ramp",
        )
        # It looks across the capacitor, so the amplifier's offset and its step at each switching do not
        # reach it.
        circuit.add(
            "comparator", latch, inp="sum", inn="ramp", clk="compare", outp="decision", outn="decision_n"
        )
        circuit.add("integrator", passives)
        self.logic.sides = {
            pin: "bottom" if pin in digital else "top" for pin in (*self.ports.inputs, *self.ports.outputs)
        }
        circuit.add("logic", self.logic)
        circuit.floorplan = Column(("logic", Channel(rails), Row(("amplifier", "comparator")), "integrator"))
        self.notes = (
            "vcm must lie halfway between the references: each millivolt off adds "
            f"{2e-3 * plan.phases.slope / spec.supply:.2g} LSB of INL.",
        )

    def interface(self) -> dict[str, Any]:
        plan = self.plan
        return super().interface() | {
            **converter_interface(plan.supply_v, plan.clock_hz, plan.phases.clocks),
            "bias": {"ibias": {"current_a": plan.amplifier.sized.bias_a, "direction": "into the pin"}},
            "start_up_s": start_up_s(plan.amplifier, self.tuning.pad_f),
        }

    def achieved(self, report: Report) -> dict[str, Achieved]:
        return converter_figures(report)

    def limit(self, target: str, report: Report) -> str:
        return _LIMITS.get(
            target, "the amplifier's offset, which makes the two slopes unequal, and the comparator's noise"
        )

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        spec, plan, process = self.spec, self.plan, self.process
        digital = (
            None
            if ideal
            else SlopeExercise(
                self.logic, self.ports, self.loads_f, process, spec.supply, parasitics
            ).figures()
        )
        prediction = predict_slope(spec, plan, digital, process, parasitics)
        sections = {key: value for key, value in prediction.sections().items() if not key.startswith("dac")}
        slope, checks = ideal_slope(plan) if ideal else nominal_slope(plan, process, parasitics), {}
        sections["integrator"] = {
            "resistance_ohm": plan.integrator.resistor.ohms(process),
            "capacitance_f": plan.integrator.plates * plan.integrator.plate.capacitance(process),
            "amplifier": plan.amplifier.figures,
        }
        if digital and parasitics:
            timing = self._timing(digital)
            sections |= timing.sections() | {
                "digital_pins": digital_pins(
                    self.logic, self.ports, digital, parasitics, process, spec.supply
                )
            }
            sections["sources"] |= dict.fromkeys(
                ("timing", "corners", "digital_pins", "integrator"), "estimated"
            )
            missing = [Finding("missing", "codes are left out at mid-scale; try a lower sample_rate")]
            checks = {
                "timing": timing.check(),
                "codes": Check.of(missing * bool(prediction.linearity.missing_codes)),
            }
            checks |= {"corners": timing.corner_check()} if spec.corners.required else {}
        energy_j = np.full(2**spec.resolution, prediction.energy.total)
        behaviour = Behaviour(
            spec.resolution,
            False,
            0,
            spec.sample_rate,
            prediction.input_range_v,
            0.0 if ideal else noise_v(plan, process),
            slope.transitions(),
            energy_j,
        )
        return Figures(sections, prediction, checks, behaviour)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """Both polarities, and just above zero."""
        half = self.plan.phases.slope
        codes = [half + half * 7 // 8, half // 4, half + 1]
        limit_s = 600 + _SECONDS_PER_CLOCK * len(codes) * self.plan.phases.clocks
        return check_codes(
            layout.netlist,
            self._pins(),
            self._inputs(codes, layout.parasitics),
            codes,
            self.process,
            folder,
            limit_s,
        )

    def test_bench(self, layout: Extracted) -> str:
        codes = [self.plan.phases.slope * 5 // 3]
        return converter_bench(
            layout.netlist, self._pins(), self._inputs(codes, layout.parasitics), codes, self.process
        )

    def _inputs(self, codes: list[int], parasitics: Parasitics) -> list[float]:
        edges = nominal_slope(self.plan, self.process, parasitics).transitions()
        return [float(edges[code - 1 : code + 1].mean()) for code in codes]

    def _pins(self) -> Interface:
        return Interface.of({"interface": self.interface(), "spec": self.spec.as_dict()})

    def _timing(self, digital: LogicFigures) -> Timing:
        plan, process = self.plan, self.process
        deciding_s = slow_delay_s(plan.comparator, np.inf, plan.supply_v, process)

        def margins(condition: Condition) -> Margins:
            scale = Scaling(process, plan.supply_v, condition)
            logic_s, latch_s = (
                digital.half_clock_s * scale.gates,
                deciding_s * scale.comparator(plan.comparator),
            )
            periods = {"the logic": logic_s + latch_s, "the comparator": 2 * latch_s}
            return Margins(
                condition,
                plan.supply_v * condition.supply_share,
                plan.clock_hz,
                periods,
                {"hold": digital.hold_s * scale.gates},
                None,
            )

        nominal = [margins(Condition(corner)) for corner in PROCESS_CORNERS]
        return Timing(nominal, [margins(each) for each in extremes(self.spec.corners)], self.spec.sample_rate)
