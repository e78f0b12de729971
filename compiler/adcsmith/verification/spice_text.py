"""The statements of a SPICE file and of those that it includes."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from adcsmith.core.errors import InputError
from adcsmith.spec.encoding import encoding_of

Statement = tuple[str, str]  # its file and line, and its text

LARGEST_BYTES = 256 << 20
_INCLUDE = re.compile(r"""\.(?:inc|include|lib)\s+(?:"([^"]+)"|'([^']+)'|(\S+))\s*(\S*)""", re.IGNORECASE)


class SpiceText:
    """`absent` lists included files that do not exist. Those that `kit` matches are not read."""

    def __init__(self, path: Path, kit: re.Pattern[str]) -> None:
        self.absent: list[str] = []
        self._pdk_files, self._read = kit, set[tuple[Path, str]]()
        self.statements = list(self._of_file(path, ""))

    def _of_file(self, path: Path, section: str) -> Iterator[Statement]:
        """Outside any `.lib` section, or inside the one asked for."""
        self._read.add((path.resolve(), section))
        try:
            if path.stat().st_size > LARGEST_BYTES:
                raise InputError(f"{path} is over {LARGEST_BYTES >> 20} MiB. Give the netlist of one block.")
            data = path.read_bytes()
        except OSError as error:
            raise InputError(
                f"{path} cannot be read ({error.strerror}). Give the path of a SPICE file."
            ) from None
        text, within, in_control = data.decode(encoding_of(data), errors="replace"), "", False
        for where, statement in statements(text, str(path)):
            first, *words = statement.lower().split()
            if first in (".control", ".endc"):
                in_control = first == ".control"
            elif first == ".endl" or (first == ".lib" and len(words) == 1 and "." not in words[0]):
                within = words[0] if first == ".lib" else ""
            elif in_control or within != section:
                continue
            elif found := _INCLUDE.match(statement):
                yield from self._included(found[1] or found[2] or found[3], found[4].lower(), path, where)
            else:
                yield where, statement

    def _included(self, name: str, section: str, parent: Path, where: str) -> Iterator[Statement]:
        given = Path(os.path.expandvars(name)).expanduser()
        path = next((path for path in (parent.parent / given, given) if path.is_file()), None)
        if self._pdk_files.search(name):
            return
        if path is None:
            self.absent.append(f"{name} ({where})")
        elif (path.resolve(), section) not in self._read:
            yield from self._of_file(path, section)


def statements(text: str, source: str) -> list[Statement]:
    """Comments dropped, continuation lines joined. A schematic editor may comment out its top subcircuit."""
    found: list[Statement] = []
    for number, raw in enumerate(text.splitlines(), 1):
        line = re.split(r";|\s\$\s", re.sub(r"^\*\*(?=\.subckt|\.ends)|^\*(?=\+)", "", raw))[0].strip()
        if line.startswith("+") and found:
            if not raw.startswith("*") or found[-1][1].startswith(".subckt"):
                found[-1] = (found[-1][0], f"{found[-1][1]} {line[1:]}")
        elif line and not line.startswith("*"):
            found.append((f"{source}:{number}", line))
    return found
