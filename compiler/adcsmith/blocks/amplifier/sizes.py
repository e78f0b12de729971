"""From gm/ID and lengths to an amplifier's transistors.

A `Choice` has one whole number for each freedom. Widths follow from the currents that the bandwidth asks for.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product

from adcsmith.blocks.amplifier.duty import Duty
from adcsmith.sizing.plates import mim_plates
from adcsmith.sizing.transistors import transistors
from adcsmith_cells.circuits.ota import TUNING, FoldedCascode, TwoStage, folded_cascode, two_stage
from adcsmith_cells.netlist import Circuit, FetSize
from adcsmith_cells.process.model import Process

Choice = Mapping[str, int]

# gm/ID as a share of its peak, from strong inversion to weak.
SHARES = (0.2, 0.28, 0.36, 0.44, 0.52, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97)
RATIOS = (1, 2, 3, 4, 6, 8, 12, 16)
# Below this, leakage when hot would rival the bias.
LEAST_BIAS_A = 5e-9
_CURRENT_STEP, _MILLER_STEP = 2 ** (1 / 16), 2 ** (1 / 4)
_CASCODE_DROP_V, _DROP_STEP_V = 0.14, 0.03
_SELF_LOAD_F, _LEAST_MILLER_F, _BALLAST_F = 20e-15, 30e-15, 50e-15
_MOST_FINGERS = 400


@dataclass(frozen=True)
class Sized:
    """`volts` is a guess at the operating point. `controls` are the levels of the tuning pins."""

    circuit: Circuit
    bias_a: float
    controls: Mapping[str, bool]
    volts: Mapping[str, float]
    capacitor_f: float


@dataclass(frozen=True)
class Topology:
    """Each of the `freedoms` has its first value, its least and its most."""

    freedoms: Mapping[str, tuple[int, int, int]]
    size: Callable[[Choice, Duty, Process], Sized]


def _groups(**firsts: tuple[int, int]) -> dict[str, tuple[int, int, int]]:
    lengths = {f"{group}_length": (length, 0, 6) for group, (length, _) in firsts.items()}
    return lengths | {f"{group}_level": (level, 0, len(SHARES) - 1) for group, (_, level) in firsts.items()}


class _Sizer:
    def __init__(self, choice: Choice, process: Process) -> None:
        self.choice, self.table = choice, transistors(process)

    def _inversion(self, group: str, flavour: str) -> tuple[int, float, float]:
        length = self.table.lengths[self.choice[f"{group}_length"]]
        return length, *self.table.inversion(flavour, length, SHARES[self.choice[f"{group}_level"]])

    def tail_a(self, duty: Duty, flavour: str, charged_f: float) -> float:
        """What the bandwidth asks for, or the slew rate, and the chosen excess."""
        gm = 2 * math.pi * duty.targets["bandwidth"] * charged_f
        needed_a = max(
            2 * gm / self._inversion("input", flavour)[2], duty.targets.get("slew_rate", 0.0) * charged_f
        )
        return float(max(needed_a, LEAST_BIAS_A) * _CURRENT_STEP ** self.choice["excess"])

    def fet(self, group: str, flavour: str, amperes: float, step: int = 2) -> FetSize:
        """With a multiple of `step` fingers."""
        length, density, _ = self._inversion(group, flavour)
        narrow, wide = self.table.widths
        needed = 1e3 * amperes / density
        width = wide if needed > 0.8 * step * wide else narrow
        return FetSize(width, length, min(step * max(round(needed / width / step), 1), _MOST_FINGERS))

    def diode(self, flavour: str, amperes: float, volts: float) -> FetSize:
        """A small one that drops that much."""
        sizes = (FetSize(*each) for each in product(self.table.widths, self.table.lengths[1:], (1, 2, 3)))
        return min(
            sizes,
            key=lambda size: (
                abs(self.table.gate_v(flavour, size, amperes) - volts)
                + 2e-10 * size.width * size.length * size.fingers
            ),
        )


def _folded_cascode(choice: Choice, duty: Duty, process: Process) -> Sized:
    sizer, ratio, supply_v = _Sizer(choice, process), RATIOS[choice["ratio"]], duty.supply_v
    gate_v = sizer.table.gate_v
    ballast = mim_plates(_BALLAST_F * 2 ** (choice["ballast"] / 2), process)[0] if choice["ballast"] else None
    ballast_f = ballast.capacitance(process) if ballast else 0.0
    bias_a = max(sizer.tail_a(duty, "n_low", duty.load_f + ballast_f + _SELF_LOAD_F) / ratio, LEAST_BIAS_A)
    source_ratio = max(round(ratio * (1 + choice["fold"] / 8)), 1)
    pair_a, branch_a = ratio * bias_a / 2, (source_ratio - ratio / 2) * bias_a
    upper, lower = sizer.fet("upper", "p_low", branch_a), sizer.fet("lower", "n_low", branch_a)
    upper_drop_v, lower_drop_v = (
        _CASCODE_DROP_V + _DROP_STEP_V * choice[f"{side}_drop"] for side in ("upper", "lower")
    )
    upper_v, lower_v = (
        gate_v("p_low", upper, branch_a, 1) + upper_drop_v,
        gate_v("n_low", lower, branch_a, 1) + lower_drop_v,
    )
    size = FoldedCascode(
        input=sizer.fet("input", "n_low", pair_a),
        sink=sizer.fet("sink", "n", bias_a, 1),
        source=sizer.fet("source", "p_low", bias_a, 1),
        upper=upper,
        lower=lower,
        load=sizer.fet("load", "n", branch_a),
        upper_lift=sizer.diode("p_low", bias_a, upper_v),
        lower_lift=sizer.diode("n", bias_a, lower_v),
        tail_ratio=ratio,
        source_ratio=source_ratio,
        ballast=ballast,
    )
    volts = {
        "ibias": gate_v("n", size.sink, bias_a),
        "mirror": gate_v("n", size.load, branch_a),
        "source_gate": supply_v - gate_v("p_low", size.source, bias_a),
        "upper_gate": supply_v - upper_v,
        "lower_gate": lower_v,
        "tail": max(supply_v / 2 - gate_v("n_low", size.input, pair_a, 2), 0.05),
        **dict.fromkeys(("fold_l", "fold_r"), supply_v - upper_drop_v),
        **dict.fromkeys(("foot_l", "foot_r"), lower_drop_v),
    }
    return Sized(folded_cascode(process, size), bias_a, {}, volts, ballast_f)


def _two_stage(choice: Choice, duty: Duty, process: Process) -> Sized:
    sizer, ratio, supply_v = _Sizer(choice, process), RATIOS[choice["ratio"]], duty.supply_v
    gate_v, steps = sizer.table.gate_v, duty.code + 1
    miller, plates = mim_plates(max(duty.load_f * _MILLER_STEP ** choice["miller"], _LEAST_MILLER_F), process)
    miller_f = plates * miller.capacitance(process)
    bias_a = max(sizer.tail_a(duty, "p_low", miller_f) / ratio / steps, LEAST_BIAS_A)
    pair_a = ratio * steps * bias_a / 2
    pair_ratio, depth = RATIOS[choice["pair"]], choice["depth"]
    # The low-threshold n transistor has less gain, but a fifth of the flicker noise.
    relay_a, load = pair_a / pair_ratio, ("n", "n_low")[choice["quiet"]]
    size = TwoStage(
        input=sizer.fet("input", "p_low", pair_a),
        sink=sizer.fet("sink", "n", bias_a, 1),
        source=sizer.fet("source", "p_low", steps * bias_a, 1),
        load=sizer.fet("load", load, relay_a * depth, 1 if pair_ratio % 2 == 0 else 2),
        push=sizer.fet("push", "p_low", relay_a, 1),
        switch=FetSize(sizer.table.widths[0], sizer.table.lengths[0], 2),
        tail_ratio=ratio,
        output_ratio=RATIOS[choice["output"]],
        pair_ratio=pair_ratio,
        load_flavour=load,
        load_depth=depth,
        miller=miller,
        miller_plates=plates,
    )
    controls = {pin: bool(duty.code >> bit & 1) for bit, pin in enumerate(reversed(TUNING))}
    source_v = supply_v - gate_v("p_low", size.source, steps * bias_a)
    volts = {
        "ibias": gate_v("n", size.sink, bias_a),
        "source_gate": source_v,
        "push_gate": supply_v - gate_v("p_low", size.push, relay_a),
        "tail": min(supply_v / 2 + gate_v("p_low", size.input, pair_a, 2), supply_v - 0.05),
        **dict.fromkeys(("mirror", "first"), gate_v(load, size.load, relay_a * depth)),
        **{
            f"{name}_below{level}": 0.03 * (depth - level)
            for name in ("pull", "load_l", "load_r", "relay")
            for level in range(1, depth)
        },
        "fixed": min(source_v, supply_v - 0.6),
        **{f"by_{2**bit}": on * min(source_v, supply_v - 0.6) for bit, on in enumerate(controls.values())},
    }
    return Sized(two_stage(process, size), bias_a, controls, volts, miller_f)


TOPOLOGIES = {
    "folded-cascode": Topology(
        _groups(input=(2, 7), sink=(2, 6), source=(2, 4), upper=(2, 4), lower=(2, 7), load=(2, 5))
        | {
            "excess": (3, -8, 200),
            "ratio": (4, 1, 7),
            "fold": (0, -2, 2),
            "ballast": (0, 0, 10),
            "upper_drop": (3, 0, 7),
            "lower_drop": (2, 0, 7),
        },
        _folded_cascode,
    ),
    "two-stage": Topology(
        _groups(input=(2, 5), sink=(2, 7), source=(2, 4), load=(2, 7), push=(2, 3))
        | {
            "excess": (3, -8, 200),
            "ratio": (3, 0, 7),
            "output": (3, 0, 7),
            "pair": (0, 0, 5),
            "quiet": (0, 0, 1),
            "depth": (1, 1, 4),
            "miller": (-3, -16, 28),
        },
        _two_stage,
    ),
}
