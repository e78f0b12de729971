"""The converters on an R-2R ladder, from their specs to codes in ngspice."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import adcsmith
from adcsmith.design.base import design_of
from adcsmith.design.stored import StoredBuild
from adcsmith.flow.examine import draw, examine
from adcsmith.kinds.r2r.logic import LadderExercise
from adcsmith.runtime.steps import Steps
from adcsmith.simulation.bench import Interface, conversion_deck, read_conversions, run_conversions
from adcsmith.simulation.ngspice import run_ngspice
from support.analog import SKY130, needs_ngspice
from support.programs import needs, run
from support.specs import SPECS, assert_clean, assert_signed_off, built_clean, label, spec

PAPER = SPECS / "papers/two_bit10.yaml"
EVEN = ["slow", "typical", "fast"]
LOWEST_SUPPLY = spec(
    10, "two-bit", "r2r", supply=1.4, sample_rate=5e4, corners={"required": True, "process": EVEN}
)


def gates_of(keys):
    controller = design_of(adcsmith.load_spec(keys)).controller
    return LadderExercise(controller.gates, controller.ports, controller.loads_f, SKY130, controller.supply_v)


def middles(folder, codes):
    """The inputs in the middle of those codes, by a build's model."""
    behaviour = StoredBuild.open(folder).behaviour()
    return [float(behaviour.edges_v[code - 1 : code + 1].mean()) for code in codes], behaviour


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two_bit")
    return adcsmith.build(spec(6, "two-bit", "r2r"), folder), folder


def test_the_gates_take_the_thesis_s_input_past_its_five_references():
    code, references = gates_of(PAPER).convert((0b1011010011 + 0.5) / 1024)
    assert (code, references) == (0b1011010011, [1 / 2, 5 / 8, 23 / 32, 91 / 128, 361 / 512])


@pytest.mark.parametrize(("bits", "switching"), [(6, "two-bit"), (8, "two-bit"), (7, "conventional")])
def test_the_gates_find_every_code_and_then_sleep(bits, switching):
    logic = gates_of(spec(bits, switching, "r2r"))
    for code in range(2**bits):
        assert logic.convert((code + 0.5) / 2**bits)[0] == code
        assert not any(logic.gates.levels[pin] for pin in (*logic.ports.bits, "connect"))


def test_a_build_is_clean_and_its_wires_are_extracted(built):
    report = built[0]
    assert_clean(report)
    assert report["passed"] and report["dynamic"]["enob"] > 5.9
    assert 5 < report["dac"]["resistance_ohm"]["ladder_p/drive4"] < 300
    assert report["dac"]["divider_ratios"] == pytest.approx([0.25, 0.25], abs=0.02)
    assert "C-3C dividers" in (built[1] / "datasheet.html").read_text()


@needs_ngspice
def test_the_extracted_converter_returns_the_model_s_code(built):
    report, folder = built
    inputs, _ = middles(folder, [0b100111])
    ran = run_conversions((folder / "adc.mixed.spice").read_text(), Interface.of(report), inputs, SKY130)
    assert (ran.codes, ran.faults) == ((0b100111,), ())


@needs("iverilog")
def test_the_verilog_model_converts_in_four_clocks(built, tmp_path):
    (tmp_path / "bench.v").write_text("""module bench;
        real vinp = 1.2, vinn = 0.6, vrefp = 1.8, vrefn = 0;
        reg clk = 0, en = 1, rst_n = 0; wire vdd, dvdd, vss, valid; wire [5:0] dout; adc dut (.*);
        integer clocks = 0; always #5 clk = !clk; always @(posedge clk) clocks = clocks + rst_n;
        always @(negedge clk) if (valid) $display("%d %d", clocks, dout);
        initial begin #12 rst_n = 1; #100 $finish; end endmodule""")
    run(tmp_path, "iverilog", "-g2012", "-o", "bench", built[1] / "adc.v", "bench.v")
    assert run(tmp_path, "vvp", "-n", "bench").split()[:4] == ["5", "42", "9", "42"]


