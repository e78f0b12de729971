"""Laying a circuit out and holding it against our own checks."""

import random

import klayout.db as db

from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.connectivity import trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
from adcsmith_cells.netlist import Circuit, Gate
from adcsmith_cells.process import load_process
from adcsmith_cells.spice import spice_netlist

SKY130 = load_process("sky130")


def drawn_clean(circuit, folder, process=SKY130):
    """The circuit's cell and its traced GDS, once DRC, antenna and LVS have passed."""
    gds, spice = folder / f"{circuit.name}.gds", folder / f"{circuit.name}.spice"
    cell = lay_out(circuit, process)
    write_gds(cell, process, gds)
    spice.write_text(spice_netlist(circuit, process))
    traced = trace(gds, process)
    for check in (
        run_drc(traced, folder / "drc.lyrdb"),
        run_antenna(traced, folder / "antenna.lyrdb"),
        run_lvs(traced, spice, folder / "lvs.lvsdb"),
    ):
        assert check.status == "pass", check.reason
    return cell, traced


def drawn(traced, layer):
    """All that the GDS has on a layer."""
    index = traced.layout.layer(*traced.process.layers[layer])
    return db.Region(traced.top.begin_shapes_rec(index)).merged()


def doubled_share(traced, levels):
    """Of the places where the metal of a level lies under the next and is joined to it, the share with
    more than one cut."""
    process, places, doubled = traced.process, 0, 0
    for level in levels:
        below, above = (drawn(traced, metal.name) for metal in process.metals[level : level + 2])
        cuts = drawn(traced, process.cuts[level].name)
        places += (below & above).interacting(cuts).count()
        doubled += (below & above).interacting(cuts, 2).count()
    return doubled / places


def random_logic(seed, size, process=SKY130):
    """Gates that each read recent outputs, from every cell that synthesis may use."""
    dice, library = random.Random(seed), list(process.logic.cells.values())
    nets, gates = ["a", "b"], []
    for index in range(size):
        cell = library[index % len(library)]
        inputs = {pin: dice.choice(nets[-8:]) for pin in cell.inputs}
        if index == 0:
            inputs |= {cell.inputs[0]: "a"}
        nets.append(f"n{index}")
        gates.append(Gate(f"g{index}", cell.name, inputs | {cell.output: nets[-1]}))
    gates.append(Gate("last", "nand2_1", {"A": nets[-1], "B": "b", "Y": "y"}))
    sides = {"a": "bottom", "b": "bottom", "y": "top"}
    return Circuit("gates", (*sides, "dvdd", "vss"), gates, sides, rails=("dvdd", "vss"))
