"""Clocked differential comparators."""
