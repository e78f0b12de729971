"""What every kind's standard-cell logic shares."""
