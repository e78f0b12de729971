"""The README and the docs, taken apart into what can be run."""

import re
from dataclasses import dataclass

from markdown_it import MarkdownIt

from support.specs import SPECS

ROOT = SPECS.parent
PAGES = {path.stem: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


@dataclass(frozen=True)
class Step:
    """One line of a shell block, or a whole block in another language."""

    language: str
    text: str


def _tokens(page):
    blocks = MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))
    return [token for block in blocks for token in (block, *(block.children or ()))]


def steps(page):
    found = []
    for block in (token for token in _tokens(page) if token.type == "fence"):
        lines = block.content.replace("\\\n", " ").splitlines() if block.info == "sh" else [block.content]
        found += [Step(block.info, line) for line in lines if line.strip()]
    return found


def quoted_commands(page):
    """Those within a sentence or a table."""
    quoted = (token.content for token in _tokens(page) if token.type == "code_inline")
    return [text for text in quoted if re.match(r"(adcsmith|pytest|python|scripts/\S+) ", text)]


def links(page):
    targets = (token.attrs.get("href") or token.attrs.get("src") for token in _tokens(page))
    return [target for target in targets if target and "://" not in target]


def anchors(page):
    tokens = _tokens(page)
    titles = (tokens[n + 1].content for n, token in enumerate(tokens) if token.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}
