#!/usr/bin/env bash
# Set up .venv and build the example converter. Arguments go to `adcsmith build`.
source "$(dirname "$0")/environment.sh"

install_adcsmith .
say "Building specs/sar10.yaml"
.venv/bin/adcsmith build specs/sar10.yaml "$@"
say "To use the adcsmith command yourself: source .venv/bin/activate"
