"""Laying a circuit out and holding it against our own checks."""

from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.connectivity import trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import lay_out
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
