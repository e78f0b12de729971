"""An apnea monitor's parts of the reports."""

from collections.abc import Sequence

from adcsmith.core.wording import si
from adcsmith.design.amplifier_rows import AMPLIFIER_COLUMNS, BAND_ROWS, GAIN_ROW, NOISE_ROW
from adcsmith.design.parts import LESS, POWER_ROW, WORST_CORNER_ROW, FigureRow, ReportParts


def _span(pair: Sequence[float]) -> str:
    return f"{pair[0]:.2f} to {pair[1]:.2f} s"


PARTS = ReportParts(
    figures=(
        GAIN_ROW,
        *BAND_ROWS,
        FigureRow("Hysteresis, each way", "measured.hysteresis_v", si("V"), headline=True),
        FigureRow("Oscillator", "measured.oscillator_hz", si("Hz")),
        FigureRow("Trim", "timer.trim", str),
        FigureRow("Timer tick", "timer.tick_s", si("s")),
        FigureRow("Apnea threshold", "timer.threshold_s", "{:.2f} s".format, headline=True),
        FigureRow("Threshold, any die untrimmed", "timer.untrimmed_s", _span),
        FigureRow("Threshold, trimmed in place", "timer.trimmed_s", _span),
        FigureRow("Threshold, drift once trimmed", "timer.drift_s", _span),
        NOISE_ROW,
        POWER_ROW,
        WORST_CORNER_ROW,
    ),
    objectives={"power_w": LESS, "area_um2": LESS},
    columns={
        **AMPLIFIER_COLUMNS,
        "hysteresis_v": ("Hysteresis", si("V")),
        "oscillator_hz": ("Oscillator", si("Hz")),
    },
)
