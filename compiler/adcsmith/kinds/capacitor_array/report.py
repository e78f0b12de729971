"""A capacitor array's parts of the reports."""

from dataclasses import replace

from adcsmith.design.adc_rows import ADC_PARTS
from adcsmith.design.parts import LESS

PARTS = replace(ADC_PARTS, objectives={"inl_lsb": LESS, "area_um2": LESS})
