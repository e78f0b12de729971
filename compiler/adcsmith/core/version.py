"""The version, and the time at which the source was imported."""

import time

VERSION = "0.1.0"
IMPORTED_AT = time.time()  # for the cache, which must know whether the source has changed since
