"""The interface by which a kind takes a recording."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from adcsmith.core.errors import InputError
from adcsmith.core.kinds import default_kind, kind_part
from adcsmith.core.wording import Wording, si
from adcsmith.design.stored import StoredBuild
from adcsmith.runtime.steps import Steps
from adcsmith.signals.recording import Recording
from adcsmith.signals.source import Request, Samples
from adcsmith.spec import Document

Rows = Sequence[tuple[str, str, Wording]]  # label, key in simulation.json, wording

DURATION_ROW = ("Duration", "duration_s", si("s"))
ENERGY_ROW, MEAN_POWER_ROW = ("Energy", "energy_j", si("J")), ("Power", "power_w", si("W"))


@dataclass(frozen=True)
class Played:
    """The result of playing a recording.

    `model` says where the model's figures come from. `faults` are where ngspice disagrees with it.
    """

    model: str
    figures: Mapping[str, Any]
    notes: Sequence[str]
    faults: Sequence[str]
    closing_notes: Sequence[str] = ()


@dataclass(frozen=True)
class Player(ABC):
    """One run of a recording through a spec's design. It writes its `table` and `signal.png`."""

    spec: Any
    request: Request

    table: ClassVar[str]
    rows: ClassVar[Rows]

    @property
    @abstractmethod
    def rate_hz(self) -> float:
        """The rate at which it takes the recording."""

    @property
    @abstractmethod
    def spice_samples(self) -> tuple[int, int]:
        """The default and the largest number of samples for ngspice."""

    def refuse_request(self) -> None:  # noqa: B027
        """Raise `InputError` if this design cannot do what was asked."""

    def refuse_recording(self, recording: Recording) -> None:  # noqa: B027
        """Raise `InputError` if this design cannot take that recording."""

    @abstractmethod
    def play(self, samples: Samples, built: StoredBuild | None, folder: Path, step: Steps) -> Played:
        """Run the samples through the build, or without one through the prediction."""


def player_of(spec: Document) -> type[Player]:
    if (kind := spec.implementation).player is None:
        raise InputError(
            f"this {spec.kind} gives no codes, so it cannot take a recording; "
            f"use 'kind: {default_kind().name}'",
            "kind",
        )
    player: type[Player] = kind_part(kind, kind.player)
    return player
