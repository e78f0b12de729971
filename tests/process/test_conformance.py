"""What every process must satisfy. A new one is done when these pass."""

import json
import subprocess
import sys
from dataclasses import replace
from math import inf

import numpy as np
import pytest

import adcsmith
from adcsmith.blocks.cdac.schemes import make_dac
from adcsmith.blocks.sar_logic.features import Features
from adcsmith.extract.resistance import lead_resistance
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.verification.connectivity import trace
from adcsmith_cells.circuits.capacitor_array import capacitor_array
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, Gate, MimUnit, MomUnit, Resistor
from adcsmith_cells.process import PROCESS_NAMES, load_process
from adcsmith_cells.process.library import cell_pins, cell_sites
from adcsmith_cells.process.stack import Dielectric
from adcsmith_cells.spice import spice_netlist
from support.analog import needs_ngspice
from support.closed_loop import convert
from support.fastcap import PERMITTIVITY, fastcap
from support.layouts import drawn_clean
from support.specs import assert_clean, spec
from support.structures import coupled, mom_array

BINARY = {"b3": 8, "b2": 4, "b1": 2, "b0": 1, "fixed": 1}


@pytest.fixture(params=PROCESS_NAMES)
def process(request):
    return load_process(request.param)


def test_every_layer_that_is_named_has_a_number_of_its_own(process):
    front, resistor = process.front, process.resistor
    named = {process.boundary, process.mim.plate, process.mim.via, process.mom.marker, resistor.body}
    named |= {front.diffusion, front.tap, front.poly, front.well, front.contact.name, *front.implant.values()}
    named |= {*resistor.covers, *resistor.body_covers, *(cut.name for cut in process.cuts)}
    named |= {name for metal in process.metals for name in (metal.name, metal.pin, metal.label)}
    assert named <= process.layers.keys()
    assert len(set(process.layers.values())) == len(process.layers)


def test_the_stack_rises_from_metal_to_metal_through_the_cuts(process):
    heights = process.stack.heights
    for below, cut, above in zip(process.metals[:-1], process.cuts, process.metals[1:], strict=True):
        assert heights[cut.name] == (heights[below.name][1], heights[above.name][0])


def test_the_cells_stand_on_the_tracks_and_are_as_listed(process):
    library, logic = process.cells, process.logic
    assert library.site == process.track_pitch[0] and library.height % process.track_pitch[1] == 0
    assert {*logic.roles.values(), *logic.inverters, *logic.buffers} <= logic.cells.keys()
    for name, cell in logic.cells.items():
        assert cell.sites == cell_sites(library, name)
        assert {*cell.inputs, cell.output, *library.power_pins, *library.ground_pins} == set(
            cell_pins(library, name)
        )


def test_every_cell_can_be_wired_at_every_pin(process, tmp_path):
    cells, gates, nets = process.logic.cells, [], ["a"] * 5
    for name, cell in cells.items():
        gates.append(
            Gate(f"g_{name}", name, dict(zip(cell.inputs, nets[::-1], strict=False)) | {cell.output: name})
        )
        nets.append(name)
    gates.append(Gate("diode", process.cells.diode, {process.cells.diode_pin: "a"}))
    circuit = Circuit("cells", ("a", nets[-1], "dvdd", "vss"), gates, {"a": "bottom", nets[-1]: "top"})
    drawn_clean(replace(circuit, rails=("dvdd", "vss")), tmp_path, process)


def test_transistors_of_every_flavour_and_extreme_size_are_clean(process, tmp_path):
    circuit = Circuit("fets", ("a", "b", "vdd", "vss"), sides={"a": "top", "b": "left"}, rails=("vdd", "vss"))
    narrowest = process.front.min_fet_width
    for flavour, model in process.fets.items():
        sizes = ((narrowest, model.min_length, 1), (5000, model.min_length, 5), (narrowest, 4000, 2))
        for number, size in enumerate(sizes):
            inner = f"{flavour}{number}"
            circuit.fet(inner, model, FetSize(*size), d="a", g="b", s="b" if number else "vss")
    drawn_clean(circuit, tmp_path, process)


def test_resistors_and_plates_are_clean(process, tmp_path):
    least = process.mim.min_width
    circuit = Circuit("passives", ("a", "b", "vss"), sides={"a": "top", "b": "left"}, rails=("vss",))
    circuit.devices += [
        Resistor("meander", "a", "b", 4, 12_340),
        Resistor("upper", "a", "middle", 2, 9000, 2, "matched"),
        Resistor("lower", "middle", "b", 3, 9000, 1, "matched"),
        Capacitor("least", MimUnit(least, least), "b", "a"),
        Capacitor("four", MimUnit(4000, 4000), "a", "b", 4),
        Capacitor("close", MimUnit(2720, 2720), "b", "vss", 16),
        Capacitor("closer", MimUnit(2700, 2700), "vss", "a", 4),
        Capacitor("nine", MimUnit(20_000, 20_000), "a", "vss", 9),
    ]
    drawn_clean(circuit, tmp_path, process)
    # Two resistors of a row are joined by a few squares of metal.
    layout = trace(tmp_path / "passives.gds", process)
    square_ohm = process.wiring.sheet_ohm[process.metals[1].name]
    assert 0.2 < lead_resistance(layout, "middle") / square_ohm < 20


