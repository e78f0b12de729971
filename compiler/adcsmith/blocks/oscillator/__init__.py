"""On-chip clocks."""
