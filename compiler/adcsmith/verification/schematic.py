"""Reads a SPICE subcircuit into flat devices, named as the tracer names a layout's nets."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from adcsmith.core.errors import InputError
from adcsmith.verification.devices import MOM_MODEL
from adcsmith.verification.labels import spelling
from adcsmith.verification.spice_text import SpiceText, Statement, statements
from adcsmith.verification.spice_values import evaluate, is_number
from adcsmith_cells.process import Process
from adcsmith_cells.process.library import cell_subcircuit, has_cell

_PARAMETER = re.compile(r"""([$\w]+)\s*=\s*('[^']*'|\{[^}]*\}|"[^"]*"|\S+)""")
_UNREADABLE = (".if", ".elseif", ".else", ".connect")


@dataclass(frozen=True)
class Scope:
    """Parameters as written. Those `given` by an instance are worked out in the scope of its `caller`."""

    own: Mapping[str, str]
    given: Mapping[str, str] = field(default_factory=dict)
    caller: "Scope | None" = None

    def value(self, name: str) -> float:
        if self.caller and name in self.given:
            return evaluate(self.given[name], self.caller.value)
        if name in self.own:
            return evaluate(self.own[name], self.value)
        if self.caller:
            return self.caller.value(name)
        raise ValueError(name)


@dataclass(frozen=True)
class Element:
    """One line of the netlist, in lower case as SPICE reads it; `where` is its file and line."""

    name: str
    model: str
    nets: tuple[str, ...]
    parameters: Mapping[str, str]
    where: str
    copies: float = 1
    scope: Scope = Scope({})

    def number(self, key: str, default: float | None = None) -> float:
        if key not in self.parameters and default is not None:
            return default
        text = self.parameters.get(key, "")
        try:
            return evaluate(text, self.scope.value)
        except ValueError:
            raise InputError(
                f"{self.where}: {self.name} has {key}={text or '(nothing)'}. "
                "Give it as a number, or define its parameters."
            ) from None


@dataclass(frozen=True)
class Schematic:
    """`devices` are the elements that are no subcircuit of the file. An ideal capacitor is a MOM unit.

    `nets` gives the net for every name that it goes by: its own, and `<instance>/<pin>` for each pin on it.
    `absent` lists the included files that were not found.
    """

    pins: tuple[str, ...]
    devices: tuple[Element, ...]
    nets: Mapping[str, str]
    absent: tuple[str, ...] = ()


@dataclass
class _Subcircuit:
    pins: list[str]
    parameters: dict[str, str]
    elements: list[Element] = field(default_factory=list)


