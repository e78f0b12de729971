#!/usr/bin/env bash
# Build the wheel, install it outside the checkout, and build a converter with it. Run setup.sh first.
source "$(dirname "$0")/environment.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
site_packages() { "$1/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'; }

say "Building and installing the wheel"
.venv/bin/python -m pip wheel --quiet --no-deps --wheel-dir "$scratch" .
.venv/bin/python -m venv --without-pip "$scratch/venv"
.venv/bin/python -m pip --python "$scratch/venv/bin/python" install --quiet --no-deps "$scratch"/adcsmith-*.whl
# Borrow the dependencies from .venv. Python does not follow the .pth files there, so the checkout stays unseen.
site_packages .venv >"$(site_packages "$scratch/venv")/dependencies.pth"

cd "$scratch"
unset PYTHONPATH
venv/bin/python -c '
import sys, adcsmith, adcsmith_cells
for package in adcsmith, adcsmith_cells:
    assert package.__file__.startswith(sys.prefix), f"{package.__file__} is not from the wheel"'
printf 'process: sky130\nresolution: 6\nswitching: monotonic\ndac: binary\n' >sar6.yaml
venv/bin/adcsmith build sar6.yaml
for file in sar6.gds sar6.v sar6.lef datasheet.html report.json; do
    [ -s "outputs/sar6/$file" ] || fail "the wheel's build wrote no $file"
done
