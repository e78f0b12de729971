"""The gates in Icarus, closed through an ideal array and comparator that see only the switch controls."""

from dataclasses import dataclass, field

from adcsmith.blocks.cdac.schemes.dac import LEVEL, Rail
from adcsmith.blocks.sar_logic.controller import sar_logic
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.features import PLAIN
from support.logic_bench import PROCESS, run_gates

PERIOD_NS = 200


@dataclass
class Printed:
    """By result: the code, the comparator's decisions, the channels selected, and the serial word."""

    codes: list = field(default_factory=list)
    decisions: list = field(default_factory=list)
    selected: list = field(default_factory=list)
    serial: list = field(default_factory=list)
    running_at_end: bool = False


def _level(plate):
    """A bottom plate's voltage; a plate on no rail, or on two, is far off."""
    on = {
        r: f"({plate.control(r)} === {int(r is not Rail.HIGH)})" for r in plate.rails if r is not Rail.INPUT
    }
    count = " + ".join(f"({switch} ? 1 : 0)" for switch in on.values())
    volts = " + ".join(f"{LEVEL[rail]} * {switch}" for rail, switch in on.items())
    return f"({count} == 1 ? {volts} : 1e6)"


def _balance(dac):
    """How far the plates have moved the threshold from mid-scale, in full scales."""
    ratio = dac.bridges[0].ratio if dac.bridges else 1
    whole = 2 ** (dac.resolution - (not dac.samples_on_bottom)) / ratio * (1 + dac.differential)

    def worth(plate):
        sign = -1 if (plate.side == "n") == dac.samples_on_bottom else 1
        return sign * plate.units / (ratio if plate.node == "sub" else 1) / whole

    return " + ".join(f"{worth(p)} * ({_level(p)} - {LEVEL[p.sampling]})" for p in dac.plates if p.switched)


def convert(dac, inputs, folder, features=PLAIN, seed=0, process=PROCESS):
    """`inputs` are shares of full scale about its middle. Conversion i is from channel i, in turn."""
    ports, clocks = Ports(dac, features), features.clocks(dac.steps)
    word = "{" + ", ".join(f"\\{pin} " for pin in ports.word) + "}"
    selects = "{1'b0" + "".join(f", {pin}" for pin in reversed(ports.selects) if "_p" in pin) + "}"
    clock, running = ("osc", "run === 1") if features.divider_stages else ("clk", "1")
    stop_ns = (len(inputs) + 3) * clocks * PERIOD_NS
    bench = [
        f"reg {clock} = 0, sclk = 0, rst_n, en, decision, done;",
        "reg [2:0] address = 0; reg [15:0] word, selected;",
        f"real signal [0:{len(inputs)}]; integer n = 0, count = 0;",
        *(f"wire \\{pin} = address[{pin[4]}];" for pin in ports.address),
        *(f"initial signal[{n}] = {value};" for n, value in enumerate(inputs)),
        f"initial begin #1 {{rst_n, en, done}} = 3'b010; #{PERIOD_NS / 4} rst_n = 1; end",
        f"always #{PERIOD_NS / 2 / 2**features.divider_stages} {clock} = {running} && !{clock};",
        f"always @(negedge sample) begin selected = {selects}; if (n == {len(inputs) - 1}) en = 0; end",
        f"always @(posedge compare) #0.5 decision = signal[n] > {_balance(dac)};",
        "always @(posedge compare) count = count + 1;",
        "always @(compare) done <= #0.7 compare === 1;",
        f"always @(posedge valid) begin n = n + 1; address = n % {features.channels}; end",
        f'always @(negedge clk) if (valid) $display("result %0d %0d %0d", {word}, count, selected);',
        "always @(negedge clk) if (valid) count <= 0;",
        f'initial begin #{stop_ns} $display("end %b", {running}); $finish; end',
    ]
    if features.serial:
        bench.append(
            f"always @(negedge valid) if (n) begin word = 0; repeat ({dac.resolution}) begin "
            '#5 sclk = 1; word = {word, sdo}; #5 sclk = 0; end $display("serial %0d", word); end'
        )
    printed = Printed()
    for kind, *values in map(
        str.split, run_gates(sar_logic(dac, {}, process, "logic", features), bench, folder, seed, process)
    ):
        if kind == "result":
            for column, value in zip(
                (printed.codes, printed.decisions, printed.selected), values, strict=True
            ):
                column.append(int(value))
        elif kind == "serial":
            printed.serial.append(int(values[0]))
        elif kind == "end":
            printed.running_at_end = int(values[0]) == 1
    return printed
