"""A mid-rail dual-slope converter."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from adcsmith.core.block import Extracted, parasitics_of, per_layout
from adcsmith.core.checks import Check
from adcsmith.core.corner import Corner
from adcsmith.design.adc import Adc, AdcProtocol
from adcsmith.design.assessment import Assessment
from adcsmith.design.conditions import Bias, Conditions
from adcsmith.kinds.dual_slope.controller import SlopeController
from adcsmith.kinds.dual_slope.logic import SlopePorts
from adcsmith.kinds.dual_slope.model import Slope
from adcsmith.kinds.dual_slope.predict import ideal_slope, noise_v, nominal_slope, predict_slope
from adcsmith.kinds.dual_slope.sizing import SlopePlan, plan_slope
from adcsmith.kinds.dual_slope.spec import DualSlopeSpec
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.timing import Period, Race, TimingResult, timing_result
from adcsmith.simulation.bench import check_codes
from adcsmith.simulation.bench_user import converter_bench
from adcsmith.sizing.fets import gate_load_f
from adcsmith_cells.circuits.integrator import CONTROLS, integrator
from adcsmith_cells.circuits.matching import cross_quad, interleaved
from adcsmith_cells.netlist import Channel, Circuit, Column, Row

_SECONDS_PER_CLOCK = 3.0  # that ngspice is allowed
_LIMITS = {
    "area": "the resistor and capacitor, which shrink with a higher sample rate",
    "power": "the amplifier and the counter, which take less at a lower sample rate",
}


class DualSlope(Adc[DualSlopeSpec]):
    missing_codes_message = "codes are left out at mid-scale; try a lower sample_rate"

    @cached_property
    def plan(self) -> SlopePlan:
        return plan_slope(self.spec, self.process)

    @cached_property
    def controller(self) -> SlopeController:
        plan, process, supply_v = self.plan, self.process, self.spec.supply
        switches = integrator(process, plan.integrator, "integrator")
        loads_f = {pin: gate_load_f(switches, pin, supply_v, process) for pin in CONTROLS}
        loads_f["compare"] = gate_load_f(plan.comparator.schematic("comparator"), "clk", supply_v, process)
        return SlopeController(SlopePorts(plan.phases), loads_f, process, supply_v, self.antenna_nets)

    def schematic(self, name: str) -> Circuit:
        plan, ports, logic = self.plan, self.controller.ports, self.controller.schematic(f"{name}_logic")
        digital, rails = (*ports.user_inputs, *ports.user_outputs), ("dvdd", "vss", "vdd", "vrefn", "vrefp")
        circuit = Circuit(
            name, ("vdd", "dvdd", "vss", "vrefp", "vrefn", "vcm", "vinp", "ibias", *digital), rails=rails
        )
        circuit.sides = {
            pin: "bottom" if pin in digital else "left" for pin in circuit.pins if pin not in rails
        }
        amplifier = interleaved(plan.amplifier.schematic(f"{name}_amplifier"))
        circuit.add("amplifier", amplifier, vinp="vcm", vinn="sum", vout="ramp")
        # The comparator senses across the capacitor, so the amplifier's offset and switching steps do not
        # reach it.
        latch = cross_quad(plan.comparator.schematic(f"{name}_comparator"))
        circuit.add(
            "comparator", latch, inp="sum", inn="ramp", clk="compare", outp="decision", outn="decision_n"
        )
        circuit.add("integrator", integrator(self.process, plan.integrator, f"{name}_integrator"))
        logic.sides = {pin: "bottom" if pin in digital else "top" for pin in (*ports.inputs, *ports.outputs)}
        circuit.add("logic", logic)
        circuit.floorplan = Column(("logic", Channel(rails), Row(("amplifier", "comparator")), "integrator"))
        return replace(circuit, sensitive=("sum",), antenna_nets=self.antenna_nets, fill=self.spec.fill)

    @property
    def protocol(self) -> AdcProtocol:
        """The protocol, in which the middle of the first slope stands for the sampling instant."""
        phases = self.plan.phases
        return AdcProtocol(phases.pause + phases.slope // 2, differential=False)

    @property
    def conditions(self) -> Conditions:
        plan = self.plan
        return replace(
            self.clocked_conditions(plan.clock_hz, plan.phases.clocks),
            bias={"ibias": Bias(plan.amplifier.bias_a, "A")},
            start_up_s=plan.amplifier.start_up_s(self.pad_f),
        )

    @property
    def input_f(self) -> float:
        """Zero, since its input is a resistor."""
        return 0.0

    @property
    def notes(self) -> tuple[str, ...]:
        lsb = 2e-3 * self.plan.phases.slope / self.spec.supply
        return (
            f"vcm must lie halfway between the references: each millivolt off adds {lsb:.2g} LSB of INL.",
        )

    @property
    def gate_level(self) -> Circuit:
        return self.instance("logic")

    def evaluate(self, corner: Corner, layout: Extracted | None) -> TimingResult:
        plan, logic = self.plan, self.controller.evaluate(corner, layout)
        latch_s = plan.comparator.longest_delay_s(
            corner, parasitics=parasitics_of(layout), prefix="comparator/"
        )
        periods = [
            Period("the logic", "logic", logic["settling_s"] + latch_s),
            Period("the comparator", "comparator", 2 * latch_s),
        ]
        rates_hz = (plan.clock_hz, self.spec.sample_rate)
        return timing_result(
            corner, plan.supply_v, rates_hz, periods, [Race("hold", "logic", logic["hold_s"])]
        )

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        slope = nominal_slope(self.plan, self.process, parasitics_of(layout))
        found = self._assessed(
            self.controller.figures(layout), slope, noise_v(self.plan, self.process), layout
        )
        return found.adding({"integrator": "estimated"}) if layout else found

    def ideal(self) -> Assessment:
        return self._assessed(None, ideal_slope(self.plan), 0.0, None)

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        return _LIMITS.get(
            target, "the amplifier's offset, which makes the two slopes unequal, and the comparator's noise"
        )

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check: an input of each polarity, and one just above zero."""
        half = self.plan.phases.slope
        codes = [half + half * 7 // 8, half // 4, half + 1]
        limit_s = 600 + _SECONDS_PER_CLOCK * len(codes) * self.plan.phases.clocks
        return check_codes(
            layout.netlist,
            self.bench_pins(),
            self._inputs(codes, layout),
            codes,
            self.process,
            folder,
            limit_s,
        )

    def test_bench(self, layout: Extracted) -> str:
        codes = [self.plan.phases.slope * 5 // 3]
        return converter_bench(
            layout.netlist, self.bench_pins(), self._inputs(codes, layout), codes, self.process
        )

    def _inputs(self, codes: list[int], layout: Extracted) -> list[float]:
        edges = nominal_slope(self.plan, self.process, layout.parasitics).transitions()
        return [float(edges[code - 1 : code + 1].mean()) for code in codes]

    def _assessed(
        self, digital: LogicFigures | None, slope: Slope, noise: float, layout: Extracted | None
    ) -> Assessment:
        spec, plan, process = self.spec, self.plan, self.process
        prediction = predict_slope(spec, plan, digital, process, parasitics_of(layout))
        energy_j = np.full(2**spec.resolution, prediction.energy.total)
        behaviour = Behaviour(
            spec.resolution,
            False,
            0,
            spec.sample_rate,
            prediction.input_range_v,
            noise,
            slope.transitions(),
            energy_j,
        )
        found = self.converter_assessment(prediction, behaviour, layout, ideal=digital is None)
        sections = {
            key: value for key, value in found.sections.items() if key not in ("dac", "dac_energy_cv2")
        }
        sections["integrator"] = {
            "resistance_ohm": plan.integrator.resistor.ohms(process),
            "capacitance_f": plan.integrator.plates * plan.integrator.plate.capacitance(process),
            "amplifier": plan.amplifier.estimate.figures,
        }
        return replace(found, sections=sections)
