"""Write the standard cells' table with ngspice: `python -m adcsmith.logic.characterise`."""

import argparse
import json
import re
import sys
from collections import Counter, deque
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from adcsmith.core.errors import AdcsmithError, ToolError
from adcsmith.simulation.characterise_deck import slowness
from adcsmith.simulation.ngspice import ProcessCorner, Waveforms, run_ngspice
from adcsmith.sizing.cell_tables import TABLE, TABLE_EDGE_S, CellFigures, transition
from adcsmith_cells.process import PROCESS_NAMES, Process, load_process
from adcsmith_cells.process.library import cell_pins, cell_subcircuit
from adcsmith_cells.process.logic import LogicCell

STEP_S, SLOW_EDGE_S = 5e-9, 1e-9
LEAKAGE_STEP_S, LEAKAGE_EDGE_S = 1e-3, 5e-9
# Every walk begins with a clock pulse while all else is low, which puts a flip-flop in a known state.
PRELUDE = (0, 0)


def drawn_subcircuit(process: Process, cell: str) -> str:
    """The PDK's netlist of a cell, with the junctions and inner wires that its layout adds."""
    logic = process.logic
    header, *body, footer = cell_subcircuit(process.cells, cell).splitlines()
    terminals: Counter[str] = Counter()
    for index, line in enumerate(body):
        if " ad=" in line:
            terminals.update(line.split()[1:4])
        elif found := re.search(r" w=(\S+)u ", line):
            terminals.update(line.split()[1:4])
            width = float(found[1]) * 1e-6
            area, perimeter = width * logic.junction_length_um, width + logic.junction_sides_um
            body[index] += f" ad={area:.4g} as={area:.4g} pd={perimeter:.4g} ps={perimeter:.4g}"
    pins, ground = cell_pins(process.cells, cell), process.cells.ground_pins[0]
    # A net of two terminals is only the diffusion between two gates.
    inner = {net: count for net, count in terminals.items() if net not in pins and count > 2}
    wires = [f"C{net} {net} {ground} {n * logic.inner_wire_f_per_terminal:.4g}" for net, n in inner.items()]
    return "\n".join([header, *body, *wires, footer])


@dataclass(frozen=True)
class Flip:
    """One flip: input `pin` changes from the state `inputs`, and the output goes from `before` to `after`."""

    inputs: int
    pin: int
    before: int
    after: int

    @property
    def state(self) -> tuple[int, int]:
        return self.inputs ^ 1 << self.pin, self.after


def walk(cell: LogicCell) -> list[Flip]:
    """Flips that take every input both ways in every state of the cell."""

    def flip(inputs: int, output: int, pin: int) -> Flip:
        return Flip(inputs, pin, output, cell.respond(inputs, inputs ^ 1 << pin, output))

    flips: list[Flip] = []
    state = (0, cell.respond(0, 0, 0))
    for pin in PRELUDE:
        flips.append(flip(*state, pin))
        state = flips[-1].state
    while True:
        done = set(flips[len(PRELUDE) :])
        paths, seen = deque([[flips[-1]]]), set()
        while paths and (len(paths[0]) == 1 or paths[0][-1] in done):
            path = paths.popleft()
            if path[-1].state not in seen:
                seen.add(path[-1].state)
                paths += [[*path, flip(*path[-1].state, pin)] for pin in range(len(cell.inputs))]
        if not paths:
            return flips
        flips += paths[0][1:]


