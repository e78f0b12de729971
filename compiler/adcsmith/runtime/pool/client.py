"""Submitting calls to a Dask scheduler, and recovering when its workers die."""

import logging
import pickle
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar

from adcsmith.core.errors import InputError, PoolError, ToolError
from adcsmith.runtime.pool.task import identity, packed

if TYPE_CHECKING:
    from distributed import Client

    from adcsmith.runtime.pool.local import LocalWorkers

CONNECT_S, NO_WORKERS_S = 10.0, 120.0
_POLL_S = 0.5
_TASKS_PER_THREAD = 2  # one running and one queued
_ADDRESS = re.compile(r"(\w+://)?([\w.-]+|\[[\w:.%]+\]):(\d{1,5})")

Item = TypeVar("Item")


class WorkerDied(ToolError):
    """A task killed its worker, even when it ran alone."""


class Pool:
    """The user's cluster at `scheduler`, or else a local one of at most `workers`.

    Local workers are processes. With `threads` they are threads, which suits tasks that only wait for a
    program, and starts at once.
    """

    def __init__(
        self,
        scheduler: str | None = None,
        workers: int | None = None,
        *,
        threads: bool = False,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        if scheduler is not None and not ((found := _ADDRESS.fullmatch(scheduler)) and int(found[3]) < 2**16):
            raise InputError(f"--scheduler: '{scheduler}' is no address; write it like tcp://host:8786")
        if workers is not None and scheduler is not None:
            raise InputError("--workers is for a local cluster; leave it out, or leave out --scheduler")
        if workers is not None and workers < 1:
            raise InputError(f"--workers is {workers}; give a whole number from 1 up")
        self.scheduler, self._most, self._threads, self._progress = scheduler, workers, threads, progress
        self._client: Client | None = None
        self._local: LocalWorkers | None = None
        self._stack, self._lock, self._closed = ExitStack(), threading.Lock(), False
        self._slots, self._polled_at, self._staffed_at = 0, 0.0, 0.0

    @cached_property
    def identity(self) -> dict[str, str]:
        """The code and libraries behind every result. A worker with others is refused."""
        return identity()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        with self._lock:
            self._stack.close()

    def call(self, function: Callable[[Item], Any], item: Item) -> Any:
        """Run one call on the pool, and return its result. Any thread may call this."""
        ((_, result),) = self.results(function, [item])
        if isinstance(result, Exception):
            raise result
        return result

    def results(self, function: Callable[[Item], Any], items: Sequence[Item]) -> Iterator[tuple[int, Any]]:
        """Each item's index with its result or its exception, as they finish."""
        waiting, suspects = deque(range(len(items))), deque[int]()
        running: dict[futures.Future[bytes], int] = {}
        alone = False
        while waiting or suspects or running:
            room = _TASKS_PER_THREAD * self._poll(len(waiting) + len(suspects) + len(running))
            while waiting and len(running) < room:
                index = waiting.popleft()
                running[self._submit(function, items[index])] = index
            # A dead worker loses all its tasks. Only a task that kills a worker again, alone, is to blame.
            if suspects and not (waiting or running):
                index, alone = suspects.popleft(), True
                running[self._submit(function, items[index])] = index
            if not running:
                time.sleep(_POLL_S / 10)
            for future in futures.wait(running, _POLL_S, futures.FIRST_COMPLETED).done:
                index, result = running.pop(future), self._outcome(future)
                if isinstance(result, WorkerDied) and not alone:
                    suspects.append(index)
                else:
                    yield index, result

    def _submit(self, function: Callable[[Item], Any], item: Item) -> futures.Future[bytes]:
        assert self._client is not None
        wanted = {} if self._threads and self.scheduler is None else self.identity
        try:
            executor = self._client.get_executor(pure=False)
            future: futures.Future[bytes] = executor.submit(pickle.loads, packed(wanted, function, item))
        except (OSError, RuntimeError):
            raise self._lost() from None
        return future

    def _outcome(self, future: futures.Future[bytes]) -> Any:
        from distributed import KilledWorker

        try:
            return pickle.loads(future.result())
        except KilledWorker:
            return WorkerDied("its worker died on it more than once; it may need more memory")
        except futures.CancelledError:
            raise self._lost() from None
        except Exception as error:
            remedy = "Install the same adcsmith and libraries on every worker as here, and start them again"
            raise PoolError(
                f"a worker cannot do this work: {error}. {remedy if self.scheduler else 'Run this again'}."
            ) from None

    def _poll(self, tasks: int) -> int:
        """The number of tasks that can run at once. It also starts the pool, and replaces local workers."""
        with self._lock:
            if self._closed:
                raise self._lost()
            if self._client is None:
                self._client, self._staffed_at = self._start(), time.monotonic()
            now = time.monotonic()
            if self._slots and now < self._polled_at + _POLL_S:
                return self._slots
            try:
                slots = sum(self._client.nthreads(callback_timeout=NO_WORKERS_S).values())
            except Exception:  # what a closed client raises depends on how far it has closed
                raise self._lost() from None
            if self._local:
                self._local.keep(tasks)
            elif not slots and (self._slots or not self._polled_at) and self._progress:
                self._progress(f"waiting up to {NO_WORKERS_S:g} s for a worker to join {self.scheduler}")
            self._slots, self._polled_at = slots, now
            if slots:
                self._staffed_at = now
            elif now > self._staffed_at + NO_WORKERS_S:
                remedy = f"Start one with 'dask worker {self.scheduler}'" if self.scheduler else "Try again"
                raise PoolError(f"there has been no worker for {NO_WORKERS_S:g} s. {remedy}.")
            return slots

    def _start(self) -> "Client":
        from adcsmith.runtime.pool import local

        self._stack.enter_context(_dask_silenced())
        if self.scheduler is None and self._threads:
            return self._stack.enter_context(local.threaded_cluster(self._most))
        if self.scheduler is None:
            client, self._local = self._stack.enter_context(local.process_cluster(self._most))
            return client
        try:
            return self._stack.enter_context(local.connected(self.scheduler, timeout=CONNECT_S))
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise PoolError(
                f"no Dask scheduler answers at {self.scheduler} ({error}). "
                "Start one with 'dask scheduler', or leave out --scheduler."
            ) from None

    def _lost(self) -> PoolError:
        return PoolError(
            f"the scheduler{f' at {self.scheduler}' * bool(self.scheduler)} is gone. Run this again."
        )


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Silence Dask, which logs every connection, and a traceback for each fault that we report anyway."""
    names = [
        name for name in list(logging.root.manager.loggerDict) if name.partition(".")[0] == "distributed"
    ]
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
