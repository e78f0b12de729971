"""What a SAR converter asks of its surroundings: the report's `drive`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from adcsmith.blocks.cdac.schemes.dac import Rail
from adcsmith.core.block import parasitics_of
from adcsmith.kinds.sar.model.corner import SarAtCorner
from adcsmith.kinds.sar.sizing.sampling import clamped_f, tracking_s
from adcsmith.model.prediction import Prediction

REFERENCE_ERROR_LSB = 0.25  # the most DNL or INL that an allowed reference network adds
_REFERENCE_OHMS = (10.0, 50.0, 500.0)
_STIFF_F, _MOST_F = 1e-6, 1e-3
_PROBE_OHM = 1000.0


def drive_section(
    typical: SarAtCorner, corners: Sequence[SarAtCorner], prediction: Prediction
) -> dict[str, Any]:
    """The limits that hold at all of `corners`. The reference networks are the typical corner's."""
    plan, parasitics = typical.plan, typical.nominal.parasitics
    inputs = {switch.plate for switch in plan.cdac.switches["p"] if switch.source == Rail.INPUT} or {"top_p"}
    section = {
        "input_capacitance_f": sum(map(parasitics.total, sorted(inputs))) + clamped_f(plan, parasitics),
        "input_series_ohm": plan.protection.ohms,
        "max_source_ohm": min(map(_most_source_ohm, corners)),
        "reference_current_a": prediction.energy.dac * prediction.sample_rate_hz / plan.supply_v,
        "feedthrough": abs(typical.nominal.feedthrough()),
        "reference_networks": [
            {"source_ohm": ohms, "least_decoupling_f": farads}
            for ohms in _REFERENCE_OHMS
            if (farads := _least_decoupling_f(typical, ohms))
        ],
    }
    if plan.clock:
        return section
    lows, highs = zip(*(each.timing.duty_cycles for each in corners), strict=True)
    return section | {"duty_cycle": [max(lows), min(highs)]}


def supply_rejection_db(typical: SarAtCorner) -> dict[str, float]:
    """The rejection of `vdd` with the references held still, referred to the input.

    A steady change moves the comparator's offset. Ripple also couples onto the held top plates.
    """
    moved = typical.plan.comparator.offset_per_supply(parasitics_of(typical.layout), "comparator/")
    steady = typical.nominal.referred(moved)
    shares = {"steady": steady, "ripple": steady + abs(typical.nominal.pickup("vdd"))}
    return {name: -20 * math.log10(share) for name, share in shares.items()}


def reference_error_lsb(typical: SarAtCorner, ohms: float, farads: float) -> float:
    """The largest change that a reference network makes in the nominal die's INL or DNL."""
    converter = typical.converter
    ideal, fed = (
        converter.varied(converter.supply_v, replace(converter.devices, reference=each)).linearity()
        for each in (None, typical.network(ohms, farads))
    )
    return float(max(np.abs(fed.inl_lsb - ideal.inl_lsb).max(), np.abs(fed.dnl_lsb - ideal.dnl_lsb).max()))


def _most_source_ohm(at: SarAtCorner) -> float:
    without_s, with_s = (
        tracking_s(at.plan, at.corner, at.nominal.parasitics, ohms) for ohms in (0.0, _PROBE_OHM)
    )
    return max(
        at.surroundings.source_ohm + at.timing.tracking_margin_s * _PROBE_OHM / (with_s - without_s), 0.0
    )


def _least_decoupling_f(typical: SarAtCorner, ohms: float) -> float | None:
    """A capacitor of 1 or 3 times a power of ten that works, as all larger ones do. None if there is none.

    The error of a large one falls in proportion to it, and a smaller one's never exceeds that.
    """
    least_f = max(_STIFF_F * reference_error_lsb(typical, ohms, _STIFF_F) / REFERENCE_ERROR_LSB, 1e-12)
    values_f = (float(f"{digit}e{power}") for power in range(-12, -2) for digit in (1, 3))
    return next(
        (
            each
            for each in values_f
            if least_f <= each <= _MOST_F and reference_error_lsb(typical, ohms, each) <= REFERENCE_ERROR_LSB
        ),
        None,
    )
