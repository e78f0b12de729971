"""The keys and refusals that the specs of amplifiers share."""

import math

from adcsmith.core.errors import InputError
from adcsmith.core.wording import with_prefix
from adcsmith.spec import Document
from adcsmith_cells.process import load_process, working_processes

_LARGEST_FEEDBACK_F, _LEAST_INPUT_UM2 = 500e-15, 100.0


def require_tight_gates(spec: Document, high_pass_hz: float) -> None:
    """Refuse a process whose gate leakage drops too much voltage across the pseudo-resistor."""
    ohms = 1 / (2 * math.pi * high_pass_hz * _LARGEST_FEEDBACK_F)
    amperes = load_process(spec.process).gate_leak_a_per_um2 * _LEAST_INPUT_UM2
    if amperes * ohms > spec.supply / 4:
        tight = (each.name for each in working_processes() if not each.gate_leak_a_per_um2)
        raise InputError(
            f"the gate oxide of {spec.process} is too thin for this kind: {with_prefix(amperes, 'A')} "
            f"tunnel through an input transistor, and would drop {with_prefix(amperes * ohms, 'V')} across "
            f"the resistance that sets the lower corner; choose {' or '.join(tight)}",
            key="process",
        )
