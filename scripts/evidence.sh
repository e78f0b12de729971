#!/usr/bin/env bash
# Rerun the builds and long checks whose inputs have changed, and write the figures of docs/results.md and
# the README. --help lists the options. With --tests first, run the slow tests on the same store instead.
source "$(dirname "$0")/environment.sh"

export ADCSMITH_EVIDENCE=${ADCSMITH_EVIDENCE:-$PWD/outputs/evidence/store}
if [ "${1:-}" = --tests ]; then
    exec scripts/test.sh -m slow "${@:2}"
fi

python=${ADCSMITH_PYTHON:-.venv/bin/python}
"$python" -c 'import adcsmith, psutil' 2>/dev/null || fail "the test packages are missing; run scripts/test.sh first"
# This checkout's source, whichever is installed.
export PYTHONPATH=$PWD/cells:$PWD/compiler:$PWD/tests
exec "$python" -m evidence "$@"
