import pytest

from adcsmith.verification.antenna import run_antenna
from support.drawing import Shape, box, square, traced
from support.small_circuits import flat, inverter

GATE_UM2 = 0.15
CUTS = {"licon": 170, "mcon": 170, "via": 150, "via2": 200, "via3": 200, "via4": 800}
STACK = (
    "poly",
    "licon",
    "li1",
    "mcon",
    "met1",
    "via",
    "met2",
    "via2",
    "met3",
    "via3",
    "met4",
    "via4",
    "met5",
)
# Rule, thickness in µm and ratio, from the PDK's technology files.
WIRES = {
    "poly": ("ar_poly.1", 0.18, 50),
    "li1": ("ar_li.1", 0.1, 75),
    "met1": ("ar_met1.1", 0.36, 400),
    "met2": ("ar_met2.1", 0.36, 400),
    "met3": ("ar_met3.1", 0.845, 400),
    "met4": ("ar_met4.1", 0.845, 400),
    "met5": ("ar_met5.1", 1.26, 400),
}
CUT_RATIOS = {"licon": 3, "mcon": 3, "via": 6, "via2": 6, "via3": 6, "via4": 6}


def gate_under(layer: str) -> list[Shape]:
    """A 1 x 0.15 µm gate at x = -1.5 µm, and a stack at the origin that reaches up to just below `layer`."""
    shapes = box("diff nsdm", -1575, -500, -1425, 500) + box("poly", -1600, -500, 500, 500)
    for below in STACK[1 : STACK.index(layer)]:
        shapes += square(below, 0, 0, CUTS.get(below, 1000))
    return shapes


def wire(layer: str, perimeter_um: float) -> list[Shape]:
    left = -1600 if layer == "poly" else -500
    return box(layer, left, -500, left + round(perimeter_um * 500) - 1000, 500)


def broken(shapes, folder) -> list[str]:
    return [finding.rule for finding in run_antenna(traced(shapes, folder), folder / "a.lyrdb").findings]


@pytest.mark.parametrize("layer", WIRES)
def test_sidewall_ratio(layer, tmp_path):
    rule, thickness, ratio = WIRES[layer]
    most = ratio * GATE_UM2 / thickness
    assert rule not in broken(gate_under(layer) + wire(layer, most - 0.02), tmp_path)
    assert rule in broken(gate_under(layer) + wire(layer, most + 0.02), tmp_path)


@pytest.mark.parametrize("cut", CUTS)
def test_cut_ratio(cut, tmp_path):
    side, below = CUTS[cut], STACK[STACK.index(cut) - 1]
    most = int(CUT_RATIOS[cut] * GATE_UM2 / (side / 1000) ** 2 + 1e-9)

    def row(count: int) -> list[Shape]:
        cuts = [shape for n in range(count) for shape in square(cut, 2 * side * n, 0, side)]
        return gate_under(cut) + box(below, 0, -500, 2 * side * count, 500) + cuts

    assert f"ar_{cut}.1" not in broken(row(most), tmp_path)
    assert f"ar_{cut}.1" in broken(row(most + 1), tmp_path)


def diode(x: int, up_to: str) -> list[Shape]:
    """1 µm² of diffusion."""
    shapes = square("diff nsdm", x, 0, 1000)
    for layer in STACK[1 : STACK.index(up_to) + 1]:
        shapes += square(layer, x, 0, CUTS.get(layer, 1000))
    return shapes


def test_diffusion_raises_the_limit(tmp_path):
    most = (400 + 2200 + 400 * 1.0) * GATE_UM2 / 0.36
    protected = gate_under("met1") + diode(5000, "met1")
    assert broken(protected + wire("met1", most - 1), tmp_path) == []
    assert broken(protected + wire("met1", most + 1), tmp_path) == ["ar_met1.1"]


def test_diffusion_that_is_joined_only_by_a_later_layer_does_not_help(tmp_path):
    bridge = box("met2", -5000, -500, 500, 500) + diode(-5000, "met2")
    assert broken(gate_under("met2") + wire("met1", 200) + bridge, tmp_path) == ["ar_met1.1"]


def test_a_jumper_through_a_later_layer_fixes_a_long_wire(tmp_path):
    far = box("met1", 2000, -500, 200_000, 500) + square("via", 2500, 0, 150)
    assert broken(gate_under("met2") + box("met2", -500, -500, 3000, 500) + far, tmp_path) == []


def test_the_finding_lies_on_the_gate_and_names_the_net(tmp_path):
    shapes = flat(inverter()) + box("li1", -200_000, 1900, -500, 2100)
    (finding,) = run_antenna(traced(shapes, tmp_path), tmp_path / "a.lyrdb").findings
    assert finding.at_um in {(0, 0.5), (0, 3.5)}
    assert "net a " in finding.message
