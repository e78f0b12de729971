"""The pool, on its own local cluster and on a user's."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

import adcsmith
from adcsmith.core.errors import InputError, ToolError
from adcsmith.runtime.pool import Pool, PoolError, WorkerDied, client, side_by_side, using
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith_cells.process import load_process
from support.cluster import own_cluster
from support.programs import assert_all_end, eventually, needs, stand_in, with_children
from support.tasks import square

DIODE = "I1 0 d 10u\nX1 d d 0 0 sky130_fd_pr__nfet_01v8 w=1 l=1\n.op"


def listening(*processes):
    sockets = (each for process in processes for each in process.net_connections())
    return [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]


def test_a_task_that_raises_or_kills_its_worker_costs_only_itself(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    me = psutil.Process()
    before, ports = set(me.children(recursive=True)), len(listening(me))
    with Pool(workers=1) as pool:
        found = dict(pool.results(square, [2, "poison", 3, None, tmp_path / "once", 4]))
        assert pool.call(square, 5) == 25
        started = set(me.children(recursive=True)) - before
        # The scheduler's port and the worker's: no page is served.
        assert (len(listening(me)) - ports, listening(*started)) == (1, ["127.0.0.1"])
        assert set(listening(me)) == {"127.0.0.1"}
        assert pool._client.scheduler.address.startswith("tls://")
    assert [found[index] for index in (0, 2, 4, 5)] == [4, 9, "once", 16]
    assert (type(found[1]), type(found[3])) == (WorkerDied, TypeError)
    assert not any(process.is_running() for process in started)
    assert list(scratch.iterdir()) == []


def test_workers_that_cannot_start_end_the_run(tmp_path, monkeypatch):
    stand_in(tmp_path, "python", "echo 'ImportError: no such thing'; exit 1")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with Pool(workers=1) as pool, pytest.raises(PoolError, match=r"keep failing.*no such thing"):
        pool.call(square, 2)


def test_a_worker_of_another_version_no_worker_or_a_lost_scheduler_is_an_error(tmp_path, monkeypatch):
    other = tmp_path / "other" / "adcsmith"
    shutil.copytree(Path(adcsmith.__file__).parent, other, ignore=shutil.ignore_patterns("__pycache__"))
    with (other / "sizing" / "unit.py").open("a") as source:
        source.write("# the same version number, but not the same code\n")
    with own_cluster(tmp_path) as cluster:
        said = []
        with monkeypatch.context() as patch, Pool(cluster.address, progress=said.append) as pool:
            patch.setattr(client, "NO_WORKERS_S", 2.0)
            with pytest.raises(PoolError, match=f"no worker.*dask worker {cluster.address}"):
                pool.call(square, 2)
        assert len(said) == 1 and "waiting" in said[0]

        cluster.add_worker(first_on_path=other.parent)
        with Pool(cluster.address) as pool:
            with pytest.raises(PoolError, match=r"it has adcsmith .*, not .*Install the same"):
                pool.call(square, 2)
            cluster.scheduler.kill()
            with pytest.raises(PoolError, match="is gone"):
                pool.call(square, 2)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(client, "CONNECT_S", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with Pool(address) as pool, pytest.raises(PoolError, match=f"no Dask scheduler answers at {address}"):
            pool.call(square, 2)


@pytest.mark.parametrize(
    "arguments", [("",), ("nonsense",), ("tcp://127.0.0.1:99999",), (None, 0), ("127.0.0.1:1", 2)]
)
def test_bad_arguments_are_refused_before_anything_starts(arguments):
    with pytest.raises(InputError, match=r"--scheduler|--workers"):
        Pool(*arguments)


@needs("ngspice")
def test_corners_run_on_the_workers_ngspice_with_the_same_results(tmp_path, monkeypatch):
    process, corners = load_process("sky130"), ("slow", "typical", "fast")

    def volts(corner):
        return run_ngspice(DIODE, process, corner=corner, celsius=85)["d"][0]

    alone = [volts(corner) for corner in corners]
    assert alone[0] > alone[1] > alone[2]  # a slow transistor has the higher threshold
    with using(Pool(threads=True)):
        assert side_by_side(volts, corners) == alone
        with pytest.raises(ToolError, match="ngspice failed"):
            side_by_side(lambda deck: run_ngspice(deck, process), ["X1 a b nothing\n.op"])

    with own_cluster(tmp_path) as cluster, using(Pool(cluster.address)):
        cluster.add_worker(threads=2)
        # From here on, only the worker has an ngspice or the PDK.
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "no PDK"))
        assert side_by_side(volts, corners) == alone
    assert not (tmp_path / "no PDK").exists()


def test_an_interrupt_ends_the_ngspice_of_every_corner(tmp_path, monkeypatch):
    pids, process = tmp_path / "pids", load_process("sky130")
    monkeypatch.setenv("PATH", stand_in(tmp_path, "ngspice", f"{with_children(pids)}wait"))

    def corner(first):
        if first:
            eventually(pids.exists, 60)
            raise KeyboardInterrupt
        run_ngspice(DIODE, process)

    with pytest.raises(KeyboardInterrupt), using(Pool(threads=True)):
        side_by_side(corner, [True, False])
    assert_all_end(pids)


def test_dask_is_not_imported_until_it_is_used():
    script = (
        "import sys, adcsmith.api, adcsmith.sweeps.run; print({'dask', 'distributed'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], env=os.environ, text=True) == "set()\n"
