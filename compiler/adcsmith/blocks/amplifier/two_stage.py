"""The two-stage Miller amplifier, with a tunable bias."""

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
from adcsmith_cells.circuits.ota import TUNING, TwoStage, two_stage
from adcsmith_cells.netlist import FetSize
from adcsmith_cells.process import Process

_MILLER_STEP, _LEAST_MILLER_F = 2 ** (1 / 4), 30e-15


def _size(choice: Freedoms, duty: Duty, process: Process) -> Sized:
    sizer, ratio, supply_v = FetSizer(choice, process), RATIOS[choice["ratio"]], duty.supply_v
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


def _slew_rate(sized: Sized, amperes: Mapping[str, float], load_f: float) -> float:
    return min(amperes["tail"] / sized.capacitor_f, 2 * amperes["push"] / (load_f + sized.capacitor_f))


TWO_STAGE = AmplifierTopology(
    fet_freedoms(input=(2, 5), sink=(2, 7), source=(2, 4), load=(2, 7), push=(2, 3))
    | {
        "excess": (3, -8, 200),
        "ratio": (3, 0, 7),
        "output": (3, 0, 7),
        "pair": (0, 0, 5),
        "quiet": (0, 0, 1),
        "depth": (1, 1, 4),
        "miller": (-3, -16, 28),
    },
    _size,
    _slew_rate,
    ("vout", "first"),
    "first",
)
