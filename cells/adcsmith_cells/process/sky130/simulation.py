"""How ngspice reads the kit's device models, and which circuits the analog tables cover."""

from pathlib import Path
from typing import Any

from adcsmith_cells.process.sky130 import KIT

Size = tuple[int, int, int]

CORNERS = {"typical": "tt", "slow": "ss", "fast": "ff"}
# Typical transistors, with the resistors and capacitors both high or both low.
PASSIVE_CORNERS = {"high RC": "hh", "low RC": "ll"}
RC_SPREAD = 1.29  # of a poly resistor times a MiM capacitor, at the high one of those
SETTINGS = ("set ngbehavior=hsa", "set ng_nomodcheck")
LAST_LINES: tuple[str, ...] = ()
LEAST_CURRENT_A = 1e-15  # ngspice's `abstol`, for amplifiers
DIES_AT_ONCE = 120  # in one deck
# Gives every instance its own mismatch, which shrinks with the parameter `mult`.
MISMATCH_ON, MISMATCH_COUNT = ".param mc_mm_switch=1", "mult"
METRES_PER_UNIT, FINGERS = 1e-6, "nf"
RESISTOR_TAKES_WIDTH = False
VERILOG_A: tuple[str, ...] = ()
# The 50 ohm body network acts at tens of gigahertz, and costs three more nodes per transistor.
SHORTCUTS = {"rbodymod": "0"}
# Of the poly resistor. Its value turns negative at hundreds of volts, where a solver finds false solutions;
# and ngspice drops the model of a resistor that depends on a voltage, with its temperature coefficients.
REWRITES = {
    "abs(v(t1,t2))": "min(abs(v(t1,t2)),4)",
    "resbody r = {rbody*": "r = {rbody*(1-2.47e-3*(temper-27)+2.7e-6*(temper-27)*(temper-27))*",
}

# Sigma of one transistor's threshold in volts, at 1 µm² of gate: the kit's `sw_mm_vth0_*` parameters.
_THRESHOLD_SIGMA_V_UM = {"n": 3.356e-3, "p": 5.856e-3, "n_low": 5.456e-3, "p_low": 1.089e-2}
# Wiring inside a block, before there is a layout to extract.
WIRE_F_PER_TERMINAL = 0.5e-15
WIRE_F_PER_UM_OF_WIDTH = 0.12e-15

# The tables cover these supplies and these circuits. Transistors are (finger width, length, fingers).
SUPPLIES_V = (1.0, 1.2, 1.4, 1.6, 1.8, 1.98)
_HIGH_V, _LOW_V, PUMPED_V = SUPPLIES_V[3:], SUPPLIES_V[:4], (1.0, 1.1)
SWITCH_WIDTH = 840  # the least that leaves a margin in the antenna rules
WIDEST_FINGER = 3000
COMPARATOR_STEPS = 250  # the least in one transient
_SMALLEST = (420, 150, 1)


def _comparator(polarity: str, input_fet: Size, tail: Size, latch_fingers: int) -> dict[str, Any]:
    strength = 1 + latch_fingers // 10
    return {
        "supplies_v": _HIGH_V,
        "polarity": polarity,
        "input": input_fet,
        "tail": tail,
        "latch": (840, 150, latch_fingers),
        "load": (420 if polarity == "p" else 1000, 150, strength),
        "reset": (420 if polarity == "p" else 840, 150, strength),
        "logic_n": _SMALLEST,
        "logic_p": (640, 150, 1),
    }


def _steady_comparator(input_fet: Size, tail: Size, latch_fingers: int) -> dict[str, Any]:
    """Its load is long, as the offset of a short one comes and goes with the common mode."""
    regular = _comparator("p", input_fet, tail, latch_fingers)
    return regular | {"load": (420, 500, regular["load"][2])}


def _low_comparator(polarity: str, input_fet: Size, tail: Size, latch_fingers: int) -> dict[str, Any]:
    regular = _comparator(polarity, input_fet, tail, latch_fingers)
    # The low-threshold p transistor is at least 350 nm long.
    longer = {"latch": (1000, 350, latch_fingers)} if polarity == "p" else {"load": (1500, 350, 1)}
    return regular | longer | {"supplies_v": _LOW_V, "low_threshold": True}


def _cold_comparator(polarity: str, input_fet: Size, tail: Size, latch_fingers: int) -> dict[str, Any]:
    """For a core supply whose corners are required: cold and low, a usual input pair barely conducts."""
    low = _low_comparator(polarity, input_fet, tail, latch_fingers)
    weaker = {"load": (420, 500, 1)} if polarity == "p" else {}
    return low | weaker | {"supplies_v": _HIGH_V, "only_for": "corners"}


