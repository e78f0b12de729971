"""The dual-slope controller in Amaranth: a Gray counter, a register, and four phases."""

from amaranth.hdl import Cat, Mux, Signal, Value

from adcsmith.kinds.dual_slope.logic import SlopePorts
from adcsmith.logic.builder import Builder
from adcsmith_cells.process.logic import LogicLibrary


def _gray(number: int) -> int:
    return number ^ number >> 1


def _binary(gray: Value) -> Value:
    return Cat(gray[bit:].xor() for bit in range(len(gray)))


def slope_controller(ports: SlopePorts, library: LogicLibrary) -> Builder[SlopePorts]:
    """The controller's RTL. Each switch has a flip-flop of its own, so none can glitch."""
    b, phases = Builder(ports, library), ports.phases
    m, decision = b.module, b.pins["decision"]
    clock = b.gate("buffer", "clock", b.pins["clk"])
    b.domain("main", clock, b.pins["rst_n"])
    b.domain("data", clock)
    # The comparator is fired by each rising edge, and its answer is read on the next.
    b.drive("compare", b.gate("buffer", "strobe", clock))
    names = (
        "resetting",
        "integrating",
        "holding",
        "returning",
        "flowing",
        "released",
        "low",
        "high",
        "reference",
        "positive",
    )
    resetting, integrating, holding, returning, flowing, released, low, high, reference, positive = (
        Signal(name=name) for name in names
    )
    count, magnitude = (Signal(phases.resolution - 1, name=name) for name in ("count", "magnitude"))

    ends = Mux(resetting | holding, count == _gray(phases.pause - 1), count == _gray(phases.slope - 1))
    idle, finished = ~(resetting | released), returning & ends
    following = _binary(count) + 1
    uncrossed = returning & flowing & ((decision == positive) | (count == 0))
    integrates = Mux(ends, resetting, integrating)
    chooses = holding & (count == _gray(2))
    latest = Mux(uncrossed, count, magnitude)
    m.d.main += [
        count.eq(Mux(ends | idle, 0, following[:-1] ^ following[1:-1])),
        resetting.eq(Mux(idle | finished, b.pins["en"], resetting & ~ends)),
        integrating.eq(integrates),
        holding.eq(Mux(ends, integrating, holding)),
        returning.eq(Mux(ends, holding, returning)),
        released.eq(resetting & ends | released & ~finished),
        flowing.eq(integrates | Mux(ends, holding, uncrossed)),
        reference.eq((chooses | reference) & ~finished),
        low.eq((chooses & positive | low) & ~finished),
        high.eq((chooses & ~positive | high) & ~finished),
        b.pins["valid"].eq(finished),
    ]
    word = Cat(b.pins[pin] for pin in reversed(ports.word))
    # The count runs up from mid-scale for one polarity, and down for the other.
    result = Cat(_binary(latest) ^ (~positive).replicate(len(latest)), positive)
    m.d.data += [
        positive.eq(Mux(holding & (count == _gray(1)), decision, positive)),
        magnitude.eq(latest),
        word.eq(Mux(finished, result, word)),
    ]
    for pin, level in (("short", ~released), ("flow", flowing), ("from_input", ~reference)):
        b.drive(pin, level)
        b.drive(f"{pin}_n", ~level)
    b.drive("from_low", low)
    b.drive("from_high_n", ~high)
    return b
