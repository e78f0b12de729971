"""Pairs a layout's nets with a schematic's, by KLayout's netlist comparer."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import klayout.db as db

from adcsmith.verification.connectivity import Traced
from adcsmith.verification.labels import Label, spelling
from adcsmith.verification.nets import new_circuit
from adcsmith.verification.parallel import TERMINALS, Group
from adcsmith.verification.saving import save_whole
from adcsmith.verification.schematic import Schematic


def pair_nets(
    traced: Traced,
    drawn: Sequence[Group],
    wanted: Sequence[Group],
    source: Schematic,
    labels: Iterable[tuple[Label, str]],
    report: Path,
) -> dict[str, str]:
    """The schematic net of each layout net that has one. Writes the comparison to `report` (.lvsdb).

    Each of `labels` that spells the name of a schematic net is held to it.
    """
    lvs, layout = traced.nets.l2n, traced.nets.circuit
    reference = db.Netlist()
    schematic = new_circuit(reference, layout.name)
    schematic_nets = {name: schematic.create_net(name) for name in dict.fromkeys(source.nets.values())}
    named: dict[str, str] = {}
    free = set(schematic_nets)
    for label, net in labels:
        if net not in named and (twin := source.nets.get(spelling(label.name), "")) in free:
            named[net] = twin
            free.remove(twin)
    _fill(layout, traced.nets.by_name, [net for net, twin in named.items() if twin in source.pins], drawn)
    _fill(schematic, schematic_nets, source.pins, wanted)
    comparer = db.NetlistComparer()
    for net, twin in named.items():
        comparer.same_nets(layout, schematic, traced.nets.by_name[net], schematic_nets[twin], True)
    lvs.reference = reference
    lvs.compare(comparer)
    report.parent.mkdir(parents=True, exist_ok=True)
    save_whole(lambda name: lvs.write(name, True), report)

    pairs, taken = dict(named), set(named.values())
    for pair in lvs.xref().each_net_pair(layout):
        ours, theirs = pair.first(), pair.second()
        if ours and theirs and ours.name not in pairs and theirs.name not in taken:
            pairs[ours.name] = theirs.name
            taken.add(theirs.name)
    return pairs


def _fill(circuit: db.Circuit, nets: dict[str, db.Net], pins: Iterable[str], groups: Iterable[Group]) -> None:
    # The layout's circuit belongs to the trace, which may have been compared before.
    for device in list(circuit.each_device()):
        circuit.remove_device(device)
    if not circuit.pin_count():
        for name in pins:
            circuit.connect_pin(circuit.create_pin(name), nets[name])
    for group in groups:
        device = circuit.create_device(_device_class(circuit.netlist(), group), group.name)
        for terminal, net in zip(TERMINALS[group.kind], group.nets, strict=True):
            device.connect_terminal(terminal, nets[net])
        for key, value in group.sizes.items():
            device.set_parameter(key.upper(), value)
        if group.at_um:
            device.trans = db.DCplxTrans(*group.at_um)


def _device_class(netlist: db.Netlist, group: Group) -> db.DeviceClass:
    if known := netlist.device_class_by_name(group.model):
        return known
    if group.kind == "fet":
        new: db.DeviceClass = db.DeviceClassMOS4Transistor()
    else:
        new = db.DeviceClass()
        for terminal in TERMINALS[group.kind]:
            new.add_terminal(db.DeviceTerminalDefinition(terminal))
        for key in group.sizes:
            new.add_parameter(db.DeviceParameterDefinition(key.upper()))
        if group.kind == "resistor":
            new.equivalent_terminal_id(0, 1)
    new.name = group.model
    netlist.add(new)
    return new
