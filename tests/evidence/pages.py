"""Writing the generated tables between their markers in the pages."""

import re

from evidence import check_tables, design_tables, speed_tables
from evidence.records import write_whole

PAGES = ("README.md", "docs/results.md")
TABLES = design_tables.TABLES | check_tables.TABLES | speed_tables.TABLES
BLOCK = re.compile(r"(<!-- evidence: (\w+) -->\n)(?:(?!<!-- evidence).)*?(<!-- /evidence -->)", re.DOTALL)


def filled(text, records):
    """The page's `text` with each marked block written anew from the records."""
    names = [name for _, name, _ in BLOCK.findall(text)]
    if len(names) != text.count("<!-- evidence") or not set(names) <= TABLES.keys():
        raise ValueError(f"a marker is not closed, or names none of {', '.join(TABLES)}")
    return BLOCK.sub(lambda found: f"{found[1]}\n{TABLES[found[2]](records)}\n\n{found[3]}", text)


def write_pages(records, root):
    for page in (root / name for name in PAGES):
        write_whole(page, filled(page.read_text(encoding="utf-8"), records))
