import shutil
import subprocess
from functools import cache

import numpy as np
import pytest

from adcsmith.core.block import Extracted
from adcsmith.core.parasitics import Parasitics
from adcsmith.model.tracking import Tracker
from support.logic_bench import built, run_icarus
from support.reports import assessed_as, comparator_assessment, converter_assessment, small_design

pytestmark = pytest.mark.skipif(not shutil.which("iverilog"), reason="iverilog is not on the PATH")

PERIOD = 40
CONVERTER = f"""
    reg clk = 0, rst_n = 0, en = 1; real vrefp = 1.8, vrefn = 0, vcm = 0.9, vinp = 0.9, vinn = 0.9;
    wire vdd, dvdd, vss, valid; wire [5:0] dout;
    adc dut (.*);
    initial #{PERIOD / 2} rst_n = 1;
    initial #{PERIOD} forever begin clk = !clk; #{PERIOD / 2}; end
"""
ANY_LAYOUT = Extracted(Parasitics({}))


def converter_model(design, **conditions):
    return assessed_as(design, converter_assessment(design, **conditions)).behavioural_model(ANY_LAYOUT)


@cache
def sar_model(switching):
    return converter_model(small_design(switching))


def simulate(model, bench, folder):
    (folder / "all.v").write_text(f"{model}\nmodule bench;\n{bench}\nendmodule\n")
    subprocess.run(["iverilog", "-g2012", "-o", "bench", "all.v"], cwd=folder, check=True, timeout=60)
    done = subprocess.run(["vvp", "-n", "bench"], cwd=folder, check=True, capture_output=True, timeout=60)
    return done.stdout.decode().split()


@pytest.mark.parametrize("switching", ["monotonic", "conventional"])
def test_codes_are_offset_binary_over_the_input_range(tmp_path, switching):
    # 64 codes from -1.6 V to 1.6 V: 50 mV each.
    codes = {-2.0: 0, -1.56: 0, -1.54: 1, -0.001: 31, 0.001: 32, 0.52: 42, 1.59: 63, 2.0: 63}
    steps = "".join(f'vinp = 0.9 + {v}; @(posedge valid) #1 $display("%0d", dout);\n' for v in codes)
    printed = simulate(sar_model(switching), f"{CONVERTER} initial begin {steps} $finish; end", tmp_path)
    assert list(map(int, printed)) == list(codes.values())


@pytest.mark.parametrize("switching", ["monotonic", "conventional"])
def test_timing_is_that_of_the_gates(tmp_path, switching):
    events = [(0, "rst_n", 0), (0, "en", 1), (0.5, "rst_n", 1), (12.6, "en", 0), (20.6, "en", 1)]
    events += [(33.6, "rst_n", 0), (35.6, "rst_n", 1)]
    clocks = 56
    gates = run_icarus(built(switching, 6)[1], tmp_path, [1, 0] * 30, events, clocks)
    bench = CONVERTER + "".join(f"initial #{t * PERIOD} {pin} = {level};\n" for t, pin, level in events)
    bench += f'always @(negedge clk) if ($time) $display("%b", valid); initial #{clocks * PERIOD} $finish;'
    expected = [gates.at("valid", clock + 0.5) for clock in range(1, clocks)]
    assert expected.count("1") == 5
    assert simulate(sar_model(switching), bench, tmp_path) == expected

    # The input counts only around the moment at which the gates end sampling.
    closing = gates.edges("sample", 2, 4)[0]
    bench = f"{CONVERTER} initial begin #{closing - 5} vinp = 1.42; #10 vinp = 0; "
    bench += '@(posedge valid) #1 $display("%0d", dout); $finish; end'
    assert simulate(sar_model(switching), bench, tmp_path) == ["42"]


def test_the_comparator_decides_after_its_delay_and_holds(tmp_path):
    bench = """
        real inp = 0.91, inn = 0.9; reg clk = 0; wire outp, outn, vdd, vss; block dut (.*);
        initial begin
            #1 clk = 1; #3 $display("%b%b", outp, outn); inp = 0.89; clk = 0;
            #5 clk = 1; #1 $display("%b%b", outp, outn); #2 $display("%b%b", outp, outn);
        end"""
    design = assessed_as(small_design(name="block", kind="comparator"), comparator_assessment(delay_s=2e-9))
    assert simulate(design.behavioural_model(ANY_LAYOUT), bench, tmp_path) == ["10", "10", "01"]


def test_the_arrays_largest_plate_moves_the_top_by_half_its_step(tmp_path):
    plates = {f"bot_p{bit}": 2 ** (bit - 1) for bit in range(5, 0, -1)}
    layout = Extracted(Parasitics({(bottom, "top_p"): units * 2e-15 for bottom, units in plates.items()}))
    model = small_design(name="block", kind="capacitor-array").behavioural_model(layout)
    bench = f"real top_p, {', '.join(plates)}, vrefp; wire vss; block dut (.*);"
    bench += 'initial begin bot_p5 = 1.8; #1 $display("%.4f", top_p); end'
    assert simulate(model, bench, tmp_path) == ["0.9000"]


def test_the_adaptive_model_is_the_reference_tracker(tmp_path):
    full = (np.cumsum(np.random.default_rng(1).choice([0, 0, 0, 1, -1, 2, 19], 300)) % 64).tolist()
    expected, reduced = Tracker(6, 3).convert(full)
    assert any(reduced) and expected != full
    steps = "".join(
        f'vinp = {0.05 * code - 0.675}; @(posedge valid) #1 $display("%0d", dout);\n' for code in full
    )
    printed = simulate(sar_model("adaptive"), f"{CONVERTER} initial begin {steps} $finish; end", tmp_path)
    assert list(map(int, printed)) == expected


def test_a_model_with_every_option_reads_its_channel_and_shifts_it_out(tmp_path):
    options = {
        "input": "single-ended",
        "timing": "async",
        "channels": 3,
        "output": "serial",
        "clock": "internal",
    }
    model = converter_model(small_design("merged", **options), input_range_v=(0, 1.6), clock_hz=1e6)
    bench = """
        real vrefp = 1.8, vrefn = 0, vcm = 0.9, vinp0 = 0.01, vinp1 = 1.06, vinp2 = 0.51;
        reg rst_n = 0, en = 1, sclk = 0; reg [1:0] sel = 1; reg [5:0] word;
        wire vdd, dvdd, vss, clk, valid, sdo; wire [5:0] dout; adc dut (.*);
        always @(posedge valid) sel = 2;
        initial begin
            #10 rst_n = 1;
            repeat (2) begin
                @(negedge valid) repeat (6) begin #5 sclk = 1; word = {word, sdo}; #5 sclk = 0; end
                $display("%0d %0d %0d", dout, word, $time);
            end
            $finish;
        end"""
    assert simulate(model, bench, tmp_path) == ["42", "42", "3560", "20", "20", "5560"]
