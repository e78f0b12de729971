"""The figures of docs/results.md and the README, from builds and long checks. Run `scripts/evidence.sh`."""
