"""Elaboration: refusing a circuit that is not well formed, before anything is drawn or netlisted.

LVS cannot find these faults, since the layout and the schematic come from the same circuit. What is open on
purpose needs no mark: an unread output, a probe pin, the substrate's pin and a shuttle's idle pins.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from enum import Flag, auto
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from adcsmith_cells.errors import NetlistError
from adcsmith_cells.netlist import (
    SUBSTRATE,
    Capacitor,
    Channel,
    Circuit,
    Column,
    Device,
    Fet,
    Flipped,
    Floorplan,
    Gate,
    Instance,
    Mirror,
    Packed,
    Raised,
    Row,
    terminals,
)
from adcsmith_cells.process.library import cell_pins
from adcsmith_cells.process.model import Process

_MOST_FAULTS_SHOWN = 5


class _Role(Flag):
    """What a terminal does to its net. A pin has the roles of all the terminals behind it."""

    LOAD = 0  # a transistor's gate, a logic input, an antenna diode or a supply pin
    CONDUCTS = auto()
    PULLS_UP = auto()
    PULLS_DOWN = auto()
    # Driven to both rails, so it may be left unread.
    OUTPUT = CONDUCTS | PULLS_UP | PULLS_DOWN


class _End(NamedTuple):
    device: Device
    terminal: str
    role: _Role


def elaborate(circuit: Circuit, process: Process) -> None:
    """Raise `NetlistError` unless the circuit and all below it are well formed. Each is visited once."""
    pin_roles: dict[str, dict[str, _Role]] = {}
    probes: dict[str, set[str]] = {}
    for part in circuit.subcircuits():
        _refuse(part, [*_name_faults(part), *_pin_faults(part, process)])
        nets: dict[str, list[_End]] = defaultdict(list)
        for device in part.devices:
            for terminal, net in terminals(device).items():
                nets[net].append(_End(device, terminal, _role(device, terminal, pin_roles, process)))
        roles = {net: reduce(or_, (end.role for end in ends)) for net, ends in nets.items()}
        for polarity, role in (("n", _Role.PULLS_DOWN), ("p", _Role.PULLS_UP)):
            for net in _pulled(part, polarity):
                roles[net] |= role
        faults = _floating_nets(part, nets, roles, probes)
        _refuse(part, [*faults, *_constraint_faults(part), *_floorplan_faults(part)])
        pin_roles[part.name] = {pin: roles.get(pin, _Role.LOAD) for pin in part.pins}
        # A probe pin only gives the parent a name for a sensitive net that is complete inside the block.
        inner = set(part.sensitive) - {*part.sides, *part.rails}
        probes[part.name] = {net for net in inner if len(nets.get(net, ())) > 1 and roles[net] != _Role.LOAD}


def check_names(circuit: Circuit) -> None:
    """The part of elaboration that also holds for a fragment, whose nets a bench drives from outside."""
    for part in circuit.subcircuits():
        _refuse(part, list(_name_faults(part)))


def _refuse(circuit: Circuit, faults: list[str]) -> None:
    if faults:
        more = len(faults) - _MOST_FAULTS_SHOWN
        shown = faults[:_MOST_FAULTS_SHOWN] + ([f"And {more} more"] if more > 0 else [])
        raise NetlistError(f"circuit {circuit.name}: " + ". ".join(shown))


def _role(
    device: Device, terminal: str, pin_roles: Mapping[str, Mapping[str, _Role]], process: Process
) -> _Role:
    match device:
        case Instance() if terminal in device.circuit.rails:
            return _Role.LOAD
        case Instance():
            return pin_roles[device.circuit.name][terminal]
        case Fet() if terminal == "g":
            return _Role.LOAD
        case Gate() if terminal not in device.nets or device.cell == process.cells.diode:
            return _Role.LOAD
        case Gate() if device.cell in process.logic.cells:
            return _Role.OUTPUT if terminal == process.logic.cells[device.cell].output else _Role.LOAD
    return _Role.CONDUCTS


def _pulled(circuit: Circuit, polarity: str) -> set[str]:
    """The nets that transistors of one polarity, alone or in a stack, can pull to their bulk's rail."""
    fets = [each for each in circuit.devices if isinstance(each, Fet) and each.model.polarity == polarity]
    pulled: set[str] = set()
    while more := {fet.d for fet in fets if fet.s == fet.b or fet.s in pulled} - pulled:
        pulled |= more
    return pulled


def _name_faults(circuit: Circuit) -> Iterator[str]:
    """SPICE ignores case, so names must differ in more than that."""
    devices = [device.name for device in circuit.devices]
    nets = [*circuit.pins, *sorted(circuit.nets() - set(circuit.pins))]
    for kind, names in (("device", devices), ("net", nets)):
        for name in _repeated(name.lower() for name in names):
            yield f"more than one {kind} is named '{name}'; give each a name of its own"


