#!/usr/bin/env bash
# Set up .venv and the programs that the tests use, then run the tests. Arguments go to pytest.
# With CI=true, a missing program or fixture fails its tests instead of skipping them.
source "$(dirname "$0")/environment.sh"

missing=()
for program in klayout ngspice iverilog netgen-lvs chromium; do
    command -v "$program" >/dev/null || missing+=("$program")
done
command -v sta >/dev/null || missing+=(opensta)
[ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"

install_adcsmith '.[test]'
use_recent_magic
# One process needs newer programs than Debian 12 has. They go into adcsmith's cache, not into the system.
.venv/bin/adcsmith doctor --fetch --fetch-programs
# A file's tests share its builds, so each file stays on one worker.
exec .venv/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile "$@"
