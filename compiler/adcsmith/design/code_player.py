"""A recording through any ADC: its model, or a few samples through ngspice."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from adcsmith.core.errors import InputError, ToolError
from adcsmith.core.wording import in_lsb, si
from adcsmith.design.base import design_of
from adcsmith.design.playback import DURATION_ROW, ENERGY_ROW, MEAN_POWER_ROW, Played, Player
from adcsmith.design.stored import StoredBuild
from adcsmith.model.behaviour import Behaviour
from adcsmith.model.prediction import Floats
from adcsmith.runtime.steps import Steps
from adcsmith.signals.plot import signal_plot
from adcsmith.signals.results import Block, ModelRun, Results
from adcsmith.signals.source import Request, Samples
from adcsmith.simulation.bench import Interface, run_conversions
from adcsmith_cells.process import load_process

_percent = "{:.2f} %".format


class CodePlayer(Player):
    table = "codes.csv"
    rows = (
        ("Conversions", "samples", "{:,}".format),
        DURATION_ROW,
        ("Peak error, of full scale", "peak_error_percent", _percent),
        ("RMS error", "rms_error_lsb", in_lsb),
        ("Clipped", "clipped_percent", _percent),
        ("Unlike a full conversion", "error_percent", _percent),
        ("In reduced mode", "reduced_percent", _percent),
        ("Net saving against full switching", "saving_percent", _percent),
        ENERGY_ROW,
        ("Energy per conversion", "energy_per_conversion_j", si("J")),
        MEAN_POWER_ROW,
    )

    @property
    def rate_hz(self) -> float:
        return float(self.spec.sample_rate)

    @property
    def spice_samples(self) -> tuple[int, int]:
        """The default and largest sample counts. A step that timers pace takes ngspice minutes."""
        return (2, 4) if self.spec.paced_by_timers else (6, 100)

    def conditioned(self, signal: Iterator[Floats], figures: Mapping[str, float]) -> Iterator[Floats]:
        """The signal as it reaches the converter. `figures` are those of anything ahead of it."""
        return signal

    def play(self, samples: Samples, built: StoredBuild | None, folder: Path, step: Steps) -> Played:
        spec, request = self.spec, self.request
        with step("model"):
            behaviour, figures, origin = self._model(built)
        middle_v = 0.0 if behaviour.differential else spec.supply / 2
        inputs = (middle_v + block for block in self.conditioned(samples.blocks(), figures))
        faults: list[str] = []
        with step("convert"), (folder / self.table).open("w", encoding="utf-8", newline="\n") as table:
            results = Results(behaviour, samples.count, table)
            if built and request.engine == "spice":
                block, faults = _through_spice(built, behaviour, np.concatenate(list(inputs)))
                results.add(block)
            else:
                run = ModelRun(behaviour, np.random.default_rng(spec.seed))
                for inputs_v in inputs:
                    results.add(run.convert(inputs_v))
        with step("plot"):
            (folder / "signal.png").write_bytes(signal_plot(results, f"{spec.name}: {samples.title}"))
        return Played(origin, results.section(), list(_range_notes(results, request)), faults)

    def _model(self, built: StoredBuild | None) -> tuple[Behaviour, Mapping[str, float], str]:
        """The converter, the figures of anything ahead of it, and where they come from."""
        if built and not self.request.ideal:
            return built.behaviour(), built.report.get("measured", {}), "extracted"
        design = design_of(self.spec)
        found = design.ideal() if self.request.ideal else design.assess(None)
        assert found.behaviour is not None
        return found.behaviour, found.values, "ideal" if self.request.ideal else "estimated"


def _through_spice(build: StoredBuild, behaviour: Behaviour, inputs_v: Floats) -> tuple[Block, list[str]]:
    """The codes and energy from ngspice, and its faults, judged against the model without noise."""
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
