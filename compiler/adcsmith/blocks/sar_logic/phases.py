"""The sampling and deciding phases: counted in clocks, or timed by the comparator."""

from dataclasses import dataclass

from amaranth.hdl import Mux, Signal, Value

from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.features import RELEASE_DELAYS
from adcsmith.logic.builder import Builder

# Delay cells for the references to release the plates, before the input is connected or a decision cleared.
CONNECT_DELAYS = 2


@dataclass(frozen=True)
class Phases:
    """The phase signals. A decision is taken while `pace` is low and `converting` high.

    `parked` stays high until the samplers are off.
    """

    pace: Value
    converting: Value
    parked: Value
    busy: Value


def clocked(b: Builder[Ports], last: Value) -> Phases:
    """Two clocks of sampling, then one for each decision. `last` is high when only one remains."""
    m, clk, rst_n = b.module, b.pins["clk"], b.pins["rst_n"]
    # (sampling, sampled) goes 00 idle, 10 and 11 sampling, 01 converting, then 10 or 00.
    sampling, sampled = Signal(name="sampling"), Signal(name="sampled")
    # Without `rst_n` here, a reset that takes 11 to 00 by way of 01 would fire the comparator.
    converting = sampled & ~sampling & rst_n
    # The clock gates are held shut by a high clock, and their enables change only then.
    tick = b.gate("or2", "tick", clk, converting & ~last)
    b.domain("phase", tick, rst_n)
    m.d.phase += [
        sampling.eq(Mux(sampling, ~sampled, b.pins["en"])),
        sampled.eq(sampling),
        b.pins["valid"].eq(converting),
    ]
    delayed = b.delayed("sampling", sampling, RELEASE_DELAYS)
    if b.ports.dac.samples_on_bottom:
        # High from the middle of the second sampling clock until sampling ends.
        late = Signal(name="late")
        early = b.gate("aoi32", "early", ~tick, sampled, sampling, late, sampling)
        m.d.comb += late.eq(~early)
        b.drive("sample", sampling & early)
        b.drive("sample_bottom", sampling & delayed[CONNECT_DELAYS])
    else:
        b.drive("sample", sampling)
    return Phases(clk, converting, sampling | delayed[-1], sampling | sampled)


def self_timed(b: Builder[Ports], finished: Value, skipped: Value) -> Phases:
    """One clock of sampling, and one in which each `done` sets off the next decision, a delay later."""
    sampling, sampled = Signal(name="sampling"), Signal(name="sampled")
    b.domain("phase", b.pins["clk"], b.pins["rst_n"])
    b.module.d.phase += [
        sampling.eq(~sampling & b.pins["en"]),
        sampled.eq(sampling),
        b.pins["valid"].eq(sampled),
    ]
    on_bottom = b.ports.dac.samples_on_bottom
    delayed = b.delayed("sampling", sampling, RELEASE_DELAYS * (1 + on_bottom))
    parked = sampling | delayed[-1]
    b.drive("sample", sampling)
    if on_bottom:
        b.drive("sample_bottom", delayed[RELEASE_DELAYS])
    # The first decision waits behind the same line as the others.
    line = b.delayed("done", b.pins["done"] | skipped | parked, b.ports.features.delay_cells)
    return Phases(line[-1], sampled & ~finished & b.pins["rst_n"], parked, parked | sampled)
