"""From Amaranth to gates, by Yosys and ABC."""

import json
import re
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from adcsmith.core.errors import ToolError
from adcsmith_cells.children import run_child
from adcsmith_cells.netlist import Gate
from adcsmith_cells.process.logic import LogicCell, LogicLibrary

if TYPE_CHECKING:
    from amaranth.hdl import Module, Signal

SCRIPT = """
read_liberty -lib cells.lib
read_rtlil design.il
hierarchy -top top
proc
flatten
opt -nodffe -nosdff
techmap
opt -nodffe -nosdff
dfflibmap -liberty cells.lib
abc -genlib cells.genlib -script +strash;dch;amap,-m,-F,20
opt_clean
check -assert
write_json design.json
"""
# Yosys keeps global state, writes to the C stdout and exits on an error, so it gets a process of its own.
RUNNER = "from pyosys import libyosys as y; y.run_pass('script synthesis.ys', y.Design())"
TIME_LIMIT_S = 300


def synthesise(
    module: "Module", inputs: Mapping[str, "Signal"], outputs: Mapping[str, "Signal"], library: LogicLibrary
) -> list[Gate]:
    """The design as gates, in which every output is a net of its own name with a driver of its own."""
    from amaranth.back import rtlil

    design = rtlil.convert(module, ports=[*inputs.values(), *outputs.values()], emit_src=False)
    files = {
        "design.il": design,
        "cells.lib": _liberty(library),
        "cells.genlib": _genlib(library),
        "synthesis.ys": SCRIPT,
    }
    with tempfile.TemporaryDirectory(prefix="adcsmith-logic-") as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        try:
            run = run_child([sys.executable, "-c", RUNNER], TIME_LIMIT_S, Path(folder))
        except TimeoutError as error:
            raise ToolError(
                f"Yosys did not finish in {TIME_LIMIT_S} s; try on a less busy machine"
            ) from error
        if run.status:
            last_words = run.printed.strip().splitlines()[-3:] or [run.ending]
            raise ToolError(f"Yosys failed: {' '.join(last_words)}\nRun `adcsmith doctor` to check pyosys.")
        mapped = json.loads(Path(folder, "design.json").read_text())["modules"]["top"]
    return _gates(mapped, tuple(inputs), tuple(outputs), library)


def _gates(
    mapped: dict[str, Any], inputs: tuple[str, ...], outputs: tuple[str, ...], library: LogicLibrary
) -> list[Gate]:
    """The gates of Yosys's netlist, each named after its output.

    A net takes a port's name, or else one from the RTL, or else a number.
    """
    names: dict[int, str] = {}
    buffer = library.cells[library.buffers[0]]
    wired: list[tuple[LogicCell, dict[str, str]]] = []
    for port in (*inputs, *outputs):
        (bit,) = mapped["ports"][port]["bits"]
        if isinstance(bit, str):
            raise ToolError(f"the logic output {port} never changes; the scheme has a move with no effect")
        if names.setdefault(bit, port) != port:
            wired.append((buffer, {buffer.inputs[0]: names[bit], buffer.output: port}))
    for name, net in sorted(mapped["netnames"].items(), key=lambda item: (len(item[0]), item[0])):
        if re.fullmatch(r"[a-z]\w*", name) and len(net["bits"]) == 1:
            names.setdefault(net["bits"][0], name)
    for instance in mapped["cells"].values():
        bits = {pin: bit for pin, (bit,) in instance["connections"].items()}
        if instance["type"] not in library.cells or any(isinstance(bit, str) for bit in bits.values()):
            raise ToolError(f"Yosys left a {instance['type']} unmapped or tied to a constant; report this")
        nets = {pin: names.setdefault(bit, f"n{len(names)}") for pin, bit in bits.items()}
        wired.append((library.cells[instance["type"]], nets))
    gates = [Gate(gate_name(nets[cell.output]), cell.name, nets) for cell, nets in wired]
    return sorted(gates, key=lambda gate: gate.name)


def gate_name(output_net: str) -> str:
    return "g_" + re.sub(r"\W", "", output_net)


def _liberty(library: LogicLibrary) -> str:
    """A Liberty file with pins for every cell, and behaviour for the flip-flops."""
    lines = ["library(cells) {"]
    for cell in library.cells.values():
        lines += [f"cell({cell.name}) {{", f"area: {cell.sites};"]
        if cell.function is None:
            clock, data, *resets = cell.inputs
            clear = "".join(f'clear: "!{reset}";' for reset in resets)
            lines.append(f'ff(IQ, IQN) {{ clocked_on: "{clock}"; next_state: "{data}"; {clear} }}')
        lines += [f"pin({pin}) {{ direction: input; }}" for pin in cell.inputs]
        lines += [f'pin({cell.output}) {{ direction: output; function: "{cell.function or "IQ"}"; }}', "}"]
    return "\n".join([*lines, "}", ""])


def _genlib(library: LogicLibrary) -> str:
    """The gates that ABC may choose from: the weakest of each function, since drivers are sized later."""
    spared = {*library.inverters[1:], *library.buffers[1:], library.roles["delay"]}
    lines = ["GATE zero 0 Y=CONST0;", "GATE one 0 Y=CONST1;"]
    for cell in library.cells.values():
        if cell.function is not None and cell.name not in spared:
            function = cell.function.replace(" ", "").replace("&", "*").replace("|", "+")
            lines.append(
                f"GATE {cell.name} {cell.sites} {cell.output}={function}; PIN * UNKNOWN 1 999 1 0 1 0"
            )
    return "\n".join([*lines, ""])
