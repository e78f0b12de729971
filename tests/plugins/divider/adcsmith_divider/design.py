"""The divider's circuit, model, correction and benches."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from adcsmith.core.block import Correction, Extracted, Feedback
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.errors import ToolError
from adcsmith.core.results import Result, metrics_of
from adcsmith.design.base import Design
from adcsmith.simulation.bench_deck import run_deck
from adcsmith.simulation.bench_user import stand_alone
from adcsmith_cells.circuits.matching import between_dummies
from adcsmith_cells.netlist import Channel, Circuit, Column, Resistor
from adcsmith_divider.spec import DividerSpec

_STRIPS, _RAILS = 8, ("vss", "vdd")


@dataclass(frozen=True, eq=False)
class Divider(Design[DividerSpec]):
    """`resistance_scale` is its one knob."""

    resistance_scale: float = 1.0

    @cached_property
    def resistors(self) -> tuple[Resistor, Resistor]:
        strip_um = self.spec.resistance * self.resistance_scale / _STRIPS / self.process.resistor.ohm_per_um
        length = 10 * round(100 * strip_um)
        return Resistor("upper", "vdd", "vout", 6, length), Resistor("lower", "vout", "vss", 2, length)

    def schematic(self, name: str) -> Circuit:
        string = Circuit(f"{name}_string", ("vout", *_RAILS), [*between_dummies([*self.resistors], "row")])
        string.sides = {"vout": "top", "vdd": "bottom", "vss": "bottom"}
        circuit = Circuit(name, string.pins, sides={"vout": "top"}, rails=_RAILS)
        circuit.add("string", string)
        circuit.floorplan = Column((Channel(_RAILS), "string"))
        return circuit

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The resistors are taken as nominal at every corner."""
        upper, lower = (each.ohms(self.process) for each in self.resistors)
        if layout:
            upper, lower = upper + layout.parasitics.ohms_of("vdd"), lower + layout.parasitics.ohms_of("vss")
        volts = self.spec.supply * corner.supply_share
        values = {"output_v": volts * lower / (upper + lower), "power_w": volts**2 / (upper + lower)}
        return Result(corner, metrics_of("estimated", **values))

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        if (power := feedback.missed.get("power")) and power.got:
            scale = self.resistance_scale * 1.05 * power.got / power.wanted
            yield Correction(replace(self, resistance_scale=scale), "more resistance, for power")

    def test_bench(self, layout: Extracted) -> str:
        return stand_alone(f"{layout.top}: its output", self._deck(layout), ["print v(vout)"], self.process)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        try:
            volts = float(run_deck(self._deck(layout), self.process, folder, 60)["vout"][0])
        except ToolError as error:
            return Check("not run", str(error))
        expected = self.evaluate(TYPICAL, layout)["output_v"]
        wrong = Finding("output", f"ngspice gives {volts:.4f} V, and the model {expected:.4f} V")
        return Check.of([wrong] if abs(volts / expected - 1) > 0.01 else [])

    def _deck(self, layout: Extracted) -> str:
        nodes = " ".join("0" if pin == "vss" else pin for pin in layout.pins)
        return f"{layout.netlist}\nXdivider {nodes} {layout.top}\nVdd vdd 0 {self.spec.supply}\n.op"
