"""Work spread over Dask workers. Dask is imported only when a pool is given its first task."""

from adcsmith.core.errors import PoolError
from adcsmith.runtime.pool.client import Pool, WorkerDied
from adcsmith.runtime.pool.shared import active_pool, sending_pool, side_by_side, using

__all__ = ["Pool", "PoolError", "WorkerDied", "active_pool", "sending_pool", "side_by_side", "using"]
