import klayout.db as db
import pytest

from adcsmith.core.checks import Check
from adcsmith.core.errors import InputError
from adcsmith.verification.connectivity import trace
from adcsmith.verification.lvs import run_lvs
from support.cell_rows import TOP as ROWS
from support.cell_rows import write_rows
from support.drawing import PROCESS, TOP, box, fill, label, moved, pin, square, traced, write
from support.reference_tools import netgen_lvs
from support.small_circuits import (
    BUFFER,
    INVERTER,
    MIM,
    MOM_PITCH,
    MOM_ROW,
    buffer,
    flat,
    inverter,
    mim,
    mom_row,
    tap,
    transistor,
)

CIRCUITS = {inverter: INVERTER, buffer: BUFFER, mom_row: MOM_ROW, mim: MIM}
CELLS = ["dfrtp_1", "nand2_2", "dlclkp_1", "diode_2", "mux2_1", "buf_8", "fill_2", "decap_4", "nand2_2"]

# The circuit, the parts that are replaced or added, and the rule that must then be among the findings.
DAMAGE = {
    "short between pins": (inverter, {"wire": box("li1", -500, 1900, 300, 2100)}, "short"),
    "short of an inner net": (buffer, {"label": [], "wire": box("li1", -300, 200, 300, 400)}, "device"),
    "open": (buffer, {"link": [], "label": []}, "device"),
    "open under one label": (
        inverter,
        {"stub": square("met1", 0, 0, 400) + label("met1", "y", 0, 0)},
        "open",
    ),
    "wrong width": (inverter, {"nfet": transistor("nsdm", 995)}, "size"),
    "wrong length": (inverter, {"more": box("poly", 0, -130, 80, 1130)}, "size"),
    "wrong flavour": (inverter, {"implant": box("lvtn", -500, -200, 500, 1200)}, "device"),
    "swapped pins": (
        inverter,
        {"signal pins": pin("li1", "y", -500, 2000) + pin("li1", "a", 300, 2000)},
        "device",
    ),
    "label without a pin": (
        inverter,
        {"signal pins": label("li1", "a", -500, 2000) + pin("li1", "y", 300, 2000)},
        "pin",
    ),
    "extra pin": (buffer, {"label": pin("li1", "mid", 1000, 2000)}, "pin"),
    "label on nothing": (buffer, {"label": label("met2", "mid", 1000, 2000)}, "label"),
    "label on the wrong net": (
        buffer,
        {"label": square("met3", 0, 0, 600) + label("met3", "mid", 0, 0)},
        "device",
    ),
    "missing well tap": (inverter, {"ntap": []}, "device"),
    "missing substrate tap": (inverter, {"ptap": []}, "device"),
    "tap of the wrong type": (inverter, {"ntap": moved(tap("psdm"), 0, 3000)}, "unrecognised"),
    "joined only by the substrate": (
        inverter,
        {"island": moved(tap("psdm") + square("li1", -1500, 300, 400), 0, -2000)},
        "tap",
    ),
    "missing transistor": (inverter, {"pfet": []}, "device"),
    "unknown device layer": (inverter, {"oxide": box("75/20", -900, -300, 900, 1300)}, "unrecognised"),
    "MOM without its via to the track": (mom_row, {"via 1": []}, "device"),
    "MOM without its via to the finger": (mom_row, {"via2 1": []}, "unrecognised"),
    "MOM without its via to the lid": (mom_row, {"via3 1": []}, "unrecognised"),
    "MOM without a lid": (mom_row, {"lid 1": []}, "unrecognised"),
    "MOM without a finger": (mom_row, {"finger 1": []}, "unrecognised"),
    "MOM with a broken top plate": (mom_row, {"mesh 1": []}, "unrecognised"),
    "MOM with a short finger": (
        mom_row,
        {"finger 1": box("met3", MOM_PITCH - 995, -165, MOM_PITCH + 1000, 165)},
        "size",
    ),
    "MOM on the wrong net": (
        mom_row,
        {"tracks": box("met1", -500, -130, 500, 130) + box("met1", 2400, -130, 6300, 130)},
        "size",
    ),
    "MiM of the wrong size": (mim, {"plate": box("capm", 0, 0, 2000, 2995)}, "size"),
    "MiM upside down": (
        mim,
        {"pins": pin("met4", "bottom", 700, 700) + pin("met3", "top", 99, 99)},
        "device",
    ),
}


