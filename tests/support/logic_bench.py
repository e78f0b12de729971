"""Runs a gate netlist in Icarus on the PDK's own Verilog models, and checks its conversions."""

import random
import shutil
import subprocess
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.cdac.schemes.dac import Dac, Plate, Rail
from adcsmith.blocks.sar_logic.controller import sar_logic
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import load_process

PROCESS = load_process("sky130")
LIBRARY = PROCESS.logic
NOT_OUTPUTS = ("clk", "rst_n", "en", "decision", "dvdd", "vss")


def loads_for(dac: Dac) -> dict[str, float]:
    """Switches that grow with their capacitor, so that drivers of several sizes are needed."""
    loads = {"compare": 15e-15, "sample": 10e-15} | (
        {"sample_bottom": 10e-15} if dac.samples_on_bottom else {}
    )
    for plate in dac.plates:
        for rail in set(plate.rails) - {Rail.INPUT} if plate.switched else ():
            loads[plate.control(rail)] = 1.5e-15 + 0.04e-15 * plate.units
    return loads


@cache
def built(scheme: str, resolution: int) -> tuple[Dac, Circuit]:
    dac = SCHEMES[scheme](resolution)
    return dac, sar_logic(dac, loads_for(dac), PROCESS, "logic")


def outputs(circuit: Circuit) -> list[str]:
    return [pin for pin in circuit.pins if pin not in NOT_OUTPUTS]


def switch_gate(plate: Plate, rail: Rail) -> str:
    return "sample_bottom" if rail is Rail.INPUT else plate.control(rail)


def bits(code: int, resolution: int) -> list[int]:
    return [int(bit) for bit in f"{code:0{resolution}b}"]


@dataclass
class Trace:
    """Each pin's changes as (nanoseconds, "0" | "1" | "x"). The clock rises at whole periods."""

    changes: dict[str, list[tuple[float, str]]]
    period: float

    def at(self, pin: str, clocks: float) -> str:
        index = bisect_right(self.changes[pin], (clocks * self.period, "z"))
        return self.changes[pin][index - 1][1] if index else "x"

    def edges(self, pin: str, start: float, stop: float) -> list[float]:
        """When, in nanoseconds, the pin changes between two times given in clocks."""
        changes = self.changes[pin]
        first, last = (bisect_right(changes, (clocks * self.period, "z")) for clocks in (start, stop))
        return [time for time, _ in changes[first:last]]

    def code(self, resolution: int, clocks: float) -> int:
        return int("".join(self.at(f"dout[{bit}]", clocks) for bit in reversed(range(resolution))), 2)

    def connected(self, plate: Plate, clocks: float) -> set[Rail]:
        """The rails whose switch is on: a PMOS to the high reference, an NMOS to the others."""
        return {r for r in plate.rails if self.at(switch_gate(plate, r), clocks) != "01"[r is Rail.HIGH]}


def check_conversion(trace: Trace, dac: Dac, start: int, code: int, hurried: bool = False) -> None:
    """The conversion whose sampling begins at clock `start`: every output, and no edge but those needed.

    When `hurried`, the plates have the whole first clock to return, as the timing check allows them.
    """
    n, decisions = dac.resolution, bits(code, dac.resolution)
    end = start + n + 2
    for clock in range(n + 2):
        for part in (0.49, 0.99):
            now = start + clock + part
            for plate in (plate for plate in dac.plates if plate.switched):
                rail = plate.sampling if clock < 2 else plate.rail(decisions[: clock - 2])
                returning = hurried and clock + part < 0.5
                assert returning or trace.connected(plate, now) == {rail}, (code, clock, plate.bottom)
            assert trace.at("compare", now) == "01"[clock >= 2 and part > 0.5]
            assert trace.at("sample", now) == "01"[clock + part < (1.5 if dac.samples_on_bottom else 2)]
            assert clock == 0 or trace.at("valid", now) == "0"
    for pin in trace.changes:
        for half in range(2 * start, 2 * end + 2):
            changed = trace.at(pin, half / 2) != trace.at(pin, half / 2 + 0.5)
            assert len(trace.edges(pin, half / 2, half / 2 + 0.5)) == changed, f"{pin} glitches at {half / 2}"
    assert [trace.at("valid", end + part) for part in (0.49, 0.99, 1.49)] == ["1", "1", "0"]
    assert trace.code(n, end + 0.49) == code
    assert not any(trace.edges(f"dout[{bit}]", start + 0.49, end) for bit in range(n))


