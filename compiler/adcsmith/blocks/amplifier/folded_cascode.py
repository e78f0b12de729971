"""The folded-cascode amplifier."""

from collections.abc import Mapping

from adcsmith.blocks.amplifier.duty import Duty
from adcsmith.blocks.amplifier.sizes import (
    LEAST_BIAS_A,
    RATIOS,
    AmplifierTopology,
    FetSizer,
    Freedoms,
    Sized,
    fet_freedoms,
)
from adcsmith.sizing.plates import mim_plates
from adcsmith_cells.circuits.ota import FoldedCascode, folded_cascode
from adcsmith_cells.process import Process

_CASCODE_DROP_V, _DROP_STEP_V = 0.14, 0.03
_BALLAST_F = 50e-15


def _size(choice: Freedoms, duty: Duty, process: Process) -> Sized:
    sizer, ratio, supply_v = FetSizer(choice, process), RATIOS[choice["ratio"]], duty.supply_v
    gate_v = sizer.table.gate_v
    ballast = mim_plates(_BALLAST_F * 2 ** (choice["ballast"] / 2), process)[0] if choice["ballast"] else None
    ballast_f = ballast.capacitance(process) if ballast else 0.0
    bias_a = max(
        sizer.tail_a(duty, "n_low", duty.load_f + ballast_f + process.fits.amplifier_self_load_f) / ratio,
        LEAST_BIAS_A,
    )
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


def _slew_rate(sized: Sized, amperes: Mapping[str, float], load_f: float) -> float:
    return min(amperes["tail"], amperes["source_r"]) / (load_f + sized.capacitor_f)


FOLDED_CASCODE = AmplifierTopology(
    fet_freedoms(input=(2, 7), sink=(2, 6), source=(2, 4), upper=(2, 4), lower=(2, 7), load=(2, 5))
    | {
        "excess": (3, -8, 200),
        "ratio": (4, 1, 7),
        "fold": (0, -2, 2),
        "ballast": (0, 0, 10),
        "upper_drop": (3, 0, 7),
        "lower_drop": (2, 0, 7),
    },
    _size,
    _slew_rate,
    ("vout",),
    "vout",
)
