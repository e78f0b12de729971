"""The `spice` check of a SAR converter."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from adcsmith.core.checks import Check
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.model.corner import SarAtCorner
from adcsmith.model.tracking import QUIET_RUN, Tracker
from adcsmith.runtime.pool.shared import side_by_side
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
    """At the typical corner: near both ends, at mid-scale and at a carry, the model's code within 1 LSB."""
    count = 2**model.dac.resolution
    margin = max(2, count // 64)
    aims = [margin, count - 1 - margin, count // 2, count // 4 - 1]
    # A reduced conversion is tried too: it comes after a run of equal codes.
    if model.dac.tracked_bits:
        window = count >> model.dac.tracked_bits
        quiet = count * 5 // 8 // window * window + window // 2
        aims += [*[quiet] * QUIET_RUN, quiet - window]
    inputs, expected = _aimed(model, aims)
    return check_codes(netlist, interface, inputs, expected, process, folder, timeout_s)


def check_at_corner(
    netlist: str, interface: Interface, at: SarAtCorner, process: Process, folder: Path | None = None
) -> Check:
    """Conversions on either side of mid-scale in turn, so that a late first decision repeats the wrong one.

    The codes are held to the model without late decisions, so a failure that was predicted still fails.
    """
    converter = at.converter
    model = converter.varied(converter.supply_v, replace(converter.devices, unresolved_v=(0.0,)))
    middle = 2 ** (model.dac.resolution - 1)
    aside = max(3, middle // 14)
    inputs, expected = _aimed(model, [middle + aside, middle - aside - 1, middle + 2])
    clock_hz = 1 / at.timing.period_s
    there = replace(interface, supply_v=at.supply_v, clock_hz=clock_hz, corner=at.corner)
    check = check_codes(netlist, there, inputs, expected, process, folder)
    name = at.corner.name(at.spec.supply)
    if check.findings:
        return Check.of(
            [replace(each, message=f"{each.message} ({name})", corner=at.corner) for each in check.findings]
        )
    return replace(check, reason=f"at {name}: {check.reason}")


def check_over_corners(
    netlist: str,
    interface: Interface,
    nominal: Converter,
    corners: Sequence[SarAtCorner],
    process: Process,
    folder: Path,
) -> Check:
    """The whole `spice` check. Each corner's deck and log go into a folder of their own."""
    runs = [partial(check_conversions, netlist, interface, nominal, process, folder)]
    runs += [
        partial(check_at_corner, netlist, interface, at, process, folder / f"corner{n}")
        for n, at in enumerate(corners, 1)
    ]
    checks = side_by_side(lambda run: run(), runs)
    if findings := [finding for check in checks for finding in check.findings]:
        return Check.of(findings)
    unfinished = (check for check in checks if check.status == "not run")
    return next(unfinished, Check("pass", "; ".join(check.reason for check in checks)))


def _aimed(model: Converter, aims: Sequence[int]) -> tuple[list[float], list[int]]:
    """The inputs in the middle of those codes, and the model's results for them in that order."""
    (low, high), count = model.input_range(), 2**model.dac.resolution
    inputs = [low + (code + 0.5) * (high - low) / count for code in aims]
    expected, _ = Tracker(model.dac.resolution, model.dac.tracked_bits).convert(model.codes(inputs).tolist())
    return inputs, expected
