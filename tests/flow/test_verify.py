"""`adcsmith verify` on layouts and netlists with other people's habits."""

import json
from pathlib import Path

import klayout.db as db
import pytest

import adcsmith
from adcsmith.cli import main
from adcsmith.core.parasitics import Parasitics
from support.drawing import TOP, box, label, write
from support.layouts import SKY130
from support.reference_tools import netgen_lvs
from support.small_circuits import flat, inverter

LAYOUTS = Path(__file__).parents[3] / "shared/data/layouts"
foreign = pytest.mark.skipif(not LAYOUTS.exists(), reason="the shared reference layouts are absent")
MAGIC_FF = [3.568, 6.882, 13.667, 27.177, 27.184, 27.697, 54.246, 54.264, 109.16, 109.11]
N, P = "sky130_fd_pr__nfet_01v8", "sky130_fd_pr__pfet_01v8"


def lvs(gds, text, folder):
    (folder / "user.spice").write_text(text)
    return adcsmith.verify(gds, "sky130", folder / "out", netlist=folder / "user.spice")["checks"]["lvs"]


@foreign
def test_a_taped_out_converter_is_clean_and_matches(tmp_path, capsys):
    arguments = [
        "verify",
        str(LAYOUTS / "tt06_sar8.gds"),
        "--process",
        "sky130",
        "-o",
        str(tmp_path),
        "--json",
    ]
    assert main([*arguments, "--netlist", str(LAYOUTS / "tt06_sar8.spice")]) == 0
    assert {check["status"] for check in json.loads(capsys.readouterr().out)["checks"].values()} == {"pass"}


@foreign
@pytest.mark.parametrize(
    ("old", "new"),
    [("x3 DONE uio_out[0]", "x3 EN uio_out[0]"), ("R3 TIE_L TIE_L1", "*"), ("area=2.025e11", "area=4e11")],
)
def test_a_change_to_its_netlist_is_found(old, new, tmp_path, monkeypatch):
    monkeypatch.setattr("adcsmith.flow.verify.extract_capacitance", lambda *_: Parasitics({}))
    monkeypatch.setattr("adcsmith.flow.verify.pex_netlist", lambda *_: "")
    text = (LAYOUTS / "tt06_sar8.spice").read_text()
    assert lvs(LAYOUTS / "tt06_sar8.gds", text.replace(old, new), tmp_path)["status"] == "fail"


@foreign
def test_its_array_has_magic_s_ratios(tmp_path):
    bits = [f"cp[{bit}]" for bit in range(10)]
    report = adcsmith.verify(
        LAYOUTS / "tt06_sar8.gds", "sky130", tmp_path, top="SUNSAR_CDAC7_CV", top_plate="CTOP", bits=bits
    )
    for weight, magic in zip(report["weights_f"], MAGIC_FF, strict=True):
        assert weight / sum(report["weights_f"]) == pytest.approx(magic / sum(MAGIC_FF), rel=0.02)
    assert "these are not" in report["notes"][0]


def mim_plates(sides_um):
    shapes = label("met4", "TOP", 500, 3500) + box("met4", 0, 3000, 20_000 * len(sides_um), 4000)
    for index, (width, height) in enumerate(sides_um):
        x, right, top = 20_000 * index, 20_000 * index + int(1000 * width), int(1000 * height)
        shapes += box("met3", x - 200, -200, right + 200, top + 200) + box("capm", x, 0, right, top)
        shapes += box("via3", x + 1000, 3400, x + 1200, 3600) + label("met3", f"B<{index}>", x, 0)
    return shapes


def test_one_heavy_bit_gives_the_closed_form_s_dnl(tmp_path):
    """With the PDK's 0.15 µm of growth the plates are 16.8 × 16, 8 × 16 and 8 × 8 µm: 4.2, 2 and 1."""
    gds = write(mim_plates([(16.65, 15.85), (7.85, 15.85), (7.85, 7.85)]), tmp_path)
    report = adcsmith.verify(gds, "sky130", tmp_path / "out", top_plate="top", bits="b[0], B<1>,b[2]")
    assert report["weights_f"] == pytest.approx([537.6e-15, 256e-15, 128e-15], rel=0.02, abs=0)
    assert report["linearity"]["dnl_lsb"][1] == pytest.approx(1.2 * 7 / 7.2 - 1, abs=0.02)
    assert report["checks"]["lvs"]["status"] == "not run"


HABITS = {
    "metres and M lines": f".SUBCKT {TOP} A Y VDD VSS\nM1 y a vss vss nfet_01v8 W=1u L=150n\n"
    "M2 vdd a y vdd pfet_01v8 w=1e-6\n* between\n+ l=0.15U\n.ENDS\n",
    "parameters": f".param unit=0.25\n.subckt inv i o p n wn=9 wp={{wn}}\n"
    f"X1 o i n n {N} w={{wn*2}} l=0.15 m=2\n"
    f"X2 o i p p {P} w='wp * 4' nf=2 l=.15\n.ends\n"
    ".subckt other_name a y vdd vss\nXi a y vdd vss / inv wn=unit\n.ends\n",
    "includes": '.lib "/pdk/libs.tech/ngspice/sky130.lib.spice" tt\n.include "sub dir/n.spice"\n'
    f"**.subckt {TOP} a y\n*+ vdd vss\nXn y a vss half m=2\nXp y a vdd vdd {P} w=1 l=0.15\n**.ends\n",
}


