"""Finding, fetching and compiling what a process needs from outside, with stand-ins for the programs."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from adcsmith.core.errors import ToolError
from adcsmith.flow import installation
from adcsmith.runtime import unpacking
from adcsmith.runtime.programs import find_program, has_program, own_programs
from adcsmith.simulation import verilog_a
from adcsmith.simulation.ngspice import run_ngspice
from support.analog import SG13G2, SKY130, needs_ngspice_for
from support.programs import needs, stand_in

NGSPICE = "case $1 in --version) echo '** ngspice-{} : Circuit level simulation';; *) echo 'osdi: {}';; esac"
OLD, NEW = NGSPICE.format("39", "too few args"), NGSPICE.format("44.2", "too few args")
NO_OSDI = NGSPICE.format("45", "no such command available in ngspice")


@pytest.fixture
def system(tmp_path, monkeypatch):
    """The only folder on the PATH, beside an empty cache."""
    for name in ("ADCSMITH_KLAYOUT", "ADCSMITH_NGSPICE", "ADCSMITH_OPENVAF"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("name", "script", "complaint"),
    [
        ("klayout", "echo KLayout 0.28.5", "0.30 or later: .* is version 0.28.5"),
        ("klayout", "echo KLayout 0.9", "is version 0.9"),
        ("klayout", "echo libQt5Core.so.5 not found; exit 127", "libQt5Core"),
        ("ngspice", OLD, "44 or later: .* is version 39"),
        ("ngspice", NO_OSDI, "without OSDI"),
    ],
)
def test_a_program_that_cannot_read_one_pdk_still_serves_the_other(system, name, script, complaint):
    stand_in(system, name, script)
    with pytest.raises(ToolError, match=f"{complaint}.* adcsmith doctor --fetch-programs"):
        find_program(name, SG13G2)
    assert find_program(name, SKY130) == str(system / name)


def test_our_own_copy_is_used_only_where_the_system_s_will_not_do(system):
    own = own_programs() / "bin"
    own.mkdir(parents=True)
    stand_in(own, "ngspice", NEW)
    stand_in(own, "klayout", "echo KLayout 0.30.0")
    stand_in(system, "ngspice", OLD)
    assert find_program("ngspice", SG13G2) == str(own / "ngspice")
    assert find_program("ngspice", SKY130) == str(system / "ngspice")
    assert not has_program("klayout", SKY130)
    stand_in(system, "klayout", "echo KLayout 0.30.10")
    assert find_program("klayout", SG13G2) == str(system / "klayout")


def test_the_user_s_choice_is_never_passed_over(system, monkeypatch):
    stand_in(system, "ngspice", NEW)
    stand_in(system, "mine", OLD)
    monkeypatch.setenv("ADCSMITH_NGSPICE", str(system / "mine"))
    assert find_program("ngspice", SKY130) == str(system / "mine")
    with pytest.raises(ToolError, match=r"version 39.*unset ADCSMITH_NGSPICE"):
        find_program("ngspice", SG13G2)
    monkeypatch.setenv("ADCSMITH_NGSPICE", str(system / "nothing"))
    with pytest.raises(ToolError, match="which is no program"):
        find_program("ngspice", SKY130)


def test_doctor_tells_for_which_process_a_program_is_too_old(system, monkeypatch):
    stand_in(system, "klayout", "echo KLayout 0.28.5")
    stand_in(system, "ngspice", OLD)
    monkeypatch.setattr(installation, "_MODULES", {})
    found = installation.doctor()
    items = {item["name"]: item for item in found["items"]}
    assert found["can_sign_off"] and found["signs_off"] == {"sky130": True, "sg13g2": False}
    for name in ("klayout 0.30 or later, for sg13g2", "ngspice 44 or later, for sg13g2"):
        assert items[name]["status"] == "too old"
        assert "adcsmith doctor --fetch-programs" in items[name]["remedy"]
    assert "linker" in items["sg13g2 Verilog-A models"]["detail"]


def test_without_apt_the_programs_must_come_from_their_makers(system):
    with pytest.raises(ToolError, match=r"only on Debian.*ADCSMITH_KLAYOUT"):
        installation.doctor(fetch_programs=True)


def test_a_failed_fetch_names_its_cause_and_leaves_nothing(system, monkeypatch):
    stand_in(system, "apt-get", "echo 'E: Failed to fetch InRelease'; echo 'E: and so on'; exit 100")
    monkeypatch.setattr(unpacking, "_mirror", lambda: f"file:{system}")
    with pytest.raises(ToolError, match="apt-get: Failed to fetch InRelease"):
        unpacking.unpack_programs()
    assert {path.name for path in (system / "cache").iterdir()} <= {"programs.lock"}


@pytest.fixture
def compiler(tmp_path, monkeypatch):
    """Call it with a script, which gets the file to write in `$5`."""
    sources = {name: tmp_path / name for name in SG13G2.spice.verilog_a}
    monkeypatch.setattr(type(verilog_a.COMPILER), "path", lambda _, name: sources[name])
    monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("ADCSMITH_OPENVAF", str(tmp_path / "openvaf"))
    monkeypatch.setenv("PATH", stand_in(tmp_path, "ld", ""))
    return lambda script: stand_in(tmp_path, "openvaf", script)


def test_models_are_compiled_once_and_again_when_damaged(tmp_path, compiler):
    compiler(f"echo $5 >> '{tmp_path}/runs'; echo half > $5; sleep 0.1; echo whole > $5")
    with ThreadPoolExecutor(3) as pool:
        texts = pool.map(lambda _: [each.read_text() for each in verilog_a.compiled_models(SG13G2)], range(3))
        assert list(texts) == [["whole\n"] * 2] * 3
    verilog_a.compiled_models(SG13G2)[0].write_text("")
    assert not verilog_a.is_compiled(SG13G2)
    assert verilog_a.compiled_models(SG13G2)[0].read_text() == "whole\n"
    assert (tmp_path / "runs").read_text().split() == ["psp103.osdi", "r3_cmc.osdi", "psp103.osdi"]


@pytest.mark.parametrize("script", ["echo half > $5; echo out of memory; exit 1", "echo out of memory"])
def test_a_failed_compilation_leaves_no_model(tmp_path, compiler, script):
    compiler(script)
    with pytest.raises(ToolError, match=r"psp103\.va: out of memory"):
        verilog_a.compiled_models(SG13G2)
    assert {path.suffix for path in (tmp_path / "cache").glob("*/*")} <= {".lock"}


@needs_ngspice_for(SG13G2)
def test_the_cache_may_have_spaces_and_capitals_in_its_path(tmp_path, monkeypatch):
    """Both the compiled models and ngspice's own event-driven ones load from there."""
    verilog_a.compiled_models(SG13G2)
    (tmp_path / "My Cache").symlink_to(own_programs().parent)
    monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "My Cache"))
    deck = "v1 a 0 1\nx1 a 0 0 rhigh w=0.5u l=10u\na1 a b twice\n.model twice gain(gain=2)\nr1 b 0 1\n.op"
    waves = run_ngspice(deck, SG13G2)
    assert waves["b"][0] == pytest.approx(2) and 20e3 < -1 / waves["i(v1)"][0] < 40e3


@pytest.mark.slow
@needs("apt-get")
def test_fetched_programs_run_from_an_empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ADCSMITH_CACHE", str(tmp_path / "a cache"))
    unpacking.unpack_programs()
    # No linker either but the fetched one.
    monkeypatch.setenv("PATH", str(tmp_path))
    try:
        assert find_program("klayout", SG13G2).startswith(str(tmp_path))
        waves = run_ngspice("v1 a 0 1.2\nx1 a a 0 0 sg13_lv_nmos w=1u l=0.13u\n.op", SG13G2)
        assert 300e-6 < -waves["i(v1)"][0] < 600e-6
    finally:
        shutil.rmtree(os.environ["ADCSMITH_CACHE"])
