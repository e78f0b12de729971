"""The vocabulary of a switching scheme: where each bottom plate goes, step by step."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

Side = Literal["p", "n"]
SIDES: tuple[Side, Side] = ("p", "n")


class Rail(StrEnum):
    HIGH = "vrefp"
    LOW = "vrefn"
    INPUT = "in"
    GROUND = "vss"


@dataclass(frozen=True)
class Move:
    """Once decision `after` is known (0 is the first), the plate goes where that decision sends it."""

    after: int
    if_one: Rail
    if_zero: Rail


@dataclass(frozen=True)
class Plate:
    """One capacitor's bottom plate: on `sampling`, then on `start` for the first decision, then moved."""

    side: Side
    label: str
    units: int
    sampling: Rail
    start: Rail
    moves: tuple[Move, ...] = ()

    @property
    def rails(self) -> tuple[Rail, ...]:
        moved = [rail for move in self.moves for rail in (move.if_one, move.if_zero)]
        return tuple(rail for rail in Rail if rail in (self.sampling, self.start, *moved))

    @property
    def switched(self) -> bool:
        return len(self.rails) > 1

    @property
    def top(self) -> str:
        return f"top_{self.side}"

    @property
    def bottom(self) -> str:
        return f"bot_{self.side}{self.label}" if self.switched else self.start.value

    def control(self, rail: Rail) -> str:
        """The logic output on the gate of the switch to a reference; the one to HIGH is active low.

        A plate that only knows the two references hangs on an inverter, so its switches share one.
        """
        shared = self.rails == (Rail.HIGH, Rail.LOW)
        return f"{'down' if shared or rail is Rail.LOW else 'upb'}_{self.side}{self.label}"

    def rail(self, decisions: Sequence[int]) -> Rail:
        """Where the plate is during the decision that follows `decisions`."""
        rail = self.start
        for move in self.moves:
            if move.after < len(decisions):
                rail = move.if_one if decisions[move.after] else move.if_zero
        return rail


@dataclass(frozen=True)
class Dac:
    """Both arrays of a converter. Decision k is bit `resolution - 1 - k` of the result."""

    resolution: int
    plates: tuple[Plate, ...]

    @property
    def samples_on_bottom(self) -> bool:
        """If so the top plates rest on `vcm` while sampling, and a decision is 1 when `top_p` is the lower."""
        return any(plate.sampling is Rail.INPUT for plate in self.plates)

    def side(self, side: Side) -> tuple[Plate, ...]:
        return tuple(plate for plate in self.plates if plate.side == side)
