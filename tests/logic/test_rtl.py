"""The mapped netlist, in Icarus on the PDK's own models, against the scheme and the interface."""

import random
from dataclasses import replace

import pytest

from adcsmith.blocks.cdac.schemes import SCHEMES
from adcsmith.blocks.cdac.schemes.dac import Dac, Move, Plate, Rail
from adcsmith.blocks.sar_logic.controller import sar_logic
from support.logic_bench import (
    POWER_UP,
    PROCESS,
    bits,
    built,
    check_conversion,
    convert,
    outputs,
    run_icarus,
)

each_scheme = pytest.mark.parametrize("scheme", sorted(set(SCHEMES) - {"adaptive"}))


def assert_idle(trace, dac, start, stop):
    for pin in trace.changes:
        assert not trace.edges(pin, start, stop), f"{pin} moves while idle"
        assert pin.startswith("dout") or trace.at(pin, start) != "x"
    assert [trace.at(pin, start) for pin in ("valid", "compare", "sample")] == ["0"] * 3
    assert all(trace.connected(plate, start) == {plate.start} for plate in dac.plates if plate.switched)


@each_scheme
def test_every_code_of_six_bits(scheme, tmp_path):
    convert(*built(scheme, 6), random.Random(1).sample(range(64), 64), tmp_path)


@each_scheme
@pytest.mark.parametrize("resolution", (7, 10, 14))
def test_samples_of_codes(scheme, resolution, tmp_path):
    full = 2**resolution
    codes = [0, full - 1, full // 2, full // 2 - 1, full // 3, *random.Random(2).sample(range(full), 6)]
    convert(*built(scheme, resolution), codes, tmp_path, seed=resolution)


@each_scheme
@pytest.mark.parametrize("seed", range(4))
def test_a_conversion_completes_after_en_falls_and_the_result_is_held(scheme, seed, tmp_path):
    dac, circuit = built(scheme, 6)
    events = [
        (0, "rst_n", 0),
        (0, "en", 0),
        (2.7, "rst_n", 1),
        (5.7, "en", 1),
        (6.2, "en", 0),
        (20.2, "en", 1),
    ]
    trace = run_icarus(circuit, tmp_path, bits(41, 6) + bits(22, 6), events, 31, seed=seed)
    assert_idle(trace, dac, 0.5, 6)
    check_conversion(trace, dac, 6, 41)
    assert_idle(trace, dac, 15.2, 21)
    assert trace.code(6, 28.99) == 41
    check_conversion(trace, dac, 21, 22)


@each_scheme
def test_reset_needs_no_clock(scheme, tmp_path):
    dac, circuit = built(scheme, 12)
    events = [(0, "rst_n", 0), (0, "en", 1), (0.5, "rst_n", 1)]  # the 20 ns that the manual asks for
    trace = run_icarus(circuit, tmp_path, bits(2741, 12), events, 19, first_clock=3)
    assert_idle(trace, dac, 0.5, 3)
    check_conversion(trace, dac, 3, 2741)


@each_scheme
@pytest.mark.parametrize("clock", range(1, 9))
def test_reset_abandons_a_conversion_at_any_point(scheme, clock, tmp_path):
    dac, circuit = built(scheme, 6)
    events = [*POWER_UP, (clock + 0.7, "rst_n", 0), (clock + 1.8, "rst_n", 1)]
    trace = run_icarus(circuit, tmp_path, [1] * max(clock - 2, 0) + bits(13, 6), events, clock + 12)
    assert_idle(trace, dac, clock + 0.95, clock + 2)
    assert not trace.edges("valid", 0.5, clock + 10)
    check_conversion(trace, dac, clock + 2, 13)


@each_scheme
def test_sampling_begins_only_after_compare_has_fallen(scheme, tmp_path):
    trace = convert(*built(scheme, 6), [5, 58], tmp_path)
    assert trace.edges("compare", 9, 9.5) < trace.edges("sample", 9, 9.5)


def test_references_and_input_never_hold_a_plate_together(tmp_path):
    dac, circuit = built("conventional", 8)
    trace = convert(dac, circuit, [77, 178], tmp_path)
    controls = [pin for pin in outputs(circuit) if pin.startswith(("upb_", "down_"))]
    connected, released = trace.edges("sample_bottom", 11, 14)
    assert max(time for pin in controls for time in trace.edges(pin, 11, 12)) < connected
    assert min(time for pin in controls for time in trace.edges(pin, 12, 14)) > released + 1.2


def test_a_scheme_the_logic_has_never_seen(tmp_path):
    """Plates that rise, that move twice on different decisions, and that sample on the other reference."""
    high, low = Rail.HIGH, Rail.LOW
    plates = (
        Plate("p", "a", 4, low, low, (Move(0, low, high),)),
        Plate("n", "a", 4, low, low, (Move(0, low, high),)),
        Plate("p", "b", 2, high, low, (Move(1, high, low), Move(3, low, high))),
        Plate("n", "b", 2, Rail.INPUT, high, (Move(0, low, high), Move(2, high, high), Move(3, high, low))),
    )
    dac = Dac(5, plates, (16, 8, 4, 2, 1), top_rest=Rail.MID)
    convert(dac, sar_logic(dac, {}, PROCESS, "logic"), range(32), tmp_path)


def test_the_bench_notices_a_miswired_netlist(tmp_path):
    dac, circuit = built("monotonic", 6)
    swap = {"down_p2": "down_n2", "down_n2": "down_p2"}
    gates = [
        replace(g, nets={pin: swap.get(net, net) for pin, net in g.nets.items()}) for g in circuit.devices
    ]
    with pytest.raises(AssertionError, match="bot_p2"):
        convert(dac, replace(circuit, devices=gates), [9], tmp_path)
