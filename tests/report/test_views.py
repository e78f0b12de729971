"""The LEF, the picture and the datasheet, of a small drawn layout."""

from html.parser import HTMLParser

import klayout.db as kdb
import pytest
from PIL import Image

from adcsmith.core.checks import Check, Finding
from adcsmith.flow.examine import NOT_ASKED
from adcsmith.report.datasheet import Artwork, write_datasheet
from adcsmith.report.lef import lef_macro
from adcsmith.report.picture import Picture, render_layout
from adcsmith_cells.errors import LayoutError
from adcsmith_cells.process import load_process
from support.reports import built_outcome, comparator_assessment, report_of, sar_outcome, small_design

PROCESS = load_process("sky130")
PINS = {
    "vdd": ("met3", kdb.Box(-5000, 7000, 15000, 8000)),
    "dout[0]": ("met2", kdb.Box(0, -2000, 200, -1500)),
    "clk": ("met2", kdb.Box(1000, -2000, 1200, -1500)),
}
PLATE = kdb.Box(-5000, 0, 0, 5000)


@pytest.fixture(scope="module")
def gds(tmp_path_factory):
    """20 by 10 µm, away from the origin, with a plate in a subcell and a labelled net that is no pin."""
    layout = kdb.Layout()
    top, child = layout.create_cell("adc"), layout.create_cell("child")
    top.insert(kdb.CellInstArray(child.cell_index(), kdb.Trans()))
    child.shapes(layout.layer(*PROCESS.layers["met2"])).insert(PLATE)
    top.shapes(layout.layer(*PROCESS.layers["met2.label"])).insert(kdb.Text("top_p", -100, 100))
    for name, (metal, box) in PINS.items():
        for layer, shape in (("", box), (".pin", box), (".label", kdb.Text(name, kdb.Trans(box.center())))):
            top.shapes(layout.layer(*PROCESS.layers[metal + layer])).insert(shape)
    path = tmp_path_factory.mktemp("views") / "adc.gds"
    layout.write(str(path))
    return path


@pytest.fixture(scope="module")
def png(gds):
    render_layout(gds, PROCESS, gds.with_suffix(".png"))
    return gds.with_suffix(".png")


def test_klayout_reads_the_lef_back(gds, tmp_path):
    text = lef_macro(gds, "adc", PROCESS, {pin: small_design().ports[pin].direction for pin in PINS})
    assert "SIZE 20.000 BY 10.000 ;" in text
    assert "PIN vdd\n    DIRECTION INOUT ;\n    USE POWER ;" in text
    assert "PIN dout[0]\n    DIRECTION OUTPUT ;\n    USE SIGNAL ;" in text
    (tmp_path / "adc.lef").write_text(text)
    options = kdb.LoadLayoutOptions()
    options.lefdef_config.macro_resolution_mode = 1  # the LEF's own geometry, not the FOREIGN cell's
    layout = kdb.Layout()
    layout.read(str(tmp_path / "adc.lef"), options)
    layers = {layout.get_info(i).name: layout.cell("adc").shapes(i) for i in layout.layer_indexes()}
    labels = {s.text_string: s.text_pos for n in ("met2", "met3") for s in layers[f"{n}.LABEL"].each()}
    assert labels.keys() == PINS.keys()
    shift = labels["vdd"] - PINS["vdd"][1].center().to_v()
    for name, (metal, box) in PINS.items():
        pin = kdb.Region(box.moved(shift))
        assert pin.bbox().center().to_v() == labels[name]
        assert (pin - kdb.Region(layers[f"{metal}.PIN"])).is_empty()
        assert (pin.sized(140) & kdb.Region(layers["met2.OBS"])).is_empty()
    assert (kdb.Region(PLATE.moved(shift)) - kdb.Region(layers["met2.OBS"])).is_empty()


def test_a_label_without_a_pin_shape_is_no_pin(gds):
    with pytest.raises(LayoutError, match="top_p"):
        lef_macro(gds, "adc", PROCESS, {"top_p": "inout"})


def test_the_picture_shows_each_layer_where_it_is(png):
    picture = Image.open(png)

    def colour(x_um, y_um):
        scale = (picture.width - 64) / 20
        return picture.getpixel((32 + round((x_um + 5) * scale), 32 + round((8 - y_um) * scale)))

    empty, plate, strap = colour(10, 3), colour(-2.5, 2.5), colour(10, 7.5)
    assert picture.width == 1600
    assert len({empty, plate, strap}) == 3
    assert (colour(-0.1, 4.9), colour(0.1, 4.9), colour(-0.1, 5.1)) == (plate, empty, empty)


class Page(HTMLParser):
    def __init__(self, outcome, png):
        super().__init__()
        self.text, self.tags = "", []
        artwork = Artwork(Picture((9, 9), {"<i>": (1, 1, 2, 2)}), {})
        write_datasheet(outcome, report_of(outcome), png, png.with_suffix(".html"), artwork)
        self.source = png.with_suffix(".html").read_text(encoding="utf-8")
        self.feed(self.source)
        self.images = [attributes["alt"] for tag, attributes in self.tags if tag == "img"]

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_a_converters_datasheet_is_whole_escaped_and_self_contained(png):
    checks = {"drc": Check.of([Finding("m1.2", "<b>close</b>", (1.5, 2))]), "spice": NOT_ASKED}
    outcome = sar_outcome(checks=checks, notes=("a <script> & more",))
    page = Page(outcome, png)
    assert page.images == ["INL against code", "DNL against code", "Output spectrum"]
    assert all(a.get(link, "data:").startswith("data:") for _, a in page.tags for link in ("src", "href"))
    assert "<i>" in page.text
    for text in ("a <script> & more", "<b>close</b> at (1.500, 2.000) µm", "Failed: check drc", "5.87 bits"):
        assert text in page.text
    for text in ("dout[5:0]", "3 pJ", "98.0 % of 63 dies", "-1.6 V to 1.6 V", "not run"):
        assert text in page.text
    assert Page(outcome, png).source == page.source


def test_a_blocks_datasheet_has_only_its_own_sections(png):
    figures = comparator_assessment(noise_v=4e-4, delay_s=2e-9, energy_j=9e-14)
    page = Page(built_outcome(small_design(kind="comparator"), figures), png)
    assert page.images == []
    assert [a["aria-label"] for tag, a in page.tags if tag == "svg"] == ["Layout"]
    assert "400 µV rms" in page.text and "ENOB" not in page.text
