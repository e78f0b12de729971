"""Cut a PDK's model library down to what one deck uses.

A PDK's transistor is a subcircuit that holds all of its models, and ngspice copies them for each instance.
Here each distinct size gets one model, shared by its instances. Only `rewrites` change an expression.
"""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, starmap
from pathlib import Path

from adcsmith.simulation.verilog_a import compiled_models
from adcsmith.verification.spice_values import evaluate
from adcsmith_cells.process.model import Process
from adcsmith_cells.process.spice import SpiceSettings

Sections = tuple[tuple[Path, str], ...]

_NAME = re.compile(r"(?<![\w.])[a-z_]\w*")
_ASSIGNED = re.compile(r"(\w+)\s*=(?!=)")
_NUMBER = re.compile(r"([-+]?[\d.]+(?:e[-+]?\d+)?)([munp]?)")
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_BIN_EDGE_M = 1e-15
_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<=": operator.le, ">=": operator.ge}
_THRESHOLD_SHIFT = re.compile(r" delvto ?= ?(\{[^}]*\}|'[^']*'|\S+)")
_CONDITION = re.compile(rf"\.if \((.*)({'|'.join(_COMPARISONS)})(.*)\)")


@dataclass
class _Library:
    """`definitions` holds each top-level parameter, model and subcircuit by name, in the PDK's order."""

    options: list[str] = field(default_factory=list)
    definitions: dict[str, list[str]] = field(default_factory=dict)


def with_whole_library(deck: str, process: Process, corner: str) -> str:
    """`deck` preceded by the PDK's models as they are."""
    sections = (f'.lib "{path}" {section}' for path, section in _sections(deck, process, corner))
    return "\n".join([*_compiled(process), *sections, deck, *process.spice.last_lines])


def with_models(deck: str, process: Process, corner: str) -> str:
    """`deck` preceded by just the models it needs, its transistors pointed at their own bins.

    A transistor may have a `delvto`, which adds to its threshold where the PDK's mismatch does.
    """
    spice = process.spice
    library = _library(_sections(deck, process, corner), tuple(spice.rewrites.items()))
    fets = {fet.name for fet in process.fets.values()}
    branching = {name for name in fets if any(line.startswith(".if") for line in library.definitions[name])}
    sized: dict[tuple[object, ...], str] = {}
    devices: list[str] = []
    lines = list(_included(_logical_lines(deck), Path.cwd()))
    for index, line in enumerate(lines):
        words = re.split(r"\s\w+\s*=", line, maxsplit=1)[0].split()
        if not line.startswith("x") or words[-1] not in library.definitions:
            continue
        given = {spice.fingers: "1"} | _assignments(line)
        size = {key: value for key in ("w", "l", spice.fingers) if (value := _number(given.get(key, "")))}
        if len(size) < 3:
            continue
        if words[-1] in branching:  # without a junction's area, it works one out
            size["as"] = float(bool(_number(given.get("as", ""))))
        key = (words[-1], *size.values(), given.get("delvto"))
        if key not in sized:
            name, subcircuit = f"{words[-1]}_size{len(sized)}", library.definitions[words[-1]]
            if words[-1] in branching:
                device = _one_branch(subcircuit, name, size, spice.shortcuts)
            else:
                device = _one_bin(subcircuit, name, size, spice)
            sized[key] = name if device else words[-1]
            devices += _shifted(device, given["delvto"]) if "delvto" in given else device
        lines[index] = _THRESHOLD_SHIFT.sub("", line).replace(f" {words[-1]} ", f" {sized[key]} ", 1)
    body = [*devices, *lines]
    definitions = "\n".join(_needed(library, body))
    return "\n".join([*_compiled(process), *library.options, definitions, *body, *spice.last_lines])


def _shifted(device: list[str], volts: str) -> list[str]:
    def added(found: re.Match[str]) -> str:
        own = found[1].strip("{}'")
        return f" delvto={{{volts}+({own})}}"

    return [line if line.startswith(".") else _THRESHOLD_SHIFT.sub(added, line) for line in device]


def _sections(deck: str, process: Process, corner: str) -> Sections:
    spice = process.spice
    return tuple(spice.sections(corner, spice.mismatch_on in deck))


def _compiled(process: Process) -> list[str]:
    loads = [f"pre_osdi '{library}'" for library in compiled_models(process)]
    return [".control", *loads, ".endc"] if loads else []


def _one_bin(subcircuit: list[str], name: str, size: Mapping[str, float], kit: SpiceSettings) -> list[str]:
    """A transistor's model for one size, and its subcircuit without models. Empty if no bin fits."""
    width, length = (each * kit.metres_per_unit for each in (size["w"] / size[kit.fingers], size["l"]))
    bins = (line for line in subcircuit if line.startswith(".model") and _covers(line, width, length))
    model = next(bins, None)
    if model is None:
        return []
    if abs(_bin_edges(model)["wmin"] - width) < _BIN_EDGE_M:  # ngspice would round it out of its bin
        model = re.sub(r" wmin ?= ?\S+", "", model)
    return _around(model, subcircuit, name, size, kit.shortcuts)


