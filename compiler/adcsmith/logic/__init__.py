"""The SAR controller: RTL derived from the switching scheme, its gates, and what they cost."""

from adcsmith.logic.features import Features
from adcsmith.logic.figures import LogicFigures, logic_figures
from adcsmith.logic.netlist import sar_logic
from adcsmith.logic.tables import delay_cell_s

__all__ = ["Features", "LogicFigures", "delay_cell_s", "logic_figures", "sar_logic"]
