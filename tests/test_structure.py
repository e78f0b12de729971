"""What the import contracts cannot see: names in strings, and the registries against the folders."""

import ast
import re
from pathlib import Path

import pytest

import adcsmith
from adcsmith.core.kinds import KINDS, kind_part
from adcsmith.core.registries import BLOCKS, TABLES
from adcsmith.design.base import Design
from adcsmith.design.parts import ReportParts
from adcsmith.design.playback import Player
from adcsmith.spec import Document

PACKAGE = Path(adcsmith.__file__).parent
# "comparator" is also a role, which the tools may name.
KIND_NAME = re.compile(
    rf"\b({'|'.join(name.replace('-', '[-_ ]') for name in KINDS.names if name != 'comparator')})\b"
)


def literals(text):
    """The strings of a module that are no docstrings."""
    nodes = list(ast.walk(ast.parse(text)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_only_the_kinds_name_a_kind():
    general = [path for path in PACKAGE.rglob("*") if path.relative_to(PACKAGE).parts[0] != "kinds"]
    found = {}
    for path in (path for path in general if path.suffix in (".py", ".j2", ".js")):
        text = path.read_text(encoding="utf-8")
        if names := KIND_NAME.findall(" | ".join(literals(text)) if path.suffix == ".py" else text):
            found[path.relative_to(PACKAGE).as_posix()] = set(names)
    assert len(general) > 200
    # A help text on `verify --top-plate`, and the name of an amplifier bench's nodes.
    assert found == {"cli/commands.py": {"capacitor array"}, "blocks/amplifier/bench.py": {"ota"}}


def test_a_kind_in_a_string_is_seen():
    assert KIND_NAME.findall(" ".join(literals('"""An ota."""\nok = kind == "dual-slope"'))) == ["dual-slope"]


def test_each_kind_has_one_folder_and_one_entry():
    folders = {path.parent.name for path in PACKAGE.glob("kinds/*/__init__.py")}
    assert folders == {name.replace("-", "_") for name in KINDS.names}


@pytest.mark.parametrize("name", KINDS.names)
def test_each_part_of_a_kind_is_what_the_flow_expects(name):
    kind = KINDS.load(name)
    assert kind.name == name
    assert issubclass(kind_part(kind, kind.spec), Document)
    assert issubclass(kind_part(kind, kind.design), Design)
    assert isinstance(kind_part(kind, kind.report), ReportParts)
    assert kind.player is None or issubclass(kind_part(kind, kind.player), Player)


def test_each_comparator_topology_is_a_module_of_its_own():
    modules = {BLOCKS.load(name).__module__ for name in BLOCKS.names if name.startswith("comparator.")}
    assert {module.rpartition(".")[2] for module in modules} == {"strongarm", "two_stage", "time_domain"}


def test_each_row_of_a_corner_table_has_a_bench():
    from adcsmith_cells.process import PROCESS_NAMES, load_process

    rows = (row for name in PROCESS_NAMES for row in load_process(name).analog.corner_circuits)
    assert all(callable(TABLES.load(f"corners.{row.partition(':')[0]}")) for row in rows)
