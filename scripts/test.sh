#!/usr/bin/env bash
# Set up .venv and the programs that the tests use, then run the tests. Arguments go to pytest.
source "$(dirname "$0")/environment.sh"

missing=()
for program in klayout ngspice iverilog netgen-lvs chromium; do
    command -v "$program" >/dev/null || missing+=("$program")
done
command -v sta >/dev/null || missing+=(opensta)
[ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"

install_adcsmith '.[test]'
.venv/bin/adcsmith doctor --fetch
exec .venv/bin/python -m pytest "$@"
