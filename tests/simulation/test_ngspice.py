import math
import os

import numpy as np
import pytest

from adcsmith.errors import ToolError
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.simulation.ngspice_models import with_models
from adcsmith_cells.process.library import cell_subcircuit
from support.analog import SKY130, needs_ngspice

RC = "V1 in 0 pwl(0 0 1p 1)\nR1 in out 1k\nC1 out 0 1p\n.tran 5p 10n"


@needs_ngspice
def test_measures_of_an_rc_step_match_the_closed_form():
    waves = run_ngspice(RC, SKY130)
    assert waves.at("OUT", 1e-9) == pytest.approx(1 - math.exp(-1), rel=2e-3)
    assert waves.crossings("out", 0.5) * 1e9 == pytest.approx([math.log(2)], rel=2e-3)
    assert len(waves.crossings("out", 0.5, rising=False)) == 0
    assert waves.integral("i(v1)", 0, 1e-8) * 1e12 == pytest.approx(-1, rel=2e-3)


@needs_ngspice
def test_an_included_file_may_use_the_kits_devices(tmp_path):
    (tmp_path / "Part.spice").write_text(f"X1 a 0 {SKY130.mim.model} w=9.85 l=9.85\n")
    waves = run_ngspice(f'.include "{tmp_path}/Part.spice"\nV1 a 0 pwl(0 0 1n 1)\n.tran 10p 2n', SKY130)
    assert waves.integral("i(v1)", 0, 2e-9) * 1e15 == pytest.approx(-200, rel=0.01)


def _every_kind_of_device() -> str:
    """Sizes on and between the edges of the bins, and a flip-flop with the library's special devices."""
    lines = [cell_subcircuit(SKY130.cells, "dfrtp_1"), "vdd vdd 0 1.8", "vg g 0 pwl(0 0 4n 1.8)"]
    lines += ["vc clk 0 pulse(0 1.8 2n .1n .1n 1n 2n)", "vr rst 0 pwl(0 0 1n 0 1.1n 1.8)"]
    lines += [
        f"xff clk vdd rst 0 0 vdd vdd q {SKY130.cells.prefix}dfrtp_1",
        f"xc q 0 {SKY130.mim.model} w=2 l=2",
    ]
    for role, model in SKY130.fets.items():
        rail = "0" if model.polarity == "n" else "vdd"
        for index, (width, fingers, more) in enumerate(
            ((0.42, 1, 0), (1, 1, 100), (1.68, 2, 30), (12, 4, 350))
        ):
            size = (
                f"w={width} l={(model.min_length + more) / 1000} nf={fingers} ad=0.2 pd=2 m={1 + index % 2}"
            )
            lines += [f"x{role}{index} {role}{index} g {rail} {rail} {model.name} {size}"]
            lines += [f"v{role}{index} {role}{index} 0 0.9"]
    return "\n".join([*lines, ".tran 10p 4n"])


@needs_ngspice
@pytest.mark.parametrize("corner", ["typical", pytest.param("slow", marks=pytest.mark.slow)])
def test_trimmed_models_give_what_the_unchanged_library_gives(corner):
    trimmed, whole = (
        run_ngspice(_every_kind_of_device(), SKY130, corner=corner, whole_library=flag)
        for flag in (False, True)
    )
    assert trimmed.crossings("q", 0.9) * 1e9 == pytest.approx(whole.crossings("q", 0.9) * 1e9, abs=1e-3)
    assert len(whole.crossings("q", 0.9)) == 1
    for name in (f"i(v{role}{index})" for role in SKY130.fets for index in range(4)):
        expected = [whole.at(name, time) for time in np.linspace(0.5e-9, 3.5e-9, 7)]
        got = [trimmed.at(name, time) for time in np.linspace(0.5e-9, 3.5e-9, 7)]
        assert got == pytest.approx(expected, rel=1e-3, abs=1e-8), name


def test_transistors_of_one_size_share_one_model():
    deck = "\n".join(f"X{k} d g 0 0 {SKY130.fets['n'].name} w={1 + k % 2} l=0.15" for k in range(100))
    assert with_models(deck, SKY130, "typical").count(".model") == 2


@needs_ngspice
@pytest.mark.parametrize(
    ("deck", "complaint"),
    [
        ("X1 a 0 nonesuch\nV1 a 0 1\n.op", "nonesuch"),
        (f"X1 a a 0 0 {SKY130.fets['n'].name} w=0.1 l=0.15\nV1 a 0 1\n.op", "model"),
        ("V1 a 0 1\nR1 a 0 1", "ngspice"),
    ],
)
def test_a_deck_that_does_not_run_is_a_tool_error(deck, complaint):
    with pytest.raises(ToolError, match=complaint):
        run_ngspice(deck, SKY130)


def test_a_missing_program_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ToolError, match="apt-get install ngspice"):
        run_ngspice(RC, SKY130)


def _stand_in(folder, monkeypatch, script):
    (folder / "ngspice").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "ngspice").chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


def test_the_time_limit_ends_the_program(tmp_path, monkeypatch):
    _stand_in(tmp_path, monkeypatch, f"echo $$ > {tmp_path}/pid; exec sleep 60")
    with pytest.raises(ToolError, match="time limit"):
        run_ngspice(RC, SKY130, timeout_s=1)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


@pytest.mark.parametrize("script", ["echo segfault; exit 139", "exit 0"])
def test_a_crash_or_a_silent_exit_is_never_a_result(tmp_path, monkeypatch, script):
    _stand_in(tmp_path, monkeypatch, script)
    with pytest.raises(ToolError):
        run_ngspice(RC, SKY130)
