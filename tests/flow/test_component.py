"""The shipped example inside someone's own chip. gdsfactory's state is global, so each chip has a process."""

import json
import re
import shutil
import subprocess
import sys

import klayout.db as db
import pytest

import adcsmith
from support.specs import SPECS

EXAMPLE = SPECS.parent / "outputs/example"
CHIP = f"""
import json, sys
import gdsfactory as gf
import adcsmith

early = adcsmith.component({str(EXAMPLE)!r}) if sys.argv[1] == "before" else None
gf.gpdk.PDK.activate()
pdk, layers = gf.get_active_pdk(), list(gf.kcl.layers)
chip = gf.Component("chip")
first = chip << adcsmith.component({str(EXAMPLE)!r})
second = chip << adcsmith.component({str(EXAMPLE)!r})
second.move((500, 0))
pad = chip << gf.components.compass((20, 20), layer=gf.get_layer_tuple(second.ports["vinp"].layer))
pad.connect("e1", second.ports["vinp"], allow_width_mismatch=True)
chip.write_gds("chip.gds")
assert gf.get_active_pdk() is pdk and list(gf.kcl.layers) == layers
print(json.dumps({{
    "ports": {{p.name: [*p.center, p.orientation, p.port_type, p.layer_info.to_s()] for p in first.ports}},
    "pad": pad.ports["e1"].center,
}}))
"""


@pytest.mark.parametrize("loaded", ["after", pytest.param("before", marks=pytest.mark.slow)])
def test_two_converters_in_a_chip_with_another_pdk(tmp_path, loaded):
    done = subprocess.run([sys.executable, "-c", CHIP, loaded], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert list(found["ports"]) == json.loads((EXAMPLE / "report.json").read_text())["interface"]["pins"]

    lef = (EXAMPLE / "sar10.lef").read_text()
    for name, (x, y, degrees, kind, layer) in found["ports"].items():
        metal, corners = re.search(
            rf"PIN {re.escape(name)}\n.*?LAYER (\S+).*?RECT ([^;]*)", lef, re.S
        ).groups()
        left, bottom, right, top = map(float, corners.split())
        middle_x, middle_y = (left + right) / 2, (bottom + top) / 2
        sides = {0: (right, middle_y), 90: (middle_x, top), 180: (left, middle_y), 270: (middle_x, bottom)}
        assert (x, y) == pytest.approx(sides[degrees], abs=1e-3)
        assert kind == "electrical" and f"{67 + int(metal[-1])}/20" in layer
    x, y, *_ = found["ports"]["vinp"]
    assert found["pad"] == pytest.approx([x + 500, y])

    built, chip = db.Layout(), db.Layout()
    built.read(str(EXAMPLE / "sar10.gds"))
    chip.read(str(tmp_path / "chip.gds"))
    assert chip.cell("sar10").parent_cells() == 1 and not any("$1" in cell.name for cell in chip.each_cell())
    for info in {*map(str, built.layer_infos()), *map(str, chip.layer_infos())}:
        for shapes in (db.Region, db.Texts):
            ours, theirs = (
                sorted(
                    map(
                        str,
                        shapes(
                            each.cell("sar10").begin_shapes_rec(each.layer(db.LayerInfo.from_string(info)))
                        ).each(),
                    )
                )
                for each in (built, chip)
            )
            assert ours == theirs, info


def test_a_layout_that_failed_or_has_changed_is_refused(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "sar10.gds").open("ab") as gds:
        gds.write(b"\0\0")
    with pytest.raises(adcsmith.InputError, match="has changed since it was checked"):
        adcsmith.component(tmp_path)
    report = json.loads((tmp_path / "report.json").read_text())
    report["checks"]["lvs"]["status"] = "fail"
    (tmp_path / "report.json").write_text(json.dumps(report))
    with pytest.raises(adcsmith.InputError, match="failed lvs"):
        adcsmith.component(tmp_path)


def test_a_name_that_the_chip_already_uses_is_refused():
    import gdsfactory as gf

    own = gf.Component(name="sar10")
    try:
        with pytest.raises(adcsmith.InputError, match="already has another cell sar10"):
            adcsmith.component(EXAMPLE)
    finally:
        own.delete()
