"""Choosing a comparator from the tables, and what the chosen one achieves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import LEVEL, Dac
from adcsmith.core.parasitics import Parasitics
from adcsmith.kinds.sar.sizing.budget import Budget
from adcsmith.sizing.corners import Condition, Scaling
from adcsmith.sizing.tables import (
    COMMON_MODES,
    COUPLINGS,
    HEAVY_WIRES,
    KICKS,
    MISMATCHED,
    Table,
    comparator_sizes,
    look_up,
    read_table,
)
from adcsmith.sizing.wires import expected_wires, extracted_wire
from adcsmith_cells.circuits.comparator import ComparatorSize, comparator
from adcsmith_cells.process.model import Process

Source = Literal["simulated", "estimated", "assumed"]

# Covers wires heavier than expected, and the cold, which slows a transistor in weak inversion.
_DELAY_MARGIN = 1.3
# The tabulated sizes are twice the energy apart: a small excess is not worth the next.
_TOLERATED = 1.15
_MODE_SLACK, _HIGH_MODE = 0.07, 0.8


@dataclass(frozen=True)
class ComparatorFigures:
    """Typical corner, 27 °C. Tuples have one value for each of `common_modes_v`, a conversion's decisions.

    `offset_v` comes from unequal wires. Each row of `mismatch_v` is the offset from one sigma of an
    independent cause. `delay_s` is the slowest decision's; `energy_j` is each decision's, reset included.
    By `amplifying_s` after the clock, the comparator has put `kick_c` on each of its inputs.
    """

    common_modes_v: tuple[float, ...]
    noise_v: tuple[float, ...]
    offset_v: tuple[float, ...]
    mismatch_v: tuple[tuple[float, ...], ...]
    delay_s: float
    energy_j: tuple[float, ...]
    kick_c: tuple[float, ...]
    amplifying_s: tuple[float, ...]
    sources: Mapping[str, Source]

    @property
    def offset_sigma_v(self) -> float:
        return float(np.linalg.norm(self.mismatch_v, axis=0).max())

    def sigma_at_v(self, common_mode_v: float) -> float:
        """The offset's sigma at the decision nearest to that common mode."""
        nearest = np.argmin(np.abs(np.array(self.common_modes_v) - common_mode_v))
        return float(np.linalg.norm(self.mismatch_v, axis=0)[nearest])

    @property
    def drift_v(self) -> float:
        """One sigma of the offset's change during a conversion, which shows as DNL."""
        return float(np.linalg.norm(np.ptp(self.mismatch_v, axis=1)))


@lru_cache
def common_modes(dac: Dac) -> tuple[float, ...]:
    """The top plates' mean at each decision, as a share of the supply, for an input about mid-supply."""
    if not dac.differential:
        return (0.5,) * dac.steps
    ratio = dac.bridges[0].ratio if dac.bridges else 1
    weights = [plate.units / (ratio if plate.node == "sub" else 1) for plate in dac.plates]

    def mean_step(decisions: list[int]) -> float:
        steps = [LEVEL[plate.rail(decisions)] - LEVEL[plate.sampling] for plate in dac.plates]
        return float(np.average(steps, weights=weights))

    return tuple(LEVEL[dac.top_rest] + mean_step([0] * step) for step in range(dac.steps))


def comparator_table(size: ComparatorSize, supply_v: float, process: Process) -> Table:
    name = next(name for name, listed in comparator_sizes(process).items() if listed == size)
    return look_up(process, "comparators", name, supply_v)


def slow_delay_s(size: ComparatorSize, top_f: float, supply_v: float, process: Process) -> float:
    """The slowest decision in the slow corner. Kickback onto a small array pushes the input towards off."""
    table = comparator_table(size, supply_v, process)
    kicked = abs(table["kick_c"][-1]) / top_f / supply_v
    calm, pushed = table["slow_delay_s"]
    return float(_DELAY_MARGIN * calm * (pushed / calm) ** (kicked / KICKS[1]))


def gate_um2(size: ComparatorSize) -> float:
    return size.input.width * size.input.fingers * size.input.length * 1e-6


def choose_comparator(
    dac: Dac,
    budget: Budget,
    top_f: float,
    time_s: float,
    supply_v: float,
    process: Process,
    least_gate_um2: float = 0.0,
    corners: Sequence[Condition] = (),
) -> ComparatorSize | None:
    """The thriftiest that keeps the budget, or else the nearest to it. None if none decides in time.

    Those that also decide in time at all `corners` come first.
    """
    modes = common_modes(dac)
    polarity = "p" if min(modes) < min(COMMON_MODES["n"]) - _MODE_SLACK else "n"
    # At mid-supply, a low-threshold pair of either polarity conducts.
    either = polarity == "n" and max(modes) < max(COMMON_MODES["p"]) + _MODE_SLACK

    def cost(size: ComparatorSize) -> tuple[float, float, float, float]:
        slowing = max((Scaling(process, supply_v, each).comparator(size) for each in corners), default=1.0)
        late_s = max(slowing * slow_delay_s(size, top_f, supply_v, process) - time_s, 0.0)
        figures = expected_figures(size, dac, supply_v, process)
        noise = max(figures.noise_v) / budget.comparator_noise_v
        excess = max(_TOLERATED, noise, figures.drift_v / budget.drift_v)
        return max(least_gate_um2 - gate_um2(size), 0.0), late_s, excess, sum(figures.energy_j)

    needs = ["corners"] * bool(corners) + ["high"] * (max(modes) > _HIGH_MODE)
    sizes = [
        size
        for name, size in comparator_sizes(process, supply_v, needs).items()
        if name in read_table(process, "comparators")
        if size.polarity == polarity or (either and size.low_threshold)
    ]
    quick = [size for size in sizes if slow_delay_s(size, top_f, supply_v, process) <= time_s]
    return min(quick, key=cost, default=None)


