"""The sampling and deciding phases: counted in clocks, timed by the comparator, or both."""

from dataclasses import dataclass, replace

from amaranth.hdl import Mux, Signal, Value

from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.blocks.sar_logic.features import RELEASE_DELAYS
from adcsmith.logic.builder import Builder

# Delay cells for the references to release the plates, before the input is connected or a decision cleared.
CONNECT_DELAYS = 2


@dataclass(frozen=True)
class Phases:
    """The phase signals. A decision is taken while `pace` is low and `converting` high.

    `parked` stays high until the samplers are off. `over` is high for a while once the decisions are no
    longer needed.
    """

    pace: Value
    converting: Value
    parked: Value
    busy: Value
    over: Value


def clocked(b: Builder[Ports], last: Value) -> Phases:
    """Two clocks of sampling, then one for each decision. `last` is high when only one remains."""
    sampling, sampled, converting, tick = _sequencer(b, last)
    delayed = b.delayed("sampling", sampling, RELEASE_DELAYS)
    if b.ports.dac.samples_on_bottom:
        # High from the middle of the second sampling clock until sampling ends.
        late = Signal(name="late")
        early = b.gate("aoi32", "early", ~tick, sampled, sampling, late, sampling)
        b.module.d.comb += late.eq(~early)
        b.drive("sample", sampling & early)
        b.drive("sample_bottom", sampling & delayed[CONNECT_DELAYS])
    else:
        b.drive("sample", sampling)
    # `last` bridges the moment between the end of the decisions and the rise of `valid`.
    busy = sampling | sampled | last
    return Phases(b.pins["clk"], converting, sampling | delayed[-1], busy, b.pins["valid"])


def self_timed(b: Builder[Ports], finished: Value, skipped: Value) -> Phases:
    """One clock of sampling, and one in which each `done` sets off the next decision, a delay later."""
    sampling, sampled = Signal(name="sampling"), Signal(name="sampled")
    b.domain("phase", b.pins["clk"], b.pins["rst_n"])
    b.module.d.phase += [
        sampling.eq(~sampling & b.pins["en"]),
        sampled.eq(sampling),
        b.pins["valid"].eq(sampled),
    ]
    return _loop(b, sampling, sampled, finished, skipped)


def burst(b: Builder[Ports], finished: Value, skipped: Value) -> Phases:
    """The clocks and the sampling instant of `clocked`, around the decisions of `self_timed`.

    It samples for only the last half clock, so that a bootstrap capacitor need not last long either.
    """
    m, clk, rst_n, steps = b.module, b.pins["clk"], b.pins["rst_n"], b.ports.dac.steps
    count = Signal(range(steps), name="count")
    last = count == steps - 1
    sampling, sampled, converting, _ = _sequencer(b, last)
    b.domain("counter", b.gate("or2", "count_tick", clk, ~converting), rst_n)
    m.d.counter += count.eq(Mux(last, 0, count + 1))

    # Half a clock behind `sampled`.
    trailing = Signal(name="trailing")
    b.domain("falling", ~clk, rst_n)
    m.d.falling += trailing.eq(sampled)
    # Each gate's enable changes only while the clock holds it shut.
    if b.ports.dac.samples_on_bottom:
        armed = Signal(name="armed")
        m.d.falling += armed.eq(sampling & ~sampled)
        pulse, started = b.gate("nor2", "pulse", ~clk, ~armed), sampled & trailing
    else:
        pulse, started = b.gate("nor2", "pulse", clk, ~(sampling & sampled)), converting
    # The plates stay where the decisions left them until the next sample, which saves them a move.
    return replace(
        _loop(b, pulse, started, finished, skipped), busy=sampling | sampled | trailing, over=pulse
    )


def _sequencer(b: Builder[Ports], last: Value) -> tuple[Value, Value, Value, Value]:
    """The states of the synchronous protocol: `sampling`, `sampled`, `converting`, and their clock."""
    clk, rst_n = b.pins["clk"], b.pins["rst_n"]
    # (sampling, sampled) goes 00 idle, 10 and 11 sampling, 01 converting, then 10 or 00.
    sampling, sampled = Signal(name="sampling"), Signal(name="sampled")
    # Without `rst_n` here, a reset that takes 11 to 00 by way of 01 would fire the comparator.
    converting = sampled & ~sampling & rst_n
    # The clock gates are held shut by a high clock, and their enables change only then.
    tick = b.gate("or2", "tick", clk, converting & ~last)
    b.domain("phase", tick, rst_n)
    b.module.d.phase += [
        sampling.eq(Mux(sampling, ~sampled, b.pins["en"])),
        sampled.eq(sampling),
        b.pins["valid"].eq(converting),
    ]
    return sampling, sampled, converting, tick


def _loop(b: Builder[Ports], sampling: Value, started: Value, finished: Value, skipped: Value) -> Phases:
    """The self-timed decisions, which run from the fall of `sampling` while `started` is high."""
    on_bottom = b.ports.dac.samples_on_bottom
    delayed = b.delayed("sampling", sampling, RELEASE_DELAYS * (1 + on_bottom))
    parked = sampling | delayed[-1]
    b.drive("sample", sampling)
    if on_bottom:
        b.drive("sample_bottom", delayed[RELEASE_DELAYS])
    # The first decision waits behind the same line as the others.
    pace = late = b.delayed("done", b.pins["done"] | skipped | parked, b.ports.features.delay_cells)[-1]
    for stage in range(b.ports.features.quick_cells):
        pace = b.gate("or2", f"quick{stage}", pace, late)
    converting = started & ~finished & b.pins["rst_n"]
    return Phases(pace, converting, parked, parked | started | finished, b.pins["valid"])