def _module(cell, prefix):
    """For a PDK without Verilog. Another test holds each function against the cell's transistors."""
    head = f"module {prefix}{cell.name} (input {', '.join(cell.inputs)}, output reg {cell.output});"
    if cell.function:
        return f"{head} always @* {cell.output} = {cell.function}; endmodule\n"
    clock, data, reset = cell.inputs
    return f"{head} always @(posedge {clock}, negedge {reset}) {cell.output} <= {reset} & {data}; endmodule\n"


def run_gates(circuit: Circuit, bench: list[str], folder: Path, seed: int, process=PROCESS) -> list[str]:
    """What `bench` prints around the gates.

    Every cell gets a random transport delay, so that even the shortest glitch goes through.
    """
    if not shutil.which("iverilog"):
        pytest.skip("iverilog is not on the PATH")
    library = process.logic
    rng, nets, cells = random.Random(seed), [], []
    gates = [gate for gate in circuit.devices if gate.cell in library.cells]
    for gate in gates:
        cell = library.cells[gate.cell]
        net = f"\\{gate.nets[cell.output]} "
        slow = cell.function is None or cell.name == library.roles["delay"]
        delay = rng.uniform(0.35, 0.5) if slow else rng.uniform(0.08, 0.15)
        pins = "".join(f".{pin}(\\{gate.nets[pin]} ), " for pin in cell.inputs)
        nets.append(f"reg {net}; wire {gate.name}_now;")
        cells.append(
            f"{process.cells.prefix}{cell.name} {gate.name} ({pins}.{cell.output}({gate.name}_now));"
        )
        cells.append(f"always @({gate.name}_now) {net} <= #{delay:.3f} {gate.name}_now;")
    lines = ["`timescale 1ns / 1ps", "module bench;", *nets, *bench, *cells, "endmodule", ""]
    (folder / "bench.v").write_text("\n".join(lines))
    models = sorted({process.cells.file(gate.cell, ".functional.v") for gate in gates})
    if not models[0].is_file():
        models = [folder / "cells.v"]
        models[0].write_text("".join(_module(cell, process.cells.prefix) for cell in library.cells.values()))
    command = ["iverilog", "-DUNIT_DELAY=", f"-I{models[0].parent}", "-o", "bench", "bench.v", *models]
    subprocess.run(command, cwd=folder, check=True, timeout=120)
    printed = subprocess.run(["vvp", "-n", "bench"], cwd=folder, check=True, capture_output=True, timeout=120)
    return printed.stdout.decode().splitlines()


def run_icarus(
    circuit: Circuit,
    folder: Path,
    decisions: Sequence[int],
    events: Sequence[tuple[float, str, int]],
    clocks: int,
    *,
    seed: int = 0,
    first_clock: int = 1,
) -> Trace:
    """`events` are (time in clocks, input, level). Each rise of `compare` brings the next of `decisions`."""
    period = 40.0
    lines = ["reg clk = 0, rst_n, en, decision; integer taken = 0;"]
    lines += [f'always @(\\{pin} ) $display("{pin} %f %b", $realtime, \\{pin} );' for pin in outputs(circuit)]
    lines += [f"initial #{time * period + 0.001:.3f} {pin} = {level};" for time, pin, level in events]
    (folder / "decisions.txt").write_text("\n".join(map(str, decisions)) + "\n")
    lines += [
        f'reg script [0:{len(decisions) - 1}]; initial $readmemb("decisions.txt", script);',
        "always @(posedge compare) begin decision <= #0.2 script[taken]; taken = taken + 1; end",
        f"initial #{first_clock * period} forever begin clk = !clk; #{period / 2}; end",
        f"initial #{clocks * period} $finish;",
    ]
    printed = run_gates(circuit, lines, folder, seed)
    changes: dict[str, list[tuple[float, str]]] = {pin: [] for pin in outputs(circuit)}
    for pin, *rest in map(str.split, printed):
        if pin in changes:
            changes[pin].append((float(rest[0]), rest[1]))
    return Trace(changes, period)


# Reset ends before the first clock edge, which therefore starts the first conversion.
POWER_UP = ((0, "rst_n", 0), (0, "en", 1), (0.5, "rst_n", 1))


def convert(dac: Dac, circuit: Circuit, codes: Sequence[int], folder: Path, seed: int = 0) -> Trace:
    """Convert `codes` back to back from power-up, and check each conversion."""
    length = dac.resolution + 2
    decisions = [bit for code in codes for bit in bits(code, dac.resolution)]
    trace = run_icarus(circuit, folder, decisions, POWER_UP, len(codes) * length + 3, seed=seed)
    for index, code in enumerate(codes):
        check_conversion(trace, dac, 1 + index * length, code)
    return trace
