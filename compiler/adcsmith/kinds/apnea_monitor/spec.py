"""The keys of the apnea monitor."""

from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from adcsmith.blocks.amplifier.keys import require_tight_gates
from adcsmith.core.errors import InputError
from adcsmith.core.wording import with_prefix
from adcsmith.spec.keys import LOAD
from adcsmith.spec.model import CommonSpec, require_headroom
from adcsmith.spec.quantity import Quantity
from adcsmith.spec.sections import Corners, CostTargets, parse_temperatures

TIMER_BITS, EVENT_BITS = 10, 10
# The timer stops at its last count, so the threshold must come before that.
LEAST_TICKS, MOST_TICKS = 20, 2**TIMER_BITS - 2

_GAIN = Quantity("gain", ("db",), ("dB",), ("20 dB", "46 dB"), dimension=0)
_HYSTERESIS = Quantity("voltage", ("v",), ("mV",), ("25 mV", "150 mV"))
_HIGH_PASS = Quantity("frequency", ("hz",), ("mHz", "Hz"), ("5 mHz", "100 mHz"))
_SECONDS = ("s", "sec", "second", "seconds")
_THRESHOLD = Quantity("time", _SECONDS, ("s",), ("1 s", "100 s"))
_TICK = Quantity("time", _SECONDS, ("ms",), ("10 ms", "100 ms"))


class WornCorners(Corners):
    """Corners for the skin or a room, since the pseudo-resistors change tenfold in 20 °C."""

    temperature: Annotated[tuple[float, float], BeforeValidator(parse_temperatures)] = (15.0, 40.0)


class MonitorSpec(CommonSpec):
    """The spec of an apnea monitor.

    `hysteresis` is each way, at the amplifier's output. `threshold` is from one breath to the next.
    """

    gain: Annotated[float, BeforeValidator(_GAIN.parse)] = 46.0
    hysteresis: Annotated[float, BeforeValidator(_HYSTERESIS.parse)] = 0.05
    threshold: Annotated[float, BeforeValidator(_THRESHOLD.parse)] = 10.0
    timer_resolution: Annotated[float, BeforeValidator(_TICK.parse)] = 0.04
    high_pass: Annotated[float, BeforeValidator(_HIGH_PASS.parse)] = 0.02
    load: Annotated[float, BeforeValidator(LOAD.parse)] = 1e-12
    targets: CostTargets = CostTargets()
    corners: WornCorners = WornCorners()

    @property
    def threshold_ticks(self) -> int:
        return round(self.threshold / self.timer_resolution)

    @model_validator(mode="after")
    def _timer_holds_the_threshold(self) -> Self:
        require_tight_gates(self, self.high_pass)
        require_headroom(self, "the pseudo-resistors and the comparators at mid-supply")
        if not LEAST_TICKS <= self.threshold_ticks <= MOST_TICKS:
            ends = (with_prefix(n * self.timer_resolution, "s", 4) for n in (LEAST_TICKS, MOST_TICKS))
            raise InputError(
                f"at this timer_resolution the timer counts thresholds of {' to '.join(ends)}; "
                "change one or the other",
                key="threshold",
            )
        return self

    @property
    def description(self) -> str:
        return f"Apnea monitor on {self.process}, {self.threshold:g} s threshold, {self.supply:g} V"
