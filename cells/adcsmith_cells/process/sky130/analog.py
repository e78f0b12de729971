"""The circuits that the analog tables cover. Transistors are (finger width, length, fingers)."""

from dataclasses import replace

from adcsmith_cells.process.analog import Analog, ComparatorRow, OscillatorRow, Polarity, SamplerRow, Size
from adcsmith_cells.process.sky130.mismatch import threshold_sigma_v

SUPPLIES_V = (1.0, 1.2, 1.4, 1.6, 1.8, 1.98)
_HIGH_V, _LOW_V, PUMPED_V = SUPPLIES_V[3:], SUPPLIES_V[:4], (1.0, 1.1)
_SMALLEST = (420, 150, 1)


def _comparator(polarity: Polarity, input_fet: Size, tail: Size, latch_fingers: int) -> ComparatorRow:
    strength = 1 + latch_fingers // 10
    return ComparatorRow(
        topology="strongarm",
        supplies_v=_HIGH_V,
        polarity=polarity,
        input=input_fet,
        tail=tail,
        latch=(840, 150, latch_fingers),
        load=(420 if polarity == "p" else 1000, 150, strength),
        reset=(420 if polarity == "p" else 840, 150, strength),
        logic_n=_SMALLEST,
        logic_p=(640, 150, 1),
    )


def _steady_comparator(input_fet: Size, tail: Size, latch_fingers: int) -> ComparatorRow:
    """Its load is long, as the offset of a short one comes and goes with the common mode."""
    regular = _comparator("p", input_fet, tail, latch_fingers)
    return replace(regular, load=(420, 500, regular.load[2]))


def _low_comparator(polarity: Polarity, input_fet: Size, tail: Size, latch_fingers: int) -> ComparatorRow:
    regular = _comparator(polarity, input_fet, tail, latch_fingers)
    low = replace(regular, supplies_v=_LOW_V, low_threshold=True)
    # The low-threshold p transistor is at least 350 nm long.
    if polarity == "p":
        return replace(low, latch=(1000, 350, latch_fingers))
    return replace(low, load=(1500, 350, 1))


def _cold_comparator(polarity: Polarity, input_fet: Size, tail: Size, latch_fingers: int) -> ComparatorRow:
    """For a core supply whose corners are required: cold and low, a usual input pair barely conducts."""
    low = _low_comparator(polarity, input_fet, tail, latch_fingers)
    load = (420, 500, 1) if polarity == "p" else low.load
    return replace(low, load=load, supplies_v=_HIGH_V, only_for="corners")


def _high_comparator(input_fet: Size, latch_fingers: int) -> ComparatorRow:
    """For a common mode at the supply, where a usual latch's own offsets count in full.

    The less the latch has to discharge, the more gain the pair gives before it leaves saturation.
    """
    regular = _comparator("n", input_fet, (420, 300, 1), latch_fingers)
    return replace(regular, low_latch=True, only_for="high")


def _gain_comparator(input_fet: Size, second: Size, latch: Size, tail_length: int = 300) -> ComparatorRow:
    """For a common mode that falls to ground, over the corners.

    Both pairs have a low threshold. The first is quick at half of a cold, low supply, and the second fires
    before the first leaves saturation, so the gain and with it the offset move little. When hot, that takes
    long gates in both: a short input has too low a threshold, and a short second pair too high a one.
    """
    first = _comparator("p", input_fet, (420, tail_length, 1), 1)
    return replace(
        first, topology="two-stage", second=second, latch=latch, low_threshold=True, only_for="corners"
    )


