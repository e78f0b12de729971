"""Time and memory of the other commands: `python tests/benchmarks/other_commands.py [FILE ...]`.

A `.hea` file is a 30-minute WFDB record with a lead MLII to simulate; a `.gds` file is a layout to verify.
The word `ota` builds ten amplifiers.
"""

import json
import sys
import tempfile
from itertools import product
from pathlib import Path

import klayout.db as db
from timing import ADCSMITH, run, show

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support.specs import OTAS, SPECS


def measure(what, goal, *arguments):
    show(what, run(*ADCSMITH, *arguments)[0], goal)


def tile(source, copies, target):
    layout = db.Layout()
    layout.read(str(source))
    cell = layout.top_cell()
    step = db.Vector(cell.bbox().width() + 10_000, 0)
    layout.create_cell("tiled").insert(db.CellInstArray(cell, db.Trans(), step, db.Vector(), copies, 1))
    layout.write(str(target))
    return target


def main(files):
    layouts, records = ([Path(file) for file in files if file.endswith(end)] for end in (".gds", ".hea"))
    with tempfile.TemporaryDirectory() as scratch:
        # Fetches the process data and compiles the kernels.
        run(*ADCSMITH, "build", SPECS / "sar10.yaml", "-o", Path(scratch, "sar10"))
        measure("--help", "0.5 s", "--help")
        for name, keys in OTAS.items() if "ota" in files else ():
            Path(scratch, "ota.yaml").write_text(json.dumps(keys))
            measure(name, "180 s", "build", Path(scratch, "ota.yaml"), "-o", Path(scratch, "ota"))
        for layout, copies in product(layouts, (1, 10)):
            tiled = tile(layout, copies, Path(scratch, "tiled.gds"))
            budget = "30 s, 2 GB" if copies == 1 else "15 times as long"
            measure(
                f"verify {copies} × {layout.stem}",
                budget,
                "verify",
                tiled,
                "--process",
                "sky130",
                "-o",
                Path(scratch, "v"),
            )
        for record in records:
            signal = ("--input", record, "--channel", "MLII", "--gain", 500, "-o", Path(scratch, "ecg"))
            measure(
                "simulate 30 minutes of ECG",
                "20 s, 1 GB",
                "simulate",
                SPECS / "papers/adaptive10.yaml",
                *signal,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
