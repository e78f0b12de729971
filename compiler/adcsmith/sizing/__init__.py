"""From a spec to transistor and capacitor sizes, and what those sizes achieve."""

from adcsmith.sizing.plan import SarPlan, plan_sar

__all__ = ["SarPlan", "plan_sar"]
