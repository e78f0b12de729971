"""The interface of an operational transconductance amplifier."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from adcsmith.blocks.amplifier.bench import OtaBench
from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS, Duty, log_margin
from adcsmith.blocks.amplifier.estimate import Estimate, amplifier_wires, estimate
from adcsmith.blocks.amplifier.search import search_sizes
from adcsmith.blocks.amplifier.sizes import Freedoms, topology_of
from adcsmith.core.block import Block, Correction, Extracted, Feedback
from adcsmith.core.corner import TYPICAL, Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.ports import digital_input
from adcsmith.core.results import Result, metrics_of
from adcsmith.model.response import Response
from adcsmith_cells.netlist import Circuit
from adcsmith_cells.process import Process

_MOST_GATE_V = 1.2
TUNE_PORT = digital_input("Bandwidth and current, in proportion to this number plus one")
_OVERSHOOT = 0.03
# A larger miss is not an error of the tables, and no round fixes it.
_LARGEST_FIXABLE_MISS = 1.5


@dataclass(frozen=True)
class AmplifierKnobs:
    """An amplifier's knobs. `margins` is the extra margin on each target, in the units of `log_margin`."""

    margins: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Amplifier(Block):
    """An amplifier sized for `duty` with `pad_f` more load.

    Its pins are `vinp`, `vinn`, `vout`, `ibias` and the supplies. `estimate` assumes the expected wires.
    """

    duty: Duty
    pad_f: float
    process: Process
    knobs: AmplifierKnobs
    estimate: Estimate

    @property
    def bias_a(self) -> float:
        return self.estimate.sized.bias_a

    def schematic(self, name: str) -> Circuit:
        return replace(self.estimate.sized.circuit, name=name)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The figures from ngspice. Without a layout they come from the tables, at the typical corner."""
        if layout is None:
            return Result(TYPICAL, metrics_of("estimated", **self.estimate.figures))
        return Result(corner, metrics_of("simulated", **self.measure(corner, layout)[0]))

    def refine(self, feedback: Feedback) -> Iterator[Correction[AmplifierKnobs]]:
        """Raise each target's margin by its miss, at the typical corner or at a required one."""
        got = [(name, feedback.missed[name].got) for name in self.duty.targets if name in feedback.missed]
        got += [
            (each.rule, each.value) for each in feedback.findings("corners") if each.rule in self.duty.targets
        ]
        missed: dict[str, float] = {}
        for name, value in got:
            if value is not None:
                miss = -log_margin(AMPLIFIER_GOALS[name], self.duty.targets[name], value)
                missed[name] = max(miss, missed.get(name, 0.0))
        if missed and max(missed.values()) <= _LARGEST_FIXABLE_MISS:
            before = self.knobs.margins
            raised = {name: before.get(name, 0.0) + miss + _OVERSHOOT for name, miss in missed.items()}
            yield Correction(AmplifierKnobs({**before, **raised}), f"resized for {' and '.join(missed)}")

    def measure(self, corner: Corner, layout: Extracted) -> tuple[dict[str, float], Response]:
        return replace(self.bench(layout), corner=corner).measure(self.estimate.figures["slew_rate_v_per_s"])

    def bench(self, layout: Extracted) -> OtaBench:
        """The bench with the duty's own load, since any pads are in the layout's netlist."""
        controls = self.estimate.sized.controls
        return OtaBench(
            layout.netlist, layout.top, layout.pins, self.bias_a, controls, self.duty, self.process
        )

    def estimate_with(self, parasitics: Parasitics, prefix: str) -> Estimate:
        """The estimate from the tables with extracted wires. `prefix` precedes the inner nets' names."""
        sized = self.estimate.sized
        nets = amplifier_wires(sized.circuit, self.process)
        wires = {net: parasitics.total(prefix + net) or parasitics.total(net) for net in nets}
        for net in topology_of(self.duty).capacitor_nets:
            wires[net] -= sized.capacitor_f  # the plates are in the circuit already
        return estimate(sized, _padded(self.duty, self.pad_f), self.process, wires)

    def start_up_s(self, bias_pad_f: float) -> float:
        """A bound on how long the bias takes to charge its pad and every gate."""
        sizes = (fet.size for fet in self.estimate.nodal.fets)
        gates_um2 = sum(size.width * size.length * size.fingers * 1e-6 for size in sizes)
        return (self.process.fits.gate_c_per_um2 * gates_um2 + _MOST_GATE_V * bias_pad_f) / self.bias_a


def size_amplifier(
    duty: Duty,
    process: Process,
    knobs: AmplifierKnobs | None = None,
    pad_f: float = 0.0,
    start: Freedoms | None = None,
) -> Amplifier:
    """The lowest-power amplifier that meets its targets, or the nearest where they are out of reach."""
    knobs = knobs or AmplifierKnobs()
    found = search_sizes(
        _padded(duty, pad_f), process, tuple(knobs.margins.items()), tuple((start or {}).items())
    )
    return Amplifier(duty, pad_f, process, knobs, found)


def _padded(duty: Duty, pad_f: float) -> Duty:
    return replace(duty, load_f=duty.load_f + pad_f)
