"""Designs with made-up figures, for the code that presents them. Nothing is laid out or predicted."""

from dataclasses import replace

import numpy as np

from adcsmith.core.checks import Check
from adcsmith.core.results import metrics_of
from adcsmith.design.assessment import Assessment
from adcsmith.design.base import design_of
from adcsmith.design.outcome import Outcome
from adcsmith.flow.examine import NOT_ASKED
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Dynamic, Energy, Linearity, MonteCarlo, Prediction
from adcsmith.report.document import document
from adcsmith.spec import load_spec

_DESIGNS = {}


def small_design(switching="monotonic", **keys):
    """Six bits on sky130. Each spec is sized once."""
    spec = load_spec({"name": "adc", "process": "sky130", "resolution": 6, "switching": switching} | keys)
    if (key := repr(spec.as_dict())) not in _DESIGNS:
        _DESIGNS[key] = design_of(spec)
    return _DESIGNS[key]


def assessed_as(design, assessment):
    """The same design, which gives that assessment of any layout."""

    class Assessed(type(design)):
        def assess(self, layout):
            return assessment

    return Assessed(design.spec)


def converter_assessment(design, input_range_v=(-1.6, 1.6), **conditions):
    """5.87 bits and 4 pJ, with evenly spaced code transitions. `conditions` replace the design's."""
    wave = np.sin(np.arange(63)) / 10
    prediction = Prediction(
        resolution=6,
        sample_rate_hz=1e5,
        capacitors=(),
        linearity=Linearity(wave, wave[1:], 0, 0, 0),
        dynamic=Dynamic(37.1, 50.2, 5.87, 1e4, np.linspace(1e3, 5e4, 63), wave - 70),
        monte_carlo=MonteCarlo(
            wave, wave, wave + 5, 0.98, "no missing code", np.array([wave, -wave]), 0.98, 0
        ),
        dac_energy_cv2=1,
        energy=Energy(1e-12, 0, 0, 3e-12, 0),
        input_range_v=input_range_v,
        sources={"linearity": "extracted", "dynamic": "estimated"},
        error_lsb={"quantisation": 0.29, "comparator_noise": 0.1},
    )
    protocol, edges_v = design.protocol, np.linspace(*input_range_v, 65)[1:-1]
    behaviour = Behaviour(
        6, protocol.differential, protocol.tracked_bits, 1e5, input_range_v, 0.0, edges_v, np.full(64, 4e-12)
    )
    found = design.converter_assessment(prediction, behaviour, None)
    return replace(found, conditions=replace(found.conditions, **conditions))


def comparator_assessment(**figures):
    return Assessment(metrics=metrics_of("simulated", **figures)).adding(comparator=figures)


def built_outcome(design, assessment, **changes):
    """A build of 0.0123 mm² that passed DRC, without sign-off. `changes` are fields of `Outcome`."""
    checks = {"drc": Check("pass"), "spice": NOT_ASKED}
    return replace(Outcome(design=design, assessment=assessment, checks=checks, area_um2=12_300.0), **changes)


def sar_outcome(targets=None, **changes):
    design = small_design(targets=targets or {"area": "0.03 mm2"})
    return built_outcome(design, converter_assessment(design), **changes)


def report_of(outcome):
    return document(outcome, {})


def sar_report(targets=None, **changes):
    return report_of(sar_outcome(targets, **changes))
