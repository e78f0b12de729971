"""The `spice` check of a SAR converter."""

from pathlib import Path

from adcsmith.core.checks import Check
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.model.tracking import QUIET_RUN, Tracker
from adcsmith.simulation.bench import TIME_LIMIT_S, Interface, check_codes
from adcsmith_cells.process import Process


def check_conversions(
    netlist: str,
    interface: Interface,
    model: Converter,
    process: Process,
    folder: Path | None = None,
    timeout_s: float = TIME_LIMIT_S,
) -> Check:
    """The `spice` check: near both ends, at mid-scale and at a carry, the model's code within 1 LSB."""
    count = 2**model.dac.resolution
    margin = max(2, count // 64)
    low, high = model.input_range()
    aims = [margin, count - 1 - margin, count // 2, count // 4 - 1]
    # A reduced conversion is tried too: it comes after a run of equal codes.
    if model.dac.tracked_bits:
        window = count >> model.dac.tracked_bits
        quiet = count * 5 // 8 // window * window + window // 2
        aims += [*[quiet] * QUIET_RUN, quiet - window]
    inputs = [low + (code + 0.5) * (high - low) / count for code in aims]
    expected, _ = Tracker(model.dac.resolution, model.dac.tracked_bits).convert(model.codes(inputs).tolist())
    return check_codes(netlist, interface, inputs, expected, process, folder, timeout_s)
