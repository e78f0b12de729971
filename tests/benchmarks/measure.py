"""Time and memory of the commands, beside their budgets: `python tests/benchmarks/measure.py [RECORD]`.

RECORD is a 30-minute WFDB record with a lead MLII; without it, that line is left out.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SPECS = Path(__file__).resolve().parents[2] / "specs"


def measure(*arguments):
    """Seconds and peak gigabytes of one command."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "adcsmith", *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20


def show(what, budget, *arguments):
    seconds, gigabytes = measure(*arguments)
    print(f"{what:<28} {seconds:6.2f} s {gigabytes:5.2f} GB   budget: {budget}", flush=True)


def main(records):
    with tempfile.TemporaryDirectory() as scratch:
        build = ("build", SPECS / "sar10.yaml", "-o", Path(scratch, "sar10"))
        measure(*build)  # fetches the process data and compiles the kernels
        show("--help", "0.5 s", "--help")
        show("build specs/sar10.yaml", "60 s, 2 GB", *build)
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
