"""A time-domain comparator that decides on both edges of its clock."""

from itertools import pairwise

from adcsmith_cells.circuits.matching import between_dummies
from adcsmith_cells.netlist import Circuit, FetSize, Resistor
from adcsmith_cells.process.model import Process

# Each falls when its side's line is the first to rise, or the first to fall.
VERDICTS = ("rose_p", "rose_n", "fell_p", "fell_n")
LOAD, HALF_TAIL = Resistor("load", "vdd", "amp", 3, 36_000), Resistor("tail", "sink", "vss", 1, 36_000)

_INPUT, _STAGE = FetSize(4000, 1500, 2), FetSize(3000, 1000)
_BALLAST, _STAGES = FetSize(4000, 3000), 2
_RAILS = ("vdd", "vss")


def _both(net: str) -> tuple[str, str]:
    return f"{net}_p", f"{net}_n"


def _fixed_sizes(process: Process) -> list[FetSize]:
    sizes = process.analog
    return [FetSize(*size) for size in (sizes.small_n, sizes.small_p, sizes.weak, sizes.footer)]


def time_comparator(process: Process, name: str) -> Circuit:
    """An edge of `compare` runs down two lines. The `p` line is the quicker if `in_p` is below `in_n`.

    Ahead of them is a pair on the resistors of `amplifier_loads`. While `boost` is high it is closed on
    itself, which stores its offset on the inputs. `flush` forces the slower line to complete.
    """
    analog, digital = (*_both("in"), *_both("amp")), ("compare", "flush", "enable", *VERDICTS)
    circuit = Circuit(name, (*analog, "sink", "boost", *digital, *_RAILS), rails=_RAILS)
    circuit.sides = {pin: "left" if pin.endswith("p") else "right" for pin in (*analog, *VERDICTS)}
    circuit.sides |= {
        "sink": "top",
        "boost": "top",
        "flush": "bottom",
        "enable": "bottom",
        "compare": "bottom",
    }
    nmos, low_n, pmos = (process.fets[flavour] for flavour in ("n", "n_low", "p_low"))
    small_n, small_p, weak, footer = _fixed_sizes(process)

    def inverter(out: str, gate: str, row: str = "gates") -> None:
        circuit.pair(f"{out}_down", nmos, small_n, d=_both(out), g=_both(gate), s="vss", row=row)
        circuit.pair(f"{out}_up", pmos, small_p, d=_both(out), g=_both(gate), s="vdd", row=row)

    def phase_detector(out: str, line: str) -> None:
        """A latch for the first to rise. Its filter shows nothing until the two sides have parted."""
        first, stack, won = (_both(f"{out}_{net}") for net in ("first", "stack", "won"))
        circuit.pair(f"{out}_arrive", nmos, small_n, d=stack, g=_both(line), s="vss", row=out)
        circuit.pair(f"{out}_cross", nmos, small_n, d=first, g=first[::-1], s=stack, row=out)
        circuit.pair(f"{out}_keep", pmos, small_p, d=first, g=first[::-1], s="vdd", row=out)
        circuit.pair(f"{out}_clear", pmos, small_p, d=first, g=_both(line), s="vdd", row=out)
        circuit.pair(f"{out}_filter", pmos, small_p, d=won, g=first, s=first[::-1], row=out)
        circuit.pair(f"{out}_quiet", nmos, small_n, d=won, g=first, s="vss", row=out)
        inverter(out, f"{out}_won", out)

    phase_detector("fell", "fallen")
    phase_detector("rose", "risen")
    for gate, out in pairwise(("sharp", "risen", "fallen")):
        inverter(out, gate)
    last = _both(f"stage{_STAGES - 1}")
    circuit.pair("sharp_up", pmos, _STAGE, d=_both("sharp"), g=last, s="vdd", row="stages")
    circuit.pair("sharp_down", low_n, weak, d=_both("sharp"), g=last, s="vss", row="stages")
    # A stage is slow to fall, so odd and even ones take turns. A shared footer would share their charge too.
    for stage in range(_STAGES):
        node, foot = _both(f"stage{stage}"), _both(f"foot{stage}")
        before = _both(f"stage{stage - 1}") if stage else "compare"
        circuit.pair(f"stage{stage}_up", pmos, _STAGE, d=node, g=before, s="vdd", row="stages")
        circuit.pair(f"stage{stage}_down", low_n, small_n, d=node, g=before, s=foot, row="stages")
        circuit.pair(f"flush{stage}", low_n, small_n, d=foot, g="flush", s="vss", row="stages")
        circuit.pair(f"footer{stage}", low_n, footer, d=foot, g=_both("amp"), s="vss", row="footers")
        # Without it, a stage would fall by sharing its charge with the footer's channel.
        circuit.pair(f"ballast{stage}", low_n, _BALLAST, d="vss", g=node, s="vss", row="ballast")
    circuit.pair("enable", low_n, small_n, d="tail", g="enable", s="sink", row="footers")
    circuit.pair("input", nmos, _INPUT, d=_both("amp"), g=_both("in"), s="tail", row="input")
    circuit.pair("zero", nmos, small_n, d=_both("in"), g="boost", s=_both("amp"), row="zero")
    # The axis has room for one pin at each end. The others stand still while the lines run.
    for pin in ("flush", "enable", "sink"):
        del circuit.mirrored[pin]
    return circuit


def amplifier_loads(name: str) -> Circuit:
    """One side's load, and its half of the tail."""
    circuit = Circuit(name, ("amp", "sink", *_RAILS), [*between_dummies([HALF_TAIL, LOAD], "loads")])
    circuit.sides = {"amp": "right", "sink": "top", "vdd": "bottom", "vss": "bottom"}
    return circuit