def _pin_faults(circuit: Circuit, process: Process) -> Iterator[str]:
    """Connections to pins that an instance or a standard cell does not have, and missing ones."""
    for device in circuit.devices:
        if isinstance(device, Instance):
            master, pins = device.circuit.name, device.circuit.pins
            needed = pins
        elif isinstance(device, Gate):
            master, pins = device.cell, _signal_pins(process, device.cell)
            needed = process.logic.cells[master].inputs if master in process.logic.cells else ()
        else:
            continue
        for pin in sorted(device.nets.keys() - pins):
            yield f"{device.name} connects '{pin}', which is no pin of {master}; use one of {', '.join(pins)}"
        for pin in needed:
            if pin not in device.nets:
                yield f"pin '{pin}' of {device.name} is left open; connect it to a net"


@cache
def _signal_pins(process: Process, cell: str) -> tuple[str, ...]:
    library = process.cells
    return tuple(
        pin for pin in cell_pins(library, cell) if pin not in library.power_pins + library.ground_pins
    )


def _floating_nets(
    circuit: Circuit,
    nets: Mapping[str, list[_End]],
    roles: Mapping[str, _Role],
    probes: Mapping[str, set[str]],
) -> Iterator[str]:
    """Inner nets with one terminal or no driver, and pins with no terminal."""
    pins = set(circuit.pins)
    for net, ((device, terminal, _), *others) in nets.items():
        is_probe = isinstance(device, Instance) and terminal in probes[device.circuit.name]
        if net in pins or roles[net] == _Role.OUTPUT or is_probe:
            continue
        where = f"'{terminal}' of {device.name}"
        if not others:
            yield f"{where} is left open, alone on net '{net}'; connect it, or make the net a pin"
        elif roles[net] == _Role.LOAD:
            yield f"net '{net}' has no driver, only loads such as {where}; drive it, or make it a pin"
    # Guard rings and shields use the substrate's pin, and they are no devices.
    idle = (SUBSTRATE, *(circuit.template.pins if circuit.template else ()))
    for pin in circuit.pins:
        if pin not in nets and pin not in idle:
            yield f"pin '{pin}' reaches nothing; connect it, or take it out of the pins"


def _constraint_faults(circuit: Circuit) -> Iterator[str]:
    """Constraints on what the circuit does not have. Net weights and antenna limits are only hints."""
    nets, pins = circuit.nets(), set(circuit.pins)
    twins = [device.twin for device in circuit.devices if isinstance(device, Fet) and device.twin]
    # A pair of which neither net exists constrains nothing.
    mirrored = [net for pair in circuit.mirrored.items() if nets.intersection(pair) for net in pair]
    yield from _unknown("`sides`", circuit.sides, "pin", pins)
    yield from _unknown("`rails`", circuit.rails, "pin", pins)
    yield from _unknown("`mirrored`", mirrored, "net", nets)
    yield from _unknown("`sensitive`", circuit.sensitive, "net", nets)
    yield from _unknown("`shielded`", circuit.shielded, "net", nets)
    yield from _unknown("`twin`", twins, "device", {device.name for device in circuit.devices})


def _floorplan_faults(circuit: Circuit) -> Iterator[str]:
    if circuit.floorplan is None:
        return
    leaves = list(_leaves(circuit.floorplan))
    placed = Counter(leaf for leaf in leaves if isinstance(leaf, str))
    straps = [net for leaf in leaves if isinstance(leaf, Channel) for net in leaf.straps]
    instances = {device.name for device in circuit.devices if isinstance(device, Instance)}
    yield from _unknown("the floorplan", placed, "instance", instances)
    yield from _unknown("`noisy`", circuit.noisy, "instance", instances)
    if circuit.noisy and straps.count(SUBSTRATE) != 2:
        yield f"`noisy` instances need a ground strap of their own; name '{SUBSTRATE}' twice among the straps"
    yield from _unknown("a strap of the floorplan", straps, "net", circuit.nets())
    yield from _unknown("`decoupled`", circuit.decoupled, "strap", set(straps))
    for device in circuit.devices:
        if isinstance(device, Capacitor) and device.bottom in circuit.decoupled:
            continue
        if not isinstance(device, Instance):
            yield f"a floorplan places only instances, and {device.name} is none; move it into a subcircuit"
        elif placed[device.name] != 1:
            yield f"the floorplan places {device.name} {placed[device.name]} times; place it once"


def _leaves(plan: Floorplan | None) -> Iterator[str | Channel]:
    match plan:
        case str() | Channel():
            yield plan
        case Column(parts) | Row(parts):
            for part in parts:
                yield from _leaves(part)
        case Flipped(part) | Raised(part):
            yield from _leaves(part)
        case Packed(part, spares):
            yield from _leaves(part)
            yield from (name for spare in spares for name in (spare.block, spare.twin) if name)
        case Mirror(left, right, centre):
            for half in (left, right, centre):
                yield from _leaves(half)


def _unknown(subject: str, names: Iterable[str], kind: str, known: set[str]) -> Iterator[str]:
    for name in dict.fromkeys(names):
        if name not in known:
            yield f"{subject} names '{name}', which is no {kind} of the circuit; correct or remove it"


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
