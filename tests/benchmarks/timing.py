"""Running a program, and what that cost."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

ADCSMITH = (sys.executable, "-m", "adcsmith")


@dataclass(frozen=True, order=True)
class Cost:
    """Processor time includes that of the program's children; memory is the peak of the largest process."""

    wall_s: float
    cpu_s: float
    gigabytes: float

    def __str__(self):
        return f"{self.wall_s:7.2f} s {self.cpu_s:7.2f} s CPU {self.gigabytes:5.2f} GB"

    def over(self, other):
        wall, cpu, memory = (
            ours / theirs for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )
        return f"{wall:7.2f} × {cpu:7.2f} × CPU {memory:5.2f} × "


def run(*command, results="off"):
    """The cost, and what it printed. `results` is the folder of the cache."""
    # An installed package has its bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment["ADCSMITH_RESULTS"] = str(results)
    with tempfile.TemporaryFile("w+") as printed, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=printed, stderr=errors, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        cost = Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20)
        printed.seek(0), errors.seek(0)
        # Status 1 is a missed target, unless nothing was printed.
        if os.waitstatus_to_exitcode(status) not in (0, 1) or not (text := printed.read()):
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
    return cost, text


def show(what, figures, goal=""):
    print(f"{what:<44} {figures!s:<34} {goal and f'goal: {goal}'}".rstrip(), flush=True)
