"""Saving what KLayout can only write to a named file."""

import os
from collections.abc import Callable
from pathlib import Path

from adcsmith.core.errors import ToolError


def save_whole(write: Callable[[str], object], path: Path) -> None:
    """By way of memory: on a full disk, KLayout silently leaves the file short, or aborts the process."""
    if not hasattr(os, "memfd_create"):  # not Linux
        write(str(path))
        return
    with open(os.memfd_create("adcsmith", 0), "rb") as memory:
        # Given the descriptor's own name, KLayout would try to rename it, and warn.
        write(f"pipe:trap '' INT TERM HUP; /bin/cat >/dev/fd/{memory.fileno()}")
        if not (content := memory.read()):
            raise ToolError(f"KLayout wrote nothing for {path.name}. Check that /dev/fd and /bin/cat exist.")
    path.write_bytes(content)
