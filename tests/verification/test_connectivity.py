import klayout.db as db
import pytest

from adcsmith.core.errors import InputError
from adcsmith.verification.connectivity import trace
from support.drawing import PROCESS, box, fill, label, traced, write
from support.small_circuits import flat, inverter, mim, mom_row


def test_an_inverter_has_two_transistors_with_their_nets_and_sizes(tmp_path):
    result = traced(flat(inverter()), tmp_path)
    nfet, pfet = result.devices
    assert (nfet.model, nfet.nets) == ("sky130_fd_pr__nfet_01v8", ("vss", "a", "y", "vss"))
    assert (pfet.model, pfet.nets) == ("sky130_fd_pr__pfet_01v8", ("vdd", "a", "y", "vdd"))
    assert nfet.parameters == {"w": 1, "l": 0.15, "ad": 0.425, "as": 0.425, "pd": 2.85, "ps": 2.85}
    assert (result.substrate, set(result.pins), result.findings) == ("vss", {"a", "y", "vdd", "vss"}, ())


def test_fingers_share_the_diffusion_between_them(tmp_path):
    gates = box("poly", 300, -200, 450, 1200) + box("poly", 850, -200, 1000, 1200)
    left, right = traced(box("diff nsdm", 0, 0, 1300, 1000) + gates, tmp_path).devices
    assert (left.parameters["ad"], left.parameters["as"], right.parameters["ad"]) == (0.3, 0.2, 0.2)


@pytest.mark.parametrize(
    ("layers", "width", "model"),
    [
        ("nsdm lvtn", 1000, "nfet_01v8_lvt"),
        ("psdm nwell lvtn", 1000, "pfet_01v8_lvt"),
        ("psdm nwell hvtp", 420, "pfet_01v8_hvt"),
        ("psdm nwell hvtp", 360, "special_pfet_01v8_hvt"),
        ("nsdm", 360, "special_nfet_01v8"),
    ],
)
def test_flavours_lying_on_their_side(layers, width, model, tmp_path):
    shapes = box(f"diff {layers}", 0, 0, width, 1500) + box("poly", -200, 500, 1200, 900)
    (fet,) = traced(shapes, tmp_path).devices
    assert (fet.model, fet.parameters["w"], fet.parameters["l"]) == (
        f"sky130_fd_pr__{model}",
        width / 1000,
        0.4,
    )


@pytest.mark.parametrize(
    "layers",
    [
        "diff",
        "diff psdm",
        "diff nsdm nwell",
        "diff nsdm hvtp",
        "tap nsdm nwell",
        "diff nsdm 75/20",
        "met1 met1.res",
    ],
)
def test_what_is_no_known_device_is_a_finding(layers, tmp_path):
    result = traced(box(layers, 0, 0, 1500, 1000) + box("poly", 500, -200, 700, 1200), tmp_path)
    assert {finding.rule for finding in result.findings} == {"unrecognised"}


def test_capacitors(tmp_path):
    (plate,) = traced(flat(mim()), tmp_path).devices
    assert (plate.kind, plate.nets, plate.parameters) == ("mim", ("top", "bottom"), {"w": 2, "l": 3})
    units = traced(flat(mom_row()), tmp_path).devices
    assert [unit.nets for unit in units] == [("top", "b1"), ("top", "b1"), ("top", "b0")]


def test_geometry_by_net(tmp_path):
    result = traced(flat(inverter()), tmp_path)
    assert result.geometry("li1")["y"].bbox() == db.Box(200, 100, 400, 3500)
    assert {net: region.area() for net, region in result.geometry("nwell").items()} == {"vdd": 2800 * 1600}
    assert result.geometry("diff")["y"].area() == 2 * 425 * 1000
    assert [layer for layer in result.layers if "a" in result.geometry(layer)] == ["poly", "licon", "li1"]


def test_names_come_from_the_shallowest_label_and_the_instance(tmp_path):
    layout = db.Layout()
    wires = box("met1", 0, 0, 500, 500) + box("met1", 0, 1000, 500, 1500) + box("met2", 0, 0, 500, 500)
    block = fill(layout.create_cell("block"), wires + label("met1", "p", 9, 9) + label("met1", "q", 9, 1009))
    top = fill(layout.create_cell("top"), label("met1", "outer", 100, 100))
    top.insert(db.CellInstArray(block, db.Trans())).set_property(61, "left")
    top.insert(db.CellInstArray(block, db.Trans(db.Trans.M90, 5000, 0)))
    layout.write(str(tmp_path / "top.gds"))
    result = trace(tmp_path / "top.gds", PROCESS)
    assert set(result.geometry("met1")) == {"outer", "left/q", "block_0/p", "block_0/q"}
    assert len(result.geometry("met2")) == 2
    assert result.substrate == "substrate"


def test_a_coarser_database_unit_is_converted(tmp_path):
    layout = db.Layout()
    layout.dbu = 0.005
    fill(layout.create_cell("top"), box("met1", 0, 0, 100, 100) + label("met1", "n", 90, 90))
    layout.write(str(tmp_path / "top.gds"))
    assert trace(tmp_path / "top.gds", PROCESS).geometry("met1")["n"].bbox() == db.Box(0, 0, 500, 500)


def test_bad_files_name_the_cause(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        trace(tmp_path / "absent.gds", PROCESS)
    with pytest.raises(InputError, match="is empty"):
        traced([], tmp_path)
    with pytest.raises(InputError, match=r"no cell other.*drawing"):
        trace(write(flat(mim()), tmp_path), PROCESS, "other")
    layout = db.Layout()
    layout.create_cell("one"), layout.create_cell("two")
    layout.write(str(tmp_path / "two.gds"))
    with pytest.raises(InputError, match=r"2 top cells \(one, two\)"):
        trace(tmp_path / "two.gds", PROCESS)
