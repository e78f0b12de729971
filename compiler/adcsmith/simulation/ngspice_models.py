"""Cut a kit's model library down to what one deck uses.

A kit's transistor is a subcircuit that holds every size bin, and ngspice copies them for each instance.
Here each distinct size gets one model, shared by its instances. Only `REWRITES` change an expression.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from adcsmith_cells.process.model import Process

_NAME = re.compile(r"(?<![\w.])[a-z_]\w*")
_ASSIGNED = re.compile(r"(\w+)\s*=(?!=)")
_NUMBER = re.compile(r"([-+]?[\d.]+(?:e[-+]?\d+)?)([munp]?)")
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_BIN_EDGE_M = 1e-15


@dataclass
class _Library:
    """`definitions` holds each top-level parameter, model and subcircuit by name, in the kit's order."""

    options: list[str] = field(default_factory=list)
    definitions: dict[str, list[str]] = field(default_factory=dict)


def with_models(deck: str, process: Process, corner: str) -> str:
    """`deck` preceded by just the models it needs, its transistors pointed at their own bins."""
    kit = process.data("simulation")
    library = _library(kit.library(), (kit.CORNERS | kit.PASSIVE_CORNERS)[corner])
    sized: dict[tuple[str, float, float, float], str] = {}
    devices: list[str] = []
    lines = list(_included(_logical_lines(deck), Path.cwd()))
    for index, line in enumerate(lines):
        words = re.split(r"\s\w+\s*=", line, maxsplit=1)[0].split()
        if not line.startswith("x") or words[-1] not in library.definitions:
            continue
        given = {"nf": "1"} | _assignments(line)
        width, length, fingers = (_number(given.get(key, "")) for key in ("w", "l", "nf"))
        if not (width and length and fingers):
            continue
        key = (words[-1], width, length, fingers)
        if key not in sized:
            name = f"{words[-1]}_size{len(sized)}"
            size = {"w": width, "l": length, "nf": fingers}
            device = _one_bin(library.definitions[words[-1]], name, size, kit.METRES_PER_UNIT, kit.SHORTCUTS)
            sized[key] = name if device else words[-1]
            devices += device
        lines[index] = line.replace(f" {words[-1]} ", f" {sized[key]} ", 1)
    body = [*devices, *lines]
    definitions = "\n".join(_needed(library, body))
    for written, meant in kit.REWRITES.items():
        definitions = definitions.replace(written, meant)
    return "\n".join([*library.options, definitions, *body])


def _one_bin(
    subcircuit: list[str], name: str, size: Mapping[str, float], metres: float, shortcuts: Mapping[str, str]
) -> list[str]:
    """A transistor's model for one size, and its subcircuit without models. Empty if no bin fits."""
    width, length = size["w"] / size["nf"] * metres, size["l"] * metres
    bins = (line for line in subcircuit if line.startswith(".model") and _covers(line, width, length))
    model = next(bins, None)
    if model is None:
        return []
    header, *rest = (line for line in subcircuit if not line.startswith((".model", ".ends")))
    local = _assignments(header)
    for line in rest:
        local |= _assignments(line) if line.startswith(".param") else {}
    local |= {key: repr(value) for key, value in size.items()}

    def expand(expression: str) -> str:
        return _NAME.sub(
            lambda n: f"({expand(local[n[0]])})" if n[0] in local else n[0], expression.strip("{}'")
        )

    _, bin_name, card = model.split(maxsplit=2)
    card = re.sub(r"\{[^}]*\}", lambda found: f"{{{expand(found[0])}}}", card)
    for parameter, value in shortcuts.items():
        card = re.sub(rf"\b{parameter}\s*=\s*\S+", f"{parameter}={value}", card)
    family = bin_name.rpartition(".")[0]
    return [
        f".model {name}_model {card}",
        f".subckt {name} {header.split(maxsplit=2)[2]}",
        *(line.replace(f" {family} ", f" {name}_model ") for line in rest),
        ".ends",
    ]


def _covers(model: str, width: float, length: float) -> bool:
    edges = {key: float(value) for key, value in re.findall(r"\b([lw]m(?:in|ax))\s*=\s*(\S+)", model)}
    return len(edges) == 4 and all(
        edges[f"{axis}min"] <= value + _BIN_EDGE_M < edges[f"{axis}max"]
        for axis, value in (("w", width), ("l", length))
    )


def _needed(library: _Library, lines: list[str]) -> list[str]:
    """The definitions that `lines` name, and those that they name in turn."""
    used: set[str] = set()
    while names := (set(_NAME.findall("\n".join(lines))) & library.definitions.keys()) - used:
        used |= names
        lines = [line for name in names for line in library.definitions[name]]
    return [line for name, definition in library.definitions.items() if name in used for line in definition]


@cache
def _library(path: Path, section: str) -> _Library:
    lines = list(_logical_lines(path.read_text(errors="replace")))
    start = lines.index(f".lib {section}")
    stop = next(index for index in range(start, len(lines)) if lines[index].startswith(".endl"))
    library = _Library()
    subcircuit: list[str] | None = None
    for line in _included(lines[start + 1 : stop], path.parent):
        if subcircuit is not None:
            subcircuit.append(line)
            subcircuit = None if line.startswith(".ends") else subcircuit
        elif line.startswith(".subckt"):
            subcircuit = [line]
            library.definitions.setdefault(line.split()[1], subcircuit)
        elif line.startswith(".param"):
            for name, value in _assignments(line).items():
                library.definitions[name] = [f".param {name}={value}"]
        elif line.startswith(".model"):
            library.definitions.setdefault(line.split()[1].partition(".")[0], []).append(line)
        elif line.startswith(".option") and line not in library.options:
            library.options.append(line)
    return library


def _included(lines: Iterable[str], folder: Path) -> Iterator[str]:
    """In lower case, with each included file in place."""
    for line in lines:
        if line.lower().startswith(".inc"):
            path = folder / line.split(maxsplit=1)[1].strip("\"'")
            yield from _included(_logical_lines(path.read_text(errors="replace")), path.parent)
        else:
            yield line.lower()


def _logical_lines(text: str) -> Iterator[str]:
    """Without comments, continuations joined."""
    text = re.sub(r"(?m)^[ \t]*\*.*$|;.*$|[ \t]\$[ \t].*$", "", text)
    for line in re.sub(r"\n\s*\+", " ", text).splitlines():
        if line := " ".join(line.split()):
            yield line


def _assignments(line: str) -> dict[str, str]:
    _, *parts = _ASSIGNED.split(line)
    return {name: value.strip() for name, value in zip(parts[::2], parts[1::2], strict=True)}


def _number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text)
    return float(f"{float(found[1]) * _PREFIXES[found[2]]:.12g}") if found else None
