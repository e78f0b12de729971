"""The record of tests/benchmarks: one row for each topic, with the machine that it was measured on."""

import json
import os
import platform
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from adcsmith import ToolError
from evidence.internals import digest
from evidence.recording import data_file
from evidence.records import ROOT
from evidence.versions import file_hash, libraries, program_version, source_hash

RECORD = "speed"
BUSY_CORES = 0.2  # other work above this is named beside a figure
_ALSO_READ = ("specs/sar10.yaml", "specs/papers/adaptive10.yaml", "tests/support/specs.py")


@dataclass(frozen=True)
class Topic:
    """A function of the same name in tests/benchmarks. A `long` one runs only when it is named."""

    module: str = "commands"
    data: tuple[str, ...] = ()
    programs: tuple[str, ...] = ()
    long: bool = False


_LAYOUT = ("layouts/tt06_sar8.gds",)
TOPICS = {
    "start": Topic(),
    "predict": Topic(),
    "build": Topic(programs=("klayout",)),
    "scaling": Topic(),
    "points": Topic(),
    "model": Topic("kernels"),
    "array": Topic("kernels"),
    "verify": Topic(data=_LAYOUT),
    "simulate": Topic(data=("ecg/100.hea", "ecg/100.dat")),
    "largest": Topic(long=True),
    "verify_ten": Topic(data=_LAYOUT, long=True),
    "amplifiers": Topic(programs=("ngspice",), long=True),
}


def mark(records):
    """Mark the rows that were measured on other source, benchmarks or libraries."""
    rows, basis = {name: row for name, row in records.read(RECORD).items() if name in TOPICS}, _basis()
    for row in rows.values():
        row["stale"] = not basis.items() <= row["rests_on"].items()
    records.write(RECORD, rows)


def due(name, records):
    """Whether the topic has no fresh row from an idle machine."""
    row = records.read(RECORD).get(name)
    return row is None or row["stale"] or row["machine"]["other_work_cores"] > BUSY_CORES


def warm_up():
    _benchmark("commands", "warm_up", [])


def measure(name, records):
    topic = TOPICS[name]
    files = [data_file(each) for each in topic.data]
    rests_on = _basis() | {path.name: file_hash(path) for path in files}
    rests_on |= {program: program_version(program, "sky130") for program in topic.programs}
    start_s, others_s = time.perf_counter(), _other_work_s()
    figures = _benchmark(topic.module, name, files)
    other_cores = (_other_work_s() - others_s) / (time.perf_counter() - start_s)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    machine = {"processor": _processor(), "cores": cores, "other_work_cores": round(max(other_cores, 0.0), 2)}
    records.update(
        RECORD, name, {"rests_on": rests_on, "machine": machine, "figures": figures, "stale": False}
    )


def _basis():
    files = [*(ROOT / "tests/benchmarks").glob("*.py"), *(ROOT / name for name in _ALSO_READ)]
    return {
        "source": source_hash(),
        "libraries": libraries(),
        "bench": digest({path.name: path for path in files}),
    }


def _benchmark(module, function, files):
    command = [sys.executable, "-m", "benchmarks.measure", module, function, *map(str, files)]
    environment = os.environ | {"ADCSMITH_RESULTS": "off", "ADCSMITH_EVIDENCE": "off"}
    environment["PYTHONPATH"] = os.pathsep.join(str(ROOT / each) for each in ("cells", "compiler", "tests"))
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    if done.returncode:
        raise ToolError(f"the benchmark failed: {done.stderr.strip()[-600:]}")
    return json.loads(done.stdout)


def _other_work_s():
    """Processor time that the machine has spent on anything but this process and its finished children."""
    machine, own = psutil.cpu_times(), os.times()
    return machine.user + machine.nice + machine.system - sum(own[:4])


def _processor():
    listing = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", listing.read_text()) if listing.exists() else None
    return found[1].strip() if found else platform.machine()
