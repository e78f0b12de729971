"""The SAR controller: RTL derived from the switching scheme, its gates, and what they cost."""

from adcsmith.logic.figures import LogicFigures, figures_before_layout, logic_figures
from adcsmith.logic.netlist import sar_logic

__all__ = ["LogicFigures", "figures_before_layout", "logic_figures", "sar_logic"]