def test_two_bits_imply_the_ladder_and_its_spec_reads_back():
    loaded = adcsmith.load_spec({"process": "sky130", "resolution": 8, "switching": "two-bit"})
    assert (loaded.dac.topology, loaded.timing) == ("r2r", "asynchronous")
    assert adcsmith.load_spec(loaded.as_dict()).as_dict() == loaded.as_dict()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (spec(9, "two-bit", "r2r"), "write 8 or 10"),
        (spec(14, "two-bit", "r2r"), "nearest valid value is 12 bits"),
        (spec(10, "two-bit", "binary"), "write 'dac: r2r'"),
        (spec(10, "monotonic", "r2r"), "takes 'conventional' or 'two-bit'"),
        (spec(10, "two-bit", "r2r", timing="synchronous"), "always 'asynchronous'"),
        (spec(10, "two-bit", "r2r", channels=2), "has no use"),
        (spec(10, "two-bit", "r2r", sample_rate="5 MS/s"), r"nearest valid value is \d+ kS/s"),
    ],
)
def test_what_it_cannot_do_is_refused(keys, words):
    with pytest.raises(adcsmith.InputError, match=words):
        adcsmith.predict(keys)


def test_no_control_wire_unbalances_a_slice_s_top_plates(tmp_path):
    """0.4 fF from one of them costs an LSB, and the thesis's ENOB."""
    design = design_of(adcsmith.load_spec(PAPER))
    draw(design, tmp_path)
    parasitics = examine(design, tmp_path, Steps(None)).layout.parasitics
    for name, net in product(design.plan.slices, design.controller.ports.outputs):
        assert abs(parasitics.between(f"{name}_p", net) - parasitics.between(f"{name}_n", net)) < 0.1e-15


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        spec(8, "two-bit", "r2r", sample_rate=3e5, supply=1.98),
        spec(10, "two-bit", "r2r", supply=1.0),
        spec(12, "two-bit", "r2r", sample_rate=2e4),
        spec(6, "two-bit", "r2r", sample_rate=1e3, supply=1.3, fill=True),
        spec(7, "conventional", "r2r", supply=1.1),
        spec(10, "conventional", "r2r"),
        spec(12, "conventional", "r2r", sample_rate=1e4),
    ],
    ids=label,
)
def test_the_range_builds_clean(keys, tmp_path):
    report = built_clean(keys, tmp_path)
    print(
        len(report["rounds"]), report["area_um2"], report["dynamic"], report["linearity"], report["power_w"]
    )
    assert report["passed"]


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize("source", [PAPER, spec(6, "conventional", "r2r")], ids=["thesis", "one-bit"])
def test_it_signs_off(source, tmp_path):
    report = adcsmith.build(source, tmp_path, signoff=True)
    print({name: (check["status"], check["reason"]) for name, check in report["checks"].items()})
    assert_signed_off(report)


@pytest.mark.slow
@needs_ngspice
def test_with_its_logic_as_transistors_it_gives_the_model_s_code_and_energy(tmp_path):
    report = adcsmith.build(PAPER, tmp_path)
    inputs, behaviour = middles(tmp_path, [960])
    ran = run_conversions(
        (tmp_path / "two_bit10.pex.spice").read_text(), Interface.of(report), inputs, SKY130
    )
    found_j = np.sum(list(ran.energy_j.values()))
    print(ran, found_j, behaviour.energy_j[960])
    assert not ran.faults and ran.codes == pytest.approx([960], abs=1)
    assert behaviour.energy_j[960] == pytest.approx(found_j, rel=0.15, abs=0)


@pytest.mark.slow
@needs_ngspice
@pytest.mark.parametrize(("corner", "share", "celsius"), [("slow", 0.9, -40), ("fast", 1.1, 125)])
def test_the_lowest_supply_converts_at_its_worst_corners(corner, share, celsius, tmp_path):
    report = adcsmith.build(LOWEST_SUPPLY, tmp_path)
    assert report["passed"] and report["checks"]["corners"]["status"] == "pass"
    pins = replace(Interface.of(report), supply_v=share * LOWEST_SUPPLY["supply"])
    # The gates' levels follow the supply.
    netlist = re.sub(
        r"\b(in_low|in_high|out_high)=([\d.]+)",
        lambda found: f"{found[1]}={share * float(found[2])}",
        (tmp_path / "adc.mixed.spice").read_text(),
    )
    deck = conversion_deck(netlist, pins, [share * middles(tmp_path, [723])[0][0]])
    ran = read_conversions(run_ngspice(deck, SKY130, corner=corner, celsius=celsius, timeout_s=1800), pins, 1)
    print(ran, report["dynamic"], report["power_w"])
    assert not ran.faults and ran.codes == pytest.approx([723], abs=1)
