"""A dual-slope converter's parts of the reports."""

from dataclasses import replace

from adcsmith.design.adc_rows import ADC_PARTS

PARTS = replace(
    ADC_PARTS,
    how_it_works="It integrates its input for a fixed time, "
    "and counts how long a reference takes to undo that.",
)
