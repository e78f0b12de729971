"""From a spec to a submission, and the shuttle's rules without its tools."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import klayout.db as db
import pytest
import yaml

import adcsmith
from adcsmith.cli import main
from adcsmith.core.block import Extracted
from adcsmith.core.corner import TYPICAL
from adcsmith.flow.build import best_round
from adcsmith.flow.examine import draw, examine
from adcsmith.flow.tile.design import tile_of
from adcsmith.kinds.sar.model.predict import nominal_converter
from adcsmith.kinds.sar.sizing.sampling import clamped_f, tracking_taus_s
from adcsmith.report.document import document
from adcsmith.runtime.steps import Steps
from adcsmith.verification.connectivity import as_wired, trace
from adcsmith.verification.shuttle import run_deck
from support.layouts import SKY130
from support.specs import SPECS, assert_clean, label, spec

TEMPLATES = Path(__file__).resolve().parents[3] / "shared/data/tinytapeout"
SHUTTLE = SKY130.shuttles["tinytapeout"]
AUTHOR = 'A: "b" #c, {d} é'
SMALL = spec(6, "monotonic", sample_rate="1 MS/s", tapeout={"author": AUTHOR})

needs_tools = pytest.mark.skipif(
    not (shutil.which("ngspice") and shutil.which("klayout")), reason="sign-off needs ngspice and klayout"
)


def tile_for(keys):
    return tile_of(adcsmith.load_spec(keys), "tinytapeout")


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """Eight bits, so that `valid` is on a bidirectional pin."""
    design, folder = tile_for(spec(8, "monotonic", sample_rate="1 MS/s")), tmp_path_factory.mktemp("tile")
    draw(design, folder)
    return examine(design, folder, Steps(None))


@pytest.mark.skipif(not TEMPLATES.is_dir(), reason="the shuttle's templates are not beside the repository")
@pytest.mark.parametrize("template", SHUTTLE.templates, ids=lambda template: template.name)
def test_the_pins_are_those_of_the_shuttle_s_def(template):
    text = (TEMPLATES / f"sky130_tt_analog_{template.name}.def").read_text()
    assert f"DIEAREA ( 0 0 ) ( {template.width} {template.height} )" in text
    pair = r"\( (\S+) (\S+) \)"
    found = re.findall(rf"- (\S+) \+ NET.*?LAYER met4 {pair} {pair}.*?PLACED {pair}", text, re.DOTALL)
    pins = {
        name: tuple(int(a) + int(b) for a, b in zip(box, (x, y) * 2, strict=True))
        for name, *box, x, y in found
    }
    assert len(pins) == 51 and pins == template.pins


def test_idle_outputs_are_on_ground_and_used_enables_on_the_supply(drawn):
    assert_clean(document(drawn, {}))
    wired = as_wired(trace(drawn.folder / "tt_um_adc.gds", SKY130))
    nets = {
        pin: wired.nets.at("met4", db.Box(*box).center()) for pin, box in SHUTTLE.templates[0].pins.items()
    }
    assert [pin for pin, net in nets.items() if net == "VDPWR"] == ["uio_oe[0]"]
    grounded = [f"{bus}[{bit}]" for bus in ("uio_out", "uio_oe") for bit in range(1, 8)]
    assert [pin for pin, net in nets.items() if net == "VGND"] == grounded


def test_the_pads_slow_the_input_by_their_time_constant(drawn):
    plan, padded = drawn.design.core.plan, drawn.layout.parasitics
    bare = replace(padded, pads={})
    added_s = tracking_taus_s(plan, TYPICAL, padded) - tracking_taus_s(plan, TYPICAL, bare)
    assert added_s == pytest.approx(
        500 * (5e-12 + padded.total("top_p") + clamped_f(plan, padded)), abs=1e-13
    )
    padded_s, bare_s = (plan.cdac.evaluate(TYPICAL, Extracted(each))["settling_s"] for each in (padded, bare))
    assert padded_s > bare_s
    # Ten times the resistance leaves the references no time to recover.
    slow = replace(padded, pads=dict.fromkeys(padded.pads, (5000, 5e-12)))
    usual, sagging = (
        abs(nominal_converter(plan, SKY130, each).linearity().inl_lsb).max() for each in (padded, slow)
    )
    assert sagging > usual + 0.1


def shapes(layout, layer):
    return layout.top_cell().shapes(layout.layer(*SKY130.layers[layer]))


def remove(layout, layer, box):
    for shape in list(shapes(layout, layer).each_touching(db.Box(*box))):
        shape.delete()


FAULTS = {
    "layer": lambda layout: shapes(layout, "met5").insert(db.Box(9000, 9000, 12_000, 12_000)),
    "boundary": lambda layout: shapes(layout, "met1").insert(db.Box(-1000, 9000, 0, 12_000)),
    "pin": lambda layout: shapes(layout, "met4.pin").insert(db.Box(143_830, 224_000, 144_130, 224_760)),
    "stripe": lambda layout: remove(layout, "met4.pin", (1000, 9000, 1001, 9001)),
    "output": lambda layout: remove(layout, "via3", (30_700, 222_000, 30_900, 225_000)),
    "analog": lambda layout: remove(layout, "met4", (151_000, 1100, 154_000, 2000)),
}


@pytest.mark.parametrize("rule", FAULTS)
def test_each_rule_of_the_tile_can_fail(drawn, rule, tmp_path):
    assert drawn.checks["tile"].status == "pass"
    layout = db.Layout()
    layout.read(str(drawn.folder / "tt_um_adc.gds"))
    FAULTS[rule](layout)
    layout.write(str(tmp_path / "bad.gds"))
    check = drawn.design.layout_checks(trace(tmp_path / "bad.gds", SKY130))["tile"]
    assert {finding.rule for finding in check.findings} == {rule}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (spec(12, "conventional", tapeout={"tiles": "1x2"}), r"needs 0\.\d+ mm².*1x2 tile.*'tiles: auto'"),
        (spec(8, "monotonic", supply=1.2), "supplies 1.8 V"),
        (spec(6, "monotonic", channels=3), "needs 8 analog pins.*references: supply"),
        (spec(8, "monotonic", kind="comparator"), "a whole converter"),
    ],
)
def test_what_cannot_fit_is_refused_with_the_remedy(keys, words, tmp_path):
    with pytest.raises(adcsmith.InputError, match=words):
        adcsmith.tapeout(keys, "tinytapeout", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_unknown_shuttle_is_refused():
    with pytest.raises(adcsmith.InputError, match="choose tinytapeout"):
        adcsmith.tapeout(SMALL, "mosis")


def test_a_check_that_cannot_run_leaves_no_submission_unless_forced(tmp_path, monkeypatch, capfd):
    (tmp_path / "adc.yaml").write_text(json.dumps(SMALL))
    out, command = tmp_path / "out", ["tapeout", str(tmp_path / "adc.yaml"), "--shuttle", "tinytapeout"]
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main([*command, "-o", str(out)]) == 3
    assert "No submission was written" in capfd.readouterr().out
    assert [path.name for path in out.iterdir()] == ["rejected"]
    assert (out / "rejected/report.json").exists() and not list(out.rglob("*.gds"))

    assert main([*command, "-o", str(out), "--force"]) == 3
    assert (out / "gds/tt_um_adc.gds").exists() and not (out / "rejected/report.json").exists()
    assert not json.loads((out / "manifest.json").read_text())["passed"]


def test_a_scheme_that_overstresses_its_transistors_is_not_submitted(tmp_path, monkeypatch):
    monkeypatch.setattr("adcsmith.flow.tapeout.sign_off", lambda best, _: best)
    report = adcsmith.tapeout(SMALL | {"switching": "energy-saving"}, "tinytapeout", tmp_path)
    assert (report["exit_status"], report["tapeout"]["submission"]) == (1, False)
    assert [name for name, check in report["checks"].items() if check["status"] == "fail"] == ["stress"]


def submitted(source, folder, **options):
    report = adcsmith.tapeout(source, "tinytapeout", folder, **options)
    assert {
        name: check["reason"] for name, check in report["checks"].items() if check["status"] != "pass"
    } == {}
    assert {"tile", "corners", "density", "spice", "offset"} <= report["checks"].keys()
    return report, yaml.safe_load((folder / "info.yaml").read_text(encoding="utf-8"))


@needs_tools
def test_a_submission_is_whole_and_converts_through_the_shuttle_s_pins(tmp_path):
    report, info = submitted(SMALL | {"fill": True}, tmp_path, tie_references=True)
    project = info["project"]
    assert (project["author"], project["tiles"], project["analog_pins"]) == (AUTHOR, "1x2", 2)
    assert (project["top_module"], project["clock_hz"], info["yaml_version"]) == ("tt_um_adc", 8_000_000, 6)
    used = {"ua[0]": "vinp", "ua[1]": "vinn", "uo[6]": "valid"} | {f"uo[{n}]": f"dout[{n}]" for n in range(6)}
    assert len(info["pinout"]) == 30 and {pin: use for pin, use in info["pinout"].items() if use} == used
    lef = (tmp_path / "lef/tt_um_adc.lef").read_text()
    assert "SIZE 161.000 BY 225.760" in lef and lef.count("  PIN ") == 53
    assert re.search(r"PIN VDPWR\s+DIRECTION INOUT ;\s+USE POWER", lef) and "USE GROUND" in lef
    assert "module tt_um_adc" in (tmp_path / "src/project.v").read_text()
    assert "`uo[6]` now goes high" in (tmp_path / "docs/info.md").read_text()
    assert (tmp_path / "docs/layout.jpg").stat().st_size < 512_000
    assert "rpad_vinp vinp ua[0] 500" in (tmp_path / "checks/spice.cir").read_text()
    assert report["tapeout"]["decoupling_f"] > 10e-12


@pytest.mark.slow
@needs_tools
@pytest.mark.parametrize("name", ["sar8_mim", "sar10", "sar12"])
def test_the_shipped_converters_fit_the_small_tile_and_sign_off(name, tmp_path):
    assert submitted(SPECS / f"{name}.yaml", tmp_path)[1]["project"]["tiles"] == "1x2"


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        spec(10, "conventional"),
        spec(12, "merged"),
        spec(12, "split"),
        spec(10, "merged", "bridge"),
        spec(8, "energy-saving", "segmented", redundancy=1, fill=True),
        spec(8, "adaptive", input="single-ended", channels=3, output="serial"),
        spec(
            8, "merged", timing="asynchronous", clock="internal", channels=2, tapeout={"references": "supply"}
        ),
        spec(6, "monotonic", tapeout={"tiles": "2x2"}),
    ],
    ids=label,
)
def test_every_kind_of_converter_makes_a_clean_tile(keys, tmp_path):
    best = best_round(tile_for(keys | {"corners": {"required": True}}), tmp_path, Steps(None))
    report = document(best, {})
    print(best.design.template.name, best.design.core.knobs.shape, report["rounds"])
    assert_clean(report)
    gds, markers = best.folder / "tt_um_adc.gds", tmp_path / "deck.lyrdb"
    for deck in ("shuttle_drc", "density"):
        assert run_deck(SKY130.decks.signoff[deck], gds, "tt_um_adc", markers).status == "pass"
