"""Every command that reads an output folder, on a format-1 build and sweep that the release wrote."""

import csv
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

import adcsmith
from released.surface import key_types, lost_keys, lost_values, read_json
from support.programs import needs


def command(*words):
    """The JSON document of a command that must exit 0."""
    done = subprocess.run(
        [sys.executable, "-m", "adcsmith", *words, "--json"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def digests(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and ".adcsmith" not in path.parts)
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths
    }


def assert_keeps_keys(released, present):
    lost = lost_keys(key_types(released), key_types(present))
    # A spec that is silent on corners is now sized for them, so this is null and no longer false.
    assert [key for key in lost if not key.endswith("spec.corners.required")] == []


def assert_whole(folder):
    """The folder holds the files of its manifest and no others, so none was set aside as the user's."""
    found = digests(folder)
    del found["manifest.json"]
    assert found == read_json(f"{folder}/manifest.json")["sha256"]


def test_the_stored_folders_are_whole_and_of_format_1(stored):
    (point,) = Path("sweep/points").iterdir()
    for folder in (Path("build"), point):
        assert_whole(folder)
        assert read_json(folder / "report.json")["format"] == 1
    assert read_json("sweep/sweep.json")["format"] == 1


def test_simulate_gives_the_release_s_codes_and_energy(stored):
    released, rows = read_json("simulation/simulation.json"), table("simulation/codes.csv")
    before, files = digests("build"), digests("simulation")
    report = command("simulate", "build", "--input", "tone.csv", "-o", "simulation")
    assert_keeps_keys(released, report)
    assert (report["model"], report["samples"]) == ("extracted", released["samples"])
    assert report["energy_j"] == pytest.approx(released["energy_j"], rel=0.01, abs=0)
    present = table("simulation/codes.csv")
    assert list(present[0])[: len(rows[0])] == list(rows[0])
    # The noise may be drawn differently, which moves a sample beside a transition.
    errors = [abs(int(new["code"]) - int(old["code"])) for new, old in zip(present, rows, strict=True)]
    assert max(errors) <= 1 and sum(errors) <= len(errors) / 20
    assert digests("simulation").keys() >= {*files, "signal.png"} and not list(stored.rglob("*.kept*"))
    assert digests("build") == before


@pytest.mark.parametrize(("ideal", "model"), [(False, "extracted"), (True, "ideal")])
def test_simulate_takes_a_sweep_s_point(stored, ideal, model):
    (point,) = Path("sweep/points").iterdir()
    report = adcsmith.simulate(point, "tone.csv", "out", ideal=ideal)
    assert report["model"] == model and report["rms_error_lsb"] == pytest.approx(12**-0.5, abs=0.05)


@needs("ngspice")
def test_the_stored_netlist_converts_in_ngspice(stored):
    report = adcsmith.simulate("build", "tone.csv", "out", engine="spice", seconds=1e-6)
    assert report["passed"], report["notes"]
    (row,) = table("out/codes.csv")
    assert int(row["code"]) == pytest.approx(int(table("simulation/codes.csv")[0]["code"]), abs=1)


def test_verify_passes_the_stored_layout(stored):
    released, files = read_json("verification/verification.json"), digests("verification")
    report = command(
        *("verify", "build/adc.gds", "--process", "sky130", "--netlist", "build/adc.spice"),
        *("--top-plate", "top_p", "--bits", "bot_p5,bot_p4,bot_p3", "-o", "verification"),
    )
    assert_keeps_keys(released, report)
    assert {report["checks"][name]["status"] for name in released["checks"]} == {"pass"}
    assert report["weights_f"] == pytest.approx(released["weights_f"], rel=0.05, abs=0)
    assert digests("verification").keys() >= files.keys() and not list(stored.rglob("*.kept*"))


def test_a_stored_layout_that_has_changed_is_refused(stored):
    with Path("build/adc.gds").open("ab") as gds:
        gds.write(bytes(4))
    with pytest.raises(adcsmith.InputError, match="has changed"):
        adcsmith.component("build")


def test_the_stored_spec_builds_over_its_folder(stored):
    released, manifest = read_json("build/report.json"), read_json("build/manifest.json")
    Path("build/notes.txt").write_text("mine")
    report = adcsmith.build(released["spec"], "build")
    assert report["passed"] and report["interface"]["pins"] == released["interface"]["pins"]
    assert lost_values(released["spec"], report["spec"]) == []
    assert_keeps_keys(released, read_json("build/report.json"))
    assert_keeps_keys(manifest, read_json("build/manifest.json"))
    assert Path("build/notes.txt").read_text() == "mine"
    Path("build/notes.txt").unlink()
    assert_whole("build")


def test_the_stored_sweep_resumes_and_extends(stored):
    released, rows = read_json("sweep/sweep.json"), table("sweep/sweep.csv")
    (built,) = (point for point in released["points"] if point["built"])
    resumed = command("sweep", "sweep.json", "-o", "sweep", "--build", built["id"], "--workers", "1")
    assert_keeps_keys(released, resumed)

    def outcomes(results):
        return {point["id"]: (point["values"], point["status"]) for point in results["points"]}

    assert outcomes(resumed) == outcomes(released)
    assert table("sweep/sweep.csv")[0].keys() >= rows[0].keys()
    assert_whole(f"sweep/{built['built']['folder']}")

    Path("sweep.json").write_text(json.dumps(read_json("sweep.json") | {"resolution": [6, 7, 8]}))
    extended = adcsmith.sweep("sweep.json", "sweep", build="none", workers=1)
    assert lost_values(outcomes(released), outcomes(extended)) == []
    added = [point for point in extended["points"] if point["predicted"] and not point["reused"]]
    assert [point["values"]["resolution"] for point in added] == [8]
    assert not list(stored.rglob("*.kept*"))
