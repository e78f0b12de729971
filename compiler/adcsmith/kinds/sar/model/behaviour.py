"""A SAR converter's model for recordings: its code transitions, its noise, and each code's energy."""

from dataclasses import replace

import numpy as np

from adcsmith.blocks.sar_logic.controller import SarController
from adcsmith.blocks.sar_logic.controls import Ports
from adcsmith.core.block import Extracted, parasitics_of
from adcsmith.kinds.sar.model.analog import analog_figures
from adcsmith.kinds.sar.model.converter import Converter
from adcsmith.kinds.sar.sizing.plan import SarPlan
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Prediction


def behaviour_of(converter: Converter, sample_rate_hz: float, fixed_j: float = 0.0) -> Behaviour:
    """The converter's behaviour. `fixed_j` is each conversion's energy besides the references'."""
    dac, (sampled_v, deciding_v) = converter.dac, converter.noise_v()
    return Behaviour(
        resolution=dac.resolution,
        differential=dac.differential,
        tracked_bits=dac.tracked_bits,
        sample_rate_hz=sample_rate_hz,
        input_range_v=converter.input_range(),
        noise_v=float(np.hypot(sampled_v, deciding_v[-1])),
        edges_v=converter.transitions(converter.nominal)[0],
        energy_j=np.add(*converter.reference_energies()) + fixed_j,
    )


def behaviour_with_logic(
    plan: SarPlan,
    controller: SarController,
    nominal: Converter,
    prediction: Prediction,
    layout: Extracted | None,
) -> Behaviour:
    """The behaviour with the logic's energy, and with what adaptive switching saves and costs."""
    dac, process, digital, energy = (
        plan.dac,
        controller.process,
        controller.figures(layout),
        prediction.energy,
    )
    # Between random codes, half of the bits change.
    toggling_j = max(digital.energy_j - digital.still_j, 0.0)
    fixed_j = energy.total - energy.dac - digital.energy_j + digital.still_j
    behaviour = replace(
        behaviour_of(nominal, prediction.sample_rate_hz, fixed_j), toggle_j=2 * toggling_j / dac.resolution
    )
    if not dac.tracked_bits:
        return behaviour
    skipped_j = sum(
        analog_figures(plan, process, parasitics_of(layout)).comparator_energy_j[: dac.tracked_bits]
    )
    # The plain controller has no layout, so the two are compared on estimated wires.
    plain = replace(controller, ports=Ports(replace(dac, tracked_bits=0), plan.features))
    tracking_j = digital.still_j * (1 - plain.figures(None).still_j / controller.figures(None).still_j)
    return replace(behaviour, saved_j=skipped_j + digital.still_j - digital.reduced_j, tracking_j=tracking_j)
