"""How ngspice reads the kit's device models."""

from pathlib import Path

from adcsmith_cells.process.sky130 import KIT

CORNERS = {"typical": "tt", "slow": "ss", "fast": "ff"}
SETTINGS = ("set ngbehavior=hsa", "set ng_nomodcheck")
METRES_PER_UNIT = 1e-6
# The 50 ohm body network acts at tens of gigahertz, and costs three more nodes per transistor.
SHORTCUTS = {"rbodymod": "0"}


def library() -> Path:
    """The file with one `.lib` section per corner."""
    return KIT.path("sky130/src/sky130_fd_pr/combined_models/sky130.lib.spice")
