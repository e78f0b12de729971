"""One block of a converter, built alone."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.architecture import array_circuit
from adcsmith.checks import Check
from adcsmith.flow.designs.base import Design, Figures
from adcsmith.model import (
    nominal_converter,
    predict_array,
)
from adcsmith.model.estimate import exact_parasitics
from adcsmith.parasitics import Parasitics
from adcsmith.simulation.bench_array import check_array
from adcsmith.simulation.bench_comparator import check_comparator
from adcsmith.simulation.bench_offset import OffsetBench
from adcsmith.sizing.comparator import figures_of
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith_cells.circuits.comparator import comparator


class CapacitorArray(Design):
    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.circuit = array_circuit(spec.name, self.plan, self.process)

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        unit_f = self.plan.unit.capacitance(self.process)
        prediction = predict_array(
            self.plan.dac, parasitics or exact_parasitics(self.plan.dac, unit_f), unit_f
        )
        source = "extracted" if parasitics else "assumed" if ideal else "estimated"
        sources = dict.fromkeys(("dac.capacitors", "weights_f", "linearity"), source)
        return Figures(prediction.sections() | {"sources": sources}, prediction)

    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        return check_array(
            netlist, self.circuit.name, self.circuit.pins, self.plan.dac, parasitics, self.process, folder
        )


class Comparator(Design):
    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.circuit = comparator(self.process, self.plan.comparator, spec.name)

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
        return Figures({"comparator": section, "sources": sources})

    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        model, circuit = nominal_converter(self.plan, self.process), self.circuit
        plan = self.plan
        figures = figures_of(plan.comparator, plan.dac, plan.supply_v, self.process, parasitics)
        modes, offsets = zip(*sorted(zip(figures.common_modes_v, figures.offset_v, strict=True)), strict=True)
        decides = check_comparator(
            netlist,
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
        at_middle = int(np.argmin(np.abs(np.array(figures.common_modes_v) - plan.supply_v / 2)))
        bench = OffsetBench(netlist, circuit.name, circuit.pins, plan.supply_v, plan.clock_hz, self.process)
        spread = bench.check(float(np.linalg.norm(figures.mismatch_v, axis=0)[at_middle]))
        return replace(spread, reason=f"{decides.reason}; {spread.reason}")
