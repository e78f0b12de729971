"""The base of the latched comparators, for a converter's top plates or any clocked decision."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from adcsmith.blocks.comparator.family import Member, size_of, table_of
from adcsmith.blocks.comparator.figures import (
    COMMON_MODES,
    KICKS,
    SMALL_INPUT_V,
    ComparatorFigures,
    tabulated_figures,
)
from adcsmith.blocks.comparator.offset_bench import OffsetBench
from adcsmith.blocks.comparator.role import Comparator, ComparatorKnobs
from adcsmith.blocks.comparator.spread import NO_SHIFT, Shifts, Spread, delay_ratio, most_alike
from adcsmith.core.block import Extracted, parasitics_of
from adcsmith.core.checks import Check
from adcsmith.core.corner import SLOW, TYPICAL, Corner
from adcsmith.core.parasitics import Parasitics
from adcsmith.core.registries import topology
from adcsmith.core.results import Result, metrics_of
from adcsmith.model.prediction import Floats
from adcsmith.sizing.scaling import Scaling
from adcsmith.sizing.tables import Table, read_table, serves
from adcsmith.sizing.wires import expected_wires
from adcsmith_cells.circuits.comparator.latch import ComparatorSize
from adcsmith_cells.process import Process

_DELAY_MARGIN = 1.1  # for the error of interpolating between rows and supplies
_ANTENNA_GROWTH = 1.5


@dataclass(frozen=True)
class LatchedComparator(Comparator):
    """A latched comparator in its circuit. `common_modes` are its decisions', as shares of the supply.

    `source_f` is the capacitance that takes each input's kickback. With `done` it has an output that signals
    a decision. Its benches run at `clock_hz`. Its pins are `inp`, `inn`, `clk`, `outp`, `outn` and the
    supplies. Its size is the share `growth` of the way from its row to the next of the family.
    """

    growth: float = 0.0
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
        return size_of(self._member)

    @property
    def table(self) -> Table:
        return table_of(self._member, self.supply_v)

    @property
    def gate_um2(self) -> float:
        size = self.size.input
        return size.width * size.fingers * size.length * 1e-6

    @cached_property
    def slow_delay_s(self) -> float:
        """The longest delay in the slow corner, with a usual layout's wires.

        Kickback onto a small array lowers the input pair's drive.
        """
        kicked = abs(self.table["kick_c"][-1]) / self.source_f / self.supply_v
        unkicked_s, kicked_s = self.table["slow_delay_s"]
        tabulated_s = unkicked_s * (kicked_s / unkicked_s) ** (kicked / KICKS[1])
        return float(_DELAY_MARGIN * tabulated_s * self._wire_slowdown(self.figures()))

    def figures(self, parasitics: Parasitics | None = None, prefix: str = "") -> ComparatorFigures:
        """The figures at the typical corner. `prefix` precedes the comparator's net names in `parasitics`."""
        if parasitics is None:
            return _expected_figures(self._bare)
        return self._figures(parasitics, prefix)

    def figures_at(
        self,
        corner: Corner,
        shifts_v: Shifts = NO_SHIFT,
        parasitics: Parasitics | None = None,
        prefix: str = "",
    ) -> ComparatorFigures:
        """The figures at a corner, with the common modes moved by the worse of `shifts_v`."""
        if parasitics is None:
            return _expected_figures_at(self._bare, corner, shifts_v)
        return self._figures_at(corner, shifts_v, parasitics, prefix)

    def _figures_at(
        self, corner: Corner, shifts_v: Shifts, parasitics: Parasitics | None, prefix: str
    ) -> ComparatorFigures:
        there_v = self.supply_v * corner.supply_share
        there = replace(self, supply_v=there_v).figures(parasitics, prefix)
        typical = self.figures(parasitics, prefix)

        def ratios(figure: str) -> Floats:
            return self._member.blend(lambda row: self._spread(row, corner).ratios(figure))

        # Past its table's lowest supply, the energy still falls with the square of it.
        tabulated_v = np.clip(there_v, *self._supply_ends_v)
        energy_j = ratios("energy_j") * there.energy_j * (there_v / tabulated_v) ** 2
        delays_s = self._delays_s(corner, shifts_v, typical)
        mismatch_v = (
            ratios(f"{pair}_sigma_v") * row
            for pair, row in zip(self.mismatched_pairs, there.mismatch_v, strict=True)
        )
        return replace(
            there,
            noise_v=tuple((ratios("noise_v") * there.noise_v).tolist()),
            mismatch_v=tuple(tuple(row.tolist()) for row in mismatch_v),
            energy_j=tuple(energy_j.tolist()),
            delays_s=tuple(delays_s.tolist()),
            amplifying_s=tuple((delays_s / typical.delays_s * typical.amplifying_s).tolist()),
        )

    def regeneration_s(self, figures: ComparatorFigures, corner: Corner) -> Floats:
        """The time that each decision saves when its input is e times larger."""

        def share(row: str) -> Floats:
            spread = self._spread(row, corner)
            return spread.values("regeneration_s") / spread.values("delay_s")

        return np.asarray(self._member.blend(share) * figures.delays_s)

    def unresolved_v(self, figures: ComparatorFigures, corner: Corner, times_s: ArrayLike) -> Floats:
        """The input below which each decision is not taken within its time, for the `figures` at `corner`."""
        late_s = np.array(figures.delays_s) - times_s
        gains = np.minimum(
            late_s / self.regeneration_s(figures, corner), np.log(self.supply_v / SMALL_INPUT_V)
        )
        return np.asarray(SMALL_INPUT_V * np.exp(gains))

    def offset_per_supply(self, parasitics: Parasitics | None = None, prefix: str = "") -> float:
        """The change of the last decision's offset per volt of supply: the layout's own, and one sigma."""
        low_v, high_v = np.clip(self.supply_v * np.array([0.95, 1.05]), *self._supply_ends_v).tolist()
        low, high = (replace(self, supply_v=volts).figures(parasitics, prefix) for volts in (low_v, high_v))
        random_v = np.linalg.norm(np.subtract(high.mismatch_v, low.mismatch_v)[:, -1])
        return float(abs(high.offset_v[-1] - low.offset_v[-1]) + random_v) / (high_v - low_v)

    def evaluate(self, corner: Corner, layout: Extracted | None) -> Result:
        delay_s = self.longest_delay_s(corner, NO_SHIFT, parasitics_of(layout))
        return Result(corner, metrics_of("estimated", delay_s=delay_s))

    def longest_delay_s(
        self,
        corner: Corner,
        shifts_v: Shifts = NO_SHIFT,
        parasitics: Parasitics | None = None,
        prefix: str = "",
    ) -> float:
        """The time to allow for any decision, margin included."""
        wires = self.figures(parasitics, prefix).delay_s / self.figures().delay_s if parasitics else 1.0
        return self.slow_delay_s * wires * self._delay_ratio(corner, shifts_v, SLOW)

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
            self.process.fits,
            self.common_modes,
            self.supply_v,
            parasitics,
            prefix,
        )

    def _wire_slowdown(self, figures: ComparatorFigures) -> float:
        """The slowest decision's delay over that with the table's wires."""
        modes, delays_s = COMMON_MODES[self.size.polarity], self.table["delay_s"]
        order = np.argsort(modes)
        return figures.delay_s / float(
            np.interp(self.common_modes, np.take(modes, order), delays_s[order]).max()
        )

    def _delays_s(self, corner: Corner, shifts_v: Shifts, typical: ComparatorFigures) -> Floats:
        """Each decision's delay.

        With the input pair fully on, it follows the gates' delay. The rest is the pair's, as at mid-supply.
        """
        scale, tabulated_s = Scaling(self.process, self.supply_v, corner), self.table["delay_s"]
        at_rail = scale.of("logic", "gate_s", TYPICAL)
        at_middle = self._delay_ratio(corner, shifts_v, TYPICAL)
        delays_s, wires = np.array(typical.delays_s), self._wire_slowdown(typical)
        weak = np.clip(
            (delays_s / wires - tabulated_s.min()) / (tabulated_s[-1] - tabulated_s.min() + 1e-15), 0, 1
        )
        weak[np.argmax(delays_s)] = 1
        return np.asarray(delays_s * at_rail ** (1 - weak) * at_middle**weak)

    def _delay_ratio(self, corner: Corner, shifts_v: Shifts, against: Corner) -> float:
        given = (self.supply_v, corner, shifts_v, against)
        return float(self._member.blend(lambda row: delay_ratio(self.process, row, *given)))

    def _spread(self, row: str, corner: Corner) -> Spread:
        alike = most_alike(self.process, row, self.supply_v, self.process.analog.comparator_spreads)
        return Spread(self.process, alike, self.common_modes, corner)

    @cached_property
    def _member(self) -> Member:
        return Member(self.process, self.row, self.growth)

    @cached_property
    def _bare(self) -> Self:
        """The comparator without what its figures do not depend on, as a key for caches."""
        return type(self)(self.row, self.process, self.supply_v, self.growth, self.common_modes)

    @property
    def _supply_ends_v(self) -> tuple[float, float]:
        supplies_v = self.process.analog.comparators[self.row].supplies_v
        return supplies_v[0], supplies_v[-1]


def tabulated_comparator(process: Process, row: str, supply_v: float) -> LatchedComparator:
    """A row of the process's table, as the topology that it names."""
    made: type[LatchedComparator] = topology("comparator", process.analog.comparators[row].topology)
    return made(row, process, supply_v)


def tabulated_comparators(
    process: Process, supply_v: float, uses: Collection[str]
) -> list[LatchedComparator]:
    """The comparators that serve a supply.

    Some serve only one of the `uses`: `corners`, a `high` common mode, or a `calm` kickback.
    """
    return [
        tabulated_comparator(process, name, supply_v)
        for name, row in process.analog.comparators.items()
        if serves(row.supplies_v, supply_v) and row.only_for in (None, *uses)
        if name in read_table(process, "comparators")
    ]


@lru_cache(maxsize=1024)  # sizing asks for the same ones again and again
def _expected_figures(comparator: LatchedComparator) -> ComparatorFigures:
    return comparator._figures(None, "")


@lru_cache(maxsize=4096)
def _expected_figures_at(
    comparator: LatchedComparator, corner: Corner, shifts_v: Shifts
) -> ComparatorFigures:
    return comparator._figures_at(corner, shifts_v, None, "")
