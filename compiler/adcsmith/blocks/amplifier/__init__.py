"""Operational transconductance amplifiers."""
