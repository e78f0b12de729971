"""Write the analog tables of a process: `python -m adcsmith.simulation.characterise`."""

import argparse
import fnmatch
import json
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from adcsmith.blocks.comparator.characterise import ComparatorBench
from adcsmith.blocks.oscillator.characterise import oscillator_figures
from adcsmith.blocks.sampler.characterise import sampler_figures, switch_figures
from adcsmith.core.errors import AdcsmithError
from adcsmith.kinds.r2r.characterise import time_comparator_row
from adcsmith.simulation.characterise_corners import corner_figures
from adcsmith.simulation.characterise_transistors import write_transistors
from adcsmith.sizing.tables import (
    COMMON_MODES,
    HEAVY_WIRES,
    KICKS,
    comparator_sizes,
    sampler_sizes,
    supplies_of,
)
from adcsmith_cells.process import PROCESS_NAMES, Process, load_process

Row = Mapping[str, Any]


def comparator_row(process: Process, name: str, supply_v: float) -> Row:
    """Figures at each common mode. Those that start with `heavy_` are with heavier wires, at the last one."""
    size = comparator_sizes(process)[name]
    benches = [
        ComparatorBench(process, size, supply_v, share * supply_v) for share in COMMON_MODES[size.polarity]
    ]
    points = [bench.figures() for bench in benches]
    middle = benches[-1]
    heavy = replace(middle, wire_scale=HEAVY_WIRES)
    towards_off = supply_v if size.polarity == "p" else -supply_v
    slow = [replace(middle, corner="slow", common_mode_v=supply_v / 2 + kick * towards_off) for kick in KICKS]
    return {
        **{figure: [point[figure] for point in points] for figure in points[0]},
        **{f"heavy_{figure}": value for figure, value in heavy.figures().items()},
        "slow_delay_s": [bench.timing()["delay_s"] for bench in slow],
        "charge_c": middle.input_charge(),
    }


def sampler_row(process: Process, name: str, supply_v: float) -> Row:
    return sampler_figures(process, *sampler_sizes(process)[name], supply_v)


TOPICS: dict[str, tuple[Callable[[Process], Iterable[str]], Callable[[Process, str, float], Row]]] = {
    "switches": (lambda process: process.analog.switches, switch_figures),
    "samplers": (sampler_sizes, sampler_row),
    "comparators": (comparator_sizes, comparator_row),
    "time_comparators": (lambda process: ("dual_edge",), time_comparator_row),
    "oscillators": (lambda process: process.analog.oscillators, oscillator_figures),
    "corners": (lambda process: process.analog.corner_circuits, corner_figures),
}


def write_table(process: Process, topic: str, pattern: str = "*") -> None:
    """Simulate the circuits whose names match, and keep the others' rows."""
    names, measure = TOPICS[topic]
    path = process.table(f"{topic}.json")
    table = json.loads(path.read_text()) if path.exists() else {}
    for name in fnmatch.filter(names(process), pattern):
        print(f"{topic}: {name}", file=sys.stderr)
        rows = [measure(process, name, supply_v) for supply_v in supplies_of(process, topic, name)]
        table[name] = {figure: [_rounded(row[figure]) for row in rows] for figure in rows[0]}
        sections = [_section(listed, table[listed]) for listed in names(process) if listed in table]
        path.write_text("{\n" + ",\n".join(sections) + "\n}\n")


def _section(name: str, figures: Row) -> str:
    lines = [f'  "{figure}": {json.dumps(rows)}' for figure, rows in figures.items()]
    return f' "{name}": {{\n' + ",\n".join(lines) + "\n }"


def _rounded(value: Any) -> Any:
    return [_rounded(item) for item in value] if np.ndim(value) else float(f"{value:.4g}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Simulate the analog tables of a process again.")
    parser.add_argument("--process", choices=PROCESS_NAMES, default=PROCESS_NAMES[0])
    parser.add_argument("--only", choices=[*TOPICS, "transistors"], help="just one table")
    parser.add_argument("--names", default="*", metavar="PATTERN", help="just these circuits, like 'n_*'")
    arguments = parser.parse_args()
    try:
        for topic in [arguments.only] if arguments.only else [*TOPICS, "transistors"]:
            if topic in TOPICS:
                write_table(load_process(arguments.process), topic, arguments.names)
            else:
                write_transistors(load_process(arguments.process))
    except AdcsmithError as error:
        parser.exit(error.exit_status, f"{error}\n")


if __name__ == "__main__":
    main()
