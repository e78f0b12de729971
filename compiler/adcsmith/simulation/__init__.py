"""Transistor-level simulation with ngspice."""
