import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from adcsmith_cells.children import kill_children, run_child
from support.programs import assert_all_end, eventually, with_children


@pytest.fixture
def pids(tmp_path):
    return tmp_path / "pids"


def test_both_streams_and_the_status_come_back(tmp_path):
    done = run_child(
        ["sh", "-c", r"echo a; printf 'b\377\n' >&2; pwd; exit 4"], 60, tmp_path, log=tmp_path / "log"
    )
    assert (done.printed, done.ending) == (f"a\nb\ufffd\n{tmp_path}\n", "exit status 4")
    assert (tmp_path / "log").read_bytes().startswith(b"a\nb\xff")


@pytest.mark.parametrize(("last", "ending"), [("exit 0", "exit status 0"), ("kill -SEGV $$", "signal 11")])
def test_what_a_program_leaves_running_is_ended(pids, last, ending):
    assert run_child(["sh", "-c", with_children(pids) + last], 60).ending.startswith(ending)
    assert_all_end(pids)


def test_the_time_limit_ends_them_all(pids):
    with pytest.raises(TimeoutError):
        run_child(["sh", "-c", with_children(pids) + "wait"], 2)
    assert_all_end(pids)


def test_they_end_when_the_caller_is_killed_outright(pids):
    caller = "import sys; from adcsmith_cells.children import run_child; run_child(sys.argv[1:], 600)"
    with subprocess.Popen(
        [sys.executable, "-c", caller, "sh", "-c", with_children(pids) + "wait"]
    ) as process:
        eventually(pids.exists)
        process.kill()
    assert_all_end(pids)


def test_another_thread_s_program_can_be_ended(pids):
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(run_child, ["sh", "-c", with_children(pids) + "wait"], 60)
        eventually(pids.exists)
        kill_children()
    assert waiting.result().status == -9
    assert_all_end(pids)
