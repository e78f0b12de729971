"""Tiny Tapeout's IHP tile, whose pins lie on two metals and whose stripes lie above all the wiring."""

import re

import klayout.db as db
import pytest
import yaml

import adcsmith
from adcsmith.core.checks import Check
from adcsmith.flow.examine import draw
from adcsmith.flow.tile.design import tile_of
from adcsmith.report.cdl import cdl_netlist
from adcsmith.report.lef import lef_macro
from adcsmith.verification.antenna import run_antenna
from adcsmith.verification.connectivity import as_wired, trace
from adcsmith.verification.drc import run_drc
from adcsmith.verification.lvs import run_lvs
from adcsmith_cells.process import load_process
from support.specs import spec

PROCESS, TOP = load_process("sg13g2"), "tt_um_adc"
SMALL = spec(6, "monotonic", process="sg13g2", sample_rate="1 MS/s")


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    design, folder = tile_of(adcsmith.load_spec(SMALL), "tinytapeout"), tmp_path_factory.mktemp("tile")
    draw(design, folder)
    return design, folder / f"{TOP}.gds"


def test_the_tile_is_clean_and_matches_its_spice_and_its_cdl(drawn, tmp_path):
    design, gds = drawn
    layout, spice, cdl = trace(gds, PROCESS), gds.with_suffix(".spice"), tmp_path / "tile.cdl"
    assert run_drc(layout, tmp_path / "drc.lyrdb") == Check("pass")
    assert run_antenna(as_wired(layout), tmp_path / "antenna.lyrdb") == Check("pass")
    assert design.layout_checks(layout) == {"tile": Check("pass")}
    cdl.write_text(cdl_netlist(spice.read_text(), TOP, {}, PROCESS))
    assert re.search(r"(?m)^M\S+ .* sg13_lv_nmos w=[\d.]+u l=0.13u ng=\d+$", cdl.read_text())
    for netlist in (spice, cdl):
        assert run_lvs(layout, netlist, tmp_path / "lvs.lvsdb") == Check("pass")


def test_the_lef_has_the_pins_where_the_shuttle_s_def_has_them(drawn):
    design, gds = drawn
    directions = {pin: port.direction for pin, port in design.ports.items()}
    lef = " ".join(lef_macro(gds, TOP, PROCESS, directions).split())
    ports = dict(re.findall(r"PIN (\S+) .*? PORT LAYER (.*?) ; END", lef))
    assert "SIZE 202.080 BY 313.740" in lef and len(ports) == 53
    assert ports["clk"] == "Metal4 ; RECT 187.050 312.740 187.350 313.740"
    assert ports["uio_out[7]"] == "Metal4 ; RECT 60.330 312.740 60.630 313.740"
    assert ports["ua[1]"] == "TopMetal1 ; RECT 165.685 0.000 167.435 2.000"
    assert ports["VGND"].startswith("TopMetal1") and ports["VDPWR"].startswith("TopMetal1")


# A layer, and a box to add to it or to clear of shapes.
FAULTS = {
    "layer": ("TopMetal2", True, (9000, 9000, 12_000, 12_000)),
    "area": ("Metal1", True, (9000, 9000, 9000, 12_000)),
    "pin": ("Metal4.pin", False, (187_100, 313_000, 187_200, 313_100)),
    "stripe": ("TopMetal1.pin", False, (2000, 9000, 2001, 9001)),
    "output": ("Via3", False, (60_400, 310_000, 60_500, 313_000)),
    "analog": ("TopVia1", False, (190_000, 0, 192_000, 3000)),
}


@pytest.mark.parametrize("rule", FAULTS)
def test_each_rule_of_the_tile_can_fail(drawn, rule, tmp_path):
    (design, gds), (layer, added, corners), layout = drawn, FAULTS[rule], db.Layout()
    layout.read(str(gds))
    shapes = layout.top_cell().shapes(layout.layer(*PROCESS.layers[layer]))
    if added:
        shapes.insert(db.Box(*corners))
    else:
        for shape in list(shapes.each_touching(db.Box(*corners))):
            shape.delete()
    layout.write(str(tmp_path / "bad.gds"))
    check = design.layout_checks(trace(tmp_path / "bad.gds", PROCESS))["tile"]
    assert {finding.rule for finding in check.findings} == {rule}


@pytest.mark.slow
def test_a_submission_passes_the_foundry_s_decks_and_ngspice(tmp_path):
    report = adcsmith.tapeout(SMALL, "tinytapeout", tmp_path)
    passed = {name for name, check in report["checks"].items() if check["status"] == "pass"}
    assert {"shuttle_drc", "maximal_drc", "shuttle_antenna", "tile", "spice"} <= passed
    assert report["tapeout"]["submission"] and any("Density" in note for note in report["notes"])
    assert yaml.safe_load((tmp_path / "info.yaml").read_text())["project"]["tiles"] == "1x2"
