"""The interface of an operational transconductance amplifier."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from adcsmith.blocks.amplifier.bench import OtaBench
from adcsmith.blocks.amplifier.duty import AMPLIFIER_GOALS, Duty, log_margin
from adcsmith.blocks.amplifier.estimate import Estimate, amplifier_wires, estimate, estimate_at
from adcsmith.blocks.amplifier.search import search_sizes
from adcsmith.blocks.amplifier.sizes import Freedoms, topology_of
from adcsmith.blocks.amplifier.slewing import with_stepped_slew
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
    """An amplifier's knobs. `margins` is the extra margin on each target, in the units of `log_margin`.

    `corner_margins` is the same at the other corners, and `start` is where the search over those begins.
    """

    margins: Mapping[str, float] = field(default_factory=dict)
    corner_margins: Mapping[str, float] = field(default_factory=dict)
    start: Freedoms | None = None


@dataclass(frozen=True, eq=False)
class Amplifier(Block):
    """An amplifier sized for `duty` with `pad_f` more load.

    Its pins are `vinp`, `vinn`, `vout`, `ibias` and the supplies. `estimate` assumes the expected wires.
    If it is sized `for_corners`, its slew rate comes from a step; otherwise from the bias currents.
    """

    duty: Duty
    pad_f: float
    process: Process
    knobs: AmplifierKnobs
    choice: Freedoms
    estimate: Estimate
    for_corners: bool = False

    @property
    def loaded_duty(self) -> Duty:
        return _padded(self.duty, self.pad_f)

    @property
    def meets_targets(self) -> bool:
        """Whether the tables give every target at the typical corner."""
        return all(self._margin(name, self.estimate.figures) >= 0 for name in self.duty.targets)

    @property
    def bias_a(self) -> float:
        return self.estimate.sized.bias_a

    def schematic(self, name: str) -> Circuit:
        return replace(self.estimate.sized.circuit, name=name)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        """The figures from ngspice. Without a layout they come from the tables."""
        if layout is None:
            return Result(corner, metrics_of("estimated", **self.figures_at(corner, self.estimate)))
        return Result(corner, metrics_of("simulated", **self.measure(corner, layout)[0]))

    def figures_at(self, corner: Corner, typical: Estimate) -> dict[str, float]:
        """The tables' figures at a corner, with the wires of `typical`; none without an operating point."""
        duty, process = self.loaded_duty, self.process
        if (found := typical if corner == TYPICAL else estimate_at(corner, typical, duty, process)) is None:
            return {}
        figures = (with_stepped_slew(found, duty, process) if self.for_corners else found).figures
        # The tables hold mismatch for the typical corner only.
        return {
            name: value for name, value in figures.items() if corner == TYPICAL or name != "offset_sigma_v"
        }

    def refine(self, feedback: Feedback) -> Iterator[Correction[AmplifierKnobs]]:
        """Raise each target's margin by its typical miss, and by the tables' error where a corner fails.

        A corner that the tables fail too is left: the search has done what it can there.
        """
        margins, corner_margins = dict(self.knobs.margins), dict(self.knobs.corner_margins)
        missed: dict[str, float] = {}
        for name, wanted in self.duty.targets.items():
            if name in feedback.missed and (got := feedback.missed[name].got) is not None:
                missed[name] = -log_margin(AMPLIFIER_GOALS[name], wanted, got)
                margins[name] = margins.get(name, 0.0) + missed[name] + _OVERSHOOT
        if max(missed.values(), default=0.0) > _LARGEST_FIXABLE_MISS:
            return
        for name, error in self._corner_errors(feedback):
            missed[name] = error
            corner_margins[name] = max(corner_margins.get(name, 0.0), error + _OVERSHOOT)
        if missed:
            knobs = AmplifierKnobs(margins, corner_margins, self.choice)
            yield Correction(knobs, f"resized for {' and '.join(missed)}")

    def _corner_errors(self, feedback: Feedback) -> Iterator[tuple[str, float]]:
        """Each target that a corner misses against the tables' word, and by how much they were wrong."""
        for each in feedback.findings("corners"):
            if each.rule in self.duty.targets and each.corner and each.value is not None:
                expected = self.figures_at(each.corner, self.estimate)
                if expected and (margin := self._margin(each.rule, expected)) >= 0:
                    error = margin - log_margin(
                        AMPLIFIER_GOALS[each.rule], self.duty.targets[each.rule], each.value
                    )
                    if error <= _LARGEST_FIXABLE_MISS:
                        yield each.rule, error

    def _margin(self, target: str, figures: Mapping[str, float]) -> float:
        goal = AMPLIFIER_GOALS[target]
        return log_margin(goal, self.duty.targets[target], figures[goal.metric])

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
        return estimate(sized, self.loaded_duty, self.process, wires)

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
    """The lowest-power amplifier that meets its targets at the typical corner, or else the nearest."""
    knobs = knobs or AmplifierKnobs()
    choice, found = search_sizes(
        _padded(duty, pad_f), process, tuple(knobs.margins.items()), tuple((start or {}).items())
    )
    return Amplifier(duty, pad_f, process, knobs, choice, found)


def _padded(duty: Duty, pad_f: float) -> Duty:
    return replace(duty, load_f=duty.load_f + pad_f)
