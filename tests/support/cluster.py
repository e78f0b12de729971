"""A user's own Dask cluster on loopback: real `dask` commands, each in a folder of its own."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from support.programs import eventually

TESTS = Path(__file__).resolve().parents[1]
_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        eventually(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, first_on_path=None, threads=1, **environment):
        path = [first_on_path, TESTS, os.environ.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(map(str, filter(None, path)))
        return self._start("worker", self.address, "--nthreads", threads, "--no-nanny", **environment)

    def _start(self, command, *arguments, **environment):
        home = self.folder / f"{command}{len(self.processes)}"
        home.mkdir(parents=True)
        with (home / "log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", command, *map(str, arguments), *_LOOPBACK],
                cwd=home,
                env=os.environ | {"TMPDIR": str(home)} | environment,
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process


@contextmanager
def own_cluster(folder):
    cluster = Cluster(folder)
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()
