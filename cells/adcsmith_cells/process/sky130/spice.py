"""How ngspice reads the PDK's device models."""

from pathlib import Path

from adcsmith_cells.process.sky130.archives import PDK
from adcsmith_cells.process.spice import SpiceSettings

_CORNERS = {"typical": "tt", "slow": "ss", "fast": "ff", "slow-fast": "sf", "fast-slow": "fs"}
# Typical transistors, with the resistors and capacitors both high or both low.
_PASSIVE_CORNERS = {"high RC": "hh", "low RC": "ll"}
# At `ss`, the combined models give the delay cell's long p transistor four times its typical current. The
# PDK's older, binned models do not.
_BINNED_SLOW = "binned slow"


def _sections(corner: str, mismatch: bool) -> list[tuple[Path, str]]:
    """The files of a corner's models, each with its `.lib` section. Mismatch is only a parameter here."""
    if corner == _BINNED_SLOW:
        return [(PDK.path("sky130/src/sky130_fd_pr/models/sky130.lib.spice"), "ss")]
    library = PDK.path("sky130/src/sky130_fd_pr/combined_models/sky130.lib.spice")
    return [(library, (_CORNERS | _PASSIVE_CORNERS)[corner])]


def _probe(instance: str, model: str, figure: str) -> str:
    return f"@m.{instance}.m{model}[{figure}]"


SPICE = SpiceSettings(
    archive=PDK,
    sections=_sections,
    passive_corners=tuple(_PASSIVE_CORNERS),
    delay_cell_corners={"slow": _BINNED_SLOW},
    capacitor_spread=0.11,  # the MiM's, in the `hh` and `ll` sections; assumed for MOM capacitors too
    rc_spread=1.29,
    # The 50 ohm body network acts at tens of gigahertz, and costs three more nodes per transistor.
    shortcuts={"rbodymod": "0"},
    # The poly resistor's value turns negative at hundreds of volts, where a solver finds false solutions;
    # and ngspice drops the model of a resistor that depends on a voltage, with its temperature coefficients.
    rewrites={
        "abs(v(t1,t2))": "min(abs(v(t1,t2)),4)",
        "resbody r = {rbody*": "r = {rbody*(1-2.47e-3*(temper-27)+2.7e-6*(temper-27)*(temper-27))*",
    },
    metres_per_unit=1e-6,
    fingers="nf",
    resistor_takes_width=False,
    mismatch_on=".param mc_mm_switch=1",
    mismatch_count="mult",
    delvto_as_gate={"n": -1, "p": -1},
    probe=_probe,
    settings=("set ngbehavior=hsa", "set ng_nomodcheck"),
    least_current_a=1e-15,
    dies_at_once=120,
    comparator_steps=250,
)
