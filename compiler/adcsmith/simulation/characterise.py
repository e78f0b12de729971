"""Write the analog tables of a process: `python -m adcsmith.simulation.characterise`."""

import argparse
import fnmatch
import json
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from adcsmith.core.errors import AdcsmithError
from adcsmith.core.registries import TABLES
from adcsmith.simulation.characterise_transistors import write_transistor_corners, write_transistors
from adcsmith.sizing.tables import Topic, supplies_of
from adcsmith_cells.process import PROCESS_NAMES, Process, load_process

Row = Mapping[str, Any]
_FINGER_TABLES = {"transistors": write_transistors, "transistor_corners": write_transistor_corners}


def topics() -> list[str]:
    """The registered tables."""
    return [name for name in TABLES.names if "." not in name]


def write_table(process: Process, topic: str, pattern: str = "*") -> None:
    """Simulate the circuits whose names match, and keep the others' rows."""
    entry: Topic = TABLES.load(topic)
    names, measure = entry.names, entry.measure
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
    parser.add_argument("--only", choices=[*topics(), *_FINGER_TABLES], help="just one table")
    parser.add_argument("--names", default="*", metavar="PATTERN", help="just these circuits, like 'n_*'")
    arguments = parser.parse_args()
    try:
        for topic in [arguments.only] if arguments.only else [*topics(), *_FINGER_TABLES]:
            if topic in topics():
                write_table(load_process(arguments.process), topic, arguments.names)
            else:
                _FINGER_TABLES[topic](load_process(arguments.process))
    except AdcsmithError as error:
        parser.exit(error.exit_status, f"{error}\n")


if __name__ == "__main__":
    main()
