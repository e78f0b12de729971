"""A respiration recording through an apnea monitor: its model, or its analog chain in ngspice."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.core.errors import InputError
from adcsmith.design.stored import StoredBuild
from adcsmith.flow.designs import design_of
from adcsmith.flow.recorded import FORMAT, Request, Source, as_built, build_notes
from adcsmith.kinds.apnea_monitor.bench import MonitorBench
from adcsmith.kinds.apnea_monitor.breathing import Hysteresis, Levels, at_ticks, rhythm
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec
from adcsmith.model.prediction import Floats
from adcsmith.report.json_text import json_text
from adcsmith.report.plots import breathing_plot
from adcsmith.runtime.output import refuse_build_folder, staged_output, write_text
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.signals.amplifier import amplified
from adcsmith.signals.formats import open_recording
from adcsmith.signals.results import PLOT_POINTS, Curve
from adcsmith.spec import AnySpec
from adcsmith_cells.process import load_process

RATE_HZ = 250  # above the quickest tick, and twice the mains
_SPICE_SECONDS = (20, 120)
_LIMIT_SHARE = 0.4  # of the supply, each way: where the amplifier's output ends
_USUAL_PEAK_WINDOWS = 3


def simulate_monitor(
    design: AnySpec | StoredBuild,
    spec: MonitorSpec,
    request: Request,
    output: Path,
    progress: Progress | None,
) -> dict[str, Any]:
    step = Steps(progress)
    refuse_build_folder(output)
    with step("open"):
        recording = open_recording(request.recording, request.channel)
        if not (request.rate or recording.rate_hz):
            raise InputError(f"{request.recording} gives no times, so no breath can be timed; give --rate")
        source = Source(
            recording, request, RATE_HZ, (RATE_HZ * _SPICE_SECONDS[0], RATE_HZ * _SPICE_SECONDS[1])
        )
    with (
        staged_output(output, "simulation") as folder,
        tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch,
    ):
        if request.engine == "spice":
            design = as_built(design, Path(scratch), progress)
        with step("model"):
            figures, origin = _figures(design, spec, request.ideal)
        measured, timer = figures["measured"], figures["timer"]
        falling_v, rising_v = (
            measured["window_offset_v"] + way * measured["hysteresis_v"] for way in (-1, 1)
        )

        def timed(levels: Levels) -> dict[str, Any]:
            return rhythm(
                at_ticks(levels, RATE_HZ, timer["tick_s"]), timer["tick_s"], timer["threshold_ticks"]
            )

        with step("detect"):
            random = None if request.ideal else np.random.default_rng(spec.seed)
            inputs = list(source.samples()) if request.engine == "spice" else source.samples()
            blocks = amplified(inputs, measured, RATE_HZ, _LIMIT_SHARE * spec.supply, random)
            output_v, levels = _compared(blocks, Hysteresis(falling_v, rising_v), source.count)
            run, faults = timed(levels), []
            if isinstance(design, StoredBuild) and request.engine == "spice":
                output_v, levels = _through_spice(design, spec, np.concatenate(list(inputs)))
                expected, run = len(run["breaths"]), timed(levels)
                # The comparator may wake on either side, which can cost the first breath.
                if abs(len(run["breaths"]) - expected) > 1:
                    faults.append(f"ngspice finds {len(run['breaths'])} breaths, and the model {expected}.")
        duration_s = source.count / RATE_HZ
        report = {"format": FORMAT, "name": spec.name, "engine": request.engine, "model": origin}
        report |= {"input": str(request.recording), "channel": recording.channel, "gain": request.gain}
        report |= {"samples": source.count, "duration_s": duration_s, "power_w": figures["power_w"]}
        report |= {"energy_j": figures["power_w"] * duration_s, **run}
        with step("plot"):
            plot = breathing_plot(output_v, (falling_v, rising_v), report, f"{spec.name}: {source.title}")
            (folder / "signal.png").write_bytes(plot)
        notes = [
            *source.notes(),
            *_size_notes(output_v, measured, spec, request),
            *faults,
            *build_notes(design),
        ]
        notes.append("This is a circuit, not a medical device: its events are no diagnosis.")
        report |= {"notes": notes, "passed": not faults, "seconds": step.seconds}
        rows = (
            f"{b['time_s']:.3f},{format(b['interval_s'], '.3f') if b['interval_s'] else ''}\n"
            for b in run["breaths"]
        )
        write_text(folder / "breaths.csv", "".join(["time_s,interval_s\n", *rows]))
        write_text(folder / "simulation.json", json_text(report))
    return report


def _figures(design: AnySpec | StoredBuild, spec: MonitorSpec, ideal: bool) -> tuple[Mapping[str, Any], str]:
    if ideal or not isinstance(design, StoredBuild):
        return design_of(spec).predict(None, ideal).sections, "ideal" if ideal else "estimated"
    if not {"measured", "timer", "power_w"} <= design.report.keys():
        raise InputError(
            f"{design.folder} holds no figures. Give the folder of a build that passed LVS, or a spec."
        )
    return design.report, "extracted" if design.report["sources"]["measured"] == "simulated" else "estimated"


def _compared(blocks: Iterator[Floats], comparator: Hysteresis, count: int) -> tuple[Curve, Levels]:
    curve, levels, done = Curve(min(PLOT_POINTS, count)), [], 0
    for block in blocks:
        curve.add((done + np.arange(len(block))) * len(curve.low) // count, block)
        levels.append(comparator(block))
        done += len(block)
    return curve, np.concatenate(levels)


def _through_spice(build: StoredBuild, spec: MonitorSpec, inputs_v: Floats) -> tuple[Curve, Levels]:
    interface, measured = build.report["interface"], build.report["measured"]
    bench = MonitorBench(
        build.netlist("mixed"),
        interface["top"],
        tuple(interface["pins"]),
        spec.supply,
        interface["bias"]["itune"]["current_a"],
        spec.load,
        1 / measured["oscillator_hz"],
        spec.hysteresis,
        load_process(spec.process),
    )
    waves, samples = bench.recorded(inputs_v, RATE_HZ), np.arange(len(inputs_v))
    output_v, breath_v = (
        np.interp(samples / RATE_HZ, waves["time"], waves[pin]) for pin in ("vout", "breath")
    )
    curve = Curve(min(PLOT_POINTS, len(samples)))
    curve.add(samples * len(curve.low) // len(samples), output_v - output_v[0])
    return curve, breath_v > spec.supply / 2


def _size_notes(
    output_v: Curve, measured: Mapping[str, float], spec: MonitorSpec, request: Request
) -> list[str]:
    """A signal that is too small reads as apnea, and one that is too large hides shallow breathing."""
    peak_v = min(float(np.percentile(output_v.high, 90)), -float(np.percentile(output_v.low, 10)))
    window_v = measured["hysteresis_v"]
    if peak_v >= 0.99 * _LIMIT_SHARE * spec.supply:
        return ["The amplifier clips. Lower --gain, or the spec's gain."]
    if peak_v > 1.2 * window_v:
        return []
    remedy = (
        f" --gain {request.gain * _USUAL_PEAK_WINDOWS * window_v / peak_v:.2g} would clear it."
        * (peak_v > window_v / 10)
        if peak_v > 0
        else ""
    )
    return [
        f"The amplified signal reaches only {max(peak_v, 0) * 1e3:.2g} mV against a hysteresis of "
        f"{window_v * 1e3:.3g} mV, so breaths are missed and events may be false.{remedy}"
    ]
