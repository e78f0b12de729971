"""A sized circuit, and what can be asked of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adcsmith.checks import Check
from adcsmith.model import (
    ArrayPrediction,
    Prediction,
)
from adcsmith.model.behaviour import Behaviour
from adcsmith.parasitics import Parasitics
from adcsmith.sizing import plan_sar
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import load_process


@dataclass(frozen=True)
class Figures:
    """Sections of the report, and the curves behind them for the datasheet.

    `checks` are on the extracted figures, and need no outside program.
    """

    sections: dict[str, Any] = field(default_factory=dict)
    curves: Prediction | ArrayPrediction | None = None
    checks: dict[str, Check] = field(default_factory=dict)
    behaviour: Behaviour | None = None


class Design(ABC):
    """A sized circuit. Where `parasitics` is None, it is not laid out yet."""

    circuit: Circuit

    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        self.spec, self.tuning = spec, tuning
        self.process = load_process(spec.process)
        self.plan = plan_sar(spec, self.process, tuning)

    def interface(self) -> dict[str, Any]:
        return {"top": self.circuit.name, "pins": list(self.circuit.pins), "supply_v": self.plan.supply_v}

    @abstractmethod
    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures: ...

    @abstractmethod
    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        """Run the extracted netlist in ngspice and hold it against the model."""
