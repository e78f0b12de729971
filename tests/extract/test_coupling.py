import numpy as np
import pytest
from scipy.constants import epsilon_0

from support.fastcap import PERMITTIVITY, UNIFORM, fastcap
from support.structures import PROCESS, WIRES, coupled, mim_array


@pytest.mark.parametrize(("panel", "error"), [(250, 0.07), pytest.param(90, 0.035, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", WIRES)
def test_wires_agree_with_fastcap(name, panel, error):
    extracted = coupled(WIRES[name], UNIFORM)
    for pair, reference in fastcap(WIRES[name], panel).items():
        faint = reference < 0.05 * extracted.total(pair[0])
        assert extracted.between(*pair) / reference == pytest.approx(1, rel=error * (1 + faint)), pair


def test_a_long_wire_over_the_substrate_follows_the_closed_form():
    # A 300 by 845 nm bar has the capacitance of a round wire of radius 334 nm (conformal mapping).
    per_metre = 2 * np.pi * PERMITTIVITY * epsilon_0 / np.arccosh((2786 + 845 / 2) / 334)
    extracted = coupled([("a", "met3", 0, 0, 400_000, 300)], UNIFORM).between("a", "vss")
    assert extracted / (per_metre * 400e-6) == pytest.approx(1, rel=0.04)


@pytest.mark.parametrize(
    ("upper", "lower", "attofarads_per_um2", "error"),
    [
        ("li1", None, 36.99, 0.08),
        ("met1", None, 25.78, 0.08),
        ("met1", "li1", 114.2, 0.08),
        ("met3", "met2", 86.19, 0.08),
        ("met4", "met2", 20.33, 0.15),  # the PDK's table is 8 % under what its own films give
    ],
)
def test_wide_plates_give_the_pdk_area_capacitance(upper, lower, attofarads_per_um2, error):
    side = 600_000
    shapes = [("a", upper, 0, 0, side, side)] + ([("vss", lower, 0, 0, side, side)] if lower else [])
    assert coupled(shapes).between("a", "vss") * 1e18 / 600**2 == pytest.approx(attofarads_per_um2, rel=error)


def test_nothing_couples_through_a_closed_shield():
    box = [("shield", layer, -500, -500, 3500, 640) for layer in ("met1", "met3")]
    for layer in ("via", "met2", "via2"):
        box += [("shield", layer, x, -500, x + 200, 640) for x in (-500, 3300)]
        box += [("shield", layer, -500, y, 3500, y + 200) for y in (-500, 440)]
    extracted = coupled([*box, ("inner", "met2", 0, 0, 3000, 140), ("outer", "met2", 0, 800, 3000, 940)])
    assert set(extracted.around("inner")) == {"shield"}


def test_a_wire_cut_into_pieces_is_the_same_wire():
    whole = WIRES["wire over substrate"]
    notched = [*whole, *(("a", "met1", x, 140, x + 500, 145) for x in range(0, 5000, 1000))]
    assert coupled(notched).total("a") / coupled(whole).total("a") == pytest.approx(1, rel=0.03)


def test_mirrored_nets_come_out_equal_and_the_same_every_time():
    half = [("met1", 300, 0, 440, 4000), ("met1", 300, 0, 2500, 140), ("met2", 900, -700, 1040, 3000)]
    shapes = [("p", *shape) for shape in half] + [("n", layer, -r, b, -x, t) for layer, x, b, r, t in half]
    shapes += [("middle", "met2", -70, -2000, 70, 5000), ("far", "met1", 777_000, 0, 778_000, 140)]
    extracted = coupled(shapes)
    assert extracted.between("p", "middle") / extracted.between("n", "middle") == pytest.approx(1, rel=1e-3)
    assert coupled(shapes) == extracted


def test_a_well_takes_the_field_from_the_substrate():
    extracted = coupled([("a", "met1", 0, 0, 2000, 2000), ("vdd", "nwell", -50_000, -50_000, 50_000, 50_000)])
    assert extracted.between("a", "vss") < 0.05 * extracted.between("a", "vdd")
    assert extracted.between("vdd", "vss") == 0


def test_a_layout_without_wires_has_no_capacitance():
    assert coupled([("vdd", "nwell", 0, 0, 2000, 2000)]).farads == {}


def test_inner_mim_units_match():
    extracted = coupled(mim_array([[f"b{row}{column}" for column in range(7)] for row in range(7)]))
    inner = np.array(
        [extracted.between("top", f"b{row}{column}") for row in (2, 3, 4) for column in (2, 3, 4)]
    )
    assert inner.min() > 0.1e-15
    assert inner.std() < 4e-4 * PROCESS.mim.capacitance(2000, 2000)