class CellBench:
    """The bench of one cell at one supply, taken through its walk. Flip i starts at step i + 1."""

    def __init__(self, process: Process, cell: LogicCell, supply_v: float) -> None:
        self.process, self.cell, self.supply_v = process, cell, supply_v
        self.flips = walk(cell)
        self.step_s = STEP_S * slowness(process, supply_v) ** 0.75
        self.measured = list(enumerate(self.flips, 1))[len(PRELUDE) :]

    def figures(self) -> CellFigures:
        energy_j, input_f = self.energies()
        delay, edge = self._timing(0.0, TABLE_EDGE_S)
        loaded_delay, loaded_edge = self._timing(self.cell.max_load, TABLE_EDGE_S)
        late_delay, _ = self._timing(self.cell.max_load, SLOW_EDGE_S)
        return CellFigures(
            input_f=input_f,
            leakage_w=self._leakage(),
            energy_j=energy_j,
            delay_s=delay.tolist(),
            delay_per_edge=((late_delay - loaded_delay).max(axis=0) / (SLOW_EDGE_S - TABLE_EDGE_S)).tolist(),
            delay_ohm=((loaded_delay - delay).max(axis=0) / self.cell.max_load).tolist(),
            edge_s=edge.tolist(),
            edge_ohm=((loaded_edge - edge) / self.cell.max_load).tolist(),
        )

    def check_function(self) -> None:
        """Raise `ToolError` at the first flip for which the transistors give the wrong output."""
        self._run("typical", self.step_s, TABLE_EDGE_S, 0.0)

    def energies(self) -> tuple[list[float], list[float]]:
        """The energy of each transition, and the mean capacitance of each input."""
        cell, pins = self.cell, range(len(self.cell.inputs))
        waves = self._run("typical", self.step_s, TABLE_EDGE_S, 0.0)
        joules = [0.0] * (transition(cell, 2 ** len(pins) - 1, 1, pins[-1]) + 1)
        farads: list[list[float]] = [[] for _ in pins]
        for step, flip in self.measured:
            *inputs, supply = (
                -waves.integral(f"i(v{source})", step * self.step_s, (step + 1) * self.step_s)
                for source in (*pins, "dd")
            )
            # An input that is high takes its charge from the supply too, through its driver.
            charge = supply + sum(inputs[pin] for pin in pins if flip.state[0] >> pin & 1)
            joules[transition(cell, flip.inputs, flip.before, flip.pin)] = charge * self.supply_v
            farads[flip.pin].append(abs(inputs[flip.pin]) / self.supply_v)
        return joules, [float(np.mean(values)) for values in farads]

    def _timing(self, load_f: float, edge_s: float) -> tuple[np.ndarray, np.ndarray]:
        """The worst delay by input and new output level, and the worst edge by level, as a whole ramp."""
        waves = self._run("slow", self.step_s, edge_s, load_f)
        delays, edges = np.zeros((len(self.cell.inputs), 2)), np.zeros(2)
        for step, flip in self.measured:
            if flip.before != flip.after:
                crossings = (
                    waves.crossings("out", s * self.supply_v, bool(flip.after)) for s in (0.2, 0.5, 0.8)
                )
                low, middle, high = (times[times > step * self.step_s][0] for times in crossings)
                delay = middle - step * self.step_s - edge_s / 2
                delays[flip.pin, flip.after] = max(delays[flip.pin, flip.after], delay)
                edges[flip.after] = max(edges[flip.after], abs(high - low) / 0.6)
        return delays, edges

    def _leakage(self) -> float:
        step_s = LEAKAGE_STEP_S
        # The usual steps are so long on these slow edges that a flip-flop can land in its other state.
        waves = self._run("typical", step_s, LEAKAGE_EDGE_S, 0.0, "trtol=1")
        amperes = {flip.state: -waves.at("i(vdd)", (step + 0.9) * step_s) for step, flip in self.measured}
        return float(np.mean(list(amperes.values()))) * self.supply_v

    def _run(
        self, corner: ProcessCorner, step_s: float, edge_s: float, load_f: float, options: str = ""
    ) -> Waveforms:
        cell, cells, volts = self.cell, self.process.cells, self.supply_v
        nets = dict.fromkeys(cells.power_pins, "dd") | dict.fromkeys(cells.ground_pins, "0")
        nets |= {name: f"in{pin}" for pin, name in enumerate(cell.inputs)} | {cell.output: "out"}
        lines = [
            drawn_subcircuit(self.process, cell.name),
            f"xcell {' '.join(nets[pin] for pin in cell_pins(cells, cell.name))} {cells.prefix}{cell.name}",
            f"vdd dd 0 {volts}",
            f"cload out 0 {load_f:g}",
            f".option method=gear gmin=1e-15 abstol=1e-14 chgtol=1e-17 {options}",
            f".tran {step_s / 100:g} {(len(self.flips) + 1) * step_s:g}",
            ".save v(out) i(vdd)",
        ]
        for pin in range(len(cell.inputs)):
            points = ["0 0"]
            for step, flip in enumerate(self.flips, 1):
                if flip.pin == pin:
                    time, was = step * step_s, (flip.inputs >> pin & 1) * volts
                    points.append(f"{time:.12g} {was} {time + edge_s:.12g} {volts - was}")
            lines += [f"v{pin} in{pin} 0 pwl({' '.join(points)})", f".save i(v{pin})"]
        waves = run_ngspice("\n".join(lines), self.process, corner=corner)
        for step, flip in self.measured:
            if abs(waves.at("out", (step + 0.99) * step_s) / volts - flip.after) > 0.1:
                raise ToolError(f"{cell.name} does not do what the process data says, at {flip}")
        return waves


def write_table(process: Process) -> None:
    supplies = process.analog.supplies_v
    sections = []
    for cell in process.logic.cells.values():
        print(cell.name, file=sys.stderr)
        rows = [asdict(CellBench(process, cell, supply_v).figures()) for supply_v in supplies]
        lines = [f'  "{figure}": {json.dumps([_rounded(row[figure]) for row in rows])}' for figure in rows[0]]
        sections.append(f' "{cell.name}": {{\n' + ",\n".join(lines) + "\n }")
    cells = ",\n".join(sections)
    process.table(TABLE).write_text(f'{{"supplies_v": {json.dumps(supplies)}, "cells": {{\n{cells}\n}}}}\n')


def _rounded(value: Any) -> Any:
    return [_rounded(item) for item in value] if isinstance(value, list) else float(f"{value:.3g}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Simulate the standard cells' table of a process again.")
    parser.add_argument("--process", choices=PROCESS_NAMES, default=PROCESS_NAMES[0])
    try:
        write_table(load_process(parser.parse_args().process))
    except AdcsmithError as error:
        parser.exit(error.exit_status, f"{error}\n")


if __name__ == "__main__":
    main()
