"""Tasks for the pool's tests, in a module that workers can import."""

import os
import signal
from pathlib import Path


def square(item):
    """`poison` kills every worker that touches it; a path kills only the first."""
    if item == "poison" or (isinstance(item, Path) and not item.exists() and not item.touch()):
        os.kill(os.getpid(), signal.SIGKILL)
    return item.name if isinstance(item, Path) else item**2
