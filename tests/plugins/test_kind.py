"""A kind in a package of its own goes through every command, with no edit to ours."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from support.programs import needs

DIVIDER = Path(__file__).parent / "divider"
SPEC = "process: sky130\nkind: divider\nresistance: 400 kohm\n"


def install(site, name, entry_points):
    """What an installer leaves of a distribution's metadata."""
    metadata = site / f"{name}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    groups = (
        "\n".join([f"[{group}]", *(f"{key} = {value}" for key, value in entries.items()), ""])
        for group, entries in entry_points.items()
    )
    (metadata / "entry_points.txt").write_text("".join(groups))


@pytest.fixture
def site(tmp_path):
    site = tmp_path / "site"
    project = tomllib.loads((DIVIDER / "pyproject.toml").read_text())["project"]
    install(site, "adcsmith_divider", project["entry-points"])
    shutil.copytree(DIVIDER / "adcsmith_divider", site / "adcsmith_divider")
    return site


def run(site, command, spec, *flags, **environment):
    (site.parent / "quarter.yaml").write_text(spec)
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    arguments = [sys.executable, "-m", "adcsmith", command, *(["quarter.yaml"] if spec else []), *flags]
    environment = os.environ | {"PYTHONPATH": path} | environment
    return subprocess.run(arguments, cwd=site.parent, env=environment, capture_output=True, text=True)


def test_it_is_predicted_by_ohms_law_and_shown_with_its_own_rows(site):
    measured = json.loads(run(site, "predict", SPEC, "--json").stdout)["measured"]
    # The resistors' heads add a little to the 400 kΩ.
    assert measured == {"output_v": pytest.approx(0.45), "power_w": pytest.approx(1.8**2 / 400e3, rel=0.03)}
    shown = run(site, "predict", SPEC).stdout
    assert "Divider on sky130, 1.8 V" in shown
    assert any(line.split() == ["Output", "450", "mV"] for line in shown.splitlines())


@needs("klayout")
@needs("ngspice")
def test_it_is_built_corrected_signed_off_and_reported(site):
    done = run(site, "build", SPEC + "targets: {power: 6 uW}", "--signoff", "--json", "-o", "out")
    report, folder = json.loads(done.stdout), site.parent / "out"
    assert done.returncode == 0, report
    assert [(each["change"], each["missed"]) for each in report["rounds"]] == [
        ("as first sized", ["power"]),
        ("more resistance, for power", []),
    ]
    assert {report["checks"][name]["status"] for name in ("drc", "lvs", "shuttle_drc", "spice")} == {"pass"}
    supplies = {each["supply_v"]: each["measured"]["output_v"] for each in report["corners"]["each"]}
    assert supplies == pytest.approx({1.62: 0.405, 1.98: 0.495}, rel=1e-3)
    assert "<td>Output</td><td>450 mV</td>" in (folder / "datasheet.html").read_text(encoding="utf-8")
    assert "PIN vout\n    DIRECTION OUTPUT" in (folder / "quarter.lef").read_text()


def test_it_is_swept_on_its_own_objectives(site):
    spec = SPEC.replace("400 kohm", "[200 kohm, 800 kohm, 5 Mohm]")
    results = json.loads(run(site, "sweep", spec, "--json", "--workers", "1", "-o", "out").stdout)
    assert results["objectives"] == {"power_w": "lowest", "area_um2": "lowest"}
    assert [point["status"] for point in results["points"]] == ["built", "built", "refused"]
    small, large = (point["built"]["figures"] for point in results["points"][:2])
    assert small["power_w"] / large["power_w"] == pytest.approx(4, rel=0.05)
    assert small["area_um2"] < large["area_um2"]


def test_its_keys_are_in_the_schema_and_in_the_errors(site):
    assert (
        "resistance" in json.loads(run(site, "schema", "").stdout)["definitions"]["DividerSpec"]["properties"]
    )
    assert "did you mean 'divider'?" in run(site, "predict", SPEC.replace("divider", "devider")).stderr
    assert (
        "did you mean 'resistance'?" in run(site, "predict", SPEC.replace("resistance", "resistence")).stderr
    )


def test_an_edit_of_its_source_is_seen_by_the_result_cache(site):
    def reused():
        done = run(site, "build", SPEC, "--json", "-o", "out", ADCSMITH_RESULTS=str(site.parent / "results"))
        return json.loads(done.stdout)["reused"]

    assert reused() == [] and "layout" in reused()
    with (site / "adcsmith_divider/design.py").open("a") as source:
        source.write("\n# edited\n")
    assert reused() == []


@pytest.mark.parametrize("module", ["__init__", "design"])
def test_a_broken_kind_is_named_and_leaves_ours_usable(site, module):
    (site / f"adcsmith_divider/{module}.py").write_text("import absent_module")
    done = run(site, "predict", SPEC)
    assert done.returncode == 3
    assert "adcsmith_divider 1.0" in done.stderr and "absent_module" in done.stderr
    assert "Traceback" not in done.stderr
    assert run(site, "predict", "process: sky130\nkind: comparator").returncode == 0


def test_a_topology_of_another_package_is_offered_and_sized(tmp_path):
    site = tmp_path / "site"
    install(site, "my_amplifier", {"adcsmith.blocks": {"amplifier.plain": "my_amplifier:PLAIN"}})
    (site / "my_amplifier.py").write_text(
        "from dataclasses import replace\n"
        "from adcsmith.blocks.amplifier.folded_cascode import FOLDED_CASCODE as OURS\n"
        "fixed = {name: (first, first, first) for name, (first, _, _) in OURS.freedoms.items()}\n"
        "PLAIN = replace(OURS, freedoms=fixed)\n"
    )
    report = json.loads(run(site, "predict", "process: sky130\nkind: ota\ntopology: plain", "--json").stdout)
    assert report["spec"]["topology"] == "plain"
    assert len({each["length_um"] for each in report["transistors"] if "lift" not in each["name"]}) == 1
