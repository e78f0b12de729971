"""The shared parts of the characterisation benches: flat copies of a block, and charge ramps."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from adcsmith.simulation.ngspice import Vector, run_ngspice
from adcsmith.sizing.tables import levels
from adcsmith_cells.netlist import Capacitor, Circuit, Fet, Resistor
from adcsmith_cells.process.model import Process
from adcsmith_cells.spice import spice_netlist

# The errors of interest are microvolts and attocoulombs, far below ngspice's default tolerances.
PRECISE = ".option reltol=1e-5 vntol=1e-8 abstol=1e-13 chgtol=1e-16 trtol=50 method=gear gmin=1e-15"


def flat_copy(
    circuit: Circuit, process: Process, tag: str, shared: Mapping[str, str], wires: Mapping[str, float]
) -> list[str]:
    """The block's devices and its `wires` to ground. Nets end in `_<tag>`, unless `shared` renames them."""

    def net(name: str) -> str:
        return shared.get(name, f"{name}_{tag}")

    copy = Circuit(tag, ())
    for device in circuit.devices:
        name = f"{device.name}_{tag}"
        if isinstance(device, Fet):
            d, g, s, b = map(net, (device.d, device.g, device.s, device.b))
            copy.devices.append(replace(device, name=name, d=d, g=g, s=s, b=b))
        elif isinstance(device, Capacitor):
            copy.devices.append(replace(device, name=name, top=net(device.top), bottom=net(device.bottom)))
        elif isinstance(device, Resistor):
            copy.devices.append(replace(device, name=name, a=net(device.a), b=net(device.b)))
    # A resistor's substrate has no terminal to rename.
    text = spice_netlist(copy, process).replace(
        f" vss {process.resistor.model}", f" 0 {process.resistor.model}"
    )
    lines = [line for line in text.splitlines() if line.startswith("X")]
    return lines + [f"cwire_{name}_{tag} {net(name)} 0 {farads:.6g}" for name, farads in wires.items()]


def ramp_charge(lines: list[str], net: str, supply_v: float, process: Process) -> Vector:
    """The charge that it takes to raise `net` from ground to each of `levels(supply_v)`."""
    ramp_s = 2e-8 * slowness(process, supply_v) ** 0.5
    source = f"vramp {net} 0 pwl(0 0 {ramp_s} {supply_v})"
    waves = run_ngspice("\n".join([*lines, source, PRECISE, f".tran {ramp_s / 200} {ramp_s}"]), process)
    return np.array([-waves.integral("i(vramp)", 0, ramp_s * v / supply_v) for v in levels(supply_v)])


def slowness(process: Process, supply_v: float) -> float:
    """The rough factor by which a circuit is slower than at the core supply, for a bench's duration."""
    return float(max(1.0, 100 ** ((1 - supply_v / process.supply_v - 0.11) * 3)))
