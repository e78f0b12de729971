"""What a run of a recording starts from: the request, and the samples at the design's rate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from adcsmith.core.errors import InputError
from adcsmith.model.prediction import Floats
from adcsmith.signals import stream
from adcsmith.signals.recording import VOLTS, Recording

MOST_SAMPLES = 50_000_000


@dataclass(frozen=True)
class Request:
    """`adcsmith.simulate` explains these."""

    recording: Path
    channel: str | None
    seconds: float | None
    gain: float
    offset: float
    rate: float | None
    engine: str
    ideal: bool


class Samples:
    """The part of a recording that is asked for, as `count` samples at the design's rate.

    `for_spice` is how many of them ngspice takes unasked, and at most.
    """

    def __init__(
        self, recording: Recording, request: Request, sample_rate_hz: float, for_spice: tuple[int, int]
    ) -> None:
        self.recording, self.request = recording, request
        self.title = f"{request.recording.name}, {recording.channel}"
        self.rate_hz = request.rate or recording.rate_hz or sample_rate_hz
        self.ratio = stream.rate_ratio(sample_rate_hz, self.rate_hz)
        self.gaps = stream.GapFiller(self.rate_hz)
        self.count = math.ceil(recording.length * self.ratio)
        spice = request.engine == "spice"
        if request.seconds is not None:
            self.count = min(self.count, max(round(request.seconds * sample_rate_hz), 1))
        elif spice:
            self.count = min(self.count, for_spice[0])
        if self.count > (most := for_spice[1] if spice else MOST_SAMPLES):
            raise InputError(
                f"that is {self.count:,} samples at {sample_rate_hz:g} S/s; the {request.engine} engine "
                f"takes {most:,}. Give --seconds {most / sample_rate_hz:.3g} or less."
            )

    def blocks(self) -> Iterator[Floats]:
        scale = self.request.gain * VOLTS.get(self.recording.unit.lower(), 1.0)
        recorded = self.gaps(stream.first(self.recording.blocks(), math.ceil(self.count / self.ratio)))
        for block in filter(len, stream.first(stream.resampled(recorded, self.ratio), self.count)):
            yield self.request.offset + scale * block

    def notes(self) -> Iterator[str]:
        recording, seconds = self.recording, self.request.seconds
        if recording.unit.lower() not in VOLTS:
            yield f"{recording.channel} is in '{recording.unit}'; each counts as a volt before the gain."
        if not (recording.rate_hz or self.request.rate):
            yield "The file gives no times, so each row is one conversion. --rate gives its sample rate."
        if self.ratio < 1:
            yield "The recording is filtered down to the simulated rate; the chip has no such filter."
        if self.gaps.filled:
            yield f"{self.gaps.filled} missing samples were bridged with straight lines."
        if seconds is not None and seconds > (held_s := recording.length / self.rate_hz):
            yield f"The recording ends after {held_s:.6g} s."
