"""Keys whose value is one of a few words."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` was probably meant to be."""
    return next(iter(get_close_matches(word.lower(), list(known), n=1)), None)


def either(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} or {last}" if first else last


@dataclass(frozen=True)
class Choice:
    """A key's possible words.

    `available` ones build; `planned` ones are in the format but do not build yet.
    """

    available: tuple[str, ...]
    planned: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    def parse(self, value: object) -> str:
        meanings = {word: word for word in (*self.available, *self.planned)} | dict(self.aliases)
        remedy = f"choose {either(self.available)}"
        if not isinstance(value, str):
            raise ValueError(f"expected one word, not {value!r}; {remedy}")
        word = {_bare(spelling): meant for spelling, meant in meanings.items()}.get(_bare(value))
        if word in self.available:
            return word
        guess = word or meanings.get(nearest(value, meanings) or "")
        if guess in self.available:
            raise ValueError(f"'{value}' is unknown (did you mean '{guess}'?); {remedy}")
        raise ValueError(f"'{value}' is not available in this version; {remedy}")


def _bare(word: str) -> str:
    return re.sub(r"[\s_\-‐‑–]", "", unicodedata.normalize("NFKC", word).lower())
