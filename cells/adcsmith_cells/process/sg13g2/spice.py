"""How ngspice reads the PDK's device models."""

from pathlib import Path

from adcsmith_cells.process.sg13g2.archives import PDK
from adcsmith_cells.process.spice import SpiceSettings

# The sections for transistors, resistors and capacitors.
_FETS = {"typical": "tt", "slow": "ss", "fast": "ff", "slow-fast": "sf", "fast-slow": "fs"}
_CORNERS = {corner: (fets, "typ", "typ") for corner, fets in _FETS.items()}
_PASSIVE_CORNERS = {"high RC": ("tt", "wcs", "wcs"), "low RC": ("tt", "bcs", "bcs")}


def _sections(corner: str, mismatch: bool) -> list[tuple[Path, str]]:
    """The files of a corner's models, each with its `.lib` section."""
    fets, resistors, capacitors = (
        f"{name}_mismatch" if mismatch else name for name in (_CORNERS | _PASSIVE_CORNERS)[corner]
    )
    named = {"MOSlv": f"mos_{fets}", "RES": f"res_{resistors}", "CAP": f"cap_{capacitors}", "DIO": "dio_tt"}
    return [(PDK.path(f"ihp/models/ngspice/models/corner{kind}.lib"), name) for kind, name in named.items()]


def _probe(instance: str, model: str, figure: str) -> str:
    return f"@n.{instance}.n{model}[{'ids' if figure == 'id' else figure}]"


SPICE = SpiceSettings(
    archive=PDK,
    sections=_sections,
    passive_corners=tuple(_PASSIVE_CORNERS),
    capacitor_spread=0.1,  # the MiM's, in `cap_wcs` and `cap_bcs`; assumed for MOM capacitors too
    rc_spread=1.37,
    verilog_a=("ihp/models/ngspice/va/psp103/psp103.va", "ihp/models/ngspice/va/r3_cmc/r3_cmc.va"),
    # The model's own quick fit to its junctions nearly halves the time. It keeps their charge, and their
    # leakage within 2 % from 0.8 V on.
    shortcuts={"swjunexp": "1"},
    rewrites={
        # The antenna diode's transit time stores charge only while it conducts, which ours never do. With it,
        # ngspice gives up on a net that falls slowly to ground.
        " tt=7.009e-007": "",
        # The PDK allows a device of many fingers the fringe capacitance of one. Extraction gives single
        # fingers, so this changes no layout's netlist; it makes the tabulated schematics agree with those.
        "e-16 / ng'": "e-16'",
        # This copy of the PDK has ten times the foundry's MiM mismatch, not averaged over parallel units.
        ".subckt cap_cmim plus minus": ".subckt cap_cmim plus minus mult=1",
        "(cap_carea_mm-1)/sqrt(l*w*1e12)": "(cap_carea_mm-1)/10/sqrt(mult*l*w*1e12)",
    },
    metres_per_unit=1.0,
    fingers="ng",
    resistor_takes_width=True,
    mismatch_on=".param with_mismatch=1",
    mismatch_count="mult",  # read by the capacitors
    delvto_as_gate={"n": -1, "p": 1},
    probe=_probe,
    # An ngspice as new as this PDK needs loses a source's corners unless `minbreak` is well above the
    # rounding of the time.
    last_lines=(".options minbreak=1e-13",),
    least_current_a=1e-12,  # with less, an operating point of many dies may never settle
    dies_at_once=5,  # a deck's time grows much faster than its size
    comparator_steps=100,
)
