"""A converter's top level, from the written GDS: ESD, grounds, shields, keep-outs and decoupling."""

import re
from dataclasses import replace

import klayout.db as db
import pytest

from adcsmith import load_spec
from adcsmith.core.corner import TYPICAL
from adcsmith.design.base import design_of, extracted_block
from adcsmith.flow.examine import draw, examine
from adcsmith.kinds.sar.sizing.protection import Protection
from adcsmith.kinds.sar.sizing.sampling import tracking_taus_s
from adcsmith.report.lef import lef_macro
from adcsmith.runtime.steps import Steps
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.verification.connectivity import trace
from adcsmith_cells.layout.generate import blocks_of, lay_out
from adcsmith_cells.layout.place.rows import RAIL_LEVEL
from adcsmith_cells.netlist import Circuit, SeriesResistor
from adcsmith_cells.process import load_process
from adcsmith_cells.spice import spice_netlist
from support.analog import needs_ngspice
from support.specs import spec

REFERENCES = ("vrefp", "vrefn", "vcm")


def designed(switching="merged", **keys):
    return design_of(load_spec(spec(6, switching, sample_rate=1e6, corners={"required": False}, **keys)))


@pytest.fixture(scope="module", params=["sky130", "sg13g2"])
def built(request, tmp_path_factory):
    design, folder = designed(process=request.param), tmp_path_factory.mktemp(request.param)
    draw(design, folder)
    found = examine(design, folder, Steps(None))
    assert [found.checks[name].status for name in ("drc", "antenna", "lvs")] == ["pass"] * 3
    return found


@pytest.fixture(scope="module")
def traced(built):
    return trace(built.layout.gds, built.design.process)


def placed(traced, name):
    return next(each.bbox() for each in traced.top.each_inst() if each.property(61) == name)


def own(traced, layer):
    """The top cell's own shapes."""
    return db.Region(traced.top.shapes(traced.artwork.layer_index(layer))).merged()


def clamped_to(traced, net):
    """The rails that a transistor which is off joins the net to."""
    fets = (each.nets for each in traced.devices if each.kind == "fet")
    return {gate for drain, gate, source, bulk in fets if gate == bulk and {drain, source} == {net, gate}}


def test_an_input_meets_only_a_resistor_and_every_analog_pin_is_clamped(traced):
    for side in "pn":
        (resistor,) = (each for each in traced.devices if f"vin{side}" in each.nets)
        assert resistor.model == traced.process.series_resistor.model
        assert f"input_{side}" in resistor.nets
    for net in ("input_p", "input_n", *REFERENCES):
        assert clamped_to(traced, net) == {"vdd", "vss"}


@pytest.mark.parametrize(
    ("keys", "pins"),
    [
        ({"channels": 2}, {"vinp0", "vinp1", "vinn0", "vinn1"}),
        ({"switching": "conventional", "input": "single-ended"}, {"vinp"}),
    ],
)
def test_each_input_pin_has_protection_of_its_own(keys, pins):
    blocks = [each for each in designed(**keys).circuit.devices if pins & set(each.nets.values())]
    assert sorted(each.nets["pad"] for each in blocks) == sorted(pins)
    assert all(isinstance(each.circuit.devices[-1], SeriesResistor) for each in blocks)