def _high_comparator(input_fet: Size, latch_fingers: int) -> dict[str, Any]:
    """For a common mode at the supply, where a usual latch's own offsets count in full.

    The less the latch has to discharge, the more gain the pair gives before it leaves saturation.
    """
    return _comparator("n", input_fet, (420, 300, 1), latch_fingers) | {"low_latch": True, "only_for": "high"}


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
    "n_cold_4": _cold_comparator("n", (3000, 300, 4), (420, 1000, 1), 5),
    "n_cold_16": _cold_comparator("n", (3000, 300, 16), (420, 700, 1), 16),
}


def _sampler(switch: Size, battery: int, strength: int) -> dict[str, Any]:
    return {
        "supplies_v": SUPPLIES_V,
        "switch": switch,
        "battery": battery,
        "nmos": (420 * strength, 150, 1),
        "pmos": (640 * strength, 150, 1),
    }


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
    f"pump_{name}": SAMPLERS[name] | {"supplies_v": PUMPED_V, "pump": True}
    for name in ("1", "4", "16", "32", "64", "120")
}
# The share of the supply that a plain switch of each flavour passes.
SWITCHES = {"n": 0.0, "p": 1.0, "n_low": 0.5, "p_high": 1.0}

# From quick to slow; each is timed with the smallest and the largest side of its capacitor.
OSCILLATORS = {
    "quick": {"source": (840, 1000, 1), "sink": (420, 2000, 1), "trigger": (420, 350, 1)},
    "slow": {"source": (420, 8000, 1), "sink": (420, 19000, 1), "trigger": (420, 4000, 1)},
}
OSCILLATOR_GATES = {"nmos": _SMALLEST, "pmos": (840, 150, 1)}
TIMING_SIDES = (8000, 24000)


def threshold_sigma_v(flavour: str, width: int, length: int, fingers: int) -> float:
    """The kit scales the regular n transistor's mismatch up for a short or narrow finger."""
    width_um, length_um = width / 1e3, length / 1e3
    area_um2 = width_um * length_um
    small = (0.064 / length_um + 0.992) * (0.245 / width_um + 0.965) * (0.056 / area_um2 + 0.999)
    return float(
        _THRESHOLD_SIGMA_V_UM[flavour] * (small if flavour == "n" else 1) / (area_um2 * fingers) ** 0.5
    )


def sections(corner: str, mismatch: bool) -> list[tuple[Path, str]]:
    """The files of a corner's models, each with its `.lib` section. Mismatch is only a parameter here."""
    library = KIT.path("sky130/src/sky130_fd_pr/combined_models/sky130.lib.spice")
    return [(library, (CORNERS | PASSIVE_CORNERS)[corner])]


def probe(instance: str, model: str, figure: str) -> str:
    """ngspice's name for a transistor's `id`, `gm`, `gds`, `cgg` or `vth`."""
    return f"@m.{instance}.m{model}[{figure}]"


def _lowered(supplies_v: tuple[float, ...]) -> dict[str, tuple[float, ...]]:
    return {"supplies_v": (round(0.9 * supplies_v[0], 2), *supplies_v)}


# One circuit of each family is simulated over process and temperature, and stands for the others.
CORNER_CIRCUITS = {
    "logic": _lowered(SUPPLIES_V),
    **{f"switch:{name}": _lowered(SUPPLIES_V) for name in SWITCHES},
    "sampler:4": _lowered(SUPPLIES_V),
    "sampler:pump_4": _lowered(PUMPED_V),
    **{
        f"comparator:{name}": _lowered(COMPARATORS[name]["supplies_v"])
        for name in (
            "p_steady_4",
            "p_quick_2",
            "p_quick_5",
            "n_8",
            "p_low_6",
            "n_low_6",
            "p_cold_3",
            "n_cold_4",
        )
    },
    **dict.fromkeys(
        ("time_comparator", "timer", "ladder_switch:regular", "ladder_switch:low"), _lowered(SUPPLIES_V)
    ),
}

# Amplifiers are built of fingers of these sizes, which `transistors.npz` covers.
ANALOG_FETS = ("n", "n_low", "p", "p_low")
ANALOG_WIDTHS = (1000, 5000)
ANALOG_LENGTHS = (350, 500, 1000, 2000, 4000, 8000, 16_000)
MID_RAIL_V = 1.6  # the least supply at half of which a transmission gate conducts well
