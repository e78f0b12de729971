"""Time and memory of the commands, beside their budgets: `python tests/benchmarks/measure.py [FILE ...]`.

A `.hea` file is a 30-minute WFDB record with a lead MLII to simulate; a `.gds` file is a layout to verify.
The word `ota` builds ten amplifiers.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import klayout.db as db

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support.specs import OTAS, SPECS


def measure(*arguments):
    """Seconds and peak gigabytes of one command."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "adcsmith", *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20


def show(what, budget, *arguments):
    seconds, gigabytes = measure(*arguments)
    print(f"{what:<28} {seconds:6.2f} s {gigabytes:5.2f} GB   budget: {budget}", flush=True)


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
        build = ("build", SPECS / "sar10.yaml", "-o", Path(scratch, "sar10"))
        measure(*build)  # fetches the process data and compiles the kernels
        show("--help", "0.5 s", "--help")
        show("build specs/sar10.yaml", "60 s, 2 GB", *build)
        for name, keys in OTAS.items() if "ota" in files else ():
            Path(scratch, "ota.yaml").write_text(json.dumps(keys))
            show(name, "180 s", "build", Path(scratch, "ota.yaml"), "-o", Path(scratch, "ota"))
        for layout, copies in product(layouts, (1, 10)):
            tiled = tile(layout, copies, Path(scratch, "tiled.gds"))
            budget = "30 s, 2 GB" if copies == 1 else "15 times as long"
            show(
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
            show(
                "simulate 30 minutes of ECG",
                "20 s, 1 GB",
                "simulate",
                SPECS / "papers/adaptive10.yaml",
                *signal,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
