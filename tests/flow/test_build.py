"""A whole build, and what happens to its report when the GDS is tampered with."""

import json
import shutil
import subprocess
import sys

import klayout.db as db
import klayout.rdb as rdb
import pytest

import adcsmith
from adcsmith.design.base import design_of
from adcsmith.flow.examine import examine
from adcsmith.report.document import document
from adcsmith.runtime.steps import Steps
from support.layouts import SKY130

SPEC = {"name": "sar6", "process": "sky130", "resolution": 6, "switching": "monotonic", "dac": "binary"}
SPEC |= {"sample_rate": "1 MS/s", "corners": {"required": False}}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sar6")
    return adcsmith.build(SPEC, folder), folder


def layer(layout, name):
    return layout.layer(*SKY130.layers[name])


def tampered(built, tmp_path, change):
    """The report on the same design after `change(layout)`."""
    shutil.copy(built[1] / "sar6.spice", tmp_path)
    layout = db.Layout()
    layout.read(str(built[1] / "sar6.gds"))
    change(layout)
    layout.write(str(tmp_path / "sar6.gds"))
    return document(examine(design_of(adcsmith.load_spec(SPEC)), tmp_path, Steps(None)), {})


def failures(report):
    failed = {name: check for name, check in report["checks"].items() if check["status"] == "fail"}
    assert not report["passed"]
    assert all(check["findings"][0]["at_um"] for check in failed.values())
    return failed


def label(layout, cell, net):
    """The metal that carries a net's label in a cell, and where."""
    for metal in SKY130.metals:
        for shape in layout.cell(cell).shapes(layer(layout, metal.label)).each():
            if shape.text_string == net:
                return metal.name, shape.text_pos
    raise LookupError(net)


def test_a_build_writes_every_file_and_passes(built):
    report, folder = built
    views = [f"sar6.{suffix}" for suffix in ("gds", "spice", "pex.spice", "v", "lef")]
    for name in (*views, "layout.png", "datasheet.html", "checks/drc.lyrdb", "checks/lvs.lvsdb"):
        assert (folder / name).stat().st_size > 0
    assert json.loads((folder / "report.json").read_text())["spec"] == report["spec"]
    assert report["passed"]
    assert [report["checks"][name]["status"] for name in ("drc", "antenna", "lvs")] == ["pass"] * 3
    assert [report["checks"][name]["status"] for name in ("shuttle_drc", "spice")] == ["not run"] * 2
    assert report["monte_carlo"]["runs"] == 1000
    assert report["sources"]["linearity"] == "extracted"


def test_pins_are_on_the_boundary_and_plates_are_labelled(built):
    report, folder = built
    layout = db.Layout()
    layout.read(str(folder / "sar6.gds"))
    top = layout.top_cell()
    assert report["area_um2"] == pytest.approx(top.dbbox().area())
    for pin in report["interface"]["pins"]:
        metal, place = label(layout, "sar6", pin)
        shapes = top.shapes(layer(layout, f"{metal}.pin")).each()
        (box,) = [shape.bbox() for shape in shapes if shape.bbox().contains(place)]
        assert not box.inside(top.bbox().enlarged(-1)), pin
    for capacitor in report["dac"]["capacitors"]:
        assert label(layout, "sar6", capacitor["top"]) != label(layout, "sar6", capacitor["bottom"])


