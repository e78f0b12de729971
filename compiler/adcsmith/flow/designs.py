"""What differs between kinds of design: the circuit, what is predicted of it, and how it is simulated."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adcsmith.architecture import array_circuit, sar_circuit
from adcsmith.checks import Check, Finding
from adcsmith.logic import logic_figures, sar_logic
from adcsmith.model import (
    ArrayPrediction,
    Prediction,
    nominal_converter,
    predict_array,
    predict_ideal,
    predict_sar,
)
from adcsmith.model.estimate import exact_parasitics
from adcsmith.parasitics import Parasitics
from adcsmith.simulation.bench import Interface, check_conversions
from adcsmith.simulation.bench_array import check_array
from adcsmith.simulation.bench_comparator import check_comparator
from adcsmith.sizing import plan_sar
from adcsmith.sizing.comparator import figures_of
from adcsmith.spec import Spec
from adcsmith_cells.circuits.comparator import comparator
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import load_process


@dataclass(frozen=True)
class Figures:
    """Sections of the report, and the curves behind them for the datasheet."""

    sections: dict[str, Any] = field(default_factory=dict)
    curves: Prediction | ArrayPrediction | None = None


class Design(ABC):
    """A sized circuit. Where `parasitics` is None, it is not laid out yet."""

    circuit: Circuit

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.process = load_process(spec.process)
        self.plan = plan_sar(spec, self.process)

    def interface(self) -> dict[str, Any]:
        return {"top": self.circuit.name, "pins": list(self.circuit.pins), "supply_v": self.plan.supply_v}

    @abstractmethod
    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures: ...

    def extracted_checks(self, parasitics: Parasitics) -> dict[str, Check]:
        """Checks on the extracted figures, which need no outside program."""
        return {}

    @abstractmethod
    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        """Run the extracted netlist in ngspice and hold it against the model."""


class Converter(Design):
    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.logic = sar_logic(self.plan.dac, self.plan.loads_f, self.process, f"{spec.name}_logic")
        self.circuit = sar_circuit(spec.name, self.plan, self.logic, self.process)

    def interface(self) -> dict[str, Any]:
        plan = self.plan
        return super().interface() | {
            "vrefp_v": plan.supply_v,
            "vrefn_v": 0.0,
            "common_mode_v": plan.supply_v / 2,
            "clock_hz": plan.clock_hz,
            "clocks_per_conversion": plan.clocks_per_conversion,
        }

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        if ideal:
            prediction = predict_ideal(self.spec, self.plan, self.process)
        else:
            prediction = predict_sar(self.spec, self.plan, self.logic, self.process, parasitics)
        return Figures(prediction.sections(), prediction)

    def extracted_checks(self, parasitics: Parasitics) -> dict[str, Check]:
        plan = self.plan
        needed = logic_figures(
            self.logic, plan.dac, plan.loads_f, self.process, plan.supply_v, parasitics
        ).min_period_s
        message = f"the logic needs a clock period of {needed * 1e9:.3g} ns; lower sample_rate"
        return {"logic_timing": Check.of([Finding("period", message)] if needed * plan.clock_hz > 1 else [])}

    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        plan, circuit = self.plan, self.circuit
        interface = Interface(
            circuit.name, circuit.pins, plan.supply_v, plan.clock_hz, plan.clocks_per_conversion
        )
        model = nominal_converter(plan, self.process, parasitics)
        return check_conversions(netlist, interface, model, self.process, folder)


class CapacitorArray(Design):
    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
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
    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.circuit = comparator(self.process, self.plan.comparator, spec.name)

    def interface(self) -> dict[str, Any]:
        return super().interface() | {"clock_hz": self.plan.clock_hz, "common_mode_v": self.plan.supply_v / 2}

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        """Noise and delay are the worst over the common modes that the converter's decisions visit."""
        plan = self.plan
        figures = figures_of(plan.comparator, plan.dac, plan.supply_v, self.process, parasitics)
        section = {
            "noise_v": 0.0 if ideal else max(figures.noise_v),
            "delay_s": figures.delay_s,
            "energy_j": sum(figures.energy_j) / len(figures.energy_j),
        }
        sources = {f"comparator.{key}": figures.sources[key] for key in section}
        return Figures({"comparator": section, "sources": sources})

    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        model, circuit = nominal_converter(self.plan, self.process), self.circuit
        return check_comparator(
            netlist, circuit.name, circuit.pins, model, self.plan.clock_hz, self.process, folder
        )


KINDS: dict[str, type[Converter | CapacitorArray | Comparator]] = {
    "sar": Converter,
    "capacitor-array": CapacitorArray,
    "comparator": Comparator,
}
