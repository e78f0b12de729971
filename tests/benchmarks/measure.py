"""Run one benchmark in a fresh process, and print its figures as JSON.

`scripts/evidence.sh --speed` calls this as: python -m benchmarks.measure MODULE FUNCTION [FILE ...]
"""

import json
import sys
import tempfile
from importlib import import_module
from pathlib import Path


def main(module, function, *files):
    benchmark = getattr(import_module(f"benchmarks.{module}"), function)
    with tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch:
        print(json.dumps(benchmark(Path(scratch), *map(Path, files))))


if __name__ == "__main__":
    main(*sys.argv[1:])
