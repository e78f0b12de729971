"""The vocabulary of a switching scheme: where each bottom plate goes, step by step."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Literal

Side = Literal["p", "n"]
SIDES: tuple[Side, Side] = ("p", "n")
Node = Literal["top", "sub"]


class Rail(StrEnum):
    HIGH = "vrefp"
    LOW = "vrefn"
    MID = "vcm"
    INPUT = "in"
    GROUND = "vss"


# Each rail's level as a share of the reference; the input's is its common mode.
LEVEL = {Rail.HIGH: 1.0, Rail.LOW: 0.0, Rail.MID: 0.5, Rail.INPUT: 0.5, Rail.GROUND: 0.0}


@dataclass(frozen=True)
class Move:
    """A plate's move to `if_one` or `if_zero`, once decision `after` is known (0 is the first).

    A move with `given` happens only if the first decisions were those.
    """

    after: int
    if_one: Rail
    if_zero: Rail
    given: tuple[int, ...] = ()


@dataclass(frozen=True)
class Plate:
    """One capacitor's bottom plate: on `sampling`, then on `start` for the first decision, then moved.

    Its other plate is on `node`: the comparator's input, or the far side of a bridge.
    """

    side: Side
    label: str
    units: int
    sampling: Rail
    start: Rail
    moves: tuple[Move, ...] = ()
    node: Node = "top"

    @cached_property
    def rails(self) -> tuple[Rail, ...]:
        moved = [rail for move in self.moves for rail in (move.if_one, move.if_zero)]
        return tuple(rail for rail in Rail if rail in (self.sampling, self.start, *moved))

    @property
    def switched(self) -> bool:
        return len(self.rails) > 1

    @property
    def top(self) -> str:
        return f"{self.node}_{self.side}"

    @property
    def bottom(self) -> str:
        return f"bot_{self.side}{self.label}" if self.switched else self.start.value

    def control(self, rail: Rail) -> str:
        """The logic output on the gate of the switch to a reference; the one to HIGH is active low.

        An inverter drives a plate that uses only the two references, so its switches share one output.
        """
        shared = self.rails == (Rail.HIGH, Rail.LOW)
        action = "down" if shared else {Rail.HIGH: "upb", Rail.LOW: "down", Rail.MID: "mid"}[rail]
        return f"{action}_{self.side}{self.label}"

    def rail(self, decisions: Sequence[int]) -> Rail:
        """The rail that the plate is on during the decision that follows `decisions`."""
        rail = self.start
        for move in self.moves:
            if move.after < len(decisions) and tuple(decisions[: len(move.given)]) == move.given:
                rail = move.if_one if decisions[move.after] else move.if_zero
        return rail


@dataclass(frozen=True)
class Bridge:
    """The capacitor from `sub_<side>` to `top_<side>`. A sub-array's unit weighs 1 / `ratio` of a main one.

    `units` is its size if there were no strays. While sampling, a reset switch holds the sub-array's
    top plate on `rest`, from which its swing stays between the rails.
    """

    side: Side
    units: float
    ratio: int
    rest: Rail

    @property
    def top(self) -> str:
        return f"top_{self.side}"

    @property
    def sub(self) -> str:
        return f"sub_{self.side}"


@dataclass(frozen=True)
class Dac:
    """Both arrays of a converter. The code is the sum of the `weights` of the decisions that were 1.

    While sampling, the top plates are held on `top_rest`. When not `differential`, the n side never
    moves: it holds `vcm` for the comparator. With `tracked_bits`, a quiet signal's first decisions are
    not taken again but repeated from the conversion before.
    """

    resolution: int
    plates: tuple[Plate, ...]
    weights: tuple[int, ...]
    top_rest: Rail = Rail.INPUT
    bridges: tuple[Bridge, ...] = ()
    differential: bool = True
    tracked_bits: int = 0

    @property
    def steps(self) -> int:
        """Decisions per conversion: more than the resolution when some are redundant."""
        return len(self.weights)

    @property
    def samples_on_bottom(self) -> bool:
        """Whether the bottom plates sample. If so, a decision is 1 when `top_p` is the lower."""
        return self.top_rest is not Rail.INPUT

    @cached_property
    def switches_to_mid(self) -> bool:
        return any(plate.switched and Rail.MID in plate.rails for plate in self.plates)

    @property
    def uses_mid(self) -> bool:
        rests = [self.rest(side) for side in SIDES] + [bridge.rest for bridge in self.bridges]
        return Rail.MID in rests or any(Rail.MID in plate.rails for plate in self.plates)

    def rest(self, side: Side) -> Rail:
        """The rail to which the sampler connects that side's top plate."""
        return self.top_rest if self.differential or side == "p" else Rail.MID

    def side(self, side: Side, node: Node | None = None) -> tuple[Plate, ...]:
        return tuple(plate for plate in self.plates if plate.side == side and node in (None, plate.node))

    def decisions(self, code: int) -> list[int]:
        """The decisions of an ideal converter whose result is `code`."""
        threshold, taken = 2 ** (self.resolution - 1), []
        for weight in self.weights:
            taken.append(int(code >= threshold))
            threshold += weight // 2 if taken[-1] else -(weight // 2)
        return taken

    def code(self, decisions: Sequence[int]) -> int:
        return sum(weight for weight, decision in zip(self.weights, decisions, strict=True) if decision)
