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
from adcsmith.model.prediction import Linearity
from adcsmith.parasitics import Parasitics
from adcsmith.sizing import plan_sar
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith.verification.connectivity import Traced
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
    before_layout: Linearity | None = None


class Design(ABC):
    """A sized circuit. Where `parasitics` is None, it is not laid out yet."""

    circuit: Circuit

    def __init__(self, spec: Spec, tuning: Tuning = UNTUNED) -> None:
        self.spec, self.tuning = spec, tuning
        self.process = load_process(spec.process)
        self.plan = plan_sar(spec, self.process, tuning)

    def interface(self) -> dict[str, Any]:
        return {"top": self.circuit.name, "pins": list(self.circuit.pins), "supply_v": self.plan.supply_v}

    def retuned(self, tuning: Tuning) -> "Design":
        return type(self)(self.spec, tuning)

    def fed_pins(self) -> list[str]:
        """The pins whose wires' resistance counts."""
        return [pin for pin in self.circuit.pins if pin.startswith("v") and pin != "valid"]

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        """What the model takes: nets by the macro's names, and what lies outside the layout."""
        return extracted

    def own_net(self, drawn: str) -> str:
        return drawn

    def layout_checks(self, traced: Traced) -> dict[str, Check]:
        """Rules beyond the process's."""
        return {}

    def offset_check(self, gds: Path) -> dict[str, Check]:
        """For a design that holds a comparator among other things."""
        return {}

    @abstractmethod
    def test_bench(self, netlist: str, parasitics: Parasitics) -> str: ...

    @abstractmethod
    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures: ...

    @abstractmethod
    def simulate(self, netlist: str, parasitics: Parasitics, folder: Path) -> Check:
        """Run the extracted netlist in ngspice and hold it against the model."""
