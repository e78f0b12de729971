from pathlib import Path

import pytest

from adcsmith.extract import extract_capacitance
from adcsmith.verification.connectivity import as_wired, trace
from support.fastcap import fastcap
from support.structures import PROCESS, mim_array, mom_array, nfet, traced_of

FOREIGN_LAYOUT = Path(__file__).parents[3] / "shared/data/layouts/tt06_sar8.gds"
MAGIC_FF = (3.568, 6.882, 13.667, 27.177, 27.184, 27.697, 54.246, 54.264, 109.16, 109.11)

ARRAY = mom_array(2, 2, lambda column, row: f"b{column}{row}")
LEAD = ("top", "met3", 10_000, -150, 40_000, 150)


def extracted(shapes, folder):
    return extract_capacitance(traced_of(shapes, folder))


def test_a_stray_wire_beside_the_lead_shows_at_its_size(tmp_path):
    stray = ("stray", "met3", 22_000, 450, 30_000, 750)
    reference = fastcap([("top", "met3", 18_000, -150, 34_000, 150), stray], 350)["stray", "top"]
    found = extracted([*ARRAY, LEAD, stray], tmp_path).between("stray", "top")
    assert found / reference == pytest.approx(1, rel=0.05)


def test_a_top_plate_wire_over_a_unit_adds_to_that_unit(tmp_path):
    # A met5 wire that rises from the lead and ends over the lid of b10.
    bridge = [("", "via3", 20_000, -100, 20_200, 100), ("", "met4", 19_400, -600, 20_800, 1000)]
    bridge += [("", "via4", 19_700, 200, 20_500, 1000), ("", "met5", 3400, -185, 21_000, 1415)]
    before, after = (extracted([*ARRAY, LEAD, *more], tmp_path) for more in ([], bridge))
    lids = [(net, *rest) for net, *rest in ARRAY if rest[0] == "met4"]
    reference = fastcap([*lids, ("top", "met5", 3400, -185, 14_000, 1415)], 500, substrate=False)
    for unit in ("b10", "b11"):
        added = after.between("top", unit) - before.between("top", unit)
        assert added / reference[unit, "top"] == pytest.approx(1, rel=0.15)


def test_a_mim_capacitor_is_its_formula_and_its_wiring(tmp_path):
    shapes = mim_array([["b"]])
    device = 2.0e-15 * 2.15**2
    wiring = fastcap([s for s in shapes if s[1] in ("met3", "met4")], 200)["b", "top"]
    # The plate hides part of the bottom from the wiring, so there is less than without it.
    assert 0.1 * wiring < extracted(shapes, tmp_path).between("top", "b") - device < wiring


def test_gates_and_junctions_are_left_to_the_transistor_model(tmp_path):
    narrow, wide = (extracted(nfet(width=width), tmp_path) for width in (2000, 12_000))
    # 20 µm more gate: its oxide would be 25 fF, and even a field wire's foot and fringe over 2 fF.
    assert wide.between("g", "vss") - narrow.between("g", "vss") < 0.1e-15
    assert wide.between("d", "vss") - narrow.between("d", "vss") < 0.3e-15  # the junction gains 3 fF
    assert wide.between("g", "d") > 2 * narrow.between("g", "d") > 0


@pytest.mark.skipif(not FOREIGN_LAYOUT.exists(), reason="the shared reference layouts are absent")
def test_the_weights_of_a_foreign_array_agree_with_magic():
    parasitics = extract_capacitance(as_wired(trace(FOREIGN_LAYOUT, PROCESS, "SUNSAR_CDAC7_CV")))
    weights = [parasitics.between("CTOP", f"CP<{bit}>") for bit in range(10)]
    for weight, magic in zip(weights, MAGIC_FF, strict=True):
        assert weight / sum(weights) == pytest.approx(magic / sum(MAGIC_FF), rel=0.025)
