"""A command's output on its two streams: progress, JSON, and an error in words."""

import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import click

from adcsmith.core.errors import AdcsmithError
from adcsmith.runtime.interrupts import Stopped
from adcsmith_cells.errors import KitError, LayoutError


def explain(error: BaseException) -> tuple[str, int]:
    """An error's message, and the exit status."""
    match error:
        case AdcsmithError():
            return str(error), error.exit_status
        case click.UsageError():
            return error.format_message(), 2
        case Stopped():
            return f"interrupted by {signal.Signals(error.args[0]).name}", 128 + error.args[0]
        case KitError():
            return str(error), 3
        case LayoutError():
            return f"the layout could not be made: {error}", 3
        case ImportError():
            return f"a library could not be loaded ({error}). Run 'adcsmith doctor'.", 3
        case MemoryError():
            return "out of memory. Close other programs, or build a smaller design.", 3
        case OSError():
            return f"{error}. Check free space and permissions, or run 'adcsmith doctor'.", 3
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__") == "numba.core.caching":
            folder = getattr(frame.f_locals.get("self"), "cache_path", "numba's cache")
            return f"compiled code in {folder} is damaged. Delete the .nbi and .nbc files there.", 3
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"adcsmith crashed in {Path(place.filename).name}:{place.lineno} ({type(error).__name__}: {error}). "
        "This is a bug: please report it, with the spec and what ADCSMITH_DEBUG=1 prints.",
        3,
    )


def print_json(document: dict[str, Any]) -> None:
    from adcsmith.report.json_text import json_text

    try:
        print(json_text(document), end="", flush=True)
    except BrokenPipeError:  # the reader has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def timed_progress() -> Callable[[str], None]:
    start = time.monotonic()
    return lambda step: print(f"[{time.monotonic() - start:5.1f} s] {step}", file=sys.stderr, flush=True)


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Keep stdout for the result. Compiled libraries write to the descriptor, past `sys.stdout`."""
    import ctypes

    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        ctypes.CDLL(None).fflush(None)  # or C's buffer would empty into the real stdout at exit
        os.dup2(saved, 1)
        os.close(saved)
