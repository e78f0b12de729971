"""Refusing a stranger's layout that would hang or crash the checks, which flatten it."""

import json
import sys
from pathlib import Path

from adcsmith.core.errors import InputError, ToolError
from adcsmith.verification import survey
from adcsmith_cells.children import run_child

LARGEST_BYTES = 1 << 30
DEEPEST = 100
MOST_SHAPES = 100_000_000
LONGEST_SIDE_UM = 100_000
READING_BYTES = 8 << 30
READING_S, READING_S_PER_MB = 20.0, 2.0

_BLOCK = "Verify one block of it, with --top."


def refuse_unmanageable(path: Path, top: str | None) -> None:
    """A process of its own reads the file first, as a damaged one can hang or crash KLayout's reader."""
    if not path.is_file():
        raise InputError(f"there is no file {path}. Give the path of a whole GDS or OASIS file.")
    if (size := path.stat().st_size) > LARGEST_BYTES:
        raise InputError(f"{path} is over {LARGEST_BYTES >> 30} GiB. Save the block to verify by itself.")
    cells = _survey(path, READING_S + READING_S_PER_MB * size / 1e6)
    chosen = cells if top is None else {name: sizes for name, sizes in cells.items() if name == top}
    for name, (levels, count, side_um) in reversed(chosen.items()):
        if levels > DEEPEST:
            raise InputError(f"{path}: {name} is {levels:,} cells deep; the limit is {DEEPEST}. {_BLOCK}")
        if count > MOST_SHAPES:
            raise InputError(
                f"{path}: {name} flattens to over {MOST_SHAPES:,} shapes and placements. {_BLOCK}"
            )
        if side_um > LONGEST_SIDE_UM:
            raise InputError(
                f"{path}: {name} is {side_um / 1000:.4g} mm across, over {LONGEST_SIDE_UM // 1000} mm. "
                "Check the file's units, and look for a stray shape."
            )


def _survey(path: Path, time_limit_s: float) -> dict[str, list[float]]:
    command = [sys.executable, "-P", survey.__file__, str(path.absolute()), str(READING_BYTES)]
    try:
        done = run_child(command, time_limit_s)
    except TimeoutError:
        raise _unreadable(path, f"KLayout was still reading it after {time_limit_s:.0f} s") from None
    if done.status < 0:
        raise _unreadable(path, f"KLayout's reader ended with {done.ending}")
    last = (done.printed.strip() or done.ending).splitlines()[-1]
    if done.status:
        raise ToolError(f"KLayout could not be started to read {path} ({last}). Run 'adcsmith doctor'.")
    match json.loads(last):
        case {"error": cause} if "topological_sort" in cause:
            raise _unreadable(path, "a cell is placed within itself")
        case {"error": cause} if "bad_alloc" in cause:
            raise _unreadable(path, f"it needs over {READING_BYTES >> 30} GiB of memory")
        case {"error": cause}:
            raise _unreadable(path, cause.removesuffix(" in Layout.read"))
        case answer:
            return dict(answer["cells"])


def _unreadable(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path} cannot be read as a layout ({cause}). Give the path of a whole GDS or OASIS file."
    )
