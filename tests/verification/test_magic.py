"""Magic and netgen on a small converter, and on copies of it that each must reject."""

import klayout.db as db
import pytest

import adcsmith
from support.reference_tools import magic_drc, netgen_lvs

SPEC = {"name": "adc", "process": "sky130", "resolution": 6, "switching": "monotonic"}
MET1, DRAWING = 68, 20


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("adc")
    adcsmith.build(SPEC, folder)
    return folder


@pytest.fixture
def layout(built):
    layout = db.Layout()
    layout.read(str(built / "adc.gds"))
    return layout


def test_magic_finds_no_violation(built, tmp_path):
    assert magic_drc(built / "adc.gds", "adc", tmp_path) == {}


def test_netgen_matches_the_schematic(built, tmp_path):
    verdict = netgen_lvs(built / "adc.gds", built / "adc.spice", "adc", tmp_path)
    assert verdict.matches, verdict.log[-2000:]
    assert all(device in verdict.log for device in ("nfet_01v8", "pfet_01v8"))


@pytest.mark.parametrize("inside", [True, False], ids=["inside", "edge"])
def test_magic_finds_a_wire_that_is_too_narrow(inside, layout, tmp_path):
    top = layout.cell("adc")
    x, met1 = round(top.dbbox().right) + 5, top.shapes(layout.layer(MET1, DRAWING))
    met1.insert(db.DBox(x, 0, x + 0.1, 2))
    if inside:
        met1.insert(db.DBox(x + 5, 0, x + 7, 2))
    layout.write(str(tmp_path / "narrow.gds"))
    ((message, places),) = magic_drc(tmp_path / "narrow.gds", "adc", tmp_path / "magic").items()
    assert "met1.1" in message
    assert all(abs(at - x) < 0.3 for at, _ in places)


def test_netgen_finds_a_short_between_two_outputs(built, layout, tmp_path):
    top = layout.cell("adc")
    labels = {
        shape.text_string: (layout.get_info(index).layer, shape.text_dpos.to_p())
        for index in layout.layer_indexes()
        for shape in top.shapes(index).each(db.Shapes.STexts)
    }
    (metal, start), (_, end) = labels["dout[0]"], labels["dout[1]"]
    top.shapes(layout.layer(metal, DRAWING)).insert(db.DBox(start, end).enlarged(0.1, 0.1))
    layout.write(str(tmp_path / "short.gds"))
    verdict = netgen_lvs(tmp_path / "short.gds", built / "adc.spice", "adc", tmp_path / "magic")
    assert not verdict.matches and "do not match" in verdict.log