def test_the_reported_spec_builds_the_same_bytes_in_another_process(built, tmp_path):
    (tmp_path / "again.yaml").write_text(json.dumps(built[0]["spec"]))
    command = [sys.executable, "-m", "adcsmith", "build", "again.yaml", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["linearity"] == built[0]["linearity"]
    assert (tmp_path / "outputs/sar6/sar6.gds").read_bytes() == (built[1] / "sar6.gds").read_bytes()


def test_a_missed_target_fails_the_build(tmp_path):
    report = adcsmith.build(SPEC | {"kind": "capacitor-array", "targets": {"area": "10 um2"}}, tmp_path)
    assert not report["passed"]
    assert report["targets"]["area"]["got"] == pytest.approx(report["area_um2"] * 1e-12)


def test_a_stray_wire_moves_dnl_as_the_closed_form_says(built, tmp_path):
    def stray(layout):
        """From the largest capacitor's bus, round the wall, to lie beside the top plate's lead."""
        array = layout.cell("sar6_array")
        _, bus = label(layout, array.name, "bot_p5")
        _, lead = label(layout, array.name, "top_p")
        x = lead.x - 920
        array.shapes(layer(layout, "met2")).insert(db.Box(bus.x, bus.y - 70, x + 70, bus.y + 70))
        array.shapes(layer(layout, "met2")).insert(db.Box(x - 70, bus.y, x + 70, lead.y))
        array.shapes(layer(layout, "met2")).insert(db.Box(x - 500, lead.y - 900, x + 500, lead.y + 900))

    before, after = built[0], tampered(built, tmp_path, stray)
    assert after["checks"]["lvs"]["status"] == "pass"
    old, new = ({c["bottom"]: c["capacitance_f"] for c in r["dac"]["capacitors"]} for r in (before, after))
    added_lsb = (new["bot_p5"] - old["bot_p5"]) / (old["bot_p5"] / 16)
    assert added_lsb > 0.04
    # One side's largest capacitor in error by e widens the code just above mid-scale by e.
    moved = after["linearity"]["dnl_lsb"][1] - before["linearity"]["dnl_lsb"][1]
    assert moved == pytest.approx(added_lsb, abs=0.015)
    # Both sides share the array's cell, and so the wire.
    twin, worst = sorted(after["culprits"][:2], key=lambda each: each["nets"])
    assert (worst["nets"], twin["nets"]) == (["top_p", "bot_p5"], ["top_n", "bot_n5"])
    assert worst["inl_lsb"] == pytest.approx(added_lsb / 2, rel=0.25)
    markers = rdb.ReportDatabase("")
    markers.load(str(tmp_path / "checks/culprits.lyrdb"))
    assert "top_p to bot_p5" in [category.name()[3:] for category in markers.each_category()][:2]
    layout = db.Layout()
    layout.read(str(tmp_path / "sar6.gds"))
    _, lead = label(layout, "sar6_array", "top_p")
    (array,) = [i for i in layout.top_cell().each_inst() if i.property(61) == "array_p"]
    assert db.DPoint(*worst["at_um"]).distance(db.CplxTrans(0.001) * (array.trans * lead.to_p())) < 4


def test_a_short_fails_lvs(built, tmp_path):
    def short(layout):
        (_, a), (metal, b) = (label(layout, "sar6", net) for net in ("vrefp", "vrefn"))
        layout.top_cell().shapes(layer(layout, metal)).insert(db.Box(0, a.y, 1000, b.y))

    report = tampered(built, tmp_path, short)
    assert set(failures(report)) == {"lvs"}
    assert "linearity" not in report


def test_one_open_unit_in_an_array_fails_lvs(built, tmp_path):
    def cut(layout):
        array = layout.cell("sar6_array")
        centre = array.bbox().center()
        vias = array.shapes(layer(layout, "via"))
        nearest = min((via.bbox() for via in vias.each()), key=lambda box: box.center().distance(centre))
        both_cuts = list(vias.each_touching(nearest.enlarged(200)))
        assert len(both_cuts) == 2
        for via in both_cuts:
            via.delete()

    assert set(failures(tampered(built, tmp_path, cut))) == {"lvs"}


def test_a_wrong_transistor_size_fails_lvs(built, tmp_path):
    def widen(layout):
        shape = next(layout.cell("sar6_comparator").shapes(layer(layout, "poly")).each())
        shape.box = shape.box.enlarged(20, 0)

    assert "lvs" in failures(tampered(built, tmp_path, widen))


def test_a_missing_tap_fails_drc_and_lvs(built, tmp_path):
    def untap(layout):
        layout.cell("sar6_comparator").shapes(layer(layout, "tap")).clear()

    assert set(failures(tampered(built, tmp_path, untap))) == {"drc", "lvs"}


def test_a_spacing_error_fails_drc_where_it_is(built, tmp_path):
    place = []

    def crowd(layout):
        metal, strap = label(layout, "sar6", "vrefp")
        place.append(strap.y + 780 + 100)
        layout.top_cell().shapes(layer(layout, metal)).insert(db.Box(0, place[0], 900, place[0] + 400))

    failed = failures(tampered(built, tmp_path, crowd))
    assert set(failed) == {"drc"}
    assert failed["drc"]["findings"][0]["at_um"] == pytest.approx((0.45, place[0] / 1000), abs=0.6)
