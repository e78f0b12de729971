"""Real builds under each fault: a clear message or a right result, the last build whole, nothing left."""

import hashlib
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest

from adcsmith.cli import main
from adcsmith.simulation import ngspice
from adcsmith.verification import programs
from adcsmith_cells.children import run_child
from adcsmith_cells.process import load_process
from support.programs import assert_all_end, eventually, stand_in, with_children

ARRAY = "kind: capacitor-array\nprocess: sky130\nresolution: 6\nswitching: conventional\n"
COMPARATOR = "kind: comparator\nprocess: sky130\n"
OUT = "out put (2)"
ADCSMITH = [sys.executable, "-m", "adcsmith"]


def files(folder):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in found
    }


def assert_whole(folder):
    """It holds one build, and the user's file."""
    found = {name: digest for name, digest in files(folder).items() if not name.startswith(".adcsmith/")}
    assert found.pop("manifest.json") and found.pop("checks/my notes.txt")
    assert found == json.loads(Path(folder, "manifest.json").read_text())["sha256"]


@pytest.fixture(scope="module")
def remembering(tmp_path_factory):
    """Extraction takes most of a build's time, and is not what is tested here."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ADCSMITH_RESULTS", str(tmp_path_factory.mktemp("results")))
        yield


@pytest.fixture(scope="module")
def earlier(tmp_path_factory, remembering):
    folder = tmp_path_factory.mktemp("earlier")
    (folder / "my array.yaml").write_text(ARRAY)
    (folder / "comparator.yaml").write_text(COMPARATOR)
    assert main(["build", str(folder / "my array.yaml"), "-o", str(folder / OUT)]) == 0
    (folder / OUT / "checks/my notes.txt").write_text("mine")
    load_process("sky130").decks.shuttle_deck()
    return folder


@pytest.fixture
def here(earlier, tmp_path, monkeypatch):
    """A working directory with that build in it, and a temporary folder that must end empty."""
    shutil.copytree(earlier, tmp_path, dirs_exist_ok=True)
    (scratch := tmp_path / "t mp").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield tmp_path
    assert not list(scratch.glob("adcsmith*"))


@pytest.fixture
def build(here, capfd):
    def build(*options, spec="my array.yaml"):
        status = main(["build", spec, "-o", OUT, "--json", *options])
        out, err = capfd.readouterr()
        assert "Traceback" not in err and "This is a bug" not in err
        return status, json.loads(out)

    return build


@pytest.fixture
def stand_ins(here, monkeypatch):
    """Both programs start children and then do as told. The file of their process numbers is returned."""

    def stand_ins(klayout, ngspice):
        for name, last in (("klayout", klayout), ("ngspice", ngspice)):
            answer = 'case "$1" in -v|--version) echo "KLayout 0.30.4 ngspice-44"; exit;; esac\n'
            stand_in(here, name, answer + with_children(here / "pids") + last)
            monkeypatch.setenv(f"ADCSMITH_{name.upper()}", str(here / name))
        monkeypatch.setattr("adcsmith.flow.signoff.recent_magic", lambda _: None)
        return here / "pids"

    return stand_ins


@pytest.mark.parametrize(("number", "during"), [(signal.SIGINT, "klayout"), (signal.SIGTERM, "ngspice")])
def test_an_interrupt(build, stand_ins, earlier, number, during):
    scripts = {"klayout": "exit 1", "ngspice": "exit 1", during: f"kill -{int(number)} $PPID; wait"}
    pids = stand_ins(**scripts)
    status, report = build("--signoff")
    assert (status, report["error"]["message"]) == (128 + number, f"interrupted by {number.name}")
    assert files(OUT) == files(earlier / OUT)
    assert_all_end(pids)


@pytest.mark.parametrize(
    ("script", "reasons"),
    [("wait", ("did not finish", "time limit")), ("kill -SEGV $$", ("Segmentation fault",) * 2)],
)
def test_a_program_that_hangs_or_crashes_is_never_a_pass(build, stand_ins, monkeypatch, script, reasons):
    pids = stand_ins(script, script)
    for module in (programs, ngspice) if script == "wait" else ():
        monkeypatch.setattr(module, "run_child", lambda command, _, *rest: run_child(command, 0.5, *rest))
    status, report = build("--signoff")
    assert (status, report["passed"], report["checks"]["lvs"]["status"]) == (3, False, "pass")
    for name, reason in zip(("shuttle_drc", "spice"), reasons, strict=True):
        assert report["checks"][name]["status"] == "not run"
        assert reason in report["checks"][name]["reason"]
    assert_whole(OUT)
    assert_all_end(pids)


@pytest.mark.parametrize("first_too_large", ["my_array.gds", "datasheet.html"])
def test_no_room_for_a_file(build, earlier, first_too_large):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (Path(OUT, first_too_large).stat().st_size - 1000, limits[1]))
    try:
        status, report = build()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 3 and "Free some space, or set TMPDIR" in report["error"]["message"]
    assert files(OUT) == files(earlier / OUT)


FILLING = f"""
import json, os, shutil, subprocess, tempfile
import adcsmith
subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", "small"], check=True)
shutil.copytree({OUT!r}, "small/out")
for scratch, output in (("small", {OUT!r}), ("t mp", "small/out")):
    tempfile.tempdir = os.path.abspath(scratch)
    for free_kb in (0, 20, 50, 90, 140, 200, 270, 350, 450):
        with open("small/filler", "wb") as filler:
            filler.write(bytes(shutil.disk_usage("small").free - 1024 * free_kb))
        try:
            said = str(adcsmith.build("my array.yaml", output)["passed"])
        except adcsmith.AdcsmithError as error:
            said = str(error)
        print(json.dumps([said, str(shutil.copytree(output, f"after/{{scratch}} {{free_kb}}"))]))
