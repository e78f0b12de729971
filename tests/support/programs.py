"""Outside programs, run as a user would."""

import re
import shutil
import subprocess

import pytest


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not on the PATH")


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True, timeout=1800)
    return done.stdout + done.stderr


def printed_value(printed, name):
    """What an ngspice `meas` of that name found."""
    return float(re.search(rf"{name} *= +(\S+)", printed)[1])
