"""A rule deck that the `klayout` program runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from adcsmith_cells.process.kit import Archive


@dataclass(frozen=True)
class Deck:
    """`top` is the variable that names the top cell. A deck has finished when it has printed `last_words`,
    or, where there are none, when its report names a rule. One that `counts` exits with its violations.
    `files` are variables that name other members of the archive. A whole report names `last_rule`.
    `prelude` is a script of ours that runs first."""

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
