"""Running a program, and what that cost."""

import os
import subprocess
import sys
import tempfile
import time

ADCSMITH = (sys.executable, "-m", "adcsmith")


def run(*command, results="off"):
    """The cost, and what the command printed. `results` is the folder of the result cache.

    Processor time includes that of the program's children; memory is the peak of the largest process.
    """
    # An installed package has its bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment |= {"ADCSMITH_RESULTS": str(results), "ADCSMITH_EVIDENCE": "off"}
    with tempfile.TemporaryFile("w+") as printed, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=printed, stderr=errors, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        cost = {
            "wall_s": time.perf_counter() - start,
            "cpu_s": usage.ru_utime + usage.ru_stime,
            "gigabytes": usage.ru_maxrss / 2**20,
        }
        printed.seek(0), errors.seek(0)
        # Status 1 is a missed target, unless nothing was printed.
        if os.waitstatus_to_exitcode(status) not in (0, 1) or not (text := printed.read()):
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
    return cost, text


def median(costs):
    """The cost with the median wall time."""
    return sorted(costs, key=lambda cost: cost["wall_s"])[(len(costs) - 1) // 2]
