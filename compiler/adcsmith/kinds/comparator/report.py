"""A comparator's parts of the reports. A converter's rows show any target of the spec that it cannot have."""

from dataclasses import replace

from adcsmith.core.wording import si
from adcsmith.design.adc_rows import ACCURACY_ROWS, ADC_PARTS, YIELD_ROW
from adcsmith.design.parts import LESS, POWER_ROW, FigureRow

PARTS = replace(
    ADC_PARTS,
    figures=(
        *ACCURACY_ROWS,
        YIELD_ROW,
        FigureRow("Input noise", "comparator.noise_v", si("V rms"), headline=True),
        FigureRow("Offset from the layout", "comparator.offset_v", si("V")),
        FigureRow("Offset from mismatch", "comparator.offset_sigma_v", si("V rms")),
        FigureRow("Delay", "comparator.delay_s", si("s"), headline=True),
        FigureRow("Energy per decision", "comparator.energy_j", si("J"), headline=True),
        POWER_ROW,
    ),
    objectives={"noise_v": LESS, "delay_s": LESS, "energy_j": LESS, "area_um2": LESS},
)
