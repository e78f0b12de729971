"""Outside the process folder, the source names no process, layer, device or rule value."""

import ast
import dataclasses
import re
from pathlib import Path

import pytest

from adcsmith_cells.process import PROCESS_NAMES, load_process
from adcsmith_cells.process.masks import Mask

ROOT = Path(__file__).resolve().parents[2]
PROCESSES = [load_process(name) for name in PROCESS_NAMES]
SOURCES = sorted(
    path
    for package in ("cells/adcsmith_cells", "compiler/adcsmith")
    for path in (ROOT / package).rglob("*")
    if path.suffix in (".py", ".j2", ".js", ".css") and "process" not in path.relative_to(ROOT).parts
)
# Names of layers that are also plain words of the trade.
PLAIN_WORDS = {"tap", "poly", "diff", "via", "capacitor", "MIM"}


def words():
    found = {"skywater", "SkyWater", "IHP", "ihp"}
    for process in PROCESSES:
        recognition = process.recognition
        devices = (process.mim, *recognition.fets, *recognition.diodes, *recognition.resistors)
        found |= {
            process.name.upper(),
            *process.layers,
            *(each.model.rpartition("__")[2] for each in devices),
        }
        found |= {*process.logic.cells, *process.cells.fills, process.cells.diode}
    whole = "|".join(map(re.escape, sorted(found - PLAIN_WORDS)))
    return re.compile(rf"{'|'.join(PROCESS_NAMES)}|\b(?:{whole})\b")


def integers(value):
    if isinstance(value, int):
        yield value
    elif dataclasses.is_dataclass(value) and not isinstance(value, Mask):
        yield from integers(tuple(vars(value).values()))
    elif isinstance(value, tuple):
        yield from (number for part in value for number in integers(part))


def rule_values():
    """A round figure may be anything, but one like 1270 came from a rule."""
    tables = [(each.rules, each.metals, each.cuts, each.front, each.track_pitch) for each in PROCESSES]
    return {value for value in integers(tuple(tables)) if value > 100 and value % 100}


WORDS, RULE_VALUES = words(), rule_values()
LAYER_NUMBERS = {pair for process in PROCESSES for pair in process.layers.values() if max(pair) > 10}


def leaks(text, python=True, draws=True):
    """Numbers count as rule values only in code that `draws` or measures geometry."""
    found = WORDS.findall(text)
    for node in ast.walk(ast.parse(text)) if python else ():
        parts = node.args if isinstance(node, ast.Call) else node.elts if isinstance(node, ast.Tuple) else []
        literal = tuple(part.value if isinstance(part, ast.Constant) else None for part in parts)
        names_layer = isinstance(node, ast.Call) and ast.unparse(node.func).lower().endswith(
            ("layer", "layerinfo")
        )
        if literal in LAYER_NUMBERS or (names_layer and any(isinstance(each, int) for each in literal)):
            found.append(ast.unparse(node))
        elif (
            draws and isinstance(node, ast.Constant) and type(node.value) is int and node.value in RULE_VALUES
        ):
            found.append(f"{node.value} on line {node.lineno}")
    return found


def test_the_source_is_neutral():
    geometric = {"adcsmith_cells", "verification", "extract"}
    found = {
        str(path.relative_to(ROOT)): leaks(
            path.read_text(encoding="utf-8"),
            path.suffix == ".py",
            bool(geometric & set(path.relative_to(ROOT).parts)),
        )
        for path in SOURCES
    }
    assert len(found) > 200
    assert {path: each for path, each in found.items() if each} == {}


@pytest.mark.parametrize(
    "line",
    [
        "if process.name == 'sg13g2': pass",
        "model = 'sky130_fd_pr__nfet_01v8'",
        "add('TopMetal1', box)  # or met4",
        "layout.layer(1, 0)",
        "PIN = (68, 16)",
        "space = 1270",
        "cell = 'nand2_1'",
    ],
)
def test_a_leak_of_each_kind_is_seen(line):
    assert leaks(line)
