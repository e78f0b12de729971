"""A latched comparator's figures at each decision, from its table and its wires."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from adcsmith.core.parasitics import Parasitics
from adcsmith.core.results import Source
from adcsmith.sizing.tables import Table
from adcsmith.sizing.wires import extracted_wire
from adcsmith_cells.process.analog import Polarity
from adcsmith_cells.process.fits import Fits

# Common modes, as shares of the supply: from the rail that turns the input pair on, to the middle.
COMMON_MODES = {"p": (0.0, 0.125, 0.25, 0.5), "n": (1.0, 0.75, 0.5)}
# Where the slowest decision is timed: at mid-supply, and pushed this far towards off by its own kickback.
KICKS = (0.0, 0.06)
# Capacitances inside a comparator that give it an offset unless the other side has as much. The first three
# stand for all static nets.
COUPLINGS = {
    "drain": ("drain_p", "vss"),
    "latch": ("latch_p", "vss"),
    "middle": ("middle_p", "vss"),
    **{f"{net}_{to}": (f"{net}_p", to) for net in ("drain", "latch") for to in ("clk", "clk_n", "tail")},
    "drain_latch": ("drain_p", "latch_p"),
    "drain_across": ("drain_p", "latch_n"),
    "latch_won": ("latch_p", "won_p"),
}
_SIGNAL_NETS = ("drain_p", "drain_n", "latch_p", "latch_n")
HEAVY_WIRES = 2.0
SMALL_INPUT_V = 1e-4


@dataclass(frozen=True)
class ComparatorFigures:
    """A comparator's figures at one corner.

    Tuples have one value for each of `common_modes_v`, a conversion's decisions. `offset_v` comes from
    unequal wires. Each row of `mismatch_v` is the offset from one sigma of an independent cause. `delays_s`
    are for an input of `SMALL_INPUT_V`; `energy_j` includes the reset. By `amplifying_s` after the clock,
    the comparator has put `kick_c` on each of its inputs.
    """

    common_modes_v: tuple[float, ...]
    noise_v: tuple[float, ...]
    offset_v: tuple[float, ...]
    mismatch_v: tuple[tuple[float, ...], ...]
    delays_s: tuple[float, ...]
    energy_j: tuple[float, ...]
    kick_c: tuple[float, ...]
    amplifying_s: tuple[float, ...]
    sources: Mapping[str, Source]

    @property
    def delay_s(self) -> float:
        """The slowest decision's delay."""
        return max(self.delays_s)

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


def tabulated_figures(
    table: Table,
    polarity: Polarity,
    pairs: Sequence[str],
    expected: Mapping[str, float],
    fits: Fits,
    shares: Sequence[float],
    supply_v: float,
    parasitics: Parasitics | None = None,
    prefix: str = "",
) -> ComparatorFigures:
    """The figures at common modes that are `shares` of the supply. `pairs` are those whose mismatch counts.

    `expected` are the wires that the table assumes. `prefix` comes before their names in `parasitics`;
    without those, the wires are a usual layout's.
    """
    wires = {
        net: farads * (fits.comparator_signal_wires if net in _SIGNAL_NETS else fits.comparator_other_wires)
        for net, farads in expected.items()
    }
    if parasitics is not None:
        for net in expected:
            twin = {"_p": "_n", "_n": "_p"}.get(net[-2:])
            wires[net] = (
                extracted_wire(parasitics, prefix + net, twin and prefix + net[:-2] + twin) or wires[net]
            )

    def load(nets: Sequence[str]) -> float:
        return sum(wires[net] for net in nets) / sum(expected[net] for net in nets)

    signal_load = load(_SIGNAL_NETS)

    def by_decision(figure: str, wire_load: float = signal_load, like: str = "") -> np.ndarray:
        order = np.argsort(COMMON_MODES[polarity])
        values = np.interp(shares, np.take(COMMON_MODES[polarity], order), table[figure][order])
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
        mismatch_v=tuple(tuple(by_decision(f"{pair}_sigma_v").tolist()) for pair in pairs),
        delays_s=tuple(by_decision("delay_s").tolist()),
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
    """For each of `COUPLINGS`, the capacitance on the `_p` side less that on the `_n` side."""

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
