"""From a spec to transistor and capacitor sizes, and what those sizes achieve."""

from adcsmith.sizing.converter import plan_sar
from adcsmith.sizing.plan import SarPlan

__all__ = ["SarPlan", "plan_sar"]
