"""Recorded signals, and what a converter makes of them. docs/signals.md describes it."""