"""


@pytest.mark.slow
def test_a_real_disk_that_fills_at_any_point(here, earlier):
    private = ["unshare", "--user", "--map-root-user", "--mount"]
    (here / "small").mkdir()
    mount = ["mount", "-t", "tmpfs", "tmpfs", "small"]
    if not shutil.which("unshare") or subprocess.run([*private, *mount], capture_output=True).returncode:
        pytest.skip("not applicable: this system lets no user mount a disk of their own")
    done = subprocess.run([*private, sys.executable, "-c", FILLING], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    outcomes = [json.loads(line) for line in done.stdout.splitlines()]
    assert sum(said != "True" for said, _ in outcomes) >= 8
    for said, after in outcomes:
        assert said == "True" or "No space left on device" in said
        assert_whole(after)
        assert files(after)["my_array.gds"] == files(earlier / OUT)["my_array.gds"]


@pytest.mark.parametrize("damaged", [False, True])
def test_no_pdk_and_no_network(build, here, earlier, monkeypatch, damaged):
    monkeypatch.setenv("ADCSMITH_CACHE", str(here / "cache"))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(here / "t mp"))
    pdk = load_process("sky130").cells.archive.folder
    if damaged:
        pdk.mkdir(parents=True)
        (pdk / ".checksums.json").write_text('{"half a na')
    Path("sar.yaml").write_text("process: sky130\nresolution: 6\nswitching: monotonic\n")
    done = subprocess.run([*ADCSMITH, "build", "sar.yaml", "-o", OUT], capture_output=True, text=True)
    assert done.returncode == 3 and "Traceback" not in done.stderr
    assert ("the cached copy is damaged" if damaged else "first use") in done.stderr
    assert "could not download" in done.stderr and "PIP_FIND_LINKS" in done.stderr
    assert files(OUT) == files(earlier / OUT)
    assert [path for path in pdk.parent.glob("sky130*") if path.is_dir()] == [pdk] * damaged


def test_damaged_compiled_code_is_named(build, here, monkeypatch):
    def compiled(*_, **__):
        return numba.njit(cache=True)(one)()

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(here / "numba"))
    assert compiled() == 1
    (index,) = (here / "numba").rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    monkeypatch.setattr("adcsmith.api.build", compiled)
    status, report = build()
    assert status == 3 and f"{index.parent} is damaged. Delete the .nbi" in report["error"]["message"]


def one():
    return 1


def test_two_builds_at_once_leave_one_of_them_whole(build, here):
    command = [*ADCSMITH, "build", "comparator.yaml", "-o", OUT]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as other:
        assert any("predict" in line for line in other.stderr)
        assert build()[0] == 0
        other.communicate()
    assert other.returncode == 0
    assert_whole(OUT)


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("step", ["layout", "extract", "shuttle_drc"])
def test_a_signal_from_outside(here, stand_ins, earlier, number, step):
    pids = stand_ins("wait", "wait")
    command = [*ADCSMITH, "build", "comparator.yaml", "-o", OUT, "--signoff"]
    environment = os.environ | {"TMPDIR": str(here if number == signal.SIGKILL else here / "t mp")}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        assert any(step in line for line in process.stderr)
        eventually(lambda: step != "shuttle_drc" or pids.exists())
        process.send_signal(number)
        said = process.communicate(timeout=120)[1]
    if number != signal.SIGKILL:
        assert process.returncode == 128 + number
        assert said.endswith(f"error: interrupted by {number.name}\n") and "Traceback" not in said
    assert files(OUT) == files(earlier / OUT)
    if pids.exists():
        assert_all_end(pids)
