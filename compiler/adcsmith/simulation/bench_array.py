"""The `spice` check of a capacitor array on its own."""

from collections.abc import Sequence
from pathlib import Path

from adcsmith.checks import Check, Finding
from adcsmith.errors import ToolError
from adcsmith.parasitics import Parasitics
from adcsmith.schemes.dac import Dac
from adcsmith.simulation.bench_deck import pulses, run_deck, transient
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
    """With the top plate afloat, a volt on each bottom plate in turn must move it by that plate's share."""
    plates = [plate for plate in dac.side("p") if plate.switched]
    floating = plates[0].top
    driven = {floating, *(plate.bottom for plate in plates)}
    deck = [
        netlist,
        f"Xarray {' '.join(pin if pin in driven else '0' for pin in pins)} {top}",
        *(
            pulses(p.bottom, 1.0, [((n + 1) * _STEP_S, (n + 1.5) * _STEP_S)], _STEP_S)
            for n, p in enumerate(plates)
        ),
        f".save v({floating})",
        *transient((len(plates) + 1) * _STEP_S, _STEP_S),
    ]
    try:
        waves = run_deck("\n".join(deck), process, folder, TIME_LIMIT_S)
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
