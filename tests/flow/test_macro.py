"""A build's views, in the tools that read them."""

import hashlib
import html
import json
import re
import shutil

import klayout.db as db
import numpy as np
import pytest

import adcsmith
from adcsmith.design.stored import StoredBuild
from support.layouts import SKY130
from support.programs import needs, printed_value, run
from support.specs import assert_clean, spec

TITLE = "</pre><script>document.title='run'</script> $(x) `y`"
SPEC = spec(6, "monotonic", sample_rate="1 MS/s", output="serial", fill=True, tapeout={"title": TITLE})


def read(path, options=None):
    layout = db.Layout()
    layout.read(str(path), options or db.LoadLayoutOptions())
    return layout


def region(cell, layer):
    return db.Region(cell.begin_shapes_rec(cell.layout().layer(*SKY130.layers[layer])))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("macro")
    assert_clean(adcsmith.build(SPEC, folder))
    return folder


@pytest.fixture(scope="module")
def report(folder):
    return StoredBuild.open(folder).report


def test_the_lef_has_the_gds_s_pins_and_covers_all_its_metal(folder, report):
    options = db.LoadLayoutOptions()
    options.lefdef_config.dbu, options.lefdef_config.macro_resolution_mode = 0.001, 1
    lef, gds = read(folder / "adc.lef", options), read(folder / "adc.gds")
    abstract, top = lef.cell("adc"), gds.top_cell()
    layers = {lef.get_info(index).name: abstract.shapes(index) for index in lef.layer_indexes()}
    assert db.Region(layers["OUTLINE"]).bbox() == top.bbox()
    names = {text.text_string for name, shapes in layers.items() if "LABEL" in name for text in shapes.each()}
    assert names == set(report["interface"]["pins"])
    for metal in SKY130.metals[: SKY130.top_level + 1]:
        pins, blocked = (db.Region(layers.get(f"{metal.name}.{use}", db.Shapes())) for use in ("PIN", "OBS"))
        assert (pins ^ db.Region(top.shapes(gds.layer(*SKY130.layers[metal.pin])))).is_empty()
        assert (region(top, metal.name) - blocked - pins.sized(metal.space)).is_empty()


@needs("sta")
def test_opensta_times_a_path_through_the_liberty(folder, report, tmp_path):
    (tmp_path / "chip.v").write_text(
        "module chip (clk, sclk, en, rst_n, q, sdo); input clk, sclk, en, rst_n; output [5:0] q;"
        "output sdo; adc u (.clk(clk), .sclk(sclk), .en(en), .rst_n(rst_n), .dout(q), .sdo(sdo)); endmodule\n"
    )
    script = f"""
        read_liberty {folder / "adc.lib"}; read_verilog chip.v; link_design chip
        create_clock -name clk -period 125 clk; set_load 0.1 [all_outputs]
        set_input_delay -clock clk 0 {{en rst_n}}; set_output_delay -clock clk 0 [all_outputs]
        report_checks -to q[5] -digits 3; report_checks -from en -digits 3
        report_checks -from rst_n -digits 3"""
    (tmp_path / "run.tcl").write_text(script)
    printed = run(tmp_path, "sta", "-no_splash", "-exit", "run.tcl")
    assert not re.search("(?i)warning|error", printed), printed
    pins, slacks = report["digital_pins"], [float(x) for x in re.findall(r"(\S+) +slack \(MET\)", printed)]
    loaded_s = pins["dout[5]"]["delay_s"] + 80e-15 * pins["dout[5]"]["delay_ohm"]
    expected_s = (loaded_s, pins["en"]["setup_s"], pins["rst_n"]["setup_s"])
    assert slacks == pytest.approx([125 - seconds * 1e9 for seconds in expected_s], abs=0.002)


