"""The R-2R converter's model against closed forms and ngspice."""

from dataclasses import replace

import numpy as np
import pytest

import adcsmith
from adcsmith.kinds.r2r.ladder import time_constant_s
from adcsmith.kinds.r2r.model import LadderDies, LadderSpread, tap_volts
from adcsmith.kinds.r2r.predict import expected_parasitics, ideal_ladder, nominal_ladder
from adcsmith.kinds.r2r.sizing import LadderKnobs, plan_ladder
from adcsmith.simulation.characterise_deck import flat_copy
from adcsmith.simulation.mismatch import with_mismatch
from adcsmith.simulation.ngspice import run_ngspice
from adcsmith_cells.circuits.ladder import ladder
from adcsmith_cells.netlist import Circuit, Resistor
from support.analog import SKY130, needs_ngspice
from support.specs import spec

PLAN = plan_ladder(adcsmith.load_spec(spec(10, "two-bit", "r2r")), SKY130, LadderKnobs())
LSB_V = 3.6 / 1024


def drawn_ladder(tag, highs):
    """The schematic, with its legs on `vrefp` where `highs` says so."""
    names = ["off_end", *(f"off{bit}" for bit in range(PLAN.ladder.bits))]
    shared = {"vss": "0", "vrefn": "0", "vdd": "vdd", "vrefp": "vdd"}
    shared |= {
        name: "0" if high == 1 else "vdd" if high == 0 else high
        for name, high in zip(names, highs, strict=True)
    }
    return flat_copy(ladder(SKY130, PLAN.ladder, "ladder"), SKY130, tag, shared, {})


def test_the_thesis_s_input_meets_its_five_references_and_their_neighbours():
    thresholds, leaf = (ideal_ladder(PLAN).nominal[0] / 1.8 + 1) / 2, 1024 + 0b1011010011
    visited = [thresholds[leaf >> 10 - depth] for depth in range(10)]
    assert visited[::2] == pytest.approx([1 / 2, 5 / 8, 23 / 32, 91 / 128, 361 / 512])
    assert visited[1::2] == pytest.approx([3 / 4, 11 / 16, 45 / 64, 181 / 256, 723 / 1024])


@pytest.mark.parametrize(("bits", "switching"), [(6, "two-bit"), (12, "two-bit"), (7, "conventional")])
def test_an_ideal_converter_is_exact(bits, switching):
    report = adcsmith.predict(spec(bits, switching, "r2r", sample_rate=2e4), ideal=True)
    assert report["linearity"]["inl_lsb"] == pytest.approx([0, 0], abs=1e-6)
    assert report["interface"]["input_range_v"] == pytest.approx([-1.8, 1.8])
    assert report["dynamic"]["enob"] == pytest.approx(bits, abs=0.05)


def test_a_divider_that_keeps_too_much_moves_the_second_step_s_outer_thresholds():
    ideal = ideal_ladder(PLAN)
    moved_lsb = (replace(ideal, kept=(0.2525, 0.2525)).edges - ideal.edges) / LSB_V
    assert replace(ideal, kept=(0.2525, 0.2525)).divider_error() == pytest.approx(0.01)
    # One per cent of a sixteenth of full scale.
    assert moved_lsb[[63, 127, 191, 255]] == pytest.approx([-0.64, 0, 0.64, 0], abs=1e-6)


def test_the_major_carry_spreads_as_the_closed_form_says():
    sigma, bits = 2e-3, PLAN.ladder.bits
    dies = LadderDies(ideal_ladder(PLAN), LadderSpread(np.full(bits, sigma)), 1)
    thresholds = dies.thresholds(slice(None))
    # The top leg has half of a unit's variance. With x that of two like paths in parallel, the rest of
    # the ladder has (1 + x) / 4, and x = (1/2 + (1 + x) / 4) / 4 = 1/5. Two ladders halve the sum.
    wanted = sigma * 1024 / 4 * ((1 / 2 + 3 / 10) / 2) ** 0.5
    assert np.std(thresholds[:, 1]) / LSB_V == pytest.approx(wanted, rel=0.06)