def compare(parts, schematic, folder) -> Check:
    (folder / "schematic.spice").write_text(schematic)
    return run_lvs(traced(flat(parts), folder), folder / "schematic.spice", folder / "lvs.lvsdb")


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_whole_circuits_match(circuit, tmp_path):
    assert compare(circuit(), CIRCUITS[circuit], tmp_path) == Check("pass")


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_fails_with_a_place(damage, tmp_path):
    circuit, changes, rule = DAMAGE[damage]
    check = compare(circuit() | changes, CIRCUITS[circuit], tmp_path)
    assert check.status == "fail"
    assert rule in {finding.rule for finding in check.findings}
    assert all(finding.at_um for finding in check.findings)


@pytest.mark.parametrize(
    ("damage", "place"),
    [
        ("wrong width", (0, 0.497)),
        ("missing well tap", (0, 3.5)),
        ("MOM without its via to the track", (2.9, 0)),
        ("MOM without its via to the lid", (2.9, 0)),
        ("MOM with a short finger", (2.9, 0)),
    ],
)
def test_the_first_finding_is_at_the_fault(damage, place, tmp_path):
    circuit, changes, _ = DAMAGE[damage]
    assert compare(circuit() | changes, CIRCUITS[circuit], tmp_path).findings[0].at_um == place


@pytest.mark.parametrize(
    ("sizes", "status"),
    [
        ("W=1e+06u L=150000u", "pass"),
        ("w = 1\n* comment\n+ l=0.15 nf=1 ad='w * 0.29' $ remark", "pass"),
        ("w=0.5 l=0.15 m=2", "pass"),
        ("w=1 l=0.15 nf=2", "pass"),
        ("w=1 l=0.15 m=2", "fail"),
        ("w=1u l=0.15u", "pass"),
        ("w=2u l=0.15u", "fail"),
    ],
)
def test_ways_to_write_a_size(sizes, status, tmp_path):
    assert compare(inverter(), INVERTER.replace("w=1 l=0.15", sizes), tmp_path).status == status


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, ""),
        ({"wire": box("li1", -300, 200, 300, 400)}, "short: block/mid is joined to vss"),
        (
            {"link": [], "label": label("li1", "mid", 300, 2000) + label("li1", "mid", 4500, 2000)},
            "open: block/mid is cut off from the rest of block/mid",
        ),
        (
            {"shield": square("met3", 0, 0, 900) + label("met3", "vss", 0, 0)},
            "open: block/vss is cut off from the rest of vss",
        ),
    ],
)
def test_labels_inside_an_instance_are_held_to_the_schematic(changes, reason, tmp_path):
    layout, parts = db.Layout(), buffer() | changes
    block = fill(layout.create_cell("buffer"), flat(parts))
    top = fill(layout.create_cell(TOP), parts["pins"] + inverter()["supply pins"])
    top.insert(db.CellInstArray(block, db.Trans())).set_property(61, "block")
    layout.write(str(tmp_path / "top.gds"))
    outer = f".subckt {TOP} a y vdd vss\nXblock a y vdd vss buffer\n.ends\n"
    (tmp_path / "top.spice").write_text(BUFFER.replace(TOP, "buffer") + outer)
    check = run_lvs(trace(tmp_path / "top.gds", PROCESS), tmp_path / "top.spice", tmp_path / "lvs.lvsdb")
    assert check.reason.partition(" at (")[0] == reason


def test_a_plate_turned_by_a_right_angle_is_the_same_plate(tmp_path):
    assert compare(mim(), MIM.replace("w=2 l=3", "w=3 l=2"), tmp_path) == Check("pass")


