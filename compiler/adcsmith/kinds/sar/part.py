"""The base of the kinds that are one block of a SAR converter, built alone."""

from collections.abc import Sequence
from functools import cached_property

from adcsmith.core.goals import Goal
from adcsmith.design.adc_rows import ADC_GOALS
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import Design
from adcsmith.kinds.sar.limits import CAUSES
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.kinds.sar.sizing.refusals import plan_sar
from adcsmith.kinds.sar.spec import Spec


class SarPart(Design[Spec]):
    """A block that is sized as part of the whole converter that its spec describes."""

    @cached_property
    def plan(self) -> SarPlan:
        return plan_sar(self.spec, self.process)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.plan.notes

    @property
    def goals(self) -> Sequence[Goal]:
        return ADC_GOALS

    def sizes(self) -> dict[str, float]:
        return {"unit_f": self.plan.cdac.unit_f, "bridge_f": self.plan.cdac.bridge_f}

    def limit(self, target: str, assessment: Assessment, area_um2: float | None) -> str:
        return "the block's own size" if target == "area" else CAUSES["parasitics"]
