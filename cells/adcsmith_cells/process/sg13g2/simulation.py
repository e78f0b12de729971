"""How ngspice reads the kit's device models, and which circuits the analog tables cover."""

from pathlib import Path

import numpy as np

from adcsmith_cells.process.sg13g2 import KIT

Size = tuple[int, int, int]

# The sections for transistors, resistors and capacitors.
CORNERS = {"typical": ("tt", "typ", "typ"), "slow": ("ss", "typ", "typ"), "fast": ("ff", "typ", "typ")}
PASSIVE_CORNERS = {"high RC": ("tt", "wcs", "wcs"), "low RC": ("tt", "bcs", "bcs")}
RC_SPREAD = 1.37  # of a poly resistor times a MiM capacitor, at the high one of those
SETTINGS: tuple[str, ...] = ()
# Gives every instance its own mismatch. A capacitor's shrinks with the parameter `mult`.
MISMATCH_ON, MISMATCH_COUNT = ".param with_mismatch=1", "mult"
METRES_PER_UNIT, FINGERS = 1.0, "ng"
RESISTOR_TAKES_WIDTH = True
VERILOG_A = ("ihp/models/ngspice/va/psp103/psp103.va", "ihp/models/ngspice/va/r3_cmc/r3_cmc.va")
SHORTCUTS: dict[str, str] = {}
# This copy of the kit has ten times the foundry's MiM mismatch, and does not average it over parallel units.
REWRITES = {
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
SUPPLIES_V = (1.08, 1.2, 1.32)
SWITCH_WIDTH = 840
WIDEST_FINGER = 3000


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