@needs_ngspice
@pytest.mark.parametrize("name", ["sky130", "sg13g2"])
def test_the_resistor_is_the_pdk_model_and_its_contacts(name):
    process = load_process(name)
    rules, contact = process.series_resistor, process.front.contact
    bare = Circuit("bare", ("a", "b", "vss"), [SeriesResistor("r", "a", "b")])
    deck = f"{spice_netlist(bare, process)}\nX1 a 0 0 bare\nVa a 0 0.1\n.save i(va)\n.op"
    ohms = -0.1 / run_ngspice(deck, process)["i(va)"][0]
    contacts = rules.contact_rows * (rules.width // (contact.size + contact.space))
    assert 100 <= rules.ohms <= 200
    assert rules.ohms == pytest.approx(ohms + 2 * contact.ohm / contacts, rel=0.06)


def test_the_prediction_counts_the_protection(built):
    plan, parasitics = built.design.plan, built.layout.parasitics
    with_it, without = (
        tracking_taus_s(each, TYPICAL, parasitics) for each in (plan, replace(plan, protection=Protection()))
    )
    load_f = parasitics.total("top_p") + parasitics.total("input_p") + plan.protection.clamps_f
    wire_s = parasitics.ohms["input_p"] * parasitics.total("top_p")
    assert with_it - without == pytest.approx(plan.protection.ohms * load_f + wire_s, rel=1e-3, abs=0)
    assert built.coverage.sections["drive"]["input_capacitance_f"] == pytest.approx(load_f, rel=1e-3, abs=0)
    assert re.search(r"(?m)^Rwire\d+ vinp vinp_inner ", built.layout.netlist)
    assert re.search(
        rf"(?m)^X.* vinp_inner .*{plan.cdac.process.series_resistor.model} ", built.layout.netlist
    )
    nominal = built.design.nominal(built.layout)
    assert nominal.feedthrough() > nominal.pickup("input_p") > 0


def test_the_protection_takes_empty_room(built):
    design = built.design
    bare = replace(design)
    vars(bare)["plan"] = replace(design.plan, protection=Protection())
    (width, height), (least_width, least_height) = (
        blocks_of(each.circuit, design.process)[1] for each in (design, bare)
    )
    assert width == least_width
    assert height <= 1.05 * least_height


def test_the_two_grounds_meet_only_at_the_pin(built, traced, tmp_path):
    process, metal = traced.process, traced.process.metals[RAIL_LEVEL]
    label = db.Region(db.Box(*[traced.nets.labels["vss"].at] * 2).enlarged(1))
    pin = own(traced, metal.pin).interacting(label)
    assert pin.bbox().right == traced.top.bbox().right
    assert pin.bbox().width() < 2000

    layout = db.Layout()
    layout.read(str(built.layout.gds))
    shapes = layout.top_cell().shapes(layout.layer(*process.layers[metal.name]))
    left = db.Region(shapes) - pin
    shapes.clear()
    shapes.insert(left)
    layout.write(str(tmp_path / "cut.gds"))
    fets = [each for each in trace(tmp_path / "cut.gds", process).devices if each.kind == "fet"]
    inverter, clamp = (
        {net for each in fets if each.box.inside(placed(traced, name)) for net in each.nets[:3]}
        for name in ("logic", "esd_vrefp_vss")
    )
    (analog,) = clamp - {"vrefp"}
    assert analog not in inverter


def test_the_leads_lie_over_ground_alike_on_both_sides(built, traced):
    metals, flip = traced.process.metals, db.Trans(db.Trans.M90, traced.top.bbox().width(), 0)
    floor = own(traced, metals[0].name)
    assert (floor - traced.geometry(metals[0].name)["vss"]).is_empty()
    assert (floor ^ floor.transformed(flip)).is_empty()
    lead, fence = db.Region(), db.Region()
    for metal in metals[2 : traced.process.top_level + 1]:
        nets, drawn = traced.geometry(metal.name), own(traced, metal.name)
        lead += (on_metal := nets.get("top_p", db.Region()) & drawn)
        fence += nets["vss"] & drawn & on_metal.sized(1500)
    assert (lead & traced.geometry(metals[0].name)["vss"]).area() > 0.85 * lead.area()
    assert fence.area() > 0.5 * lead.area()
    totals = [built.layout.parasitics.total(f"top_{side}") for side in "pn"]
    assert totals[0] == pytest.approx(totals[1], abs=0.05e-15)


def test_the_controls_meet_the_references_only_inside_their_switches(built):
    design = built.design

    def coupling_f(parasitics, side):
        controls = {switch.control for switch in design.plan.cdac.switches[side]}
        return sum(parasitics.between(control, net) for control in controls for net in REFERENCES)

    alone = extracted_block(built.layout.gds, design.instance("switches_p"), design.process)
    # Unshielded, the straps would add over half as much again.
    assert coupling_f(built.layout.parasitics, "p") < 1.15 * coupling_f(alone.parasitics, "p")


def test_fill_and_upper_metal_are_barred_over_the_arrays(built, traced):
    process, upper = traced.process, traced.process.metals[-1]
    units = db.Region([db.Polygon(each.box) for each in traced.devices if each.kind == "mom"])
    barred = db.Region(traced.top.begin_shapes_rec(traced.artwork.layer_index(upper.no_fill))).merged()
    assert barred.count() == 2
    assert not units.is_empty() and (units - barred).is_empty()

    directions = {pin: port.direction for pin, port in built.design.ports.items()}
    macro, in_tile = (
        lef_macro(built.layout.gds, "adc", process, directions, highest)
        for highest in (None, process.top_level)
    )
    rectangles = re.findall(r"RECT (.*) ;", macro.split(f"LAYER {upper.name} ;")[1])
    boxes = (db.DBox(*map(float, each.split())).to_itype(1e-3) for each in rectangles)
    assert (db.Region([db.Polygon(box) for box in boxes]) ^ barred).is_empty()
    assert upper.name not in in_tile


def test_decoupling_takes_only_room_that_was_empty(built, traced):
    plates = [each for each in traced.devices if each.kind == "mim" and "vss" in each.nets]
    assert {"dvdd"} <= {each.nets[1] for each in plates} <= {"vdd", "dvdd"}
    blocks = [placed(traced, each.name) for each in built.design.circuit.devices]
    assert not any(plate.box.overlaps(block) for plate in plates for block in blocks)
    assert traced.top.bbox() == lay_out(built.design.circuit, traced.process).outline
