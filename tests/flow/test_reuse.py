import shutil

import klayout.db as db
import pytest

import adcsmith
from adcsmith.core.checks import Check
from adcsmith.design.base import design_of
from adcsmith.extract import extract, threads, units
from adcsmith.flow.examine import draw, examine
from adcsmith.flow.reuse import Reuse
from adcsmith.report.document import document
from adcsmith.runtime import cache
from adcsmith.runtime.steps import Steps
from adcsmith.verification.connectivity import trace
from support.layouts import SKY130

SPEC = {"name": "sar6", "process": "sky130", "resolution": 6, "switching": "monotonic"}
ANALYSIS = {"seed": 5, "targets": {"area": "1 mm2"}}
ALL = ["layout", "drc", "antenna", "extract"]


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(cache.SETTING, str(tmp_path_factory.mktemp("results")))
        yield adcsmith.build(SPEC, folder), folder


def files(folder):
    timed = ("report.json", "manifest.json", "files.json")
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name not in timed)
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_a_reused_build_has_the_bytes_and_figures_of_a_fresh_one(first, tmp_path):
    (fresh, folder), again = first, adcsmith.build(SPEC, tmp_path)
    assert (fresh["reused"], again["reused"]) == ([], ALL)
    assert again | {"reused": [], "seconds": 0} == fresh | {"seconds": 0}
    assert files(tmp_path) == files(folder)


def test_new_analysis_settings_reuse_the_layout_and_give_their_own_figures(first, tmp_path):
    report = adcsmith.build(SPEC | ANALYSIS, tmp_path)
    assert report["reused"] == ALL
    assert report["monte_carlo"] != first[0]["monte_carlo"]
    assert report["targets"]["area"]["met"]


def test_a_change_to_the_circuit_is_drawn(first, tmp_path):
    reuse = Reuse(SKY130)
    draw(design_of(adcsmith.load_spec(SPEC | {"fill": True})), tmp_path, reuse)
    assert not reuse.steps
    assert (tmp_path / "sar6.gds").read_bytes() != (first[1] / "sar6.gds").read_bytes()


def test_a_damaged_layout_inherits_no_pass(first, tmp_path):
    shutil.copy(first[1] / "sar6.spice", tmp_path)
    layout = db.Layout()
    layout.read(str(first[1] / "sar6.gds"))
    metal = layout.layer(*SKY130.layers["met1"])
    layout.top_cell().shapes(metal).insert(db.Box(0, -900, 50, -500))
    layout.top_cell().shapes(metal).insert(layout.top_cell().bbox().enlarged(-2000))
    layout.write(str(tmp_path / "sar6.gds"))
    report = document(examine(design_of(adcsmith.load_spec(SPEC)), tmp_path, Steps(None)), {})
    assert [report["checks"][name]["status"] for name in ("drc", "lvs")] == ["fail", "fail"]
    assert not report["reused"]


@pytest.mark.parametrize("verdict", [Check("not run", "crashed"), Check("fail", "short")])
def test_only_a_pass_is_kept(first, tmp_path, verdict):
    for _ in range(2):
        assert Reuse(SKY130).check("drc", "a layout", tmp_path / "report", lambda _: verdict) == verdict


def test_extraction_does_not_depend_on_the_number_of_threads(first, monkeypatch):
    traced = trace(first[1] / "sar6.gds", SKY130)
    monkeypatch.setattr(threads, "MOST_THREADS", 1)
    monkeypatch.setattr(units, "_SOLVED", {})
    alone = extract(traced, ())
    capacitors = first[0]["dac"]["capacitors"]
    assert [alone.between(each["top"], each["bottom"]) for each in capacitors] == [
        each["capacitance_f"] for each in capacitors
    ]