@pytest.mark.parametrize(
    "unit",
    [MomUnit(1, 2000), MomUnit(4, 6000), *(MimUnit(side, side) for side in (1200, 2900, 3460, 5000, 5770))],
    ids=str,
)
def test_arrays_are_clean(process, unit, tmp_path):
    drawn_clean(capacitor_array(process, unit, BINARY, top="top", name="array"), tmp_path, process)


@pytest.mark.parametrize("unit", [MimUnit(8240, 8560), MimUnit(16_000, 16_000)], ids=str)
def test_a_large_bridge_is_clean(process, unit, tmp_path):
    drawn_clean(capacitor_array(process, unit, {"sub": 1}, top="top", name="bridge"), tmp_path, process)


def own_net(column, row):
    return f"b{column}{row}"


def test_the_mom_unit_is_within_five_percent_of_the_field_solver(process):
    """FastCap takes one dielectric, so our own solution carries its result over to the real films."""
    stack, shapes = process.stack, mom_array(1, 1, own_net, 1500, process=process)
    uniform = replace(stack, dielectrics=(Dielectric(inf, PERMITTIVITY),))
    reference = fastcap(shapes, 400, substrate=False, stack=stack)["b00", "top"]
    plain, layered = (coupled(shapes, each, process).between("b00", "top") for each in (uniform, stack))
    assert plain / reference == pytest.approx(1, rel=0.05)
    assert process.mom.capacitance(1, 1500) / layered == pytest.approx(1, rel=0.02)


@needs_ngspice
def test_the_resistor_and_the_plate_have_their_values_in_ngspice(process):
    side = process.mim.min_width
    for length, unit in ((5000, MimUnit(side, side)), (60_000, MimUnit(8000, 12_000))):
        resistor = Resistor("r", "a", "vss", 2, length)
        netlist = spice_netlist(
            Circuit("rc", ("a", "b", "vss"), [resistor, Capacitor("c", unit, "b", "vss")]), process
        )
        found = run_ngspice(f"{netlist}\nx a b 0 rc\nva a 0 0 ac 1\nvb b 0 0 ac 1\n.ac lin 1 1k 1k", process)
        assert 1 / abs(found["i(va)"][0]) == pytest.approx(resistor.ohms(process), rel=0.005)
        assert abs(found["i(vb)"][0]) / (2e3 * np.pi) == pytest.approx(
            unit.capacitance(process), rel=0.005, abs=0
        )


@needs_ngspice
def test_the_gate_leaks_as_stated(process):
    circuit = Circuit("leak", ("d", "g", "vdd"))
    circuit.fet("p", process.fets["p"], FetSize(5000, 4000), d="d", g="g", s="vdd")
    bench = "x d g 0 leak\nvg g 0 -0.4\nvd d 0 -0.3\n.option gmin=1e-20\n.op"
    amperes = run_ngspice(f"{spice_netlist(circuit, process)}\n{bench}", process)["i(vg)"][0]
    assert abs(amperes) / 20 == pytest.approx(process.gate_leak_a_per_um2, rel=0.05, abs=1e-18)


@pytest.mark.parametrize("keys", [{"kind": "front-end", "high_pass": 10}, {"kind": "apnea-monitor"}], ids=str)
def test_a_leaking_gate_rules_out_the_ac_coupled_kinds(process, keys):
    keys = keys | {"name": "a", "process": process.name}
    if not process.gate_leak_a_per_um2:
        assert adcsmith.load_spec(keys).kind == keys["kind"]
        return
    with pytest.raises(adcsmith.InputError, match=r"gate oxide .* too thin .* choose sky130"):
        adcsmith.load_spec(keys)


@pytest.mark.parametrize("features", [Features(), Features(delay_cells=5)], ids=["clocked", "self-timed"])
@pytest.mark.parametrize("scheme", ["conventional", "monotonic"])
def test_the_logic_on_these_cells_gives_every_code(process, scheme, features, tmp_path):
    codes = np.random.default_rng(1).permutation(64)
    run = convert(make_dac(scheme, 6), (codes + 0.5) / 64 - 0.5, tmp_path, features, process=process)
    assert run.codes == codes.tolist()


def built_files(folder):
    """All but the report, which holds the time that the build took, and the manifest, which has its hash."""
    timed = ("report.json", "manifest.json")
    return {
        path.name: path.read_bytes() for path in folder.iterdir() if path.is_file() and path.name not in timed
    }


def test_one_program_builds_for_each_process_what_separate_runs_do(tmp_path):
    for name in PROCESS_NAMES:
        keys, together, apart = (
            spec(6, "monotonic", process=name),
            tmp_path / name,
            tmp_path / f"{name}_apart",
        )
        report = adcsmith.build(keys, together)
        assert_clean(report)
        assert report["passed"] and report["dynamic"]["enob"] > 5.7
        script = f"import adcsmith; adcsmith.build({keys!r}, {str(apart)!r})"
        subprocess.run([sys.executable, "-c", script], check=True, timeout=900)
        assert built_files(together) == built_files(apart)
        alone = json.loads((apart / "report.json").read_text())
        assert alone | {"seconds": None} == json.loads((together / "report.json").read_text()) | {
            "seconds": None
        }
