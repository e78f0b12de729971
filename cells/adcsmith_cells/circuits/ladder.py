"""An R-2R ladder with its switches, and the C-3C divider that goes with it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from adcsmith_cells.circuits.coupling import Plates
from adcsmith_cells.circuits.matching import between_dummies
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, Resistor
from adcsmith_cells.process.model import Process

DIVIDER_FINGERS = 2
_REFERENCES = ("vrefp", "vrefn")


@dataclass(frozen=True)
class LadderSize:
    """From the lowest bit up, each bit's R is `series` by `series * spread` strips: the same ohms.

    Its switches have `fingers`. A row holds up to `row_strips`.
    """

    length: int
    spread: int
    series: tuple[int, ...]
    fingers: tuple[int, ...]
    row_strips: int
    switches: str

    @property
    def bits(self) -> int:
        return len(self.series)

    def strips(self, bit: int) -> int:
        return self.spread * self.series[bit] ** 2

    def unit(self, bit: int, name: str = "", a: str = "", b: str = "") -> Resistor:
        return Resistor(name, a, b, self.series[bit], self.length, self.series[bit] * self.spread)

    @property
    def taps(self) -> list[str]:
        return [*(f"tap{bit}" for bit in range(self.bits - 1)), "out"]

    def legs(self) -> list[tuple[int, str]]:
        """The bit of each and the end of its nets' names, from the top down to the termination."""
        return [*((bit, str(bit)) for bit in reversed(range(self.bits))), (0, "_end")]

    def units(self) -> list[Resistor]:
        units, taps = [], self.taps
        for bit, tag in self.legs():
            units.append(self.unit(bit, f"shin{tag}", f"drive{tag}", f"knee{tag}"))
            units.append(self.unit(bit, f"thigh{tag}", f"knee{tag}", taps[bit]))
            units += [self.unit(bit, f"rung{tag}", taps[bit], taps[bit - 1])] * (bit > 0)
        return units

    def rows(self) -> list[list[Resistor]]:
        rows: list[list[Resistor]] = []
        room = 0
        for unit in self.units():
            if unit.strips * unit.parallel > room:
                rows, room = [*rows, []], self.row_strips
            rows[-1].append(unit)
            room -= unit.strips * unit.parallel
        return rows


def ladder_switches(process: Process) -> dict[str, list[tuple[str, FetSize]]]:
    """For each kind, the flavour and one finger of the switches to the low and the high reference."""
    kinds = process.analog.ladder_switches
    return {kind: [(flavour, FetSize(*size)) for flavour, size in pair] for kind, pair in kinds.items()}


def ladder_net(net: str, side: str) -> str:
    """What the converter calls a net of that side's ladder."""
    return f"dac_{side}" if net == "out" else f"ladder_{side}/{net}"


def aux_net(comparator: str, side: str) -> str:
    """What is under the odd unit of that comparator's array."""
    other = "n" if side == "p" else "p"
    return {"upper": f"aux_{side}", "lower": f"aux_{other}"}.get(comparator, "vss")


def ladder(process: Process, size: LadderSize, name: str) -> Circuit:
    """A low `off<n>` puts bit n on `vrefp`, and a low `off_end` the termination."""
    controls = (*(f"off{bit}" for bit in reversed(range(size.bits))), "off_end")
    rails = (*_REFERENCES, "vdd", "vss")
    circuit = Circuit(name, ("out", *controls, *rails), rails=rails, one_column=True)
    circuit.sides = dict.fromkeys(("out", *controls), "bottom")
    for bit, tag in size.legs():
        for (flavour, finger), rail in zip(
            ladder_switches(process)[size.switches], ("vrefn", "vrefp"), strict=True
        ):
            fet = replace(finger, fingers=size.fingers[bit])
            circuit.fet(f"{rail}{tag}", process.fets[flavour], fet, d=f"drive{tag}", g=f"off{tag}", s=rail)
    _add_clamps(circuit, process, controls[:-1])
    # That pin may be tied to ground, and a checker drops a transistor that is wholly on one net.
    _add_clamps(circuit, process, controls[-1:], "drive_end")
    # Back and forth, so that each row starts where the one below it ends.
    for number, row in enumerate(size.rows()):
        circuit.devices += between_dummies(row[:: -1 if number % 2 else 1], f"row{number}")
    return circuit


def divider(process: Process, held: Plates, shared: Plates, switches: str, rises: bool, name: str) -> Circuit:
    """`prime` takes `aux` a whole reference from its rest. A `dump`, then a `share`, leaves a quarter.

    It rests on `vrefn` if it `rises`, and else on `vrefp`; so all its switches work near their own rail.
    """
    controls, rails = ("prime", "share", "dump"), ("vdd", "vss")
    circuit = Circuit(name, ("aux", *controls, *_REFERENCES, *rails), rails=rails, aspect=1.0)
    circuit.sides = dict.fromkeys(("aux", *controls, *_REFERENCES), "bottom")
    circuit.sensitive = ("aux",)
    near, far = (0, 1) if rises else (1, 0)
    references = ("vrefn", "vrefp")
    flavour, finger = ladder_switches(process)["regular"][far]
    circuit.fet("prime", process.fets[flavour], finger, d="aux", g="prime", s=references[far])
    # Of one size, so that each takes up the charge that the other gives off.
    flavour, finger = ladder_switches(process)[switches][near]
    model, size = process.fets[flavour], replace(finger, fingers=DIVIDER_FINGERS)
    circuit.fet("share", model, size, d="aux", g="share", s="store")
    circuit.fet("dump", model, size, d="store", g="dump", s=references[near])
    _add_clamps(circuit, process, controls)
    circuit.devices += [
        Capacitor("one", held[0], "aux", "vss", held[1]),
        Capacitor("three", shared[0], "store", "vss", shared[1]),
    ]
    return circuit


def _add_clamps(circuit: Circuit, process: Process, pins: Iterable[str], source: str = "vss") -> None:
    """Always off: their drains are the antenna diodes of small gates on long wires."""
    for pin in pins:
        circuit.fet(
            f"clamp_{pin}",
            process.fets["n"],
            FetSize(*process.analog.small_n),
            d=pin,
            g="vss",
            s=source,
        )
