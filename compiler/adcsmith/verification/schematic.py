"""Reads a SPICE subcircuit into flat devices, named as the tracer names a layout's nets."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from adcsmith.errors import InputError
from adcsmith.verification.devices import MOM_MODEL

_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(meg|[tgkmunpfa]?)[a-z]*")
_SCALES = {"t": 12, "g": 9, "meg": 6, "k": 3, "": 0, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15, "a": -18}
_PARAMETER = re.compile(r"""(\w+)\s*=\s*('[^']*'|\{[^}]*\}|"[^"]*"|\S+)""")
_UNREADABLE = (".if", ".elseif", ".else", ".connect")


@dataclass(frozen=True)
class Element:
    """One line of the netlist, in lower case as SPICE reads it; `where` is its file and line."""

    name: str
    model: str
    nets: tuple[str, ...]
    parameters: Mapping[str, str]
    where: str
    copies: float = 1

    def number(self, key: str, default: float | None = None) -> float:
        if key not in self.parameters and default is not None:
            return default
        text = self.parameters.get(key, "")
        if not (match := _NUMBER.fullmatch(text.strip("'\"{} "))):
            raise InputError(
                f"{self.where}: {self.name} has {key}={text or '(nothing)'}. Give it as a number."
            )
        return float(match[1]) * 10.0 ** _SCALES[match[2]]


@dataclass(frozen=True)
class Schematic:
    """`devices` are the elements that are no subcircuit of the file. An ideal capacitor is a MOM unit.

    `nets` gives the net for every name that it goes by: its own, and `<instance>/<pin>` for each pin on it.
    """

    pins: tuple[str, ...]
    devices: tuple[Element, ...]
    nets: Mapping[str, str]


@dataclass
class _Subcircuit:
    pins: list[str]
    elements: list[Element] = field(default_factory=list)


def read_schematic(spice: Path, top: str) -> Schematic:
    subcircuits, global_nets = _parse(spice)
    if top.lower() not in subcircuits:
        raise InputError(f"{spice} has no `.subckt {top}`. Name the subcircuit as the layout's top cell.")
    pins = tuple(subcircuits[top.lower()].pins)
    names = {pin: pin for pin in pins}

    def expand(
        name: str, path: str, outer: dict[str, str], copies: float, above: set[str]
    ) -> Iterator[Element]:
        for element in subcircuits[name].elements:
            nets = tuple(outer.get(net, net if net in global_nets else path + net) for net in element.nets)
            names.update(zip(nets, nets, strict=True))
            count = copies * element.number("m", 1)
            child = subcircuits.get(element.model) if element.name[0] == "x" else None
            if child is None:
                yield Element(
                    path + element.name, element.model, nets, element.parameters, element.where, count
                )
            elif element.model in above:
                raise InputError(f"{element.where}: {element.model} contains itself. Remove the loop.")
            elif len(nets) != len(child.pins):
                raise InputError(
                    f"{element.where}: give {element.name} the {len(child.pins)} nets of its pins."
                )
            else:
                inner = dict(zip(child.pins, nets, strict=True))
                below = f"{path}{element.name[1:]}/"
                names.update({below + pin: net for pin, net in inner.items()})
                yield from expand(element.model, below, inner, count, above | {element.model})

    devices = tuple(expand(top.lower(), "", {}, 1, {top.lower()}))
    return Schematic(pins, devices, names)


def _parse(spice: Path) -> tuple[dict[str, _Subcircuit], set[str]]:
    subcircuits: dict[str, _Subcircuit] = {}
    global_nets = {"0"}
    unfinished: list[_Subcircuit] = []
    for where, statement in _statements(spice):
        parameters = dict(_PARAMETER.findall(statement))
        first, *words = [w for w in _PARAMETER.sub(" ", statement).split() if w != "params:"] or ["."]
        if first == ".subckt" and words:
            if words[0] in subcircuits:
                raise InputError(f"{where}: {words[0]} is defined a second time. Keep one definition.")
            subcircuits[words[0]] = _Subcircuit(words[1:])
            unfinished.append(subcircuits[words[0]])
        elif first == ".ends" and unfinished:
            unfinished.pop()
        elif first == ".global":
            global_nets.update(words)
        elif unfinished and first.startswith((".inc", ".lib", *_UNREADABLE)):
            raise InputError(f"{where}: LVS cannot follow {first} in a subcircuit. Write its devices out.")
        elif unfinished and first[0] != ".":
            unfinished[-1].elements.append(_element(first, words, parameters, where))
    return subcircuits, global_nets


def _element(name: str, words: list[str], parameters: dict[str, str], where: str) -> Element:
    if len(words) < 2:
        raise InputError(f"{where}: {name} is incomplete. Give its nets, then its model or value.")
    *nets, last = words
    if name[0] == "c" and _NUMBER.fullmatch(last):
        return Element(name, MOM_MODEL, tuple(nets), parameters | {"c": last}, where)
    return Element(name, last, tuple(nets), parameters, where)


def _statements(spice: Path) -> list[tuple[str, str]]:
    """Each statement with its place: comments dropped, continuation lines joined."""
    try:
        text = spice.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(
            f"{spice} cannot be read ({error.strerror}). Give the path of a SPICE file."
        ) from None
    statements: list[tuple[str, str]] = []
    for number, raw in enumerate(text.lower().splitlines(), 1):
        line = re.split(r";|\s\$\s", raw)[0].strip()
        if line.startswith("+") and statements:
            statements[-1] = (statements[-1][0], f"{statements[-1][1]} {line[1:]}")
        elif line and not line.startswith("*"):
            statements.append((f"{spice}:{number}", line))
    return statements
