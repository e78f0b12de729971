"""A SAR converter's parts of the reports."""

from dataclasses import replace

from adcsmith.design.adc_rows import ADC_PARTS
from adcsmith.kinds.sar.diagrams import block_diagram, timing_diagram

PARTS = replace(
    ADC_PARTS,
    diagrams={"Block diagram": block_diagram, "Timing": timing_diagram},
    how_it_works="It samples its input on capacitors, and finds the result by successive approximation.",
)
