"""A converter's transitions in ngspice, beside the model's."""

import numpy as np

from adcsmith.flow.examine import draw, examine
from adcsmith.kinds.sar.design import SarAdc
from adcsmith.kinds.sar.knobs import SarKnobs
from adcsmith.runtime.steps import Steps
from adcsmith.simulation.bench import run_conversions
from adcsmith.spec import load_spec


def first_round(keys, folder, knobs=None):
    design = SarAdc(load_spec(keys), knobs=knobs or SarKnobs())
    draw(design, folder)
    return examine(design, folder, Steps(None))


def compare(built, carries, offsets):
    """For each carry, whether ngspice reaches it at each of `offsets`, in LSB from the model's edge."""
    design = built.design
    model = design.nominal(built.layout)
    edges, lsb_v = model.transitions(model.nominal)[0], np.ptp(model.input_range()) / 2**model.dac.resolution
    # Carries take turns, so that an adaptive converter stays in full mode. The first is a start-up.
    trials = [(carry, offset) for offset in offsets for carry in carries]
    inputs = [edges[carry - 1] + offset * lsb_v for carry, offset in (trials[-1], *trials)]
    run = run_conversions(built.layout.netlist, design.bench_pins(), inputs, design.process)
    assert not run.faults
    return {
        carry: [code >= carry for (c, _), code in zip(trials, run.codes[1:], strict=True) if c == carry]
        for carry in carries
    }
