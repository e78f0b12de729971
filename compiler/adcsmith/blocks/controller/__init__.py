"""The shared base of every kind's standard-cell logic."""
