"""The optional parts of the controller: channel selection, serial output, and the clock's divider."""

from amaranth.hdl import Cat, Signal, Value

from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.logic.builder import Builder


def select_channel(b: Builder[Ports], parked: Value) -> None:
    """Add the channel decoder. Its switch opens after the sampler's, so that its charge misses the sample."""
    address = Cat(b.pins[pin] for pin in reversed(b.ports.address))
    for pin, channel in b.ports.selects.items():
        b.drive(pin, b.gate("buffer", f"{pin}_buffer", parked & (address == channel)))


def serial_output(b: Builder[Ports]) -> None:
    """Add the serial output. `valid` puts the MSB on `sdo`; each later fall of `sclk` brings the next bit."""
    shifted = Signal(range(len(b.ports.word)), name="shifted")
    b.domain("serial", ~b.pins["sclk"], b.pins["rst_n"] & ~b.pins["valid"])
    b.module.d.serial += shifted.eq(shifted + 1)
    b.drive("sdo", Cat(b.pins[pin] for pin in b.ports.word).bit_select(shifted, 1))


def divide_clock(b: Builder[Ports], busy: Value) -> None:
    """Add the clock divider, and stop the oscillator when idle.

    It is a ripple divider, since its first stages take most of its energy.
    """
    clock = b.pins["osc"]
    for stage in range(b.ports.features.divider_stages):
        half = Signal(name=f"half{stage}")
        b.domain(f"divider{stage}", clock, b.pins["rst_n"])
        b.module.d[f"divider{stage}"] += half.eq(~half)
        clock = half
    # `clk` leaves the converter, so the divider gets a load of its own.
    b.drive("clk", b.gate("buffer", "clock_buffer", clock))
    b.drive("run", b.pins["rst_n"] & (b.pins["en"] | busy))
