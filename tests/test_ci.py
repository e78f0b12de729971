"""What CI=true changes: a skip is a failure, and so is a Magic that cannot be installed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support.programs import stand_in

TESTS = Path(__file__).resolve().parent
CASES = """
import pytest

@pytest.fixture(scope="module")
def recording():
    pytest.skip("no recording")

@pytest.mark.skipif(True, reason="no program")
def test_mark(): assert True
def test_call(): pytest.skip("no layout")
def test_import(): pytest.importorskip("no_such_package")
def test_fixture(recording): assert True
def test_same_fixture_again(recording): assert True
@pytest.mark.parametrize("file", [])
def test_no_files(file): assert True
@pytest.mark.xfail
def test_skip_within_xfail(): pytest.skip("no deck")

def test_pass(): assert True
@pytest.mark.xfail
def test_xfail_mark(): assert False
@pytest.mark.xfail(run=False)
def test_xfail_not_run(): assert False
def test_xfail_call(): pytest.xfail("known")
@pytest.mark.skipif(True, reason="not applicable: root can write anywhere")
def test_deliberate_mark(): assert True
def test_deliberate_call(): pytest.skip("not applicable: no mounts")
"""
MISSING = {
    "test_mark": "no program",
    "test_call": "no layout",
    "test_import": "no_such_package",
    "test_fixture": "no recording",
    "test_same_fixture_again": "no recording",
    "test_no_files[NOTSET]": "empty parameter set",
    "test_skip_within_xfail": "no deck",
    "test_whole_module": "no_such_library",
}
UNAFFECTED = {
    "test_pass": "passed",
    **dict.fromkeys(("test_xfail_mark", "test_xfail_not_run", "test_xfail_call"), "xfailed"),
    **dict.fromkeys(("test_deliberate_mark", "test_deliberate_call"), "skipped"),
}


def outcome(case):
    if case.find("failure") is not None or case.find("error") is not None:
        return "failed"
    if (skipped := case.find("skipped")) is None:
        return "passed"
    return "xfailed" if skipped.get("type") == "pytest.xfail" else "skipped"


def run_cases(folder, ci, *options):
    """The exit status of pytest on the cases above under our conftest.py, and each case's record."""
    shutil.copy(TESTS / "conftest.py", folder)
    (folder / "pytest.ini").write_text("[pytest]\n")
    (folder / "test_cases.py").write_text(CASES)
    (folder / "test_whole_module.py").write_text("import pytest\npytest.importorskip('no_such_library')\n")
    command = [sys.executable, "-m", "pytest", "--continue-on-collection-errors", "--junitxml=cases.xml"]
    environment = os.environ | {"CI": ci, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    done = subprocess.run([*command, *options], cwd=folder, env=environment, capture_output=True)
    cases = ElementTree.parse(folder / "cases.xml").iter("testcase")
    return done.returncode, {case.get("name"): case for case in cases}


@pytest.mark.parametrize("options", [(), ("-p", "xdist.plugin", "-n", "1")], ids=["plain", "xdist"])
def test_in_ci_a_skip_fails_and_says_what_is_missing(tmp_path, options):
    status, cases = run_cases(tmp_path, "true", *options)
    assert status == 1
    assert {name: outcome(case) for name, case in cases.items()} == (
        dict.fromkeys(MISSING, "failed") | UNAFFECTED
    )
    for name, reason in MISSING.items():
        assert reason in "".join(cases[name].itertext())


def test_elsewhere_a_skip_is_a_skip(tmp_path):
    status, cases = run_cases(tmp_path, "")
    assert status == 0
    assert {name: outcome(case) for name, case in cases.items()} == (
        dict.fromkeys(MISSING, "skipped") | UNAFFECTED
    )


MICROMAMBA = """
echo "$@" >> calls
while [ "$1" != --prefix ]; do shift; done
mkdir -p "$2/bin"
printf '#!/bin/sh\\necho 8.3.486\\n' > "$2/bin/magic"
chmod +x "$2/bin/magic"
"""


@pytest.fixture
def set_up_magic(tmp_path):
    """Runs that step of scripts/test.sh with only the given stand-ins, and prints the version it leaves."""
    checkout, programs = tmp_path / "a checkout", tmp_path / "programs"
    (checkout / "scripts").mkdir(parents=True)
    programs.mkdir()
    shutil.copy(TESTS.parent / "scripts/environment.sh", checkout / "scripts")
    for name in ("bash", "chmod", "dirname", "ln", "mkdir", "rm", "sort"):
        (programs / name).symlink_to(shutil.which(name))

    def set_up_magic(ci="", **scripts):
        for name, script in scripts.items():
            stand_in(programs, name, script)
        line = "source scripts/environment.sh; use_recent_magic; magic --version || echo none"
        environment = {"PATH": str(programs), "CI": ci}
        return subprocess.run(
            ["bash", "-c", line], cwd=checkout, env=environment, capture_output=True, text=True
        )

    return set_up_magic


@pytest.mark.parametrize("version", ["8.3.411", "8.3.1000", "8.4.0"])
def test_the_user_s_recent_magic_is_kept(set_up_magic, version):
    done = set_up_magic(magic=f"echo {version}", micromamba=MICROMAMBA)
    assert (done.returncode, done.stdout, done.stderr) == (0, f"{version}\n", "")


@pytest.mark.parametrize("present", [{}, {"magic": "echo 8.3.105"}], ids=["none", "old"])
def test_otherwise_magic_is_installed_once(set_up_magic, tmp_path, present):
    for _ in range(2):
        done = set_up_magic("true", micromamba=MICROMAMBA, **present)
        assert (done.returncode, done.stdout) == (0, "8.3.486\n")
    (call,) = (tmp_path / "a checkout/calls").read_text().splitlines()
    assert "--override-channels --channel conda-forge" in call


@pytest.mark.parametrize("present", [{}, {"micromamba": "exit 1"}], ids=["no micromamba", "it fails"])
@pytest.mark.parametrize(("ci", "expected"), [("", (0, "none\n")), ("true", (3, ""))], ids=["user", "ci"])
def test_no_magic_stops_only_ci(set_up_magic, present, ci, expected):
    done = set_up_magic(ci, **present)
    assert (done.returncode, done.stdout) == expected
    assert "Magic 8.3.411 or later is not on the PATH" in done.stderr and "micromamba" in done.stderr
