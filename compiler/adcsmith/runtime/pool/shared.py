"""The pool of the running command, for code that lies many calls below it."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from adcsmith.runtime.pool.client import Pool

Item = TypeVar("Item")
Result = TypeVar("Result")

_active: ContextVar[Pool | None] = ContextVar("active pool", default=None)
_sending: ContextVar[Pool | None] = ContextVar("pool that this thread sends to", default=None)


@contextmanager
def using(pool: Pool) -> Iterator[None]:
    """Make `pool` the active one, and close it at the end."""
    token = _active.set(pool)
    try:
        with pool:
            yield
    finally:
        _active.reset(token)


def active_pool() -> Pool | None:
    """The running command's pool. None on a worker, which does all of its task itself."""
    return _active.get()


def side_by_side(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`function` of each item, each in a thread here that has the active pool as its `sending_pool`."""
    if (pool := _active.get()) is None:
        return [function(item) for item in items]
    items = list(items)
    threads = ThreadPoolExecutor(len(items) or 1, initializer=_sending.set, initargs=(pool,))
    try:
        return list(threads.map(function, items))
    finally:
        threads.shutdown(wait=False)  # after an interrupt, they end as the pool closes


def sending_pool() -> Pool | None:
    """The pool for this thread's heavy work: the active one within `side_by_side`, and otherwise None."""
    return _sending.get()
