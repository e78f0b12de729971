"""Adaptive switching in gates. It must match `adcsmith.model.tracking.Tracker`."""

from amaranth.hdl import Cat, Mux, Signal, Value

from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.logic.builder import Builder
from adcsmith.model.tracking import QUIET_RUN


def track(b: Builder[Ports], code: Value) -> Value:
    """Whether the next conversion is reduced, from each new `code` and the one before it."""
    fine_bits = b.ports.dac.resolution - b.ports.dac.tracked_bits
    before = Cat(b.pins[pin] for pin in reversed(b.ports.word))
    fine, fine_before = code[:fine_bits], before[:fine_bits]
    run = Signal(range(QUIET_RUN + 1), name="quiet")
    reduced = run == QUIET_RUN
    extrapolated = (fine << 1) - fine_before
    stays = fine.any() & ~fine.all() & ~extrapolated[fine_bits:].any()
    counted = Mux(code[fine_bits:] == before[fine_bits:], run + 1, 1)
    b.module.d.result += run.eq(Mux(reduced, Mux(stays, run, 0), counted))
    return reduced
