"""One block of a converter, built alone."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.blocks.comparator.bench import check_comparator, comparator_bench
from adcsmith.blocks.comparator.latched import figures_of, slow_delay_s
from adcsmith.blocks.comparator.offset_bench import OffsetBench
from adcsmith.core.checks import Check
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import Extracted, Figures
from adcsmith.kinds.capacitor_array.bench import array_bench, check_array
from adcsmith.kinds.sar.circuit import array_circuit
from adcsmith.kinds.sar.model.estimate import exact_parasitics
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.planned import Planned
from adcsmith.model.array import predict_array
from adcsmith.sizing.cell_tables import cell_figures
from adcsmith.sizing.fets import gate_load_f
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith_cells.circuits.comparator import comparator

_TABULATED_LOAD_F = 1e-14


class CapacitorArray(Planned):
    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.circuit = array_circuit(spec.name, self.plan, self.process)
        self.circuit.fill = spec.fill

    def test_bench(self, layout: Extracted) -> str:
        return array_bench(layout.netlist, self.circuit.name, self.circuit.pins, self.plan.dac, self.process)

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        unit_f = self.plan.unit.capacitance(self.process)
        prediction = predict_array(
            self.plan.dac, parasitics or exact_parasitics(self.plan.dac, unit_f), unit_f
        )
        source = "extracted" if parasitics else "assumed" if ideal else "estimated"
        sources = dict.fromkeys(("dac.capacitors", "weights_f", "linearity"), source)
        return Figures(prediction.sections() | {"sources": sources}, prediction)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        return check_array(
            layout.netlist,
            self.circuit.name,
            self.circuit.pins,
            self.plan.dac,
            layout.parasitics,
            self.process,
            folder,
        )


class Comparator(Planned):
    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.circuit = comparator(self.process, self.plan.comparator, spec.name)

    def test_bench(self, layout: Extracted) -> str:
        circuit, plan = self.circuit, self.plan
        return comparator_bench(
            layout.netlist, circuit.name, circuit.pins, plan.supply_v, plan.clock_hz, self.process
        )

    def interface(self) -> dict[str, Any]:
        return super().interface() | {"clock_hz": self.plan.clock_hz, "common_mode_v": self.plan.supply_v / 2}

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        """Noise and delay are the worst over the common modes that the converter's decisions visit."""
        plan = self.plan
        figures = figures_of(plan.comparator, plan.dac, plan.supply_v, self.process, parasitics)
        section = {
            "noise_v": 0.0 if ideal else max(figures.noise_v),
            "offset_v": max(figures.offset_v, key=abs),
            "offset_sigma_v": 0.0 if ideal else figures.offset_sigma_v,
            "delay_s": figures.delay_s,
            "energy_j": sum(figures.energy_j) / len(figures.energy_j),
        }
        sources = {
            f"comparator.{key}": figures.sources[key.replace("offset_sigma", "mismatch")] for key in section
        }
        sections: dict[str, Any] = {"comparator": section, "sources": sources}
        if parasitics is not None:
            slow_s = slow_delay_s(plan.comparator, np.inf, plan.supply_v, self.process)
            gates_f = gate_load_f(self.circuit, "clk", plan.supply_v, self.process)
            clock = {"capacitance_f": parasitics.total("clk") + gates_f, "pulse_s": slow_s}
            # The output latch is as strong as the weakest gate.
            weakest = cell_figures(self.process, plan.supply_v)[self.process.logic.roles["nor3"]]
            output = {
                "clock": "clk",
                "load_f": _TABULATED_LOAD_F,
                "delay_s": slow_s,
                "delay_ohm": max(weakest.delay_ohm),
            }
            output |= {
                "edge_ohm": max(weakest.edge_ohm),
                "edge_s": max(weakest.edge_s) + max(weakest.edge_ohm) * _TABULATED_LOAD_F,
            }
            sections["digital_pins"] = {"clk": clock, "outp": output, "outn": output}
        return Figures(sections)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        model, circuit = nominal_converter(self.plan, self.process), self.circuit
        plan = self.plan
        figures = figures_of(plan.comparator, plan.dac, plan.supply_v, self.process, layout.parasitics)
        modes, offsets = zip(*sorted(zip(figures.common_modes_v, figures.offset_v, strict=True)), strict=True)
        decides = check_comparator(
            layout.netlist,
            circuit.name,
            circuit.pins,
            model,
            plan.clock_hz,
            self.process,
            folder,
            lambda mode: float(np.interp(mode, modes, offsets)),
        )
        if decides.status != "pass":
            return decides
        bench = OffsetBench(
            layout.netlist, circuit.name, circuit.pins, plan.supply_v, plan.clock_hz, self.process
        )
        spread = bench.check(figures.sigma_at_v(plan.supply_v / 2))
        return replace(spread, reason=f"{decides.reason}; {spread.reason}")
