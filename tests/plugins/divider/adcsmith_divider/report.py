"""The divider's parts of the reports."""

from adcsmith.core.wording import si
from adcsmith.design.parts import LESS, POWER_ROW, WORST_CORNER_ROW, FigureRow, ReportParts

PARTS = ReportParts(
    figures=(FigureRow("Output", "measured.output_v", si("V"), headline=True), POWER_ROW, WORST_CORNER_ROW),
    objectives={"power_w": LESS, "area_um2": LESS},
    columns={"output_v": ("Output", si("V"))},
)
