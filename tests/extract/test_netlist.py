import shutil

import pytest

from adcsmith.core.errors import InputError
from adcsmith.core.parasitics import Parasitics
from adcsmith.extract import extract_capacitance, pex_netlist
from adcsmith.extract.netlist import spice_names
from adcsmith.simulation.ngspice import run_ngspice
from support.structures import PROCESS, mim_array, nfet, traced_of

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not on the PATH")


def capacitors(netlist):
    rows = (line.split() for line in netlist.splitlines() if line.startswith("C"))
    return {(a, b): float(value) * 1e15 for _, a, b, value in rows}


def test_names_are_legal_and_distinct_whatever_their_case():
    nets = ["dout[1]", "logic/n1", "logic_n1", "Logic/N1", "gnd", "0", "CP<1>", "µ#2"]
    names = spice_names(nets, ["dout[1]"])
    assert (names["dout[1]"], names["logic_n1"]) == ("dout[1]", "logic_n1")
    assert len({name.lower() for name in names.values()} - {"gnd", "0"}) == len(nets)
    assert all(names[net].isascii() and names[net].replace("_", "").isalnum() for net in nets[1:])


def test_a_missing_pin_is_named(tmp_path):
    with pytest.raises(InputError, match="no net named clk"):
        pex_netlist(traced_of(nfet(), tmp_path), Parasitics({}), ["d", "clk"])


def test_fingers_merge_and_keep_their_junctions(tmp_path):
    lines = pex_netlist(traced_of(nfet(4), tmp_path), Parasitics({}), ["s", "g", "d", "vss"]).splitlines()
    assert lines[1] == ".subckt sample s g d vss"
    # Five strips of 0.29 by 2 µm: two drains and three sources, over four fingers.
    assert lines[2:] == [
        "X1 d g s vss sky130_fd_pr__nfet_01v8 w=2 l=0.15 ad=0.29 pd=2.29 as=0.435 ps=3.435 m=4",
        ".ends",
    ]


def test_only_faint_couplings_of_inner_nets_are_grounded(tmp_path):
    wires = [(net, "met1", 0, y, 900, y + 140) for net, y in (("x", -5000), ("y", -6000), ("", -7000))]
    traced = traced_of(mim_array([["b"]]) + wires, tmp_path)
    (inner,) = (net for net in traced.net_names if net.startswith("net_"))
    femtofarads = {(net, "substrate"): 10 for net in (inner, "top", "x", "y")}
    femtofarads |= {("b", "top"): 9.245 + 0.5, ("x", "y"): 0.001, (inner, "top"): 0.002}
    femtofarads |= {(inner, "x"): 0.004, (inner, "y"): 3}
    parasitics = Parasitics({tuple(sorted(pair)): value * 1e-15 for pair, value in femtofarads.items()})
    written = capacitors(pex_netlist(traced, parasitics, ["top"]))
    assert written == pytest.approx(
        {
            ("b", "top"): 0.5,
            ("x", "y"): 0.001,
            (inner, "top"): 0.002,
            (inner, "y"): 3,
            (inner, "substrate"): 10.004,
            ("substrate", "x"): 10.004,
            ("substrate", "y"): 10,
            ("substrate", "top"): 10,
        }
    )


@needs_ngspice
def test_ngspice_finds_the_extracted_capacitance_in_merged_mim_units(tmp_path):
    traced = traced_of([*mim_array([["b"] * 3]), ("b", "met3", 0, -140, 9000, 160)], tmp_path)
    parasitics = extract_capacitance(traced)
    netlist = pex_netlist(traced, parasitics, ["top", "b", "substrate"])
    assert netlist.count("cap_mim") == 1
    deck = f"{netlist}X0 top b 0 sample\nVt top 0 pwl(0 0 1u 1)\nVb b 0 0\n.tran 10n 1u"
    amperes = run_ngspice(deck, PROCESS).at("i(vb)", 0.5e-6)
    assert amperes / 1e6 / parasitics.between("top", "b") == pytest.approx(1, rel=1e-3)


@needs_ngspice
def test_merged_fingers_carry_the_current_of_them_all(tmp_path):
    def drain_amperes(fingers):
        netlist = pex_netlist(traced_of(nfet(fingers), tmp_path), Parasitics({}), ["d", "g", "s", "vss"])
        return run_ngspice(f"{netlist}X0 d d 0 0 sample\nVd d 0 1.2\n.op", PROCESS)["i(vd)"][0]

    assert drain_amperes(4) / drain_amperes(1) == pytest.approx(4, rel=0.01)
