"""The extracted netlist with its logic as gates: five times quicker in ngspice, and as accurate elsewhere."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from adcsmith.core.parasitics import Parasitics
from adcsmith.extract import pex_netlist
from adcsmith.simulation.gate_models import gate_models
from adcsmith.verification.connectivity import Traced
from adcsmith_cells.netlist import Circuit, Instance


def mixed_netlist(
    traced: Traced, parasitics: Parasitics, top: Circuit, logic: Circuit, supply_v: float
) -> str:
    """The netlist with the schematic's gates, so the layout must have passed LVS.

    Their wires become ground.
    """
    ((_, nets),) = (found for found in _blocks(top, {pin: pin for pin in top.pins}, "") if found[0] is logic)
    signals = {pin: net for pin, net in nets.items() if pin not in logic.rails}
    instances = traced.top.begin_instances_rec()
    instances.targets = [traced.layout.cell(logic.name).cell_index()]
    box = instances.trans() * instances.inst_trans() * instances.inst_cell().bbox()
    devices = tuple(device for device in traced.devices if not box.contains(device.box.center()))

    used = {net for device in devices for net in device.nets}
    kept = {*used, *top.pins, *signals.values()}
    farads: dict[tuple[str, str], float] = defaultdict(float)
    for pair, value in parasitics.farads.items():
        a, b = sorted(net if net in kept else traced.substrate for net in pair)
        if a != b:
            farads[a, b] += value
    return pex_netlist(
        replace(traced, devices=devices),
        Parasitics(farads, {net: ohms for net, ohms in parasitics.ohms.items() if net in used}),
        top.pins,
        lambda nodes: gate_models(
            logic, {pin: nodes[net] for pin, net in signals.items()}, traced.process, supply_v
        ),
    )


def _blocks(circuit: Circuit, pins: Mapping[str, str], path: str) -> Iterator[tuple[Circuit, dict[str, str]]]:
    """Every block below `circuit`, with the traced name of the net on each of its pins."""
    for device in circuit.devices:
        if isinstance(device, Instance):
            nets = {pin: pins.get(net, path + net) for pin, net in device.nets.items()}
            yield device.circuit, nets
            # A tile labels its macro's nets by their own names.
            yield from _blocks(device.circuit, nets, path if circuit.template else f"{path}{device.name}/")
