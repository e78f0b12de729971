"""The mid-rail dual-slope converter."""