def test_a_schematic_device_of_an_unknown_kind_fails(tmp_path):
    check = compare(inverter(), INVERTER.replace(".ends", "R1 a y 1k\n.ends"), tmp_path)
    assert [finding.rule for finding in check.findings] == ["unrecognised"]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (TOP, "one\n.ends\n.subckt other", "has no `.subckt drawing`"),
        ("w=1 ", "w={2*x} ", r"spice:3: xn has w=\{2\*x\}"),
        ("Xn y a vss vss", "Xn y a vss", "spice:3: give xn 4 nets"),
        (".ends", f"Xloop a y vdd vss {TOP}\n.ends", "contains itself"),
        (".ends", ".if (1)\n.ends", "cannot follow .if"),
        (".ends", "", "ends inside a subcircuit"),
    ],
)
def test_a_bad_schematic_is_refused_with_its_line(old, new, complaint, tmp_path):
    with pytest.raises(InputError, match=complaint):
        compare(inverter(), INVERTER.replace(old, new), tmp_path)


@pytest.mark.parametrize(("width", "matches"), [(1000, True), (900, False)])
def test_klayout_opens_the_report_and_shows_the_same_verdict(width, matches, tmp_path):
    compare(inverter() | {"nfet": transistor("nsdm", width)}, INVERTER, tmp_path)
    report = db.LayoutVsSchematic()
    report.read(str(tmp_path / "lvs.lvsdb"))
    (pair,) = report.xref().each_circuit_pair()
    assert (pair.status() == db.NetlistCrossReference.Match) == matches
    assert len(list(pair.first().each_device())) == 2


def test_standard_cells_match_the_pdk_and_one_trace_serves_twice(tmp_path):
    gds, spice = write_rows(CELLS, tmp_path, per_row=3)
    layout = trace(gds, PROCESS)
    wrong = tmp_path / "wrong.spice"
    wrong.write_text(spice.read_text().replace("X7 a_448_47# a_27_47#", "X7 a_448_47# a_193_47#"))
    assert run_lvs(layout, wrong, tmp_path / "lvs.lvsdb").status == "fail"
    assert run_lvs(layout, spice, tmp_path / "lvs.lvsdb") == Check("pass")


@pytest.mark.parametrize("circuit", [buffer, mim])
def test_netgen_agrees_on_whole_circuits(circuit, tmp_path):
    (tmp_path / "schematic.spice").write_text(CIRCUITS[circuit])
    verdict = netgen_lvs(write(flat(circuit()), tmp_path), tmp_path / "schematic.spice", TOP, tmp_path)
    assert verdict.matches, verdict.log


def test_netgen_agrees_on_transistors_beside_mom_units(tmp_path):
    units = {name: moved(part, 0, 8000) for name, part in mom_row().items() if name != "pins"}
    load = "X1 top b1 unit_mom m=2\nX0 top b0 unit_mom\n.ends"
    parts, schematic = (
        inverter() | units,
        INVERTER.replace(".ends", load) + MOM_ROW.split(f".subckt {TOP}")[0],
    )
    assert compare(parts, schematic, tmp_path) == Check("pass")
    verdict = netgen_lvs(tmp_path / f"{TOP}.gds", tmp_path / "schematic.spice", TOP, tmp_path)
    assert verdict.matches, verdict.log


def test_netgen_agrees_on_standard_cells(tmp_path):
    verdict = netgen_lvs(*write_rows(CELLS, tmp_path, per_row=3), ROWS, tmp_path)
    assert verdict.matches, verdict.log


@pytest.mark.parametrize("damage", ["open", "swapped pins", "wrong length", "missing well tap"])
def test_netgen_agrees_on_damage(damage, tmp_path):
    circuit, changes, _ = DAMAGE[damage]
    (tmp_path / "schematic.spice").write_text(CIRCUITS[circuit])
    gds = write(flat(circuit() | changes), tmp_path)
    assert not netgen_lvs(gds, tmp_path / "schematic.spice", TOP, tmp_path).matches
