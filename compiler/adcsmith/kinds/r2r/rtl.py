"""The R-2R converter's controller in Amaranth. Each decision toggles `go`, and so starts the next step."""

from amaranth.hdl import Cat, Mux, Signal, Value

from adcsmith.blocks.sar_logic.features import RELEASE_DELAYS
from adcsmith.kinds.r2r.logic import LadderPorts
from adcsmith.logic.builder import Builder
from adcsmith_cells.process.logic import LogicLibrary

_GAP_DELAYS = 3  # between one switch turning off and the next turning on


def ladder_controller(ports: LadderPorts, library: LogicLibrary) -> Builder[LadderPorts]:
    b = Builder(ports, library)
    m, pins = b.module, b.pins
    sampling, holding, second, third = (Signal(name=n) for n in ("sampling", "holding", "second", "third"))
    clock = b.gate("buffer", "clock", pins["clk"])
    b.domain("phase", clock, pins["rst_n"])
    m.d.phase += [
        sampling.eq(pins["en"] & ~sampling & (~holding | third)),
        holding.eq(sampling | holding & ~third),
        second.eq(holding & ~second & ~third),
        third.eq(second),
        pins["valid"].eq(third),
    ]
    later = b.delayed("sampling", sampling, RELEASE_DELAYS + _GAP_DELAYS)
    keep = b.gate("buffer", "keep", holding)
    taken, decided = _steps(b, keep)
    busy = holding & ~taken[-1]
    awake = b.gate("buffer", "awake", busy & ~later[-1])
    b.drive("sample", sampling)
    b.drive("sample_bottom", sampling | later[RELEASE_DELAYS])
    b.drive("enable", sampling | later[RELEASE_DELAYS] | busy)
    b.drive("connect", awake)

    trying = [before & ~own for before, own in zip((awake, *taken), taken, strict=False)]
    b.drive("go", awake & Cat(trying[::2]).any())
    b.drive("compare", pins["settled"])
    b.drive("flush", b.gate("buffer", "flush_buffer", pins["go"] ^ pins["flushed"]))
    # Asleep, all of a ladder's switches are on one reference.
    for place, pin in enumerate(ports.bits):
        step, lower = divmod(place, ports.bits_per_step)
        _both_ways(b, pin, awake & (decided[place] if lower else decided[place] | trying[step]))
    if ports.bits_per_step == 2:
        flush_later = b.delayed("flush", pins["flush"], _GAP_DELAYS)[-1]
        settling = ~pins["flush"] & ~flush_later
        _both_ways(b, "prime", awake & settling & ~taken[0])
        # Not `taken`, which would let it share before the first dump.
        dumped = Signal(name="dumped")
        b.domain("dumping", ~pins["flushed"], keep)
        m.d.dumping += dumped.eq(keep)
        _both_ways(b, "share", ~awake | settling & dumped)
        _both_ways(b, "dump", ~awake | pins["flush"] & flush_later)

    b.domain("result", clock)
    word = Cat(pins[pin] for pin in ports.word)
    m.d.result += word.eq(Mux(third, Cat(decided), word))
    return b


def _steps(b: Builder[LadderPorts], keep: Value) -> tuple[list[Value], list[Value]]:
    """The signal that ends each step, and the decided bits, MSB first."""
    m, pins, ports = b.module, b.pins, b.ports
    found = []
    # An edge's phase detectors are at rest from before `flushed` turns to it, so its clock cannot glitch.
    for edge, turn in (("rose", pins["flushed"]), ("fell", ~pins["flushed"])):
        done = Cat(~(pins[f"{name}_{edge}_p"] & pins[f"{name}_{edge}_n"]) for name in ports.slices).all()
        b.domain(edge, b.gate("buffer", f"all_{edge}", done & turn), keep)
        above = {name: ~pins[f"{name}_{edge}_p"] for name in ports.slices}
        lower = [Mux(above["top"], above["upper"], above["lower"])] if ports.bits_per_step == 2 else []
        found.append((edge, [above["top"], *lower]))
    taken: list[Value] = []
    decided: list[Value] = []
    for step in range(ports.steps):
        (edge, answers), over = found[step % 2], Signal(name=f"taken{step}")
        m.d[edge] += over.eq(taken[-1] if taken else keep)
        b.domain(f"step{step}", over, keep)
        for answer in answers:
            decided.append(Signal(name=f"decided{len(decided)}"))
            m.d[f"step{step}"] += decided[-1].eq(answer)
        taken.append(over)
    return taken, decided


def _both_ways(b: Builder[LadderPorts], pin: str, level: Value) -> None:
    """Drive a pin and its complement, each through a buffer, so that no logic gate sees a long antenna."""
    for name, value in ((pin, level), (f"{pin}_n", ~level)):
        b.drive(name, b.gate("buffer", f"{name}_buffer", value))
