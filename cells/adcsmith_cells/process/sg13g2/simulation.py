"""How ngspice reads the kit's device models, and which circuits the analog tables cover."""

from pathlib import Path
from typing import Any

import numpy as np

from adcsmith_cells.process.sg13g2 import KIT

Size = tuple[int, int, int]

# The sections for transistors, resistors and capacitors.
CORNERS = {"typical": ("tt", "typ", "typ"), "slow": ("ss", "typ", "typ"), "fast": ("ff", "typ", "typ")}
PASSIVE_CORNERS = {"high RC": ("tt", "wcs", "wcs"), "low RC": ("tt", "bcs", "bcs")}
RC_SPREAD = 1.37  # of a poly resistor times a MiM capacitor, at the high one of those
SETTINGS: tuple[str, ...] = ()
# They end every deck. An ngspice as new as this kit needs loses a source's corners unless `minbreak` is well
# above the rounding of the time.
LAST_LINES = (".options minbreak=1e-13",)
LEAST_CURRENT_A = 1e-12  # ngspice's `abstol`: with less, an operating point of many dies may never settle
DIES_AT_ONCE = 5  # in one deck, whose time grows much faster than its size
# Gives every instance its own mismatch. A capacitor's shrinks with the parameter `mult`.
MISMATCH_ON, MISMATCH_COUNT = ".param with_mismatch=1", "mult"
METRES_PER_UNIT, FINGERS = 1.0, "ng"
RESISTOR_TAKES_WIDTH = True
VERILOG_A = ("ihp/models/ngspice/va/psp103/psp103.va", "ihp/models/ngspice/va/r3_cmc/r3_cmc.va")
# The model's own quick fit to its junctions nearly halves the time. It keeps their charge, and their leakage
# within 2 % from 0.8 V on.
SHORTCUTS = {"swjunexp": "1"}
REWRITES = {
    # The antenna diode's transit time stores charge only while it conducts, which ours never do. With it,
    # ngspice gives up on a net that falls slowly to ground.
    " tt=7.009e-007": "",
    # The kit allows a device of many fingers the fringe capacitance of one. Extraction gives single fingers,
    # so this changes no layout's netlist; it makes the schematics that we tabulate agree with those.
    "e-16 / ng'": "e-16'",
    # This copy of the kit has ten times the foundry's MiM mismatch, not averaged over parallel units.
    ".subckt cap_cmim plus minus": ".subckt cap_cmim plus minus mult=1",
    "(cap_carea_mm-1)/sqrt(l*w*1e12)": "(cap_carea_mm-1)/10/sqrt(mult*l*w*1e12)",
}

# Sigma of one transistor's threshold in volts, at 1 µm² of gate: the kit's `*_delvto_mm` parameters.
_THRESHOLD_SIGMA_V_UM = {"n": 3.9e-3, "p": 2.2e-3}
# The kit also gives each transistor, however wide, a sigma of 2 nm in length. By length, this is the gate
# voltage that is worth as much, just above the threshold.
_LENGTHS = (130, 150, 180, 200, 250, 300, 500)
_LENGTH_SIGMA_MV = {
    "n": (2.3, 2.1, 1.4, 1.1, 0.57, 0.32, 0.04),
    "p": (0.85, 0.36, 0.17, 0.14, 0.11, 0.1, 0.1),
}
# Wiring inside a block, before there is a layout to extract.
WIRE_F_PER_TERMINAL = 0.4e-15
WIRE_F_PER_UM_OF_WIDTH = 0.1e-15

# The tables cover these supplies and these circuits. Transistors are (finger width, length, fingers).
SUPPLIES_V = (1.0, 1.2, 1.32)
PUMPED_V: tuple[float, ...] = ()  # even at the lowest, a pump would put more than its 1.6 V on the oxide
SWITCH_WIDTH = 840
WIDEST_FINGER = 3000
COMPARATOR_STEPS = 100  # the least in one transient
_SMALLEST = (300, 130, 1)


