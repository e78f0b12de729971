"""A sized circuit, and what can be asked of it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from adcsmith.core.checks import Check
from adcsmith.core.parasitics import Parasitics
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Linearity
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import AnySpec
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process, load_process

if TYPE_CHECKING:  # a prediction loads neither KLayout nor the plots
    from adcsmith.report.datasheet import Curves
    from adcsmith.verification.connectivity import Traced

Report = Mapping[str, Any]
Correction = tuple[Tuning, str]


class Achieved(NamedTuple):
    """What is held against a target; `None` if the figure could not be had."""

    got: float | None
    at_least: bool


@dataclass(frozen=True)
class Figures:
    """Sections of the report, and the curves behind them for the datasheet.

    `checks` are on the extracted figures.
    """

    sections: dict[str, Any] = field(default_factory=dict)
    curves: "Curves" = None
    checks: dict[str, Check] = field(default_factory=dict)
    behaviour: Behaviour | None = None
    before_layout: Linearity | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Extracted:
    """A layout that passed LVS: its netlist, its parasitics in the design's own terms, and its file."""

    netlist: str
    parasitics: Parasitics
    gds: Path
    behaviour: Behaviour | None = None  # once it has been predicted


def extracted_block(gds: Path, block: Circuit, process: Process) -> Extracted:
    """One cell of a layout, as if it stood alone."""
    from adcsmith.extract import extract, pex_netlist
    from adcsmith.verification.connectivity import trace

    traced = trace(gds, process, block.name)
    parasitics = extract(traced, ())
    return Extracted(pex_netlist(traced, parasitics, block.pins), parasitics, gds)


class Design(ABC):
    """A sized circuit. Where `parasitics` is None, it is not laid out yet."""

    circuit: Circuit
    notes: tuple[str, ...] = ()
    # Logic that runs for too many clocks to be simulated as transistors.
    gate_level: Circuit | None = None

    def __init__(self, spec: AnySpec, tuning: Tuning = UNTUNED) -> None:
        self.spec, self.tuning = spec, tuning
        self.process = load_process(spec.process)

    @property
    def core(self) -> "Design":
        """Itself, without any wrapping."""
        return self

    @property
    def converter(self) -> "Design | None":
        """The SAR converter that it is or holds, which shares its tuning."""
        return None

    def retuned(self, tuning: Tuning) -> "Design":
        return type(self)(self.spec, tuning)

    def interface(self) -> dict[str, Any]:
        return {"top": self.circuit.name, "pins": list(self.circuit.pins), "supply_v": self.spec.supply}

    def fed_pins(self) -> list[str]:
        """The pins whose wires' resistance counts."""
        return [pin for pin in self.circuit.pins if pin.startswith("v") and pin != "valid"]

    def resisting_nets(self) -> list[str]:
        """Those whose wires add to a resistor, in this circuit's own names."""
        return []

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        """What the model takes: nets by the macro's names, and what lies outside the layout."""
        return extracted

    def own_net(self, drawn: str) -> str:
        return drawn

    def layout_checks(self, traced: "Traced") -> dict[str, Check]:
        """Rules beyond the process's."""
        return {}

    def assess(self, layout: Extracted) -> Figures:
        """The figures of the layout."""
        return self.predict(layout.parasitics)

    def block_checks(self, gds: Path) -> dict[str, Check]:
        """Sign-off checks on single blocks, each extracted alone."""
        return {}

    def corrections(self, report: Report) -> list[Correction]:
        """What the next round may try."""
        return []

    def sizes(self) -> dict[str, Any]:
        """What tells one round from another."""
        return {}

    @abstractmethod
    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures: ...

    @abstractmethod
    def achieved(self, report: Report) -> dict[str, Achieved]:
        """By target, but for the area."""

    @abstractmethod
    def limit(self, target: str, report: Report) -> str:
        """What stands between the design and a target that it missed."""

    @abstractmethod
    def test_bench(self, layout: Extracted) -> str: ...

    @abstractmethod
    def simulate(self, layout: Extracted, folder: Path) -> Check:
        """Run the extracted netlist in ngspice and hold it against the model."""


def converter_interface(supply_v: float, clock_hz: float, clocks: int) -> dict[str, Any]:
    levels = {"vrefp_v": supply_v, "vrefn_v": 0.0, "common_mode_v": supply_v / 2}
    return levels | {"clock_hz": clock_hz, "clocks_per_conversion": clocks}


def converter_figures(report: Report) -> dict[str, Achieved]:
    """INL and DNL are the worse of the nominal die and the median one."""
    dies = report.get("monte_carlo", {})

    def worst(key: str) -> float | None:
        if "linearity" not in report:
            return None
        return float(max(*map(abs, report["linearity"][key]), dies.get(key, {}).get("p50", 0.0)))

    floors = {"enob": report.get("dynamic", {}).get("enob"), "yield": dies.get("yield")}
    ceilings = {"inl": worst("inl_lsb"), "dnl": worst("dnl_lsb"), "power": report.get("power_w")}
    return {name: Achieved(got, name in floors) for name, got in (floors | ceilings).items()}
