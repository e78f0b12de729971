"""The apnea monitor's logic in Amaranth: a trimmed divider, the breath timer, the flag and its counter."""

from amaranth.hdl import Cat, Mux, Signal

from adcsmith.kinds.apnea_monitor.logic import EVENTS, INTERVAL, TRIM, MonitorPorts
from adcsmith.kinds.apnea_monitor.sizing import LEAST_COUNT
from adcsmith.logic.builder import Builder
from adcsmith_cells.process.logic import LogicLibrary


def monitor_controller(ports: MonitorPorts, library: LogicLibrary) -> Builder[MonitorPorts]:
    b = Builder(ports, library)
    m, pins = b.module, b.pins
    trim, interval, events = (Cat(pins[pin] for pin in reversed(bus)) for bus in (TRIM, INTERVAL, EVENTS))
    b.drive("run", pins["rst_n"] & pins["en"])
    b.drive("breath", b.gate("buffer", "breath_buffer", pins["decision"]))

    # Counting down, so that a new trim cannot make it miss its end.
    b.domain("fast", b.gate("buffer", "fast_clock", pins["osc"]), pins["rst_n"])
    left, beat = Signal(len(TRIM) + 1, name="left"), Signal(name="beat")
    m.d.fast += [
        left.eq(Mux(left == 0, trim + LEAST_COUNT - 1, left - 1)),
        beat.eq((left < LEAST_COUNT // 2) & (left != 0)),
    ]
    clock = b.gate("buffer", "clock", beat)
    b.drive("clk", b.gate("buffer", "clock_buffer", beat))
    b.domain("slow", clock, pins["rst_n"])

    # Two flip-flops against metastability. Out of reset all three say "not low", so no breath is made up.
    low, timer = Signal(3, name="low"), Signal(len(INTERVAL), name="timer")
    onset = low[2] & ~low[1]
    overdue = (timer == ports.threshold_ticks) & ~onset
    m.d.slow += [
        low.eq(Cat(~pins["decision"], low[:2])),
        timer.eq(Mux(onset, 1, timer + ~timer.all())),
        interval.eq(Mux(onset, timer, interval)),
        pins["valid"].eq(onset),
        pins["apnea"].eq(overdue | pins["apnea"] & ~onset),
        events.eq(events + (overdue & ~events.all())),
    ]
    return b
