"""`adcsmith verify` on SG13G2 layouts that our generators did not draw, with netlists in the PDK's styles."""

import pytest

import adcsmith
from adcsmith.verification.connectivity import trace
from adcsmith.verification.lvs import run_lvs
from adcsmith_cells.process import load_process
from support.drawing import TOP, box, label, moved, square, traced

PROCESS = load_process("sg13g2")
CELLS = PROCESS.cells.file("inv_2", ".gds")
# The sizes are those of the PDK's published netlists.
INVERTER = """.subckt sg13g2_inv_2 Y A VDD VSS
{0}N0 Y A VSS {1} sg13_lv_nmos w=1.48u l=130.00n ng=2 m=1
{0}P0 Y A VDD {2} sg13_lv_pmos w=2.24u l=130.00n ng=2 m=1
{3}
.ends"""
PLAIN = INVERTER.format("X", "VSS", "VDD", "")
TIED = INVERTER.format("M", "sub!", "well", "R1 VSS sub! ptap1 A=0.6p P=4.4u\nXR2 well VDD ntap1 R=262")
DIODES = """.SUBCKT sg13g2_antennanp A VDD VSS
DD1 VSS A dantenna m=1 w=780n l=780n a=608.4f p=3.12u
XD0 A VDD dpantenna l=1.34u w=1.05u
.ENDS"""


def lvs(layout, text, folder):
    (folder / "user.spice").write_text(text)
    return run_lvs(layout, folder / "user.spice", folder / "lvs.lvsdb", foreign=True).status


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (PLAIN, "w=1.48u", "w=0.74u"),
        (TIED, "R1 VSS sub!", "R1 VDD sub!"),
        (TIED, "XR2", "*"),
        (DIODES, "l=1.34u", "l=1.3u"),
        (DIODES, "VSS A dantenna", "A VSS dantenna"),
    ],
)
def test_a_standard_cell_matches_its_netlist_and_no_other(text, old, new, tmp_path):
    def status(netlist):
        return lvs(trace(CELLS, PROCESS, text.split()[1]), netlist, tmp_path)

    assert (status(text), status(text.replace(old, new))) == ("pass", "fail")


def test_verify_passes_a_cell_and_writes_its_devices_in_metres(tmp_path):
    (tmp_path / "inv.spice").write_text(".lib cornerMOSlv.lib mos_tt\n" + PLAIN)
    report = adcsmith.verify(
        CELLS, "sg13g2", tmp_path / "out", top="sg13g2_inv_2", netlist=tmp_path / "inv.spice"
    )
    assert {check["status"] for check in report["checks"].values()} == {"pass"}
    assert "sg13_lv_pmos w=1.12u l=0.13u" in (tmp_path / "out/sg13g2_inv_2.pex.spice").read_text()


def resistor(covers):
    """0.5 by 2 µm, drawn as the PDK does: with no GatPoly under the body."""
    shapes = box("PolyRes", 0, 0, 500, 2000) + box(covers, -200, 0, 700, 2000)
    for net, y in (("a", -430), ("b", 2000)):
        shapes += box("GatPoly Metal1", 0, y, 500, y + 430) + square("Cont", 250, y + 215, 160)
        shapes += label("Metal1", net, 250, y + 215)
    return shapes


MODELS = {"rhigh": "SalBlock pSD nSD EXTBlock", "rppd": "SalBlock pSD EXTBlock", "rsil": "RES EXTBlock"}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "line", ["XR1 a b sub! {} w=0.5e-6 l=2e-6 b=0", "RR1 a b 1.5k $SUB=sub! $[{}] w=500n l=2u"]
)
def test_each_poly_resistor_matches_its_own_model_alone(model, line, tmp_path):
    for named in MODELS:
        text = f".subckt {TOP} a b\n{line.format(named)}\n.ends"
        status = lvs(traced(resistor(MODELS[model]), tmp_path, PROCESS), text, tmp_path)
        assert status == ("pass" if named == model else "fail")


def test_a_serpentine_does_not_match_one_straight_strip(tmp_path):
    layout = traced(resistor(MODELS["rhigh"]), tmp_path, PROCESS)
    with pytest.raises(adcsmith.InputError, match="has bends"):
        lvs(layout, f".subckt {TOP} a b\nXR1 a b sub! rhigh w=0.5u l=2u b=3\n.ends", tmp_path)


@pytest.mark.parametrize("via", ["Vmim", "TopVia1"])
def test_a_via_on_a_mim_plate_does_not_reach_the_metal_under_it(via, tmp_path):
    shapes = (
        box("MIM TopMetal1", 0, 0, 3000, 4000)
        + box("Metal5", -600, -600, 3600, 4600)
        + square(via, 1500, 2000, 420)
    )
    shapes += label("TopMetal1", "a", 100, 100) + label("Metal5", "b", -300, -300)
    text = f".subckt {TOP} a b\nXC1 a b cap_cmim w=4u l=3u m=1\n.ends"
    assert lvs(traced(shapes, tmp_path, PROCESS), text, tmp_path) == "pass"
    assert (
        lvs(
            traced(shapes + moved(square("TopVia1", 0, 0, 420), -200, 2000), tmp_path, PROCESS),
            text,
            tmp_path,
        )
        == "fail"
    )


@pytest.mark.parametrize("cover", ["ThickGateOx", "nBuLay", "SalBlock", "NWell", "nSD", "Recog.diode"])
def test_a_transistor_under_another_device_s_layer_is_unrecognised(cover, tmp_path):
    fet = box("Activ", 0, 0, 2000, 1000) + box("GatPoly", 800, -300, 1300, 1300)
    assert not traced(fet, tmp_path, PROCESS).findings
    covered = traced(fet + box(cover, -1000, -1000, 3000, 2000), tmp_path, PROCESS)
    assert {finding.rule for finding in covered.findings} == {"unrecognised"}
