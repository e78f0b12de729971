"""Sweeps: predicting many designs from one file, building some, and storing the results."""