# A longer p input has a higher threshold than the latch above it, so it stays saturated when the common
# mode nears ground. That keeps noise and offset steady, and costs speed at mid-supply.
COMPARATORS = {
    "p_steady_1": _steady_comparator((3000, 250, 1), (420, 300, 1), 2),
    "p_steady_2": _steady_comparator((3000, 250, 2), (420, 300, 1), 3),
    "p_steady_4": _steady_comparator((3000, 250, 4), (420, 300, 1), 6),
    "p_steady_10": _steady_comparator((3000, 250, 10), (420, 150, 1), 14),
    "p_steady_24": _steady_comparator((3000, 250, 24), (840, 150, 1), 28),
    "p_quick_2": _comparator("p", (2000, 150, 2), (840, 150, 1), 3),
    "p_quick_5": _comparator("p", (3000, 180, 5), (640, 150, 1), 6),
    "p_quick_16": _comparator("p", (3000, 180, 16), (840, 150, 2), 20),
    "n_1": _comparator("n", (2000, 150, 1), (420, 300, 1), 1),
    "n_3": _comparator("n", (2000, 150, 3), (420, 500, 1), 2),
    "n_8": _comparator("n", (3000, 150, 6), (420, 300, 1), 5),
    "n_20": _comparator("n", (3000, 150, 16), (420, 300, 1), 12),
    "p_low_2": _low_comparator("p", (3000, 350, 2), (840, 150, 1), 2),
    "p_low_6": _low_comparator("p", (3000, 350, 6), (840, 150, 1), 6),
    "p_low_16": _low_comparator("p", (3000, 350, 16), (840, 150, 2), 16),
    "n_low_2": _low_comparator("n", (2000, 200, 2), (420, 500, 1), 2),
    "n_low_6": _low_comparator("n", (3000, 200, 6), (420, 500, 1), 5),
    "n_low_16": _low_comparator("n", (3000, 200, 16), (420, 300, 1), 12),
    "n_low_36": _low_comparator("n", (3000, 200, 36), (420, 300, 1), 28),
    "n_high_5": _high_comparator((3000, 250, 5), 3),
    "n_high_14": _high_comparator((3000, 250, 14), 5),
    "p_cold_3": _cold_comparator("p", (3000, 700, 3), (420, 700, 1), 8),
    "p_cold_10": _cold_comparator("p", (3000, 700, 10), (420, 500, 1), 24),
    "p_gain_3": _gain_comparator((2000, 520, 2), (2500, 550, 2), (1000, 250, 1)),
    "p_gain_7": _gain_comparator((2200, 620, 2), (2700, 620, 3), (1400, 280, 1)),
    "p_gain_14": _gain_comparator((2400, 690, 2), (2800, 680, 6), (2000, 300, 1)),
    "p_gain_28": _gain_comparator((3000, 1100, 4), (3000, 1000, 8), (1900, 300, 2), 150),
    "p_gain_60": _gain_comparator((3000, 1500, 8), (3000, 1000, 20), (3000, 300, 3), 150),
    "n_cold_4": _cold_comparator("n", (3000, 300, 4), (420, 1000, 1), 5),
    "n_cold_16": _cold_comparator("n", (3000, 300, 16), (420, 700, 1), 16),
    **{
        f"n_calm_{tail}": replace(
            _cold_comparator("n", (3000, 300, 12), (420, 1000 * tail, 1), 12), only_for="calm"
        )
        for tail in (2, 8)
    },
}


def _sampler(switch: Size, capacitor_side: int, strength: int) -> SamplerRow:
    return SamplerRow(
        supplies_v=SUPPLIES_V,
        switch=switch,
        capacitor_side=capacitor_side,
        nmos=(420 * strength, 150, 1),
        pmos=(640 * strength, 150, 1),
        tight=(640 * strength, 300, 1),
    )


