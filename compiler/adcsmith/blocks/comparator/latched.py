"""The base of the latched comparators, for a converter's top plates or any clocked decision."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from typing import ClassVar

from adcsmith.blocks.comparator.figures import KICKS, ComparatorFigures, tabulated_figures
from adcsmith.blocks.comparator.offset_bench import OffsetBench
from adcsmith.blocks.comparator.role import Comparator, ComparatorKnobs
from adcsmith.core.block import Extracted
from adcsmith.core.checks import Check
from adcsmith.core.corner import Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.registries import topology
from adcsmith.core.results import Result, metrics_of
from adcsmith.sizing.scaling import Scaling
from adcsmith.sizing.tables import read_table, serves
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.comparator.latch import ComparatorSize
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process import Process

# Covers wires heavier than expected, and the cold, which slows a transistor in weak inversion.
_DELAY_MARGIN = 1.3
_ANTENNA_GROWTH = 1.5
_PARTS = ("input", "tail", "latch", "load", "reset", "logic_n", "logic_p")


@dataclass(frozen=True)
class LatchedComparator(Comparator):
    """A latched comparator in its circuit. `common_modes` are its decisions', as shares of the supply.

    `source_f` is the capacitance that takes each input's kickback. With `done` it has an output that signals
    a decision. Its benches run at `clock_hz`. Its pins are `inp`, `inn`, `clk`, `outp`, `outn` and the
    supplies.
    """

    common_modes: tuple[float, ...] = (0.5,)
    source_f: float = math.inf
    done: bool = False
    clock_hz: float = 1e6
    knobs: ComparatorKnobs = field(default_factory=ComparatorKnobs)

    topic: ClassVar[str] = "comparators"
    # For characterisation: the differential nets that carry the signal, without `_p` and `_n`; the pairs
    # whose mismatch gives an offset; and those of them that amplify, each with its output net.
    signal_nets: ClassVar[tuple[str, ...]]
    mismatched_pairs: ClassVar[tuple[str, ...]]
    amplifying_pairs: ClassVar[Mapping[str, str]]
    first_window_s: ClassVar[float]  # about the time that a decision takes at the core supply

    @property
    def size(self) -> ComparatorSize:
        return _size(self.process, self.row)

    @property
    def gate_um2(self) -> float:
        size = self.size.input
        return size.width * size.fingers * size.length * 1e-6

    @property
    def slow_delay_s(self) -> float:
        """The longest delay in the slow corner. Kickback onto a small array lowers the input pair's drive."""
        kicked = abs(self.table["kick_c"][-1]) / self.source_f / self.supply_v
        unkicked_s, kicked_s = self.table["slow_delay_s"]
        return float(_DELAY_MARGIN * unkicked_s * (kicked_s / unkicked_s) ** (kicked / KICKS[1]))

    def figures(self, parasitics: Parasitics | None = None, prefix: str = "") -> ComparatorFigures:
        """The figures at the typical corner. `prefix` precedes the comparator's net names in `parasitics`."""
        if parasitics is None:
            return _expected_figures(type(self)(self.row, self.process, self.supply_v, self.common_modes))
        return self._figures(parasitics, prefix)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        scale = Scaling(self.process, self.supply_v, corner).of(self._corner_row(), "delay_s")
        return Result(corner, metrics_of("estimated", delay_s=self.slow_delay_s * scale))

    def with_larger_gates(self) -> ComparatorKnobs:
        """The knobs for an input net that breaks an antenna rule, and that no diode may load."""
        return replace(self.knobs, least_gate_um2=_ANTENNA_GROWTH * self.gate_um2)

    def benches(self, alone: Extracted) -> Mapping[str, Callable[[], Check]]:
        """The `offset` check: the offset's sigma over many dies, against the model's."""
        bench = OffsetBench(alone.netlist, alone.top, alone.pins, self.supply_v, self.clock_hz, self.process)
        return {"offset": partial(bench.check, self.figures(alone.parasitics).sigma_at_v(self.supply_v / 2))}

    def is_at_rest(self, last_change_v: float) -> bool:
        """Whether a bench may stop, given how far the input pair's drains still moved near its end."""
        return True

    def _figures(self, parasitics: Parasitics | None, prefix: str) -> ComparatorFigures:
        wires = expected_wires(replace(self, done=False).schematic("comparator"), self.process)
        return tabulated_figures(
            self.table,
            self.size.polarity,
            self.mismatched_pairs,
            wires,
            self.common_modes,
            self.supply_v,
            parasitics,
            prefix,
        )

    def _corner_row(self) -> str:
        """The row of the most similar comparator among the few that are simulated over the corners."""
        rows, size = self.process.analog.comparators, self.size
        alike = [
            name
            for name, row in rows.items()
            if f"comparator:{name}" in read_table(self.process, "corners")
            and serves(row.supplies_v, self.supply_v)
            and (row.polarity, row.low_threshold) == (size.polarity, size.low_threshold)
        ]
        nearest = min(alike, key=lambda name: abs(_size(self.process, name).input.length - size.input.length))
        return f"comparator:{nearest}"


def tabulated_comparator(process: Process, row: str, supply_v: float) -> LatchedComparator:
    """A row of the process's table, as the topology that it names."""
    made: type[LatchedComparator] = topology("comparator", process.analog.comparators[row].topology)
    return made(row, process, supply_v)


def tabulated_comparators(
    process: Process, supply_v: float, uses: Collection[str]
) -> list[LatchedComparator]:
    """The comparators that serve a supply.

    Some serve only one of the `uses`: `corners` or `high` common mode.
    """
    return [
        tabulated_comparator(process, name, supply_v)
        for name, row in process.analog.comparators.items()
        if serves(row.supplies_v, supply_v) and row.only_for in (None, *uses)
        if name in read_table(process, "comparators")
    ]


@cache
def _size(process: Process, name: str) -> ComparatorSize:
    row = process.analog.comparators[name]
    fets = {part: FetSize(*getattr(row, part)) for part in _PARTS}
    return ComparatorSize(row.polarity, **fets, low_threshold=row.low_threshold, low_latch=row.low_latch)


@lru_cache(maxsize=1024)  # sizing asks for the same ones again and again
def _expected_figures(comparator: LatchedComparator) -> ComparatorFigures:
    return comparator._figures(None, "")
