"""A respiration recording through an apnea monitor: its model, or its analog chain in ngspice."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from adcsmith.core.errors import InputError
from adcsmith.core.wording import si
from adcsmith.design.base import design_of
from adcsmith.design.playback import DURATION_ROW, ENERGY_ROW, MEAN_POWER_ROW, Played, Player
from adcsmith.design.stored import StoredBuild
from adcsmith.kinds.apnea_monitor import detector
from adcsmith.kinds.apnea_monitor.bench import MonitorBench
from adcsmith.kinds.apnea_monitor.breathing import Hysteresis, Levels, at_ticks, rhythm
from adcsmith.kinds.apnea_monitor.plot import breathing_plot
from adcsmith.kinds.apnea_monitor.spec import MonitorSpec
from adcsmith.model.prediction import Floats
from adcsmith.runtime.output import write_text
from adcsmith.runtime.steps import Steps
from adcsmith.signals.amplifier import amplified
from adcsmith.signals.recording import Recording
from adcsmith.signals.results import PLOT_POINTS, Curve
from adcsmith.signals.source import Request, Samples
from adcsmith_cells.process import load_process

RATE_HZ = 250  # above the quickest tick, and twice the mains
_SPICE_SECONDS = (20, 120)
_LIMIT_SHARE = 0.4  # of the supply, each way: where the amplifier's output clips
_USUAL_PEAK_WINDOWS = 3


def _count(items: Sequence[Any]) -> str:
    return f"{len(items):,}"


class MonitorPlayer(Player):
    table = "breaths.csv"
    rows = (
        ("Breaths", "breaths", _count),
        ("Apnea events", "events", _count),
        ("Median interval", "median_interval_s", si("s")),
        ("Longest interval", "longest_interval_s", si("s")),
        DURATION_ROW,
        ENERGY_ROW,
        MEAN_POWER_ROW,
    )

    @property
    def rate_hz(self) -> float:
        return RATE_HZ

    @property
    def spice_samples(self) -> tuple[int, int]:
        return RATE_HZ * _SPICE_SECONDS[0], RATE_HZ * _SPICE_SECONDS[1]

    def refuse_recording(self, recording: Recording) -> None:
        if not (self.request.rate or recording.rate_hz):
            raise InputError(
                f"{self.request.recording} gives no times, so no breath can be timed; give --rate"
            )

    def play(self, samples: Samples, built: StoredBuild | None, folder: Path, step: Steps) -> Played:
        spec, request = self.spec, self.request
        with step("model"):
            measured, origin = self._figures(built)
        window_v = (
            measured["window_offset_v"] - measured["hysteresis_v"],
            measured["window_offset_v"] + measured["hysteresis_v"],
        )
        tick = detector.tick_s(measured["oscillator_hz"], detector.best_trim(spec, measured["oscillator_hz"]))

        def timed(levels: Levels) -> dict[str, Any]:
            return rhythm(at_ticks(levels, RATE_HZ, tick), tick, spec.threshold_ticks)

        with step("detect"):
            random = None if request.ideal else np.random.default_rng(spec.seed)
            inputs = list(samples.blocks()) if request.engine == "spice" else samples.blocks()
            blocks = amplified(inputs, measured, RATE_HZ, _LIMIT_SHARE * spec.supply, random)
            output_v, levels = _compared(blocks, Hysteresis(*window_v), samples.count)
            run, faults = timed(levels), []
            if built and request.engine == "spice":
                output_v, levels = _through_spice(built, spec, np.concatenate(list(inputs)))
                expected, run = len(run["breaths"]), timed(levels)
                # The comparator may wake on either side, which can cost the first breath.
                if abs(len(run["breaths"]) - expected) > 1:
                    faults.append(f"ngspice finds {len(run['breaths'])} breaths, and the model {expected}.")
        duration_s, power_w = samples.count / RATE_HZ, measured["power_w"]
        figures = {
            "samples": samples.count,
            "duration_s": duration_s,
            "power_w": power_w,
            "energy_j": power_w * duration_s,
            **run,
        }
        with step("plot"):
            (folder / "signal.png").write_bytes(
                breathing_plot(output_v, window_v, figures, f"{spec.name}: {samples.title}")
            )
        rows = (
            f"{b['time_s']:.3f},{format(b['interval_s'], '.3f') if b['interval_s'] else ''}\n"
            for b in run["breaths"]
        )
        write_text(folder / self.table, "".join(["time_s,interval_s\n", *rows]))
        closing = ["This is a circuit, not a medical device: its events are no diagnosis."]
        return Played(origin, figures, _size_notes(output_v, measured, spec, request), faults, closing)

    def _figures(self, built: StoredBuild | None) -> tuple[Mapping[str, float], str]:
        """The analog figures with the whole monitor's power, and where they come from."""
        if self.request.ideal:
            return design_of(self.spec).ideal().values, "ideal"
        if built is None:
            return design_of(self.spec).assess(None).values, "estimated"
        if not {"measured", "power_w"} <= (stored := built.report).keys():
            raise InputError(
                f"{built.folder} holds no figures. Give the folder of a build that passed LVS, or a spec."
            )
        origin = "extracted" if stored["sources"]["measured"] == "simulated" else "estimated"
        return stored["measured"] | {"power_w": stored["power_w"]}, origin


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
    """Notes on the signal's size: too small reads as apnea, and too large hides shallow breathing."""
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