def _one_branch(
    subcircuit: list[str], name: str, size: Mapping[str, float], shortcuts: Mapping[str, str]
) -> list[str]:
    """As `_one_bin`, for a transistor that has no bins and chooses its model with `.if`."""
    local, taken, kept = _parameters(subcircuit, size), [], []
    for line in subcircuit:
        if found := _CONDITION.fullmatch(line):
            left, right = (evaluate(_expanded(side, local), float) for side in (found[1], found[3]))
            taken.append(_COMPARISONS[found[2]](left, right))
        elif line == ".else":
            taken[-1] = not taken[-1]
        elif line == ".endif":
            taken.pop()
        elif all(taken):
            kept.append(line)
    named = {word for line in kept if not line.startswith(".") for word in line.split()}
    (model,) = (line for line in kept if line.startswith(".model") and line.split()[1] in named)
    return _around(model, kept, name, size, shortcuts)


def _around(
    model: str, subcircuit: list[str], name: str, size: Mapping[str, float], shortcuts: Mapping[str, str]
) -> list[str]:
    """`model` lifted out of the subcircuit, and the subcircuit pointed at it."""
    header, *rest = (line for line in subcircuit if not line.startswith((".model", ".ends")))
    local = _parameters(subcircuit, size)
    _, model_name, card = model.split(maxsplit=2)
    card = re.sub(r"\{[^}]*\}|'[^']*'", lambda found: f"{{{_expanded(found[0], local)}}}", card)
    for parameter, value in shortcuts.items():
        card = re.sub(rf"\b{parameter}\s*=\s*\S+", f"{parameter}={value}", card)
    family = model_name.partition(".")[0]
    return [
        f".model {name}_model {card}",
        f".subckt {name} {header.split(maxsplit=2)[2]}",
        *(line.replace(f" {family} ", f" {name}_model ") for line in rest),
        ".ends",
    ]


def _parameters(subcircuit: list[str], size: Mapping[str, float]) -> dict[str, str]:
    local: dict[str, str] = {}
    for line in subcircuit:
        local |= _assignments(line) if line.startswith((".subckt", ".param")) else {}
    return local | {key: repr(value) for key, value in size.items()}


def _expanded(expression: str, local: Mapping[str, str]) -> str:
    return _NAME.sub(
        lambda n: f"({_expanded(local[n[0]], local)})" if n[0] in local else n[0], expression.strip("{}'")
    )


@cache
def _bin_edges(model: str) -> dict[str, float]:
    return {key: float(value) for key, value in re.findall(r" ([lw]m(?:in|ax)) ?= ?(\S+)", model)}


def _covers(model: str, width: float, length: float) -> bool:
    edges = _bin_edges(model)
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


def _section(path: Path, section: str) -> Iterator[str]:
    lines = list(_logical_lines(path.read_text(errors="replace")))
    start = [line.lower() for line in lines].index(f".lib {section}")
    stop = next(index for index in range(start, len(lines)) if lines[index].lower().startswith(".endl"))
    return _included(lines[start + 1 : stop], path.parent)


@cache
def _library(sections: Sections, rewrites: tuple[tuple[str, str], ...]) -> _Library:
    library = _Library()
    subcircuit: list[str] | None = None
    for line in chain.from_iterable(starmap(_section, sections)):
        for written, meant in rewrites:
            line = line.replace(written, meant)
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
    """The lines in lower case, with each included file in place."""
    for line in lines:
        if line.lower().startswith(".inc"):
            path = folder / line.split(maxsplit=1)[1].strip("\"'")
            yield from _included(_logical_lines(path.read_text(errors="replace")), path.parent)
        else:
            yield line.lower()


def _logical_lines(text: str) -> Iterator[str]:
    """The lines without comments, and with continuations joined."""
    text = re.sub(r"\n[ \t]*\*.*", "\n", "\n" + text)
    if ";" in text or "$" in text:
        text = re.sub(r";.*|[ \t]\$[ \t].*", "", text)
    for line in re.sub(r"\n\s*\+", " ", text).splitlines():
        if line := " ".join(line.split()):
            yield line


def _assignments(line: str) -> dict[str, str]:
    _, *parts = _ASSIGNED.split(line)
    return {name: value.strip() for name, value in zip(parts[::2], parts[1::2], strict=True)}


def _number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text)
    return float(f"{float(found[1]) * _PREFIXES[found[2]]:.12g}") if found else None
