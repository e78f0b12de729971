"""A converter in a shuttle's tile."""

from dataclasses import replace
from typing import Any

from klayout.db import Box

from adcsmith.checks import Check
from adcsmith.errors import InputError
from adcsmith.flow.designs.base import Figures
from adcsmith.flow.designs.converter import Converter
from adcsmith.flow.designs.fit import fit
from adcsmith.parasitics import Parasitics
from adcsmith.pinout import ENABLES, OUTPUTS, Pinout, assign_pins
from adcsmith.simulation.bench import Interface
from adcsmith.sizing.tuning import UNTUNED, Tuning
from adcsmith.spec import Spec
from adcsmith.spec.quantity import with_prefix
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.tile import check_tile
from adcsmith_cells.circuits.tile import CORE, references, tile
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.layout.tile import DECOUPLING, decoupling_places, room
from adcsmith_cells.process import load_process
from adcsmith_cells.process.shuttle import Shuttle, Template

PREFIX = "tt_um_"


class Tile(Converter):
    """`circuit` is the tile and `macro` the converter in it. Figures name nets as the macro does."""

    def __init__(self, spec: Spec, shuttle_name: str, tuning: Tuning = UNTUNED) -> None:
        self.shuttle_name = shuttle_name
        self.shuttle: Shuttle = load_process(spec.process).data("shuttles").SHUTTLES[shuttle_name]
        _refuse_unfit(spec, self.shuttle)
        name = PREFIX + spec.name.removeprefix(PREFIX)
        inner = spec.model_copy(update={"name": f"{name}_{CORE}"})
        templates = [each for each in self.shuttle.templates if spec.tapeout.tiles in ("auto", each.name)]
        self.template, shape = fit(inner, tuning, templates, self._room)
        super().__init__(inner, replace(tuning, shape=shape))
        self.spec, self.pinout = spec, self._pinout(self)
        plates = sum(
            map(len, decoupling_places(self._room(self.template, self), lay_out(self.macro, self.process)))
        )
        self.decoupling_f = plates * DECOUPLING.capacitance(self.process)
        self.circuit = tile(
            name, self.macro, self.template, self.pinout.nets, self.pinout.ties, (DECOUPLING, plates)
        )
        # Of the pins that share a rail, the model knows `vss` and `vrefp`.
        shared = sorted(self.pinout.nets, key=lambda pin: pin in ("vss", "vrefp"))
        self._own = {self.pinout.nets[pin]: pin for pin in shared if pin != "dvdd"}
        self.plan = replace(self.plan, notes=(*self.plan.notes, *self._notes()))

    def retuned(self, tuning: Tuning) -> "Tile":
        return Tile(self.spec, self.shuttle_name, tuning)

    def fed_pins(self) -> list[str]:
        return [self.template.power, self.template.ground, *self.pinout.analog.values()]

    def own_net(self, drawn: str) -> str:
        if drawn in self._own:
            return self._own[drawn]
        return f"tile/{drawn}" if drawn in self.template.pins else drawn.removeprefix(f"{CORE}/")

    def in_own_terms(self, extracted: Parasitics) -> Parasitics:
        own = extracted.renamed(self.own_net)
        rails = {pin: extracted.ohms[net] for pin, net in self.pinout.nets.items() if net in extracted.ohms}
        pads = dict.fromkeys(self.pinout.analog, (self.shuttle.pad_ohm, self.shuttle.pad_f))
        return replace(own, ohms={**own.ohms, **rails}, pads=pads)

    def layout_checks(self, traced: Traced) -> dict[str, Check]:
        outputs = (*OUTPUTS, *ENABLES.values())
        return {"tile": check_tile(traced, self.shuttle, self.template, self.pinout.analog.values(), outputs)}

    def predict(self, parasitics: Parasitics | None, ideal: bool = False) -> Figures:
        figures = super().predict(parasitics, ideal)
        figures.sections["tapeout"] = self.section()
        return figures

    def section(self) -> dict[str, Any]:
        return {
            "shuttle": self.shuttle_name,
            "tiles": self.template.name,
            "analog_pins": len(self.pinout.analog),
            "pins": {pin: self.pinout.nets[pin] for pin in self.macro.pins},
            "ties": dict(self.pinout.ties),
            "pad_ohm": self.shuttle.pad_ohm,
            "pad_f": self.shuttle.pad_f,
            "decoupling_f": self.decoupling_f,
        }

    def bench_view(self, netlist: str) -> tuple[str, Interface]:
        """The tile behind its pads, with the macro's pins but for those that share a rail."""
        own = self._own | {self.template.power: "vdd"}
        pins, top = (
            tuple(pin for pin in self.macro.pins if pin in own.values()),
            f"{self.circuit.name}_on_chip",
        )
        lines = [netlist, f".subckt {top} {' '.join(pins)}"]
        for pin, net in self.pinout.analog.items():
            lines += [
                f"Rpad_{pin} {pin} {net} {self.shuttle.pad_ohm:g}",
                f"Cpad_{pin} {net} vss {self.shuttle.pad_f:g}",
            ]
            del own[net]
        loose = (*self.pinout.ties, *self.pinout.analog.values())
        nodes = (own.get(net, net if net in loose else "vss") for net in self.circuit.pins)
        lines += [f"Xtile {' '.join(nodes)} {self.circuit.name}", ".ends"]
        return "\n".join(lines), replace(super().bench_view(netlist)[1], top=top, pins=pins)

    def _pinout(self, design: Converter) -> Pinout:
        spec = design.spec
        return assign_pins(
            design.macro.pins, self.shuttle, spec.tapeout.references == "supply", spec.clock == "internal"
        )

    def _room(self, template: Template, design: Converter) -> Box:
        return room(
            template, len(references(design.macro, self._pinout(design).nets, template)), design.process
        )

    def _notes(self) -> list[str]:
        shuttle, shrink = self.shuttle, self.tuning.shape.shrink
        notes = [
            f"Each analog pin is taken behind {shuttle.pad_ohm:g} Ω and {with_prefix(shuttle.pad_f, 'F')}, "
            "the shuttle's upper limits. The supply is taken as ideal at the stripes."
        ]
        if shrink < 1:
            notes.append(
                f"The unit is {shrink:g} times the planned one, to fit a {self.template.name} tile. "
                "'tapeout: {tiles: 2x2}', an accuracy target or a dac.unit can keep it whole."
            )
        if self.spec.tapeout.references == "pins":
            notes.append(
                "'--tie-references' saves two analog pins, by taking the references from the supply."
            )
        else:
            notes.append("The references are the supply: its noise and drop reach the result, unpredicted.")
        if not self.decoupling_f:
            notes.append("The tile has no room left for decoupling.")
        if not self.spec.tapeout.author:
            notes.append("info.yaml needs your name: set 'tapeout: {author: ...}'.")
        return notes


def _refuse_unfit(spec: Spec, shuttle: Shuttle) -> None:
    if spec.kind != "sar":
        raise InputError(
            f"a tile takes a whole converter, not a {spec.kind}; use 'sar', or 'adcsmith build'", key="kind"
        )
    if abs(spec.supply - shuttle.supply_v) > 1e-9:
        raise InputError(
            f"the shuttle supplies {shuttle.supply_v:g} V, not {spec.supply:g} V; use that", key="supply"
        )
