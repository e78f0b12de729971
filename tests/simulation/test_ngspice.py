import math
import os
from itertools import product

import numpy as np
import pytest

from adcsmith.core.errors import ToolError
from adcsmith.simulation.bench_deck import transient
from adcsmith.simulation.mismatch import with_mismatch
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith.simulation.ngspice_models import with_models
from adcsmith_cells.netlist import Capacitor, Circuit, FetSize, Link, MimUnit, Resistor
from adcsmith_cells.process.library import cell_subcircuit
from adcsmith_cells.spice import spice_netlist
from support.analog import SG13G2, SKY130, needs_ngspice, needs_ngspice_for, on

RC = "V1 in 0 pwl(0 0 1p 1)\nR1 in out 1k\nC1 out 0 1p\n.tran 5p 10n"


@needs_ngspice
def test_measures_of_an_rc_step_match_the_closed_form():
    waves = run_ngspice(RC, SKY130)
    assert waves.at("OUT", 1e-9) == pytest.approx(1 - math.exp(-1), rel=2e-3)
    assert waves.crossings("out", 0.5) * 1e9 == pytest.approx([math.log(2)], rel=2e-3)
    assert len(waves.crossings("out", 0.5, rising=False)) == 0
    assert waves.integral("i(v1)", 0, 1e-8) * 1e12 == pytest.approx(-1, rel=2e-3)


@needs_ngspice
def test_an_included_file_may_use_the_pdk_s_devices(tmp_path):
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


@needs_ngspice_for(SG13G2)
@pytest.mark.parametrize("corner", ["typical", "slow", "high RC"])
def test_a_schematic_with_trimmed_models_is_the_pdk_s_own_devices_sized_by_hand(corner):
    """By hand, the PDK works out the junctions itself: its outer strips are 40 nm shorter than ours."""
    circuit = Circuit("mine", ("d", "p", "g", "top", "a", "vss"))
    circuit.fet("n", SG13G2.fets["n"], FetSize(2000, 130, 4), d="d", g="g", s="vss")
    circuit.fet("p", SG13G2.fets["p"], FetSize(300, 1000, 3), d="vss", g="vss", s="p", b="p")
    circuit.devices += [
        Capacitor("c", MimUnit(5000, 4000), "top", "vss", 3),
        Resistor("r", "a", "vss", 2, 9000),
    ]
    by_hand = [
        "xn d g 0 0 sg13_lv_nmos w=8u l=0.13u ng=4",
        "xp 0 0 p p sg13_lv_pmos w=0.9u l=1u ng=3",
        # The fringe of all fingers but the first, at the PDK's 0.2 and 0.1 fF/µm.
        "cgd g d 1.2f\ncgs g 0 1.2f\ncgp p 0 0.06f",
        *(f"xc{n} top 0 cap_cmim w=5u l=4u" for n in range(3)),
        "xr1 a b 0 rhigh w=0.5u l=9u\nxr2 b 0 0 rhigh w=0.5u l=9u",
    ]
    ramps = [f"v{pin} {pin} 0 pwl(0 0 100n 1.2)" for pin in circuit.pins[:-1]] + [".tran 1n 100n"]
    ours = [spice_netlist(circuit, SG13G2), "x d p g top a 0 mine"]
    got = run_ngspice("\n".join(ours + ramps), SG13G2, corner=corner)
    expected = run_ngspice("\n".join(by_hand + ramps), SG13G2, corner=corner, whole_library=True)
    for pin, time in product(circuit.pins[:-1], (50e-9, 95e-9)):
        assert got.at(f"i(v{pin})", time) == pytest.approx(expected.at(f"i(v{pin})", time), rel=2e-3), pin


@pytest.mark.parametrize("process", [on(SKY130), on(SG13G2)])
def test_resistors_and_capacitors_are_what_the_process_says(process):
    resistor, unit = Resistor("r", "a", "vss", 2, 20_000), MimUnit(8000, 6000)
    circuit = Circuit("rc", ("a", "top", "vss"), [resistor, Capacitor("c", unit, "top", "vss", 3)])
    deck = (
        f"{spice_netlist(circuit, process)}\nx a top 0 rc\nva a 0 0.1\nvc top 0 pwl(0 0 1n 1)\n.tran 10p 2n"
    )

    def ohms_and_farads(corner):
        waves = run_ngspice(deck, process, corner=corner)
        return -0.1 / waves.at("i(va)", 0), -waves.integral("i(vc)", 0, 2e-9)

    typical, high, low = map(ohms_and_farads, ("typical", "high RC", "low RC"))
    assert typical == pytest.approx((resistor.ohms(process), 3 * unit.capacitance(process)), rel=0.01, abs=0)
    assert math.prod(high) / math.prod(typical) == pytest.approx(process.spice.rc_spread, rel=0.03)
    assert all(lower < usual for lower, usual in zip(low, typical, strict=True))


@needs_ngspice_for(SG13G2)
@pytest.mark.parametrize(("count", "sigma"), [(1, 0.01 / 2), (25, 0.01 / 10)])
def test_mim_mismatch_is_the_foundry_s_one_percent_micron(count, sigma):
    dies = [f"x{n} a{n} 0 cap_cmim w=2u l=2u m={count}\nv{n} a{n} 0 pwl(0 0 1n 1)" for n in range(300)]
    waves = run_ngspice(with_mismatch("\n".join([*dies, ".tran 0.1n 1n"]), SG13G2, 1), SG13G2)
    amperes = [waves.at(f"i(v{n})", 0.5e-9) for n in range(len(dies))]
    assert -np.std(amperes) / np.mean(amperes) == pytest.approx(sigma, rel=0.15)


@needs_ngspice_for(SG13G2)
def test_a_net_with_an_antenna_diode_can_fall_slowly_to_ground():
    deck = "V1 in 0 pwl(0 0 1p 0.5 20n 0.5 20.001n 0)\nR1 in a 100k\nC1 a 0 10f\nX1 0 a dantenna"
    waves = run_ngspice("\n".join([deck, *transient(40e-9, 1e-9)]), SG13G2, timeout_s=20)
    (early,), (late,) = (waves.crossings("a", volts, rising=False) for volts in (0.1, 0.1 / math.e**3))
    assert (late - early) / 3 == pytest.approx(100e3 * 10.6e-15, rel=0.03)  # the junction adds 0.6 fF


@needs_ngspice_for(SG13G2)
def test_a_link_of_metal_has_its_sheet_resistance():
    circuit = Circuit("tie", ("pin", "vss"), [Link("link", "pin", "vss", 3, 400)])
    waves = run_ngspice(f"{spice_netlist(circuit, SG13G2)}\nx a 0 tie\ni1 0 a 1\n.op", SG13G2)
    assert waves["a"][0] == pytest.approx(0.088, rel=1e-3)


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
