"""The circuits that the analog tables cover. Transistors are (finger width, length, fingers)."""

from dataclasses import replace

from adcsmith_cells.process.analog import Analog, ComparatorRow, OscillatorRow, Polarity, SamplerRow, Size
from adcsmith_cells.process.sg13g2.mismatch import threshold_sigma_v

SUPPLIES_V = (1.0, 1.2, 1.32)
_SMALLEST = (300, 130, 1)


def _comparator(polarity: Polarity, input_fet: Size, tail: Size, latch: Size, strength: int) -> ComparatorRow:
    return ComparatorRow(
        topology="strongarm",
        supplies_v=SUPPLIES_V,
        polarity=polarity,
        input=input_fet,
        tail=tail,
        latch=latch,
        load=(300 * strength, 130, 1),
        reset=(300 * strength, 130, 1),
        logic_n=_SMALLEST,
        logic_p=(500, 130, 1),
    )


def _two_stages(
    polarity: Polarity, input_fet: Size, tail: Size, second: Size, latch: Size, strength: int
) -> ComparatorRow:
    """With its gates at the rail, a pair under a latch of the same threshold loses all of its gain."""
    first = _comparator(polarity, input_fet, tail, latch, strength)
    return replace(first, topology="two-stage", second=second, only_for="high" if polarity == "n" else None)


# A short input has the highest threshold and a long second pair the lowest, so the first stays saturated.
COMPARATORS = {
    "p_1": _two_stages("p", (1500, 180, 1), (300, 1200, 1), (600, 600, 1), (300, 200, 1), 1),
    "p_3": _two_stages("p", (3000, 180, 3), (300, 1200, 1), (1000, 800, 2), (500, 200, 1), 1),
    "p_8": _two_stages("p", (3000, 180, 8), (300, 900, 1), (1000, 800, 5), (700, 200, 1), 1),
    "p_20": _two_stages("p", (3000, 180, 20), (300, 500, 1), (2000, 800, 6), (840, 200, 2), 2),
    "p_44": _two_stages("p", (3000, 180, 44), (300, 300, 1), (3000, 800, 9), (840, 200, 3), 4),
    "p_quick_5": _two_stages("p", (3000, 150, 5), (400, 180, 1), (1500, 400, 3), (840, 150, 1), 2),
    "n_1": _comparator("n", (1500, 200, 1), (300, 1500, 1), (600, 200, 1), 1),
    "n_3": _comparator("n", (3000, 200, 3), (300, 1500, 1), (840, 200, 2), 1),
    "n_8": _comparator("n", (3000, 200, 8), (300, 1200, 1), (840, 200, 5), 2),
    "n_20": _comparator("n", (3000, 200, 20), (300, 800, 1), (840, 200, 12), 4),
    "n_quick_4": _comparator("n", (3000, 250, 4), (300, 250, 1), (840, 180, 3), 3),
    "n_high_2": _two_stages("n", (3000, 150, 2), (300, 3000, 1), (2000, 300, 2), (500, 200, 1), 1),
    "n_high_8": _two_stages("n", (3000, 150, 8), (300, 2000, 1), (3000, 300, 6), (1000, 200, 1), 2),
    "n_high_22": _two_stages("n", (3000, 150, 22), (300, 1500, 1), (3000, 300, 16), (1000, 200, 3), 4),
    **{
        f"n_calm_{tail}": replace(
            _comparator("n", (3000, 200, 14), (300, 1000 * tail, 1), (840, 200, 8), 3), only_for="calm"
        )
        for tail in (2, 8)
    },
}


def _sampler(switch: Size, capacitor_side: int, strength: int) -> SamplerRow:
    return SamplerRow(
        supplies_v=SUPPLIES_V,
        switch=switch,
        capacitor_side=capacitor_side,
        nmos=(300 * strength, 130, 1),
        pmos=(500 * strength, 130, 1),
        tight=(300 * strength, 500, 1),
    )


# The shortest n transistor has the highest threshold, so it also holds best.
SAMPLERS = {
    "1": _sampler((840, 130, 1), 7000, 1),
    "2": _sampler((1000, 130, 2), 8000, 1),
    "4": _sampler((2000, 130, 2), 9000, 1),
    "8": _sampler((2000, 130, 4), 10_500, 1),
    "16": _sampler((2000, 130, 8), 12_000, 2),
    "32": _sampler((2000, 130, 16), 15_000, 2),
    "64": _sampler((2000, 130, 32), 20_000, 3),
    "120": _sampler((3000, 130, 40), 25_000, 4),
}
SAMPLERS |= {
    f"stacked_{name}": replace(_sampler(switch, capacitor_side, 1), low_leakage=True, stacked=True)
    for name, switch, capacitor_side in (
        ("04", (400, 130, 1), 7000),
        ("1", (840, 130, 1), 8000),
        ("2", (2000, 130, 1), 9000),
        ("6", (2000, 130, 3), 12_000),
    )
}
SWITCHES = {"n": 0.0, "p": 1.0, "n_low": 0.5, "p_high": 1.0, "n_long": 0.5}


def _oscillator(source: Size, sink: Size, trigger: Size) -> OscillatorRow:
    return OscillatorRow(source, sink, trigger, nmos=_SMALLEST, pmos=(600, 130, 1))


OSCILLATORS = {
    "quick": _oscillator(source=(600, 1000, 1), sink=(300, 2500, 1), trigger=(300, 300, 1)),
    "slow": _oscillator(source=(300, 4000, 1), sink=(300, 10_000, 1), trigger=(300, 4000, 1)),
}


CORNER_CIRCUITS = dict.fromkeys(
    (
        "logic",
        *(f"switch:{name}" for name in SWITCHES),
        "sampler:4",
        "sampler:stacked_1",
        *(f"comparator:{name}" for name in ("p_8", "p_quick_5", "n_8", "n_quick_4", "n_high_8")),
        *("time_comparator", "timer", "ladder_switch:regular", "ladder_switch:low"),
    ),
    (0.9, *SUPPLIES_V),
)

ANALOG = Analog(
    supplies_v=SUPPLIES_V,
    pumped_v=(),  # even at the lowest supply, a pump would put more than its 1.6 V on the oxide
    mid_rail_v=1.2,
    comparators=COMPARATORS,
    samplers=SAMPLERS,
    largest_bootstrap_side=60_000,
    oscillators=OSCILLATORS,
    timing_sides=(8000, 28_000),
    corner_circuits=CORNER_CIRCUITS,
    comparator_spreads=dict.fromkeys(("p_8", "n_8", "n_high_8"), 1.2),
    switches=SWITCHES,
    switch_width=840,
    widest_finger=3000,
    analog_fets=("n", "n_low", "p", "p_low"),
    analog_widths=(1000, 5000),
    analog_lengths=(350, 500, 1000, 2000, 4000, 8000, 16_000),
    threshold_sigma_v=threshold_sigma_v,
    wire_f_per_terminal=0.4e-15,
    wire_f_per_um_of_width=0.1e-15,
    # The low thresholds leak when hot.
    ladder_switches={
        "regular": (("n", (2000, 150)), ("p", (4000, 200))),
        "low": (("n_low", (2000, 150)), ("p_low", (4000, 350))),
    },
    small_n=(840, 150),
    small_p=(1500, 350),
    weak=(420, 2000),
    footer=(840, 3000),
)
