"""The extracted netlist: a layout's devices and capacitances as one flat SPICE subcircuit."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.verification.connectivity import Traced
from adcsmith.verification.devices import Device
from adcsmith_cells.spice import own_models, spice_sizes

# A coupling is grounded at both ends when it is under this share of each net's capacitance.
_NEGLIGIBLE_SHARE = 0.02
# A fainter capacitor is only rounding, left over when a MiM device is taken out of its pair.
_SMALLEST_F = 1e-21
_OTHER_NAMES_OF_GROUND = ("0", "gnd")


def pex_netlist(
    traced: Traced,
    parasitics: Parasitics,
    pins: Sequence[str],
    more: Callable[[Mapping[str, str]], Iterable[str]] = lambda nodes: (),
) -> str:
    """`.subckt <top> <pins>` with the PDK's devices. MOM units are among the capacitors.

    `more` gives further lines, from the node of each net.
    """
    if missing := [pin for pin in pins if pin not in traced.net_names]:
        raise InputError(
            f"{traced.top.name} has no net named {', '.join(missing)}: label each pin in the top cell"
        )
    # A net's transistors sit behind its resistance, on a node of their own.
    switched = {net for device in traced.devices if device.kind == "fet" for net in device.nets}
    # So does the ESD resistor on a pin that has none.
    series = [each for each in traced.devices if each.model == traced.process.series_resistor.model]
    guarded = {net for device in series for net in device.nets[:2]} - switched
    resisting = {
        net: f"{net}/inner" for net, ohms in parasitics.ohms.items() if ohms > 0 and net in switched | guarded
    }
    names = spice_names([*pins, *traced.net_names, *resisting.values()], pins)
    wires = {each.model for each in traced.recognition.resistors if each.wire}
    lines = [
        f"* {traced.top.name}: extracted netlist for {traced.process.name}",
        f".subckt {traced.top.name} {' '.join(pins)}",
    ]
    for number, (device, count) in enumerate(_merged(traced.devices), 1):
        nets = " ".join(
            names[resisting.get(net, net) if device.kind == "fet" or net in guarded else net]
            for net in device.nets
        )
        sizes = spice_sizes(traced.process, device.parameters)
        letter = "R" if device.model in wires else "X"
        lines.append(f"{letter}{number} {nets} {device.model} {sizes}" + (f" m={count}" if count > 1 else ""))
    for number, ((a, b), farads) in enumerate(sorted(_capacitors(traced, parasitics).items()), 1):
        lines.append(f"C{number} {names[a]} {names[b]} {farads:.7g}")
    lines += [
        f"Rwire{number} {names[net]} {names[inner]} {parasitics.ohms[net]:.4g}"
        for number, (net, inner) in enumerate(resisting.items(), 1)
    ]
    return "\n".join([*lines, *own_models(traced.process, lines), *more(names), ".ends", ""])


def spice_names(nets: Sequence[str], pins: Sequence[str]) -> dict[str, str]:
    """A distinct legal node name for each net: `comparator/latch_p` becomes `comparator_latch_p`."""
    names = {pin: pin for pin in pins}
    taken = {*_OTHER_NAMES_OF_GROUND, *(pin.casefold() for pin in pins)}
    legal = {net: re.sub(r"\W", "_", net, flags=re.ASCII) for net in nets if net not in names}
    for net in sorted(legal, key=lambda net: (legal[net] != net, net)):  # a legal name is never displaced
        name = legal[net]
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        names[net] = name
    return names


def _merged(devices: Sequence[Device]) -> Iterator[tuple[Device, int]]:
    """Equal devices in parallel, as one with their mean junctions and a count.

    Fingers keep their own width, since the PDK's models are binned by it.
    """
    groups: dict[tuple[object, ...], list[Device]] = defaultdict(list)
    for device in devices:
        if device.kind == "fet" and device.nets[0] > device.nets[2]:
            device = _turned_round(device)
        if device.kind != "mom":
            size = tuple(device.parameters.get(key) for key in ("w", "l", "area"))
            groups[device.model, device.nets, size].append(device)
    for group in groups.values():
        first = group[0]
        mean = {key: sum(device.parameters[key] for device in group) / len(group) for key in first.parameters}
        yield Device(first.kind, first.model, first.nets, mean, first.box), len(group)


def _turned_round(fet: Device) -> Device:
    drain, gate, source, bulk = fet.nets
    other = {"ad": "as", "as": "ad", "pd": "ps", "ps": "pd"}
    parameters = {key: fet.parameters[other.get(key, key)] for key in fet.parameters}
    return Device(fet.kind, fet.model, (source, gate, drain, bulk), parameters, fet.box)


def _capacitors(traced: Traced, parasitics: Parasitics) -> Mapping[tuple[str, str], float]:
    """What the devices do not hold, with faint couplings grounded. Those of a unit's top plate all stay."""
    farads = dict(parasitics.farads)
    totals: dict[str, float] = defaultdict(float)
    for pair, value in farads.items():
        for net in pair:
            totals[net] += value
    for device in traced.devices:
        if device.kind == "mim" and len(set(device.nets)) == 2:
            own = traced.process.mim.capacitance(device.box.width(), device.box.height())
            farads[min(device.nets), max(device.nets)] -= own
    tops = {device.nets[0] for device in traced.devices if device.kind in ("mim", "mom")}
    named = {net for net, label in traced.nets.labels.items() if label.depth == 0}
    ground = traced.substrate
    kept: dict[tuple[str, str], float] = defaultdict(float)
    for pair, value in farads.items():
        faint = value < _NEGLIGIBLE_SHARE * min(totals[net] for net in pair)
        if faint and ground not in pair and tops.isdisjoint(pair) and not named.issuperset(pair):
            for net in pair:
                kept[min(net, ground), max(net, ground)] += value
        else:
            kept[pair] += value
    return {pair: value for pair, value in kept.items() if value > _SMALLEST_F}
