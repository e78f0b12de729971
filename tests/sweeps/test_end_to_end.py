"""Real sweeps, of small converters."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import adcsmith
from adcsmith.design.base import design_of
from adcsmith_cells.layout.estimate import estimated_area_um2
from support.cluster import own_cluster
from support.programs import eventually
from support.specs import SPECS, spec


def command(folder, keys, *options):
    (folder / "my sweep.json").write_text(json.dumps(keys))
    return [
        sys.executable,
        "-m",
        "adcsmith",
        "sweep",
        folder / "my sweep.json",
        "-o",
        folder / "out",
        *options,
    ]


def finished(folder):
    return list((folder / "out").glob(".adcsmith/points/*.predicted"))


def test_a_cluster_that_shares_no_folder_and_loses_a_worker(tmp_path):
    keys = spec(
        6, "monotonic", sample_rate=["100 kS/s", "1 GS/s", "200 kS/s"], kind=["sar", "capacitor-array"]
    )
    with own_cluster(tmp_path / "cluster") as cluster:
        doomed = cluster.add_worker()
        run = command(tmp_path, keys, "--scheduler", cluster.address, "--build", "none", "--json")
        with subprocess.Popen(run, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as sweep:
            try:
                eventually(lambda: finished(tmp_path))
                doomed.kill()
                cluster.add_worker(threads=2)
                points = json.loads(sweep.communicate(timeout=300)[0])["points"]
            finally:
                sweep.kill()
        assert sweep.returncode == 0
        assert [point["status"] for point in points] == ["predicted"] * 2 + ["refused"] * 2 + [
            "predicted"
        ] * 2
        alone = adcsmith.predict(points[0]["predicted"]["spec"])
        assert points[0]["predicted"]["figures"]["enob"] == alone["dynamic"]["enob"]
        assert points[0]["predicted"]["figures"]["energy_j"] == alone["energy_j"]["total"]

        results = adcsmith.sweep(keys, tmp_path / "out", build=points[1]["id"], scheduler=cluster.address)
    built = results["points"][1]["built"]
    folder = tmp_path / "out" / built["folder"]
    report = json.loads((folder / "report.json").read_text())
    assert (built["passed"], built["figures"]["area_um2"]) == (True, report["area_um2"])
    assert all((folder / name).is_file() for name in ("adc.gds", "datasheet.html", "checks/lvs.lvsdb"))
    assert list((tmp_path / "cluster").rglob("*.gds")) == []


@pytest.mark.parametrize("number", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.slow)])
def test_an_interrupt_leaves_no_process_and_a_rerun_continues(tmp_path, number):
    (scratch := tmp_path / "scratch").mkdir()
    run = command(tmp_path, spec(6, "monotonic", seed="1 to 500"), "--build", "none", "--workers", "1")
    environment = os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen(run, env=environment, stderr=subprocess.PIPE, text=True, process_group=0) as sweep:
        try:
            eventually(lambda: len(finished(tmp_path)) >= 3)
            children = psutil.Process(sweep.pid).children(recursive=True)
            os.killpg(sweep.pid, number)  # as a terminal does
            said = sweep.communicate(timeout=60)[1]
        finally:
            sweep.kill()
    assert children
    eventually(lambda: not any(each.is_running() and each.status() != "zombie" for each in children), 10)
    if number == signal.SIGINT:
        assert (sweep.returncode, said.splitlines()[-1]) == (130, "error: interrupted by SIGINT")
        assert "Traceback" not in said and list(scratch.iterdir()) == []
    points = adcsmith.sweep(spec(6, "monotonic", seed=[1, 2]), tmp_path / "out", build="none")["points"]
    assert [point["reused"] for point in points] == [True, True]


def test_the_estimated_area_is_near_that_of_the_example_build():
    report = json.loads((SPECS.parent / "outputs/example/report.json").read_text())
    design = design_of(adcsmith.load_spec(report["spec"]))
    assert estimated_area_um2(design.circuit, design.process) == pytest.approx(report["area_um2"], rel=0.15)


@pytest.mark.slow
def test_a_point_s_gds_is_that_of_an_ordinary_build(tmp_path):
    results = adcsmith.sweep(spec(6, ["monotonic", "conventional"]), tmp_path / "sweep")
    point = results["points"][0]
    assert results["passed"] and point["pareto"]
    adcsmith.build(point["built"]["spec"], tmp_path / "alone")
    swept = tmp_path / "sweep" / point["built"]["folder"] / "adc.gds"
    assert swept.read_bytes() == (tmp_path / "alone/adc.gds").read_bytes()
