"""Outside programs, run as a user would."""

import os
import re
import shutil
import subprocess
import time

import psutil
import pytest


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not on the PATH")


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True, timeout=1800)
    return done.stdout + done.stderr


def printed_value(printed, name):
    """What an ngspice `meas` of that name found."""
    return float(re.search(rf"{name} *= +(\S+)", printed)[1])


def stand_in(folder, name, script):
    """A PATH on which the program `name` is this shell script."""
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def with_children(pids):
    """Script lines that start a child and an orphan, both deaf to polite signals, and list all in `pids`."""
    return (
        f"trap '' TERM INT HUP; echo $$ > '{pids}.new'; sleep 600 & echo $! >> '{pids}.new'\n"
        f"(sleep 600 & echo $! >> '{pids}.new'); cat '{pids}.new' >> '{pids}'\n"
    )


def eventually(condition, limit_s=120):
    deadline = time.monotonic() + limit_s
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def assert_all_end(pids):
    def running(pid):
        try:
            return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    listed = pids.read_text().split()
    assert len(listed) >= 3
    eventually(lambda: not any(map(running, listed)), 10)