def _comparator(polarity: str, input_fet: Size, tail: Size, latch: Size, strength: int) -> dict[str, Any]:
    return {
        "supplies_v": SUPPLIES_V,
        "polarity": polarity,
        "input": input_fet,
        "tail": tail,
        "latch": latch,
        "load": (300 * strength, 130, 1),
        "reset": (300 * strength, 130, 1),
        "logic_n": _SMALLEST,
        "logic_p": (500, 130, 1),
    }


def _two_stages(
    polarity: str, input_fet: Size, tail: Size, second: Size, latch: Size, strength: int
) -> dict[str, Any]:
    """With its gates at the rail, a pair under a latch of the same threshold loses all of its gain."""
    only_for = {"only_for": "high"} if polarity == "n" else {}
    return _comparator(polarity, input_fet, tail, latch, strength) | {"second": second} | only_for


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
}


def _sampler(switch: Size, battery: int, strength: int) -> dict[str, Any]:
    return {
        "supplies_v": SUPPLIES_V,
        "switch": switch,
        "battery": battery,
        "nmos": (300 * strength, 130, 1),
        "pmos": (500 * strength, 130, 1),
    }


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
# The share of the supply that a plain switch of each flavour passes.
SWITCHES = {"n": 0.0, "p": 1.0, "n_low": 0.5, "p_high": 1.0}

# From quick to slow; each is timed with the smallest and the largest side of its capacitor.
OSCILLATORS = {
    "quick": {"source": (600, 1000, 1), "sink": (300, 2500, 1), "trigger": (300, 300, 1)},
    "slow": {"source": (300, 4000, 1), "sink": (300, 10_000, 1), "trigger": (300, 4000, 1)},
}
OSCILLATOR_GATES = {"nmos": _SMALLEST, "pmos": (600, 130, 1)}
TIMING_SIDES = (8000, 28_000)

# One circuit of each family is simulated over process and temperature, and stands for the others.
CORNER_CIRCUITS = {
    name: {"supplies_v": (0.9, *SUPPLIES_V)}
    for name in (
        "logic",
        *(f"switch:{name}" for name in SWITCHES),
        "sampler:4",
        *(f"comparator:{name}" for name in ("p_8", "p_quick_5", "n_8", "n_quick_4", "n_high_8")),
        *("time_comparator", "timer", "ladder_switch:regular", "ladder_switch:low"),
    )
}

# Amplifiers are built of fingers of these sizes, which `transistors.npz` covers.
ANALOG_FETS = ("n", "n_low", "p", "p_low")
ANALOG_WIDTHS = (1000, 5000)
ANALOG_LENGTHS = (350, 500, 1000, 2000, 4000, 8000, 16_000)
MID_RAIL_V = 1.2  # the least supply at half of which a transmission gate conducts well


def threshold_sigma_v(flavour: str, width: int, length: int, fingers: int) -> float:
    polarity = flavour[0]
    by_area = _THRESHOLD_SIGMA_V_UM[polarity] / (width * length * fingers * 1e-6) ** 0.5
    return float(np.hypot(by_area, 1e-3 * np.interp(length, _LENGTHS, _LENGTH_SIGMA_MV[polarity])))


def sections(corner: str, mismatch: bool) -> list[tuple[Path, str]]:
    """The files of a corner's models, each with its `.lib` section."""
    fets, resistors, capacitors = (
        f"{name}_mismatch" if mismatch else name for name in (CORNERS | PASSIVE_CORNERS)[corner]
    )
    named = {"MOSlv": f"mos_{fets}", "RES": f"res_{resistors}", "CAP": f"cap_{capacitors}", "DIO": "dio_tt"}
    return [(KIT.path(f"ihp/models/ngspice/models/corner{kind}.lib"), name) for kind, name in named.items()]


def probe(instance: str, model: str, figure: str) -> str:
    """ngspice's name for a transistor's `id`, `gm`, `gds`, `cgg` or `vth`."""
    return f"@n.{instance}.n{model}[{'ids' if figure == 'id' else figure}]"
