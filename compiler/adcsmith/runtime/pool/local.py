"""A cluster on this machine. It serves no web page, and no other user of the machine can join it."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, Scheduler, Security, SpecCluster, Worker
from distributed.system import MEMORY_LIMIT

from adcsmith.core.errors import PoolError
from adcsmith_cells.children import kill_children, process_group

LOOPBACK = "127.0.0.1"
_BYTES_PER_WORKER = 2 << 30
_MOST_FAILED_STARTS = 3
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# glibc would hand each freed array back to the system, and the page faults would take a sixth of the time.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(256 << 20), "MALLOC_MMAP_THRESHOLD_": str(32 << 20)}


class _WithoutHttp:
    """A mixin that keeps Dask from opening its status port, which it does even with no dashboard."""

    def start_http_server(self, *_: Any, **__: Any) -> None:
        pass


class _Scheduler(_WithoutHttp, Scheduler):
    pass


class QuietWorker(_WithoutHttp, Worker):
    """A worker with no memory limit: its results are small, so it need neither spill nor pause."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        with dask.config.set({"distributed.worker.profile.enabled": False}):
            super().__init__(*arguments, **options, memory_limit=0, dashboard=False)


class LocalWorkers:
    """Worker processes of our own, since Dask's would run the user's script again as they start."""

    def __init__(self, address: str, security: Security, most: int, group: int, scratch: Path) -> None:
        self._invitation = pickle.dumps((address, security))
        self._most, self._group, self._scratch = most, group, scratch
        self._running: list[subprocess.Popen[bytes]] = []
        self._failed_starts = 0

    def keep(self, tasks: int) -> None:
        """Start as many workers as those tasks can use, and replace any that died."""
        for worker in [each for each in self._running if each.poll() is not None]:
            self._running.remove(worker)
            self._failed_starts += worker.returncode > 0
        if self._failed_starts >= _MOST_FAILED_STARTS * self._most:
            said = (self._scratch / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            raise PoolError(f"the workers keep failing ({said}). Run 'adcsmith doctor'.")
        while len(self._running) < min(tasks, self._most):
            self._start()

    def kill(self) -> None:
        for worker in self._running:
            worker.kill()
        for worker in self._running:
            worker.wait()

    def _start(self) -> None:
        # What a killed worker leaves in its temporary folder goes with ours.
        settings = {"TMPDIR": str(self._scratch), "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with (self._scratch / "log").open("ab") as log:
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", "adcsmith.runtime.pool.worker"],
                env=os.environ | _ONE_THREAD | _KEEP_MEMORY | settings,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                process_group=self._group,
            )
        self._running.append(worker)
        assert worker.stdin is not None
        with suppress(BrokenPipeError), worker.stdin as pipe:
            pipe.write(self._invitation)


@contextmanager
def connected(address: str, **options: Any) -> Iterator[Client]:
    """A client of that scheduler. It is never the default client: the user's program may have its own."""
    client = Client(address, set_as_default=False, **options)
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=5)


@contextmanager
def process_cluster(most: int | None) -> Iterator[tuple[Client, LocalWorkers]]:
    most = most or max(min(CPU_COUNT, MEMORY_LIMIT // _BYTES_PER_WORKER), 1)
    with _cluster(threads=0) as (cluster, client, scratch), process_group() as group:
        workers = LocalWorkers(cluster.scheduler_address, cluster.security, most, group, scratch)
        try:
            yield client, workers
        finally:
            workers.kill()


@contextmanager
def threaded_cluster(most: int | None) -> Iterator[Client]:
    with _cluster(threads=most or CPU_COUNT) as (cluster, client, _):
        try:
            yield client
        finally:
            if cluster.workers[0].state.executing_count:
                kill_children()


@contextmanager
def _cluster(threads: int) -> Iterator[tuple[SpecCluster, Client, Path]]:
    """A local cluster with one worker of that many `threads` in this process, or with none."""
    # Whoever can reach a scheduler can run code through it, so it takes only a key made for this run.
    security = Security.temporary()
    place = {"host": LOOPBACK, "port": 0, "protocol": "tls", "security": security}
    # The pool tries a dead worker's tasks again itself.
    scheduler = {"cls": _Scheduler, "options": place | {"dashboard": False, "allowed_failures": 0}}
    workers = {0: {"cls": QuietWorker, "options": place | {"nthreads": threads}}} if threads else {}
    with tempfile.TemporaryDirectory(prefix="adcsmith-", ignore_cleanup_errors=True) as scratch:
        try:
            with dask.config.set({"temporary-directory": scratch}):
                cluster = SpecCluster(workers, scheduler, security=security)
        except (OSError, RuntimeError) as error:
            raise PoolError(
                f"no local cluster could be started on {LOOPBACK} ({error.__cause__ or error}). "
                "Allow connections there, or give --scheduler."
            ) from None
        with cluster, connected(cluster.scheduler_address, security=security) as client:
            yield cluster, client, Path(scratch)