class _Netlist:
    def __init__(self, process: Process, models: Collection[str]) -> None:
        self.process, self.models = process, models
        self.subcircuits: dict[str, _Subcircuit] = {}
        self.parameters: dict[str, str] = {}
        self.global_nets = {"0"}
        self.names: dict[str, str] = {}

    def read(self, lines: Iterable[Statement]) -> None:
        unfinished: list[_Subcircuit] = []
        for where, statement in lines:
            parameters = dict(_PARAMETER.findall(statement.lower()))
            words = [spelling(word) for word in _PARAMETER.sub(" ", statement).split()]
            first, *words = [word for word in words if word not in ("params:", "/")] or ["."]
            if first == ".subckt" and words:
                if words[0] in self.subcircuits:
                    raise InputError(f"{where}: {words[0]} is defined a second time. Keep one definition.")
                self.subcircuits[words[0]] = _Subcircuit(words[1:], parameters)
                unfinished.append(self.subcircuits[words[0]])
            elif first == ".ends" and unfinished:
                unfinished.pop()
            elif first == ".global":
                self.global_nets.update(words)
            elif first == ".param":
                (unfinished[-1].parameters if unfinished else self.parameters).update(parameters)
            elif unfinished and first in _UNREADABLE:
                raise InputError(
                    f"{where}: LVS cannot follow {first} in a subcircuit. Write its devices out."
                )
            elif unfinished and first[0] != ".":
                unfinished[-1].elements.append(_element(first, words, parameters, where))
        if unfinished:
            raise InputError(f"{where}: the netlist ends inside a subcircuit. Check that the file is whole.")

    def expand(
        self, name: str, path: str, outer: Mapping[str, str], caller: Element, above: set[str]
    ) -> Iterator[Element]:
        circuit = self.subcircuits[name]
        scope = Scope(circuit.parameters, caller.parameters, caller.scope)
        for element in circuit.elements:
            nets = tuple(
                outer.get(net, net if net in self.global_nets else path + net) for net in element.nets
            )
            self.names.update(zip(nets, nets, strict=True))
            placed = replace(element, name=path + element.name, nets=nets, scope=scope)
            # Where a subcircuit declares `m`, it is a parameter like any other.
            child = self._subcircuit(element.model) if element.name[0] == "x" else None
            copies = 1 if child and "m" in child.parameters else placed.number("m", 1)
            placed = replace(placed, copies=caller.copies * copies)
            if child is None:
                yield placed
            elif element.model in above:
                raise InputError(f"{element.where}: {element.model} contains itself. Remove the loop.")
            elif len(nets) != len(child.pins):
                raise InputError(
                    f"{element.where}: give {element.name} the {len(child.pins)} nets of its pins."
                )
            else:
                inner = dict(zip(child.pins, nets, strict=True))
                below = f"{path}{element.name[1:]}/"
                self.names.update({below + pin: net for pin, net in inner.items()})
                yield from self.expand(element.model, below, inner, placed, above | {element.model})

    def _subcircuit(self, model: str) -> _Subcircuit | None:
        """The PDK's devices stay whole even if the file defines them; its cells need not be there."""
        library = self.process.cells
        cell = model.removeprefix(library.prefix)
        if model not in self.subcircuits and cell != model and has_cell(library, cell):
            self.read(statements(cell_subcircuit(library, cell), model))
        return None if model in self.models else self.subcircuits.get(model)


def read_schematic(spice: Path, top: str, process: Process, models: Collection[str]) -> Schematic:
    """The subcircuit named `top`, or else the only one that no other uses. `models` are known devices."""
    ties = process.recognition.ties
    text, netlist = SpiceText(spice, process.recognition.model_files), _Netlist(process, [*models, *ties])
    netlist.read(text.statements)
    used = {element.model for circuit in netlist.subcircuits.values() for element in circuit.elements}
    roots = (
        [top.lower()]
        if top.lower() in netlist.subcircuits
        else [n for n in netlist.subcircuits if n not in used]
    )
    if len(roots) != 1:
        raise InputError(f"{spice} has no `.subckt {top}`. Name the subcircuit as the layout's top cell.")
    pins = tuple(netlist.subcircuits[roots[0]].pins)
    netlist.names |= {pin: pin for pin in pins}
    whole = Element("", roots[0], pins, {}, str(spice), scope=Scope(netlist.parameters))
    devices = tuple(netlist.expand(roots[0], "", {}, whole, set(roots)))
    return _untied(Schematic(pins, devices, netlist.names, tuple(text.absent)), ties)


def _untied(schematic: Schematic, ties: Collection[str]) -> Schematic:
    """A well takes its taps' net in the layout, so here a tap's two nets become one. Two pins stay two."""
    same: dict[str, str] = {}

    def root(net: str) -> str:
        return root(same[net]) if net in same else net

    for tie in (element for element in schematic.devices if element.model in ties):
        kept, *others = sorted(dict.fromkeys(map(root, tie.nets)), key=lambda net: net not in schematic.pins)
        same |= {net: kept for net in others if net not in schematic.pins}
    joined = (replace(element, nets=tuple(map(root, element.nets))) for element in schematic.devices)
    devices = (element for element in joined if element.model not in ties or len(set(element.nets)) > 1)
    return replace(
        schematic, devices=tuple(devices), nets={name: root(net) for name, net in schematic.nets.items()}
    )


def _element(name: str, words: list[str], parameters: dict[str, str], where: str) -> Element:
    if len(words) < 2:
        raise InputError(f"{where}: {name} is incomplete. Give its nets, then its model or value.")
    *nets, last = words
    if name[0] == "r" and last.startswith("$["):  # CDL gives the value first
        return Element(name, last[2:-1], tuple(nets[:2]), parameters, where)
    if name[0] == "c" and is_number(last):
        return Element(name, MOM_MODEL, tuple(nets), parameters | {"c": last}, where)
    return Element(name, last, tuple(nets), parameters, where)
