"""A whole SAR converter."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.blocks.comparator.latched import figures_of
from adcsmith.blocks.comparator.offset_bench import OffsetBench
from adcsmith.blocks.oscillator.bench import check_oscillator
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.netlist import sar_logic
from adcsmith.core.checks import Check, Finding
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import Extracted, Figures, converter_interface, extracted_block
from adcsmith.kinds.sar.circuit import sar_circuit
from adcsmith.kinds.sar.model import predict as model
from adcsmith.kinds.sar.model.analog import analog_figures
from adcsmith.kinds.sar.model.contributors import culprits
from adcsmith.kinds.sar.planned import Planned
from adcsmith.logic.figures import LogicFigures, figures_before_layout, logic_figures
from adcsmith.logic.pins import digital_pins
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Energy, Linearity
from adcsmith.model.timing import Timing
from adcsmith.simulation.bench import Interface, check_conversions
from adcsmith.simulation.bench_user import converter_bench
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith_cells.netlist import Circuit, Instance

_URGENT = 100.0  # as if a net toggled this often, which makes the placer keep it short


class Converter(Planned):
    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        plan = self.plan
        self.logic = sar_logic(plan.dac, plan.loads_f, self.process, f"{spec.name}_logic", plan.features)
        self.logic.busy = {net: busy * (1 + tuning.placement / 10) for net, busy in self.logic.busy.items()}
        inner = (net.removeprefix("logic/") for net in tuning.exposed_nets)
        self.logic.busy |= {net: _URGENT for net in inner if net in self.logic.busy}
        self.circuit = sar_circuit(spec.name, plan, self.logic, self.process, tuning.shape)
        self.circuit.low, self.circuit.fill = tuning.exposed_nets, spec.fill

    @property
    def converter(self) -> "Converter":
        return self

    def interface(self) -> dict[str, Any]:
        plan = self.plan
        return super().interface() | converter_interface(
            plan.supply_v, plan.clock_hz, plan.clocks_per_conversion
        )

    def logic_figures(self, parasitics: Parasitics | None) -> LogicFigures:
        plan = self.plan
        if parasitics is None:
            return figures_before_layout(
                self.logic, plan.dac, plan.loads_f, self.process, plan.supply_v, plan.features
            )
        return logic_figures(
            self.logic,
            plan.dac,
            plan.loads_f,
            self.process,
            plan.supply_v,
            parasitics,
            features=plan.features,
        )

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        plan, process = self.plan, self.process
        if ideal:
            prediction = model.predict_ideal(self.spec, plan, process)
            behaviour = self._behaviour(model.ideal_converter(plan, process), 0.0)
            return Figures(prediction.sections(), prediction, behaviour=behaviour)
        digital, nominal = self.logic_figures(parasitics), model.nominal_converter(plan, process, parasitics)
        prediction = model.predict_sar(self.spec, plan, digital, process, parasitics, nominal)
        sections, checks, before = prediction.sections(), {}, None
        sections["dac"] |= self._array_section(parasitics)
        if parasitics is not None:
            timing = Timing.of(plan, self.spec.corners, digital, process, parasitics)
            sections |= timing.sections() | {"culprits": culprits(nominal)}
            sections["dac"]["resistance_ohm"] = dict(parasitics.ohms)
            sections["sources"] |= {"timing": "estimated", "corners": "estimated", "culprits": "extracted"}
            checks["timing"] = timing.check()
            if self.spec.corners.required:
                checks["corners"] = timing.corner_check()
            checks["codes"] = _every_code(prediction.linearity)
            ports = Ports(plan.dac, plan.features)
            sections["digital_pins"] = digital_pins(
                self.logic, ports, digital, parasitics, process, plan.supply_v
            )
            sections["sources"]["digital_pins"] = "estimated"
            before = model.nominal_converter(plan, process).linearity()
        behaviour = self._real_behaviour(nominal, prediction.energy, digital, parasitics)
        return Figures(sections, prediction, checks, behaviour, before)

    def bench_pins(self) -> Interface:
        return Interface.of({"interface": self.interface(), "spec": self.spec.as_dict()})

    def test_bench(self, layout: Extracted) -> str:
        nominal, count = (
            model.nominal_converter(self.plan, self.process, layout.parasitics),
            2**self.spec.resolution,
        )
        inputs = np.interp(
            [(count // 3 + 0.5) / count, (count * 5 // 6 + 0.5) / count], (0, 1), nominal.input_range()
        )
        return converter_bench(
            layout.netlist, self.bench_pins(), inputs.tolist(), nominal.codes(inputs).tolist(), self.process
        )

    def block_checks(self, gds: Path) -> dict[str, Check]:
        plan, checks = self.plan, {"offset": self._offset_check(gds)}
        if plan.clock and self.bench_pins().overridden:
            block, period_s = self._block("oscillator"), 1 / plan.clock_hz / 2**plan.clock.divider_stages
            netlist = extracted_block(gds, block, self.process).netlist
            checks["oscillator"] = check_oscillator(netlist, block, plan.supply_v, period_s, self.process)
        return checks

    def _block(self, name: str) -> Circuit:
        return next(
            each.circuit for each in self.circuit.devices if isinstance(each, Instance) and each.name == name
        )

    def _offset_check(self, gds: Path) -> Check:
        """The comparator's cell is extracted alone, and run as many dies."""
        plan, process, latch = self.plan, self.process, self._block("comparator")
        alone = extracted_block(gds, latch, process)
        figures = figures_of(plan.comparator, plan.dac, plan.supply_v, process, alone.parasitics)
        # A self-timed converter's clock is slower than its comparator's, which does no harm here.
        bench = OffsetBench(
            alone.netlist,
            latch.name,
            latch.pins,
            plan.supply_v,
            plan.clock_hz,
            process,
        )
        return bench.check(figures.sigma_at_v(plan.supply_v / 2))

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        nominal = model.nominal_converter(self.plan, self.process, layout.parasitics)
        return check_conversions(layout.netlist, self.bench_pins(), nominal, self.process, folder)

    def _array_section(self, parasitics: Parasitics | None) -> dict[str, Any]:
        plan = self.plan
        bridges = [
            {
                "top": b.top,
                "bottom": b.sub,
                "capacitance_f": parasitics.between(b.top, b.sub) if parasitics else plan.bridge_f,
            }
            for b in plan.dac.bridges
        ]
        return {"unit_f": plan.unit.capacitance(self.process), "msb_bits": plan.msb_bits, "bridges": bridges}

    def _behaviour(self, converter: model.Converter, fixed_j: float) -> Behaviour:
        dac, (sampled_v, deciding_v) = self.plan.dac, converter.noise_v()
        return Behaviour(
            resolution=dac.resolution,
            differential=dac.differential,
            tracked_bits=dac.tracked_bits,
            sample_rate_hz=self.spec.sample_rate,
            input_range_v=converter.input_range(),
            noise_v=float(np.hypot(sampled_v, deciding_v[-1])),
            edges_v=converter.transitions(converter.nominal)[0],
            energy_j=np.add(*converter.reference_energies()) + fixed_j,
        )

    def _real_behaviour(
        self, nominal: model.Converter, energy: Energy, digital: LogicFigures, parasitics: Parasitics | None
    ) -> Behaviour:
        plan, process, dac = self.plan, self.process, self.plan.dac
        # Between random codes, half of the bits change.
        toggling_j = max(digital.energy_j - digital.still_j, 0.0)
        fixed_j = energy.total - energy.dac - digital.energy_j + digital.still_j
        behaviour = self._behaviour(nominal, fixed_j)
        behaviour = replace(behaviour, toggle_j=2 * toggling_j / dac.resolution)
        if not dac.tracked_bits:
            return behaviour
        skipped_j = sum(analog_figures(plan, process, parasitics).comparator_energy_j[: dac.tracked_bits])
        # The plain controller has no layout, so the two are compared on estimated wires.
        plain_dac = replace(dac, tracked_bits=0)
        plain = sar_logic(plain_dac, plan.loads_f, process, features=plan.features)
        plain_j = logic_figures(
            plain, plain_dac, plan.loads_f, process, plan.supply_v, features=plan.features
        ).still_j
        tracking_j = digital.still_j * (1 - plain_j / self.logic_figures(None).still_j)
        return replace(
            behaviour, saved_j=skipped_j + digital.still_j - digital.reduced_j, tracking_j=tracking_j
        )


def _every_code(linearity: Linearity) -> Check:
    """Whatever the targets, a converter whose layout alone loses codes is no pass."""
    message = (
        f"parasitics leave {linearity.missing_codes} codes out; "
        "try a larger dac.unit, more dac.msb_bits, or redundancy"
    )
    return Check.of([Finding("missing", message)] if linearity.missing_codes else [])
