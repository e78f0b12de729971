"""A recording through a converter: its model, or a few samples through ngspice."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.core.errors import InputError, ToolError
from adcsmith.design.stored import StoredBuild
from adcsmith.flow.choice import choose
from adcsmith.flow.designs import design_of
from adcsmith.flow.recorded import FORMAT, Request, Source, as_built, build_notes
from adcsmith.kinds.apnea_monitor.playback import simulate_monitor
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Floats
from adcsmith.report.json_text import json_text
from adcsmith.report.plots import signal_plot
from adcsmith.runtime.output import refuse_build_folder, staged_output
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.signals.amplifier import amplified
from adcsmith.signals.formats import open_recording
from adcsmith.signals.results import Block, ModelRun, Results
from adcsmith.simulation.bench import Interface, run_conversions
from adcsmith.spec import AnySpec, Spec
from adcsmith.spec.analog import DualSlopeSpec, FrontEndSpec
from adcsmith_cells.process import load_process

SPICE_SAMPLES, LADDER_SAMPLES = (6, 100), (2, 4)


def simulate(
    design: AnySpec | StoredBuild, request: Request, output: Path, progress: Progress | None
) -> dict[str, Any]:
    spec, step = design.spec if isinstance(design, StoredBuild) else design, Steps(progress)
    if isinstance(spec, MonitorSpec):
        return simulate_monitor(design, spec, request, output, progress)
    converter = spec.adc if isinstance(spec, FrontEndSpec) else spec
    if not isinstance(converter, Spec | DualSlopeSpec) or converter.kind not in ("sar", "dual-slope"):
        remedy = "give it an 'adc:'" if converter is None else "use 'kind: sar'"
        raise InputError(f"this {spec.kind} gives no codes, so it cannot take a recording; {remedy}", "kind")
    if converter is not spec and request.engine == "spice":
        raise InputError("a front end takes seconds to settle, too long for ngspice; use --engine model")
    if isinstance(spec, DualSlopeSpec) and request.engine == "spice":
        raise InputError("a dual-slope conversion takes ngspice up to hours; use --engine model")
    refuse_build_folder(output)
    with step("open"):
        slow = isinstance(converter, Spec) and converter.dac.topology == "r2r"
        recording = open_recording(request.recording, request.channel)
        source = Source(recording, request, converter.sample_rate, LADDER_SAMPLES if slow else SPICE_SAMPLES)
    with (
        staged_output(output, "simulation") as folder,
        tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch,
    ):
        if request.engine == "spice":
            design = as_built(design, Path(scratch), progress)
        choice = choose(design.spec if isinstance(design, StoredBuild) else spec, step)
        spec = choice.spec
        with step("model"):
            behaviour, amplifier, origin = _behaviour(design, spec, request.ideal)
        signal, middle_v = source.samples(), 0.0 if behaviour.differential else spec.supply / 2
        if amplifier:
            random = None if request.ideal else np.random.default_rng(spec.seed + 1)
            signal = amplified(signal, amplifier, converter.sample_rate, spec.supply / 2, random)
        inputs = (middle_v + block for block in signal)
        faults: list[str] = []
        with step("convert"), (folder / "codes.csv").open("w", encoding="utf-8", newline="\n") as table:
            results = Results(behaviour, source.count, table)
            if isinstance(design, StoredBuild) and request.engine == "spice":
                block, faults = _through_spice(design, behaviour, np.concatenate(list(inputs)))
                results.add(block)
            else:
                run = ModelRun(behaviour, np.random.default_rng(spec.seed))
                for inputs_v in inputs:
                    results.add(run.convert(inputs_v))
        with step("plot"):
            (folder / "signal.png").write_bytes(signal_plot(results, f"{spec.name}: {source.title}"))
        notes = [*source.notes(), *_range_notes(results, request), *faults, *build_notes(design)]
        report = {
            "format": FORMAT,
            "name": spec.name,
            "engine": request.engine,
            "model": origin,
            "spec": spec.as_dict(),
        }
        report |= {"input": str(request.recording), "channel": source.recording.channel, "gain": request.gain}
        report |= results.section() | {"notes": notes, "passed": not faults, "seconds": step.seconds}
        choice.record(report)
        (folder / "simulation.json").write_text(json_text(report), encoding="utf-8")
    return report


def _behaviour(
    design: AnySpec | StoredBuild, spec: AnySpec, ideal: bool
) -> tuple[Behaviour, dict[str, float], str]:
    """The converter, the figures of any amplifier ahead of it, and where they come from."""
    if isinstance(design, StoredBuild) and not ideal:
        return design.behaviour(), design.report.get("measured", {}), "extracted"
    figures = design_of(spec).predict(None, ideal)
    assert figures.behaviour is not None
    return figures.behaviour, figures.sections.get("measured", {}), "ideal" if ideal else "estimated"


def _through_spice(build: StoredBuild, behaviour: Behaviour, inputs_v: Floats) -> tuple[Block, list[str]]:
    """The codes and energy are ngspice's. The model, without noise, says what they should be."""
    process = load_process(build.spec.process)
    if (interface := Interface.of(build.report)).overridden:
        raise InputError(
            "this oscillator runs for too many cycles in a conversion for ngspice; "
            "use --engine model, or build with 'clock: external'"
        )
    run = run_conversions(build.netlist(), interface, inputs_v.tolist(), process)
    energies = np.sum(list(run.energy_j.values()), axis=0)
    faults = [f"In ngspice, {fault.message}." for fault in run.faults]
    if len(run.codes) != len(inputs_v) or np.shape(energies) != inputs_v.shape:
        raise ToolError(f"the extracted netlist did not convert. {' '.join(faults)} Build it with --signoff.")
    expected = ModelRun(behaviour, None).convert(inputs_v)
    if (apart := int(np.abs(expected.codes - run.codes).max())) > 1:
        faults.append(f"ngspice and the model are up to {apart} LSB apart.")
    return replace(expected, codes=np.array(run.codes), energy_j=energies), faults


def _range_notes(results: Results, request: Request) -> Iterator[str]:
    (low, high), lsb_v = results.behaviour.input_range_v, results.behaviour.lsb_v
    least, most = float(results.input_v.low.min()), float(results.input_v.high.max())
    if not results.clipped and not 0 < most - least < 4 * lsb_v:
        return
    # Nine tenths of the range, about its middle.
    factor = 0.9 * (high - low) / (most - least) if most > least else 1.0
    middle_v = 0.0 if results.behaviour.differential else (low + high) / 2
    offset = -factor * ((least + most) / 2 - middle_v - request.offset)
    problem = f"{results.clipped:,} samples are clipped" if results.clipped else "The signal is under 4 LSB"
    yield (
        f"{problem}: it spans {least:.4g} to {most:.4g} V, and the input range is {low:.4g} to {high:.4g} V. "
        f"--gain {request.gain * factor:.3g} --offset {offset:.3g} would fit it."
    )
