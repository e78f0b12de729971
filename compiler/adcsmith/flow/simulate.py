"""A recording through a design, as its kind's player takes it."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from adcsmith.design.playback import player_of
from adcsmith.design.stored import StoredBuild
from adcsmith.flow.choice import choose
from adcsmith.report.json_text import json_text
from adcsmith.runtime.output import refuse_build_folder, staged_output
from adcsmith.runtime.steps import Progress, Steps
from adcsmith.signals.formats import open_recording
from adcsmith.signals.source import Request, Samples
from adcsmith.spec import Document

FORMAT = 1


def simulate(
    design: Document | StoredBuild, request: Request, output: Path, progress: Progress | None
) -> dict[str, Any]:
    built, spec = (design, design.spec) if isinstance(design, StoredBuild) else (None, design)
    player, step = player_of(spec)(spec, request), Steps(progress)
    player.refuse_request()
    refuse_build_folder(output)
    with step("open"):
        recording = open_recording(request.recording, request.channel)
        player.refuse_recording(recording)
        samples = Samples(recording, request, player.rate_hz, player.spice_samples)
    with (
        staged_output(output, "simulation") as folder,
        tempfile.TemporaryDirectory(prefix="adcsmith-") as scratch,
    ):
        if request.engine == "spice" and built is None:
            from adcsmith.flow.build import build

            build(spec, Path(scratch), progress=progress)
            built = StoredBuild.open(Path(scratch))
        choice = choose(built.spec if built else spec, step)
        played = replace(player, spec=choice.spec).play(samples, built, folder, step)
        notes = [*samples.notes(), *played.notes, *played.faults]
        if built and not built.report.get("passed"):
            notes.append("This build failed a check or missed a target: see its datasheet.")
        report = {
            "format": FORMAT,
            "name": spec.name,
            "engine": request.engine,
            "model": played.model,
            "spec": choice.spec.as_dict(),
            "input": str(request.recording),
            "channel": recording.channel,
            "gain": request.gain,
            **played.figures,
            **choice.sections(),
            "notes": [*notes, *played.closing_notes, *choice.notes()],
            "passed": not played.faults,
            "seconds": step.seconds,
        }
        (folder / "simulation.json").write_text(json_text(report), encoding="utf-8")
    return report
