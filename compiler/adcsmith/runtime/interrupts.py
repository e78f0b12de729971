"""Turning a signal into an exception, so that staging folders and child processes are removed before exit."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from adcsmith_cells.children import kill_children

_REMINDER_S = 0.2


class Stopped(BaseException):
    """The run was stopped by a signal, whose number is the argument."""


@contextmanager
def signals_unwind() -> Iterator[None]:
    """Raise `Stopped` on a signal, again and again until it propagates.

    A compiled library's callback can drop or disguise it.
    """
    received: list[int] = []
    usual_hook = sys.unraisablehook

    def stop(number: int, _frame: FrameType | None) -> None:
        if not received:
            received.append(number)
            before[signal.SIGALRM] = signal.signal(signal.SIGALRM, stop)
            signal.setitimer(signal.ITIMER_REAL, _REMINDER_S, _REMINDER_S)
        kill_children()
        if not _unwinding():  # a second Ctrl-C must not cut the clean-up short
            raise Stopped(received[0])

    def unless_stopped(dropped: Any) -> None:
        if not isinstance(dropped.exc_value, Stopped):
            usual_hook(dropped)

    # A signal that is ignored, as under nohup, stays ignored.
    heeded = [
        n for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) != signal.SIG_IGN
    ]
    before: dict[int, Any] = {}
    before |= {number: signal.signal(number, stop) for number in heeded}
    sys.unraisablehook = unless_stopped
    try:
        yield
        if received:
            raise Stopped(received[0])
    except Exception:
        if received:
            raise Stopped(received[0]) from None
        raise
    finally:
        if received:
            signal.setitimer(signal.ITIMER_REAL, 0)
        sys.unraisablehook = usual_hook
        for number, handler in before.items():
            signal.signal(number, handler)


def _unwinding() -> bool:
    error = sys.exception()
    while error is not None and not isinstance(error, Stopped):
        error = error.__context__
    return error is not None