@needs("iverilog")
def test_icarus_gives_the_python_model_s_codes(folder, tmp_path):
    model = StoredBuild.open(folder).behaviour()
    # Nearer to each transition than its INL, so that evenly spaced codes would fail.
    inputs = np.concatenate([model.edges_v + side * 2e-4 * model.lsb_v for side in (-1, 1)])
    assert np.any(model.codes(inputs) != (inputs - model.input_range_v[0]) // model.lsb_v)
    steps = "".join(f'vinp = {v:.9f}; @(posedge valid) #1 $display("%0d", dout);\n' for v in inputs)
    (tmp_path / "bench.v").write_text(f"""module bench;
        reg clk = 0, rst_n = 0, en = 1, sclk = 0; real vrefp = 1.8, vrefn = 0, vinp, vinn = 0;
        wire vdd, dvdd, vss, valid, sdo; wire [5:0] dout; adc dut (.*);
        always #20 clk = !clk; initial #10 rst_n = 1;
        initial begin {steps} $finish; end endmodule""")
    run(tmp_path, "iverilog", "-g2012", "-o", "bench", folder / "adc.v", "bench.v")
    assert run(tmp_path, "vvp", "-n", "bench").split() == list(map(str, model.codes(inputs)))


@needs("iverilog")
def test_the_black_box_has_the_pins_with_and_without_supplies(folder, tmp_path):
    for flags, supplies in (((), ""), (("-DUSE_POWER_PINS",), ".vdd(a), .dvdd(a), .vss(a), ")):
        chip = f"module chip; wire a; wire [5:0] q; adc u ({supplies}.clk(a), .vinp(a), .dout(q)); endmodule"
        (tmp_path / "chip.v").write_text(chip)
        assert run(tmp_path, "iverilog", *flags, "-o", "chip", folder / "adc.vh", "chip.v") == ""


@needs("ngspice")
def test_the_test_bench_runs_as_it_is(folder, tmp_path):
    printed = run(tmp_path, "ngspice", "-b", shutil.copy(folder / "adc.tb.spice", tmp_path))
    assert re.findall(r"code (\d+), model (\d+)", printed) == [("21", "21"), ("53", "53")]


@needs("ngspice")
@pytest.mark.parametrize(
    ("kind", "expected"),
    [("comparator", {"outp_for_plus": 1.8, "outp_for_minus": 0}), ("capacitor-array", {"from_bot_p5": 0.42})],
)
def test_a_block_s_test_bench_runs_too(kind, expected, tmp_path):
    adcsmith.build(spec(6, "monotonic", kind=kind), tmp_path)
    printed = run(tmp_path, "ngspice", "-b", "adc.tb.spice")
    assert {name: printed_value(printed, name) for name in expected} == pytest.approx(expected, abs=0.08)
    if shutil.which("sta"):
        (tmp_path / "run.tcl").write_text("read_liberty adc.lib")
        assert run(tmp_path, "sta", "-no_splash", "-exit", "run.tcl") == ""


def test_the_cdl_matches_the_layout_and_klayout_reads_its_transistors(folder, tmp_path):
    verified = adcsmith.verify(folder / "adc.gds", "sky130", tmp_path, netlist=folder / "adc.cdl")
    assert verified["checks"]["lvs"]["status"] == "pass"
    netlist = db.Netlist()
    netlist.read(str(folder / "adc.cdl"), db.NetlistSpiceReader())
    assert netlist.circuit_by_name("ADC_SAMPLER").device_by_name("SWITCH").parameter("L") == pytest.approx(
        0.15
    )


def test_every_cell_and_subcircuit_carries_the_design_s_name(folder):
    cells = [cell.name for cell in read(folder / "adc.gds").each_cell()]
    subcircuits = re.findall(r"(?m)^\.subckt (\S+)", (folder / "adc.spice").read_text())
    assert "adc_sky130_fd_sc_hd__dfxtp_1" in set(cells) & set(subcircuits)
    assert [name for name in cells + subcircuits if not name.startswith("adc_")] == ["adc", "adc"]


def test_the_manifest_and_the_librelane_entry_name_real_files(folder, report):
    manifest = json.loads((folder / "manifest.json").read_text())
    assert (manifest["spec"], manifest["versions"]) == (report["spec"], report["versions"])
    assert {"adc.gds", "report.json", "checks/lvs.lvsdb"} <= manifest["sha256"].keys()
    for name, digest in manifest["sha256"].items():
        assert hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest
    named = re.findall(r'"dir::(.*?)"', (folder / "librelane.json").read_text())
    assert len(named) == 5 and set(named) <= manifest["sha256"].keys()


def test_fill_keeps_off_the_blocks_and_is_extracted(folder, report, tmp_path):
    layout = read(folder / "adc.gds")
    instances = list(layout.top_cell().each_inst())
    fill = db.Region([db.Polygon(each.bbox()) for each in instances if each.cell.name == "adc_fill"])
    blocks = db.Region([db.Polygon(each.bbox()) for each in instances if each.property(61)])
    assert fill.count() and (fill & blocks.sized(1900)).is_empty()
    bare = adcsmith.build(SPEC | {"fill": False}, tmp_path)
    share = (region(layout.top_cell(), "met4") & fill).area() / layout.top_cell().bbox().area()
    assert report["density"]["met4"] - bare["density"]["met4"] == pytest.approx(share, abs=2e-4)
    assert report["linearity"]["inl_lsb"] == pytest.approx(bare["linearity"]["inl_lsb"], abs=0.02)

    def strap_f(where):
        return float(re.search(r"(?m)^C\d+ vdd vss (\S+)", (where / "adc.pex.spice").read_text())[1])

    assert strap_f(folder) != strap_f(tmp_path)


def test_text_from_the_spec_reaches_no_netlist_or_script(folder):
    holding = {path.name for path in folder.rglob("*.*") if path.is_file() and b"$(x)" in path.read_bytes()}
    assert holding == {"report.json", "manifest.json", "datasheet.html"}


PROBE = """<script>addEventListener("load", () => {
  const width = () => layout.viewBox.baseVal.width, whole = width();
  document.getElementById("zoom-in").click();
  const zoom = whole / width(), before = view.x, at = layout.getBoundingClientRect();
  for (const [type, x] of [["pointerdown", 300], ["pointermove", 250]])
    layout.dispatchEvent(new PointerEvent(type, {clientX: at.x + x, clientY: at.y + 100}));
  const all = (what) => [...document.querySelectorAll(what)];
  document.body.dataset.found = JSON.stringify({
    zoom, panned: view.x > before, title: document.title,
    fetched: performance.getEntriesByType("resource").length,
    images: all("img").filter((image) => image.naturalWidth).map((image) => image.alt),
    blocks: all("#layout text").map((text) => text.textContent),
    headings: all("h2").map((each) => each.textContent),
    overflowing: [document.documentElement, ...all("section")]
      .filter((each) => each.scrollWidth > each.clientWidth).length,
  });
});</script>"""


@needs("chromium")
def test_the_datasheet_works_in_a_browser_without_a_network_and_prints(folder, tmp_path):
    page = tmp_path / "page.html"
    page.write_text((folder / "datasheet.html").read_text(encoding="utf-8") + PROBE, encoding="utf-8")
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage"]
    browser += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}/profile",
        "--window-size=1280,900",
    ]
    dom = run(tmp_path, *browser, "--dump-dom", page.as_uri())
    found = json.loads(html.unescape(re.search('data-found="(.*?)"', dom)[1]))
    assert (found["zoom"], found["panned"], found["fetched"], found["overflowing"]) == (2, True, 0, 0)
    assert found["title"] == "adc datasheet"
    assert found["images"] == ["Unit map", "INL against code", "DNL against code", "Output spectrum"]
    assert {"array_p", "array_n", "comparator", "logic", "sampler_p", "switches_n"} <= set(found["blocks"])
    assert {"Block diagram", "Timing", "Corners", "Checks", "Pins", "Energy per conversion"} <= set(
        found["headings"]
    )
    run(tmp_path, *browser, "--print-to-pdf=page.pdf", (folder / "datasheet.html").as_uri())
    assert 3 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) <= 8
