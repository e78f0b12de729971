"""The SAR controller: RTL derived from the switching scheme, its gates, and what they cost."""

from adcsmith.logic.netlist import sar_logic

__all__ = ["sar_logic"]
