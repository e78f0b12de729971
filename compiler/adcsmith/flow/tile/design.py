"""A design in a shuttle's tile."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from klayout.db import Box

from adcsmith.core.block import Correction, Extracted, Feedback, per_layout
from adcsmith.core.checks import Check, Finding
from adcsmith.core.corner import Corner
from adcsmith.core.errors import InputError
from adcsmith.core.goals import Goal
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.ports import Port, Signal
from adcsmith.core.results import Result
from adcsmith.core.wording import with_prefix
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import Design, design_of
from adcsmith.design.conditions import Conditions
from adcsmith.design.coverage import Coverage
from adcsmith.flow.tile.fit import fit
from adcsmith.flow.tile.pinout import ENABLES, OUTPUTS, Pinout, assign_pins, tile_ports
from adcsmith.spec import Document
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.tile import check_tile
from adcsmith_cells.circuits.tile import CORE, references, tile
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.layout.tile import DECOUPLING, decoupling_places, room
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import load_process
from adcsmith_cells.process.shuttle import Shuttle, Template

PREFIX = "tt_um_"


@dataclass(frozen=True, eq=False, kw_only=True)
class Tile(Design[Document]):
    """A design in a tile. `circuit` is the tile, and `core` the design `held` in a shape that fits it.

    The figures and the benches keep the core's names. The tile has at most `most_plates` of decoupling.
    """

    held: Design[Any]
    shuttle_name: str
    most_plates: int | None = None

    @property
    def shuttle(self) -> Shuttle:
        return self.process.shuttles[self.shuttle_name]

    @cached_property
    def pinout(self) -> Pinout:
        return assign_pins(self.held.ports, self.shuttle, self.spec.tapeout.references == "supply")

    @property
    def template(self) -> Template:
        return self._fitted[0]

    @property
    def core(self) -> Design[Any]:
        return self._fitted[1]

    @cached_property
    def plates(self) -> int:
        """The number of decoupling plates that the tile has room for."""
        places = decoupling_places(
            self._room(self.template), lay_out(self.core.circuit, self.process), self.most_plates
        )
        return sum(map(len, places))

    @property
    def decoupling_f(self) -> float:
        return self.plates * DECOUPLING.capacitance(self.process)

    def schematic(self, name: str) -> Circuit:
        nets, ties = self.pinout.nets, self.pinout.ties
        return tile(_tile_name(name), self.core.circuit, self.template, nets, ties, (DECOUPLING, self.plates))

    def port_types(self) -> Mapping[str, Port]:
        return tile_ports(self.template)

    @property
    def macro_ports(self) -> Mapping[str, Port]:
        return self.core.ports

    @property
    def conditions(self) -> Conditions:
        return self.core.conditions

    @property
    def notes(self) -> tuple[str, ...]:
        shuttle = self.shuttle
        notes = [
            *self.core.notes,
            f"Each analog pin is taken behind {shuttle.pad_ohm:g} Ω and {with_prefix(shuttle.pad_f, 'F')}, "
            f"{shuttle.pad_source}. The supply is taken as ideal at the stripes.",
        ]
        if cost := self.core.fit_cost(self.template.name):
            notes.append(cost)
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
        return tuple(notes)

    @property
    def goals(self) -> Sequence[Goal]:
        return self.core.goals

    @property
    def gate_level(self) -> Circuit | None:
        return self.core.gate_level

    @property
    def mapped_plate(self) -> str | None:
        return self.core.mapped_plate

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

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        return self.core.evaluate(corner, layout and self._on_chip(layout))

    def assess(self, layout: Extracted | None) -> Assessment:
        return self.core.assess(layout and self._on_chip(layout))

    def coverage(self, layout: Extracted | None) -> Coverage | None:
        return self.core.coverage(layout and self._on_chip(layout))

    def caveats(self, assessment: Assessment) -> list[Finding]:
        return self.core.caveats(assessment)

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        return "the tile's own size" if target == "area" else self.core.limit(target, assessment, area_um2)

    def sizes(self) -> dict[str, float]:
        return self.core.sizes()

    def refine(self, feedback: Feedback) -> Iterator[Correction[Self]]:
        supply = self.own_net(self.template.power)
        if self.plates and any(each.net == supply for each in feedback.findings("antenna")):
            # The decoupling's feeds are most of the supply's top metal.
            yield Correction(
                replace(self, most_plates=self.plates * 2 // 3), "less decoupling, for an antenna rule"
            )
            feedback = replace(feedback, checks={**feedback.checks, "antenna": Check("pass")})
        for each in self.core.refine(replace(feedback, layout=self._on_chip(feedback.layout))):
            yield Correction(replace(self, held=each.proposal.natural), each.change)

    def simulate(self, layout: Extracted, folder: Path) -> Check:
        return self.core.simulate(self._on_chip(layout), folder)

    def test_bench(self, layout: Extracted) -> str:
        return self.core.test_bench(self._on_chip(layout))

    def benches(self, alone: Extracted) -> Mapping[str, Callable[[], Check]]:
        return self.core.benches(self._on_chip(alone))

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

    def _room(self, template: Template) -> Box:
        return room(template, len(references(self.held.circuit, self.pinout.nets, template)), self.process)

    @cached_property
    def _fitted(self) -> tuple[Template, Design[Any]]:
        templates = [
            each for each in self.shuttle.templates if self.spec.tapeout.tiles in ("auto", each.name)
        ]
        return fit(self.held, templates, self._room)

    @cached_property
    def _own(self) -> dict[str, str]:
        """The core's pin for each of the tile's.

        Where pins share a rail, it is the one that the models use.
        """
        ports, known = self.held.ports, ("vss", "vrefp")
        shared = sorted(self.pinout.nets, key=lambda pin: pin in known)
        return {
            self.pinout.nets[pin]: pin for pin in shared if ports[pin].signal is not Signal.DIGITAL_SUPPLY
        }

    @per_layout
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
        netlist = "\n".join([*lines, f"Xtile {' '.join(nodes)} {self.circuit.name}", ".ends"])
        return replace(layout, netlist=netlist, top=core.name, pins=core.pins)


def tile_of(spec: Document, shuttle_name: str) -> Tile:
    """A spec's design in the smallest tile that holds it. Raises `InputError` if none does."""
    shuttle = load_process(spec.process).shuttles[shuttle_name]
    if refusal := spec.implementation.tile_refusal:
        raise InputError(refusal, key="kind")
    if abs(spec.supply - shuttle.supply_v) > 1e-9:
        raise InputError(
            f"the shuttle supplies {shuttle.supply_v:g} V, not {spec.supply:g} V; use that", key="supply"
        )
    held = design_of(spec.model_copy(update={"name": f"{_tile_name(spec.name)}_{CORE}"}), shuttle.pad_f)
    made = Tile(spec, held=held, shuttle_name=shuttle_name)
    _ = made.circuit
    return made


def _tile_name(name: str) -> str:
    return PREFIX + name.removeprefix(PREFIX)
