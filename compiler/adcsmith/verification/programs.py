"""Running an outside checker."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from adcsmith.errors import ToolError


def run_program(command: Sequence[str], folder: Path, time_limit_s: float) -> tuple[int, str]:
    """Its exit status, and all that it printed. No shell sees the arguments."""
    name = Path(command[0]).name
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=time_limit_s,
        )
    except subprocess.TimeoutExpired:
        raise ToolError(f"{name} did not finish in {time_limit_s:g} s") from None
    except OSError as error:
        raise ToolError(f"{name} could not be started: {error}") from None
    return done.returncode, done.stdout + done.stderr
