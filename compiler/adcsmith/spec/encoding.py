"""Detecting the encoding of a text file from another program."""

import codecs

LEGACY = "cp1252"  # a guess, though µ, ² and ± have the same bytes in nearly every Windows code page
_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def encoding_of(start: bytes) -> str:
    """A file's encoding, from its first bytes, which may end within a character."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    if start[:2].count(0) == 1:
        return "utf-16-le" if start[0] else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return LEGACY
    return "utf-8"
