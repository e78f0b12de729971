"""Capacitance extraction of a traced layout, and the netlist that carries it."""

from adcsmith.extract.capacitance import extract_capacitance
from adcsmith.extract.netlist import pex_netlist

__all__ = ["extract_capacitance", "pex_netlist"]