@needs_ngspice
def test_any_ladder_s_taps_are_ngspice_s():
    random = np.random.default_rng(1)
    legs, rungs, drives = random.uniform(1e3, 3e3, 6), random.uniform(500, 2e3, 4), random.uniform(0, 2, 6)
    deck = [f"v{n} d{n} 0 {drives[n]}\nr{n} d{n} t{max(n - 1, 0)} {legs[n]}" for n in range(6)]
    deck += [f"rr{n} t{n} t{n + 1} {rungs[n]}" for n in range(4)]
    waves = run_ngspice("\n".join([*deck, ".op"]), SKY130)
    assert tap_volts(legs, rungs, drives) == pytest.approx([waves[f"t{n}"][0] for n in range(5)], rel=1e-6)


@needs_ngspice
def test_the_pdk_s_resistors_and_switches_give_the_modelled_nonlinearity():
    converter, codes = nominal_ladder(PLAN, expected_parasitics(PLAN)), [43, 128, 255, 256, 427]
    deck = [line for code in codes for line in drawn_ladder(str(code), converter.highs[code])]
    waves = run_ngspice("\n".join([*deck, "vdd vdd 0 1.8", ".option reltol=1e-6", ".op"]), SKY130)
    found_v = np.array([waves[f"out_{code}"][0] for code in codes])
    model_v, amperes = converter.ladders[0].solve(converter.highs[codes], 1.8)
    assert np.abs(found_v - np.array(codes) * 1.8 / 512).max() > 0.04 * LSB_V
    assert found_v == pytest.approx(model_v, abs=0.015 * LSB_V)
    assert -waves["i(vdd)"][0] == pytest.approx(amperes.sum(), rel=0.01)


@needs_ngspice
def test_it_settles_with_the_modelled_time_constant():
    deck = drawn_ladder("x", [0] * PLAN.ladder.bits + ["step"])
    deck += ["vdd vdd 0 1.8", "vstep step 0 pwl(0 0 1n 1.8)", "cload out_x 0 3p", ".tran 5n 1u"]
    waves = run_ngspice("\n".join(deck), SKY130)
    found_s = 400e-9 / np.log(waves.at("out_x", 500e-9) / waves.at("out_x", 900e-9))
    # The PDK's strips have no fringe capacitance, so ours are the slower.
    assert 1 < time_constant_s(PLAN.ladder, 3e-12, SKY130, lambda net: 0.0) / found_s < 1.12


@needs_ngspice
def test_the_resistor_has_the_pdk_s_mismatch_and_temperature_coefficient():
    unit, count = Resistor("r", "a", "b", 1, 30_000, 4), 200
    dies = [
        "\n".join(flat_copy(Circuit("die", (), [unit]), SKY130, str(n), {"b": "0"}, {})) for n in range(count)
    ]
    deck = "\n".join([*dies, *(f"i{n} 0 a_{n} 1u" for n in range(count)), ".op"])
    waves = run_ngspice(with_mismatch(deck, SKY130, 1), SKY130)
    ohms = np.array([waves[f"a_{n}"][0] for n in range(count)]) * 1e6
    assert ohms.mean() == pytest.approx(unit.ohms(SKY130), rel=0.005)
    assert ohms.std() / ohms.mean() == pytest.approx(
        SKY130.resistor.mismatch_um / (4 * 30 * 0.35) ** 0.5, rel=0.15
    )
    # The model's own tc1 and tc2, over 50 K.
    warm_ohm = run_ngspice(f"{dies[0]}\ni0 0 a_0 1u\n.op", SKY130, celsius=77)["a_0"][0] * 1e6
    assert warm_ohm / unit.ohms(SKY130) == pytest.approx(1 - 50 * 2.47e-3 + 2500 * 2.7e-6, rel=0.005)
