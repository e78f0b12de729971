"""A circuit that is not well formed is refused before it is drawn or netlisted."""

from dataclasses import replace

import pytest
from klayout.db import Box, Trans

from adcsmith_cells.elaborate import elaborate
from adcsmith_cells.errors import NetlistError
from adcsmith_cells.layout.cell import Cell, Placement
from adcsmith_cells.layout.export import write_gds
from adcsmith_cells.layout.generate import blocks_of, lay_out
from adcsmith_cells.netlist import Channel, Circuit, FetSize, Gate, Instance, Row
from adcsmith_cells.spice import spice_netlist
from support.layouts import SKY130

RAILS = ("vdd", "vss")
NMOS, PMOS, SIZE = SKY130.fets["n"], SKY130.fets["p"], FetSize(420, 150)


def inverter(name="inv", size=SIZE):
    circuit = Circuit(name, ("a", "y", *RAILS), rails=RAILS)
    circuit.fet("n", NMOS, size, d="y", g="a", s="vss")
    circuit.fet("p", PMOS, size, d="y", g="a", s="vdd")
    return circuit


def buffer(second=None, name="buffer"):
    circuit = Circuit(name, ("a", "y", *RAILS), rails=RAILS, floorplan=Row(("first", "second")))
    circuit.add("first", inverter(), y="middle")
    circuit.add("second", second or inverter(), a="middle")
    return circuit


def logic(**nets):
    return Circuit("logic", ("a", "y", "dvdd", "vss"), [Gate("g", "nand2_1", nets)])


def assert_refused(circuit, message):
    with pytest.raises(NetlistError, match=f"^circuit {circuit.name}: .*{message}"):
        elaborate(circuit, SKY130)


@pytest.mark.parametrize("make", [spice_netlist, lay_out, blocks_of])
@pytest.mark.parametrize("name", ["inv", "INV"])
def test_two_different_subcircuits_of_one_name_are_refused(make, name):
    with pytest.raises(NetlistError, match=f"buffer/first and buffer/second .* '{name}'; give each a name"):
        make(buffer(inverter(name, FetSize(840, 150))), SKY130)


def test_a_name_clash_is_found_across_levels():
    assert_refused(buffer(buffer(inverter("other"), name="inv")), "both named 'inv'")
    assert_refused(buffer(name="inv"), "inv and inv/first are different circuits")


def test_equal_subcircuits_share_one_definition():
    assert spice_netlist(buffer(), SKY130).count(".subckt inv ") == 1


def test_two_different_cells_of_one_name_are_not_written(tmp_path):
    top = Cell("top", children=[Placement(Cell("unit"), Trans(x, 0)) for x in (0, 1000)])
    write_gds(top, SKY130, tmp_path / "alike.gds")
    top.children[1].cell.add("met1", Box(0, 0, 500, 500))
    with pytest.raises(NetlistError, match="layout top: two different cells are named 'unit'"):
        write_gds(top, SKY130, tmp_path / "different.gds")


def test_devices_and_nets_must_differ_in_more_than_case():
    circuit = inverter()
    circuit.fet("N", NMOS, SIZE, d="y", g="A", s="vss")
    assert_refused(circuit, "more than one device is named 'n'.*more than one net is named 'a'")


def test_a_mistyped_pin_is_refused_as_it_is_added():
    with pytest.raises(NetlistError, match=r"circuit top: x connects 'out', .* of inv; use one of a, y, vdd"):
        Circuit("top", ()).add("x", inverter(), out="y")


def test_a_pin_of_a_gate_or_an_instance_must_exist_and_be_connected():
    elaborate(logic(A="a", B="a", Y="y"), SKY130)
    assert_refused(logic(A="a", B="a", X="y"), "g connects 'X', which is no pin of nand2_1; use one of")
    assert_refused(logic(A="a", Y="y"), "pin 'B' of g is left open; connect it")
    instance = Instance("x", inverter(), {pin: pin for pin in ("y", *RAILS)})
    assert_refused(Circuit("top", ("y", *RAILS), [instance]), "pin 'a' of x is left open")


def test_a_net_with_one_terminal_is_refused():
    circuit = inverter()
    circuit.fet("switch", NMOS, SIZE, d="y", g="a", s="typo")
    assert_refused(circuit, "'s' of switch is left open, alone on net 'typo'; connect it")


def test_a_net_that_nothing_drives_is_refused():
    circuit = Circuit("top", ("y", *RAILS))
    for name in ("first", "second"):
        circuit.add(name, inverter())
    assert_refused(circuit, "net 'a' has no driver, only loads such as 'a' of first; drive it")
    assert_refused(replace(logic(A="b", B="b", Y="y"), pins=("y", "dvdd", "vss")), "net 'b' has no driver")


def test_a_supply_that_is_no_pin_is_refused():
    assert_refused(replace(buffer(), pins=("a", "y", "vss"), rails=("vss",)), "net 'vdd' has no driver")


def test_a_pin_that_reaches_nothing_is_refused():
    assert_refused(replace(inverter(), pins=("a", "y", "enable", *RAILS)), "pin 'enable' reaches nothing")


def test_an_output_may_be_left_unread_even_behind_a_stack():
    nor = Circuit("nor", ("a", "y", *RAILS), rails=RAILS)
    nor.fet("n", NMOS, SIZE, d="y", g="a", s="vss")
    nor.fet("lower", PMOS, SIZE, d="y", g="a", s="stack")
    nor.fet("upper", PMOS, SIZE, d="stack", g="a", s="vdd")
    elaborate(replace(buffer(nor), pins=("a", *RAILS)), SKY130)


def test_only_a_probe_pin_of_an_analog_net_may_be_left_open():
    block = Circuit("block", ("a", "held", "vss"))
    block.fet("switch", NMOS, SIZE, d="held", g="a", s="a")
    block.fet("load", NMOS, SIZE, d="vss", g="held", s="vss")
    top = Circuit("top", ("a", "vss"))
    top.add("x", block)
    assert_refused(top, "'held' of x is left open")
    block.sensitive = ("held",)
    elaborate(top, SKY130)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sides": {"middle": "top"}}, "`sides` names 'middle', which is no pin"),
        ({"rails": ("vcc",)}, "`rails` names 'vcc', which is no pin"),
        ({"mirrored": {"a": "b"}}, "`mirrored` names 'b', which is no net"),
        ({"sensitive": ("midle",)}, "`sensitive` names 'midle', which is no net"),
        ({"floorplan": Row(("first", "second", "third"))}, "names 'third', which is no instance"),
        ({"floorplan": Row(("first", "second", Channel(("vcc",))))}, "names 'vcc', which is no net"),
        ({"floorplan": Row(("first", "first"))}, "places first 2 times.*places second 0 times"),
    ],
)
def test_a_constraint_on_what_is_not_there_is_refused(change, message):
    assert_refused(replace(buffer(), **change), message)


def test_a_fragment_of_a_bench_may_have_floating_nets():
    assert "Xn y a vss vss" in spice_netlist(Circuit("fragment", (), inverter().devices[:1]), SKY130)
