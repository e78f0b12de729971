"""Running another program so that neither it nor anything that it starts outlives the call."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

# The pipe closes however we end, even by SIGKILL; the guard then kills its group.
_GUARD = ("/bin/sh", "-c", "read _; kill -s KILL 0")
_groups: set[int] = set()


@dataclass(frozen=True)
class Finished:
    """`printed` has both streams, in the order written. A negative `status` is a signal's number."""

    status: int
    printed: str

    @property
    def ending(self) -> str:
        if self.status >= 0:
            return f"exit status {self.status}"
        return f"signal {-self.status}, {signal.strsignal(-self.status)}"


def run_child(
    command: Sequence[str],
    time_limit_s: float,
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
    log: Path | None = None,
) -> Finished:
    """Raises `TimeoutError` at the time limit, and another `OSError` if the program cannot start."""
    # A file, since a pipe stays open for as long as any grandchild holds it.
    with log.open("w+b") if log else tempfile.TemporaryFile() as output:
        with process_group() as group:
            child = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                process_group=group,
            )
            try:
                status = child.wait(time_limit_s)
            except subprocess.TimeoutExpired:
                raise TimeoutError(f"no end after {time_limit_s:g} s") from None
            finally:
                child.kill()
                child.wait()
        output.seek(0)
        return Finished(status, output.read().decode(errors="replace"))


def kill_children() -> None:
    """End the programs that any thread is waiting for."""
    for group in list(_groups):
        with suppress(ProcessLookupError):
            os.killpg(group, signal.SIGKILL)


@contextmanager
def process_group() -> Iterator[int]:
    """A new group, whose processes are killed when the block ends, or when we do."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        _GUARD, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
    ) as guard:
        _groups.add(guard.pid)
        try:
            yield guard.pid
        finally:
            _groups.discard(guard.pid)
            os.killpg(guard.pid, signal.SIGKILL)
