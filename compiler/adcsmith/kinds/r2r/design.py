"""A self-timed converter on an R-2R ladder, which decides one bit or two in each step."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from adcsmith.core.block import Correction, Extracted, Feedback, parasitics_of, per_layout
from adcsmith.core.checks import Check
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.design.adc import Adc, AdcProtocol
from adcsmith.design.assessment import Assessment
from adcsmith.design.conditions import Conditions
from adcsmith.kinds.r2r.circuit import ladder_circuit
from adcsmith.kinds.r2r.controller import LadderController
from adcsmith.kinds.r2r.logic import LadderPorts
from adcsmith.kinds.r2r.model import LadderConverter
from adcsmith.kinds.r2r.predict import (
    expected_parasitics,
    ladder_j,
    ladder_linearity,
    nominal_ladder,
    predict_ladder,
)
from adcsmith.kinds.r2r.sizing import CLOCKS, LadderKnobs, LadderPlan, plan_ladder
from adcsmith.kinds.r2r.timing import ladder_timing
from adcsmith.kinds.sar.spec import Spec
from adcsmith.logic.figures import LogicFigures
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.timing import TimingResult
from adcsmith.simulation.bench import check_codes
from adcsmith.simulation.bench_user import converter_bench
from adcsmith.sizing.fets import gate_load_f
from adcsmith.sizing.scaling import Scaling
from adcsmith_cells.circuits.ladder import ladder_net
from adcsmith_cells.netlist import Circuit, Instance

_DIVIDER_LSB = 0.15  # an error of the second step's thresholds that is not worth a round
_SECONDS_PER_STEP = 200.0  # that ngspice is allowed
_CAUSES = {
    "mismatch": "the mismatch of the ladder's resistors",
    "comparator_offset": "the comparators' offsets, which a higher supply lessens",
    "comparator_noise": "the comparators' noise",
    "parasitics": "the resistance of switches and wires",
}


@dataclass(frozen=True, eq=False)
class LadderSar(Adc[Spec]):
    knobs: LadderKnobs = field(default_factory=LadderKnobs)

    missing_codes_message = "switches and wires leave {count} codes out; try a lower sample_rate"

    @cached_property
    def plan(self) -> LadderPlan:
        return plan_ladder(self.spec, self.process, self.knobs)

    @cached_property
    def controller(self) -> LadderController:
        ports, supply_v = LadderPorts(self.spec.resolution, self.plan.slices), self.spec.supply
        loads_f: dict[str, float] = defaultdict(float)
        devices = ladder_circuit("analog", self.plan, ()).devices
        for block in (each for each in devices if isinstance(each, Instance)):
            for pin, net in block.nets.items():
                if net in ports.outputs:
                    loads_f[net] += gate_load_f(block.circuit, pin, supply_v, self.process)
        return LadderController(ports, dict(loads_f), self.process, supply_v, self.antenna_nets)

    def schematic(self, name: str) -> Circuit:
        ports, logic = self.controller.ports, self.controller.schematic(f"{name}_logic")
        digital = (*ports.user_inputs, *ports.user_outputs)
        # Each ladder's controls leave on its own side.
        left, right = ([f"{bit}{suffix}" for bit in ports.bits] for suffix in ("_n", ""))
        between = [pin for pin in (*ports.inputs, *ports.outputs) if pin not in (*left, *right, *digital)]
        logic.sides = dict.fromkeys((*left, *between, *reversed(right)), "top")
        logic.sides |= dict.fromkeys(digital, "bottom")
        circuit = ladder_circuit(name, self.plan, digital)
        circuit.add("logic", logic)
        return replace(circuit, antenna_nets=self.antenna_nets, fill=self.spec.fill)

    @property
    def protocol(self) -> AdcProtocol:
        return AdcProtocol(sampling_clocks=1)

    @property
    def conditions(self) -> Conditions:
        return self.clocked_conditions(self.plan.clock_hz, CLOCKS)

    @property
    def input_f(self) -> float:
        return self.plan.load_f

    @property
    def notes(self) -> tuple[str, ...]:
        return (
            "Keep the inputs' common mode within 5 % of the supply of its middle.",
            "The references feed the ladders directly: their impedance bends the curve.",
        )

    @property
    def gate_level(self) -> Circuit:
        return self.instance("logic")

    @property
    def mapped_plate(self) -> str:
        return "top_p"

    def resisting_nets(self) -> list[str]:
        nets = dict.fromkeys(net for unit in self.plan.ladder.units() for net in (unit.a, unit.b))
        return [ladder_net(net, side) for side in "pn" for net in nets]

    def evaluate(self, corner: Corner, layout: Extracted | None) -> TimingResult:
        return ladder_timing(self.plan, self.controller, corner, layout)

    @per_layout
    def assess(self, layout: Extracted | None) -> Assessment:
        found = self._assessed(self.controller.figures(layout), layout)
        if layout is None:
            return found
        before = ladder_linearity(nominal_ladder(self.plan, expected_parasitics(self.plan)))
        return replace(found, linearity_before_layout=before)

    def ideal(self) -> Assessment:
        return self._assessed(None, None)

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        if target in ("area", "power") or assessment.prediction is None:
            return "the ladders, which are as large, and so as slow to charge, as their matching asks"
        errors = assessment.prediction.error_lsb
        cause = max(_CAUSES, key=errors.__getitem__)
        return f"{_CAUSES[cause]} ({errors[cause]:.2f} LSB rms)"

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        """Corrections for the divider, timers and ladders, which barely interact and so change together."""
        yield from super().refine(feedback)
        knobs, changes, missed = self.knobs, [], feedback.missed.keys()
        error = self.nominal(feedback.layout).divider_error() if self.plan.bits_per_step == 2 else 0.0
        if abs(error) * 2**self.spec.resolution / 16 > _DIVIDER_LSB:
            # The 3C is three quarters of what the charge spreads over.
            knobs = replace(knobs, divider_trim=knobs.divider_trim + error * 4 / 3)
            changes.append("the divider trimmed")
        if any(each.block == "timer" for each in feedback.findings("timing", "corners")):
            knobs = replace(knobs, delay_scale=1.2 * knobs.delay_scale)
            changes.append("longer waits")
        cost = missed & {"area", "power"}
        if missed and (cost == missed or not cost):
            knobs = replace(knobs, area_scale=knobs.area_scale * (0.75 if cost else 1.7))
            changes.append(f"{'smaller' if cost else 'larger'} ladders, for {' and '.join(sorted(missed))}")
        if changes:
            yield Correction(replace(self, knobs=knobs), "; ".join(changes))

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The `spice` check.

        It converts the bits 1011010011, and the codes beside mid-scale and three of the divider's largest
        steps.
        """
        count, behaviour = 2**self.spec.resolution, self.assess(layout).behaviour
        aims = [count * 0b1011010011 >> 10, count * 3 // 4, count // 2 - 1, count // 16 - 1, count * 15 // 16]
        inputs, codes = self.aimed_at(aims, layout)
        assert behaviour is not None
        # Simulated as gates, the logic draws no energy.
        energies_j = (behaviour.energy_j[codes] - self.controller.figures(layout).energy_j).tolist()
        limit_s = _SECONDS_PER_STEP * self.plan.steps * len(codes)
        return check_codes(
            layout.netlist, self.bench_pins(), inputs, codes, self.process, folder, limit_s, energies_j
        )

    def test_bench(self, layout: Extracted) -> str:
        codes = [2**self.spec.resolution // 3, 2**self.spec.resolution * 5 // 6]
        return converter_bench(layout.netlist, self.bench_pins(), *self.aimed_at(codes, layout), self.process)

    def nominal(self, layout: Extracted) -> LadderConverter:
        """The model of the nominal die."""
        return nominal_ladder(self.plan, layout.parasitics)

    def aimed_at(self, codes: list[int], layout: Extracted) -> tuple[list[float], list[int]]:
        """The input in the middle of each code, and the model's codes for those inputs."""
        edges = self.nominal(layout).edges
        inputs = [float(edges[code - 1 : code + 1].mean()) for code in codes]
        return inputs, np.searchsorted(edges, inputs, side="right").tolist()

    def _assessed(self, digital: LogicFigures | None, layout: Extracted | None) -> Assessment:
        """The assessment. Without `digital`, that of an ideal converter."""
        spec, plan, process = self.spec, self.plan, self.process
        prediction, converter, spread = predict_ladder(spec, plan, digital, parasitics_of(layout))
        by_code_j = ladder_j(plan, converter)
        energy_j = prediction.energy.total + by_code_j - by_code_j.mean()
        behaviour = Behaviour(
            spec.resolution,
            True,
            0,
            spec.sample_rate,
            prediction.input_range_v,
            spread.noise_v,
            converter.edges,
            energy_j,
        )
        found = self.converter_assessment(prediction, behaviour, layout, ideal=digital is None)
        dac = found.sections["dac"] | {
            "unit_f": plan.unit.capacitance(process),
            "unit_ohm": plan.ladder.unit(0).ohms(process),
            "switches": plan.ladder.switches,
            "time_constant_s": plan.dac.time_constant_s(layout),
            "awake_s": plan.converting_s(Scaling(process, spec.supply, TYPICAL)),
        }
        if plan.bits_per_step == 2:
            dac |= {"divider_ratios": list(converter.kept), "divider_error": converter.divider_error()}
        if layout:
            dac["resistance_ohm"] = dict(layout.parasitics.ohms)
        return found.adding(dac=dac, dac_energy_cv2=None)
