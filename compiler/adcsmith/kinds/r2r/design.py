"""A self-timed converter on an R-2R ladder, which decides one bit or two in each step."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.core.checks import Check, Finding
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import (
    Achieved,
    Correction,
    Design,
    Extracted,
    Figures,
    Report,
    converter_figures,
    converter_interface,
)
from adcsmith.kinds.r2r.circuit import ladder_circuit
from adcsmith.kinds.r2r.logic import LadderExercise, LadderPorts
from adcsmith.kinds.r2r.model import LadderConverter
from adcsmith.kinds.r2r.predict import (
    expected_parasitics,
    ladder_j,
    ladder_linearity,
    nominal_ladder,
    predict_ladder,
)
from adcsmith.kinds.r2r.sizing import CLOCKS, plan_ladder
from adcsmith.kinds.r2r.timing import extracted_time_constant_s, ladder_timing
from adcsmith.logic.figures import LogicFigures
from adcsmith.logic.pins import digital_pins
from adcsmith.model.behaviour import Behaviour
from adcsmith.simulation.bench import Interface, check_codes
from adcsmith.simulation.bench_user import converter_bench
from adcsmith.sizing.corners import TYPICAL, Scaling
from adcsmith.sizing.fets import gate_load_f
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith_cells.circuits.ladder import ladder_net
from adcsmith_cells.netlist import Instance

_DIVIDER_LSB = 0.15  # an error of the second step's thresholds that is not worth a round
_SECONDS_PER_STEP = 200.0  # that ngspice is allowed
_WAITS = ("flush", "amplifier", "settling")
_CAUSES = {
    "mismatch": "the mismatch of the ladder's resistors",
    "comparator_offset": "the comparators' offsets, which a higher supply lessens",
    "comparator_noise": "the comparators' noise",
    "parasitics": "the resistance of switches and wires",
}


class LadderSar(Design):
    spec: Spec

    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        from adcsmith.kinds.r2r.rtl import ladder_controller
        from adcsmith.logic.mapping import mapped

        super().__init__(spec, tuning)
        process = self.process
        plan = self.plan = plan_ladder(spec, process, tuning)
        ports = self.ports = LadderPorts(spec.resolution, plan.slices)
        digital = (*ports.user_inputs, *ports.user_outputs)
        circuit = self.circuit = ladder_circuit(spec.name, plan, digital)
        self.loads_f: dict[str, float] = defaultdict(float)
        for block in (each for each in circuit.devices if isinstance(each, Instance)):
            for pin, net in block.nets.items():
                if net in ports.outputs:
                    self.loads_f[net] += gate_load_f(block.circuit, pin, spec.supply, process)
        logic = self.logic = self.gate_level = mapped(
            ladder_controller, ports, self.loads_f, process, f"{spec.name}_logic"
        )
        # Each ladder's controls leave on its own side.
        left, right = ([f"{bit}{suffix}" for bit in ports.bits] for suffix in ("_n", ""))
        between = [pin for pin in (*ports.inputs, *ports.outputs) if pin not in (*left, *right, *digital)]
        logic.sides = dict.fromkeys((*left, *between, *reversed(right)), "top")
        logic.sides |= dict.fromkeys(digital, "bottom")
        logic.busy = {"clock": 4.0 + tuning.placement}
        logic.busy |= {net.removeprefix("logic/"): 100.0 for net in tuning.exposed_nets}
        circuit.add("logic", logic)
        circuit.low, circuit.fill = tuning.exposed_nets, spec.fill
        self.notes = (
            "Keep the inputs' common mode within 5 % of the supply of its middle.",
            "The references feed the ladders directly: their impedance bends the curve.",
        )

    def interface(self) -> dict[str, Any]:
        return super().interface() | converter_interface(self.spec.supply, self.plan.clock_hz, CLOCKS)

    def resisting_nets(self) -> list[str]:
        nets = dict.fromkeys(net for unit in self.plan.ladder.units() for net in (unit.a, unit.b))
        return [ladder_net(net, side) for side in "pn" for net in nets]

    def achieved(self, report: Report) -> dict[str, Achieved]:
        return converter_figures(report)

    def limit(self, target: str, report: Report) -> str:
        if target in ("area", "power"):
            return "the ladders, which are as large, and so as slow to charge, as their matching asks"
        cause = max(_CAUSES, key=report["error_lsb"].__getitem__)
        return f"{_CAUSES[cause]} ({report['error_lsb'][cause]:.2f} LSB rms)"

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        spec, plan, process = self.spec, self.plan, self.process
        digital = None if ideal else self._logic_figures(parasitics)
        prediction, converter, spread = predict_ladder(spec, plan, digital, parasitics)
        sections, checks, before = prediction.sections(), {}, None
        sections["dac_energy_cv2"] = None
        sections["dac"] |= {
            "unit_f": plan.unit.capacitance(process),
            "unit_ohm": plan.ladder.unit(0).ohms(process),
            "switches": plan.ladder.switches,
            "time_constant_s": extracted_time_constant_s(plan, parasitics)
            if parasitics
            else plan.time_constant_s,
            "awake_s": plan.converting_s(Scaling(process, spec.supply, TYPICAL)),
        }
        if plan.bits_per_step == 2:
            sections["dac"] |= {
                "divider_ratios": list(converter.kept),
                "divider_error": converter.divider_error(),
            }
        if digital and parasitics:
            timing = ladder_timing(spec, plan, digital, parasitics)
            sections |= timing.sections()
            sections["digital_pins"] = digital_pins(
                self.logic, self.ports, digital, parasitics, process, spec.supply
            )
            sections["dac"]["resistance_ohm"] = dict(parasitics.ohms)
            sections["sources"] |= dict.fromkeys(("timing", "corners", "digital_pins"), "estimated")
            lost = prediction.linearity.missing_codes
            missing = Finding(
                "missing", f"switches and wires leave {lost} codes out; try a lower sample_rate"
            )
            checks = {"timing": timing.check(), "codes": Check.of([missing] * bool(lost))}
            checks |= {"corners": timing.corner_check()} if spec.corners.required else {}
            before = ladder_linearity(nominal_ladder(plan, expected_parasitics(plan)))
        by_code_j = ladder_j(plan, converter)
        behaviour = Behaviour(
            spec.resolution,
            True,
            0,
            spec.sample_rate,
            prediction.input_range_v,
            spread.noise_v,
            converter.edges,
            prediction.energy.total + by_code_j - by_code_j.mean(),
        )
        return Figures(sections, prediction, checks, behaviour, before)

    def corrections(self, report: Report) -> list[Correction]:
        """All at once, since they hardly bear on each other."""
        tuning, changes = self.tuning, []
        error = report["dac"].get("divider_error", 0.0)
        if abs(error) * 2**self.spec.resolution / 16 > _DIVIDER_LSB:
            # The 3C is three quarters of what the charge spreads over.
            more = tuning.in_hand.get("divider", 0.0) + error * 4 / 3
            tuning, changes = replace(tuning, in_hand={"divider": more}), ["the divider trimmed"]
        findings = (
            each
            for name in ("timing", "corners")
            for each in report["checks"].get(name, {}).get("findings", ())
        )
        if any(each["rule"] in _WAITS for each in findings):
            tuning, changes = replace(tuning, patience=1.2 * tuning.patience), [*changes, "longer waits"]
        missed = {name for name, target in report["targets"].items() if not target["met"]}
        cost = missed & {"area", "power"}
        if missed and (cost == missed or not cost):
            tuning = replace(tuning, unit_scale=tuning.unit_scale * (0.75 if cost else 1.7))
            changes.append(f"{'smaller' if cost else 'larger'} ladders, for {' and '.join(sorted(missed))}")
        return [(tuning, "; ".join(changes))] * bool(changes)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """The bits 1011010011, and the codes beside mid-scale and three of the divider's largest steps."""
        count, plan = 2**self.spec.resolution, self.plan
        codes = [
            count * 0b1011010011 >> 10,
            count * 3 // 4,
            count // 2 - 1,
            count // 16 - 1,
            count * 15 // 16,
        ]
        inputs, codes = self.aimed_at(codes, layout)
        behaviour = layout.behaviour or self.predict(layout.parasitics).behaviour
        assert behaviour is not None
        # As gates, the logic takes nothing.
        energies_j = behaviour.energy_j[codes] - self._logic_figures(layout.parasitics).energy_j
        limit_s = _SECONDS_PER_STEP * plan.steps * len(codes)
        return check_codes(
            layout.netlist,
            self.bench_pins(),
            inputs,
            codes,
            self.process,
            folder,
            limit_s,
            energies_j.tolist(),
        )

    def test_bench(self, layout: Extracted) -> str:
        codes = [2**self.spec.resolution // 3, 2**self.spec.resolution * 5 // 6]
        return converter_bench(layout.netlist, self.bench_pins(), *self.aimed_at(codes, layout), self.process)

    def nominal(self, layout: Extracted) -> LadderConverter:
        return nominal_ladder(self.plan, layout.parasitics)

    def aimed_at(self, codes: list[int], layout: Extracted) -> tuple[list[float], list[int]]:
        """The input in the middle of each code, and what the model makes of it."""
        edges = self.nominal(layout).edges
        inputs = [float(edges[code - 1 : code + 1].mean()) for code in codes]
        return inputs, np.searchsorted(edges, inputs, side="right").tolist()

    def bench_pins(self) -> Interface:
        return Interface.of({"interface": self.interface(), "spec": self.spec.as_dict()})

    def _logic_figures(self, parasitics: Parasitics | None) -> LogicFigures:
        gates = LadderExercise(
            self.logic, self.ports, self.loads_f, self.process, self.spec.supply, parasitics
        )
        return gates.figures()