@pytest.mark.parametrize("habit", HABITS)
def test_netlists_are_read_as_people_write_them(habit, tmp_path):
    (tmp_path / "sub dir").mkdir()
    (tmp_path / "sub dir/n.spice").write_text(f".subckt half d g s\nX1 d g s s {N} w=500000u l=0.15\n.ends\n")
    gds = write(flat(inverter()), tmp_path)
    assert lvs(gds, HABITS[habit], tmp_path)["reason"] == ""
    assert lvs(gds, HABITS[habit].replace("15", "18"), tmp_path)["status"] == "fail"


@pytest.mark.parametrize(("suffix", "dbu"), [("oas", 0.001), ("gds", 0.0001), ("gds.gz", 0.005)])
def test_any_format_and_database_unit(suffix, dbu, tmp_path):
    layout, options = db.Layout(), db.SaveLayoutOptions()
    layout.read(str(write(flat(inverter()), tmp_path)))
    options.dbu = dbu
    options.set_format_from_filename(f"x.{suffix}")
    layout.write(str(tmp_path / f"x.{suffix}"), options)
    assert lvs(tmp_path / f"x.{suffix}", HABITS["metres and M lines"], tmp_path)["status"] == "pass"


@pytest.mark.parametrize("cell", ["dfrtp_1", "conb_1", "diode_2"])
def test_a_library_cell_matches_its_own_netlist(cell, tmp_path):
    files = [SKY130.cells.file(cell, suffix) for suffix in (".gds", ".spice")]
    check = adcsmith.verify(files[0], "sky130", tmp_path, netlist=files[1])["checks"]["lvs"]
    assert check["status"] == "pass", check["reason"]


def resistor_pair():
    """Two lengths of marked met2 in a row."""
    shapes = (
        box("met2", 0, 0, 9000, 500)
        + box("met2.res", 2000, 0, 3000, 500)
        + box("met2.res", 5000, 0, 7000, 500)
    )
    for name, x in (("a", 0), ("b", 8500)):
        shapes += box("met2.pin", x, 0, x + 500, 500) + label("met2", name, x + 250, 250)
    return shapes


@pytest.mark.parametrize(("length", "status"), [(3, "pass"), (2, "fail")])
def test_resistors_in_series_are_one(length, status, tmp_path):
    gds = write(resistor_pair(), tmp_path)
    text = f".subckt {TOP} a b\nR1 b a sky130_fd_pr__res_generic_m2 w=0.5 l={length}\n.ends\n"
    assert lvs(gds, text, tmp_path)["status"] == status
    assert netgen_lvs(gds, tmp_path / "user.spice", TOP, tmp_path).matches  # whatever the length


def test_swapped_pins_fail(tmp_path):
    text = HABITS["metres and M lines"].replace("y a", "@").replace("a y", "y a").replace("@", "a y")
    assert lvs(write(flat(inverter()), tmp_path), text, tmp_path)["status"] == "fail"


@pytest.mark.parametrize(
    ("options", "netlist", "remedy"),
    [
        (["--top-plate", "y", "--bits", "a,vdda"], None, "The nearest names are vdd"),
        (["--top-plate", "y", "--bits", "a,A"], None, "the same net"),
        (["--top-plate", "y"], None, "give both"),
        (["--top", "drawings"], None, "Similar cells: drawing"),
        (["--process", "gf180"], None, "choose sky130"),
        ([], "X1 a y vss sky130_fd_pr__pnp_05v5", "user.spice:2: x1 is a 'sky130_fd_pr__pnp_05v5'"),
        ([], ".include gone.spice\nX1 a y inv", "Not found: gone.spice"),
        ([], "C1 a y 1f", "ideal capacitor"),
    ],
)
def test_bad_input_exits_2(options, netlist, remedy, tmp_path, capsys):
    (tmp_path / "user.spice").write_text(f".subckt {TOP} a y vdd vss\n{netlist}\n.ends\n")
    options = [*options, "--netlist", str(tmp_path / "user.spice")] if netlist else options
    gds = write(flat(inverter()), tmp_path)
    assert main(["verify", str(gds), "--process", "sky130", "-o", str(tmp_path / "out"), *options]) == 2
    assert remedy in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("share", [0.0, 0.5, 0.99])
def test_a_truncated_file_is_refused(share, tmp_path):
    gds = write(flat(inverter()), tmp_path)
    gds.write_bytes(gds.read_bytes()[: int(share * gds.stat().st_size)])
    with pytest.raises(adcsmith.InputError, match="cannot be read"):
        adcsmith.verify(gds, "sky130", tmp_path / "out")


def test_a_layer_that_the_rules_do_not_cover_is_no_pass(tmp_path):
    gds = write(box("met1", 0, 0, 1000, 1000) + box("75/20", 0, 0, 1000, 1000), tmp_path)
    assert main(["verify", str(gds), "--process", "sky130", "-o", str(tmp_path / "out")]) == 3


def test_a_layout_without_conductors_has_nothing_to_extract(tmp_path):
    gds = write(box("prBoundary", 0, 0, 1000, 1000), tmp_path)
    with pytest.raises(adcsmith.InputError, match="no conductor"):
        adcsmith.verify(gds, "sky130", tmp_path / "out")
