"""Running an outside checker."""

from collections.abc import Sequence
from pathlib import Path

from adcsmith.core.errors import ToolError
from adcsmith_cells.children import run_child


def run_program(command: Sequence[str], folder: Path, time_limit_s: float) -> tuple[int, str]:
    """Its exit status, and all that it printed. No shell sees the arguments."""
    name = Path(command[0]).name
    try:
        done = run_child(command, time_limit_s, folder)
    except TimeoutError:
        raise ToolError(f"{name} did not finish in {time_limit_s:g} s") from None
    except OSError as error:
        raise ToolError(f"{name} could not be started: {error}") from None
    if done.status < 0:
        raise ToolError(f"{name} crashed ({done.ending}); run 'adcsmith doctor'")
    return done.status, done.printed
