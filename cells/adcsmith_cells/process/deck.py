"""The foundry's rule decks, and what the reference tools need to check a layout."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from adcsmith_cells.process.kit import Archive


@dataclass(frozen=True)
class Deck:
    """A rule deck that the `klayout` program runs.

    `top` is the variable that names the top cell. A deck has finished when it has printed `last_words`,
    or, where there are none, when its report names a rule. One that `counts` exits with its violations.
    `files` are variables that name other members of the archive. A whole report names `last_rule`.
    `prelude` is a script of ours that runs first.
    """

    process: str
    archive: Archive
    file: str
    top: str
    switches: Mapping[str, str] = field(default_factory=dict)
    last_words: str = ""
    counts: bool = False
    files: Mapping[str, str] = field(default_factory=dict)
    last_rule: str = ""
    prelude: Path | None = None


@dataclass(frozen=True, kw_only=True)
class Decks:
    """The sign-off decks of a process, and its set-up of Magic and netgen.

    `magic_technology` and `netgen_setup` return a file, which they may fetch first, or raise `KitError`.
    """

    signoff: Mapping[str, Deck]  # by the name of the check; "shuttle_drc" is the main DRC deck
    notes: tuple[str, ...] = ()  # for the report of a sign-off
    oldest_magic: tuple[int, int, int]
    magic_technology: Callable[[], Path]
    magic_start: tuple[str, ...] = ()  # commands that Magic runs before it loads the technology
    magic_false_alarms: tuple[str, ...] = ()  # rules whose violations in Magic are ignored
    netgen_setup: Callable[[], Path]

    def shuttle_deck(self) -> Path:
        """The file of the main DRC deck, fetched if necessary."""
        deck = self.signoff["shuttle_drc"]
        return deck.archive.path(deck.file)
