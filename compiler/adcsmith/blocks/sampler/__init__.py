"""Sampling switches."""
