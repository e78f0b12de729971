"""A process of another package registers itself through its entry point."""

import os
import subprocess
import sys

import pytest

VARIANT = """
from dataclasses import replace
from pathlib import Path
from adcsmith_cells.process import load_process

PROCESS = replace(load_process("sky130"), name="acme", table_folder=Path(__file__).parent / "tables")
"""


def install(site, package, source):
    (site / f"{package}.py").write_text(source)
    metadata = site / f"{package}-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"[adcsmith.processes]\nacme = {package}:PROCESS\n")


def run(site, program):
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-c", f"from adcsmith_cells.process import *\n{program}"]
    return subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True)


def test_a_process_of_another_package_is_found_after_the_default(tmp_path):
    install(tmp_path, "acme_pdk", VARIANT)
    done = run(tmp_path, "print(*PROCESS_NAMES[:2], load_process('acme'))")
    assert done.stdout == "sky130 acme <Process acme>\n", done.stderr


def test_its_source_and_tables_are_listed_for_cache_keys(tmp_path):
    install(tmp_path, "acme_pdk", VARIANT)
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/cells.json").write_text("{}")
    done = run(tmp_path, "print(*dict(plugin_files()))")
    assert done.stdout == "acme:acme_pdk.py acme:tables/cells.json\n", done.stderr


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        (["import absent_module"], "No module named 'absent_module'"),
        (["PROCESS = 1"], "is not a Process"),
        ([VARIANT.replace('"acme"', '"other"')], "is named 'other'"),
        ([VARIANT, VARIANT], "declared by pdk0 1.0 and pdk1 1.0"),
    ],
    ids=["import", "type", "name", "twice"],
)
def test_a_broken_plugin_is_named_and_leaves_the_others_usable(tmp_path, sources, cause):
    for index, source in enumerate(sources):
        install(tmp_path, f"pdk{index}", source)
    done = run(tmp_path, "print(load_process('sky130'), plugin_files())\nload_process('acme')")
    assert done.stdout == "<Process sky130> []\n"
    error = done.stderr.splitlines()[-1]
    assert "PluginError" in error and "pdk0 1.0" in error and cause in error
