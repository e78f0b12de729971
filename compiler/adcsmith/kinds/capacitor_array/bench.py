"""The `spice` check of a capacitor array on its own."""

from collections.abc import Sequence
from pathlib import Path

from adcsmith.blocks.cdac.schemes.dac import Dac, Plate
from adcsmith.core.checks import Check, Finding
from adcsmith.core.errors import ToolError
from adcsmith.core.parasitics import Parasitics
from adcsmith.simulation.bench_deck import pulses, run_deck, transient
from adcsmith.simulation.bench_user import measure, stand_alone
from adcsmith_cells.process.model import Process

TIME_LIMIT_S = 120.0
_STEP_S = 100e-9
_TOLERANCE_UNITS = 0.05


def check_array(
    netlist: str,
    top: str,
    pins: Sequence[str],
    dac: Dac,
    parasitics: Parasitics,
    process: Process,
    folder: Path | None = None,
) -> Check:
    """Check that a volt on each bottom plate in turn moves the floating top plate by that plate's share."""
    plates = [plate for plate in dac.side("p") if plate.switched]
    floating = plates[0].top
    try:
        waves = run_deck(_deck(netlist, top, pins, plates), process, folder, TIME_LIMIT_S)
    except ToolError as error:
        return Check("not run", str(error))

    findings = []
    for n, plate in enumerate(plates):
        expected = parasitics.between(floating, plate.bottom) / parasitics.total(floating)
        moved = waves.at(floating, (n + 1.4) * _STEP_S) - waves.at(floating, (n + 0.9) * _STEP_S)
        if not abs(moved - expected) <= _TOLERANCE_UNITS * expected / plate.units:
            message = f"{plate.bottom} moves {floating} by {moved * 1e3:.4f} mV, not {expected * 1e3:.4f} mV"
            findings.append(Finding("weight", message))
    return Check.of(findings)


def array_bench(netlist: str, top: str, pins: Sequence[str], dac: Dac, process: Process) -> str:
    plates = [plate for plate in dac.side("p") if plate.switched]
    printing = [measure(f"from_{p.bottom}", p.top, (n + 1.4) * _STEP_S) for n, p in enumerate(plates)]
    title = f"{top}: the top plate's volts for one volt on each bottom plate"
    return stand_alone(title, _deck(netlist, top, pins, plates), printing, process)


def _deck(netlist: str, top: str, pins: Sequence[str], plates: Sequence[Plate]) -> str:
    driven = {plates[0].top, *(plate.bottom for plate in plates)}
    steps = [((n + 1) * _STEP_S, (n + 1.5) * _STEP_S) for n in range(len(plates))]
    lines = [
        netlist,
        f"Xarray {' '.join(pin if pin in driven else '0' for pin in pins)} {top}",
        *(pulses(plate.bottom, 1.0, [step], _STEP_S) for plate, step in zip(plates, steps, strict=True)),
        f".save v({plates[0].top})",
        *transient((len(plates) + 1) * _STEP_S, _STEP_S),
    ]
    return "\n".join(lines)