SAMPLERS = {
    "1": _sampler((840, 150, 1), 6000, 1),
    "2": _sampler((1000, 150, 2), 7000, 1),
    "4": _sampler((2000, 150, 2), 8000, 1),
    "8": _sampler((2000, 150, 4), 9000, 1),
    "16": _sampler((2000, 150, 8), 10000, 2),
    "32": _sampler((2000, 150, 16), 12000, 2),
    "64": _sampler((2000, 150, 32), 16000, 3),
    "120": _sampler((3000, 150, 40), 20000, 4),
}
# Nearly twice the supply reaches the gate, so a pump is for low supplies only.
SAMPLERS |= {
    f"pump_{name}": replace(SAMPLERS[name], supplies_v=PUMPED_V, pump=True)
    for name in ("1", "4", "16", "32", "64", "120")
}
# At 180 nm the n transistor's threshold is at its highest, and it leaks a seventh, or a third at 125 °C. A
# stack would leak less still, but injects four times the charge for the same resistance.
SAMPLERS |= {
    f"tight_{name}": replace(row, switch=(row.switch[0], 180, row.switch[2]), low_leakage=True)
    for name, row in SAMPLERS.items()
    if name in ("1", "4", "16", "32", "64")
}
SWITCHES = {"n": 0.0, "p": 1.0, "n_low": 0.5, "p_high": 1.0, "n_mid": 0.5, "n_long": 0.5}


def _oscillator(source: Size, sink: Size, trigger: Size) -> OscillatorRow:
    return OscillatorRow(source, sink, trigger, nmos=_SMALLEST, pmos=(840, 150, 1))


OSCILLATORS = {
    "quick": _oscillator(source=(840, 1000, 1), sink=(420, 2000, 1), trigger=(420, 350, 1)),
    "slow": _oscillator(source=(420, 8000, 1), sink=(420, 19000, 1), trigger=(420, 4000, 1)),
}


def _lowered(supplies_v: tuple[float, ...]) -> tuple[float, ...]:
    return (round(0.9 * supplies_v[0], 2), *supplies_v)


CORNER_CIRCUITS = {
    "logic": _lowered(SUPPLIES_V),
    **{f"switch:{name}": _lowered(SUPPLIES_V) for name in SWITCHES},
    "sampler:4": _lowered(SUPPLIES_V),
    "sampler:pump_4": _lowered(PUMPED_V),
    "sampler:tight_1": _lowered(SUPPLIES_V),
    **{
        f"comparator:{name}": _lowered(COMPARATORS[name].supplies_v)
        for name in (
            "p_steady_4",
            "p_quick_2",
            "p_quick_5",
            "n_8",
            "p_low_6",
            "n_low_6",
            "p_cold_3",
            "p_gain_3",
            "p_gain_14",
            "p_gain_28",
            "n_cold_4",
        )
    },
    **dict.fromkeys(
        ("time_comparator", "timer", "ladder_switch:regular", "ladder_switch:low"), _lowered(SUPPLIES_V)
    ),
}

ANALOG = Analog(
    supplies_v=SUPPLIES_V,
    pumped_v=PUMPED_V,
    mid_rail_v=1.6,
    comparators=COMPARATORS,
    samplers=SAMPLERS,
    largest_bootstrap_side=30_000,
    oscillators=OSCILLATORS,
    timing_sides=(8000, 24000),
    corner_circuits=CORNER_CIRCUITS,
    comparator_spreads={
        **dict.fromkeys(("p_steady_4", "n_8", "p_cold_3", "n_cold_4"), 1.8),
        # Heat takes more of their first stage's gain at the lowest supply than at any other.
        **dict.fromkeys(("p_gain_3", "p_gain_14", "p_gain_28"), 1.6),
        **dict.fromkeys(("p_low_6", "n_low_6"), 1.2),
    },
    switches=SWITCHES,
    switch_width=840,  # the least that leaves a margin in the antenna rules
    widest_finger=3000,
    analog_fets=("n", "n_low", "p", "p_low"),
    analog_widths=(1000, 5000),
    analog_lengths=(350, 500, 1000, 2000, 4000, 8000, 16_000),
    threshold_sigma_v=threshold_sigma_v,
    wire_f_per_terminal=0.5e-15,
    wire_f_per_um_of_width=0.12e-15,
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
