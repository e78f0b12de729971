"""A design in a shuttle's tile."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from klayout.db import Box

from adcsmith.core.checks import Check
from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.design.base import Achieved, Design, Extracted, Figures, Report
from adcsmith.flow.designs import design_of
from adcsmith.flow.tile.fit import fit
from adcsmith.flow.tile.pinout import ENABLES, OUTPUTS, assign_pins
from adcsmith.report.pins import pin_directions
from adcsmith.sizing.tuning import UNTUNED, Shape, Tuning
from adcsmith.spec import AnySpec
from adcsmith.spec.quantity import with_prefix
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.tile import check_tile
from adcsmith_cells.circuits.tile import CORE, references, tile
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.layout.tile import DECOUPLING, decoupling_places, room
from adcsmith_cells.process.shuttle import Shuttle, Template

PREFIX = "tt_um_"


class Tile(Design):
    """`circuit` is the tile, and `core` the design in it, whose names the figures and the benches keep."""

    def __init__(self, spec: AnySpec, shuttle_name: str, tuning: Tuning = UNTUNED) -> None:
        super().__init__(spec, tuning)
        self.shuttle_name = shuttle_name
        self.shuttle: Shuttle = self.process.shuttles[shuttle_name]
        _refuse_unfit(spec, self.shuttle)
        name = PREFIX + spec.name.removeprefix(PREFIX)
        natural = design_of(
            spec.model_copy(update={"name": f"{name}_{CORE}"}),
            replace(tuning, shape=Shape(), pad_f=self.shuttle.pad_f),
        )
        directions = pin_directions(natural.circuit.pins, spec.as_dict())
        pinout = self.pinout = assign_pins(directions, self.shuttle, spec.tapeout.references == "supply")

        def room_in(template: Template) -> Box:
            return room(template, len(references(natural.circuit, pinout.nets, template)), self.process)

        templates = [each for each in self.shuttle.templates if spec.tapeout.tiles in ("auto", each.name)]
        self.template, self._core = fit(natural, templates, room_in)
        macro, self.tuning = self._core.circuit, self._core.tuning
        places = decoupling_places(
            room_in(self.template), lay_out(macro, self.process), tuning.decoupling_plates
        )
        self.plates = sum(map(len, places))
        self.decoupling_f = self.plates * DECOUPLING.capacitance(self.process)
        self.circuit = tile(name, macro, self.template, pinout.nets, pinout.ties, (DECOUPLING, self.plates))
        # Of the pins that share a rail, the model knows `vss` and `vrefp`.
        shared = sorted(pinout.nets, key=lambda pin: pin in ("vss", "vrefp"))
        self._own = {pinout.nets[pin]: pin for pin in shared if pin != "dvdd"}
        self.notes = (*self._core.notes, *self._notes())

    @property
    def core(self) -> Design:
        return self._core

    def retuned(self, tuning: Tuning) -> "Tile":
        return Tile(self.spec, self.shuttle_name, tuning)

    def interface(self) -> dict[str, Any]:
        return self.core.interface() | super().interface()

    def fed_pins(self) -> list[str]:
        return [self.template.power, self.template.ground, *self.pinout.analog.values()]

    def resisting_nets(self) -> list[str]:
        return [f"{CORE}/{net}" if "/" in net else net for net in self.core.resisting_nets()]

    def own_net(self, drawn: str) -> str:
        return self.core.own_net(self._macro_net(drawn))

    def _macro_net(self, drawn: str) -> str:
        if drawn in self._own:
            return self._own[drawn]
        return f"tile/{drawn}" if drawn in self.template.pins else drawn.removeprefix(f"{CORE}/")

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        own = extracted.renamed(self._macro_net)
        rails = {pin: extracted.ohms[net] for pin, net in self.pinout.nets.items() if net in extracted.ohms}
        pads = dict.fromkeys(self.pinout.analog, (self.shuttle.pad_ohm, self.shuttle.pad_f))
        return self.core.in_own_terms(replace(own, ohms={**own.ohms, **rails}, pads=pads))

    def layout_checks(self, traced: Traced) -> dict[str, Check]:
        outputs = (*OUTPUTS, *ENABLES.values())
        return {"tile": check_tile(traced, self.shuttle, self.template, self.pinout.analog.values(), outputs)}

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        return self.core.predict(parasitics, ideal)

    def assess(self, layout: Extracted) -> Figures:
        return self.core.assess(self._on_chip(layout))

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        return self.core.simulate(self._on_chip(layout), folder)

    def test_bench(self, layout: Extracted) -> str:
        return self.core.test_bench(self._on_chip(layout))

    def block_checks(self, gds: Path) -> dict[str, Check]:
        return self.core.block_checks(gds)

    def achieved(self, report: Report) -> dict[str, Achieved]:
        return self.core.achieved(report)

    def limit(self, target: str, report: Report) -> str:
        return "the tile's own size" if target == "area" else self.core.limit(target, report)

    def section(self) -> dict[str, Any]:
        return {
            "shuttle": self.shuttle_name,
            "tiles": self.template.name,
            "analog_pins": len(self.pinout.analog),
            "pins": {pin: self.pinout.nets[pin] for pin in self.core.circuit.pins},
            "ties": dict(self.pinout.ties),
            "pad_ohm": self.shuttle.pad_ohm,
            "pad_f": self.shuttle.pad_f,
            "decoupling_f": self.decoupling_f,
        }

    def _on_chip(self, layout: Extracted) -> Extracted:
        """The tile behind its pads, under the core's name and pins. `vdd` and `vss` feed all that share a
        rail."""
        own, core = self._own | {self.template.power: "vdd"}, self.core.circuit
        lines = [layout.netlist, f".subckt {core.name} {' '.join(core.pins)}"]
        for pin, net in self.pinout.analog.items():
            lines += [
                f"Rpad_{pin} {pin} {net} {self.shuttle.pad_ohm:g}",
                f"Cpad_{pin} {net} vss {self.shuttle.pad_f:g}",
            ]
            del own[net]
        loose = (*self.pinout.ties, *self.pinout.analog.values())
        nodes = (own.get(net, net if net in loose else "vss") for net in self.circuit.pins)
        return replace(
            layout, netlist="\n".join([*lines, f"Xtile {' '.join(nodes)} {self.circuit.name}", ".ends"])
        )

    def _notes(self) -> list[str]:
        shuttle, shrink = self.shuttle, self.tuning.shape.shrink
        notes = [
            f"Each analog pin is taken behind {shuttle.pad_ohm:g} Ω and {with_prefix(shuttle.pad_f, 'F')}, "
            f"{shuttle.pad_source}. The supply is taken as ideal at the stripes."
        ]
        if shrink < 1:
            notes.append(
                f"The unit is {shrink:g} times the planned one, to fit a {self.template.name} tile. "
                "'tapeout: {tiles: 2x2}', an accuracy target or a dac.unit can keep it whole."
            )
        if "vrefp" in self.pinout.analog:
            notes.append(
                "'--tie-references' saves two analog pins, by taking the references from the supply."
            )
        elif "vrefp" in self.pinout.nets:
            notes.append("The references are the supply: its noise and drop reach the result, unpredicted.")
        if not self.decoupling_f:
            notes.append("The tile has no room left for decoupling.")
        if not self.spec.tapeout.author:
            notes.append("info.yaml needs your name: set 'tapeout: {author: ...}'.")
        return notes


def _refuse_unfit(spec: AnySpec, shuttle: Shuttle) -> None:
    if spec.kind in ("comparator", "capacitor-array"):
        raise InputError(
            f"a tile takes a whole converter or amplifier, not a {spec.kind}; use 'sar', or 'adcsmith build'",
            key="kind",
        )
    if spec.kind == "apnea-monitor":
        raise InputError(
            f"an apnea monitor has more outputs than a tile's {len(OUTPUTS)}; use 'adcsmith build'",
            key="kind",
        )
    if abs(spec.supply - shuttle.supply_v) > 1e-9:
        raise InputError(
            f"the shuttle supplies {shuttle.supply_v:g} V, not {spec.supply:g} V; use that", key="supply"
        )
