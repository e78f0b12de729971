"""One worker of a local cluster. The scheduler's address and key come on standard input."""

import asyncio
import gc
import pickle
import sys

from adcsmith.runtime.pool.local import LOOPBACK, QuietWorker


async def _serve() -> None:
    address, security = pickle.load(sys.stdin.buffer)
    async with QuietWorker(address, nthreads=1, host=LOOPBACK, protocol="tls", security=security) as worker:
        await worker.finished()


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as in the command line
    asyncio.run(_serve())