def comparator_notes(figures: ComparatorFigures, budget: Budget) -> list[str]:
    notes = []
    if max(figures.noise_v) > _TOLERATED * budget.comparator_noise_v:
        notes.append(
            f"The best comparator for this rate has {max(figures.noise_v) / budget.lsb_v:.2f} LSB of noise, "
            f"above the {budget.comparator_noise_v / budget.lsb_v:.2f} LSB planned for it."
        )
    if figures.drift_v > _TOLERATED * budget.drift_v:
        notes.append(
            "As the common mode moves, the comparator's offset moves by "
            f"{figures.drift_v / budget.lsb_v:.2f} LSB (one sigma), which adds to a die's DNL. "
            "'switching: merged' holds the common mode still."
        )
    return notes


@lru_cache(maxsize=1024)
def expected_figures(size: ComparatorSize, dac: Dac, supply_v: float, process: Process) -> ComparatorFigures:
    """Before layout. Sizing asks for the same ones again and again."""
    return figures_of(size, dac, supply_v, process)


def figures_of(
    size: ComparatorSize,
    dac: Dac,
    supply_v: float,
    process: Process,
    parasitics: Parasitics | None = None,
    prefix: str = "",
) -> ComparatorFigures:
    """`prefix` comes before the comparator's own net names in `parasitics`."""
    table = comparator_table(size, supply_v, process)
    shares = common_modes(dac)
    expected = expected_wires(comparator(process, size), process)
    wires = dict(expected)
    if parasitics is not None:
        for net in expected:
            twin = {"_p": "_n", "_n": "_p"}.get(net[-2:])
            wires[net] = (
                extracted_wire(parasitics, prefix + net, twin and prefix + net[:-2] + twin) or wires[net]
            )

    def load(nets: list[str]) -> float:
        return sum(wires[net] for net in nets) / sum(expected[net] for net in nets)

    signal_load = load([f"{net}_{side}" for net in ("drain", "latch") for side in "pn"])

    def by_decision(figure: str, wire_load: float = signal_load, like: str = "") -> np.ndarray:
        order = np.argsort(COMMON_MODES[size.polarity])
        values = np.interp(shares, np.take(COMMON_MODES[size.polarity], order), table[figure][order])
        # Delay and energy grow in step with the wires; noise and offsets follow a power of them.
        heavy = abs(table[f"heavy_{like or figure}"] / table[like or figure][-1])
        if figure in ("delay_s", "energy_j"):
            return np.asarray(values * (1 + (heavy - 1) * (wire_load - 1) / (HEAVY_WIRES - 1)))
        return np.asarray(values * heavy ** (np.log(wire_load) / np.log(HEAVY_WIRES)))

    imbalance = _imbalance(parasitics, prefix) if parasitics else {}
    offset = np.zeros(len(shares))
    for name, farads in imbalance.items():
        if f"{name}_v_per_f" in table:
            offset += by_decision(f"{name}_v_per_f", like=f"{name.partition('_')[0]}_v_per_f") * farads
    return ComparatorFigures(
        common_modes_v=tuple(share * supply_v for share in shares),
        noise_v=tuple(by_decision("noise_v").tolist()),
        offset_v=tuple(offset.tolist()),
        mismatch_v=tuple(
            tuple(by_decision(f"{pair}_sigma_v").tolist())
            for pair in MISMATCHED
            if f"{pair}_sigma_v" in table
        ),
        delay_s=float(by_decision("delay_s").max()),
        energy_j=tuple(by_decision("energy_j", load(list(expected))).tolist()),
        kick_c=tuple(by_decision("kick_c").tolist()),
        amplifying_s=tuple(by_decision("amplifying_s").tolist()),
        sources={
            "noise_v": "estimated",
            "offset_v": "assumed" if parasitics is None else "estimated",
            "mismatch_v": "simulated",
            "kick_c": "simulated",
            "amplifying_s": "simulated",
            "delay_s": "simulated",
            "energy_j": "simulated",
        },
    )


def _imbalance(parasitics: Parasitics, prefix: str) -> dict[str, float]:
    """For each of `COUPLINGS`, how much more the `_p` side has than the `_n` side."""

    def net(name: str, mirrored: bool) -> str:
        if name == "clk":
            return "compare" if prefix else name
        if mirrored and name != "clk_n":
            name = name[:-1] + {"_p": "n", "_n": "p"}.get(name[-2:], name[-1])
        return prefix + name

    moving = {name: ends for name, ends in COUPLINGS.items() if ends[1] != "vss"}
    sides = []
    for mirrored in (False, True):
        farads = {
            name: parasitics.between(*(net(end, mirrored) for end in ends)) for name, ends in moving.items()
        }
        for own in ("drain", "latch", "middle"):
            listed = sum(farads[name] for name, ends in moving.items() if f"{own}_p" in ends)
            # What reaches this latch node from across is the other side's coupling.
            across = parasitics.between(net("latch_p", mirrored), net("drain_n", mirrored)) * (own == "latch")
            farads[own] = parasitics.total(net(f"{own}_p", mirrored)) - listed - across
        sides.append(farads)
    return {name: sides[0][name] - sides[1][name] for name in COUPLINGS}
